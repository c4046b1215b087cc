"""Cells that a person could take for a table, while its name points elsewhere."""

import re
from collections.abc import Callable, Iterator, Mapping
from itertools import product

from assa_xl.cells import LAST_COLUMN, LAST_ROW, Area, Cell, Document, Value
from assa_xl.errors import InputError, Problem
from assa_xl.inputs.parsing import quoted
from assa_xl.sheets.tables import Input, Place, Table
from assa_xl.workbook.reading.labels import is_figure, label_text
from assa_xl.workbook.reading.locate import Found

_COPY = r" \(\d+\)|_\d+| copy\d*"  # how Excel, LibreOffice and openpyxl end the name of a copied sheet


def lookalikes(
    document: Document,
    tables: Mapping[Table, Found],
    find: Callable[[Table, Area], Found],
    is_owned: Callable[[Cell], bool],
) -> Iterator[Problem]:
    """One notice for each sheet. A lookalike that is empty, or that agrees with the table, does no harm."""
    sheets, told = document.sheet_names(), set()
    copies = {
        sheet: [other for other in sheets if re.fullmatch(f"{re.escape(sheet)}(?:{_COPY})", other, re.IGNORECASE)]
        for sheet in {found.place.sheet for found in tables.values()}
    }
    local: dict[str, list[Area]] = {}
    for defined in document.defined_names():
        if defined.scope and (area := Area.parse(defined.target)) and area.sheet in sheets:
            local.setdefault(defined.name.lower(), []).append(area)
    for table, found in tables.items():
        own = found.place.area
        areas = [*local.get(table.name.lower(), ()), *(own._replace(sheet=sheet) for sheet in copies[own.sheet])]
        home = table.place.area
        if home.sheet in sheets and not home.overlaps(own):
            areas.append(home._replace(right=home.left + own.width - 1) if found.first_year else home)
        if not found.labelled:
            areas += _beside_labels(document, table, own)
        for area in dict.fromkeys(areas):
            if area.sheet in told or is_owned(Cell(*area[:3])):
                continue
            try:
                other = find(table, area)
            except InputError:
                continue
            if other.labelled and (pair := _difference(document, table, found.place, other.place)):
                told.add(area.sheet)
                ours, theirs = (_said(document.values(cell.sheet).get(cell[1:])) for cell in pair)
                yield Problem(
                    str(pair[1]),
                    f"not used: this looks like {getattr(table, 'title', table.name)} and holds {theirs}, but the "
                    f"name {table.name} leads to {pair[0]}, which holds {ours}",
                )


def _said(value: Value) -> str:
    return quoted(label_text(value) if isinstance(value, float) else value) if label_text(value) else "nothing"


def _beside_labels(document: Document, table: Table, own: Area) -> Iterator[Area]:
    """Where the values would be if they had been cut away from their labels, and others typed in their place."""
    down = table.rows.labels[0] != ""
    first = label_text((table.rows if down else table.columns).labels[0])
    second = label_text(table.rows.labels[1]) if down and table.shape[0] > 1 else None
    for sheet in filter(document.sheet_names().__contains__, dict.fromkeys((table.sheet, own.sheet))):
        values = document.values(sheet)
        for (row, column), value in values.items():
            if label_text(value) == first and second in (None, label_text(values.get((row + 1, column)))):
                top, left = (row, column + table.label_gap) if down else (row + 1, column)
                area = Area(sheet, top, left, top + own.height - 1, left + own.width - 1)
                if area.bottom <= LAST_ROW and area.right <= LAST_COLUMN:
                    yield area


def _is_entry(table: Table, value: Value) -> bool:
    """Whether it could be meant as an input, and is not just a remark."""
    if isinstance(table, Input) and not is_figure(value):
        return label_text(value) in map(label_text, table.unit.words)
    return value is not None


def _difference(document: Document, table: Table, own: Place, other: Place) -> tuple[Cell, Cell] | None:
    """The first cell of a table that differs from the same one of its lookalike, and that one."""
    ours, theirs = document.values(own.sheet), document.values(other.sheet)
    if not any(_is_entry(table, theirs.get(at)) for at in product(other.rows, other.columns)):
        return None
    formulas = document.formulas(own.sheet), document.formulas(other.sheet)
    rows, columns = zip(own.rows, other.rows, strict=False), zip(own.columns, other.columns, strict=False)
    for (row, its_row), (column, its_column) in product(rows, columns):
        here, there = (row, column), (its_row, its_column)
        if there not in formulas[1] and ours.get(here) != theirs.get(there):
            return Cell(own.sheet, *here), Cell(other.sheet, *there)
    if len(other.columns) > len(own.columns):
        return own.cell(0, -1), other.cell(0, len(own.columns))
    return None
