"""Lay out one declared table: its heading, labels, values, name and guidance."""

import math
from collections.abc import Iterator, Mapping

from assa_xl.cells import Area, Position, Value, column_letters
from assa_xl.inputs.input_set import InputSet
from assa_xl.sheets.tables import Axis, Input, Listing, Observed, Output, Place, Plotted, Report, Table, Title
from assa_xl.workbook.making import guidance
from assa_xl.workbook.making.page import TEXT, Entry, Page, Role

FEW_CELLS = 8  # an input with no more than these has a note on each


def lay_out(page: Page, table: Table, inputs: InputSet, sources: Mapping[str, str]) -> None:
    place = inputs.place(table)
    if isinstance(table, Listing):
        spare = len(inputs.listings.get(table.name, ())) - len(place.rows)
        if spare > 0:
            raise ValueError(f"{table.name} has room for {len(place.rows)} rows, not {len(place.rows) + spare}")
        _listing(page, table, place, inputs, sources)
    elif isinstance(table, Input):
        _input(page, table, place, inputs)
        _guide(page, table, place, inputs, sources)
    elif isinstance(table, Output) and not isinstance(table, Title):
        _output(page, table, place, inputs)
    elif isinstance(table, Plotted):
        for _, _, row, column in _positions(place):
            page.put(row, column, Entry(Role.OBSERVATION, None, table.unit.format))
        page.notes[place.rows[0], place.columns[0]] = table.meaning
        page.validations.append(([place.area], guidance.within(table.unit)))
    elif isinstance(table, Report):
        for _, j, row, column in _positions(place):
            page.put(row, column, Entry(Role.CALCULATED, None, table.formats[j]))
    _labels(page, table, place, inputs.columns(table))
    page.names[table.name] = place.area


def has_header(table: Table) -> bool:
    return table.header and any(label != "" for label in table.columns.labels)


def _corner(rows: Axis, columns: Axis) -> str:
    """Numbers along the top need saying what they are."""
    if isinstance(columns.labels[0], int) and rows.title and "\\" not in rows.title:
        return f"{rows.title} \\ {columns.title}"
    return rows.title


def _labels(page: Page, table: Table, place: Place, columns: Axis) -> None:
    above, side = place.rows[0] - 1, place.columns[0] - table.label_gap
    labelled = any(label != "" for label in table.rows.labels)
    if labelled:
        for row, label in zip(place.rows, table.rows.labels, strict=True):
            page.put(row, side, Entry(Role.ROW_LABEL, label))
    if has_header(table):
        for column, label in zip(place.columns, columns.labels, strict=True):
            over_text = page.cells[place.rows[0], column].format == TEXT
            page.put(above, column, Entry(Role.COLUMN_LABEL, label, TEXT if over_text else "General"))
        if labelled and (table.label_gap == 1 or (above, side) not in page.cells):
            page.put(above, side, Entry(Role.CORNER, _corner(table.rows, columns) or None))
        above -= 1
    if table.heading:
        own_labels = labelled and table.label_gap == 1
        page.put(above, side if own_labels else place.columns[0], Entry(Role.HEADING, table.heading))


def _positions(place: Place) -> Iterator[tuple[int, int, int, int]]:
    return ((i, j, row, column) for i, row in enumerate(place.rows) for j, column in enumerate(place.columns))


def _input(page: Page, table: Input, place: Place, inputs: InputSet) -> None:
    values, form = inputs.values[table.name].tolist(), table.unit.format
    role = Role.OBSERVATION if isinstance(table, Observed) else Role.ASSUMPTION
    for i, j, row, column in _positions(place):
        number = values[i][j]
        if (i, j) in table.holes:
            entry = Entry(Role.HOLE, 0, form)
        elif (i, j) in table.remainders:
            down, across = table.remainders[i, j]
            others = "".join(f"-{column_letters(c)}{r}" for r in place.rows[down] for c in place.columns[across])
            entry = Entry(Role.CALCULATED, number, form, f"1{others}")
        else:
            shown: Value = table.unit.show(number) if table.unit.words else number
            entry = Entry(role, None if math.isnan(number) else shown, form)
        page.put(row, column, entry)


def _guide(page: Page, table: Input, place: Place, inputs: InputSet, sources: Mapping[str, str]) -> None:
    def areas(cells: list[Position]) -> list[Area]:
        return [page.area(place.rows[i], place.columns[j]) for i, j in cells]

    red = [(i, j) for i, j, _, _ in _positions(place) if table.is_red(i, j)]
    for i, j in red if len(red) <= FEW_CELLS else red[:1]:
        page.notes[place.rows[i], place.columns[j]] = guidance.note(table, inputs.key(table, i, j), sources)
    all_red = not (table.holes or table.remainders)
    page.validations.append(([place.area] if all_red else areas(red), guidance.within(table.unit)))
    if table.holes:
        page.validations.append((areas([*table.holes]), guidance.only_zero()))


def _listing(page: Page, table: Listing, place: Place, inputs: InputSet, sources: Mapping[str, str]) -> None:
    rows, role = inputs.listings.get(table.name, ()), Role.OBSERVATION if table.observed else Role.ASSUMPTION
    for i, j, row, column in _positions(place):
        page.put(row, column, Entry(role, rows[i][j] if i < len(rows) else None, table.formats[j]))
    source = f"\nSource: {sources[table.name]}." if table.name in sources else ""
    page.notes[place.rows[0], place.columns[0]] = f"{table.title}\n{table.meaning}{source}"
    for j, choices in table.choices.items():
        page.validations.append(([place.part(columns=slice(j, j + 1))], guidance.one_of(choices)))


def _output(page: Page, table: Output, place: Place, inputs: InputSet) -> None:
    def at(base_name: str) -> Place:
        return inputs.place(inputs.design.tables[inputs.design.name_in(table.group, base_name)])

    role = Role.TOTAL if table.rows.labels == ("Total",) else Role.CALCULATED
    empty = [Entry(role, None, table.format_of(j)) for j in range(len(place.columns))]
    for i, j, row, column in _positions(place):
        page.put(row, column, empty[j]._replace(formula=table.formula(at, i, j)) if table.formula else empty[j])
