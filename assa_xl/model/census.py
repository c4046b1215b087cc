"""The population at 1 July by stage of disease, and the AIDS mortality that it faces."""

from assa_xl.compiling.kernels import Array, Record, kernel, small_kernel
from assa_xl.model.arrays import (
    ACTIVE,
    ADULT,
    ADULT_ELAPSED,
    AGES,
    AIDS,
    AT_BIRTH,
    AT_RISK,
    BIRTH_COURSE,
    GROUPS,
    LATE_MILK,
    MILK_COURSE,
    MINORS,
    NOT,
    OFF_ART,
    OLD,
    ON_ART,
    PIVOTS,
    PRE_AIDS,
    ROUTES,
    SEXES,
    STAGES,
)
from assa_xl.model.vectors import add, add_product, clear, copy, dot, total

EXTRAPOLATED = 4  # ages at infection below the youngest pivot


@small_kernel
def longest_elapsed(state: Record) -> int:
    return min(int(state.years_run), ADULT_ELAPSED - 1)


@small_kernel
def ages_at_infection(elapsed: int) -> int:
    """How many ages at infection are still within the life span."""
    return min(ACTIVE, ADULT_ELAPSED - elapsed)


@small_kernel
def vertical_course(w: Record, s: int, route: int) -> tuple[int, int]:
    """A route's course, and what to add to a child's age to get `elapsed`."""
    return (BIRTH_COURSE if route == AT_BIRTH else MILK_COURSE) + s * int(w.girls), (0 if route == LATE_MILK else 1)


@small_kernel
def interpolate(w: Record, young: float, middle: float, old: float, values: Array) -> None:
    for i in range(ACTIVE):
        value = middle + w.pivot_weight[0, i] * (young - middle) + w.pivot_weight[1, i] * (old - middle)
        values[i] = min(1.0, max(0.0, value))


@kernel
def _by_age_at_infection(w: Record, s: int, j: int) -> None:
    c = s * PIVOTS
    rates, shares, cells = w.aids_mortality, w.stage_share, w.cell_share[s, j]
    interpolate(w, rates[c, j], rates[c + 1, j], rates[c + 2, j], w.cell_mortality[s, j])
    for t in range(STAGES):
        interpolate(w, shares[c, t, j], shares[c + 1, t, j], shares[c + 2, t, j], cells[t])
    for i in range(EXTRAPOLATED if j else 0):  # a share may have been cut off at 0 or 1
        whole = 0.0
        for t in range(STAGES):
            whole += cells[t, i]
        for t in range(STAGES):
            cells[t, i] /= whole


@small_kernel
def count_events(w: Record, s: int, j: int, people: Array, out: Record) -> None:
    """Add the new AIDS cases and starts of ART among adults of one sex and `elapsed`."""
    young, old = dot(people, w.pivot_weight[0]), dot(people, w.pivot_weight[1])
    middle, c = total(people) - young - old, s * PIVOTS
    onset, start = w.aids_onset, w.art_start
    out.new_aids[s, 1] += max(0.0, young * onset[c, j] + middle * onset[c + 1, j] + old * onset[c + 2, j])
    out.starting_art[s, 1] += max(0.0, young * start[c, j] + middle * start[c + 1, j] + old * start[c + 2, j])


@kernel
def _count_sexually_infected(state: Record, w: Record, s: int, out: Record) -> None:
    _by_age_at_infection(w, s, 0)
    everyone, people, risk = w.flow[0, :ACTIVE], w.flow[1, :AGES], w.flow[2, :AGES]
    clear(w.flow)
    for j in range(1, max(longest_elapsed(state) + 1, MINORS)):
        if j <= longest_elapsed(state):
            _by_age_at_infection(w, s, j)
            count, mortality = ages_at_infection(j), w.cell_mortality[s, j]
            clear(everyone)
            for g in range(AT_RISK):
                cells = state.infected[s, g, j, :count]
                add(everyone, cells, 1.0)
                add_product(w.aids_risk[s, g, ADULT + j :], cells, mortality)
                for t in range(STAGES):
                    add_product(w.staged[s, g, t, ADULT + j :], cells, w.cell_share[s, j, t])
            w.adults_by_elapsed[s, j] = total(everyone[: max(0, ACTIVE - j)])
            count_events(w, s, j, everyone, out)
            if j < MINORS:
                add(people[ADULT + j :], everyone, 1.0)
                add_product(risk[ADULT + j :], everyone, mortality)
        if j < MINORS:
            copy(w.recent[0, s, j], people)
            copy(w.recent[1, s, j], risk)


@kernel
def _count_vertically_infected(state: Record, w: Record, s: int, out: Record) -> None:
    count = min(int(state.years_run), AGES)
    for route in range(ROUTES):
        c, offset = vertical_course(w, s, route)
        for g in range(GROUPS):
            if g != NOT and count <= ADULT:
                continue
            people = state.vertical[s, route, g, :count]
            out.vertical[s, min(route, 1)] += total(people)
            add_product(w.aids_risk[s, g], people, w.aids_mortality[c, offset:])
            for t in range(0 if w.girls else PRE_AIDS, STAGES):  # only in SA2025 do they recover
                add_product(w.staged[s, g, t], people, w.stage_share[c, t, offset:])
            for adult in range(2):
                first = ADULT if adult else 0
                part = people[first:] if adult else people[:ADULT]
                out.new_aids[s, adult] += dot(part, w.aids_onset[c, offset + first :])
                out.starting_art[s, adult] += dot(part, w.art_start[c, offset + first :])


@kernel
def take_census(a: Record, state: Record, w: Record, out: Record) -> None:
    clear(w.staged)
    clear(w.positive)
    clear(w.aids_risk)
    sick_share = 1.0 - a.art_morbidity_reduction
    for s in range(SEXES):
        _count_sexually_infected(state, w, s, out)
        _count_vertically_infected(state, w, s, out)
        for g in range(GROUPS):
            for t in range(STAGES):
                add(w.positive[s, g], w.staged[s, g, t], 1.0)
                add(out.stage[s, t], w.staged[s, g, t], 1.0)
            add(out.population[s], state.negative[s, g], 1.0)
            add(out.population[s], w.positive[s, g], 1.0)
            out.adults[0, s, g] = total(state.negative[s, g, ADULT:OLD])
            out.adults[1, s, g] = total(w.positive[s, g, ADULT:OLD])
        for x in range(AGES):
            out.aids_sick[s, x] = out.stage[s, AIDS, x] + sick_share * (
                out.stage[s, ON_ART, x] + out.stage[s, OFF_ART, x]
            )
        copy(out.aids_deaths_to_date[s], state.aids_deaths_to_date[s])
