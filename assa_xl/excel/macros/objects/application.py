"""Excel itself, and the names that a macro may use without saying `Application`."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from pyopenvba.exceptions import VBAUnsupportedError
from pyopenvba.interpreter import MISSING, NOTHING, HostBridge, VBAErrorValue, VBAInt, member, method, setter
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._constants_data import EXCEL_CONSTANTS, OFFICE_CONSTANTS
from pyopenvba.interpreter._inventory import members_of
from pyopenvba.interpreter._runtime import UNRESOLVED

from assa_xl.cells import Area
from assa_xl.excel.calc.values import enclosing
from assa_xl.excel.macros.language.intrinsics import words
from assa_xl.excel.macros.language.values import Unknown, is_number, whole
from assa_xl.excel.macros.objects import contents, functions
from assa_xl.excel.macros.objects.base import Appearance, given
from assa_xl.excel.macros.objects.ranges import Range
from assa_xl.excel.macros.objects.session import Areas, overlap
from assa_xl.excel.macros.objects.shape import areas_of
from assa_xl.excel.macros.objects.sheets import Book, OnlyOne, Window, WithCells

_AUTOMATIC, _MANUAL = -4105, -4135
_MODES = {_AUTOMATIC: True, 2: True, 1: True, _MANUAL: False, 3: False}  # 2 leaves out only data tables
_MOST_AREAS = 8_192


class Application(Book, WithCells, synonyms={"ActiveWorkbook": "ThisWorkbook", "CalculateFull": "Calculate"}):
    looks = words("""
        ScreenUpdating StatusBar DisplayStatusBar DisplayAlerts DisplayFormulaBar DisplayFullScreen DisplayScrollBars
        DisplayCommentIndicator Cursor Caption WindowState Visible Interactive EnableCancelKey Wait CommandBars Toolbars
        ShowWindowsInTaskbar MoveAfterReturn CalculateBeforeSave MaxChange MaxIterations InchesToPoints
        CentimetersToPoints PrintCommunication Version Left Top Width Height""")

    @classmethod
    def has(cls, name: str) -> bool:
        return super().has(name) or functions.is_function(name)

    def vba_get(self, name: str, args: Sequence[Any] = (), named: dict[str, Any] | None = None) -> Any:
        if super().has(name.lower()) or named or not functions.is_function(name.lower()):
            return super().vba_get(name, args, named)
        return functions.from_result(self.session, functions.call(self.session, name, args))

    def cells(self, areas: Areas) -> Range:
        return Range(self.session, areas)

    @member
    def ThisWorkbook(self) -> object:
        return self.session.workbook

    @member
    def Workbooks(self) -> object:
        return OnlyOne(self.session, self.session.workbook)

    @member
    def ActiveWindow(self) -> object:
        return Window(self.session)

    @member
    def WorksheetFunction(self) -> object:
        return functions.WorksheetFunction(self.session)

    @member
    def Selection(self) -> object:
        session = self.session
        if session.shape_selected or not session.sheet.names.spelt(session.active_tab()):
            return Appearance(session)
        return self.cells(session.selection(session.active_tab())[0])

    @member
    def ActiveCell(self) -> object:
        return self.cells((self.session.selection(self.session.active_sheet())[1],))

    @method
    def Goto(self, Reference: object, Scroll: object) -> None:
        """Text is a name, or an address in R1C1."""
        if isinstance(Reference, str):
            modules = self.session.machine.project.modules.values()
            names = {defined.name.lower() for defined in self.session.sheet.defined_names()}
            if any(module.procedure(Reference) for module in modules) and Reference.lower() not in names:
                return self.session.pass_over()  # this opens the VBA editor, and the recorder notes it
            home = self.session.home(None)
            areas = self.session.find(contents.to_a1(self.session.local(Reference), *home[1:], r1c1=True))
        else:
            areas = areas_of(Reference)
        self.session.activate(areas[0].sheet)
        return self.session.select(areas)

    @method
    def Union(self, *ranges: object) -> object:
        """Parts that make a rectangle together become one."""
        parts: list[Area] = []
        for area in _on_one_sheet(ranges):
            at = len(parts)
            while (other := next((part for part in parts if _join(part, area)), None)) is not None:
                at, area = min(at, parts.index(other)), enclosing([other, area])
                parts.remove(other)
            parts.insert(at, area)
            self._check(parts)
        return self.cells(tuple(parts))

    @method
    def Intersect(self, *ranges: object) -> object:
        _on_one_sheet(ranges)
        parts = list(areas_of(ranges[0]))
        for other in ranges[1:]:
            before, parts = parts, []
            for part in before:
                parts += filter(None, (overlap(part, area) for area in areas_of(other)))
                self._check(parts)
        return self.cells(tuple(parts)) if parts else NOTHING

    def _check(self, parts: list[Area]) -> None:
        self.session.machine.limits.tick()
        if len(parts) > _MOST_AREAS:
            raise VBAUnsupportedError(f"the range has more than the limit of {_MOST_AREAS:,} parts")

    @method
    def Run(self, *arguments: Any) -> object:
        return self.session.run(vba.to_text(arguments[0]), list(arguments[1:]))

    @member
    def Caller(self) -> object:
        return self.session.caller or VBAErrorValue(2023)

    @member
    def ThisCell(self) -> object:
        return self.cells(areas_of(self.session.caller))

    @method
    def Volatile(self, Volatile: object) -> None:
        pass

    @method
    def Calculate(self) -> None:
        self.session.calculate()

    @member
    def Calculation(self) -> object:
        return VBAInt(_AUTOMATIC if self.session.sheet.automatic else _MANUAL)

    @setter("Calculation")
    def _set_calculation(self, value: object) -> None:
        self.session.changing()
        if whole(value) not in _MODES:
            raise vba.error(1004, "there is no such way of calculating")
        was_automatic, self.session.sheet.automatic = self.session.sheet.automatic, _MODES[whole(value)]
        if self.session.sheet.automatic and not was_automatic:
            self.session.fire("Calculate", None, ())

    @member
    def Iteration(self) -> object:
        return self.session.sheet.features().iterate

    @setter("Iteration")
    def _set_iteration(self, value: object) -> None:
        self.session.pass_over("iteration was switched; a circular reference stops the run either way")

    @member
    def EnableEvents(self) -> object:
        return self.session.events

    @setter("EnableEvents")
    def _set_events(self, value: object) -> None:
        self.session.events = vba.to_bool(value)

    @member
    def CutCopyMode(self) -> object:
        return VBAInt(bool(self.session.clipboard))

    @setter("CutCopyMode")
    def _end_copying(self, value: object) -> None:
        self.session.changing()
        self.session.clipboard = ()

    @method
    def InputBox(
        self,
        Prompt: object,
        Title: object,
        Default: object,
        Left: object,
        Top: object,
        HelpFile: object,
        HelpContextID: object,
        Type: object,
    ) -> object:
        answer = self.session.machine.ask("..." if isinstance(Prompt, Unknown) else vba.to_text(Prompt))
        kind = whole(given(Type, 2))
        if kind == 8:
            return self.between(answer, MISSING)
        if kind & 1 and is_number(answer):
            return float(vba.to_number(answer))
        if kind & 2:
            return answer
        raise VBAUnsupportedError(f'the answer "{answer}" is not of the kind that is asked for')


def _on_one_sheet(ranges: Sequence[object]) -> list[Area]:
    areas = [area for cells in ranges for area in areas_of(cells)]
    if len({area.sheet for area in areas}) != 1:
        raise vba.error(1004, "the ranges are on different sheets")
    return areas


def _join(first: Area, second: Area) -> bool:
    """Whether the two together fill a rectangle."""
    box, shared = enclosing([first, second]), overlap(first, second)
    size = first.height * first.width + second.height * second.width - (shared.height * shared.width if shared else 0)
    return size == box.height * box.width


class Host(HostBridge):
    def __init__(self, application: Application) -> None:
        self._application = application

    def global_object(self, name: str) -> object:
        return self._application if name == "application" else UNRESOLVED

    def has_global_member(self, name: str) -> bool:
        return name in members_of("Global", "excel") or name in ("toolbars", "menubars", "dialogsheets")

    def constant(self, name: str) -> object:
        value = _constants().get(name, UNRESOLVED)
        return VBAInt(value) if type(value) is int else value


@cache
def _constants() -> dict[str, object]:
    return {name.lower(): value for name, value in (OFFICE_CONSTANTS | EXCEL_CONSTANTS).items()}
