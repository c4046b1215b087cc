"""Searches between cells and areas that do not slow down with thousands of overlapping ranges.

Both give each match once only, which is all that a walk through the dependencies needs.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator

from assa_xl.cells import Area, Position


def by_column(positions: Iterable[Position]) -> dict[int, list[int]]:
    """The rows in each column, in order."""
    columns = defaultdict(list)
    for row, column in sorted(positions):
        columns[column].append(row)
    return dict(columns)


class CellPool:
    """Cells of one sheet, given up to the first area that holds them."""

    def __init__(self, columns: dict[int, list[int]]) -> None:
        self._rows = {column: rows.copy() for column, rows in columns.items()}
        self._columns = sorted(columns)

    def take(self, area: Area) -> Iterator[Position]:
        columns = self._columns
        for column in columns[bisect_left(columns, area.left) : bisect_right(columns, area.right)]:
            rows = self._rows[column]
            inside = slice(bisect_left(rows, area.top), bisect_right(rows, area.bottom))
            yield from ((row, column) for row in rows[inside])
            del rows[inside]


class AreaPool:
    """Areas of one sheet, filed under tiles whose sides are powers of two.

    A cell lies in one tile of each size, so a search costs one look-up for each size in use.
    """

    def __init__(self, areas: Iterable[Area]) -> None:
        self._tiles: dict[Position, dict[Position, list[Area]]] = defaultdict(lambda: defaultdict(list))
        for area in areas:
            columns = _pieces(area.left, area.right)
            for row_shift, row in _pieces(area.top, area.bottom):
                for column_shift, column in columns:
                    self._tiles[row_shift, column_shift][row, column].append(area)

    def take(self, row: int, column: int) -> Iterator[Area]:
        """The areas over a cell, but for those that another cell of the same tile has taken."""
        for (row_shift, column_shift), tiles in self._tiles.items():
            yield from tiles.pop(((row - 1) >> row_shift, (column - 1) >> column_shift), ())


def _pieces(first: int, last: int) -> list[tuple[int, int]]:
    """Aligned runs that cover first to last, each as the logarithm of its length and its index."""
    pieces, start, stop, shift = [], first - 1, last, 0
    while start < stop:
        if start & 1:
            pieces.append((shift, start))
        if stop & 1:
            pieces.append((shift, stop - 1))
        start, stop, shift = (start + 1) >> 1, stop >> 1, shift + 1
    return pieces
