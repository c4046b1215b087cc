"""convert."""

from argparse import Namespace
from collections.abc import Iterable

from assa_xl.cli.terminal import printable, say
from assa_xl.jobs.convert import convert
from assa_xl.legacy.carrying.report import report_lines
from assa_xl.legacy.finding.conversion import UnresolvedError


def run(options: Namespace) -> None:
    try:
        made = convert(options.legacy, output=options.output, map=options.map)
    except UnresolvedError as error:
        _print(report_lines(error.conversion))
        raise error.told(say) from None
    _print(report_lines(made.conversion, made.notes))
    say(f"Made {made.saved}: {made.conversion.inputs.design.title}. This report is on its sheet {made.sheet}.")


def _print(lines: Iterable[str]) -> None:
    print("\n".join(map(printable, lines)), flush=True)
