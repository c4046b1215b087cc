"""What one sheet of a new workbook holds."""

from dataclasses import dataclass, field
from enum import IntEnum, auto
from typing import Any, NamedTuple

from assa_xl.cells import Area, Cell, Position, Value

TEXT = "@"  # the number format of a cell that holds text


class Role(IntEnum):
    """A whole number, which hashes far faster than a plain Enum."""

    TITLE = auto()
    HEADING = auto()  # of a table; it runs on over the empty cells to its right
    SECTION = auto()
    COLUMN_LABEL = auto()
    CORNER = auto()
    ROW_LABEL = auto()
    REMARK = auto()
    PARAGRAPH = auto()
    ASSUMPTION = auto()
    OBSERVATION = auto()
    CALCULATED = auto()
    TOTAL = auto()
    HOLE = auto()
    LINK = auto()


class Entry(NamedTuple):
    """With a formula, `value` is its stored result."""

    role: Role
    value: Value = None
    format: str = "General"
    formula: str = ""


@dataclass
class Page:
    """Rows and columns count from 1. `frozen` is the last row and column that stay in view."""

    name: str
    cells: dict[Position, Entry] = field(default_factory=dict)
    names: dict[str, Area] = field(default_factory=dict)
    notes: dict[Position, str] = field(default_factory=dict)
    links: dict[Position, str] = field(default_factory=dict)  # the defined name that each goes to
    validations: list[tuple[list[Area], dict[str, Any]]] = field(default_factory=list)
    widths: dict[tuple[int, int], float] = field(default_factory=dict)  # where the contents do not decide them
    frozen: Position = (0, 0)
    grows: bool = False  # projection adds columns
    print_titles: bool = True  # what stays in view is also repeated on each printed page

    def put(self, row: int, column: int, entry: Entry) -> None:
        """Tables side by side may share a label, but nothing else."""
        held = self.cells.setdefault((row, column), entry)
        if held is not entry and (held != entry or entry.role is not Role.ROW_LABEL):
            raise ValueError(f"{Cell(self.name, row, column)} is laid out twice: {held} and {entry}")

    def area(self, row: int, column: int) -> Area:
        return Area(self.name, row, column, row, column)
