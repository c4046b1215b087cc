"""Finding a table by its defined name, after a user has moved it or put rows and columns into it."""

from collections.abc import Callable, Sequence

from assa_xl.cells import LAST_COLUMN, Area, Cell, Value
from assa_xl.errors import InputError, refuse
from assa_xl.excel.calc import Dependencies
from assa_xl.inputs.changes import parse_year
from assa_xl.inputs.parsing import quoted, trim
from assa_xl.sheets.tables import Axis, Input, Listing, Place, Table

Read = Callable[[Cell], Value]

_MAX_SPARE = 2_000  # rows or columns of the user's own within a table


def label_text(value: object) -> str:
    """A label without the differences that do not matter."""
    if isinstance(value, float):
        return f"{value:g}"
    return "" if value is None else " ".join(trim(str(value)).replace("–", "-").casefold().split())


def named_area(dependencies: Dependencies, table: Table) -> Area:
    area = dependencies.resolve(table.name)
    if isinstance(area, str):
        what = getattr(table, "title", table.heading or "a table of results")
        remedy = "Define it again for that table's values, under Formulas > Name Manager"
        raise refuse(table.name, f"this name, for {what}, {area}. {remedy}; a new workbook has {table.place.area}")
    return area


def locate(dependencies: Dependencies, read: Read, table: Table) -> tuple[Place, int | None]:
    """Where a table is and, if its columns are years, the first of them."""
    area = named_area(dependencies, table)
    sheet, rows, columns = area.sheet, range(area.top, area.bottom + 1), range(area.left, area.right + 1)
    if max(area.height - table.shape[0], area.width - table.shape[1]) > _MAX_SPARE:
        raise _misfit(table, area)

    def row_label(row: int) -> Value:
        return read(Cell(sheet, row, area.left - table.label_gap)) if area.left > table.label_gap else None

    def column_label(column: int) -> Value:
        return read(Cell(sheet, area.top - 1, column)) if area.top > 1 else None

    def row_used(row: int) -> bool:
        return any(read(Cell(sheet, row, column)) is not None for column in columns)

    def column_used(column: int) -> bool:
        return any(read(Cell(sheet, row, column)) is not None for row in rows)

    down = rows if isinstance(table, Listing) else _lines(table, area, table.rows, rows, row_label, row_used)
    if isinstance(table, Input) and table.by_year:
        across, first = _years(table, area, column_label, column_used)
        return Place(sheet, down, across), first
    return Place(sheet, down, _lines(table, area, table.columns, columns, column_label, column_used)), None


def _lines(
    table: Table, area: Area, axis: Axis, lines: range, label: Callable[[int], Value], used: Callable[[int], bool]
) -> Sequence[int]:
    """The rows, or the columns, that are the table's own."""
    wanted = [label_text(name) for name in axis.labels]
    if len(lines) == len(wanted) == 1:
        return lines
    found = {line: label_text(label(line)) for line in lines}
    chosen: Sequence[int] = lines
    if len(lines) > len(wanted):
        chosen = [line for line in lines if found[line] in wanted]
        if len(chosen) != len(wanted):
            chosen = [line for line in lines if used(line)]
    if len(chosen) != len(wanted):
        raise _misfit(table, area)
    ours = set(wanted)
    if 2 * len(ours & {found[line] for line in chosen}) >= max(len(wanted), 3):
        for line, name, shown in zip(chosen, wanted, axis.labels, strict=True):
            if found[line] in ours and found[line] != name:
                raise refuse(
                    area,
                    f"the table {table.name} is out of order: {quoted(label(line))} stands where "
                    f"{quoted(shown)} belongs. Put its rows and columns back in order",
                )
    return chosen


def _misfit(table: Table, area: Area) -> InputError:
    height, width = table.shape
    across = "a column for each year" if isinstance(table, Input) and table.by_year else f"{width} across"
    return refuse(
        area,
        f"the name {table.name} covers {area.height:,} by {area.width:,} cells, but the table is {height} down and "
        f"{across}. Undo the rows or columns that were deleted or added, or correct the name",
    )


def _years(
    table: Input, area: Area, label: Callable[[int], Value], used: Callable[[int], bool]
) -> tuple[list[int], int]:
    """Excel does not stretch a name over years that are added at either end, so the headings decide."""

    def year_of(column: int) -> int | None:
        try:
            return parse_year(label(column)) if 1 <= column <= LAST_COLUMN else None
        except ValueError:
            return None

    columns = [column for column in range(area.left, area.right + 1) if year_of(column) or used(column)]
    if not columns:
        raise _misfit(table, area)
    first = year_of(columns[0])
    for offset, column in enumerate(columns):
        if first is None or year_of(column) != first + offset:
            expected = "a year" if first is None else first + offset
            held = "nothing" if label(column) is None else quoted(label(column))
            message = f"{table.title}: this heading holds {held}; it must be {expected}, with a column for every year"
            raise refuse(Cell(area.sheet, max(area.top - 1, 1), column), message)
    assert first is not None
    while year_of(columns[0] - 1) == first - 1:
        columns, first = [columns[0] - 1, *columns], first - 1
    while year_of(columns[-1] + 1) == first + len(columns):
        columns.append(columns[-1] + 1)
    if year_of(columns[-1] + 1) and used(columns[-1] + 1):
        message = f"{table.title}: this heading must be {first + len(columns)}, with a column for every year"
        raise refuse(Cell(area.sheet, area.top - 1, columns[-1] + 1), message)
    return columns, first
