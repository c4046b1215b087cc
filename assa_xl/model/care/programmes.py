"""Reading the tables by calendar year, and finding the rate at which a programme reaches its number."""

from assa_xl.compiling.kernels import Array, Record, kernel, small_kernel
from assa_xl.model.arrays import FIRST_PROGRAMME_YEAR, PROGRAMME_YEARS

MOST = 1000.0  # the highest scale of any programme
_NOBODY = 1e-6  # what rounding may leave of a goal that has been met


@small_kernel
def year_row(state: Record) -> int:
    """The first and last rows serve for the years beyond them."""
    return min(max(int(state.year) - FIRST_PROGRAMME_YEAR, 0), PROGRAMME_YEARS - 1)


@kernel
def next_goal(column: Array, state: Record, ahead: int) -> tuple[float, int]:
    """The next figure given, and in how many years it is due. An empty cell is negative; none is (0, 0).

    This year is settled by the row `ahead` of its own: 1 for figures at 1 July, and 0 for those of twelve months.
    """
    first = int(state.year) - FIRST_PROGRAMME_YEAR + ahead
    for row in range(min(max(first, 0), PROGRAMME_YEARS - 1), PROGRAMME_YEARS):
        if column[row] >= 0.0:
            return column[row], max(1, row - first + 1)
    return 0.0, 0


@kernel
def scale_to_reach(people: Array, weights: Array, cap: float, wanted: float) -> float:
    """The least k for which sum people * min(cap, k * weights) is `wanted`, or else at which every term is capped.

    The sum is concave and piecewise linear, so Newton's steps rise to it, and each passes at least one corner.
    """
    k = most = 0.0
    for i in range(len(weights)):
        most = max(most, cap / max(weights[i], cap / MOST) if weights[i] > 0.0 else 0.0)
    for _ in range(len(people) + 1):
        short, slope = wanted, 0.0
        for i in range(len(people)):
            short -= people[i] * min(cap, k * weights[i])
            slope += people[i] * weights[i] if k * weights[i] < cap else 0.0
        if short <= 1e-13 * wanted or wanted <= _NOBODY:
            return k
        if short >= (most - k) * slope:
            return most
        k += short / slope
    return k
