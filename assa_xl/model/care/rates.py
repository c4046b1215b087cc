"""The year's chances of each move in a step, for each course and band of ages."""

import math

from assa_xl.compiling.kernels import Record, kernel, small_kernel
from assa_xl.model.arrays import (
    ADULT_BAND,
    AIDS,
    BIRTH_COURSE,
    CARE_COURSES,
    COURSES,
    DIAGNOSING,
    DYING,
    HURRYING,
    INTERRUPTING,
    MALE,
    MILK_COURSE,
    ON_ART,
    PIVOTS,
    PRE_AIDS,
    PROGRESSING,
    RECOVERING,
    RELAPSING,
    RETURNING,
    STARTING,
    STEPS,
    WHO_STAGES,
)
from assa_xl.model.care.programmes import year_row

_DEATH, _DIAGNOSIS, _PRIORITY = 0, 1, 2  # the rows of SexFactors


@small_kernel
def course_sex(c: int) -> int:
    return c // PIVOTS if c < BIRTH_COURSE else int(c >= COURSES)


@small_kernel
def band_of(c: int, elapsed: int) -> int:
    """Infants, 1-4, 5-14 or adults. A child is one who will be under 15 at the end of the year."""
    if c < BIRTH_COURSE or elapsed > 14:
        return ADULT_BAND
    return 0 if elapsed <= 1 else 1 if elapsed <= 5 else 2


@small_kernel
def _chance(rate: float) -> float:
    return min(1.0, rate / STEPS)


@small_kernel
def _leaving(median: float, multiple: float) -> float:
    return _chance(multiple * math.log(2.0) / median) if median > 0.0 else 1.0


@kernel
def _progression(a: Record, w: Record, c: int, band: int) -> None:
    """The fast course of infection at birth is not taken up again after ART: the slower one, or an adult's, is."""
    medians = a.male_stage_median if course_sex(c) == MALE else a.female_stage_median
    rates = w.care_rates[c, band]
    for t in range(WHO_STAGES):
        adult, childhood = medians[c % PIVOTS if c < BIRTH_COURSE else 0, t], max(0, t - PRE_AIDS)
        own = adult if c < BIRTH_COURSE else a.child_stage_median[(c - BIRTH_COURSE) % 2, childhood]
        rates[PROGRESSING, t] = _leaving(own, 1.0)
        if band == ADULT_BAND:
            rates[RELAPSING, t] = _leaving(adult, a.interrupted_progression if t < AIDS else 1.0)
        else:
            rates[RELAPSING, t] = _leaving(a.child_stage_median[MILK_COURSE - BIRTH_COURSE, childhood], 1.0)


@kernel
def care_rates(a: Record, state: Record, w: Record) -> None:
    """DIAGNOSING and STARTING are weights, which each step scales."""
    row = year_row(state)
    for c in range(CARE_COURSES):
        s = course_sex(c)
        for band in range(ADULT_BAND if c < BIRTH_COURSE else 0, ADULT_BAND + 1):
            _progression(a, w, c, band)
            rates, adult = w.care_rates[c, band], band == ADULT_BAND
            who = 0 if adult else 1
            for t in range(WHO_STAGES):
                if adult:
                    eligible = a.adult_eligibility[row, t] * a.sex_factors[_PRIORITY, s]
                else:
                    eligible = 1.0 if t == AIDS else a.child_eligibility[row, band]
                rates[DYING, t] = _chance(a.art_death_rate[t, who] * (a.sex_factors[_DEATH, s] if adult else 1.0))
                rates[RECOVERING, t] = _chance(a.art_recovery_rate[t, who])
                rates[DIAGNOSING, t] = a.diagnosis_factor[t, who] * (a.sex_factors[_DIAGNOSIS, s] if adult else 1.0)
                rates[INTERRUPTING, t] = _chance(a.interruption_rate[s] * a.interruption_multiple[row])
                rates[RETURNING, t] = _chance(a.return_rate * a.return_multiple[row] * a.art_on)
                rates[STARTING, t] = a.art_priority[t, who] * eligible * a.art_on
                rates[HURRYING, t] = a.fast_track[row] * a.art_on if t == AIDS or band == 0 else 0.0
    for t in range(WHO_STAGES):
        w.infectivity[t] = a.stage_infectivity[t]
    w.infectivity[ON_ART] = a.unsuppressed_infectivity * (1.0 - a.adult_suppression[row])
