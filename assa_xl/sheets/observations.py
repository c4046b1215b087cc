"""The HIVTable sheet: antenatal prevalence, and the surveys and deaths that the model is compared with."""

from assa_xl.sheets.assumptions import PAPER
from assa_xl.sheets.axes import ADULT_AGES, ANTENATAL_AGES, SEX
from assa_xl.sheets.tables import PEOPLE, SHARE, Axis, Input, Observed, Output, Plotted, Table, Unit, axis, numbered

SURVEY_YEARS = numbered("Year", 1990, 2030)
CLINIC_AGES = Axis("Ages", ("all", *ANTENATAL_AGES.labels))
BROAD_AGES = axis("2+", "2-14", "15-24", "15-49", "25+")
CASE_AGES = Axis("Ages", (*ADULT_AGES.labels, "60+"))
_ERROR = Unit("a standard error", "0.00%", 1e-6, 1)
_HEALTH = "Department of Health, national antenatal surveys"
_HSRC = "Human Sciences Research Council, national household surveys"
_COMPILED = "as compiled for Thembisa 5.0"


def _survey(name: str, row: int, ages: Axis, title: str, source: str) -> list[Table]:
    return [
        Observed(
            f"{name}Observed",
            f"B{row}",
            SURVEY_YEARS,
            ages,
            heading=title,
            title=title,
            unit=SHARE,
            meaning="The share who tested positive. Leave a year without a survey empty.",
            source=source,
        ),
        Observed(
            f"{name}Error",
            f"M{row}",
            SURVEY_YEARS,
            ages,
            heading="Its standard error",
            title=f"{title}: standard error",
            meaning="Calibration uses a prevalence only if it has a standard error.",
            unit=_ERROR,
            source=f"{source}, {_COMPILED}",
        ),
    ]


ANTENATAL_NOW = Output(
    "AntenatalNow",
    "B4",
    ANTENATAL_AGES,
    axis("Clear", "Infected", "Prevalence", "At clinics"),
    heading="Pregnant women in the projected year",
    compute=lambda v: v.antenatal(),
    format=("#,##0", "#,##0", "0.0%", "0.0%"),
)

CLINIC_FACTOR = Input(
    "ClinicFactor",
    "F4",
    ANTENATAL_AGES,
    axis("Clinic factor"),
    label_gap=5,
    title="Public-clinic factor",
    meaning="Prevalence at public antenatal clinics over prevalence among all pregnant women.",
    unit=Unit("a factor", "0.000", 0, 10),
    source=f"{PAPER}, 2.6: from 1.08 to 1.18",
)

CLINIC_ATTENDANCE = Input(
    "ClinicAttendance",
    "N4",
    axis("Share"),
    heading="Pregnant women who attend public clinics",
    title="Attendance at public antenatal clinics",
    meaning="The share of the group's pregnant women who attend. It weights the group in the antenatal prevalence "
    "of the whole population, and changes nothing else.",
    unit=SHARE,
    source="Our choice",
)

SURVEYS: list[Table] = [
    *_survey("Antenatal", 14, CLINIC_AGES, "Antenatal prevalence", _HEALTH),
    *_survey("MaleHousehold", 59, ADULT_AGES, "Household prevalence, men", _HSRC),
    *_survey("FemaleHousehold", 104, ADULT_AGES, "Household prevalence, women", _HSRC),
    *_survey("Household", 149, BROAD_AGES, "Household prevalence, both sexes", _HSRC),
    Observed(
        "HighRiskObserved",
        "X14",
        SURVEY_YEARS,
        axis("Sex workers", "STD clinics"),
        heading="High-risk women",
        title="Prevalence among high-risk women",
        unit=SHARE,
        source=f"Local surveys {_COMPILED}, pooled by sample size",
        meaning="Shown beside the PRO and STD groups, which they resemble only roughly.",
    ),
    Plotted(
        "PrevalenceTargets",
        "AB14",
        SURVEY_YEARS,
        axis("Antenatal", "Sex workers", "STD clinics"),
        heading="Targets, for the Calibration chart only",
        unit=SHARE,
        meaning="The prevalence that you expect, such as a survey corrected for its bias. It is drawn, and not fitted "
        "to. ASSA's own targets are unpublished.",
    ),
    Observed(
        "AidsCasesObserved",
        "X59",
        CASE_AGES,
        SEX,
        heading="Reported AIDS cases, 1993-94",
        title="Reported AIDS cases",
        meaning="Only their spread over the ages is compared: few cases were reported.",
        unit=PEOPLE,
        source=f"Department of Health notifications, {_COMPILED}",
    ),
]


def deaths(sex: str, row: int) -> list[Table]:
    return [
        Observed(
            f"{sex}DeathsRegistered",
            f"B{row}",
            SURVEY_YEARS,
            ADULT_AGES,
            heading=f"{sex} deaths registered",
            title=f"{sex} deaths registered",
            meaning="In the calendar year.",
            unit=PEOPLE,
            source="Statistics South Africa",
        ),
        Observed(
            f"{sex}DeathsCompleteness",
            f"M{row}",
            SURVEY_YEARS,
            ADULT_AGES,
            heading="Completeness of registration",
            title=f"Completeness of {sex.lower()} death registration",
            unit=Unit("a share", "0%", 0.01, 1.5),
            meaning="Registered deaths are divided by it. Without it they are not used.",
            source=f"Estimates {_COMPILED}",
        ),
    ]


DEATHS = [*deaths("Male", 195), *deaths("Female", 240)]
