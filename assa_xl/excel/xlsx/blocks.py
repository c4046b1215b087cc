"""Check blocks before any is written, so that a refused write leaves the workbook as it was."""

import math
from collections.abc import Iterator, Mapping, Sequence
from numbers import Real

from assa_xl.cells import LAST_COLUMN, LAST_ROW, Area, Block, Cell, CellError, Position, Value
from assa_xl.errors import Problem, refuse
from assa_xl.excel.xlsx import limits
from assa_xl.excel.xlsx.formula_index import positions


def snapshot(block: Block, sheet: str) -> Block:
    """A copy with plain Python values, which the caller can no longer change."""
    area = block.area
    if area.top < 1 or area.left < 1 or area.bottom > LAST_ROW or area.right > LAST_COLUMN:
        raise refuse(sheet, f"{area.height} × {area.width} cells at row {area.top} do not fit on the sheet.")
    rows = []
    for number, row in enumerate(block.rows, area.top):
        if len(row) != area.width:
            raise ValueError(f"the rows of the block at {area} differ in length")
        # A value minus itself is zero only if it is finite, and adding zero turns -0.0 into 0.0.
        rows.append(
            [
                value + 0.0 if type(value) is float and value - value == 0 else _plain(value, sheet, number, at)
                for at, value in enumerate(row, area.left)
            ]
        )
    return block._replace(sheet=sheet, rows=rows)


def _plain(value: object, sheet: str, row: int, column: int) -> Value:
    if value is None or isinstance(value, bool | CellError):
        return value
    if isinstance(value, str):
        if len(value.encode("utf-16-le", "surrogatepass")) > 2 * limits.MAX_TEXT_LENGTH:
            limit = f"{limits.MAX_TEXT_LENGTH:,}"
            raise refuse(Cell(sheet, row, column), f"the text is longer than a cell's {limit} characters.")
        return str.__str__(value)
    if isinstance(value, float | Real):
        return float(value) + 0.0 if math.isfinite(value) else None
    if getattr(getattr(value, "dtype", None), "kind", None) == "b":
        return bool(value)
    raise TypeError(f"{Cell(sheet, row, column)} cannot hold a {type(value).__name__}")


def _within(block: Block, area: Area) -> Iterator[tuple[Position, Value]]:
    own = block.area
    top, left = max(own.top, area.top), max(own.left, area.left)
    common = Area(own.sheet, top, left, min(own.bottom, area.bottom), min(own.right, area.right))
    return (((row, at), block.rows[row - own.top][at - own.left]) for row, at in positions(common))


def _touching(blocks: Sequence[Block], areas: Sequence[Area]) -> Iterator[tuple[Area, list[Block]]]:
    placed = [(block.area, block) for block in blocks]
    for area in areas:
        if found := [block for own, block in placed if own.overlaps(area)]:
            yield area, found


def split_arrays(blocks: Sequence[Block], arrays: Sequence[Area]) -> Iterator[Problem]:
    for area, found in _touching([block for block in blocks if not block.cached], arrays):
        written = {position for block in found for position, _ in _within(block, area)}
        if len(written) < area.height * area.width:
            message = f"this cell is part of the array formula in {area}. Move or delete that formula."
            yield Problem(str(Cell(area.sheet, *min(written))), message)


def hidden_by_merges(
    blocks: Sequence[Block], merges: Sequence[Area], formulas: Mapping[Position, str]
) -> Iterator[Problem]:
    for area, found in _touching(blocks, merges):
        hidden = [
            position
            for block in found
            for position, value in _within(block, area)
            if value not in (None, "") and not (block.cached and position in formulas)
            if position != (area.top, area.left)
        ]
        if hidden:
            message = f"a value here would be hidden by the merged cells {area}. Unmerge them."
            yield Problem(str(Cell(area.sheet, *min(hidden))), message)


def renamed_headings(blocks: Sequence[Block], headings: Mapping[Area, Sequence[str]]) -> Iterator[Problem]:
    """Excel calls a file corrupt if the headings of a table differ from the table's own list of them."""
    for area, found in _touching(blocks, list(headings)):
        cells = (cell for block in found for cell in _within(block, area))
        if renamed := [at for at, value in cells if value != headings[area][at[1] - area.left]]:
            message = "this cell is a heading of an Excel table. Convert the table to a range."
            yield Problem(str(Cell(area.sheet, *min(renamed))), message)
