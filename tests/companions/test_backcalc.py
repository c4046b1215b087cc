"""The back-calculation's equations, fit and bounds."""

import math
from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
from scipy import stats

from assa_xl.analysis.posterior import Posterior
from assa_xl.companions.backcalc.bounds import bounds, triangular
from assa_xl.companions.backcalc.candidates import Candidates
from assa_xl.errors import InputError
from assa_xl.inputs.changes import Times, changed, entries, with_schedule
from assa_xl.inputs.defaults import with_listings
from assa_xl.inputs.sites import read_sites
from assa_xl.resources import read_template
from assa_xl.workbook.reports.fit import own_estimates
from scripts.fit_backcalc import unfitted
from tests.companions.backcalc_cases import (
    TABLE_2,
    TRUTH,
    example,
    fit_of,
    in_1999,
    real_botswana,
    series,
    simulated,
    start,
)


def alive(years):
    return math.exp(-0.021 * years**1.6)


@pytest.mark.parametrize(("area", "level", "theta", "q"), [("urban", 0.5, 0.35, 1), ("rural", 0.25, 0.6, 0.75)])
def test_the_papers_equations_term_by_term(area, level, theta, q):
    g, mode = stats.gamma(6, scale=2).pdf, 10
    rate = [level * (g(q * s) if s <= mode else (1 - theta) * g(q * s) + theta * g(q * mode)) for s in range(41)]
    weighted = [[(rate[s] * math.exp(-0.03 * (t - s)), t - s) for s in range(t)] for t in range(41)]
    found = series(start(TRUTH), 2020)[area]
    assert found("infection_rate") == pytest.approx(rate)
    assert found("prevalence") == pytest.approx([sum(w * alive(d - 0.5) for w, d in own) for own in weighted])
    deaths = [sum(w * (alive(d - 0.5) - alive(d + 0.5)) for w, d in own) for own in weighted]
    assert found("aids_death_rate") == pytest.approx(deaths)
    assert found("incidence") == pytest.approx(found("infection_rate") / (1 - found("prevalence")))


def test_the_infected_balance_and_the_areas_add_up():
    found = series(start(), 2030)
    nation = found["all"]
    change = alive(0.5) * nation("new_infections") - nation("aids_deaths")
    assert np.diff(nation("hiv_positive")) == pytest.approx(change[:-1])
    assert np.diff(nation("cumulative_aids_deaths")) == pytest.approx(nation("aids_deaths")[:-1])
    assert nation("population")[20] == pytest.approx(1e6)
    assert nation("prevalence") == pytest.approx(
        0.3 * found["urban"]("prevalence") + 0.7 * found["rural"]("prevalence")
    )


def test_every_red_cell_matters():
    inputs = start()
    before = in_1999(inputs)
    for name, table in inputs.design.inputs.items():
        for _, i, j in entries(inputs, name) if table.in_model else ():
            value = inputs.values[name][i, j]
            moved = changed(inputs, [(inputs.key(table, i, j), value + 1 if table.unit.whole else value * 1.1)])
            assert in_1999(moved) != pytest.approx(before, rel=1e-3), name


@pytest.mark.parametrize(("key", "value"), [("IncidenceLevel", 0.1), ("SurvivalRate", 0.01), ("AdultGrowth", 0)])
def test_a_dated_change_leaves_the_past_alone(key, value):
    old, new = (series(each, 2010)["all"] for each in (start(), with_schedule(start(), [(1995, key, value)])))
    assert new("hiv_positive")[:16] == pytest.approx(old("hiv_positive")[:16], rel=1e-12)
    assert new("hiv_positive")[-1] != pytest.approx(old("hiv_positive")[-1], rel=0.05)


def test_an_epidemic_cannot_outgrow_its_adults():
    with pytest.raises(InputError, match=r"Assumptions!C21.*Rural.*more infections than adults"):
        series(start({"IncidenceLevel[Rural]": 3}), 2010)


@pytest.mark.parametrize("value", [0.1, Times(0.8)])
def test_a_batch_agrees_with_single_projections(value):
    inputs = with_schedule(example("ethiopia"), [(1996, "IncidenceLevel[Urban]", value)])
    free = (*inputs.listings["FitParameters"], ("SurvivalRate", "Yes", 0.01, 0.04))
    posterior = Posterior.of(with_listings(inputs, {"FitParameters": free}), [])
    values = posterior.present * np.random.default_rng(1).uniform(0.8, 1.2, (4, 8))
    for row, deaths in zip(values, Candidates(posterior, 2005).counts(values).aids_deaths, strict=True):
        assert deaths.sum(0) == pytest.approx(posterior.project(row, 2005).series["all"]("aids_deaths"))


@pytest.mark.parametrize("country", TABLE_2)
def test_the_examples_sites_have_the_summaries_of_table_1(country):
    summary = read_template(f"examples/backcalc/{country}.toml")["summary"]
    found = {area: {} for area in summary}
    for (area, year), sites in groupby(read_sites(example(country)), lambda site: (site.area, site.year)):
        found[area][str(year)] = [100 * site.prevalence for site in sites]
    for area, years in summary.items():
        assert found[area].keys() == years.keys()
        for year, (count, *figures) in years.items():
            own = found[area][year]
            assert len(own) == count
            assert np.quantile(own, [0, 0.5, 1]) == pytest.approx(np.resize(figures, 3), abs=0.051)


@pytest.mark.parametrize("country", TABLE_2)
def test_the_examples_are_the_fit_and_agree_with_table_2(country):
    (_, low, high), (infected, *_), (deaths, *_) = TABLE_2[country]
    ours = in_1999(example(country))
    assert ours[2] / ours[1] == pytest.approx(deaths / infected, rel=0.15)
    assert low / infected < ours[0] / ours[1] < high / infected
    fit = fit_of(unfitted(country))
    assert in_1999(fit.posterior.with_values(fit.values)) == pytest.approx(ours, rel=0.01)


@pytest.mark.parametrize("other", [{}, {"GammaShape": 25, "GammaScale": 0.6, "RuralPace": 1.2}])
def test_known_parameters_are_recovered(other):
    truth = TRUTH | other
    exact = fit_of(simulated(truth, 0, seed=0))
    assert exact.values == pytest.approx(list(truth.values()), rel=2e-3)
    fit = fit_of(simulated(truth, 0.01, seed=0, years=range(1993 if other else 1987, 2011)))
    assert np.all(np.abs(fit.values - list(truth.values())) < 3 * fit.errors)
    assert fit.values[2:] == pytest.approx(list(truth.values())[2:], rel=0.15)
    assert own_estimates(fit)[0][1] == pytest.approx(0.01, rel=0.15)


def test_the_fit_does_not_depend_on_its_start():
    starts = [{}, {"GammaShape": 150, "GammaScale": 20}, {"GammaShape": 1.2, "IncidenceLevel": 0.001, "RuralPace": 4}]
    fits = [fit_of(changed(unfitted("zimbabwe"), each.items())) for each in starts]
    assert np.ptp([fit.posterior(fit.values) for fit in fits]) < 0.02


def test_the_real_botswana_sites(shared):
    inputs = real_botswana(shared)
    fit = fit_of(inputs)
    found, sites = series(fit.posterior.with_values(fit.values), 2011), read_sites(inputs)
    means = {
        (area, year): np.mean([each.prevalence for each in sites if (each.area, each.year) == (area, year)])
        for area, year in {(site.area, site.year) for site in sites}
    }
    misses = [found[area]("prevalence")[year - 1980] - mean for (area, year), mean in means.items()]
    assert np.mean(np.abs(misses)) < 0.03
    within = np.sqrt(np.mean([(site.prevalence - means[site.area, site.year]) ** 2 for site in sites]))
    assert own_estimates(fit)[0][1] < 1.1 * within
    assert 1997 <= 1980 + np.argmax(found["all"]("prevalence")) <= 2005
    assert 1990 <= 1980 + np.argmax(found["all"]("infection_rate")) <= 1997


@pytest.mark.parametrize(
    ("keep", "message"),
    [(lambda lines: lines[:8], "8 surveys cannot fit 7"), (lambda lines: lines[:19], "no rural sites")],
)
def test_too_few_sites_are_refused(keep, message):
    inputs = example("botswana")
    with pytest.raises(InputError, match=message):
        fit_of(replace(inputs, listings={**inputs.listings, "Sites": keep(inputs.listings["Sites"])}))


def test_candidates_are_triangular_and_cut_off_at_the_bounds():
    shares, whole = np.linspace(0, 1, 41), stats.triang(0.5, loc=1, scale=4)
    assert triangular(shares, 3.0, 2.0, -np.inf, np.inf) == pytest.approx(whole.ppf(shares))
    cut = whole.cdf(2) + shares * (whole.cdf(3.5) - whole.cdf(2))
    assert triangular(shares, 3.0, 2.0, 2.0, 3.5) == pytest.approx(whole.ppf(cut))


def test_the_bounds_are_the_extremes_of_the_candidates_that_pass():
    fit = fit_of(example("ethiopia"))
    posterior, found = fit.posterior, bounds(fit, 1000, 3, 2000)
    assert found.threshold == pytest.approx(15.51, abs=0.005)
    observed, rows = posterior.sets[0].observed, found.kept
    densities = np.array([stats.norm.logpdf(observed, posterior.modelled(row[:-1])[0], row[-1]).sum() for row in rows])
    ratios = 2 * (densities[0] - densities[1:])
    assert ratios.min() > 0
    assert 14 < ratios.max() < found.threshold
    each = np.array([posterior.project(row[:-1], 2000).series["all"]("incidence") for row in rows])
    expected = np.array([each[0], each.min(0), each.max(0)])
    assert found.intervals.lines["incidence", "all", "both", "all"] == pytest.approx(expected)
