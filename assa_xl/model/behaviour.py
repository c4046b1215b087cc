"""Sexual debut, activity and the ages of partners: the schedules that are the same in every year."""

import math

from assa_xl.compiling.kernels import Array, Record, kernel
from assa_xl.model.arrays import (
    ACTIVE,
    ADULT,
    ADULT_ELAPSED,
    AGES,
    AT_RISK,
    EXPERIENCED,
    FEMALE,
    MALE,
    NOT,
    SEXES,
)
from assa_xl.model.vectors import ratio, total


@kernel
def _recruited(experienced: float, at_risk: float, correlation: float) -> float:
    """Share of those bound for PRO, STD or RSK who have had their debut.

    With correlation 1 they are the first to start, with -1 the last, and with 0 like everyone else.
    """
    if at_risk <= 0.0:
        return experienced
    ahead = 0.0 if correlation > 0.0 else 1.0 - at_risk
    extreme = min(1.0, max(0.0, (experienced - ahead) / at_risk))
    return experienced + abs(correlation) * (extreme - experienced)


@kernel
def _settle(shares: Array, correlation: float, experienced: Array, settled: Array) -> None:
    at_risk = total(shares[:AT_RISK])
    for x in range(AGES):
        recruited = _recruited(experienced[x], at_risk, correlation)
        for g in range(AT_RISK):
            settled[g, x] = shares[g] * recruited
        settled[NOT, x] = max(0.0, 1.0 - at_risk * recruited)


@kernel
def sexual_debut(a: Record, w: Record) -> None:
    """The share in each risk group by age, and the moves out of NOT that produce it."""
    experienced = w.experienced
    experienced[ADULT] = a.experienced_at_14
    for x in range(ADULT + 1, AGES):
        chance = min(1.0, a.debut_rate_at_14 + a.debut_rate_step * (x - 1 - ADULT))
        experienced[x] = 1.0 if x >= EXPERIENCED else 1.0 - (1.0 - experienced[x - 1]) * (1.0 - chance)
    for s in range(SEXES):
        _settle(a.risk_shares[s], a.debut_correlation, experienced, w.settled[0, s])
        _settle(a.immigrant_risk_shares[s], a.debut_correlation, experienced, w.settled[1, s])
        settled = w.settled[0, s]
        for g in range(AT_RISK):
            for x in range(ADULT, EXPERIENCED + 1):
                w.debut[s, g, x] = ratio(max(0.0, settled[g, x] - settled[g, x - 1]), settled[NOT, x - 1])


@kernel
def _between_bands(values: Array, age: float) -> float:
    """The line through the values of the five-year bands, placed at ages 17, 22, ..., 57."""
    position = (age - 17.0) / 5.0
    band = min(max(int(position), 0), len(values) - 2)
    return values[band] + (position - band) * (values[band + 1] - values[band])


@kernel
def _partner_ages(a: Record, w: Record) -> None:
    """f(y|x): a gamma density at whole ages y, counted from `partner_age_origin`."""
    logs = w.flow[0]
    for y in range(ADULT_ELAPSED):
        logs[y] = math.log(max(ADULT + y - a.partner_age_origin, 1e-9))
    for x in range(ACTIVE):
        age = min(float(ADULT + x), a.partner_age_cap)
        mean = max(1.0, _between_bands(a.partner_age_mean, age) + a.partner_age_shift - a.partner_age_origin)
        variance = max(1.0, _between_bands(a.partner_age_variance, age))
        shape, rate = mean * mean / variance, mean / variance
        constant = shape * math.log(rate) - math.lgamma(shape)
        density = w.partner_age[x]
        for y in range(ADULT_ELAPSED):
            years = ADULT + y - a.partner_age_origin
            density[y] = math.exp(constant + (shape - 1.0) * logs[y] - rate * years) if years > 0.0 else 0.0
        excess = max(1.0, total(density))
        for y in range(ADULT_ELAPSED):
            density[y] /= excess


@kernel
def sexual_activity(a: Record, w: Record) -> None:
    """Women's s(x) = (x - a) exp(-b (x - a)^2) / c, and what follows from it for men."""
    women, men = w.activity[FEMALE], w.activity[MALE]
    for x in range(ACTIVE):
        years = max(0.0, ADULT + x - a.activity_position)
        women[x] = years * math.exp(-a.activity_shape * years * years)
    scale = total(women) / ACTIVE
    for x in range(ACTIVE):
        women[x] = ratio(women[x], scale)
        teens, twenties = max(0, 20 - ADULT - x), min(5, max(0, EXPERIENCED - ADULT - x))
        w.susceptibility[x] = a.young_susceptibility[0] ** teens * a.young_susceptibility[1] ** twenties
    _partner_ages(a, w)
    for y in range(ACTIVE):
        men[y] = 0.0
        for x in range(ACTIVE):
            men[y] += women[x] * w.partner_age[x, y]
        for x in range(ACTIVE):
            w.own_age[FEMALE, y, x] = w.partner_age[x, y]
            w.own_age[MALE, x, y] = ratio(women[x] * w.partner_age[x, y], men[y])
    for s in range(SEXES):
        for x in range(ACTIVE):
            w.root_activity[s, x] = math.sqrt(w.activity[s, x])
