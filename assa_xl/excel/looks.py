"""How a sheet's cells appear, where that may differ from what they hold."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from typing import NamedTuple

from assa_xl.cells import Area, Position, Value

_TOKEN = re.compile(r'"[^"]*"?|[\\_*].?|\[[^\]]*\]?|general|e[+-]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[([<>=]{1,2}) *(-?[0-9]+\.?[0-9]*)\]")
_PLAIN = re.compile(r"general|@|[#,]*0(\.[0#]+)?(%|e\+0+)?", re.IGNORECASE)
_LAST_DAY = 2_957_003  # 31 December 9999, counted from 1904


@dataclass(frozen=True)
class Looks:
    """`formats` has the number formats that do more than round.

    `rounded` is None unless the workbook is set to precision as displayed, and then has the format of each formula.
    """

    formats: Mapping[Position, str] = field(default_factory=dict)
    rounded: Mapping[Position, str] | None = None
    struck: frozenset[Position] = frozenset()
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    merged: tuple[Area, ...] = ()
    date1904: bool = False

    def year(self, at: Position, value: Value) -> Value:
        """The year of a cell that shows a date, and otherwise its value."""
        code = self.formats.get(at)
        if code and isinstance(value, float) and 0 <= value <= _LAST_DAY and section(code, value).is_date:
            return float(((date(1904, 1, 1) if self.date1904 else date(1899, 12, 30)) + timedelta(value)).year)
        return value


def looks_of(document: object, sheet: str) -> Looks:
    """A document that does not say is taken to show what it holds."""
    read = getattr(document, "looks", None)
    return read(sheet) if read else Looks()


def only_rounds(code: str) -> bool:
    return bool(_PLAIN.fullmatch(code))


class Section(NamedTuple):
    """The part of a number format that one value gets.

    `pattern` is what stands for the value, such as `#,##0.0%`, and `text` is whatever is shown besides.
    """

    pattern: str
    text: str
    is_date: bool
    signed: bool  # whether a negative number gets its minus without the format asking for one

    @property
    def thousands(self) -> int:
        """Each comma that ends the whole part or the decimals divides what is shown by 1,000."""
        return sum(map(len, re.findall(r"(?<=[0#?]),+(?![0#?,])", self.pattern)))


@lru_cache(maxsize=1024)
def _sections(code: str) -> list[tuple[re.Match[str] | None, Section]]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        parts.append([]) if token == ";" else parts[-1].append(token)
    return [
        (next(filter(None, map(_CONDITION.fullmatch, tokens)), None), _section(tokens, signed=k == 0))
        for k, tokens in enumerate(parts)
    ]


def _section(tokens: list[str], signed: bool) -> Section:
    pattern, text, is_date = "", "", False
    for token in tokens:
        if token.lower() in ("general", "e+", "e-", *"0#?.,%/@"):
            pattern += token.lower()
        elif token.lower().strip("[]") in ("y", "m", "d", "h", "s", "hh", "mm", "ss"):
            is_date = True
        elif token[0] in '"\\':
            text += token[1:].removesuffix('"')
        elif len(token) == 1:
            text += token
    return Section(pattern, text.strip(), is_date, signed)


def section(code: str, value: float | str) -> Section:
    """A format has up to four: for positive numbers, negative ones, zero and text, unless it gives conditions."""
    sections = _sections(code)
    if isinstance(value, str):
        last = sections[-1][1]
        return last if len(sections) > 3 or "@" in last.pattern else Section("@", "", False, True)
    numeric = [(condition, part) for condition, part in sections[:3] if "@" not in part.pattern]
    if not numeric:
        return Section("general", "", False, True)
    if not any(condition for condition, _ in numeric):
        place = 1 if value < 0 else 2 if value == 0 else 0
        return numeric[place if place < len(numeric) else 0][1]
    for condition, part in numeric:
        if not condition or "=<>"[(value != (edge := float(condition[2]))) + (value > edge)] in condition[1]:
            return part._replace(signed=True)
    return Section("general", "", False, True)


def as_displayed(value: Value, code: str) -> Value:
    """What precision as displayed keeps of a formula's result. General, dates and fractions keep it all."""
    if not isinstance(value, float):
        return value
    part = section(code, value)
    digits, scientific, _ = part.pattern.replace("e-", "e+").partition("e+")
    if part.is_date or "/" in digits or not re.search("[0#?]", digits):
        return value
    number, places = Decimal(f"{value:.15g}"), len(re.findall("[0#?]", digits.partition(".")[2]))
    places += -number.adjusted() if scientific else 2 * ("%" in digits) - 3 * part.thousands
    return float(number.scaleb(places).to_integral_value(ROUND_HALF_UP).scaleb(-places)) + 0.0
