"""Kernels to machine code. It is handed a `Program`, and imports no model.

A kernel, marked `@kernel` or `@small_kernel`, may not allocate, and its indices are unchecked and must not be negative.
It may call only `machine_code.C_FUNCTIONS`. The partnership model is always compiled by numba's public `njit`
(`fallback.py`). The ASSA engine has a fast form, made at the first projection after any edit in its folder or this one:

1. A child process (`compiler.py`) translates the kernels with numba, whose internals it patches, and has LLVM optimise
   them together for this processor.
2. A second child loads the code, and must reproduce the reference figures to a relative 1e-9, plus 1e-12 of the largest
   in each table. Code that needs numba's 32-bit arithmetic helpers fails here.
3. The code is cached, and later processes load it without importing numba.

If a step fails, the fallback compiles the same kernels. The failure is kept in a small `model-*.bin` that ends with the
error as text. An entry is made anew when the source, the declared inputs, Python, numba, LLVM or the processor changes,
and the newest eight of each kind are kept.
"""
