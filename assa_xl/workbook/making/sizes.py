"""Widths of columns, in characters, and heights of rows, in points, from what they hold."""

import textwrap
from collections.abc import Mapping
from itertools import pairwise

from assa_xl.workbook.making.page import TEXT, Entry, Page, Role

GAP = 2.5  # an empty column between tables
LINE = 15
_ONE_LINE = 16  # a longer column label wraps
_WRAPPED = (Role.COLUMN_LABEL, Role.CORNER, Role.PARAGRAPH)
_RUNNING_ON = (Role.TITLE, Role.HEADING, Role.REMARK)
_LABELS = (Role.COLUMN_LABEL, Role.CORNER, Role.ROW_LABEL)
_BY_FORMAT = {"#,##0": 11, "#,##0.0": 11, TEXT: 36, "General": 11}


def _width(entry: Entry) -> float:
    text = "" if entry.value is None else str(entry.value)
    if entry.role in _RUNNING_ON:
        return GAP
    if entry.role is Role.COLUMN_LABEL:
        return len(text) + 2 if len(text) <= _ONE_LINE else max(len(text) / 2 + 4, *map(len, text.split()))
    if entry.role is Role.CORNER:
        return len(text) + 1.5
    if entry.role is Role.ROW_LABEL:
        return max(0.95 * len(text) + 1.5, 6)
    if isinstance(entry.value, str) and entry.format != TEXT:
        return len(text) + 2
    return _BY_FORMAT.get(entry.format, max(*(len(part) + 3 for part in entry.format.split(";")), 7))


def column_widths(page: Page) -> dict[int, float]:
    widths = dict.fromkeys(range(1, max(column for _, column in page.cells) + 1), GAP)
    # A number's width depends on its format alone.
    distinct = {
        (column, entry if isinstance(entry.value, str) or entry.role in _LABELS else (entry.role, entry.format)): entry
        for (_, column), entry in page.cells.items()
    }
    for (column, _), entry in distinct.items():
        widths[column] = max(widths[column], round(_width(entry), 1))
    for (first, last), width in page.widths.items():
        widths |= dict.fromkeys(range(first, last + 1), width)
    _make_room_for_headings(page, widths)
    return widths


def _make_room_for_headings(page: Page, widths: dict[int, float]) -> None:
    """Over narrow tables that share their row labels, one heading would be cut off by the next."""
    headings = sorted(at for at, entry in page.cells.items() if entry.role is Role.HEADING)
    for (row, left), (next_row, right) in pairwise(headings):
        under = range(left, right if row == next_row else left)
        if under and GAP not in map(widths.get, under):
            short = len(str(page.cells[row, left].value)) + 2 - sum(widths[column] for column in under)
            widths |= {column: round(widths[column] + max(0, short) / len(under), 1) for column in under}


def lines(text: str, width: float) -> int:
    return sum(len(textwrap.wrap(line, int(width), break_long_words=False)) or 1 for line in text.splitlines())


def row_heights(page: Page, widths: Mapping[int, float]) -> dict[int, float]:
    """Of the rows that need more than one line. Excel does not fit them on opening a file."""
    heights = {1: 24.0}
    for (row, column), entry in page.cells.items():
        if entry.role in _WRAPPED and isinstance(entry.value, str):
            height = LINE * lines(entry.value, widths[column] - 1)
            if height > heights.get(row, LINE):
                heights[row] = height
    return heights


def page_breaks(widths: Mapping[int, float], room: float) -> list[int]:
    """The last column of each printed page: the last gap between tables that fits, if there is one."""
    breaks = [0]
    for column in widths:
        if sum(widths[c] for c in range(breaks[-1] + 1, column + 1)) > room:
            gaps = (c for c in range(breaks[-1] + 2, column) if widths[c] == GAP)
            breaks.append(max(gaps, default=column - 1))
    return breaks[1:]
