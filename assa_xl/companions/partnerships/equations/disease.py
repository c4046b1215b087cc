"""A month in the course of HIV disease, at ages 10 and over."""

from assa_xl.companions.partnerships.equations.arrays import AIDS, BANDS, HIV, ON_ART, PRE_AIDS
from assa_xl.compiling.kernels import Array, Record, kernel


@kernel
def progress(a: Record, people: Array, deaths: Array, starting_art: Array) -> None:
    """From the last state to the first, so that nobody moves twice. The flows are added up by band."""
    for s in range(HIV - 1, 0, -1):
        chance = a.progression[0, s]
        treated = a.starting_art if s == PRE_AIDS else 0.0
        for x in range(BANDS):
            leaving = people[s * BANDS + x] * chance
            people[s * BANDS + x] -= leaving
            if s >= AIDS:
                deaths[x] += leaving
            else:
                people[(s + 1) * BANDS + x] += leaving * (1 - treated)
                people[ON_ART * BANDS + x] += leaving * treated
                starting_art[x] += leaving * treated
