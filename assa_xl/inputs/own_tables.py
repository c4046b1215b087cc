"""A model with a user's own demographic tables, and the tables of a model."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from assa_xl.cells import Value
from assa_xl.errors import Problem, gathering, raise_any, refuse
from assa_xl.inputs.cautions import are_alike
from assa_xl.inputs.changes import Change, differences, scheduled
from assa_xl.inputs.defaults import (
    build_inputs,
    default_inputs,
    negative_over_all,
    sources,
    template_name,
    with_listings,
)
from assa_xl.inputs.demography import Array, Demography, read_tables
from assa_xl.inputs.input_set import InputSet
from assa_xl.model.running import run_history
from assa_xl.sheets.axes import BASE_YEAR
from assa_xl.sheets.design import Design
from assa_xl.sheets.tables import Observed
from assa_xl.sheets.variants.urban_rural import LEVELS

_DEMOGRAPHIC = (
    "StartPopulation",
    *(f"{sex}{table}" for sex in ("Male", "Female") for table in ("Mortality", "Migration")),
    *("MortalityImprovement", "UltimateMortality", "NonHivFertility", "FertilityImprovement", "UltimateFertility"),
)
# Numbers of people, which mean nothing in another population. Shares and rates can stand in until they are replaced.
_COUNTS = ("PeopleOnArt", "ChildrenOnArt", "AdultTests", "Circumcisions", "OralPrepStarts")
_REPLACED, _YOURS = "Replaced in this workbook by the tables given with --demography", "Your own figures"
_SHORTEST = 10  # years from the start to the target year
_OPTION = "--demography"


def _require_tables(layout: Design, where: str) -> None:
    if layout.name_in(layout.groups[0], "MaleMigration") not in layout.inputs:
        raise refuse(where, f"{layout.title} does not take these tables")


def with_own_tables(layout: Design, template: str, folder: Path) -> tuple[InputSet, dict[str, str], list[Problem]]:
    """The inputs, their sources, and notes. A model of several groups has a folder for each, under its name.

    The shipped observations stay only for a province or example that was asked for, or for South Africa's population.
    """
    _require_tables(layout, _OPTION)
    tables: dict[str, Demography] = {}
    notes: list[Problem] = []
    for group in layout.groups:
        with gathering(notes):
            tables[group] = read_tables(folder / group)
    raise_any(notes)
    start, shipped = _start_year(tables, folder, notes), default_inputs(layout.model, layout.variant, template)
    own: list[Change] = [("StartYear", start), ("TargetYear", max(shipped.target_year, start + _SHORTEST))]
    replaced = {name: _REPLACED for name, table in layout.inputs.items() if table.base_name in _DEMOGRAPHIC}
    credits = sources(template) | replaced
    is_nation = template == template_name(layout.model, layout.variant)
    if not is_nation or _has_same_people(shipped, tables, start):
        place = "South Africa, whose population this is" if is_nation else template.rpartition("/")[2]
        notes.append(Problem(_OPTION, f"the surveys, programmes and behaviour are those shipped for {place}"))
        return build_inputs(layout.model, layout.variant, tables, template=template, own=own), credits, notes
    emptied = [name for name, table in layout.inputs.items() if isinstance(table, Observed) or name in _COUNTS]
    # The zeros before ART existed stay: empty years would lead in a straight line to the user's first number.
    own += [(name, np.where(shipped.values[name] == 0, 0, np.nan) if name in _COUNTS else "") for name in emptied]
    inputs = build_inputs(layout.model, layout.variant, tables, template=template, own=own)
    inputs = with_listings(inputs, {"FitObservations": tuple(map(_all_years, inputs.listings["FitObservations"]))})
    return inputs, credits | dict.fromkeys(emptied, _YOURS), [*notes, *_elsewhere(layout)]


def _start_year(tables: Mapping[str, Demography], folder: Path, notes: list[Problem]) -> int:
    """That of population.csv. If it gives none, 1985, or the first year of the rates if they all begin later."""
    if len(given := {each.year for each in tables.values() if each.year}) > 1:
        raise refuse(folder, f"the groups' populations must be of one year, not of {min(given)} and {max(given)}")
    spans = [span for t in tables.values() for span in (t.mortality_years, t.fertility_years, t.migration_years)]
    first, last = (int(pick(span[0] for span in spans)) for pick in (min, max))
    start = min(given, default=max(first, BASE_YEAR))
    if not given and first != BASE_YEAR:
        message = f"the rates begin in {first}, and the population is taken to be that of 1 July {start}"
        notes.append(Problem(_OPTION, f"{message}. If it is not, give its year in a column 'year' of population.csv"))
    if last > start:
        message = f"the projection starts in {start}, but a table begins in {last}. Its first year serves until then"
        notes.append(Problem(_OPTION, message))
    if start != BASE_YEAR:
        message = (
            f"the epidemic begins in {start}, from the imported infections alone, so start before HIV took hold. "
            "Programmes and surveys keep their calendar years"
        )
        notes.append(Problem(_OPTION, message))
    return start


def _has_same_people(shipped: InputSet, tables: Mapping[str, Demography], year: int) -> bool:
    years = max(0, year - shipped.start_year)
    known = [run_history(*shipped.for_model(group), years)["population"][-1].T for group in tables]
    return are_alike(np.sum([each.population.T for each in tables.values()], axis=0), np.sum(known, axis=0))


def _all_years(line: tuple[Value, ...]) -> tuple[Value, ...]:
    """The national figure of sites stays as it is, since it is made of the urban and rural ones."""
    return line if line[0] == LEVELS[""] else (line[0], "Yes", None, None, *line[4:])


def _elsewhere(layout: Design) -> Iterator[Problem]:
    hint = " (for a province's, add --province)" * bool(layout.provinces)
    yield Problem(
        _OPTION,
        f"this population is not South Africa's, so its surveys, deaths and other observations are left out{hint}. "
        "Type your own in the blue cells",
    )
    if _COUNTS[0] in layout.inputs:
        yield Problem(
            layout.inputs[_COUNTS[0]].sheet,
            "South Africa's numbers on ART, tests, circumcisions and PrEP are left out too. Type your own, tests "
            "included: only the diagnosed start ART. Suppression, Guidelines and Care are still South Africa's",
        )
    yield Problem(
        _OPTION,
        "sexual behaviour and the imported infections are still South Africa's until you calibrate, and any roll-out "
        "of programmes until you change it. Until then the epidemic is not your country's",
    )


def tables_of(inputs: InputSet, group: str) -> Demography:
    """With the fertility of all women, given the projected epidemic."""
    layout = inputs.design
    _require_tables(layout, "BOOK")

    def years(*names: str) -> Array:
        tables = [layout.inputs[layout.name_in(group, name)] for name in names]
        if len({inputs.columns(table).labels for table in tables}) > 1:
            one, other = (inputs.place(table).area for table in tables)
            raise refuse(one, f"a file has the same years for both sexes. Give this table the same years as {other}")
        return np.array(inputs.columns(tables[0]).labels, float)

    def of(name: str) -> Array:
        return inputs.of(group, name)

    scale = negative_over_all(inputs, group)
    return Demography(
        population=of("StartPopulation").T,
        mortality_years=years("MaleMortality", "FemaleMortality"),
        mortality=np.array([of("MaleMortality"), of("FemaleMortality")]),
        mortality_ultimate=of("UltimateMortality").T,
        mortality_factor=of("MortalityImprovement").T,
        fertility_years=years("NonHivFertility"),
        fertility=(of("NonHivFertility") / scale).round(8),
        fertility_ultimate=(of("UltimateFertility")[:, 0] / scale[:, -1]).round(8),
        fertility_factor=of("FertilityImprovement")[:, 0],
        migration_years=years("MaleMigration", "FemaleMigration"),
        migration=np.array([of("MaleMigration"), of("FemaleMigration")]),
        year=inputs.start_year,
    )


def dated_demography(inputs: InputSet) -> Iterator[Problem]:
    changed = (table for _, later in scheduled(inputs) for table, _, _ in differences(inputs, later))
    if any(table.base_name in _DEMOGRAPHIC for table in changed):
        yield Problem(inputs.design.listings["Schedule"].sheet, "its dated changes are not in the tables")
