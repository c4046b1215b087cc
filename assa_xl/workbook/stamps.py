"""Results that a run does not redo, such as intervals, say whether the assumptions have changed since."""

import hashlib
from collections.abc import Iterator

import numpy as np

from assa_xl.cells import Area, Block, Cell, Document, Value
from assa_xl.errors import Problem
from assa_xl.excel.calc import Dependencies
from assa_xl.inputs.input_set import InputSet
from assa_xl.sheets.tables import Observed
from assa_xl.workbook.state import State

_PREFIX = "Stamp "
STALE = "OUT OF DATE: the assumptions have changed since these results were made."


def digest(inputs: InputSet, fitted: bool = False) -> str:
    """Of what a projection depends on; with `fitted`, of the blue cells and the Fit sheet too.

    Numbers count to about ten digits, since spreadsheet programs round the last ones when they save.
    """
    whole = hashlib.sha256(f"{inputs.design.model} {inputs.design.variant}".encode())
    for name, table in sorted(inputs.design.inputs.items()):
        values = inputs.values[name]
        if table.in_model or (fitted and isinstance(table, Observed) and not np.isnan(values).all()):
            fractions, exponents = np.frexp(np.nan_to_num(values, nan=-1.0) * np.pi)
            whole.update(f"{name} {inputs.first_years.get(name)}".encode())
            whole.update((fractions * 2**32).round().astype("<i8").tobytes() + exponents.astype("<i4").tobytes())
    for name, rows in sorted(inputs.listings.items()):
        if fitted or name == "Schedule":
            lines = [[_plain(cell) for cell in row] for row in rows if any(cell is not None for cell in row)]
            whole.update(repr((name, lines)).encode() if lines else b"")
    return whole.hexdigest()[:32]


def _plain(cell: Value) -> str:
    return f"{cell:.10g}" if isinstance(cell, float) else str(cell)


def stamp(state: State, name: str, text: str, inputs: InputSet, fitted: bool = False) -> None:
    """Remember that the cell of this name says `text` for as long as the inputs are these."""
    state.pack(_PREFIX + name, {"text": text, "digest": digest(inputs, fitted), "fitted": fitted})


def restamped(document: Document, state: State, inputs: InputSet, notices: list[Problem]) -> Iterator[Block]:
    """The stamped cells that must change."""
    for key in [key for key in state.entries if key.startswith(_PREFIX)]:
        area = Dependencies(document).resolve(key.removeprefix(_PREFIX))
        if not isinstance(area, Area):
            continue
        try:
            kept = state.unpack(key)
            text = str(kept["text"]) if kept["digest"] == digest(inputs, bool(kept["fitted"])) else STALE
        except (ValueError, KeyError, TypeError):
            text = STALE
        cell = Cell(area.sheet, area.top, area.left)
        if document.values(cell.sheet).get(cell[1:]) != text and cell[1:] not in document.formulas(cell.sheet):
            if text == STALE:
                notices.append(Problem(str(cell), "the assumptions have changed, so this sheet is out of date"))
            yield Block(*cell, [[text]])
