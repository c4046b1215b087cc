"""Sampling a slow model with a cheap stand-in's help: Liu's surrogate transitions.

A walker takes many Metropolis steps under the stand-in, from x to y, and then keeps y with the chance
min(1, p(y) q(x) / (p(x) q(y))), where p is the posterior and q the stand-in's. The steps are reversible under q, so the
chain samples p exactly. A poor stand-in lowers acceptance, and cannot bias the draws.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from assa_xl.analysis.calibration import calibrate
from assa_xl.analysis.posterior import Posterior
from assa_xl.analysis.sampling import chains
from assa_xl.analysis.sampling.diagnostics import diagnose
from assa_xl.analysis.sampling.drawing import Unbounded
from assa_xl.analysis.sampling.stored_sample import Sample
from assa_xl.compiling.kernels import Array

_FITS, _POINTS = 3, 20  # of the stand-in, each to so many more projections for each walker
_STEPS = 150  # under the stand-in, for each projection
_ROUND, _MOST_ROUNDS = 50, 12  # projections for each walker


class StandIn(Posterior):
    """Each modelled figure, on its logit or log scale, is quadratic in the square roots of the parameters' places."""

    def __init__(self, posterior: Posterior, values: list[Array], modelled: list[list[Array]]) -> None:
        super().__init__(posterior.inputs, posterior.parameters, posterior.sets)
        self.pairs = np.triu_indices(len(self.low) + 1)
        scaled = [
            np.concatenate([each.scale(own) for each, own in zip(self.sets, row, strict=True)]) for row in modelled
        ]
        self.weights = np.linalg.lstsq(np.array([self._terms(row) for row in values]), np.array(scaled))[0]
        self.ends = np.cumsum([len(each.points) for each in self.sets])

    def _terms(self, values: Array) -> Array:
        roots = np.append(np.sqrt((values - self.low) / (self.high - self.low)), 1.0)
        return roots[self.pairs[0]] * roots[self.pairs[1]]

    def modelled(self, values: Array) -> list[Array]:
        grown = np.exp(self._terms(values) @ self.weights)
        parts = (grown[end - len(each.points) : end] for each, end in zip(self.sets, self.ends, strict=True))
        return [own / (1 + own) if each.logit else own - each.floor for each, own in zip(self.sets, parts, strict=True)]


def _each(density: Callable[[Array], float], points: Array) -> Array:
    return np.array([density(point) for point in points])


def _wander(density: Unbounded, at: chains.Progress, random: np.random.RandomState) -> chains.Progress:
    walkers, found = at.walkers, at.densities
    for _ in range(_STEPS):
        there, factors = chains.propose(at, walkers, random)
        new = _each(density, there)
        moved = np.log(random.random_sample(len(new))) < new - found + factors
        walkers, found = np.where(moved[:, None], there, walkers), np.where(moved, new, found)
    return replace(at, walkers=walkers, densities=found)


def _burn_in(exact: Unbounded, count: int, random: np.random.RandomState) -> tuple[Unbounded, chains.Progress]:
    """Fit the stand-in about the peak, and then again where its own walkers go."""
    posterior = exact.posterior
    centre, covariance = exact.approximation(calibrate(posterior))
    points = random.multivariate_normal(centre, covariance, count * _POINTS)
    at = chains.Progress(0, 0, np.tile(centre, (count, 1)), np.zeros(count), centre, covariance)
    values: list[Array] = []
    modelled: list[list[Array]] = []
    for _ in range(_FITS):
        values += list(exact.values(points))
        modelled += [posterior.modelled(row) for row in values[len(modelled) :]]
        rough, visited = Unbounded(StandIn(posterior, values, modelled)), []
        at = replace(at, densities=_each(rough, at.walkers))
        for _ in range(_POINTS):
            at = _wander(rough, at, random)
            visited.append(at.walkers)
        points = np.concatenate(visited)
        at = replace(at, centre=points.mean(0), covariance=np.cov(points.T))
    return rough, at


def draw_by_surrogate(posterior: Posterior, draws: int, seed: int) -> Sample:
    """Rounds go on until the diagnostics are good. The first tenth of a round is discarded."""
    schedule, exact = chains.Schedule(draws, len(posterior.parameters), seed), Unbounded(posterior)
    random = schedule.random()
    rough, at = _burn_in(exact, schedule.walkers, random)
    excess, chain, moves = _each(exact, at.walkers) - at.densities, [], []
    for step in range(1 - _ROUND // 10, _MOST_ROUNDS * _ROUND + 1):
        there = _wander(rough, at, random)
        new = _each(exact, there.walkers) - there.densities
        moved = np.log(random.random_sample(len(new))) < new - excess
        walkers = np.where(moved[:, None], there.walkers, at.walkers)
        at = replace(at, walkers=walkers, densities=np.where(moved, there.densities, at.densities))
        excess = np.where(moved, new, excess)
        if step > 0:
            chain.append(walkers)
            moves.append(moved)
        if step > 0 and not step % _ROUND:
            diagnostics = diagnose(np.array(chain), float(np.mean(moves)))
            print(diagnostics.summary, flush=True)
            if not diagnostics.warning and step * schedule.walkers >= draws:
                break
    return Sample.of(
        posterior, exact.values(chains.chosen(schedule, replace(at, chain=tuple(chain)))), seed, diagnostics
    )
