"""The workbook of the partnership model."""

from collections.abc import Iterator

from assa_xl.companions.partnerships import assumptions, charts, results, surveys
from assa_xl.companions.partnerships.history import history
from assa_xl.companions.partnerships.indicators import INDICATORS
from assa_xl.errors import Problem
from assa_xl.inputs.input_set import InputSet
from assa_xl.sheets import changes, demography, scenarios
from assa_xl.sheets.assumptions import REMARK
from assa_xl.sheets.design import Design, placed
from assa_xl.sheets.reports import fit
from assa_xl.sheets.tables import Table

_NOTICE = {
    "An independent implementation": "This workbook was made by assa-xl, from the model's published description. Some "
    "of its equations and tables are ours or stand-ins, and its results are not those of the paper's authors.",
    "The model": f"{assumptions.PAPER}, on sexual behaviour and HIV in South Africa: section 2 and the appendices, "
    "with rules from a later version of their model. The note on each assumption gives its source.",
}
_FORMER_RULES = (
    "this workbook is from the first release, and keeps that release's rules and numbers, whose epidemic is larger "
    "than the paper's unless it is calibrated. A new workbook adds the authors' rules for transmission, disease, "
    "marriage and ageing. To use them, make one and enter your changes again. Do not copy Transmission or calibrated "
    "values into it: they mean something else there"
)


def _conflicts(inputs: InputSet) -> Iterator[Problem]:
    table = inputs.design.inputs["SexWorkerAges"]
    if inputs.values[table.name].sum() == 0:
        yield Problem(str(inputs.place(table).area), f"{table.title}: it is zero at every age")


def partnerships(model: str, variant: str) -> Design:
    sheets: dict[str, list[Table]] = {
        "Assumptions": [*assumptions.FRONT, REMARK],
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
        former_rules=_FORMER_RULES,
        notice=_NOTICE,
        surveys={title: [each] for title, each in surveys.REPORTED.items()},
    )
