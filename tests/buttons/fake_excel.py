"""As much of Excel's object model as the adapter uses, with the habits that could give a wrong number.

It is written from Excel's documented behaviour, and has not been compared with Excel.
"""

import re
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from types import SimpleNamespace

from assa_xl.cells import LAST_COLUMN, Area, CellError, column_number, quote_sheet
from assa_xl.excel.calc.features import features_of
from assa_xl.excel.looks import looks_of
from assa_xl.excel.xlsx import Package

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


def in_r1c1(formula):
    """As seen from A1. Whole rows and columns are left as they are."""

    def part(letter, dollar, number):
        return f"{letter}{number}" if dollar else f"{letter}[{number - 1}]"

    def cell(match):
        return part("R", match[3], int(match[4])) + part("C", match[1], column_number(match[2]))

    return re.sub(r"(?<=[!:])(\$?)([A-Z]{1,3})(\$?)(\d+)", cell, formula)


def runs(first, last, hidden):
    return [list(lines) for is_hidden, lines in groupby(range(first, last + 1), hidden.__contains__) if not is_hidden]


class Range:
    def __init__(self, sheet, area):
        self.sheet, self.area = sheet, area
        self.Row, self.Column = area.top, area.left
        self.Rows, self.Columns = SimpleNamespace(Count=area.height), SimpleNamespace(Count=area.width)
        whole_rows = area.width == LAST_COLUMN
        self.Address = f"${area.top}:${area.bottom}" if whole_rows else area.address("$").rpartition("!")[2]

    @property
    def grid(self):
        area = self.area
        return [[(r, c) for c in range(area.left, area.right + 1)] for r in range(area.top, area.bottom + 1)]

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
    Font = property(lambda self: SimpleNamespace(Strikethrough=self._common(self.sheet.struck.__contains__)))
    MergeArea = property(lambda self: Range(self.sheet, next(filter(self.area.overlaps, self.sheet.merges), self.area)))
    EntireRow = property(lambda self: SimpleNamespace(Hidden=self.Row in self.sheet.hidden_rows))
    EntireColumn = property(lambda self: SimpleNamespace(Hidden=self.Column in self.sheet.hidden_columns))
    HasSpill = property(lambda self: self._common(lambda at: any(area.holds(*at) for area in self.sheet.spills)))

    @property
    def SpillParent(self):
        spill = next(filter(self.area.overlaps, self.sheet.spills))
        return SimpleNamespace(SpillingToRange=Range(self.sheet, spill))

    def SpecialCells(self, kind):
        assert kind == 12
        sheet, top, left, bottom, right = self.area
        down, across = runs(top, bottom, self.sheet.hidden_rows), runs(left, right, self.sheet.hidden_columns)
        areas = Collection(Range(self.sheet, Area(sheet, r[0], c[0], r[-1], c[-1])) for r in down for c in across)
        if self.sheet.ProtectContents or not areas:
            raise ComError("no cells were found")
        return SimpleNamespace(Areas=areas, Address=",".join(area.Address for area in areas)[:255])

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
        self.hidden_rows, self.hidden_columns, self.spills, self.ListObjects = set(), set(), [], Collection()
        self.struck, self.merges = set(), ()

    def take(self, features, looks):
        """As a file has them. Of a spill, Excel shows a formula in the first cell alone."""
        self.hidden_rows, self.hidden_columns = set(looks.hidden_rows), set(looks.hidden_columns)
        self.formats, self.struck = {**(looks.rounded or {}), **looks.formats}, set(looks.struck)
        self.merges, self.merged = (
            looks.merged,
            {at for area in looks.merged for row in Range(self, area).grid for at in row},
        )
        self.spills = [area for area in features.spills if area.sheet == self.Name]
        for area in self.spills:
            first = area.top, area.left
            text = self.formulas[first].strip("{}")
            self.formulas = {at: other for at, other in self.formulas.items() if not area.holds(*at)} | {first: text}
            self.dynamic.add(first)
        for table in features.tables:
            if table.area.sheet == self.Name:
                found = SimpleNamespace(Name=table.name, Range=Range(self, table.area))
                found.ListColumns = Collection(SimpleNamespace(Name=name) for name in table.columns)
                found.ShowHeaders, found.ShowTotals = bool(table.headers), bool(table.totals)
                found.AutoFilter = SimpleNamespace(FilterMode=self.Name in features.filtered) if table.headers else None
                self.ListObjects.append(found)
        self.FilterMode = self.Name in features.filtered and not self.ListObjects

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
    Count = property(len)

    def __call__(self, name):
        for item in self:
            if item.Name == name:
                return item
        raise ComError(name)


class Workbook:
    """Also stands for the `xlwings.Book`. It has no path, as the adapter must not need one."""

    Name = "book.xlsm"
    ProtectStructure = False
    gathers = True  # whether its VBA has Gather.bas

    def __init__(self, document):
        self.api, self.selected, self.messages, self.opened = self, None, [], []
        self.Worksheets = Collection(
            Sheet(self, name, document.values(name), document.formulas(name)) for name in document.sheet_names()
        )
        self.Names = Collection(map(self._name, document.defined_names()))
        features = features_of(document)
        for sheet in self.Worksheets:
            sheet.take(features, looks_of(document, sheet.Name))
        self.Date1904, self.PrecisionAsDisplayed = features.date1904, features.precision_as_displayed
        self.Application = SimpleNamespace(
            Calculation=AUTOMATIC,
            ScreenUpdating=True,
            EnableEvents=True,
            Calculate=lambda: None,
            Goto=self._go_to,
            Iteration=features.iterate,
            Run=self._run,
            Workbooks=SimpleNamespace(Add=self._add),
        )

    def _add(self, template):
        new = SimpleNamespace(package=Package.open(Path(template)), Saved=True, active=1)
        new.Worksheets = lambda number: SimpleNamespace(Activate=lambda: setattr(new, "active", number))
        self.opened.append(new)
        return new

    def _run(self, macro, *arguments):
        if not self.gathers or macro != "'" + self.Name.replace("'", "''") + "'!GatherProperties":
            raise ComError("cannot run the macro")
        things, paths = arguments
        parts = things.split("/")
        if len(parts) > 1:
            items = [self.Worksheets(sheet).Range(cells) for sheet, cells in zip(parts[::2], parts[1::2], strict=True)]
        else:
            items = getattr(self, things)
        return tuple(tuple(attrgetter(path)(item) for path in paths.split(",")) for item in items)

    def _go_to(self, found):
        if found.sheet.Visible != VISIBLE:
            raise ComError("method Goto failed")
        self.selected = str(found.area)

    def _name(self, defined):
        name = f"{quote_sheet(defined.scope)}!{defined.name}" if defined.scope else defined.name
        area, target = Area.parse(defined.target), f"={defined.target}"
        found = area and Range(self.Worksheets(area.sheet), area)
        return SimpleNamespace(Name=name, RefersTo=target, RefersToR1C1=in_r1c1(target), RefersToRange=found)

    def macro(self, name):
        assert name == "ShowStatus"
        return self.messages.append

    @property
    def status(self):
        return self.Names("Status").RefersToRange.Value2

    def contents(self):
        return {sheet.Name: (dict(sheet.values), dict(sheet.formulas)) for sheet in self.Worksheets}
