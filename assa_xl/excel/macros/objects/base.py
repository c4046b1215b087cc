"""What all of Excel's objects share. A member is implemented, or is listed as appearance, or stops the run."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar

from pyopenvba.exceptions import VBAUnsupportedError
from pyopenvba.interpreter import MISSING, VBAArray, VBAInt, VBAObject, member, to_bool

from assa_xl.excel.macros.language.intrinsics import REACHES_OUT, words
from assa_xl.excel.macros.language.values import Unknown, whole
from assa_xl.excel.macros.objects.session import Session

OUTSIDE = words("""
    Open OpenText Save SaveAs SaveCopyAs Close Quit Export ExportAsFixedFormat SendKeys SendMail FollowHyperlink Path
    FullName GetOpenFilename GetSaveAsFilename FileDialog FileSearch ExecuteExcel4Macro RegisterXLL DDEInitiate
    DDEExecute DDEPoke DDERequest VBProject VBE AddIns QueryTables RefreshAll UpdateLink ChangeLink UserName
    OperatingSystem DefaultFilePath LibraryPath StartupPath ActivateMicrosoftApp WebService""")

# What fonts, borders, charts, shapes and windows have. Value, LinkedCell, Parent, TopLeftCell, Copy, Export and
# the like are missing on purpose, as they lead back to the cells or out of the workbook.
LOOKS = words("""
    Item Count Select Activate Deselect Delete Add Name Visible Enabled Left Top Width Height Caption Text Characters
    Font Bold Italic Underline Size FontStyle Strikethrough Superscript Subscript OutlineFont Shadow Background
    Color ColorIndex ThemeColor ThemeFont TintAndShade Interior Pattern PatternColor PatternColorIndex
    PatternTintAndShade Border Borders LineStyle Weight Fill Line ForeColor BackColor SchemeColor RGB Solid Transparency
    Format NumberFormat NumberFormatLinked HorizontalAlignment VerticalAlignment Orientation ReadingOrder AutoScaleFont
    AutoSize Locked Placement PrintObject Shapes ShapeRange TextFrame ScaleWidth ScaleHeight IncrementLeft IncrementTop
    ZOrder BringToFront SendToBack Chart ChartObjects ChartArea PlotArea ChartTitle ChartType ChartGroups ChartWizard
    HasTitle HasLegend HasAxis HasDataLabels HasMajorGridlines HasMinorGridlines MajorGridlines MinorGridlines Legend
    LegendEntries LegendKey Position Axes AxisTitle AxisGroup MinimumScale MaximumScale MinimumScaleIsAuto
    MaximumScaleIsAuto MajorUnit MinorUnit MajorUnitIsAuto MinorUnitIsAuto Crosses CrossesAt ReversePlotOrder ScaleType
    DisplayUnit TickLabels TickLabelSpacing TickMarkSpacing TickLabelPosition MajorTickMark MinorTickMark CategoryType
    AxisBetweenCategories SeriesCollection NewSeries Values XValues Formula FormulaR1C1 SetSourceData PlotOrder Points
    DataLabel DataLabels ApplyDataLabels MarkerStyle MarkerSize MarkerBackgroundColorIndex MarkerForegroundColorIndex
    Smooth GapWidth Overlap InvertIfNegative Refresh DisplayBlanksAs PlotVisibleOnly SizeWithWindow
    PageSetup PrintArea PrintTitleRows PrintTitleColumns LeftHeader CenterHeader RightHeader LeftFooter CenterFooter
    RightFooter LeftMargin RightMargin TopMargin BottomMargin HeaderMargin FooterMargin PrintHeadings PrintGridlines
    PrintComments PrintNotes PrintQuality PrintErrors CenterHorizontally CenterVertically Draft PaperSize Order Zoom
    FirstPageNumber BlackAndWhite FitToPagesWide FitToPagesTall PrintOut PrintPreview ScrollRow ScrollColumn""")


def given(value: object, otherwise: Any) -> Any:
    return otherwise if value is MISSING else value


def switch(value: object, otherwise: bool = False) -> bool:
    return to_bool(given(value, otherwise))


def refusal(kind: str, name: str) -> str:
    return REACHES_OUT if name.lower() in OUTSIDE else f"{name} is not supported on {kind}"


class ExcelObject(VBAObject):
    """`looks` are the members that affect only appearance. `synonyms` are further names, each with its member."""

    looks: ClassVar[frozenset[str]] = frozenset()

    def __init_subclass__(cls, synonyms: Mapping[str, str] | None = None) -> None:
        super().__init_subclass__()
        for name, same in (synonyms or {}).items():
            cls.vba_add_member(replace(cls._vba_members[same.lower()], name=name, default=False))

    def __init__(self, session: Session) -> None:
        self.session = session

    @classmethod
    def has(cls, name: str) -> bool:
        return name in cls._vba_members or name in cls.looks

    @classmethod
    def takes(cls, name: str) -> bool:
        """Whether the member is not simply one that may be read and not set."""
        return name != "name" or name in cls.looks or bool(cls.has(name) and cls._vba_members[name].setter)

    @member
    def Application(self) -> object:
        return self.session.application

    def vba_get(self, name: str, args: Sequence[Any] = (), named: dict[str, Any] | None = None) -> Any:
        spec = self._vba_members.get(name.lower())
        if spec is None or spec.getter is None:
            return self.appearance(name)
        if spec.parameters or spec.varargs or not (args or named):
            return spec.getter(self, *self._bind(spec, args, named))
        found = spec.getter(self)
        if isinstance(found, VBAArray):
            return found.get(list(map(whole, args)))
        return found.vba_get("Item", args, named)

    def vba_set(self, name: str, value: Any, args: Any = (), named: Any = None, *, by_ref: bool = False) -> None:
        spec = self._vba_members.get(name.lower())
        if spec is None:
            self.appearance(name)
        elif spec.setter and not args:
            spec.setter(self, value)
        elif self.takes(name.lower()) and isinstance(found := self.vba_get(name, args, named), ExcelObject):
            found.vba_set("Value", value)
        else:
            raise VBAUnsupportedError(refusal(self.vba_type_name, f"changing {name}"))

    def appearance(self, name: str) -> "Appearance":
        if name.lower() not in self.looks:
            raise VBAUnsupportedError(refusal(self.vba_type_name, name))
        self.session.pass_over()
        return Appearance(self.session)


class Items(ExcelObject):
    @member
    def Count(self) -> object:
        return VBAInt(len(list(self.vba_iterate())))


class Appearance(Unknown):
    """A font, a chart, a shape or any part of one."""

    def __init__(self, session: Session, looks: frozenset[str] = LOOKS) -> None:
        self.session, self.looks = session, looks

    def vba_get(self, name: str, args: Sequence[Any] = (), named: dict[str, Any] | None = None) -> Any:
        if name.lower() not in self.looks:
            raise VBAUnsupportedError(refusal("a chart, a control or a format", name))
        self.session.pass_over()
        if name.lower() in ("select", "activate"):
            self.session.shape_selected = True
        return Appearance(self.session)

    def vba_set(self, name: str, value: Any, args: Any = (), named: Any = None, *, by_ref: bool = False) -> None:
        self.vba_get(name)
