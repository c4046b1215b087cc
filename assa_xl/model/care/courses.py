"""A year of progression, diagnosis and treatment, in STEPS steps.

`state.care` holds each cohort's survivors as shares by status and stage. Within the year they fall short of 1 by the
AIDS deaths so far.
"""

from assa_xl.compiling.kernels import Array, Record, kernel, small_kernel
from assa_xl.model.arrays import (
    ADULT_BAND,
    ADULTS,
    AIDS,
    BIRTH_COURSE,
    CARE_COURSES,
    CHILDREN,
    DIAGNOSED,
    DIAGNOSED_SHARE,
    DIAGNOSES,
    DIAGNOSING,
    DYING,
    EVERYONE,
    FIRST_STARTS,
    HURRYING,
    INTERRUPTED,
    INTERRUPTING,
    INTERRUPTIONS,
    NOW,
    OFF_ART,
    ON_ART,
    ONSETS,
    PRE_AIDS,
    PRESENT,
    PROGRESSING,
    RECOVERING,
    RELAPSING,
    RESTARTS,
    RETURNING,
    STARTING,
    STEPS,
    TREATED,
    TREATED_NUMBER,
    TREATED_SHARE,
    TREATED_SICK,
    UNAWARE,
    UNDIAGNOSED,
    WHO_STAGES,
)
from assa_xl.model.care.behind import cohorts
from assa_xl.model.care.programmes import MOST, next_goal, scale_to_reach, year_row
from assa_xl.model.care.rates import band_of
from assa_xl.model.vectors import clear, ratio, total


@small_kernel
def _span(state: Record, c: int, pool: int) -> tuple[int, int]:
    """The cohorts of a course that are CHILDREN, or ADULTS."""
    grown = min(15, cohorts(state)) if c >= BIRTH_COURSE else 0
    return (0, grown) if pool == CHILDREN else (grown, cohorts(state))


@kernel
def _count(state: Record, w: Record, kind: int, first: int, stop: int) -> float:
    """The people of a kind whose status is now from `first` to before `stop`."""
    people = 0.0
    for c in range(CARE_COURSES):
        for j in range(cohorts(state)):
            share = 0.0
            for status in range(first, stop):
                for t in range(WHO_STAGES):
                    share += state.care[c, j, status, t]
            people += share * w.behind[kind, c, j]
    return people


@kernel
def _scale_for(state: Record, w: Record, pool: int, move: int, wanted: float) -> float:
    """The multiple of the weights of DIAGNOSING or STARTING that moves so many people in one step."""
    clear(w.waiting)
    for c in range(CARE_COURSES):
        first, stop = _span(state, c, pool)
        for j in range(first, stop):
            band, cohort = band_of(c, j), state.care[c, j]
            at = (c * (ADULT_BAND + 1) + band) * WHO_STAGES
            for t in range(WHO_STAGES):
                share = cohort[UNDIAGNOSED, t] if move == DIAGNOSING else cohort[DIAGNOSED, t] + cohort[INTERRUPTED, t]
                w.waiting[0, at + t] += share * w.behind[pool, c, j]
                w.waiting[1, at + t] = w.care_rates[c, band, move, t]
    return scale_to_reach(w.waiting[0], w.waiting[1], 1.0, wanted)


@small_kernel
def _progress(stages: Array, chances: Array) -> float:
    """Returns the share who reach AIDS. Those who leave it die."""
    stages[AIDS] *= 1.0 - chances[AIDS]
    onset = stages[PRE_AIDS] * chances[PRE_AIDS]
    for t in range(PRE_AIDS, -1, -1):
        moving = stages[t] * chances[t]
        stages[t] -= moving
        stages[t + 1] += moving
    return onset


@kernel
def _disease(state: Record, w: Record) -> None:
    for c in range(CARE_COURSES):
        for j in range(cohorts(state)):
            cohort, rates = state.care[c, j], w.care_rates[c, band_of(c, j)]
            w.care_flow[c, j, ONSETS] += (
                _progress(cohort[UNDIAGNOSED], rates[PROGRESSING])
                + _progress(cohort[DIAGNOSED], rates[PROGRESSING])
                + _progress(cohort[INTERRUPTED], rates[RELAPSING])
            )
            cohort[TREATED, 0] *= 1.0 - rates[DYING, 0]
            for t in range(1, WHO_STAGES):
                alive = cohort[TREATED, t] * (1.0 - rates[DYING, t])
                cohort[TREATED, t - 1] += alive * rates[RECOVERING, t]
                cohort[TREATED, t] = alive * (1.0 - rates[RECOVERING, t])


@kernel
def _diagnose_and_interrupt(state: Record, w: Record, pool: int, scale: float) -> None:
    for c in range(CARE_COURSES):
        first, stop = _span(state, c, pool)
        for j in range(first, stop):
            cohort, rates = state.care[c, j], w.care_rates[c, band_of(c, j)]
            diagnoses = interruptions = restarts = 0.0
            for t in range(WHO_STAGES):
                found = cohort[UNDIAGNOSED, t] * min(1.0, scale * rates[DIAGNOSING, t])
                lost, back = cohort[TREATED, t] * rates[INTERRUPTING, t], cohort[INTERRUPTED, t] * rates[RETURNING, t]
                cohort[UNDIAGNOSED, t] -= found
                cohort[DIAGNOSED, t] += found
                cohort[TREATED, t] = cohort[TREATED, t] - lost + back
                cohort[INTERRUPTED, t] = cohort[INTERRUPTED, t] - back + lost
                diagnoses, interruptions, restarts = diagnoses + found, interruptions + lost, restarts + back
            w.care_flow[c, j, DIAGNOSES] += diagnoses
            w.care_flow[c, j, INTERRUPTIONS] += interruptions
            w.care_flow[c, j, RESTARTS] += restarts


@kernel
def _treat(state: Record, w: Record, pool: int, move: int, scale: float, cut: float) -> None:
    """Start ART at `scale` times the weights of STARTING or HURRYING, or take the share `cut` off it."""
    for c in range(CARE_COURSES):
        first, stop = _span(state, c, pool)
        for j in range(first, stop):
            cohort, rates = state.care[c, j], w.care_rates[c, band_of(c, j)]
            starts = interruptions = restarts = 0.0
            for t in range(WHO_STAGES):
                chance = min(1.0, scale * rates[move, t])
                new, back = cohort[DIAGNOSED, t] * chance, cohort[INTERRUPTED, t] * chance
                lost = cohort[TREATED, t] * cut
                cohort[DIAGNOSED, t] -= new
                cohort[TREATED, t] = cohort[TREATED, t] - lost + new + back
                cohort[INTERRUPTED, t] = cohort[INTERRUPTED, t] - back + lost
                starts, interruptions, restarts = starts + new, interruptions + lost, restarts + back
            w.care_flow[c, j, FIRST_STARTS] += starts
            w.care_flow[c, j, INTERRUPTIONS] += interruptions
            w.care_flow[c, j, RESTARTS] += restarts


@small_kernel
def _aim(w: Record, kind: int, measure: int, goal: float, years: int, step: int) -> float:
    """Next July lies on the line from today's figure to the goal. The steps lead there from that of its survivors."""
    today, survivors = w.at_start[NOW + kind, measure], w.at_start[kind, measure]
    return survivors + (today + (goal - today) / years - survivors) * (step + 1) / STEPS


@small_kernel
def _diagnosis_goal(a: Record, state: Record) -> tuple[float, int]:
    """The next target, unless a year with a number of tests ends before it."""
    target, years = next_goal(a.diagnosed_target, state, 1)
    tested = next_goal(a.adult_tests, state, 0)[1]
    return target, 0 if 0 < tested < years else years


@kernel
def _testing(a: Record, state: Record, w: Record, pool: int, step: int) -> None:
    """At the rate of the year's tests, or at that which leads to the next target."""
    target, years = _diagnosis_goal(a, state)
    scale = state.testing_rate * a.testing_multiple[year_row(state)] / STEPS
    if years:
        known = _count(state, w, pool, DIAGNOSED, INTERRUPTED + 1)
        infected = known + _count(state, w, pool, UNDIAGNOSED, DIAGNOSED)
        wanted = _aim(w, pool, DIAGNOSED_SHARE, target, years, step) * infected - known
        scale = _scale_for(state, w, pool, DIAGNOSING, wanted)
    w.tested[pool] += scale
    _diagnose_and_interrupt(state, w, pool, scale)


@small_kernel
def _art_goals(a: Record, state: Record, pool: int) -> tuple[float, int, bool]:
    """The nearer of a number on ART and a share of the diagnosed; in how many years; and whether it is the number."""
    number, years = next_goal(a.children_on_art if pool == CHILDREN else a.people_on_art, state, 1)
    share, later = next_goal(a.treated_target, state, 1)
    if not a.art_on:
        return 0.0, 0, False
    return (number, years, True) if years and (years <= later or not later) else (share, later, False)


@kernel
def _treatment(a: Record, state: Record, w: Record, pool: int, step: int) -> None:
    """The fast track comes first. Adults make up the number of all ages, once the children are known."""
    goal, years, is_number = _art_goals(a, state, pool)
    multiple = 1.0 if years else a.start_multiple[year_row(state)]
    if a.fast_track[year_row(state)] > 0.0:
        _treat(state, w, pool, HURRYING, multiple, 0.0)
    scale, cut = total(state.starting[pool]) / 3.0 * multiple, total(state.surplus[pool]) / 3.0
    if years:
        treated = _count(state, w, pool, TREATED, TREATED + 1)
        if not is_number:
            known = _count(state, w, pool, DIAGNOSED, INTERRUPTED + 1)
            wanted = _aim(w, pool, TREATED_SHARE, goal, years, step) * known - treated
        elif pool == CHILDREN:
            wanted = _aim(w, pool, TREATED_NUMBER, goal, years, step) - treated
        else:
            everyone = _count(state, w, EVERYONE, TREATED, TREATED + 1)
            wanted = _aim(w, EVERYONE, TREATED_NUMBER, goal, years, step) - everyone
        scale, cut = _scale_for(state, w, pool, STARTING, wanted), min(1.0, ratio(max(0.0, -wanted), treated))
        w.started[pool] += scale / STEPS
        w.stopped[pool] += cut / STEPS
    _treat(state, w, pool, STARTING, scale, cut)


@kernel
def _begin(a: Record, state: Record, w: Record) -> None:
    """The shares that the census needs, and where the goals start from."""
    for c in range(CARE_COURSES):
        for j in range(cohorts(state)):
            cohort = state.care[c, j]
            for t in range(WHO_STAGES):
                w.stage_share[c, t, j] = cohort[UNDIAGNOSED, t] + cohort[DIAGNOSED, t]
                w.care_share[c, t, j] = cohort[INTERRUPTED, t]
            w.stage_share[c, ON_ART, j] = total(cohort[TREATED])
            w.stage_share[c, OFF_ART, j] = total(cohort[INTERRUPTED])
            w.care_share[c, UNAWARE, j] = total(cohort[UNDIAGNOSED])
            w.care_share[c, TREATED_SICK, j] = cohort[TREATED, AIDS]
            clear(w.care_flow[c, j])
    for kind in range(PRESENT + 1):
        known = _count(state, w, kind, DIAGNOSED, INTERRUPTED + 1)
        treated, start = _count(state, w, kind, TREATED, TREATED + 1), w.at_start[kind]
        start[DIAGNOSED_SHARE] = ratio(known, known + _count(state, w, kind, UNDIAGNOSED, DIAGNOSED))
        start[TREATED_SHARE], start[TREATED_NUMBER] = ratio(treated, known), treated
    clear(w.tested)
    clear(w.started)
    clear(w.stopped)
    if a.adult_tests[year_row(state)] >= 0.0:
        state.testing_rate = min(ratio(a.adult_tests[year_row(state)], w.aged_15_up), MOST)


@kernel
def _join(a: Record, state: Record) -> None:
    """The year's infections. Early testing finds some of those infected at birth."""
    for c in range(CARE_COURSES):
        at_birth = c >= BIRTH_COURSE and c % 2 == 0
        found, t = a.infants_tested[year_row(state)] if at_birth else 0.0, PRE_AIDS if c >= BIRTH_COURSE else 0
        state.care[c, 0, UNDIAGNOSED, t], state.care[c, 0, DIAGNOSED, t] = 1.0 - found, found


@small_kernel
def _remember(last_three: Array, latest: float) -> None:
    last_three[0], last_three[1], last_three[2] = last_three[1], last_three[2], latest


@kernel
def _end(a: Record, state: Record, w: Record, out: Record) -> None:
    for c in range(CARE_COURSES):
        w.care_flow[c, 0, DIAGNOSES] += a.infants_tested[year_row(state)] if c >= BIRTH_COURSE and c % 2 == 0 else 0.0
        for j in range(cohorts(state) - 1, -1, -1):
            cohort, later, alive = state.care[c, j], state.care[c, j + 1], 0.0
            for status in range(INTERRUPTED + 1):
                alive += total(cohort[status])
            w.aids_mortality[c, j], per_survivor = max(0.0, 1.0 - alive), 1.0 / alive if alive > 1e-200 else 0.0
            for status in range(INTERRUPTED + 1):
                for t in range(WHO_STAGES):
                    later[status, t] = cohort[status, t] * per_survivor
            if per_survivor == 0.0:  # the course has no survivors: anyone interpolated into it has AIDS
                later[UNDIAGNOSED, AIDS] = 1.0
        clear(state.care[c, 0])
    for pool in range(2):
        if _art_goals(a, state, pool)[1]:
            _remember(state.starting[pool], w.started[pool])
            _remember(state.surplus[pool], w.stopped[pool])
    if _diagnosis_goal(a, state)[1]:
        state.testing_rate = w.tested[ADULTS]
    out.hiv_tests = w.tested[ADULTS] * w.aged_15_up


@kernel
def progress_in_care(a: Record, state: Record, w: Record, out: Record) -> None:
    _begin(a, state, w)
    for step in range(STEPS):
        if step == STEPS // 2:
            _join(a, state)
        _disease(state, w)
        for pool in range(2):
            _testing(a, state, w, pool, step)
            _treatment(a, state, w, pool, step)
    _end(a, state, w, out)
