"""As much of Excel's object model as the adapter uses, with the habits that could give a wrong number.

It is written from Excel's documented behaviour, and has not been compared with Excel.
"""

from types import SimpleNamespace

from assa_xl.cells import Area, CellError, quote_sheet

ERRORS = {"#DIV/0!": -2146826281, "#N/A": -2146826246, "#REF!": -2146826265, "#VALUE!": -2146826273}
AUTOMATIC, MANUAL = -4105, -4135
VISIBLE, HIDDEN, VERY_HIDDEN = -1, 0, 2


class ComError(Exception):
    pass


def as_typed(value):
    if not isinstance(value, str):
        return float(value) if type(value) is int else value
    if value.startswith("'"):
        return value[1:]
    if value.upper() in ("TRUE", "FALSE", ""):
        return value.upper() == "TRUE" if value else None
    try:
        return CellError(value) if value in ERRORS else float(value)
    except ValueError:
        return value


class Range:
    def __init__(self, sheet, area):
        sheet.book.ranges += 1
        self.sheet, self.area = sheet, area
        self.Row, self.Column = area.top, area.left
        self.Rows, self.Columns = SimpleNamespace(Count=area.height), SimpleNamespace(Count=area.width)
        self.grid = [[(r, c) for c in range(area.left, area.right + 1)] for r in range(area.top, area.bottom + 1)]

    def _each(self, read):
        rows = tuple(tuple(map(read, row)) for row in self.grid)
        return rows[0][0] if self.area.height * self.area.width == 1 else rows

    def _common(self, read):
        answers = {read(at) for row in self.grid for at in row}
        return answers.pop() if len(answers) == 1 else None

    def _raw(self, at):
        value = self.sheet.values.get(at)
        return ERRORS[value.code] if isinstance(value, CellError) else value

    def _formula(self, at):
        text = self.sheet.formulas.get(at)
        return f"={text.strip('{}')}" if text else str(self.sheet.values.get(at, ""))

    def _array(self, at):
        return self.sheet.formulas.get(at, "").startswith("{")

    def _enter(self, rows):
        sheet = self.sheet
        if sheet.ProtectContents or any(self.area.holds(*at) for at in sheet.refused):
            raise ComError("refused")
        rows = rows if isinstance(rows, list) else [[rows]]
        for positions, values in zip(self.grid, rows, strict=True):
            for at, value in zip(positions, values, strict=True):
                sheet.values.pop(at, None)
                sheet.formulas.pop(at, None)
                if isinstance(value, str) and value.startswith("="):
                    sheet.formulas[at] = value[1:]
                elif (typed := as_typed(value)) is not None:
                    sheet.values[at] = typed

    Value2 = property(lambda self: self._each(self._raw), _enter)
    Formula = property(lambda self: self._each(self._formula), _enter)
    HasFormula = property(lambda self: self._common(self.sheet.formulas.__contains__))
    HasArray = property(lambda self: self._common(self._array))
    SavedAsArray = property(lambda self: self._common(lambda at: self._array(at) or at in self.sheet.dynamic))
    MergeCells = property(lambda self: self._common(self.sheet.merged.__contains__))
    NumberFormat = property(lambda self: self._common(lambda at: self.sheet.formats.get(at, "General")))
    FormulaHidden = False

    @property
    def CurrentArray(self):
        text = self.sheet.formulas[self.Row, self.Column]
        return self.sheet.around([at for at, other in self.sheet.formulas.items() if other == text])

    def Cells(self, row, column):
        return self.sheet.around([self.grid[row - 1][column - 1]])

    def AutoFill(self, destination, kind):
        assert kind == 3
        assert [row[:1] for row in destination.grid] == self.grid
        for first, *rest in destination.grid:
            self.sheet.formats |= dict.fromkeys(rest, self.sheet.formats.get(first, "General"))


class Sheet:
    ProtectContents = FilterMode = False
    visibility = VISIBLE

    def __init__(self, book, name, values, formulas):
        self.book, self.Name, self.values, self.formulas = book, name, dict(values), dict(formulas)
        self.formats, self.merged, self.refused, self.dynamic = {}, set(), set(), set()

    def _show(self, visibility):
        if self.book.ProtectStructure:
            raise ComError("unable to set the Visible property")
        self.visibility = visibility

    Visible = property(lambda self: self.visibility, _show)

    def Range(self, address):
        return Range(self, Area.parse(address, self.Name))

    def around(self, positions):
        rows, columns = zip(*positions, strict=True)
        return Range(self, Area(self.Name, min(rows), min(columns), max(rows), max(columns)))

    @property
    def UsedRange(self):
        return self.around([*self.values, *self.formulas, *self.merged] or [(1, 1)])


class Collection(list):
    def __call__(self, name):
        for item in self:
            if item.Name == name:
                return item
        raise ComError(name)


class Workbook:
    """Also stands for the `xlwings.Book`. It has no path, as the adapter must not need one."""

    ProtectStructure = False

    def __init__(self, document):
        self.api, self.ranges, self.selected, self.messages = self, 0, None, []
        self.Worksheets = Collection(
            Sheet(self, name, document.values(name), document.formulas(name)) for name in document.sheet_names()
        )
        self.Names = Collection(map(self._name, document.defined_names()))
        self.Application = SimpleNamespace(
            Calculation=AUTOMATIC,
            ScreenUpdating=True,
            EnableEvents=True,
            Calculate=lambda: None,
            Goto=self._go_to,
        )

    def _go_to(self, found):
        if found.sheet.Visible != VISIBLE:
            raise ComError("method Goto failed")
        self.selected = str(found.area)

    def _name(self, defined):
        name = f"{quote_sheet(defined.scope)}!{defined.name}" if defined.scope else defined.name
        area, target = Area.parse(defined.target), f"={defined.target}"
        found = area and Range(self.Worksheets(area.sheet), area)
        return SimpleNamespace(Name=name, RefersTo=target, RefersToRange=found)

    def macro(self, name):
        assert name == "ShowStatus"
        return self.messages.append

    @property
    def status(self):
        return self.Names("Status").RefersToRange.Value2

    def contents(self):
        return {sheet.Name: (dict(sheet.values), dict(sheet.formulas)) for sheet in self.Worksheets}
