"""How likely a set of observations is, given the model's values for them.

Errors are normal on the logit scale for a prevalence, as in Appendix B of Johnson et al. (2009), and on the
log scale for anything else:

    scale(observed) = scale(modelled) + bias + model error + survey error
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from assa_xl.compiling.kernels import Array

# Without standard errors the scatter is estimated, as if this many more observations had been this far out.
# That keeps one or two observations from being taken as exact.
PRIOR_COUNT, PRIOR_SCATTER = 2, 0.05
_TINY = 1e-12


class Point(NamedTuple):
    """A line of the export at a time. A year with a fraction lies between two; `error` is a standard error or NaN."""

    group: str
    indicator: str
    sex: str
    ages: str
    year: float
    value: float
    error: float
    where: str
    beside: str = ""  # the cell of its standard error or completeness


class Errors(NamedTuple):
    """On the transformed scale. `deviations` are observed less modelled, less the bias."""

    deviations: Array
    bias: float
    scatter: float  # the standard deviation of the model error, or of the whole error
    variances: Array


@dataclass(frozen=True, eq=False)
class Observations:
    """Points that share a bias and a model error. Either all have standard errors, or none has.

    `floor` is added before taking logs, for series that come near zero. A `given_error` is the standard
    deviation of the model error, in place of an estimate: errors that persist over years make an estimate too small.
    """

    title: str
    points: Sequence[Point]
    logit: bool
    bias: bool = False
    model_error: bool = False
    floor: float = 0.0
    given_error: float = 0.0

    @property
    def scale_name(self) -> str:
        return "logit" if self.logit else "log"

    def estimates(self, modelled: Array) -> list[tuple[str, float, float]]:
        """Its own parameters that are reported beside the free ones, each with its value and standard error."""
        return []

    @cached_property
    def observed(self) -> Array:
        return np.array([point.value for point in self.points])

    @cached_property
    def survey_variances(self) -> Array:
        """By the delta method."""
        slope = self.observed * (1 - self.observed) if self.logit else self.observed + self.floor
        return (np.array([point.error for point in self.points]) / slope) ** 2

    @property
    def sampling_errors(self) -> Array:
        """Each point's standard error, or 0 if it has none."""
        return np.nan_to_num([point.error for point in self.points])

    @cached_property
    def has_errors(self) -> bool:
        return not math.isnan(self.points[0].error)

    @cached_property
    def _lines(self) -> tuple[list[tuple[str, ...]], np.ndarray, Array]:
        keys = list(dict.fromkeys(point[:4] for point in self.points))
        order = {key: k for k, key in enumerate(keys)}
        lines = np.array([order[point[:4]] for point in self.points])
        return list(keys), lines, np.array([point.year for point in self.points])

    def modelled(self, series: Mapping[str, Any], start: int) -> Array:
        """From a projection's series by group, which begin in `start`."""
        keys, lines, years = self._lines
        values = np.array([series[group](*rest) for group, *rest in keys])
        earlier, later = np.floor(years - start).astype(int), np.ceil(years - start).astype(int)
        return values[lines, earlier] + years % 1 * (values[lines, later] - values[lines, earlier])

    def scale(self, values: Array) -> Array:
        if self.logit:
            values = np.clip(values, _TINY, 1 - _TINY)
            return np.log(values / (1 - values))
        return np.log(np.maximum(values + self.floor, _TINY))

    def errors(self, modelled: Array) -> Errors:
        deviations = self.scale(self.observed) - self.scale(modelled)
        bias = float(deviations.mean()) if self.bias else 0.0
        deviations -= bias
        squares, count = float(deviations @ deviations), len(deviations)
        if self.given_error:
            variances = self.given_error**2 + (self.survey_variances if self.has_errors else np.zeros(count))
            return Errors(deviations, bias, self.given_error, variances)
        if not self.has_errors:
            variance = (squares + PRIOR_COUNT * PRIOR_SCATTER**2) / (count + PRIOR_COUNT)
            return Errors(deviations, bias, math.sqrt(variance), np.full(count, variance))
        variance = max(0.0, squares / count - float(self.survey_variances.mean())) if self.model_error else 0.0
        return Errors(deviations, bias, math.sqrt(variance), self.survey_variances + variance)

    def log_likelihood(self, modelled: Array) -> float:
        deviations, _, scatter, variances = self.errors(modelled)
        total = float(np.sum(np.log(2 * np.pi * variances) + deviations**2 / variances))
        if not self.has_errors and not self.given_error:
            total += PRIOR_COUNT * (math.log(scatter**2 / PRIOR_SCATTER**2) + (PRIOR_SCATTER / scatter) ** 2 - 1)
        return -total / 2

    def mean_error(self, modelled: Array) -> float:
        """For a prevalence, the mean absolute error. Otherwise, the sum of absolute errors over the sum of values."""
        total = float(np.abs(modelled - self.observed).sum())
        return total / (len(modelled) if self.logit else float(self.observed.sum()))
