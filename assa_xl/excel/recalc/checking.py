"""Each formula worked out again from the stored values that it reads, and set beside its own stored result."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from assa_xl.cells import Cell, Value
from assa_xl.errors import InputError, Problem
from assa_xl.excel.recalc.blocks import Formulas
from assa_xl.excel.recalc.store import EMPTY, NUMBER, Store
from assa_xl.excel.recalc.working import Worker

RELATIVE = 1e-9
ABSOLUTE = 1e-14  # what is left of 1 less the shares that make it up, when they were stored to 15 digits


class Difference(NamedTuple):
    """A `plain` formula is only arithmetic and the simplest functions, so its stored result is probably stale."""

    cell: Cell
    stored: Value
    ours: Value
    plain: bool


@dataclass
class Check:
    """`random` use RAND, NOW or the like. `unstored` have no result. `linked` only read another file."""

    agreed: int = 0
    differing: list[Difference] = field(default_factory=list)
    random: list[Cell] = field(default_factory=list)
    unstored: list[Cell] = field(default_factory=list)
    linked: list[Cell] = field(default_factory=list)
    refused: list[Problem] = field(default_factory=list)


def agree(ours: Value, stored: Value) -> bool:
    if type(ours) is float and type(stored) is float:
        return abs(ours - stored) <= RELATIVE * abs(stored) + ABSOLUTE
    return (type(ours) is type(stored) and ours == stored) or {ours, stored} == {"", None}


def check(store: Store, formulas: Formulas, worker: Worker, draws: Callable[[], int]) -> Check:
    """`draws()` counts the random numbers so far, and is called for every formula that goes to the evaluator."""
    found = Check(linked=formulas.linked)
    for block in formulas.blocks(range(len(formulas.cells))):
        stored, kinds = store.numbers[block.slots], store.kinds[block.slots]
        same = (kinds == NUMBER) & (np.abs(worker.numbers(block) - stored) <= RELATIVE * np.abs(stored) + ABSOLUTE)
        found.agreed += int(same.sum())
        for k in np.flatnonzero(~same).tolist():
            cell, before, value = block.cell(k), draws(), store.one(block.slots.item(k))
            try:
                ours = worker.alone(cell)
            except InputError as error:
                found.refused += error.problems
                continue
            if draws() > before:
                found.random.append(cell)
            elif agree(ours, value):
                found.agreed += 1
            elif kinds[k] == EMPTY:
                found.unstored.append(cell)
            else:
                found.differing.append(Difference(cell, value, ours, worker.is_plain(block.pattern)))
    worker.clear()
    order = {sheet: k for k, sheet in enumerate(store.grids)}
    found.differing.sort(key=lambda each: (order[each.cell.sheet], each.cell))
    return found
