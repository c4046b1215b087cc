"""Sexual transmission, from prevalence at the start of the year: by partnerships, or by ASSA600's contagion matrix."""

import math

from assa_xl.compiling.kernels import Record, kernel
from assa_xl.model.arrays import (
    ACTIVE,
    ADULT,
    AT_RISK,
    EXPOSED,
    FEMALE,
    FIRST_STAGE,
    MALE,
    OFF_ART,
    PRO,
    SEXES,
    STAGES,
    WHO_STAGES,
)
from assa_xl.model.care.prevention import protect
from assa_xl.model.census import count_events
from assa_xl.model.vectors import add, add_product, at_least_once, clear, ratio


@kernel
def _partnerships(a: Record, w: Record, out: Record) -> None:
    """Men's numbers of partners and their mixing, such that men and women form the same partnerships."""
    size = w.flow
    for s in range(SEXES):
        for g in range(AT_RISK):
            size[s, g] = out.adults[0, s, g] + out.adults[1, s, g]
    for man in range(AT_RISK):
        formed = 0.0
        for woman in range(AT_RISK):
            w.mixing[FEMALE, woman, man] = a.partner_mix[woman, man]
            w.mixing[MALE, man, woman] = size[FEMALE, woman] * a.partners_per_year[woman] * a.partner_mix[woman, man]
            formed += w.mixing[MALE, man, woman]
        for woman in range(AT_RISK):
            w.mixing[MALE, man, woman] = ratio(w.mixing[MALE, man, woman], formed)
        w.partners[MALE, man] = ratio(formed, size[MALE, man])
        w.partners[FEMALE, man] = a.partners_per_year[man]


@kernel
def _partner_prevalence(a: Record, state: Record, w: Record, s: int) -> None:
    """p: the share of each group and age in each stage. Imported infections add to stage 1 of PRO."""
    per_person = w.partner_risk
    for g in range(AT_RISK):
        for y in range(ACTIVE):
            people = state.negative[s, g, ADULT + y] + w.positive[s, g, ADULT + y]
            per_person[y] = 1.0 / people if people > 1e-200 else 0.0
        for t in range(STAGES):
            for y in range(ACTIVE):
                w.partner_stage[g, t, y] = w.staged[s, g, t, ADULT + y] * per_person[y]
        if a.by_care:  # those who have interrupted ART are as infectious as their stage
            clear(w.partner_stage[g, OFF_ART])
            for t in range(WHO_STAGES):
                add_product(w.partner_stage[g, t], per_person, w.cared[s, g, t, ADULT:])
        if g == PRO:
            for y in range(ACTIVE):
                imported = min(a.imported_infections[s] / ACTIVE, state.negative[s, g, ADULT + y])
                w.partner_stage[g, 0, y] += imported * per_person[y]


@kernel
def _add_partner_risk(a: Record, state: Record, w: Record, s: int, i: int, j: int) -> None:
    """Add w_ij sum_t p_tj(y) (1 - (1 - T_tij(y)) ^ (n_ij sqrt(s(y)) D_t)) for each age y of partner."""
    other = 1 - s
    contacts = a.contacts_per_partner[i, j] if s == FEMALE else a.contacts_per_partner[j, i]
    own_change = state.counselled[s, EXPOSED]
    for t in range(STAGES):
        acts = contacts * w.sex_frequency[other, t] * (1.0 - own_change * a.vct_sex_reduction[EXPOSED])
        unprotected = w.unprotected[other, t] * (1.0 - own_change * a.vct_unprotected_reduction[EXPOSED])
        per_act = w.transmission[s, i, j] * w.infectivity[t]
        chance, tries = w.chance[t * ACTIVE :], w.tries[t * ACTIVE :]
        for y in range(ACTIVE):
            protected = max(0.0, 1.0 - (1.0 - w.condom_use[j, y]) * unprotected)
            chance[y] = per_act * (1.0 - protected * a.condom_effectiveness)
            tries[y] = acts * w.root_activity[other, y]
    at_least_once(w.chance, w.tries)
    risk = w.flow[0, :ACTIVE]
    clear(risk)
    for t in range(STAGES):
        add_product(risk, w.partner_stage[j, t], w.chance[t * ACTIVE :])
    add(w.partner_risk, risk, w.mixing[s, i, j])


@kernel
def _chance_of_infection(a: Record, state: Record, w: Record, s: int, i: int) -> None:
    """P = 1 - (1 - a(x) Z) ^ (m_i sqrt(s(x)))."""
    clear(w.partner_risk)
    for j in range(AT_RISK):
        if w.mixing[s, i, j] > 0.0:
            _add_partner_risk(a, state, w, s, i, j)
    chance = w.infection[s, i]
    clear(chance)
    for y in range(ACTIVE):
        add(chance, w.own_age[s, y], w.partner_risk[y])
    for x in range(ACTIVE):
        chance[x] *= w.susceptibility[x] if s == FEMALE else 1.0
        w.tries[x] = w.partners[s, i] * w.root_activity[s, x]
    at_least_once(chance, w.tries)


@kernel
def _by_partnerships(a: Record, state: Record, w: Record, out: Record) -> None:
    """The chances of infection, from partners, sex acts and the chance of transmission in each act."""
    _partnerships(a, w, out)
    for s in range(SEXES):
        for t in range(STAGES):
            changed = state.counselled[s, FIRST_STAGE + t]
            w.sex_frequency[s, t] = a.stage_sex_frequency[t] * (1.0 - changed * a.vct_sex_reduction[FIRST_STAGE + t])
            w.unprotected[s, t] = a.stage_unprotected[t] * (
                1.0 - changed * a.vct_unprotected_reduction[FIRST_STAGE + t]
            )
    for s in range(SEXES):
        _partner_prevalence(a, state, w, 1 - s)
        for g in range(AT_RISK):
            _chance_of_infection(a, state, w, s, g)


@kernel
def _by_contagion(a: Record, state: Record, w: Record) -> None:
    """P = 1 - exp(-s(x) sum_j C_ij sum_y h(y|x) p_j(y)), where C is the contagion matrix."""
    for s in range(SEXES):
        _partner_prevalence(a, state, w, 1 - s)
        for i in range(AT_RISK):
            clear(w.partner_risk)
            for j in range(AT_RISK):
                for t in range(STAGES):
                    add(w.partner_risk, w.partner_stage[j, t], a.contagion[s, i, j])
            force = w.infection[s, i]
            clear(force)
            for y in range(ACTIVE):
                add(force, w.own_age[s, y], w.partner_risk[y])
            for x in range(ACTIVE):
                w.infection[s, i, x] = -math.expm1(-w.activity[s, x] * force[x])


@kernel
def infect(a: Record, state: Record, w: Record, out: Record) -> None:
    """Put those whom the year would infect, were there no deaths, at `elapsed` 0."""
    if a.by_contagion:
        _by_contagion(a, state, w)
    else:
        _by_partnerships(a, state, w, out)
    if a.by_care:
        protect(a, state, w, out)
    for s in range(SEXES):
        w.adults_by_elapsed[s, 0] = 0.0
        for g in range(AT_RISK):
            new = state.infected[s, g, 0]
            for x in range(ACTIVE):
                new[x] = state.negative[s, g, ADULT + x] * w.infection[s, g, x]
                state.negative[s, g, ADULT + x] -= new[x]
                infections = new[x] * (1.0 - 0.5 * out.mortality[s, ADULT + x + 1])
                out.new_infections[s, ADULT + x + 1] += infections
                out.group_infections[s, g] += infections
                w.adults_by_elapsed[s, 0] += infections
            count_events(w, s, 0, new, out)
