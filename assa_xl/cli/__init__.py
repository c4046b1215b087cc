"""The assa-xl command."""

import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module

from assa_xl.cli.arguments import parsed
from assa_xl.cli.terminal import prepared_streams, report_problems, say
from assa_xl.errors import InputError, PartlySavedError

BAD_INPUT, FAILED, INTERRUPTED = 2, 3, 130


def main(arguments: Sequence[str] | None = None) -> int:
    out, err = prepared_streams()
    with redirect_stdout(out), redirect_stderr(err):
        status = _carry_out(parsed(arguments))
        out.flush()
        if out.fault and status != BAD_INPUT:
            say(f"The work was done, but its standard output is incomplete: {out.fault.strerror}.")
            return FAILED
    return status


def _carry_out(options: Namespace) -> int:
    """No exception may escape, because Python would then exit with 1, which means that verify found differences."""
    try:
        from assa_xl.compiling import kernels

        kernels.on_compile = lambda: say("Preparing the model for this computer. This happens once.")
        module, function = options.action.split(":")
        return getattr(import_module(f"assa_xl.cli.{module}"), function)(options) or 0
    except InputError as error:
        report_problems(error.problems)
        return BAD_INPUT
    except KeyboardInterrupt:
        say("Stopped.")
        return INTERRUPTED
    except Exception as error:
        _report_failure(error)
        return FAILED


def _report_failure(error: Exception) -> None:
    if os.environ.get("ASSA_XL_TRACEBACK"):
        sys.__excepthook__(type(error), error, error.__traceback__)
    if isinstance(error, PartlySavedError):
        say(error)
    elif isinstance(error, MemoryError):
        say("There is not enough memory. Close other programs, or use smaller files or fewer years.")
    else:
        say(f"assa-xl failed unexpectedly ({type(error).__name__}: {error}). ASSA_XL_TRACEBACK=1 shows where.")
