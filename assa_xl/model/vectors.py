"""The few vector operations that the equations share."""

import math

from assa_xl.compiling.kernels import Array, kernel, small_kernel


@small_kernel
def ratio(top: float, bottom: float) -> float:
    """top / bottom, and 0 where there is nobody to divide by."""
    return top / bottom if bottom > 0.0 else 0.0


@small_kernel
def clear(values: Array) -> None:
    flat = values.flat
    for i in range(values.size):
        flat[i] = 0.0


@small_kernel
def copy(target: Array, values: Array) -> None:
    for i in range(len(values)):
        target[i] = values[i]


@small_kernel
def add(target: Array, values: Array, factor: float) -> None:
    """target += factor * values, over the length of `values`."""
    for i in range(len(values)):
        target[i] += factor * values[i]


@small_kernel
def add_product(target: Array, values: Array, factors: Array) -> None:
    """target += values * factors, over the length of `values`."""
    for i in range(len(values)):
        target[i] += values[i] * factors[i]


@small_kernel
def total(values: Array) -> float:
    result = 0.0
    for i in range(len(values)):
        result += values[i]
    return result


@small_kernel
def dot(values: Array, factors: Array) -> float:
    result = 0.0
    for i in range(len(values)):
        result += values[i] * factors[i]
    return result


@kernel
def at_least_once(chance: Array, tries: Array) -> None:
    """Replace each `chance` by 1 - (1 - chance) ** tries.

    A year needs thousands of these powers. While the chances are small, series that are exact to
    rounding error take the place of the C library's functions, which cannot be vectorised.
    """
    too_large = 0
    for i in range(len(chance)):
        too_large += (chance[i] > 0.05) | (chance[i] * tries[i] > 8.0)
    if too_large:
        for i in range(len(chance)):
            if chance[i] < 1.0:
                chance[i] = -math.expm1(tries[i] * math.log1p(-chance[i]))
            else:
                chance[i] = 1.0 if tries[i] > 0.0 else 0.0
        return
    # Three short loops, because the processor overlaps their rounds better than those of a long one.
    for i in range(len(chance)):
        # -ln(1 - p) = 2 artanh(z), where z = p / (2 - p)
        z = chance[i] / (2.0 - chance[i])
        zz = z * z
        chance[i] = tries[i] * z * (1.0 + zz * (1 / 3 + zz * (1 / 5 + zz * (1 / 7 + zz * (1 / 9))))) * (1 / 32)
    for i in range(len(chance)):
        # y = 1 - exp(-x) for a 64th of the exponent; each y (2 - y) then doubles the exponent.
        x = chance[i]
        y = 1 / 720 - x * (1 / 5040 - x * (1 / 40320 - x * (1 / 362880)))
        chance[i] = x * (1.0 - x * (1 / 2 - x * (1 / 6 - x * (1 / 24 - x * (1 / 120 - x * y)))))
    for i in range(len(chance)):
        y = chance[i]
        for _ in range(6):
            y = y * (2.0 - y)
        chance[i] = y
