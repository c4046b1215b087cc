"""SA2025's own charts: its programmes, and the further observations that it is fitted to."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from assa_xl.compiling.kernels import Array
from assa_xl.sheets.care import programmes
from assa_xl.sheets.care.observations import CHILD_AGES, CHILD_DEATH_AGES
from assa_xl.sheets.charts import data
from assa_xl.sheets.charts.drawing import BLACK, BLUE, GREEN, PURPLE, VERMILION, Chart, Kind, Look, Plot, Scale, markers
from assa_xl.sheets.charts.standard import AT_JULY, FROM_JULY, LOOKS, PREVALENCE, YEAR, frame, paired, surveyed, yearly
from assa_xl.sheets.observations import SURVEY_YEARS
from assa_xl.sheets.results import Statistic
from assa_xl.sheets.tables import Output, Table, axis

if TYPE_CHECKING:
    from assa_xl.outputs.view import View

_TABLE, _DEATHS, _REPORTED = "ChartCare", "ChartChildDeaths", "ChartOnArt"
_CHILDREN = {"Boys": "male", "Girls": "female"}
_ADULTS = {"Men": ("male", BLUE, "square"), "Women": ("female", VERMILION, "circle")}
_STEPS = {
    "infected who are diagnosed": ("diagnosed_share", "solid"),
    "diagnosed on ART": ("on_art_of_diagnosed", "dash"),
}
_ON_ART = {"All ages": ("PeopleOnArt", "all"), "Under 15": ("ChildrenOnArt", "0-14")}
_DEATH_GROUPS = {f"{who} {ages}": (who, j) for who in _CHILDREN for j, ages in enumerate(CHILD_DEATH_AGES.labels)}
_SHARE, _PEOPLE = Scale("Share (%)", "0%", 0, 1), Scale("People a year", "#,##0", 0)
_BLUE_CELLS = "The observations are blue cells of Care Surveys."

_SHARES = [
    *(
        Statistic(f"{who}: {step}", indicator, sex, "15+")
        for who, (sex, *_) in _ADULTS.items()
        for step, (indicator, _) in _STEPS.items()
    ),
    *(Statistic(f"{who} on ART", "art_coverage", sex, "15+") for who, (sex, *_) in _ADULTS.items()),
    Statistic("Suppressed", "suppressed_share", "both", "15+"),
    Statistic("Children on ART", "art_coverage", "both", "0-14"),
    Statistic("Men's share of ART", "male_share_on_art", "both", "15+"),
    Statistic("Adults diagnosed", "diagnosed_share", "both", "15+"),
    Statistic("Circumcised", "circumcised_share", "male", "15-49"),
    *(
        Statistic(f"{who} {ages}", "prevalence", sex, str(ages))
        for who, sex in _CHILDREN.items()
        for ages in CHILD_AGES.labels
    ),
]
_FLOWS = [
    Statistic("First starts", "starting_art"),
    Statistic("Interruptions", "interrupting_art"),
    Statistic("Returns", "restarting_art"),
]
_PREVENTION = [
    Statistic("Medical circumcisions", "circumcisions", "male"),
    Statistic("All PrEP users", "prep_users"),
    Statistic("Injectable PrEP users", "injectable_prep_users"),
]
_VERTICAL = [
    Statistic("All infected by their mothers", "child_infections"),
    Statistic("At birth", "infections_at_birth"),
    Statistic("By breast milk", "infections_by_breast_milk"),
    Statistic("AIDS deaths under 15", "aids_deaths", "both", "0-14"),
]


def _on_art(view: "View") -> Array:
    """Only projected years, so that the axis ends with them."""
    years = programmes.YEARS.labels
    columns = [np.array(years, float)]
    for name, ages in _ON_ART.values():
        columns += [view.by_year(years, "on_art", "both", ages), view.entered(name)[:, 0]]
    table = np.column_stack(columns)
    table[np.isnan(table[:, 1])] = np.nan
    return table


def _child_deaths(view: "View") -> Array:
    years, columns = np.array(SURVEY_YEARS.labels), []
    for who, j in _DEATH_GROUPS.values():
        line = ("deaths", _CHILDREN[who], str(CHILD_DEATH_AGES.labels[j]))
        modelled = (view.by_year(years - 1, *line) + view.by_year(years, *line)) / 2
        columns += [modelled, data.corrected_deaths(view, who)[:, j]]
    return np.column_stack(columns)


TABLES: list[Table] = [
    Output(
        _REPORTED,
        "AK4",
        data.YEARS_RUN.part(0, len(programmes.YEARS.labels))._replace(title="Row"),
        axis("Year", *(f"{who}: {kind}" for who in _ON_ART for kind in ("model", "given"))),
        heading="On ART at 1 July",
        compute=_on_art,
        format=("0", *["#,##0"] * 4),
    ),
    Output(
        _DEATHS,
        "AR4",
        SURVEY_YEARS,
        axis(*(f"{group}: {kind}" for group in _DEATH_GROUPS for kind in ("model", "registered"))),
        heading="Children's deaths in the calendar year, with those registered divided by completeness",
        compute=_child_deaths,
    ),
    data.years_table(_SHARES, [*_FLOWS, *_PREVENTION, *_VERTICAL], _TABLE, "BB4"),
]


def _line(name: str, column: str, colour: str, dash: str = "solid") -> Plot:
    return yearly(name, column, colour, dash, _TABLE)


def _lines(lines: list[Statistic]) -> list[Plot]:
    return [_line(each.label, each.label, *look[:2]) for each, look in zip(lines, LOOKS, strict=False)]


def _over_time(sheet: str, title: str, x: Scale, y: Scale, plots: list[Plot], note: str) -> Chart:
    edge = frame("Share" if "%" in y.format else "Count")
    return Chart(sheet, title, Kind.XY, x, y, (*plots, edge), note, from_start=True)


def _numbers_on_art() -> Iterator[Plot]:
    for who, (colour, dash, shape) in zip(_ON_ART, LOOKS, strict=False):
        for kind, look in (("model", Look(colour, dash)), ("given", markers(colour, shape))):
            yield yearly(f"{who}: {kind}", f"{who}: {kind}", "", table=_REPORTED)._replace(look=look)


def _coverage() -> Iterator[Plot]:
    for who, (sex, colour, shape) in _ADULTS.items():
        yield _line(f"{who} on ART: model", f"{who} on ART", colour, "solid" if sex == "male" else "dash")
        yield surveyed(f"{who} on ART: survey", f"{sex.title()}CoverageObserved", "15+", markers(colour, shape))
    yield _line("Children on ART: model", "Children on ART", GREEN, "square_dot")
    yield _line("Adults diagnosed: model", "Adults diagnosed", BLACK, "long_dash")
    yield surveyed("Adults diagnosed: survey", "DiagnosedObserved", "15+", markers(BLACK, "triangle"))
    yield _line("Men's share of ART: model", "Men's share of ART", PURPLE, "dash_dot")
    yield surveyed("Men's share of ART: reported", "MaleArtShareObserved", "15+", markers(PURPLE, "diamond"))


def _registered() -> Iterator[Plot]:
    for group, (colour, dash, shape) in zip(_DEATH_GROUPS, LOOKS, strict=False):
        for kind, look in (("model", Look(colour, dash)), ("registered", markers(colour, shape))):
            yield surveyed(f"{group}: {kind}", _DEATHS, f"{group}: {kind}", look)


CHARTS = (
    _over_time(
        "On ART",
        "People on ART",
        AT_JULY,
        Scale("People", "#,##0", 0),
        [*_numbers_on_art()],
        "The markers are the red cells of Programmes, as at the last run. The model is steered to them, so agreement "
        "is no test of it.",
    ),
    _over_time(
        "Cascade",
        "The 95-95-95 cascade of adults, by sex",
        AT_JULY,
        _SHARE,
        [
            *(
                _line(f"{who}: {step}", f"{who}: {step}", colour, dash)
                for step, (_, dash) in _STEPS.items()
                for who, (_, colour, _) in _ADULTS.items()
            ),
            _line("Both: treated who are suppressed", "Suppressed", BLACK, "square_dot"),
        ],
        "Ages 15 and over. Suppression is an input, on Programmes, and is the same for both sexes.",
    ),
    _over_time(
        "ART Coverage",
        "Diagnosis and ART coverage: model and observations",
        AT_JULY,
        _SHARE,
        [*_coverage()],
        f"Shares of the infected, but men's share is of all adults on ART. {_BLUE_CELLS}",
    ),
    _over_time(
        "ART Starts",
        "Starts of ART, interruptions and returns",
        FROM_JULY,
        _PEOPLE,
        _lines(_FLOWS),
        "All ages. Someone who interrupts or returns twice in a year counts twice.",
    ),
    _over_time(
        "Prevention",
        "Medical circumcisions and PrEP users",
        FROM_JULY,
        Scale("Operations in the year; users on average", "#,##0", 0),
        _lines(_PREVENTION),
        "Users are the starts on Programmes times the years of PrEP for each, on Care.",
    ),
    _over_time(
        "Circumcised",
        "HIV-negative men aged 15-49 who are circumcised",
        AT_JULY,
        _SHARE,
        [_line("Circumcised", "Circumcised", BLUE)],
        "By custom or medically.",
    ),
    _over_time("Child Infections", "Children's infections and AIDS deaths", FROM_JULY, _PEOPLE, _lines(_VERTICAL), ""),
    *(
        _over_time(
            f"Child Prevalence - {who}",
            f"HIV prevalence of {who.lower()}: model and household surveys",
            YEAR,
            PREVALENCE,
            [*paired(CHILD_AGES.labels, f"{who}HouseholdObserved", f"{who} ", _TABLE)],
            _BLUE_CELLS,
        )
        for who in _CHILDREN
    ),
    _over_time(
        "Reported deaths - Children",
        "Deaths at ages 5-14: model and registered deaths",
        Scale("Calendar year", "0"),
        Scale("Deaths in the year, from all causes", "#,##0", 0),
        [*_registered()],
        "Registered deaths are the blue cells of MortTable, divided by completeness at each run.",
    ),
)
