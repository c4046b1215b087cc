"""Choices and tests."""

from collections.abc import Callable

from assa_xl.cells import CellError, Value
from assa_xl.excel.calc.functions.signature import Function, Operand, raise_first_error
from assa_xl.excel.calc.limits import Unsupported
from assa_xl.excel.calc.values import NA, VALUE, Fault, as_number, as_switch


def _choose(index: Value, count: int) -> int:
    chosen = int(as_number(index))
    if not 1 <= chosen < count:
        raise Fault(VALUE)
    return chosen


def _unchanged(value: Value) -> Value:
    return value


def _first_true(*pairs: Value) -> Value:
    return next((value for test, value in zip(pairs[::2], pairs[1::2], strict=True) if as_switch(test)), NA)


def _logical(combine: Callable[[list[bool]], bool]) -> Function:
    def run(*operands: Operand) -> bool:
        switches = []
        for operand in operands:
            if isinstance(operand.result, str):
                raise Unsupported("gives text to AND or OR, on which spreadsheets differ")
            switches += [False] * operand.is_empty
            for table in operand.tables():
                raise_first_error(table.items)
                switches += [bool(item) for item in table.items if isinstance(item, float | bool)]
        if not switches:
            raise Fault(VALUE)
        return combine(switches)

    return Function(run, "r", repeated="r")


TABLE = {
    "IF": Function(lambda _: False, "ee", "e", choose=lambda test, _: 1 if as_switch(test) else 2),
    "IFERROR": Function(_unchanged, "ee", choose=lambda value, _: isinstance(value, CellError)),
    "IFNA": Function(_unchanged, "ee", choose=lambda value, _: value == NA),
    "CHOOSE": Function(_unchanged, "ee", repeated="e", choose=_choose),
    "IFS": Function(_first_true, "ee", repeated="ee", selects=True),
    "AND": _logical(all),
    "OR": _logical(any),
    "NOT": Function(lambda switch: not switch, "b"),
    "TRUE": Function(lambda: True, ""),
    "FALSE": Function(lambda: False, ""),
    "NA": Function(lambda: NA, ""),
    "N": Function(lambda value: 0.0 if isinstance(value, str) else as_number(value), "v", selects=True),
    "ISBLANK": Function(lambda value: value is None, "e"),
    "ISNUMBER": Function(lambda value: isinstance(value, float), "e"),
    "ISTEXT": Function(lambda value: isinstance(value, str), "e"),
    "ISLOGICAL": Function(lambda value: isinstance(value, bool), "e"),
    "ISERROR": Function(lambda value: isinstance(value, CellError), "e"),
    "ISERR": Function(lambda value: isinstance(value, CellError) and value != NA, "e"),
    "ISNA": Function(lambda value: value == NA, "e"),
}
