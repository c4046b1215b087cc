"""replay, and verify --replay."""

import sys
import time
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby

from assa_xl.cli.terminal import finish, formatted, print_table, printable, report_notices, say
from assa_xl.errors import Problem
from assa_xl.excel.xlsx.controls import Button
from assa_xl.jobs import replay as job
from assa_xl.jobs.watching import Watcher
from assa_xl.legacy.replay.changes import shown
from assa_xl.legacy.replay.results import ResultLine
from assa_xl.legacy.replay.session import MESSAGE
from assa_xl.outputs.indicators import INDICATORS
from assa_xl.sheets.results import HEADLINES

_MOST_LISTED, _FEWEST_HEADLINES = 10, 6


def run(options: Namespace) -> None:
    if options.list:
        _list(options)
        return
    if options.set_midway:
        advice = "To change a cell part-way, save with -o and replay that file"
        report_notices([Problem("--set", f"this is applied before any button, wherever it stands. {advice}")])
    tell = say if options.csv == "-" else _print
    with _progress() as progress:
        result = job.replay(
            options.original,
            set=options.set,
            press=options.press,
            to=options.to,
            then=options.then,
            output=options.output,
            csv=options.csv,
            answer=options.answer or (),
            time_limit=options.time_limit,
            watcher=_Checked(tell),
            progress=progress,
        )
    if result.pressed:
        tell(_pressed(result.pressed) + (f" The projection stands at {result.year}." if result.year else ""))
    _report_passed_over(result.passed_over)
    report_notices(result.notes)
    if not finish((f"Saved {path}" for path in result.saved), options.csv, result.csv_text):
        return
    _print_headlines(result.lines)
    if not result.pressed and not options.set:
        say("No button was pressed. Use --to YEAR or --press BUTTON; --list shows the buttons.")
    elif not result.saved:
        say("Nothing was saved. Use -o for a workbook, or --csv for the results.")


def verify(options: Namespace) -> int:
    with _progress() as progress:
        result = job.verify_replay(
            options.book,
            tolerance=options.tolerance,
            absolute=options.absolute,
            answer=options.answer or (),
            time_limit=options.time_limit,
            watcher=_Checked(_print),
            progress=progress,
        )
    report_notices(result.notes)
    _print(_pressed(result.pressed))
    if result.passed:
        _print(f"All {result.compared:,} values stored at {result.year} agree with the replay of its own macros.")
        return 0
    rows = [
        [str(each.cell), each.label, str(each.year), shown(each.stored), shown(each.replayed)]
        for each in result.differences[:_MOST_LISTED]
    ]
    print()
    print_table([["First differences", "Row", "Year", "Stored", "Replayed"], *rows], left=2)
    first, count = result.differences[0], len(result.differences)
    print(
        f"\n{count:,} of {result.compared:,} values stored at {result.year} differ from the replay of its own macros."
    )
    _print(f"They first part in {first.year}, at {first.cell}.")
    return 1


def _list(options: Namespace) -> None:
    unwanted = ("set", "press", "to", "output", "csv", "answer", "time_limit")
    found = job.contents(options.original, **{name: getattr(options, name) for name in unwanted})
    _Checked(_print).say(found.stored)
    print()
    if found.buttons:
        print_table([["Button", "Sheet", "Macro"], *(button[:3] for button in found.buttons)], left=3)
    else:
        print("It has no buttons." + " --press takes a macro's name too." * bool(found.macros))
    print("\nMacros" if found.macros else "\nIt has no macros.", *map(printable, found.macros), sep="\n  ")
    heading = "\nCould not be run" if found.problems else "\nNothing was found that could not be run."
    print(heading, *map(printable, _grouped(found.problems)), sep="\n  ")


def _grouped(problems: Sequence[Problem]) -> list[str]:
    """A formula that is copied over a block has the same fault in every cell."""
    places: dict[str, list[str]] = {}
    for problem in problems:
        places.setdefault(problem.message, []).append(problem.where)
    return [
        str(Problem("; ".join(found[:_MOST_LISTED]) + f" and {more:,} more" * (more > 0), message))
        for message, found in places.items()
        for more in [len(found) - _MOST_LISTED]
    ]


def _print(text: object) -> None:
    print(printable(text), flush=True)


class _Checked(Watcher):
    """Shows how the formulas compare with their stored results, before any macro is run."""

    def __init__(self, tell: Callable[[object], None]) -> None:
        self._tell = tell

    def say(self, text: object) -> None:
        assert isinstance(text, job.Stored)
        self._tell(text.summary)
        for warning in text.warnings:
            say(f"Warning: {warning}")


def _report_passed_over(passed_over: Sequence[Problem]) -> None:
    """What a macro says to its user is always shown in full."""
    others = [each for each in passed_over if MESSAGE not in each.message]
    for each in passed_over:
        if each not in others[_MOST_LISTED:]:
            say(f"Passed over: {each}")
    if rest := others[_MOST_LISTED:]:
        say(f"Passed over likewise: {'; '.join(dict.fromkeys(each.where for each in rest))}")


def _pressed(buttons: Sequence[Button]) -> str:
    runs = [(caption, len(list(same))) for caption, same in groupby(button.caption for button in buttons)]
    return (
        "Pressed " + ", then ".join(f'"{caption}"' + f" {count} times" * (count > 1) for caption, count in runs) + "."
    )


@contextmanager
def _progress() -> Iterator[Callable[[job.Progress], None]]:
    """In a terminal it is redrawn often and then cleared. In a log it appears only now and then."""
    often, started = sys.stderr.isatty(), time.monotonic()
    due, width = started + (0.5 if often else 10), 0

    def show(progress: job.Progress) -> None:
        nonlocal due, width
        if (now := time.monotonic()) < due:
            return
        year = f": {progress.year}" * bool(progress.year) + (f" of {progress.span[1]}" if progress.span else "")
        text = f"{printable(progress.doing)[:40]}{year} [{now - started:.0f} s]"
        print(f"\r{text:{width}}\r" if often else f"{text}\n", end="", file=sys.stderr, flush=True)
        due, width = now + (0.2 if often else 10), max(width, len(text))

    try:
        yield show
    finally:
        if often and width:
            print(" " * width, end="\r", file=sys.stderr, flush=True)


def _print_headlines(every: Sequence[ResultLine]) -> None:
    """Our headline indicators where they are recognised, and otherwise the first rows, under the sheet's labels."""
    lines = [line for line in every if line.group == every[0].group and line.values]
    wanted = {statistic[1:] for statistic in HEADLINES}
    chosen = [line for line in lines if line.statistic and line.statistic[1:] in wanted]
    chosen += [line for line in lines if line not in chosen][: max(0, _FEWEST_HEADLINES - len(chosen))]
    if not (years := sorted({year for line in chosen for year in line.values})):
        return
    step = next(step for step in (1, 2, 5, 10, 20, 50, 100, 200) if len(years) <= 4 * step + 1)
    years = sorted({*years[::step], years[-1]})
    rows = [[line.label[:40], *(_figure(line, year) for year in years)] for line in lines if line in chosen]
    print_table([[lines[0].cell.sheet, *map(str, years)], *rows])


def _figure(line: ResultLine, year: int) -> str:
    value = line.values.get(year)
    if not isinstance(value, float):
        return "" if value is None else str(value)[:12]
    if line.statistic and line.scale in (1, 100):
        return formatted(value, INDICATORS[line.statistic.indicator].format)
    value *= line.scale
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
