"""Births, children and ageing. The paper leaves the details open, so these are ours."""

from assa_xl.companions.partnerships.equations.arrays import (
    AIDS,
    ASYMPTOMATIC,
    BANDS,
    BY_MOTHER,
    CHILD_AGES,
    CLEAR,
    DEBUT_BANDS,
    FERTILE_BANDS,
    FIRST_BAND,
    HIV,
    MONTHS,
    ON_ART,
    PRE_AIDS,
)
from assa_xl.companions.partnerships.equations.couples import age_couples
from assa_xl.companions.partnerships.equations.pairing import ratio
from assa_xl.companions.partnerships.equations.states import EXPERIENCED, FEMALE, HIGH, RISK, SINGLE, STATES, VIRGIN
from assa_xl.compiling.kernels import Record, kernel


@kernel
def count_births(a: Record, p: Record, out: Record) -> None:
    """A month's. The rates are those of all women of an age, but the mothers are the sexually experienced."""
    for f in range(FERTILE_BANDS):
        women = fertile = mothers = infected = 0.0
        for k in range(STATES):
            for s in range(HIV):
                count = p.adults[FEMALE, k, s * BANDS + f + 1]
                women += count
                weighted = count * a.relative_fertility[s]
                fertile += weighted
                mothers += weighted * EXPERIENCED[k]
                infected += weighted * EXPERIENCED[k] * (s != CLEAR)
        births = a.fertility[f] * fertile / MONTHS
        out.mothers[0, f] += births
        out.mothers[1, f] += births * ratio(infected, mothers)
        out.woman_years[f] += women / MONTHS


@kernel
def _childhood(a: Record, p: Record, out: Record, g: int, slot: int) -> None:
    """A year of it, or half a year for those born during the year, whose other deaths all come first."""
    children = p.children[g, slot]
    for month in range(MONTHS if slot else MONTHS // 2):
        for s in range(HIV - 1, -1, -1):
            dying = children[s] * a.mortality[g, slot] if slot or month == 0 else 0.0
            leaving = (children[s] - dying) * a.progression[1, s]
            children[s] = max(children[s] - dying - leaving, 0.0)
            out.other_deaths[g, slot] += dying
            if s >= AIDS:
                out.aids_deaths[g, slot] += leaving
            else:
                treated = leaving * a.starting_art if s == PRE_AIDS else 0.0
                children[s + 1] += leaving - treated
                children[ON_ART] += treated
                out.starting_art[g, slot] += treated


@kernel
def raise_children(a: Record, p: Record, out: Record) -> None:
    """Those infected at birth start with symptoms, and those infected by breast milk start without."""
    births = exposed = 0.0
    for f in range(FERTILE_BANDS):
        births += out.mothers[0, f]
        exposed += out.mothers[1, f]
    for g in range(2):
        out.births[g] = births * a.birth_share[g]
        at_birth, by_milk = exposed * a.birth_share[g] * a.from_mother[0], exposed * a.birth_share[g] * a.from_mother[1]
        p.children[g, 0, CLEAR] = max(out.births[g] - at_birth - by_milk, 0.0)
        p.children[g, 0, PRE_AIDS], p.children[g, 0, ASYMPTOMATIC] = at_birth, by_milk
        out.infections[g, BY_MOTHER, 0] = at_birth + by_milk
        for slot in range(FIRST_BAND):
            _childhood(a, p, out, g, slot)


@kernel
def age_adults(p: Record, g: int) -> None:
    """Each band passes on the share of it that is in its fifth year of age."""
    for x in range(BANDS - 2, -1, -1):
        band = 0.0
        for age in range(5 * x, 5 * x + 5):
            band += p.single_ages[g, age]
        share = ratio(p.single_ages[g, 5 * x + 4], band)
        age_couples(p, g, x, share)
        for k in range(STATES):
            to = k if EXPERIENCED[k] or x + 1 < DEBUT_BANDS else SINGLE[RISK[k]]
            for s in range(HIV):
                moving = p.adults[g, k, s * BANDS + x] * share
                p.adults[g, k, s * BANDS + x] -= moving
                p.adults[g, to, s * BANDS + x + 1] += moving


@kernel
def turn_ten(a: Record, p: Record, g: int, s: int, count: float) -> None:
    for i in range(2):
        p.adults[g, VIRGIN[i], s * BANDS] += count * (a.high_risk[g] if i == HIGH else 1 - a.high_risk[g])


@kernel
def grow_older(a: Record, p: Record) -> None:
    """A band's deaths are spread over its single ages in proportion."""
    for g in range(2):
        for x in range(BANDS - 1):
            alive = before = 0.0
            for k in range(STATES):
                for s in range(HIV):
                    alive += p.adults[g, k, s * BANDS + x]
            for age in range(5 * x, 5 * x + 5):
                before += p.single_ages[g, age]
            for age in range(5 * x, 5 * x + 5):
                p.single_ages[g, age] *= ratio(alive, before)
        age_adults(p, g)
        for age in range(5 * (BANDS - 1) - 1, 0, -1):
            p.single_ages[g, age] = p.single_ages[g, age - 1]
        p.single_ages[g, 0] = 0.0
        for s in range(HIV):
            turn_ten(a, p, g, s, p.children[g, CHILD_AGES, s])
            p.single_ages[g, 0] += p.children[g, CHILD_AGES, s]
            for slot in range(CHILD_AGES, 0, -1):
                p.children[g, slot, s] = p.children[g, slot - 1, s]
            p.children[g, 0, s] = 0.0
