"""Keys that address a table by year of roll-out with calendar years, such as `PhaseIn[ART men, 2026:]`."""

import math
import re
from typing import Any, NamedTuple

import numpy as np

from assa_xl.errors import InputError, refuse
from assa_xl.inputs.input_set import InputSet
from assa_xl.inputs.keys import is_roll_out, select
from assa_xl.sheets.tables import YEAR

_KEY = re.compile(r"\s*([^\[\]!]+?)\s*\[(?:([^\[\],]*),)?\s*([0-9]{4})\s*(:\s*([0-9]{4})?)?\s*\]\s*")


class Span(NamedTuple):
    """`key` covers whole rows, which then hold one value whatever the year of roll-out. `last` is None for ever."""

    key: str
    first: int
    last: int | None


def span_of(inputs: InputSet, key: object) -> Span | None:
    """None for any other key."""
    if not isinstance(key, str) or not (match := _KEY.fullmatch(key)):
        return None
    name, rows, first, colon, last = match.groups()
    try:
        table = select(inputs, name)[0].table
    except InputError:  # it is listed with the faults of the other keys
        return None
    if not is_roll_out(table.columns) or (rows is None) != (len(table.rows.labels) == 1):
        return None
    if not YEAR.low <= int(first) <= int(last or first) <= YEAR.high:
        raise refuse(key, f"the years must be in order, and each {YEAR.allowed}")
    whole = name if rows is None else f"{name}[{rows.strip()}]"
    return Span(whole, int(first), int(last) if last else None if colon else int(first))


def require_begun(inputs: InputSet, key: str, span: Span) -> None:
    """Before year 1 of its roll-out a programme has only part of the table's value, or none."""
    for table, rows, _ in select(inputs, span.key):
        if table.base_name == "PhaseIn":
            introduced, pace = (inputs.of(table.group, name)[:, 0] for name in ("YearIntroduced", "PhaseInPace"))
            for i in rows:
                if span.first < (begun := math.ceil(introduced[i] - 1 + 1 / pace[i] - 1e-9)):
                    message = f"year 1 of the roll-out of {table.rows.labels[i]} is not reached until {begun}"
                    raise refuse(key, f"{message}. Begin then, or change YearIntroduced")


def by_year(inputs: InputSet, key: str, span: Span, value: Any) -> dict[int, list[tuple[str, Any]]]:
    """The changes that begin in each year. A list has a value for each year, in one row for all or in one for each."""
    if not np.ndim(given := np.array(value, dtype=object)):
        return {span.first: [(span.key, value)]}
    found = select(inputs, span.key)
    labels = [found[0].table.rows.labels[i] for i in found[0].rows]
    if span.last is None or given.shape not in ((years := span.last - span.first + 1,), (len(labels), years)):
        raise refuse(key, "give one value; or a first and a last year, and a value for each")
    keys = [span.key] if given.ndim == 1 or len(labels) == 1 else [f"{span.key.partition('[')[0]}[{x}]" for x in labels]
    columns = given.reshape(len(keys), years).T
    return {year: list(zip(keys, column, strict=True)) for year, column in enumerate(columns, span.first)}
