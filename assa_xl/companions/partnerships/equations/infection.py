"""A month's infections, disease and deaths among adults. The paper describes these and gives no equations."""

import math

from assa_xl.companions.partnerships.equations.arrays import (
    ACUTE,
    BAND_YEARS,
    BANDS,
    BY_SPOUSE,
    COMMERCIAL,
    EXTRAMARITAL,
    FIRST_BAND,
    HIV,
    MONTHS,
    UNMARRIED,
)
from assa_xl.companions.partnerships.equations.couples import SPOUSE_CLEAR, recount_couples
from assa_xl.companions.partnerships.equations.disease import progress
from assa_xl.companions.partnerships.equations.pairing import ratio
from assa_xl.companions.partnerships.equations.states import (
    CLIENT,
    EXPERIENCED,
    FEMALE,
    LOW,
    MALE,
    MARRIED,
    PARTNERS,
    RISK,
    SEX_WORKER,
    SHORT,
    SPOUSAL,
    STANDING,
    STATES,
)
from assa_xl.compiling.kernels import Array, Record, kernel


@kernel
def _pool_partnerships(p: Record, w: Record, hiv: int) -> None:
    w.pool.fill(0.0)
    for g in range(2):
        for k in range(STATES):
            for held in range(2):
                for j in range(2):
                    count = PARTNERS[k, held, j]
                    if count:
                        pool, people = w.pool[g, held, RISK[k], j], p.adults[g, k]
                        for c in range(hiv * BANDS):
                            pool[c] += count * people[c]


@kernel
def _bereavement(a: Record, w: Record, g: int, held: int, i: int, j: int, hiv: int) -> None:
    """A partner of a given age is like all of that age and group who hold such a partnership with group i.

    Ages at which nobody does are left out of the average.
    """
    pool, deaths, weight = w.pool[1 - g, held, j, i], w.bereavement[g, held, i, j], w.weight
    for x in range(BANDS):
        deaths[x] = weight[x] = 0.0
    for y in range(BANDS):
        total = dying = 0.0
        for s in range(hiv):
            total += pool[s * BANDS + y]
            dying += pool[s * BANDS + y] * a.aids_force[s]
        if total > 0:
            force = a.force[1 - g, y] + dying / total
            for x in range(len(deaths)):
                weight[x] += a.partner_ages[g, y, x]
                deaths[x] += a.partner_ages[g, y, x] * force
    for x in range(BANDS):
        deaths[x] = ratio(deaths[x], weight[x])


@kernel
def _exposure(a: Record, w: Record, pool: Array, g: int, held: int, i: int, j: int) -> None:
    """The same average, of a month's chance of infection by a partner who is one of `pool`."""
    risk, clear, weight = w.risk[g, held, i, j], w.partner_clear[g, held, i, j], w.weight
    chances = a.transmission[g, held, i + j]
    for x in range(BANDS):
        risk[x] = clear[x] = weight[x] = 0.0
    for y in range(BANDS):
        total = from_her = 0.0
        for s in range(HIV):
            total += pool[s * BANDS + y]
            from_her += pool[s * BANDS + y] * chances[s * BANDS + y]
        each, ages = ratio(1.0, total), a.partner_ages[g, y]
        if each == 0:
            continue
        for x in range(BANDS):
            chance = from_her
            if g == FEMALE:
                chance = 0.0
                for s in range(1, HIV):
                    chance += pool[s * BANDS + y] * chances[s * BANDS + x]
            weight[x] += ages[x]
            clear[x] += ages[x] * each * pool[y]
            risk[x] += ages[x] * each * chance
    for x in range(BANDS):
        risk[x] = ratio(risk[x], weight[x])
        clear[x] = ratio(clear[x], weight[x]) if weight[x] > 0 else 1.0


@kernel
def _commercial_sex(a: Record, p: Record, w: Record, out: Record, hiv: int) -> None:
    """The sex workers share the men's visits equally, so both sides count the same acts."""
    visits = from_clients = workers = from_workers = 0.0
    for s in range(hiv):
        own = 0.0
        for k in range(STATES):
            if CLIENT[k]:
                for x in range(BANDS):
                    own += a.visits[STANDING[k], x] * p.adults[MALE, k, s * BANDS + x]
        visits += own
        from_clients += own * a.paid_transmission[FEMALE, s]
        for x in range(BANDS):
            workers += p.adults[FEMALE, SEX_WORKER, s * BANDS + x]
            from_workers += p.adults[FEMALE, SEX_WORKER, s * BANDS + x] * a.paid_transmission[MALE, s]
    w.demand = visits
    w.paid_risk[MALE] = ratio(from_workers, workers) / MONTHS
    w.paid_risk[FEMALE] = ratio(from_clients, workers) / MONTHS
    out.paid_contacts += visits / MONTHS * (workers > 0)


@kernel
def _infect(a: Record, w: Record, out: Record, p: Record, g: int, k: int) -> None:
    """Each partner is an independent risk, and an infection is put down to each in proportion to that risk."""
    i = RISK[k]
    for x in range(BANDS):
        escape, short, spouse, paid = 1.0, 0.0, 0.0, 0.0
        for j in range(2):
            for _ in range(PARTNERS[k, SHORT, j]):
                short += w.risk[g, SHORT, i, j, x]
                escape *= 1 - w.risk[g, SHORT, i, j, x]
            spouse += PARTNERS[k, SPOUSAL, j] * w.risk[g, SPOUSAL, i, j, x]
        if g == MALE and CLIENT[k]:
            paid = 1 - math.exp(-a.visits[STANDING[k], x] * w.paid_risk[MALE])
        elif k == SEX_WORKER:
            paid = 1 - math.exp(-a.susceptibility[x] * w.paid_risk[FEMALE])
        infected = w.infected[x] = p.adults[g, k, x] * max(1 - escape * (1 - spouse) * (1 - paid), 0.0)
        each = ratio(infected, short + spouse + paid)
        out.infections[g, EXTRAMARITAL if MARRIED[k] else UNMARRIED, FIRST_BAND + x] += each * short
        out.infections[g, BY_SPOUSE, FIRST_BAND + x] += each * spouse
        out.infections[g, COMMERCIAL, FIRST_BAND + x] += each * paid
        if MARRIED[k]:
            w.caught[g, i, PARTNERS[k, SPOUSAL, LOW], SHORT, x] += each * (short + paid)
            w.caught[g, i, PARTNERS[k, SPOUSAL, LOW], SPOUSAL, x] += each * spouse


@kernel
def _follow_single_ages(a: Record, p: Record, w: Record, g: int) -> None:
    """The single ages of a band share its month's chance of infection, so the longer exposed are the more infected."""
    for n in range(BAND_YEARS):
        people = p.single_ages[g, n]
        progress(a, people, w.weight, w.infected)
        for x in range(BANDS):
            infected = people[x] * min(ratio(w.incident[x], w.clear[x]), 1.0)
            people[x] -= infected
            people[ACUTE * BANDS + x] += infected


@kernel
def infect_and_die(a: Record, p: Record, w: Record, out: Record, hiv: int) -> None:
    _pool_partnerships(p, w, hiv)
    _commercial_sex(a, p, w, out, hiv)
    if hiv > 1:
        recount_couples(p, w)
        w.caught.fill(0.0)
    for g in range(2):
        for held in range(2):
            for i in range(2):
                for j in range(2):
                    _bereavement(a, w, g, held, i, j, hiv)
                    if hiv > 1:
                        alike = held == SPOUSAL and a.couples_alike > 0
                        pool = p.couples[1 - g, j, i, SPOUSE_CLEAR] if alike else w.pool[1 - g, held, j, i]
                        _exposure(a, w, pool, g, held, i, j)
    for g in range(2):
        for x in range(BANDS):
            w.clear[x] = w.incident[x] = 0.0
        for k in range(STATES):
            people = p.adults[g, k]
            if hiv > 1:
                for x in range(BANDS):
                    w.clear[x] += people[x]
                progress(a, people, out.aids_deaths[g, FIRST_BAND:], out.starting_art[g, FIRST_BAND:])
                if EXPERIENCED[k]:
                    _infect(a, w, out, p, g, k)
                    for x in range(BANDS):
                        w.incident[x] += w.infected[x]
                        people[x] -= w.infected[x]
                        people[ACUTE * BANDS + x] += w.infected[x]
            for s in range(hiv):
                for x in range(BANDS):
                    dying = people[s * BANDS + x] * a.mortality[g, FIRST_BAND + x]
                    people[s * BANDS + x] -= dying
                    out.other_deaths[g, FIRST_BAND + x] += dying
        if hiv > 1 and a.ageing_by_state:
            _follow_single_ages(a, p, w, g)
