"""The workbook of the back-calculation: its sheets, Results rows and charts."""

from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np

from assa_xl.companions.backcalc import assumptions
from assa_xl.companions.backcalc.equations import Array
from assa_xl.companions.backcalc.history import INDICATORS, MEASURES, history
from assa_xl.outputs.sites import AREAS, RURAL, URBAN
from assa_xl.sheets import changes, scenarios, sites
from assa_xl.sheets.charts.data import YEARS_RUN
from assa_xl.sheets.charts.drawing import BLACK, BLUE, UNSEEN, VERMILION, Cells, Chart, Kind, Look, Plot, Scale, markers
from assa_xl.sheets.design import Design, placed
from assa_xl.sheets.reports import fit
from assa_xl.sheets.results import Statistic
from assa_xl.sheets.tables import Listing, Output, Table, axis, numbered
from assa_xl.sheets.titles import with_group

_SECTIONS = {
    "Adults at 1 July": [
        Statistic("Population", "population"),
        Statistic("HIV-positive", "hiv_positive"),
        Statistic("HIV-negative", "hiv_negative"),
        Statistic("Prevalence", "prevalence"),
    ],
    "Infections in the next twelve months": [
        Statistic("New infections", "new_infections"),
        Statistic("Incidence", "incidence"),
        Statistic("New infections over all adults", "infection_rate"),
    ],
    "Deaths": [
        Statistic("AIDS deaths", "aids_deaths"),
        Statistic("AIDS deaths over all adults", "aids_death_rate"),
        Statistic("Cumulative AIDS deaths", "cumulative_aids_deaths"),
    ],
}
_HEADLINES = ("hiv_positive", "prevalence", "new_infections", "incidence", "aids_deaths")
_NOTICE = {
    "An independent implementation": "This workbook was made by assa-xl, from the model's published description. Its "
    "results are not those of the paper's authors, nor of the World Health Organization.",
    "The model": f"{assumptions.PAPER}, equations 5 to 9. The note on each assumption gives its source.",
}

_NATION = "National"
_LOOKS = {URBAN: Look(VERMILION, "dash"), RURAL: Look(BLUE, "square_dot"), _NATION: Look(BLACK)}
_RATES = {"prevalence": "prevalence", "incidence": "incidence", "aids_death_rate": "AIDS mortality"}
_COUNTS = {"new_infections": "New infections", "aids_deaths": "AIDS deaths"}
_YEARS, _SITES, _SITE_LINES = "ChartYears", "ChartSites", 1000


def _by_year(view: Any) -> Array:
    record = view.series.history
    rates = [MEASURES[name](record if part == _NATION else record[part]) for name in _RATES for part in _LOOKS]
    lines = np.column_stack([record["year"], *rates, *(record[name] for name in _COUNTS)])
    return np.pad(lines, ((0, len(YEARS_RUN.labels) - len(lines)), (0, 0)), constant_values=np.nan)


def _sites(view: Any) -> Array:
    modelled = {
        area: dict(zip(view.series.years, MEASURES["prevalence"](view.series.history[area]), strict=True))
        for area in AREAS
    }
    table = np.full((_SITE_LINES, 5), np.nan)
    for line, survey in zip(table, view.surveys(), strict=False):
        model = modelled[survey.area].get(survey.year, np.nan)
        line[[0, 1 + AREAS.index(survey.area), 3, 4]] = survey.year, survey.prevalence, model, survey.prevalence - model
    return table


_CHART_DATA: list[Table] = [
    Output(
        _YEARS,
        "B4",
        YEARS_RUN,
        axis("Year", *(f"{part.title()} {rate}" for rate in _RATES.values() for part in _LOOKS), *_COUNTS.values()),
        heading="Prevalence at 1 July, and the rest for the next twelve months",
        compute=_by_year,
        format=("0", *["0.00%"] * len(_RATES) * len(_LOOKS), *["#,##0"] * len(_COUNTS)),
    ),
    Output(
        _SITES,
        "P4",
        numbered("Site", 1, _SITE_LINES),
        axis("Year", "Urban", "Rural", "Model", "Difference"),
        heading=f"The first {_SITE_LINES:,} surveys of Sites, and the model",
        compute=_sites,
        format=("0", *["0.0%"] * 4),
    ),
    Output(
        "ChartFrame",
        "W4",
        axis("From", "To"),
        axis("Year", "Share", "Count"),
        heading="The least that the axes span",
        compute=lambda v: [[v.series.years[0], 0, 0], [v.series.years[0] + 10, 0.005, 10]],
        format=("0", "0.0%", "0"),
    ),
]


def _plot(name: str, table: str, column: str, look: Look) -> Plot:
    return Plot(name, Cells(table, column="Year"), Cells(table, column=column), look)


def _curve(part: str, rate: str) -> Plot:
    return _plot(part.title(), _YEARS, f"{part.title()} {rate}", _LOOKS[part])


def _surveyed(area: str) -> Plot:
    look = markers(_LOOKS[area].colour, "circle" if area == URBAN else "x")
    return _plot(f"{area.title()} sites", _SITES, area.title(), look)


def _chart(sheet: str, title: str, y: Scale, plots: list[Plot], note: str = "", flow: bool = False) -> Chart:
    x = Scale("Year (twelve months from 1 July)" if flow else "Year (at 1 July)", "0")
    frame = _plot("Frame", "ChartFrame", "Share" if "%" in y.format else "Count", UNSEEN)
    return Chart(sheet, title, Kind.XY, x, y, (*plots, frame), note, from_start=True)


_PREVALENCE = Scale("HIV prevalence (% of adults)", "0%", 0)
_CHARTS = (
    *(
        _chart(
            f"{area.title()} Sites",
            f"{area.title()} HIV prevalence: model and sentinel sites",
            _PREVALENCE,
            [_plot("Model", _YEARS, f"{area.title()} prevalence", Look(BLACK)), _surveyed(area)],
            "Each marker is a line of Sites, as at the last run. In the examples, some are reconstructed: see their "
            "names there.",
        )
        for area in AREAS
    ),
    _chart("HIV Prevalence", "Adult HIV prevalence", _PREVALENCE, [_curve(part, "prevalence") for part in _LOOKS]),
    _chart(
        "HIV Incidence",
        "Adult HIV incidence",
        Scale("New infections (% of HIV-negative adults)", "0.0%", 0),
        [_curve(part, "incidence") for part in _LOOKS],
        flow=True,
    ),
    _chart(
        "AIDS Mortality",
        "Adult AIDS mortality",
        Scale("AIDS deaths (% of all adults)", "0.0%", 0),
        [_curve(part, "AIDS mortality") for part in _LOOKS],
        flow=True,
    ),
    _chart(
        "Deaths",
        "New HIV infections and AIDS deaths",
        Scale("Adults a year", "#,##0", 0),
        [
            _plot(column, _YEARS, column, look)
            for column, look in zip(_COUNTS.values(), (Look(BLUE, "dash"), Look(VERMILION)), strict=True)
        ],
        flow=True,
    ),
)


def _site_list() -> list[Table]:
    """Each site counts alike in the paper's likelihood, so there is nothing to pool."""
    table = next(table for table in sites.TABLES if table.name == sites.LIST)
    return [replace(table, at="B4", heading=f"{table.heading}. This model does not use the sample sizes")]


def _fit() -> list[Table]:
    """The paper's likelihood has no bias, and its one variance is always estimated."""
    chosen, *others = fit.tables((fit.SINGLE_SITES,))
    assert isinstance(chosen, Listing)
    meaning = "Each line of Sites in these years is compared with its area's prevalence. Empty years mean all."
    kept = {j: choices for j, choices in chosen.choices.items() if j < 4}
    columns, formats = chosen.columns.part(0, 4), chosen.formats[:4]
    return [replace(chosen, columns=columns, formats=formats, choices=kept, meaning=meaning), *others]


def backcalc(model: str, variant: str) -> Design:
    results = {with_group("Results", area): area for area in ("", *AREAS)}
    sheets: dict[str, list[Table]] = {
        "Assumptions": assumptions.TABLES,
        **{sheet: [] for sheet in results},
        sites.SHEET: _site_list(),
        fit.SHEET: _fit(),
        "Changes": changes.TABLES,
        scenarios.SHEET: scenarios.TABLES,
        "ChartData": _CHART_DATA,
    }
    return Design(
        model,
        variant,
        {sheet: placed(sheet, tables) for sheet, tables in sheets.items()},
        results=results,
        sections=_SECTIONS,
        headlines=[row for rows in _SECTIONS.values() for row in rows if row.indicator in _HEADLINES],
        indicators=INDICATORS,
        charts=_CHARTS,
        history=history,
        conflicts=lambda _: (),
        parts=AREAS,
        search=lambda posterior: import_module(f"{__package__}.search").search(posterior),  # these two load scipy
        bounds=lambda: import_module(f"{__package__}.bounds"),
        notice=_NOTICE,
    )
