"""Results that a run does not redo, such as intervals, say whether the assumptions have changed since."""

from collections.abc import Iterator

from assa_xl.analysis.digest import digest
from assa_xl.cells import Area, Block, Cell, Document
from assa_xl.errors import Problem
from assa_xl.excel.calc import Dependencies
from assa_xl.inputs.input_set import InputSet
from assa_xl.workbook.state import State

_PREFIX = "Stamp "
STALE = "OUT OF DATE: the assumptions have changed since these results were made."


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
