"""Deaths and ageing. AIDS and other causes compete: each takes half of those whom both would kill."""

from assa_xl.compiling.kernels import Record, kernel
from assa_xl.model.arrays import (
    ACTIVE,
    ADULT,
    AGES,
    AT_BIRTH,
    AT_RISK,
    EARLY_MILK,
    GROUPS,
    LATE_MILK,
    NOT,
    ROUTES,
    SEXES,
)
from assa_xl.model.census import ages_at_infection, longest_elapsed, vertical_course
from assa_xl.model.vectors import add, add_product, clear, copy


@kernel
def _count_deaths(state: Record, w: Record, s: int, out: Record) -> None:
    """Record the deaths. This year's infections join `w.positive` and `w.aids_risk` first."""
    mortality, at_birth = out.mortality[s, 1:], vertical_course(w, s, AT_BIRTH)[0]
    late = state.vertical[s, LATE_MILK, NOT, 0]
    w.positive[s, NOT, 0] += late
    w.aids_risk[s, NOT, 0] += late * w.aids_mortality[at_birth + 1, 0]
    for g in range(GROUPS):
        positive, risk = w.positive[s, g], w.aids_risk[s, g]
        if g != NOT:
            add(positive[ADULT:], state.infected[s, g, 0], 1.0)
            add_product(risk[ADULT:], state.infected[s, g, 0], w.cell_mortality[s, 0])
        for x in range(AGES):
            w.aids_deaths[s, g, x] = risk[x] * (1.0 - 0.5 * mortality[x])
            w.other_deaths[0, s, g, x] = state.negative[s, g, x] * mortality[x]
            w.other_deaths[1, s, g, x] = (positive[x] - 0.5 * risk[x]) * mortality[x]
        add(out.aids_deaths[s, 1:], w.aids_deaths[s, g], 1.0)
        add(out.other_deaths[s, 1:], w.other_deaths[0, s, g], 1.0)
        add(out.other_deaths[s, 1:], w.other_deaths[1, s, g], 1.0)
    risk_at_birth = w.newborn[s, 1] * w.aids_mortality[at_birth, 0]
    risk_at_birth += w.newborn[s, 2] * w.aids_mortality[at_birth + 1, 0]
    out.aids_deaths[s, 0] = risk_at_birth * (1.0 - 0.5 * out.mortality[s, 0])
    out.other_deaths[s, 0] = (out.births[s] - 0.5 * risk_at_birth) * out.mortality[s, 0]


@kernel
def _age_infected_adults(state: Record, w: Record, s: int, out: Record) -> None:
    surviving = w.flow[0, :ACTIVE]
    for j in range(longest_elapsed(state), -1, -1):
        count, other, aids = ages_at_infection(j), out.mortality[s, 1 + ADULT + j :], w.cell_mortality[s, j]
        for i in range(count):
            surviving[i] = (1.0 - other[i]) * (1.0 - aids[i])
        for g in range(AT_RISK):
            now, later = state.infected[s, g, j], state.infected[s, g, j + 1]
            for i in range(count):
                later[i] = now[i] * surviving[i]
    for g in range(AT_RISK):
        clear(state.infected[s, g, 0])


@kernel
def _age_others(state: Record, w: Record, s: int, out: Record) -> None:
    mortality, aged = out.mortality[s, 1:], w.flow[0, : AGES - 1]
    for g in range(GROUPS):
        for x in range(AGES - 1):
            aged[x] = state.negative[s, g, x] * (1.0 - mortality[x])
        copy(state.negative[s, g, 1:], aged)
        for route in range(ROUTES):
            c, offset = vertical_course(w, s, route)
            people, aids = state.vertical[s, route, g], w.aids_mortality[c, offset:]
            for x in range(AGES - 1):
                aged[x] = people[x] * (1.0 - mortality[x]) * (1.0 - aids[x])
            copy(people[1:], aged)
    surviving, at_birth = 1.0 - out.mortality[s, 0], vertical_course(w, s, AT_BIRTH)[0]
    state.negative[s, NOT, 0] = w.newborn[s, 0] * surviving
    state.vertical[s, AT_BIRTH, NOT, 0] = w.newborn[s, 1] * surviving * (1.0 - w.aids_mortality[at_birth, 0])
    state.vertical[s, EARLY_MILK, NOT, 0] = w.newborn[s, 2] * surviving * (1.0 - w.aids_mortality[at_birth + 1, 0])
    state.vertical[s, LATE_MILK, NOT, 0] = 0.0


@kernel
def die_and_age(a: Record, state: Record, w: Record, out: Record) -> None:
    for s in range(SEXES):
        _count_deaths(state, w, s, out)
        _age_infected_adults(state, w, s, out)
        _age_others(state, w, s, out)
        if not a.children_reach_adulthood:
            for route in range(ROUTES):
                w.aids_deaths[s, NOT, ADULT - 1] += state.vertical[s, route, NOT, ADULT]
                out.aids_deaths[s, ADULT] += state.vertical[s, route, NOT, ADULT]
                state.vertical[s, route, NOT, ADULT] = 0.0
        add(state.aids_deaths_to_date[s], out.aids_deaths[s, 1:], 1.0)
        state.aids_deaths_to_date[s, 0] += out.aids_deaths[s, 0]
    state.late_milk = w.late_milk
    state.years_run += 1
