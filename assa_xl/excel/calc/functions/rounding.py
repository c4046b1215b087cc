"""Rounding in decimal. `formulas` scales in binary, so its ROUND(1.005,2) is 1 and Excel's is 1.01."""

import math
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal
from functools import partial

from assa_xl.excel.calc.functions.signature import Function
from assa_xl.excel.calc.limits import Unsupported
from assa_xl.excel.calc.operators import divide, power
from assa_xl.excel.calc.values import DIV0, NUM, Fault, shown


def rounded(rule: str, number: float, digits: float = 0.0) -> float:
    places = max(-400, min(400, int(digits)))
    scaled = Decimal(f"{number:.15g}").scaleb(places)
    return float(scaled.to_integral_value(rule).scaleb(-places))


def _multiple(up: bool, number: float, step: float) -> float:
    if step < 0 < number:
        raise Fault(NUM)
    if number == 0 or (up and step == 0):
        return 0.0
    return shown((math.ceil if up else math.floor)(shown(divide(number, step))) * step)


def _remainder(number: float, divisor: float) -> float:
    if divisor == 0:
        raise Fault(DIV0)
    remainder = number % divisor
    if abs(number / divisor) >= 1e12 or 0 < abs(divisor - remainder) <= 1e-14 * abs(number):
        raise Unsupported(f"takes MOD({number:g},{divisor:g}), whose result hangs on rounding error")
    return remainder


TABLE = {
    "ROUND": Function(partial(rounded, ROUND_HALF_UP), "nn"),
    "ROUNDUP": Function(partial(rounded, ROUND_UP), "nn"),
    "ROUNDDOWN": Function(partial(rounded, ROUND_DOWN), "nn"),
    "TRUNC": Function(partial(rounded, ROUND_DOWN), "n", "n"),
    "INT": Function(lambda number: number if number.is_integer() else math.floor(shown(number)), "n"),
    "CEILING": Function(partial(_multiple, True), "nn"),
    "FLOOR": Function(partial(_multiple, False), "nn"),
    "MOD": Function(_remainder, "nn"),
    "POWER": Function(power, "nn"),
}
