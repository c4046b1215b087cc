"""Stored figures set beside ours, and the process of the year that each belongs to."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from assa_xl.cells import Cell
from assa_xl.errors import Problem
from assa_xl.outputs.indicators import STOCK, Indicator

# In the order in which a year's figures follow from each other.
PROCESSES = (
    POPULATION := "the population at 1 July",
    PROGRESSION := "progression and treatment",
    INFECTION := "infection",
    BIRTHS := "births",
    DEATHS := "deaths",
    ORPHANS := "orphans",
    MIGRATION := "migration",
    AGEING := "ageing and moves between groups",
    OWN := "a formula of your own",
)
_KEYWORDS = {
    ORPHANS: ("orphan",),
    PROGRESSION: ("stage", "_art", " art", "aids_sick", "new_aids", "vct", "know_status"),
    BIRTHS: ("birth", "fertility", "milk", "antenatal", "mtctp"),
    INFECTION: ("infections", "incidence", "exposed"),
    DEATHS: ("death", "mortality", "expectancy"),
    MIGRATION: ("migrants", "growth"),
}


def process_of(name: str, otherwise: str) -> str:
    """Of an indicator, or of a column of a table of people."""
    return next((process for process, words in _KEYWORDS.items() if any(w in name.lower() for w in words)), otherwise)


def process_of_indicator(name: str, indicator: Indicator) -> str:
    process = process_of(name, POPULATION)
    return POPULATION if indicator.kind == STOCK and process == DEATHS else process


class Line(NamedTuple):
    """A row of Results, which runs over years, or a column of a table of people, which runs over ages."""

    sheet: str
    number: int  # the row or column, which tells lines with the same label apart
    label: str
    process: str
    is_count: bool
    scale: float = 1.0  # the stored figures are so many times a fraction, or a number of people
    step: int | None = None  # the year of the single step, if it belongs to that


class Figure(NamedTuple):
    """Both values are in the unit of the stored one."""

    line: Line
    cell: Cell
    across: int  # the year, or the age
    theirs: float
    ours: float

    @property
    def year(self) -> int:
        return self.line.step or self.across

    @property
    def what(self) -> str:
        return f"{self.line.label}, age {self.across}" if self.line.step else self.line.label

    @property
    def relative(self) -> float:
        """Against the stored figure, or against ours if that is zero."""
        size = abs(self.theirs) or abs(self.ours)
        return (self.ours - self.theirs) / size if size else 0.0


class Tolerances(NamedTuple):
    """A figure agrees if it is within the relative tolerance, or within the absolute one of its kind."""

    relative: float
    people: float
    rates: float

    def unless(
        self, tolerance: float | None = None, absolute: float | None = None, absolute_rate: float | None = None
    ) -> "Tolerances":
        given = zip((tolerance, absolute, absolute_rate), self, strict=True)
        return Tolerances(*(default if own is None else own for own, default in given))

    def allow(self, figure: Figure) -> bool:
        absolute = (self.people if figure.line.is_count else self.rates) * figure.line.scale
        return abs(figure.ours - figure.theirs) <= max(self.relative * abs(figure.theirs), absolute)

    def __str__(self) -> str:
        return f"{100 * self.relative:g}%, or {self.people:g} in a number of people, or {self.rates:g} in a rate"


class Reading(NamedTuple):
    """How a row of Results was understood."""

    cell: Cell
    label: str
    meaning: str
    compared: bool


@dataclass
class Comparison:
    figures: list[Figure] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    notices: list[Problem] = field(default_factory=list)


def first_to_part(figures: Iterable[Figure]) -> Figure | None:
    """The earliest year, then the earliest process, then the largest difference."""
    return min(figures, key=lambda f: (f.year, PROCESSES.index(f.line.process), -abs(f.relative)), default=None)
