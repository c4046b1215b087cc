"""Births, children and ageing. The paper leaves the details open, so these are ours."""

from assa_xl.companions.partnerships.equations.arrays import (
    AIDS,
    ASYMPTOMATIC,
    BAND_YEARS,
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
def _in_band(p: Record, g: int, c: int) -> float:
    total = 0.0
    for n in range(BAND_YEARS):
        total += p.single_ages[g, n, c]
    return total


@kernel
def age_adults(p: Record, g: int) -> None:
    """Each HIV state of a band passes on the share of it that is in its fifth year of age."""
    for s in range(HIV):
        for x in range(BANDS - 2, -1, -1):
            c = s * BANDS + x
            share = ratio(p.single_ages[g, BAND_YEARS - 1, c], _in_band(p, g, c))
            age_couples(p, g, c, share)
            for k in range(STATES):
                to = k if EXPERIENCED[k] or x + 1 < DEBUT_BANDS else SINGLE[RISK[k]]
                moving = p.adults[g, k, c] * share
                p.adults[g, k, c] -= moving
                p.adults[g, to, c + 1] += moving


@kernel
def turn_ten(a: Record, p: Record, g: int, s: int, count: float) -> None:
    for i in range(2):
        p.adults[g, VIRGIN[i], s * BANDS] += count * (a.high_risk[g] if i == HIGH else 1 - a.high_risk[g])


@kernel
def _recount_ages(a: Record, p: Record, w: Record, g: int, x: int) -> None:
    """Spread a band's survivors over its single ages: as their own HIV state is spread, or else as the whole band."""
    whole, everyone = w.weight, 0.0
    for n in range(BAND_YEARS):
        whole[n] = 0.0
        for s in range(HIV):
            whole[n] += p.single_ages[g, n, s * BANDS + x]
        everyone += whole[n]
    for s in range(HIV):
        c, alive = s * BANDS + x, 0.0
        for k in range(STATES):
            alive += p.adults[g, k, c]
        own = _in_band(p, g, c) * a.ageing_by_state
        for n in range(BAND_YEARS):
            p.single_ages[g, n, c] = alive * (ratio(p.single_ages[g, n, c], own) if own else ratio(whole[n], everyone))


@kernel
def grow_older(a: Record, p: Record, w: Record) -> None:
    for g in range(2):
        for x in range(BANDS - 1):
            _recount_ages(a, p, w, g, x)
        age_adults(p, g)
        for s in range(HIV):
            entering = p.children[g, CHILD_AGES, s]
            turn_ten(a, p, g, s, entering)
            for c in range(s * BANDS, (s + 1) * BANDS - 1):
                for n in range(BAND_YEARS):
                    entering, p.single_ages[g, n, c] = p.single_ages[g, n, c], entering
            for slot in range(CHILD_AGES, 0, -1):
                p.children[g, slot, s] = p.children[g, slot - 1, s]
            p.children[g, 0, s] = 0.0
