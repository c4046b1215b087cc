"""Markov chain Monte Carlo with emcee, for any density in unbounded coordinates.

Most steps move each walker part of the way to a fresh draw from a multivariate t (a Crank-Nicolson proposal, which
at full stride is nearly an independence sampler). The rest are differential evolution, which needs no such guess at
the shape. The t and the stride are tuned during burn-in only, so what is kept is a true Markov chain.

A step's random numbers follow from the seed and the step's number, so a run can be taken up from any `Progress`.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

import numpy as np

from assa_xl.analysis.sampling.diagnostics import LEAST_EFFECTIVE, Diagnostics, diagnose
from assa_xl.compiling.kernels import Array

Densities: TypeAlias = Callable[[Array], Array]  # the log density of each row

_FREEDOM = 5  # degrees, of the t
_EVOLUTION = 0.15  # the share of steps
_TUNINGS = 8  # of the t
_SHORT, _SHORT_STRIDES = 0.4, (0.1, 0.6)  # in a tail that the t misses, only short strides are accepted
_ACCEPTANCE = 0.4  # that the stride is tuned to
_START, _STEP, _TUNE = range(3)  # streams of random numbers


@dataclass(frozen=True)
class Schedule:
    """Burn-in is one round. Further rounds are kept, until the diagnostics are good or `most_rounds` are done."""

    draws: int
    dimensions: int
    seed: int

    @property
    def walkers(self) -> int:
        return max(16, 2 * self.dimensions + 2)

    @property
    def thinning(self) -> int:
        return max(1, self.dimensions // 4)

    @property
    def round(self) -> int:
        """In steps. It costs three quarters of an evaluation for each draw and dimension."""
        evaluations = 0.75 * self.draws * max(self.dimensions, 4)
        return self.thinning * max(4, math.ceil(evaluations / self.walkers / self.thinning))

    @property
    def most_rounds(self) -> int:
        """No more rounds would make too few draws enough."""
        return 16 if self.draws >= LEAST_EFFECTIVE else 1

    def random(self, *stream: int) -> np.random.RandomState:
        return np.random.RandomState(np.random.MT19937(np.random.SeedSequence(self.seed, spawn_key=stream)))


@dataclass(frozen=True, eq=False)
class Progress:
    """All that a run needs to go on. `chain` and `accepted` start again after burn-in."""

    step: int
    last_step: int
    walkers: Array
    densities: Array
    centre: Array
    covariance: Array
    stride: float = 0.5
    accepted: int = 0
    chain: tuple[Array, ...] = ()


def begin(schedule: Schedule, densities: Densities, centre: Array, covariance: Array, allowed: Array) -> Progress:
    """Walkers from a normal distribution. Any that are impossible are drawn in towards the point `allowed`."""
    noise = schedule.random(_START).standard_normal((schedule.walkers, schedule.dimensions))
    walkers = centre + noise @ np.linalg.cholesky(covariance).T
    found = densities(walkers)
    for share in (*[0.5] * 12, 0):
        if (lost := ~np.isfinite(found)).any():
            walkers[lost] = allowed + share * (walkers[lost] - allowed)
            found[lost] = densities(walkers[lost])
    if not np.isfinite(found).all():
        raise ValueError("the density is zero at the start")
    return Progress(0, 2 * schedule.round, walkers, found, centre, covariance)


def advance(schedule: Schedule, densities: Densities, progress: Progress) -> Iterator[Progress]:
    """After each step, to the end."""
    while progress.step < progress.last_step:
        progress = _step(schedule, densities, progress)
        if progress.step <= schedule.round:
            progress = _tuned(schedule, progress)
        may_extend = progress.step == progress.last_step <= schedule.most_rounds * schedule.round
        if may_extend and diagnostics(schedule, progress).warning:
            progress = replace(progress, last_step=progress.last_step + schedule.round)
        yield progress


def diagnostics(schedule: Schedule, progress: Progress) -> Diagnostics:
    proposals = (progress.step - schedule.round) * schedule.walkers
    return diagnose(np.array(progress.chain), progress.accepted / proposals)


def chosen(schedule: Schedule, progress: Progress) -> Array:
    """The draws, evenly spaced along the walkers' paths laid end to end."""
    points = np.array(progress.chain).swapaxes(0, 1).reshape(-1, schedule.dimensions)
    return points[np.linspace(0, len(points) - 1, schedule.draws).round().astype(int)]


def _step(schedule: Schedule, densities: Densities, progress: Progress) -> Progress:
    import emcee

    random = schedule.random(_STEP, progress.step)
    evolving = random.rand() < _EVOLUTION
    move = emcee.moves.DEMove(sigma=0.1) if evolving else emcee.moves.MHMove(partial(propose, progress))
    sampler = emcee.EnsembleSampler(*progress.walkers.shape, densities, moves=move, vectorize=True)
    sampler.log_prob_fn = densities  # without the wrapper that prints a traceback at Ctrl-C
    before = emcee.State(progress.walkers, progress.densities, random_state=random.get_state(), copy=True)
    after = next(sampler.sample(before, store=False, skip_initial_state_check=True))
    moved = (after.coords != progress.walkers).any(1)
    step, stride = progress.step + 1, progress.stride
    if step <= schedule.round and not evolving:
        stride = min(2.0, stride * math.exp((moved.mean() - _ACCEPTANCE) / step**0.3))
    return replace(
        progress,
        step=step,
        walkers=after.coords,
        densities=after.log_prob,
        stride=stride,
        accepted=progress.accepted + int(moved.sum()),
        chain=progress.chain if step % schedule.thinning else (*progress.chain, after.coords),
    )


def propose(progress: Progress, walkers: Array, random: np.random.RandomState) -> tuple[Array, Array]:
    """y = sqrt(1 - b²) x + b sqrt(s) e in standard units, where s is the t's mixing variance drawn given x.

    That is reversible with respect to the t, so the Hastings factor is t(x) / t(y).
    """
    count, dimensions = walkers.shape
    root = np.linalg.cholesky(progress.covariance)
    here = np.linalg.solve(root, (walkers - progress.centre).T).T
    spread = _FREEDOM + (here**2).sum(1)
    scales = np.sqrt(spread / random.chisquare(_FREEDOM + dimensions, count))[:, None]
    tuned = np.minimum(1, progress.stride * random.uniform(0.5, 1.5, count))
    short = np.exp(random.uniform(np.log(_SHORT_STRIDES[0]), np.log(_SHORT_STRIDES[1]), count))
    strides = np.asarray(np.where(random.random_sample(count) < _SHORT, short, tuned))[:, None]
    there = np.sqrt(1 - strides**2) * here + strides * scales * random.standard_normal(here.shape)
    factors = (_FREEDOM + dimensions) / 2 * np.log((_FREEDOM + (there**2).sum(1)) / spread)
    return progress.centre + there @ root.T, factors


def _tuned(schedule: Schedule, progress: Progress) -> Progress:
    """Now and then, fit the t to the later part of burn-in, and bring back walkers that are stranded far below."""
    left, dimensions = schedule.round - progress.step, schedule.dimensions
    if left % max(2 * schedule.thinning, schedule.round // _TUNINGS) or not progress.chain:
        return progress
    points = np.concatenate(progress.chain[len(progress.chain) // 3 :])
    weight = len(points) / (len(points) + 20 * dimensions)
    covariance = weight * np.atleast_2d(np.cov(points.T)) + (1 - weight) * progress.covariance
    # Near a normal density, the log density of walkers has a standard deviation of sqrt(dimensions / 2).
    stranded = progress.densities < np.median(progress.densities) - 10 - 5 * math.sqrt(dimensions / 2)
    others = schedule.random(_TUNE, progress.step).choice(np.flatnonzero(~stranded), schedule.walkers)
    order = np.where(stranded, others, np.arange(schedule.walkers))
    progress = replace(progress, walkers=progress.walkers[order], densities=progress.densities[order])
    progress = replace(progress, centre=points.mean(0), covariance=covariance)
    return progress if left else replace(progress, chain=(), accepted=0)
