"""What a range holds, and what can be done to it."""

from typing import Any

from pyopenvba.exceptions import VBAUnsupportedError
from pyopenvba.interpreter import EMPTY, MISSING, NULL, member, method, setter, to_bool, to_number, to_text
from pyopenvba.interpreter._values import error

from assa_xl.cells import Cell
from assa_xl.excel.macros.language.intrinsics import words
from assa_xl.excel.macros.language.values import Unknown, whole
from assa_xl.excel.macros.objects import clipboard, contents, navigation
from assa_xl.excel.macros.objects.base import Appearance, given, switch
from assa_xl.excel.macros.objects.clipboard import Paste
from assa_xl.excel.macros.objects.names import define, name_of, target_of
from assa_xl.excel.macros.objects.session import corner, one
from assa_xl.excel.macros.objects.shape import Shape, areas_of


class Range(Shape, synonyms={"Value2": "Value", "Clear": "ClearContents"}):
    looks = words("""
        Font Interior Borders BorderAround Style HorizontalAlignment VerticalAlignment WrapText Orientation AddIndent
        IndentLevel ShrinkToFit ReadingOrder ColumnWidth AutoFit Locked FormulaHidden ClearFormats FormatConditions
        ClearComments ClearNotes AddComment Comment NoteText Left Top Width Height Show PrintOut PrintPreview PageBreak
        UnMerge NumberFormat NumberFormatLocal MergeCells Hidden RowHeight""")

    def vba_set(self, name: str, value: Any, args: Any = (), named: Any = None, *, by_ref: bool = False) -> None:
        """A few formats can change numbers."""
        key = name.lower()
        if key == "hidden":
            return navigation.hide(self.session, self.areas, to_bool(value))
        if not isinstance(value, Unknown):
            if key in ("numberformat", "numberformatlocal") and to_text(value) == "@":
                raise VBAUnsupportedError("the Text format changes what is typed into a cell, and is not supported")
            if key == "mergecells" and to_bool(value):
                raise VBAUnsupportedError("merging cells is not supported")
            if key == "rowheight" and not to_number(value):
                return navigation.hide(self.session, self.EntireRow().areas, True)
        return super().vba_set(name, value, args, named)

    @member(default=True)
    def Value(self) -> object:
        return contents.read(self.session, self.first)

    @member
    def Formula(self) -> object:
        return contents.read_formulas(self.session, self.first, r1c1=False)

    @member
    def FormulaR1C1(self) -> object:
        return contents.read_formulas(self.session, self.first, r1c1=True)

    @member
    def FormulaArray(self) -> object:
        array = self.session.sheet.array_at(Cell(*self.first[:3]))
        return contents.read_formulas(self.session, corner(self.first) if array else self.first, r1c1=False)

    @setter("Value")
    def _set_value(self, value: object) -> None:
        contents.write(self.session, self.areas, value)

    @setter("Formula")
    def _set_formula(self, value: object) -> None:
        self._set_value(value)

    @setter("FormulaR1C1")
    def _set_r1c1(self, value: object) -> None:
        contents.write(self.session, self.areas, value, r1c1=True)

    @setter("FormulaArray")
    def _set_array(self, value: object) -> None:
        contents.write_array(self.session, one(self.areas), to_text(value))

    @member
    def Text(self) -> object:
        """How a number shows depends on its format and on the width of its column."""
        value = self.Value() if self.first == corner(self.first) else None
        return "" if value is EMPTY else value if isinstance(value, str) else Unknown()

    @member
    def HasFormula(self) -> object:
        count = sum(len(self.session.sheet.formulas_in(area)) for area in self.areas)
        return count > 0 if count in (0, self.Cells().Count()) else NULL

    @member
    def HasArray(self) -> object:
        return self.session.sheet.array_at(Cell(*self.first[:3])) is not None

    @member
    def CurrentArray(self) -> object:
        if array := self.session.sheet.array_at(Cell(*self.first[:3])):
            return self.at(array)
        raise error(1004, "the cell is not part of an array formula")

    @member
    def Characters(self, Start: object, Length: object) -> object:
        return Appearance(self.session, frozenset({"font"}))

    @member
    def Name(self) -> object:
        return name_of(self)

    @setter("Name")
    def _set_name(self, value: object) -> None:
        define(self.session, to_text(value), target_of(self.areas), None)

    @method
    def ClearContents(self) -> object:
        contents.clear(self.session, self.areas)
        return True

    @method
    def Calculate(self) -> object:
        self.session.calculate(self.areas)
        return EMPTY

    @method
    def Copy(self, Destination: object) -> object:
        self.session.changing()
        self.session.clipboard = self.areas if Destination is MISSING else ()
        if Destination is not MISSING:
            self.session.changed(clipboard.paste(self.session, self.areas, areas_of(Destination), Paste()))
        return True

    @method
    def PasteSpecial(self, Paste: object, Operation: object, SkipBlanks: object, Transpose: object) -> object:
        number, operation = whole(given(Paste, -4104)), clipboard.OPERATIONS.get(whole(Operation))
        what = clipboard.KINDS.get(number)
        if what is None or operation is None:
            raise VBAUnsupportedError("this kind of paste is not supported")
        how = clipboard.Paste(what, operation, switch(SkipBlanks), switch(Transpose))
        pasted = clipboard.paste(self.session, self.session.clipboard, self.areas, how)
        self.session.select(pasted)
        if what != "formats":
            self.session.changed(pasted)
        return True

    @method
    def FillDown(self) -> None:
        clipboard.fill(self.session, self.areas, 1, 0)

    @method
    def FillUp(self) -> None:
        clipboard.fill(self.session, self.areas, -1, 0)

    @method
    def FillRight(self) -> None:
        clipboard.fill(self.session, self.areas, 0, 1)

    @method
    def FillLeft(self) -> None:
        clipboard.fill(self.session, self.areas, 0, -1)

    @method
    def AutoFill(self, Destination: object, Type: object) -> None:
        if whole(Type) == 3:
            return self.session.pass_over()
        if whole(Type) not in (0, 1, 4):
            raise VBAUnsupportedError("filling with a series is not supported")
        return clipboard.auto_fill(self.session, one(self.areas), one(areas_of(Destination)), copies=whole(Type) == 1)
