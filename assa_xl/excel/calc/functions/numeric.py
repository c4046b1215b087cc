"""Functions of plain numbers that models copy over thousands of cells, and that must therefore be quick."""

import math
from collections.abc import Callable
from functools import cache

from assa_xl.excel.calc.functions.signature import Function, require
from assa_xl.excel.calc.limits import Unsupported
from assa_xl.excel.calc.values import DIV0, NUM, Fault


@cache
def _quantile() -> Callable[[float], float]:
    from statistics import NormalDist

    return NormalDist().inv_cdf


def _of_one(function: Callable[[float], float]) -> Function:
    def run(number: float) -> float:
        try:
            return function(number)
        except ValueError:
            raise Fault(NUM) from None

    return Function(run, "n")


def _of_angle(function: Callable[[float], float]) -> Function:
    def run(angle: float) -> float:
        require(abs(angle) < 2**27)
        return function(angle)

    return Function(run, "n")


def _bearing(x: float, y: float) -> float:
    require(x or y, DIV0)
    return math.atan2(y, x)


def _log(number: float, base: float = 10.0) -> float:
    require(number > 0 and base > 0)
    require(base != 1, DIV0)
    return math.log10(number) if base == 10 else math.log(number) / math.log(base)


def _log_gamma(number: float) -> float:
    require(number > 0)
    return math.lgamma(number)


def _factorial(number: float) -> int:
    require(0 <= number < 171)
    return math.factorial(int(number))


def _normal(x: float, mean: float, spread: float, cumulative: bool) -> float:
    require(spread > 0)
    z = (x - mean) / spread
    return math.erfc(-z / math.sqrt(2)) / 2 if cumulative else math.exp(-z * z / 2) / math.sqrt(math.tau) / spread


def _normal_inverse(share: float, mean: float = 0.0, spread: float = 1.0) -> float:
    require(0 < share < 1 and spread > 0)
    return mean + spread * _quantile()(share)


def _starts(x: float, shape: float, scale: float, cumulative: bool) -> bool:
    """Whether a lifetime is at its start, where the result is 0."""
    require(x >= 0 and shape > 0 and scale > 0)
    if x == 0 and shape <= 1 and not cumulative:
        raise Unsupported("asks for a density at 0, on which spreadsheets differ")
    return x / scale == 0


def _weibull(x: float, shape: float, scale: float, cumulative: bool) -> float:
    if _starts(x, shape, scale, cumulative):
        return 0.0
    hazard = (x / scale) ** shape
    return -math.expm1(-hazard) if cumulative else shape / x * hazard * math.exp(-hazard)


def _poisson_term(count: float, mean: float) -> float:
    """For a large count the logarithms would cancel, so Stirling's series is taken out first."""
    if count < 1000 or not 0.5 < count / mean < 2:
        return math.exp(count * math.log(mean) - mean - math.lgamma(count + 1))
    deviance = count * math.log1p((count - mean) / mean) - (count - mean)
    return math.exp(-deviance - (1 - 1 / (30 * count * count)) / (12 * count)) / math.sqrt(math.tau * count)


def _gamma(x: float, shape: float, scale: float, cumulative: bool) -> float:
    if _starts(x, shape, scale, cumulative):
        return 0.0
    if not cumulative:
        return _poisson_term(shape, x / scale) * shape / x
    import scipy.special

    return float(scipy.special.gammainc(shape, x / scale))


def _poisson(count: float, mean: float, cumulative: bool) -> float:
    require(count >= 0 and mean >= 0)
    if mean == 0:
        return float(cumulative or count < 1)
    if not cumulative:
        return _poisson_term(count // 1, mean)
    import scipy.special

    return float(scipy.special.gammaincc(float(int(count) + 1), mean))


_PLAIN = "sqrt exp log10 asin acos atan sinh cosh tanh asinh acosh atanh degrees radians"

TABLE = {
    **{name.upper(): _of_one(getattr(math, name)) for name in _PLAIN.split()},
    **{name.upper(): _of_angle(getattr(math, name)) for name in ("sin", "cos", "tan")},
    "ABS": Function(abs, "n"),
    "SIGN": Function(lambda number: (number > 0) - (number < 0), "n"),
    "PI": Function(lambda: math.pi, ""),
    "LN": _of_one(math.log),
    "LOG": Function(_log, "n", "n"),
    "ATAN2": Function(_bearing, "nn"),
    "FACT": Function(_factorial, "n"),
    "NORMSDIST": Function(lambda z: _normal(z, 0.0, 1.0, True), "n"),
    "NORM.S.DIST": Function(lambda z, cumulative: _normal(z, 0.0, 1.0, cumulative), "nb"),
    **dict.fromkeys(("GAMMALN", "GAMMALN.PRECISE"), Function(_log_gamma, "n")),
    **dict.fromkeys(("NORMDIST", "NORM.DIST"), Function(_normal, "nnnb")),
    **dict.fromkeys(("NORMSINV", "NORM.S.INV"), Function(_normal_inverse, "n")),
    **dict.fromkeys(("NORMINV", "NORM.INV"), Function(_normal_inverse, "nnn")),
    **dict.fromkeys(("WEIBULL", "WEIBULL.DIST"), Function(_weibull, "nnnb")),
    **dict.fromkeys(("GAMMADIST", "GAMMA.DIST"), Function(_gamma, "nnnb")),
    **dict.fromkeys(("POISSON", "POISSON.DIST"), Function(_poisson, "nnb")),
}
