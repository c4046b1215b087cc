"""The likelihood against worked values and scipy's distributions, and which blue cells enter it."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats
from scipy.special import expit, logit

from assa_xl.analysis.observed.likelihood import Observations, Point
from assa_xl.analysis.observed.observations import read_observations
from assa_xl.analysis.posterior import Posterior
from assa_xl.inputs.changes import changed
from assa_xl.inputs.defaults import default_inputs, with_listings
from assa_xl.projection import Projection, plan
from assa_xl.sheets.tables import Observed

MODELLED = np.array([0.08, 0.25, 0.21, 0.33])
OBSERVED = np.array([0.12, 0.22, 0.31, 0.36])
ERRORS = np.array([0.01, 0.012, 0.02, 0.015])


def observations(values, errors, **options):
    points = [Point("all", "prevalence", "both", "all", 2000, *pair, "") for pair in zip(values, errors, strict=True)]
    return Observations("", points, **options)


def test_one_survey_worked_by_hand():
    """The logits of 50% and 20% differ by ln 4, and a standard error of 25 points at 50% is 1 on that scale."""
    found = observations([0.5], [0.25], logit=True).log_likelihood(np.array([0.2]))
    assert found == pytest.approx(-0.9189385 - 1.3862944**2 / 2)


def test_bias_and_model_error_worked_by_hand():
    """Differences of 0.1 and 0.7 have a mean of 0.4 and a mean square of 0.09 about it; the surveys explain 0.04."""
    errors = observations([0.5, 0.5], [0.05, 0.05], logit=True, bias=True, model_error=True).errors(expit([-0.1, -0.7]))
    assert (errors.bias, errors.scatter**2, *errors.variances) == pytest.approx((0.4, 0.05, 0.09, 0.09))


@pytest.mark.parametrize("bias", [False, True])
@pytest.mark.parametrize("model_error", [False, True])
def test_prevalence_is_normal_on_the_logit_scale(bias, model_error):
    survey = (logit(OBSERVED + 1e-6 * ERRORS) - logit(OBSERVED - 1e-6 * ERRORS)) / 2e-6
    mean = logit(MODELLED) + bias * np.mean(logit(OBSERVED) - logit(MODELLED))
    extra = model_error * np.mean((logit(OBSERVED) - mean) ** 2 - survey**2)
    expected = stats.norm.logpdf(logit(OBSERVED), mean, np.sqrt(survey**2 + extra)).sum()
    found = observations(OBSERVED, ERRORS, logit=True, bias=bias, model_error=model_error)
    assert found.log_likelihood(MODELLED) == pytest.approx(expected, rel=1e-6)


def test_model_error_is_never_negative():
    assert observations(OBSERVED, ERRORS, logit=True, model_error=True).errors(OBSERVED).scatter == 0


def test_counts_are_log_normal_with_the_most_probable_scatter():
    observed, modelled = 1e5 * OBSERVED, 1e5 * MODELLED

    def density(scatter):
        prior = 2 * (stats.norm.logpdf(0.05, 0, scatter) - stats.norm.logpdf(0.05, 0, 0.05))
        return np.sum(stats.lognorm.logpdf(observed, scatter, scale=modelled) + np.log(observed)) + prior

    best = optimize.minimize_scalar(lambda scatter: -density(scatter), bounds=(0.01, 2), options={"xatol": 1e-9})
    found = observations(observed, [math.nan] * 4, logit=False)
    assert (found.errors(modelled).scatter, found.log_likelihood(modelled)) == pytest.approx((best.x, -best.fun))


def test_a_model_with_no_epidemic_is_unlikely_but_gives_a_number():
    assert -math.inf < observations(OBSERVED, ERRORS, logit=True).log_likelihood(np.zeros(4)) < -1e4


def with_blue(cells, *lines):
    inputs = default_inputs("assa2002")
    tables = inputs.design.inputs.items()
    empty = {name: np.full(table.shape, np.nan) for name, table in tables if isinstance(table, Observed)}
    inputs = changed(replace(inputs, values={**inputs.values, **empty}), cells.items())
    return with_listings(inputs, {"FitObservations": lines})


def test_registered_deaths_are_corrected_and_set_against_the_calendar_year():
    cells = {"MaleDeathsRegistered[2000, 30-34]": 800, "MaleDeathsCompleteness[2000, 30-34]": 0.8}
    inputs = with_blue(cells, ("Registered deaths", "Yes", 2000.0, 2000.0))
    (found,) = read_observations(inputs, [])
    series = Projection(plan(inputs, 2000)).series
    assert found.observed == pytest.approx([1000])
    assert found.modelled(series, 1985) == pytest.approx([series["all"]("deaths", "male", "30-34")[-2:].mean()])


def test_nobody_in_a_survey_counts_twice():
    cells = {"HouseholdObserved[2002:2005]": 0.1, "HouseholdError[2002]": 0.01, "HouseholdError[2005]": 0.01}
    cells |= {"MaleHouseholdObserved[2005, 20-24]": 0.1, "MaleHouseholdError[2005, 20-24]": 0.01}
    (found,) = read_observations(with_blue(cells, ("Household prevalence",)), [])
    counted = {(point.year, point.ages) for point in found.points}
    assert counted == {(2002, "2-14"), (2002, "15-24"), (2002, "25+"), (2005, "20-24")}


def test_observations_that_cannot_be_used_are_named():
    cells = {"AntenatalObserved[1995, 15-19:25-29]": [0.1, 0.1, 0.0], "AntenatalError[1995, 20-24:25-29]": 0.01}
    inputs, notices = with_blue(cells, ("Antenatal prevalence",)), []
    (found,) = read_observations(inputs, notices)
    assert [point.ages for point in found.points] == ["20-24"]
    assert [notice.where[-3:] for notice in notices] == ["C19", "E19"]
    assert "needs a standard error" in notices[0].message
    assert "cannot take 0" in notices[1].message


def test_the_prior_is_a_normal_cut_off_at_the_bounds():
    lines = [("ActivityShape", "Yes", 0.002, 0.01, 0.005, 0.001), ("ImportedInfections", "Yes", 10.0, 1000.0)]
    posterior = Posterior.of(with_listings(default_inputs("assa2002"), {"FitParameters": lines}), [])
    prior = stats.truncnorm(-3, 5, 0.005, 0.001)
    rise = posterior.log_prior(np.array([0.004, 20])) - posterior.log_prior(np.array([0.008, 900]))
    assert rise == pytest.approx(prior.logpdf(0.004) - prior.logpdf(0.008))
    assert posterior(np.array([0.011, 20])) == -math.inf


@pytest.mark.parametrize("error", [math.nan, 20.0])
def test_a_given_model_error_adds_to_that_of_the_survey(error):
    points = [Point("all", "deaths", "both", "all", year, 100.0, error, "") for year in (2000, 2001)]
    deviation = math.hypot(0.15, 0 if math.isnan(error) else 0.2)
    expected = stats.norm.logpdf(np.log([100 / 80, 100 / 110]), 0, deviation).sum()
    found = Observations("Deaths", points, False, given_error=0.15).log_likelihood(np.array([80.0, 110.0]))
    assert found == pytest.approx(expected)
