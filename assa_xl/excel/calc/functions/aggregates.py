"""Sums and counts. Those of `formulas` take text such as "12" in a range for a number; Excel does not."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable
from functools import partial
from operator import mul

from assa_xl.cells import CellError, Value
from assa_xl.excel.calc.functions.signature import Function, Operand, Site, numbers, raise_first_error
from assa_xl.excel.calc.limits import Unsupported, check_size
from assa_xl.excel.calc.operators import divide, last_sum
from assa_xl.excel.calc.values import VALUE, Fault, Table, align, as_number, attempt


def total(values: list[float]) -> float:
    return last_sum(sum(values[:-1], 0.0), values[-1]) if values else 0.0


def mean(values: list[float]) -> float:
    return divide(total(values), len(values))


def _sum(*operands: Operand) -> float:
    values = []
    for operand in (one for one in operands if one.result is not None):
        values += numbers([operand], repeats_matter=False)
        for table in operand.tables():
            if table.omitted and type(last := table.items[-1]) is float:
                values.append(last * table.omitted)
    return total(values)


def _extreme(pick: Callable[..., float], *operands: Operand) -> float:
    found = pick(numbers([one for one in operands if not one.is_doubtful], repeats_matter=False), default=0.0)
    if pick(found, 0.0) != found:
        for operand in operands:
            operand.check_counts()
    return found


def _sum_product(*operands: Operand) -> float:
    tables = [operand.table() for operand in operands]
    if len({table.shape for table in tables}) > 1:
        raise Fault(VALUE)
    if any(operand.is_direct and type(operand.result) is not float for operand in operands):
        raise Unsupported("gives SUMPRODUCT a single value that is not a number")
    tables = align(tables)
    products = [1.0] * len(tables[0].items)
    for table in tables:
        raise_first_error(table.items)
        products = list(map(mul, products, [item if type(item) is float else 0.0 for item in table.items]))
    return sum(products) + products[-1] * tables[0].omitted


def _tally(tables: list[Table], counts: Callable[[Value], bool]) -> int:
    return sum(sum(map(counts, table.items)) + counts(table.items[-1]) * table.omitted for table in tables)


def _is_numeric(value: Value) -> bool:
    return not isinstance(attempt(as_number, value), CellError)


def _count(*operands: Operand) -> int:
    for operand in operands:
        operand.check_counts()
    return sum(
        _tally(operand.tables(), _is_numeric if operand.is_direct else lambda item: type(item) is float)
        for operand in operands
    )


def _count_filled(*operands: Operand) -> int:
    for operand in operands:
        operand.check_counts()
    return sum(one.is_empty or _tally(one.tables(), lambda item: item is not None) for one in operands)


def _count_blank(operand: Operand) -> int:
    return _tally([operand.read(operand.reference.area)], lambda item: item is None or item == "")


def _transpose(operand: Operand) -> Table:
    return Table.of(list(zip(*operand.table().rows(), strict=True)))


def _matrix_product(site: Site, left: Operand, right: Operand) -> Table:
    first, second = left.table(), right.table()
    items = first.items + second.items
    raise_first_error(items)
    if first.shape[1] != second.shape[0] or set(map(type, items)) != {float}:
        raise Fault(VALUE)
    check_size(first.shape[0] * second.shape[1])
    site.spend(len(first.items) * second.shape[1] // 4)
    columns = list(zip(*second.rows(), strict=True))
    return Table.of([[attempt(sum, map(mul, row, column)) for column in columns] for row in first.rows()])


def _frequency(data: Operand, bins: Operand) -> Table:
    """formulon's is wrong for bins that are not in order, as they are when distinct values are counted."""
    edges = numbers([bins]) or [0.0]
    ordered = sorted(set(edges))
    counts = Counter(bisect_left(ordered, number) for number in numbers([data]))
    places = [*(bisect_left(ordered, edge) for edge in edges), len(ordered)]
    return Table.of([[float(counts.pop(place, 0))] for place in places])


def _over_ranges(run: Callable[..., object]) -> Function:
    return Function(run, "r", repeated="r")


TABLE = {
    "SUM": _over_ranges(_sum),
    "SUMSQ": _over_ranges(lambda *ranges: total([value * value for value in numbers(ranges)])),
    "PRODUCT": _over_ranges(lambda *ranges: math.prod(numbers(ranges) or [0.0])),
    "AVERAGE": _over_ranges(lambda *ranges: mean(numbers(ranges))),
    "MIN": _over_ranges(partial(_extreme, min)),
    "MAX": _over_ranges(partial(_extreme, max)),
    "COUNT": _over_ranges(_count),
    "COUNTA": _over_ranges(_count_filled),
    "COUNTBLANK": Function(_count_blank, "r"),
    "SUMPRODUCT": Function(_sum_product, "a", repeated="a"),
    "FREQUENCY": Function(_frequency, "aa"),
    "MMULT": Function(_matrix_product, "aa", sited=True),
    "TRANSPOSE": Function(_transpose, "r"),
}
