"""SA2025's indicators: those of the ASSA models, with the cascade of care and today's prevention."""

from dataclasses import replace

from assa_xl.compiling.kernels import Array
from assa_xl.model import arrays
from assa_xl.outputs.indicators import (
    FLOW,
    INDICATORS,
    SEXES,
    SHARE,
    STOCK,
    Compute,
    Indicator,
    Series,
    aged,
    field,
    over,
    summed,
    whole,
)

_ABSENT = ("know_status", "vct_tests")
_POSITIVE, _ON_ART = (INDICATORS[name].compute for name in ("hiv_positive", "on_art"))
_DIAGNOSED, _SUPPRESSED, _CIRCUMCISED, _ORAL, _INJECTABLE = (summed(field("care", kind)) for kind in range(5))


def _flow(meaning: str, kind: int) -> Indicator:
    """Children are those who will be under 15 at the end of the year."""

    def compute(series: Series, sexes: slice, ages: slice) -> Array:
        who = slice(int(ages.start >= arrays.FIFTEEN), 1 + (ages.stop > arrays.FIFTEEN))
        return series.history["care_flows"][:, sexes, who, kind].sum((1, 2))

    return Indicator(FLOW, meaning, compute, ages=("all", "0-14", "15+"))


def _men(compute: Compute) -> Compute:
    return lambda series, _, ages: compute(series, SEXES["male"], ages)


def _stage(t: int, meaning: str) -> tuple[str, Indicator]:
    return f"stage_{t}", replace(INDICATORS[f"stage_{t}"], meaning=meaning)


CARE_INDICATORS: dict[str, Indicator] = {
    **{name: each for name, each in INDICATORS.items() if name not in _ABSENT},
    **dict(_stage(t, f"Never treated, in WHO stage {t}") for t in (1, 2)),
    **dict([_stage(3, "Never treated, in WHO stage 3 or a child before AIDS"), _stage(4, "Never treated, with AIDS")]),
    **dict([_stage(6, "Who have interrupted ART, in any WHO stage")]),
    "aids_sick": replace(INDICATORS["aids_sick"], meaning="In WHO stage 4, treated or not"),
    "diagnosed": aged(STOCK, "Infected and diagnosed", _DIAGNOSED),
    "suppressed": aged(STOCK, "On ART, with under 1,000 copies of the virus", _SUPPRESSED),
    "diagnosed_share": aged(STOCK, "First 95: share of the infected diagnosed", over(_DIAGNOSED, _POSITIVE), SHARE),
    "on_art_of_diagnosed": aged(STOCK, "Second 95: share of the diagnosed on ART", over(_ON_ART, _DIAGNOSED), SHARE),
    "suppressed_share": aged(STOCK, "Third 95: share of those on ART suppressed", over(_SUPPRESSED, _ON_ART), SHARE),
    "art_coverage": aged(STOCK, "Share of the infected on ART", over(_ON_ART, _POSITIVE), SHARE),
    "suppressed_of_infected": aged(STOCK, "Share of the infected suppressed", over(_SUPPRESSED, _POSITIVE), SHARE),
    "male_share_on_art": Indicator(
        STOCK, "Males' share of those on ART", over(_men(_ON_ART), _ON_ART), SHARE, ("both",), ("all", "15+")
    ),
    "circumcised_share": replace(
        aged(STOCK, "Share of HIV-negative males circumcised", over(_CIRCUMCISED, INDICATORS["hiv_negative"].compute)),
        format=SHARE,
        sexes=("male",),
    ),
    "new_aids": _flow("Untreated people who reach AIDS, after an interruption too", arrays.ONSETS),
    "diagnoses": _flow("People who are diagnosed", arrays.DIAGNOSES),
    "starting_art": _flow("People who start ART for the first time", arrays.FIRST_STARTS),
    "restarting_art": _flow("Returns to ART after an interruption", arrays.RESTARTS),
    "interrupting_art": _flow("Interruptions of ART", arrays.INTERRUPTIONS),
    "hiv_tests": Indicator(FLOW, "Adults' tests", lambda s, *_: s.history["hiv_tests"], sexes=("both",), ages=("15+",)),
    "circumcisions": whole(FLOW, "Operations of the campaign", lambda history: history["circumcisions"], "male"),
    "prep_users": aged(FLOW, "People on PrEP, on average", lambda *of: _ORAL(*of) + _INJECTABLE(*of)),
    "injectable_prep_users": aged(FLOW, "People on injectable PrEP, on average", _INJECTABLE),
    "child_infections": whole(
        FLOW, "Children infected by their mothers", lambda history: history["vertical_infections"].sum(1), "both"
    ),
}
