"""The same kernels, compiled and loaded by numba in its documented way. It starts and runs more slowly."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.extending import register_jitable

from assa_xl.compiling import kernels as compiled
from assa_xl.model.arrays import RECORD, STATE, WORK, Tables


def signature(assumptions: np.dtype) -> tuple[Any, ...]:
    """The types of the arguments of `year.project`."""
    a, state, w, out = map(numba.from_dtype, (assumptions, STATE, WORK, RECORD))
    tables = numba.typeof(Tables(*[np.zeros((2, 2))] * len(Tables._fields)))
    return a, tables, state, w, out[::1], numba.intp


@cache
def _register() -> None:
    for function in (*compiled.KERNELS, *compiled.SMALL_KERNELS):
        register_jitable(error_model="numpy")(function)


def _compile(assumptions: np.dtype, folder: Path | None) -> Callable[..., None]:
    from assa_xl.model.year import project  # which imports this module's caller

    _register()
    if compiled.on_compile and not (folder and any(folder.rglob("*.nbc"))):
        compiled.on_compile()
    settings: Any = numba.config
    users_own, settings.CACHE_DIR = settings.CACHE_DIR, str(folder or "")
    try:
        return numba.njit(signature(assumptions), error_model="numpy", nogil=True, cache=bool(folder))(project)
    finally:
        settings.CACHE_DIR = users_own


def load(assumptions: np.dtype, folder: Path | None) -> compiled.Engine:
    """numba notices edits only to the entry point's own file, so each version of the source needs its own `folder`."""
    entry = _compile(assumptions, folder)

    def engine(a: np.ndarray, tables: Tables, state: np.ndarray, work: np.ndarray) -> compiled.Call:
        # Copies, because numba takes a read-only array for another type.
        arguments = a.copy()[0], Tables(*(table.copy() for table in tables)), state[0], work[0]
        return lambda rows, prepare: entry(*arguments, rows, int(prepare))

    return engine
