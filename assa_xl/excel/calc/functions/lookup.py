"""Functions that find cells. They give references, so that `A1:INDEX(...)` and OFFSET are exact."""

from functools import partial
from typing import Any

from assa_xl.cells import LAST_COLUMN, LAST_ROW, Area, Value
from assa_xl.excel.calc.functions import bridged
from assa_xl.excel.calc.functions.criteria import text_matcher
from assa_xl.excel.calc.functions.signature import Function, Operand, Site, require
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


def _sign(key: Value, item: Value) -> int:
    """How an item of the key's type compares with it. Look-ups in Excel do not round."""
    if type(item) is not float or type(key) is not float:
        return order(item, key)
    if item != key and abs(item - key) <= 1e-14 * abs(key) and shown(item) == shown(key):
        raise Unsupported(f"looks for {key!r} next to {item!r}, which differs only by rounding")
    return (item > key) - (item < key)


def _signs(key: Value, line: Table) -> dict[int, int]:
    pairs = enumerate(() if key is None else line.items)
    return {place: _sign(key, item) for place, item in pairs if type(item) is type(key)}


def _exact(key: Value, line: Table, wildcards: bool = True) -> list[int]:
    if not isinstance(key, str):
        if places := [place for place, item in enumerate(line.items) if item == key and type(item) is type(key)]:
            return [] if key is None else places
        return [place for place, sign in _signs(key, line).items() if sign == 0]
    same = text_matcher(key) if wildcards else lambda item: isinstance(item, str) and equal(item, key)
    return [place for place, item in enumerate(line.items) if same(item)]


def _sorted(key: Value, line: Table, direction: int) -> list[int]:
    """Halves the range as Excel does, passing over values of other types, so that unsorted values give its answer."""
    key, items, found = 0.0 if key is None else key, line.items, []
    low, high = 0, len(items) + line.omitted - 1
    while low <= high:
        middle = (low + high) // 2
        ahead = range(min(middle, len(items) - 1), min(high, len(items) - 1) + 1)
        held = next((place for place in ahead if type(items[place]) is type(key)), None)
        sign = 1 if held is None else _sign(key, items[held]) * direction
        place = max(middle, held or 0)
        if sign > 0:
            high = middle - 1
        elif sign < 0:
            found, low = [place], place + 1
        else:
            while 0 <= place + direction < len(items) and _is_same(key, items[place + direction]):
                place += direction
            return _kept([place], line) if direction > 0 and place < len(items) else [place]
    return found


def _is_same(key: Value, item: Value) -> bool:
    return type(item) is type(key) and (item == key or (isinstance(key, str) and equal(item, key)))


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
    require(not isinstance(table.result, str), VALUE)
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
    site: Site,
    key: Value,
    keys: Operand,
    results: Operand,
    otherwise: Operand | None = None,
    kind: float = 0.0,
    direction: Any = ...,
) -> Result:
    down = keys.shape[0] > 1 or (keys.shape[1] == 1 and results.shape[0] == 1)
    if min(keys.shape) > 1 or results.shape[not down] != keys.shape[not down]:
        raise Fault(VALUE)
    if key is not None and kind == 0 and direction is ...:
        found: Any = next((place + 1 for place in _exact(key, keys.table(), wildcards=False)), NA)
    else:
        found = bridged.TABLE["XMATCH"].run(site, key, keys, kind, 1.0 if direction is ... else direction)
    if found == NA and otherwise and not otherwise.is_empty:
        return otherwise.result
    return _along(results, int(as_number(found)) - 1, down).result


def _index(table: Operand, row: float, column: float | None = None, which: float = 1.0) -> Result:
    areas = table.result.areas if isinstance(table.result, Reference) else ()
    require(which >= 1, VALUE)
    require(int(which) <= max(len(areas), 1), REF)
    if areas:
        table = Operand(Reference((areas[int(which) - 1],)), table.read)
    height, width = table.shape
    if column is None:
        require(row < 0 or min(height, width) == 1 or not areas, REF)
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
    if any(0 < size < 1 for size in shape) or any(n < 0 and n % 1 for n in (down, across, *shape)):
        raise Unsupported("gives OFFSET a fraction, on which spreadsheets differ")
    height, width = map(int, shape)  # a negative size reaches up or to the left
    top, left = area.top + int(down) + min(height + 1, 0), area.left + int(across) + min(width + 1, 0)
    moved = Area(area.sheet, top, left, top + abs(height) - 1, left + abs(width) - 1)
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
    "VLOOKUP": Function(partial(_table_lookup, True), "vrn", "b", selects=1),
    "HLOOKUP": Function(partial(_table_lookup, False), "vrn", "b", selects=1),
    "LOOKUP": Function(_lookup, "va", "a"),
    "XLOOKUP": Function(_x_lookup, "vaa", "rno", sited=True),
    "INDEX": Function(_index, "an", "nn", selects=3),
    "OFFSET": Function(_offset, "rnn", "rr"),
    "ROW": Function(partial(_places, True), "", "r", placed=True),
    "COLUMN": Function(partial(_places, False), "", "r", placed=True),
    "ROWS": Function(lambda table: table.shape[0], "r"),
    "COLUMNS": Function(lambda table: table.shape[1], "r"),
}
