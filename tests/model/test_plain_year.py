"""The engine against the plain statement of the model, in every field of every year's record."""

import numpy as np
import pytest

from assa_xl.inputs.changes import changed
from assa_xl.inputs.defaults import default_inputs
from tests.model.care.plain_sa2025 import PlainSa2025
from tests.model.engine import assumptions, run
from tests.model.plain_assa600 import PlainAssa600
from tests.model.plain_year import PlainModel
from tests.model.random_inputs import CARE_TABLES, random_inputs

NOT_STATED = {"year", "orphans", "new_maternal_orphans"}  # test_orphans.py has closed forms for the orphans


def compare(inputs, years, statement=PlainModel, least=0.0):
    history, plain = run(inputs, years).history, statement(inputs)
    for record in history:
        expected = {name: np.zeros(record[name].shape) for name in set(history.dtype.names) - NOT_STATED}
        assert record["year"] == plain.year
        for (name, *index), value in plain.step().items():
            expected[name][tuple(index)] = value
        for name, values in sorted(expected.items()):
            rounding = max(least, 1e-13 * np.abs(values).max())
            if name == "net_migrants":  # emigrants are limited to the residents, and NOT is a cohort's remainder
                rounding += 4 * np.finfo(float).eps * record["population"].max()
            np.testing.assert_allclose(record[name], values, 1e-9, rounding, err_msg=f"{name} in {record['year']}")
    return history


def test_defaults():
    compare(assumptions(), 25)


@pytest.mark.parametrize("seed", range(6))
def test_random_assumptions(seed):
    history = compare(random_inputs(seed), 18)
    for name in ("starting_art", "vct_tests", "mtctp", "vertical_infections", "coverage"):
        assert history[name][-1].min() > 0, name


@pytest.mark.parametrize("seed", range(100, 106))
def test_assumptions_at_their_limits(seed):
    compare(random_inputs(seed, extremes=0.15), 6)


@pytest.mark.parametrize(("seed", "extremes", "years"), [(0, 0, 17), (1, 0.3, 5), (2, 0.3, 5)])
def test_assa600(seed, extremes, years):
    history = compare(random_inputs(seed, extremes, "assa600"), years, PlainAssa600)
    assert extremes or history["group_infections"][-1].min() > 0


def test_sa2025_through_its_data_and_beyond():
    compare(default_inputs("sa2025"), 42, PlainSa2025)


@pytest.mark.parametrize("seed", [0, 2])
def test_sa2025_with_every_lever_in_use(seed):
    history = compare(random_inputs(seed, model="sa2025"), 18, PlainSa2025)
    for name in ("care_flows", "circumcisions", "hiv_tests", "mtctp", "vertical_infections"):
        assert history[name].sum(0).min() > 0, name


@pytest.mark.parametrize("seed", range(100, 104))
def test_sa2025_at_its_limits(seed):
    """Not those of transmission, where infection is so nearly certain that its force is lost in rounding.

    AIDS deaths are 1 less the survivors, so rounding leaves a trace where there are none.
    """
    limits = random_inputs(seed, 0.3, "sa2025").values
    own = [(name, limits[name]) for name in CARE_TABLES if name != "UnsuppressedInfectivity"]
    compare(changed(default_inputs("sa2025"), [*own, ("ImportedInfections", 1e4)]), 5, PlainSa2025, least=1e-9)
