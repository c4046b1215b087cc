"""The values that an original stores, against what we make of its formulas and macros."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from assa_xl.cells import Cell, Document, Position, Value
from assa_xl.errors import Problem
from assa_xl.excel.recalc import Check, Difference, agree
from assa_xl.legacy.replay.changes import shown
from assa_xl.legacy.replay.results import read_results

_NAMED = 5
# Of the largest number in a row. A difference that should be zero keeps the last digits of the numbers that made it.
ROUNDING = 1e-14


class Parting(NamedTuple):
    """A stored value that the replay did not give. Only Results keeps years before the last, and has a `label`."""

    year: int
    cell: Cell
    label: str
    stored: Value
    replayed: Value


def check_summary(check: Check) -> str:
    compared = check.agreed + len(check.differing)
    apart: dict[str, Sequence[object]] = {
        "random or dated": check.random,
        "without a stored result": check.unstored,
        "linked to another file": check.linked,
        "that cannot be calculated": check.refused,
    }
    others = ", ".join(f"{len(cells):,} {kind}" for kind, cells in apart.items() if cells)
    if not compared and not others:
        return "It has no formulas."
    summary = f"{check.agreed:,} of {compared:,} formulas agree with their stored results."
    return f"{summary} Not compared: {others}." if others else summary


def check_warnings(check: Check, manual: bool) -> Iterator[str]:
    """Plain arithmetic that differs is stale. Any other formula may be stale too, or we may have it wrong."""
    if doubtful := [each for each in check.differing if not each.plain]:
        stale = "Calculation is manual, so press F9 in Excel, save, and try again. If a result still differs, we"
        yield f"{_named(doubtful)}. {stale if manual else 'We'} may be calculating wrongly: do not rely on this run."
    if plain := [each for each in check.differing if each.plain]:
        cause = "That is plain arithmetic, so what is stored is very likely stale"
        yield f"{_named(plain)}. {cause}: a cell was changed after the last calculation."


def _named(differences: Sequence[Difference]) -> str:
    count = len(differences)
    first = (f"{each.cell} stores {shown(each.stored)} and we get {shown(each.ours)}" for each in differences[:_NAMED])
    start = "1 stored result differs" if count == 1 else f"{count:,} stored results differ"
    return f"{start}: {'; '.join(first)}" + f"; and {count - _NAMED:,} more" * (count > _NAMED)


def check_notes(check: Check) -> Iterator[Problem]:
    if check.linked:
        count = f"this and {len(check.linked) - 1:,} other links" if len(check.linked) > 1 else "this link"
        yield Problem(str(check.linked[0]), f"no other file is opened, so the stored values of {count} are used")


def partings(
    stored: Document, replayed: Document, year: int, skipped: set[Cell], relative: float, absolute: float
) -> tuple[int, list[Parting]]:
    """How many values were compared, and those that differ, earliest first. In a year, typed values come first."""
    dated = {results.sheet: results for results in read_results(stored)}
    count, found = 0, []
    for sheet in stored.sheet_names():
        old, new, results = stored.values(sheet), replayed.values(sheet), dated.get(sheet)
        years = {column: year for year, column in results.columns.items()} if results else {}
        labels = {row.number: row.label for row in results.rows} if results else {}
        places = (old.keys() | new.keys()) - {cell[1:] for cell in skipped if cell.sheet == sheet}
        count += len(places)
        unequal = sorted(at for at in places if not agree(new.get(at), old.get(at)))
        largest = _largest_by_row(old) if unequal else {}
        for at in unequal:
            before, after = old.get(at), new.get(at)
            if isinstance(before, float) and isinstance(after, float):
                allowed = max(relative * abs(before), absolute, ROUNDING * largest[at[0]])
                if abs(after - before) <= allowed:
                    continue
            found.append(Parting(years.get(at[1], year), Cell(sheet, *at), labels.get(at[0], ""), before, after))
    formulas = {sheet: stored.formulas(sheet) for sheet in {each.cell.sheet for each in found}}
    return count, sorted(found, key=lambda each: (each.year, each.cell[1:] in formulas[each.cell.sheet]))


def _largest_by_row(values: Mapping[Position, Value]) -> dict[int, float]:
    largest: dict[int, float] = {}
    for (row, _), value in values.items():
        if isinstance(value, float):
            largest[row] = max(abs(value), largest.get(row, 0))
    return largest
