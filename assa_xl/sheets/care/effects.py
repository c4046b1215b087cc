"""The Care sheet: the rates of diagnosis and treatment, and the effects of prevention."""

from dataclasses import replace

from assa_xl.cells import Position
from assa_xl.sheets.axes import AT_RISK, SEX, STAGE
from assa_xl.sheets.care.programmes import THEMBISA
from assa_xl.sheets.tables import CHANCE, FACTOR, SHARE, SWITCH, Axis, Input, Table, Unit, axis

_OURS = "Our choice"
_RATE = Unit("a rate a year", "0.000", 0, 100)
_NO_CHILDREN = ((0, 1), (1, 1))  # children are in stages 3 and 4
_PREP, _MOTHER = axis("Oral", "Injectable"), axis("On ART before pregnancy", "Started in pregnancy")
_SWITCHED = "No leaves the programme out in every year."


def _by_stage(
    name: str, row: int, title: str, meaning: str, unit: Unit, source: str, holes: tuple[Position, ...] = ()
) -> Input:
    table = _list(name, f"C{row}", STAGE.part(0, 4), title, meaning, unit, source)
    return replace(table, columns=axis("Adults", "Children"), holes=_NO_CHILDREN + holes)


def _one(name: str, at: str, title: str, meaning: str, unit: Unit, source: str, heading: str = "") -> Input:
    return Input(name, at, axis(title), heading=heading, title=title, meaning=meaning, unit=unit, source=source)


def _list(name: str, at: str, rows: Axis, title: str, meaning: str, unit: Unit, source: str) -> Input:
    return Input(name, at, rows, heading=title, title=title, meaning=meaning, unit=unit, source=source)


_TREATMENT: list[Table] = [
    _by_stage(
        "DiagnosisFactor",
        5,
        "Relative rate of diagnosis",
        "Multiplies the year's tests per adult, to give the rate at which the undiagnosed are found.",
        FACTOR,
        _OURS,
    ),
    _by_stage(
        "ArtPriority",
        12,
        "Priority for ART",
        "The places on ART go to the diagnosed and interrupted in proportion to this and to their eligibility.",
        FACTOR,
        f"Stages 1-3: {THEMBISA}. Stage 4 is our choice",
    ),
    _by_stage("ArtDeathRate", 19, "AIDS deaths on ART", "By the present stage.", _RATE, f"Reduced from {THEMBISA}"),
    _by_stage(
        "ArtRecoveryRate", 26, "Recovery on ART", "The rate of going back one stage.", _RATE, _OURS, ((0, 0), (2, 1))
    ),
    Input(
        "SexFactors",
        "C33",
        axis("Death on ART", "Diagnosis", "Priority"),
        SEX,
        heading="Adults' rates by sex",
        title="Factor for the sex",
        meaning="Multiplies the adults' rates above.",
        unit=FACTOR,
        source=f"Priority: {THEMBISA}. The others are our choice",
    ),
    _list("InterruptionRate", "C38", SEX, "Interruption of ART", "Among those on it, of any age.", _RATE, THEMBISA),
    _one("ReturnRate", "C42", "Return to ART", "Among the interrupted.", _RATE, THEMBISA, "After an interruption"),
    _one(
        "InterruptedProgression",
        "C43",
        "Relative speed of progression",
        "Multiplies adults' rates before AIDS, after an interruption. The observations say little about it.",
        FACTOR,
        _OURS,
    ),
    _one(
        "UnsuppressedInfectivity",
        "C46",
        "Relative infectivity, unsuppressed",
        "Of those on ART whose virus is not suppressed. The suppressed infect nobody.",
        FACTOR,
        "Our choice: as in stage 3",
        "On ART",
    ),
]

_MOTHERS: list[Table] = [
    _list("BirthRiskOnArt", "C49", _MOTHER, "Babies infected at birth", "By mothers on ART.", CHANCE, THEMBISA),
    _list(
        "MilkRiskOnArt",
        "C53",
        _MOTHER,
        "Relative risk from breast milk",
        "Multiplies BreastMilkTransmission, for the babies of mothers on ART.",
        SHARE,
        THEMBISA,
    ),
    _one(
        "RecentInfectionRisk",
        "C57",
        "Babies of newly infected mothers",
        "The further share infected by breast milk, where the mother is infected in the year of the birth.",
        SHARE,
        _OURS,
        "Other mothers",
    ),
    _one(
        "VerticalFertility",
        "C58",
        "Fertility if infected since birth",
        "Relative to that of other infected women.",
        FACTOR,
        _OURS,
    ),
]

_BEFORE = "Without the campaign, by custom or medically."
_PREVENTION: list[Table] = [
    _one("CircumcisionOn", "G5", "Medical circumcision campaign", _SWITCHED, SWITCH, _OURS, "Circumcision"),
    _one("CircumcisionEffect", "G6", "Fall in men's force of infection", "If circumcised.", SHARE, THEMBISA),
    _one("CircumcisedAtBirth", "G7", "Circumcised at birth", _BEFORE, SHARE, THEMBISA),
    _one("CircumcisedUltimately", "G8", "Ever circumcised", f"{_BEFORE} With those at birth.", SHARE, THEMBISA),
    _one(
        "CircumcisionAge",
        "G9",
        "Median age, if after birth",
        _BEFORE,
        Unit("an age", "0.0", 1, 90),
        f"Derived from {THEMBISA}",
    ),
    _one("CircumcisionShape", "G10", "Weibull shape of that age", _BEFORE, Unit("a shape", "0.00", 0.1, 20), THEMBISA),
    _list(
        "CampaignWeight",
        "G13",
        axis("10-14", "15-19", "20-24", "25-49", "50+"),
        "Campaign's weight by age",
        "Operations go to uncircumcised HIV-negative males in proportion to this.",
        FACTOR,
        THEMBISA,
    ),
    _one("PrepOn", "G20", "Pre-exposure prophylaxis (PrEP)", _SWITCHED, SWITCH, _OURS, "PrEP, at ages 15-49"),
    _one("PrepOlderWeight", "G21", "Weight from age 25", "Use, relative to that at 15-24.", FACTOR, _OURS),
    _one("PrepMaleWeight", "G22", "Weight of men", "Use, relative to that of women.", FACTOR, _OURS),
    _one("PrepMost", "G23", "Highest use in any group", "Further starts go to other groups.", SHARE, _OURS),
    _list(
        "PrepRiskWeight",
        "G26",
        Axis("", AT_RISK.labels),
        "PrEP's weight by risk group",
        "PrEP goes to HIV-negative people in proportion to this.",
        FACTOR,
        _OURS,
    ),
    _list("PrepEffect", "G31", _PREP, "PrEP's fall in the force of infection", "While it is used.", SHARE, THEMBISA),
    _list(
        "PrepYears",
        "G35",
        _PREP,
        "Years of PrEP for each start",
        "They are all counted in the year of the start.",
        Unit("a number of years", "0.00", 0, 10),
        f"Oral: women's in {THEMBISA}. Injectable is our choice: two injections",
    ),
]

TABLES = [*_TREATMENT, *_MOTHERS, *_PREVENTION]
