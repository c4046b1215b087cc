"""The blue cells: surveys of prevalence and of reported partners."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from assa_xl.companions.partnerships.assumptions import PAPER
from assa_xl.companions.partnerships.indicators import REPORTED_AGES
from assa_xl.sheets import observations
from assa_xl.sheets.tables import SHARE, Axis, Observed, Table, Unit, numbered

YEARS = numbered("Year", 2000, 2020)
AGES = Axis("Ages", REPORTED_AGES)
_SOURCE = f"Human Sciences Research Council, 2005 household survey, from {PAPER}, Table 4"


class Reported(NamedTuple):
    """The start of its tables' names, and the line of the export that they are compared with."""

    name: str
    indicator: str
    sex: str


_SEXES = (("men", "male"), ("women", "female"))
REPORTED = {
    f"{title}: {status} {who}": Reported(f"{status.title()}{who.title()}{number}", f"{status}_{indicator}", sex)
    for title, status, number, indicator in (
        ("No partner", "unmarried", "None", "no_partner"),
        ("2+ partners", "unmarried", "Several", "multiple_partners"),
        ("2+ partners", "married", "Several", "multiple_partners"),
    )
    for who, sex in _SEXES
}


def reported_partners() -> Iterator[Table]:
    for k, (title, (name, _, _)) in enumerate(REPORTED.items()):
        row = 4 + 25 * (k // 2)
        values, errors = ("B", "I") if k % 2 == 0 else ("P", "W")
        meaning = "The share of the sexually experienced who reported this number of current partners."
        yield Observed(
            f"{name}Observed",
            f"{values}{row}",
            YEARS,
            AGES,
            heading=title,
            title=title,
            unit=SHARE,
            meaning=meaning,
            source=_SOURCE,
        )
        yield Observed(
            f"{name}Error",
            f"{errors}{row}",
            YEARS,
            AGES,
            heading="Its standard error",
            title=f"{title}: standard error",
            meaning="Calibration uses a share only if it has a standard error.",
            unit=Unit("a standard error", "0.0%", 1e-6, 1),
            source=_SOURCE,
        )


def _moved_up(tables: Iterable[Table]) -> list[Table]:
    """To the top of a sheet of their own."""
    tables = list(tables)
    rows = min(table.place.rows[0] for table in tables) - 4
    return [replace(table, at=f"{table.at[0]}{table.place.rows[0] - rows}") for table in tables]


def _ours(table: Table) -> Table:
    if not isinstance(table, Observed) or table.name != "HighRiskObserved":
        return table
    meaning = "Sex workers are charted beside those of the model. Nothing is fitted to these."
    return replace(table, meaning=meaning)


# Those of the ASSA workbook, but for its broad household ages, which would split this model's bands.
PREVALENCE = _moved_up(
    _ours(table)
    for table in observations.SURVEYS
    if isinstance(table, Observed) and not table.name.startswith("Household")
)
DEATHS = _moved_up(observations.DEATHS)
