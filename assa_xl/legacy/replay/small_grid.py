"""An .xls has 256 columns and 65,536 rows. Some of its names would mean something else on today's sheets."""

import re
from collections.abc import Iterable

from assa_xl.cells import LAST_COLUMN, LAST_ROW, Area, DefinedName, column_letters, column_number

ROWS, COLUMNS = 65_536, 256
_QUOTED = r""""[^"]*"|'[^']*'"""
_REFERENCE = re.compile(rf"{_QUOTED}|(?<![\w.$])(\$?[A-Z]{{1,2}})(\$?[0-9]{{1,5}})(?![\w.(!])")
# Where VBA plainly gives a reference or a formula.
_IN_VBA = re.compile(
    r"""(?:(?:Range|Names|Evaluate)\(|Reference:=|Name:=|Goto )"([^"\n]*)"|"(=[^"\n]*)"|\[([^\]\n]*)\]""", re.IGNORECASE
)


def unwrapped(target: str) -> str:
    """A relative name reaches up or left by wrapping round the sheet."""

    def moved(match: re.Match[str]) -> str:
        if not match[1]:
            return match[0]
        letters, row = match.groups()
        if letters.isalpha() and column_number(letters) > COLUMNS // 2:
            letters = column_letters(column_number(letters) + LAST_COLUMN - COLUMNS)
        if row.isdigit() and int(row) > ROWS // 2:
            row = str(int(row) + LAST_ROW - ROWS)
        return f"{letters}{row}"

    return _REFERENCE.sub(moved, target)


class AddressNames:
    """Names such as ART1, which are now addresses. As when Excel converts the file, each gets a leading underscore."""

    def __init__(self, names: Iterable[DefinedName]) -> None:
        areas = ((Area.parse(each.name), each.name) for each in names)
        self.by_edges = {area[1:]: name for area, name in areas if area}
        words = "|".join(map(re.escape, self.by_edges.values()))
        self._word = re.compile(rf"{_QUOTED}|(?<![\w.$])({words})(?![\w.(!])", re.IGNORECASE)

    def in_formula(self, text: str) -> str:
        return self._word.sub(lambda match: f"_{match[1]}" if match[1] else match[0], text) if self.by_edges else text

    def in_macros(self, source: str) -> str:
        def renamed(match: re.Match[str]) -> str:
            start, end = match.span(match.lastindex or 0)
            return source[match.start() : start] + self.in_formula(source[start:end]) + source[end : match.end()]

        return _IN_VBA.sub(renamed, source) if self.by_edges else source
