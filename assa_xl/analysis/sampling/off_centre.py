"""Whether intervals are about the projection of the red cells. The sample follows the observations, not those."""

from collections.abc import Sequence

import numpy as np

from assa_xl.analysis.parameters import Parameter
from assa_xl.analysis.sampling.intervals import Intervals
from assa_xl.compiling.kernels import Array
from assa_xl.projection import EVERYONE, Projection

_DEVIATIONS = 4
_FEWEST = 20  # draws; fewer say too little of the spread
_NAMED = 3


def far_from_sample(parameters: Sequence[Parameter], draws: Array, present: Projection, found: Intervals) -> str:
    """A warning, or nothing. Parameters that trade off can each look usual while their results do not."""
    far = [*_parameters(parameters, draws), *_results(present, found)]
    if not far or len(draws) < _FEWEST:
        return ""
    named = "; ".join(far[:_NAMED]) + (f"; and {len(far) - _NAMED} more" if len(far) > _NAMED else "")
    return (
        f"The red cells lie far outside the sample ({named}). The free parameters are drawn to fit the observations, "
        "so these are not intervals about Results. Calibrate, or take any that you mean to fix off the Fit sheet"
    )


def _parameters(parameters: Sequence[Parameter], draws: Array) -> list[str]:
    """Beyond every draw, and more than four standard deviations from their mean."""
    return [
        f"{each.key} is {each.value:.4g}, against {own.min():.4g} to {own.max():.4g}"
        for each, own in zip(parameters, draws.T, strict=True)
        if not own.min() <= each.value <= own.max() and abs(each.value - own.mean()) > _DEVIATIONS * own.std()
    ]


def _results(present: Projection, found: Intervals) -> list[str]:
    """Outside some year's interval by half its width, which for a normal distribution is much the same test."""
    far = []
    for statistic in present.timeline.inputs.design.headlines:
        values = present.series[EVERYONE](*statistic[1:])
        median, low, high = found.of(statistic, EVERYONE)
        outside = np.maximum(low - values, values - high) > (high - low) / 2
        if years := np.flatnonzero(outside & ~np.isclose(values, median, rtol=1e-3)).tolist():
            far.append(f"their '{statistic.label}' in {found.years[years[-1]]} is outside its interval")
    return far
