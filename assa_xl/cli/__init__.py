"""The assa-xl command."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from assa_xl.cli.arguments import parser
from assa_xl.cli.terminal import prepare_streams, report_problems, say
from assa_xl.errors import InputError

BAD_INPUT, INTERRUPTED = 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    prepare_streams()
    options = parser().parse_args(arguments)
    try:
        from assa_xl.compiling import kernels as compiled

        compiled.on_compile = lambda: say("Preparing the model for this computer. This happens once.")
        module, function = options.action.split(":")
        status = getattr(import_module(f"assa_xl.cli.{module}"), function)(options)
        sys.stdout.flush()
    except InputError as error:
        report_problems(error.problems)
        return BAD_INPUT
    except KeyboardInterrupt:
        say("Stopped.")
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status or 0
