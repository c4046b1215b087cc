"""Putting a year's tables on their sheets, and bringing the formulas that read them up to date."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import product

from assa_xl.cells import Area, Block, Cell, Document, Position, Value, quote_sheet
from assa_xl.errors import InputError, Problem, raise_any
from assa_xl.excel.calc import Calculator, Dependencies
from assa_xl.inputs.input_set import InputSet
from assa_xl.outputs.view import View
from assa_xl.sheets.tables import Output, Place
from assa_xl.workbook.results_sheet import OVER_FORMULA, blocks, in_the_way

MOST_REFRESHED = 20_000  # formulas; past this, the spreadsheet program is quicker
Before = dict[str, Mapping[Position, Value]]  # by sheet


def table_blocks(
    document: Document, inputs: InputSet, places: Mapping[str, Place], views: Mapping[str, View]
) -> Iterator[Block]:
    """The black cells. A formula is never written over, but gets its result if that is known already."""
    problems = []
    for name, place in places.items():
        table, formulas, area = inputs.design.outputs[name], document.formulas(place.sheet), place.area
        rows = views[table.group].table(table).tolist()
        inside = [at for at in formulas if area.holds(*at) and at[0] in place.rows and at[1] in place.columns]
        if table.formula:
            for (i, row), (j, column) in product(enumerate(place.rows), enumerate(place.columns)):
                text = formulas.get((row, column))
                if text is None or _is_known(inputs, places, table, i, j, text):
                    yield Block(place.sheet, row, column, [[rows[i][j]]], cached=text is not None)
        elif inside:
            problems += in_the_way(place.sheet, inside, OVER_FORMULA, "Move it outside the table, or clear the cell")
        else:
            yield from blocks(place, rows)
    raise_any(problems)
    for cell, value in remainders(inputs).items():
        if cell[1:] not in document.formulas(cell.sheet):
            yield Block(*cell, [[value]])


def remainders(inputs: InputSet) -> dict[Cell, Value]:
    """The black cells that complete red ones to 100%."""
    tables = inputs.design.inputs.values()
    return {inputs.cell(red, *at): float(inputs.values[red.name][at]) for red in tables for at in red.remainders}


def _is_known(inputs: InputSet, places: Mapping[str, Place], table: Output, i: int, j: int, text: str) -> bool:
    """Whether a formula is still as declared, and reads nothing but numbers that this run writes."""
    design, sheet = inputs.design, places[table.name].sheet
    sources = []

    def at(base_name: str) -> Place:
        sources.append(design.name_in(table.group, base_name))
        return inputs.place(design.tables[sources[-1]])

    def bare(formula: str) -> str:
        return formula.replace(f"{quote_sheet(sheet)}!", "").replace("$", "")

    assert table.formula
    return bare(text) == bare(table.formula(at, i, j)) and all(
        name in places and not design.outputs[name].formula and _is_unbroken(places[name]) for name in sources
    )


def _is_unbroken(place: Place) -> bool:
    return all(lines[-1] - lines[0] + 1 == len(lines) for lines in (place.rows, place.columns))


def derived_cells(inputs: InputSet, places: Mapping[str, Place]) -> Iterator[Cell]:
    """Where a new workbook has live formulas."""
    yield from remainders(inputs)
    for name, place in places.items():
        if inputs.design.outputs[name].formula:
            yield from (Cell(place.sheet, *at) for at in product(place.rows, place.columns))


def write_over(document: Document, written: Sequence[Block]) -> Before:
    """Returns what the sheets held until now."""
    before: Before = {sheet: dict(document.values(sheet)) for sheet in {block.sheet for block in written}}
    document.write(written)
    return before


def refresh_formulas(
    document: Document,
    written: Collection[Block],
    entered: Collection[Area],
    derived: Iterable[Cell],
    before: Before | None = None,
) -> list[Problem]:
    """Recalculate the `derived` cells and each formula that reads a changed one, bar those with a result `written`.

    A formula that cannot be worked out keeps its result if all that it reads is as it was `before`. Otherwise it is
    left with none, and a notice says so.
    """
    dependencies = Dependencies(document, settled={Cell(*block[:3]) for block in written if block.cached})
    ours = {cell for cell in derived if cell[1:] in dependencies.formulas(cell.sheet)}

    def results_after(changed: Iterable[Area]) -> dict[Cell, Value]:
        stale = dependencies.stale([*changed, *entered])
        calculator = Calculator(document, dependencies, trust_stored=True, stale=stale)

        def result(cell: Cell) -> Value:
            try:
                return calculator.value(cell) if cell in ours or len(stale) <= MOST_REFRESHED else None
            except InputError:
                return None

        return {cell: result(cell) for cell in sorted(stale | ours)}

    results = results_after([*(block.area for block in written), *(Area(*cell, *cell[1:]) for cell in ours)])
    if None in results.values():  # comparing every cell takes time, and seldom matters
        new = {cell: results[cell] for cell in ours} | dict(pair for block in written for pair in _cells(block))
        old = {sheet: document.values(sheet) for sheet in {cell.sheet for cell in ours}} | (before or {})
        changed = (cell for cell, value in new.items() if not _same(old.get(cell.sheet, {}).get(cell[1:]), value))
        results = results_after(Area(*cell, *cell[1:]) for cell in changed)
    document.write([Block(*cell, [[value]], cached=True) for cell, value in results.items()])
    left = [cell for cell, value in results.items() if value is None]
    if not left:
        return []
    others = f" and {len(left) - 1:,} more have" if len(left) > 1 else " has"
    return [Problem(str(left[0]), f"this formula{others} no result until Excel or LibreOffice opens the workbook")]


def _cells(block: Block) -> Iterator[tuple[Cell, Value]]:
    for row, values in enumerate(block.rows, block.top):
        yield from ((Cell(block.sheet, row, column), value) for column, value in enumerate(values, block.left))


def _same(old: Value, new: Value) -> bool:
    """Spreadsheet programs save 15 digits, and NaN leaves a cell empty."""
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-14)
    return old == (new if new == new else None)
