"""Hand a page to XlsxWriter, whose rows and columns count from 0."""

from itertools import groupby
from typing import Any

from xlsxwriter.utility import xl_range

from assa_xl.cells import Area
from assa_xl.workbook.making.page import Entry, Page, Role
from assa_xl.workbook.making.sizes import column_widths, lines, page_breaks, row_heights
from assa_xl.workbook.making.styles import BLUE, NAVY, RED, Styles

_A4 = 9
_ONE_PAGE = 370  # characters; a wider sheet would print too small to read
_SCALE, _ROOM = 50, 245  # per cent, for wider sheets; and the characters that then fit beside the row labels
_NOTE_WIDTH, _NOTE_CHARACTERS, _NOTE_LINE = 360, 52, 16  # pixels, characters and pixels


def render(page: Page, workbook: Any, styles: Styles) -> Any:
    """The new worksheet, to which buttons and charts may be added."""
    sheet = workbook.add_worksheet(page.name)
    for (row, column), entry in page.cells.items():
        _write(sheet, row - 1, column - 1, entry, styles(entry.role, entry.format))
    for (row, column), name in page.links.items():
        entry = page.cells[row, column]
        sheet.write_url(row - 1, column - 1, f"internal:{name}", styles(entry.role, entry.format), entry.value)
    for name, area in page.names.items():
        workbook.define_name(name, f"={area.address('$')}")
    for (row, column), text in page.notes.items():
        size = {"width": _NOTE_WIDTH, "height": _NOTE_LINE * (lines(text, _NOTE_CHARACTERS) + 1)}
        sheet.write_comment(row - 1, column - 1, text, {**size, "font_size": 9, "author": "assa-xl"})
    for areas, rule in page.validations:
        ranges = " ".join(xl_range(*_corners(area)) for area in areas)
        sheet.data_validation(*_corners(areas[0]), {**rule, "multi_range": ranges})
    _arrange(sheet, page)
    return sheet


def _corners(area: Area) -> tuple[int, int, int, int]:
    return area.top - 1, area.left - 1, area.bottom - 1, area.right - 1


def _write(sheet: Any, row: int, column: int, entry: Entry, style: Any) -> None:
    """By type, so that text is never taken for a formula or a link."""
    value = entry.value
    if entry.formula:
        sheet.write_formula(row, column, f"={entry.formula}", style, "" if value is None else value)
    elif value is None:
        sheet.write_blank(row, column, None, style)
    elif isinstance(value, bool):
        sheet.write_boolean(row, column, value, style)
    elif isinstance(value, int | float):
        sheet.write_number(row, column, value, style)
    else:
        sheet.write_string(row, column, str(value), style)


def _arrange(sheet: Any, page: Page) -> None:
    widths = column_widths(page)
    for width, run in groupby(widths, widths.get):
        columns = [*run]
        sheet.set_column(columns[0] - 1, columns[-1] - 1, width)
    for row, height in row_heights(page, widths).items():
        sheet.set_row(row - 1, height)
    rows, side = page.frozen
    if rows or side:
        sheet.freeze_panes(rows, side)
    roles = {entry.role for entry in page.cells.values()}
    if page.grows or roles & {Role.ASSUMPTION, Role.OBSERVATION}:
        sheet.set_tab_color(NAVY if page.grows else RED if Role.ASSUMPTION in roles else BLUE)
    if roles & {Role.PARAGRAPH, Role.LINK}:
        sheet.hide_gridlines(2)

    sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.set_margins(0.4, 0.4, 0.5, 0.7)
    sheet.set_footer("&L&A&RPage &P of &N")
    if rows and page.print_titles:
        sheet.repeat_rows(0, rows - 1)
    if sum(widths.values()) <= _ONE_PAGE:
        sheet.fit_to_pages(1, 0)
    else:
        sheet.set_print_scale(_SCALE)
        if not page.grows:
            sheet.set_v_pagebreaks(page_breaks(widths, _ROOM))
        if side and page.print_titles:
            sheet.repeat_columns(0, side - 1)
