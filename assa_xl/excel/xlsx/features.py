"""Array formulas, tables, hidden rows and the settings for calculation, as a file records them."""

from collections.abc import Iterable, Iterator

from assa_xl.cells import Area
from assa_xl.excel.calc.features import Features, ListTable
from assa_xl.excel.xlsx.book import Book
from assa_xl.excel.xlsx.grid import EXTRA
from assa_xl.excel.xlsx.links import links
from assa_xl.excel.xlsx.looks import hidden_rows
from assa_xl.excel.xlsx.markup import TRUE, DamageError, Element, M, unescape
from assa_xl.excel.xlsx.sheet import Sheet


def read_features(book: Book, sheets: Iterable[Sheet]) -> Features:
    spills: set[Area] = set()
    tables: list[ListTable] = []
    arrays, hidden, filtered = [], {}, set()
    for sheet in sheets:
        with book.archive.reading(f"sheet '{sheet.name}'"):
            grid, blocks = sheet.layout()
            arrays += blocks
            spills.update(area for area in blocks if " cm=" in grid.cells(area.top).get(area.left, [""] * 8)[EXTRA])
            parts = [book.archive.xml(link.part) for link in links(book.archive, sheet.part, "table")]
            tables += _tables(sheet.name, parts)
            hidden[sheet.name] = hidden_rows(grid)
            if any(part.find(f"{M}autoFilter/{M}filterColumn/*") is not None for part in (grid.frame, *parts)):
                filtered.add(sheet.name)
    settings = book.calculation
    return Features(
        arrays=tuple(arrays),
        spills=frozenset(spills),
        tables=tuple(tables),
        hidden_rows=hidden,
        filtered=frozenset(filtered),
        date1904=book.date1904,
        manual=settings.get("calcMode") == "manual",
        iterate=settings.get("iterate") in TRUE,
        precision_as_displayed=settings.get("fullPrecision", "1") not in TRUE,
    )


def _tables(sheet: str, parts: list[Element]) -> Iterator[ListTable]:
    for part in parts:
        area = Area.parse(part.get("ref", ""), sheet)
        columns = tuple(unescape(column.get("name", "")) for column in part.iter(M + "tableColumn"))
        if area is None or len(columns) != area.width:
            raise DamageError("the columns of a table do not match its range")
        headers, totals = part.get("headerRowCount") != "0", part.get("totalsRowCount", "0") != "0"
        yield ListTable(unescape(part.get("displayName", "")), area, columns, int(headers), int(totals))
