"""Stages of disease, or a Weibull distribution, that reproduce a survival curve."""

from functools import cache

import numpy as np

from assa_xl.compiling.kernels import Array

_HALF_YEARS: Array = np.arange(0.5, 41)
_PULL = 0.002


def weibull(median: float, shape: float, years: Array = _HALF_YEARS) -> Array:
    """The share alive."""
    return 0.5 ** ((years / median) ** shape)


def surviving(medians: Array, shapes: Array) -> Array:
    """At 0.5, 1.5, ... years. As in the engine, each stage is entered at mid-year, so stays are rounded to years."""
    deaths = np.array([1.0])
    for median, shape in zip(medians, shapes, strict=True):
        deaths = np.convolve(deaths, -np.diff(weibull(median, shape), prepend=1))[: len(_HALF_YEARS)]
    return 1 - np.cumsum(deaths)


@cache
def fit_stages(median: float, shape: float, proportions: tuple[float, ...]) -> tuple[Array, Array, float]:
    """The medians and shapes of the stages, and the largest gap between their curve and the Weibull's.

    The last stage, AIDS, keeps its share of the median. The others start from theirs, and least squares moves them and
    every shape, with a slight pull towards the start because many answers are about as good.
    """
    from scipy.optimize import least_squares

    shares, count, target = np.array(proportions), len(proportions), weibull(median, shape)

    def stages(logs: Array) -> tuple[Array, Array]:
        return np.exp(np.append(logs[count:], 0)) * median * shares / shares.sum(), np.exp(logs[:count])

    def misfit(logs: Array) -> Array:
        return np.append(surviving(*stages(logs)) - target, _PULL * logs)

    fit = least_squares(misfit, np.zeros(2 * count - 1), bounds=(-2, 2))
    return *stages(fit.x), float(np.abs(fit.fun[: len(target)]).max())


def fit_weibull(years: Array, alive: Array) -> tuple[float, float, float]:
    """The median and shape by least squares, and the largest gap."""
    from scipy.optimize import least_squares

    fit = least_squares(lambda p: weibull(p[0], p[1], years) - alive, [5, 1.5], bounds=([0.1, 0.1], [100, 20]))
    return float(fit.x[0]), float(fit.x[1]), float(np.abs(fit.fun).max())
