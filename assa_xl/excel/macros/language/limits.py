"""The time and memory that macros may use."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import TypeVar

from pyopenvba.exceptions import VBAUnsupportedError

MEMORY = 500_000_000  # bytes in arrays, collections and text
ITEM = 100  # bytes allowed for each element
TEXT_LENGTH = 1_000_000
CELLS = 2_000_000  # read or written by one statement
_STEP = 0.05  # seconds between reports of progress
_SLACK = 10_000_000
_FRAMES = 4_000  # of Python, so that calls can nest to pyOpenVBA's own limit of 160

T = TypeVar("T")


def check_text(length: int) -> None:
    if length > TEXT_LENGTH:
        raise VBAUnsupportedError(f"it makes text longer than the limit of {TEXT_LENGTH:,} characters")


def check_cells(count: int) -> None:
    if count > CELLS:
        raise VBAUnsupportedError(f"it works on {count:,} cells at once, and the limit is {CELLS:,}")


class Limits:
    def __init__(self, seconds: float, on_step: Callable[[], None]) -> None:
        self.seconds = self.remaining = seconds
        self.interruption: BaseException | None = None  # what `on_step` raised, which is not the macro's fault
        self._on_step = on_step
        self._deadline: float | None = None
        self._next_step = 0.0
        self._held: list[tuple[object, int]] = []
        self._bytes, self._recount_at = 0, _SLACK

    @contextmanager
    def timed(self) -> Iterator[None]:
        """Calls of functions in cells share one allowance, and within a macro they share the macro's."""
        if self._deadline is not None:
            yield
            return
        self._deadline, depth = monotonic() + self.remaining, sys.getrecursionlimit()
        sys.setrecursionlimit(depth + _FRAMES)
        try:
            yield
        finally:
            sys.setrecursionlimit(depth)
            self.remaining, self._deadline = self._deadline - monotonic(), None

    def restart(self) -> None:
        self.remaining, self._next_step = self.seconds, 0.0

    def tick(self) -> None:
        if (now := monotonic()) < self._next_step:
            return
        if self._deadline is not None and now > self._deadline:
            raise VBAUnsupportedError(f"the macro was still running after the limit of {self.seconds:g} seconds")
        self._next_step = now + _STEP
        self.report(self._on_step)

    def report(self, listener: Callable[[], None]) -> None:
        try:
            listener()
        except Exception as interruption:
            self.interruption = interruption
            raise

    def make_room(self, size: int) -> None:
        """Called before something is made. Whatever nothing else refers to any longer stops counting."""
        if self._bytes + size <= self._recount_at:
            return
        before = None
        while before != len(self._held):
            before = len(self._held)
            self._held = [entry for entry in self._held if sys.getrefcount(entry[0]) > 2]
            self.tick()
        self._bytes = sum(size for _, size in self._held)
        if self._bytes + size > MEMORY:
            raise VBAUnsupportedError(f"the macro needs more memory than the limit of {MEMORY // 10**6} MB")
        self._recount_at = min(2 * self._bytes, MEMORY) + _SLACK

    def hold(self, value: T, size: int) -> T:
        self.make_room(size)
        self._held.append((value, size))
        self._bytes += size
        return value

    def text(self, value: str) -> str:
        if len(value) > ITEM // 2:
            check_text(len(value))
            self.hold(value, sys.getsizeof(value) + ITEM)
        return value
