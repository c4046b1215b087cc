"""The Results sheets of a replayed workbook, as lines of the export."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from assa_xl.cells import Cell, Document, Position, Value
from assa_xl.legacy.reading.layout import kind_of
from assa_xl.legacy.reading.results_rows import OldResults, Row, read_sheet
from assa_xl.outputs.indicators import COUNT, INDICATORS
from assa_xl.sheets.design import design
from assa_xl.sheets.results import Statistic

# By the start of an indicator's name: the most that it can be as a fraction, and the other units that it is given in.
_RATES = {
    "life_expectancy": (120, ()),
    "total_fertility": (15, ()),
    "dependency_ratio": (2, (100,)),
    "crude_": (0.1, (100, 1000)),
    "growth_rate": (0.1, (100,)),
    "incidence_": (1, (100,)),
    "incidence": (0.15, (100,)),
    "infant_mortality": (0.5, (1000,)),
    "child_mortality": (0.5, (1000,)),
    "adult_mortality": (1, (100, 1000)),
    "mortality_rate": (1, (1000,)),
    "": (1, (100,)),
}


class ResultLine(NamedTuple):
    """`statistic` is None for a row that goes under its own `label`. Its cells hold `scale` times the `values`."""

    cell: Cell
    label: str
    group: str
    statistic: Statistic | None
    scale: float
    values: Mapping[int, Value]  # by year


def read_results(document: Document) -> list[OldResults]:
    """That of the whole population first. One that is not a known group's has its own name for a group."""
    found: dict[str, OldResults] = {}
    sheets = [sheet for sheet in document.sheet_names() if kind_of(sheet)[0] == "Results" or "result" in sheet.lower()]
    for sheet in sorted(sheets, key=lambda sheet: (kind_of(sheet) != ("Results", ""), "result" not in sheet.lower())):
        kind, group = kind_of(sheet)
        group = group or "all"
        group = group if (kind == "Results" or len(sheets) == 1) and group not in found else sheet
        if results := read_sheet(
            document.values(sheet), document.formulas(sheet), sheet, "Results", design("assa2008")
        ):
            found[group] = results._replace(group=group)
    return list(found.values())


def result_lines(
    results: OldResults, last: int | None, percent_cells: Callable[[str], set[Position]]
) -> Iterator[ResultLine]:
    """Up to the year `last`. A row takes our name only if its label has one reading, and its unit is not in doubt."""
    rows = [row for row in results.rows if row.values]
    labels = Counter(row.label for row in rows)
    claims: dict[tuple[Statistic, ...], list[Row]] = {}
    for row in rows:
        claims.setdefault(row.candidates, []).append(row)
    for row in rows:
        values = {year: value for year, value in row.values.items() if last is None or year <= last}
        first, *others = claims[row.candidates]
        scale = None
        if len(row.candidates) == 1 and row is first and all(other.values == row.values for other in others):
            scale = _scale(results, row, percent_cells)
        if scale:
            values = {year: value / scale if isinstance(value, float) else value for year, value in values.items()}
        label = row.label if labels[row.label] == 1 else f"{row.label} (row {row.number})"
        cell = Cell(results.sheet, row.number, results.labels)
        yield ResultLine(cell, label, results.group, row.candidates[0] if scale else None, scale or 1, values)


def _scale(results: OldResults, row: Row, percent_cells: Callable[[str], set[Position]]) -> float | None:
    """A cell's format may supply the unit that its label states, so the label alone does not settle it."""
    name = row.candidates[0].indicator
    if INDICATORS[name].format == COUNT:
        return None if row.unit else 1
    most, units = next(rule for start, rule in _RATES.items() if name.startswith(start))
    largest = max(map(abs, row.numbers.values()), default=0)
    if largest <= most:
        places = {(row.number, column) for column in (results.latest, *results.columns.values())}
        return 1 if not row.unit or not largest or (row.unit == 100 and places & percent_cells(results.sheet)) else None
    possible = [unit for unit in ([row.unit] if row.unit else units) if largest <= most * unit]
    return possible[0] if len(possible) == 1 else None
