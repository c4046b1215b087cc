"""Reading and pooling sentinel sites, and comparing the model with them."""

import csv
import math

import numpy as np
import pytest

from assa_xl.analysis.calibration import calibrate
from assa_xl.analysis.observed.likelihood import Point
from assa_xl.analysis.observed.observations import read_observations
from assa_xl.analysis.observed.pooled_sites import PooledPrevalence, site_points
from assa_xl.analysis.posterior import Posterior
from assa_xl.errors import InputError
from assa_xl.inputs.changes import changed, with_schedule
from assa_xl.inputs.defaults import default_inputs, sources, with_listings
from assa_xl.inputs.sites import pooled_sites, read_sites
from assa_xl.outputs.sites import AREAS, METHODS, Survey, pool
from assa_xl.projection import Projection, plan
from assa_xl.resources import TEMPLATES
from scripts import fit_urban_rural

LINES = [
    ("A", "Urban", 1992.0, 0.0, 100.0),
    ("B", " urban", 1992.0, "10%", 100.0),
    (),
    ("C", "URBAN", "1992", 0.5, 800.0),
    ("D", "Rural", 1992.0, 0.04, 200.0),
    ("D", "Rural", 1997.0, 0.2, 200.0),
]


def botswana():
    return default_inputs("assa2008", "urban-rural", fit_urban_rural.EXAMPLE)


def listing(lines, **others):
    return with_listings(botswana(), {"Sites": lines, **others})


def antenatal(inputs, group):
    return Projection(plan(inputs, 2011)).series[group]("antenatal_prevalence", "female")


@pytest.mark.parametrize(("method", "expected"), [("mean", 0.2), ("Median", 0.1), ("sample-size", 0.41)])
def test_pooling(method, expected):
    pooled = pooled_sites(changed(listing(LINES), [("SitePooling", method)]))
    assert pooled["urban"][1992][:5] == pytest.approx((3, 1000, 0, 0.5, expected))
    assert {area: list(years) for area, years in pooled.items()} == {"urban": [1992], "rural": [1992, 1997]}


def test_every_bad_cell_is_named():
    bad = [
        ("a", "Rural", 1993.0, 0.1, 50.0),
        ("D ", "Rural", 1997.0, 0.1, 50.0),
        ("E", "Urban", 1993.0, 20.0, 50.0),
        (None, "Town", 93.0, None, 0.5),
        ("F", "Urban", 1993.0, 0.1),
    ]
    with pytest.raises(InputError) as raised:
        read_sites(changed(listing([*LINES, *bad]), [("SitePooling", "Sample size")]))
    found = {problem.where.partition("!")[2]: problem.message for problem in raised.value.problems}
    assert list(found) == ["C14", "D15", "E16", "B17", "C17", "D17", "E17", "F17", "F18"]
    assert "!C8, and a site cannot be in both areas" in found["C14"]
    assert "already has 1997" in found["D15"]
    assert "Did you mean 20%?" in found["E16"]
    assert "pooling by sample size needs it" in found["F18"]


def test_an_unknown_method_is_refused():
    with pytest.raises(InputError, match=r"!B4: .*Mean or Median or Sample size"):
        changed(botswana(), [("SitePooling", "mode")])


def test_unknown_sample_sizes_still_give_standard_errors():
    pooled = pooled_sites(listing([line[:4] for line in LINES]))["urban"][1992]
    assert math.isnan(pooled.tested)
    assert 0.02 < pooled.error < 0.3


@pytest.mark.parametrize("method", METHODS)
def test_standard_errors_cover_the_truth(method):
    random, covered = np.random.default_rng(1), []
    for _ in range(30):
        samples = random.integers(100, 800, (20, 7))
        shares = random.binomial(samples, 1 / (1 + np.exp(random.normal(0.85, 0.3, samples.shape)))) / samples
        surveys = [Survey(str(k), "urban", year, p, samples[year, k]) for (year, k), p in np.ndenumerate(shares)]
        covered += [abs(one.prevalence - 0.3) < 1.96 * one.error for one in pool(surveys, method)["urban"].values()]
    assert 0.92 < np.mean(covered) < 0.98


def test_no_positives_is_an_upper_limit_that_tightens_with_the_sample():
    def loss(tested, modelled):
        (pooled,) = pool([Survey("A", "rural", 1988, 0.0, tested)], "Mean")["rural"].values()
        point = Point("rural", "antenatal_prevalence", "female", "all", 1988, 0.0, pooled.error, "")
        sites = PooledPrevalence("", [point], logit=True)
        return sites.log_likelihood(np.zeros(1)) - sites.log_likelihood(np.array([modelled]))

    assert 0 < loss(200, 1e-6) < loss(200, 0.001) < 0.1
    assert 2 < loss(200, 0.05) < loss(2000, 0.05)


def test_sites_equal_to_the_models_areas_pool_to_its_national_figure():
    inputs = with_schedule(botswana(), [(1994, "ClinicAttendance_rural", 0.4)])
    lines = [(area, area, year, antenatal(inputs, area)[year - 1985]) for area in AREAS for year in (1990, 1995)]
    points = site_points("", with_listings(inputs, {"Sites": [*lines, ("urban", "urban", 2000, 0.3)]}))
    assert [point.value for point in points] == pytest.approx(antenatal(inputs, "all")[[5, 10]], rel=1e-9)


@pytest.mark.parametrize(("first", "warned"), [(2000, True), (2001, False)])
def test_counting_sites_twice_is_reported(first, warned):
    used = [("Urban sites", "Yes", None, 2000), ("Rural sites", "Yes", None, 2000), ("National sites", "Yes", first)]
    notices = []
    assert len(read_observations(with_listings(botswana(), {"FitObservations": used}), notices)) == 3
    assert [(one.where[-3:], "count twice" in one.message) for one in notices] == [("!B7", True)] * warned


@pytest.mark.parametrize(("levels", "free"), [(("Urban", "Rural"), AREAS), (("National",), ("rural",))])
def test_known_parameters_are_recovered_from_sites_with_zeros(levels, free):
    keys = [f"ImportedInfections_{area}" for area in free]
    truth, random = changed(botswana(), [("ImportedInfections", 5)]), np.random.default_rng(2)
    lines = [
        (f"{area} {k}", area, year, random.binomial(300, share) / 300, 300)
        for area in AREAS
        for year, share in zip(range(1985, 1997), antenatal(truth, area), strict=False)
        for k in range(4)
    ]
    fit_sheet = {
        "FitObservations": [(f"{level} sites",) for level in levels],
        "FitParameters": [(key, "Yes", 0.1, 1000) for key in keys],
    }
    start, notices = changed(with_listings(truth, {"Sites": lines, **fit_sheet}), [(key, 50) for key in keys]), []
    posterior = Posterior.of(start, notices)
    assert not notices
    assert min(each.observed.min() for each in posterior.sets) == 0
    fit = calibrate(posterior)
    assert np.all(np.abs(fit.values - 5) < 2.5 * fit.errors)
    assert np.all(fit.errors < 1.5)


def test_the_default_is_the_lite_model_in_two_parts():
    inputs = default_inputs("assa2008", "urban-rural")
    parts, lite = (Projection(plan(each, 2025)).series for each in (inputs, default_inputs("assa2008")))
    for indicator in ("population", "hiv_positive", "aids_deaths", "new_infections"):
        assert parts["all"](indicator)[5:] == pytest.approx(lite["all"](indicator)[5:], rel=0.002)
    shares = parts["urban"]("population") / parts["all"]("population")
    assert shares[[5, 26]] == pytest.approx([0.52, 0.62], abs=0.005)
    assert read_sites(inputs) == []


def test_botswana_has_its_own_observations_only(shared):
    inputs = botswana()
    with (shared / "backcalculation" / "botswana_sites.csv").open() as file:
        published = sorted((row["area"], int(row["year"]), float(row["prevalence"])) for row in csv.DictReader(file))
    assert sorted(survey[1:4] for survey in read_sites(inputs)) == published
    every_kind = [(kind,) for kind in inputs.design.listings["FitObservations"].choices[0]]
    found = read_observations(with_listings(inputs, {"FitObservations": every_kind}), [])
    assert [each.title for each in found] == ["National sites", "Urban sites", "Rural sites"]
    series = Projection(plan(inputs, 2011)).series
    assert max(each.mean_error(each.modelled(series, 1985)) for each in found) < 0.03
    assert sources(fit_urban_rural.EXAMPLE)["RiskShares_rural"].startswith("Fitted to Botswana's")


def test_botswana_is_shipped_at_the_peak_and_says_so():
    posterior = Posterior.of(botswana(), [])
    fit = calibrate(posterior)
    assert np.all(np.abs(fit.values - posterior.present) < 0.1 * fit.errors)
    text = (TEMPLATES / "fitted" / "assa2008-urban-rural-botswana.toml").read_text()
    assert all(line in text for line in fit_urban_rural.comparisons(botswana()))
