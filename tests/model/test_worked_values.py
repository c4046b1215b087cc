"""Figures that Johnson & Dorrington (2006) print, or that follow from a formula or from reference data."""

import csv
import math

import numpy as np
import pytest

from assa_xl.inputs.basis import basis
from assa_xl.inputs.defaults import build_inputs
from assa_xl.inputs.demography import read_tables
from assa_xl.outputs.indicators import Series
from tests.model import engine
from tests.model.engine import assumptions, at, project, run


def test_sexual_experience():
    """Table 2 has 46%, 90% and 100%. The inferred step of 4 points a year gives 46.3%, 90.7% and 100%."""
    experienced = engine.sexually_experienced(run(assumptions(), 0))
    waiting = np.cumprod([0.9, 0.88, 0.84, 0.8, 0.76, 0.72, 0.68, 0.64, 0.6, 0.56, 0.52, 0])
    assert experienced[14:26] == pytest.approx(1 - waiting)
    assert [experienced[age : age + 5].mean() for age in (15, 20, 25)] == pytest.approx([0.463, 0.907, 1], abs=5e-4)


def test_mens_partners_follow_from_womens():
    partners, mixing = engine.male_partners(run(assumptions(("StartPopulation", 1000)), 0))
    assert partners == pytest.approx([2.355 / 0.01, 2.517 / 0.2, 0.258 / 0.23])  # 235.5, 12.6 and 1.1
    table_1 = [[0.8, 0.2, 0], [0.26, 0.71, 0.04], [0, 0.47, 0.53]]
    np.testing.assert_allclose(mixing, table_1, atol=0.012)


@pytest.mark.parametrize("sex", ["Male", "Female"])
def test_stage_medians_and_shapes_follow_from_table_3(sex):
    values = assumptions().values
    means = np.outer([12, 11, 9.5], [0.27, 0.198, 0.358, 0.174, 0.174])
    shapes = 1 + 0.35 * (means - means[:, 3:4])
    medians = means * math.log(2) ** (1 / shapes) / np.vectorize(math.gamma)(1 + 1 / shapes)
    np.testing.assert_allclose(values[f"{sex}StageShape"], shapes, atol=5e-4)
    np.testing.assert_allclose(values[f"{sex}StageMedian"], medians, atol=5e-4)


def test_untreated_survival():
    times, surviving = engine.surviving(run(assumptions(), 0))
    medians = [np.interp(0.5, shares[::-1], times[::-1]) for shares in surviving[:6]]
    assert medians == pytest.approx([11.5, 10.5, 9.1] * 2, abs=0.1)


def test_mean_survival_is_the_midpoint_rule_for_each_stage():
    """A stage entered at mid-year holds S(1/2) + S(3/2) + ... years, a little under the Weibull's mean."""
    inputs = assumptions()
    medians, shapes = (inputs.values[f"MaleStage{name}"][:, :4, None] for name in ("Median", "Shape"))
    expected = (0.5 ** (((np.arange(90) + 0.5) / medians) ** shapes)).sum((1, 2))
    assert engine.surviving(run(inputs, 0))[1][:3, 1:].sum(1) == pytest.approx(expected, rel=1e-6)
    assert expected == pytest.approx([11.96, 10.96, 9.45], abs=0.005)  # the paper's means are 12, 11 and 9.5


def test_mother_to_child_transmission():
    series = project(to=2010)
    share = series("infections_at_birth")[1:] / series("births_to_hiv_positive")[1:]
    assert share[[14, 24]] == pytest.approx([0.2, 0.2 * (1 - 0.9 * 0.8 * 0.47)])


def test_hiv_fertility_ratios_are_assa2008s_up_to_a_constant_for_each_age(shared):
    steps = run(assumptions(), 0)
    with (shared / "assa2008-full" / "black_hiv_fertility_ratio.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 36
    for row in rows:
        age = int(row["age"])
        # Infection at 14 is left out: here the youngest to be infected are 15 by the next 1 July.
        durations = range(min(30, max(1, age - 14)))
        scale = np.array([float(row[str(d)]) / engine.hiv_fertility_ratio(steps, age, d) for d in durations])
        assert scale.max() / scale.min() < 1.001, age  # the start ratios are entered to three decimals


def test_life_table_of_level_mortality():
    q = 0.02
    changes = [("MaleMortality", q), ("FemaleMortality", q), ("InfantSeparation", 0.5)]
    series = project(*changes, to=2005)
    expected = {
        "life_expectancy": (1 - q / 2) * (1 - (1 - q) ** 91) / q,
        "infant_mortality": q,
        "child_mortality": 1 - (1 - q) ** 5,
        "adult_mortality": 1 - (1 - q) ** 45,
    }
    for name, value in expected.items():
        assert series(f"{name}_no_aids") == pytest.approx(value, rel=1e-12)
        assert (at(series, 2005, name) < value) == (name == "life_expectancy")


@pytest.mark.parametrize(("s", "sex"), [(0, "male"), (1, "female")])
def test_life_expectancy_with_aids_is_that_of_the_years_deaths(s, sex):
    """Exact where the causes compete all year, which deaths on reaching 14 do not."""
    series = project(("ChildrenReachAdulthood", True), to=2005)
    record = series.history[-1]
    dying = (record["aids_deaths"] + record["other_deaths"])[s] / np.append(
        record["births"][s], record["population"][s]
    )
    assert at(series, 2005, "life_expectancy", sex) == pytest.approx(np.cumprod(1 - dying).sum(), rel=1e-9)


def test_the_shipped_basis_projects_like_the_reference_tables(shared):
    ours, reference = (
        Series(run(build_inputs("assa2002", demography={"": tables}), 40).history)
        for tables in (basis("ZA"), read_tables(shared / "demography" / "ZA"))
    )
    for sex in ("male", "female"):
        for name in ("life_expectancy", "life_expectancy_no_aids"):
            np.testing.assert_allclose(ours(name, sex), reference(name, sex), rtol=0, atol=0.3)
        for ages in (f"{age}-{age + 4}" for age in range(0, 70, 5)):
            expected = at(reference, 2010, "population", sex, ages)
            assert at(ours, 2010, "population", sex, ages) == pytest.approx(expected, rel=0.02), (sex, ages)
