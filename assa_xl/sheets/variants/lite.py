"""The workbook of a lite model, which has one population group."""

from dataclasses import replace

from assa_xl.errors import Problem
from assa_xl.sheets import (
    assumptions,
    behaviour,
    changes,
    demography,
    interventions,
    observations,
    people,
    scenarios,
    survival,
)
from assa_xl.sheets.charts import data
from assa_xl.sheets.design import Design, placed
from assa_xl.sheets.reports import fit
from assa_xl.sheets.tables import Table

ASSA_CAUTION = Problem(
    "", "in 2012 ASSA advised against quoting ASSA2008's AIDS mortality and mother-to-child transmission beyond 2008"
)


def lite_sheets() -> dict[str, list[Table]]:
    """In the order of the original workbook."""
    return {
        "Assumptions": assumptions.TABLES,
        "Results": [],
        "Interventions": interventions.TABLES,
        "Population": demography.START + demography.POPULATION,
        "MortTable": demography.MORTALITY + observations.DEATHS,
        "SexActivity": behaviour.ACTIVITY,
        "Male HIVTable": survival.hiv_table(0),
        "Female HIVTable": survival.hiv_table(1),
        "HIVTable": [observations.ANTENATAL_NOW, observations.CLINIC_FACTOR, *observations.SURVEYS],
        "Male Adult Survival": survival.adult_survival(0),
        "Fem Adult Survival": survival.adult_survival(1),
        "Male Staging": survival.staging(0),
        "Female Staging": survival.staging(1),
        "Paediatric Survival": survival.paediatric_survival(),
        "Non-HIV Fertility": demography.NON_HIV_FERTILITY,
        "HIV+ Fertility": demography.HIV_FERTILITY,
        "Male Migration": demography.migration("Male"),
        "Female Migration": demography.migration("Female"),
        **people.adult_sheets(),
        "Young": people.young(),
        "Changes": changes.TABLES,
        scenarios.SHEET: scenarios.TABLES,
        fit.SHEET: fit.tables((fit.ANTENATAL, fit.HOUSEHOLD, fit.DEATHS)),
        "ChartData": data.TABLES,
    }


def lite(model: str, variant: str) -> Design:
    return Design(model, variant, {sheet: placed(sheet, tables) for sheet, tables in lite_sheets().items()})


def beyond_2008(_inputs: object, last_year: int) -> list[Problem]:
    return [ASSA_CAUTION] if last_year > 2008 else []


def lite_2008(model: str, variant: str) -> Design:
    return replace(lite(model, variant), cautions=beyond_2008, takes_provinces=True, provinces="provinces")
