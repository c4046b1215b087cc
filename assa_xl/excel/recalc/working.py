"""Working blocks out: at once where they are plain numbers, and cell by cell by the evaluator where they are not."""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache

import numpy as np

from assa_xl.cells import Area, Cell, Document, Position, Value
from assa_xl.excel.calc import Calculator, Dependencies
from assa_xl.excel.calc.evaluation import HostFunctions
from assa_xl.excel.calc.grid import Pending
from assa_xl.excel.calc.limits import Unsupported, check_size
from assa_xl.excel.calc.syntax import Node, Unary, parse_cell, walk
from assa_xl.excel.calc.values import Reference, Table
from assa_xl.excel.recalc.arithmetic import single
from assa_xl.excel.recalc.blocks import Block, Unfit
from assa_xl.excel.recalc.patterns import Pattern
from assa_xl.excel.recalc.store import UNKNOWN, Numbers, Slots, Store
from assa_xl.excel.recalc.translation import Step, Translation, Want

_CUT_ABOVE = 10_000  # cells of a range


class _Results(dict[Position, Value]):
    def __init__(self, sheet: str, keep: Callable[[Cell, Value], None]) -> None:
        self._sheet, self._keep = sheet, keep

    def __setitem__(self, position: Position, value: Value) -> None:
        super().__setitem__(position, value)
        self._keep(Cell(self._sheet, *position), value)


class Worker:
    """It is the evaluator's grid too.

    During a calculation, `unsettled` tells which of some slots are still to be calculated, and `keep` takes results.
    """

    def __init__(self, document: Document, store: Store, functions: HostFunctions) -> None:
        dependencies = Dependencies(document)
        self._store, self.names = store, dependencies.names
        self.calculator = Calculator(document, dependencies, grid=self, functions=functions)
        self.unsettled: Callable[[Slots], np.ndarray] | None = None
        self.keep: Callable[[Cell, Value], None] = lambda cell, value: None
        self._results: dict[str, _Results] = {}
        self._withheld = False
        self._steps: dict[Pattern, tuple[Step | None, bool]] = {}

    def clear(self) -> None:
        self._results.clear()

    def computed(self, sheet: str) -> dict[Position, Value]:
        if sheet not in self._results:
            self._results[sheet] = _Results(sheet, lambda cell, value: self.keep(cell, value))
        return self._results[sheet]

    def require(self, area: Area) -> None:
        if self.unsettled and (waiting := self.unsettled(self._store.within(area))).any():
            raise Pending([Cell(area.sheet, area.top + i, area.left + j) for i, j in np.argwhere(waiting).tolist()])

    def alone(self, cell: Cell) -> Value:
        """One formula, from the values that the other cells now have. The evaluator computes what it cannot read."""
        if cell[1:] not in self.computed(cell.sheet):
            self._withheld = True
            self.calculator.value(cell)
        return self.computed(cell.sheet)[cell[1:]]

    def read(self, area: Area) -> Table:
        if self._withheld:
            self._withheld = False
            raise Pending([])
        self.require(area)
        part = area
        if area.height * area.width > _CUT_ABOVE:
            rows, columns = self._store.within(area).shape
            part = area._replace(bottom=min(area.bottom, area.top + rows), right=min(area.right, area.left + columns))
            check_size(part.height * part.width)
        return Table((area.height, area.width), (part.height, part.width), self._store.get(self._store.slots(part)))

    def numbers(self, block: Block) -> Numbers:
        """A result for each cell, or NaN if it is not a plain number."""
        if step := self._step(block.pattern)[0]:
            try:
                # An overflow would be lost in 1/x. Ranges of unlike sizes end in a ValueError.
                with np.errstate(all="ignore", over="raise"):
                    return single(step(block)) + np.zeros(len(block.slots))
            except (Unfit, FloatingPointError, ValueError, RecursionError):
                pass
        return np.full(len(block.slots), np.nan)

    def is_plain(self, pattern: Pattern) -> bool:
        return self._step(pattern)[1]

    def _step(self, pattern: Pattern) -> tuple[Step | None, bool]:
        if pattern not in self._steps:
            self._steps[pattern] = None, False
            if pattern.formula:
                translation = Translation(pattern, self._store, self._ask, self._settled)
                with suppress(Unfit, RecursionError):
                    self._steps[pattern] = translation.whole(), translation.plain
        return self._steps[pattern]

    def _settled(self, slots: Slots) -> Slots:
        return np.where(self.unsettled(slots), UNKNOWN, slots) if self.unsettled else slots

    def _ask(self, block: Block, node: Node, want: Want) -> Numbers:
        """Cells whose copies of the part refer to the same cells share one answer."""
        pattern = block.pattern
        assert pattern.formula
        place = next(k for k, each in enumerate(walk(pattern.formula.root)) if each is node)
        columns = [pattern.columns[id(each)] for each in walk(node) if id(each) in pattern.columns]
        answers: dict[tuple[object, ...], float] = {}
        numbers = []
        for member in block.members:
            cell, reads = block.formulas.cells[member], block.formulas.reads[member]
            key = cell.sheet, *map(reads.__getitem__, columns)
            if (number := answers.get(key)) is None:
                number, placed = self._answer(cell, _nodes(block.formulas.texts[member])[place], want)
                if not placed:
                    answers[key] = number
            numbers.append(number)
        return np.array(numbers)

    def _answer(self, cell: Cell, node: Node, want: Want) -> tuple[float, bool]:
        try:
            result, placed = self.calculator.part(cell, Unary("(", node))
            if isinstance(result, Reference) and result.area.height == result.area.width == 1:
                result = self.read(result.area).items[0]
        except (Pending, Unsupported):
            return np.nan, False
        if type(result) is float or (type(result) is bool and want is Want.OPERAND):
            return float(result), placed
        return (0.0 if result is None and want is not Want.NUMBER else np.nan), placed


@lru_cache(maxsize=2**15)
def _nodes(text: str) -> list[Node]:
    return list(walk(parse_cell(text).root))
