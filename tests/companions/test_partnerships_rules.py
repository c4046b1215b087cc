"""The partnership model beside its plain statement, and the rules that the paper's text omits."""

import numpy as np
import pytest

from assa_xl.companions.partnerships.equations import states
from assa_xl.companions.partnerships.equations.arrays import BANDS, CLEAR, FIRST_BAND, FLOWS, HIV, PEOPLE, WORK
from assa_xl.companions.partnerships.history import _start, engine
from assa_xl.companions.partnerships.rates import spouse_mix, yearly_rates
from assa_xl.inputs.changes import changed
from tests.companions.partnerships_paper import inputs_with, series_of
from tests.companions.plain_partnerships import PlainYear

SWITCHES = ("AverageTransmission", "YearsAsRates", "MarriageMixing", "AgeingByState", "ExactBalance")


def projected(inputs, year):
    """The people at the start and the end of a year, its rates and its flows."""
    work, span = np.zeros(1, WORK), range(1985, year + 1)
    people, flows = np.zeros(len(span) + 1, PEOPLE), np.zeros(len(span), FLOWS)
    people[:1], men = _start(inputs, work)
    rates = yearly_rates(inputs, span, men)
    engine()(rates, people, work, flows, np.zeros((0, BANDS)))
    return people[-1], people[0], rates[-1], flows[-1]


@pytest.mark.parametrize("on", [True, False])
def test_a_year_is_that_of_the_plain_statement(on):
    rng, base = np.random.default_rng(on), inputs_with(dict.fromkeys(SWITCHES, on))
    tables = [table for table in base.design.inputs.values() if table.in_model and not table.unit.whole]
    moved = {each: base.values[each.name] * rng.uniform(0.85, 1.1, base.values[each.name].shape) for each in tables}
    inputs = changed(base, [(each.name, values.clip(each.unit.low, each.unit.high)) for each, values in moved.items()])
    inputs = changed(inputs, [("BehaviourChange", 1)])
    start, end, rates, flows = projected(inputs, 2005)
    plain = PlainYear(inputs, 2005, start, rates["visits"])
    expected = np.array([[plain.people[g, state] for state in states.ALL] for g in range(2)])
    np.testing.assert_allclose(end["adults"].reshape(expected.shape)[..., 1:], expected[..., 1:], rtol=1e-8, atol=1e-6)
    by_relationship = np.add.reduceat(flows["infections"][:, :4, FIRST_BAND:], [0, 2, 3], axis=1)
    np.testing.assert_allclose(by_relationship, plain.infections, rtol=1e-8, atol=1e-6)


def test_table_2s_mean_infectiousness_divides_all_six_probabilities():
    mean = (0.25 * 10 + 5.16 + 4.14 * 2.5 + 1.96 * 5) / 11.51
    inputs = inputs_with()
    divided = changed(inputs, [("AverageTransmission", False), ("Transmission", inputs.values["Transmission"] / mean)])
    np.testing.assert_allclose(series_of(inputs, 1995)("hiv_positive"), series_of(divided, 1995)("hiv_positive"))


def test_the_mix_of_spouses_is_the_mean_of_both_sexes_choices():
    men, women = spouse_mix(np.array([0.35, 0.25]), 0.56, 0.5)
    assert men[0, 0] == pytest.approx((0.35 * (0.44 + 0.56 * 0.25) + 0.25 * (0.44 + 0.56 * 0.35)) / 2)
    assert men.sum() == pytest.approx(1)
    np.testing.assert_array_equal(men, women.T)


def test_weddings_come_nearer_to_that_mix_than_partnerships_would_bring_them():
    target = spouse_mix(np.array([0.35, 0.25]), 0.56, 0.5)[0]
    gaps = []
    for on in (True, False):
        weddings = series_of(inputs_with({"MarriageMixing": on}), 1985).history["flows"]["partnerships"][0, 0, 1]
        gaps.append(np.abs(weddings / weddings.sum() - target).sum())
    assert gaps[0] < gaps[1] / 2


def test_single_ages_add_up_to_their_bands_and_the_young_are_older_the_sicker_they_are():
    _, end, _, _ = projected(inputs_with(), 1999)
    singly = end["single_ages"].reshape(2, 5, HIV, BANDS)
    np.testing.assert_allclose(singly.sum(1)[..., :-1], end["adults"].sum(1).reshape(2, HIV, BANDS)[..., :-1])
    oldest = singly[1, 4, CLEAR:-1, 2] / singly[1, :, CLEAR:-1, 2].sum(0)  # women of 24, among those of 20-24
    assert oldest[0] < oldest[2] < oldest[3] < oldest[4]
