"""Kernels compiled and loaded by numba in its documented way. It starts and runs more slowly than the fast form."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from assa_xl.compiling import cache, kernels


def key(program: kernels.Program) -> str:
    from importlib.metadata import version

    return program.key(version("numba"), version("llvmlite"))


def _for_numba(argument: Any) -> Any:
    """A read-only array is copied, because numba takes it for another type."""
    if isinstance(argument, tuple):
        return type(argument)(*map(_for_numba, argument))
    if isinstance(argument, np.ndarray):
        return (argument if argument.flags.writeable else argument.copy())[()]
    return argument


def signature(program: kernels.Program) -> tuple[Any, ...]:
    import numba

    return tuple(numba.typeof(_for_numba(each)) for each in program.examples)


def jitted(program: kernels.Program) -> Callable[..., None]:
    """numba notices edits only to the entry point's own file, so each version of the source has its own folder."""
    import numba
    from numba.extending import register_jitable

    options: dict[str, Any] = {"error_model": "numpy", "fastmath": program.reordered and {"reassoc", "contract"}}
    for function in program.own(kernels.KERNELS + kernels.SMALL_KERNELS):
        register_jitable(**options)(function)
    folder = cache.numba_folder(key(program))
    if kernels.on_compile and not (folder and any(folder.rglob("*.nbc"))):
        kernels.on_compile()
    settings: Any = numba.config
    users_own, settings.CACHE_DIR = settings.CACHE_DIR, str(folder or "")
    try:
        return numba.njit(signature(program), nogil=True, cache=bool(folder), **options)(program.entry)
    finally:
        settings.CACHE_DIR = users_own


def load(program: kernels.Program) -> kernels.Engine:
    entry = jitted(program)
    return lambda *first: partial(entry, *map(_for_numba, first))
