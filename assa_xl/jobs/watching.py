"""How a job tells its caller what is going on, while it goes on."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

Advance: TypeAlias = Callable[[int, int | None], None]  # how many are done, and of how many if that is known


class Watcher:
    """Takes no notice. The command line and the buttons have their own."""

    def say(self, text: object) -> None:
        """Something that cannot wait for the result."""

    def before_long_work(self, text: str) -> None:
        """Work that may take minutes is about to start, and no fault has been found."""

    @contextmanager
    def progress(self, title: str, unit: str) -> Iterator[Advance]:
        yield lambda done, total: None


UNWATCHED = Watcher()
