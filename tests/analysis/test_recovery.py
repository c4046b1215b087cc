"""Calibration finds known parameters, with honest standard errors, and says when it cannot."""

import numpy as np
import pytest
from scipy import optimize, stats

from assa_xl.analysis.calibration import calibrate
from assa_xl.analysis.posterior import Posterior
from assa_xl.inputs.changes import changed
from assa_xl.inputs.defaults import default_inputs, with_listings
from assa_xl.sheets.reports.fit import ANTENATAL, HOUSEHOLD
from tests.analysis.simulation import SOURCES, TRUTH, simulated, study

SIMULATIONS = 20


@pytest.mark.parametrize("sources", [(each,) for each in SOURCES], ids=SOURCES)
def test_known_parameters_are_recovered_and_covered(sources):
    """The limits are those that honest intervals would break once in a thousand times."""
    relative, scores = study(sources, range(SIMULATIONS))
    assert np.abs(relative.mean(0)).max() < 0.05
    assert (np.abs(scores) < 1.96).sum(0).min() >= stats.binom.ppf(0.001, SIMULATIONS, 0.95)
    low, high = stats.chi2.ppf([0.0005, 0.9995], SIMULATIONS)
    assert all(low < total < high for total in (scores**2).sum(0))


@pytest.mark.parametrize("real", [False, True])
def test_another_optimiser_finds_no_better_peak(real):
    posterior = Posterior.of(default_inputs("assa2002"), []) if real else simulated(SOURCES, 0)
    fit = calibrate(posterior)
    bounds = np.transpose([posterior.low, posterior.high] - fit.values) / fit.errors[:, None]

    def fall(step):
        return -posterior(np.clip(fit.values + step * fit.errors, posterior.low, posterior.high))

    other = optimize.minimize(fall, np.zeros(len(bounds)), bounds=bounds, options={"eps": 1e-4})
    assert fit.converged
    assert -other.fun - posterior(fit.values) < 0.05


def fitted(*lines, sources=(HOUSEHOLD,), **settings):
    inputs = changed(simulated(sources, 1).inputs, (TRUTH | settings).items())
    return calibrate(Posterior.of(with_listings(inputs, {"FitParameters": lines}), []))


def test_a_good_fit_has_no_warning():
    assert not list(calibrate(simulated(SOURCES, 1)).notices())


@pytest.mark.parametrize(("low", "high", "bound"), [(100.0, 500.0, "highest"), (2000.0, 5000.0, "lowest")])
def test_a_parameter_at_a_bound_is_named(low, high, bound):
    fit = fitted(("ImportedInfections", "Yes", low, high))
    assert fit.values == pytest.approx([high if bound == "highest" else low])
    assert [str(notice) for notice in fit.notices()] == [f"'Fit'!B16: ImportedInfections is at its {bound} bound"]


def test_a_parameter_with_no_effect_is_not_identified_and_does_not_move():
    fit = fitted(("ImportedInfections", "Yes", 10.0, 1e4), ("ClinicFactor[20-24]", "Yes", 1.0, 2.0))
    assert fit.warnings == ["", "not identified by the observations: most of its range fits"]
    assert (fit.values[1], fit.errors[1]) == pytest.approx((1.3, stats.uniform(1, 1).std()))


def test_a_parameter_held_only_by_its_prior_is_not_identified():
    fit = fitted(("ClinicFactor[20-24]", "Yes", 1.0, 2.0, 1.5, 0.02))
    assert (*fit.values, *fit.errors) == pytest.approx((1.5, 0.02), rel=1e-3)
    assert "not identified" in fit.warnings[0]


def test_two_parameters_that_trade_off_name_each_other():
    """Both only move the epidemic in time, so far as surveys of 1993-2000 can tell."""
    men, women = "ImportedInfections[Male]", "ImportedInfections[Female]"
    fit = fitted((men, "Yes", 500.0, 1300.0), (women, "Yes", 500.0, 1300.0), sources=(ANTENATAL,))
    assert fit.warnings[0].endswith(f"trades off against {women}")
    assert fit.warnings[1].endswith(f"trades off against {men}")


def test_several_cells_keep_their_proportions():
    fit = fitted(("CondomUse", "Yes", 0.01, 0.3))
    before, after = fit.posterior.inputs.values["CondomUse"], fit.posterior.with_values(fit.values).values["CondomUse"]
    assert after == pytest.approx(before * fit.values[0] / before.max())


def test_bounds_may_allow_shares_that_add_up_to_too_much():
    lines = [(f"RiskShares[{group}, Female]", "Yes", 0.01, 0.95) for group in ("STD", "RSK")]
    fit = fitted(*lines, ImportedInfections=1.0)
    assert fit.values.sum() <= 1
    assert fit.posterior(fit.values) > fit.posterior(fit.posterior.present)
