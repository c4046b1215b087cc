"""Excel turns numbers into text and back with the computer's decimal sign, which a workbook does not record.

A point is taken unless a formula makes sense only with a comma, the South African setting.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TypeVar

from assa_xl.excel.calc.limits import Unsupported

T = TypeVar("T")

_THOUSANDS = re.compile(r"(?<![0-9])[1-9][0-9]{0,2},[0-9]{3}(?![0-9])")
_LITERAL = r'"[^"]*"|\[[^\]]*\]|[\\_*].'
_DIGITS = re.compile(rf"{_LITERAL}|(?P<digits>[.,]?[0#?]+(?:[., \xa0][0#?]+)*,* ?)")
_ONLY_WITH_COMMA = re.compile(r"[0#?]+(?:[ \xa0][0#?]{3})+,[0#?]+|[0#?]+,(?:[0#?]{1,2}|[0#?]{4,})|0,##[#?]")
_NOT_WITH_COMMA = re.compile(r"\.|,.*,|[, ]$")  # a last space may be plain text, or may divide by a thousand
_TO_POINT, _TO_COMMA = str.maketrans(", \xa0", ".,,"), str.maketrans(".,\ue000\ue001", ", .,")
_HIDE = str.maketrans(".,", "\ue000\ue001")


@dataclass
class Sign:
    """`mattered` once anything has been read or written that the other sign might change."""

    is_comma: bool
    mattered: bool = False
    written: set[str] = field(default_factory=set)  # numbers that look like thousands, but are known not to be


_in_force: ContextVar[Sign] = ContextVar("decimal sign")


@contextmanager
def decimal_sign(*, comma: bool) -> Iterator[Sign]:
    token = _in_force.set(sign := Sign(comma))
    try:
        yield sign
    finally:
        _in_force.reset(token)


def _consulted() -> Sign:
    sign = _in_force.get(None) or Sign(False)
    sign.mattered = True
    return sign


def with_either_sign(evaluate: Callable[[], T]) -> T:
    """With a comma if a point is refused. If both are, the reason is the point's."""
    outer = _in_force.get(None)
    if outer and outer.is_comma:
        return evaluate()
    token = _in_force.set(sign := Sign(False))
    try:
        return evaluate()
    except Unsupported:
        if sign.mattered:
            sign.is_comma = True
            with suppress(Unsupported):
                return evaluate()
        raise
    finally:
        _in_force.reset(token)
        if outer:
            outer.mattered |= sign.mattered


def written(text: str) -> str:
    """A number's text, which is given with a point."""
    if "." in text and (sign := _consulted()).is_comma:
        sign.written.update(_THOUSANDS.findall(text := text.replace(".", ",")))
    return text


def readable(text: str) -> bool:
    """Whether the point or comma in a number's text is the decimal sign."""
    sign = _consulted()
    if not sign.is_comma:
        return "," not in text
    return "." not in text and sign.written.issuperset(_THOUSANDS.findall(text))


def grouped(text: str) -> str:
    """Likewise for text with commas between thousands, which become spaces."""
    return text.translate(_TO_COMMA) if _consulted().is_comma else text


def formatted(pattern: str, apply: Callable[[str], T]) -> T | str:
    """TEXT. `apply` knows only formats that are written for a point."""
    runs = [found["digits"] for found in _DIGITS.finditer(pattern) if found["digits"]]
    if all(set(run) <= set("0#?") for run in runs) and "general" not in pattern.lower():
        return apply(pattern)
    is_comma = _consulted().is_comma
    if any(_NOT_WITH_COMMA.search(run) if is_comma else _ONLY_WITH_COMMA.fullmatch(run.rstrip()) for run in runs):
        raise Unsupported(f'has the format "{pattern}", which depends on regional settings')
    if not is_comma:
        return apply(pattern)
    pieces = re.compile(f"{_DIGITS.pattern}|[.,]")
    result = apply(pieces.sub(_for_point, pattern))
    return grouped(result) if isinstance(result, str) else result


def _for_point(piece: re.Match[str]) -> str:
    """Points and commas that are plain text are hidden until the number's own have been exchanged."""
    if piece["digits"]:
        return piece[0].translate(_TO_POINT)
    if piece[0].startswith("["):
        return piece[0].replace(",", ".")
    return (f'"{piece[0]}"' if len(piece[0]) == 1 else piece[0]).translate(_HIDE)
