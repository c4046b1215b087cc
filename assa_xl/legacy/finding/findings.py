"""What the converter has to say about each input."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum

from assa_xl.cells import Area, Cell, Position
from assa_xl.compiling.kernels import Array
from assa_xl.sheets.tables import Input


class Status(Enum):
    FOUND = "found"
    DERIVED = "derived"
    PINNED = "from the map"
    ACCEPTED = "default accepted"
    ADDED = "our addition"
    EMPTY = "left empty"
    MISSING = "missing"
    AMBIGUOUS = "ambiguous"
    IMPLAUSIBLE = "implausible"


OWN = (Status.FOUND, Status.DERIVED, Status.PINNED)  # the values are the user's
UNRESOLVED = (Status.MISSING, Status.AMBIGUOUS, Status.IMPLAUSIBLE)


@dataclass
class Finding:
    """`cells` are the original's, by row and column of our table. `transposed` means that our rows are its columns.

    Only `detail` may quote a value of the user's: it is shown with an error, and is never part of the report.
    """

    table: Input
    status: Status
    evidence: str = ""
    values: Array | None = None
    first_year: int | None = None
    cells: dict[Position, Cell] = field(default_factory=dict)
    transposed: bool = False
    also_read: set[Cell] = field(default_factory=set)
    rivals: list[Area] = field(default_factory=list)
    suggested: dict[Area, str] = field(default_factory=dict)  # with their labels, so only for the map
    checks: list[str] = field(default_factory=list)  # what the user should look at
    limits: list[str] = field(default_factory=list)  # what our engine cannot represent
    detail: str = ""

    @property
    def read(self) -> set[Cell]:
        return {*self.cells.values(), *self.also_read}

    @property
    def areas(self) -> list[Area]:
        return as_areas(self.read)

    @property
    def unresolved(self) -> bool:
        return self.status in UNRESOLVED

    def fail(self, status: Status, evidence: str, detail: str = "") -> "Finding":
        self.status, self.evidence, self.detail, self.values = status, evidence, detail, None
        return self


def as_areas(cells: Iterable[Cell]) -> list[Area]:
    """Rectangles that cover these cells and no others."""
    runs: list[list] = []
    for sheet, column, row in sorted({(cell.sheet, cell.column, cell.row) for cell in cells}):
        if runs and runs[-1][:2] == [sheet, column] and runs[-1][3] == row - 1:
            runs[-1][3] = row
        else:
            runs.append([sheet, column, row, row])
    alike: dict[tuple[str, int, int], list[Area]] = defaultdict(list)
    for sheet, column, top, bottom in runs:
        areas = alike[sheet, top, bottom]
        if areas and areas[-1].right == column - 1:
            areas[-1] = areas[-1]._replace(right=column)
        else:
            areas.append(Area(sheet, top, column, bottom, column))
    return sorted(area for areas in alike.values() for area in areas)


def around(cells: Iterable[Cell]) -> Area:
    """The smallest rectangle that holds cells of one sheet."""
    sheets, rows, columns = zip(*cells, strict=True)
    return Area(sheets[0], min(rows), min(columns), max(rows), max(columns))


def listed(areas: Iterable[object], most: int = 4) -> str:
    texts = [str(area) for area in areas]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if len(texts) > most else "")
