"""The cells that a key stands for: `PROFert`, `RiskShares[STD, Male]`, `CondomUse[15:19]` or `Assumptions!C27`."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple

from assa_xl.cells import Area
from assa_xl.errors import refuse
from assa_xl.inputs.input_set import InputSet
from assa_xl.inputs.parsing import quoted
from assa_xl.sheets.tables import Axis, Input, Table

_KEY = re.compile(r"\s*([^\[\]]+?)\s*(?:\[([^\[\]]*)\])?\s*")
_CALENDAR = (
    ". Only a change takes calendar years, written 2026, 2026:2030 or 2026: for onwards. "
    "On the Changes sheet, name the row alone and give the year under From year"
)


class Selection(NamedTuple):
    table: Input
    rows: list[int]
    columns: list[int]

    def red_cells(self) -> list[tuple[int, int]]:
        return [(i, j) for i in self.rows for j in self.columns if self.table.is_red(i, j)]


def select(inputs: InputSet, key: str) -> list[Selection]:
    """One selection; or one for each population group, if the key is a name without its group."""
    if not isinstance(key, str) or not (match := _KEY.fullmatch(key)):
        raise refuse(quoted(key), "this is not a name, a name with [labels], or an address such as Assumptions!C27")
    if "!" in key:
        found = [_by_address(inputs, key)]
    else:
        found = [_by_labels(inputs, key, table, match[2]) for table in _named(inputs, match[1])]
    if not found[0].red_cells():
        raise refuse(key, "this cell is not an assumption: it follows from the others in its table")
    return found


def _named(inputs: InputSet, name: str) -> list[Input]:
    tables = inputs.design.inputs
    if name in tables:
        return [tables[name]]
    whole = [table for table in tables.values() if name.lower() == table.name.lower()]
    if found := whole or [table for table in tables.values() if name.lower() == table.base_name.lower()]:
        return found
    if name.lower() in (table.name.lower() for table in inputs.design.outputs.values()):
        raise refuse(name, "this is calculated by the model, and cannot be set")
    raise refuse(name, f"there is no assumption of this name. {near(name, (t.base_name for t in tables.values()))}")


def near(name: str, known: Iterable[str]) -> str:
    lower = {each.lower(): each for each in known}
    close = [lower[match] for match in get_close_matches(name.lower(), lower)]
    return f"Did you mean {' or '.join(close)}?" if close else f"The names are {', '.join(sorted(lower.values()))}."


def _by_address(inputs: InputSet, key: str) -> Selection:
    area = Area.parse(key)
    if area is None:
        raise refuse(key, "this is not an address such as Assumptions!C27")
    for table in inputs.design.inputs.values():
        place = inputs.place(table)
        if place.sheet.casefold() != area.sheet.casefold():
            continue
        rows = [i for i, row in enumerate(place.rows) if area.top <= row <= area.bottom]
        columns = [j for j, column in enumerate(place.columns) if area.left <= column <= area.right]
        if rows and columns:
            if not (place.area.holds(area.top, area.left) and place.area.holds(area.bottom, area.right)):
                raise refuse(key, f"this reaches beyond the table {table.name}, which is {place.area}")
            return Selection(table, rows, columns)
    raise refuse(key, "this is not a red or blue cell of the model")


def _by_labels(inputs: InputSet, key: str, table: Input, text: str | None) -> Selection:
    axes = (table.rows, inputs.columns(table))
    chosen = [list(range(len(axis.labels))) for axis in axes]
    labels = [] if text is None else [label.strip() for label in text.split(",")]
    free = [k for k, axis in enumerate(axes) if len(axis.labels) > 1]
    if len(labels) > len(free):
        raise refuse(key, f"{table.name} takes {('no labels', 'one label', 'two labels')[len(free)]}")
    for k, label in zip(free, labels, strict=False):
        chosen[k] = _positions(key, table, axes[k], label)
    return Selection(table, *chosen)


def is_roll_out(axis: Axis) -> bool:
    return axis.title == "Year of roll-out"


def _positions(key: str, table: Table, axis: Axis, label: str) -> list[int]:
    """`*`, a label, or `first:last` with both included; either end may be left out."""
    names = [str(name).casefold() for name in axis.labels]
    first, colon, last = (part.strip().casefold() for part in label.replace("*", ":").partition(":"))
    ends = [first or names[0], last or names[-1]] if colon else [first, first]
    if not set(ends) <= set(names) or names.index(ends[0]) > names.index(ends[1]):
        every = axis.labels if len(names) < 12 else (*axis.labels[:2], "...", axis.labels[-1])
        message = f"{table.name} has no {quoted(label)}; its labels are {', '.join(map(str, every))}"
        raise refuse(key, message + _CALENDAR * (is_roll_out(axis) and bool(re.search("[0-9]{4}", label))))
    return list(range(names.index(ends[0]), names.index(ends[1]) + 1))
