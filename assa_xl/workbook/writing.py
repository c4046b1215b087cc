"""Putting a year's tables on their sheets, and bringing the formulas that read them up to date."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import product

from assa_xl.cells import Area, Block, Cell, Document, Value, quote_sheet
from assa_xl.errors import InputError, Problem, raise_any
from assa_xl.excel.calc import Calculator, Dependencies
from assa_xl.inputs.input_set import InputSet
from assa_xl.outputs.view import View
from assa_xl.sheets.tables import Output, Place
from assa_xl.workbook.results_sheet import blocks

MOST_REFRESHED = 20_000  # formulas; past this, the spreadsheet program is quicker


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
            message = "the projection would write over this formula. Move it outside the table, or clear the cell"
            problems += [Problem(str(Cell(place.sheet, *at)), message) for at in sorted(inside)]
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


def refresh_formulas(
    document: Document, written: Collection[Block], entered: Iterable[Area], derived: Iterable[Cell]
) -> list[Problem]:
    """Recalculate the `derived` cells and each formula that reads a changed one, bar those with a result `written`.

    A formula that cannot be worked out is left with no result, and a notice says so.
    """
    dependencies = Dependencies(document, settled={Cell(*block[:3]) for block in written if block.cached})
    ours = {cell for cell in derived if cell[1:] in dependencies.formulas(cell.sheet)}
    changed = [*(block.area for block in written), *entered, *(Area(*cell, *cell[1:]) for cell in ours)]
    stale = dependencies.stale(changed)
    calculator = Calculator(document, dependencies, trust_stored=True, stale=stale)

    def result(cell: Cell) -> Value:
        try:
            return calculator.value(cell) if cell in ours or len(stale) <= MOST_REFRESHED else None
        except InputError:
            return None

    results = {cell: result(cell) for cell in sorted(stale | ours)}
    document.write([Block(*cell, [[value]], cached=True) for cell, value in results.items()])
    left = [cell for cell, value in results.items() if value is None]
    if not left:
        return []
    others = f" and {len(left) - 1:,} more have" if len(left) > 1 else " has"
    return [Problem(str(left[0]), f"this formula{others} no result until Excel or LibreOffice opens the workbook")]
