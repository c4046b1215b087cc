"""The cells that a block's ranges, INDEX, OFFSET and look-ups lead to."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from assa_xl.excel.calc.syntax import Call, Constant, Node, Unary
from assa_xl.excel.recalc import arithmetic
from assa_xl.excel.recalc.blocks import Block, Unfit
from assa_xl.excel.recalc.patterns import Pattern
from assa_xl.excel.recalc.store import UNKNOWN, Numbers, Slots, Store

Locator: TypeAlias = Callable[[Block], Slots]  # by row, column and cell of the block

_FIRST = np.ones(1)
_LARGEST_OFFSET = 4_000_000  # cells, over a whole block


def unbracketed(node: Node) -> Node:
    while isinstance(node, Unary) and node.operator == "(":
        node = node.operand
    return node


class References:
    """`single(node, spread, strict)` translates an argument: one number, and if `strict` not an empty cell."""

    def __init__(
        self,
        pattern: Pattern,
        store: Store,
        single: Callable[..., Callable[[Block], Numbers]],
        settled: Callable[[Slots], Slots],
    ) -> None:
        self._columns, self._store, self._single, self._settled = pattern.columns, store, single, settled

    def locator(self, node: Node, spread: bool, cut: bool = False) -> Locator | None:
        """None unless the node is a reference. With `cut`, the unused end of a whole column or row may be left off."""
        node = unbracketed(node)
        if (column := self._columns.get(id(node))) is not None:

            def locate(block: Block) -> Slots:
                if not cut and block.is_cut(column):
                    raise Unfit
                return block.read(column)

            return locate
        if isinstance(node, Call) and node.function == "INDEX" and len(node.arguments) in (2, 3):
            return self._index(spread, cut, *node.arguments)
        if isinstance(node, Call) and node.function == "OFFSET" and len(node.arguments) in (3, 5):
            return self._offset(spread, *node.arguments)
        return None

    def _table(self, node: Node, cut: bool, spread: bool = False) -> Locator:
        if (locate := self.locator(node, spread, cut)) is None:
            raise Unfit
        return locate

    def _index(self, spread: bool, cut: bool, table: Node, *places: Node) -> Locator:
        part, whole = self._table(table, True, spread), self._table(table, cut, spread)
        steps = [self._single(place, spread) for place in places]

        def index(block: Block) -> Slots:
            slots, (rows, *others) = part(block), (step(block) for step in steps)
            if not others:
                if min(slots.shape[:2]) > 1:
                    raise Unfit
                if slots.shape[:2] == (1, 1):
                    whole(block)
                return arithmetic.pick(slots, *((rows, _FIRST) if slots.shape[1] == 1 else (_FIRST, rows)))
            columns = others[0]
            if rows.any() and columns.any():
                return arithmetic.pick(slots, rows, columns)
            height, width, _ = whole(block).shape
            rows = rows if rows.any() else np.arange(1.0, height + 1)[:, None, None]
            columns = columns if columns.any() else np.arange(1.0, width + 1)[None, :, None]
            if not (rows.all() and columns.all()):
                raise Unfit
            return arithmetic.pick(slots, rows, columns)[0, 0]

        return index

    def _offset(self, spread: bool, start: Node, *numbers: Node) -> Locator:
        if (column := self._columns.get(id(start))) is None:
            raise Unfit
        steps = [self._single(number, spread) for number in numbers]

        def offset(block: Block) -> Slots:
            formulas, areas = block.formulas, block.areas(column)
            down, across, *sizes = (step(block) for step in steps)
            sizes = sizes or [formulas.heights[areas].astype(float), formulas.widths[areas].astype(float)]
            height, width = (size[0] if (size == size[0]).all() and size[0] % 1 == 0 else 0 for size in sizes)
            if block.is_cut(column) or min(height, width) < 1 or height * width * len(block.slots) > _LARGEST_OFFSET:
                raise Unfit
            whole = (down % 1 == 0) & (across % 1 == 0) & (np.abs(down) + np.abs(across) < 2**31)
            rows, columns = (np.where(whole, move, 0).astype(np.intp) for move in (down, across))
            corner = formulas.tops[areas] + rows, formulas.lefts[areas] + columns
            slots = formulas.gather(formulas.sheets[areas], *corner, int(height), int(width))
            return self._settled(np.where(whole, slots, UNKNOWN))

        return offset

    def looked_up(self, node: Node, spread: bool) -> Locator | None:
        """The cell whose value VLOOKUP or HLOOKUP gives, for a number."""
        if spread or not isinstance(node, Call) or node.function not in ("VLOOKUP", "HLOOKUP"):
            return None
        if len(node.arguments) not in (3, 4):
            raise Unfit
        key, locate = self._single(node.arguments[0], False, True), self._table(node.arguments[1], True)
        offset, nearest = self._single(node.arguments[2], False), _kind(node.arguments[3:])

        def look_up(block: Block) -> Slots:
            table = locate(block) if node.function == "VLOOKUP" else locate(block).transpose(1, 0, 2)
            return arithmetic.pick(table, arithmetic.find(self._store, key(block), table[:, 0], nearest), offset(block))

        return look_up

    def match(self, arguments: list[Node]) -> Callable[[Block], Numbers]:
        key, locate = self._single(arguments[0], False, True), self._table(arguments[1], False)
        nearest = _kind(arguments[2:])

        def match(block: Block) -> Numbers:
            if min((table := locate(block)).shape[:2]) > 1:
                raise Unfit
            return arithmetic.find(self._store, key(block), table.reshape(-1, table.shape[2]), nearest)

        return match


def _kind(last: list[Node]) -> bool:
    """Whether a look-up takes the nearest match. LibreOffice writes FALSE as a function."""
    if not last or last[0] in (Constant(1.0), Call("TRUE", [])):
        return True
    if last[0] in (Constant(0.0), Call("FALSE", [])):
        return False
    raise Unfit
