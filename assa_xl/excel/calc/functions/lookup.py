"""Functions that find cells. They give references, so that `A1:INDEX(...)` and OFFSET are exact."""

from functools import partial
from typing import Any

from assa_xl.cells import LAST_COLUMN, LAST_ROW, Area, Value
from assa_xl.excel.calc.functions.criteria import text_matcher
from assa_xl.excel.calc.functions.signature import Function, Operand
from assa_xl.excel.calc.limits import Unsupported, check_size
from assa_xl.excel.calc.values import (
    NA,
    REF,
    VALUE,
    Data,
    Fault,
    Reference,
    Result,
    Table,
    as_number,
    equal,
    order,
    shown,
)


def _signs(key: Value, line: Table) -> dict[int, int]:
    """How each item of the key's type compares with it. Look-ups in Excel do not round."""
    signs = {}
    for place, item in enumerate(line.items):
        if type(item) is float and type(key) is float:
            if item != key and abs(item - key) <= 1e-14 * abs(key) and shown(item) == shown(key):
                raise Unsupported(f"looks for {key!r} next to {item!r}, which differs only by rounding")
            signs[place] = (item > key) - (item < key)
        elif type(item) is type(key) and key is not None:
            signs[place] = order(item, key)
    return signs


def _exact(key: Value, line: Table, wildcards: bool = True) -> list[int]:
    if not isinstance(key, str):
        return [place for place, sign in _signs(key, line).items() if sign == 0]
    same = text_matcher(key) if wildcards else lambda item: isinstance(item, str) and equal(item, key)
    return [place for place, item in enumerate(line.items) if same(item)]


def _sorted(key: Value, line: Table, direction: int) -> list[int]:
    """Excel halves the range at each step, so on unsorted values its answer is an accident."""
    signs = _signs(key, line)
    sequence = [sign * direction for sign in signs.values()]
    if sequence != sorted(sequence) or (direction < 0 and sequence.count(0) > 1):
        raise Unsupported("looks for the nearest match in values that are not sorted")
    return _kept([place for place, sign in signs.items() if sign * direction <= 0][-1:], line)


def _kept(places: list[int], line: Table) -> list[int]:
    """A search from the end that stops at the last item kept really stops at the last one omitted."""
    return [place + line.omitted if place == len(line.items) - 1 else place for place in places]


def _first(places: list[int]) -> int:
    if not places:
        raise Fault(NA)
    return places[0]


def _along(operand: Operand, place: int, down: bool) -> Operand:
    return operand.part(place, None) if down else operand.part(None, place)


def _match(key: Value, values: Operand, kind: float = 1.0) -> int:
    if min(values.shape) > 1:
        raise Fault(NA)
    if kind not in (-1, 0, 1) or values.is_direct:
        raise Unsupported("needs a range and a match type of -1, 0 or 1 in MATCH")
    line = values.table()
    return _first(_sorted(key, line, int(kind)) if kind else _exact(key, line)) + 1


def _table_lookup(down: bool, key: Value, table: Operand, offset: float, nearest: bool = True) -> Value:
    line = _along(table, 0, not down).table()
    place = _first(_sorted(key, line, 1) if nearest else _exact(key, line))
    if not 1 <= int(offset) <= table.shape[down]:
        raise Fault(VALUE if offset < 1 else REF)
    return _along(_along(table, place, down), int(offset) - 1, not down).table().items[0]


def _lookup(key: Value, keys: Operand, results: Operand | None = None) -> Value:
    height, width = keys.shape
    if results is None:
        return _table_lookup(height >= width, key, keys, min(height, width))
    if min(height, width) > 1 or sorted(results.shape) != sorted(keys.shape):
        raise Unsupported("gives LOOKUP ranges that are not two lines of the same length")
    place = _first(_sorted(key, keys.table(), 1))
    return _along(results, place, results.shape[0] > 1).table().items[0]


def _x_lookup(
    key: Value,
    keys: Operand,
    results: Operand,
    otherwise: Operand | None = None,
    kind: float = 0.0,
    direction: Value = None,
) -> Result:
    step = 1 if direction is None else as_number(direction)
    if key is None or kind not in (-1, 0, 1, 2) or step not in (-1, 1):
        raise Unsupported("uses XLOOKUP with an empty cell to look for, or with a binary search")
    down = keys.shape[0] > 1 or (keys.shape[1] == 1 and results.shape[0] == 1)
    if min(keys.shape) > 1 or results.shape[not down] != keys.shape[not down]:
        raise Fault(VALUE)
    line = keys.table()
    places = _exact(key, line, wildcards=kind == 2)
    if not places and abs(kind) == 1:
        if not isinstance(key, float) or not {type(item) for item in line.items} <= {float, type(None)}:
            raise Unsupported("uses XLOOKUP for the nearest match among values that are not all numbers")
        items: list[Any] = line.items
        beyond = [items[place] for place, sign in _signs(key, line).items() if sign == kind]
        if not beyond and kind == 1 and None in items:
            raise Unsupported("uses XLOOKUP for the next larger value among empty cells")
        places = _exact((min if kind == 1 else max)(beyond, default=None), line)
    if not places and otherwise and not otherwise.is_empty:
        return otherwise.result
    return _along(results, _first(places if step == 1 else _kept(places[-1:], line)), down).result


def _index(table: Operand, row: float, column: float | None = None) -> Result:
    height, width = table.shape
    if column is None:
        if height > 1 and width > 1 and int(row):
            raise Unsupported("gives INDEX a table and no column; add the column, or 0 for all")
        row, column = (0, row) if height == 1 else (row, 0)
    if row < 0 or column < 0:
        raise Fault(VALUE)
    if int(row) > height or int(column) > width:
        raise Fault(REF)
    return table.part(int(row) - 1 if row >= 1 else None, int(column) - 1 if column >= 1 else None).result


def _offset(start: Operand, down: float, across: float, *sizes: Operand) -> Reference:
    area = start.reference.area
    shape = [float(area.height), float(area.width)]
    for axis, size in enumerate(sizes):
        if size.shape != (1, 1):
            raise Unsupported("gives OFFSET several values where it takes one")
        if not size.is_empty:
            shape[axis] = as_number(size.table().items[0])
    if any(size < 1 and size != 0 for size in shape) or any(n < 0 and n % 1 for n in (down, across)):
        raise Unsupported("gives OFFSET a negative size or a fraction, on which spreadsheets differ")
    top, left = area.top + int(down), area.left + int(across)
    moved = Area(area.sheet, top, left, top + int(shape[0]) - 1, left + int(shape[1]) - 1)
    if 0 in shape or min(top, left) < 1 or moved.bottom > LAST_ROW or moved.right > LAST_COLUMN:
        raise Fault(REF)
    return Reference((moved,))


def _places(down: bool, operand: Operand) -> Data:
    area = operand.reference.area
    places = range(area.top, area.bottom + 1) if down else range(area.left, area.right + 1)
    check_size(len(places))
    if len(places) == 1:
        return float(places[0])
    shape = (len(places), 1) if down else (1, len(places))
    return Table(shape, shape, [float(place) for place in places])


TABLE = {
    "MATCH": Function(_match, "vr", "n"),
    "VLOOKUP": Function(partial(_table_lookup, True), "vrn", "b", selects=True),
    "HLOOKUP": Function(partial(_table_lookup, False), "vrn", "b", selects=True),
    "LOOKUP": Function(_lookup, "va", "a"),
    "XLOOKUP": Function(_x_lookup, "vaa", "rnv", selects=True),
    "INDEX": Function(_index, "an", "n", selects=True),
    "OFFSET": Function(_offset, "rnn", "rr", selects=True),
    "ROW": Function(partial(_places, True), "", "r", placed=True),
    "COLUMN": Function(partial(_places, False), "", "r", placed=True),
    "ROWS": Function(lambda table: table.shape[0], "r"),
    "COLUMNS": Function(lambda table: table.shape[1], "r"),
}
