"""What is wrong with a user's input, in words that say where to look."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One fault. `where` is a cell (`Assumptions!C27`), a file and line, or an option."""

    where: str
    message: str

    def __str__(self) -> str:
        return f"{self.where}: {self.message}" if self.where else self.message


class InputError(ValueError):
    """Input that cannot be used. `problems` lists every fault that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class PartlySavedError(OSError):
    """One of several files was saved and could not be put back. After an InputError, none has changed."""


def refuse(where: object, message: str) -> InputError:
    """An error with a single problem."""
    return InputError([Problem(str(where), message)])


@contextmanager
def gathering(problems: list[Problem]) -> Iterator[None]:
    """Adds a refusal's problems to the list and goes on, so that every fault can be told at once."""
    try:
        yield
    except InputError as error:
        problems += error.problems


def raise_any(problems: Iterable[Problem]) -> None:
    if found := list(problems):
        raise InputError(found)
