"""The most probable values of the free parameters, and how well the observations pin them down.

Each round holds the variances of the errors, which makes the problem one of weighted least squares for scipy.
The variances are then estimated again, until the posterior density stops rising.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares, minimize

from assa_xl.analysis.observed.misfit import misfit
from assa_xl.analysis.posterior import Posterior
from assa_xl.compiling.kernels import Array
from assa_xl.errors import InputError, Problem, refuse

_ROUNDS, _STEPS = 12, 60  # estimates of the variances, and steps of the optimiser with each
_SETTLED = 0.01  # a rise in the log density that is too small to matter
_NUDGE = 1e-6  # of a parameter's range, for slopes
_INSIDE = 1e-3  # of its range: a start keeps this far from a bound, and a fit this near is at the bound
_LOOSE = 0.25  # a standard error this share of the range gives a 95% interval as wide as the range
_DIGITS = 7
_IMPOSSIBLE = 1e10  # a misfit that stands for none, which the optimiser could not step back from


class Box:
    """Each parameter from 0 at its lowest to 1 at its highest; by its log if the bounds are far apart in ratio."""

    def __init__(self, low: Array, high: Array, may_log: Any = True) -> None:
        self.low, self.high = low, high
        self._logged = may_log & (low > 0) & (high > 20 * low)
        self._start = self._bend(low)
        self._width = self._bend(high) - self._start

    def _bend(self, values: Array) -> Array:
        return np.where(self._logged, np.log(np.where(self._logged, values, 1)), values)

    def position(self, values: Array) -> Array:
        return (self._bend(np.clip(values, self.low, self.high)) - self._start) / self._width

    def values(self, position: Array) -> Array:
        bent = self._start + position * self._width
        return np.clip(np.where(self._logged, np.exp(np.where(self._logged, bent, 0)), bent), self.low, self.high)

    def slopes(self, position: Array) -> Array:
        """Of each value, with respect to its position."""
        return self._width * np.where(self._logged, self.values(position), 1)


class Doubt(NamedTuple):
    """Which bound a parameter is at, and why it is not identified. Either may be empty."""

    bound: str
    loose: str

    def __str__(self) -> str:
        found = [self.bound and f"at its {self.bound} bound"]
        found += [self.loose and f"not identified by the observations: {self.loose}"]
        return ", and ".join(filter(None, found))


@dataclass(frozen=True, eq=False)
class Fit:
    """`covariance` is that of the normal approximation to the posterior. `doubts` are by parameter."""

    posterior: Posterior
    values: Array
    covariance: Array
    doubts: list[Doubt]
    converged: bool

    @property
    def errors(self) -> Array:
        return np.sqrt(np.diag(self.covariance))

    @property
    def warnings(self) -> list[str]:
        return [str(doubt) for doubt in self.doubts]

    def notices(self) -> Iterator[Problem]:
        for parameter, warning in zip(self.posterior.parameters, self.warnings, strict=True):
            if warning:
                yield Problem(parameter.where, f"{parameter.key} is {warning}")
        if not self.converged:
            yield Problem("", "the fit was still improving when it stopped. Calibrate again to go on from here")
        yield from self.misfits()

    def misfits(self) -> Iterator[Problem]:
        for each, modelled in zip(self.posterior.sets, self.posterior.modelled(self.values), strict=True):
            if found := misfit(each, modelled):
                yield found.notice


class _Squares:
    """The standardised errors of the observations and then of the priors, with the variances of one point held."""

    def __init__(self, posterior: Posterior, box: Box, position: Array, tick: Callable[[], object]) -> None:
        self.posterior, self.box, self.tick = posterior, box, tick
        pairs = zip(posterior.sets, posterior.modelled(box.values(position)), strict=True)
        self._deviations = np.sqrt(np.concatenate([each.errors(own).variances for each, own in pairs]))

    def __call__(self, position: Array) -> Array:
        posterior, values = self.posterior, self.box.values(position)
        self.tick()
        try:
            pairs = zip(posterior.sets, posterior.modelled(values), strict=True)
        except InputError:
            return np.full(len(self._deviations) + len(values), np.inf)
        errors = np.concatenate([each.errors(own).deviations for each, own in pairs])
        return np.concatenate([errors / self._deviations, (values - posterior.mean) / posterior.spread])

    def jacobian(self, position: Array) -> Array:
        """A step forwards, or backwards where that leaves what is allowed."""
        here = self(position)
        slopes = np.zeros((len(here), len(position)))
        for k in range(len(position)):
            for step in (_NUDGE, -_NUDGE):
                moved = position.copy()
                moved[k] += step
                if 0 <= moved[k] <= 1 and np.isfinite(there := self(moved)).all():
                    slopes[:, k] = (there - here) / step
                    break
        return slopes


def calibrate(posterior: Posterior, tick: Callable[[], object] = lambda: None) -> Fit:
    """From the present values, or the model's own search, to the nearest peak. `tick` counts projections."""
    box = Box(posterior.low, posterior.high)
    position = _start(posterior, box)
    density, converged = posterior(box.values(position)), False
    for _ in range(_ROUNDS):
        squares = _Squares(posterior, box, position, tick)
        found = least_squares(squares, position, squares.jacobian, (0, 1), x_scale="jac", ftol=1e-6, max_nfev=_STEPS)
        rise = posterior(box.values(found.x)) - density
        if rise > 0:
            position, density = found.x, density + rise
        if converged := rise < _SETTLED:
            break
    slopes = _Squares(posterior, box, position, tick).jacobian(position)
    if any(each.model_error and each.has_errors for each in posterior.sets):
        position = _climb(posterior, box, position, _covariance(posterior, slopes), tick)
        slopes = _Squares(posterior, box, position, tick).jacobian(position)
    values = _rounded(posterior, box.values(position))
    covariance = _covariance(posterior, slopes) * np.outer(box.slopes(position), box.slopes(position))
    return Fit(posterior, values, covariance, list(_doubts(posterior, position, slopes[: -len(values)])), converged)


def _covariance(posterior: Posterior, slopes: Array) -> Array:
    """Flat priors count as normal ones of the same variance, which keeps an unidentified parameter's error finite."""
    return np.linalg.inv(slopes.T @ slopes + np.diag(np.where(np.isinf(posterior.spread), 12.0, 1.0)))


def _climb(posterior: Posterior, box: Box, start: Array, covariance: Array, tick: Callable[[], object]) -> Array:
    """Model error is estimated by moments, not by likelihood, so least squares alone stops short of the peak."""
    scale = np.linalg.cholesky(covariance)

    def position(steps: Array) -> Array:
        return np.clip(start + scale @ steps, 0, 1)

    def cost(steps: Array) -> float:
        tick()
        return min(_IMPOSSIBLE, -posterior(box.values(position(steps))))

    origin = np.zeros(len(start))
    found = minimize(cost, origin, method="L-BFGS-B", options={"eps": 1e-5, "ftol": 1e-6, "maxiter": _STEPS})
    return position(found.x) if found.fun < cost(origin) - _SETTLED else start


def _start(posterior: Posterior, box: Box) -> Array:
    search = posterior.inputs.design.search
    present = box.position(search(posterior) if search else posterior.present)
    for position in (np.clip(present, _INSIDE, 1 - _INSIDE), present):
        if math.isfinite(posterior(box.values(position))):
            return position
    where = posterior.parameters[0].where
    try:
        posterior.modelled(box.values(present))
    except InputError as error:
        raise refuse(where, f"with the parameters brought within their bounds, {error}") from None
    raise refuse(where, "with these parameters the model gives no number for some observations")


def _rounded(posterior: Posterior, values: Array) -> Array:
    rounded = np.clip([float(f"{value:.{_DIGITS}g}") for value in values], posterior.low, posterior.high)
    return rounded if math.isfinite(posterior(rounded)) else values


def _doubts(posterior: Posterior, position: Array, slopes: Array) -> Iterator[Doubt]:
    """`slopes` are those of the observations alone, so a parameter that only its prior holds is not identified."""
    covariance = np.linalg.inv(slopes.T @ slopes + np.eye(len(position)))
    errors = np.sqrt(np.diag(covariance))
    correlations = np.abs(covariance / np.outer(errors, errors)) - np.eye(len(position))
    for k, at in enumerate(position):
        bound = "lowest" if at <= _INSIDE else "highest" if at >= 1 - _INSIDE else ""
        partner = posterior.parameters[int(np.argmax(correlations[k]))].key
        reason = f"it trades off against {partner}" if correlations[k].max() > 0.7 else "most of its range fits"
        yield Doubt(bound, reason if errors[k] > _LOOSE else "")
