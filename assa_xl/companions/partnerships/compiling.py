"""The equations as machine code, through numba's public interface and its cache on disk."""

import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from assa_xl.companions.partnerships.equations import arrays, year
from assa_xl.compiling import kernels as compiled
from assa_xl.compiling.cache import fingerprint, numba_folder

# Sums may be reordered, which lets them be done several at a time.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"reassoc", "contract"}}


@cache
def engine() -> Callable[..., None]:
    """`year.run`. numba notices edits only to that one file, so each version of the equations has its own folder."""
    import numba
    from numba.extending import register_jitable

    for function in arrays.KERNELS:
        register_jitable(**_OPTIONS)(function)
    source = fingerprint(Path(year.__file__).parent)
    folder = numba_folder(f"partnerships {source} {sys.version} {numba.__version__}")
    if compiled.on_compile and not (folder and any(folder.rglob("*.nbc"))):
        compiled.on_compile()
    records = (numba.from_dtype(each)[::1] for each in (arrays.RATES, arrays.PEOPLE, arrays.WORK, arrays.FLOWS))
    settings: Any = numba.config
    users_own, settings.CACHE_DIR = settings.CACHE_DIR, str(folder or "")
    try:
        return numba.njit((*records, numba.float64[:, ::1]), nogil=True, cache=bool(folder), **_OPTIONS)(year.run)
    finally:
        settings.CACHE_DIR = users_own
