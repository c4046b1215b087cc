"""Cells that are read, but that a format, a merge or a hidden line makes look like something else."""

import re
from collections.abc import Callable, Iterator, Mapping
from itertools import product

from assa_xl.cells import Cell, Position, Value
from assa_xl.errors import Problem
from assa_xl.excel.looks import Looks, section
from assa_xl.inputs.parsing import parse_switch, quoted
from assa_xl.sheets.tables import Listing, Observed, Place, Table
from assa_xl.workbook.reading.labels import label_text

PRECISION = (
    "the workbook is set to precision as displayed. Formulas are rounded as they are shown, and Excel rounds the red "
    "cells in the same way, for good. Switch it off under File > Options > Advanced, and check those cells"
)


def misleading(
    table: Table, place: Place, looks: Looks, values: Mapping[Position, Value], is_owned: Callable[[Cell], bool]
) -> Iterator[tuple[Problem, bool]]:
    """One message of each kind for a table, and whether the cell is too doubtful to be used."""
    kinds: dict[object, list[tuple[Position, str, bool]]] = {}
    for kind, *fault in _faults(table, place, looks, values, is_owned):
        kinds.setdefault(kind, []).append(fault)  # type: ignore[arg-type]
    for faults in kinds.values():
        at, message, grave = min(faults)
        more = f" (and {len(faults) - 1:,} more like it)" if len(faults) > 1 else ""
        yield Problem(str(Cell(place.sheet, *at)), f"{getattr(table, 'title', table.name)}: {message}{more}"), grave


def _faults(
    table: Table, place: Place, looks: Looks, values: Mapping[Position, Value], is_owned: Callable[[Cell], bool]
) -> Iterator[tuple[object, Position, str, bool]]:
    rows, columns, area = set(place.rows), set(place.columns), place.area
    merged = [merge for merge in looks.merged if merge.overlaps(area)]
    struck = looks.struck if isinstance(table, Listing | Observed) else ()
    for at in product(rows, columns) if looks.formats or merged or struck else ():
        value = values.get(at)
        if at in looks.formats and (fault := _format_fault(value, looks.formats[at])):
            yield fault[1], at, f"it holds {_said(value)}, but its number format {fault[0]}", fault[1]
        for merge in merged:
            if merge.holds(*at) and value != values.get(merge[1:3]):
                yield (
                    "merged",
                    at,
                    f"it holds {_said(value)}, but is hidden by the merged cells {merge}. Unmerge them",
                    True,
                )
        if at in struck and label_text(value):
            yield "struck", at, "it is struck through, but is still used. Clear it to leave it out", False
    if isinstance(table, Listing):
        for row in rows & looks.hidden_rows:
            if any(label_text(values.get((row, column))) for column in columns):
                yield "hidden", (row, area.left), "this line is hidden or filtered out, but is still used", False
    elif area.width == 1 and area.left in looks.hidden_columns:
        for row, step in product(rows - looks.hidden_rows, (-1, 1)):
            column = area.left
            while column in looks.hidden_columns:
                column += step
            other, own = values.get((row, column)), values.get((row, area.left))
            is_alike = (isinstance(other, float) and isinstance(own, float)) or None not in map(_switch, (other, own))
            is_label = step < 0 and len(rows) > 1 and isinstance(table.rows.labels[0], int)
            if is_alike and other != own and not is_label and not is_owned(cell := Cell(place.sheet, row, column)):
                yield "hidden", (row, area.left), f"this hidden cell is used, and {cell} beside it is not", False


def _said(value: Value) -> str:
    return f"{value:.12g}" if isinstance(value, float) else "nothing" if value is None else quoted(value)


def _switch(value: Value) -> bool | None:
    try:
        return parse_switch(value)
    except ValueError:
        return None


def _format_fault(value: Value, code: str) -> tuple[str, bool] | None:
    """How a format misleads, and whether the user is likely to have meant what it shows. Rounding does not count."""
    if not isinstance(value, float | str) or not label_text(value):
        return None
    part, remedy = section(code, value), "Give it a plain format, and check its value"
    if part.is_date:
        return f"shows a date or time. {remedy}", True
    if not re.search("[0#?@]|general", part.pattern):
        if _switch(part.text) is not None and _switch(part.text) == _switch(value):
            return None
        if re.search(r"\w", part.text) and (value != 0 or _switch(part.text)):
            return f"shows {quoted(part.text)}. {remedy}", True
        return None if value == 0 else ("hides that, and it is still used", False)
    if isinstance(value, str) or value == 0:
        return None
    if "%" in part.text and "%" not in part.pattern:
        return f"only adds a percent sign, so that it reads as {value:.6g}%. {remedy}", True
    minus = bool(re.search(r"[-−–]|^[^a-z]*\([^a-z]*\)$", part.text, re.IGNORECASE))
    if value < 0 and not (minus or part.signed):
        return "leaves out the minus sign. The negative number is used", False
    if value > 0 and part.text in ("-", "−", "()"):
        return f"shows it as negative. {remedy}", True
    if part.thousands and not re.search(r"[a-z]|000", part.text, re.IGNORECASE):
        return f"shows it as {value / 1000**part.thousands:.6g}. The number that it holds is used", False
    return None
