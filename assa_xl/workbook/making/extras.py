"""Sheets that a command adds to a workbook when it first needs them."""

from collections.abc import Sequence
from io import BytesIO

from assa_xl.inputs.input_set import InputSet
from assa_xl.sheets.charts.drawing import Chart
from assa_xl.sheets.tables import Table
from assa_xl.workbook.making.book import blank_workbook
from assa_xl.workbook.making.chart_drawing import add_chart_sheet
from assa_xl.workbook.making.contents import cover
from assa_xl.workbook.making.life_tables import add_life_tables
from assa_xl.workbook.making.pages import page_of
from assa_xl.workbook.making.render import render
from assa_xl.workbook.making.styles import Styles


def donor(
    inputs: InputSet, sheet: str, tables: Sequence[Table], charts: Sequence[Chart] = (), model: str = ""
) -> bytes:
    """A workbook with just this sheet and those of its charts, whose series must be areas."""
    file = BytesIO()
    workbook = blank_workbook(file, inputs)
    styles = Styles(workbook)
    render(page_of(sheet, tables, inputs, {}), workbook, styles)
    for chart in charts:
        add_chart_sheet(workbook, chart, styles, model or inputs.design.title)
    workbook.close()
    return file.getvalue()


def report_cover(inputs: InputSet, title: str, remarks: Sequence[str], sheets: Sequence[str]) -> bytes:
    """A workbook with just the contents of a report, whose `sheets` are yet to be added."""
    file = BytesIO()
    workbook = blank_workbook(file, inputs)
    page = cover(title, remarks, sheets)
    page.links = {at: page.names[name].address() for at, name in page.links.items()}
    page.names = {}
    render(page, workbook, Styles(workbook))
    workbook.close()
    return file.getvalue()


def life_tables_donor(inputs: InputSet, model: str) -> bytes:
    file = BytesIO()
    workbook = blank_workbook(file, inputs)
    add_life_tables(workbook, inputs.design, Styles(workbook), model)
    workbook.close()
    return file.getvalue()
