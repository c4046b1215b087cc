"""The functions that the `formulas` library computes.

It is given numbers only, already converted by Excel's rules and within the function's domain. It
reports its own failures as #VALUE!, which IFERROR would hide, so any error from it is a refusal.
"""

import math
import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from importlib import import_module
from typing import Any

from assa_xl.cells import CellError
from assa_xl.excel.calc.functions.signature import Function, Operand, numbers, raise_first_error, require
from assa_xl.excel.calc.limits import Unsupported
from assa_xl.excel.calc.values import DIV0, NA, NUM


@cache
def _function(name: str) -> Any:
    """The library's parts are loaded one by one, because its statistics take seconds to import."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        parts = ("financial", "math", "stat", "comp")
        tables = (import_module(f"formulas.functions.{part}").FUNCTIONS for part in parts)
        return next(table[name] for table in tables if name in table)


def _compute(name: str, *arguments: float | Sequence[float]) -> float:
    import numpy as np

    function = _function(name)
    given = [one if isinstance(one, float | int) else np.array([one], object).T for one in arguments]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        result = np.ravel(np.asarray(function(*given), object))
    if len(result) != 1 or isinstance(result[0], str | complex) or not math.isfinite(result[0]):
        raise Unsupported(f"gives {name} values for which it cannot be computed reliably")
    return float(result[0])


def _statistic(name: str, fewest: int, error: CellError, *operands: Operand) -> float:
    values = numbers(operands)
    require(len(values) >= fewest, error)
    require(name != "GEOMEAN" or min(values) > 0)
    return _compute(name, values)


def _ranked(name: str, operand: Operand, rank: float) -> float:
    values = numbers([operand])
    require(1 <= rank <= len(values))
    if not rank.is_integer():
        raise Unsupported(f"gives {name} a rank that is not a whole number")
    return _compute(name, values, rank)


def _percentile(operand: Operand, share: float) -> float:
    values = numbers([operand])
    require(values and 0 <= share <= 1)
    return _compute("PERCENTILE", values, share)


def _quartile(operand: Operand, quarter: float) -> float:
    require(quarter >= 0)
    return _percentile(operand, int(quarter) / 4)


def _pairs(first: Operand, second: Operand) -> tuple[list[float], list[float]]:
    """The places where both ranges hold a number."""
    left, right = first.table().whole(), second.table().whole()
    require(len(left) == len(right), NA)
    raise_first_error(left + right)
    both = [(y, x) for y, x in zip(left, right, strict=True) if type(y) is float and type(x) is float]
    require(both, DIV0)
    return [y for y, _ in both], [x for _, x in both]


def _regression(name: str, first: Operand, second: Operand, *at: float) -> float:
    ys, xs = _pairs(first, second)
    require(len(set(xs)) > 1 and (name != "CORREL" or len(set(ys)) > 1), DIV0)
    return _compute(name, *at, ys, xs)


def _present_value(rate: float, *operands: Operand) -> float:
    flows = numbers(operands)
    require(rate != -1, DIV0)
    return _compute("NPV", rate, flows) if flows else 0.0


def _annuity(name: str, rate: float, periods: float, amount: float, other: float = 0.0, due: float = 0.0) -> float:
    if rate <= -1 or 0 < abs(rate) < 1e-7:
        raise Unsupported(f"gives {name} a rate for which it cannot be computed reliably")
    require(name != "PMT" or periods)
    return _compute(name, rate, periods, amount, other, int(due != 0))


_STATISTICS = {
    **dict.fromkeys(("MEDIAN", "GEOMEAN"), (1, NUM)),
    **dict.fromkeys(("STDEV", "STDEV.S", "VAR", "VAR.S"), (2, DIV0)),
    **dict.fromkeys(("STDEVP", "STDEV.P", "VARP", "VAR.P"), (1, DIV0)),
}

_TABLE = {
    **{name: Function(partial(_statistic, name, *rule), "r", repeated="r") for name, rule in _STATISTICS.items()},
    **{name: Function(partial(_ranked, name), "rn") for name in ("LARGE", "SMALL")},
    **dict.fromkeys(("PERCENTILE", "PERCENTILE.INC"), Function(_percentile, "rn")),
    **dict.fromkeys(("QUARTILE", "QUARTILE.INC"), Function(_quartile, "rn")),
    **{name: Function(partial(_regression, name), "aa") for name in ("SLOPE", "INTERCEPT", "CORREL")},
    **dict.fromkeys(
        ("FORECAST", "FORECAST.LINEAR"), Function(lambda x, ys, xs: _regression("FORECAST", ys, xs, x), "naa")
    ),
    "SUMXMY2": Function(lambda first, second: _compute("SUMXMY2", *_pairs(first, second)), "aa"),
    "NPV": Function(_present_value, "nr", repeated="r"),
    **{name: Function(partial(_annuity, name), "nnn", "nn") for name in ("PV", "FV", "PMT")},
}
TABLE = {name: replace(function, steps=500) for name, function in _TABLE.items()}
