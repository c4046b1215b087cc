"""How a long click asks before it starts, shows how far it is, and stops."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from assa_xl.jobs.watching import Advance, Watcher

# Shows a line of progress, and says whether the user wants the work to go on.
Display = Callable[[str], bool]

_EVERY = 0.25  # seconds between displays
_SETTLED = 3  # seconds of work from which the rest is estimated


class NotAgreed(Exception):
    """The work is long, and the user has not yet been told."""


class Progress(Watcher):
    """A stop is a KeyboardInterrupt, so that the job keeps its checkpoint and ends its workers as for Ctrl-C."""

    def __init__(self, display: Display, agreed: bool) -> None:
        self._display, self._agreed = display, agreed

    def show(self, text: str) -> None:
        if not self._display(text):
            raise KeyboardInterrupt

    def before_long_work(self, text: str) -> None:
        if not self._agreed:
            raise NotAgreed(text)

    @contextmanager
    def progress(self, title: str, unit: str) -> Iterator[Advance]:
        shown = time.monotonic()
        first: tuple[float, int] | None = None

        def advance(done: int, total: int | None) -> None:
            nonlocal shown, first
            if (now := time.monotonic()) - shown < _EVERY:
                return
            shown, first = now, first if first and first[1] else (now, done)
            text = f"{title}: {done:,}{f' of {total:,}' if total else ''} {unit}"
            if total and done > first[1] and now - first[0] > _SETTLED:
                text += f", {_left((total - done) * (now - first[0]) / (done - first[1]))} left"
            self.show(text)

        self.show(title)
        yield advance


def _left(seconds: float) -> str:
    return f"about {seconds / 60:.0f} minutes" if seconds > 90 else f"about {max(5, 5 * round(seconds / 5))} seconds"
