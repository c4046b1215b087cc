"""The workbook of a lite model, which has one population group."""

from assa_xl.sheets import assumptions, behaviour, changes, demography, interventions, observations, people, survival
from assa_xl.sheets.charts import data as chart_data
from assa_xl.sheets.design import Design, placed
from assa_xl.sheets.reports import fit
from assa_xl.sheets.tables import Table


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
        fit.SHEET: fit.tables((fit.ANTENATAL, fit.HOUSEHOLD, fit.DEATHS)),
        "ChartData": chart_data.TABLES,
    }


def lite(model: str, variant: str) -> Design:
    return Design(model, variant, {sheet: placed(sheet, tables) for sheet, tables in lite_sheets().items()})
