"""The formulas of a workbook as blocks: cells of one pattern, whose ranges have the same sizes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from assa_xl.cells import Cell, Position
from assa_xl.excel.recalc.patterns import Pattern, Patterns, Reads
from assa_xl.excel.recalc.store import UNKNOWN, Slots, Store

_COVERED = 100_000  # cells; a larger range, such as a whole column, is cut to the part of its sheet that is in use
_AT_ONCE = 4_000_000  # cells of ranges that a block works on


class Unfit(Exception):
    """A block cannot be worked out at once, so each of its cells goes to the evaluator."""


class Formulas:
    """Every formula that is calculated, by number, and the slots of the areas that they read."""

    def __init__(self, store: Store, patterns: Patterns, texts: Mapping[str, Mapping[Position, str]]) -> None:
        self.cells: list[Cell] = []
        self.texts: list[str] = []
        self.patterns: list[Pattern] = []
        self.reads: list[Reads] = []
        self.linked: list[Cell] = []
        slots = [np.zeros(0, np.intp)]
        for sheet, formulas in texts.items():
            first = len(self.cells)
            for (row, column), text in formulas.items():
                pattern, reads = patterns.of(sheet, text)
                if pattern.linked:
                    self.linked.append(Cell(sheet, row, column))
                else:
                    self.cells.append(Cell(sheet, row, column))
                    self.texts.append(text)
                    self.patterns.append(pattern)
                    self.reads.append(reads if pattern.formula else ())
            slots.append(store.at(sheet, (cell[1:] for cell in self.cells[first:])))
        self.slots = np.concatenate(slots)
        self._locate(store, patterns)

    def _locate(self, store: Store, patterns: Patterns) -> None:
        numbers = {sheet: k for k, sheet in enumerate(store.grids)}
        edges = np.array([(numbers[area[0]], *area[1:]) for area in patterns.areas], np.intp).reshape(-1, 5)
        self.sheets, self.tops, self.lefts, bottoms, rights = edges.T
        small = (bottoms - self.tops + 1) * (rights - self.lefts + 1) <= _COVERED
        rows, columns = np.where(small, bottoms, self.tops), np.where(small, rights, self.lefts)
        for sheet, k in numbers.items():
            if (on := self.sheets == k).any():
                store.cover(sheet, int(rows[on].max()), int(columns[on].max()))
        self._rows, self._columns = np.array([grid.shape for grid in store.grids.values()], np.intp).reshape(-1, 2).T
        self._starts = np.cumsum(self._rows * self._columns) - self._rows * self._columns
        self._table = np.concatenate([*(grid.ravel() for grid in store.grids.values()), [UNKNOWN]])
        self.heights = np.minimum(bottoms, self._rows[self.sheets]) - self.tops + 1
        self.widths = np.minimum(rights, self._columns[self.sheets]) - self.lefts + 1
        self.cut = (self.tops + self.heights <= bottoms) | (self.lefts + self.widths <= rights)
        self.cut_sheets = {sheet for sheet, k in numbers.items() if self.cut[self.sheets == k].any()}
        self.sizes = list(zip(self.heights.tolist(), self.widths.tolist(), self.cut.tolist(), strict=True))
        self._size_codes = ((self.heights << 16) + (self.widths << 1) + self.cut).tolist()

    def gather(self, sheets: Slots, tops: Slots, lefts: Slots, height: int, width: int) -> Slots:
        """The slots of ranges of one size, by row, column and range."""
        rows, columns = tops - 1 + np.arange(height)[:, None, None], lefts - 1 + np.arange(width)[:, None]
        inside = (rows >= 0) & (rows < self._rows[sheets]) & (columns >= 0) & (columns < self._columns[sheets])
        return self._table[np.where(inside, self._starts[sheets] + rows * self._columns[sheets] + columns, -1)]

    def slots_of(self, areas: Slots) -> Slots:
        """As `gather`, for areas of one size."""
        height, width, _ = self.sizes[areas[0]]
        if height == width == 1:
            sheets = self.sheets[areas]
            places = self._starts[sheets] + (self.tops[areas] - 1) * self._columns[sheets] + self.lefts[areas] - 1
            return self._table[places][None, None]
        return self.gather(self.sheets[areas], self.tops[areas], self.lefts[areas], height, width)

    def blocks(self, members: Iterable[int]) -> Iterator["Block"]:
        groups: dict[tuple[Any, ...], list[int]] = defaultdict(list)
        size_of = self._size_codes.__getitem__
        for member in members:
            groups[self.patterns[member], *map(size_of, self.reads[member])].append(member)
        for (pattern, *_), group in groups.items():
            sizes = map(self.sizes.__getitem__, self.reads[group[0]])
            most = max(1, _AT_ONCE // sum((height * width for height, width, _ in sizes), 1))
            for start in range(0, len(group), most):
                yield Block(self, pattern, group[start : start + most])


class Block:
    """The last axis of each array runs over the cells, or has one entry if they are all alike in that."""

    __slots__ = ("_areas", "_read", "formulas", "members", "pattern", "slots")

    def __init__(self, formulas: Formulas, pattern: Pattern, members: Sequence[int]) -> None:
        self.formulas, self.pattern, self.members = formulas, pattern, members
        self.slots: Slots = formulas.slots[members]
        self._areas: Slots | None = None
        self._read: dict[int, Slots] = {}

    def cell(self, k: int) -> Cell:
        return self.formulas.cells[self.members[k]]

    def areas(self, column: int) -> Slots:
        if self._areas is None:
            reads = chain.from_iterable(map(self.formulas.reads.__getitem__, self.members))
            self._areas = np.fromiter(reads, np.intp).reshape(len(self.members), -1)
        areas = self._areas[:, column]
        return areas[:1] if len(areas) == 1 or (areas == areas[0]).all() else areas

    def is_cut(self, column: int) -> bool:
        return self.formulas.sizes[self.formulas.reads[self.members[0]][column]][2]

    def read(self, column: int) -> Slots:
        """The slots of one of the pattern's references, by row, column and cell of the block."""
        if (slots := self._read.get(column)) is None:
            slots = self._read[column] = self.formulas.slots_of(self.areas(column))
        return slots
