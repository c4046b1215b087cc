"""The value of one formula, given a way to read cells.

Ranges stay references until their values are wanted, and only the branch that IF takes is read.
"""

from collections.abc import Callable, Mapping
from enum import Enum, auto
from functools import partial
from typing import TypeAlias

from assa_xl.cells import Area, Cell, CellError, DefinedName, Value
from assa_xl.excel.calc import operators
from assa_xl.excel.calc.functions import REGISTRY
from assa_xl.excel.calc.functions.signature import Function, Operand
from assa_xl.excel.calc.limits import Unsupported
from assa_xl.excel.calc.names import Names
from assa_xl.excel.calc.syntax import (
    REFERENCE_OPERATORS,
    ArrayConstant,
    Call,
    Chain,
    Constant,
    Formula,
    Given,
    Name,
    Node,
    Range,
    Unary,
)
from assa_xl.excel.calc.values import (
    Data,
    Fault,
    Reference,
    Result,
    Table,
    as_number,
    as_switch,
    as_text,
    attempt,
    each,
    sound,
)

HostFunctions: TypeAlias = Mapping[str, Callable[[Cell, list[Result]], Result]]

_COERCIONS: dict[str, Callable[[Value], Value]] = {
    "n": as_number,
    "t": as_text,
    "b": as_switch,
    "v": sound,
    "e": lambda value: value,
}
_NEEDS_BRACES = (
    "uses a range where one value is expected, which versions of Excel treat differently; "
    "use SUMPRODUCT, or enter it as an array formula with Ctrl+Shift+Enter"
)


class Mode(Enum):
    """What becomes of a range where one value is expected."""

    INTERSECT = auto()  # the cell in line with the formula is taken
    REFUSE = auto()  # as in SUM(A1:A9*2) without braces
    FORCED = auto()  # every cell is used, as in SUMPRODUCT, but IF does not pass this on
    ARRAY = auto()  # every cell is used, at any depth


class Evaluation:
    def __init__(self, cell: Cell, names: Names, read: Callable[[Area], Table], host: HostFunctions) -> None:
        self._cell, self._names, self._read, self._host = cell, names, read, host
        self.placed = False  # whether the result may depend on where the cell is
        self._home: str | None = cell.sheet
        self._named: dict[DefinedName, Result] = {}

    def result(self, formula: Formula) -> Data:
        return self._data(self.part(*formula), Mode.ARRAY if formula.is_array else Mode.INTERSECT)

    def part(self, root: Node, is_array: bool) -> Result:
        mode = Mode.ARRAY if is_array else Mode.INTERSECT
        return self._chain(root, mode, is_root=True) if isinstance(root, Chain) else self._evaluate(root, mode)

    def _evaluate(self, node: Node, mode: Mode) -> Result:
        if isinstance(node, Range):
            return Reference(tuple(self._names.areas(node, self._home)))
        if isinstance(node, Constant):
            return node.value
        if isinstance(node, Chain):
            return self._chain(node, mode)
        if isinstance(node, Call):
            return self._call(node, mode)
        if isinstance(node, Unary):
            return self._unary(node, mode)
        if isinstance(node, Name):
            return self._name(self._names.find(node, self._home))
        if isinstance(node, ArrayConstant):
            return Table.of(node.rows)
        if isinstance(node, Given):
            return node.result
        raise Unsupported(f"links to another file: {node.text}")

    def _data(self, result: Result, mode: Mode) -> Data:
        """The value where one is expected; a table only if the formula is to work cell by cell."""
        if isinstance(result, Reference):
            area = result.area
            if area.top < area.bottom or area.left < area.right:
                if mode is Mode.REFUSE:
                    raise Unsupported(_NEEDS_BRACES)
                if mode is Mode.INTERSECT:
                    self.placed = True
                    area = attempt(operators.in_line, area, self._cell.row, self._cell.column)
                    if isinstance(area, CellError):
                        return area
            result = self._read(area)
        return result.items[0] if isinstance(result, Table) and result.shape == (1, 1) else result

    def _value(self, node: Node, mode: Mode) -> Data:
        return self._data(self._evaluate(node, mode), mode)

    def _name(self, defined: DefinedName) -> Result:
        """Excel evaluates the formula of a name as an array formula."""
        if defined not in self._named:
            home, self._home = self._home, defined.scope
            self._named[defined] = self._evaluate(self._names.target(defined), Mode.ARRAY)
            self._home = home
        return self._named[defined]

    def _unary(self, node: Unary, mode: Mode) -> Result:
        if node.operator == "(":
            return self._evaluate(node.operand, mode)
        if node.operator == "@":
            data = self._data(self._evaluate(node.operand, mode), Mode.INTERSECT)
            return Table.of([data.items[:1] if isinstance(data, Table) else [data]])
        return each(operators.UNARY[node.operator], [self._value(node.operand, mode)])

    def _chain(self, node: Chain, mode: Mode, is_root: bool = False) -> Result:
        if node.operators[0] in REFERENCE_OPERATORS:
            return attempt(self._combined, node, mode)
        result: Result = self._value(node.operands[0], mode)
        for operator, operand in zip(node.operators, node.operands[1:], strict=True):
            pair = [self._data(result, mode), self._value(operand, mode)]
            if is_root and operand is node.operands[-1]:
                result = each(operators.LAST[operator], pair)
            else:
                result = each(operators.BINARY[operator], pair, operators.PLAIN.get(operator))
        return result

    def _combined(self, node: Chain, mode: Mode) -> Reference:
        result, *others = (Operand(self._evaluate(one, mode), self._read).reference for one in node.operands)
        for other in others:
            result = operators.combine(node.operators[0], result, other)
        return result

    def _call(self, node: Call, mode: Mode) -> Result:
        if (function := REGISTRY.get(node.function)) is None:
            self.placed = True
            return self._host[node.function](self._cell, [self._evaluate(one, mode) for one in node.arguments])
        if function.choose:
            return self._branch(function, node.arguments, Mode.REFUSE if mode is Mode.FORCED else mode)
        if function.placed and not node.arguments:
            self.placed = True
            sheet, row, column = self._cell
            here = Reference((Area(sheet, row, column, row, column),))
            return attempt(function.run, Operand(here, self._read))
        if function.needs_braces and mode is not Mode.ARRAY:
            raise Unsupported(f"uses {node.function}, which is supported only in an array formula")
        kinds = function.kinds(len(node.arguments))
        singles: list[Data] = []
        operands: list[Operand | None] = []
        for kind, argument in zip(kinds, node.arguments, strict=True):
            if kind in _COERCIONS:
                singles.append(self._value(argument, mode))
                operands.append(None)
            else:
                inner = mode if mode is Mode.ARRAY else Mode.FORCED if kind == "a" else Mode.REFUSE
                operands.append(Operand(self._evaluate(argument, inner), self._read, _is_empty(argument)))
        if function.selects and any(isinstance(single, Table) for single in singles):
            raise Unsupported(f"gives {node.function} several values where it takes one")
        result = each(partial(_run, function, kinds, operands), singles)
        if function.placed and isinstance(result, Table) and mode in (Mode.INTERSECT, Mode.REFUSE):
            raise Unsupported(_NEEDS_BRACES)
        return result

    def _branch(self, function: Function, arguments: list[Node], mode: Mode) -> Result:
        """IF and its kin: the first argument says which of the others is the result."""
        assert function.choose
        choose, first = function.choose, self._value(arguments[0], mode)
        if not isinstance(first, Table):
            try:
                chosen = choose(first, len(arguments))
            except Fault as fault:
                return fault.error
            if chosen == 0 or chosen >= len(arguments):
                return function.run(first)
            return 0.0 if _is_empty(arguments[chosen]) else self._evaluate(arguments[chosen], mode)

        def pick(*values: Value) -> Value:
            chosen = choose(values[0], len(values))
            value = values[chosen] if 0 < chosen < len(values) else function.run(values[0])
            return 0.0 if value is None else value

        return each(pick, [first, *(self._value(argument, mode) for argument in arguments[1:])])


def _is_empty(argument: Node) -> bool:
    return isinstance(argument, Constant) and argument.value is None


def _run(function: Function, kinds: str, operands: list[Operand | None], *singles: Value) -> Result:
    values = iter(singles)
    pairs = zip(kinds, operands, strict=True)
    return function.run(*(operand or _COERCIONS[kind](next(values)) for kind, operand in pairs))
