"""Operators and functions on arrays of plain numbers. NaN means "ask the evaluator", and is never lost on the way.

So nothing here decides an error, a text or a matter of rounding. A range is by row, column and cell of the block.
"""

from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np

from assa_xl.excel.recalc.blocks import Unfit
from assa_xl.excel.recalc.store import ERROR, NUMBER, UNKNOWN, Numbers, Slots, Store

_ROUNDING = 1e-13  # Excel compares to 15 digits, and takes a last sum this near zero for zero


def _finite(numbers: Numbers) -> Numbers:
    return numbers + (numbers - numbers)


def unless_unknown(numbers: Any, *given: Numbers) -> Numbers:
    return reduce(np.add, [one * 0.0 for one in given], numbers)


def _power(base: Numbers, exponent: Numbers) -> Numbers:
    result = unless_unknown(_finite(base**exponent), base, exponent)
    return np.where(base == 0, np.where(exponent > 0, 0.0, np.nan), result)


def _compare(test: Callable[..., Any], left: Numbers, right: Numbers) -> Numbers:
    gap = np.abs(left - right)
    return np.where((gap == 0) | (gap > _ROUNDING * np.abs(left)), test(left, right), np.nan)


def unless_rounding(total: Numbers, size: Numbers) -> Numbers:
    """For a sum that Excel would make zero if only rounding error is left of terms of this size."""
    return np.where((total != 0) & (np.abs(total) < _ROUNDING * np.abs(size)), np.nan, total)


OPERATORS: dict[str, Callable[[Numbers, Numbers], Numbers]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": lambda left, right: _finite(left / right),
    "^": _power,
}
_TESTS = {"=": np.equal, "<>": np.not_equal, "<": np.less, ">": np.greater, "<=": np.less_equal, ">=": np.greater_equal}
COMPARISONS = {sign: partial(_compare, test) for sign, test in _TESTS.items()}
ELEMENTWISE: dict[str, Callable[[Numbers], Numbers]] = {
    "ABS": np.abs,
    "EXP": np.exp,
    "SQRT": np.sqrt,
    "LN": lambda numbers: _finite(np.log(numbers)),
}


def cube(numbers: Numbers) -> Numbers:
    return numbers if numbers.ndim == 3 else numbers[None, None]


def single(cells: Any) -> Any:
    """Where one value is expected."""
    if cells.size != cells.shape[-1]:
        raise Unfit
    return cells.ravel()


def lines(numbers: Numbers) -> Numbers:
    """Each cell's range as one line, in reading order."""
    return numbers.reshape(-1, numbers.shape[-1])


def in_turn(terms: Numbers) -> Numbers:
    """The sum along the first axis, in Excel's order. numpy would add a single line in pairs."""
    return terms.cumsum(0)[-1] if terms[0].size == 1 else np.ascontiguousarray(terms).sum(0)


def _total(terms: Numbers, counted: Numbers) -> Numbers:
    total = in_turn(terms)
    return unless_rounding(total, np.abs(terms).max(0)) if (terms < 0).any() else total


def _extreme(pick: Callable[..., Numbers], unbeaten: float, terms: Numbers, counted: Numbers) -> Numbers:
    return np.where(counted.any(0), pick(np.where(counted, terms, unbeaten), axis=0), 0.0)


# Of the terms, which are 0 where they do not count, and of which do.
AGGREGATES: dict[str, Callable[[Numbers, Any], Numbers]] = {
    "SUM": _total,
    "AVERAGE": lambda terms, counted: _total(terms, counted) / counted.sum(0),
    "MIN": partial(_extreme, np.min, np.inf),
    "MAX": partial(_extreme, np.max, -np.inf),
    "PRODUCT": lambda terms, counted: np.where(counted, terms, 1.0).prod(0) * counted.any(0),
}


def joined(parts: list[Any]) -> Any:
    """Lines end to end."""
    if len(parts) == 1:
        return parts[0]
    cells = max(part.shape[1] for part in parts)
    return np.concatenate([part if part.shape[1] == cells else part.repeat(cells, 1) for part in parts])


def sum_product(factors: list[Numbers]) -> Numbers:
    if len({factor.shape[:2] for factor in factors}) > 1:
        raise Unfit
    return in_turn(lines(reduce(np.multiply, factors)))


def matrix_product(left: Numbers, right: Numbers) -> Numbers:
    if left.shape[1] != right.shape[0] or left.shape[0] * right.size > 10**7:
        raise Unfit
    return in_turn(left.transpose(1, 0, 2)[:, :, None] * right[:, None])


def pick(table: Slots, rows: Numbers, columns: Numbers) -> Slots:
    """One cell of each table, counted from 1."""
    height, width, tables = table.shape
    inside = (rows >= 1) & (rows < height + 1) & (columns >= 1) & (columns < width + 1)
    row, column = (np.where(inside, places, 1).astype(np.intp) - 1 for places in (rows, columns))
    return np.where(inside, table[row, column, np.arange(tables)], UNKNOWN)[None, None]


def find(store: Store, keys: Numbers, line: Slots, nearest: bool) -> Numbers:
    """The place, from 1, of the first equal number, or of the last that is no larger in a rising line."""
    kinds = store.kinds[line]
    items = np.where(kinds == NUMBER, store.numbers[line], np.nan)
    if (kinds == ERROR).any() or (nearest and (np.fmax.accumulate(items) > items).any()):
        raise Unfit
    found = items <= keys if nearest else items == keys
    places = len(found) - found[::-1].argmax(0) if nearest else found.argmax(0) + 1
    return np.where(found.any(0), places, np.nan)
