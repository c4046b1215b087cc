"""The workbook of a model with several population groups. Each has the sheets of a lite model."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from assa_xl.sheets import assumptions, observations, scenarios
from assa_xl.sheets.charts import data
from assa_xl.sheets.design import Design, placed
from assa_xl.sheets.reports import aggregate, fit
from assa_xl.sheets.tables import Table
from assa_xl.sheets.titles import FRONT, remarks, with_group
from assa_xl.sheets.variants.lite import beyond_2008, lite_sheets

POPULATION_GROUPS = ("Asian", "Black", "Coloured", "White")
_APPROXIMATIONS = (
    "The separation of the Asian from the White population, and migration by population group, are approximated "
    "from census totals. Treat the demography of these groups, and all migration by group, as rough.",
)
_DRIFT = (
    "as shipped, the Black group's incidence is within about 1% of the original ASSA2008's. Fitting to the surveys "
    "takes that error to about 20%. Calibrate a copy if you need the original's figures"
)
_SHARED = ("Changes", scenarios.SHEET, "Fit")
# Registered deaths are not known by group, and only the nation has charts of household surveys.
_NOT_BY_GROUP = {t.name for t in (*assumptions.RUN, *observations.DEATHS, *data.REPORTED_DEATHS, *data.HOUSEHOLD)}

Sheets = Mapping[str, Sequence[Table]]


def _extended(sheets: Sheets, extra: Sheets) -> dict[str, list[Table]]:
    return {sheet: [*sheets.get(sheet, ()), *extra.get(sheet, ())] for sheet in {**sheets, **extra}}


def _of_group(sheets: Sheets, group: str) -> Iterator[tuple[str, list[Table]]]:
    for sheet, tables in sheets.items():
        kept = (table for table in tables if table.name not in _NOT_BY_GROUP)
        yield with_group(sheet, group), [replace(table, name=f"{table.name}_{group}", group=group) for table in kept]


def grouped(
    model: str,
    variant: str,
    groups: Sequence[str],
    own: Sheets | None = None,
    shared: Sheets | None = None,
    remarks: Sequence[str] = (),
) -> Design:
    """In the order of the original full workbook. `remarks` are paragraphs for its first sheet.

    `own` are further tables that each group gets, and `shared` those of the whole population. Both are by sheet,
    without a group's suffix, and a sheet may be a new one.
    """
    lite = _extended(lite_sheets(), {"HIVTable": [observations.CLINIC_ATTENDANCE]})
    common = {sheet: lite.pop(sheet) for sheet in _SHARED}
    each = _extended(lite, own or {})
    first, last = ({sheet: each.pop(sheet)} for sheet in ("Assumptions", "ChartData"))

    def by_group(sheets: Sheets) -> dict[str, list[Table]]:
        return {sheet: tables for group in groups for sheet, tables in _of_group(sheets, group)}

    whole = _extended({FRONT: aggregate.front(groups), **aggregate.sheets(groups), **common}, shared or {})
    sheets = {
        FRONT: whole.pop(FRONT),
        **by_group(first),
        **by_group(each),
        **whole,
        "ChartData": data.TABLES,
        **by_group(last),
    }
    return Design(
        model,
        variant,
        {sheet: placed(sheet, tables) for sheet, tables in sheets.items()},
        tuple(groups),
        {with_group("Results", group): group for group in ("", *groups)},
        remarks=(*remarks, *aggregate.REMARKS),
    )


def full(model: str, variant: str) -> Design:
    return grouped(model, variant, POPULATION_GROUPS, remarks=_APPROXIMATIONS)


def full_2008(model: str, variant: str) -> Design:
    warning = replace(remarks("FitRemark", "A2", f"Before you calibrate: {_DRIFT}."), added=True)
    base = grouped(model, variant, POPULATION_GROUPS, shared={fit.SHEET: [warning]}, remarks=_APPROXIMATIONS)
    return replace(base, cautions=beyond_2008, takes_provinces=True, before_calibrating=_DRIFT)
