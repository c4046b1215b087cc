"""Circumcision and PrEP, which multiply the force of infection."""

import math

from assa_xl.compiling.kernels import Record, kernel, small_kernel
from assa_xl.model.arrays import (
    ACTIVE,
    ADULT,
    AGES,
    AT_RISK,
    CIRCUMCISED,
    EXPERIENCED,
    FIFTEEN,
    GROUPS,
    INJECTABLE,
    MALE,
    NOT,
    ON_PREP,
    ORAL,
    SEXES,
)
from assa_xl.model.care.programmes import MOST, scale_to_reach, year_row
from assa_xl.model.vectors import add_product, clear, dot, ratio

_PREP_END = 50


@small_kernel
def _prep_class(s: int, g: int, age: int) -> int:
    return (s * AT_RISK + g) * 2 + int(age >= EXPERIENCED)


@kernel
def _share_out_prep(a: Record, state: Record, w: Record) -> float:
    """Leave each class's share on PrEP in `w.flow[1]`, and return the part of that which is injectable."""
    people, weights = w.flow[0, : 4 * AT_RISK], w.flow[1, : 4 * AT_RISK]
    clear(w.flow)
    for s in range(SEXES):
        for g in range(AT_RISK):
            for age in range(FIFTEEN, _PREP_END):
                people[_prep_class(s, g, age)] += state.negative[s, g, age]
            weight = a.prep_risk_weight[g] * (a.prep_male_weight if s == MALE else 1.0)
            weights[_prep_class(s, g, FIFTEEN)] = weight
            weights[_prep_class(s, g, EXPERIENCED)] = weight * a.prep_older_weight
    row, weighted = year_row(state), dot(people, weights)
    if a.oral_prep_starts[row] >= 0.0:
        state.prep_rate[ORAL] = min(ratio(a.oral_prep_starts[row], weighted), MOST)
    if a.injectable_prep_starts[row] >= 0.0:
        state.prep_rate[INJECTABLE] = min(ratio(a.injectable_prep_starts[row], weighted), MOST)
    years = dot(state.prep_rate, a.prep_years)
    scale = scale_to_reach(people, weights, a.prep_most, years * weighted * a.prep_multiple[row] * a.prep_on)
    for i in range(len(weights)):
        weights[i] = min(a.prep_most, scale * weights[i])
    return ratio(state.prep_rate[INJECTABLE] * a.prep_years[INJECTABLE], years)


@small_kernel
def _infected(force: float, factor: float) -> float:
    return -math.expm1(-force * factor)


@small_kernel
def _with_prep(a: Record, force: float, oral: float, injectable: float) -> float:
    chance = (1.0 - oral - injectable) * _infected(force, 1.0)
    if oral > 0.0:
        chance += oral * _infected(force, 1.0 - a.prep_effect[ORAL])
    if injectable > 0.0:
        chance += injectable * _infected(force, 1.0 - a.prep_effect[INJECTABLE])
    return chance


@kernel
def protect(a: Record, state: Record, w: Record, out: Record) -> None:
    """Lower the chances of infection. The men who escape it are more often circumcised than before."""
    injected = _share_out_prep(a, state, w)
    for g in range(GROUPS):
        add_product(out.care[MALE, CIRCUMCISED], state.negative[MALE, g], state.circumcised[g])
    for s in range(SEXES):
        for g in range(AT_RISK):
            for x in range(ACTIVE):
                age = ADULT + x
                using = w.flow[1, _prep_class(s, g, age)] if FIFTEEN <= age < _PREP_END else 0.0
                oral, injectable = using * (1.0 - injected), using * injected
                out.care[s, ON_PREP + ORAL, age] += oral * state.negative[s, g, age]
                out.care[s, ON_PREP + INJECTABLE, age] += injectable * state.negative[s, g, age]
                force = -math.log1p(-min(w.infection[s, g, x], 1.0 - 1e-15))
                chance = _with_prep(a, force, oral, injectable)
                if s == MALE:
                    share = state.circumcised[g, age]
                    lower = _with_prep(a, force * (1.0 - a.circumcision_effect), oral, injectable)
                    chance += share * (lower - chance)
                    state.circumcised[g, age] = min(1.0, ratio(share * (1.0 - lower), 1.0 - chance))
                w.infection[s, g, x] = min(1.0, chance)


@kernel
def circumcised_by_custom(a: Record, state: Record, w: Record) -> None:
    """By age: the share at birth, and a Weibull curve from there to the ultimate share."""
    later = max(0.0, a.circumcised_ultimately - a.circumcised_at_birth)
    for x in range(AGES):
        w.by_custom[x] = a.circumcised_at_birth + later * (
            1.0 - 0.5 ** (((x + 0.5) / a.circumcision_age) ** a.circumcision_shape)
        )
        for g in range(GROUPS if state.year == 0 else 0):
            state.circumcised[g, x] = w.by_custom[x]


@kernel
def circumcise(a: Record, state: Record, w: Record, out: Record) -> None:
    """At the end of the year, among HIV-negative men: by custom, by the campaign, and the mixing at sexual debut."""
    men, weights, shares = w.flow[0, :AGES], w.flow[1, :AGES], state.circumcised
    clear(w.flow)
    for x in range(AGES - 1, -1, -1):
        spared = ratio(1.0 - w.by_custom[x], 1.0 - w.by_custom[x - 1] if x else 1.0)
        for g in range(GROUPS):
            shares[g, x] = 1.0 - (1.0 - shares[g, x - 1] if x else 1.0) * spared
            men[x] += state.negative[MALE, g, x] * (1.0 - shares[g, x])
        weights[x] = 0.0 if x < 10 else a.campaign_weight[4 if x >= 50 else min(3, x // 5 - 2)]
    row, weighted = year_row(state), dot(men, weights)
    if a.circumcisions[row] >= 0.0:
        state.circumcision_rate = min(ratio(a.circumcisions[row], weighted), MOST)
    wanted = state.circumcision_rate * weighted * a.circumcision_multiple[row] * a.circumcision_on
    scale = scale_to_reach(men, weights, 1.0, wanted)
    for x in range(AGES):
        chance = min(1.0, scale * weights[x])
        out.circumcisions += men[x] * chance
        for g in range(GROUPS):
            shares[g, x] += (1.0 - shares[g, x]) * chance
    for x in range(ADULT, EXPERIENCED + 1):
        for g in range(AT_RISK):
            joining = state.negative[MALE, NOT, x] * w.debut[MALE, g, x]
            everyone = state.negative[MALE, g, x] + joining
            shares[g, x] += (shares[NOT, x] - shares[g, x]) * (joining / everyone if everyone > 0.0 else 1.0)
