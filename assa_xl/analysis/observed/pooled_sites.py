"""Pooled sentinel sites as observations, at urban, rural or national level."""

from functools import cached_property

import numpy as np

from assa_xl.analysis.observed.likelihood import Observations, Point
from assa_xl.compiling.kernels import Array
from assa_xl.inputs.input_set import InputSet
from assa_xl.inputs.sites import read_sites
from assa_xl.projection import EVERYONE, Projection, plan
from assa_xl.sheets.variants.urban_rural import pooled_level


def site_points(group: str, inputs: InputSet) -> list[Point]:
    """The national weights are those of the present assumptions, and stay fixed during a fit."""
    last = max([inputs.start_year, *(survey.year for survey in read_sites(inputs))])
    view = Projection(plan(inputs, last)).views(inputs)[group]
    line = group or EVERYONE, "antenatal_prevalence", "female", "all"
    return [
        Point(*line, float(year), pooled.prevalence, pooled.error, pooled.where)
        for year, pooled in pooled_level(view, group).items()
    ]


class PooledPrevalence(Observations):
    """Compared on the empirical logit, log((p + c) / (1 - p + c)), which is finite at 0 and at 100%.

    `c` is half a woman in a simple random sample with the same standard error. The model's value is treated alike,
    so finding nobody positive agrees with any prevalence that is too low for the sample to detect.
    """

    @cached_property
    def _half(self) -> Array:
        """The root of error^2 = 2 c (m + c) (1 - m), where m is the rarer of the two outcomes."""
        rarer = np.minimum(self.observed, 1 - self.observed)
        return (np.sqrt(rarer**2 + 2 * self._errors**2 / (1 - rarer)) - rarer) / 2

    @cached_property
    def _errors(self) -> Array:
        return np.array([point.error for point in self.points])

    @cached_property
    def survey_variances(self) -> Array:
        slope = 1 / (self.observed + self._half) + 1 / (1 - self.observed + self._half)
        return (self._errors * slope) ** 2

    def scale(self, values: Array) -> Array:
        values = np.clip(values, 0, 1)
        return np.log((values + self._half) / (1 - values + self._half))
