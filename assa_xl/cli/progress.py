"""Progress of long work, on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from assa_xl.cli.terminal import say
from assa_xl.jobs.watching import Advance, Watcher


def progress(title: str, unit: str, total: int | None = None, done: int = 0) -> tqdm:
    """In a terminal it is redrawn often and then cleared. In a log it appears only now and then."""
    often = sys.stderr.isatty()
    pause = 0.1 if often else 10
    return tqdm(desc=title, unit=unit, total=total, initial=done, mininterval=pause, delay=pause, leave=not often)


class Terminal(Watcher):
    def say(self, text: object) -> None:
        say(text)

    @contextmanager
    def progress(self, title: str, unit: str) -> Iterator[Advance]:
        with progress(title, f" {unit}") as bar:

            def advance(done: int, total: int | None) -> None:
                bar.total = total
                bar.update(done - bar.n)

            yield advance
