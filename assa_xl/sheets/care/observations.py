"""The further observations that SA2025 is fitted to."""

from collections.abc import Iterator
from dataclasses import replace

from assa_xl.cells import column_letters
from assa_xl.sheets import observations
from assa_xl.sheets.care.programmes import THEMBISA
from assa_xl.sheets.tables import SHARE, Axis, Observed, Table, Unit, axis, numbered

YEARS = numbered("Year", 2000, 2040)
CHILD_AGES = axis("2-4", "5-9", "10-14", "0-4", "5-14")
CHILD_DEATH_AGES = axis("5-9", "10-14", title="Ages")
_ADULTS, _ERROR = axis("15+"), Unit("a standard error", "0.00%", 1e-6, 1)
_HSRC = f"Human Sciences Research Council, national household surveys, as compiled for {THEMBISA}"

CHILDREN, COVERAGE, MALE_SHARE, DIAGNOSIS = "Children's prevalence", "ART coverage", "Men's share of ART", "Diagnosis"
# By their title on the Fit sheet: the start of their tables' names, indicator and sex.
SURVEYS = {
    CHILDREN: [("BoysHousehold", "prevalence", "male"), ("GirlsHousehold", "prevalence", "female")],
    COVERAGE: [("MaleCoverage", "art_coverage", "male"), ("FemaleCoverage", "art_coverage", "female")],
    MALE_SHARE: [("MaleArtShare", "male_share_on_art", "both")],
    DIAGNOSIS: [("Diagnosed", "diagnosed_share", "both")],
}
_TESTED, _IN_BLOOD = "The share who tested positive.", "The share of the infected with antiretrovirals in their blood."
_TABLES: list[tuple[str, Axis, str, str, str]] = [
    ("MaleCoverage", _ADULTS, "ART coverage, men", _IN_BLOOD, _HSRC),
    ("FemaleCoverage", _ADULTS, "ART coverage, women", _IN_BLOOD, _HSRC),
    (
        "MaleArtShare",
        _ADULTS,
        "Men's share of ART",
        "Of adults on ART.",
        f"Programme data, with the errors assigned to them, as compiled for {THEMBISA}",
    ),
    (
        "Diagnosed",
        _ADULTS,
        "Diagnosed",
        "The share of the infected who know it.",
        "Press reports of the Human Sciences Research Council's 2022 survey. The error is our choice",
    ),
    ("BoysHousehold", CHILD_AGES, "Household prevalence, boys", _TESTED, _HSRC),
    ("GirlsHousehold", CHILD_AGES, "Household prevalence, girls", _TESTED, _HSRC),
]


def survey_tables() -> Iterator[Table]:
    """Side by side, sharing the years in column A."""
    column = 2
    for name, ages, title, meaning, source in _TABLES:
        for suffix, heading, own_title, text, unit in (
            ("Observed", title, title, f"{meaning} Leave a year without a survey empty.", SHARE),
            (
                "Error",
                "Its standard error",
                f"{title}: standard error",
                "Calibration needs one for each.",
                _ERROR,
            ),
        ):
            at = f"{column_letters(column)}5"
            yield Observed(
                name + suffix,
                at,
                YEARS,
                ages,
                heading=heading,
                label_gap=column - 1,
                title=own_title,
                meaning=text,
                unit=unit,
                source=source,
            )
            column += len(ages.labels)


def child_deaths() -> Iterator[Table]:
    for who, row in (("Boys", 285), ("Girls", 330)):
        yield from (replace(table, columns=CHILD_DEATH_AGES) for table in observations.deaths(who, row))
