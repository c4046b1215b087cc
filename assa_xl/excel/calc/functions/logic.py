"""Choices and tests."""

from collections.abc import Callable

from assa_xl.cells import CellError, Value
from assa_xl.excel.calc.functions.signature import Function, Operand, raise_first_error
from assa_xl.excel.calc.values import NA, VALUE, Fault, Table, as_number, as_switch, each, equal, sound

_ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")
_ERROR_TYPES = {CellError(code): number for number, code in (*enumerate(_ERRORS, 1), (9, "#SPILL!"), (14, "#CALC!"))}


def _choose(index: Value, count: int) -> int:
    chosen = int(as_number(index))
    if not 1 <= chosen < count:
        raise Fault(VALUE)
    return chosen


def _unchanged(value: Value) -> Value:
    return value


def _first_true(*pairs: Value) -> Value:
    return next((value for test, value in zip(pairs[::2], pairs[1::2], strict=True) if as_switch(test)), NA)


def _switch(value: Value, *cases: Value) -> Value:
    pairs = zip(cases[::2], cases[1::2], strict=False)
    return next((result for case, result in pairs if equal(value, case)), cases[-1] if len(cases) % 2 else NA)


def _type(operand: Operand) -> int:
    if not operand.is_direct and operand.shape != (1, 1):
        return 64
    return {str: 2, bool: 4, CellError: 16}.get(type(operand.first()), 1)


def _of_first(convert: Callable[[Value], Value]) -> Function:
    """N and T take the first cell of a range, but every value of an array."""
    return Function(lambda one: each(convert, [one.result if isinstance(one.result, Table) else one.first()]), "r")


def _logical(combine: Callable[[list[bool]], bool]) -> Function:
    def run(*operands: Operand) -> bool:
        switches = []
        for operand in operands:
            if isinstance(operand.result, str):
                switches += {"TRUE": [True], "FALSE": [False]}.get(operand.result.upper(), [])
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
    "IFS": Function(_first_true, "ee", repeated="ee"),
    "SWITCH": Function(_switch, "vee", repeated="e"),
    "AND": _logical(all),
    "OR": _logical(any),
    "NOT": Function(lambda switch: not switch, "b"),
    "TRUE": Function(lambda: True, ""),
    "FALSE": Function(lambda: False, ""),
    "NA": Function(lambda: NA, ""),
    "N": _of_first(lambda value: 0.0 if isinstance(value, str) else as_number(value)),
    "T": _of_first(lambda value: value if isinstance(sound(value), str) else ""),
    "ISBLANK": Function(lambda value: value is None, "e"),
    "ISNUMBER": Function(lambda value: isinstance(value, float), "e"),
    "ISTEXT": Function(lambda value: isinstance(value, str), "e"),
    "ISLOGICAL": Function(lambda value: isinstance(value, bool), "e"),
    "ISERROR": Function(lambda value: isinstance(value, CellError), "e"),
    "ISERR": Function(lambda value: isinstance(value, CellError) and value != NA, "e"),
    "ISNONTEXT": Function(lambda value: not isinstance(value, str), "e"),
    "ERROR.TYPE": Function(lambda value: _ERROR_TYPES.get(value, NA), "e"),
    "TYPE": Function(_type, "a"),
    "ISNA": Function(lambda value: value == NA, "e"),
}
