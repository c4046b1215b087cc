"""SA2025's levers mean what they say, act in the right direction, and leave earlier years alone."""

import numpy as np
import pytest

from assa_xl.inputs.changes import changed
from assa_xl.inputs.defaults import default_inputs
from assa_xl.outputs.cascade import CARE_INDICATORS
from assa_xl.outputs.indicators import Series
from tests.model.engine import at, history

DEATHS, INFECTIONS, BABIES = "aids_deaths", "new_infections", "child_infections"
# The cells, a lower and a higher value, the first year that they may change, and what the higher one lowers.
LEVERS = [
    ("PeopleOnArt[2030]", 5.5e6, 7e6, 2025, (DEATHS, INFECTIONS, BABIES)),
    ("ChildrenOnArt[2030]", 4e4, 9e4, 2025, (DEATHS,)),
    ("TreatedTarget[2030]", 0.7, 0.95, 2025, (DEATHS, INFECTIONS)),
    ("DiagnosedTarget[2030]", 0.9, 0.99, 2025, (DEATHS, INFECTIONS)),
    ("AdultTests[2028]", 1e7, 3e7, 2028, (DEATHS, INFECTIONS)),
    ("Circumcisions[2028]", 1e5, 1e6, 2028, (INFECTIONS,)),
    ("OralPrepStarts[2028]", 1e5, 1e6, 2028, (INFECTIONS,)),
    ("InjectablePrepStarts[2028]", 1e5, 1e6, 2028, (INFECTIONS,)),
    ("AdultSuppression[2028:]", 0.8, 0.99, 2028, (INFECTIONS,)),
    ("StartMultiple[2028:]", 0.5, 2, 2028, (DEATHS, INFECTIONS)),
    ("InterruptionMultiple[2028:]", 2, 0.5, 2028, (DEATHS, INFECTIONS)),
    ("ReturnMultiple[2028:]", 0.5, 2, 2028, (DEATHS, INFECTIONS)),
    ("TestingMultiple[2028:]", 0.5, 2, 2028, (DEATHS, INFECTIONS)),
    ("CircumcisionMultiple[2028:]", 0.5, 2, 2028, (INFECTIONS,)),
    ("PrepMultiple[2028:]", 0.5, 2, 2028, (INFECTIONS,)),
    ("AdultEligibility[2028:]", 0.3, 1, 2028, (DEATHS, INFECTIONS)),
    ("FastTrack[2028:]", 0.1, 0.9, 2028, (DEATHS,)),
    ("PregnantTested[2028:]", 0.5, 1, 2028, (BABIES,)),
    ("PregnantStartingArt[2028:]", 0.5, 1, 2028, (BABIES,)),
    ("ProphylaxisEffect[2028:]", 0.3, 0.9, 2028, (BABIES,)),
    ("InfantsTested[2028:]", 0.5, 1, 2028, (DEATHS,)),
]


def project(*changes):
    return Series(history(changed(default_inputs("sa2025"), changes), 55), CARE_INDICATORS)


@pytest.fixture(scope="module")
def shipped():
    return project()


@pytest.mark.parametrize(("cells", "worse", "better", "year", "lowered"), LEVERS, ids=[each[0] for each in LEVERS])
def test_a_lever_acts_in_the_right_direction_and_not_before_its_year(shipped, cells, worse, better, year, lowered):
    first, runs = shipped.years.index(year), [project((cells, value)) for value in (worse, better)]
    for series in runs:
        assert series.history[:first].tobytes() == shipped.history[:first].tobytes()
    for name in lowered:
        assert (runs[1](name) < runs[0](name))[first + 2 : first + 8].all(), name


@pytest.mark.parametrize(
    ("table", "goal", "indicator", "ages"),
    [
        ("PeopleOnArt", 7.2e6, "on_art", "all"),
        ("PeopleOnArt", 3e6, "on_art", "all"),
        ("ChildrenOnArt", 5e4, "on_art", "0-14"),
        ("DiagnosedTarget", 0.98, "diagnosed_share", "15+"),
        ("DiagnosedTarget", 0.98, "diagnosed_share", "0-14"),
        ("TreatedTarget", 0.95, "on_art_of_diagnosed", "15+"),
        ("TreatedTarget", 0.6, "on_art_of_diagnosed", "0-14"),
    ],
)
def test_a_goal_is_reached_in_a_straight_line(table, goal, indicator, ages):
    """Not exactly, because each year's new infections are taken to be the last year's."""
    series = project((f"{table}[2035]", goal))
    path = [at(series, year, indicator, ages=ages) for year in range(2025, 2036)]
    np.testing.assert_allclose(path, np.linspace(path[0], goal, 11), 0.01 if ages == "0-14" else 0.001)
    assert path[-1] == pytest.approx(goal, rel=0.002)


@pytest.mark.parametrize(
    ("table", "indicator", "sex", "ages", "per_unit"),
    [
        ("AdultTests", "hiv_tests", "both", "15+", 1),
        ("Circumcisions", "circumcisions", "male", "all", 1),
        ("OralPrepStarts", "prep_users", "both", "all", 0.5),
        ("InjectablePrepStarts", "injectable_prep_users", "both", "all", 1),
    ],
)
def test_a_years_number_is_met(table, indicator, sex, ages, per_unit):
    assert at(project((f"{table}[2030]", 8e5)), 2030, indicator, sex, ages) == pytest.approx(8e5 * per_unit)


@pytest.mark.parametrize(
    ("table", "indicator", "sex", "ages"),
    [
        ("TestingMultiple", "hiv_tests", "both", "15+"),
        ("CircumcisionMultiple", "circumcisions", "male", "all"),
        ("PrepMultiple", "prep_users", "both", "all"),
    ],
)
def test_a_multiple_multiplies(shipped, table, indicator, sex, ages):
    halved = at(project((f"{table}[2030]", 0.5)), 2030, indicator, sex, ages)
    assert halved == pytest.approx(at(shipped, 2030, indicator, sex, ages) / 2)


def test_more_on_art_than_are_diagnosed_treats_them_all_and_leaves_a_rate_that_can_be_cut():
    impossible = ("PeopleOnArt[2026:2030]", 2e7)
    series, cut = project(impossible), project(impossible, ("StartMultiple[2030:]", 0.5))
    assert at(series, 2030, "on_art_of_diagnosed", ages="15+") == pytest.approx(1, abs=1e-3)
    assert at(cut, 2035, "on_art") < 0.99 * at(series, 2035, "on_art")
