"""The full models as shipped. With `pytest -s`, each test prints the figures that the manual quotes."""

import csv
import tomllib
from functools import cache

import numpy as np
import pytest

from assa_xl.analysis.calibration import calibrate
from assa_xl.analysis.observed.targets import read_targets
from assa_xl.analysis.posterior import Posterior
from assa_xl.inputs.basis import basis, evaluate
from assa_xl.inputs.defaults import build_inputs, default_inputs, sources
from assa_xl.projection import Projection, plan
from assa_xl.resources import read_template
from scripts import fit_demography, fit_full, fit_groups_demography

GROUPS = tuple(fit_groups_demography.TABLES)
SHIPPED = default_inputs("assa2008", "full")


def projected(inputs):
    return Projection(plan(inputs, 2025)).series


@cache
def series(model):
    return projected(default_inputs(model, "full"))


def published(model):
    return [
        {"sex": "both", "ages": "all", **figure}
        for source in read_template("published.toml")["publication"]
        if source["model"] == model
        for figure in source["figures"]
    ]


def ours(model, figure):
    return series(model)["all"](figure["indicator"], figure["sex"], figure["ages"])[figure["year"] - 1985]


@pytest.fixture
def incidence(shared):
    return shared / "assa2008-full" / "black_incidence.csv"


@pytest.fixture
def error(incidence):
    """Against the original: the sum of absolute errors over the sum of values."""
    points = read_targets(incidence, SHIPPED, [])
    assert len(points) == 2 * 46 * 26

    def of(inputs, keep=lambda point: True):
        black, kept = projected(inputs)["Black"], list(filter(keep, points))
        errors = [black("incidence", one.sex, one.ages)[int(one.year) - 1985] - one.value for one in kept]
        return np.abs(errors).sum() / sum(one.value for one in kept)

    return of


def test_black_incidence_agrees_with_the_original(error, show):
    by_sex = [error(SHIPPED, lambda point, sex=sex: point.sex == sex) for sex in ("female", "male")]
    whole, late = error(SHIPPED), error(SHIPPED, lambda point: point.year > 2005)
    show(whole, late, *by_sex)
    assert max(whole, late, *by_sex) <= 0.03


def test_a_fit_to_2005_predicts_the_next_five_years(error, incidence, show):
    fit = fit_full.fit_black(build_inputs("assa2008", "full", fitted=[]), incidence, last_year=2005)
    inputs = fit.posterior.with_values(fit.values)
    late = error(inputs, lambda point: point.year > 2005)
    early, shipped = (
        each["Black"]("incidence", "both", "15-49")[-1] for each in (projected(inputs), series("assa2008"))
    )
    show(error(inputs), late, early, shipped)
    assert len(fit.values) <= 25
    assert late <= 0.03
    assert early == pytest.approx(shipped, rel=0.03)


def test_the_shipped_black_values_are_the_fit(incidence):
    fit = fit_full.fit_black(SHIPPED, incidence)
    assert np.all(np.abs(fit.values - fit.posterior.present) < 0.25 * fit.errors)
    assert not any(doubt.bound for doubt in fit.doubts)
    credits = sources("assa2008-full")
    for name in {name for parameter in fit.posterior.parameters for name, _, _ in parameter.cells}:
        assert fit_full.ORIGINAL in (credits.get(name) or credits[name.removesuffix("_Black")])


def test_the_default_calibration_leaves_the_original_for_the_surveys(error, show):
    notices = []
    fit = calibrate(Posterior.of(SHIPPED, notices))
    after = error(fit.posterior.with_values(fit.values))
    show(after)
    assert fit.converged
    assert not notices
    assert 0.03 < after < 0.3


@pytest.mark.parametrize("figure", published("assa2008"), ids="{indicator}-{ages}-{year}".format_map)
def test_national_results_are_within_twice_the_tolerance(show, figure):
    show(ours("assa2008", figure))
    assert ours("assa2008", figure) == pytest.approx(figure["value"], abs=2 * figure["tolerance"])


@pytest.mark.parametrize("figure", published("assa2002"), ids="{indicator}-{sex}-{year}".format_map)
def test_assa2002_is_within_twice_the_tolerance(show, figure):
    show(ours("assa2002", figure))
    assert ours("assa2002", figure) == pytest.approx(figure["value"], abs=2 * figure["tolerance"])


@pytest.mark.parametrize(("model", "year", "ages"), [("assa2008", 2005, "15-49"), ("assa2002", 2002, "2+")])
def test_each_group_is_within_a_standard_error_of_its_survey(show, model, year, ages):
    inputs = default_inputs(model, "full")
    points = [point for each in Posterior.of(inputs, []).sets for point in each.points if point.group in GROUPS]
    assert sorted((point.group, point.year, point.ages) for point in points) == [(g, year, ages) for g in GROUPS]
    modelled = [series(model)[point.group]("prevalence", "both", ages)[year - 1985] for point in points]
    show(*modelled)
    assert all(abs(value - point.value) < point.error for value, point in zip(modelled, points, strict=True))


def test_the_groups_have_their_census_shares(shared, show):
    counts = fit_groups_demography.census_counts(shared / "population-groups")
    totals = np.array([series("assa2008")[group]("population", "both", "all") for group in GROUPS])
    people = fit_groups_demography.at_censuses(totals)
    show(*(people / counts - 1).ravel())
    np.testing.assert_allclose(people / people.sum(0), counts / counts.sum(0), rtol=0.03)


def test_the_groups_add_up_to_the_nation():
    nation, groups = basis("ZA"), [basis(group) for group in GROUPS]
    assert sum(d.population.sum() for d in groups) == pytest.approx(nation.population.sum(), rel=0.002)
    assert sum(d.migration.sum() for d in groups) == pytest.approx(nation.migration.sum(), rel=0.02)


def test_the_bases_are_close_to_their_tables_and_come_from_the_script(shared):
    tables = fit_groups_demography.completed(shared / "population-groups")
    for group in GROUPS:
        errors = fit_demography.errors(basis(group), tables[group])
        assert errors["life expectancy to 2025, years"] < 0.15
        assert errors["total fertility to 2050, children"] < 0.04
        assert errors["five-year groups in 2010, %"] < 1
    refitted = evaluate(tomllib.loads(fit_groups_demography.fit_group("White", tables["White"])))
    np.testing.assert_allclose(fit_demography.project(refitted), fit_demography.project(basis("White")), rtol=0.01)


def test_black_mortality_is_that_of_the_original_workbook(shared, show):
    """The bases were not fitted to this table, which is at exact ages."""
    with (shared / "assa2008-full" / "black_mortality.csv").open(encoding="utf-8", newline="") as file:
        rows = sorted(list(csv.reader(file))[1:], key=lambda row: (row[0] == "female", int(row[1])))
    original = np.array([row[2:] for row in rows], dtype=float).reshape(2, 91, -1)
    q = basis("Black").mortality[..., : original.shape[-1]]
    gap = np.abs(fit_demography.life_expectancy(q) - fit_demography.life_expectancy(original)).max()
    show(gap)
    assert gap < 0.15
    np.testing.assert_allclose(q[:, 0], original[:, 0], rtol=0.01)


def test_black_fertility_is_that_of_the_original_workbook(shared, show):
    original = fit_groups_demography.numbers(shared / "assa2008-full" / "black_fertility.csv", 1)
    gap = np.abs(SHIPPED.values["NonHivFertility_Black"][:, : original.shape[1]].sum(0) / original.sum(0) - 1).max()
    show(gap)
    assert gap < 0.01


def test_lite_takes_the_full_fits_programme_effects():
    lite, full = default_inputs("assa2008").values, SHIPPED.values
    for name, rounding in {
        "VctWearOff": 0.005,
        "CondomEffectiveness": 0.005,
        "PhaseInPace": 0.005,
        "YearIntroduced": 0.05,
    }.items():
        np.testing.assert_allclose(lite[name], full[f"{name}_Black"], rtol=0, atol=rounding)


def test_lite_is_within_a_tenth_of_full_in_2025(show):
    lite, full = projected(default_inputs("assa2008"))["all"], series("assa2008")["all"]
    for name in ("hiv_positive", "new_infections"):
        show(*lite(name)[10::10], *full(name)[10::10])
    assert lite("hiv_positive")[-1] == pytest.approx(full("hiv_positive")[-1], rel=0.1)


@pytest.fixture(scope="module")
def in_2025():
    return Projection(plan(SHIPPED, 2025)).views(SHIPPED)["Black"]


@pytest.mark.parametrize(
    ("sheet", "cell", "allowed"),
    [
        ("FemPRO", "C11", 0.2),
        ("FemSTD", "C11", 0.15),
        ("FemRSK", "C11", 0.03),
        ("Population", "L24", 0.02),
        ("SexActivity", "I65", 0.07),
        ("Assumptions", "E12", 0.01),
    ],
)
def test_the_few_real_cells_are_no_further_off_than_they_were(shared, in_2025, show, sheet, cell, allowed):
    """None was fitted to. They are of women aged 20, and the original stood at 2025."""
    with (shared / "assa2008-full" / "linked_cells.csv").open(encoding="utf-8", newline="") as file:
        real = {(row["sheet"], row["cell"]): float(row["value"]) for row in csv.DictReader(file)}
    outputs = SHIPPED.design.outputs
    if sheet.startswith("Fem"):
        table = outputs[f"{sheet}Before_Black"]
        assert str(table.place.cell(20 - 14, 1)).endswith(cell)
        own = in_2025.table(table)[20 - 14, 1]
    else:
        own = {
            "Population": series("assa2008")["Black"]("prevalence", "female", "20")[-1],
            "SexActivity": in_2025.work["susceptibility"][20 - 14],
            "Assumptions": in_2025.not_fertility,
        }[sheet]
    show(own, real[f"{sheet} - Black", cell])
    assert own == pytest.approx(real[f"{sheet} - Black", cell], rel=allowed)
