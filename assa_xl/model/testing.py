"""Counselling and testing: who has been tested, and who still behaves as counselled."""

from assa_xl.compiling.kernels import Array, Record, kernel
from assa_xl.model.arrays import (
    ADULT,
    AIDS,
    AT_RISK,
    EXPOSED,
    FEMALE,
    FIRST_STAGE,
    NOT,
    OFF_ART,
    OLD,
    ON_ART,
    PIVOTS,
    PRE_AIDS,
    PRO,
    RSK,
    SEXES,
    STAGES,
    STD,
    TEST_CLASSES,
    UNEXPOSED,
    VCT,
)
from assa_xl.model.interventions import adult_art_coverage
from assa_xl.model.vectors import copy, ratio, total


@kernel
def _test(a: Record, state: Record, w: Record, s: int, out: Record) -> None:
    """A year of voluntary and antenatal tests, of wearing off, and of becoming due for another test."""
    access = w.coverage[VCT] * (1.0 + a.vct_boost_from_art * adult_art_coverage(w))
    antenatal = ratio(out.mtctp[0], total(out.births)) * a.mtctp_counselled if s == FEMALE else 0.0
    for k in range(TEST_CLASSES):
        if k == UNEXPOSED:
            people = out.adults[0, s, NOT]
            pregnant = ratio(total(w.births[0, NOT]), people)
        elif k == EXPOSED:
            people = total(out.adults[0, s, :AT_RISK])
            pregnant = ratio(total(w.births[0, PRO]) + total(w.births[0, STD]) + total(w.births[0, RSK]), people)
        else:
            people = total(out.stage[s, k - FIRST_STAGE, ADULT:OLD])
            pregnant = ratio(total(out.births_by_mother[1]), total(out.adults[1, s]))
            out.know_status[s] += people * state.tested[s, k]
        voluntary = min(1.0, access * a.vct_rate[k]) if k <= FIRST_STAGE + AIDS else 0.0
        untested = 1.0 - state.tested[s, k]
        out.vct_tests[s] += people * untested * voluntary
        newly = untested * (1.0 - (1.0 - voluntary) * (1.0 - min(1.0, pregnant * antenatal)))
        keeping = 1.0 - a.vct_retest if k < FIRST_STAGE else 1.0
        state.tested[s, k] = state.tested[s, k] * keeping + newly
        state.counselled[s, k] = state.counselled[s, k] * keeping * (1.0 - a.vct_wear_off) + newly


@kernel
def _carry_through_stages(a: Record, known: Array, stayed: Array, arrived: Array, before: Array) -> None:
    """Those who enter a stage bring the share of the stage before; the newly infected do not know."""
    copy(before, known)
    for t in range(STAGES):
        if t == ON_ART:
            brought = before[PRE_AIDS] + (1.0 - before[PRE_AIDS]) * a.art_counselled
        else:
            brought = before[ON_ART if t == OFF_ART else t - 1] if t else 0.0
        if stayed[t] == 0.0:  # whoever leaves it this year entered it this year
            before[t] = brought
        if stayed[t] + arrived[t] > 0.0:
            known[t] = (stayed[t] * before[t] + arrived[t] * brought) / (stayed[t] + arrived[t])


@kernel
def counsel_and_test(a: Record, state: Record, w: Record, out: Record) -> None:
    """The shares are by sex and stage alone. People move between stages as those infected at 29 do."""
    stayed, arrived, before = w.flow[0, :STAGES], w.flow[1, :STAGES], w.flow[2, :STAGES]
    for s in range(SEXES):
        _test(a, state, w, s, out)
        c = s * PIVOTS + 1
        for t in range(STAGES):
            stayed[t] = arrived[t] = 0.0
            for j in range(OLD - ADULT):
                people = w.adults_by_elapsed[s, j] * w.per_survivor[c, j]
                stayed[t] += people * w.stayed[c, t, j]
                arrived[t] += people * w.arrived[c, t, j]
        _carry_through_stages(a, state.tested[s, FIRST_STAGE:], stayed, arrived, before)
        _carry_through_stages(a, state.counselled[s, FIRST_STAGE:], stayed, arrived, before)
        at_risk = 0.0
        for g in range(AT_RISK):
            at_risk += total(state.negative[s, g, ADULT:OLD])
        safe = state.negative[s, NOT, ADULT:OLD]
        for k, newcomers in ((UNEXPOSED, ratio(safe[0], total(safe))), (EXPOSED, ratio(w.debutants[s], at_risk))):
            state.tested[s, k] *= max(0.0, 1.0 - newcomers)
            state.counselled[s, k] *= max(0.0, 1.0 - newcomers)
