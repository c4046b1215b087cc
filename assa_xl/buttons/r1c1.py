"""Excel gives a relative name as seen from the active cell, but a file holds it as seen from A1.

The R1C1 form is the same from every cell. Excel's own ConvertFormula will not do: it stops at 255 characters, and
pywin32, when late bound, silently drops its RelativeTo along with the optional argument before it.
"""

import re

from assa_xl.cells import LAST_COLUMN, LAST_ROW, column_letters

_INDEX = r"(?:\[-?\d+\]|\d+)?"
_ROW, _COLUMN = f"R{_INDEX}", f"C{_INDEX}"
_TOKEN = re.compile(
    r"""'[^']*'|"[^"]*"|\[[^\]]*\]"""
    rf"|(?<![\w.\\])(?:(?P<cell>{_ROW}{_COLUMN})|(?P<lines>{_ROW}(?::{_ROW})?|{_COLUMN}(?::{_COLUMN})?))(?![\w.(!\[])"
)


def seen_from_a1(formula: str) -> str:
    return _TOKEN.sub(_reference, formula)


def _reference(match: re.Match[str]) -> str:
    if match["cell"]:
        row, column = match["cell"].split("C")
        return _line(f"C{column}") + _line(row)
    if match["lines"]:
        ends = match["lines"].split(":")
        return f"{_line(ends[0])}:{_line(ends[-1])}"
    return match[0]


def _line(text: str) -> str:
    """A row or a column. Offsets wrap round the edge of the sheet."""
    is_row, index = text[0] == "R", text[1:]
    fixed = index.isdigit()
    number = int(index) if fixed else int(index.strip("[]") or 0) % (LAST_ROW if is_row else LAST_COLUMN) + 1
    return "$" * fixed + (str(number) if is_row else column_letters(number))
