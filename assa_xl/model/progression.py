"""The course of infection: stage shares and AIDS mortality by time since infection.

Everyone enters a stage at mid-year, so may leave it within six months and enter the next in the same year.
"""

import math

from assa_xl.compiling.kernels import Array, Record, kernel, small_kernel
from assa_xl.model.arrays import (
    ACTIVE,
    ADULT,
    AIDS,
    BIRTH_COURSE,
    COHORTS,
    COURSES,
    ELAPSED,
    OFF_ART,
    ON_ART,
    PIVOTS,
    PRE_AIDS,
    STAGES,
    STAY,
)
from assa_xl.model.vectors import add, clear, copy


@kernel
def _weibull(median: float, shape: float, leaving: Array) -> int:
    """Chances of leaving in the first six months and each year after; and how many years must be told apart."""
    if median <= 0.0 or shape == 1.0:
        for k in range(STAY + 1):
            leaving[k] = 1.0 - 0.5 ** ((1.0 if k else 0.5) / median) if median > 0.0 else 1.0
        return 1
    earlier = 0.0
    for k in range(STAY + 1):
        hazard = math.log(2.0) * ((k + 0.5) / median) ** shape
        leaving[k] = -math.expm1(earlier - hazard) if hazard < 600.0 else 1.0
        earlier = hazard
    return STAY


@kernel
def stage_durations(a: Record, state: Record, w: Record) -> None:
    for c in range(COURSES):
        for t in range(STAGES):
            column = min(t, ON_ART)  # the tables have no column for ART
            if t == ON_ART or (c >= BIRTH_COURSE and t < PRE_AIDS):
                median, shape = 0.0, 1.0
            elif c >= BIRTH_COURSE:
                median = a.child_stage_median[c - BIRTH_COURSE, column - PRE_AIDS]
                shape = a.child_stage_shape[c - BIRTH_COURSE, column - PRE_AIDS]
            elif c < PIVOTS:
                median, shape = a.male_stage_median[c, column], a.male_stage_shape[c, column]
            else:
                median, shape = a.female_stage_median[c - PIVOTS, column], a.female_stage_shape[c - PIVOTS, column]
            state.stays[c, t] = max(state.stays[c, t], _weibull(median, shape, w.leaving[c, t]))
            for k in range(STAY + 1):
                if t < state.steady_stages[c] and w.leaving[c, t, k] != state.steady_leaving[c, t, k]:
                    state.steady_stages[c] = t


@kernel
def pivot_weights(a: Record, w: Record) -> None:
    """SA2025 does not go on past the youngest pivot, where a negative weight could make a share in care negative."""
    for i in range(ACTIVE):
        age = ADULT + 1 + i
        w.pivot_weight[0, i] = min(max(0, 29 - age), 10 if a.by_care else ACTIVE) / 10.0
        w.pivot_weight[1, i] = min(max(0, age - 29), 10) / 10.0


@kernel
def _pass_through(state: Record, w: Record, c: int, t: int) -> None:
    """A year in stage t for every cohort. `w.moving` holds its entrants, and then its leavers."""
    stays, leaving, stock = int(state.stays[c, t]), w.leaving[c, t], state.course_by_stay[c, t]
    moving, stayed, arrived, longest = w.moving, w.stayed[c, t], w.arrived[c, t], w.flow[0]
    at_once, at_last = leaving[0], leaving[stays]
    for j in range(COHORTS):
        arrived[j] = moving[j] * (1.0 - at_once)
        moving[j] = moving[j] * at_once + stock[stays - 1, j] * at_last
        stayed[j] = longest[j] = stock[stays - 1, j] * (1.0 - at_last)
    for k in range(stays - 2, -1, -1):
        chance = leaving[k + 1]
        for j in range(COHORTS):
            now = stock[k, j]
            moving[j] += now * chance
            stayed[j] += now * (1.0 - chance)
            stock[k + 1, j + 1] = now * (1.0 - chance)
    for j in range(COHORTS):
        stock[0, j + 1] = arrived[j]
        state.course[c, t, j + 1] = stayed[j] + arrived[j]
    for j in range(COHORTS):
        stock[stays - 1, j + 1] += longest[j]


@small_kernel
def _newly_infected(w: Record) -> None:
    clear(w.moving)
    w.moving[0] = 1.0


@kernel
def _advance(state: Record, w: Record, c: int) -> None:
    """Move course c on by a year, leaving its AIDS deaths in `w.aids_mortality`."""
    moving, starting, dying = w.moving, w.art_start[c], w.aids_mortality[c]
    _newly_infected(w)
    clear(starting)
    for t in range(AIDS + 1):
        uptake = w.art_uptake[c, t]
        if uptake > 0.0:
            state.steady_stages[c] = min(state.steady_stages[c], t)
        for j in range(COHORTS):
            w.aids_onset[c, j] = moving[j]
            starting[j] += moving[j] * uptake
            moving[j] *= 1.0 - uptake
        if t < state.steady_stages[c]:
            copy(moving, state.steady_leavers[c, t])
            copy(w.stayed[c, t], state.steady_stayed[c, t])
            copy(w.arrived[c, t], state.steady_arrived[c, t])
        else:
            _pass_through(state, w, c, t)
    death, stop, treated = w.art_death[c], w.art_stop[c], state.course[c, ON_ART]
    stayed, arrived = w.stayed[c, ON_ART], w.arrived[c, ON_ART]
    for j in range(COHORTS):
        dying[j] = moving[j] + starting[j] * death[0] + treated[j] * death[1]
        moving[j] = starting[j] * stop[0] + treated[j] * stop[1]
        arrived[j] = starting[j] * max(0.0, 1.0 - death[0] - stop[0])
        stayed[j] = treated[j] * max(0.0, 1.0 - death[1] - stop[1])
    for j in range(COHORTS):
        treated[j + 1] = stayed[j] + arrived[j]
    _pass_through(state, w, c, OFF_ART)
    add(dying, moving, 1.0)


@kernel
def untreated_courses(state: Record, w: Record) -> None:
    """The courses before there is any ART, when each cohort repeats the history of the one before.

    A stage stays so, and its flows need not be worked out again, until ART or a new duration disturbs it or an
    earlier stage.
    """
    for c in range(COURSES):
        _newly_infected(w)
        for t in range(AIDS + 1):
            stays, leaving, stock = int(state.stays[c, t]), w.leaving[c, t], state.course_by_stay[c, t]
            add(stock[0, 1:], w.moving, 1.0 - leaving[0])
            for k in range(1, stays):
                add(stock[k, 1:], stock[k - 1, :COHORTS], 1.0 - leaving[k])
            for j in range(COHORTS):
                stock[stays - 1, j + 1] += stock[stays - 1, j] * (1.0 - leaving[stays])
            _pass_through(state, w, c, t)
            copy(state.steady_leaving[c, t], leaving)
            copy(state.steady_leavers[c, t], w.moving)
            copy(state.steady_stayed[c, t], w.stayed[c, t])
            copy(state.steady_arrived[c, t], w.arrived[c, t])
        state.steady_stages[c] = AIDS + 1


@kernel
def progress(state: Record, w: Record) -> None:
    """Stage shares at the start of the year and the year's rates, per survivor; and a year's progression."""
    for c in range(COURSES):
        per_survivor = w.per_survivor[c]
        clear(per_survivor)
        for t in range(STAGES):
            add(per_survivor, state.course[c, t], 1.0)
        per_survivor[0] = 1.0
        for j in range(ELAPSED):
            per_survivor[j] = 1.0 / per_survivor[j] if per_survivor[j] > 1e-200 else 0.0
        for t in range(STAGES):
            for j in range(ELAPSED):
                w.stage_share[c, t, j] = state.course[c, t, j] * per_survivor[j]
        _advance(state, w, c)
        for j in range(COHORTS):
            w.aids_onset[c, j] *= per_survivor[j]
            w.art_start[c, j] *= per_survivor[j]
            w.aids_mortality[c, j] = min(1.0, w.aids_mortality[c, j] * per_survivor[j])
            if per_survivor[j] == 0.0:  # the course has no survivors: anyone interpolated into it has AIDS
                w.stage_share[c, AIDS, j] = w.aids_mortality[c, j] = 1.0
