"""The records of an .xls that xlrd skips: formulas, buttons, code names, selections, calculation. See [MS-XLS]."""

import struct
from collections.abc import Iterator
from typing import Any

import xlrd
from xlrd.biffh import unpack_string, unpack_unicode

from assa_xl.cells import Area, Position
from assa_xl.excel.xlsx.controls import Button, Controls, one_line

_BEGIN, _END, _CONTINUE, _SHEET, _WINDOW, _CODE_NAME = 0x0809, 0x000A, 0x003C, 0x0085, 0x003D, 0x01BA
_MODE, _FULL_PRECISION, _ITERATE, _SELECTION, _PANE = 0x000D, 0x000E, 0x0011, 0x001D, 0x0041
_FORMULA = (0x0006, 0x0206, 0x0406)
_DRAWING, _OBJECT, _TEXT = 0x00EC, 0x005D, 0x01B6
_WORKSHEET, _CHART, _TOP_LEFT_PANE, _EXCEL_97 = 0, 2, 3, 80
_MACRO_PART, _NAME, _NAME_IN_BOOK = 0x0004, 0x23, 0x39
_SHAPES = {2: "Rectangle", 3: "Oval", 6: "Text Box", 7: "Button", 8: "Picture", 14: "Label", 30: "AutoShape"}
_ANCHOR = b"\x10\xf0\x12\x00\x00\x00"

Records = list[tuple[int, bytes]]


def _records(book: xlrd.Book, place: int, *wanted: int) -> Iterator[tuple[int, bytes]]:
    """Of one sheet, or of the workbook's own part, without those of the charts inside it."""
    depth = 0
    while True:
        code, length = struct.unpack_from("<HH", book.mem, place)
        if depth == 1 and code in wanted:
            yield code, bytes(book.mem[place + 4 : place + 4 + length])
        depth += (code == _BEGIN) - (code == _END)
        if depth <= 0:
            return
        place += 4 + length


def _tabs(book: xlrd.Book) -> Iterator[tuple[str, int, int]]:
    """Each one's name, kind and place in the file."""
    for _, data in _records(book, book.base, _SHEET):
        is_unicode = book.biff_version >= _EXCEL_97
        name = unpack_unicode(data, 6, 1) if is_unicode else unpack_string(data, 6, book.encoding, 1)
        yield name, data[5], book.base + struct.unpack_from("<I", data)[0]


def chart_sheets(book: xlrd.Book) -> list[str]:
    return [name for name, kind, _ in _tabs(book) if kind == _CHART]


def formula_cells(book: xlrd.Book, sheet: int) -> set[Position]:
    places = (struct.unpack_from("<HH", data) for _, data in _records(book, book._sh_abs_posn[sheet], *_FORMULA))
    return {(row + 1, column + 1) for row, column in places}


def read_calculation(book: xlrd.Book) -> dict[str, Any]:
    """As fields of `Features`. Every worksheet repeats the mode."""
    places = [book.base, *[place for _, kind, place in _tabs(book) if kind == _WORKSHEET][:1]]
    found = {code: any(data) for at in places for code, data in _records(book, at, _MODE, _FULL_PRECISION, _ITERATE)}
    manual, as_displayed = not found.get(_MODE, True), not found.get(_FULL_PRECISION, True)
    return {"manual": manual, "iterate": found.get(_ITERATE, False), "precision_as_displayed": as_displayed}


def read_controls(book: xlrd.Book) -> Controls:
    tabs = list(_tabs(book))
    active = next((struct.unpack_from("<H", data, 10)[0] for _, data in _records(book, book.base, _WINDOW)), 0)
    controls = Controls([name for name, _, _ in tabs], tabs[active if active < len(tabs) else 0][0])
    for sheet, kind, place in tabs:
        if kind not in (_WORKSHEET, _CHART) or book.biff_version < _EXCEL_97:
            continue
        records = list(_records(book, place, _CODE_NAME, _SELECTION, _PANE, _DRAWING, _OBJECT, _TEXT, _CONTINUE))
        pane = next((data[8] for code, data in records if code == _PANE), _TOP_LEFT_PANE)
        for code, data in records:
            if code == _CODE_NAME:
                controls.code_names[unpack_unicode(data, 0, 2)] = sheet
            elif code == _SELECTION and data[0] == pane and len(data) >= 15:
                top, bottom, left, right = struct.unpack_from("<HHBB", data, 9)
                controls.selections[sheet] = Area(sheet, top + 1, left + 1, bottom + 1, right + 1)
        controls.buttons += _buttons(book, sheet, records)
    return controls


def _buttons(book: xlrd.Book, sheet: str, records: Records) -> Iterator[Button]:
    """A shape's place comes just before its object, and its text just after."""
    starts = [k for k, (code, _) in enumerate(records) if code == _OBJECT]
    for start, end in zip(starts, [*starts[1:], len(records)], strict=False):
        data = records[start][1]
        kind, number = struct.unpack_from("<HH", data, 4)
        if kind in _SHAPES and (macro := _macro(book, data)):
            _, found, anchor = records[start - 1][1].rpartition(_ANCHOR)
            edges = [edge + 1 for edge in struct.unpack_from("<9H", anchor)] if found and len(anchor) >= 18 else []
            over = Area(sheet, edges[3], edges[1], edges[7], edges[5]) if edges else None
            name = f"{_SHAPES[kind]} {number}"
            yield Button(_caption(records[start:end]) or name, sheet, macro, name, over)


def _macro(book: xlrd.Book, data: bytes) -> str:
    place = 0
    while place + 4 <= len(data):
        part, length = struct.unpack_from("<HH", data, place)
        formula = data[place + 10 : place + 4 + length]
        if part == _MACRO_PART and len(formula) >= 5:
            first, second = struct.unpack_from("<HH", formula, 1)
            if formula[0] == _NAME:
                return str(book.name_obj_list[first - 1].name)
            if formula[0] == _NAME_IN_BOOK and book._externsheet_info[first][0] == book._supbook_locals_inx:
                return str(book.name_obj_list[second - 1].name)
            return "[another workbook]"
        place += 4 + length
    return ""


def _caption(records: Records) -> str:
    for k, (code, data) in enumerate(records[:-1]):
        if code == _TEXT and (length := struct.unpack_from("<H", data, 10)[0]):
            text = records[k + 1][1]
            return one_line(text[1:].decode("utf-16-le" if text[0] & 1 else "latin-1", "replace")[:length])
    return ""
