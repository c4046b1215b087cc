"""The values that an original stores, against what we make of its formulas and macros."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from assa_xl.cells import Cell, Document, Value
from assa_xl.errors import Problem
from assa_xl.excel.recalc import Check, Difference, agree
from assa_xl.legacy.replay.changes import shown
from assa_xl.legacy.replay.results import read_results

_NAMED = 5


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
        "random or dated, and cannot match": check.random,
        "without a stored result": check.unstored,
        "linked to another file": check.linked,
        "beyond us": check.refused,
    }
    others = "".join(f" Formulas {kind}: {len(cells):,}." for kind, cells in apart.items() if cells)
    return f"{check.agreed:,} of {compared:,} formulas agree with their stored results.{others}"


def check_warnings(check: Check, manual: bool) -> Iterator[str]:
    """Plain arithmetic that differs is stale. Any other formula may be stale too, or we may have it wrong."""
    remedy = "Press F9 in Excel, save, and try again"
    if doubtful := [each for each in check.differing if not each.plain]:
        cause = f"Calculation is manual, so they may be stale. {remedy}. If they still differ, we" if manual else "We"
        yield f"{_named(doubtful)}. {cause} may be calculating them wrongly: do not rely on what follows from them."
    if stale := [each for each in check.differing if each.plain]:
        cause = "These are plain arithmetic, so the stored results are very likely stale"
        yield f"{_named(stale)}. {cause}: a cell was changed after the last calculation."


def _named(differences: Sequence[Difference]) -> str:
    count = len(differences)
    first = (f"{each.cell} stores {shown(each.stored)} and we get {shown(each.ours)}" for each in differences[:_NAMED])
    start = (
        "1 formula differs from its stored result" if count == 1 else f"{count:,} formulas differ from their results"
    )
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
        for at in sorted(at for at in places if not _close(new.get(at), old.get(at), relative, absolute)):
            found.append(
                Parting(years.get(at[1], year), Cell(sheet, *at), labels.get(at[0], ""), old.get(at), new.get(at))
            )
    formulas = {sheet: stored.formulas(sheet) for sheet in {each.cell.sheet for each in found}}
    return count, sorted(found, key=lambda each: (each.year, each.cell[1:] in formulas[each.cell.sheet]))


def _close(ours: Value, stored: Value, relative: float, absolute: float) -> bool:
    if (
        isinstance(ours, float)
        and isinstance(stored, float)
        and abs(ours - stored) <= max(relative * abs(stored), absolute)
    ):
        return True
    return agree(ours, stored)
