"""The workbook, its sheets and its window."""

from collections.abc import Iterator
from typing import Any

from pyopenvba.exceptions import VBAUnsupportedError
from pyopenvba.interpreter import MISSING, NOTHING, VBAArray, VBAInt, member, method, setter, to_bool, to_text
from pyopenvba.interpreter._values import error

from assa_xl.excel.macros.language.intrinsics import REACHES_OUT, words
from assa_xl.excel.macros.language.values import Unknown, scalar, whole
from assa_xl.excel.macros.objects import clipboard, functions, navigation
from assa_xl.excel.macros.objects.base import LOOKS, Appearance, ExcelObject, Items, switch
from assa_xl.excel.macros.objects.names import Names
from assa_xl.excel.macros.objects.ranges import Range
from assa_xl.excel.macros.objects.session import Session
from assa_xl.excel.macros.objects.shape import areas_of, between

GROUPED = "selecting several sheets together is not supported"
_PRINTING = words("PrintOut PrintPreview")
_OF_TABS = _PRINTING | words("""
    Protect Unprotect ProtectContents PageSetup Tab Shapes ChartObjects Buttons DrawingObjects TextBoxes Labels Pictures
    DropDowns CheckBoxes OptionButtons ScrollBars Spinners ListBoxes""")


class Tab(ExcelObject):
    """A worksheet or a chart sheet."""

    def __init__(self, session: Session, name: str) -> None:
        self.session, self.name = session, name

    @member
    def Name(self) -> object:
        return self.name

    @member
    def CodeName(self) -> object:
        return self.vba_document.name if self.vba_document else Unknown()

    @member
    def Index(self) -> object:
        return VBAInt(list(self.session.tabs).index(self.name.lower()) + 1)

    @member
    def Parent(self) -> object:
        return self.session.workbook

    @member
    def Next(self) -> object:
        return [*self.session.tabs.values(), NOTHING][self.Index()]

    @member
    def Previous(self) -> object:
        return [NOTHING, *self.session.tabs.values()][self.Index() - 1]

    @method
    def Activate(self) -> None:
        self.session.activate(self.name)

    @method
    def Select(self, Replace: object) -> None:
        if not switch(Replace, True):
            raise VBAUnsupportedError(GROUPED)
        self.Activate()

    @member
    def Visible(self) -> object:
        return Unknown()

    @setter("Visible")
    def show(self, value: Any) -> None:
        self.session.pass_over()
        if self.name == self.session.active and (isinstance(value, Unknown) or whole(value) in (0, 2)):
            self.session.changing()
            self.session.active = None


class Chart(Tab):
    looks = (LOOKS | _OF_TABS) - {"delete", "name"}


class WithCells(ExcelObject, synonyms={"_Evaluate": "Evaluate"}):
    """What a worksheet and the application both have. The application has no `name`, and means the active sheet."""

    name = ""

    @member(name="Range")
    def between(self, Cell1: object, Cell2: object) -> object:
        return Range(self.session, between(self.session, Cell1, Cell2, self.name))

    @member
    def Cells(self) -> object:
        return Range(self.session, (self.session.whole(self.name or self.session.active_sheet()),))

    @member
    def Rows(self) -> object:
        return self.Cells().Rows()

    @member
    def Columns(self) -> object:
        return self.Cells().Columns()

    @method
    def Evaluate(self, Name: object) -> object:
        return functions.evaluate(self.session, to_text(Name), self.name)


class Worksheet(Tab, WithCells):
    looks = _OF_TABS | words("ScrollArea EnableSelection DisplayPageBreaks DisplayAutomaticPageBreaks StandardWidth")

    @member
    def UsedRange(self) -> object:
        return Range(self.session, (navigation.used(self.session, self.name),))

    @member(name="Names")
    def names(self) -> object:
        return Names(self.session, self.name)

    @member
    def Type(self) -> object:
        return VBAInt(-4167)

    @method
    def Calculate(self) -> None:
        self.session.calculate(self.Cells().areas)

    @method
    def Paste(self, Destination: object, Link: object) -> None:
        session = self.session
        if switch(Link):
            raise VBAUnsupportedError("pasting a link is not supported")
        if Destination is MISSING and (self.name != session.active or session.shape_selected):
            raise VBAUnsupportedError("Paste without a destination is supported only into the active sheet's cells")
        targets = session.selection(self.name)[0] if Destination is MISSING else areas_of(Destination)
        pasted = clipboard.paste(session, session.clipboard, targets, clipboard.Paste())
        if Destination is MISSING:
            session.select(pasted)
        session.changed(pasted)


class Sheets(Items):
    looks = _PRINTING

    def __init__(self, session: Session, tabs: list[Tab]) -> None:
        self.session, self.tabs = session, tabs

    def vba_iterate(self) -> Iterator[object]:
        return iter(self.tabs)

    @member
    def Item(self, Index: Any) -> object:
        index = scalar(Index)
        if isinstance(index, VBAArray):
            return Sheets(self.session, [self.Item(one) for one in index.items])
        if not isinstance(index, str) and 1 <= whole(index) <= len(self.tabs):
            return self.tabs[whole(index) - 1]
        if isinstance(index, str) and (tab := self.session.tabs.get(index.lower())) in self.tabs:
            return tab
        raise error(9, f"there is no sheet {to_text(index)}")

    @method
    def Select(self, Replace: object) -> None:
        if len(self.tabs) != 1:
            raise VBAUnsupportedError(GROUPED)
        self.tabs[0].Select(Replace)

    @setter("Visible")
    def _show(self, value: object) -> None:
        for tab in self.tabs:
            tab.show(value)


class Book(ExcelObject):
    """What the workbook and the application both have."""

    def _sheets(self, kind: type[Tab]) -> Sheets:
        return Sheets(self.session, [tab for tab in self.session.tabs.values() if isinstance(tab, kind)])

    @member(name="Sheets")
    def sheets(self) -> object:
        return self._sheets(Tab)

    @member
    def Worksheets(self) -> object:
        return self._sheets(Worksheet)

    @member
    def Charts(self) -> object:
        return self._sheets(Chart)

    @member(name="Names")
    def names(self) -> object:
        return Names(self.session, None)

    @member
    def ActiveSheet(self) -> object:
        return self.session.tabs[self.session.active_tab().lower()]

    @member
    def ActiveChart(self) -> object:
        return tab if isinstance(tab := self.ActiveSheet(), Chart) else Appearance(self.session)

    @member
    def Windows(self) -> object:
        return OnlyOne(self.session, Window(self.session))


class Workbook(Book):
    looks = words("Protect Unprotect Saved Colors PrintOut PrintPreview DisplayDrawingObjects")

    @member
    def Name(self) -> object:
        return self.session.name

    @member
    def Parent(self) -> object:
        return self.session.application

    @method
    def Activate(self) -> None:
        pass

    @setter("PrecisionAsDisplayed")
    def _set_precision(self, value: object) -> None:
        if to_bool(value) != self.session.sheet.features().precision_as_displayed:
            raise VBAUnsupportedError("changing the precision is not supported")


class Window(ExcelObject):
    looks = words("""
        ScrollRow ScrollColumn SmallScroll LargeScroll ScrollWorkbookTabs ScrollIntoView Zoom FreezePanes Split SplitRow
        SplitColumn WindowState DisplayGridlines DisplayHeadings DisplayZeros DisplayFormulas DisplayOutline TabRatio
        DisplayWorkbookTabs DisplayHorizontalScrollBar DisplayVerticalScrollBar Caption View Visible Left Top Width
        Height PrintOut PrintPreview""")

    @method
    def Activate(self) -> None:
        pass

    @member
    def ActiveSheet(self) -> object:
        return self.session.application.ActiveSheet()

    @member
    def ActiveCell(self) -> object:
        return self.session.application.ActiveCell()

    @member
    def Selection(self) -> object:
        return self.session.application.Selection()

    @member
    def RangeSelection(self) -> object:
        return Range(self.session, self.session.selection(self.session.active_sheet())[0])

    @member
    def SelectedSheets(self) -> object:
        return Sheets(self.session, [self.ActiveSheet()])


class OnlyOne(Items):
    """Workbooks or Windows, of which a macro sees only its own."""

    vba_type_name = "Workbooks"

    def __init__(self, session: Session, own: ExcelObject) -> None:
        self.session, self.own = session, own

    def vba_iterate(self) -> Iterator[object]:
        return iter([self.own])

    @member
    def Item(self, Index: Any) -> object:
        if self.session.is_own(index) if isinstance(index := scalar(Index), str) else whole(index) == 1:
            return self.own
        raise VBAUnsupportedError(REACHES_OUT)
