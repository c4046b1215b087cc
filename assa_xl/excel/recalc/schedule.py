"""An order for the blocks in which each comes after those that it reads."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain

import numpy as np

from assa_xl.errors import refuse
from assa_xl.excel.recalc.blocks import Block, Formulas
from assa_xl.excel.recalc.patterns import Pattern
from assa_xl.excel.recalc.store import MOST_CELLS, Slots


class _Index:
    """Pairs of whole numbers, for finding the second by the first."""

    def __init__(self, keys: Slots, items: Slots) -> None:
        order = np.argsort(keys, kind="stable")
        self.keys, self.items = keys[order], items[order]

    def find(self, keys: Slots) -> Slots:
        starts, ends = self.keys.searchsorted(keys), self.keys.searchsorted(keys, "right")
        if len(keys) == 1:
            return self.items[starts[0] : ends[0]]
        counts = ends - starts
        return self.items[np.repeat(ends - counts.cumsum(), counts) + np.arange(counts.sum())]

    def lists(self, count: int) -> tuple[list[int], list[int]]:
        """The items, and where those of each key start."""
        return self.items.tolist(), self.keys.searchsorted(np.arange(count + 1)).tolist()


class Schedule:
    """A formula that may read more than its text shows comes as late as it can, and fetches what it still lacks.

    So do those whose ranges form a circle: only working them out shows whether their values do.
    """

    def __init__(self, formulas: Formulas, slots: int) -> None:
        self._formulas = formulas
        counts = np.fromiter(map(len, formulas.reads), np.intp, len(formulas.reads))
        readers = np.repeat(np.arange(len(counts)), counts)
        read = np.fromiter(chain.from_iterable(formulas.reads), np.intp, len(readers))
        self._areas_at = _Index(*self._cells_of(np.unique(read), readers, read))
        numbers = np.full(slots, -1)
        numbers[formulas.slots] = np.arange(len(counts))
        members = numbers[self._areas_at.keys]
        holders = _Index(members[members >= 0], self._areas_at.items[members >= 0])
        self.blocks = list(self._in_order(holders, readers, read))
        self.places = np.zeros(len(counts), np.intp)  # of each formula's block
        if self.blocks:
            sizes = [len(block.members) for block in self.blocks]
            ordered = list(chain.from_iterable(block.members for block in self.blocks))
            self.places[ordered] = np.repeat(np.arange(len(sizes)), sizes)
        self._blocks_of = _Index(
            *np.divmod(np.unique(read * (len(counts) + 1) + self.places[readers]), len(counts) + 1)
        )

    def readers(self, slots: Slots) -> Slots:
        """The places of the blocks whose text refers to any of these cells. Some may repeat."""
        return self._blocks_of.find(self._areas_at.find(slots))

    def _cells_of(self, areas: Slots, readers: Slots, read: Slots) -> tuple[Slots, Slots]:
        """The slot of each cell of each area, and beside it that area."""
        formulas = self._formulas
        sizes = formulas.heights[areas] * formulas.widths[areas]
        if sizes.sum() > MOST_CELLS:
            reader = formulas.cells[readers[read == areas[sizes.argmax()]][0]]
            raise refuse(reader, f"the ranges of this and the other formulas hold over {MOST_CELLS:,} cells in all")
        by_size = defaultdict(list)
        for area in areas.tolist():
            by_size[formulas.sizes[area]].append(area)
        slots, owners = [areas[:0]], [areas[:0]]
        for group in map(np.array, by_size.values()):
            slots.append((cube := formulas.slots_of(group)).ravel())
            owners.append(np.broadcast_to(group, cube.shape).ravel())
        return np.concatenate(slots), np.concatenate(owners)

    def _in_order(self, holders: _Index, readers: Slots, read: Slots) -> Iterator[Block]:
        formulas = self._formulas
        count, areas = len(formulas.cells), len(formulas.sizes)
        lacking = np.bincount(holders.items, minlength=areas)
        open_ = lacking[read] > 0
        waiting = np.bincount(readers[open_], minlength=count).tolist()
        waiters = _Index(read[open_], readers[open_])
        (held_in, held_from), (waited_by, waited_from) = holders.lists(count), waiters.lists(areas)
        unfinished, left = lacking.tolist(), count
        ready = [member for member in range(count) if not waiting[member]]
        late: list[int] = []
        while left:
            late += [member for member in ready if formulas.patterns[member].roaming]
            wave = [member for member in ready if not formulas.patterns[member].roaming]
            if not wave:
                wave, late = sorted(late), []
            if wave:
                yield from formulas.blocks(wave)
            else:
                wave = _circular(holders, waiters, count, areas)
                for member in wave:
                    waiting[member] = -1
                yield Block(formulas, Pattern(), wave)
            left, ready = left - len(wave), []
            for member in wave:
                for area in held_in[held_from[member] : held_from[member + 1]]:
                    unfinished[area] -= 1
                    if not unfinished[area]:
                        for reader in waited_by[waited_from[area] : waited_from[area + 1]]:
                            waiting[reader] -= 1
                            if not waiting[reader]:
                                ready.append(reader)


def _circular(holders: _Index, waiters: _Index, count: int, areas: int) -> list[int]:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    ends = np.concatenate([holders.keys, waiters.keys + count]), np.concatenate([holders.items + count, waiters.items])
    graph = coo_array((np.ones(len(ends[0])), ends), shape=(count + areas, count + areas))
    _, groups = connected_components(graph, connection="strong")
    return np.flatnonzero(np.bincount(groups)[groups[:count]] > 1).tolist()
