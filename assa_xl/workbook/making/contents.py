"""The sheet that links to all the others.

A chart stands on a worksheet, since Excel cannot link to a chart sheet. A link goes to a defined name and not to an
address, so that it follows a sheet that is renamed.
"""

import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence

from assa_xl.cells import Area
from assa_xl.sheets.charts.drawing import Chart
from assa_xl.sheets.design import Design
from assa_xl.sheets.reports import life_tables
from assa_xl.sheets.tables import Input, Listing, Table
from assa_xl.sheets.titles import FRONT, group_label, title_of, with_group
from assa_xl.workbook.making.notice import NOTICE_SHEET
from assa_xl.workbook.making.page import Entry, Page, Role

SHEET = "Contents"
GROUP_BUTTONS = 3, 3  # the row and column of the first
_WIDTHS = {(1, 1): 30, (2, 2): 84}
_ABOUT = {
    "Assumptions": "The main assumptions, and the buttons",
    "Interventions": "Prevention and treatment programmes, and their effects",
    "Population": "The starting population, and that of the projected year",
    "Results": "Every indicator for every year, and your own rows",
    FRONT: "The buttons, and the settings that all groups share",
}

Sections = Mapping[str, Mapping[str, str]]  # by heading, what each sheet holds


def contents(design: Design, charts: Sequence[Chart], macros: bool) -> Page:
    """A line for each kind of sheet, with a link for each population group that has one."""
    red: dict[str, str] = {}
    black: dict[str, str] = {}
    for sheet, tables in design.sheets.items():
        is_red = sheet == FRONT or any(isinstance(table, Input | Listing) for table in tables)
        (red if is_red else black)[sheet] = _about(_kind(design, sheet), tables)
    if design.has_life_tables:
        black[life_tables.SHEET] = "Mortality by age, sex and year, and cohort life expectancy, for pricing"
    sections = {
        "Assumptions and observations": red,
        "Results": black,
        "Charts": {chart.sheet: _kind(design, chart.title) for chart in charts},
        "About": {NOTICE_SHEET: "Whose work this is, and the licence"},
    }
    groups = [group for group in design.groups if group]
    remarks = ["Commands put the sheets that they add, such as Comparison, after the last tab."]
    if groups and macros:
        remarks.append("A link to a hidden sheet does nothing. Press Show all first.")
    page = _titled(f"{design.title}: {SHEET}", remarks)
    page.widths |= {(3, 2 + max(len(groups), 2)): 11} if groups else {}
    _list(page, sections, 3 + len(remarks), groups)
    page.frozen = (1 + len(remarks), 0)
    return page


def cover(title: str, remarks: Sequence[str], sheets: Iterable[str]) -> Page:
    """The contents of a workbook that holds only a report."""
    lines = [line for remark in remarks for line in textwrap.wrap(remark, sum(_WIDTHS.values()))]
    page = _titled(title, lines)
    _list(page, {"Sheets": dict.fromkeys(sheets, "")}, 3 + len(lines), ())
    return page


def _titled(title: str, remarks: Sequence[str]) -> Page:
    page = Page(SHEET, widths=dict(_WIDTHS), print_titles=False)
    page.put(1, 1, Entry(Role.TITLE, title))
    for row, remark in enumerate(remarks, 2):
        page.put(row, 1, Entry(Role.REMARK, remark))
    return page


def _kind(design: Design, text: str) -> str:
    return text.removesuffix(with_group("", design.group_of(text)))


def _about(kind: str, tables: Sequence[Table]) -> str:
    if kind in _ABOUT or title_of(kind) != kind:
        return _ABOUT.get(kind) or title_of(kind)
    if kind.startswith("Results"):
        return _ABOUT["Results"]
    headings = dict.fromkeys(re.split(r"[.:(]", table.heading)[0].strip() for table in tables if table.heading)
    return textwrap.shorten("; ".join(headings), _WIDTHS[2, 2], placeholder=" ...")


def _lines(sheets: Mapping[str, str], groups: Sequence[str]) -> Iterator[tuple[str, str, dict[int, str]]]:
    """Each kind of sheet, what it holds, and its sheets by column."""
    kinds: dict[str, dict[int, str]] = {}
    for sheet in sheets:
        suffixes = ((column, with_group("", group)) for column, group in enumerate(groups, 3))
        column, suffix = next((each for each in suffixes if sheet.endswith(each[1])), (1, ""))
        kinds.setdefault(sheet.removesuffix(suffix), {})[column] = sheet
    return ((kind, sheets[own[min(own)]], own) for kind, own in kinds.items())


def _list(page: Page, sections: Sections, row: int, groups: Sequence[str]) -> None:
    for heading, sheets in sections.items():
        for column in range(1, 3 + len(groups)):
            page.put(row, column, Entry(Role.SECTION, heading if column == 1 else None))
        for kind, about, own in _lines(sheets, groups):
            row += 1
            page.put(row, 2, Entry(Role.ROW_LABEL, about or None))
            if 1 not in own:
                page.put(row, 1, Entry(Role.ROW_LABEL, kind))
            for column, sheet in own.items():
                name = "GoTo_" + re.sub(r"\W+", "_", sheet.replace("+", "Positive"))
                page.put(row, column, Entry(Role.LINK, kind if column == 1 else group_label(groups[column - 3])))
                page.links[row, column], page.names[name] = name, Area(sheet, 1, 1, 1, 1)
        row += 2
