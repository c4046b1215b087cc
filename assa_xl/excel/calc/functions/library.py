"""The functions that the `formulas` library computes.

It is given numbers only, already converted by Excel's rules and within the function's domain. It
reports its own failures as #VALUE!, which IFERROR would hide, so any error from it is a refusal.
"""

import math
import warnings
from collections.abc import Callable, Sequence
from functools import cache, partial
from importlib import import_module
from typing import Any

from assa_xl.cells import CellError
from assa_xl.excel.calc.functions.signature import Function, Operand, numbers, raise_first_error
from assa_xl.excel.calc.limits import Unsupported
from assa_xl.excel.calc.values import DIV0, NA, NUM, Fault


@cache
def _function(name: str) -> Any:
    """The library's parts are loaded one by one, because its statistics take seconds to import."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        parts = ("math", "financial", "stat", "comp")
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


def _require(condition: object, error: CellError = NUM) -> None:
    if not condition:
        raise Fault(error)


def _scalar(name: str, required: str, optional: str, domain: Callable[..., object] | None) -> Function:
    def run(*arguments: float) -> float:
        _require(domain is None or domain(*arguments))
        return _compute(name, *arguments)

    return Function(run, required, optional)


def _log_domain(number: float, base: float = 10.0) -> bool:
    _require(number > 0 and base > 0)
    _require(base != 1, DIV0)
    return True


def _lifetime_domain(x: float, shape: float, scale: float, cumulative: bool) -> bool:
    if x == 0 and 0 < shape <= 1 and not cumulative:
        raise Unsupported("asks for a density at 0, on which spreadsheets differ")
    return x >= 0 and shape > 0 and scale > 0


def _poisson(count: float, mean: float, cumulative: bool) -> float:
    """Excel drops the fraction of the count, where the library gives a probability of 0."""
    _require(count >= 0 and mean >= 0)
    return _compute("POISSON", int(count), mean, cumulative)


def _normal(x: float, mean: float, spread: float, cumulative: bool) -> float:
    """The library's cumulative form loses digits in the lower tail."""
    _require(spread > 0)
    if cumulative:
        return math.erfc((mean - x) / spread / math.sqrt(2)) / 2
    return _compute("NORMDIST", x, mean, spread, False)


def _factorial(number: float) -> int:
    """The library fails above 20."""
    _require(0 <= number < 171)
    return math.factorial(int(number))


def _statistic(name: str, fewest: int, error: CellError, *operands: Operand) -> float:
    values = numbers(operands)
    _require(len(values) >= fewest, error)
    _require(name != "GEOMEAN" or min(values) > 0)
    return _compute(name, values)


def _ranked(name: str, operand: Operand, rank: float) -> float:
    values = numbers([operand])
    _require(1 <= rank <= len(values))
    if not rank.is_integer():
        raise Unsupported(f"gives {name} a rank that is not a whole number")
    return _compute(name, values, rank)


def _percentile(operand: Operand, share: float) -> float:
    values = numbers([operand])
    _require(values and 0 <= share <= 1)
    return _compute("PERCENTILE", values, share)


def _quartile(operand: Operand, quarter: float) -> float:
    _require(quarter >= 0)
    return _percentile(operand, int(quarter) / 4)


def _pairs(first: Operand, second: Operand) -> tuple[list[float], list[float]]:
    """The places where both ranges hold a number."""
    left, right = first.table().whole(), second.table().whole()
    _require(len(left) == len(right), NA)
    raise_first_error(left + right)
    both = [(y, x) for y, x in zip(left, right, strict=True) if type(y) is float and type(x) is float]
    _require(both, DIV0)
    return [y for y, _ in both], [x for _, x in both]


def _regression(name: str, first: Operand, second: Operand, *at: float) -> float:
    ys, xs = _pairs(first, second)
    _require(len(set(xs)) > 1 and (name != "CORREL" or len(set(ys)) > 1), DIV0)
    return _compute(name, *at, ys, xs)


def _present_value(rate: float, *operands: Operand) -> float:
    flows = numbers(operands)
    _require(rate != -1, DIV0)
    return _compute("NPV", rate, flows) if flows else 0.0


def _annuity(name: str, rate: float, periods: float, amount: float, other: float = 0.0, due: float = 0.0) -> float:
    if rate <= -1 or 0 < abs(rate) < 1e-7:
        raise Unsupported(f"gives {name} a rate for which it cannot be computed reliably")
    _require(name != "PMT" or periods)
    return _compute(name, rate, periods, amount, other, int(due != 0))


_SCALARS: dict[str, tuple[str, str, Callable[..., object] | None]] = {
    "ABS": ("n", "", None),
    "SIGN": ("n", "", None),
    "SIN": ("n", "", lambda angle: abs(angle) < 2**27),
    "COS": ("n", "", lambda angle: abs(angle) < 2**27),
    "PI": ("", "", None),
    "SQRT": ("n", "", lambda number: number >= 0),
    "EXP": ("n", "", lambda number: number < 709.782712893384),
    "LN": ("n", "", _log_domain),
    "LOG10": ("n", "", _log_domain),
    "LOG": ("n", "n", _log_domain),
    "GAMMALN": ("n", "", lambda number: number > 0),
    **dict.fromkeys(("NORMSINV", "NORM.S.INV"), ("n", "", lambda share: 0 < share < 1)),
    **dict.fromkeys(("NORMINV", "NORM.INV"), ("nnn", "", lambda p, mean, spread: 0 < p < 1 and spread > 0)),
    **dict.fromkeys(("WEIBULL", "WEIBULL.DIST", "GAMMADIST", "GAMMA.DIST"), ("nnnb", "", _lifetime_domain)),
}
_STATISTICS = {
    **dict.fromkeys(("MEDIAN", "GEOMEAN"), (1, NUM)),
    **dict.fromkeys(("STDEV", "STDEV.S", "VAR", "VAR.S"), (2, DIV0)),
    **dict.fromkeys(("STDEVP", "STDEV.P", "VARP", "VAR.P"), (1, DIV0)),
}

TABLE = {
    **{name: _scalar(name, *details) for name, details in _SCALARS.items()},
    **{name: Function(partial(_statistic, name, *rule), "r", repeated="r") for name, rule in _STATISTICS.items()},
    **{name: Function(partial(_ranked, name), "rn") for name in ("LARGE", "SMALL")},
    **dict.fromkeys(("PERCENTILE", "PERCENTILE.INC"), Function(_percentile, "rn")),
    **dict.fromkeys(("QUARTILE", "QUARTILE.INC"), Function(_quartile, "rn")),
    **{name: Function(partial(_regression, name), "aa") for name in ("SLOPE", "INTERCEPT", "CORREL")},
    **dict.fromkeys(
        ("FORECAST", "FORECAST.LINEAR"), Function(lambda x, ys, xs: _regression("FORECAST", ys, xs, x), "naa")
    ),
    "SUMXMY2": Function(lambda first, second: _compute("SUMXMY2", *_pairs(first, second)), "aa"),
    **dict.fromkeys(("POISSON", "POISSON.DIST"), Function(_poisson, "nnb")),
    **dict.fromkeys(("NORMDIST", "NORM.DIST"), Function(_normal, "nnnb")),
    "NORMSDIST": Function(lambda z: _normal(z, 0.0, 1.0, True), "n"),
    "NORM.S.DIST": Function(lambda z, cumulative: _normal(z, 0.0, 1.0, cumulative), "nb"),
    "FACT": Function(_factorial, "n"),
    "NPV": Function(_present_value, "nr", repeated="r"),
    **{name: Function(partial(_annuity, name), "nnn", "nn") for name in ("PV", "FV", "PMT")},
}
