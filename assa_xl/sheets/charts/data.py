"""The ChartData sheet: what the charts plot, kept apart from Results so that a user may delete or move its rows."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from assa_xl.compiling.kernels import Array
from assa_xl.sheets.axes import ADULT_AGES, AGE, AGE_GROUP, ANTENATAL_AGES, MAX_YEARS
from assa_xl.sheets.observations import CASE_AGES, SURVEY_YEARS
from assa_xl.sheets.results import Statistic
from assa_xl.sheets.tables import Axis, Output, Table, axis, numbered

if TYPE_CHECKING:
    from assa_xl.outputs.view import View

YEARS_RUN = numbered("Years run", 0, MAX_YEARS)
SURVEYED_AGES = ANTENATAL_AGES.labels[:5]
CASE_YEARS = (1993, 1994)
DEATH_YEARS = range(1, 5)  # so many years of registered deaths are shown
_SEXES = ("Male", "Female")
_EXACT_AGE = AGE.part(0, 90)

_SHARES = [
    Statistic("Female PRO", "prevalence_pro", "female", "14-59"),
    Statistic("Female STD", "prevalence_std", "female", "14-59"),
    Statistic("Male STD", "prevalence_std", "male", "14-59"),
    Statistic("Female RSK", "prevalence_rsk", "female", "14-59"),
    Statistic("Female 15-49", "prevalence", "female", "15-49"),
    Statistic("Male 15-49", "prevalence", "male", "15-49"),
    Statistic("Antenatal", "antenatal_prevalence", "female"),
    *(Statistic(f"Antenatal {ages}", "antenatal_prevalence", "female", str(ages)) for ages in SURVEYED_AGES),
]
_COUNTS = [
    Statistic("New infections", "new_infections"),
    Statistic("AIDS deaths", "aids_deaths"),
    Statistic("Non-AIDS deaths", "non_aids_deaths"),
    Statistic("Cumulative AIDS deaths", "cumulative_aids_deaths"),
]


def years_table(shares: list[Statistic], counts: list[Statistic]) -> Output:
    def compute(view: "View") -> Array:
        lines = np.column_stack([view.series.years, *(view.series(*line[1:]) for line in shares + counts)])
        return np.pad(lines, ((0, len(YEARS_RUN.labels) - len(lines)), (0, 0)), constant_values=np.nan)

    return Output(
        "ChartYears",
        "B4",
        YEARS_RUN,
        axis("Year", *(line.label for line in shares + counts)),
        heading="At 1 July; antenatal prevalence, new infections and yearly deaths are for the next twelve months",
        compute=compute,
        format=("0", *["0.0%"] * len(shares), *["#,##0"] * len(counts)),
    )


def _cases(view: "View") -> Array:
    """Each column sums to 1, or is empty if it has nobody."""
    reported = view.entered("AidsCasesObserved")
    then = [view.mean_of("aids_sick", sex.lower(), CASE_AGES.labels, CASE_YEARS) for sex in _SEXES]
    counts = np.column_stack([reported, *then, view.by_ages("aids_sick", CASE_AGES.labels)])
    totals = np.nansum(counts, axis=0)
    return counts / np.where(totals > 0, totals, np.nan)


def _mortality(view: "View") -> Array:
    """A logarithmic axis has no place for zero."""
    rates = np.hstack([view.by_ages(name, _EXACT_AGE.labels) for name in ("mortality_rate", "mortality_rate_no_aids")])
    return np.where(rates > 0, rates, np.nan)


def _registered(view: "View", sex: str) -> dict[int, Array]:
    """Deaths over completeness, in the first and last years that have both and in years spread evenly between."""
    corrected = view.entered(f"{sex}DeathsRegistered") / view.entered(f"{sex}DeathsCompleteness")
    known = np.flatnonzero(~np.isnan(corrected).all(1))
    chosen = np.linspace(0, len(known) - 1, min(len(known), len(DEATH_YEARS))).round().astype(int)
    return {int(SURVEY_YEARS.labels[i]): corrected[i] for i in known[chosen]}


def _deaths(view: "View", sex: str) -> Array:
    """A calendar year has half of the deaths of each of the two projection years that it overlaps."""
    table = np.full((len(ADULT_AGES.labels), 2 * len(DEATH_YEARS) + 1), np.nan)
    for k, (year, corrected) in enumerate(_registered(view, sex).items()):
        table[:, 2 * k] = corrected
        table[:, 2 * k + 1] = view.mean_of("deaths", sex.lower(), ADULT_AGES.labels, (year - 1, year))
    table[:, -1:] = view.by_ages("deaths", ADULT_AGES.labels, [sex.lower()])
    return table


def _twelve_months(view: "View") -> str:
    return f"{view.year}/{(view.year + 1) % 100:02}"


def _unless_reached(view: "View", years: tuple[int, ...]) -> str:
    return "" if view.covers(years) else " (not projected)"


def _case_names(view: "View") -> list[str]:
    forms = (
        "{} reported, 1993-94",
        "{} model, 1993-94" + _unless_reached(view, CASE_YEARS),
        f"{{}} model, {view.year}",
    )
    return [form.format(f"{sex}:") for form in forms for sex in _SEXES]


def _death_names(view: "View", sex: str) -> list[str]:
    names = []
    for year in _registered(view, sex):
        names += [f"Registered (corrected), {year}", f"Model, {year}{_unless_reached(view, (year - 1, year))}"]
    return [*names, *["No data"] * (2 * len(DEATH_YEARS) - len(names)), f"Model, {_twelve_months(view)}"]


def _mortality_names(view: "View") -> list[str]:
    return [f"{sex}{cause}, {_twelve_months(view)}" for cause in ("", " without AIDS") for sex in _SEXES]


def _named(table: Output, at: str, names: Callable[["View"], list[str]]) -> list[Table]:
    """A table, and the legend of each of its columns, which gives the year."""
    legend = Output(
        f"{table.name}Legend",
        at,
        Axis("Column", table.columns.labels),
        axis("Legend"),
        heading=table.heading.partition(",")[0],
        compute=lambda view: np.array(names(view), object),
        format="@",
    )
    return [table, legend]


def _reported_deaths(sex: str, row: int) -> list[Table]:
    table = Output(
        f"Chart{sex}Deaths",
        f"U{row}",
        ADULT_AGES,
        axis(*(f"{kind} {k}" for k in DEATH_YEARS for kind in ("Registered", "Model")), "Latest"),
        heading=f"{sex} deaths, with those registered divided by completeness",
        compute=lambda v: _deaths(v, sex),
    )
    return _named(table, f"AF{row}", lambda v: _death_names(v, sex))


REPORTED_DEATHS = [*_reported_deaths("Female", 27), *_reported_deaths("Male", 39)]

TABLES: list[Table] = [
    years_table(_SHARES, _COUNTS),
    Output(
        "ChartFrame",
        "U165",
        axis("From", "To"),
        axis("Year", "Share", "Count"),
        heading="The least that the axes of a time chart span",
        compute=lambda v: [[v.series.years[0], 0, 0], [v.series.years[0] + 10, 0.05, 10]],
        format=("0", "0%", "0"),
    ),
    *_named(
        Output(
            "ChartCases",
            "U4",
            CASE_AGES,
            axis(*(f"{sex} {kind}" for kind in ("reported", "1993-94", "latest") for sex in _SEXES)),
            heading="AIDS cases, as shares of those aged 15 and over",
            compute=_cases,
            format="0.0%",
        ),
        "AF4",
        _case_names,
    ),
    *_named(
        Output(
            "ChartAntenatal",
            "U17",
            ANTENATAL_AGES,
            axis("Latest"),
            heading="Antenatal prevalence",
            compute=lambda v: v.by_ages("antenatal_prevalence", ANTENATAL_AGES.labels, ["female"]),
            format="0.0%",
        ),
        "AF17",
        lambda v: [f"Model, {v.year}"],
    ),
    *REPORTED_DEATHS,
    *_named(
        Output(
            "ChartPyramid",
            "U51",
            AGE_GROUP,
            axis(*_SEXES),
            heading="Population, with males negative to draw them on the left",
            compute=lambda v: v.by_ages("population", AGE_GROUP.labels) * [-1, 1],
        ),
        "AF51",
        lambda v: [f"{sex}, 1 July {v.year}" for sex in _SEXES],
    ),
    *_named(
        Output(
            "ChartMortality",
            "U72",
            _EXACT_AGE,
            axis(*_SEXES, *(f"{sex} no AIDS" for sex in _SEXES)),
            heading="Mortality, as the chance of dying within a year of each birthday",
            compute=_mortality,
            format="0.00000",
        ),
        "AF72",
        _mortality_names,
    ),
]
