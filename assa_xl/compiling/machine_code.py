"""Running the compiled model. Loading it needs only LLVM, which starts in a fraction of numba's time and memory.

New machine code first runs in a child process, where a crash does no harm. If anything fails, `fallback.py` takes over.
"""

import ctypes
import logging
import os
import pickle
import subprocess
import sys
import threading
import warnings
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from assa_xl.compiling import cache as disk
from assa_xl.compiling import kernels as compiled
from assa_xl.model.arrays import RECORD, STATE, TABLE_AGES, WORK, Tables

ENTRY = "assa_xl_project"
SOURCE = disk.fingerprint()
C_FUNCTIONS = ("exp", "exp2", "expm1", "lgamma", "log", "log1p", "pow", "sqrt", "memcpy", "memmove", "memset")
# numba's calling convention: where to put the result and any exception, then the arguments with arrays spelt out.
_WORDS = 2 + 1 + 9 * len(Tables._fields) + 2 + 7 + 1
_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int32, *[ctypes.c_ssize_t] * _WORDS)
_RETURNED = (0, -2)  # a value, None
_LOADING = threading.Lock()
_ENGINES: dict[np.dtype, compiled.Engine] = {}
_TRIAL_YEARS = 40  # long enough to reach the epidemic and its treatment
_COMPILE_SECONDS, _TRIAL_SECONDS = 3600, 300  # faulty code may never return
_PASSED = b"passed"
EDITED = "The model's source has changed since this program started. Start the program again."
SLOWER = "The fast form of the model does not work on this computer, so a slower form of the same model is used."
_NOT_KEPT = "The compiled model cannot be kept: set ASSA_XL_CACHE to a writable folder"


class Processor(NamedTuple):
    triple: str
    name: str
    features: str


@cache
def processor() -> Processor:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot list them on every system
        features = ""
    # Fetching scattered values by vector instructions is slower than one by one. Older LLVMs cannot be told so.
    if "+avx2" in features and llvm.llvm_version_info >= (18,):
        features += ",+prefer-no-gather,+prefer-no-scatter"
    return Processor(llvm.get_process_triple(), llvm.get_host_cpu_name(), features)


def target_machine() -> Any:
    """This computer's processor, with the relocations that numba asks of the same loader."""
    import llvmlite.binding as llvm

    triple, name, features = processor()
    target = llvm.Target.from_triple(triple)
    relocation = "static" if target.name.startswith("x86") else "pic" if target.name.startswith("ppc") else "default"
    return target.create_target_machine(name, features, opt=2, reloc=relocation, codemodel="jitdefault", jit=True)


def _child(arguments: list[str], given: object, seconds: int) -> bytes:
    """What another Python writes when it reads `given`."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    environment |= {"PYTHONPATH": os.pathsep.join(map(str, [disk.SOURCE.parents[1], *sys.path]))}
    result = subprocess.run(
        [sys.executable, "-P", *arguments],
        input=pickle.dumps(given),
        capture_output=True,
        env=environment,
        timeout=seconds,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    if result.returncode:
        raise RuntimeError(f"{arguments} ended with {result.returncode}\n{result.stderr.decode(errors='replace')}")
    return result.stdout


def _compile(assumptions: np.dtype) -> bytes:
    """In a process of its own, so that its settings of numba and LLVM, and its memory, do not stay with the user."""
    if compiled.on_compile:
        compiled.on_compile()
    return _child(["-m", "assa_xl.compiling.compiler", SOURCE], assumptions, _COMPILE_SECONDS).partition(
        ENTRY.encode()
    )[2]


def _supply_symbols() -> None:
    """LLVM would end the process over a missing one."""
    import llvmlite.binding as llvm

    def supply(name: str, library: str | None) -> None:
        llvm.add_symbol(name, ctypes.cast(ctypes.CDLL(library)[name], ctypes.c_void_p).value)

    windows = sys.platform == "win32"
    for name in C_FUNCTIONS:
        # Windows may have several C libraries loaded at once. As numba does, insist on Python's own.
        if windows or not llvm.address_of_symbol(name):
            supply(name, "ucrtbase" if windows else None)
    if windows and not llvm.address_of_symbol("__chkstk"):  # called by any function with over a page of stack
        supply("__chkstk", "ntdll")


class _Loaded:
    """Machine code in this process's memory: a `compiled.Engine`."""

    def __init__(self, code: bytes) -> None:
        import llvmlite.binding as llvm

        llvm.check_jit_execution()
        self._loader = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())  # it owns the memory
        _supply_symbols()
        self._loader.add_object_file(llvm.ObjectFileRef.from_data(code))
        self._loader.finalize_object()
        if not (address := self._loader.get_function_address(ENTRY)):
            raise RuntimeError(f"the machine code has no {ENTRY}")
        self._entry = _SIGNATURE(address)

    def __call__(self, a: np.ndarray, tables: Tables, state: np.ndarray, work: np.ndarray) -> compiled.Call:
        spelt = [word for table in tables for word in _spelt_out(table)]
        words = a.ctypes.data, *spelt, state.ctypes.data, work.ctypes.data

        def call(rows: np.ndarray, prepare: bool) -> None:
            unused = ctypes.c_void_p()
            if self._entry(*[ctypes.addressof(unused)] * 2, *words, *_spelt_out(rows), prepare) not in _RETURNED:
                raise RuntimeError("the compiled model raised an exception")

        return call


def fault(a: np.ndarray, history: np.ndarray) -> str | None:
    """Why `history` cannot be a projection from the start, if it cannot."""
    if not np.isfinite(history.view(np.float64)).all():
        return "a figure is not finite"
    if not np.array_equal(history["year"], a["start_year"] + np.arange(len(history))):
        return "the years are wrong"
    people = history["population"].sum(axis=2)
    if not np.allclose(people[0], a["start_population"][0].sum(axis=1), rtol=1e-9, atol=1e-6):
        return "the first population is not the one given"
    change = history["births"] + history["net_migrants"].sum(axis=2)
    change -= (history["aids_deaths"] + history["other_deaths"]).sum(axis=2)
    if not np.allclose((people + change)[:-1], people[1:], rtol=1e-9, atol=1e-6):
        return "the population does not balance"
    return None


def _fault_of(engine: compiled.Engine, a: np.ndarray, tables: Tables) -> str | None:
    run = Run(a, tables, _TRIAL_YEARS, None, engine)
    run.project(0, _TRIAL_YEARS + 1)
    return fault(a, run.history)


def trial() -> None:
    """The child's side of `_try_out`."""
    code, a, tables = pickle.load(sys.stdin.buffer)
    if found := _fault_of(_Loaded(code), a, tables):
        sys.exit(found)
    sys.stdout.buffer.write(_PASSED)


def _try_out(code: bytes, a: np.ndarray, tables: Tables) -> None:
    """Raise an error unless a child, which like this process has no numba to lend it symbols, projects soundly."""
    said = _child(["-c", f"from {__name__} import trial; trial()"], (code, a, tables), _TRIAL_SECONDS)
    if not said.endswith(_PASSED):
        raise RuntimeError("the trial projection did not finish")


def _keep(key: str, content: bytes) -> None:
    if not disk.write(key, content):
        warnings.warn(_NOT_KEPT, stacklevel=1)


def _fallback_key(assumptions: np.dtype) -> str:
    """Another numba may succeed where this one failed."""
    from importlib.metadata import version

    return repr((SOURCE, assumptions.descr, sys.version, version("numba"), version("llvmlite")))


def _fallback(assumptions: np.dtype) -> compiled.Engine:
    from assa_xl.compiling import fallback

    if (folder := disk.numba_folder(_fallback_key(assumptions))) is None:
        warnings.warn(_NOT_KEPT, stacklevel=1)
    return fallback.load(assumptions, folder)


def _fast(a: np.ndarray, tables: Tables) -> compiled.Engine | None:
    """None if it is known not to work here."""
    import llvmlite.binding as llvm

    key = repr((SOURCE, a.dtype.descr, sys.version, processor(), llvm.llvm_version_info))
    if (code := disk.read(key)) is None:
        if disk.read(_fallback_key(a.dtype)) is not None:
            return None
        code = _compile(a.dtype)
        _try_out(code, a, tables)
        _keep(key, code)
    return _Loaded(code)


def _choose(a: np.ndarray, tables: Tables) -> compiled.Engine:
    if os.environ.get("ASSA_XL_FALLBACK", "0") not in ("", "0"):
        return _fallback(a.dtype)
    failure = None
    try:
        if engine := _fast(a, tables):
            return engine
    except Exception as error:  # there is no knowing how another numba, LLVM or system will fail
        if disk.fingerprint() != SOURCE:
            raise RuntimeError(EDITED) from error
        failure = f"\n{type(error).__name__}: {error}\n"
    logging.getLogger(__name__).warning(SLOWER)
    engine = _fallback(a.dtype)
    if failure and not _fault_of(engine, a, tables):  # if both fail, these inputs are to blame and not the computer
        _keep(_fallback_key(a.dtype), failure.encode(errors="replace"))
    return engine


def _engine(a: np.ndarray, tables: Tables) -> compiled.Engine:
    with _LOADING:
        if a.dtype not in _ENGINES:
            _ENGINES[a.dtype] = _choose(a, tables)
        return _ENGINES[a.dtype]


def _single(record: np.ndarray, layout: np.dtype) -> np.ndarray:
    if record.dtype != layout or record.shape != (1,):
        raise ValueError(f"expected one of the model's records, not {record.shape} of {record.dtype.name}")
    return record


def _spelt_out(array: np.ndarray) -> tuple[int, ...]:
    return 0, 0, array.size, array.itemsize, array.ctypes.data, *array.shape, *array.strides


class Run:
    """The arrays of one projection, checked here because the machine code checks nothing."""

    def __init__(
        self, a: np.ndarray, tables: Tables, years: int, state: np.ndarray | None, engine: compiled.Engine | None = None
    ) -> None:
        if years < 0:
            raise ValueError(f"cannot project {years} years")
        # In one block, which the allocator then keeps for the next run. It gives three smaller ones back to the
        # system, and fetching their pages again takes a quarter of a run.
        block = np.empty(2 * STATE.itemsize + WORK.itemsize, np.uint8)
        own, self._spare, work = (
            block[: STATE.itemsize],
            block[-STATE.itemsize :],
            block[STATE.itemsize : -STATE.itemsize],
        )
        own[:] = 0 if state is None else _single(state, STATE).view(np.uint8)
        work[:] = 0
        self.state, self.work, self.history = own.view(STATE), work.view(WORK), np.zeros(years + 1, RECORD)
        self._a = _single(a, a.dtype)
        self._tables = Tables(*(np.ascontiguousarray(table, np.float64) for table in tables))
        for name, table, ages in zip(Tables._fields, self._tables, TABLE_AGES, strict=True):
            if table.shape[1:] != (ages,) or not len(table):
                raise ValueError(f"{name} needs at least one year of {ages} ages, not the shape {table.shape}")
        self._call = (engine or _engine(a, self._tables))(a, self._tables, self.state, self.work)
        self._call(self.history, True)

    def project(self, first: int, end: int) -> None:
        """Fill these rows of the history. Other threads run meanwhile."""
        self._call(self.history[first:end], False)

    def copy_of_state(self) -> np.ndarray:
        """There is room for one."""
        self._spare[:] = self.state.view(np.uint8)
        return self._spare.view(STATE)
