"""What a variable can hold, beyond pyOpenVBA's own values, and VBA's rules for Variants in operators."""

import math
import operator
from collections.abc import Callable
from typing import Any, NoReturn

from pyopenvba.exceptions import VBARuntimeError, VBAUnsupportedError
from pyopenvba.interpreter import EMPTY, NULL, Collection, VBAArray, VBAInt, VBAObject, VBASingle, method
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._runtime import Slot

from assa_xl.excel.macros.language.limits import ITEM, Limits

OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    **{"+": vba.add, "-": vba.subtract, "*": vba.multiply, "/": vba.divide, "\\": vba.int_divide, "^": vba.power},
    **{"mod": vba.modulo, "&": vba.concat, "and": vba.logical_and, "or": vba.logical_or, "xor": vba.logical_xor},
    **{"eqv": vba.logical_eqv, "imp": vba.logical_imp},
}
COMPARISONS = {
    **{"=": operator.eq, "<>": operator.ne, "<": operator.lt},
    **{">": operator.gt, "<=": operator.le, ">=": operator.ge},
}
_QUICK = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_LIKE_STEPS = 10**8


class Unknown(VBAObject):
    """Something of the workbook's appearance. A macro may keep it, show it or put it back, but not depend on it."""

    def vba_value(self) -> NoReturn:
        raise VBAUnsupportedError("it depends on how the workbook looks on the screen, which is not known")

    vba_iterate = vba_value


class Record(VBAObject):
    """A value of a Type that the macros define."""

    def __init__(self, fields: dict[str, Slot]) -> None:
        self.fields = fields


class Element(Slot):
    """One element of an array, which can be passed by reference as a variable can."""

    def __init__(self, array: VBAArray, subscripts: list[int]) -> None:
        self._items, self._index = array.items, array.offset(subscripts)
        self.declared = array.element_type

    def get(self) -> object:
        return self._items[self._index]

    def set(self, value: object) -> None:
        self._items[self._index] = vba.coerce(value, self.declared)


class CountedCollection(Collection):
    vba_type_name = "Collection"

    def __init__(self, limits: Limits) -> None:
        super().__init__()
        self._limits = limits
        self._room = [limits.hold(object(), 5 * ITEM)]

    @method
    def Add(self, Item: object, Key: object, Before: object, After: object) -> object:
        if len(self._room) <= len(self._items):
            self._room.append(self._limits.hold(object(), 3 * ITEM))
        return super().Add(copied(Item, self._limits), Key, Before, After)


def scalar(value: Any) -> Any:
    """An object gives its default member, as a range gives its value."""
    if not isinstance(value, VBAObject) or isinstance(value, Unknown | Record):
        return value
    return value.vba_value()


def whole(value: Any) -> int:
    return int(value if type(value) is VBAInt else vba.to_integer(value, "Long"))


def copied(value: Any, limits: Limits) -> Any:
    """Arrays and records are values in VBA: two variables never share one."""
    if isinstance(value, VBAArray):
        limits.tick()
        array = limits.hold(VBAArray(value.bounds, element_type=value.element_type, items=[]), ITEM * (value.size + 2))
        nested = not {VBAArray, Record}.isdisjoint(map(type, value.items))
        array.items = [copied(item, limits) for item in value.items] if nested else value.items.copy()
        array.fixed = value.fixed
        return array
    if isinstance(value, Record):
        fields = {name: Slot(copied(slot.get(), limits), slot.declared) for name, slot in value.fields.items()}
        return limits.hold(Record(fields), 2 * ITEM * (len(fields) + 1))
    return value


def calculate(symbol: str, left: Any, right: Any, is_variant: Callable[[], bool]) -> Any:
    """A Variant grows into a wider type where a typed variable overflows."""
    if symbol in _QUICK:
        kinds = type(left), type(right)
        if right and kinds in ((float, float), (float, VBAInt), (VBAInt, float)):
            if math.isfinite(result := _QUICK[symbol](left, right)):
                return result
            raise vba.error(6)
        if VBASingle in kinds:
            names = {vba.type_name(left), vba.type_name(right)}
            if "Long" in names:
                return OPERATORS[symbol](float(left), float(right))
            if symbol == "/" and names <= {"Single", "Integer", "Byte", "Boolean", "Empty"}:
                return VBASingle(vba.to_number(OPERATORS[symbol](left, right)))
    try:
        return OPERATORS[symbol](left, right)
    except VBARuntimeError as failure:
        if failure.number != 6 or symbol not in ("+", "-", "*") or not is_variant():
            raise
    result = OPERATORS[symbol](float(vba.to_number(left)), float(vba.to_number(right)))
    return VBAInt(int(result)) if isinstance(left, int) and isinstance(right, int) and abs(result) < 2**31 else result


def compare(symbol: str, left: Any, right: Any, any_case: bool, variants: Callable[[], tuple[bool, bool]]) -> Any:
    """Text meets a number in the type of the side that is not a Variant. Between Variants, text is the greater."""
    if type(left) in (float, VBAInt) and type(right) in (float, VBAInt):
        return COMPARISONS[symbol](left, right)
    if symbol == "like":
        text, pattern = vba.to_text(left), vba.to_text(right)
        if len(text) ** min(pattern.strip("*").count("*") + 1, 30) > _LIKE_STEPS:
            raise VBAUnsupportedError("its pattern has too many * for so long a text")
        return vba.like_match(text, pattern, text_compare=any_case)
    if isinstance(left, str) != isinstance(right, str) and not any(one in (EMPTY, NULL) for one in (left, right)):
        text_first = isinstance(left, str)
        text, number = (left, right) if text_first else (right, left)
        loose_text, loose_number = variants()[:: 1 if text_first else -1]
        vba.to_number(number)  # an error value or an array is a type mismatch
        if loose_number and not loose_text:
            left, right = vba.to_text(left), vba.to_text(right)
        elif loose_text and (loose_number or not is_number(text)):
            return COMPARISONS[symbol](text_first, not text_first)
    return vba.compare(symbol, left, right, text_compare=any_case)


def is_number(text: str) -> bool:
    try:
        vba.text_to_number(text)
    except VBARuntimeError:
        return False
    return True
