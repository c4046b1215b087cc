"""Where a range is, and the ranges that are reached from it."""

from collections.abc import Iterator
from typing import Any, Self

from pyopenvba.exceptions import VBAUnsupportedError
from pyopenvba.interpreter import EMPTY, MISSING, NOTHING, VBACollection, VBAInt, member, method, to_text
from pyopenvba.interpreter._values import error

from assa_xl.cells import Area, column_number, quote_sheet
from assa_xl.excel.calc.values import enclosing
from assa_xl.excel.macros.language.limits import ITEM
from assa_xl.excel.macros.language.values import scalar, whole
from assa_xl.excel.macros.objects import navigation
from assa_xl.excel.macros.objects.base import ExcelObject, given, switch
from assa_xl.excel.macros.objects.session import Areas, Session, corner
from assa_xl.excel.xlsx.formula_index import positions

_R1C1 = -4150


def areas_of(value: object) -> Areas:
    if isinstance(value, Shape):
        return value.areas
    if value is NOTHING:
        raise error(5)
    raise VBAUnsupportedError("a range is needed here")


def between(session: Session, first: Any, second: Any, sheet: str | None) -> Areas:
    """What Range(Cell1, Cell2) means on a sheet, or with None on the application."""
    if second is MISSING:
        areas = session.find(to_text(first), sheet)
    else:
        ends = [end.areas if isinstance(end, Shape) else session.find(to_text(end), sheet) for end in (first, second)]
        if ends[0][0].sheet != ends[1][0].sheet:
            raise error(1004, "the two corners are on different sheets")
        areas = (enclosing([*ends[0], *ends[1]]),)
    if sheet and areas[0].sheet != sheet:
        raise error(1004, f"the range is on {areas[0].sheet}, not on {sheet}")
    return areas


class Shape(ExcelObject, synonyms={"Parent": "Worksheet"}):
    """`unit` is what Count, Item and For Each deal in: cells, rows or columns."""

    def __init__(self, session: Session, areas: Areas, unit: str = "cells") -> None:
        self.session, self.areas, self.first, self.unit = session, areas, areas[0], unit
        if len(areas) > 1:
            session.machine.limits.hold(areas, 2 * ITEM * len(areas))

    def at(self, *areas: Area, unit: str = "cells") -> Self:
        return type(self)(self.session, tuple(map(self.session.inside, areas)), unit)

    def _shifted(self, areas: Areas, down: int, across: int, unit: str = "cells") -> Self:
        edges = ((top + down, left + across, bottom + down, right + across) for _, top, left, bottom, right in areas)
        return self.at(*(Area(self.first.sheet, *four) for four in edges), unit=unit)

    def vba_iterate(self) -> Iterator[object]:
        for area in self.areas:
            if self.unit == "cells":
                yield from (self.at(Area(area.sheet, *cell, *cell)) for cell in positions(area))
            else:
                lines = self.at(area, unit=self.unit)
                yield from (lines.Item(number + 1, MISSING) for number in range(lines.Count()))

    @member
    def Item(self, RowIndex: Any, ColumnIndex: Any) -> object:
        area, index = self.first, scalar(RowIndex)
        if self.unit != "cells":
            if ColumnIndex is not MISSING:
                raise error(450)
            if isinstance(index, str) and not index.isdigit():
                lines = self.session.find(index if ":" in index else f"{index}:{index}", area.sheet)[0]
                low, high = (lines.top, lines.bottom) if self.unit == "rows" else (lines.left, lines.right)
            else:
                low = high = whole(index)
            if self.unit == "rows":
                return self.at(area._replace(top=area.top + low - 1, bottom=area.top + high - 1), unit="rows")
            return self.at(area._replace(left=area.left + low - 1, right=area.left + high - 1), unit="columns")
        if ColumnIndex is MISSING:
            if whole(index) < 1:
                raise VBAUnsupportedError("a single index below 1 is not supported")
            down, across = divmod(whole(index) - 1, area.width)
        else:
            column = scalar(ColumnIndex)
            is_letters = isinstance(column, str) and column.isalpha() and len(column) <= 3
            down, across = whole(given(index, 1)) - 1, (column_number(column) if is_letters else whole(column)) - 1
        return self.at(Area(area.sheet, area.top + down, area.left + across, area.top + down, area.left + across))

    @member
    def Range(self, Cell1: object, Cell2: object) -> object:
        areas = between(self.session, Cell1, Cell2, self.first.sheet)
        return self._shifted(areas, self.first.top - 1, self.first.left - 1)

    @member
    def Cells(self) -> object:
        return type(self)(self.session, self.areas)

    @member
    def Rows(self) -> object:
        return type(self)(self.session, self.areas, "rows")

    @member
    def Columns(self) -> object:
        return type(self)(self.session, self.areas, "columns")

    @member
    def EntireRow(self) -> object:
        return self.at(*(area._replace(left=1, right=self.session.columns) for area in self.areas), unit="rows")

    @member
    def EntireColumn(self) -> object:
        return self.at(*(area._replace(top=1, bottom=self.session.rows) for area in self.areas), unit="columns")

    @member(name="Areas")
    def parts(self) -> object:
        return Listed([self.at(area) for area in self.areas])

    @member
    def Offset(self, RowOffset: object, ColumnOffset: object) -> object:
        return self._shifted(self.areas, whole(RowOffset), whole(ColumnOffset), self.unit)

    @member
    def Resize(self, RowSize: object, ColumnSize: object) -> object:
        area = self.first
        height, width = whole(given(RowSize, area.height)), whole(given(ColumnSize, area.width))
        return self.at(area._replace(bottom=area.top + height - 1, right=area.left + width - 1), unit=self.unit)

    @member
    def End(self, Direction: object) -> object:
        return self.at(navigation.end(self.session, corner(self.first), whole(Direction)))

    @member
    def CurrentRegion(self) -> object:
        return self.at(navigation.region(self.session, corner(self.first)))

    @method
    def SpecialCells(self, Type: object, Value: object) -> object:
        if whole(Type) != 11:
            raise VBAUnsupportedError("of SpecialCells, only xlCellTypeLastCell is supported")
        used = navigation.used(self.session, self.first.sheet)
        return self.at(used._replace(top=used.bottom, left=used.right))

    @method
    def Find(
        self,
        What: object,
        After: object,
        LookIn: object,
        LookAt: object,
        SearchOrder: object,
        SearchDirection: object,
        MatchCase: object,
        MatchByte: object,
        SearchFormat: object,
    ) -> object:
        if switch(SearchFormat):
            raise VBAUnsupportedError("Find by format is not supported")
        settings = {"in": LookIn, "at": LookAt, "order": SearchOrder}
        self.session.search |= {key: whole(value) for key, value in settings.items() if value is not MISSING}
        self.session.search |= {"what": to_text(What), "case": switch(MatchCase)}
        return self._found(After, whole(SearchDirection) == 2)

    @method
    def FindNext(self, After: object) -> object:
        return self._found(After, False)

    def _found(self, after: object, backwards: bool) -> object:
        if len(self.areas) > 1:
            raise VBAUnsupportedError("Find is not supported on a range of several parts")
        cell = navigation.find(self.session, self.first, None if after is MISSING else areas_of(after)[0], backwards)
        return self.at(cell) if cell else NOTHING

    @member
    def Row(self) -> object:
        return VBAInt(self.first.top)

    @member
    def Column(self) -> object:
        return VBAInt(self.first.left)

    @member
    def Count(self) -> object:
        if self.unit == "cells":
            return VBAInt(sum(area.height * area.width for area in self.areas))
        return VBAInt(self.first.height if self.unit == "rows" else self.first.width)

    @member
    def Address(
        self, RowAbsolute: object, ColumnAbsolute: object, ReferenceStyle: object, External: object, RelativeTo: object
    ) -> object:
        origin = None
        if whole(given(ReferenceStyle, 1)) in (_R1C1, 0):
            origin = Area("", 1, 1, 1, 1) if RelativeTo is MISSING else areas_of(RelativeTo)[0]
        fixed = switch(RowAbsolute, True), switch(ColumnAbsolute, True)
        sheet = quote_sheet(f"[{self.session.name}]{self.first.sheet}") + "!" if switch(External) else ""
        return sheet + ",".join(navigation.address(self.session, area, fixed, origin) for area in self.areas)

    @member
    def Worksheet(self) -> object:
        return self.session.tabs[self.first.sheet.lower()]

    @method
    def Select(self) -> object:
        self._select(self.areas, None)
        return True

    @method
    def Activate(self) -> object:
        """Within the selection, this moves only the active cell."""
        selected, cell = self.session.selection(self.first.sheet)[0], corner(self.first)
        self._select(selected if any(map(cell.overlaps, selected)) else self.areas, cell)
        return EMPTY

    def _select(self, areas: Areas, cell: Area | None) -> None:
        if self.first.sheet != self.session.active_tab():
            raise error(1004, f"cells can be selected only on the active sheet, which is {self.session.active}")
        self.session.select(areas, cell)


class Listed(VBACollection):
    vba_type_name = "Areas"

    def __init__(self, items: list[Any]) -> None:
        self.items = items

    def vba_items(self) -> list[object]:
        return self.items
