"""The value of one formula, given a way to read cells.

Ranges stay references until their values are wanted, and only the branch that IF takes is read.
"""

from collections.abc import Callable, Mapping
from enum import Enum, auto
from functools import partial
from typing import Any, TypeAlias

from assa_xl.cells import Area, Cell, CellError, DefinedName, Value
from assa_xl.excel.calc import operators, syntax
from assa_xl.excel.calc.blocks import Blocks
from assa_xl.excel.calc.decimal_sign import with_either_sign
from assa_xl.excel.calc.dependencies import Dependencies
from assa_xl.excel.calc.functions import REGISTRY
from assa_xl.excel.calc.functions.signature import COERCIONS, Function, Operand
from assa_xl.excel.calc.limits import NESTING, STEPS, Unsupported
from assa_xl.excel.calc.names import moved
from assa_xl.excel.calc.syntax import Call, Chain, Constant, Formula, Local, Name, Node, Range, Unary
from assa_xl.excel.calc.values import CALC, VALUE, Data, Fault, Lambda, Reference, Result, Table, attempt, each

HostFunctions: TypeAlias = Mapping[str, Callable[[Cell, list[Result]], Result]]

_NEEDS_BRACES = (
    "uses a range where one value is expected, which versions of Excel treat differently; "
    "use SUMPRODUCT, or enter it as an array formula with Ctrl+Shift+Enter"
)


class Mode(Enum):
    """What becomes of a range where one value is expected."""

    INTERSECT = auto()  # the cell in line with the formula is taken
    REFUSE = auto()  # as in SUMPRODUCT(IF(A1:A9>0,1)) without braces
    FORCED = auto()  # every cell is used, as in SUMPRODUCT, but IF does not pass this on
    ARRAY = auto()  # every cell is used, at any depth


class Evaluation:
    """It is the `Site` of the functions that need one."""

    def __init__(
        self, cell: Cell, dependencies: Dependencies, blocks: Blocks, read: Callable[[Area], Table], host: HostFunctions
    ) -> None:
        self.cell, self.names, self.read, self._host, self._blocks = cell, dependencies.names, read, host, blocks
        self.formulas: Callable[..., Any] = dependencies.formulas
        self.placed = False  # whether the result may depend on where the cell is
        self._within: DefinedName | None = None
        self._locals: dict[str, Any] = {}
        self._named: dict[DefinedName, Result] = {}
        self._steps = self._depth = 0

    def result(self, formula: Formula) -> Data:
        return self._data(self.part(*formula), Mode.ARRAY if formula.is_array else Mode.INTERSECT)

    def part(self, root: Node, is_array: bool) -> Result:
        return with_either_sign(partial(self._afresh, root, is_array))

    def _afresh(self, root: Node, is_array: bool) -> Result:
        self._named.clear()
        mode = Mode.ARRAY if is_array else Mode.INTERSECT
        result = self._chain(root, mode, is_root=True) if isinstance(root, Chain) else self._evaluate(root, mode)
        return CALC if isinstance(result, Lambda) else result

    def spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > STEPS:
            raise Unsupported(f"takes more than the limit of {STEPS:,} steps")

    def block(self, cell: Cell) -> Area | None:
        return self._blocks.of(cell)

    def named(self, defined: DefinedName) -> Result:
        """Excel evaluates the formula of a name as an array formula."""
        if defined not in self._named:
            self._named[defined] = self._scoped(self.names.sound_target(defined), defined, {}, Mode.ARRAY)
        return self._named[defined]

    @property
    def _home(self) -> str | None:
        return self._within.scope if self._within else self.cell.sheet

    def _scoped(self, node: Node, within: DefinedName | None, known: dict[str, Any], mode: Mode) -> Result:
        if self._depth > 2 * NESTING:
            raise Unsupported("is nested too deeply")
        outer = self._within, self._locals, self._depth
        self._within, self._locals, self._depth = within, known, self._depth + 1
        try:
            return self._evaluate(node, mode)
        finally:
            self._within, self._locals, self._depth = outer

    def _evaluate(self, node: Node, mode: Mode) -> Result:
        if isinstance(node, Range):
            if self._within and not node.fixed:
                node, self.placed = moved(node, self.cell), True
            return Reference(tuple(self.names.areas(node, self._home)))
        if isinstance(node, Constant):
            return node.value
        if isinstance(node, Chain):
            return self._chain(node, mode)
        if isinstance(node, Call):
            return self._call(node, mode)
        if isinstance(node, Unary):
            return self._unary(node, mode)
        if isinstance(node, Name):
            return self.named(self.names.find(node, self._home))
        if isinstance(node, syntax.ArrayConstant):
            return Table.of(node.rows)
        if isinstance(node, syntax.Given):
            return node.result
        if not isinstance(node, Local):
            raise Unsupported(f"links to another file: {node.text}")
        if node.name not in self._locals:
            raise Unsupported(f"uses {node.name} outside its LET or LAMBDA")
        return None if self._locals[node.name] is ... else self._locals[node.name]

    def _is_single(self, mode: Mode) -> bool:
        """Whether several values must become one."""
        if mode is Mode.REFUSE:
            raise Unsupported(_NEEDS_BRACES)
        return mode is Mode.INTERSECT

    def _data(self, result: Result, mode: Mode) -> Data:
        """The value where one is expected; a table only if the formula is to work cell by cell."""
        if isinstance(result, Reference):
            area = result.area
            if (area.top < area.bottom or area.left < area.right) and self._is_single(mode):
                self.placed = True
                area = attempt(operators.in_line, area, self.cell.row, self.cell.column)
                if isinstance(area, CellError):
                    return area
            result = self.read(area)
        if isinstance(result, Table):
            return result.items[0] if result.shape == (1, 1) else result
        return VALUE if isinstance(result, Lambda) else result

    def _each(self, function: Callable[..., Any], arguments: list[Any], plain: Any = None) -> Result:
        result = each(function, arguments, plain)
        if isinstance(result, Table):
            self.spend(len(result.items) + (0 if plain else sum(map(_text_steps, result.items))))
        return result

    def _value(self, node: Node, mode: Mode) -> Data:
        return self._data(self._evaluate(node, mode), mode)

    def _unary(self, node: Unary, mode: Mode) -> Result:
        if node.operator == "(":
            return self._evaluate(node.operand, mode)
        if node.operator == "@":
            data = self._data(self._evaluate(node.operand, mode), Mode.INTERSECT)
            return Table.of([data.items[:1] if isinstance(data, Table) else [data]])
        return self._each(operators.UNARY[node.operator], [self._value(node.operand, mode)])

    def _chain(self, node: Chain, mode: Mode, is_root: bool = False) -> Result:
        if node.operators[0] in syntax.REFERENCE_OPERATORS:
            return attempt(self._combined, node, mode)
        result: Result = self._value(node.operands[0], mode)
        for operator, operand in zip(node.operators, node.operands[1:], strict=True):
            pair = [self._data(result, mode), self._value(operand, mode)]
            if is_root and operand is node.operands[-1]:
                result = self._each(operators.LAST[operator], pair)
            else:
                result = self._each(operators.BINARY[operator], pair, operators.PLAIN.get(operator))
        return result

    def _combined(self, node: Chain, mode: Mode) -> Reference:
        result, *others = (Operand(self._evaluate(one, mode), self.read).reference for one in node.operands)
        for other in others:
            result = operators.combine(node.operators[0], result, other)
        self.spend(len(result.areas))
        return result

    def _counted(self, area: Area) -> Table:
        table = self.read(area)
        self.spend(len(table.items) // 4)
        return table

    def _call(self, node: Call, mode: Mode) -> Result:
        function = REGISTRY.get(node.function)
        if function is None or node.function in ("LET", "LAMBDA", "ISOMITTED", syntax.APPLY):
            return self._own(node.function, node.arguments, mode)
        if function.choose:
            return self._branch(function, node.arguments, Mode.REFUSE if mode is Mode.FORCED else mode)
        kinds = function.kinds(len(node.arguments))
        singles: list[Any] = []
        operands: list[Operand | None] = []
        held = 0
        for place, (kind, argument) in enumerate(zip(kinds, node.arguments, strict=True)):
            if kind in COERCIONS:
                singles.append(... if kind == "o" and _is_empty(argument) else self._value(argument, mode))
                operands.append(None)
                if place < function.selects and mode is not Mode.ARRAY and isinstance(singles[-1], Table):
                    raise Unsupported(f"gives {node.function} several values where it takes one")
            else:
                result = self._evaluate(argument, Mode.FORCED if kind == "a" and mode is not Mode.ARRAY else mode)
                operands.append(Operand(result, self._counted, _is_empty(argument)))
                held += len(result.items) // 4 if isinstance(result, Table) else 0
        if function.placed and not node.arguments:
            kinds, operands = "r", [Operand(Reference((self._here(mode),)), self.read)]
        run = partial(self._run, function, kinds, operands, held)
        if any(isinstance(single, Table) for single in singles):
            if node.function in ("OFFSET", "INDIRECT"):
                raise Unsupported(f"gives {node.function} several values where it takes one")
            return self._each(lambda *values: Operand(run(*values), self.read).first(), singles)
        if isinstance(result := attempt(run, *singles), Table):
            self.spend(len(result.items))
        return result.items[0] if function.placed and isinstance(result, Table) and self._is_single(mode) else result

    def _run(self, function: Function, kinds: str, operands: list[Operand | None], cost: int, *singles: Value) -> Any:
        self.spend(cost + function.steps)
        values = iter(singles)
        given = [operand or COERCIONS[kind](next(values)) for kind, operand in zip(kinds, operands, strict=True)]
        return attempt(function.run, self, *given) if function.sited else attempt(function.run, *given)

    def _here(self, mode: Mode) -> Area:
        """ROW() in a block entered with Ctrl+Shift+Enter gives each of its rows, and in a spill only the first."""
        self.placed, cell = True, self.cell
        if mode is Mode.ARRAY and (block := self.block(cell)):
            if not self._blocks.is_spill(cell):
                return block
            cell = Cell(*block[:3])
        return Area(*cell, *cell[1:])

    def _own(self, function: str, arguments: list[Any], mode: Mode) -> Result:
        """What defines or calls the workbook's own variables and functions."""
        if function == "LET":
            known = self._locals
            for name, value in zip(arguments[:-1:2], arguments[1::2], strict=True):
                known = known | {name.name: self._scoped(value, self._within, known, mode)}
            return self._scoped(arguments[-1], self._within, known, mode)
        if function == "LAMBDA":
            return Lambda(partial(self._apply, arguments, self._within, self._locals), len(arguments) - 1)
        if function == "ISOMITTED":
            return isinstance(arguments[0], Local) and self._locals.get(arguments[0].name) is ...
        if function == syntax.APPLY:
            called, arguments = self._evaluate(arguments[0], mode), arguments[1:]
        elif defined := self.names.function(function, self._home):
            called = self.named(defined)
        elif function in self._host:
            self.placed = True
            return self._host[function](self.cell, [self._evaluate(one, mode) for one in arguments])
        else:
            raise Unsupported(f"uses {function}, which is not supported")
        if not isinstance(called, Lambda):
            return called if isinstance(called, CellError) else VALUE
        return called.call(*(... if _is_empty(one) else self._evaluate(one, mode) for one in arguments))

    def _apply(self, parts: list[Any], within: DefinedName | None, known: dict[str, Any], *given: Any) -> Result:
        *parameters, body = parts
        if len(given) > len(parameters) or not all(one.optional for one in parameters[len(given) :]):
            return VALUE
        self.spend(10 * sum(1 for _ in syntax.walk(body)))
        bound = {one.name: given[k] if k < len(given) else ... for k, one in enumerate(parameters)}
        result = self._scoped(body, within, known | bound, Mode.ARRAY)
        self.spend(_text_steps(result))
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

        return self._each(pick, [first, *(self._data(self._evaluate(one, mode), Mode.ARRAY) for one in arguments[1:])])


def _text_steps(result: Result) -> int:
    return len(result) // 10 if type(result) is str else 0


def _is_empty(argument: Node) -> bool:
    return isinstance(argument, Constant) and argument.value is None
