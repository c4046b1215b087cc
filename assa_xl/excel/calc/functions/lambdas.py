"""The functions that take a LAMBDA. LET and LAMBDA themselves are the evaluator's, and only declared here."""

from collections.abc import Callable
from typing import Any

from assa_xl.cells import Value
from assa_xl.excel.calc.functions.signature import Function, Operand, require
from assa_xl.excel.calc.limits import check_size
from assa_xl.excel.calc.syntax import APPLY
from assa_xl.excel.calc.values import CALC, VALUE, Lambda, Result, Table, align


def _callable(operand: Operand, parameters: int) -> Callable[..., Result]:
    function: Any = operand.result
    if not isinstance(function, Lambda):
        operand.table()
    require(isinstance(function, Lambda) and function.parameters == parameters, VALUE)
    return function.call


def _single(result: Result, like: Operand) -> Value:
    """There are no arrays of arrays."""
    operand = Operand(result, like.read)
    require(not isinstance(result, Lambda) and (operand.is_direct or operand.shape == (1, 1)), CALC)
    return operand.first()


def _map(*operands: Operand) -> Table:
    *arrays, function = operands
    call, tables = _callable(function, len(arrays)), align([one.tables()[0] for one in arrays])
    values = zip(*(table.whole() for table in tables), strict=True)
    return Table(tables[0].shape, tables[0].shape, [_single(call(*one), function) for one in values])


def _reduce(start: Operand, array: Operand, function: Operand) -> Result:
    call, result = _callable(function, 2), start.result
    for value in array.tables()[0].whole():
        result = call(result, value)
    return result


def _scan(start: Operand, array: Operand, function: Operand) -> Table:
    call, table, results = _callable(function, 2), array.tables()[0], [_single(start.result, start)]
    for value in table.whole():
        results.append(_single(call(results[-1], value), function))
    return Table(table.shape, table.shape, results[1:])


def _by_row(array: Operand, function: Operand) -> Table:
    call = _callable(function, 1)
    return Table.of([[_single(call(array.part(row, None).result), function)] for row in range(array.shape[0])])


def _by_column(array: Operand, function: Operand) -> Table:
    call = _callable(function, 1)
    return Table.of([[_single(call(array.part(None, k).result), function) for k in range(array.shape[1])]])


def _make(height: float, width: float, function: Operand) -> Table:
    call = _callable(function, 2)
    require(min(height, width) >= 1, VALUE)
    check_size(int(height) * int(width))
    rows, columns = range(1, int(height) + 1), range(1, int(width) + 1)
    return Table.of([[_single(call(float(i), float(j)), function) for j in columns] for i in rows])


def _declared(*_: object) -> None:
    raise NotImplementedError


TABLE = {
    "LET": Function(_declared, "rrr", repeated="rr"),
    "LAMBDA": Function(_declared, "r", repeated="r"),
    APPLY: Function(_declared, "r", repeated="r"),
    "ISOMITTED": Function(_declared, "r"),
    "MAP": Function(_map, "aa", repeated="a"),
    "REDUCE": Function(_reduce, "aaa"),
    "SCAN": Function(_scan, "aaa"),
    "BYROW": Function(_by_row, "aa"),
    "BYCOL": Function(_by_column, "aa"),
    "MAKEARRAY": Function(_make, "nna"),
}
