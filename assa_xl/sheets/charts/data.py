"""The ChartData sheet: what the charts plot, kept apart from Results so that a user may delete or move its rows."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from assa_xl.compiling.kernels import Array
from assa_xl.sheets.axes import ADULT_AGES, AGE, AGE_GROUP, ANTENATAL_AGES, MAX_YEARS
from assa_xl.sheets.observations import BROAD_AGES, CASE_AGES, SURVEY_YEARS
from assa_xl.sheets.results import Statistic
from assa_xl.sheets.tables import Axis, Output, Table, axis, numbered

if TYPE_CHECKING:
    from assa_xl.outputs.view import View

YEARS_RUN = numbered("Years run", 0, MAX_YEARS)
SURVEYED_AGES = ANTENATAL_AGES.labels[:5]
CASE_YEARS = (1993, 1994)
SHOWN_YEARS = range(1, 5)  # so many years of observations are shown by age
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


def years_table(shares: list[Statistic], counts: list[Statistic], name: str = "ChartYears", at: str = "B4") -> Output:
    def compute(view: "View") -> Array:
        lines = np.column_stack([view.series.years, *(view.series(*line[1:]) for line in shares + counts)])
        return np.pad(lines, ((0, len(YEARS_RUN.labels) - len(lines)), (0, 0)), constant_values=np.nan)

    return Output(
        name,
        at,
        YEARS_RUN,
        axis("Year", *(line.label for line in shares + counts)),
        heading="At 1 July; antenatal prevalence and yearly numbers are for the next twelve months",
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


def corrected_deaths(view: "View", who: str) -> Array:
    return view.entered(f"{who}DeathsRegistered") / view.entered(f"{who}DeathsCompleteness")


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
        added=table.added,
    )
    return [table, legend]


class _Profile(NamedTuple):
    """Observations by age beside the model of the same year: the first, the last, and years spread evenly between.

    A `calendar` year has half of the flows of each of the two projection years that it overlaps. `latest` names a
    further column, for the last year of the projection.
    """

    kind: str
    observed: Callable[["View"], Array]
    indicator: str
    sex: str
    ages: Axis
    latest: Callable[["View"], object] | None = None
    calendar: bool = False

    def _chosen(self, view: "View") -> list[tuple[tuple[int, ...], Array]]:
        """The projection years that stand beside each, and its figures."""
        figures = self.observed(view)
        known = np.flatnonzero(~np.isnan(figures).all(1))
        rows = known[np.linspace(0, len(known) - 1, min(len(known), len(SHOWN_YEARS))).round().astype(int)]
        years = [int(SURVEY_YEARS.labels[i]) for i in rows]
        return [((y - 1, y) if self.calendar else (y,), each) for y, each in zip(years, figures[rows], strict=True)]

    def _figures(self, view: "View") -> Array:
        table = np.full((len(self.ages.labels), 2 * len(SHOWN_YEARS) + bool(self.latest)), np.nan)
        for k, (years, figures) in enumerate(self._chosen(view)):
            table[:, 2 * k] = figures
            table[:, 2 * k + 1] = view.mean_of(self.indicator, self.sex, self.ages.labels, years)
        if self.latest:
            table[:, -1:] = view.by_ages(self.indicator, self.ages.labels, [self.sex])
        return table

    def _names(self, view: "View") -> list[str]:
        names = []
        for years, _ in self._chosen(view):
            names += [f"{self.kind}, {years[-1]}", f"Model, {years[-1]}{_unless_reached(view, years)}"]
        names += ["No data"] * (2 * len(SHOWN_YEARS) - len(names))
        return [*names, f"Model, {self.latest(view)}"] if self.latest else names

    def tables(self, name: str, row: int, heading: str) -> list[Table]:
        pairs = [f"{kind} {k}" for k in SHOWN_YEARS for kind in (self.kind.split()[0], "Model")]
        table = Output(
            name,
            f"U{row}",
            self.ages,
            axis(*pairs, *["Latest"] * bool(self.latest)),
            heading=heading,
            compute=self._figures,
            format="#,##0" if self.indicator == "deaths" else "0.0%",
            added=self.indicator != "deaths",
        )
        return _named(table, f"AF{row}", self._names)


def _reported_deaths(sex: str, row: int) -> list[Table]:
    observed = partial(corrected_deaths, who=sex)
    profile = _Profile("Registered (corrected)", observed, "deaths", sex.lower(), ADULT_AGES, _twelve_months, True)
    return profile.tables(f"Chart{sex}Deaths", row, f"{sex} deaths, with those registered divided by completeness")


def _household(sex: str, row: int) -> list[Table]:
    profile = _Profile(
        "Survey",
        lambda v: v.entered(f"{sex}HouseholdObserved"),
        "prevalence",
        sex.lower(),
        ADULT_AGES,
        lambda v: v.year,
    )
    return profile.tables(f"Chart{sex}Household", row, f"{sex} prevalence, in years with a household survey")


_ANTENATAL = _Profile(
    "Survey", lambda v: v.entered("AntenatalObserved")[:, 1:], "antenatal_prevalence", "female", ANTENATAL_AGES
)
REPORTED_DEATHS = [*_reported_deaths("Female", 27), *_reported_deaths("Male", 39)]
HOUSEHOLD = [
    *_household("Female", 182),
    *_household("Male", 195),
    Output(
        "ChartBroadAges",
        "U208",
        SURVEY_YEARS,
        BROAD_AGES,
        heading="Prevalence of both sexes at 1 July",
        compute=lambda v: np.column_stack(
            [v.by_year(SURVEY_YEARS.labels, "prevalence", "both", str(ages)) for ages in BROAD_AGES.labels]
        ),
        format="0.0%",
        added=True,
    ),
]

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
    *_ANTENATAL.tables("ChartAntenatalYears", 170, "Antenatal prevalence, in years with a survey"),
    *HOUSEHOLD,
]
