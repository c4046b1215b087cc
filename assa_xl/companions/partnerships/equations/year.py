"""Years of the projection, and the years before it in which partnerships settle."""

import numpy as np

from assa_xl.companions.partnerships.equations.arrays import BANDS, CLEAR, DEBUT_BANDS, HIV, MONTHS
from assa_xl.companions.partnerships.equations.couples import update_couples
from assa_xl.companions.partnerships.equations.demography import (
    age_adults,
    count_births,
    grow_older,
    raise_children,
    turn_ten,
)
from assa_xl.companions.partnerships.equations.infection import infect_and_die
from assa_xl.companions.partnerships.equations.pairing import change_partners, ratio
from assa_xl.companions.partnerships.equations.states import HIGH, RISK, SINGLE, STATES, VIRGIN
from assa_xl.compiling.kernels import Array, Record, kernel


@kernel
def _restore(a: Record, p: Record, totals: Array) -> None:
    """Scale each sex, risk group and age to its starting number, keeping its spread over the states."""
    for g in range(2):
        for i in range(2):
            for x in range(BANDS):
                wanted, alive = totals[g, x] * (a.high_risk[g] if i == HIGH else 1 - a.high_risk[g]), 0.0
                for k in range(STATES):
                    alive += p.adults[g, k, x] * (RISK[k] == i)
                scale = ratio(wanted, alive)
                for k in range(STATES):
                    if RISK[k] == i:
                        p.adults[g, k, x] *= scale
                if scale == 0:
                    p.adults[g, VIRGIN[i] if x < DEBUT_BANDS else SINGLE[i], x] = wanted


def run(rates: np.ndarray, people: np.ndarray, work: np.ndarray, flows: np.ndarray, totals: Array) -> None:
    """Move `people[0]` on a year for each row of `rates`, and leave each year's start in the rows after it.

    With `totals`, adults by sex and age, there is no HIV and the population is held at them: only behaviour changes.
    """
    p, w, settling = people[0], work[0], len(totals) > 0
    hiv = 1 if settling else HIV
    if settling:
        _restore(rates[0], p, totals)
    for year in range(len(flows)):
        a, out = rates[0 if settling else year], flows[year]
        if not settling:
            people[year + 1] = people[0]
        for _ in range(MONTHS):
            if not settling:
                count_births(a, p, out)
            infect_and_die(a, p, w, out, hiv)
            change_partners(a, p, w, out, hiv)
            if not settling:
                update_couples(a, p, w)
        if settling:
            for g in range(2):
                age_adults(p, g)
                turn_ten(a, p, g, CLEAR, p.single_ages[g, 0, 0])
            _restore(a, p, totals)
        else:
            raise_children(a, p, out)
            grow_older(a, p, w)
