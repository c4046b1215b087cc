"""The people behind each course and duration, who turn a programme's numbers into chances and back."""

from assa_xl.compiling.kernels import Array, Record, kernel, small_kernel
from assa_xl.model.arrays import (
    ACTIVE,
    ADULT,
    ADULT_BAND,
    ADULTS,
    AGES,
    AT_RISK,
    BIRTH_COURSE,
    CARE_COURSES,
    CHILDREN,
    EVERYONE,
    FIFTEEN,
    GROUPS,
    LATE_MILK,
    NOT,
    NOW,
    PIVOTS,
    PRESENT,
    ROUTES,
    SEXES,
)
from assa_xl.model.care.rates import band_of, course_sex
from assa_xl.model.census import ages_at_infection, longest_elapsed, vertical_course
from assa_xl.model.movement import count_residents
from assa_xl.model.vectors import add, clear, dot, ratio, total


@small_kernel
def _to_pivots(w: Record, s: int, people: Array, kind: int, j: int) -> None:
    young, old = dot(people, w.pivot_weight[0]), dot(people, w.pivot_weight[1])
    c = s * PIVOTS
    w.behind[kind, c, j], w.behind[kind, c + 2, j] = young, old
    w.behind[kind, c + 1, j] = max(0.0, total(people) - young - old)


@kernel
def _of_one_sex(state: Record, w: Record, s: int, out: Record) -> None:
    everyone, kept, cells = w.flow[0, :AGES], w.flow[1, :AGES], w.flow[2, :ACTIVE]
    clear(w.flow)
    count_residents(state, s, w.growth)
    for g in range(GROUPS):
        add(everyone, w.growth[g], 1.0)
    w.aged_15_up += total(everyone[FIFTEEN:])
    for x in range(AGES - 1):
        kept[x] = max(0.0, 1.0 - out.mortality[s, x + 1] + ratio(w.migrants[s, x + 1], everyone[x] + 1e-6))
    for j in range(1, longest_elapsed(state) + 1):
        clear(cells)
        for g in range(AT_RISK):
            add(cells, state.infected[s, g, j, : ages_at_infection(j)], 1.0)
        _to_pivots(w, s, cells, PRESENT, j)
        for i in range(ages_at_infection(j)):
            cells[i] *= kept[ADULT + j + i]
        _to_pivots(w, s, cells, EVERYONE, j)
    for route in range(ROUTES):
        c, offset = vertical_course(w, s, route)
        for x in range(1 - offset, min(int(state.years_run), AGES)):
            people = total(state.vertical[s, route, :, x])
            w.behind[PRESENT, c, x + offset] += people
            w.behind[NOW + CHILDREN, c, x + offset] += people if x < FIFTEEN else 0.0
            w.behind[EVERYONE, c, x + offset] += people * kept[x]
            w.behind[CHILDREN, c, x + offset] += people * kept[x] if x + 1 < FIFTEEN else 0.0


@kernel
def count_behind(state: Record, w: Record, out: Record) -> None:
    """Those at the start of the year, and those of next July, were there no AIDS deaths.

    This year's infections are not yet known, and are taken to be last year's.
    """
    clear(w.behind)
    w.aged_15_up = 0.0
    for s in range(SEXES):
        _of_one_sex(state, w, s, out)
    for c in range(CARE_COURSES):
        w.behind[EVERYONE, c, 0] = state.newly_infected[c]
        w.behind[CHILDREN, c, 0] = state.newly_infected[c] if c >= BIRTH_COURSE else 0.0
        for j in range(cohorts(state)):
            w.behind[ADULTS, c, j] = w.behind[EVERYONE, c, j] - w.behind[CHILDREN, c, j]
            w.behind[NOW + ADULTS, c, j] = w.behind[PRESENT, c, j] - w.behind[NOW + CHILDREN, c, j]


@kernel
def count_care_flows(state: Record, w: Record, out: Record) -> None:
    """Once the year's infections are known."""
    for s in range(SEXES):
        cells = w.flow[0, :ACTIVE]
        clear(cells)
        for g in range(AT_RISK):
            add(cells, state.infected[s, g, 0], 1.0)
        _to_pivots(w, s, cells, PRESENT, 0)
        c = vertical_course(w, s, 0)[0]
        w.behind[PRESENT, c, 0] = w.newborn[s, 1]
        w.behind[PRESENT, c + 1, 0] = w.newborn[s, 2] + state.vertical[s, LATE_MILK, NOT, 0]
    for c in range(CARE_COURSES):
        state.newly_infected[c] = w.behind[PRESENT, c, 0]
        for j in range(cohorts(state)):
            flows = out.care_flows[course_sex(c), int(band_of(c, j) == ADULT_BAND)]
            add(flows, w.care_flow[c, j], w.behind[PRESENT, c, j])


@small_kernel
def cohorts(state: Record) -> int:
    """How many durations of infection there are so far, with this year's."""
    return min(int(state.years_run), AGES) + 1
