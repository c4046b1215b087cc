"""Moves at the end of the year: sexual debut, then migration."""

from assa_xl.compiling.kernels import Array, Record, kernel
from assa_xl.model.arrays import ADULT, AGES, AT_RISK, EXPERIENCED, GROUPS, NOT, OLD, ROUTES, SEXES
from assa_xl.model.census import ages_at_infection, longest_elapsed
from assa_xl.model.vectors import add, clear, copy


@kernel
def _debut(people: Array, rates: Array) -> float:
    """Move people (group, age) out of NOT, and return how many moved."""
    moved = 0.0
    for x in range(ADULT, EXPERIENCED + 1):
        waiting = people[NOT, x]
        for g in range(AT_RISK):
            people[g, x] += waiting * rates[g, x]
            people[NOT, x] -= waiting * rates[g, x]
            moved += waiting * rates[g, x]
        people[NOT, x] = max(0.0, people[NOT, x])
    return moved


@kernel
def make_debut(state: Record, w: Record) -> None:
    for s in range(SEXES):
        w.debutants[s] = _debut(state.negative[s], w.debut[s])
        for route in range(ROUTES):
            _debut(state.vertical[s, route], w.debut[s])


@kernel
def count_residents(state: Record, s: int, residents: Array) -> None:
    for g in range(GROUPS):
        copy(residents[g], state.negative[s, g])
        for route in range(ROUTES):
            add(residents[g], state.vertical[s, route, g], 1.0)
    for g in range(AT_RISK):
        for j in range(1, longest_elapsed(state) + 1):
            add(residents[g, ADULT + j :], state.infected[s, g, j, : ages_at_infection(j)], 1.0)


@kernel
def migrate(state: Record, w: Record, out: Record) -> None:
    """Migrants have the HIV profile of residents of their sex, age and group; from 60, of their sex and age."""
    for s in range(SEXES):
        growth, migrants = w.growth, w.group_migrants[s]
        count_residents(state, s, growth)
        everyone = w.flow[0, :AGES]
        clear(everyone)
        for g in range(GROUPS):
            add(everyone, growth[g], 1.0)
        for g in range(GROUPS):
            for x in range(AGES):
                residents = growth[g, x]
                share = residents / everyone[x] if x >= OLD and everyone[x] > 0.0 else w.settled[1, s, g, x]
                migrants[g, x] = max(w.migrants[s, x] * share, -residents)
                if residents > 1e-100:
                    growth[g, x] = 1.0 + migrants[g, x] / residents
                    state.negative[s, g, x] *= growth[g, x]
                else:
                    growth[g, x] = 1.0
                    state.negative[s, g, x] += max(0.0, migrants[g, x])
            add(out.net_migrants[s], migrants[g], 1.0)
            for route in range(ROUTES):
                for x in range(AGES):
                    state.vertical[s, route, g, x] *= growth[g, x]
        for g in range(AT_RISK):
            for j in range(1, longest_elapsed(state) + 1):
                cells, factor = state.infected[s, g, j], growth[g, ADULT + j :]
                for i in range(ages_at_infection(j)):
                    cells[i] *= factor[i]
