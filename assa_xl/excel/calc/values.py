"""The things that a formula works with, and Excel's rules for turning one into another."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypeAlias

from assa_xl.cells import Area, CellError, Value
from assa_xl.excel.calc.decimal_sign import readable, written
from assa_xl.excel.calc.limits import ARRAY_TEXT, TEXT_LENGTH, Unsupported, check_size

DIV0, NA, NULL = CellError("#DIV/0!"), CellError("#N/A"), CellError("#NULL!")
CALC = CellError("#CALC!")
NUM, REF, VALUE = CellError("#NUM!"), CellError("#REF!"), CellError("#VALUE!")

_NUMBER = re.compile(r" *([-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[Ee][-+]?[0-9]{1,2})?)(%?) *")
_PLAIN_TEXT = re.compile(r"[A-Za-z0-9 ]*")


class Fault(Exception):
    """Ends a function early, with an error value as its result."""

    def __init__(self, error: CellError) -> None:
        self.error = error


@dataclass(frozen=True, slots=True)
class Reference:
    """Cells that have not been read yet."""

    areas: tuple[Area, ...]

    @property
    def area(self) -> Area:
        if len(self.areas) > 1:
            raise Unsupported("gives several ranges or sheets where only one is supported")
        return self.areas[0]


@dataclass(slots=True)
class Table:
    """Values row by row, of which a huge range keeps only the top left part.

    `kept` is the shape of `items`. If it is smaller than `shape`, it ends with a row or column past
    the used cells, and every cell left out equals the last item. Counts therefore stay exact.
    """

    shape: tuple[int, int]
    kept: tuple[int, int]
    items: list[Value]

    @classmethod
    def of(cls, rows: Sequence[Sequence[Value]]) -> "Table":
        shape = len(rows), len(rows[0])
        return cls(shape, shape, [value for row in rows for value in row])

    @property
    def omitted(self) -> int:
        return self.shape[0] * self.shape[1] - len(self.items)

    def at(self, row: int, column: int) -> Value:
        """Counted from 0."""
        height, width = self.kept
        return self.items[row * width + column if row < height and column < width else -1]

    def spread(self, kept: tuple[int, int]) -> list[Value]:
        """The items of a part of another size. A single row or column is repeated, and any other padded with #N/A."""
        if kept == self.kept:
            return self.items
        check_size(kept[0] * kept[1])
        rows, columns = (range(n) if own > 1 else [0] * n for n, own in zip(kept, self.shape, strict=True))
        height, width = self.shape
        return [self.at(row, column) if row < height and column < width else NA for row in rows for column in columns]

    def rows(self) -> list[list[Value]]:
        items, width = self.whole(), self.shape[1]
        return [items[start : start + width] for start in range(0, len(items), width)]

    def whole(self) -> list[Value]:
        return self.spread(self.shape)


@dataclass(frozen=True, slots=True)
class Lambda:
    """What LAMBDA gives. `call` takes a result for each parameter, or `...` for one that is left out."""

    call: Callable[..., "Result"]
    parameters: int


Data: TypeAlias = Value | Table
Result: TypeAlias = Data | Reference | Lambda


def enclosing(areas: Sequence[Area]) -> Area:
    sheets, tops, lefts, bottoms, rights = zip(*areas, strict=True)
    return Area(sheets[0], min(tops), min(lefts), max(bottoms), max(rights))


def align(tables: Sequence[Table]) -> list[Table]:
    """The tables in one shape, so that their items pair off."""
    shape = max(table.shape[0] for table in tables), max(table.shape[1] for table in tables)
    kept = shape
    if all(table.shape == shape for table in tables):
        kept = max(table.kept[0] for table in tables), max(table.kept[1] for table in tables)
    return [Table(shape, kept, table.spread(kept)) for table in tables]


def attempt(function: Callable[..., Any], *arguments: object) -> Any:
    """A function's result, or the error value that ended it."""
    try:
        result = function(*arguments)
    except Fault as fault:
        return fault.error
    except OverflowError:
        return NUM
    if type(result) is float:
        return result if math.isfinite(result) else NUM
    return float(result) if type(result) is int else result


def each(function: Callable[..., Any], arguments: Sequence[Data], plain: Callable[..., float] | None = None) -> Result:
    """Apply a function of single values, cell by cell if there are tables among the arguments.

    `plain` is a faster equivalent for numbers and switches, used unless something goes wrong in it.
    """
    tables = [argument for argument in arguments if isinstance(argument, Table)]
    if not tables:
        return attempt(function, *arguments)
    tables = align(tables)
    shape, kept, remaining = tables[0].shape, tables[0].kept, iter(tables)
    size = kept[0] * kept[1]
    columns = [next(remaining).items if isinstance(one, Table) else [one] * size for one in arguments]
    if plain and all(set(map(type, column)) <= {float, bool} for column in columns):
        with suppress(ZeroDivisionError):
            results = list(map(float, map(plain, *columns)))
            if math.isfinite(sum(results)):
                return Table(shape, kept, [*results])
    items, characters = [], 0
    for values in zip(*columns, strict=True):
        items.append(item := attempt(function, *values))
        if type(item) is str and (characters := characters + len(item)) > ARRAY_TEXT:
            raise Unsupported(f"makes an array with more than the limit of {ARRAY_TEXT:,} characters")
    return Table(shape, kept, items)


def sound(value: Value) -> Value:
    if isinstance(value, CellError):
        raise Fault(value)
    return value


def read_number(text: str) -> float | None:
    """The number that text spells plainly, if it does."""
    match = _NUMBER.fullmatch(text)
    if not match or (("." in text or "," in text) and not readable(text)):
        return None
    return float(match[1].replace(",", ".")) / (100 if match[2] else 1)


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def as_number(value: Value) -> float:
    if type(value) is float:
        return value
    if isinstance(value, CellError):
        raise Fault(value)
    if not isinstance(value, str):
        return float(value or 0)
    if "," not in value and (number := read_number(value)) is not None:
        return number
    if has_digit(value) and not re.search('["=#]|--', value):
        raise Unsupported(f'uses the text "{value}" as a number, which depends on regional settings')
    raise Fault(VALUE)


def as_text(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if not isinstance(value, float):
        return str(sound(value) or "")
    text = f"{value + 0.0:.15g}"
    if "e" not in text:
        return written(text)
    in_full = f"{Decimal(text):f}"
    return written(in_full if len(in_full.lstrip("-")) <= 20 else text.upper())


def as_switch(value: Value) -> bool:
    if not isinstance(value, str):
        return bool(sound(value))
    if value.upper() not in ("TRUE", "FALSE"):
        raise Fault(VALUE)
    return value.upper() == "TRUE"


def joined(*texts: str) -> str:
    if sum(map(len, texts)) > TEXT_LENGTH:
        raise Fault(VALUE)
    return "".join(texts)


def shown(number: float) -> float:
    """To the 15 digits by which Excel compares and rounds."""
    return float(f"{number:.15g}")


def order(left: Value, right: Value) -> int:
    """-1, 0 or 1. Numbers come before text, and text before TRUE and FALSE."""
    if type(left) is float and type(right) is float:
        if abs(left - right) <= 1e-13 * abs(left):
            left, right = shown(left), shown(right)
        return (left > right) - (left < right)
    first, second = _sortable(sound(left), right), _sortable(sound(right), left)
    if first != second and first[0] == second[0] == 1:
        deciding = next((pair for pair in zip(first[1], second[1], strict=False) if pair[0] != pair[1]), ())
        if not _PLAIN_TEXT.fullmatch("".join(deciding)):
            raise Unsupported(f'sorts "{left}" and "{right}", whose order depends on regional settings')
    return (first > second) - (first < second)


def equal(left: Value, right: Value) -> bool:
    if isinstance(left, str) and isinstance(right, str):
        return left.lower() == right.lower()
    return order(left, right) == 0


def _sortable(value: Value, other: Value) -> tuple[int, Any]:
    if value is None:
        value = "" if isinstance(other, str) else False if isinstance(other, bool) else 0.0
    if isinstance(value, str):
        return 1, value.lower()
    return (2 if isinstance(value, bool) else 0), value
