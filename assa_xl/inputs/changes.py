"""Changing inputs by key, at once or from a given year."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import numpy as np

from assa_xl.compiling.kernels import Array
from assa_xl.errors import InputError, Problem, raise_any, refuse
from assa_xl.inputs.checks import conflicts, is_allowed, parse, problem
from assa_xl.inputs.input_set import Entry, InputSet, frozen
from assa_xl.inputs.keys import Selection, select
from assa_xl.inputs.parsing import parse_number, quoted
from assa_xl.inputs.roll_out import Span, by_year, require_begun, span_of
from assa_xl.sheets.tables import YEAR, Input

Change = tuple[str, Any]
Dated = tuple[int, str, Any]
# These act only when a projection starts.
AT_START = ("StartYear", "StartPopulation", "InitialPrevalence", "Adults", "AdultsYear")
FROM_START = 0  # the year of a relative change to the red cells, which must reach the schedule's values too


@dataclass(frozen=True)
class Times:
    """As the value of a change, multiplies what the cells hold. On the Changes sheet it is written x0.8."""

    factor: float

    @classmethod
    def parse(cls, value: object) -> "Times":
        return cls(parse_number(value.item() if isinstance(value, np.generic) else value))

    def __str__(self) -> str:
        return f"x{self.factor!r}"


@dataclass(frozen=True)
class Like:
    """As the value of a change, a multiple of another cell. So a scenario can suit a population of any size."""

    key: str
    factor: float

    def value(self, inputs: InputSet) -> float:
        found = [inputs.values[name][i, j] for name, i, j in entries(inputs, self.key)]
        if len(found) > 1 or np.isnan(found[0]):
            raise refuse(self.key, "a change is a multiple of this, so it must be one cell that holds a number")
        return float(found[0]) * self.factor


def changed(inputs: InputSet, changes: Iterable[Change], check: bool = True) -> InputSet:
    """New inputs with the changes made in order. A single value fills all the red cells that its key covers."""
    edited: dict[str, Array] = {}
    problems: list[Problem] = []
    changes, unscaled = list(changes), dict(inputs.unscaled)
    for key, value in changes:
        try:
            for selection in select(inputs, key):
                name = selection.table.name
                if name not in edited:
                    edited[name] = inputs.values[name].copy()
                if isinstance(value, Times):
                    unscaled.setdefault(name, edited[name].copy())
                problems += _assign(inputs, key, selection, value, edited[name])
                if name in unscaled and not isinstance(value, Times):
                    cells, unscaled[name] = np.ix_(selection.rows, selection.columns), unscaled[name].copy()
                    unscaled[name][cells] = edited[name][cells]
        except InputError as error:
            problems += error.problems
    raise_any(problems)
    for name, values in edited.items():
        inputs.design.inputs[name].complete(values)
        frozen(values)
    result = replace(inputs, values={**inputs.values, **edited}, unscaled=unscaled)
    if result.links and edited:
        result = result.links.follow(result, {entry for key, _ in changes for entry in entries(inputs, key)})
    touched = [name for name, values in result.values.items() if values is not inputs.values[name]]
    raise_any(conflicts(result, touched) if check else ())
    return result


def entries(inputs: InputSet, key: str) -> list[Entry]:
    """The red and blue cells that a key covers."""
    return [(each.table.name, i, j) for each in select(inputs, key) for i, j in each.red_cells()]


def _assign(inputs: InputSet, key: str, selection: Selection, value: Any, target: Array) -> Iterator[Problem]:
    table, rows, columns = selection
    shape = (len(rows), len(columns))
    if isinstance(value, Like):
        value = value.value(inputs)
    if isinstance(value, Times):
        if table.unit.words:
            raise refuse(key, f"{table.title} is {table.unit.allowed}, and cannot be multiplied")
        value = target[np.ix_(rows, columns)] * value.factor
    if hasattr(value, "iloc"):
        raise refuse(
            key, "only Assumptions.replace reads a table by its labels. Here, give an array in the cells' order"
        )
    given = value if isinstance(value, np.ndarray) else np.array(value, dtype=object)
    if given.ndim and [size for size in given.shape if size != 1] != [size for size in shape if size != 1]:
        sizes = " by ".join(map(str, given.shape))
        raise refuse(key, f"this is {shape[0]} by {shape[1]} cells, but the values given are {sizes}")
    cells = np.broadcast_to(given.reshape(shape) if given.ndim else given, shape)
    if cells.dtype == float and not table.holes and is_allowed(cells, table.unit):
        target[np.ix_(rows, columns)] = cells
        return
    for (down, across), entry in np.ndenumerate(cells):
        i, j = rows[down], columns[across]
        try:
            if table.is_red(i, j):
                target[i, j] = parse(entry, table)
            elif given.ndim and (i, j) in table.holes and entry not in (0, None, ""):
                raise ValueError("it is zero by definition")
        except ValueError as error:
            yield problem(inputs, table, i, j, str(error))
            if not given.ndim:
                return


def differences(old: InputSet, new: InputSet) -> Iterator[tuple[Input, int, int]]:
    """The red and blue cells of `new` that `old` holds differently, or not at all."""
    for name, table in new.design.inputs.items():
        before, after = old.values[name], new.values[name]
        if before is after:
            continue
        same = np.zeros(after.shape, bool)
        if old.first_years.get(name) == new.first_years.get(name):
            shared = np.s_[:, : min(before.shape[1], after.shape[1])]
            same[shared] = (before[shared] == after[shared]) | (np.isnan(before[shared]) & np.isnan(after[shared]))
        for i, j in np.argwhere(~same).tolist():
            if table.is_red(i, j):
                yield table, i, j


def scheduled(inputs: InputSet) -> list[tuple[int, InputSet]]:
    """The inputs in force from each year in the Changes sheet's schedule, in order of year."""
    if not inputs.listings.get("Schedule"):
        return []
    place = inputs.place(inputs.design.listings["Schedule"])
    by_year: dict[int, list[tuple[int, Change]]] = {}
    problems = []
    for line, (year, key, value) in enumerate(inputs.listings["Schedule"]):
        if (year, key, value) == (None, None, None):
            continue
        column = 0
        try:
            when = parse_year(year)
            column = 1
            require_datable(inputs, "" if key is None else str(key))
            column = 2
            change = parse_value(value)
            tried(inputs, str(key), change)
            by_year.setdefault(when, []).append((line, (str(key), change)))
        except ValueError as error:
            problems.append(Problem(str(place.cell(line, column)), f"Scheduled change: {error}"))
    raise_any(problems)
    periods = []
    for when, entries in sorted(by_year.items()):
        try:
            inputs = changed(inputs, [change for _, change in entries])
        except InputError as error:
            raise refuse(place.cell(entries[-1][0], 2), f"Scheduled change: from {when}, {error}") from None
        periods.append((when, inputs))
    return periods


def is_relative(value: object) -> bool:
    return isinstance(value, str) and value.strip().startswith(("x", "X", "×"))


def parse_value(value: object) -> Any:
    """As it is typed in a list of changes."""
    return Times.parse(str(value).strip()[1:]) if is_relative(value) else value


def tried(inputs: InputSet, key: str, value: Any) -> InputSet:
    """Whether a product is in range depends on the values in force, which only the whole schedule gives."""
    return changed(inputs, [(key, Times(1) if isinstance(value, Times) else value)], check=False)


def _lines(inputs: InputSet, year: float, key: str, value: Any, cells: list[Entry]) -> Iterator[tuple[Any, ...]]:
    """An address, a list of values or part of a key's cells becomes a line for each cell, under its name."""
    new = tried(inputs, key, value)
    whole = "!" not in key and not np.ndim(value) and cells == entries(inputs, key)
    for name, i, j in cells[:1] if whole else cells:
        table, number = inputs.design.inputs[name], float(new.values[name][i, j])
        entry = str(value) if isinstance(value, Times) else table.unit.show(number) if table.unit.words else number
        yield float(year), key if whole else inputs.key(table, i, j), entry


def _set_later(inputs: InputSet, rows: Iterable[tuple[Any, ...]], year: int) -> dict[int, set[Entry]]:
    """The cells that are given a value outright in each later year, which would undo a relative change."""
    found: dict[int, set[Entry]] = {}
    for when, key, value in rows:
        if key is not None and not is_relative(value) and parse_year(when) > year:
            found.setdefault(parse_year(when), set()).update(entries(inputs, str(key)))
    return found


def _in_force(inputs: InputSet, rows: Iterable[tuple[Any, ...]], year: int) -> InputSet:
    periods = scheduled(replace(inputs, listings={**inputs.listings, "Schedule": tuple(rows)}))
    return next((each for start, each in reversed(periods) if start <= year), inputs)


def _span_lines(
    inputs: InputSet, rows: list[tuple[Any, ...]], key: str, span: Span, value: Any
) -> Iterator[tuple[Any, ...]]:
    """The lines that give rows a value in some calendar years, whatever `rows` set, and then their own values again."""
    changes, cells = by_year(inputs, key, span, value), entries(inputs, span.key)
    if not isinstance(value, Times):
        require_begun(_in_force(inputs, rows, span.first), key, span)
    for year in sorted({*changes, *(parse_year(row[0]) for row in rows if row[1] is not None)}):
        if year < span.first or (span.last is not None and year > span.last):
            continue
        reset = _set_later(inputs, rows, year - 1).get(year, set())
        for part, own in changes[max(each for each in changes if each <= year)]:
            chosen = [cell for cell in entries(inputs, part) if year in changes or cell in reset]
            yield from _lines(inputs, year, part, own, chosen)
    if span.last is not None:
        after = _in_force(inputs, rows, span.last + 1)
        held = [((name, i, float(after.values[name][i, j])), j) for name, i, j in cells]
        for (name, i, number), run in groupby(held, lambda each: each[0]):
            table, columns = inputs.design.inputs[name], [j for _, j in run]
            to = f":{table.columns.labels[columns[-1]]}" * (len(columns) > 1)
            yield float(span.last + 1), f"{inputs.key(table, i, columns[0])[:-1]}{to}]", number


def by_date(inputs: InputSet, changes: Iterable[Change], dated: Iterable[Dated]) -> tuple[list[Change], list[Dated]]:
    """The changes to red cells, and the dated ones, which include any to calendar years of a roll-out."""
    changes = list(changes)
    spanned = [key for key, _ in changes if span_of(inputs, key)]
    moved = [(FROM_START, *each) for each in changes if each[0] in spanned]
    kept = [each for each in dated if each[0] != FROM_START or each[1] not in spanned]
    return [each for each in changes if each[0] not in spanned], [*kept, *moved]


def with_schedule(inputs: InputSet, dated: Iterable[tuple[int, str, Any]]) -> InputSet:
    """Add lines to the schedule. A relative change also multiplies the values that it holds for later years."""
    table = inputs.design.listings["Schedule"]
    rows = list(inputs.listings.get("Schedule", ()))
    lines: list[tuple[Any, ...]] = []
    for year, key, value in dated:
        if span := span_of(inputs, key):
            if year > span.first:
                raise refuse(key, f"it names years before {year}, from which it is to apply. Give the years once")
            lines += list(_span_lines(inputs, rows + lines, key, span, value))
            continue
        cells = entries(inputs, key)
        if year != FROM_START:
            require_datable(inputs, key)
            lines += _lines(inputs, year, key, value, cells)
        if isinstance(value, Times):
            for later, reset in _set_later(inputs, rows + lines, year).items():
                lines += _lines(inputs, later, key, value, [cell for cell in cells if cell in reset])
    if not lines:
        return inputs
    # Later lines win, so the same values at the end of the schedule need not be added again.
    if rows[-len(lines) :] != lines or any(is_relative(value) for _, _, value in lines):
        rows += lines
    if len(rows) > len(inputs.place(table).rows):
        raise refuse(inputs.place(table).area, f"the schedule needs {len(rows)} lines. Insert rows into this table")
    result = replace(inputs, listings={**inputs.listings, "Schedule": tuple(rows)})
    scheduled(result)
    return result


def still_set(inputs: InputSet, changes: Iterable[Change], remark: str = "") -> Iterator[Problem]:
    """The lines of the schedule that will undo a change to these red cells."""
    cells = {cell for key, value in changes if not isinstance(value, Times) for cell in entries(inputs, key)}
    for line, (year, key, value) in enumerate(inputs.listings.get("Schedule", ())):
        if key is not None and not is_relative(value) and cells.intersection(entries(inputs, str(key))):
            where = inputs.cell(inputs.design.listings["Schedule"], line, 1)
            yield Problem(str(where), f"this line still sets {key} from {parse_year(year)}{remark}")


def parse_year(value: object) -> int:
    year = parse_number(value)
    if not is_allowed(np.array(year), YEAR):
        raise ValueError(f"{quoted(value)} is not {YEAR.allowed}")
    return int(year)


def require_datable(inputs: InputSet, key: str) -> None:
    table = select(inputs, key)[0].table
    if not table.in_model or table.base_name in AT_START:
        raise refuse(key, f"{table.title} cannot change during a projection")
