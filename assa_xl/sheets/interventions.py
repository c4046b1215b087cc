"""The Interventions sheet: when each programme starts, how far it reaches, and what it does."""

import numpy as np

from assa_xl.sheets.assumptions import GUIDE, PAPER
from assa_xl.sheets.axes import AT_RISK, STAGE
from assa_xl.sheets.tables import CHANCE, FACTOR, SHARE, SWITCH, Axis, Input, Output, Table, Unit, axis, numbered

PROGRAMME = axis(
    "STD treatment",
    "Social marketing",
    "VCT",
    "MTCTP",
    "Dual therapy",
    "ART men",
    "ART women",
    "ART children",
    title="Programme",
)
_ROLL_OUT = numbered("Year of roll-out", 1, 25)
_TESTED = axis("NOT", "At risk", *STAGE.labels, title="Status")
_PERIOD = axis("First six months", "Later years")


def _cell(name: str, row: int, title: str, meaning: str, source: str, unit: Unit = SHARE, heading: str = "") -> Input:
    return Input(name, f"C{row}", axis(title), heading=heading, title=title, meaning=meaning, unit=unit, source=source)


def _switch(name: str, row: int, title: str, heading: str = "", meaning: str = "") -> Input:
    return _cell(name, row, title, meaning or "No leaves the programme out.", f"{PAPER}, 2.5", SWITCH, heading)


def _on_art(name: str, row: int, title: str, meaning: str, source: str, first: bool = False) -> Input:
    return Input(
        name,
        f"C{row}",
        axis(title),
        _PERIOD,
        header=first,
        title=title,
        unit=CHANCE,
        source=source,
        meaning=f"{meaning} In the first six months on ART, and then in each year.",
    )


_CHILDREN = "Our choice: as for adults"

TABLES: list[Table] = [
    _switch("StdTreatmentOn", 5, "Improved STD treatment", "Interventions in the projection"),
    _switch("SocialMarketingOn", 6, "IEC and social marketing"),
    _switch("VctOn", 7, "Voluntary counselling and testing (VCT)"),
    _switch("MtctpOn", 8, "Mother-to-child transmission prevention (MTCTP)"),
    _switch("ArtOn", 9, "Antiretroviral treatment (ART)", meaning="No: nobody starts ART. Those on it stay on it."),
    Input(
        "YearIntroduced",
        "H5",
        PROGRAMME,
        axis("Introduced"),
        heading="Phase-in, by year of roll-out: the share with access, or for ART of new AIDS cases who start",
        title="Year introduced",
        meaning="Year 1 of the phase-in. A fraction of a year shifts the phase-in along straight lines.",
        unit=Unit("a year", "0.0", 1900, 2700),
        source=f"{PAPER}, Table 4; social marketing a year earlier, to agree with Table 2",
    ),
    Input(
        "PhaseInPace",
        "I5",
        PROGRAMME,
        axis("Pace"),
        label_gap=2,
        title="Pace of phase-in",
        meaning="At 2 a programme goes through its phase-in twice as fast.",
        unit=Unit("a factor", "0.00", 0.05, 20),
        source="Our addition; 1 follows the table",
    ),
    Input(
        "PhaseIn",
        "J5",
        PROGRAMME,
        _ROLL_OUT,
        label_gap=3,
        title="Phase-in",
        unit=SHARE,
        source=f"{PAPER}, Table 4",
        meaning="The share with access. For ART, the share of new AIDS cases who start; for dual therapy, the "
        "share of treated mothers who get more than nevirapine. The last year's value continues. A change may name "
        "calendar years, as in PhaseIn[ART men, 2026:].",
    ),
    Input(
        "ArtMortalityFactor",
        "J16",
        axis("Factor"),
        _ROLL_OUT,
        heading="ART mortality adjustment factors, by year of roll-out",
        title="ART mortality adjustment factor",
        meaning="Multiplies the chances of dying on ART, by year of roll-out.",
        unit=FACTOR,
        source=f"{GUIDE}, 3.8; the values are not published",
    ),
    Output(
        "CoverageNow",
        "H20",
        PROGRAMME,
        axis("Coverage"),
        heading="Phase-in this year. For ART, the share of new AIDS cases who start",
        compute=lambda v: v.work["coverage"],
        format="0.0%",
    ),
    Output(
        "CounsellingNow",
        "H31",
        _TESTED,
        axis("Men tested", "Women tested", "Men changed", "Women changed"),
        heading="Share who have been tested, and who still behave as counselled",
        format="0.0%",
        compute=lambda v: np.vstack([v.before["tested"], v.before["counselled"]]).T,
    ),
    _cell(
        "CondomMultiple",
        12,
        "Multiple of condom use at full roll-out",
        "Of its odds, if CondomMultiplesOnOdds is Yes. It rises in a straight line with the phase-in.",
        f"{PAPER}, 2.5",
        Unit("a factor", "0.00", 0, 1000),
        "Social marketing",
    ),
    _cell(
        "CondomMultiplesOnOdds",
        13,
        "Multiples apply to the odds of use",
        "Yes: this multiple and the risk groups' apply to the odds of condom use, as in ASSA2008. No: to use itself.",
        f"{PAPER}, 2.5; {GUIDE}, 3.8",
        SWITCH,
    ),
    Input(
        "StdTreatmentEffect",
        "C17",
        Axis("Woman \\ partner", AT_RISK.labels),
        AT_RISK,
        heading="Improved STD treatment",
        title="Fall in transmission with STD treatment",
        meaning="At full roll-out, in both directions.",
        unit=SHARE,
        holes=((0, 2), (2, 0)),
        source=f"{PAPER}, 2.5",
    ),
    Input(
        "VctRate",
        "C23",
        _TESTED.part(0, 6),
        axis("Tested a year"),
        heading="Voluntary counselling and testing",
        title="Rate of testing",
        meaning="The share of the untested who are tested in a year, with full access.",
        unit=SHARE,
        source=f"{PAPER}, 2.5; half the rate in NOT is our choice",
    ),
    Input(
        "VctSexReduction",
        "D23",
        _TESTED,
        axis("Less sex"),
        label_gap=2,
        title="Fall in sex after VCT",
        holes=((0, 0),),
        meaning="The fall in the frequency of sex among those counselled.",
        unit=SHARE,
        source=f"{PAPER}, Table 3",
    ),
    Input(
        "VctUnprotectedReduction",
        "E23",
        _TESTED,
        axis("Less unprotected"),
        label_gap=3,
        holes=((0, 0),),
        title="Fall in unprotected sex after VCT",
        meaning="The fall in the share of acts that are unprotected among those counselled.",
        unit=SHARE,
        source=f"{PAPER}, Table 3",
    ),
    _cell(
        "VctRetest",
        33,
        "Negatives due for another test, a year",
        "The share of those who tested negative who count as untested again each year.",
        f"{GUIDE}, 3.8; the value is our choice",
        heading="Testing and counselling over time",
    ),
    _cell(
        "VctWearOff",
        34,
        "Counselling wears off, a year",
        "The share of those counselled who go back to their former behaviour each year.",
        f"{GUIDE}, 3.8; {PAPER} has none",
    ),
    _cell(
        "VctBoostFromArt",
        35,
        "More VCT where ART is offered",
        "The rise in the rates of testing at full roll-out of ART.",
        f"{GUIDE}, 3.8",
        Unit("a rise", "0.0%", 0, 10),
    ),
    _cell(
        "MtctpConsent",
        38,
        "Women who agree to a test",
        "Of pregnant women who are offered one.",
        f"{PAPER}, 2.5",
        heading="Mother-to-child transmission prevention",
    ),
    _cell(
        "MtctpCounselled",
        39,
        "Of those tested, counselled",
        "They change their behaviour as after VCT.",
        f"{GUIDE}, 3.8",
    ),
    _cell(
        "NevirapineUptake",
        40,
        "Positive women who take antiretrovirals",
        "Of those who test positive.",
        f"{PAPER}, 2.5",
    ),
    _cell(
        "NevirapineEffect", 41, "Fall in infection at birth: nevirapine", "Among mothers who take it.", f"{PAPER}, 2.5"
    ),
    _cell(
        "DualTherapyEffect",
        42,
        "Fall in infection at birth: dual therapy",
        "Among mothers who get AZT or ART as well as nevirapine.",
        "Our choice",
    ),
    _cell("FeedingEffect", 43, "Fall in infection by breast milk", "Among mothers who test positive.", f"{PAPER}, 2.5"),
    _cell(
        "ArtMorbidityReduction",
        46,
        "Fall in AIDS illness",
        "The rest of those who are on ART, or have stopped it, count as AIDS sick.",
        f"{PAPER}, 2.2",
        heading="Antiretroviral treatment",
    ),
    _cell(
        "ViralLoadDrop",
        47,
        "Fall in log viral load",
        "On ART, from the level of stage 4, in log10 units.",
        f"{PAPER}, 2.3",
        Unit("a number", "0.00", 0, 10),
    ),
    _cell(
        "InfectivityPerLog",
        48,
        "Infectivity multiple per log of viral load",
        "A tenfold viral load multiplies infectivity by this.",
        f"{PAPER}, 2.3",
        Unit("a factor", "0.00", 1, 100),
    ),
    _cell(
        "ArtReversal",
        49,
        "Reversal of social marketing",
        "The share of social marketing's effect that is lost at full roll-out of ART.",
        f"{GUIDE}, 3.8",
    ),
    _cell(
        "ArtCounselled",
        50,
        "Counselled on starting ART",
        "Of those who have not been counselled before.",
        f"{PAPER}, 2.5",
    ),
    _on_art("ArtDeath", 53, "Adults: AIDS death on ART", "The chance of dying of AIDS.", f"{PAPER}, 2.2", first=True),
    _on_art("ArtStop", 54, "Adults: stopping ART", "The chance of stopping treatment.", f"{PAPER}, 2.2"),
    _on_art("ChildArtDeath", 55, "Children: AIDS death on ART", "The chance of dying of AIDS.", _CHILDREN),
    _on_art("ChildArtStop", 56, "Children: stopping ART", "The chance of stopping treatment.", _CHILDREN),
    Input(
        "ArtStageShare",
        "C60",
        STAGE.part(0, 4),
        axis("Eligible"),
        heading="Who may start ART",
        title="Share eligible for ART",
        meaning="On entering the stage, this share times the phase-in start ART. Children start only at stage 4.",
        unit=SHARE,
        source=f"{PAPER}, 2.2: only at AIDS",
    ),
]
