"""The commands' options as keywords: checking them, and naming them so in what a job says."""

import operator
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from assa_xl.errors import InputError, Problem, refuse

_FLAGS = "no-save|replay|published|against|map|set|press|to|from|csv|list|answer|time-limit|store|demography|province"
_FLAG = re.compile(rf"(?<!\S)(?:--(?:{_FLAGS}|draws|seed|resample|workers|scheduler)|-o)\b")
_OTHERWISE = {"-o": "output=", "--no-save": "save=False", "--from": "origin="}


def in_keywords(note: Any) -> Any:
    def keyword(flag: re.Match[str]) -> str:
        return _OTHERWISE.get(flag[0], flag[0][2:].replace("-", "_") + "=")

    if not isinstance(note, Problem):
        return _FLAG.sub(keyword, str(note))
    where = re.sub(r"^--[a-z-]+", lambda flag: keyword(flag).removesuffix("="), note.where)
    return Problem("book" if where == "BOOK" else where, _FLAG.sub(keyword, note.message))


@contextmanager
def keywords() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(map(in_keywords, error.problems)) from None


def whole(name: str, value: Any, least: int | None = None) -> Any:
    if value is not None and least is not None and operator.index(value) < least:
        raise refuse(name, f"it is {value}; it must be {least} or more")
    return None if value is None else operator.index(value)


def require_saving(output: object, save: bool) -> None:
    if output is not None and not save:
        raise refuse("output", "this cannot go with save=False")
