"""The paper's likelihood-ratio bounds: the lowest and highest results of those candidates that fit well enough."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri

from assa_xl.analysis.calibration import Fit
from assa_xl.analysis.observed.single_sites import DEVIATION, LEAST_DEVIATION, log_likelihood
from assa_xl.analysis.sampling.intervals import Findings, Intervals, Key
from assa_xl.companions.backcalc.candidates import Candidates
from assa_xl.companions.backcalc.equations import Array
from assa_xl.companions.backcalc.history import MEASURES
from assa_xl.outputs.sites import AREAS
from assa_xl.projection import EVERYONE
from assa_xl.sheets.reports.uncertainty import Wording

CANDIDATES, MOST_CANDIDATES = 20_000, 2_000_000
FEW = 100  # with fewer kept, the bounds depend much on the seed
WORDING = Wording(
    ("Best fit", "Low", "High"),
    "likelihood-ratio bounds",
    "Maximum-likelihood estimates and likelihood-ratio bounds",
    ("Standard error",),
    "The bounds are the lowest and highest results of the candidates kept, and are not posterior quantiles. They leave "
    "out error in the model's form, in fixed assumptions such as survival, and in taking the sites for all adults.",
)
_REACH = 2  # standard errors
_APART = 0.01  # in log-likelihood
_AT_ONCE = 20_000
_GROUPS = {EVERYONE: slice(None), **{area: slice(k, k + 1) for k, area in enumerate(AREAS)}}


@dataclass(frozen=True, eq=False)
class Bounds:
    """`kept` has a row for the best fit and then for each candidate kept. Its last column is the sites' deviation."""

    fit: Fit
    intervals: Intervals
    count: int
    kept: Array
    errors: Array
    threshold: float

    @property
    def summary(self) -> str:
        return (
            f"{len(self.kept) - 1:,} of {self.count:,} candidates were kept: those with a likelihood-ratio statistic "
            f"below {self.threshold:.2f} (chi-squared, 95%, {len(self.errors)} parameters)."
        )

    @property
    def warning(self) -> str:
        posterior, found = self.fit.posterior, []
        if len(self.kept) <= FEW:
            found.append("So few candidates were kept that the bounds are too narrow. Raise --draws.")
        if posterior(self.fit.values) - posterior(posterior.present) > _APART:
            found.append("The red cells are not the best fit, so Results differs from these figures. Calibrate.")
        return " ".join(found)

    def findings(self, seed: int) -> Findings:
        names = [*((each.key, each.value) for each in self.fit.posterior.parameters), (DEVIATION, None)]
        figures = np.array([self.kept[0], self.kept.min(0), self.kept.max(0), self.errors]).T
        lines = [(*name, *(float(f"{each:.5g}") for each in own)) for name, own in zip(names, figures, strict=True)]
        source = f"{self.count:,} candidates, with seed {seed}"
        return Findings(self.intervals, lines, source, self.summary, self.warning)


def triangular(uniform: Array, peak: Array, reach: Array, low: Array, high: Array) -> Array:
    """From uniform draws, those of a symmetric triangle that is cut off at `low` and `high`."""

    def below(value: Array) -> Array:
        z = np.clip((value - peak) / reach, -1, 1)
        return 0.5 + z - z * np.abs(z) / 2

    share = below(low) + uniform * (below(high) - below(low)) - 0.5
    return np.clip(peak + reach * np.sign(share) * (1 - np.sqrt(1 - 2 * np.abs(share))), low, high)


def bounds(fit: Fit, count: int, seed: int, to: int) -> Bounds:
    """Each parameter is drawn on its own, within two standard errors of its estimate and within its bounds.

    A candidate is kept if twice its loss of log-likelihood is below the 95th percentile of chi-squared, with a degree
    of freedom for each parameter: 15.51 for eight. It must also leave adults to infect in every year.
    """
    posterior = fit.posterior
    candidates = Candidates(posterior, max(to, posterior.last_year))
    ((_, deviation, error),) = candidates.sets[0].estimates(posterior.modelled(fit.values)[0])
    best, errors = np.append(fit.values, deviation), np.append(fit.errors, error)
    low, high = np.append(posterior.low, LEAST_DEVIATION), np.append(posterior.high, np.inf)

    def density(rows: Array) -> Array:
        values = rows[:, :-1]
        misses, filled = candidates.errors(values)
        total = log_likelihood(misses, rows[:, -1]) - np.sum(candidates.prior_errors(values) ** 2, axis=1) / 2
        return np.where(filled <= 1, total, -np.inf)

    threshold, peak = float(chdtri(len(best), 0.05)), density(best[None])
    random, kept = np.random.default_rng(seed), [best[None]]
    for done in range(0, count, _AT_ONCE):
        rows = triangular(random.random((min(_AT_ONCE, count - done), len(best))), best, _REACH * errors, low, high)
        kept.append(rows[2 * (peak - density(rows)) < threshold])
    every = np.vstack(kept)
    return Bounds(fit, _envelope(Candidates(posterior, to), every[:, :-1]), count, every, errors, threshold)


def _lines(candidates: Candidates, values: Array) -> Iterator[tuple[Key, Array]]:
    found = candidates.counts(values)._asdict()
    for group, areas in _GROUPS.items():
        record = {name: each[:, areas].sum(1) for name, each in found.items()}
        yield from (((name, group, "both", "all"), measure(record)) for name, measure in MEASURES.items())


def _envelope(candidates: Candidates, values: Array) -> Intervals:
    """The first row is the best fit."""
    lines = {key: each.repeat(3, axis=0) for key, each in _lines(candidates, values[:1])}
    for batch in candidates.batches(values):
        for key, each in _lines(candidates, values[batch]):
            lines[key][1:] = np.minimum(lines[key][1], each.min(0)), np.maximum(lines[key][2], each.max(0))
    return Intervals(range(candidates.years[0], candidates.to + 1), lines)
