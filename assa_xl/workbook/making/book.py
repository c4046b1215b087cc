"""Put the sheets together in a file."""

from collections.abc import Mapping
from datetime import UTC, datetime
from io import BytesIO

import xlsxwriter

from assa_xl.excel.bulk import in_bulk
from assa_xl.inputs.input_set import InputSet
from assa_xl.workbook.making.buttons import add_panels
from assa_xl.workbook.making.chart_drawing import add_chart_sheet
from assa_xl.workbook.making.charts import charts_of
from assa_xl.workbook.making.contents import contents
from assa_xl.workbook.making.life_tables import add_life_tables
from assa_xl.workbook.making.notice import notice
from assa_xl.workbook.making.pages import pages
from assa_xl.workbook.making.render import render
from assa_xl.workbook.making.styles import Styles
from assa_xl.workbook.state import SHEET as STATE_SHEET

_CREATED = datetime(2000, 1, 1, tzinfo=UTC)  # fixed, so that the same inputs give the same bytes


def blank_workbook(file: BytesIO, inputs: InputSet) -> xlsxwriter.Workbook:
    workbook = xlsxwriter.Workbook(file, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False})
    workbook.set_properties({"title": inputs.design.title, "author": "assa-xl", "created": _CREATED})
    workbook.set_size(1920, 1200)
    workbook.set_tab_ratio(85)
    return workbook


@in_bulk()
def skeleton(inputs: InputSet, sources: Mapping[str, str], macros: bool = False) -> bytes:
    """A workbook with its inputs and formulas, and formatted but empty cells for what a projection fills in.

    `sources` adds to the declared source of an input, by its name or base name. `macros` adds the buttons.
    """
    file = BytesIO()
    workbook = blank_workbook(file, inputs)
    styles = Styles(workbook)
    (first, *others), drawn = pages(inputs, sources), list(charts_of(inputs))
    laid_out = {page.name: page for page in (first, contents(inputs.design, drawn, macros), *others)}
    for page in laid_out.values():
        render(page, workbook, styles)
    if inputs.design.has_life_tables:
        add_life_tables(workbook, inputs.design, styles, inputs.design.title)
    charts = {chart.sheet: add_chart_sheet(workbook, chart, styles, inputs.design.title) for chart in drawn}
    render(notice(inputs.design.notice), workbook, styles)
    workbook.add_worksheet(STATE_SHEET).hide()
    if "TargetYear" in inputs.design.inputs:
        add_panels(workbook, inputs.design, laid_out, [*charts], styles, macros)
    workbook.close()
    return file.getvalue()
