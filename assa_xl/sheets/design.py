"""Which sheets and tables make up each model's workbook."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from importlib import import_module
from typing import Any

import numpy as np

from assa_xl.cells import column_letters
from assa_xl.errors import Problem, refuse
from assa_xl.outputs.indicators import INDICATORS, Indicator
from assa_xl.sheets.charts.drawing import Chart
from assa_xl.sheets.charts.standard import CHARTS
from assa_xl.sheets.results import HEADLINES, SECTIONS, Sections, Statistic
from assa_xl.sheets.tables import Input, Listing, Locator, Output, Table, axis
from assa_xl.sheets.titles import dated_title, with_group

MODELS = {
    "assa2008": "ASSA2008",
    "sa2025": "SA2025",
    "assa2002": "ASSA2002",
    "assa600": "ASSA600",
    "backcalc": "Back-calculation",
    "partnerships": "Partnerships",
}
# The last year of the South African data to which each superseded model is fitted.
_LAST_DATA = {"assa2008": 2008, "assa2002": 2002, "assa600": 1999, "partnerships": 2005}
# The function that makes each design, from its model and variant. It is imported only when it is needed.
DESIGNS = {
    ("assa2008", "lite"): "assa_xl.sheets.variants.lite:lite_2008",
    ("assa2002", "lite"): "assa_xl.sheets.variants.lite:lite",
    ("assa2008", "full"): "assa_xl.sheets.variants.grouped:full_2008",
    ("assa2002", "full"): "assa_xl.sheets.variants.grouped:full",
    ("assa2008", "urban-rural"): "assa_xl.sheets.variants.urban_rural:urban_rural",
    ("sa2025", "lite"): "assa_xl.sheets.variants.sa2025:sa2025",
    ("assa600", "lite"): "assa_xl.sheets.variants.assa600:assa600",
    ("partnerships", "lite"): "assa_xl.companions.partnerships.design:partnerships",
    ("backcalc", "lite"): "assa_xl.companions.backcalc.design:backcalc",
}


def _variants(model: str) -> list[str]:
    return [variant for own, variant in DESIGNS if own == model]


def _with_total(table: Table) -> Iterator[Table]:
    yield table
    if isinstance(table, Output) and table.total:
        area = table.place.area

        def formula(at: Locator, i: int, j: int) -> str:
            return f"SUM({at(table.base_name).part(columns=slice(j, j + 1))})"

        def compute(view: Any) -> Any:
            return np.nansum(view.table(table), axis=0)

        yield replace(
            table,
            name=f"{table.base_name}Total{table.name.removeprefix(table.base_name)}",
            at=f"{column_letters(area.left)}{area.bottom + 1}",
            rows=axis("Total"),
            heading="",
            header=False,
            total=False,
            compute=compute,
            formula=formula,
        )


def placed(sheet: str, tables: list[Table]) -> tuple[Table, ...]:
    """A sheet's tables with their totals, and a title that gives the year if no cell of its own does."""
    own = tuple(each for table in tables for each in _with_total(replace(table, sheet=sheet)))
    outputs = [table for table in own if isinstance(table, Output)]
    if outputs and not any(output.common for output in outputs):
        return (*own, dated_title(sheet, outputs[0].group))
    return own


@dataclass(frozen=True, eq=False)
class Design:
    """`groups` are the population groups that are projected apart; a lite model has one, with no name.

    A model that is not the ASSA engine's gives its own `history`: from a timeline, a structured array with a row for
    each year and a field `year`, which its `indicators` read. Its `conflicts` are faults that no single cell shows.
    """

    model: str
    variant: str
    sheets: Mapping[str, tuple[Table, ...]]
    groups: tuple[str, ...] = ("",)
    results: Mapping[str, str] = field(default_factory=lambda: {"Results": ""})  # each such sheet, and its group
    sections: Sections = field(default_factory=lambda: SECTIONS)
    headlines: Sequence[Statistic] = tuple(HEADLINES)
    indicators: Mapping[str, Indicator] = field(default_factory=lambda: INDICATORS)
    charts: Sequence[Chart] = CHARTS
    history: Callable[[Any], np.ndarray] | None = None
    conflicts: Callable[[Any], Iterable[Problem]] | None = None
    cautions: Callable[[Any, int], Iterable[Problem]] = lambda *_: ()  # the model's own, from inputs and the last year
    # Inputs that a projection overrode or fell short of, from those in force, their years and its series.
    unheeded: Callable[[Any, range, Any], Iterable[Problem]] = lambda *_: ()
    takes_provinces: bool = False  # whether a province's assumptions can be pasted into it
    provinces: str = ""  # the folder of its provinces' templates
    parts: tuple[str, ...] = ()  # further groups of the export, whose histories are fields of its own `history`
    search: Callable[[Any], np.ndarray] | None = None  # from a posterior, the values at which calibration starts
    bounds: Callable[[], Any] | None = None  # loads the model's own way to bound its results, in place of sampling
    notice: Mapping[str, str] | None = None  # by heading, whose work the model is, if not ASSA's
    # Further surveys of a share, by their title on the Fit sheet: the start of their tables' names, indicator and sex.
    surveys: Mapping[str, Sequence[tuple[str, str, str]]] = field(default_factory=dict)
    before_calibrating: str = ""  # what a fit of the shipped values to the blue cells would cost
    former_rules: str = ""  # the note on a workbook that predates the inputs which have a value `formerly`
    remarks: Sequence[str] = ()  # paragraphs for the first sheet of a model with several groups

    def __reduce__(self) -> tuple[Any, ...]:
        return design, (self.model, self.variant)

    @property
    def title(self) -> str:
        return f"{MODELS[self.model]} {self.variant}" if len(_variants(self.model)) > 1 else MODELS[self.model]

    @property
    def has_life_tables(self) -> bool:
        """They are read from the states of the ASSA engine."""
        return self.history is None

    @property
    def last_data(self) -> int | None:
        return _LAST_DATA.get(self.model)

    @cached_property
    def tables(self) -> dict[str, Table]:
        return {table.name: table for tables in self.sheets.values() for table in tables}

    @cached_property
    def inputs(self) -> dict[str, Input]:
        return {name: table for name, table in self.tables.items() if isinstance(table, Input)}

    @cached_property
    def listings(self) -> dict[str, Listing]:
        return {name: table for name, table in self.tables.items() if isinstance(table, Listing)}

    @cached_property
    def outputs(self) -> dict[str, Output]:
        return {name: table for name, table in self.tables.items() if isinstance(table, Output)}

    def group_of(self, sheet: str) -> str:
        """The population group that a sheet is named after, if any."""
        return next((group for group in self.groups if sheet.endswith(with_group("", group))), "")

    def name_in(self, group: str, base_name: str) -> str:
        """The defined name of a group's own table, or of the one that all groups share."""
        own = f"{base_name}_{group}"
        return own if own in self.tables else base_name


@cache
def design(model: str, variant: str = "lite") -> Design:
    if model not in MODELS:
        raise refuse("model", f"{model!r} is not one of {', '.join(MODELS)}")
    if (model, variant) not in DESIGNS:
        raise refuse("variant", f"{variant!r} is not one of those of {model}: {', '.join(_variants(model))}")
    module, function = DESIGNS[model, variant].split(":")
    return getattr(import_module(module), function)(model, variant)
