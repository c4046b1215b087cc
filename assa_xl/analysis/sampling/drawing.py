"""Drawing a sample of a workbook's free parameters from their posterior distribution."""

import math
import time
from collections.abc import Callable

import numpy as np
from scipy.optimize import least_squares
from scipy.special import ndtr, ndtri

from assa_xl.analysis.calibration import Box, Fit, calibrate
from assa_xl.analysis.digest import digest
from assa_xl.analysis.posterior import Posterior
from assa_xl.analysis.sampling import chains
from assa_xl.analysis.sampling.chains import Progress, Schedule
from assa_xl.analysis.sampling.checkpoint import Checkpoint
from assa_xl.analysis.sampling.stored_sample import Sample
from assa_xl.analysis.workers import Workers
from assa_xl.compiling.kernels import Array
from assa_xl.errors import refuse

_SAVE_EVERY = 5  # seconds
_EDGE = 1e-9  # of a parameter's range


class Unbounded:
    """The posterior in the probits of the parameters' positions between their bounds, where a flat prior is normal."""

    def __init__(self, posterior: Posterior) -> None:
        # On a log scale a normal prior has a long tail towards zero, in which walkers linger.
        self.posterior, self.box = posterior, Box(posterior.low, posterior.high, np.isinf(posterior.spread))

    def values(self, point: Array) -> Array:
        return self.box.values(ndtr(point))

    def point(self, values: Array) -> Array:
        return ndtri(np.clip(self.box.position(values), _EDGE, 1 - _EDGE))

    def __call__(self, point: Array) -> float:
        """The log density, with the Jacobian of `values`."""
        jacobian = np.log(self.box.slopes(ndtr(point))).sum() - (point**2).sum() / 2
        return self.posterior(self.values(point)) + float(jacobian)

    def approximation(self, fit: Fit) -> tuple[Array, Array]:
        """The peak and covariance of the fit's normal distribution once it is cut off at the bounds and carried here.

        The Jacobian draws that peak away from a bound.
        """
        peak = self.box.position(fit.values)
        slopes = self.box.slopes(peak)
        whiten = np.linalg.inv(np.linalg.cholesky(fit.covariance / np.outer(slopes, slopes)))
        found = least_squares(lambda z: np.concatenate([whiten @ (ndtr(z) - peak), z]), ndtri(peak.clip(0.01, 0.99)))
        return found.x, np.linalg.inv(found.jac.T @ found.jac)


class Run:
    """One run of the sampler, from its checkpoint if it has one. The caller removes that when all is saved."""

    def __init__(self, posterior: Posterior, draws: int, seed: int) -> None:
        self.density = Unbounded(posterior)
        self.schedule = Schedule(draws, len(posterior.parameters), seed)
        self.checkpoint = Checkpoint(digest(posterior.inputs, fitted=True), draws, seed)
        self.progress = self.checkpoint.read()
        self.kept = False  # whether the checkpoint has this run's progress
        if self.progress and not math.isclose(self.density(self.progress.walkers[0]), self.progress.densities[0]):
            self.progress = None

    def finish(self, workers: Workers, report: Callable[[int, int], object] = lambda *_: None) -> Sample:
        """`report` is told how many projections are done, and how many are now expected."""
        schedule, mapper = self.schedule, workers.mapper(self.density)

        def densities(points: Array) -> Array:
            return np.array(list(mapper(points)))

        progress = self.progress or self._begin(densities, lambda: report(0, 2 * schedule.round * schedule.walkers))
        saved = time.monotonic()
        try:
            for later in chains.advance(schedule, densities, progress):
                progress = later
                report(progress.step * schedule.walkers, progress.last_step * schedule.walkers)
                if time.monotonic() - saved > _SAVE_EVERY:
                    self.checkpoint.write(progress)
                    saved = time.monotonic()
        finally:
            self.kept = self.checkpoint.write(progress)
        draws = self.density.values(chains.chosen(schedule, progress))
        return Sample.of(self.density.posterior, draws, schedule.seed, chains.diagnostics(schedule, progress))

    def _begin(self, densities: chains.Densities, tick: Callable[[], object]) -> Progress:
        posterior = self.density.posterior
        fit = calibrate(posterior, tick)
        peak = self.density.point(fit.values)
        if not math.isfinite(self.density(peak)):
            message = "the best fit is the only one nearby that the model allows. Move the bounds"
            raise refuse(posterior.parameters[0].where, message)
        return chains.begin(self.schedule, densities, *self.density.approximation(fit), allowed=peak)
