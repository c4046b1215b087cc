"""What must hold for any valid assumptions."""

import numpy as np
import pytest

from assa_xl.inputs.changes import changed
from assa_xl.inputs.defaults import default_inputs
from assa_xl.model.arrays import ON_ART
from assa_xl.outputs.indicators import INDICATORS, Series
from tests.model.engine import run
from tests.model.random_inputs import random_inputs

SIGNED = ("net_migrants", "growth_rate")
SHARES = ("prevalence", "antenatal_prevalence", "infant_mortality", "child_mortality", "adult_mortality", "mortality_")
SHARES += ("diagnosed_share", "on_art_of", "suppressed_", "art_coverage", "male_share", "circumcised_share")
ROUNDING = 1e-9
MODELS = ["assa2002"] * 60 + ["assa600"] * 6 + ["sa2025"] * 15
NUMBERS = ("PeopleOnArt", "ChildrenOnArt", "AdultTests", "Circumcisions", "OralPrepStarts", "InjectablePrepStarts")
MULTIPLES = [f"{name}Multiple" for name in ("Start", "Interruption", "Return", "Testing", "Circumcision", "Prep")]
PROGRAMMES = {
    "nothing": dict.fromkeys(NUMBERS, 0),
    "empty cells": dict.fromkeys(NUMBERS),
    "more than there are people": dict.fromkeys(NUMBERS, 1e10),
    "ART without tests": {"AdultTests": 0, "InfantsTested": 0},
    "ART ends": {"PeopleOnArt[2026]": 0, "ChildrenOnArt[2026]": 0},
    "huge multiples": dict.fromkeys(MULTIPLES, 100),
    "everyone": {"DiagnosedTarget[2026:]": 1, "TreatedTarget[2026:]": 1, "AdultSuppression": 1},
}


@pytest.fixture(scope="module", params=[*range(len(MODELS)), *PROGRAMMES])
def inputs(request):
    seed = request.param
    if seed in PROGRAMMES:
        return changed(default_inputs("sa2025"), PROGRAMMES[seed].items())
    return random_inputs(seed, (0, 0.05, 0.2, 0.5, 1)[seed % 5], MODELS[seed])


@pytest.fixture(scope="module")
def series(inputs):
    return Series(run(inputs, 100).history, INDICATORS | inputs.design.indicators)


def test_each_cohort_balances(series):
    h = series.history
    start = np.concatenate([h["births"][..., None], h["population"]], axis=-1)
    arrivals = np.pad(h["net_migrants"], ((0, 0), (0, 0), (0, 1)))
    end = np.pad(h["population"], ((0, 0), (0, 0), (0, 1)))[1:]
    error = (start - h["aids_deaths"] - h["other_deaths"] + arrivals)[:-1] - end
    assert (np.abs(error) <= ROUNDING * (start[:-1] + end) + 1e-90).all()


def test_nothing_is_negative_or_undefined(series):
    for name in series.history.dtype.names:
        values = series.history[name]
        assert np.isfinite(values).all(), name
        assert name in SIGNED or values.min() >= 0, name


def test_indicators_are_in_range(series):
    for name, indicator in series.indicators.items():
        for ages in indicator.ages:
            values = series(name, indicator.sexes[-1], ages)
            assert np.isfinite(values).all(), (name, ages)
            assert name in SIGNED or values.min() >= -1e-15, (name, ages)
            assert not name.startswith(SHARES) or values.max() <= 1 + ROUNDING, (name, ages)


def test_parts_add_up(series):
    h = series.history
    infected = h["stage"][..., 14:60].sum((2, 3))
    np.testing.assert_allclose(h["adults"][:, 1].sum(2), infected, ROUNDING)
    np.testing.assert_allclose(h["adults"].sum((1, 3)), h["population"][..., 14:60].sum(2), ROUNDING)
    np.testing.assert_allclose(sum(series(f"stage_{t}") for t in range(1, 7)), series("hiv_positive"), ROUNDING)
    np.testing.assert_allclose(h["births_by_group"].sum(1), series("births"), ROUNDING)
    np.testing.assert_allclose(h["births_by_mother"].sum((1, 2)), series("births"), ROUNDING)
    by_route = h["group_infections"].sum((1, 2)) + h["vertical_infections"].sum(1)
    np.testing.assert_allclose(by_route, series("new_infections"), ROUNDING)
    np.testing.assert_allclose(np.cumsum(series("aids_deaths"))[:-1], series("cumulative_aids_deaths")[1:], ROUNDING)


def test_parts_do_not_exceed_the_whole(series):
    h = series.history
    diagnosed, suppressed, circumcised, oral, injectable = np.moveaxis(h["care"], 2, 0)
    negative = h["population"] * (1 + ROUNDING) - series.positive
    maternal, paternal, dual = np.moveaxis(h["orphans"], 2, 0)
    pairs = {
        "infected": (series.positive, h["population"]),
        "sick": (h["aids_sick"], series.positive),
        "know": (h["know_status"], h["adults"][:, 1].sum(2)),
        "dual, maternal": (dual, maternal),
        "dual, paternal": (dual, paternal),
        "orphans": (maternal + paternal - dual, h["population"][..., :18]),
        "life": (series("life_expectancy"), series("life_expectancy_no_aids")),
        "diagnosed": (diagnosed, series.positive),
        "suppressed": (suppressed, h["stage"][:, :, ON_ART]),
        "circumcised": (circumcised, negative),
        "on PrEP": (oral + injectable, negative),
    }
    if "diagnosed" in series.indicators:  # the diagnosed are found as a remainder of the infected
        pairs["ever treated"] = (h["stage"][:, :, ON_ART:].sum(2), diagnosed + ROUNDING * series.positive)
    for name, (part, whole) in pairs.items():
        assert (part <= whole * (1 + ROUNDING)).all(), name


def test_no_imports_means_no_hiv(inputs):
    series = Series(
        run(changed(inputs, [("ImportedInfections", 0)]), 40).history, INDICATORS | inputs.design.indicators
    )
    for name in ("hiv_positive", "new_infections", "aids_deaths", "starting_art", "births_to_hiv_positive"):
        assert not series(name).any(), name
    np.testing.assert_array_equal(series("life_expectancy"), series("life_expectancy_no_aids"))


def test_resuming_from_any_year_is_exact(inputs, series):
    state = None
    for expected in series.history[:35]:
        steps = run(inputs, 0, state)
        assert steps.history[0].tobytes() == expected.tobytes(), expected["year"]
        state = steps.after
    assert run(inputs, 65, state).history.tobytes() == series.history[35:].tobytes()
