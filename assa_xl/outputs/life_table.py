"""Period life tables, from the deaths that each projected year records."""

from functools import cached_property

import numpy as np

from assa_xl.compiling.kernels import Array


def divide(top: Array, bottom: Array) -> Array:
    """top / bottom, and 0 where there is nobody to divide by."""
    top, bottom = np.broadcast_arrays(top, bottom)
    return np.divide(top, bottom, out=np.zeros(top.shape), where=bottom > 0)


class LifeTable:
    """Axes are year, sex and age. Survival is non-AIDS survival times survival from AIDS alone."""

    def __init__(self, history: np.ndarray, with_aids: bool) -> None:
        self._history = history
        exposed = np.concatenate([history["births"][..., None], history["population"]], axis=-1)
        # Each cause takes half of those whom both would kill; undoing that gives the chance from AIDS alone.
        aids = divide(history["aids_deaths"], exposed * (1 - history["mortality"] / 2))
        self._aids_survival = np.cumprod(1 - np.minimum(aids, 1) * with_aids, axis=-1)
        births = history["births"]
        self._radix = np.where(births.sum(1, keepdims=True) > 0, births, 1.0)

    @cached_property
    def _years_lived(self) -> Array:
        """L: those of a year's births who would be each age last birthday at 1 July."""
        return np.cumprod(1 - self._history["mortality"], axis=-1) * self._aids_survival

    @cached_property
    def _survivors(self) -> Array:
        """l at exact ages 0-91. A birthday falls midway between two 1 Julys."""
        other = np.cumprod(1 - self._history["exact_mortality"], axis=-1)
        later = other * np.sqrt(self._aids_survival[..., :-1] * self._aids_survival[..., 1:])
        later[..., -1] = 0
        return np.concatenate([np.ones_like(later[..., :1]), later], axis=-1)

    def _mixed(self, values: Array, sexes: slice) -> Array:
        """Both sexes are weighted by the year's births."""
        weights = self._radix[:, sexes]
        if weights.shape[1] == 1:
            return values[:, sexes][:, 0]
        return (values * weights).sum(1) / weights.sum(1)

    def expectancy(self, sexes: slice) -> Array:
        return self._mixed(self._years_lived.sum(-1), sexes)

    def chance_of_dying(self, sexes: slice, first: int, end: int) -> Array:
        """Between two exact ages."""
        start, finish = (self._mixed(self._survivors[..., age], sexes) for age in (first, end))
        return 1 - divide(finish, start)
