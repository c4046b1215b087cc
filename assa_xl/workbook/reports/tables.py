"""Tables that a command other than `run` fills in, and adding their sheets to a workbook that lacks them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain, product

from assa_xl.cells import Area, Block, Position, Value
from assa_xl.errors import Problem, raise_any, refuse
from assa_xl.excel.calc import Dependencies
from assa_xl.excel.calc.names import Names
from assa_xl.excel.xlsx import Package
from assa_xl.inputs.input_set import InputSet
from assa_xl.sheets.charts.drawing import TITLE_CELL, Chart
from assa_xl.sheets.tables import Axis, Place, Table, axis
from assa_xl.workbook.book import Book
from assa_xl.workbook.ours.cells import own_cells, remember
from assa_xl.workbook.ours.sheets import own_area
from assa_xl.workbook.provinces.marks import model_title
from assa_xl.workbook.reading.locate import locate
from assa_xl.workbook.results_sheet import blocks, in_the_way

_MOST_LINES = 10_000


def add_sheet(package: Package, inputs: InputSet, tables: Sequence[Table], charts: Sequence[Chart] = ()) -> bool:
    """Add the tables' sheet, filled from `inputs`, and its chart sheets, unless the workbook has the tables.

    A `Book` that was read before a sheet was added must be read again.
    """
    names = Names(package)
    if any(own_area(names, table.name) for table in tables):
        return False
    from assa_xl.workbook.making.extras import donor

    sheet = tables[0].sheet
    source = Package.from_bytes(donor(inputs, sheet, tables, charts), "a new workbook")
    package.add_sheets(source, [sheet, *(chart.sheet for chart in charts)])
    return True


def draw_charts(package: Package, book: Book, charts: Sequence[Chart]) -> list[Problem]:
    """Draw each chart afresh on its sheet, which is added if need be, and return any notices.

    This is for charts whose series come and go. Write their cells afterwards, which gives them their stored numbers.
    """
    from assa_xl.workbook.making.extras import donor

    data = charts[0].plots[0].y
    assert isinstance(data, Area)
    source = Package.from_bytes(donor(book.inputs, data.sheet, (), charts, model_title(book)), "a new workbook")
    present = {name.lower() for name in package.sheet_names()}
    notices = []
    for chart in charts:
        if package.replace_chart(source, chart.sheet, data.sheet):
            _retitle(package, book, chart, source.values(chart.sheet))
        elif chart.sheet.lower() in present:
            notices.append(Problem(chart.sheet, "this sheet is left as it is. Rename or delete it to have the chart"))
    package.add_sheets(source, [chart.sheet for chart in charts if chart.sheet.lower() not in present])
    return notices


def _retitle(package: Package, book: Book, chart: Chart, new: Mapping[Position, Value]) -> None:
    """The title and the note are cells, which do not come with a chart. What the user has typed there stays."""
    sheet = next(name for name in package.sheet_names() if name.lower() == chart.sheet.lower())
    held, formulas = package.values(sheet), package.formulas(sheet)
    for at, text in new.items():
        start = book.design.title if at == TITLE_CELL else str(text).partition(".")[0]
        is_ours = str(held[at]).startswith(start) if at in held else at == TITLE_CELL
        if is_ours and held.get(at) != text and at not in formulas:
            book.put([Block(sheet, *at, [[text]])])


def report_place(book: Book, table: Table) -> Place:
    """Rows and columns without labels are all alike, so those that a user inserts just make more room."""
    document, dependencies = book.document, Dependencies(book.document)
    area = dependencies.resolve(table.name)
    if isinstance(area, str):
        remedy = (
            f"Delete or rename the sheet {table.sheet}" if dependencies.names.spelt(table.sheet) else "Delete its sheet"
        )
        raise refuse(table.name, f"this name {area}. {remedy} to have a new one, or define it as {table.place.area}")

    def stretched(lines: Axis, count: int) -> Axis:
        return lines if any(isinstance(label, str) and label for label in lines.labels) else axis(*[""] * count)

    rows, columns = stretched(table.rows, min(area.height, _MOST_LINES)), stretched(table.columns, area.width)
    found = replace(table, rows=rows, columns=columns)
    return locate(dependencies, lambda cell: document.values(cell.sheet).get(cell[1:]), found)[0]


def _within(place: Place, cells: Mapping[Position, Value]) -> dict[Position, Value]:
    rows, columns = set(place.rows), set(place.columns)
    return {at: held for at, held in cells.items() if at[0] in rows and at[1] in columns}


def require_room(book: Book, table: Table, height: int, width: int | None = None) -> tuple[Place, set[Position]]:
    """The table's place and our cells in it. Refuses too small a table, and a user's cell that is in the way."""
    place = report_place(book, table)
    if height > len(place.rows):
        raise refuse(place.area, f"this table has room for {len(place.rows)} lines, and {height:,} are needed")
    if width and width > len(place.columns):
        raise refuse(place.area, f"this table has room for {len(place.columns)} columns, and {width:,} are needed")
    values, formulas = _within(place, book.document.values(place.sheet)), book.document.formulas(place.sheet)
    ours = own_cells(book.state, table, place, values) - formulas.keys()
    needed = Place(place.sheet, place.rows[:height], place.columns[:width])
    theirs = {*_within(needed, values), *_within(needed, formulas)} - ours
    what = "results would be written over this " + ("formula" if theirs and min(theirs) in formulas else "cell")
    raise_any(in_the_way(place.sheet, theirs, what, "Move it outside the table, or clear it"))
    return place, ours


def read_report(book: Book, table: Table) -> list[tuple[Value, ...]]:
    """Our lines."""
    place, ours = require_room(book, table, 0)
    values, rows = book.document.values(place.sheet), sorted({row for row, _ in ours})
    return [tuple(values[row, column] if (row, column) in ours else None for column in place.columns) for row in rows]


def shortened(table: Table, lines: Sequence[Sequence[Value]]) -> Sequence[Sequence[Value]]:
    """As many lines as the table has room for, the last of them saying how many are left out."""
    room = table.shape[0]
    return lines if len(lines) <= room else [*lines[: room - 1], [f"and {len(lines) - room + 1:,} more lines"]]


def write_report(book: Book, table: Table, lines: Sequence[Sequence[Value]]) -> None:
    """In place of what we wrote before. Whatever the user has typed in the rest of the table stays."""
    width = max(map(len, lines), default=0)
    place, ours = require_room(book, table, len(lines), width)
    rows = [[None if value == "" else value for value in line] + [None] * (width - len(line)) for line in lines]
    filled = Place(place.sheet, place.rows[: len(rows)], place.columns[:width])
    spare = ours.difference(product(filled.rows, filled.columns))
    book.put([*(Block(place.sheet, *at, [[None]]) for at in sorted(spare)), *blocks(filled, rows)])
    remember(book.state, table.name, chain(*rows))
