"""Tables of inputs as DataFrames, and back again by their labels."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from assa_xl.errors import refuse
from assa_xl.inputs.changes import Change, changed
from assa_xl.inputs.checks import problem
from assa_xl.inputs.input_set import InputSet
from assa_xl.inputs.keys import Selection, select
from assa_xl.inputs.parsing import quoted


def listed(inputs: InputSet) -> pd.DataFrame:
    rows = []
    for name, table in inputs.design.inputs.items():
        unit, area = table.unit, inputs.place(table).area
        meaning = ". ".join(filter(None, (table.title, table.meaning)))
        limits = unit.allowed.removeprefix(f"{unit.noun} from ")
        rows.append((name, area.sheet, str(area).rpartition("!")[2], meaning, unit.noun.removeprefix("a "), limits))
    return pd.DataFrame(rows, columns=["name", "sheet", "cells", "meaning", "unit", "range"])


def _axes(inputs: InputSet, selection: Selection) -> list[pd.Index]:
    table, rows, columns = selection
    return [
        pd.Index(["value" if axis.labels[k] == "" else axis.labels[k] for k in chosen], name=axis.title or None)
        for axis, chosen in ((table.rows, rows), (inputs.columns(table), columns))
    ]


def labelled(inputs: InputSet, selection: Selection) -> pd.DataFrame:
    table, rows, columns = selection
    frame = pd.DataFrame(inputs.values[table.name][np.ix_(rows, columns)], *_axes(inputs, selection))
    return frame.map(table.unit.show) if table.unit.words else frame


def by_labels(inputs: InputSet, key: str, given: pd.DataFrame | pd.Series) -> list[Change]:
    """A change for each red cell that is given, in whatever order and however few."""
    cells = [cell for selection in select(inputs, key) for cell in _cells(inputs, key, selection, given)]
    changes = [(inputs.key(table, i, j), value) for table, i, j, value in cells if table.is_red(i, j)]
    if following := [cell for cell in cells if not cell[0].is_red(*cell[1:3])]:
        # Such a cell may be left as it was, or be brought up to date. Any other value would be lost without a word.
        both = (inputs, changed(inputs, changes, check=False))
        for table, i, j, value in following:
            right = [each.values[other.name][i, j] for each in both for other, *_ in following]
            if not np.isclose(pd.to_numeric(value, errors="coerce"), right, rtol=0, atol=1e-9).any():
                fault = problem(inputs, table, i, j, "this is not an assumption: it follows from the rest of its table")
                raise refuse(fault.where, fault.message)
    return changes


def _cells(inputs: InputSet, key: str, selection: Selection, given: pd.DataFrame | pd.Series) -> Iterator[Any]:
    table, rows, columns = selection
    down, across = _axes(inputs, selection)
    if isinstance(given, pd.Series):
        if len(rows) > 1 and len(columns) > 1:
            raise refuse(key, "this has rows and columns, so it takes a DataFrame. For a Series, name a row or column")
        given = given.to_frame(down[0]).T if len(columns) > 1 else given.to_frame(across[0])
    if given.empty:
        raise refuse(key, "the table given is empty")
    own_rows, own_columns = _positions(key, "row", down, given.index), _positions(key, "column", across, given.columns)
    for (i, j), value in np.ndenumerate(given.to_numpy(object)):
        yield table, rows[own_rows[i]], columns[own_columns[j]], value


def _positions(key: str, kind: str, ours: pd.Index, theirs: pd.Index) -> list[int]:
    """A label may have been through a CSV file, so 15, 15.0 and "15" are the same.

    A whole axis is taken in order, as an array is, if it is merely numbered from 0 or no label of ours is out of place.
    """
    known = {str(label).casefold(): k for k, label in enumerate(ours)}
    places = [known.get(str(label).strip().casefold().removesuffix(".0")) for label in theirs]
    in_order = list(range(len(ours)))
    if len(theirs) == len(ours) and (list(theirs) == in_order or all(at in (None, k) for k, at in enumerate(places))):
        return in_order
    found: list[int] = []
    for label, position in zip(theirs, places, strict=True):
        if position is None:
            every = ", ".join(map(str, ours if len(ours) < 12 else (*ours[:2], "...", ours[-1])))
            raise refuse(key, f"it has no {kind} {quoted(str(label))}; its {kind}s are {every}")
        if position in found:
            raise refuse(key, f"the {kind} {quoted(str(label))} is given twice")
        found.append(position)
    return found
