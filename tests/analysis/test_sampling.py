from itertools import islice
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

from assa_xl.analysis.sampling import chains as sampling
from assa_xl.analysis.sampling.chains import Schedule
from assa_xl.analysis.sampling.checkpoint import Checkpoint
from assa_xl.analysis.sampling.diagnostics import Diagnostics, diagnose
from assa_xl.analysis.sampling.drawing import Unbounded


def start(densities, schedule, centre=0.0):
    size = schedule.dimensions
    return sampling.begin(schedule, densities, np.full(size, centre), np.eye(size), np.zeros(size))


def sample(densities, schedule, centre=0.0):
    *_, last = sampling.advance(schedule, densities, start(densities, schedule, centre))
    return sampling.chosen(schedule, last), sampling.diagnostics(schedule, last)


def standard_normal(points):
    return -(points**2).sum(1) / 2


def assert_follows(draws, distribution, effective):
    """Each of five quantiles is within four Monte Carlo standard errors."""
    shares = np.array([0.025, 0.25, 0.5, 0.75, 0.975])
    errors = np.sqrt(shares * (1 - shares) / min(effective, len(draws)))
    assert (np.abs(distribution.cdf(np.quantile(draws, shares)) - shares) < 4 * errors).all()


def test_a_correlated_normal_is_recovered_from_a_poor_start():
    spreads = np.array([0.1, 1, 3, 0.5, 2, 1])
    target = stats.multivariate_normal(np.ones(6), (0.9 + 0.1 * np.eye(6)) * np.outer(spreads, spreads))
    draws, found = sample(target.logpdf, Schedule(3000, 6, seed=1))
    assert draws.shape == (3000, 6)
    assert not found.warning
    for k, spread in enumerate(spreads):
        assert_follows(draws[:, k], stats.norm(1, spread), found.effective[k])
    assert np.corrcoef(draws.T)[0, 2] == pytest.approx(0.9, abs=0.02)


def test_a_skewed_density_with_a_forbidden_half_is_recovered():
    gamma = stats.gamma(2, loc=-0.5)
    draws, found = sample(lambda points: gamma.logpdf(points[:, 0]), Schedule(3000, 1, seed=2), centre=-1.0)
    assert draws.min() > -0.5
    assert_follows(draws[:, 0], gamma, found.effective[0])


def test_the_jacobian_leaves_flat_priors_flat_on_either_scale():
    class Flat(SimpleNamespace):
        def __call__(self, values):
            return 0.0

    density = Unbounded(Flat(low=np.array([1.0, 10.0]), high=np.array([2.0, 1000.0]), spread=np.full(2, np.inf)))
    points, found = sample(lambda points: np.array([*map(density, points)]), Schedule(2000, 2, seed=3))
    values = density.values(points)
    assert_follows(values[:, 0], stats.uniform(1, 1), found.effective[0])
    assert_follows(values[:, 1], stats.uniform(10, 990), found.effective[1])


def test_nothing_is_tuned_after_burn_in():
    schedule = Schedule(100, 3, seed=0)
    steps = list(sampling.advance(schedule, standard_normal, start(standard_normal, schedule)))
    kept = steps[schedule.round - 1 :]
    assert len({(each.stride, each.centre.tobytes(), each.covariance.tobytes()) for each in kept}) == 1
    assert len(kept[-1].chain) == schedule.round


def test_a_run_goes_on_while_its_chains_disagree_and_then_warns():
    def two_peaks(points):
        return -(((np.abs(points) - 1) / 0.001) ** 2).sum(1)

    schedule = Schedule(400, 2, seed=0)
    *_, last = sampling.advance(schedule, two_peaks, start(two_peaks, schedule))
    assert last.step == (1 + schedule.most_rounds) * schedule.round > 2 * schedule.round
    assert "R-hat" in sampling.diagnostics(schedule, last).warning


@pytest.mark.parametrize("stop", [1, 10, 19, 30])
def test_a_checkpoint_resumes_to_the_same_draws(stop, tmp_path, monkeypatch):
    schedule = Schedule(100, 3, seed=5)
    monkeypatch.setattr("assa_xl.compiling.cache.folders", lambda: [tmp_path])
    *_, stopped = islice(sampling.advance(schedule, standard_normal, start(standard_normal, schedule)), stop)
    assert Checkpoint("key").write(stopped)
    assert Checkpoint("another").read() is None
    *_, last = sampling.advance(schedule, standard_normal, Checkpoint("key").read())
    draws, found = sample(standard_normal, schedule)
    assert sampling.chosen(schedule, last).tobytes() == draws.tobytes()
    assert sampling.diagnostics(schedule, last) == found
    path = Checkpoint("key").path
    path.write_bytes(path.read_bytes()[:-40])
    assert Checkpoint("key").read() is None


def test_effective_size_is_that_of_an_autoregression():
    noise = np.random.default_rng(0).standard_normal((4000, 8, 2))
    noise[:, :, 1] = lfilter([1], [1, -0.8], noise[:, :, 1], axis=0)
    found = diagnose(noise, 0.3)
    assert found.effective == pytest.approx([32000, 32000 * 0.2 / 1.8], rel=0.15)
    assert not found.warning


def test_poor_chains_are_warned_of():
    drifting = np.random.default_rng(0).standard_normal((500, 8, 1)) + np.linspace(0, 2, 500)[:, None, None]
    assert "R-hat" in diagnose(drifting, 0.3).warning
    assert "R-hat" in diagnose(np.ones((10, 8, 1)), 0.3).warning
    assert "accepted" in Diagnostics([1.0], [1000.0], 0.01).warning
    assert "falls to 50" in Diagnostics([1.0], [1000.0], 0.3).of_draws(50).warning
