"""LibreOffice's side of a click: read snapshot.xlsx, and leave reply.txt for templates/vba/Exchange.bas.

The reply is UTF-8, with one record a line and tabs between fields. AREA is five fields: sheet, top, left,
bottom, right. In text, %, tab, line feed and carriage return are percent-encoded. Unknown records are skipped.

    unprotected SHEET MESSAGE   stop with the message if the sheet is protected
    formats AREA                give its unformatted columns the format of the column to their left
    values AREA                 then a line for each row: numbers, or ' and text; a lone ' empties the cell
    constant AREA FORMULA       an error or a truth value, which LibreOffice holds only as a formula
    status TEXT
    select AREA

Report.xlsx, if it is left too, is opened as a new workbook. During a long click progress.txt has a count, which changes
while Python lives, a space and a line of text. templates/vba/Watch.bas removes the snapshot to stop the work.
"""

import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import count
from pathlib import Path

from assa_xl.buttons.actions import LABEL, Report, click, refusal
from assa_xl.buttons.buffer import Buffer, cells, protected
from assa_xl.buttons.progress import Display
from assa_xl.cells import Area, CellError, DefinedName, Position, Value, is_constant
from assa_xl.excel.calc.features import Features
from assa_xl.excel.looks import Looks
from assa_xl.excel.xlsx import Package

_BEAT = 0.4  # seconds
_ESCAPES = str.maketrans({"%": "%25", "\t": "%09", "\n": "%0A", "\r": "%0D"})


class Exchange:
    """A snapshot of the open workbook. `document` takes the writes, and `records` describes them."""

    def __init__(self, snapshot: Package) -> None:
        self._snapshot = snapshot
        self.document = Buffer(self)

    def sheet_names(self) -> Sequence[str]:
        return self._snapshot.sheet_names()

    def defined_names(self) -> Sequence[DefinedName]:
        return self._snapshot.defined_names()

    def values(self, sheet: str) -> Mapping[Position, Value]:
        return self._snapshot.values(sheet)

    def formulas(self, sheet: str) -> Mapping[Position, str]:
        return {at: text for at, text in self._snapshot.formulas(sheet).items() if not is_constant(text)}

    def features(self) -> Features:
        """A click begins by calculating, so no stored result is stale."""
        return replace(self._snapshot.features(), manual=False)

    def looks(self, sheet: str) -> Looks:
        return self._snapshot.looks(sheet)

    def is_spared(self, area: Area) -> bool:
        return False

    def records(self) -> list[str]:
        """The snapshot refuses what the open workbook should: writes into merged cells and array formulas."""
        records = list(self._records())
        self._snapshot.write(self.document.pending)
        return records

    def _records(self) -> Iterator[str]:
        pending = self.document.pending
        for sheet in dict.fromkeys(block.sheet for block in pending):
            yield _record("unprotected", sheet, refusal([protected(sheet)]).text)
        for block in pending:
            yield from (_record("formats", *area) for area in self.document.unformatted(block))
            yield _record("values", *block.area)
            yield from ("\t".join(map(_field, row)) for row in block.rows)
            for at, value in cells(block):
                if isinstance(value, bool | CellError):
                    yield _record("constant", block.sheet, *at, *at, _constant(value))


def _record(*fields: object) -> str:
    return "\t".join(str(field).translate(_ESCAPES) for field in fields)


def _field(value: Value) -> str:
    if isinstance(value, float):
        return repr(value)
    return "'" + value.translate(_ESCAPES) if isinstance(value, str) else "'"


def _constant(value: bool | CellError) -> str:
    text = f"{str(value).upper()}()" if isinstance(value, bool) else value.code
    return text if is_constant(text) else "#N/A"


def _closing(report: Report, sheets: Sequence[str]) -> Iterator[str]:
    yield _record("status", report.text)
    fault = report.fault
    if fault and fault.sheet in sheets:
        yield _record("select", *fault)


@contextmanager
def _progress_file(folder: Path) -> Iterator[Display]:
    """A thread writes it, so that work which reports no progress is not taken for a Python that has died."""
    latest, ended = [""], threading.Event()

    def beat() -> None:
        for number in count():
            with suppress(OSError):
                if latest[0]:
                    _leave(folder / "progress.txt", f"{number} {latest[0]}".encode())
            if ended.wait(_BEAT):
                return

    def display(text: str) -> bool:
        latest[0] = text
        return (folder / "snapshot.xlsx").exists()

    (thread := threading.Thread(target=beat, daemon=True)).start()
    try:
        yield display
    finally:
        ended.set()
        thread.join()


def _leave(path: Path, content: bytes) -> None:
    """Whole or not at all."""
    partial = path.with_suffix(".part")
    partial.write_bytes(content)
    partial.replace(path)


def answer(protocol: str, action: str, folder: Path) -> None:
    opened: list[Exchange] = []
    records: list[str] = []

    def document() -> Buffer:
        opened.append(Exchange(Package.from_bytes((folder / "snapshot.xlsx").read_bytes(), LABEL)))
        return opened[0].document

    with _progress_file(folder) as display:
        report = click(protocol, action, document, lambda: records.extend(opened[0].records()), display)
    records += _closing(report, opened[0].sheet_names() if opened else ())
    with suppress(FileNotFoundError):  # after a stop, the folder has gone
        if report.workbook:
            _leave(folder / "Report.xlsx", report.workbook)
        _leave(folder / "reply.txt", "\n".join(records).encode(errors="replace"))
