"""Whether Markov chains have run long enough, as in Gelman et al., Bayesian Data Analysis (3rd edition), 11.4-11.5.

Chains are arrays by step, chain and parameter.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from assa_xl.compiling.kernels import Array

MOST_R_HAT = 1.05
LEAST_EFFECTIVE = 400  # ten effective draws beyond each limit of a 95% interval
LEAST_ACCEPTANCE = 0.05
_UNMIXED = 99.0  # R-hat of chains that never moved


class Diagnostics(NamedTuple):
    """`r_hat` and `effective` are by parameter."""

    r_hat: list[float]
    effective: list[float]
    acceptance: float

    def of_draws(self, count: int) -> "Diagnostics":
        """Some draws from the chains are worth no more than their number."""
        return self._replace(effective=[min(size, float(count)) for size in self.effective])

    def faults(self) -> Iterator[str]:
        if max(self.r_hat) > MOST_R_HAT:
            yield f"split R-hat reaches {max(self.r_hat):.3f} (it should be at most {MOST_R_HAT})"
        if min(self.effective) < LEAST_EFFECTIVE:
            yield f"the effective sample size falls to {min(self.effective):.0f} (it should reach {LEAST_EFFECTIVE})"
        if self.acceptance < LEAST_ACCEPTANCE:
            yield f"{self.acceptance:.1%} of proposals were accepted (it should be at least {LEAST_ACCEPTANCE:.0%})"

    @property
    def summary(self) -> str:
        return (
            f"Split R-hat is at most {max(self.r_hat):.3f}, the effective sample size at least "
            f"{min(self.effective):,.0f}, and acceptance {self.acceptance:.0%}."
        )

    @property
    def warning(self) -> str:
        faults = " and ".join(self.faults())
        return faults and f"these intervals are not reliable: {faults}. Ask for more --draws"


def diagnose(chains: Array, acceptance: float) -> Diagnostics:
    """Each chain is split in two, so that a drift shows as disagreement. It needs four steps."""
    half = len(chains) // 2
    split = np.concatenate([chains[:half], chains[-half:]], axis=1)
    r_hat, effective = zip(*(_of_parameter(split[:, :, k]) for k in range(split.shape[2])), strict=True)
    return Diagnostics([round(each, 4) for each in r_hat], [round(each, 0) for each in effective], round(acceptance, 4))


def _of_parameter(chains: Array) -> tuple[float, float]:
    """Autocorrelations are summed in pairs for as long as these are positive, and made to fall (Geyer's rule)."""
    steps, count = chains.shape
    within = chains.var(0, ddof=1).mean()
    pooled = within * (steps - 1) / steps + chains.mean(0).var(ddof=1)
    if pooled >= _UNMIXED**2 * within:
        return _UNMIXED, 1.0
    spectrum = np.fft.rfft(chains - chains.mean(0), 2 * steps, axis=0)
    covariances = np.fft.irfft(np.abs(spectrum) ** 2, axis=0)[:steps].mean(1) / (steps - 1)
    correlations = 1 - (within - covariances) / pooled
    pairs = correlations[: steps // 2 * 2].reshape(-1, 2).sum(1)
    time = 2 * np.minimum.accumulate(np.maximum(pairs, 0)).sum() - 1
    return float(np.sqrt(pooled / within)), float(steps * count / max(time, 1))
