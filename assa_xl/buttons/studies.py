"""Calibrate, Compare and Intervals. The jobs are imported when pressed, as they would slow every other click."""

from collections.abc import Callable
from typing import NamedTuple

from assa_xl.errors import Problem
from assa_xl.jobs.watching import Watcher
from assa_xl.workbook.book import Book

AGREED = "-agreed"  # ends the action of a second press
_OPENED = "The tables and charts are in a new workbook. Save it to keep them."


class Done(NamedTuple):
    """`report` is a workbook to open."""

    message: str
    notes: list[Problem]
    report: bytes = b""


def _calibrate(book: Book, watcher: Watcher) -> Done:
    from assa_xl.jobs.calibrate import calibrate_book

    done = calibrate_book(book, watcher=watcher)
    count = len(done.fit.posterior.parameters)
    fitted = f"Calibrated {count} parameter{'s' * (count > 1)}, and projected to {book.inputs.target_year}."
    misfits = list(done.fit.misfits())  # first, since Status shows only a few lines
    warning = " The fit is poor." * bool(misfits)
    return Done(f"{fitted}{warning} The sheet Fit has the errors and the earlier values.", [*misfits, *done.notes])


def _compare(book: Book, watcher: Watcher) -> Done:
    from assa_xl.jobs.compare import compare_apart

    done, report = compare_apart(book, watcher)
    _, *names = done.comparison.projections
    compared = f"Compared {', '.join(names)} with the workbook, to {done.comparison.years[-1]}."
    return Done(f"{compared} {_OPENED}", done.notes, report)


def _intervals(book: Book, watcher: Watcher) -> Done:
    from assa_xl.jobs.uncertainty import uncertainty_apart

    done, report = uncertainty_apart(book, watcher)
    return Done(f"Intervals from {done.findings.source}. {_OPENED}", done.notes, report)


# Workbooks call these by name for ever.
STUDIES: dict[str, Callable[[Book, Watcher], Done]] = {
    "calibrate": _calibrate,
    "compare": _compare,
    "intervals": _intervals,
}
