"""Orphans: each year's births are followed through the survival of their parents.

Births are of three kinds by the mother: in NOT, at risk but negative, and infected. Within a kind the
parents die independently; across kinds they do not, which is what raises the number of dual orphans.
"""

from assa_xl.compiling.kernels import Record, kernel, small_kernel
from assa_xl.model.arrays import (
    ACTIVE,
    ADULT,
    ADULT_ELAPSED,
    AGES,
    AT_RISK,
    BEFORE,
    FEMALE,
    FERTILE,
    GROUPS,
    MALE,
    MINORS,
    MOTHERS,
    NEGATIVE,
    NOT,
    POSITIVE,
    ROUTES,
    SAFE,
    SEXES,
    SINCE,
    STATUSES,
)
from assa_xl.model.vectors import add, clear, copy, ratio, total


@small_kernel
def _born_to(state: Record, kind: int, cohort: int, children: float, infected: float) -> float:
    """Of `children`, of whom `infected` had HIV from their mother, the number born to this kind of mother."""
    return max(0.0, children - infected) * state.born_to[kind, cohort] + (infected if kind == POSITIVE else 0.0)


@small_kernel
def _infected_by_mother(state: Record, s: int, age: int) -> float:
    infected = 0.0
    for route in range(ROUTES):
        for g in range(GROUPS):
            infected += state.vertical[s, route, g, age]
    return infected


@kernel
def _new_parents(a: Record, state: Record, w: Record, out: Record) -> None:
    """The ages and HIV status of the parents of this year's births."""
    births, partner_group, prevalence = w.flow[0, :FERTILE], w.flow[1, :AT_RISK], w.flow[2, :ADULT_ELAPSED]
    uninfected = 0.0
    for kind in range(MOTHERS):
        clear(w.flow)
        for g in range(GROUPS):
            if kind == POSITIVE or (kind == SAFE) == (g == NOT):
                cells = w.births[1 if kind == POSITIVE else 0, g]
                add(births, cells, 1.0)
                if g != NOT:
                    add(partner_group, a.partner_mix[g], total(cells))
        count = total(births)
        for s in range(SEXES):
            for status in range(STATUSES):
                clear(state.parents[s, kind, status, 0])
            state.parent_alive[s, kind, 0] = 1.0 if count > 0.0 else 0.0
        add(state.parents[FEMALE, kind, BEFORE if kind == POSITIVE else NEGATIVE, 0], births, ratio(1.0, count))
        fathers = state.parents[MALE, kind, NEGATIVE, 0]
        for x in range(FERTILE):
            add(fathers, w.partner_age[x], births[x] * w.per_father[x])
        for g in range(AT_RISK):
            for y in range(ACTIVE):
                positive = w.positive[MALE, g, ADULT + y]
                men = positive + state.negative[MALE, g, ADULT + y] + state.infected[MALE, g, 0, y]
                prevalence[y] += ratio(partner_group[g], count) * ratio(positive, men)
        scale = ratio(1.0, count)
        for y in range(ADULT_ELAPSED):
            state.parents[MALE, kind, BEFORE, 0, y] = fathers[y] * scale * prevalence[y]
            fathers[y] *= scale * max(0.0, 1.0 - prevalence[y])
        state.born_to[kind, 0] = count * ((1.0 - w.perinatal) * (1.0 - w.breast_milk) if kind == POSITIVE else 1.0)
        uninfected += state.born_to[kind, 0]
    for kind in range(MOTHERS):
        state.born_to[kind, 0] = ratio(state.born_to[kind, 0], uninfected)


@kernel
def _age_parents(state: Record, w: Record, s: int, out: Record) -> None:
    """A year's infections and deaths among the parents of every cohort; half a year's for the newborn."""
    positive, risk, incidence = w.flow[0, :AGES], w.flow[1, :AGES], w.flow[2, :AGES]
    clear(w.flow)
    for g in range(GROUPS):
        add(positive, w.positive[s, g], 1.0)
        add(risk, w.aids_risk[s, g], 1.0)
    for x in range(ACTIVE):
        new = exposed = 0.0
        for g in range(AT_RISK):
            new += state.infected[s, g, 0, x]
            exposed += state.negative[s, g, ADULT + x]
        incidence[ADULT + x] = ratio(new, new + exposed)
    living, infected, since, before = w.parent_rates[0], w.parent_rates[1], w.parent_rates[2], w.parent_rates[3]
    for m in range(MINORS - 1, -1, -1):
        first, part = ADULT + m, 1.0 if m else 0.5
        count = FERTILE if s == FEMALE else ADULT_ELAPSED - m
        recent, recent_risk = w.recent[0, s, m, first:], w.recent[1, s, m, first:]
        mortality, rate, everyone, all_risk = (
            out.mortality[s, first + 1 :],
            incidence[first:],
            positive[first:],
            risk[first:],
        )
        for x in range(count):
            living[x] = 1.0 - part * mortality[x]
            infected[x] = part * rate[x]
            since[x] = 1.0 - recent_risk[x] / (recent[x] + 1e-200)
            earlier = max(everyone[x] - recent[x], 1e-9 * everyone[x]) + 1e-200
            before[x] = 1.0 - part * min(1.0, max(0.0, all_risk[x] - recent_risk[x]) / earlier)
        for kind in range(MOTHERS):
            parents, exposure, alive = state.parents[s, kind], 0.0 if kind == SAFE else 1.0, 0.0
            for x in range(count):
                negative = parents[NEGATIVE, m, x] * living[x]
                new = negative * infected[x] * exposure
                later = parents[SINCE, m, x] * living[x] * since[x] + new
                earlier = parents[BEFORE, m, x] * living[x] * before[x]
                parents[NEGATIVE, m + 1, x] = negative - new
                parents[SINCE, m + 1, x] = later
                parents[BEFORE, m + 1, x] = earlier
                alive += negative - new + later + earlier
            w.parent_lost[s, kind, m] = max(0.0, state.parent_alive[s, kind, m] - alive)
            state.parent_alive[s, kind, m + 1] = alive


@kernel
def count_orphans(state: Record, out: Record) -> None:
    for s in range(SEXES):
        for age in range(MINORS):
            infected = _infected_by_mother(state, s, age)
            for kind in range(MOTHERS):
                children = _born_to(state, kind, age + 1, out.population[s, age], infected)
                no_mother = max(0.0, 1.0 - state.parent_alive[FEMALE, kind, age + 1])
                no_father = max(0.0, 1.0 - state.parent_alive[MALE, kind, age + 1])
                out.orphans[s, 0, age] += children * no_mother
                out.orphans[s, 1, age] += children * no_father
                out.orphans[s, 2, age] += children * no_mother * no_father


@kernel
def follow_parents(a: Record, state: Record, w: Record, out: Record) -> None:
    _new_parents(a, state, w, out)
    for s in range(SEXES):
        _age_parents(state, w, s, out)
    for kind in range(MOTHERS):
        copy(w.flow[0], state.born_to[kind, :MINORS])
        copy(state.born_to[kind, 1:], w.flow[0, :MINORS])


@kernel
def count_new_orphans(state: Record, w: Record, out: Record) -> None:
    """Children under 18 at the end of the year, before migration, whose mother died during it."""
    for s in range(SEXES):
        for age in range(MINORS):
            children = infected = _infected_by_mother(state, s, age)
            for g in range(GROUPS):
                children += state.negative[s, g, age]
            for g in range(AT_RISK):
                for j in range(1, age - ADULT + 1):
                    children += state.infected[s, g, j, age - ADULT - j]
            for kind in range(MOTHERS):
                born = _born_to(state, kind, age + 1, children, infected)
                out.new_maternal_orphans[s, age] += born * w.parent_lost[FEMALE, kind, age]


@kernel
def fathers_per_birth(w: Record) -> None:
    """What scales the ages of a woman's partners to add up to one father."""
    for x in range(FERTILE):
        w.per_father[x] = ratio(1.0, total(w.partner_age[x]))


@kernel
def first_parents(a: Record, state: Record, w: Record, out: Record) -> None:
    """Parents of the starting population's children, had the first year's rates always held without AIDS."""
    for x in range(FERTILE):
        for g in range(GROUPS):
            w.births[0, NOT, x] += w.fertility[x] * state.negative[FEMALE, g, ADULT + x]
    for _ in range(MINORS):
        follow_parents(a, state, w, out)
