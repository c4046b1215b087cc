"""The empty Life Tables sheet. Its columns carry the number formats, so that it has no empty cells to read."""

from typing import Any

from assa_xl.analysis.life_tables import groups_of
from assa_xl.cells import Area
from assa_xl.sheets.design import Design
from assa_xl.sheets.reports.life_tables import GROUP, HEADERS, NOTES, PARTS, ROWS, SHAPE, SHEET, TABLES, YEAR
from assa_xl.sheets.tables import YEAR as A_YEAR
from assa_xl.workbook.making import guidance
from assa_xl.workbook.making.page import Entry, Page, Role
from assa_xl.workbook.making.render import render
from assa_xl.workbook.making.styles import Styles

_TOP, _WIDTH = 5, 13
_BOTTOM = _TOP + SHAPE[0] - 1
_ASK = "Type a year and project. While it is empty, so are the tables."
_KEY = (
    "By age last birthday at 1 July. e is the cohort life expectancy, and q the chance of dying before the next "
    f"1 July. The notes start in row {_BOTTOM + 2}."
)


def add_life_tables(workbook: Any, design: Design, styles: Styles, model: str) -> None:
    page = Page(SHEET, frozen=(_TOP + 1, 1), widths={(2, SHAPE[1]): _WIDTH}, print_titles=len(design.groups) == 1)
    page.put(1, 1, Entry(Role.TITLE, f"{model}: Mortality by age, sex and year"))
    _choice(page, 2, YEAR, "Select year", None, guidance.within(A_YEAR))
    page.put(2, 3, Entry(Role.REMARK, _ASK))
    if len(groups := groups_of(design)) > 1:
        _choice(page, 3, GROUP, "Group", groups[0], guidance.one_of(groups))
    page.put(4, 2, Entry(Role.REMARK, _KEY))
    page.names[TABLES] = Area(SHEET, _TOP, 1, _BOTTOM, SHAPE[1])
    for row, label in enumerate((*HEADERS, *ROWS), _TOP):
        page.put(row, 1, Entry(Role.CORNER if label in HEADERS else Role.ROW_LABEL, label))
    left = 2
    for part in PARTS:
        page.names[part.name] = Area(SHEET, _BOTTOM - len(ROWS) + 2, left, _BOTTOM, left + part.width - 1)
        for column in range(left, left + part.width):
            page.put(_TOP, column, Entry(Role.COLUMN_LABEL, part.label()))
            page.put(_TOP + 1, column, Entry(Role.COLUMN_LABEL, None, "0"))
        left += part.width
    for row, note in enumerate(NOTES, _BOTTOM + 2):
        page.put(row, 2, Entry(Role.REMARK, note))
    sheet = render(page, workbook, styles)
    sheet.set_row(_TOP - 1, 60)
    for part in PARTS:
        area, form = page.names[part.name], "0.000000" if part.is_chance else "0.00"
        sheet.set_column(area.left - 1, area.right - 1, _WIDTH, styles(Role.CALCULATED, form))


def _choice(page: Page, row: int, name: str, label: str, value: str | None, rule: dict[str, Any]) -> None:
    page.put(row, 1, Entry(Role.ROW_LABEL, label))
    page.put(row, 2, Entry(Role.ASSUMPTION, value))
    page.names[name] = page.area(row, 2)
    page.validations.append(([page.names[name]], rule))
