"""The labels beside a table's rows or above its columns. Names do not follow a sort, so these are the only check."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property

from assa_xl.cells import Area, Cell, Value
from assa_xl.errors import refuse
from assa_xl.excel.calc import Dependencies
from assa_xl.inputs.parsing import quoted, readings, trim
from assa_xl.sheets.tables import Axis, Output, Table

Read = Callable[[Cell], Value]

_FURTHEST = 30  # lines of the user's own between a table and its labels


def label_text(value: object) -> str:
    """A label without the differences that do not matter."""
    if isinstance(value, float):
        return f"{value:g}"
    return "" if value is None else " ".join(trim(str(value)).replace("–", "-").casefold().split())


def numbers_in(label: str) -> list[int]:
    return [int(digits) for digits in re.findall("[0-9]{1,9}", label)]


def is_figure(value: Value) -> bool:
    return isinstance(value, float) or (isinstance(value, str) and bool(readings(value)))


@cache
def _texts(axis: Axis) -> list[str]:
    return [label_text(name) for name in axis.labels]


class Side:
    """A table's rows, or else its columns, in `area`. Either is a line, and `along` counts the other way.

    `neighbours` are the tables of its sheet in a new workbook.
    """

    def __init__(
        self, table: Table, area: Area, down: bool, read: Read, dependencies: Dependencies, neighbours: Sequence[Table]
    ) -> None:
        self.table, self.area, self.down, self.read = table, area, down, read
        self._dependencies, self._neighbours = dependencies, neighbours
        self._seen: dict[tuple[int, int], str] = {}
        self.noun = "row" if down else "column"
        self.lines, self.along = self._spans(area)
        self.wanted = self._labels(table)
        self.rail = self.along[0] - (table.label_gap if down else 1)  # where along the lines the labels are

    def _spans(self, area: Area) -> tuple[range, range]:
        rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
        return (rows, columns) if self.down else (columns, rows)

    def _labels(self, table: Table) -> list[str]:
        return _texts(table.rows if self.down else table.columns)

    def _first_rail(self, table: Table) -> int:
        return table.place.columns[0] - table.label_gap if self.down else table.place.rows[0] - 1

    def cell(self, line: int, along: int | None = None) -> Cell:
        """By default, that of the line's label."""
        at = max(self.rail, 1) if along is None else along
        return Cell(self.area.sheet, *((line, at) if self.down else (at, line)))

    def label(self, line: int) -> Value:
        return self.read(self.cell(line)) if self.rail > 0 else None

    def text(self, line: int) -> str:
        if (text := self._seen.get((self.rail, line))) is None:
            text = self._seen[self.rail, line] = label_text(self.label(line))
        return text

    def values(self, line: int) -> Iterator[Value]:
        return (self.read(self.cell(line, along)) for along in self.along)

    def has_figures(self, line: int) -> bool:
        return any(map(is_figure, self.values(line)))

    def is_used(self, line: int) -> bool:
        return any(value is not None for value in self.values(line))

    @cached_property
    def _siblings(self) -> set[str]:
        """The labels of other tables that a sort could bring here, and that stand nowhere else on the sheet."""
        own = self._first_rail(self.table)
        near = {name for other in self._neighbours if self._first_rail(other) == own for name in self._labels(other)}
        far = {name for other in self._neighbours if self._first_rail(other) != own for name in self._labels(other)}
        return {name for name in near - far if re.search("[a-z]", name)}

    def _rails(self) -> Iterator[int]:
        """Where the labels may be once lines are inserted or deleted: anywhere short of a table with its own."""
        yield (usual := self.rail)
        if isinstance(self.table, Output) and not self.table.header:  # a total, far below the labels
            return
        stop = max(usual - _FURTHEST, 0)
        for other in self._neighbours:
            shares = self._first_rail(other) == self._first_rail(self.table)
            area = self._dependencies.resolve(other.name)
            if isinstance(area, Area) and area.sheet == self.area.sheet and not shares:
                lines, along = self._spans(area)
                beside = lines[0] <= self.lines[-1] and self.lines[0] <= lines[-1] and along[-1] < self.along[0]
                if beside and (self.table.header or self._labels(other) != self.wanted):
                    stop = max(stop, along[-1])
        yield from range(self.along[0] - 1, stop, -1)

    def find_labels(self, is_label: Callable[[str], bool] | None = None) -> bool:
        """Move `rail` to the labels, unless they have been reworded or left behind."""
        usual, ours = self.rail, set(self.wanted)
        if not is_label and not any(ours):
            return False
        is_label = is_label or (lambda text: text in ours or text in self._siblings)
        for rail in self._rails():
            self.rail = rail
            known = set(filter(is_label, map(self.text, self.lines)))
            if known and 2 * len(known) >= len(self.wanted):
                return True
        self.rail = usual if self.down or self.table.header else 0
        return False

    def check(self, lines: Sequence[int]) -> None:
        """A label may be reworded, but not so that it stands for something else."""
        ours, shown = set(self.wanted), (self.table.rows if self.down else self.table.columns).labels
        for line, name, label in zip(lines, self.wanted, shown, strict=True):
            if not name or (found := self.text(line)) in (name, ""):
                continue
            if found in ours or found in self._siblings:
                fault, remedy = "is out of order", f"Names do not follow a sort, so put the {self.noun}s back in order"
            elif _other_numbers(found, name):
                fault, remedy = "has another label", f"Its {self.noun}s are fixed, so put the label back"
            else:
                continue
            message = f"{quoted(found if isinstance(self.label(line), float) else self.label(line))} stands where"
            raise refuse(
                self.cell(line),
                f"the table {self.table.name}, in {self.area}, {fault}: {message} {quoted(label)} belongs. {remedy}",
            )


def _other_numbers(found: str, name: str) -> bool:
    """Whether an age, a band of ages or a year has been retyped as another. `90+` is still 90."""
    ours, theirs = numbers_in(name), numbers_in(found)
    return bool(ours and theirs) and not re.search("[a-z]", name) and theirs[: len(ours)] != ours
