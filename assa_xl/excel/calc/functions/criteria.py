"""SUMIF and its kin. In `formulas` a wildcard need only match the start, and `<>` skips other types."""

import re
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

from assa_xl.cells import LAST_COLUMN, LAST_ROW, CellError, Value
from assa_xl.excel.calc.functions.aggregates import mean, total
from assa_xl.excel.calc.functions.signature import Function, Operand, numbers_among
from assa_xl.excel.calc.limits import Unsupported
from assa_xl.excel.calc.operators import BINARY
from assa_xl.excel.calc.values import VALUE, Fault, Reference, Table, align, has_digit, read_number, shown


@lru_cache(maxsize=256)
def text_matcher(pattern: str) -> Callable[[Value], bool]:
    """`*` is any text, `?` any character and `~` makes either plain. Case is ignored."""
    runs = [""]
    for piece in re.findall(r"~[*?~]|.", pattern.lower(), re.DOTALL):
        if piece == "~":
            raise Unsupported(f'looks for "{pattern}", whose ~ is not followed by a wildcard')
        if piece == "*":
            runs.append("")
        else:
            runs[-1] += "." if piece == "?" else re.escape(piece[-1])
    # Atomic groups keep a pattern with many stars from backtracking without end.
    middle = "".join(f"(?>.*?{run})" for run in runs[1:-1])
    regex = re.compile(runs[0] + (f"{middle}.*{runs[-1]}" if len(runs) > 1 else ""), re.DOTALL)
    return lambda item: isinstance(item, str) and regex.fullmatch(item.lower()) is not None


def _split(criterion: Value) -> tuple[str, Value]:
    if not isinstance(criterion, str):
        return "=", 0.0 if criterion is None else criterion
    operator = next((sign for sign in ("<>", "<=", ">=", "<", ">", "=") if criterion.startswith(sign)), "")
    text = criterion[len(operator) :]
    if text.upper() in ("TRUE", "FALSE"):
        return operator or "=", text.upper() == "TRUE"
    if text.upper() in ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"):
        if operator not in ("", "=", "<>"):
            raise Unsupported(f'has the condition "{criterion}", which ranks error values')
        return operator or "=", CellError(text.upper())
    number = read_number(text)
    return operator or ("=" if text else ""), text if number is None else number


def _matches(criterion: Value, items: list[Value]) -> list[bool]:
    operator, target = _split(criterion)
    if not operator:
        return [item is None or item == "" for item in items]
    if isinstance(target, float):
        _check_digits(target, items)
    if operator in ("=", "<>"):
        found = _equal(target, items, operator)
        return found if operator == "=" else [not one for one in found]
    if target == "":
        return [False] * len(items)
    if isinstance(target, str) and has_digit(target):
        raise Unsupported(f'has the condition "{criterion}", whose number cannot be read with certainty')
    compare = BINARY[operator]
    return [type(item) is type(target) and bool(compare(item, target)) for item in items]


def _check_digits(target: float, items: list[Value]) -> None:
    """Excel's conditions do not round to 15 digits as its `=` does, and LibreOffice's do."""
    margin = 1e-14 * abs(target)
    for item in items:
        if type(item) is float and 0 < abs(item - target) <= margin and shown(item) == shown(target):
            raise Unsupported(f"compares {item!r} with {target!r}, which differ only by rounding; use ROUND")


def _equal(target: Value, items: list[Value], operator: str) -> list[bool]:
    if target == "":
        return [item is None for item in items]
    if isinstance(target, str):
        found = list(map(text_matcher(target), items))
        if has_digit(target) and not any(found) and float in set(map(type, items)):
            raise Unsupported(f'looks for "{target}" among numbers, which depends on regional settings')
        return found
    if isinstance(target, bool | CellError):
        return [type(item) is type(target) and item == target for item in items]
    as_text = [operator == "=" and isinstance(item, str) and read_number(item) == target for item in items]
    return [text or (type(item) is float and item == target) for item, text in zip(items, as_text, strict=True)]


def _select(ranges: list[Operand], criteria: tuple[Value, ...]) -> tuple[list[bool], Table]:
    """Which cells meet every criterion, and the last of the ranges."""
    tables = [operand.read(operand.reference.area) for operand in ranges]
    if len({table.shape for table in tables}) > 1:
        raise Fault(VALUE)
    tables = align(tables)
    tests = [_matches(criterion, table.items) for criterion, table in zip(criteria, tables, strict=False)]
    return list(map(all, zip(*tests, strict=True))), tables[-1]


def _count(*pairs: Any) -> int:
    chosen, table = _select(list(pairs[::2]), pairs[1::2])
    return sum(chosen) + chosen[-1] * table.omitted


def _several(reduce: Callable[[list[float]], float], values: Operand, *pairs: Any) -> float:
    chosen, table = _select([*pairs[::2], values], pairs[1::2])
    return reduce(numbers_among([item for item, keep in zip(table.items, chosen, strict=True) if keep]))


def _single(
    reduce: Callable[[list[float]], float], tested: Operand, criterion: Value, values: Operand | None = None
) -> float:
    """Only the first cell of `values` counts: Excel gives it the shape of the tested range."""
    if values is None or values.is_empty:
        return _several(reduce, tested, tested, criterion)
    shape, area = tested.reference.area, values.reference.area
    area = area._replace(bottom=area.top + shape.height - 1, right=area.left + shape.width - 1)
    if area.bottom > LAST_ROW or area.right > LAST_COLUMN:
        raise Unsupported("pairs a range with one that would run off the sheet")
    return _several(reduce, Operand(Reference((area,)), values.read), tested, criterion)


TABLE = {
    "COUNTIF": Function(_count, "re"),
    "COUNTIFS": Function(_count, "re", repeated="re"),
    "SUMIF": Function(partial(_single, total), "re", "r"),
    "AVERAGEIF": Function(partial(_single, mean), "re", "r"),
    "SUMIFS": Function(partial(_several, total), "rre", repeated="re"),
    "AVERAGEIFS": Function(partial(_several, mean), "rre", repeated="re"),
    "MINIFS": Function(partial(_several, partial(min, default=0.0)), "rre", repeated="re"),
    "MAXIFS": Function(partial(_several, partial(max, default=0.0)), "rre", repeated="re"),
}
