"""The values that formulas see: supplied cells first, then computed formulas, then typed constants."""

import math
from collections.abc import Callable, Mapping
from itertools import product
from typing import Any, TypeAlias

from assa_xl.cells import Area, Cell, CellError, Document, Position, Value
from assa_xl.excel.calc.dependencies import Dependencies
from assa_xl.excel.calc.limits import RANGE_CELLS, check_size
from assa_xl.excel.calc.values import Table, attempt

Supplier: TypeAlias = Callable[[Area], Mapping[Position, Value]]

_CUT_ABOVE = 10_000  # cells; for a smaller range, finding the used part costs more than it saves
_NATIVE = {float, str, bool, CellError, type(None)}


class Pending(Exception):
    """Formulas that must be computed before the area can be read."""

    def __init__(self, cells: list[Cell]) -> None:
        self.cells = cells


class Grid:
    def __init__(self, document: Document, dependencies: Dependencies, supplied: Supplier | None) -> None:
        self._document, self._formulas = document, dependencies.formulas
        self.supplied: Supplier = supplied or (lambda area: {})
        self._stored: dict[str, Mapping[Position, Value]] = {}
        self._computed: dict[str, dict[Position, Value]] = {}
        self._corners: dict[str, Position] = {}
        self._tables: dict[Area, Table] = {}
        self._held = 0

    def clear(self) -> None:
        for memory in (self._stored, self._computed, self._corners, self._tables):
            memory.clear()
        self._held = 0

    def stored(self, sheet: str) -> Mapping[Position, Value]:
        if sheet not in self._stored:
            self._stored[sheet] = self._document.values(sheet)
        return self._stored[sheet]

    def computed(self, sheet: str) -> dict[Position, Value]:
        return self._computed.setdefault(sheet, {})

    def read(self, area: Area) -> Table:
        if area not in self._tables:
            table = self._load(area)
            self._held += len(table.items)
            if self._held > 4 * RANGE_CELLS:
                self._tables.clear()
                self._held = len(table.items)
            self._tables[area] = table
        return self._tables[area]

    def _load(self, area: Area) -> Table:
        supplied = self.supplied(area)
        part = self._used_part(area, supplied) if area.height * area.width > _CUT_ABOVE else area
        check_size(part.height * part.width)
        positions = list(product(range(part.top, part.bottom + 1), range(part.left, part.right + 1)))
        items = list(map(supplied.get, positions))
        if None in items:
            items = self._from_document(area.sheet, positions, supplied)
        kinds = set(map(type, items))
        numbers: list[Any] = items if kinds == {float} else [item for item in items if type(item) is float]
        if not (kinds <= _NATIVE and math.isfinite(sum(numbers))):
            items = list(map(_native, items))
        return Table((area.height, area.width), (part.height, part.width), items)

    def _from_document(self, sheet: str, positions: list[Position], supplied: Mapping[Position, Value]) -> list[Value]:
        formulas, computed, stored = self._formulas(sheet), self.computed(sheet), self.stored(sheet)
        missing = [one for one in positions if one in formulas and one not in computed and one not in supplied]
        if missing:
            raise Pending([Cell(sheet, *position) for position in missing])
        return [
            supplied[one] if one in supplied else computed[one] if one in computed else stored.get(one)
            for one in positions
        ]

    def _used_part(self, area: Area, supplied: Mapping[Position, Value]) -> Area:
        """Up to one row and one column past the last cell in use."""
        if area.sheet not in self._corners:
            used = [(0, 0), *self.stored(area.sheet), *self._formulas(area.sheet)]
            self._corners[area.sheet] = max(row for row, _ in used), max(column for _, column in used)
        rows, columns = zip(self._corners[area.sheet], *supplied, strict=True)
        bottom, right = max(max(rows) + 1, area.top), max(max(columns) + 1, area.left)
        return area._replace(bottom=min(bottom, area.bottom), right=min(right, area.right))


def _native(value: Value) -> Value:
    """Integers and NumPy's numbers as floats, which alone count as numbers here; NaN as #NUM!."""
    if value is None or isinstance(value, str | bool | CellError):
        return value
    return attempt(float, value)
