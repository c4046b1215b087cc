"""Where formulas and VBA meet: Evaluate, WorksheetFunction, and the arguments and results of functions in cells."""

from collections.abc import Sequence
from typing import Any

from pyopenvba.interpreter import MISSING, VBAArray
from pyopenvba.interpreter._inventory import members_of
from pyopenvba.interpreter._values import error

from assa_xl.cells import CellError
from assa_xl.excel.calc import syntax
from assa_xl.excel.calc.catalogue import SELF_CONTAINED
from assa_xl.excel.calc.functions import REGISTRY
from assa_xl.excel.calc.limits import Unsupported, check_size
from assa_xl.excel.calc.values import VALUE, Reference, Result, Table
from assa_xl.excel.macros.objects import contents
from assa_xl.excel.macros.objects.base import ExcelObject
from assa_xl.excel.macros.objects.ranges import Range
from assa_xl.excel.macros.objects.session import Session

_EVALUATE_LENGTH = 255  # as in Excel


def to_result(session: Session, value: Any) -> Result:
    if isinstance(value, Range):
        return Reference(value.areas)
    if isinstance(value, VBAArray):
        return Table.of(contents.to_rows(session, value))
    return contents.to_cell(session, value)


def from_result(session: Session, result: Result) -> object:
    if isinstance(result, Reference):
        if len({area.sheet for area in result.areas}) > 1:
            raise Unsupported("takes a range across several sheets, which VBA cannot hold")
        return Range(session, tuple(map(session.clipped, result.areas)))
    if isinstance(result, Table):
        check_size(result.shape[0] * result.shape[1])
        items, width = result.whole(), result.shape[1]
        return contents.to_array(session, [items[at : at + width] for at in range(0, len(items), width)], flat=True)
    if not isinstance(result, float | str | bool | CellError | None):
        raise Unsupported("takes a LAMBDA, which VBA cannot hold")
    return contents.from_cell(result)


def evaluate(session: Session, text: str, sheet: str | None) -> object:
    if not 0 < len(text) <= _EVALUATE_LENGTH:
        return contents.from_cell(VALUE)
    root = syntax.parse(session.local(text), union=True)
    return from_result(session, session.sheet.evaluate(root, session.home(sheet)))


def is_function(name: str) -> bool:
    """Whether it is a worksheet function that VBA may call and that we can calculate."""
    spelt = name.upper().replace("_", ".")
    known = spelt in REGISTRY or spelt in SELF_CONTAINED
    return known and (name in members_of("WorksheetFunction", "excel") or name == "if")


def call(session: Session, name: str, arguments: Sequence[Any]) -> Result:
    nodes: list[syntax.Node] = [
        syntax.Constant(None) if one is MISSING else syntax.Given(to_result(session, one)) for one in arguments
    ]
    home = session.home(session.sheet.sheet_names()[0])
    return session.sheet.evaluate(syntax.Call(name.upper().replace("_", "."), nodes), home)


class WorksheetFunction(ExcelObject):
    """An error value is a VBA error here, where `Application.Match` and its kin hand it back."""

    @classmethod
    def has(cls, name: str) -> bool:
        return is_function(name)

    def vba_get(self, name: str, args: Sequence[Any] = (), named: dict[str, Any] | None = None) -> Any:
        if named or not is_function(name.lower()):
            return self.appearance(name)
        result = call(self.session, name, args)
        if isinstance(result, CellError):
            raise error(1004, f"{name} gives {result}")
        return from_result(self.session, result)
