"""Sentinel sites one by one, as in the back-calculation: each is normal about its area's prevalence."""

import math

import numpy as np

from assa_xl.analysis.observed.likelihood import Errors, Observations, Point
from assa_xl.compiling.kernels import Array
from assa_xl.inputs.input_set import InputSet
from assa_xl.inputs.sites import read_sites

DEVIATION = "Standard deviation of sites"
LEAST_DEVIATION = 1e-6  # sites that lie exactly on the curve would have an infinite likelihood


def single_points(inputs: InputSet) -> list[Point]:
    return [
        Point(survey.area, "prevalence", "both", "all", float(survey.year), survey.prevalence, math.nan, survey.where)
        for survey in read_sites(inputs)
    ]


def log_likelihood(errors: Array, deviation: Array | float) -> Array:
    """The sites are on the last axis."""
    variance = np.square(deviation)
    return -(errors.shape[-1] * np.log(2 * np.pi * variance) + np.sum(errors**2, axis=-1) / variance) / 2


class SingleSites(Observations):
    """The errors are in points of prevalence. Their one variance takes its maximum-likelihood value."""

    scale_name = "site"

    @property
    def sampling_errors(self) -> Array:
        """How far sites of one area and year differ among themselves, which no curve could follow."""
        alike: dict[tuple[str, float], list[float]] = {}
        for point in self.points:
            alike.setdefault((point.group, point.year), []).append(point.value)
        squares = sum(len(values) * np.var(values) for values in alike.values())
        return np.full(len(self.points), math.sqrt(squares / max(1, len(self.points) - len(alike))))

    def errors(self, modelled: Array) -> Errors:
        errors = self.observed - modelled
        deviation = max(math.sqrt(np.mean(errors**2)), LEAST_DEVIATION)
        return Errors(errors, 0.0, deviation, np.full(len(errors), deviation**2))

    def log_likelihood(self, modelled: Array) -> float:
        errors, _, deviation, _ = self.errors(modelled)
        return float(log_likelihood(errors, deviation))

    def estimates(self, modelled: Array) -> list[tuple[str, float, float]]:
        deviation = self.errors(modelled).scatter
        return [(DEVIATION, deviation, deviation / math.sqrt(2 * len(modelled)))]
