"""The workbook of ASSA600: a contagion matrix, one survival curve, and neither stages nor interventions."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from assa_xl.model.arrays import BIRTH_COURSE
from assa_xl.outputs.indicators import INDICATORS
from assa_xl.sheets.axes import ADULT_AGE, AT_RISK, SEX, STAGE
from assa_xl.sheets.charts.data import CASE_YEARS
from assa_xl.sheets.charts.drawing import BLUE, ORANGE, Chart, Look
from assa_xl.sheets.charts.standard import CHARTS, SURVIVAL, survival
from assa_xl.sheets.design import Design, placed
from assa_xl.sheets.observations import CASE_AGES
from assa_xl.sheets.results import HEADLINES, SECTIONS
from assa_xl.sheets.tables import Axis, Input, Label, Output, Table, Title, Unit, axis, numbered
from assa_xl.sheets.variants.lite import lite_sheets

_ABSENT_SHEETS = ("Interventions", " HIVTable", " Survival", " Staging", "HIV+ Fertility")  # how their names end
_ABSENT_INDICATORS = {
    *(f"stage_{t}" for t in range(1, 7)),
    *("on_art", "aids_sick", "new_aids", "starting_art", "know_status", "vct_tests"),
    *("mtctp_tested", "mtctp_treated", "infections_by_breast_milk"),
}
_ABSENT_COLUMNS = {*STAGE.labels, "Male by milk", "Female by milk"}
_RELABELLED: Mapping[Label, Label] = {"Sexual debut": "Allocated at 14"}
_WHO = axis("Adults", "Children")
_COURSES = [0, BIRTH_COURSE]
_CURVE = "The share alive t years after infection is 0.5 ^ ((t / median) ^ shape), if only AIDS kills."
_AS_IN_ASSA2002 = "Our choice: that of ASSA2002"
_FITTED = (
    "ASSA600's parameters were never published. These are fitted or chosen, as each cell's note says.",
    "Its published results were among the targets of the fit, so agreement with them is not validation.",
)
_ABOUT = Title("About", "B33", axis("", ""), compute=lambda _: np.array(_FITTED, object))


def _contagion(who: str, at: str, own: str, other: str) -> Input:
    return Input(
        f"ContagionTo{who}",
        at,
        Axis(f"{own} \\ partner", AT_RISK.labels),
        AT_RISK,
        heading=f"Contagion matrix: force of infection on {who.lower()}",
        title=f"Force of infection on {who.lower()}",
        meaning=f"A year, on a {own.lower()} of the row's group with an activity index of 1, if all {other} of the "
        "column's group were infected. PRO and RSK are not neighbours, and never meet.",
        unit=Unit("a force of infection", "0.000", 0, 100),
        holes=((0, 2), (2, 0)),
    )


_CONTAGION: list[Table] = [
    _contagion("Women", "M5", "Woman", "men"),
    _contagion("Men", "M11", "Man", "women"),
    Input(
        "SurvivalMedian",
        "C16",
        _WHO,
        axis("Median years"),
        heading="Survival with HIV",
        title="Median years from infection to death",
        meaning=_CURVE,
        unit=Unit("a number of years", "0.00", 0.1, 100),
        source="Our choice",
    ),
    Input(
        "SurvivalShape",
        "D16",
        _WHO,
        axis("Weibull shape"),
        label_gap=2,
        title="Weibull shape of survival",
        meaning=f"{_CURVE} A shape of 1 is the exponential.",
        unit=Unit("a shape", "0.00", 0.1, 20),
        source="Our choice",
    ),
    *(
        Output(
            f"{sex}InfectionChance",
            at,
            ADULT_AGE,
            AT_RISK,
            heading=f"{sex} chance of infection this year",
            compute=lambda v, s=s: v.work["infection"][s].T,  # type: ignore[misc]
            format="0.00%",
        )
        for s, sex, at in ((1, "Female", "M17"), (0, "Male", "R17"))
    ),
]

_SURVIVAL: list[Table] = [
    Output(
        "Surviving",
        "B4",
        numbered("Duration", 0, 40),
        _WHO,
        heading="Alive, if only AIDS kills",
        compute=lambda v: v.surviving[_COURSES, 1:42].T,
        format="0.0000",
    ),
    Output(
        "AidsMortality",
        "F4",
        numbered("Duration", 0, 40),
        _WHO,
        heading="Chance of dying of AIDS in the next year",
        compute=lambda v: v.work["aids_mortality"][_COURSES, 1:42].T,
        format="0.0000",
    ),
]


def _cases(view: Any) -> Any:
    """No stage is AIDS, so deaths stand beside the reported cases."""
    then = [view.mean_of("aids_deaths", str(sex).lower(), CASE_AGES.labels, CASE_YEARS) for sex in SEX.labels]
    counts = np.column_stack([view.entered("AidsCasesObserved"), *then, view.by_ages("aids_deaths", CASE_AGES.labels)])
    totals = np.nansum(counts, axis=0)
    return counts / np.where(totals > 0, totals, np.nan)


# The tables that these sheets keep. The others keep all of theirs.
_KEPT = {
    "Assumptions": (
        *("StartYear", "TargetYear", "ShownYear", "ModelRemark", "StartTotals", "RiskShares"),
        *("ImportedInfections", "PerinatalTransmission", "MaleBirthShare"),
    ),
    "SexActivity": (
        *("ActivityPosition", "ActivityShape", "PartnerAgeMean", "PartnerAgeVariance"),
        *("Activity", "PartnerAges", "MalePartnerAges"),
    ),
    "Non-HIV Fertility": ("FertilityImprovement", "UltimateFertility", "NonHivFertility"),
    "Young": ("YoungBefore", "YoungAfter", "YoungBirths", "YoungStore"),
}
_DIFFERENT: Mapping[str, Mapping[str, Any]] = {
    "RiskShares": {
        "meaning": "People are allocated in these shares on their 14th birthday, and so are adult migrants. PRO: sex "
        "workers and their clients. STD: often have other sexually transmitted diseases. RSK: others at risk. NOT is "
        "what remains."
    },
    "ImportedInfections": {"at": "C21", "heading": "Start of the epidemic", "header": True},
    "PerinatalTransmission": {
        "at": "C24",
        "heading": "Births",
        "rows": axis("HIV+ mothers' babies infected"),
        "meaning": "Of the babies of HIV+ mothers. Children are infected in no other way.",
        "source": "Our choice",
    },
    "MaleBirthShare": {"at": "C25"},
    "StartYear": {"at": "C28"},
    "ShownYear": {"at": "C29"},
    "ActivityPosition": {"source": _AS_IN_ASSA2002},
    "ActivityShape": {"source": _AS_IN_ASSA2002},
    "PartnerAgeMean": {"at": "B9", "heading": "Ages of a woman's partners", "source": _AS_IN_ASSA2002},
    "PartnerAgeVariance": {"at": "C9", "source": _AS_IN_ASSA2002},
    "PartnerAges": {"at": "J4"},
    "MalePartnerAges": {"at": "J54"},
    "FertilityImprovement": {"at": "B5"},
    "UltimateFertility": {"at": "C5", "title": "Ultimate fertility"},
    "NonHivFertility": {
        "at": "F5",
        "heading": "Fertility to date",
        "title": "Fertility",
        "meaning": "Births a year to each woman of that exact age, whatever her risk group or HIV status. Add a year "
        "by filling the next column.",
    },
    "YoungBirths": {"at": "B42"},
    "YoungStore": {"at": "B50"},
    "ChartCases": {"compute": _cases, "heading": "AIDS cases and the model's deaths, as shares of those aged 15+"},
}


def _without_stages(table: Table) -> Table:
    """A table of people, less the columns for what this model lacks."""
    labels = table.columns.labels
    if not isinstance(table, Output) or not {*labels} & {*_ABSENT_COLUMNS, *_RELABELLED}:
        return table
    kept = [j for j, label in enumerate(labels) if label not in _ABSENT_COLUMNS]
    return replace(
        table,
        columns=Axis(table.columns.title, tuple(_RELABELLED.get(labels[j], labels[j]) for j in kept)),
        compute=lambda view: np.broadcast_to(table.compute(view), table.shape)[:, kept],
    )


def _adapted(sheet: str, tables: Iterable[Table]) -> list[Table]:
    kept = (table for table in tables if sheet not in _KEPT or table.name in _KEPT[sheet])
    return [_without_stages(replace(table, **_DIFFERENT.get(table.name, {}))) for table in kept]


def _sheets() -> Iterator[tuple[str, list[Table]]]:
    for sheet, tables in lite_sheets().items():
        if sheet == "Assumptions":
            yield sheet, [*_adapted(sheet, tables), *_CONTAGION, _ABOUT]
        elif sheet == "Male Adult Survival":
            yield "Survival", _SURVIVAL
        elif not sheet.endswith(_ABSENT_SHEETS):
            yield sheet.removeprefix("Non-HIV "), _adapted(sheet, tables)


def _chart(chart: Chart) -> Chart:
    if chart is SURVIVAL:
        curves = ("Adults", Look(BLUE)), ("Children", Look(ORANGE, "dash"))
        return replace(survival(*((who, "Surviving", who, look) for who, look in curves)), note="")
    if chart.sheet != "AIDS Age Profile":
        return chart
    note = "The model has no stage of sickness, so its lines are AIDS deaths. The cases are blue cells of HIVTable."
    return replace(chart, title="Age profile of reported AIDS cases and the model's AIDS deaths", note=note)


def assa600(model: str, variant: str) -> Design:
    indicators = {name: each for name, each in INDICATORS.items() if name not in _ABSENT_INDICATORS}
    sections = {title: [row for row in rows if row.indicator in indicators] for title, rows in SECTIONS.items()}
    return Design(
        model,
        variant,
        {sheet: placed(sheet, tables) for sheet, tables in _sheets()},
        sections={title: rows for title, rows in sections.items() if rows},
        headlines=[row for row in HEADLINES if row.indicator in indicators],
        indicators=indicators,
        charts=[_chart(chart) for chart in CHARTS],
    )
