"""Tables that a command other than `run` fills in, and adding their sheets to a workbook that lacks them."""

from collections.abc import Sequence

from assa_xl.cells import Area, Cell, Value
from assa_xl.errors import Problem, raise_any, refuse
from assa_xl.excel.calc import Dependencies
from assa_xl.excel.xlsx import Package
from assa_xl.inputs.input_set import InputSet
from assa_xl.sheets.charts.drawing import Chart
from assa_xl.sheets.tables import Place, Table
from assa_xl.workbook.book import Book
from assa_xl.workbook.reading.locate import locate
from assa_xl.workbook.results_sheet import blocks


def add_sheet(package: Package, inputs: InputSet, tables: Sequence[Table], charts: Sequence[Chart] = ()) -> bool:
    """Add the tables' sheet, filled from `inputs`, and its chart sheets, unless the workbook has the tables.

    A `Book` that was read before a sheet was added must be read again.
    """
    names = {defined.name for defined in package.defined_names() if "#REF!" not in defined.target}
    if any(table.name in names for table in tables):
        return False
    from assa_xl.workbook.making.extras import donor

    sheet = tables[0].sheet
    source = Package.from_bytes(donor(inputs, sheet, tables, charts), "a new workbook")
    package.add_sheets(source, [sheet, *(chart.sheet for chart in charts)])
    return True


def draw_charts(package: Package, inputs: InputSet, charts: Sequence[Chart]) -> list[Problem]:
    """Draw each chart afresh on its sheet, which is added if need be, and return any notices.

    This is for charts whose series come and go. Write their cells afterwards, which gives them their stored numbers.
    """
    from assa_xl.workbook.making.extras import donor

    data = charts[0].plots[0].y
    assert isinstance(data, Area)
    source = Package.from_bytes(donor(inputs, data.sheet, (), charts), "a new workbook")
    present = {name.lower() for name in package.sheet_names()}
    notices = []
    for chart in charts:
        if not package.replace_chart(source, chart.sheet, data.sheet) and chart.sheet.lower() in present:
            notices.append(Problem(chart.sheet, "this sheet is left as it is. Rename or delete it to have the chart"))
    package.add_sheets(source, [chart.sheet for chart in charts if chart.sheet.lower() not in present])
    return notices


def report_place(book: Book, table: Table) -> Place:
    """Refuses a table that cannot be found, or in which the user has typed a formula."""
    document = book.document
    place, _ = locate(Dependencies(document), lambda cell: document.values(cell.sheet).get(cell[1:]), table)
    typed = [at for at in document.formulas(place.sheet) if at[0] in place.rows and at[1] in place.columns]
    message = "results would be written over this formula. Move it outside the table"
    raise_any(Problem(str(Cell(place.sheet, *at)), message) for at in sorted(typed))
    return place


def read_report(book: Book, table: Table) -> list[tuple[Value, ...]]:
    """The lines that are not empty."""
    place = report_place(book, table)
    values = book.document.values(place.sheet)
    lines = [tuple(values.get((row, column)) for column in place.columns) for row in place.rows]
    return [line for line in lines if any(value is not None for value in line)]


def shortened(table: Table, lines: Sequence[Sequence[Value]]) -> Sequence[Sequence[Value]]:
    """As many lines as the table has room for, the last of them saying how many are left out."""
    room = table.shape[0]
    return lines if len(lines) <= room else [*lines[: room - 1], [f"and {len(lines) - room + 1:,} more lines"]]


def write_report(book: Book, table: Table, lines: Sequence[Sequence[Value]], keep: int | None = None) -> None:
    """The rest of the table is emptied. All the lines must fit, or with `keep`, so many of them."""
    place = report_place(book, table)
    height, width = len(place.rows), len(place.columns)
    if (needed := len(lines) if keep is None else keep) > height:
        raise refuse(place.area, f"this table has room for {height} lines, and {needed} are needed")
    rows = [
        [None if value == "" else value for value in line] + [None] * (width - len(line)) for line in lines[:height]
    ]
    book.put(list(blocks(place, rows + [[None] * width] * (height - len(rows)))))
