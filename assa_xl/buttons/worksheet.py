"""Reading one sheet of a workbook that is open in Excel, a piece at a time and only when asked.

xlwings reads `Range.Value`, which turns numbers formatted as dates into datetimes and rounds those formatted as
currency. `Value2`, on Excel's own objects, does neither.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import compress
from typing import Any

from assa_xl.buttons.buffer import cells
from assa_xl.buttons.gather import Gatherer, Properties
from assa_xl.cells import Area, Block, CellError, Position, Value
from assa_xl.errors import refuse
from assa_xl.excel.calc.features import ListTable

PROPERTIES = (
    *("Name", "ProtectContents", "FilterMode", "ListObjects.Count"),
    *("UsedRange.Address", "UsedRange.HasFormula", "UsedRange.MergeCells"),
)
CHUNK = 100_000  # cells in one call
_MOST_READ = 20_000_000  # cells in a sheet's used range
_VISIBLE_CELLS = 12
_ERROR_BASE = -2146828288  # an error arrives as an integer, this plus its number; every number is a float
_ERRORS = {2000: "#NULL!", 2007: "#DIV/0!", 2015: "#VALUE!", 2023: "#REF!", 2029: "#NAME?", 2036: "#NUM!", 2042: "#N/A"}


class Worksheet(Mapping[Position, Value]):
    """Its values. The `spared` areas are tables that a click writes afresh, so they are not read with the rest."""

    def __init__(self, sheet: Any, properties: Properties, gatherer: Gatherer) -> None:
        self.api, self.properties, self.name = sheet, properties, properties["Name"]
        self.spared: list[Area] = []
        self._values: dict[Position, Value] = {}
        self._gatherer, self._range = gatherer, gatherer.range

    def _area(self, found: Any) -> Area:
        """Whole rows and columns have addresses of another form."""
        if area := Area.parse(found.Address, self.name):
            return area
        top, left = found.Row, found.Column
        return Area(self.name, top, left, top + found.Rows.Count - 1, left + found.Columns.Count - 1)

    @cached_property
    def used(self) -> Area:
        used = Area.parse(self.properties["UsedRange.Address"], self.name) or self._area(self.api.UsedRange)
        if used.height * used.width > _MOST_READ:
            raise refuse(used, "too many cells are in use. Delete the empty rows and columns at the end, and save.")
        return used

    @cached_property
    def _pieces(self) -> list[Area]:
        """A table's last row goes with what is below it, since the headings of its totals are looked for there.

        Tables one above another are given the same width, which leaves fewer pieces.
        """
        widest = {table.left: table.right for table in sorted(self.spared, key=lambda table: table.right)}
        tables = [table._replace(bottom=table.bottom - 1, right=widest[table.left]) for table in self.spared]
        return [part for piece in _divided(self.used, tables) for part in chunks(piece)]

    @cached_property
    def _unread(self) -> list[Area]:
        return list(self._pieces)

    def load(self, area: Area) -> None:
        for piece in list(filter(area.overlaps, self._unread)):
            found = _grid(piece, self._range(piece).Value2)
            self._values |= {at: _value(raw) for at, raw in found if raw is not None}
            self._unread.remove(piece)

    def is_spared(self, area: Area) -> bool:
        """Whether these cells lie in a spared table, and have not been read after all."""
        return any(_common(area, table) == area for table in self.spared) and any(map(area.overlaps, self._unread))

    def get(self, at: Position, default: Any = None) -> Any:
        if at not in self._values and any(piece.holds(*at) for piece in self._unread):
            self.load(Area(self.name, *at, *at))
        return self._values.get(at, default)

    def __getitem__(self, at: Position) -> Value:
        self.get(at)
        return self._values[at]

    def __iter__(self) -> Iterator[Position]:
        self.load(self.used)
        return iter(self._values)

    def __len__(self) -> int:
        self.load(self.used)
        return len(self._values)

    @cached_property
    def _texts(self) -> dict[Position, str]:
        texts: dict[Position, str] = {}
        pieces = [] if self.properties["UsedRange.HasFormula"] is False else self._pieces
        answers = self._gatherer.ranges(pieces, "HasFormula") if len(pieces) > 1 else [True] * len(pieces)
        for piece in (piece for piece, answer in zip(pieces, answers, strict=True) if answer is not False):
            found = self._range(piece)
            if self.properties["ProtectContents"] and found.FormulaHidden is not False:
                raise refuse(self.name, "the sheet is protected and hides its formulas. Unprotect it.")
            # Text that looks like a formula is its own value.
            entered = _grid(piece, found.Formula)
            texts |= {at: text[1:] for at, text in entered if str(text)[:1] == "=" and text != self.get(at)}
        return texts

    @cached_property
    def formulas(self) -> dict[Position, str]:
        formulas = dict(self._texts)
        for array in self.arrays:
            rows, columns = range(array.top, array.bottom + 1), range(array.left, array.right + 1)
            text = "{" + self._texts[array.top, array.left] + "}"
            formulas |= {(row, column): text for row in rows for column in columns}
        return formulas

    @cached_property
    def arrays(self) -> dict[Area, bool]:
        """The block of each array formula, and whether it spills."""
        return dict(self._arrays(sorted(self._texts)))

    def _arrays(self, positions: list[Position]) -> Iterator[tuple[Area, bool]]:
        """By halving, since a range answers False only if none of its cells is in an array."""
        if not positions:
            return
        columns = [column for _, column in positions]
        found = self._range(Area(self.name, positions[0][0], min(columns), positions[-1][0], max(columns)))
        if found.HasArray is False and _if_known(found, "SavedAsArray") is False:
            return
        if len(positions) > 1:
            yield from self._arrays(positions[: len(positions) // 2])
            yield from self._arrays(positions[len(positions) // 2 :])
            return
        if _if_known(found, "HasSpill"):
            array, spills = self._area(found.SpillParent.SpillingToRange), True
        else:
            array, spills = (self._area(found.CurrentArray), False) if found.HasArray else (self._area(found), True)
        if (array.top, array.left) == positions[0]:
            yield array, spills

    @property
    def has_merges(self) -> bool:
        return self.properties["UsedRange.MergeCells"] is not False

    @cached_property
    def _lists(self) -> list[Any]:
        return list(self.api.ListObjects) if self.properties["ListObjects.Count"] else []

    @cached_property
    def tables(self) -> list[ListTable]:
        return [
            ListTable(
                table.Name,
                self._area(table.Range),
                tuple(column.Name for column in table.ListColumns),
                int(table.ShowHeaders),
                int(table.ShowTotals),
            )
            for table in self._lists
        ]

    @cached_property
    def is_filtered(self) -> bool:
        """The sheet answers for a table's filter only while the active cell is in that table."""
        filters = (table.AutoFilter for table in self._lists)
        return self.properties["FilterMode"] or any(one is not None and one.FilterMode for one in filters)

    @cached_property
    def hidden(self) -> tuple[frozenset[int], frozenset[int]]:
        """The rows and the columns, of those in use."""
        used = self.used
        rows, columns = range(used.top, used.bottom + 1), range(used.left, used.right + 1)
        try:
            visible = self._range(used).SpecialCells(_VISIBLE_CELLS)
            shown = [used] if Area.parse(visible.Address, self.name) == used else list(map(self._area, visible.Areas))
        except Exception:  # the sheet is protected, or no cell shows
            down = self._gatherer.ranges([Area(self.name, k, 1, k, 1) for k in rows], "EntireRow.Hidden")
            across = self._gatherer.ranges([Area(self.name, 1, k, 1, k) for k in columns], "EntireColumn.Hidden")
            return frozenset(compress(rows, down)), frozenset(compress(columns, across))
        return (
            frozenset(rows).difference(*(range(area.top, area.bottom + 1) for area in shown)),
            frozenset(columns).difference(*(range(area.left, area.right + 1) for area in shown)),
        )


def chunks(area: Area) -> Iterator[Area]:
    step = max(CHUNK // area.width, 1)
    for top in range(area.top, area.bottom + 1, step):
        yield area._replace(top=top, bottom=min(top + step - 1, area.bottom))


def _common(one: Area, other: Area) -> Area:
    return Area(one.sheet, *map(max, one[1:3], other[1:3]), *map(min, one[3:], other[3:]))


def _divided(area: Area, tables: Sequence[Area]) -> list[Area]:
    """An area as rectangles, none of which is partly in a table. Of two ways to cut it, the one that gives fewer."""

    def cut(area: Area, across: bool) -> Iterator[Area]:
        if area.height < 1 or area.width < 1:
            return
        table = next((_common(area, table) for table in tables if area.overlaps(table)), area)
        if table == area:
            yield area
            return
        rows, columns = (table, area) if across else (area, table)
        yield table
        yield from cut(area._replace(top=rows.top, bottom=rows.bottom, right=table.left - 1), across)
        yield from cut(area._replace(top=rows.top, bottom=rows.bottom, left=table.right + 1), across)
        yield from cut(area._replace(left=columns.left, right=columns.right, bottom=table.top - 1), across)
        yield from cut(area._replace(left=columns.left, right=columns.right, top=table.bottom + 1), across)

    return min((list(cut(area, across)) for across in (True, False)), key=len)


def _grid(area: Area, raw: Any) -> Iterator[tuple[Position, Any]]:
    """A single cell arrives bare."""
    return cells(Block(area.sheet, area.top, area.left, raw if isinstance(raw, tuple) else [[raw]]))


def _value(raw: Any) -> Value:
    return CellError(_ERRORS.get(raw - _ERROR_BASE, "#VALUE!")) if type(raw) is int else raw


def _if_known(found: Any, name: str) -> bool | None:
    """A property that came with dynamic arrays. Asking an older Excel raises a COM error."""
    try:
        return getattr(found, name)
    except Exception:
        return False
