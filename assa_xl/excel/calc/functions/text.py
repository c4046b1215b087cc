"""Text, for labels and keys. `formulas` writes up to 17 digits of a number where Excel writes 15."""

import re

from assa_xl.cells import Value
from assa_xl.excel.calc.functions.signature import Function, Operand
from assa_xl.excel.calc.limits import Unsupported
from assa_xl.excel.calc.values import VALUE, Fault, as_number, as_text, joined


def _simple(text: str) -> str:
    """Versions of Excel disagree on whether an emoji is one character or two."""
    if any(character > "\uffff" for character in text):
        raise Unsupported("counts the characters of text that holds an emoji or a rare symbol")
    return text


def _middle(text: str, start: float, length: float) -> str:
    if start < 1 or length < 0:
        raise Fault(VALUE)
    return _simple(text)[int(start) - 1 :][: int(length)]


def _find(wanted: str, text: str, start: float = 1.0) -> int:
    place = _simple(text).find(wanted, int(start) - 1)
    if start < 1 or place < 0:
        raise Fault(VALUE)
    return place + 1


def _concat(*operands: Operand) -> str:
    tables = [table for operand in operands for table in operand.tables()]
    return joined(*(as_text(item) for one in tables for item in (one.items if one.items[-1] is None else one.whole())))


def _value(value: Value) -> float:
    if isinstance(value, bool):
        raise Fault(VALUE)
    return as_number(value)


TABLE = {
    "CONCATENATE": Function(joined, "t", repeated="t"),
    "CONCAT": Function(_concat, "r", repeated="r"),
    "LEN": Function(lambda text: len(_simple(text)), "t"),
    "LEFT": Function(lambda text, length=1: _middle(text, 1, length), "t", "n"),
    "RIGHT": Function(lambda text, length=1: _middle(text[::-1], 1, length)[::-1], "t", "n"),
    "MID": Function(_middle, "tnn"),
    "FIND": Function(_find, "tt", "n"),
    "EXACT": Function(lambda one, other: one == other, "tt"),
    "TRIM": Function(lambda text: re.sub(" +", " ", text).strip(" "), "t"),
    "UPPER": Function(lambda text: "".join(c.upper() if len(c.upper()) == 1 else c for c in text), "t"),
    "LOWER": Function(str.lower, "t"),
    "VALUE": Function(_value, "v"),
    "HYPERLINK": Function(lambda *shown: shown[-1], "v", "v"),
}
