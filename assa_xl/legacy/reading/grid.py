"""A sheet as a person reads it: each value with the labels beside it and the headings over it."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from assa_xl.cells import Cell, Position, Value
from assa_xl.inputs.parsing import readings
from assa_xl.legacy.reading.abbreviations import spelt_out
from assa_xl.legacy.reading.source import Legacy
from assa_xl.outputs.sites import METHODS

_SWITCHES = {"yes", "no", "y", "n", "true", "false", "ja", "nee", "on", "off"}
_CHOICES = {method.lower() for method in METHODS}
_NOTHING = {"", "-", "--", "n/a", "na", "x", "."}
_SPLIT_YEAR = re.compile(r"((?:19|20)\d\d) ?[/-] ?(\d\d|\d{4})\+?")
_LONG_RUN, _HEADER_ROWS = 8, 4
_STAGES_OFF_ART = [1, 2, 3, 4, 6]  # the stages that have a Weibull distribution


class Tick(NamedTuple):
    """A number on an axis, which stands for `low` to `high`. The axis runs from `first` to `last`."""

    low: int
    high: int
    first: int
    last: int


Label = str | Tick


class Context(NamedTuple):
    """The words around some values. `side` and `top` are their own labels, and are empty where that is a number."""

    sheet: str
    side: str
    top: str
    outer_side: tuple[str, ...]
    headings: tuple[str, ...]  # nearest first
    corners: tuple[str, ...]  # over the row labels, which tables side by side may share
    anchor: Position  # the row of the column labels, and the column of the row labels
    stacked: str = ""  # the column's label with the cell over it, where labels take two rows


class Datum(NamedTuple):
    cell: Cell
    value: Value
    colour: str
    side: Label
    top: Label
    context: Context
    detached: bool  # other values and a gap lie between it and its row's label


@cache
def plain(text: str) -> str:
    """In lower case, with one kind of dash, quote and space."""
    text = re.sub("[\u2010-\u2015\u2212]", "-", text).replace("\u2019", "'").replace("_", " ")
    return " ".join(text.lower().split())


def is_year(number: float) -> bool:
    return 1900 <= number <= 2200


def split_year(text: str) -> int | None:
    """The first year of one such as 1985/86."""
    years = _SPLIT_YEAR.fullmatch(plain(text))
    return int(years[1]) if years and (int(years[1]) + 1) % 100 == int(years[2]) % 100 else None


class Grid:
    def __init__(self, sheet: str, values: Mapping[Position, Value], colours: Mapping[Position, str]) -> None:
        self.sheet, self.colours = sheet, colours
        self.data: dict[Position, Value] = {}
        self.labels: dict[Position, Label] = {}
        for at, value in values.items():
            self._sort(at, value, values)
        self._find_axes()
        self._label_columns, self._data_columns = _by_row(self.labels), _by_row(self.data)
        self.strips: dict[Context, list[Datum]] = defaultdict(list)
        self.at: dict[Position, Datum] = {}
        self._read()

    def _sort(self, at: Position, value: Value, values: Mapping[Position, Value]) -> None:
        if not isinstance(value, str):
            self.data[at] = value
            return
        text, (row, column) = plain(value), at
        alone = (row, column + 1) not in values and (row + 1, column) not in values
        if text in _NOTHING:
            return
        if year := split_year(text):
            self.labels[at] = Tick(year, year + 1, 0, 0)
        elif text.isdecimal() and text.isascii() and len(text) < 16:
            self.data[at] = float(text)
        elif text in _SWITCHES or readings(value) or (text in _CHOICES and self.colours.get(at) == "red" and alone):
            self.data[at] = value
        elif self.colours.get(at) == "red" and self._is_red_number((row - 1, column), values):
            self.data[at] = value  # a slip in a table, to be refused with its cell
        else:
            self.labels[at] = spelt_out(text)

    def _is_red_number(self, at: Position, values: Mapping[Position, Value]) -> bool:
        return self.colours.get(at) == "red" and isinstance(values.get(at), float)

    def _find_axes(self) -> None:
        whole = {at: int(v) for at, v in self.data.items() if isinstance(v, float) and 0 <= v <= 2200 and v == int(v)}
        ticks: dict[Position, Tick] = {}
        for step in ((1, 0), (0, 1)):
            for run in _runs(whole, step):
                ticks |= self._ticks(run, [whole[at] for at in run], step)
        for (row, column), number in whole.items():
            beside = (self.labels.get((row + 1, column)), self.labels.get((row, column + 1)))
            if is_year(number) and any(isinstance(tick, Tick) and 0 <= tick.low - number <= 1 for tick in beside):
                ticks[row, column] = Tick(number, number, number, number)
        for at in ticks:
            del self.data[at]
        self.labels |= ticks

    def _ticks(self, run: list[Position], numbers: list[int], step: Position) -> dict[Position, Tick]:
        """Rising whole numbers are ages, years or stages. A short or red run may be data, and needs more to show."""
        first, last = numbers[0], numbers[-1]
        gaps = {b - a for a, b in pairwise(numbers)}
        opens = (run[0][0] - step[0], run[0][1] - step[1]) not in self.data
        closes = (run[-1][0] + step[0], run[-1][1] + step[1]) not in self.data
        width = 5 if gaps == {5} and not is_year(first) else 1
        if self.colours.get(run[1]) == "red":
            is_axis = gaps == {1} and opens and closes and len(run) >= _LONG_RUN
        elif is_year(first):
            is_axis = (opens and closes) or (gaps == {1} and len(run) >= 3)
        elif gaps == {1}:
            is_axis = len(run) >= _LONG_RUN or (opens and len(run) >= 3 and first in (0, 1, 14, 15))
        elif numbers == _STAGES_OFF_ART:
            is_axis = opens and closes
        else:
            is_axis = width == 5 and opens and closes and len(run) >= 4 and first % 5 == 0
        found = zip(run, numbers, strict=True) if is_axis else ()
        return {at: Tick(number, number + width - 1, first, last + width - 1) for at, number in found}

    def _read(self) -> None:
        over: dict[Position, tuple[int, Label, tuple[str, ...], tuple[str, ...], int]] = {}
        stacks: dict[Position, str] = {}
        for row in sorted(self._data_columns):
            labels, columns = self._label_columns.get(row, []), self._data_columns[row]
            sides: dict[int, tuple[str, ...]] = {}
            for k, column in enumerate(columns):
                found = bisect_left(labels, column)
                edge = labels[found - 1] if found else 0
                above = over.get((row - 1, column))
                if above is None or above[0] != edge:
                    above = (edge, *self._above(row, column, edge))
                over[row, column] = above
                _, top, headings, corners, header = above
                if (header, column) not in stacks:
                    stacks[header, column] = self._stacked(header, column)
                stacked = stacks[header, column]
                side = self.labels.get((row, edge), "")
                if edge not in sides:
                    sides[edge] = self._outer_side(row, edge)
                texts = (_text(side), _text(top), sides[edge], headings, corners)
                context = Context(self.sheet, *texts, (header, edge), stacked)
                detached = k > 0 and edge < columns[k - 1] < column - 1
                at = (row, column)
                datum = Datum(
                    Cell(self.sheet, *at), self.data[at], self.colours.get(at, ""), side, top, context, detached
                )
                self.strips[context].append(datum)
                self.at[at] = datum

    def _stacked(self, row: int, column: int) -> str:
        """A heading that spans columns has an empty cell beside it. The first line of a label has another's."""

        def is_stack(at: int) -> bool:
            return all(isinstance(self.labels.get((r, at)), str) for r in (row - 1, row))

        is_last = (row, column + 1) not in self.labels
        if is_stack(column) and (is_stack(column + 1) or (is_last and is_stack(column - 1))):
            return f"{self.labels[row - 1, column]} {self.labels[row, column]}"
        return ""

    def _outer_side(self, row: int, edge: int) -> tuple[str, ...]:
        """A label left of the row's own, which may be written once for several rows."""
        while (row, edge) in self.labels and (row, edge - 1) not in self.data:
            if text := _text(self.labels.get((row, edge - 1), "")):
                return (text,)
            row -= 1
        return ()

    def _above(self, row: int, column: int, edge: int) -> tuple[Label, tuple[str, ...], tuple[str, ...], int]:
        end = column
        while (row, end + 1) in self.data:
            end += 1
        start = edge or column
        top: Label = ""
        headings: list[str] = []
        corners: list[str] = []
        header = blanks = gathered = 0
        passing = False  # over earlier parts of the table, with their own subheadings, on the way to the column labels
        for r in range(row - 1, 0, -1):
            own, beside = self.labels.get((r, column)), self.labels.get((r, edge), "")
            if own is None and (_between(self._data_columns, r, edge + 1, end) or _is_step(beside)):
                if top or blanks:
                    break
                passing = bool(gathered)
                continue
            left = _between(self._label_columns, r, start, column)
            near = left[-1:] or _between(self._label_columns, r, column, end)[:1]
            if not near and edge > 1 and (r, edge - 1) in self.labels and (r, edge - 2) not in self.data:
                near = [edge - 1]
            if not near:
                blanks += 1
                if blanks > 1 or passing:
                    break
                continue
            if own is not None and not top and (not blanks or not gathered):
                top, header, passing = own, r, False
            elif not passing:
                headings.append(_text(self.labels[r, near[0]]))
            if near != [edge] and not passing:
                corners.append(_text(beside))
            header = header or r
            gathered += not passing
            if gathered >= _HEADER_ROWS:
                break
        return top, tuple(filter(None, headings)), tuple(filter(None, corners)), header


class Grids:
    """The sheets of an original, each read when it is first wanted."""

    def __init__(self, source: Legacy) -> None:
        self.source = source
        self.sheet = cache(lambda name: Grid(name, source.values(name), source.colours(name)))

    def datum(self, cell: Cell) -> Datum | None:
        return self.sheet(cell.sheet).at.get(cell[1:])


def _is_step(label: Label) -> bool:
    """A row of a table that happens to be empty."""
    return isinstance(label, Tick) or bool(re.fullmatch(r"\d+ ?(- ?\d+|\+)", label))


def _text(label: Label) -> str:
    return label if isinstance(label, str) else ""


def _by_row(cells: Mapping[Position, object]) -> dict[int, list[int]]:
    rows = defaultdict(list)
    for row, column in sorted(cells):
        rows[row].append(column)
    return dict(rows)


def _between(rows: Mapping[int, list[int]], row: int, first: int, last: int) -> list[int]:
    columns = rows.get(row, [])
    return columns[bisect_left(columns, first) : bisect_left(columns, last + 1)]


def _runs(whole: Mapping[Position, int], step: Position) -> Iterator[list[Position]]:
    def rises(one: Position, other: Position) -> bool:
        return one in whole and other in whole and 0 < whole[other] - whole[one] <= 10

    for row, column in whole:
        if rises((row - step[0], column - step[1]), (row, column)):
            continue
        run = [(row, column)]
        while rises(run[-1], following := (run[-1][0] + step[0], run[-1][1] + step[1])):
            run.append(following)
        if len(run) > 1:
            yield run
