"""The findings in section 3 of Johnson & Dorrington (2006). Nothing was fitted to them.

"About" a figure rounds to it, and "almost" rounds up to it. A year may be one out, and a simple fraction 5 points.
"""

import pytest


def missed(reason):
    return pytest.mark.xfail(strict=True, raises=AssertionError, reason=f"{reason}; see docs/validation.md")


@pytest.fixture
def between(show):
    def check(low, ours, high):
        show(ours)
        assert low <= ours <= high

    return check


def gain_from_art(assa2002, year):
    return assa2002("optimistic", "life_expectancy")[year] - assa2002("prevention-only", "life_expectancy")[year]


def asymptomatic(assa2002, scenario, year):
    first, second, infected = (
        assa2002(scenario, name, ages="14+")[year] for name in ("stage_1", "stage_2", "hiv_positive")
    )
    return (first + second) / infected


def orphaned(assa2002, scenario, year):
    orphans, children = (assa2002(scenario, name, ages="0-17")[year] for name in ("maternal_orphans", "population"))
    return orphans / children


def infected_under_20(assa2002, year):
    young, everyone = (assa2002("no-intervention", "new_infections", ages=ages)[year] for ages in ("0-19", "all"))
    return young / everyone


@pytest.mark.parametrize("ages", ["all", "15-49"])
def test_without_interventions_incidence_peaks_about_1998(assa2002, between, ages):
    incidence = assa2002("no-intervention", "incidence", ages=ages)
    between(1997, max(incidence, key=incidence.get), 1999)


def test_prevention_lowers_prevalence_in_2005_by_about_2_points(assa2002, between):
    without, prevented = (
        assa2002(scenario, "prevalence", ages="15-49")[2005] for scenario in ("no-intervention", "prevention-only")
    )
    between(0.015, without - prevented, 0.025)


def test_optimistic_art_adds_almost_7_years_of_life_in_2010(assa2002, between):
    between(6.5, gain_from_art(assa2002, 2010), 7)


def test_optimistic_art_adds_about_3_years_of_life_in_2020(assa2002, between):
    between(2.5, gain_from_art(assa2002, 2020), 3.5)


@pytest.mark.parametrize("scenario", ["no-intervention", "optimistic"])
def test_almost_90_percent_of_infected_adults_are_asymptomatic_in_1995(assa2002, between, scenario):
    between(0.85, asymptomatic(assa2002, scenario, 1995), 0.9)


@missed("44.8% against 45-55%")
def test_without_interventions_about_half_are_asymptomatic_in_2015(assa2002, between):
    between(0.45, asymptomatic(assa2002, "no-intervention", 2015), 0.55)


def test_with_optimistic_art_a_third_are_asymptomatic_in_2015(assa2002, between):
    between(1 / 3 - 0.05, asymptomatic(assa2002, "optimistic", 2015), 1 / 3 + 0.05)


def test_art_changes_incidence_by_under_a_tenth_of_a_point(assa2002, between):
    treated, untreated = (assa2002(scenario, "incidence") for scenario in ("optimistic", "prevention-only"))
    between(0, max(abs(treated[year] - untreated[year]) for year in treated), 0.001)


def test_the_optimistic_scenario_more_than_halves_the_aids_death_rate_in_2010(assa2002, between):
    best, worst = (assa2002(scenario, "crude_aids_death_rate")[2010] for scenario in ("optimistic", "no-intervention"))
    between(0, best / worst, 0.5)


def test_without_interventions_orphanhood_rises_more_than_five_fold(assa2002, between):
    between(5, orphaned(assa2002, "no-intervention", 2015) / orphaned(assa2002, "no-intervention", 1990), 6)


def test_the_optimistic_scenario_leaves_two_thirds_of_the_orphanhood_in_2015(assa2002, between):
    best, worst = (orphaned(assa2002, scenario, 2015) for scenario in ("optimistic", "no-intervention"))
    between(2 / 3 - 0.05, best / worst, 2 / 3 + 0.05)


def test_under_a_fifth_of_infections_are_below_age_20_in_1995(assa2002, between):
    between(0, infected_under_20(assa2002, 1995), 0.2)


@missed("41% against 45-50%")
def test_without_interventions_almost_half_of_infections_are_below_age_20_in_2020(assa2002, between):
    between(0.45, infected_under_20(assa2002, 2020), 0.5)


@missed("20.7 per 1,000 against 25-35")
def test_without_interventions_child_mortality_rises_by_about_30_per_1000(assa2002, between):
    dying = assa2002("no-intervention", "child_mortality")
    between(0.025, dying[2010] - dying[1990], 0.035)


@missed("19.6 per 1,000 against 22.5-25")
def test_prevention_lowers_child_mortality_in_2010_by_almost_25_per_1000(assa2002, between):
    without, prevented = (assa2002(each, "child_mortality")[2010] for each in ("no-intervention", "prevention-only"))
    between(0.0225, without - prevented, 0.025)
