import pytest

from assa_xl.inputs.defaults import default_inputs
from assa_xl.legacy.reading.people_tables import column_label
from assa_xl.legacy.reading.results_labels import meanings, read_label
from assa_xl.legacy.reading.results_rows import read_sheet
from assa_xl.outputs.indicators import INDICATORS
from assa_xl.projection import Projection, plan
from assa_xl.sheets.results import SECTIONS


def read(label, heading="", above=None):
    found = meanings(read_label(label), read_label(heading), above and read_label(above), INDICATORS)
    return [" ".join(statistic[1:]) for statistic in found]


@pytest.mark.parametrize(
    ("label", "heading", "expected"),
    [
        ("Fem STD HIV+", "Clear and infected", "hiv_positive_std female 14-59"),
        ("Infected", "Clear and infected", "hiv_positive both all"),
        ("Not infected", "", "hiv_negative both all"),
        ("Birth rate", "Fertility and Growth", "crude_birth_rate both all"),
        ("AIDS", "Deaths", "aids_deaths both all"),
        ("Normal deaths (men)", "", "non_aids_deaths male all"),
        ("Women aged 15 – 49 (%)", "HIV prevalence rates", "prevalence female 15-49"),
        ("ANC prevalence 20-24", "", "antenatal_prevalence female 20-24"),
        ("Infant mortality rate per 1 000", "", "infant_mortality both all"),
        ("Under 5 mortality", "", "child_mortality both all"),
        ("e0 females, no AIDS", "", "life_expectancy_no_aids female all"),
        ("35-39", "Male mortality by age", "mortality_rate male 35-39"),
        (40.0, "Female mortality by age", "mortality_rate female 40"),
        ("Double orphans <18", "", "dual_orphans both 0-17"),
        ("Total population ('000)", "", "population both all"),
        ("Infant mortality rate (/1000)", "", "infant_mortality both all"),
        ("Under-5 mortality rate (/1000 live births)", "", "child_mortality both all"),
        ("Crude birth rate per 1000 population", "", "crude_birth_rate both all"),
        ("Prob that 15-year old dies before 60", "", "adult_mortality both all"),
        ("Prob. that a 15 yr old man will die before age 60", "", "adult_mortality male all"),
        ("Prob that 15-year-old female dies before 60 (non-AIDS)", "", "adult_mortality_no_aids female all"),
        ("Prob that 15-year old dies before 50", "", "mortality_rate both 15-49"),
        ("Probability of dying between ages 15 and 60", "", "adult_mortality both all"),
        ("Chance of dying before age 5", "", "child_mortality both all"),
        ("HIV prevalence in females aged 25 or older", "", "prevalence female 25+"),
        ("AIDS deaths in individuals 15 years or older", "", "aids_deaths both 15+"),
        ("Population 14 or younger", "", "population both 0-14"),
        ("Population >= 65", "", "population both 65+"),
        ("HIV-positive individuals", "", "hiv_positive both all"),
        ("Number of individuals starting ART", "", "starting_art both all"),
        ("Individuals aged 65 and over", "", "population both 65+"),
        ("Individuals aged 15 or older", "AIDS deaths", "aids_deaths both 15+"),
        ("Total population", "AIDS deaths", "population both all"),
        ("HIV incidence in youth", "", "incidence both 15-24"),
        ("Prevalence in female youth (15-34)", "", "prevalence female 15-34"),
        ("Prevalence in young women", "", "prevalence female 15-24"),
        ("Youth mortality", "", "mortality_rate both 15-24"),
        ("Young infected", "", "hiv_positive both 0-13"),
        ("Prevalence in 15-24 year olds", "", "prevalence both 15-24"),
    ],
)
def test_labels_in_other_words(label, heading, expected):
    assert read(label, heading) == [expected]


@pytest.mark.parametrize(
    ("label", "heading", "above"),
    [
        ("15-65", "Population", "Total population"),
        ("AIDS Male PRO deaths", "Deaths", None),
        ("AIDS deaths of teachers", "Deaths", None),
        ("Deaths / births", "", None),
        ("Male", "Deaths", "Workdays lost"),
        ("Male PRO Death Rate", "Fertility and Growth", None),
        ("Infection rate", "", None),
        ("Prevalence in PRO and STD", "", None),
        ("Prob that 15-year old survives to 60", "", None),
        ("Prob that 15-year old dies of AIDS before 60", "", None),
        ("Prob that 15-year old teacher dies before 60", "", None),
        ("Prob that 15-year old is infected before 60", "", None),
        ("Prob that 60-year old dies before 15", "", None),
        ("Prevalence in children and youth", "", None),
        ("Prevalence in older individuals", "", None),
        ("Prevalence > 15", "", None),
        ("Prevalence ≤ 15", "", None),
        ("Births per individual", "", None),
        ("Incidence per 100 person-years", "", None),
        ("Infant mortality / 2000", "", None),
    ],
)
def test_a_label_with_more_to_it_is_not_taken_for_a_standard_row(label, heading, above):
    assert read(label, heading, above) == []


@pytest.mark.parametrize(
    ("unit", "size"),
    [("(/1000)", 1e3), ("/ 1,000", 1e3), ("per 10 000", 1e4), ("(/100000)", 1e5), ("per 1 000 000", 1e6), ("(%)", 100)],
)
def test_a_unit_is_read_whole_and_never_as_an_age(unit, size):
    assert read_label(f"Mortality {unit} 0-4") == read_label("Mortality 0-4")._replace(unit=size)


def test_a_rate_per_thousand_is_scaled_and_a_count_per_thousand_is_not_taken_for_the_count():
    inputs = default_inputs("assa2002")
    series = Projection(plan(inputs, 1987)).series["all"]
    rows = [["STATISTIC", "LATEST", 1985.0, 1986.0]]
    rows += [["Infant mortality rate (/1000)", 0.0, *(1000 * series("infant_mortality")[:2]).tolist()]]
    rows += [["Deaths (/1000)", 0.0, 9.0, 9.0]]
    values = {(i, j): value for i, row in enumerate(rows, 1) for j, value in enumerate(row, 1)}
    found = read_sheet(values, (), "Results", "Results", inputs.design).identified(series).rows
    assert [row.reading for row in found] == ["infant_mortality, both, all; per 1,000", "not recognised"]
    assert found[0].is_certain


def test_none_of_our_own_labels_is_misread():
    for heading, lines in SECTIONS.items():
        for line in lines:
            found = [each.replace("on_art", line.indicator) for each in read(line.label, heading)]  # also stage 5
            assert not found or " ".join(line[1:]) in found, line


@pytest.mark.parametrize(
    ("headings", "sheet", "expected"),
    [
        (["HIV-"], "FemPRO", "Clear"),
        (["Normal", "Deaths"], "FemPRO", "Non-AIDS deaths"),
        (["Clear", "Deaths"], "FemPRO", "of whom clear"),
        (["Total", "Deaths"], "FemPRO", None),
        (["Deaths"], "MaleNOT", "Non-AIDS deaths"),
        (["Mother's milk", "Females"], "Young", "Female by milk"),
        (["Clear", "Male deaths"], "Young", None),
    ],
)
def test_columns_of_people(headings, sheet, expected):
    assert column_label(headings, sheet) == expected
