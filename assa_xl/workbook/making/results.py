"""A Results sheet before any year is projected."""

from assa_xl.sheets.design import Design
from assa_xl.sheets.results import END_LABEL, YEAR_LABEL
from assa_xl.workbook.making.page import Entry, Page, Role
from assa_xl.workbook.ours.sheets import anchor

_YEAR_ROW = 3
_YEAR_COLUMNS = 801  # one for every year that an input allows


def lay_out_results(page: Page, design: Design, group: str) -> None:
    """Column B holds the format of each row, which the columns of the years copy."""

    def line(row: int, label: Entry, latest: Entry) -> None:
        page.put(row, 1, label)
        page.put(row, 2, latest)

    line(2, Entry(Role.CORNER, "STATISTIC"), Entry(Role.COLUMN_LABEL, "LATEST"))
    line(_YEAR_ROW, Entry(Role.CORNER, YEAR_LABEL), Entry(Role.COLUMN_LABEL, None, "0"))
    row = _YEAR_ROW
    for heading, statistics in design.sections.items():
        line(row := row + 1, Entry(Role.SECTION, heading), Entry(Role.SECTION))
        for statistic in statistics:
            form = design.indicators[statistic.indicator].format
            line(row := row + 1, Entry(Role.ROW_LABEL, statistic.label), Entry(Role.CALCULATED, None, form))
    page.put(row + 1, 1, Entry(Role.REMARK, END_LABEL))
    page.names[anchor(group)] = page.area(2, 1) if group else page.area(_YEAR_ROW, 2)
    page.widths = {(1, 1): 48, (2, 2 + _YEAR_COLUMNS): 12}
    page.frozen, page.grows = (_YEAR_ROW, 2), True
