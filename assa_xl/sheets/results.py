"""The standard rows of the Results sheet. Each is a line of the export, under a label of its own."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from assa_xl.sheets.axes import ANTENATAL_AGES, RISK_GROUP, STAGE, bands

YEAR_LABEL = "Year"
END_LABEL = "NB: Any additions must be inserted above this line!"


class Statistic(NamedTuple):
    label: str
    indicator: str
    sex: str = "both"
    ages: str = "all"


Sections = dict[str, list[Statistic]]
_SEXES = ("male", "female")


def by_sex(label: str, indicator: str, ages: str = "all") -> Iterator[Statistic]:
    yield Statistic(label, indicator, "both", ages)
    for sex in _SEXES:
        yield Statistic(f"{label}, {sex}", indicator, sex, ages)


def _clear_and_infected() -> Iterator[Statistic]:
    parts = [(group, f"_{str(group).lower()}", "14-59") for group in RISK_GROUP.labels]
    for group, suffix, ages in [*parts, ("Young", "", "0-13"), ("OLD", "", "60+")]:
        for sex in _SEXES:
            yield Statistic(f"{sex.title()} {group} clear", f"hiv_negative{suffix}", sex, ages)
            yield Statistic(f"{sex.title()} {group} infected", f"hiv_positive{suffix}", sex, ages)


def _risk_groups(label: str, indicator: str) -> Iterator[Statistic]:
    for sex in _SEXES:
        for group in RISK_GROUP.labels[:3]:
            yield Statistic(f"{label}, {sex} {group}", f"{indicator}_{str(group).lower()}", sex, "14-59")


def stages(who: str, ages: str, names: Iterable[tuple[int, object]]) -> Iterator[Statistic]:
    return (Statistic(f"{who}: {name}", f"stage_{stage}", "both", ages) for stage, name in names)


def _mortality(sex: str) -> list[Statistic]:
    return [Statistic(f"{sex.title()} chance of dying at {ages}", "mortality_rate", sex, ages) for ages in bands(0, 89)]


SECTIONS: Sections = {
    "Size of the population": [*by_sex("Population", "population"), Statistic("HIV-positive", "hiv_positive")],
    "Clear and infected": [*_clear_and_infected()],
    "Numbers AIDS sick": [*by_sex("AIDS sick", "aids_sick")],
    "Deaths": [
        *by_sex("All deaths", "deaths"),
        *by_sex("AIDS deaths", "aids_deaths"),
        *by_sex("Non-AIDS deaths", "non_aids_deaths"),
        Statistic("Deaths at 15+", "deaths", "both", "15+"),
        Statistic("Cumulative AIDS deaths", "cumulative_aids_deaths"),
    ],
    "HIV prevalence rates": [
        *by_sex("Prevalence", "prevalence"),
        *by_sex("Prevalence at 15-49", "prevalence", "15-49"),
        *by_sex("Prevalence at 15-24", "prevalence", "15-24"),
        *by_sex("Prevalence at 20-64", "prevalence", "20-64"),
        Statistic("Prevalence at 0-14", "prevalence", "both", "0-14"),
        *_risk_groups("Prevalence", "prevalence"),
        Statistic("Antenatal prevalence", "antenatal_prevalence", "female"),
        *(
            Statistic(f"Antenatal prevalence at {ages}", "antenatal_prevalence", "female", str(ages))
            for ages in ANTENATAL_AGES.labels
        ),
    ],
    "Incidence rates": [
        *by_sex("New infections", "new_infections"),
        Statistic("Babies infected at birth", "infections_at_birth"),
        Statistic("Babies infected by breast milk", "infections_by_breast_milk"),
        Statistic("Incidence", "incidence"),
        *by_sex("Incidence at 15-49", "incidence", "15-49"),
        *by_sex("Incidence at 15-24", "incidence", "15-24"),
    ],
    "Mortality statistics": [
        Statistic("Crude death rate", "crude_death_rate"),
        Statistic("Crude extra mortality from AIDS", "crude_aids_death_rate"),
        Statistic("Infant mortality", "infant_mortality"),
        Statistic("Infant mortality without AIDS", "infant_mortality_no_aids"),
        Statistic("Child mortality (5q0)", "child_mortality"),
        Statistic("Child mortality without AIDS", "child_mortality_no_aids"),
        *by_sex("Adult mortality (45q15)", "adult_mortality"),
        *by_sex("Adult mortality without AIDS", "adult_mortality_no_aids"),
    ],
    "Demographic indicators": [
        *by_sex("Life expectancy at birth", "life_expectancy"),
        *by_sex("Life expectancy without AIDS", "life_expectancy_no_aids"),
        *(Statistic(f"Population aged {ages}", "population", "both", ages) for ages in ("0-14", "15-49", "65+")),
        Statistic("Dependency ratio", "dependency_ratio"),
    ],
    "Fertility and Growth": [
        Statistic("Births", "births"),
        Statistic("Births to HIV+ mothers", "births_to_hiv_positive"),
        Statistic("Crude birth rate", "crude_birth_rate"),
        Statistic("Total fertility rate", "total_fertility", "female"),
        Statistic("Net migrants", "net_migrants"),
        Statistic("Growth rate", "growth_rate"),
    ],
    "Advocacy output": [
        Statistic("HIV-positive children (0-14)", "hiv_positive", "both", "0-14"),
        *by_sex("HIV-positive adults (15+)", "hiv_positive", "15+"),
        Statistic("Maternal orphans", "maternal_orphans", "both", "0-17"),
        Statistic("Paternal orphans", "paternal_orphans", "both", "0-17"),
        Statistic("Dual orphans", "dual_orphans", "both", "0-17"),
        Statistic("New maternal orphans", "new_maternal_orphans", "both", "0-17"),
    ],
    "Male mortality by age": _mortality("male"),
    "Female mortality by age": _mortality("female"),
    "Force of infection": [*_risk_groups("Incidence", "incidence")],
    "Prevention and treatment programmes": [
        Statistic("Adults tested by VCT", "vct_tests", "both", "14-59"),
        Statistic("Infected adults who know their status", "know_status", "both", "14-59"),
        Statistic("Pregnant women tested", "mtctp_tested", "female"),
        Statistic("Mothers given antiretrovirals", "mtctp_treated", "female"),
        Statistic("Adults newly reaching AIDS", "new_aids", "both", "14+"),
        Statistic("Children newly reaching AIDS", "new_aids", "both", "0-13"),
        Statistic("Adults starting ART", "starting_art", "both", "14+"),
        Statistic("Children starting ART", "starting_art", "both", "0-13"),
        *by_sex("On ART", "on_art"),
    ],
    "Stages of HIV disease": [
        *stages("Adults (15+)", "15+", enumerate(STAGE.labels, 1)),
        *stages("Children (0-14)", "0-14", enumerate(("Pre-AIDS", "AIDS", "On ART", "Off ART"), 3)),
    ],
}

HEADLINES = [
    Statistic("Population", "population"),
    Statistic("HIV-positive", "hiv_positive"),
    Statistic("Prevalence at 15-49", "prevalence", "both", "15-49"),
    Statistic("New infections", "new_infections"),
    Statistic("AIDS deaths", "aids_deaths"),
    Statistic("On ART", "on_art"),
    Statistic("Life expectancy at birth", "life_expectancy"),
    Statistic("Maternal orphans", "maternal_orphans", "both", "0-17"),
]
