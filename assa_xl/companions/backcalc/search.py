"""Where a calibration should start. The likelihood has ridges and several peaks, and the nearest may be low."""

import numpy as np
from scipy.optimize import least_squares

from assa_xl.analysis.calibration import Box
from assa_xl.analysis.observed.single_sites import LEAST_DEVIATION
from assa_xl.analysis.posterior import Posterior
from assa_xl.companions.backcalc.candidates import Candidates
from assa_xl.companions.backcalc.equations import Array
from assa_xl.errors import refuse
from assa_xl.outputs.sites import AREAS

_TRIALS, _CLIMBS, _STEPS = 4000, 10, 60
_NUDGE = 1e-6
_MARGIN = 0.995  # of the way to infecting everyone, beyond which a climb is turned back
_WALL = 1e3


def search(posterior: Posterior) -> Array:
    """The highest peak reached from the present values and from the best of many trials, the same on every run."""
    candidates = Candidates(posterior, posterior.last_year)
    if not candidates.sets:
        return posterior.present
    _require_sites(candidates)
    box, count = Box(posterior.low, posterior.high), len(posterior.parameters)

    def squares(positions: Array, deviation: float) -> Array:
        values = box.values(positions)
        errors, filled = candidates.errors(values)
        wall = _WALL * np.maximum(filled - _MARGIN, 0)
        return np.nan_to_num(np.column_stack([errors / deviation, candidates.prior_errors(values), wall]), nan=_WALL)

    def climb(start: Array, deviation: float) -> Array:
        def slopes(position: Array) -> Array:
            steps = np.where(position < 0.5, _NUDGE, -_NUDGE)
            here, *moved = squares(np.vstack([position, position + np.diag(steps)]), deviation)
            return (np.array(moved) - here).T / steps

        def misfit(position: Array) -> Array:
            return squares(position[None], deviation)[0]

        return box.values(least_squares(misfit, start, slopes, (0, 1), ftol=1e-6, max_nfev=_STEPS).x)

    trials = np.random.default_rng(0).random((_TRIALS, count))
    found = squares(trials, 1.0)
    best = np.argsort(np.sum(found[:, : -count - 1] ** 2, axis=1) + found[:, -1])[:_CLIMBS]
    deviation = max(float(np.sqrt(np.mean(found[best[0], : -count - 1] ** 2))), LEAST_DEVIATION)
    peaks = [climb(start, deviation) for start in (box.position(posterior.present), *trials[best])]
    highest, present = max(peaks, key=posterior), np.clip(posterior.present, posterior.low, posterior.high)
    return highest if posterior(highest) > posterior(present) + 1e-3 else present


def _require_sites(candidates: Candidates) -> None:
    """A curve through too few sites fits them exactly, and one through none is whatever the search left."""
    posterior = candidates.posterior
    where = posterior.inputs.cell(posterior.inputs.design.listings["Sites"])
    if len(candidates.sets) > 1:
        message = "the model has one variance for all sites, so choose them on one line"
        raise refuse(posterior.inputs.cell(posterior.inputs.design.listings["FitObservations"]), message)
    (each,) = candidates.sets
    if len(each.points) <= len(posterior.parameters) + 1:
        message = f"{len(each.points)} surveys cannot fit {len(posterior.parameters)} free parameters and a variance"
        raise refuse(where, f"{message}. Add surveys, or put No beside some parameters on the Fit sheet")
    surveyed = {point.group for own in posterior.sets for point in own.points}
    for parameter in posterior.parameters:
        areas = {AREAS[i] for name, i, _ in parameter.cells if name == "IncidenceLevel"}
        if areas and not areas & surveyed:
            message = f"{parameter.key} cannot be fitted, as there are no {areas.pop()} sites"
            raise refuse(parameter.where, f"{message}. Add some, or choose that area's values and put No beside them")
