"""Where each cell of an original now is, for those cells of which that is certain."""

from collections.abc import Iterator, Mapping, Sequence
from math import isclose

import numpy as np

from assa_xl.cells import Cell
from assa_xl.legacy.finding.conversion import Conversion
from assa_xl.legacy.reading.people_tables import BEFORE, PeopleTable, age_columns, headings, our_column
from assa_xl.legacy.reading.results_labels import read_label
from assa_xl.legacy.reading.source import Legacy
from assa_xl.outputs.view import View
from assa_xl.sheets.design import Design
from assa_xl.sheets.tables import Output
from assa_xl.sheets.titles import with_group
from assa_xl.workbook.reading.links import shown
from assa_xl.workbook.reading.locate import label_text

Moves = Iterator[tuple[Cell, Cell]]

_ALIKE = 0.1  # how far a column of the original may be from ours, in all, and still bear out its heading
_POPULATION = ("PopulationNow", "DeathsNow")


def input_cells(source: Legacy, conversion: Conversion) -> Moves:
    """Only where our cell holds the same value: a table that was in per cent, say, is no longer the same cells."""
    inputs = conversion.inputs
    for name, finding in conversion.places.items():
        for (i, j), cell in finding.cells.items():
            theirs, value = source.values(cell.sheet).get(cell[1:]), inputs.values[name][i, j]
            ours = shown(finding.table, value) if value == value else None
            numbers = isinstance(theirs, float) and isinstance(ours, float)
            if isclose(theirs, ours, rel_tol=1e-12) if numbers else label_text(theirs) == label_text(ours):  # type: ignore[arg-type]
                yield cell, inputs.cell(finding.table, i, j)


def people_cells(tables: Sequence[PeopleTable], design: Design) -> Moves:
    for table in tables:
        for label, columns in table.columns.items():
            if len(columns) == 1 and (found := our_column(table, label, design)):
                output, j = found
                # Our total of the children's BEFORE table counts those yet to be born.
                with_total = not (table.base == "Young" and table.kind == BEFORE)
                yield from _column(table.sheet, table.values, table.rows, columns[0], output, j, design, with_total)


def population_cells(source: Legacy, sheets: Mapping[str, str], design: Design, views: Mapping[str, View]) -> Moves:
    """A column of the Population sheet must have our heading, and much the same numbers as ours."""
    for group, view in views.items():
        sheet = sheets.get(with_group("Population", group))
        if sheet is None:
            continue
        values = source.values(sheet)
        columns = [
            (ages.rows | ({"B": ages.top} if ages.top < min(ages.rows.values()) else {}), column, texts)
            for ages in age_columns(values)
            for column, texts in headings(values, ages).items()
        ]
        for output in filter(None, (design.outputs.get(design.name_in(group, name)) for name in _POPULATION)):
            for j, label in enumerate(output.columns.labels):
                ours = dict(zip(output.rows.labels, view.table(output)[:, j], strict=True))
                alike = [
                    (rows, column)
                    for rows, column, texts in columns
                    if _says(texts, str(label)) and _is_alike(values, rows, column, ours)
                ]
                same_place = [each for each in alike if each[1] == output.place.columns[j]]
                for rows, column in alike if len(alike) == 1 else same_place[:1]:
                    yield from _column(sheet, values, rows, column, output, j, design, True)


def _says(texts: list, ours: str) -> bool:
    """The nearest heading has no word that ours lacks, and the headings give the same sex."""
    wanted, labels = read_label(ours), [read_label(text) for text in texts if isinstance(text, str)]
    sex = next((label.sex for label in labels if label.sex), "").replace("both", "")
    return bool(labels) and sex == wanted.sex and labels[0].words <= wanted.words | {"death", "population", "person"}


def _is_alike(values: Mapping, rows: Mapping, column: int, ours: Mapping) -> bool:
    if rows.keys() != ours.keys():
        return False
    theirs = [values.get((row, column), 0.0) for row in rows.values()]
    if not all(isinstance(value, float) for value in theirs):
        return False
    mine = np.array([ours[age] for age in rows])
    return bool(np.abs(np.array(theirs) - mine).sum() < _ALIKE * mine.sum())


def _column(
    sheet: str, values: Mapping, rows: Mapping, column: int, output: Output, j: int, design: Design, with_total: bool
) -> Moves:
    """The cell below a column is its total if it holds the sum."""
    for age, row in rows.items():
        yield Cell(sheet, row, column), output.place.cell(output.rows.labels.index(age), j)
    total = design.outputs.get(design.name_in(output.group, f"{output.base_name}Total"))
    numbers = [values.get((row, column), 0.0) for row in rows.values()]
    if with_total and total and len(rows) == output.shape[0] and all(isinstance(each, float) for each in numbers):
        for row in (max(rows.values()) + 1, max(rows.values()) + 2):
            held = values.get((row, column))
            if isinstance(held, float) and isclose(held, sum(numbers), rel_tol=1e-9):
                yield Cell(sheet, row, column), total.place.cell(0, j)
                break
