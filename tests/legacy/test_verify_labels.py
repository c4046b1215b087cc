import pytest

from assa_xl.legacy.reading.people_tables import column_label
from assa_xl.legacy.reading.results_labels import meanings, read_label
from assa_xl.outputs.indicators import INDICATORS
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
    ],
)
def test_a_label_with_more_to_it_is_not_taken_for_a_standard_row(label, heading, above):
    assert read(label, heading, above) == []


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
