"""The infected at 1 July by their care: diagnosed, interrupted and suppressed."""

from assa_xl.compiling.kernels import Record, kernel
from assa_xl.model.arrays import (
    ACTIVE,
    ADULT,
    AGES,
    AIDS,
    AT_RISK,
    AWARE,
    CARE_KINDS,
    FIFTEEN,
    GROUPS,
    ON_ART,
    PIVOTS,
    ROUTES,
    SEXES,
    SUPPRESSED,
    TREATED_SICK,
    UNAWARE,
)
from assa_xl.model.care.programmes import year_row
from assa_xl.model.census import ages_at_infection, interpolate, longest_elapsed, vertical_course
from assa_xl.model.vectors import add, add_product, clear, copy


@kernel
def _count_kinds(state: Record, w: Record, s: int) -> None:
    shares, c = w.flow[0, :ACTIVE], s * PIVOTS
    for j in range(1, longest_elapsed(state) + 1):
        for k in range(CARE_KINDS):
            interpolate(w, w.care_share[c, k, j], w.care_share[c + 1, k, j], w.care_share[c + 2, k, j], shares)
            for g in range(AT_RISK):
                add_product(w.cared[s, g, k, ADULT + j :], state.infected[s, g, j, : ages_at_infection(j)], shares)
    for route in range(ROUTES):
        c, offset = vertical_course(w, s, route)
        for g in range(GROUPS):
            people = state.vertical[s, route, g, : min(int(state.years_run), AGES)]
            for k in range(CARE_KINDS):
                add_product(w.cared[s, g, k], people, w.care_share[c, k, offset:])


@kernel
def count_cascade(a: Record, state: Record, w: Record, out: Record) -> None:
    """The AIDS sick are all those in stage 4, treated or not."""
    clear(w.cared)
    row = year_row(state)
    for s in range(SEXES):
        _count_kinds(state, w, s)
        copy(out.aids_sick[s], out.stage[s, AIDS])
        for g in range(GROUPS):
            add(out.aids_sick[s], w.cared[s, g, AIDS], 1.0)
            add(out.aids_sick[s], w.cared[s, g, TREATED_SICK], 1.0)
            for x in range(AGES):
                out.care[s, AWARE, x] += max(0.0, w.positive[s, g, x] - w.cared[s, g, UNAWARE, x])
        for x in range(AGES):
            share = a.adult_suppression[row] if x >= FIFTEEN else a.child_suppression[row]
            out.care[s, SUPPRESSED, x] = out.stage[s, ON_ART, x] * share
