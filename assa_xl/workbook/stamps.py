"""Results that a run does not redo, such as intervals, say whether the assumptions have changed since."""

from collections.abc import Iterator
from typing import Any

from assa_xl.analysis.digest import digest
from assa_xl.cells import Block, Cell, Document
from assa_xl.errors import Problem
from assa_xl.excel.calc.names import Names
from assa_xl.inputs.input_set import InputSet
from assa_xl.workbook.ours.sheets import own_area
from assa_xl.workbook.state import State

_PREFIX = "Stamp "
UP_TO_DATE = "Up to date: "
STALE = "OUT OF DATE: the assumptions have changed since these results were made."


def stamp(state: State, name: str, text: str, inputs: InputSet, fitted: bool = False) -> None:
    """Remember that the cell of this name says `text` for as long as the inputs are these."""
    earlier = _kept(state, name).get("text")
    state.pack(_PREFIX + name, {"text": text, "earlier": earlier, "digest": digest(inputs, fitted), "fitted": fitted})


def _kept(state: State, name: str) -> dict[str, Any]:
    try:
        return dict(state.unpack(_PREFIX + name))
    except (ValueError, TypeError):
        return {}


def restamped(document: Document, state: State, inputs: InputSet, notices: list[Problem]) -> Iterator[Block]:
    """The stamped cells that must change. Where the user has typed over one or deleted it, each run says so instead."""
    for name in [key.removeprefix(_PREFIX) for key in state.entries if key.startswith(_PREFIX)]:
        names, kept = Names(document), _kept(state, name)
        text = str(kept.get("text")) if kept.get("digest") == digest(inputs, bool(kept.get("fitted"))) else STALE
        if area := own_area(names, name):
            cell = Cell(area.sheet, area.top, area.left)
            where, held = str(cell), document.values(cell.sheet).get(cell[1:])
            if held == text:
                continue
            is_ours = not kept or held in (None, STALE, kept.get("text"), kept.get("earlier"))
            if is_ours and cell[1:] not in document.formulas(cell.sheet):
                yield Block(*cell, [[text]])
        else:
            report = name.removesuffix("Status")
            tables = (own_area(names, each.name) for each in document.defined_names() if each.name.startswith(report))
            where = next((table.sheet for table in tables if table), "")
        if where and text == STALE:
            notices.append(Problem(where, "the assumptions have changed, so this sheet is out of date"))
