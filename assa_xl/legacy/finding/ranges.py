"""Ranges that a map or a name gives, read in the order of our table."""

from collections.abc import Iterator

from assa_xl.cells import Cell
from assa_xl.legacy.finding.assembly import Entries
from assa_xl.legacy.finding.mapfile import Pin
from assa_xl.legacy.finding.matching import Match, axis_kind, named_places
from assa_xl.legacy.reading import labels
from assa_xl.legacy.reading.grid import Context, Datum, Grids
from assa_xl.sheets.tables import Input


def is_other_age(table: Input, datum: Datum) -> bool:
    """A range may run on past the ages of our table."""
    spans = filter(None, map(labels.ages, (datum.side, datum.top)))
    return axis_kind(table.rows) == "age" and any(low not in table.rows.labels for low, _ in spans)


def _is_turned(table: Input, pin: Pin) -> bool:
    if pin.transposed is not None:
        return pin.transposed
    (height, width), area = table.shape, pin.areas[0]
    if 1 in table.shape:
        return height != width and area.height == width and (len(pin.areas) == 1 or area.height * area.width > 1)
    return height != width and (area.width, area.height) == table.shape and len(pin.areas) == 1


def _columns(table: Input, pin: Pin, turned: bool) -> list[list[Cell]]:
    """Several ranges lie side by side, or one under another if that is what makes up our rows."""
    blocks = []
    for area in pin.areas:
        if area.height * area.width > 100_000:
            raise ValueError("is too large")
        down, across = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
        rows = [[Cell(area.sheet, row, column) for column in across] for row in down]
        blocks.append(rows if turned else [list(column) for column in zip(*rows, strict=True)])
    if len({len(block) for block in blocks}) == 1 and sum(len(block[0]) for block in blocks) == table.shape[0]:
        return [[cell for part in parts for cell in part] for parts in zip(*blocks, strict=True)]
    return [column for block in blocks for column in block]


def in_order(table: Input, pin: Pin, grids: Grids) -> Entries:
    (height, width), turned = table.shape, _is_turned(table, pin)
    columns = _columns(table, pin, turned)
    first_row, first_column = 0, int(axis_kind(table.columns) == "count")
    if pin.first_age is not None and axis_kind(table.rows) == "age":
        first_row = pin.first_age - int(table.rows.labels[0])
    elif axis_kind(table.rows) == "year":
        first_row = pin.first_year or int(table.rows.labels[0])
    free_rows = pin.first_age is not None or (pin.first_year is not None and not table.by_year)
    if table.by_year:
        near = grids.datum(columns[0][0])
        year = pin.first_year or (near and labels.year(near.side if turned else near.top))
        if not year:
            raise ValueError("has no years beside it: give first_year")
        first_column = year
    remainders = all((height - 1, j) in table.remainders for j in range(width))
    rows_fit = all(len(column) in (height, height - remainders) for column in columns) or free_rows
    if not rows_fit or not (len(columns) == width or first_column):
        size = f"{height} rows" + ("" if table.by_year else f" by {width} columns")
        advice = ". If it covers other ages, give first_age" * (axis_kind(table.rows) == "age" and not rows_fit)
        raise ValueError(f"is {len(columns[0])} by {len(columns)}, but this table is {size}{advice}")
    entries = {}
    for j, column in enumerate(columns, first_column):
        for i, cell in enumerate(column, first_row):
            value = grids.source.values(cell.sheet).get(cell[1:], pin.blank)
            if value is not None and (axis_kind(table.rows) == "year" or 0 <= i < height):
                context = Context(cell.sheet, "", "", (), (), (), (0, 0))
                entries[i, j] = Match((i, j), Datum(cell, value, "red", "", "", context, False), 0, turned)
    return entries


def unconfirmed_order(table: Input, pin: Pin, entries: Entries, grids: Grids) -> Iterator[str]:
    """Labels that contradict our order refuse a range. Those of a list are overruled, as it gives its own order."""
    for k, axis in enumerate((table.rows, table.columns)):
        if axis_kind(axis) != "word" or (1 in table.shape and len(pin.areas) == len(axis.labels)):
            continue
        ours, confirmed = ", ".join(map(str, axis.labels)), set()
        for key, match in entries.items():
            cell = match.datum.cell
            datum = grids.datum(cell)
            places = named_places(axis, datum.top if bool(k) != match.transposed else datum.side) if datum else ()
            if key[k] in places:
                confirmed.add(key[k])
            elif places and len(pin.areas) == 1:
                raise ValueError(
                    f"is not in our order ({ours}): {cell} is labelled as {axis.labels[places[0]]}. "
                    "Give a list of ranges in our order"
                )
        if len({key[k] for key in entries} - confirmed) > 1:
            yield f"its labels do not confirm the order in which it was read: {ours}"
