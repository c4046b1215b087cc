"""Which rows of a Results sheet are ours, where the user's own figures stand under the same label."""

from collections.abc import Mapping, Sequence

from assa_xl.cells import Cell, Position, Value
from assa_xl.errors import refuse


def own_rows(
    sheet: str, values: Mapping[Position, Value], rows: Sequence[int], latest: int, years: Sequence[int]
) -> list[int]:
    """Of rows with one label: that which a run has filled, and those that are empty or copies of it.

    `years` are the columns, from the first year to the last.
    """
    if len(rows) == 1:
        return list(rows)
    held = {row: {at: values[row, at] for at in (latest, *years) if (row, at) in values} for row in rows}

    def likeness(row: int) -> tuple[bool, int]:
        return bool(years) and latest in held[row] and held[row][latest] == held[row].get(years[-1]), len(held[row])

    ours = max(rows, key=likeness)
    copies = [row for row in rows if held[row].items() <= held[ours].items()]
    for row in rows:
        if row not in copies and likeness(row) == likeness(ours):
            message = f"this row has the label of row {ours}, and other figures. Change the label of your own"
            raise refuse(Cell(sheet, row, latest), message)
    return copies
