"""The Assumptions sheet of the back-calculation."""

from dataclasses import replace

import numpy as np

from assa_xl.outputs.sites import AREAS
from assa_xl.sheets.assumptions import RUN
from assa_xl.sheets.tables import PEOPLE, YEAR, Input, Label, Table, Title, Unit, axis

PAPER = "Bulletin of the World Health Organization, 2001, 79: 596-607"
_AREA = axis(*(area.title() for area in AREAS))
_CURVE = "New infections over all adults follow a gamma density, which peaks scale x (shape - 1) years after the start."
_WEIBULL = "The share alive t years after infection is exp(-k t ^ c). The paper's values give a median of 8.9 years."
_ABOUT = (
    "List antenatal surveys on the Sites sheet, enter the adults and the start year,",
    "and run assa-xl calibrate. Calibrate again after changing the start year.",
    "Prevalence at the sites is taken as that of all adults in their area.",
    "The model has no treatment, so it overstates deaths once ART is common.",
)


def _single(name: str, row: int, label: Label, title: str, meaning: str, unit: Unit, heading: str = "") -> Input:
    return Input(name, f"C{row}", axis(label), heading=heading, title=title, meaning=meaning, unit=unit)


_START, _TARGET, _SHOWN, _ = RUN
assert isinstance(_START, Input)

TABLES: list[Table] = [
    replace(
        _START,
        at="C5",
        rows=axis("Start year of the epidemic (t = 0)"),
        heading="Time",
        title="Start year of the epidemic",
        meaning="Year 0 of the incidence curve, when nobody is infected. The other parameters are fitted for a given "
        "start, so calibrate again after changing it.",
        source="Our choice: the paper does not give it",
    ),
    _TARGET,
    replace(_SHOWN, at="C6"),
    Input(
        "Adults",
        "C9",
        _AREA,
        heading="Adults",
        title="Adults",
        meaning="At 1 July of the year below. They turn rates into numbers, and weight the areas in national rates.",
        unit=replace(PEOPLE, low=1),
    ),
    _single("AdultsYear", 11, "Counted in", "Year of the numbers of adults", "It need not be the start year.", YEAR),
    _single(
        "AdultGrowth",
        12,
        "Growth a year (r)",
        "Growth of the adult population",
        "A continuous rate, the same in both areas. AIDS deaths do not change it.",
        Unit("a rate", "0.0%", -0.1, 0.1),
    ),
    _single(
        "GammaShape",
        15,
        "Shape (alpha)",
        "Shape of the incidence curve",
        _CURVE,
        Unit("a shape", "0.000", 1.01, 1000),
        "Incidence curve",
    ),
    _single(
        "GammaScale",
        16,
        "Scale in years (beta)",
        "Scale of the incidence curve",
        _CURVE,
        Unit("a number of years", "0.000", 0.01, 100),
    ),
    _single(
        "RuralPace",
        17,
        "Rural pace (q)",
        "Pace of the rural epidemic",
        "Above 1, the rural epidemic rises and falls sooner than the urban one. Below 1, it is slower.",
        Unit("a factor", "0.000", 0.05, 20),
    ),
    Input(
        "IncidenceLevel",
        "C20",
        _AREA,
        heading="Level of incidence (gamma)",
        title="Level of incidence",
        meaning="It multiplies the area's whole curve.",
        unit=Unit("a factor", "0.000", 0, 100),
    ),
    Input(
        "Equilibrium",
        "C24",
        _AREA,
        heading="Equilibrium (theta)",
        title="Equilibrium incidence",
        meaning="Incidence settles to this share of what it is when the urban epidemic peaks. The paper fits it "
        "between 25% and 75%.",
        unit=Unit("a share", "0.0%", 0, 1),
    ),
    _single(
        "SurvivalRate",
        28,
        "Weibull rate (k)",
        "Weibull rate of survival",
        _WEIBULL,
        Unit("a rate", "0.0000", 0, 10),
        "Survival with HIV",
    ),
    _single(
        "SurvivalShape",
        29,
        "Weibull shape (c)",
        "Weibull shape of survival",
        _WEIBULL,
        Unit("a shape", "0.00", 0.1, 20),
    ),
    Title("About", "B32", axis(*[""] * len(_ABOUT)), compute=lambda _: np.array(_ABOUT, object)),
]
