"""The rows of Results, and the tables of the projected year."""

from collections.abc import Iterator, Sequence

import numpy as np

from assa_xl.companions.partnerships import surveys
from assa_xl.companions.partnerships.assumptions import AGES
from assa_xl.companions.partnerships.equations.states import ALL, State
from assa_xl.companions.partnerships.indicators import ROUTES
from assa_xl.companions.partnerships.surveys import REPORTED
from assa_xl.compiling.kernels import Array
from assa_xl.outputs.view import View
from assa_xl.sheets.axes import AGE_GROUP, ANTENATAL_AGES, SEX
from assa_xl.sheets.results import Sections, Statistic
from assa_xl.sheets.tables import Axis, Output, Table, axis

_SEXES = ("male", "female")
_HIV_STATES = {
    "Acute": "acute_hiv",
    "Asymptomatic": "asymptomatic_hiv",
    "Pre-AIDS": "stage_3",
    "AIDS": "stage_4",
    "On ART": "on_art",
}
SHARES = {
    "Virgin": "virgin",
    "Married": "married",
    "No partner": "no_partner",
    "One partner": "one_partner",
    "Two partners": "multiple_partners",
}


def _each_sex(label: str, indicator: str, ages: str = "all") -> Iterator[Statistic]:
    return (Statistic(f"{label}, {sex}", indicator, sex, ages) for sex in _SEXES)


def _by_sex(label: str, indicator: str, ages: str = "all") -> list[Statistic]:
    return [Statistic(label, indicator, "both", ages), *_each_sex(label, indicator, ages)]


SECTIONS: Sections = {
    "Size of the population": [
        *_by_sex("Population", "population"),
        *_by_sex("HIV-positive", "hiv_positive"),
        Statistic("HIV-positive children (0-14)", "hiv_positive", "both", "0-14"),
        *(Statistic(label, indicator) for label, indicator in _HIV_STATES.items()),
    ],
    "HIV prevalence rates": [
        Statistic("Prevalence", "prevalence"),
        *_by_sex("Prevalence at 15-49", "prevalence", "15-49"),
        *_by_sex("Prevalence at 15-24", "prevalence", "15-24"),
        *_each_sex("Prevalence at 15-49, high risk", "prevalence_high_risk", "15-49"),
        *_each_sex("Prevalence at 15-49, low risk", "prevalence_low_risk", "15-49"),
        Statistic("Prevalence of sex workers", "prevalence_sex_workers", "female", "10+"),
        Statistic("Antenatal prevalence", "antenatal_prevalence", "female"),
        *(
            Statistic(f"Antenatal prevalence at {ages}", "antenatal_prevalence", "female", str(ages))
            for ages in ANTENATAL_AGES.labels
        ),
    ],
    "Incidence rates": [
        *_by_sex("New infections", "new_infections"),
        *(
            Statistic(f"New infections at {ages}", "new_infections", "both", ages)
            for ages in ("10+", "10-24", "25-49", "50+")
        ),
        Statistic("Babies infected", "infections_by_mother"),
        *_by_sex("Incidence at 15-49", "incidence", "15-49"),
    ],
    "New infections by type of relationship": [
        row for name, (_, label) in ROUTES.items() for row in _by_sex(label, f"infections_{name}", "10+")
    ],
    "Partnerships": [
        *_each_sex("New non-spousal partnerships", "new_partnerships", "10+"),
        *_each_sex("New marriages", "new_marriages", "10+"),
        *(row for label, name in SHARES.items() for row in _each_sex(f"{label} at 15-49", name, "15-49")),
        Statistic("Sex workers", "sex_workers", "female", "10+"),
        Statistic("Acts of commercial sex", "sex_worker_contacts", "male", "10+"),
    ],
    "Condom use, women aged 15-19": [
        Statistic(f"Protected acts: {kind}", f"condom_use_{kind.replace('-', '_')}", "female", "15-19")
        for kind in ("non-spousal", "spousal", "commercial")
    ],
    "Births and deaths": [
        Statistic("Births", "births"),
        Statistic("Births to HIV+ mothers", "births_to_hiv_positive"),
        Statistic("Total fertility rate", "total_fertility", "female"),
        *_by_sex("All deaths", "deaths"),
        *_by_sex("AIDS deaths", "aids_deaths"),
        Statistic("Non-AIDS deaths", "non_aids_deaths"),
        Statistic("Cumulative AIDS deaths", "cumulative_aids_deaths"),
        Statistic("Starting ART", "starting_art"),
        Statistic("Child mortality (5q0)", "child_mortality"),
        *_by_sex("Adult mortality (45q15)", "adult_mortality"),
        *_by_sex("Life expectancy at birth", "life_expectancy"),
    ],
}

HEADLINES = (
    Statistic("Population", "population"),
    Statistic("HIV-positive", "hiv_positive"),
    Statistic("Prevalence at 15-49", "prevalence", "both", "15-49"),
    Statistic("New infections", "new_infections"),
    Statistic("New infections at 10+", "new_infections", "both", "10+"),
    Statistic("AIDS deaths", "aids_deaths"),
    Statistic("On ART", "on_art"),
    Statistic("Two partners at 15-49", "multiple_partners", "both", "15-49"),
)


def by_age(view: View, indicators: Sequence[str], ages: Axis, sex: str) -> Array:
    return np.hstack([view.by_ages(name, ages.labels, [sex]) for name in indicators])


def _by_sex_and_age(name: str, at: Sequence[str], heading: str, ages: Axis, columns: dict[str, str]) -> list[Table]:
    """Counts have a row of totals."""
    counts = columns is not SHARES
    return [
        Output(
            f"{sex.title()}{name}",
            cell,
            ages,
            axis(*columns),
            heading=f"{sex.title()} {heading}",
            compute=lambda view, sex=sex: by_age(view, list(columns.values()), ages, sex),  # type: ignore[misc]
            format="#,##0" if counts else "0.0%",
            total=counts,
        )
        for sex, cell in zip(_SEXES, at, strict=True)
    ]


def _label(state: State) -> str:
    groups = ("high", "low")
    held = [*(f"{groups[j]} spouse" for j in state.spouse), *(groups[j] for j in state.short)]
    alone = "virgin" if state.virgin else "sex worker" if state.sex_worker else "single"
    return f"{groups[state.risk].title()} risk: {' and '.join(held) or alone}"


POPULATION = _by_sex_and_age(
    "ByHivState", ("G4", "G27"), "population at 1 July", AGE_GROUP, {"Clear": "hiv_negative", **_HIV_STATES}
)
INFECTIONS = _by_sex_and_age(
    "Infections",
    ("B4", "B25"),
    "new infections in the twelve months from 1 July",
    AGES,
    {label: f"infections_{name}" for name, (_, label) in ROUTES.items()},
)
PARTNERS: list[Table] = [
    *_by_sex_and_age("Partners", ("B4", "I4"), "partners and marriage, as shares of each age", AGES, SHARES),
    Output(
        "PartnersAsSurveyed",
        "B23",
        surveys.AGES,
        axis(*REPORTED),
        heading="The sexually experienced, as the survey groups them, without reporting bias",
        compute=lambda v: np.hstack(
            [v.by_ages(each.indicator, surveys.AGES.labels, [each.sex]) for each in REPORTED.values()]
        ),
        format="0.0%",
    ),
]
STATES: list[Table] = [
    Output(
        f"{sex}States",
        at,
        Axis("Own risk: partners' risk", tuple(map(_label, ALL if g else ALL[:-1]))),
        AGES,
        heading=f"{sex} population at 1 July, by state of behaviour and age",
        compute=lambda view, g=g: view.record["states"][g, : len(ALL) - 1 + g],  # type: ignore[misc]
        total=True,
    )
    for g, (sex, at) in enumerate(zip(SEX.labels, ("B4", "B28"), strict=True))
]
