"""The kinds of table that a workbook is made of."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from assa_xl.cells import Area, Cell, Position

Label: TypeAlias = str | int


class Axis(NamedTuple):
    title: str
    labels: tuple[Label, ...]

    def part(self, start: int | None, stop: int | None = None) -> "Axis":
        return Axis(self.title, self.labels[start:stop])


def axis(*labels: Label, title: str = "") -> Axis:
    return Axis(title, labels)


def numbered(title: str, first: int, last: int) -> Axis:
    return Axis(title, tuple(range(first, last + 1)))


UNLABELLED = axis("")


@dataclass(frozen=True)
class Unit:
    """What an input may hold, and how it is shown."""

    noun: str
    format: str
    low: float
    high: float
    whole: bool = False
    words: tuple[str, ...] = ()  # what its cell holds in place of 0, 1 and so on

    @property
    def is_share(self) -> bool:
        return "%" in self.format

    def show(self, value: float) -> str:
        if self.words:
            return self.words[int(value)]
        return f"{100 * value:.10g}%" if self.is_share else f"{value:.12g}"

    @property
    def allowed(self) -> str:
        if self.words:
            return "Yes or No" if self is SWITCH else " or ".join(self.words)
        return f"{self.noun} from {self.show(self.low)} to {self.show(self.high)}"


SWITCH = Unit("a switch", "General", 0, 1, whole=True, words=("No", "Yes"))
SHARE = Unit("a share", "0.0%", 0, 1)
CHANCE = Unit("a probability", "0.00%", 0, 1)
RATE = Unit("a rate per person", "0.000000", 0, 1)
FACTOR = Unit("a factor", "0.00", 0, 100)
YEAR = Unit("a whole year", "0", 1900, 2700, whole=True)
PEOPLE = Unit("a number of people", "#,##0", 0, 1e10)


class Place(NamedTuple):
    """Where a table's values are. A user's blank rows and columns may lie between them."""

    sheet: str
    rows: Sequence[int]
    columns: Sequence[int]

    def cell(self, i: int, j: int) -> Cell:
        return Cell(self.sheet, self.rows[i], self.columns[j])

    def part(self, rows: slice = slice(None), columns: slice = slice(None)) -> Area:
        down, across = self.rows[rows], self.columns[columns]
        return Area(self.sheet, down[0], across[0], down[-1], across[-1])

    @property
    def area(self) -> Area:
        return self.part()


@dataclass(frozen=True, eq=False)
class Table:
    """A rectangle of cells under a defined name. `at` is its first value in a new workbook.

    Column labels go in the row above, and row labels `label_gap` columns to the left, so that tables
    side by side can share them. `heading` goes above both.
    """

    name: str
    at: str
    rows: Axis
    columns: Axis = UNLABELLED
    heading: str = field(default="", kw_only=True)
    label_gap: int = field(default=1, kw_only=True)
    header: bool = field(default=True, kw_only=True)  # False under a table whose column labels it shares
    sheet: str = field(default="", kw_only=True)
    group: str = field(default="", kw_only=True)  # the population group, if it is one's own

    @property
    def base_name(self) -> str:
        return self.name.removesuffix(f"_{self.group}") if self.group else self.name

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows.labels), len(self.columns.labels)

    @cached_property
    def place(self) -> Place:
        corner = Area.parse(self.at, self.sheet)
        assert corner is not None
        height, width = self.shape
        return Place(self.sheet, range(corner.top, corner.top + height), range(corner.left, corner.left + width))


@dataclass(frozen=True, eq=False, kw_only=True)
class Input(Table):
    """Red cells. The model reads them as the field named like the table: `RiskShares` is `risk_shares`."""

    title: str
    meaning: str
    unit: Unit
    source: str = ""
    transposed: bool = False  # the model's axes are (column, row)
    holes: tuple[Position, ...] = ()  # cells that are zero by definition
    remainders: Mapping[Position, tuple[slice, slice]] = field(default_factory=dict)  # 1 less these cells
    by_year: bool = False  # the columns are consecutive years, as many as the workbook has
    optional: bool = False  # a cell may be empty, which the model reads as -1
    formerly: float | None = None  # if added since the first release, the value that gives that release's numbers
    in_model: bool = True
    common: bool = False  # one table serves all population groups

    @cached_property
    def field(self) -> str:
        return re.sub(r"(?<=[a-z])(?=[A-Z0-9])|(?<=[A-Z])(?=[A-Z][a-z])", "_", self.base_name).lower()

    def is_red(self, i: int, j: int) -> bool:
        return (i, j) not in self.holes and (i, j) not in self.remainders

    def complete(self, values: np.ndarray) -> None:
        """Fill in the remainders."""
        for position, others in self.remainders.items():
            left = 1.0 - values[others].sum()
            values[position] = 0.0 if -1e-12 < left < 0 else left


@dataclass(frozen=True, eq=False, kw_only=True)
class Observed(Input):
    """Blue cells, which may be empty. They are compared with the model and do not drive it."""

    optional: bool = True
    in_model: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class Plotted(Table):
    """Blue cells that only a chart reads. They are empty in a new workbook."""

    meaning: str
    unit: Unit


@dataclass(frozen=True, eq=False, kw_only=True)
class Listing(Table):
    """Red rows of text and numbers, as many as the user fills in."""

    title: str
    meaning: str
    formats: tuple[str, ...]
    choices: Mapping[int, tuple[str, ...]] = field(default_factory=dict)  # by column
    observed: bool = False  # its rows are blue
    requests: bool = False  # it says what to study, so no result depends on it. The first workbooks have none
    common: bool = True


Locator: TypeAlias = Callable[[str], Place]


@dataclass(frozen=True, eq=False, kw_only=True)
class Output(Table):
    """Black cells, computed from the view of a year. NaN leaves a cell empty.

    With `formula` they are live formulas, and `compute` gives their stored results. A `checked` formula
    stands among the assumptions, where a user may type over it and expect the model to notice.
    """

    compute: Callable[[Any], Any]
    format: str | tuple[str, ...] = "#,##0"  # one for all, or one for each column
    formula: Callable[[Locator, int, int], str] | None = None
    checked: bool = False
    total: bool = False  # a row of sums follows
    added: bool = False  # since the first release, so a workbook may never have had it
    common: bool = False

    def format_of(self, j: int) -> str:
        return self.format if isinstance(self.format, str) else self.format[j]


@dataclass(frozen=True, eq=False, kw_only=True)
class Title(Output):
    """The text in A1 of a sheet that shows one year, which says which."""

    format: str = "General"


@dataclass(frozen=True, eq=False, kw_only=True)
class Report(Table):
    """Black cells that a command other than `run` fills in. `formats` has one for each column."""

    formats: tuple[str, ...]
