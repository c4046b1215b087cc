"""Excel's side of a click, on Windows.

xlwings finds the workbook. Cells go through its `api`, Excel's own objects, because xlwings reads `Range.Value`,
which turns numbers formatted as dates into datetimes and rounds those formatted as currency. `Value2` does neither.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from assa_xl.buttons.actions import Report, click
from assa_xl.buttons.buffer import Buffer, cells, protected
from assa_xl.buttons.r1c1 import seen_from_a1
from assa_xl.cells import Area, Block, Cell, CellError, DefinedName, Position, Value
from assa_xl.errors import Problem, raise_any, refuse

CHUNK = 100_000  # cells in one call
_MOST_READ = 20_000_000  # cells in a sheet's used range
_MANUAL, _FILL_FORMATS, _VISIBLE = -4135, 3, -1
_ERROR_BASE = -2146828288  # an error arrives as an integer, this plus its number; every number is a float
_ERRORS = {2000: "#NULL!", 2007: "#DIV/0!", 2015: "#VALUE!", 2023: "#REF!", 2029: "#NAME?", 2036: "#NUM!", 2042: "#N/A"}
_RELATIVE = re.compile(r"(?<![\w$.])(?:\$?[A-Z]{1,3}\d+|[A-Z]{1,3}\$\d+|[A-Z]{1,3}:[A-Z]{1,3}|\d+:\d+)(?![\w(])")


class Excel:
    """An open workbook. `document` takes the writes, and `commit` makes them."""

    def __init__(self, workbook: Any) -> None:
        self._workbook, self._application = workbook, workbook.Application
        self._sheets = {sheet.Name: sheet for sheet in workbook.Worksheets}
        self._read: dict[str, tuple[dict[Position, Value], dict[Position, str]]] = {}
        if self._application.Calculation == _MANUAL:
            self._application.Calculate()
        self.document = Buffer(self)

    def sheet_names(self) -> Sequence[str]:
        return list(self._sheets)

    def defined_names(self) -> Sequence[DefinedName]:
        names = []
        for defined in self._workbook.Names:
            scope, _, name = defined.Name.rpartition("!")
            if not name.startswith("_xl"):
                scope = scope[1:-1].replace("''", "'") if scope.startswith("'") else scope
                names.append(DefinedName(name, _target(defined).removeprefix("="), scope or None))
        return names

    def values(self, sheet: str) -> Mapping[Position, Value]:
        return self._contents(sheet)[0]

    def formulas(self, sheet: str) -> Mapping[Position, str]:
        return self._contents(sheet)[1]

    def _range(self, area: Area) -> Any:
        return self._sheets[area.sheet].Range(area.address().rpartition("!")[2])

    def _contents(self, sheet: str) -> tuple[dict[Position, Value], dict[Position, str]]:
        if sheet in self._read:
            return self._read[sheet]
        used = _area(sheet, self._sheets[sheet].UsedRange)
        if used.height * used.width > _MOST_READ:
            raise refuse(used, "too many cells are in use. Delete the empty rows and columns at the end, and save.")
        values: dict[Position, Value] = {}
        formulas: dict[Position, str] = {}
        for part in _chunks(used):
            found = self._range(part)
            values |= {at: _value(raw) for at, raw in _grid(part, found.Value2) if raw is not None}
            if found.HasFormula is not False:
                if self._sheets[sheet].ProtectContents and found.FormulaHidden is not False:
                    raise refuse(sheet, "the sheet is protected and hides its formulas. Unprotect it.")
                # Text that looks like a formula is its own value.
                texts = _grid(part, found.Formula)
                formulas |= {at: text[1:] for at, text in texts if str(text)[:1] == "=" and text != values.get(at)}
        for array in list(self._arrays(sheet, sorted(formulas))):
            text = "{" + formulas[array.top, array.left] + "}"
            rows, columns = range(array.top, array.bottom + 1), range(array.left, array.right + 1)
            formulas |= {(row, column): text for row in rows for column in columns}
        self._read[sheet] = values, formulas
        return values, formulas

    def _arrays(self, sheet: str, positions: list[Position]) -> Iterator[Area]:
        """By halving, since a range answers False only if none of its cells is in an array."""
        if not positions:
            return
        columns = [column for _, column in positions]
        found = self._range(Area(sheet, positions[0][0], min(columns), positions[-1][0], max(columns)))
        if found.HasArray is False and _if_known(found, "SavedAsArray") is False:
            return
        if len(positions) > 1:
            yield from self._arrays(sheet, positions[: len(positions) // 2])
            yield from self._arrays(sheet, positions[len(positions) // 2 :])
            return
        whole = found.SpillParent.SpillingToRange if _if_known(found, "HasSpill") else None
        array = _area(sheet, whole or (found.CurrentArray if found.HasArray else found))
        if (array.top, array.left) == positions[0]:
            yield array

    def commit(self) -> None:
        """If Excel refuses a block after all, those already written are put back."""
        pending = self.document.pending
        raise_any(self._obstacles(pending))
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
                    raise refuse(block.area, f"Excel would not write these cells: {error}") from error

    def _obstacles(self, blocks: Sequence[Block]) -> Iterator[Problem]:
        for name in dict.fromkeys(block.sheet for block in blocks):
            sheet, formulas = self._sheets[name], self.formulas(name)
            if sheet.ProtectContents:
                yield protected(name)
            if sheet.FilterMode:
                yield Problem(name, "a filter hides some rows, and Excel would misplace the results. Clear it.")
            merges = sheet.UsedRange.MergeCells is not False
            arrays = sorted(at for at, text in formulas.items() if text.startswith("{"))
            for area in (block.area for block in blocks if block.sheet == name):
                if merges and area.height * area.width > 1 and self._range(area).MergeCells is not False:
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
        for part in _chunks(block.area):
            rows = block.rows[part.top - block.top : part.bottom - block.top + 1]
            self._range(part).Value2 = [[_typed(value) for value in row] for row in rows]

    def _put_back(self, block: Block) -> None:
        values, formulas = self._contents(block.sheet)
        area = block.area
        columns = range(area.left, area.right + 1)
        rows = [[values.get((row, column)) for column in columns] for row in range(area.top, area.bottom + 1)]
        self._put(block._replace(rows=rows))
        for at, _ in cells(block):
            if at in formulas:
                self._range(Area(block.sheet, *at, *at)).Formula = f"={formulas[at]}"


def _target(defined: Any) -> str:
    target = defined.RefersTo
    relative = _RELATIVE.search(re.sub(r"'[^']*'|\"[^\"]*\"", "", target))
    return seen_from_a1(defined.RefersToR1C1) if relative else target


def _area(sheet: str, found: Any) -> Area:
    top, left = found.Row, found.Column
    return Area(sheet, top, left, top + found.Rows.Count - 1, left + found.Columns.Count - 1)


def _chunks(area: Area) -> Iterator[Area]:
    step = max(CHUNK // area.width, 1)
    for top in range(area.top, area.bottom + 1, step):
        yield area._replace(top=top, bottom=min(top + step - 1, area.bottom))


def _grid(area: Area, raw: Any) -> Iterator[tuple[Position, Any]]:
    """A single cell arrives bare."""
    return cells(Block(area.sheet, area.top, area.left, raw if isinstance(raw, tuple) else [[raw]]))


def _value(raw: Any) -> Value:
    return CellError(_ERRORS.get(raw - _ERROR_BASE, "#VALUE!")) if type(raw) is int else raw


def _typed(value: Value) -> Value:
    """Excel reads text as if it had been typed: an apostrophe keeps it text, and an error's code is that error."""
    if isinstance(value, CellError):
        return value.code
    return f"'{value}" if isinstance(value, str) else value


def _if_known(found: Any, name: str) -> bool | None:
    """A property that came with dynamic arrays. Asking an older Excel raises a COM error."""
    try:
        return getattr(found, name)
    except Exception:
        return False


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


def answer(protocol: str, action: str, book: Any) -> None:
    """`book` is an `xlwings.Book`."""
    opened: list[Excel] = []

    def document() -> Buffer:
        opened.append(Excel(book.api))
        return opened[0].document

    report = click(protocol, action, document, lambda: opened[0].commit())
    if not _show(book.api, report):
        book.macro("ShowStatus")(report.text[:1000])
