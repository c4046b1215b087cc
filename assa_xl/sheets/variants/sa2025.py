"""The workbook of SA2025: ASSA2008 lite's, with today's programmes in place of its roll-outs."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from assa_xl.outputs.cascade import CARE_INDICATORS
from assa_xl.sheets.axes import STAGE
from assa_xl.sheets.care import CARE_SHEETS, cautions, charts, observations, results
from assa_xl.sheets.charts.standard import CHARTS
from assa_xl.sheets.design import Design, placed
from assa_xl.sheets.interventions import PROGRAMME
from assa_xl.sheets.reports import fit
from assa_xl.sheets.tables import Output, Table, axis
from assa_xl.sheets.titles import remarks
from assa_xl.sheets.variants.lite import lite_sheets

_PHASED, _WHO = PROGRAMME.part(0, 2), STAGE.part(0, 4)
_EXPONENTIAL = "Of the untreated. Time in each stage is exponential, in quarters of a year."
_OURS = "Our choice"

# The tables that these sheets keep. The others keep all of theirs, but for _DROPPED.
_KEPT = {
    "Interventions": (
        *("StdTreatmentOn", "SocialMarketingOn", "MtctpOn", "ArtOn", "YearIntroduced", "PhaseInPace", "PhaseIn"),
        *("CoverageNow", "CondomMultiple", "CondomMultiplesOnOdds", "StdTreatmentEffect", "FeedingEffect"),
    ),
    **{f"{sex} HIVTable": (f"{sex}AidsMortalityByAge",) for sex in ("Male", "Female")},
    "Male Adult Survival": ("MaleStageMedian",),
    "Fem Adult Survival": ("FemaleStageMedian",),
    "Paediatric Survival": ("ChildStageMedian", "ChildrenReachAdulthood"),
}
_DROPPED = ("MedianSurvival", "ModelRemark")
_ABOUT = [
    remarks("ModelRemark", "G2", "SA2025 is assa-xl's own model. Do not quote it as ASSA's or Thembisa's."),
    remarks(
        "About",
        "B21",
        "Plans go on the Programmes sheet: numbers on ART, tests, PrEP and targets.",
        "Guidelines has who is eligible, and Care what the programmes do.",
        "Results has the figures for each year.",
    ),
]
# Stage 6 of the ASSA model holds the interrupted, and stages 1 to 4 only those who have never been treated.
_STAGE_NAMES = {"Off ART": "Interrupted", "off ART": "interrupted"}
_DIFFERENT: Mapping[str, Mapping[str, Any]] = {
    "ImportedInfections": {"heading": "Start of the epidemic", "header": True},
    "StageSexFrequency": {
        "rows": STAGE.part(0, 5),
        "meaning": "Multiplies the number of sex acts of an infected partner. The interrupted have their stage's.",
    },
    "StageUnprotected": {
        "rows": STAGE.part(0, 5),
        "meaning": "Multiplies the share of an infected partner's acts that are unprotected.",
        "source": _OURS,
    },
    "StageInfectivity": {"meaning": "Multiplies the chance of transmission from the untreated. For ART, see Care."},
    "TreatedInfectivity": {"rows": STAGE.part(4, 5), "compute": lambda v: v.work["infectivity"][4]},
    "VerticalNow": {"rows": axis("Babies infected at birth, this year", "Of the rest, by breast milk")},
    "MtctpOn": {"at": "C7", "meaning": "No: no mother is tested in pregnancy. Those already on ART stay protected."},
    "ArtOn": {"at": "C8", "meaning": "No: nobody starts ART or returns to it, whatever the Programmes sheet says."},
    "YearIntroduced": {"rows": _PHASED, "heading": "Phase-in, by year of roll-out: the share with access"},
    "PhaseInPace": {"rows": _PHASED},
    "PhaseIn": {"rows": _PHASED, "meaning": "The share with access. The last year's value continues."},
    "CoverageNow": {
        "at": "H10",
        "heading": "Phase-in this year",
        "rows": _PHASED,
        "compute": lambda v: v.work["coverage"][:2],
    },
    "FeedingEffect": {
        "at": "C22",
        "heading": "Mother-to-child transmission prevention",
        "meaning": "Among mothers who test positive and do not start ART.",
    },
    **{f"{sex}StageMedian": {"columns": _WHO, "meaning": _EXPONENTIAL} for sex in ("Male", "Female")},
    **{f"{sex}AidsMortalityByAge": {"at": "B4"} for sex in ("Male", "Female")},
    "ChildStageMedian": {
        "columns": axis("Pre-AIDS", "AIDS"),
        "meaning": f"{_EXPONENTIAL} Any child who interrupts ART has those of breast milk.",
    },
    "ChildrenReachAdulthood": {"at": "B9"},
}
_NOTICE = {
    "Our model, not ASSA's": (
        "SA2025 is assa-xl's own model. It has the structure of the ASSA AIDS and Demographic model, with today's "
        "programmes added, and is fitted to surveys, deaths and programme data up to 2025. It is not a model of the "
        "Actuarial Society of South Africa (ASSA), nor Thembisa. Neither has reviewed it: do not quote it as theirs."
    ),
    "Sources": (
        "The structure is from Johnson LF and Dorrington RE (2006), Demographic Research. The observations, programme "
        "data and demography are as compiled for Thembisa 5.0 (Johnson, Dorrington, Kubjane), from which some rates "
        "are also taken. The note on each assumption gives its source."
    ),
}


def _renamed(table: Table) -> Table:
    def name(text: Any) -> Any:
        for old, new in _STAGE_NAMES.items() if isinstance(text, str) else ():
            text = text.replace(old, new)
        return text

    if not isinstance(table, Output):
        return table
    columns = table.columns._replace(labels=tuple(map(name, table.columns.labels)))
    return replace(table, columns=columns, heading=name(table.heading))


def _sheets() -> Iterator[tuple[str, list[Table]]]:
    for sheet, tables in lite_sheets().items():
        kept = [t for t in tables if t.name in _KEPT.get(sheet, (t.name,)) and t.name not in _DROPPED]
        own = [_renamed(replace(table, **_DIFFERENT.get(table.name, {}))) for table in kept]
        if sheet == "Interventions":
            yield from CARE_SHEETS.items()
        elif sheet == "Assumptions":
            own += _ABOUT
        elif sheet == "ChartData":
            own += charts.TABLES
        elif sheet == "MortTable":
            own += observations.child_deaths()
        elif sheet == fit.SHEET:
            own = fit.tables((fit.ANTENATAL, fit.HOUSEHOLD, fit.DEATHS, *observations.SURVEYS))
        yield sheet, own
        if sheet == "HIVTable":
            yield "Care Surveys", list(observations.survey_tables())


def sa2025(model: str, variant: str) -> Design:
    return Design(
        model,
        variant,
        {sheet: placed(sheet, tables) for sheet, tables in _sheets()},
        sections=results.SECTIONS,
        headlines=results.HEADLINES,
        indicators=CARE_INDICATORS,
        charts=(*charts.CHARTS, *CHARTS),
        cautions=cautions.untreated,
        unheeded=cautions.unheeded,
        provinces="provinces/sa2025",
        notice=_NOTICE,
        surveys=observations.SURVEYS,
    )
