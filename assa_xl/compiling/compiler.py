"""Turning the kernels into machine code. `machine_code.py` runs this as a program.

numba only translates. Left to itself it would optimise each kernel, and then again within every caller above it;
here LLVM optimises the whole model once.
"""

import gc
import os
import pickle
import re
import sys
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core import codegen
from numba.cpython import slicing
from numba.extending import register_jitable

from assa_xl.compiling.fallback import signature
from assa_xl.compiling.kernels import KERNELS, SMALL_KERNELS, Program
from assa_xl.compiling.machine_code import C_FUNCTIONS, EDITED, ENTRY, edited, processor, target_machine

# Sums may be reordered and fused, which lets them use vector instructions. The order is fixed once compiled, and
# NaN and infinity keep their meaning. Kernels allocate nothing, so they need no counting of references.
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc"},
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "_nrt": False,
}


def _apart(code: str, program: Program) -> str:
    """Tell LLVM that a kernel's records do not overlap, unless it also takes an array, which may lie in one."""
    records, apart = ("|".join(names) or "$" for names in (program.records, program.apart))

    def marked(header: re.Match[str]) -> str:
        if re.search(rf'%"arg\.(?!{apart})\w+\.0"', header[0]):
            return header[0]
        return re.sub(rf'(?<=\*|r) (?=%"arg\.({records})")', " noalias ", header[0])

    return re.sub(r"^define .*", marked, code, flags=re.MULTILINE)


def translate(program: Program) -> llvm.ModuleRef:
    """The entry point and all that it calls, in LLVM's language. numba is of no further use in this process."""
    parts: list[str] = []

    class Collector(codegen.JITCodeLibrary):
        def add_ir_module(self, module: object) -> None:
            parts.append(_apart(str(module), program))

        def finalize(self) -> None:
            self._finalized = True

    numba.core.registry.cpu_target.target_context.refresh()
    generator: Any = codegen.JITCPUCodegen
    generator._library_class = Collector
    generator.set_env = lambda *_: None  # it would write into code that is never loaded
    slicing.fix_index = lambda builder, index, size: index  # allowing for negative indices hinders vectorising
    for function in program.own(KERNELS):
        register_jitable(**_OPTIONS)(function)
    for function in program.own(SMALL_KERNELS):
        register_jitable(**_OPTIONS, forceinline=True)(function)
    entry: Any = numba.njit(signature(program), **_OPTIONS)(program.entry)
    name = entry.overloads[entry.signatures[0]].fndesc.mangled_name
    module = llvm.parse_assembly(parts.pop().replace(name, ENTRY))
    for part in parts:
        module.link_in(llvm.parse_assembly(part))
    return module


def optimise(module: llvm.ModuleRef) -> bytes:
    """An object file for this computer's processor."""
    machine = target_machine()
    llvm.set_option("", "-store-to-load-forwarding-conflict-detection=false")  # it leaves the parents' loop scalar
    if "+avx512f" in processor().features:  # the loops are short: mask their last round instead of going one by one
        llvm.set_option("", "-prefer-predicate-over-epilogue=predicate-else-scalar-epilogue")
    small = [f"{len(function.__name__)}{function.__name__}B" for function in SMALL_KERNELS]  # as numba spells them
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name != ENTRY:
            value.linkage = "internal"
            if value.is_function and "assa_xl" in value.name and not any(name in value.name for name in small):
                value.add_function_attribute("noinline")
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    tuning = llvm.create_pipeline_tuning_options(2)
    tuning.loop_vectorization, tuning.loop_unrolling, tuning.loop_interleaving = True, True, False
    builder = llvm.create_pass_builder(machine, tuning)
    builder.getModulePassManager().run(module, builder)
    for function in module.functions:
        if function.is_declaration and not function.name.startswith("llvm.") and function.name not in C_FUNCTIONS:
            raise RuntimeError(f"a kernel calls {function.name}, which is not in machine_code.C_FUNCTIONS")
    return machine.emit_object(module)


def main() -> None:
    """Read a `Program` from the standard input, and write the entry point's name and then the code."""
    if edited(program := pickle.load(sys.stdin.buffer)):
        sys.exit(EDITED)
    gc.set_threshold(200_000, 5, 1000)  # numba makes millions of objects, and most of them stay
    code = optimise(translate(program))
    sys.stdout.buffer.write(ENTRY.encode() + code)
    sys.stdout.flush()
    os._exit(0)  # taking numba's objects apart one by one takes seconds


if __name__ == "__main__":
    main()
