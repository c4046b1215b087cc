"""The values of every sheet in one array, so that a block of formulas can gather from any of them."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from assa_xl.cells import LAST_COLUMN, LAST_ROW, Area, Cell, CellError, Position, Value
from assa_xl.errors import refuse

Slots: TypeAlias = NDArray[np.intp]
Numbers: TypeAlias = NDArray[np.float64]

EMPTY, NUMBER, SKIPPED, ERROR = range(4)  # SUM and its kin skip text, TRUE and FALSE
UNKNOWN = 1  # the slot that stands for a cell which a block cannot find. Slot 0 is always empty
MOST_CELLS = 50_000_000  # in the rectangles from A1 to the last cell of each sheet


class Store:
    """Each cell has a slot, which it keeps when its sheet grows.

    `numbers` is 0 for an empty cell, and NaN for the text, truth values and errors that `others` holds.
    """

    def __init__(self, sheets: Iterable[str]) -> None:
        self.grids: dict[str, Slots] = {sheet: np.zeros((0, 0), np.intp) for sheet in sheets}
        self.numbers: Numbers = np.array([0.0, np.nan])
        self.kinds = np.array([EMPTY, ERROR], np.uint8)
        self.others: dict[int, Value] = {}
        self._taken = 2

    def cover(self, sheet: str, bottom: int, right: int) -> bool:
        """Give a slot to every cell up to this one. Returns whether the sheet grew."""
        old = self.grids[sheet]
        height, width = old.shape
        if bottom <= height and right <= width:
            return False
        rows = height if bottom <= height else min(max(bottom, height + height // 2), LAST_ROW)
        columns = width if right <= width else min(max(right, width + width // 2), LAST_COLUMN)
        end = self._taken + rows * columns - old.size
        if end > MOST_CELLS:
            raise refuse(Cell(sheet, bottom, right), f"this cell takes the workbook past {MOST_CELLS:,} cells")
        grid = self.grids[sheet] = np.zeros((rows, columns), np.intp)
        grid[:height, :width] = old
        grid[grid == 0] = np.arange(self._taken, end)
        self._taken = end
        if end > len(self.numbers):
            extra = end + end // 4 - len(self.numbers)
            self.numbers, self.kinds = np.pad(self.numbers, (0, extra)), np.pad(self.kinds, (0, extra))
        return True

    def within(self, area: Area) -> Slots:
        """The slots of as much of an area as has them."""
        return self.grids[area.sheet][area.top - 1 : area.bottom, area.left - 1 : area.right]

    def slots(self, area: Area) -> Slots:
        """Of the whole area, with the empty slot for cells that have none."""
        part = self.within(area)
        if part.shape == (area.height, area.width):
            return part
        if area.height * area.width > MOST_CELLS // 10:
            raise refuse(area, f"this range has more than the {MOST_CELLS // 10:,} cells that can be read at once")
        whole = np.zeros((area.height, area.width), np.intp)
        whole[: part.shape[0], : part.shape[1]] = part
        return whole

    def at(self, sheet: str, positions: Iterable[Position]) -> Slots:
        """Of cells that are covered."""
        rows, columns = np.array(list(positions), np.intp).reshape(-1, 2).T - 1
        return self.grids[sheet][rows, columns]

    def get(self, slots: Slots) -> list[Value]:
        flat = slots.ravel()
        items: list[Any] = self.numbers[flat].tolist()
        odd = np.flatnonzero(self.kinds[flat] != NUMBER)
        for k, slot in zip(odd.tolist(), flat[odd].tolist(), strict=True):
            items[k] = self.others.get(slot)
        return items

    def one(self, slot: int) -> Value:
        return self.numbers.item(slot) if self.kinds.item(slot) == NUMBER else self.others.get(slot)

    def set_one(self, slot: int, value: Value) -> bool:
        """Returns whether the value is new."""
        old = self.one(slot)
        if type(old) is type(value) and old == value:
            return False
        self.others.pop(slot, None)
        if value is None:
            self.numbers[slot], self.kinds[slot] = 0.0, EMPTY
        elif isinstance(value, str | bool | CellError):
            self.numbers[slot], self.others[slot] = np.nan, value
            self.kinds[slot] = ERROR if isinstance(value, CellError) else SKIPPED
        else:
            self.numbers[slot], self.kinds[slot] = value, NUMBER
        return True

    def set(self, slots: Slots, values: Sequence[Value]) -> Slots:
        """Returns the slots whose values are new."""
        plain = np.fromiter((type(value) is float for value in values), bool, len(values))
        odd = [slots[k] for k in np.flatnonzero(~plain).tolist() if self.set_one(slots.item(k), values[k])]
        changed = self.set_numbers(slots[plain], np.array([value for value in values if type(value) is float]))
        return np.concatenate([changed, odd]) if odd else changed

    def set_numbers(self, slots: Slots, numbers: Numbers, kinds: NDArray[np.uint8] | int = NUMBER) -> Slots:
        """Numbers, or empty cells by `kinds`. Returns the slots whose values are new."""
        before = self.kinds[slots]
        changed = slots[(self.numbers[slots] != numbers) | (before != kinds)]
        if changed.size:
            for slot in slots[before > NUMBER].tolist():
                del self.others[slot]
            self.numbers[slots], self.kinds[slots] = numbers, kinds
        return changed

    def copy(self, source: Slots, target: Slots) -> Slots:
        """Returns the slots whose values are new."""
        kinds = self.kinds[source]
        if (kinds > NUMBER).any():
            return self.set(target, self.get(source))
        return self.set_numbers(target, self.numbers[source], kinds)
