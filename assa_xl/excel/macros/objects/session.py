"""What Excel remembers while macros run: the active sheet, each sheet's selection, and the clipboard."""

import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, TypeAlias

from pyopenvba.exceptions import VBAUnsupportedError
from pyopenvba.interpreter._values import error

from assa_xl.cells import LAST_COLUMN, LAST_ROW, Area, Cell
from assa_xl.excel.calc import syntax
from assa_xl.excel.calc.limits import Unsupported
from assa_xl.excel.calc.values import Reference
from assa_xl.excel.macros.language.intrinsics import REACHES_OUT
from assa_xl.excel.macros.language.machine import Machine
from assa_xl.excel.recalc import Spreadsheet

Areas: TypeAlias = tuple[Area, ...]

_OLD_SIZE = 65_536, 256
_EXTENSION = re.compile(r"\.xl\w{1,2}$", re.IGNORECASE)
_BOOK = re.compile(r"\[([^\]]+\.xl\w{1,2})\]|'([^'\[]+\.xl\w{1,2})'!|([\w.]+\.xl\w{1,2})!", re.IGNORECASE)
_parsed = lru_cache(4096)(syntax.parse)


def one(areas: Areas) -> Area:
    if len(areas) > 1:
        raise VBAUnsupportedError("this is not supported on a range of several parts")
    return areas[0]


def corner(area: Area) -> Area:
    return Area(area.sheet, area.top, area.left, area.top, area.left)


def overlap(first: Area, second: Area | None) -> Area | None:
    if not (second and first.overlaps(second)):
        return None
    return Area(first.sheet, *map(max, first[1:3], second[1:3]), *map(min, first[3:], second[3:]))


class Session:
    """`tabs`, `application`, `workbook`, `machine` and the callables are filled in by `Macros`."""

    application: Any
    workbook: Any
    machine: Machine
    run: Callable[[str, list[Any]], Any]
    fire: Callable[[str, str | None, Areas], None]

    def __init__(self, sheet: Spreadsheet, name: str, active: str, selections: Mapping[str, Area]) -> None:
        self.sheet, self.name = sheet, name
        self.rows, self.columns = _OLD_SIZE if name.lower().endswith(".xls") else (LAST_ROW, LAST_COLUMN)
        self.tabs: dict[str, Any] = {}  # by name in lower case
        self.active: str | None = active  # None once the active sheet has been hidden
        self.shape_selected, self.events = False, True
        self.caller: object = None
        self.in_cell = False
        self.clipboard: Areas = ()
        self.search: dict[str, Any] = {}
        self.hidden: dict[tuple[str, bool], dict[range, bool]] = {}  # by sheet and whether rows, latest last
        self._selections: dict[str, tuple[Areas, Area]] = {
            tab: ((self.clipped(area),), corner(area)) for tab, area in selections.items()
        }

    def pass_over(self, what: str | None = None) -> None:
        self.machine.pass_over(what)

    def changing(self) -> None:
        """Called before anything changes that later numbers could depend on."""
        if self.in_cell:
            raise VBAUnsupportedError("a function that a cell uses may not change the workbook")
        if self.machine.looking:
            raise VBAUnsupportedError(self.machine.looking)

    def changed(self, areas: Areas) -> None:
        if self.sheet.automatic:
            self.fire("Calculate", None, ())
        self.fire("Change", areas[0].sheet, areas)

    def calculate(self, areas: Areas = ()) -> None:
        self.changing()
        for area in areas or (None,):
            self.sheet.calculate(area)
        self.fire("Calculate", areas[0].sheet if areas else None, ())

    def is_own(self, file: str) -> bool:
        """Whatever the extension, as an .xls may have been saved as .xlsm for us."""
        return _EXTENSION.sub("", file).lower() == _EXTENSION.sub("", self.name).lower()

    def local(self, text: str) -> str:
        """Without mention of this workbook's own file."""

        def unnamed(match: re.Match[str]) -> str:
            if not self.is_own(match[match.lastindex or 0]):
                raise VBAUnsupportedError(REACHES_OUT)
            return ""

        return _BOOK.sub(unnamed, text) if ".xl" in text.lower() else text

    def active_tab(self) -> str:
        if self.active is None:
            raise VBAUnsupportedError(
                "the active sheet was hidden, and which one Excel shows in its place is not known"
            )
        return self.active

    def active_sheet(self) -> str:
        if sheet := self.sheet.names.spelt(self.active_tab()):
            return sheet
        raise error(1004, f"the active sheet, {self.active}, is a chart and has no cells")

    def activate(self, tab: str) -> None:
        self.changing()
        if tab != self.active:
            before, self.active, self.shape_selected = self.active, tab, False
            self.fire("Deactivate", before, ())
            self.fire("Activate", tab, ())

    def selection(self, sheet: str) -> tuple[Areas, Area]:
        """The selected cells, and the active one."""
        return self._selections.get(sheet) or ((Area(sheet, 1, 1, 1, 1),), Area(sheet, 1, 1, 1, 1))

    def select(self, areas: Areas, cell: Area | None = None) -> None:
        self.changing()
        sheet = areas[0].sheet
        before, self._selections[sheet] = self.selection(sheet)[0], (areas, cell or corner(areas[0]))
        if sheet == self.active:
            self.shape_selected = False
            if areas != before:
                self.fire("SelectionChange", sheet, areas)

    def whole(self, sheet: str) -> Area:
        return Area(sheet, 1, 1, self.rows, self.columns)

    def clipped(self, area: Area) -> Area:
        """Whole rows and columns are shorter in an .xls."""
        if area.bottom == LAST_ROW or area.right == LAST_COLUMN:
            return area._replace(bottom=min(area.bottom, self.rows), right=min(area.right, self.columns))
        return area

    def inside(self, area: Area) -> Area:
        if not (1 <= area.top <= area.bottom <= self.rows and 1 <= area.left <= area.right <= self.columns):
            raise error(1004, "the range would be off the sheet")
        return area

    def home(self, sheet: str | None) -> Cell:
        """The cell from which relative names are measured."""
        sheet = sheet or self.sheet.names.spelt(self.active_tab()) or self.sheet.sheet_names()[0]
        return Cell(*self.selection(sheet)[1][:3])

    def find(self, text: str, sheet: str | None = None) -> Areas:
        """The cells that an address or a name means, on `sheet` or else the active one."""
        names, missing = self.sheet.names, error(1004, f'there is no range "{text}"')
        try:
            root = _parsed(self.local(text), True)
            for node in syntax.walk(root):
                if isinstance(node, syntax.Range):
                    names.areas(node, sheet or (None if node.sheets else self.active_sheet()))
                elif isinstance(node, syntax.Name):
                    names.find(node, sheet or self.active_tab())
        except Unsupported:
            raise missing from None
        home = self.home(sheet)
        if isinstance(root, syntax.Name) and isinstance(
            target := names.target(names.find(root, sheet or self.active)), syntax.Range
        ):
            root = target if target.fixed else root
        if isinstance(root, syntax.Range):
            areas = tuple(names.areas(root, home.sheet))
        else:
            found = self.sheet.evaluate(root, home)
            areas = found.areas if isinstance(found, Reference) else ()
        if len({area.sheet for area in areas}) != 1:
            raise missing
        return tuple(self.inside(self.clipped(area)) for area in areas)
