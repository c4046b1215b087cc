"""When the model cannot fit a set of observations. An estimated model error makes any misfit likely, so it is ignored.

A figure's miss is how far the model lies outside two standard errors of it, after any bias.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assa_xl.analysis.observed.likelihood import Observations
from assa_xl.analysis.observed.unused import cells_named
from assa_xl.compiling.kernels import Array
from assa_xl.errors import Problem

_MOST = 0.25  # of the observed total: the misses of a kind, or of one year of it, may add up to this
_POINTS = 0.03  # one year of shares must also miss by this on average: early surveys are a tiny total


class Misfit(NamedTuple):
    """`years` are those that fail, or none if the set fails as a whole. `share` is their misses over their total."""

    title: str
    years: list[int]
    share: float
    cells: list[str]

    @property
    def _when(self) -> str:
        return f" in {', '.join(map(str, self.years))}" if self.years else ""

    @property
    def verdict(self) -> str:
        return f"CANNOT FIT{self._when}: out by {self.share:.0%}"

    @property
    def notice(self) -> Problem:
        return Problem(
            self.cells[0],
            f"the model cannot fit {self.title}{self._when} ({cells_named(self.cells)}). Beyond sampling error it is "
            f"out by {self.share:.0%} of the figures, and the limit is {_MOST:.0%}. Do not rely on this calibration. "
            "Check the figures and the population, or free more parameters and widen their bounds",
        )


def misfit(each: Observations, modelled: Array) -> Misfit | None:
    if each.bias:
        moved = np.exp(each.errors(modelled).bias) * modelled
        modelled = moved / (1 - modelled + moved) if each.logit else moved
    misses = np.maximum(0, np.abs(modelled - each.observed) - 2 * each.sampling_errors)
    years = np.ceil([point.year for point in each.points]).astype(int)

    def share(chosen: NDArray[np.bool_]) -> float:
        return float(misses[chosen].sum() / max((each.observed[chosen] + each.floor).sum(), 1e-6))

    def fails(year: int) -> bool:
        return share(years == year) > _MOST and misses[years == year].mean() > (_POINTS if each.logit else each.floor)

    chosen, failed = np.full(len(years), True), []
    if share(chosen) <= _MOST:
        if not (failed := list(filter(fails, np.unique(years).tolist()))):
            return None
        chosen = np.isin(years, failed)
    return Misfit(each.title, failed, share(chosen), [each.points[k].where for k in np.flatnonzero(chosen).tolist()])
