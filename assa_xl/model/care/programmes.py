"""Reading the tables by calendar year, and finding the rate at which a programme reaches its number."""

from assa_xl.compiling.kernels import Array, Record, kernel, small_kernel
from assa_xl.model.arrays import FIRST_PROGRAMME_YEAR, PROGRAMME_YEARS

MOST = 1000.0  # the scale of a programme that cannot reach its number: it takes everyone whom it may


@small_kernel
def year_row(state: Record) -> int:
    """The first and last rows serve for the years beyond them."""
    return min(max(int(state.year) - FIRST_PROGRAMME_YEAR, 0), PROGRAMME_YEARS - 1)


@kernel
def next_goal(column: Array, state: Record) -> tuple[float, int]:
    """The next figure given for a later 1 July, and in how many years. An empty cell is negative; none is (0, 0)."""
    now = int(state.year) - FIRST_PROGRAMME_YEAR
    for row in range(min(max(now + 1, 0), PROGRAMME_YEARS - 1), PROGRAMME_YEARS):
        if column[row] >= 0.0:
            return column[row], max(1, row - now)
    return 0.0, 0


@kernel
def scale_to_reach(people: Array, weights: Array, cap: float, wanted: float) -> float:
    """The least k for which sum people * min(cap, k * weights) is `wanted`.

    The sum is concave and piecewise linear, so Newton's steps rise to it, and each passes at least one corner.
    """
    k = 0.0
    for _ in range(len(people) + 1):
        short, slope = wanted, 0.0
        for i in range(len(people)):
            short -= people[i] * min(cap, k * weights[i])
            slope += people[i] * weights[i] if k * weights[i] < cap else 0.0
        if short <= 1e-13 * wanted or wanted <= 0.0:
            return k
        if short >= (MOST - k) * slope:
            return MOST
        k += short / slope
    return k
