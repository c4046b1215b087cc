"""How equations are marked for compiling, and handed over. Neither imports numba, and a mark changes no function."""

import sys
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Record: TypeAlias = Any
# Takes an entry point's first arguments, whose arrays the caller keeps alive, and returns a function of the rest.
Engine: TypeAlias = Callable[..., Callable[..., None]]
F = TypeVar("F", bound=Callable[..., Any])

# Called just before a model is compiled, and not when its machine code is already on disk.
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


class Program(NamedTuple):
    """An entry point, whose kernels lie in or under its folder. The last three fields are for the fast form only."""

    entry: Callable[..., None]
    source: str  # that folder's `cache.fingerprint` when it was imported
    examples: tuple[Any, ...]  # of its arguments: whole numbers, arrays, tuples of arrays, and records as 0-d arrays
    reordered: bool = False  # whether numba's own form may reorder sums, as the fast form always does
    fault: Callable[[Engine], str | None] | None = None  # how an engine departs from the reference figures
    records: tuple[str, ...] = ()  # the kernels' names for records that never overlap
    apart: tuple[str, ...] = ()  # and for arrays that lie in none of those

    def own(self, kernels: list[F]) -> list[F]:
        package = self.entry.__module__.rpartition(".")[0]
        return [function for function in kernels if function.__module__.startswith(f"{package}.")]

    def key(self, *tools: object) -> str:
        """All that its compiled code depends on. A record's layout may be declared outside its folder."""
        layouts = [each.dtype.descr for each in self.examples if isinstance(each, np.ndarray)]
        return repr((self.entry.__name__, self.source, layouts, sys.version, tools))
