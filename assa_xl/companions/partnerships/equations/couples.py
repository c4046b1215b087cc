"""Whether spouses share their HIV status. This is ours: the paper's states hold only a partner's risk group.

Were a spouse's HIV state drawn afresh each month from all married people, one who had been infected by her own
husband would be a risk to other husbands, and faithful couples could sustain an epidemic among themselves. So beside
the married of each sex, pair of risk groups and cell, a count is kept of those whose spouse is HIV-negative.
"""

from assa_xl.companions.partnerships.equations.arrays import ACUTE, BANDS, CELLS, HIV
from assa_xl.companions.partnerships.equations.disease import progress
from assa_xl.companions.partnerships.equations.pairing import ratio
from assa_xl.companions.partnerships.equations.states import SHORT, SPOUSAL
from assa_xl.compiling.kernels import Record, kernel

EVERYONE, SPOUSE_CLEAR = 0, 1


@kernel
def recount_couples(p: Record, w: Record) -> None:
    """Deaths and separations since the last count are taken to have left the share with a clear spouse as it was."""
    for g in range(2):
        for i in range(2):
            for j in range(2):
                counts, married = p.couples[g, i, j], w.pool[g, SPOUSAL, i, j]
                for c in range(CELLS):
                    counts[SPOUSE_CLEAR, c] = married[c] * ratio(counts[SPOUSE_CLEAR, c], counts[EVERYONE, c])
                    counts[EVERYONE, c] = married[c]


@kernel
def _lose_clear_spouses(a: Record, p: Record, w: Record, g: int, i: int, j: int) -> None:
    """The clear spouse of an infected person is infected by that person, or outside the marriage."""
    counts, chances, outside = p.couples[g, i, j, SPOUSE_CLEAR], a.to_spouse[g, i + j], w.weight
    outside.fill(0.0)
    for y in range(BANDS):
        risk = ratio(w.caught[1 - g, j, i, SHORT, y], w.pool[1 - g, SPOUSAL, j, i, y])
        for x in range(BANDS):
            outside[x] += a.partner_ages[g, y, x] * risk
    for s in range(1, HIV):
        for x in range(BANDS):
            counts[s * BANDS + x] *= (1 - chances[s * BANDS + x]) * max(1 - outside[x], 0.0)


@kernel
def update_couples(a: Record, p: Record, w: Record) -> None:
    """After a month's infections and weddings. A new spouse is as likely to be clear as any short-term partner."""
    for g in range(2):
        for i in range(2):
            for j in range(2):
                _lose_clear_spouses(a, p, w, g, i, j)
                counts, caught, wed = p.couples[g, i, j], w.caught[g, i, j], w.wed[g, i, j]
                progress(a, counts[EVERYONE], w.weight, w.infected)
                progress(a, counts[SPOUSE_CLEAR], w.weight, w.infected)
                for x in range(BANDS):
                    clear = w.partner_clear[g, SPOUSAL, i, j, x]
                    counts[SPOUSE_CLEAR, x] = counts[EVERYONE, x] * clear
                    counts[EVERYONE, ACUTE * BANDS + x] += caught[SHORT, x] + caught[SPOUSAL, x]
                    counts[SPOUSE_CLEAR, ACUTE * BANDS + x] += caught[SHORT, x] * clear
                for s in range(HIV):
                    for x in range(BANDS):
                        counts[EVERYONE, s * BANDS + x] += wed[s * BANDS + x]
                        counts[SPOUSE_CLEAR, s * BANDS + x] += wed[s * BANDS + x] * w.partner_clear[g, SHORT, i, j, x]


@kernel
def age_couples(p: Record, g: int, c: int, share: float) -> None:
    for i in range(2):
        for j in range(2):
            for count in range(2):
                moving = p.couples[g, i, j, count, c] * share
                p.couples[g, i, j, count, c] -= moving
                p.couples[g, i, j, count, c + 1] += moving
