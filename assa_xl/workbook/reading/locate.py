"""Finding a table by its defined name, after a user has moved it or put rows and columns into it."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from assa_xl.cells import LAST_COLUMN, LAST_ROW, Area, Cell
from assa_xl.errors import InputError, Problem, refuse
from assa_xl.excel.calc import Dependencies
from assa_xl.inputs.changes import parse_year
from assa_xl.inputs.parsing import quoted
from assa_xl.sheets.tables import YEAR, Input, Listing, Place, Table
from assa_xl.workbook.reading.labels import Read, Side, is_figure, numbers_in
from assa_xl.workbook.reading.labels import label_text as label_text

_MAX_SPARE = 2_000  # rows or columns of the user's own within a table
_REACH = 4  # lines past the end of a table that may be meant as more of it
_OPEN_ENDED = re.compile(r"\b(later|(there)?after|onwards?|beyond|future|earlier|before)\b")


class Found(NamedTuple):
    """`first_year` is that of a table by year. `labelled` is whether all its labels are with it.

    `unused` has a cell of each line that looks like the table's but is not, with what to say of it.
    """

    place: Place
    first_year: int | None
    labelled: bool
    unused: dict[Cell, Problem]


def named_area(dependencies: Dependencies, table: Table) -> Area:
    area = dependencies.resolve(table.name)
    if isinstance(area, str):
        what = getattr(table, "title", table.heading or "a table of results")
        remedy = "Define it again for that table's values, under Formulas > Name Manager"
        raise refuse(table.name, f"this name, for {what}, {area}. {remedy}; a new workbook has {table.place.area}")
    return area


def locate(dependencies: Dependencies, read: Read, table: Table) -> tuple[Place, int | None]:
    """Where a table is and, if its columns are years, the first of them."""
    return find(dependencies, read, table, named_area(dependencies, table))[:2]


def find(dependencies: Dependencies, read: Read, table: Table, area: Area, neighbours: Sequence[Table] = ()) -> Found:
    """The table in `area`. `neighbours` are the tables of its sheet in a new workbook."""
    if max(area.height - table.shape[0], area.width - table.shape[1]) > _MAX_SPARE:
        raise _misfit(table, area)
    down, across = (Side(table, area, way, read, dependencies, neighbours) for way in (True, False))
    if isinstance(table, Listing):
        labelled, columns = across.find_labels(), _lines(across)
        rows = _list_rows(down, across.rail + 1 if labelled else area.top, columns)
        return Found(Place(area.sheet, rows, columns), None, labelled, dict(_below(down, columns)))
    labelled, rows, first = down.find_labels() or not any(down.wanted), _lines(down), None
    if isinstance(table, Input) and table.by_year:
        across.find_labels(lambda text: _year(text) is not None)
        columns, first = _years(across, down.rail if labelled else 0)
    else:
        labelled &= across.find_labels() or not any(across.wanted)
        columns = _lines(across)
    unused = {}
    if isinstance(table, Input):
        unused = dict([*_unused(down, rows, columns), *_unused(across, columns, rows, first)])
    return Found(Place(area.sheet, rows, columns), first, labelled, unused)


def _lines(side: Side) -> Sequence[int]:
    """The rows, or the columns, that are the table's own."""
    chosen: Sequence[int] = side.lines
    if len(chosen) > len(side.wanted):
        labelled = [line for line in side.lines if side.text(line) in side.wanted]
        for is_own in (labelled.__contains__, lambda line: line in labelled or side.has_figures(line), side.is_used):
            if len(chosen := list(filter(is_own, side.lines))) == len(side.wanted):
                break
        else:
            texts = [side.text(line) for line in labelled]
            for k, text in enumerate(texts):
                if text and texts[: k + 1].count(text) > side.wanted.count(text):
                    message = (
                        f"the table {side.table.name} has a second {side.noun} {quoted(text)}. Relabel or delete one"
                    )
                    raise refuse(side.cell(labelled[k]), message)
    if len(chosen) != len(side.wanted):
        raise _misfit(side.table, side.area)
    side.check(chosen)
    return chosen


def _misfit(table: Table, area: Area) -> InputError:
    height, width = table.shape
    across = "a column for each year" if isinstance(table, Input) and table.by_year else f"{width} across"
    return refuse(
        area,
        f"the name {table.name} covers {area.height:,} by {area.width:,} cells, but the table is {height} down and "
        f"{across}. Undo the rows or columns that were deleted or added, or correct the name",
    )


def _list_rows(down: Side, top: int, columns: Sequence[int]) -> Sequence[int]:
    """A name does not take in rows inserted just under the headings. Words alone, where a year goes, are a remark."""
    rows = range(top, down.area.bottom + 1)
    assert isinstance(down.table, Listing)
    if down.table.formats[0] == "@":
        return rows

    def is_remark(row: int) -> bool:
        first, *others = (down.read(down.cell(row, column)) for column in columns)
        return isinstance(first, str) and any(map(str.isalpha, first)) and not any(map(label_text, others))

    return [row for row in rows if not is_remark(row)] or rows


def _below(down: Side, columns: Sequence[int]) -> Iterator[tuple[Cell, Problem]]:
    """The first line under a list, if it has a figure or a switch and so is neither a remark nor headings."""
    for row in range(down.area.bottom + 1, min(down.area.bottom + _REACH, LAST_ROW) + 1):
        values = [value for column in columns if label_text(value := down.read(down.cell(row, column)))]
        if len(values) > 1 and any(is_figure(value) or label_text(value) in ("yes", "no") for value in values):
            message = "not used: this line is below the list. Insert rows within the list, and move it there"
            yield down.cell(row, columns[0]), Problem(str(down.cell(row, columns[0])), message)
            return


def _year(label: object) -> int | None:
    try:
        return parse_year(label)
    except ValueError:
        return None


def _years(side: Side, labels: int) -> tuple[list[int], int]:
    """Excel does not stretch a name over years that are added at either end, so the headings decide.

    `labels` is the column of the rows' labels.
    """

    def wrong(column: int, expected: object) -> InputError:
        held = quoted(side.text(column)) if side.text(column) else "nothing"
        message = f"this heading must be {expected}, with a column for every year; it holds {held}"
        return refuse(side.cell(column), f"{getattr(side.table, 'title', '')}: {message}")

    years = {column: year for column in side.lines if (year := _year(side.label(column)))}
    if not years:
        raise wrong(side.lines[0], "a year")
    for before, column in pairwise(years):
        if years[column] != years[before] + 1:
            raise wrong(next(filter(side.has_figures, range(before + 1, column)), column), years[before] + 1)
    for step, edge, limit in ((-1, min(years), labels), (1, max(years), LAST_COLUMN + 1)):
        for column in range(edge + step, limit, step):
            if column not in side.lines and abs(column - edge) > _REACH:
                break
            text, expected, adjoins = side.text(column), years[edge] + step, column == edge + step
            if _year(side.label(column)) == expected and (adjoins or side.has_figures(column)):
                years[edge := column] = expected
            elif side.has_figures(column):
                # No column can be inserted at an end of the named range, so that one is a year with another heading.
                is_end = column in (side.lines[0], side.lines[-1])
                is_meant = _OPEN_ENDED.search(text) or {expected, expected % 100}.intersection(numbers_in(text))
                if is_end or is_meant or (adjoins and is_figure(side.label(column))):
                    raise wrong(column, expected)
                if _year(side.label(column)):
                    break
    return sorted(years), min(years.values())


def _unused(
    side: Side, own: Sequence[int], along: Sequence[int], first_year: int | None = None
) -> Iterator[tuple[Cell, Problem]]:
    """Lines of figures, in a table or at its ends, whose labels do not set them apart as the user's own."""
    inside = sorted(set(range(min(own[0], side.lines[0]), max(own[-1], side.lines[-1]) + 1)).difference(own))
    lines = [line for line in inside if not re.match("[a-z]", side.text(line))]
    known = (
        range(first_year, first_year + len(own))
        if first_year
        else [n for name in side.wanted for n in numbers_in(name)]
    )
    if first_year or (len(own) > 1 and side.wanted[-1][:1].isdigit()):
        for step, edge in ((-1, own[0]), (1, own[-1])):
            for line in range(edge + step, edge + step * (_REACH + 1), step):
                if not 0 < line <= (LAST_ROW if side.down else LAST_COLUMN):
                    break
                if (text := side.text(line))[:1].isdigit():
                    number = numbers_in(text)[:1]
                    if line == edge + step or (
                        number and number[0] not in known and (not first_year or number[0] >= YEAR.low)
                    ):
                        lines.append(line)
                    break
                if text:
                    break
                if line == edge + 1 and first_year and all(is_figure(side.read(side.cell(line, at))) for at in along):
                    lines.append(line)
    for line in lines:
        if cell := next((side.cell(line, at) for at in along if is_figure(side.read(side.cell(line, at)))), None):
            message = f"not used: this {side.noun} is not one of those of the table {side.table.name}"
            yield cell, Problem(str(cell), f"{message}. If it is your own, begin its label with a word")
