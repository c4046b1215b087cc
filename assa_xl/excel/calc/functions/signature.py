"""How a function declares its arguments, and how it receives ranges."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

from assa_xl.cells import Area, Cell, CellError, DefinedName, Position, Value
from assa_xl.excel.calc.limits import Unsupported
from assa_xl.excel.calc.names import Names
from assa_xl.excel.calc.values import (
    NUM,
    VALUE,
    Fault,
    Lambda,
    Reference,
    Result,
    Table,
    as_number,
    as_switch,
    as_text,
    sound,
)

COERCIONS: dict[str, Callable[[Value], Value]] = {
    "n": as_number,
    "t": as_text,
    "b": as_switch,
    "v": sound,
    **dict.fromkeys("eo", lambda value: value),
}


class Site(Protocol):
    """The formula being evaluated, for the functions that need more than their arguments."""

    cell: Cell
    names: Names
    placed: bool
    read: Callable[[Area], Table]
    formulas: Callable[[str], Mapping[Position, str]]

    def spend(self, steps: int) -> None: ...

    def named(self, defined: DefinedName) -> Result: ...

    def block(self, cell: Cell) -> Area | None: ...


@dataclass(frozen=True)
class Function:
    """`required`, `optional` and `repeated` have a letter for each argument.

    One value: `n` number, `t` text, `b` TRUE or FALSE, `v` any but an error, `e` any at all,
    `o` likewise, but `...` if nothing was typed.
    An Operand: `r` range, `a` range that Excel always evaluates as an array.

    `selects` counts the leading arguments over which only an array formula works cell by cell. `placed` marks a
    function whose argument defaults to the formula's own cell, and `sited` one whose `run` takes a `Site` first.
    `choose` gives, from the first argument and the count, the index of the only other one to evaluate;
    `run` is then the result if there is no such one.
    """

    run: Callable[..., Any]
    required: str
    optional: str = ""
    repeated: str = ""
    selects: int = 0
    placed: bool = False
    sited: bool = False
    steps: int = 3  # that a call counts for, besides the cells that it reads
    choose: Callable[[Value, int], int] | None = None

    def accepts(self, count: int) -> bool:
        extra = count - len(self.required)
        return extra >= 0 and (extra % len(self.repeated) == 0 if self.repeated else extra <= len(self.optional))

    def kinds(self, count: int) -> str:
        return (self.required + self.optional + self.repeated * count)[:count]


@dataclass(slots=True)
class Operand:
    """An argument that may be a range. `is_empty` means that nothing was typed between the commas."""

    result: Result
    read: Callable[[Area], Table]
    is_empty: bool = False

    @property
    def is_direct(self) -> bool:
        """Excel converts text and TRUE given directly, and skips them in a range."""
        return self.is_empty or not isinstance(self.result, Reference | Table | None)

    @property
    def reference(self) -> Reference:
        if isinstance(self.result, CellError):
            raise Fault(self.result)
        if not isinstance(self.result, Reference):
            raise Unsupported("gives a value where a range is needed")
        return self.result

    @property
    def shape(self) -> tuple[int, int]:
        if isinstance(self.result, Reference):
            return self.result.area.height, self.result.area.width
        return self.table().shape

    def table(self) -> Table:
        if isinstance(self.result, Reference):
            return self.read(self.result.area)
        if isinstance(self.result, CellError):
            raise Fault(self.result)
        return self.tables()[0]

    def tables(self) -> list[Table]:
        if isinstance(self.result, Lambda):
            raise Fault(VALUE)
        if isinstance(self.result, Reference):
            return [self.read(area) for area in self.result.areas]
        return [self.result if isinstance(self.result, Table) else Table.of([[self.result]])]

    @property
    def is_doubtful(self) -> bool:
        return self.result is None and not self.is_empty

    def check_counts(self) -> None:
        if self.is_doubtful:
            raise Unsupported("passes on an empty cell from a look-up, which may or may not count as 0")

    def first(self) -> Value:
        if isinstance(self.result, Reference):
            return self.part(0, 0).table().items[0]
        return VALUE if isinstance(self.result, Lambda) else self.tables()[0].items[0]

    def part(self, row: int | None, column: int | None) -> "Operand":
        """A row, a column or a cell, counted from 0, without reading the rest."""
        height, width = self.shape
        rows = range(height) if row is None else range(row, row + 1)
        columns = range(width) if column is None else range(column, column + 1)
        if isinstance(self.result, Reference):
            sheet, top, left, _, _ = self.result.area
            area = Area(sheet, top + rows[0], left + columns[0], top + rows[-1], left + columns[-1])
            return Operand(Reference((area,)), self.read)
        table = self.table()
        if (len(rows), len(columns)) != table.shape:
            table = Table.of([[table.at(down, across) for across in columns] for down in rows])
        return Operand(table, self.read)


def require(condition: object, error: CellError = NUM) -> None:
    if not condition:
        raise Fault(error)


def numbers_among(items: list[Value]) -> list[float]:
    numbers = [item for item in items if type(item) is float]
    if len(numbers) < len(items):
        raise_first_error(items)
    return numbers


def raise_first_error(items: list[Value]) -> None:
    if CellError in set(map(type, items)):
        raise Fault(next(item for item in items if isinstance(item, CellError)))


def numbers(operands: Iterable[Operand], repeats_matter: bool = True) -> list[float]:
    """What SUM and its kin work on."""
    found = []
    for operand in operands:
        operand.check_counts()
        for table in operand.tables():
            if operand.is_direct:
                found.append(as_number(table.items[0]))
            else:
                counts = repeats_matter and type(table.items[-1]) is float
                found += numbers_among(table.whole() if counts else table.items)
    return found
