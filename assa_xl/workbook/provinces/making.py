"""A new AssumptionsProv workbook."""

from io import BytesIO
from typing import Any

import numpy as np

from assa_xl.cells import quote_sheet
from assa_xl.inputs.defaults import default_inputs, sources, templates
from assa_xl.inputs.input_set import InputSet
from assa_xl.sheets.variants.provinces import (
    DESTINATION,
    GROUP_PREVALENCE,
    GROUP_SHARES,
    GROUPS,
    INITIALIZER,
    MODEL,
    PROVINCE,
    PROVINCES,
    province_design,
)
from assa_xl.workbook.making import guidance
from assa_xl.workbook.making.book import blank_workbook
from assa_xl.workbook.making.buttons import Button, insert_button, launch
from assa_xl.workbook.making.notice import notice
from assa_xl.workbook.making.page import TEXT, Entry, Page, Role
from assa_xl.workbook.making.render import render
from assa_xl.workbook.making.styles import Styles
from assa_xl.workbook.making.tables import lay_out
from assa_xl.workbook.making.vba import literal, vba_project
from assa_xl.workbook.provinces.marks import FOLDER, PASTE
from assa_xl.workbook.state import ALL_NINE, FORMAT, HOLDS, SHEET

_STATE = (("Format", FORMAT), (HOLDS, ALL_NINE), (FOLDER, None))
_TELL_FOLDER = f'ThisWorkbook.Sheets({literal(SHEET)}).Range("B{len(_STATE)}").Value = ThisWorkbook.Path'
_BUTTON = Button("Paste assumptions", f"{_TELL_FOLDER}\n    {launch(PASTE)}", 7, 3)
_STATUS, _NOTES = 9, 11  # rows
_READY = "Ready. If the button does nothing, enable macros."
_NO_BUTTON = 'This workbook has no button. Save it, and run the command\nassa-xl paste "its name.xlsx"'
_GUIDE = {
    "Destination": "An ASSA2008 lite or full workbook made by assa-xl new. It must be closed. A name without a folder "
    "is looked for beside this workbook.",
    "What is pasted": "The values of the red and blue cells on the province's two sheets, as you have edited them. The "
    "destination keeps everything else, and is projected again to the year where it stood. Its cells' notes still "
    "describe the values that it came with.",
    "Full workbooks": "The result is an approximation, because there are no data by province and population group. "
    "Census shares divide the province. All groups get its mortality, fertility and behaviour, and differ only in "
    "their shares at risk. Each paste reports how far the total lands from the lite province.",
}
_SUBJECTS = {"Common": "observations, and the division among groups", "All": "assumptions for all population groups"}


def _shipped(code: str) -> InputSet:
    name, layout = f"provinces/{code}", province_design(code)
    lite = default_inputs(MODEL, "lite", name)
    groups = {key: value for each in templates(name) for key, value in each.get("groups", {}).items()}
    known = dict(lite.values)
    for table, key in ((GROUP_SHARES, "shares"), (GROUP_PREVALENCE, "prevalence")):
        known[table.name] = np.array([[groups[key][group]] for group in GROUPS.labels], float)
    values = {name: known[table.base_name] for name, table in layout.inputs.items()}
    years = {name: lite.first_years[table.base_name] for name, table in layout.inputs.items() if table.by_year}
    return InputSet(layout, values, years)


def _province_pages(code: str) -> list[Page]:
    inputs, credits, pages = _shipped(code), sources(f"provinces/{code}"), []
    for name, tables in inputs.design.sheets.items():
        pages.append(page := Page(name, frozen=(1, 0)))
        page.put(1, 1, Entry(Role.TITLE, f"{PROVINCES[code]}: {_SUBJECTS[name.partition(' - ')[2]]}"))
        for table in tables:
            lay_out(page, table, inputs, credits)
    return pages


def _initializer(macros: bool) -> Page:
    page = Page(INITIALIZER, widths={(2, 2): 18, (3, 3): 80})
    page.put(1, 1, Entry(Role.TITLE, "Provincial assumptions: paste a province into a model"))
    page.put(3, 2, Entry(Role.HEADING, "What to paste, and where"))
    for row, name, label, value in ((4, PROVINCE, "Province", "EC"), (5, DESTINATION, "Destination file", None)):
        page.put(row, 2, Entry(Role.ROW_LABEL, label))
        page.put(row, 3, Entry(Role.ASSUMPTION, value, TEXT))
        page.names[name] = page.area(row, 3)
    page.validations.append(([page.names[PROVINCE]], guidance.one_of(tuple(PROVINCES))))
    page.put(_STATUS - 1, 3, Entry(Role.HEADING, "Status" if macros else "To paste"))
    if macros:
        page.names["Status"] = page.area(_STATUS, 3)
    for k, (heading, text) in enumerate(_GUIDE.items()):
        page.put(_NOTES + 2 * k, 3, Entry(Role.HEADING, heading))
        page.put(_NOTES + 2 * k + 1, 3, Entry(Role.PARAGRAPH, text))
    return page


def _finish_initializer(workbook: Any, sheet: Any, styles: Styles, macros: bool) -> None:
    box = {"text_wrap": True, "valign": "top", "border": 1, "border_color": "#A6A6A6", "locked": False}
    sheet.write_string(_STATUS - 1, 2, _READY if macros else _NO_BUTTON, workbook.add_format(box))
    sheet.set_row(_STATUS - 1, 120 if macros else 36)
    top = _NOTES + 2 * len(_GUIDE) - 1
    sheet.write_string(top, 1, "Provinces", styles(Role.HEADING, "General"))
    for row, (code, name) in enumerate(PROVINCES.items(), top + 1):
        sheet.write_string(row, 1, code, styles(Role.ROW_LABEL, "General"))
        sheet.write_url(row, 2, f"internal:{quote_sheet(f'{code} - All')}!A1", string=name)
    if macros:
        sheet.set_row(_BUTTON.row - 1, 30)
        insert_button(sheet, _BUTTON, 180, 40)
        project = vba_project({_BUTTON.macro: _BUTTON.statement}, len(workbook.worksheets()))
        workbook.add_vba_project(BytesIO(project), is_stream=True)


def provinces_workbook(macros: bool) -> bytes:
    file = BytesIO()
    workbook = blank_workbook(file, default_inputs(MODEL))
    workbook.set_properties({**workbook.doc_properties, "title": "Provincial assumptions"})
    styles = Styles(workbook)
    initializer = render(_initializer(macros), workbook, styles)
    for code in PROVINCES:
        for page in _province_pages(code):
            render(page, workbook, styles)
    render(notice(), workbook, styles)
    state = workbook.add_worksheet(SHEET)
    state.hide()
    for row, cells in enumerate(_STATE):
        state.write_row(row, 0, cells)
    _finish_initializer(workbook, initializer, styles, macros)
    workbook.close()
    return file.getvalue()
