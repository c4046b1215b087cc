"""How a function declares its arguments, and how it receives ranges."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from assa_xl.cells import Area, CellError, Value
from assa_xl.excel.calc.limits import Unsupported
from assa_xl.excel.calc.values import Fault, Reference, Result, Table, as_number


@dataclass(frozen=True)
class Function:
    """`required`, `optional` and `repeated` have a letter for each argument.

    One value: `n` number, `t` text, `b` TRUE or FALSE, `v` any but an error, `e` any at all.
    An Operand: `r` range, `a` range that Excel always evaluates as an array.

    `selects` marks a function that Excel does not reliably apply cell by cell, and `placed` one whose
    argument defaults to the formula's own cell. `choose` gives, from the first argument and the count,
    the index of the only other one to evaluate; `run` is then the result if there is no such one.
    """

    run: Callable[..., Any]
    required: str
    optional: str = ""
    repeated: str = ""
    selects: bool = False
    placed: bool = False
    needs_braces: bool = False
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
        return not isinstance(self.result, Reference | Table)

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
        return self.result if isinstance(self.result, Table) else Table.of([[self.result]])

    def tables(self) -> list[Table]:
        if self.result is None and not self.is_empty:
            raise Unsupported("passes on an empty cell from a look-up, which may or may not count as 0")
        if isinstance(self.result, Reference):
            return [self.read(area) for area in self.result.areas]
        return [self.result if isinstance(self.result, Table) else Table.of([[self.result]])]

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
        for table in operand.tables():
            if operand.is_direct:
                found.append(as_number(table.items[0]))
            else:
                counts = repeats_matter and type(table.items[-1]) is float
                found += numbers_among(table.whole() if counts else table.items)
    return found
