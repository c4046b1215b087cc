"""A pattern as a function that works out a whole block at once."""

from collections.abc import Callable
from enum import Enum, auto
from functools import cache, reduce
from typing import Any, TypeAlias

import numpy as np

from assa_xl.excel.calc.functions import REGISTRY
from assa_xl.excel.calc.limits import Unsupported
from assa_xl.excel.calc.syntax import Call, Chain, Constant, Node, Unary, walk
from assa_xl.excel.calc.values import attempt
from assa_xl.excel.recalc import arithmetic
from assa_xl.excel.recalc.arithmetic import cube, lines, unless_unknown
from assa_xl.excel.recalc.blocks import Block, Unfit
from assa_xl.excel.recalc.patterns import Pattern
from assa_xl.excel.recalc.references import Locator, References, unbracketed
from assa_xl.excel.recalc.store import EMPTY, SKIPPED, Numbers, Slots, Store

Step: TypeAlias = Callable[[Block], Numbers]

_NOT_KNOWN = np.array([np.nan])


class Want(Enum):
    """What counts as a number."""

    OPERAND = auto()  # empty cells, TRUE and FALSE too, as in arithmetic
    VALUE = auto()  # empty cells too, as in a result or a comparison
    NUMBER = auto()  # nothing else


class Translation:
    """`ask(block, node, want)` has the evaluator work out a part of the pattern that is not plain arithmetic.

    `settled(slots)` replaces the slots of formulas that are still to be calculated. With `spread`, a range stands for
    all its cells, as in an array formula.
    """

    def __init__(
        self,
        pattern: Pattern,
        store: Store,
        ask: Callable[[Block, Node, Want], Numbers],
        settled: Callable[[Slots], Slots],
    ) -> None:
        assert pattern.formula
        self._store, self._ask, self._formula = store, ask, pattern.formula
        self._references = References(pattern, store, self._single, settled)
        self.plain = True  # nothing is left to the evaluator or its functions

    def whole(self) -> Step:
        root, spread = self._formula
        if isinstance(root, Chain) and root.operators[-1] in ("+", "-"):
            first = Chain(root.operators[:-1], root.operands[:-1]) if root.operators[1:] else root.operands[0]
            left, right = (self._part(node, Want.OPERAND, spread) for node in (first, root.operands[-1]))
            operate = arithmetic.OPERATORS[root.operators[-1]]
            return lambda block: arithmetic.unless_rounding(operate(terms := left(block), right(block)), terms)
        return self._step(root, Want.VALUE, spread)

    def _single(self, node: Node, spread: bool, strict: bool = False) -> Step:
        step = self._part(node, Want.NUMBER if strict else Want.VALUE, spread)
        return lambda block: arithmetic.single(step(block))

    def _part(self, node: Node, want: Want, spread: bool) -> Step:
        try:
            return self._step(node, want, spread)
        except Unfit:
            if spread or self._formula.is_array:
                raise
        self.plain = False
        if not _is_built_in(node):
            return lambda block: _NOT_KNOWN  # a host's function must be called only if its branch is taken
        return lambda block: self._ask(block, node, want)

    def _step(self, node: Node, want: Want, spread: bool) -> Step:
        if isinstance(node, Constant):
            if isinstance(node.value, str) and want is Want.VALUE:
                return lambda block: _NOT_KNOWN
            if not (type(node.value) is float or (type(node.value) is bool and want is Want.OPERAND)):
                raise Unfit
            number = np.array([float(node.value)])
            return lambda block: number
        if isinstance(node, Unary) and node.operator in ("(", "+"):
            return self._part(node.operand, want, spread)
        if isinstance(node, Unary) and node.operator in ("-", "%"):
            operand = self._part(node.operand, Want.OPERAND, spread)
            return (lambda block: 0.0 - operand(block)) if node.operator == "-" else lambda block: operand(block) / 100
        if isinstance(node, Chain):
            return self._chain(node, want, spread)
        if locate := self._references.locator(node, spread) or self._references.looked_up(node, spread):
            return self._reading(locate, want, spread)
        if isinstance(node, Call) and (function := REGISTRY.get(node.function)):
            if not function.accepts(len(node.arguments)):
                raise Unfit
            return self._call(node, want, spread)
        raise Unfit

    def _reading(self, locate: Locator, want: Want, spread: bool) -> Step:
        store = self._store

        def read(block: Block) -> Numbers:
            slots = locate(block)
            if not spread:
                slots = arithmetic.single(slots)
            if want is Want.NUMBER:
                return np.where(store.kinds[slots] == EMPTY, np.nan, store.numbers[slots])
            if want is Want.OPERAND and slots.size == 1 and type(switch := store.others.get(slots.item())) is bool:
                return np.array([float(switch)])
            return store.numbers[slots]

        return read

    def _chain(self, node: Chain, want: Want, spread: bool) -> Step:
        if node.operators[0] in arithmetic.COMPARISONS and len(node.operands) == 2 and want is Want.OPERAND:
            left, right = (self._part(operand, Want.VALUE, spread) for operand in node.operands)
            test = arithmetic.COMPARISONS[node.operators[0]]
            alone = not (spread or self._formula.is_array) and _is_built_in(node)

            def compare(block: Block) -> Numbers:
                outcome = test(left(block), right(block))
                return self._ask(block, node, want) if alone and np.isnan(outcome).all() else outcome

            return compare
        if node.operators[0] not in arithmetic.OPERATORS:
            raise Unfit
        first, *others = (self._part(operand, Want.OPERAND, spread) for operand in node.operands)
        rest = list(zip(map(arithmetic.OPERATORS.__getitem__, node.operators), others, strict=True))

        def chain(block: Block) -> Numbers:
            result = first(block)
            for operate, operand in rest:
                result = operate(result, operand(block))
            return result

        return chain

    def _call(self, node: Call, want: Want, spread: bool) -> Step:
        name, arguments = node.function, node.arguments
        if name in ("IF", "CHOOSE", "IFERROR") and (self._formula.is_array or not spread):
            return self._branch(name, arguments, want, spread)
        if name in ("AND", "OR", "NOT") and want is Want.OPERAND and not spread:
            return self._logic(name, arguments)
        if name in arithmetic.ELEMENTWISE:
            operand = self._part(arguments[0], Want.VALUE, spread)
            return lambda block: arithmetic.ELEMENTWISE[name](operand(block))
        if name in arithmetic.AGGREGATES:
            return self._aggregate(name, arguments)
        if name == "SUMPRODUCT":
            factors = [self._terms(argument, True, False) for argument in arguments]
            return lambda block: arithmetic.sum_product([factor(block)[0] for factor in factors])
        if name == "MMULT" and spread:
            left, right = (self._step(argument, Want.NUMBER, True) for argument in arguments)
            return lambda block: arithmetic.matrix_product(cube(left(block)), cube(right(block)))
        if name == "MATCH" and not spread:
            return self._references.match(arguments)
        return self._of_numbers(node, spread)

    def _branch(self, name: str, arguments: list[Node], want: Want, spread: bool) -> Step:
        if name == "IFERROR":
            return self._part(arguments[0], want, spread)
        selector = self._part(arguments[0], Want.OPERAND, spread)
        options = [self._part(argument, want, spread) for argument in arguments[1:]]
        if name == "IF" and len(options) == 1:
            options.append(lambda block: _NOT_KNOWN)

        def branch(block: Block) -> Numbers:
            index, result = selector(block), _NOT_KNOWN
            chosen = unless_unknown(1 + (index == 0), index) if name == "IF" else np.floor(index)
            for k, option in enumerate(options, 1):
                if (taken := chosen == k).any() or spread:
                    result = np.where(taken, option(block), result)
            return result

        return branch

    def _logic(self, name: str, arguments: list[Node]) -> Step:
        """AND and OR skip an empty cell, so each argument must be a test."""
        tests = [self._part(one, Want.OPERAND if _is_test(one) else Want.NUMBER, False) for one in arguments]

        def logic(block: Block) -> Numbers:
            given = [test(block) for test in tests]
            outcome = reduce(np.logical_or if name == "OR" else np.logical_and, [one != 0 for one in given])
            return unless_unknown(~outcome if name == "NOT" else outcome, *given)

        return logic

    def _terms(self, node: Node, spread: bool, cut: bool) -> Callable[[Block], tuple[Numbers, Any]]:
        """The numbers of a range or an expression, with 0 for a cell that does not count, and which do."""
        store, locate = self._store, self._references.locator(node, spread, cut)
        if locate is None:
            step = self._part(node, Want.NUMBER, spread)
            return lambda block: (numbers := cube(step(block)), np.ones(numbers.shape, bool))

        def terms(block: Block) -> tuple[Numbers, Any]:
            kinds = store.kinds[slots := locate(block)]
            numbers = store.numbers[slots]
            numbers[kinds == SKIPPED] = 0.0
            return numbers, (kinds != EMPTY) & (kinds != SKIPPED)

        return terms

    def _aggregate(self, name: str, arguments: list[Node]) -> Step:
        sources = [self._terms(argument, self._formula.is_array, True) for argument in arguments]

        def aggregate(block: Block) -> Numbers:
            parts = zip(*(source(block) for source in sources), strict=True)
            return arithmetic.AGGREGATES[name](*(arithmetic.joined(list(map(lines, part))) for part in parts))

        return aggregate

    def _of_numbers(self, node: Call, spread: bool) -> Step:
        """The evaluator's own function, once for each distinct set of arguments."""
        function = REGISTRY[node.function]
        kinds = function.kinds(len(node.arguments))
        if not kinds or set(kinds) - {"n", "b"} or any(one == Constant(None) for one in node.arguments):
            raise Unfit
        self.plain = False
        wants = [Want.OPERAND if kind == "b" else Want.VALUE for kind in kinds]
        operands = [self._part(one, want, spread) for one, want in zip(node.arguments, wants, strict=True)]

        def result(*numbers: float) -> float:
            if (total := sum(numbers)) != total:
                return total
            try:
                value = attempt(
                    function.run, *(bool(n) if k == "b" else n for k, n in zip(kinds, numbers, strict=True))
                )
            except Unsupported:
                return np.nan
            return value if type(value) is float else np.nan

        def call(block: Block) -> Numbers:
            given = np.broadcast_arrays(*(operand(block) for operand in operands))
            return np.array(list(map(cache(result), *(one.ravel().tolist() for one in given)))).reshape(given[0].shape)

        return call


def _is_built_in(node: Node) -> bool:
    return all(each.function in REGISTRY for each in walk(node) if isinstance(each, Call))


def _is_test(node: Node) -> bool:
    node = unbracketed(node)
    if isinstance(node, Call):
        return node.function in ("AND", "OR", "NOT") or node.function.startswith("IS")
    return isinstance(node, Chain) and node.operators[0] in arithmetic.COMPARISONS
