"""Number formats, hidden lines and merged cells, as a file records them."""

import re
from collections.abc import Collection, Iterator

from assa_xl.cells import LAST_COLUMN, Area, Position, column_number
from assa_xl.excel.looks import Looks, only_rounds
from assa_xl.excel.xlsx.book import Book
from assa_xl.excel.xlsx.grid import Grid, attributes
from assa_xl.excel.xlsx.markup import TRUE, M, whole_number
from assa_xl.excel.xlsx.sheet import Sheet

# The formats that a file gives only by number. Their currency signs and the order of their dates vary by country.
_BUILT_IN = {
    **dict.fromkeys((1, 3, 5, 6, 37, 38, 41, 42), "0"),
    **dict.fromkeys((2, 4, 7, 8, 39, 40, 43, 44), "0.00"),
    **dict.fromkeys((*range(14, 18), 22, *range(27, 37), *range(50, 59)), "yyyy-mm-dd"),
    **dict.fromkeys((*range(18, 22), 45, 46, 47), "hh:mm"),
    9: "0%",
    10: "0.00%",
    11: "0.00E+00",
    48: "##0.0E+0",
}
_STYLED = re.compile(r'<c r="([A-Z]+)[0-9]+" s="([0-9]+)"')


class Styles:
    """What a workbook's table of formats says about the looks of its cells."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._codes: dict[str, str] = {}
        self._struck: set[str] = set()
        for root in map(book.archive.xml, book.linked("styles")):
            own = {
                whole_number(each.get("numFmtId")): each.get("formatCode", "")
                for each in root.iterfind(f"{M}numFmts/*")
            }
            fonts = [font.find(M + "strike") for font in root.iterfind(f"{M}fonts/*")]
            struck = {str(k) for k, mark in enumerate(fonts) if mark is not None and mark.get("val", "1") in TRUE}
            for index, style in enumerate(root.iterfind(f"{M}cellXfs/*")):
                number = whole_number(style.get("numFmtId", "0"))
                self._codes[str(index)] = own.get(number) or _BUILT_IN.get(number, "General")
                if style.get("fontId") in struck:
                    self._struck.add(str(index))
        self._unusual = {style for style, code in self._codes.items() if not only_rounds(code)}

    def looks(self, sheet: Sheet) -> Looks:
        grid, rounded = sheet.layout()[0], None
        if self._book.calculation.get("fullPrecision", "1") not in TRUE:
            formulas = sheet.formulas()
            rounded = {at: self._codes[style] for at, style in _styled(grid, self._codes) if at in formulas}
        merges = (Area.parse(each.get("ref", ""), sheet.name) for each in grid.frame.iterfind(f"{M}mergeCells/*"))
        return Looks(
            formats={at: self._codes[style] for at, style in _styled(grid, self._unusual)},
            rounded=rounded,
            struck=frozenset(at for at, _ in _styled(grid, self._struck)),
            hidden_rows=hidden_rows(grid),
            hidden_columns=frozenset(_hidden_columns(grid)),
            merged=tuple(filter(None, merges)),
            date1904=self._book.date1904,
        )


def _styled(grid: Grid, styles: Collection[str]) -> Iterator[tuple[Position, str]]:
    """Most rows have none of a few styles, and cost one search."""
    wanted = re.compile(f' s="(?:{"|".join(styles)})"')
    for row, (_, cells, _) in grid.rows.items() if styles else ():
        if wanted.search(cells):
            yield from (((row, column_number(at)), style) for at, style in _STYLED.findall(cells) if style in styles)


def hidden_rows(grid: Grid) -> frozenset[int]:
    marked = ((row, settings) for row, (settings, _, _) in grid.rows.items() if "hidden" in settings)
    return frozenset(row for row, settings in marked if attributes(settings).get("hidden") in TRUE)


def _hidden_columns(grid: Grid) -> Iterator[int]:
    for span in grid.frame.iterfind(f"{M}cols/{M}col"):
        if span.get("hidden") in TRUE:
            yield from range(whole_number(span.get("min")), min(whole_number(span.get("max")), LAST_COLUMN) + 1)
