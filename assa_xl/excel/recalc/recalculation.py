"""Bringing formulas up to date: only those blocks are worked out that read something which has changed."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from assa_xl.cells import Area, Cell, Value
from assa_xl.excel.recalc.blocks import Block, Formulas
from assa_xl.excel.recalc.schedule import Schedule
from assa_xl.excel.recalc.store import Slots, Store
from assa_xl.excel.recalc.working import Worker

_NONE = -1
_MOST_ADDED = 2_000


class Recalculation:
    """A sweep goes through the blocks in order, perhaps in several goes, and calculates no cell twice.

    It can follow the loss of a formula, and a new one that no block reads. Anything else needs a new one.
    """

    def __init__(self, store: Store, formulas: Formulas, worker: Worker, on_work: Callable[[], None]) -> None:
        self.formulas, self._store, self.worker, self._on_work = formulas, store, worker, on_work
        self._schedule = Schedule(formulas, len(store.numbers))
        self._blocks = self._schedule.blocks
        self._added: dict[int, Cell] = {}  # by slot; they come after all the blocks
        self._end = len(self._blocks)
        self._flags = bytearray(b"\1" * (self._end + 1))
        self._due = np.frombuffer(self._flags, np.uint8)
        self._roaming = [*(k for k, block in enumerate(self._blocks) if block.pattern.roaming), self._end]
        self._followers: dict[int, Slots] = {}
        self._places = np.full(len(store.numbers), _NONE, np.int32)  # of each slot's block
        self._places[formulas.slots] = self._schedule.places
        self._swept = np.zeros(len(store.numbers), np.int32)  # the last sweep that calculated each slot
        self._sweep, self._now = 1, 0
        self._changed: list[Slots] = []

    def grow(self) -> None:
        if extra := len(self._store.numbers) - len(self._places):
            self._places = np.pad(self._places, (0, extra), constant_values=_NONE)
            self._swept = np.pad(self._swept, (0, extra))

    def touch(self, slots: Slots) -> None:
        self._changed.append(slots)
        if len(self._changed) > 1_000:
            self._changed = [np.unique(np.concatenate(self._changed))]

    def remove(self, slots: Slots) -> None:
        self._places[slots] = _NONE
        for slot in slots.tolist() if self._added else ():
            self._added.pop(slot, None)

    def add(self, cells: dict[int, Cell]) -> bool:
        slots = np.array(list(cells), np.intp)
        if len(self._added) + len(cells) > _MOST_ADDED or self._schedule.readers(slots).size:
            return False
        self._added |= cells
        self._places[slots] = self._end
        self.touch(slots)
        return True

    def run(self, afresh: bool = False, needed: Slots | None = None, only: Area | None = None) -> None:
        """As far as the `needed` cells, or all. With `only`, the cells outside it keep their values, stale or not."""
        last = self._end if needed is None else int(self._places[needed].max(initial=_NONE))
        if last == _NONE:
            return
        if afresh or self._changed:
            self._begin(only)
        with self._working():
            place = self._flags.find(1, 0, last + 1)
            while place >= 0:
                self._now = place
                self._on_work()
                if place < self._end:
                    self._work(self._blocks[place])
                else:
                    for cell in list(self._added.values()):
                        self.worker.calculator.value(cell)
                self._flags[place] = only is not None
                place = self._flags.find(1, place + 1, last + 1)

    def _begin(self, only: Area | None) -> None:
        if self._changed:
            self._due[self._schedule.readers(np.concatenate(self._changed))] = 1
            self._changed = []
        self._due[self._roaming] = 1
        self._sweep += 1
        self.worker.clear()
        if only:
            inside = self._store.within(only)
            self._swept[:] = self._sweep
            self._swept[inside] = 0
            self.touch(inside[:0, :0].ravel())  # so that whatever comes next is a new sweep

    @contextmanager
    def _working(self) -> Iterator[None]:
        worker = self.worker
        before = worker.unsettled, worker.keep
        worker.unsettled, worker.keep = self._unsettled, self._keep
        try:
            yield
        finally:
            worker.unsettled, worker.keep = before

    def _unsettled(self, slots: Slots) -> np.ndarray:
        return (self._places[slots] >= self._now) & (self._swept[slots] != self._sweep)

    def _work(self, block: Block) -> None:
        slots = block.slots
        wanted = (self._places[slots] == self._now) & (self._swept[slots] != self._sweep)
        if not wanted.any():
            return
        numbers = self.worker.numbers(block)
        known = wanted & np.isfinite(numbers)
        if not (whole := known.all()):
            slots, numbers = slots[known], numbers[known]
        self._swept[slots] = self._sweep
        if self._store.set_numbers(slots, numbers).size:
            self._wake(self._now)
        for k in () if whole else np.flatnonzero(wanted & ~known).tolist():
            self.worker.calculator.value(block.cell(k))

    def _keep(self, cell: Cell, value: Value) -> None:
        slot = self._store.grids[cell.sheet].item(cell.row - 1, cell.column - 1)
        self._on_work()
        if self._swept[slot] != self._sweep:
            self._swept[slot] = self._sweep
            if self._store.set_one(slot, value):
                self._wake(self._places.item(slot))

    def _wake(self, place: int) -> None:
        """Those that read a block whose values have changed."""
        if place not in self._followers:
            slots = self._blocks[place].slots if 0 <= place < self._end else np.zeros(0, np.intp)
            readers = np.unique(self._schedule.readers(slots))
            self._followers[place] = readers[readers > place]
        self._due[self._followers[place]] = 1
