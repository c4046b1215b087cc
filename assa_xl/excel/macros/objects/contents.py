"""Reading and writing cells: VBA's values to a sheet's and back, and text taken as if it were typed."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from pyopenvba.exceptions import VBAUnsupportedError
from pyopenvba.interpreter import EMPTY, MISSING, NULL, VBAArray, VBADate, VBAErrorValue, to_text
from pyopenvba.interpreter._values import error

from assa_xl.cells import LAST_COLUMN, LAST_ROW, Area, Cell, CellError, Position, Value, column_number
from assa_xl.excel.calc.limits import FORMULA_LENGTH, TEXT_LENGTH
from assa_xl.excel.calc.syntax import TOKEN
from assa_xl.excel.calc.values import NA
from assa_xl.excel.macros.language.limits import ITEM, check_cells
from assa_xl.excel.macros.language.values import Unknown, scalar
from assa_xl.excel.macros.objects.session import Areas, Session, overlap
from assa_xl.excel.xlsx.formula_index import positions, shift

_ERRORS = {"#NULL!": 2000, "#DIV/0!": 2007, "#VALUE!": 2015, "#REF!": 2023, "#NAME?": 2029, "#NUM!": 2036}
_ERRORS |= {"#N/A": 2042, "#SPILL!": 2045, "#CALC!": 2050}
_CODES = {number: CellError(code) for code, number in _ERRORS.items()}
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,7}(?:\.[0-9]{1,8})?")
_QUOTED = re.compile(r""""[^"]*"|'[^']*'""")
_R1C1 = re.compile(r"(?<![\w.])(?:R[0-9]+C[0-9]*(?![\w.(!])|RC(?![\w.(!])|R?[0-9]*C?\[-?[0-9]+\])", re.IGNORECASE)
_COORDINATE = re.compile(r"(\$?)(?:([A-Za-z]+)|([0-9]+))")


def from_cell(value: Value) -> object:
    return EMPTY if value is None else VBAErrorValue(_ERRORS[value.code]) if type(value) is CellError else value


def to_cell(session: Session, value: Any) -> Value:
    if value is EMPTY or value is NULL or value is MISSING:
        return None
    if isinstance(value, bool):
        return value
    if isinstance(value, str):
        if len(value) > TEXT_LENGTH:
            raise error(1004, "the text is too long for a cell")
        return value
    if isinstance(value, int | float | Decimal) and math.isfinite(value):
        return float(value)
    if isinstance(value, VBADate):
        return value.serial - (1462 if session.sheet.features().date1904 and value.serial >= 1 else 0)
    if isinstance(value, VBAErrorValue) and value.number in _CODES:
        return _CODES[value.number]
    if isinstance(value, Unknown):
        value.vba_value()
    if (inner := scalar(value)) is not value:
        return to_cell(session, inner)
    raise VBAUnsupportedError("it gives a value that a cell cannot hold")


def to_array(session: Session, rows: Sequence[Sequence[Any]], flat: bool = False) -> VBAArray:
    """With `flat`, one row has one dimension, as the result of a function has."""
    bounds = [(1, len(rows)), (1, len(rows[0]))][flat and len(rows) == 1 :]
    array = VBAArray(bounds, items=[from_cell(value) for column in zip(*rows, strict=True) for value in column])
    return session.machine.limits.hold(array, ITEM * (array.size + 2))


def to_rows(session: Session, array: VBAArray) -> list[list[Value]]:
    if not array.items or array.dimensions > 2:
        raise error(13)
    check_cells(array.size)
    if array.dimensions == 1 and all(isinstance(item, VBAArray) for item in array.items):
        raise VBAUnsupportedError("an array of arrays is not supported here")
    items = [to_cell(session, item) for item in array.items]
    height = array.bounds[0][1] - array.bounds[0][0] + 1 if array.dimensions == 2 else 1
    return [items[row::height] for row in range(height)]


def read(session: Session, area: Area) -> object:
    check_cells(area.height * area.width)
    rows = session.sheet.read(area)
    return from_cell(rows[0][0]) if area.height == area.width == 1 else to_array(session, rows)


def read_formulas(session: Session, area: Area, r1c1: bool) -> object:
    check_cells(area.height * area.width)
    rows: list[list[Value]] = [list(map(as_entered, row)) for row in session.sheet.read(area)]
    for (row, column), text in session.sheet.formulas_in(area).items():
        text = "=" + (text[1:-1] if session.sheet.array_at(Cell(area.sheet, row, column)) else text)
        rows[row - area.top][column - area.left] = to_r1c1(text, row, column) if r1c1 else text
    return rows[0][0] if area.height == area.width == 1 else to_array(session, rows)


def as_entered(value: Value) -> str:
    return str(value).upper() if isinstance(value, bool | CellError) else to_text(from_cell(value))


def to_r1c1(text: str, row: int, column: int) -> str:
    from pyopenvba.formula._r1c1 import from_a1

    return from_a1(text, row, column)


def to_a1(text: str, row: int, column: int, r1c1: bool = False) -> str:
    """Excel takes R1C1 wherever the text cannot be A1."""
    if len(text) > FORMULA_LENGTH:
        raise error(1004, "the formula is too long")
    if not (r1c1 or _R1C1.search(_QUOTED.sub("", text))):
        return text
    from pyopenvba.formula._r1c1 import to_a1

    return to_a1(text, row, column)


def moved(text: str, down: int, across: int) -> str:
    """A formula as it reads when pasted that far. A reference that leaves the sheet becomes #REF!."""

    def checked(token: re.Match[str]) -> str:
        for anchor, letters, digits in _COORDINATE.findall(token["range"] or ""):
            at, by, last = (column_number(letters), across, LAST_COLUMN) if letters else (int(digits), down, LAST_ROW)
            if not anchor and at <= last and not 1 <= at + by <= last:
                return token[0].removesuffix(token["range"]) + "#REF!"
        return token[0]

    return shift(TOKEN.sub(checked, text), down, across) if down or across else text


def typed(text: str) -> Value:
    """As Excel reads what a macro types, which is in US English whatever the computer's settings."""
    if _PLAIN_NUMBER.fullmatch(text):
        return float(text)
    if text.startswith("'"):
        return text[1:]
    if text.upper() in ("TRUE", "FALSE", *_ERRORS):
        return CellError(text.upper()) if text[0] == "#" else text.upper() == "TRUE"
    if len(text) > 255 or not any(map(str.isdigit, text)):
        return text or None
    from pyopenvba.apps.excel._typing import typed_text

    value = typed_text(text).value
    return value if isinstance(value, float) else text


def write(session: Session, areas: Areas, value: Any, r1c1: bool = False) -> None:
    session.changing()
    value = scalar(value)
    for area in areas:
        if isinstance(value, VBAArray):
            _write_rows(session, area, to_rows(session, value), r1c1)
        elif isinstance(single := to_cell(session, value), str) and single.startswith("=") and len(single) > 1:
            check_cells(area.height * area.width)
            top, left = areas[0][1:3]
            text = to_a1(session.local(single), top, left, r1c1)[1:]
            texts = {(row, column): (text, row - top, column - left) for row, column in positions(area)}
            enter(session, area.sheet, texts)
        elif (single := typed(single) if isinstance(single, str) else single) is None:
            session.sheet.clear(area)
        else:
            check_cells(area.height * area.width)
            session.sheet.put(area.sheet, area.top, area.left, [[single] * area.width] * area.height)
    session.changed(areas)


def enter(session: Session, sheet: str, moves: dict[Position, tuple[str, int, int]], results: Any = None) -> None:
    """Formulas, each with how far down and across it is moved."""
    texts, limits = {}, session.machine.limits
    for position, move in moves.items():
        limits.tick()
        texts[position] = limits.hold(text := moved(*move), len(text) + 10 * ITEM)
    if texts:
        session.sheet.put_formulas(sheet, texts, results)


def _write_rows(session: Session, area: Area, rows: list[list[Value]], r1c1: bool) -> None:
    """A single row or column is repeated, and cells beyond the array get #N/A."""
    check_cells(area.height * area.width)
    if len(rows[0]) == 1:
        rows = [row * area.width for row in rows[: area.height]]
    rows = rows * area.height if len(rows) == 1 else rows + [[]] * (area.height - len(rows))
    rows = [row[: area.width] + [NA] * (area.width - len(row)) for row in rows[: area.height]]
    texts = {}
    for row, values in enumerate(rows, area.top):
        session.machine.limits.tick()
        for index, value in enumerate(values):
            if isinstance(value, str) and value.startswith("=") and len(value) > 1:
                texts[row, area.left + index] = to_a1(session.local(value), row, area.left + index, r1c1)[1:], 0, 0
                values[index] = None
            elif isinstance(value, str):
                values[index] = typed(value)
    session.sheet.put(area.sheet, area.top, area.left, rows)
    enter(session, area.sheet, texts)


def write_array(session: Session, area: Area, text: str) -> None:
    if not text.startswith("="):
        return write(session, (area,), text)
    session.changing()
    check_cells(area.height * area.width)
    if area.height == area.width == 1:
        area = session.sheet.array_at(Cell(*area[:3])) or area
    session.sheet.put_array(area, to_a1(session.local(text), area.top, area.left)[1:])
    return session.changed((area,))


def clear(session: Session, areas: Areas) -> None:
    session.changing()
    for area in areas:
        session.sheet.clear(area)
    session.changed(areas)


def filled(session: Session, area: Area) -> set[Position]:
    """The cells that hold a value or a formula."""
    part = overlap(area, session.sheet.used(area.sheet))
    if not part:
        return set()
    check_cells(part.height * part.width)
    values = (value for row in session.sheet.read(part) for value in row)
    held = {at for at, value in zip(positions(part), values, strict=True) if value is not None}
    return held | session.sheet.formulas_in(part).keys()
