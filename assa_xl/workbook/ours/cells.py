"""Which cells of a report are ours. Its tables have spare room, which looks like any empty part of a sheet."""

import zlib
from collections.abc import Iterable, Mapping
from itertools import pairwise, takewhile

from assa_xl.cells import Position, Value
from assa_xl.sheets.tables import Place, Table
from assa_xl.workbook.reading.locate import label_text
from assa_xl.workbook.state import State

_PREFIX = "Written "


def _mark(value: Value) -> int:
    """Of six digits of a number, which outlast any program's rounding."""
    return zlib.crc32(label_text(value).encode(errors="replace"))


def remember(state: State, name: str, written: Iterable[Value]) -> None:
    """The values are kept and not their addresses, which inserting and sorting would change."""
    state.pack(_PREFIX + name, sorted({_mark(value) for value in written if value is not None}))


def own_cells(state: State, table: Table, place: Place, held: Mapping[Position, Value]) -> set[Position]:
    """Those of the cells `held` in a table that hold what we wrote."""
    try:
        marks = set(state.unpack(_PREFIX + table.name))
    except (ValueError, TypeError):
        return _first_block(table, place, held)
    return {at for at, value in held.items() if _mark(value) in marks}


def _first_block(table: Table, place: Place, held: Mapping[Position, Value]) -> set[Position]:
    """A workbook of the first release has no record. There, ours end at the first empty row, or empty year."""
    rows = set(takewhile({row for row, _ in held}.__contains__, place.rows))
    used = sorted({column for row, column in held if row in rows})
    gaps = () if any(table.columns.labels) else (left for left, right in pairwise(used[1:]) if right > left + 1)
    last = next(iter(gaps), place.columns[-1])
    return {(row, column) for row, column in held if row in rows and column <= last}
