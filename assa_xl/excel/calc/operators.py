"""Arithmetic, comparison and the operators on ranges."""

import math
from collections.abc import Callable
from operator import add, mul, sub, truediv

from assa_xl.cells import Area, Value
from assa_xl.excel.calc.limits import Unsupported
from assa_xl.excel.calc.values import (
    DIV0,
    NULL,
    NUM,
    VALUE,
    Fault,
    Reference,
    as_number,
    as_text,
    enclosing,
    equal,
    joined,
    order,
)


def divide(numerator: float, denominator: float) -> float:
    if denominator == 0:
        raise Fault(DIV0)
    return numerator / denominator


def power(base: float, exponent: float) -> float:
    if base == 0 and exponent <= 0:
        raise Fault(DIV0 if exponent else NUM)
    if base < 0 and not exponent.is_integer():
        if abs(1 / exponent % 2 - 1) < 1e-9:
            raise Unsupported("takes an odd root of a negative number, on which spreadsheets differ")
        raise Fault(NUM)
    return math.pow(base, exponent)


def last_sum(left: float, right: float) -> float:
    """Excel makes a formula's last addition zero if only rounding error is left, as in `1-0.9-0.1`."""
    total = left + right
    return 0.0 if abs(total) < 8 * math.ulp(left) else total


UNARY: dict[str, Callable[[Value], Value]] = {
    "+": lambda value: value,
    "-": lambda value: 0.0 - as_number(value),
    "%": lambda value: as_number(value) / 100,
}
BINARY: dict[str, Callable[[Value, Value], Value]] = {
    "+": lambda left, right: as_number(left) + as_number(right),
    "-": lambda left, right: as_number(left) - as_number(right),
    "*": lambda left, right: as_number(left) * as_number(right),
    "/": lambda left, right: divide(as_number(left), as_number(right)),
    "^": lambda left, right: power(as_number(left), as_number(right)),
    "&": lambda left, right: joined(as_text(left), as_text(right)),
    "=": equal,
    "<>": lambda left, right: not equal(left, right),
    "<": lambda left, right: order(left, right) < 0,
    ">": lambda left, right: order(left, right) > 0,
    "<=": lambda left, right: order(left, right) <= 0,
    ">=": lambda left, right: order(left, right) >= 0,
}
PLAIN: dict[str, Callable[[float, float], float]] = {"+": add, "-": sub, "*": mul, "/": truediv}
LAST: dict[str, Callable[[Value, Value], Value]] = BINARY | {
    "+": lambda left, right: last_sum(as_number(left), as_number(right)),
    "-": lambda left, right: last_sum(as_number(left), -as_number(right)),
}


def combine(operator: str, left: Reference, right: Reference) -> Reference:
    """The range between two references (`:`), their union (`,`) or their intersection (a space)."""
    areas = left.areas + right.areas
    if len({area.sheet for area in areas}) > 1:
        raise Unsupported("joins ranges that are on different sheets")
    if operator != " ":
        return Reference(areas if operator == "," else (enclosing(areas),))
    one, other = left.area, right.area
    if not one.overlaps(other):
        raise Fault(NULL)
    corner = max(one.top, other.top), max(one.left, other.left)
    return Reference((Area(one.sheet, *corner, min(one.bottom, other.bottom), min(one.right, other.right)),))


def in_line(area: Area, row: int, column: int) -> Area:
    """Implicit intersection: the cell of a range that is level with the formula, or above or below it."""
    row, column = row if area.height > 1 else area.top, column if area.width > 1 else area.left
    if not area.holds(row, column):
        raise Fault(VALUE)
    return Area(area.sheet, row, column, row, column)
