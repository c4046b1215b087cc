"""The workbook of the partnership model."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from assa_xl.companions.partnerships import assumptions, charts, results, surveys
from assa_xl.companions.partnerships.history import history
from assa_xl.companions.partnerships.indicators import INDICATORS
from assa_xl.errors import Problem
from assa_xl.inputs.defaults import template_changes
from assa_xl.inputs.input_set import InputSet
from assa_xl.sheets import changes, demography, scenarios
from assa_xl.sheets.assumptions import REMARK
from assa_xl.sheets.design import Design, placed
from assa_xl.sheets.reports import fit
from assa_xl.sheets.tables import Table, Title, axis

_NOTICE = {
    "An independent implementation": "This workbook was made by assa-xl, from the model's published description. Some "
    "of its equations and tables are ours or stand-ins, and its results are not those of the paper's authors.",
    "The model": f"{assumptions.PAPER}, on sexual behaviour and HIV in South Africa: section 2 and the appendices. The "
    "note on each assumption gives its source.",
}
_CAUTION = (
    "With the paper's parameters, this model gives a larger epidemic than the paper or the household surveys.",
    "Calibrate it before quoting numbers of people. docs/partnerships.md gives the differences.",
)
_ABOUT = Title("About", "B46", axis("", ""), compute=lambda _: np.array(_CAUTION, object))


def _conflicts(inputs: InputSet) -> Iterator[Problem]:
    table = inputs.design.inputs["SexWorkerAges"]
    if inputs.values[table.name].sum() == 0:
        yield Problem(str(inputs.place(table).area), f"{table.title}: it is zero at every age")


@cache
def _papers_transmission() -> list[list[float]]:
    return dict(template_changes("partnerships"))["Transmission"]


def _cautions(inputs: InputSet, _last_year: int) -> Iterator[Problem]:
    if inputs.values["Transmission"].tolist() == _papers_transmission():
        yield Problem("", "until it is calibrated, this model gives a larger epidemic than its paper or the surveys")


def partnerships(model: str, variant: str) -> Design:
    sheets: dict[str, list[Table]] = {
        "Assumptions": [*assumptions.FRONT, _ABOUT, REMARK],
        "Results": [],
        "Behaviour": assumptions.BEHAVIOUR,
        "Sex Work": assumptions.SEX_WORK,
        "Condoms": assumptions.CONDOMS,
        "HIV Disease": assumptions.DISEASE,
        "Roll-out": assumptions.ROLLOUT,
        "Demography": assumptions.DEMOGRAPHY,
        "Population": demography.START + results.POPULATION,
        "Partners": results.PARTNERS,
        "States": results.STATES,
        "Infections": results.INFECTIONS,
        "HIVTable": surveys.PREVALENCE,
        "Reported Partners": [*surveys.reported_partners()],
        "Registered Deaths": surveys.DEATHS,
        "Changes": changes.TABLES,
        scenarios.SHEET: scenarios.TABLES,
        fit.SHEET: fit.tables((fit.ANTENATAL, fit.HOUSEHOLD, *surveys.REPORTED, fit.DEATHS)),
        "ChartData": charts.TABLES,
    }
    return Design(
        model,
        variant,
        {sheet: placed(sheet, tables) for sheet, tables in sheets.items()},
        sections=results.SECTIONS,
        headlines=results.HEADLINES,
        indicators=INDICATORS,
        charts=charts.CHARTS,
        history=history,
        conflicts=_conflicts,
        cautions=_cautions,
        notice=_NOTICE,
        surveys={title: [each] for title, each in surveys.REPORTED.items()},
    )
