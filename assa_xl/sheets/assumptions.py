"""The Assumptions sheet: risk groups, imported infections and sexual transmission."""

import numpy as np

from assa_xl.sheets.axes import ADULT_AGE, AGE_AT_INFECTION, AT_RISK, RISK_GROUP, ROUTE, SEX, STAGE
from assa_xl.sheets.tables import (
    CHANCE,
    FACTOR,
    SHARE,
    UNLABELLED,
    YEAR,
    Axis,
    Input,
    Locator,
    Output,
    Table,
    Title,
    Unit,
    axis,
)

PAPER = "Johnson & Dorrington (2006)"
GUIDE = "ASSA2008 user guide"

_NOT_SHARE = {(3, sex): np.s_[0:3, sex : sex + 1] for sex in range(2)}
_NEVER_MEET = ((0, 2), (2, 0))
_WOMAN, _MAN = Axis("Woman \\ partner", AT_RISK.labels), Axis("Man \\ partner", AT_RISK.labels)


def _population_total(at: Locator, i: int, j: int) -> str:
    return f"SUM({at('StartPopulation').part(columns=slice(j, j + 1) if j < 2 else slice(None))})"


def _not_fertility(at: Locator, i: int, j: int) -> str:
    shares = at("RiskShares")
    births = "".join(f"-{shares.cell(g, 1)}*{at(f'{name}Fert').cell(0, 0)}" for g, name in enumerate(AT_RISK.labels))
    return f"IF({shares.cell(3, 1)}>0,(1{births})/{shares.cell(3, 1)},0)"


def _fertility(group: str, row: int) -> Input:
    return Input(
        f"{group}Fert",
        f"E{row}",
        axis(group),
        axis("Rel. fertility") if group == "PRO" else UNLABELLED,
        label_gap=3,
        title=f"Relative fertility of {group} women",
        unit=FACTOR,
        source=f"{PAPER}, Table 1",
        meaning="Shares the births of each age among the risk groups, without changing their total.",
    )


REMARK = Title(
    "ModelRemark",
    "G2",
    UNLABELLED,
    compute=lambda v: np.array([v.past_data(v.year) or None], object),
    common=True,
    added=True,
)

RUN: list[Table] = [
    Input(
        "StartYear",
        "C38",
        axis("Start year"),
        heading="Projection",
        title="Start year",
        unit=YEAR,
        common=True,
        meaning="The starting population is that of 1 July of this year. A year before a table's first "
        "takes the table's first rates.",
        source=f"{GUIDE}, 4.1",
    ),
    Input(
        "TargetYear",
        "I9",
        UNLABELLED,
        axis("Target year"),
        title="To specific year",
        unit=YEAR,
        in_model=False,
        common=True,
        meaning="The year at which a projection ends, unless another is asked for.",
        source="Your choice",
    ),
    Output("ShownYear", "C39", axis("Projected to"), compute=lambda v: v.year, format="0", common=True),
    REMARK,
]

POPULATION: list[Table] = [
    Output(
        "StartTotals",
        "C5",
        axis("People"),
        axis("Male", "Female", "Total"),
        heading="Starting population",
        compute=lambda v: np.append(sums := v.entered("StartPopulation").sum(0), sums.sum()),
        formula=_population_total,
    ),
    Input(
        "RiskShares",
        "C9",
        RISK_GROUP,
        SEX,
        heading="Adults by risk group",
        title="Share in each risk group",
        meaning="Of those who are sexually experienced. PRO: sex workers and their frequent clients. STD: often "
        "have other sexually transmitted diseases. RSK: others at risk. NOT is what remains.",
        unit=SHARE,
        transposed=True,
        remainders=_NOT_SHARE,
        source=f"{PAPER}, Table 1",
    ),
    _fertility("PRO", 9),
    _fertility("STD", 10),
    _fertility("RSK", 11),
    Output(
        "NOTFert",
        "E12",
        axis("NOT"),
        label_gap=3,
        compute=lambda v: v.not_fertility,
        format="0.00",
        formula=_not_fertility,
        checked=True,
    ),
    Input(
        "ImmigrantRiskShares",
        "C16",
        RISK_GROUP,
        SEX,
        heading="Migrants by risk group",
        title="Share of migrants in each risk group",
        meaning="Of adult migrants who are sexually experienced.",
        unit=SHARE,
        transposed=True,
        remainders=_NOT_SHARE,
        source=f"{GUIDE}, 3.6: as for residents",
    ),
    Output(
        "MedianSurvival",
        "C24",
        Axis("", tuple(f"Median years to death, infected at {a}" for a in AGE_AT_INFECTION.labels)),
        SEX,
        heading="Survival with HIV (with the ART given so far), and imports",
        format="0.00",
        compute=lambda v: v.median_survival[:6].reshape(2, 3).T,
    ),
    Input(
        "ImportedInfections",
        "C27",
        axis("Imported infections"),
        title="Imported infections",
        columns=SEX,
        header=False,
        unit=Unit("a number", "#,##0.0", 0, 1e7),
        meaning="They start the epidemic. They are not people: in every year they add to the prevalence of "
        "PRO partners, evenly over ages 14-59.",
    ),
    Input(
        "MaleBirthShare",
        "C32",
        axis("Share of births that are boys"),
        title="Share of births that are boys",
        meaning="The rest are girls.",
        unit=Unit("a share", "0.00%", 0, 1),
        source="Our choice: 101.6 boys to 100 girls",
    ),
]

MOTHER_TO_CHILD: list[Table] = [
    Output(
        "VerticalNow",
        "C30",
        axis("Mother to child at birth, this year", "Mother to child by breast milk, this year"),
        heading="Births, and sexual debut",
        compute=lambda v: [v.work["perinatal"], v.work["breast_milk"]],
        format="0.0%",
    ),
    Input(
        "PerinatalTransmission",
        "X24",
        ROUTE.part(0, 1),
        heading="Mother to child, without intervention",
        title="Share infected at birth",
        meaning="Of the babies of HIV+ mothers, without intervention.",
        unit=SHARE,
        source=f"{PAPER}, 2.4",
    ),
    Input(
        "BreastMilkTransmission",
        "X25",
        ROUTE.part(1),
        title="Share infected by breast milk",
        meaning="Of the babies of HIV+ mothers who escape infection at birth, without intervention.",
        unit=SHARE,
        source=f"{PAPER}, 2.4",
    ),
]

PARTNERS: list[Table] = [
    Input(
        "DebutCorrelation",
        "C33",
        axis("Correlation of early debut and risk"),
        title="Correlation of early debut and risk",
        meaning="At 1 those bound for PRO, STD and RSK are the first to have sex, at -1 the last, and at 0 "
        "like everyone else.",
        unit=Unit("a correlation", "0.00", -1, 1),
        source="Our choice",
    ),
    Input(
        "PartnerMix",
        "M5",
        _WOMAN,
        AT_RISK,
        heading="Risk group of a woman's partners",
        title="Share of a woman's partners",
        meaning="By her risk group (row) and his (column). STD is what remains; PRO and RSK never meet.",
        unit=SHARE,
        holes=_NEVER_MEET,
        source=f"{PAPER}, Table 1",
        remainders={(0, 1): np.s_[0:1, 0:1], (1, 1): np.s_[1:2, 0:3:2], (2, 1): np.s_[2:3, 2:3]},
    ),
    Output(
        "MalePartnerMix",
        "M11",
        _MAN,
        AT_RISK,
        heading="Risk group of a man's partners",
        compute=lambda v: v.work["mixing"][0],
        format="0.0%",
    ),
    Input(
        "PartnersPerYear",
        "M17",
        AT_RISK,
        axis("Women"),
        heading="New partners a year",
        title="A woman's new partners a year",
        meaning="At the average level of sexual activity. Men's numbers follow, so that partnerships balance.",
        unit=Unit("a number", "0.0", 0, 5000),
        source=f"{PAPER}, Table 1",
    ),
    Output(
        "MalePartners", "N17", AT_RISK, axis("Men"), label_gap=2, compute=lambda v: v.work["partners"][0], format="0.0"
    ),
    Input(
        "ContactsPerPartner",
        "M23",
        _WOMAN,
        AT_RISK,
        heading="Contacts per partner",
        title="Sex acts per partnership",
        meaning="In a year, by her risk group (row) and his (column).",
        unit=Unit("a number", "0.0", 0, 1000),
        holes=_NEVER_MEET,
        source=f"{PAPER}, Table 1",
    ),
    Input(
        "CondomEffectiveness",
        "M28",
        axis("Effectiveness"),
        heading="Condoms",
        title="Effectiveness of condoms",
        meaning="The share of transmission that a condom prevents in one sex act.",
        unit=SHARE,
        source=f"{PAPER}, 2.3",
    ),
    Output(
        "CondomUseNow",
        "M32",
        ADULT_AGE,
        AT_RISK,
        heading="Condom use this year, after social marketing",
        compute=lambda v: v.work["condom_use"].T,
        format="0.0%",
    ),
    Output(
        "MaleToFemaleNow",
        "R5",
        _WOMAN,
        AT_RISK,
        heading="Male to female, this year",
        compute=lambda v: v.work["transmission"][1],
        format="0.000%",
    ),
    Output(
        "FemaleToMaleNow",
        "R11",
        _MAN,
        AT_RISK,
        heading="Female to male, this year",
        compute=lambda v: v.work["transmission"][0],
        format="0.000%",
    ),
    Input(
        "StageSexFrequency",
        "R17",
        STAGE,
        axis("Sex acts"),
        heading="Relative levels by stage of disease",
        title="Relative frequency of sex",
        meaning="Multiplies the number of sex acts of an infected partner.",
        unit=FACTOR,
        source=f"{PAPER}, Table 3",
    ),
    Input(
        "StageUnprotected",
        "S17",
        STAGE,
        axis("Unprotected"),
        label_gap=2,
        title="Relative share of acts unprotected",
        meaning="Multiplies the share of an infected partner's acts that are unprotected, apart from counselling.",
        unit=FACTOR,
        source=f"{PAPER}, 2.3: only counselling changes it",
    ),
    Input(
        "StageInfectivity",
        "T17",
        STAGE.part(0, 4),
        axis("Infectivity"),
        label_gap=3,
        title="Relative infectivity",
        meaning="Multiplies the chance of transmission. On ART it follows from the fall in viral load; off ART "
        "it is that of stage 4.",
        unit=FACTOR,
        source=f"{PAPER}, 2.3",
    ),
    Output(
        "TreatedInfectivity",
        "T21",
        STAGE.part(4),
        label_gap=3,
        compute=lambda v: v.work["infectivity"][4:],
        format="0.00",
    ),
    Input(
        "YoungSusceptibility",
        "R26",
        axis("14-19", "20-24", title="Ages"),
        axis("Factor"),
        heading="Susceptibility of young women",
        title="Susceptibility of young women",
        meaning="Multiplies the chance of infection for each year of age that a woman is younger than 25.",
        unit=Unit("a factor", "0.00", 0, 3),
        source=f"{PAPER}, equation 9",
    ),
    Input(
        "CondomGroupFactor",
        "R31",
        AT_RISK,
        axis("Factor"),
        heading="Relative condom use",
        title="Relative condom use",
        meaning="Multiplies condom use, or its odds if CondomMultiplesOnOdds is Yes.",
        unit=FACTOR,
        source=f"{PAPER}, Table 1",
    ),
    Input(
        "MaleToFemale",
        "X5",
        _WOMAN,
        AT_RISK,
        heading="Male to female, without intervention",
        title="Transmission from man to woman",
        meaning="In one unprotected act, by her risk group (row) and his (column).",
        unit=Unit(CHANCE.noun, "0.000%", 0, 0.3),
        holes=_NEVER_MEET,
        source=f"{PAPER}, 2.3",
    ),
    Input(
        "FemaleToMale",
        "X11",
        _MAN,
        AT_RISK,
        heading="Female to male, without intervention",
        title="Transmission from woman to man",
        meaning="In one unprotected act, by his risk group (row) and hers (column).",
        unit=Unit(CHANCE.noun, "0.000%", 0, 0.3),
        holes=_NEVER_MEET,
        source=f"{PAPER}, 2.3",
    ),
    Input(
        "CondomUse",
        "X29",
        ADULT_AGE,
        axis("RSK"),
        heading="Condom use before social marketing",
        title="Condom use before social marketing",
        meaning="Not today's use, which is CondomUseNow and far higher. The share of sex acts with a condom before "
        "social marketing multiplies it, by the age of the infected partner.",
        unit=SHARE,
        source=f"{PAPER}, Table 2",
    ),
]

TABLES = [*RUN, *POPULATION, *MOTHER_TO_CHILD, *PARTNERS]
