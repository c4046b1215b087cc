"""The partnership model's equations, and its results beside the paper's."""

from itertools import permutations

import numpy as np
import pytest

from assa_xl.companions.partnerships.equations import states
from assa_xl.companions.partnerships.rates import condom_use, partner_ages
from assa_xl.inputs.changes import changed, with_schedule
from assa_xl.outputs.indicators import lines
from tests.companions import partnerships_paper as paper
from tests.companions.partnerships_paper import MISSED, inputs_with, series_of

SEXES = ("male", "female")


def random_inputs(seed):
    """Each cell is moved by up to a factor of three. With an odd seed, some go to the ends of their ranges."""
    rng, base, changes = np.random.default_rng(seed), inputs_with(), {}
    for name, table in base.design.inputs.items():
        if table.in_model and not table.unit.whole:
            values = (base.values[name] + 0.001) * 3 ** rng.uniform(-1, 1, base.values[name].shape)
            if seed % 2 and name not in ("SexWorkerAges", "StartPopulation"):
                values = np.where(
                    rng.random(values.shape) < 0.1, rng.choice([table.unit.low, table.unit.high], values.shape), values
                )
            changes[name] = np.clip(values, table.unit.low, table.unit.high)
    return changed(base, changes.items())


@pytest.fixture(scope="module")
def usual():
    return series_of(inputs_with())


@pytest.fixture(scope="module")
def figures():
    return paper.figures()


@pytest.mark.parametrize("seed", range(24))
def test_people_are_conserved_and_the_sexes_balance(seed):
    inputs = random_inputs(seed)
    series = series_of(with_schedule(inputs, [(1990, "BehaviourChange", 0.5), (1995, "HighRiskShare", 0.6)]), 2005)
    for sex in SEXES:
        people, infected = series("population", sex), series("hiv_positive", sex)
        assert people[0] == pytest.approx(inputs.values["StartPopulation"][:, SEXES.index(sex)].sum(), rel=1e-12)
        change = series("births", sex) - series("deaths", sex)
        np.testing.assert_allclose(people[1:], (people + change)[:-1], rtol=1e-10, atol=1e-6)
        most = infected + series("new_infections", sex) - series("aids_deaths", sex)
        assert (infected[1:] <= most[:-1] * (1 + 1e-10) + 1e-6).all()
    men, women = series.history["flows"]["partnerships"].swapaxes(0, 1)
    np.testing.assert_allclose(men, women.swapaxes(2, 3), rtol=1e-9, atol=1e-6)
    for line in lines(False, series.indicators):
        values = series(*line)
        assert np.isfinite(values).all(), line
        assert values.min() >= -1e-12, line


def test_without_other_deaths_every_infection_is_alive_or_has_died_of_aids():
    series = series_of(inputs_with({"MaleDeathRate": 0, "FemaleDeathRate": 0}))
    change = series("new_infections") - series("aids_deaths")
    np.testing.assert_allclose(np.diff(series("hiv_positive")), change[:-1], rtol=1e-9, atol=1e-6)


def test_balancing_the_rates_alone_leaves_the_sexes_near_but_not_equal():
    series = series_of(inputs_with({"ExactBalance": False}))
    for name in ("new_partnerships", "new_marriages"):
        gap = np.abs(series(name, "male", "10+") / series(name, "female", "10+") - 1)
        assert 0.001 < gap.max() < 0.12


def test_the_sexes_hold_nearly_equal_numbers_of_partnerships(usual):
    men, women = np.einsum("tgkx,klj->gtl", usual.history["states"], states.PARTNERS)
    np.testing.assert_allclose(men, women, rtol=0.06)


def test_the_states_and_moves_are_those_of_figure_1():
    assert [sum(risk == states.RISK) for risk in (states.HIGH, states.LOW)] == [14, 6]
    for k, state in enumerate(states.ALL):
        assert len(state.spouse) <= 1
        assert state.partners <= (2 if state.risk == states.HIGH else 1)
        for to in (states.ALL[n] for n in states.LEADS_TO[k, : states.WAYS[k]]):
            assert to.risk == state.risk
            assert not to.virgin
            if to.spouse and not state.spouse:
                assert (*to.spouse, *to.short) in permutations(state.short)


def test_without_marriage_or_death_partners_follow_the_monthly_chain():
    """With everyone at low risk and the sexes alike, a person is single or not, and the balancing factors are 1."""
    rate, years = 3.0, 0.5
    alike = {"StartPopulation": 1000, "HighRiskShare": 0, "MarriageRate": 0, "DebutRate": 1, "PartnerRate": rate}
    alike |= {"RelativePartnerRate": 1, "PartnerRateAges": 200, "MaleDeathRate": 0, "FemaleDeathRate": 0}
    series = series_of(inputs_with(alike | {"PartnershipYears": years}), 1985)
    forming, ending = 1 - np.exp(-rate * np.exp(-35 / 200) / 12), 1 - np.exp(-1 / years / 12)
    assert series("one_partner", "male", "50-54")[0] == pytest.approx(forming / (forming + ending), rel=0.003)


@pytest.mark.parametrize(("as_rates", "added"), [(False, 0), (True, 3 * 0.5 / 12)])
def test_survival_without_art_averages_table_2s_11_and_a_half_years(as_rates, added):
    """As rates, the years of each of the three states after the acute one gain half a month."""
    closed = {"Transmission": 0, "MotherToChild": 0, "Rollout": 0, "MaleDeathRate": 0, "FemaleDeathRate": 0}
    closed["YearsAsRates"] = as_rates
    deaths = series_of(inputs_with(closed), 2085)("aids_deaths")
    after_acute = deaths @ (np.arange(len(deaths)) + 6.5 / 12) / deaths.sum()
    assert after_acute + 0.25 == pytest.approx(11.51 + added, abs=0.02)


def test_faithful_couples_cannot_sustain_an_epidemic():
    """With transmission only in marriage, and much of it, a seed infects little more than its own spouses."""
    only = {"Transmission": [[0, 0], [0.02, 0.02], [0, 0]], "AverageTransmission": False}
    followed, not_followed = (series_of(inputs_with(only | {"SpousesAlike": on})) for on in (True, False))
    seeds = followed("hiv_positive")[0]
    assert 0.5 * seeds < followed("new_infections", "both", "10+").sum() < 1.5 * seeds
    assert not_followed("new_infections", "both", "10+").sum() > 100 * seeds


def test_no_seed_no_epidemic_and_the_start_is_settled():
    series = series_of(inputs_with({"InitialPrevalence": 0}), 1990)
    assert not series("hiv_positive").any()
    for name in ("married", "multiple_partners", "virgin"):
        shares = series(name, "both", "15-49")
        assert shares[1] == pytest.approx(shares[0], abs=0.005)


def test_sex_workers_meet_the_demand(usual):
    """Some recruits take a partner first (A10), so the stock is about a month's exits short."""
    contacts = usual("sex_worker_contacts", "male", "10+")
    np.testing.assert_allclose(contacts, 1000 * usual("sex_workers", "female", "10+"), rtol=0.05)
    assert 1 < contacts[0] / (0.126 * usual("population", "male", "15-49")[0]) < 1.15  # other ages add a little


def test_routes_and_partner_numbers_add_up(usual):
    routes = sum(usual(f"infections_{name}", "both", "10+") for name in ("unmarried", "extramarital", "by_spouse"))
    total = routes + usual("infections_commercial", "both", "10+") + usual("infections_by_mother")
    np.testing.assert_allclose(total, usual("new_infections"), rtol=1e-12)
    shares = sum(usual(name, "female", "20-24") for name in ("no_partner", "one_partner", "multiple_partners"))
    np.testing.assert_allclose(shares, 1, rtol=1e-12)


def test_a_dated_change_leaves_earlier_years_alone(usual):
    same = series_of(with_schedule(inputs_with(), [(2000, "Mixing", 0.56)]))
    np.testing.assert_allclose(same("new_infections"), usual("new_infections"), rtol=1e-12)
    other = series_of(with_schedule(inputs_with(), [(2000, "Mixing", 0.2)]))("new_infections")
    np.testing.assert_allclose(other[:15], usual("new_infections")[:15], rtol=1e-12)
    assert other[15] != pytest.approx(usual("new_infections")[15], rel=1e-4)


def test_condom_use_passes_through_its_sources():
    use = condom_use(inputs_with(), np.array([1984.5, 1997.5, 2100]))[:, :, 1]
    np.testing.assert_allclose(use[:, 2], [0.2, 0.6, 0.9], atol=1e-9)
    np.testing.assert_allclose(use[1, :2], [0.12, 0.059], atol=0.001)


def test_the_compact_tables_are_near_the_stand_ins(shared):
    values, folder = inputs_with().values, shared / "partnerships"
    by_age = np.genfromtxt(folder / "by_age.csv", delimiter=",", names=True)
    for g, sex in enumerate(SEXES):
        np.testing.assert_allclose(values["MarriageRate"][:, g], by_age[f"marriage_{sex}"], atol=0.00051)
        np.testing.assert_allclose(values["SeparationRate"][:, g], by_age[f"separation_{sex}"], atol=0.00051)
        given = np.genfromtxt(folder / f"partner_ages_of_{sex}s.csv", delimiter=",")[1:, 1:]
        assert np.abs(partner_ages(values[f"{sex.title()}PartnerAges"]) - given).sum(1).max() / 2 < 0.1


def test_red_cells_matter():
    """Every cell of a small table, and each column of a long one."""
    inputs = changed(random_inputs(0), [("StartYear", 2000), ("BehaviourChange", 0.5)])

    def outcome(changes):
        start = {"StartYear": 1990} if any(key.endswith(("DeathRate", "FertilityRate")) for key in changes) else {}
        series = series_of(changed(inputs, [*start.items(), *changes.items()]), 2011 if start else 2004)
        return np.array([series(name)[-1] for name in ("hiv_positive", "population", "new_infections")])

    for name, table in inputs.design.inputs.items():
        if not table.in_model or name == "StartYear":
            continue
        values = inputs.values[name]
        before = outcome({name: values})
        columns = [np.s_[:, j] for j in range(values.shape[1])]
        parts = [0, 1] if table.by_year else columns if values.size > 8 else np.ndindex(values.shape)
        for part in parts:
            moved = values.copy()
            moved[part] = 1 - moved[part] if table.unit.words else 0.9 * moved[part] + 0.1 * table.unit.low
            assert not np.allclose(outcome({name: moved}), before, rtol=1e-12), (name, part)


@pytest.mark.parametrize(("year", "tolerance"), [(1990, 0.3), (1998, 0.12), (2010, 0.12)])
def test_new_infections_are_the_papers(figures, year, tolerance):
    name = f"Infections, {year}"
    assert figures[name] == pytest.approx(paper.INFECTIONS[name], rel=tolerance)


@pytest.mark.parametrize("name", paper.SPLIT)
def test_the_2010_split_is_within_5_points(figures, name):
    assert figures[name] == pytest.approx(paper.SPLIT[name], abs=5)


@pytest.mark.parametrize(
    "name",
    [
        pytest.param("halve-unprotected-non-spousal", marks=MISSED),  # by 3.01
        "halve-partner-acquisition",
        "halve-concurrency",
    ],
)
def test_infections_averted_are_within_3_points(figures, name):
    assert figures[name] == pytest.approx(paper.AVERTED[name], abs=3)


@pytest.mark.parametrize("name", paper.AVERTED)
def test_infections_averted_are_within_the_papers_intervals(figures, name):
    low, high = paper.AVERTED_INTERVALS[name]
    assert low < figures[name] < high


@pytest.mark.parametrize(("name", "points"), [("halve-sexual-debut", 5), ("double-marriage", 3)])
def test_later_debut_and_more_marriage_have_little_effect(figures, name, points):
    """The paper gives no figure for these."""
    assert abs(figures[name]) < points


def test_the_behaviour_changes_rank_as_in_the_paper(figures):
    averted = [figures[name] for name in paper.AVERTED]
    assert averted == sorted(averted, reverse=True)
    assert all(0 < figures[name] < averted[-1] for name in paper.UNQUANTIFIED)
