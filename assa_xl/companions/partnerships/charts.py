"""The partnership workbook's charts, and what they plot. Some are those of the ASSA workbook."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from assa_xl.companions.partnerships.indicators import ROUTES
from assa_xl.compiling.kernels import Array
from assa_xl.outputs.view import View
from assa_xl.sheets.axes import ADULT_AGES, SEX
from assa_xl.sheets.charts import data
from assa_xl.sheets.charts import standard as assa
from assa_xl.sheets.charts.drawing import (
    BLACK,
    BLUE,
    GREEN,
    ORANGE,
    PURPLE,
    VERMILION,
    Cells,
    Chart,
    Kind,
    Look,
    Plot,
    Scale,
    markers,
)
from assa_xl.sheets.charts.standard import frame, surveyed, yearly
from assa_xl.sheets.results import Statistic
from assa_xl.sheets.tables import Output, Table, axis

_HOUSEHOLD_YEAR = 2005
_AGES, _SEXES = Scale("Age group (years)"), (("Male", "men", BLUE, "square"), ("Female", "women", VERMILION, "circle"))
_LOOKS = ((VERMILION, "solid"), (ORANGE, "dash"), (BLUE, "dash_dot"), (GREEN, "square_dot"))
_LABELS = [label for _, label in ROUTES.values()]
_SHARED_TABLES = ("ChartFrame", "ChartCases", "ChartPyramid", "ChartMaleDeaths", "ChartFemaleDeaths")
_SHARED_CHARTS = ("AIDS Age Profile", "ANC Age Prevalence", "Deaths", "Pyramid", "Reported deaths")
_NOTES = {
    "ANC Age Prevalence": "The model's lines are for all pregnant women. Calibration allows the surveys, which are "
    "blue cells of HIVTable, to lie above or below them by one estimated bias."
}


def _household(view: View) -> Array:
    return np.column_stack(
        [view.mean_of("prevalence", sex, ADULT_AGES.labels, [_HOUSEHOLD_YEAR]) for sex in ("male", "female")]
    )


TABLES: list[Table] = [
    data.years_table(
        [
            Statistic("Sex workers", "prevalence_sex_workers", "female", "10+"),
            *(Statistic(f"{sex} 15-49", "prevalence", sex.lower(), "15-49") for sex, *_ in _SEXES),
            Statistic("Antenatal", "antenatal_prevalence", "female"),
            *(
                Statistic(f"Antenatal {ages}", "antenatal_prevalence", "female", str(ages))
                for ages in data.SURVEYED_AGES
            ),
        ],
        [
            Statistic("New infections", "new_infections"),
            Statistic("AIDS deaths", "aids_deaths"),
            Statistic("Non-AIDS deaths", "non_aids_deaths"),
            *(Statistic(label, f"infections_{name}", "both", "10+") for name, (_, label) in ROUTES.items()),
        ],
    ),
    *(table for table in data.TABLES if table.name.startswith(_SHARED_TABLES)),
    Output(
        "ChartHousehold",
        "U72",
        ADULT_AGES,
        axis(*SEX.labels),
        heading=f"Prevalence at 1 July {_HOUSEHOLD_YEAR}",
        compute=_household,
        format="0.0%",
    ),
]


def _by_age(sex: str, who: str) -> Iterator[Chart]:
    yield Chart(
        f"Infections by Age - {sex}",
        f"New HIV infections in {who}, by age and type of relationship",
        Kind.CATEGORIES,
        _AGES,
        Scale("New infections in the year", "#,##0", 0),
        tuple(
            surveyed(label, f"{sex}Infections", label, Look(*look)) for label, look in zip(_LABELS, _LOOKS, strict=True)
        ),
        "In the twelve months from 1 July of the projected year, which the Infections sheet gives.",
    )
    looks = {"No partner": _LOOKS[2], "One partner": _LOOKS[1], "Two partners": _LOOKS[0], "Married": (BLACK, "solid")}
    looks["Virgin"] = PURPLE, "square_dot"
    yield Chart(
        f"Partners by Age - {sex}",
        f"Current partners and marriage of {who}, by age",
        Kind.CATEGORIES,
        _AGES,
        Scale("Share of the age group", "0%", 0, 1),
        tuple(surveyed(label, f"{sex}Partners", label, Look(*look)) for label, look in looks.items()),
        "At 1 July of the projected year, which the Partners sheet gives. A spouse counts as a partner, and those "
        "with no partner include virgins.",
    )


def _household_plots() -> Iterator[Plot]:
    for sex, who, colour, shape in _SEXES:
        model = surveyed(f"{who.title()}: model", "ChartHousehold", sex, Look(colour))
        yield model
        survey = Cells(f"{sex}HouseholdObserved", _HOUSEHOLD_YEAR)
        yield Plot(f"{who.title()}: survey", model.x, survey, markers(colour, shape))


CHARTS = (
    Chart(
        "Infections by Relationship",
        "New HIV infections at ages 10 and over, by type of relationship",
        Kind.XY,
        Scale("Year (twelve months from 1 July)", "0"),
        Scale("New infections a year", "#,##0", 0),
        (*(yearly(label, label, *look) for label, look in zip(_LABELS, _LOOKS, strict=True)), frame("Count")),
        from_start=True,
    ),
    *(chart for sex, who, *_ in _SEXES for chart in _by_age(sex, who)),
    Chart(
        "HIV Prevalence",
        "HIV prevalence: model and surveys",
        Kind.XY,
        Scale("Year", "0"),
        Scale("HIV prevalence (% infected)", "0%", 0),
        (
            yearly("Pregnant women: model", "Antenatal", BLACK),
            surveyed("Antenatal surveys", "AntenatalObserved", "all", markers(BLACK, "circle")),
            yearly("Sex workers: model", "Sex workers", GREEN, "dash_dot"),
            surveyed("Sex workers: surveys", "HighRiskObserved", "Sex workers", markers(GREEN, "triangle")),
            yearly("Women aged 15-49", "Female 15-49", VERMILION, "dash"),
            yearly("Men aged 15-49", "Male 15-49", BLUE, "square_dot"),
            frame("Share"),
        ),
        "The surveys are blue cells of HIVTable. The model's pregnant women include those who use no public clinic.",
        from_start=True,
    ),
    Chart(
        "Household Prevalence",
        f"HIV prevalence by age in {_HOUSEHOLD_YEAR}: model and household survey",
        Kind.CATEGORIES,
        _AGES,
        Scale("HIV prevalence (% infected)", "0%", 0),
        tuple(_household_plots()),
        f"The model's lines appear once the projection reaches {_HOUSEHOLD_YEAR}. The survey is in blue cells of "
        "HIVTable.",
    ),
    *(
        replace(chart, note=_NOTES.get(chart.sheet, chart.note).replace("MortTable", "Registered Deaths"))
        for chart in assa.CHARTS
        if chart.sheet.startswith(_SHARED_CHARTS)
    ),
)
