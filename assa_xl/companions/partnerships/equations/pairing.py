"""A month's moves between the states of behaviour: the paper's Appendix A.

`hiv` is the number of HIV states in use: 1 before the epidemic, which saves time.
"""

import math

from assa_xl.companions.partnerships.equations.arrays import BANDS, HIV, MONTHS
from assa_xl.companions.partnerships.equations.states import (
    BREAK_UP,
    DEBUT,
    ENTER,
    FEMALE,
    FORM,
    HIGH,
    LEADS_TO,
    LEAVE,
    LOW,
    MALE,
    MARRIED,
    MARRY,
    MOST_MOVES,
    MOVES,
    NO_MOVE,
    PARTNERS,
    RISK,
    SEX_WORKER,
    SHORT,
    SINGLE,
    SPOUSAL,
    STANDING,
    STATES,
    VIRGIN,
    WAY,
    WAYS,
)
from assa_xl.compiling.kernels import Record, kernel

_THIRD = 1 / 3
_NOBODY = 1e-100


@kernel
def ratio(top: float, bottom: float) -> float:
    return top / bottom if bottom > _NOBODY else 0.0


@kernel
def _short_term_wishes(a: Record, p: Record, w: Record, hiv: int) -> None:
    """Ours for (A1): rho(i, j) = (1 - mixing) [i = j] + mixing * group j's share of the other sex's wishes."""
    for g in range(2):
        for i in range(2):
            first = later = 0.0
            for s in range(hiv):
                for x in range(BANDS):
                    first += a.debut[g, i, x] * p.adults[g, VIRGIN[i], s * BANDS + x]
            for k in range(STATES):
                if RISK[k] == i and STANDING[k] < 3 and k != VIRGIN[i] and k != SEX_WORKER:
                    for c in range(hiv * BANDS):
                        later += a.seeking[g, i, STANDING[k], c] * p.adults[g, k, c]
            w.made[g, DEBUT, i, 0], w.made[g, FORM, i, 0] = first, later
    for g in range(2):
        high = w.made[1 - g, DEBUT, 0, 0] + w.made[1 - g, FORM, 0, 0]
        low = w.made[1 - g, DEBUT, 1, 0] + w.made[1 - g, FORM, 1, 0]
        for i in range(2):
            for j in range(2):
                rho = (1 - a.mixing) * (i == j) + a.mixing * ratio(high if j == HIGH else low, high + low)
                w.preference[g, i, j] = rho
                for kind in range(MARRY):
                    w.wanted[g, kind, i, j] = rho * w.made[g, kind, i, 0]


@kernel
def _marriage_wishes(a: Record, p: Record, w: Record, hiv: int) -> None:
    """Ours: the rate for each short-term partnership gives all the unmarried of an age and group their set rate.

    When weddings aim at a mix of spouses, the rate with a high-risk partner is that with a low-risk one, times the
    odds of a high-risk spouse in that mix, over the odds that a short-term partner is now at high risk.
    """
    for g in range(2):
        for i in range(2):
            to_high = to_low = 1.0
            if a.aiming:
                with_high = with_low = 0.0
                for c in range(hiv * BANDS):
                    with_high += w.pool[g, SHORT, i, HIGH, c]
                    with_low += w.pool[g, SHORT, i, LOW, c]
                to_high = ratio(a.spouse_mix[g, i, HIGH], ratio(with_high, with_high + with_low))
                to_low = ratio(a.spouse_mix[g, i, LOW], ratio(with_low, with_high + with_low))
            w.wanted[g, MARRY, i, 0] = w.wanted[g, MARRY, i, 1] = 0.0
            for x in range(BANDS):
                unmarried = high = low = 0.0
                for k in range(STATES):
                    if RISK[k] == i and not MARRIED[k]:
                        people = 0.0
                        for s in range(hiv):
                            people += p.adults[g, k, s * BANDS + x]
                        unmarried += people
                        high += people * PARTNERS[k, SHORT, 0]
                        low += people * PARTNERS[k, SHORT, 1]
                rate = a.marriage[g, x] * ratio(unmarried, to_high * high + to_low * low)
                w.wedding[g, i, HIGH, x], w.wedding[g, i, LOW, x] = rate * to_high, rate * to_low
                w.wanted[g, MARRY, i, HIGH] += rate * (to_high * high)
                w.wanted[g, MARRY, i, LOW] += rate * (to_low * low)


@kernel
def _balance(a: Record, w: Record) -> None:
    """Ours for (A2) and (A4): both sexes get equality * the women's wishes + (1 - equality) * the men's.

    A debut takes a partner too, but (A9) leaves its rate alone, so the experienced make up the difference.
    """
    for g in range(2):
        own = a.equality if g == FEMALE else 1 - a.equality
        for i in range(2):
            for j in range(2):
                first, later = w.wanted[g, DEBUT, i, j], w.wanted[g, FORM, i, j]
                theirs = w.wanted[1 - g, DEBUT, j, i] + w.wanted[1 - g, FORM, j, i]
                agreed = own * (first + later) + (1 - own) * theirs
                w.factor[g, DEBUT, i, j] = 1.0
                w.factor[g, FORM, i, j] = ratio(max(agreed - first, 0.0), later)
                ours = w.wanted[g, MARRY, i, j]
                w.factor[g, MARRY, i, j] = ratio(own * ours + (1 - own) * w.wanted[1 - g, MARRY, j, i], ours)


@kernel
def _recruit(a: Record, p: Record, w: Record) -> None:
    """Ours for (A7) and (A8): recruits meet the men's demand, and go to the ages that are short of their share."""
    needed, staying, short = w.demand / a.clients, 0.0, 0.0
    for x in range(BANDS):
        own = 0.0
        for s in range(HIV):
            own += p.adults[FEMALE, SEX_WORKER, s * BANDS + x] * (1 - a.leaving[s])
        w.recruiting[x] = max(needed * a.sex_worker_ages[x] - own, 0.0)
        staying += own
        short += w.recruiting[x]
    for x in range(BANDS):
        willing = 0.0
        for s in range(HIV):
            willing += p.adults[FEMALE, SINGLE[HIGH], s * BANDS + x] * a.entry[s]
        w.recruiting[x] = ratio(max(needed - staying, 0.0) * ratio(w.recruiting[x], short), willing)


@kernel
def _independent_chances(a: Record, w: Record, hiv: int) -> None:
    """(A3), (A5) and (A9), and ours for (A6): a partnership ends at its own rate plus the partner's mortality."""
    for g in range(2):
        for m in range(NO_MOVE):
            kind, i, j, standing, times = MOVES[m, 0], MOVES[m, 1], MOVES[m, 2], MOVES[m, 3], MOVES[m, 4]
            if kind == FORM:
                scale = w.factor[g, FORM, i, j] * w.preference[g, i, j] / MONTHS
                rates, chances = a.seeking[g, i, standing], w.chance[g, m]
                for x in range(BANDS):
                    last = chance = 0.0
                    for s in range(hiv):
                        if rates[s * BANDS + x] != last:
                            last = rates[s * BANDS + x]
                            chance = 1 - math.exp(-last * scale)
                        chances[s * BANDS + x] = chance
            elif kind in (ENTER, LEAVE):
                for s in range(hiv):
                    for x in range(BANDS):
                        chance = a.leaving[s] if kind == LEAVE else min(w.recruiting[x] * a.entry[s], 1.0)
                        w.chance[g, m, s * BANDS + x] = chance * (g == FEMALE)
            elif times == 2:  # MOVES has the same move with one partner just before it
                for c in range(hiv * BANDS):
                    w.chance[g, m, c] = w.chance[g, m - 1, c] * (2 - w.chance[g, m - 1, c])
            else:
                held = SHORT if kind == BREAK_UP else SPOUSAL
                for x in range(BANDS):
                    if kind == DEBUT:
                        rate = a.debut[g, i, x] * w.preference[g, i, j]
                    elif kind == MARRY:
                        rate = w.wedding[g, i, j, x] * w.factor[g, MARRY, i, j]
                    else:
                        rate = a.ending[g, held, x] + w.bereavement[g, held, i, j, x]
                    w.chance[g, m, x] = 1 - math.exp(-rate / MONTHS) if rate > 0 else 0.0
                for s in range(1, hiv):
                    for x in range(BANDS):
                        w.chance[g, m, s * BANDS + x] = w.chance[g, m, x]


@kernel
def _flows(p: Record, w: Record, hiv: int) -> None:
    """Ours for (A10): dependent probabilities from independent ones."""
    w.made.fill(0.0)
    for g in range(2):
        for k in range(STATES):
            for way in range(WAYS[k]):
                m, people, flow = WAY[k, way], p.adults[g, k], w.flow[g, k, way]
                own, first = w.chance[g, m], w.chance[g, WAY[k, (way + 1) % MOST_MOVES]]
                second = w.chance[g, WAY[k, (way + 2) % MOST_MOVES]]
                third = w.chance[g, WAY[k, (way + 3) % MOST_MOVES]]
                total = 0.0
                for c in range(hiv * BANDS):
                    # The mean over the month of the chance that none of the other uniform decrements has yet acted.
                    q, r, s = first[c], second[c], third[c]
                    spared = 1 - (q + r + s) * 0.5 + (q * r + q * s + r * s) * _THIRD - q * r * s * 0.25
                    moving = people[c] * own[c] * spared
                    flow[c] = moving
                    total += moving
                if MOVES[m, 0] <= MARRY:
                    w.made[g, MOVES[m, 0], RISK[k], MOVES[m, 2]] += total


@kernel
def _match(a: Record, w: Record) -> None:
    """Balanced rates give unequal numbers, since nobody moves twice in a month. Those left over may be made to wait."""
    for i in range(2):
        for j in range(2):
            for g in range(2):
                own, other = (i, j) if g == MALE else (j, i)
                first, later, wed = (
                    w.made[g, DEBUT, own, other],
                    w.made[g, FORM, own, other],
                    w.made[g, MARRY, own, other],
                )
                begun, married = first + later, wed
                if a.exact_balance:
                    begun = min(begun, w.made[1 - g, DEBUT, other, own] + w.made[1 - g, FORM, other, own])
                    married = min(married, w.made[1 - g, MARRY, other, own])
                w.factor[g, DEBUT, own, other] = ratio(min(first, begun), first)
                w.factor[g, FORM, own, other] = min(ratio(max(begun - first, 0.0), later), 1.0)
                w.factor[g, MARRY, own, other] = ratio(married, wed)


@kernel
def change_partners(a: Record, p: Record, w: Record, out: Record, hiv: int) -> None:
    _short_term_wishes(a, p, w, hiv)
    _marriage_wishes(a, p, w, hiv)
    _balance(a, w)
    _recruit(a, p, w)
    _independent_chances(a, w, hiv)
    _flows(p, w, hiv)
    _match(a, w)
    w.wed.fill(0.0)
    for g in range(2):
        for k in range(STATES):
            for way in range(WAYS[k]):
                kind, j = MOVES[WAY[k, way], 0], MOVES[WAY[k, way], 2]
                share = w.factor[g, kind, RISK[k], j] if kind <= MARRY else 1.0
                source, target, flow = p.adults[g, k], p.adults[g, LEADS_TO[k, way]], w.flow[g, k, way]
                total = 0.0
                for c in range(hiv * BANDS):
                    moved = share * flow[c]
                    source[c] = max(source[c] - moved, 0.0)
                    target[c] += moved
                    total += moved
                if kind == MARRY:
                    for c in range(hiv * BANDS):
                        w.wed[g, RISK[k], j, c] += share * flow[c]
                if kind <= MARRY:
                    out.partnerships[g, SPOUSAL if kind == MARRY else SHORT, RISK[k], j] += total
