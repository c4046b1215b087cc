"""How the equations are marked for compiling.

The marks leave a function as it is, and importing the model does not import numba: `compiler.py` reads them
in a process of its own, and `machine_code.py` checks, keeps and runs the result. Where that fails,
`fallback.py` reads them instead.
"""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Record: TypeAlias = Any
Call: TypeAlias = Callable[[np.ndarray, bool], None]  # `year.project`, given only `history` and `prepare`
Engine: TypeAlias = Callable[..., Call]  # takes the other arguments, whose arrays the caller keeps alive
F = TypeVar("F", bound=Callable[..., Any])

# Called just before the model is compiled, and not when its machine code is already on disk.
on_compile: Callable[[], None] | None = None

KERNELS: list[Callable[..., Any]] = []
SMALL_KERNELS: list[Callable[..., Any]] = []


def kernel(function: F) -> F:
    """Mark a function to be compiled. It may allocate nothing, and its indices are neither checked nor negative."""
    KERNELS.append(function)
    return function


def small_kernel(function: F) -> F:
    """As `kernel`, but merged into each caller, where the lengths of its arrays are known."""
    SMALL_KERNELS.append(function)
    return function
