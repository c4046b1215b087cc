"""Excel's side of a click, on Windows. xlwings finds the workbook, and the rest goes through Excel's own objects."""

import ctypes
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from pathlib import Path
from typing import Any, cast

from assa_xl.buttons.actions import LABEL, PartlyWritten, Report, click
from assa_xl.buttons.buffer import Buffer, cells, protected
from assa_xl.buttons.features import LiveFeatures
from assa_xl.buttons.gather import Gatherer, Properties
from assa_xl.buttons.looks import LiveLooks, Survey
from assa_xl.buttons.r1c1 import seen_from_a1
from assa_xl.buttons.worksheet import PROPERTIES, Worksheet, chunks
from assa_xl.cells import Area, Block, Cell, CellError, DefinedName, Position, Value
from assa_xl.errors import InputError, Problem, raise_any
from assa_xl.excel.calc.features import Features
from assa_xl.excel.looks import Looks
from assa_xl.sheets.reports import life_tables
from assa_xl.sheets.tables import Input, Listing, Output, Table
from assa_xl.workbook.state import State

_SPARED_FROM = 1_000  # cells; to read round a smaller table costs more calls than it is worth
_MANUAL, _FILL_FORMATS, _VISIBLE = -4135, 3, -1
_ESCAPE, _HELD = 0x1B, 0x8000
_RELATIVE = re.compile(r"(?<![\w$.])(?:\$?[A-Z]{1,3}\d+|[A-Z]{1,3}\$\d+|[A-Z]{1,3}:[A-Z]{1,3}|\d+:\d+)(?![\w(])")


class Excel:
    """An open workbook. `document` takes the writes, and `commit` makes them."""

    def __init__(self, workbook: Any) -> None:
        self._application = workbook.Application
        if self._application.Calculation == _MANUAL:
            self._application.Calculate()
        self._gatherer = Gatherer(workbook, lambda name: self._sheets[name].api)
        self._range = self._gatherer.range
        sheets = zip(workbook.Worksheets, self._gatherer.members("Worksheets", *PROPERTIES), strict=True)
        self._sheets: dict[str, Worksheet] = {
            properties["Name"]: Worksheet(sheet, properties, self._gatherer) for sheet, properties in sheets
        }
        self._features = LiveFeatures(workbook, self._sheets)
        self.document = Buffer(self)
        self._inputs: dict[Area, Table | None] = {}
        self._find_tables()

    def _find_tables(self) -> None:
        """Most of a workbook is large tables of results, which a click replaces whatever they hold."""
        try:
            tables = {
                name.lower(): table for name, table in State.read(self.document, LABEL).design(LABEL).tables.items()
            }
        except InputError:
            tables = {}
        for name, target, _ in self.document.defined_names():
            area, table = Area.parse(target), tables.get(name.lower())
            if not area or area.sheet not in self._sheets:
                continue
            is_written = name == life_tables.TABLES or (isinstance(table, Output) and not table.formula)
            if isinstance(table, Input | Listing) or not tables:
                self._inputs[area] = table
            elif is_written and area.height * area.width >= _SPARED_FROM:
                self._sheets[area.sheet].spared.append(area)

    def sheet_names(self) -> Sequence[str]:
        return list(self._sheets)

    def defined_names(self) -> Sequence[DefinedName]:
        names = []
        for defined in self._gatherer.members("Names", "Name", "RefersTo", "RefersToR1C1"):
            scope, _, name = defined["Name"].rpartition("!")
            if not name.startswith("_xl"):
                scope = scope[1:-1].replace("''", "'") if scope.startswith("'") else scope
                names.append(DefinedName(name, _target(defined).removeprefix("="), scope or None))
        return names

    def values(self, sheet: str) -> Mapping[Position, Value]:
        return self._sheets[sheet]

    def formulas(self, sheet: str) -> Mapping[Position, str]:
        return self._sheets[sheet].formulas

    def features(self) -> Features:
        return cast(Features, self._features)

    @cached_property
    def _survey(self) -> Survey:
        return Survey(self._gatherer, self._sheets, self._inputs)

    def looks(self, sheet: str) -> Looks:
        return cast(Looks, LiveLooks(self._survey, self._sheets[sheet], self._features))

    def is_spared(self, area: Area) -> bool:
        return self._sheets[area.sheet].is_spared(area)

    def commit(self) -> None:
        """If Excel refuses a block after all, those written are put back. Spared tables cannot be, so they go last."""
        raise_any(self._obstacles(self.document.pending))
        for block in self.document.pending:
            if not self.is_spared(block.area):
                self._sheets[block.sheet].load(block.area)
        pending = sorted(self.document.pending, key=lambda block: self.is_spared(block.area))
        with self._quietly():
            for k, block in enumerate(pending):
                try:
                    for area in self.document.unformatted(block):
                        self._extend_formats(area)
                    self._put(block)
                except Exception as error:
                    with suppress(Exception):
                        self._put_back(block)
                    for written in pending[:k]:
                        self._put_back(written)
                    kind = PartlyWritten if self.is_spared(block.area) else InputError
                    raise kind([Problem(str(block.area), f"Excel would not write these cells: {error}")]) from error

    def _obstacles(self, blocks: Sequence[Block]) -> Iterator[Problem]:
        for name in dict.fromkeys(block.sheet for block in blocks):
            sheet = self._sheets[name]
            if sheet.properties["ProtectContents"]:
                yield protected(name)
            if sheet.is_filtered:
                yield Problem(name, "a filter hides some rows, and Excel would misplace the results. Clear it.")
            arrays = sorted(at for at, text in sheet.formulas.items() if text.startswith("{"))
            for area in (block.area for block in blocks if block.sheet == name):
                if sheet.has_merges and area.height * area.width > 1 and self._range(area).MergeCells is not False:
                    yield Problem(str(area), "some of these cells are merged. Unmerge them.")
                if at := next((at for at in arrays if area.holds(*at)), None):
                    yield Problem(str(Cell(name, *at)), "this cell is part of an array formula. Move or delete it.")

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        wanted = {"ScreenUpdating": False, "EnableEvents": False, "Calculation": _MANUAL}
        before = {name: getattr(self._application, name) for name in wanted}
        try:
            for name, setting in wanted.items():
                setattr(self._application, name, setting)
            yield
            self._application.Calculate()
        finally:
            for name, setting in reversed(before.items()):
                setattr(self._application, name, setting)

    def _extend_formats(self, area: Area) -> None:
        """Filling, unlike pasting, leaves the clipboard and the selection alone."""
        for column in range(area.left, area.right + 1):
            if self._range(area._replace(left=column, right=column)).NumberFormat == "General":
                source = self._range(area._replace(left=column - 1, right=column - 1))
                source.AutoFill(self._range(area._replace(left=column - 1)), _FILL_FORMATS)
                return

    def _put(self, block: Block) -> None:
        for part in chunks(block.area):
            rows = block.rows[part.top - block.top : part.bottom - block.top + 1]
            self._range(part).Value2 = [[_typed(value) for value in row] for row in rows]

    def _put_back(self, block: Block) -> None:
        """A spared table is emptied, rather than left to show a year that the projection has not reached."""
        sheet, area = self._sheets[block.sheet], block.area
        values = {} if sheet.is_spared(area) else sheet
        columns = range(area.left, area.right + 1)
        rows = [[values.get((row, column)) for column in columns] for row in range(area.top, area.bottom + 1)]
        self._put(block._replace(rows=rows))
        for at, _ in cells(block):
            if at in sheet.formulas:
                self._range(Area(block.sheet, *at, *at)).Formula = f"={sheet.formulas[at]}"


def _target(defined: Properties) -> str:
    target = defined["RefersTo"]
    relative = _RELATIVE.search(re.sub(r"'[^']*'|\"[^\"]*\"", "", target))
    return seen_from_a1(defined["RefersToR1C1"]) if relative else target


def _typed(value: Value) -> Value:
    """Excel reads text as if it had been typed: an apostrophe keeps it text, and an error's code is that error."""
    if isinstance(value, CellError):
        return value.code
    return f"'{value}" if isinstance(value, str) else value


def _show(workbook: Any, report: Report) -> bool:
    """False if the Status cell is missing or locked."""
    if report.fault:
        with suppress(Exception):
            sheet = workbook.Worksheets(report.fault.sheet)
            if sheet.Visible != _VISIBLE:  # it cannot be set while the workbook's structure is protected
                sheet.Visible = _VISIBLE
            workbook.Application.Goto(sheet.Range(report.fault.address().rpartition("!")[2]))
    try:
        workbook.Names("Status").RefersToRange.Cells(1, 1).Value2 = _typed(report.text)
    except Exception:
        return False
    return True


def _display(application: Any, text: str) -> bool:
    """Excel may refuse a call while it is busy, which is no reason to lose the work."""
    with suppress(Exception):
        application.StatusBar = f"assa-xl: {text}. Hold Esc to stop."
        return not _escape_is_held(application)
    return True


def _escape_is_held(application: Any) -> bool:
    """Excel is waiting for Python and cannot pass the key on, so Windows is asked."""
    if sys.platform != "win32":
        return False
    windows = ctypes.windll.user32
    return bool(windows.GetAsyncKeyState(_ESCAPE) & _HELD) and windows.GetForegroundWindow() == application.Hwnd


def _opened(application: Any, report: Report) -> Report:
    """Its workbook is opened as a new one, which is not yet saved anywhere. Failing that, the file is kept."""
    path = Path(tempfile.mkdtemp(prefix="assa-xl-"), "Report.xlsx")
    path.write_bytes(report.workbook)
    try:
        new = application.Workbooks.Add(str(path))
    except Exception:
        return report._replace(text=f"Excel would not open the report. It is in {path}\n{report.text}")
    with suppress(Exception):
        new.Saved = False
        new.Worksheets(2).Activate()
    shutil.rmtree(path.parent, ignore_errors=True)
    return report


def answer(protocol: str, action: str, book: Any) -> None:
    """`book` is an `xlwings.Book`."""
    opened: list[Excel] = []

    def document() -> Buffer:
        opened.append(Excel(book.api))
        return opened[0].document

    report = click(protocol, action, document, lambda: opened[0].commit(), partial(_display, book.api.Application))
    if report.workbook:
        report = _opened(book.api.Application, report)
    if not _show(book.api, report):
        book.macro("ShowStatus")(report.text[:1000])
