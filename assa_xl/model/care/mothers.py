"""Fertility on ART, and transmission from mother to child under today's programme."""

from assa_xl.compiling.kernels import Record, kernel
from assa_xl.model.arrays import ADULT, AT_RISK, FEMALE, FERTILE, GROUPS, ON_ART, ROUTES
from assa_xl.model.care.programmes import year_row
from assa_xl.model.census import longest_elapsed, vertical_course
from assa_xl.model.vectors import clear, ratio, total

_TREATED, _NEW = 0, 1
_BEFORE, _IN_PREGNANCY = 0, 1  # when a mother started ART


@kernel
def infected_mothers(a: Record, state: Record, w: Record) -> None:
    """Weigh the HIV+ women of `w.births` afresh, and leave in `w.mothers` the parts that are on ART and new."""
    clear(w.mothers)
    clear(w.births[1])
    for g in range(AT_RISK):
        infected, treated = w.births[1, g], w.mothers[_TREATED, g]
        for x in range(FERTILE):
            infected[x] = w.mothers[_NEW, g, x] = 0.5 * state.infected[FEMALE, g, 0, x] * w.fertility_ratio[0, x]
        for j in range(1, min(longest_elapsed(state) + 1, FERTILE)):
            for i in range(FERTILE - j):
                women = state.infected[FEMALE, g, j, i] * (1.0 - 0.5 * w.cell_mortality[FEMALE, j, i])
                on_art = w.cell_share[FEMALE, j, ON_ART, i]
                treated[j + i] += women * on_art
                infected[j + i] += women * (on_art + (1.0 - on_art) * w.fertility_ratio[j, i])
    for route in range(ROUTES):
        c, offset = vertical_course(w, FEMALE, route)
        untreated = w.fertility_ratio[0, 0]  # as if infected at 14
        for x in range(min(FERTILE, int(state.years_run) - ADULT)):
            j = ADULT + x + offset
            on_art, weight = w.stage_share[c, ON_ART, j], a.vertical_fertility * (1.0 - 0.5 * w.aids_mortality[c, j])
            for g in range(GROUPS):
                women = state.vertical[FEMALE, route, g, ADULT + x] * weight
                w.mothers[_TREATED, g, x] += women * on_art
                w.births[1, g, x] += women * (on_art + (1.0 - on_art) * untreated)
            untreated *= a.reduction_factor[0]
    for g in range(GROUPS):
        for x in range(FERTILE):
            for kind in range(2):
                w.mothers[kind, g, x] = ratio(w.mothers[kind, g, x], w.births[1, g, x])


@kernel
def transmission_to_children(a: Record, state: Record, w: Record, out: Record) -> None:
    """The year's average chances at birth and by breast milk, over all births to infected mothers.

    Half of the mothers infected during the year were so before the birth, and are untreated. Any of them may
    pass on a recent infection by breast milk.
    """
    treated = new = 0.0
    for g in range(GROUPS):
        for x in range(FERTILE):
            treated += w.births[1, g, x] * w.mothers[_TREATED, g, x]
            new += w.births[1, g, x] * w.mothers[_NEW, g, x]
    exposed, row = total(out.births_by_mother[1]), year_row(state)
    others, tested = max(0.0, exposed - treated - new), a.pregnant_tested[row] * a.mtctp_on
    starting = others * tested * a.pregnant_starting_art[row] * a.art_on
    advised, unaided = others * tested - starting, others * (1.0 - tested) + new
    at_birth = treated * a.birth_risk_on_art[_BEFORE] + starting * a.birth_risk_on_art[_IN_PREGNANCY]
    at_birth += a.perinatal_transmission * (unaided + advised * (1.0 - a.prophylaxis_effect[row]))
    fed = treated * a.milk_risk_on_art[_BEFORE] + starting * a.milk_risk_on_art[_IN_PREGNANCY]
    fed += (1.0 - a.perinatal_transmission) * (unaided + advised * (1.0 - a.feeding_effect))
    by_milk = a.breast_milk_transmission * fed + a.recent_infection_risk * 2.0 * new
    w.perinatal = min(1.0, ratio(at_birth, exposed))
    w.breast_milk = min(1.0, ratio(by_milk, exposed - at_birth))
    out.mtctp[0] = (exposed + total(out.births_by_mother[0])) * tested
    out.mtctp[1] = treated + others * tested
