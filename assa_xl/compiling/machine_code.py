"""The fast form of a model. Loading it needs only LLVM, which starts in a fraction of numba's time and memory.

New machine code first runs in a child process, where a crash does no harm. If anything fails, `fallback.py` takes over.
"""

import ctypes
import logging
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from assa_xl.compiling import cache as disk
from assa_xl.compiling import fallback, kernels
from assa_xl.compiling.kernels import Engine, Program

ENTRY = "assa_xl_project"
C_FUNCTIONS = ("exp", "exp2", "expm1", "lgamma", "log", "log1p", "pow", "sqrt", "memcpy", "memmove", "memset")
_RETURNED = (0, -2)  # a value, None
_COMPILE_SECONDS, _TRIAL_SECONDS = 3600, 300  # faulty code may never return
_PASSED = b"passed"
EDITED = "The model's source has changed since this program started. Start the program again."
SLOWER = "The fast form of the model does not work on this computer, so a slower form of the same model is used."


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
    environment |= {"PYTHONPATH": os.pathsep.join(map(str, [disk.HERE.parents[1], *sys.path]))}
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


def edited(program: Program) -> bool:
    return disk.fingerprint(Path(program.entry.__code__.co_filename).parent) != program.source


def _compile(program: Program) -> bytes:
    """In a process of its own, so that its settings of numba and LLVM, and its memory, do not stay with the user."""
    if kernels.on_compile:
        kernels.on_compile()
    return _child(["-m", "assa_xl.compiling.compiler"], program, _COMPILE_SECONDS).partition(ENTRY.encode())[2]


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


def _words(arguments: Iterable[Any]) -> Iterator[int]:
    """As numba passes them: a record by its address, and an array spelt out."""
    for each in arguments:
        if isinstance(each, tuple):
            yield from _words(each)
        elif not isinstance(each, np.ndarray):
            yield each
        elif each.ndim:
            yield from (0, 0, each.size, each.itemsize, each.ctypes.data, *each.shape, *each.strides)
        else:
            yield each.ctypes.data


class _Loaded:
    """Machine code in this process's memory: an `Engine`."""

    def __init__(self, code: bytes, program: Program) -> None:
        import llvmlite.binding as llvm

        llvm.check_jit_execution()
        self._loader = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())  # it owns the memory
        _supply_symbols()
        self._loader.add_object_file(llvm.ObjectFileRef.from_data(code))
        self._loader.finalize_object()
        if not (address := self._loader.get_function_address(ENTRY)):
            raise RuntimeError(f"the machine code has no {ENTRY}")
        words = 2 + len([*_words(program.examples)])  # first, where to put the result and any exception
        self._entry = ctypes.CFUNCTYPE(ctypes.c_int32, *[ctypes.c_ssize_t] * words)(address)

    def __call__(self, *first: Any) -> Callable[..., None]:
        words = [*_words(first)]

        def call(*rest: Any) -> None:
            unused = ctypes.c_void_p()
            if self._entry(*[ctypes.addressof(unused)] * 2, *words, *_words(rest)) not in _RETURNED:
                raise RuntimeError("the compiled model raised an exception")

        return call


def trial() -> None:
    """Run in a child, which like the user's process has no numba to lend it symbols."""
    code, program = pickle.load(sys.stdin.buffer)
    if found := program.fault(_Loaded(code, program)):
        sys.exit(found)
    sys.stdout.buffer.write(_PASSED)


def _fast(program: Program) -> Engine | None:
    """None if it is known not to work here. Another numba may succeed where this one failed."""
    import llvmlite.binding as llvm

    key = program.key(processor(), llvm.llvm_version_info)
    if (code := disk.read(key)) is None:
        if disk.read(fallback.key(program)) is not None:
            return None
        code = _compile(program)
        said = _child(["-c", f"from {__name__} import trial; trial()"], (code, program), _TRIAL_SECONDS)
        if not said.endswith(_PASSED):
            raise RuntimeError("the trial projection did not finish")
        disk.write(key, code)
    return _Loaded(code, program)


def load(program: Program) -> Engine:
    """The fast form if it reproduces the reference figures on this computer, and otherwise the fallback."""
    if os.environ.get("ASSA_XL_FALLBACK", "0") not in ("", "0"):
        return fallback.load(program)
    try:
        if engine := _fast(program):
            return engine
    except Exception as error:  # there is no knowing how another numba, LLVM or system will fail
        if edited(program):
            raise RuntimeError(EDITED) from error
        disk.write(fallback.key(program), f"\n{type(error).__name__}: {error}\n".encode(errors="replace"))
    logging.getLogger(__name__).warning(SLOWER)
    return fallback.load(program)
