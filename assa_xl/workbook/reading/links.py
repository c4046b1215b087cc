"""Red cells whose formulas read other red cells, and so must follow when those are changed from outside."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

from assa_xl.cells import Area, Cell, Document, Position, Value
from assa_xl.errors import InputError, Problem, raise_any
from assa_xl.excel.calc import Calculator, Dependencies
from assa_xl.excel.snapshot import Snapshot
from assa_xl.inputs.changes import differences
from assa_xl.inputs.checks import parse, problem
from assa_xl.inputs.input_set import Entry, InputSet, frozen
from assa_xl.sheets.tables import Input


def shown(table: Input, value: float) -> Value:
    """An input as its cell holds it."""
    if table.unit.words:
        return table.unit.show(value)
    return float(value) if value == value else None


def other_inputs(entered: InputSet, inputs: InputSet) -> Iterator[tuple[Cell, Value]]:
    """The cells of a workbook that holds `entered`, as they would be if it held `inputs`."""
    for table, i, j in differences(inputs, entered):
        at = j + entered.first_years.get(table.name, 0) - inputs.first_years.get(table.name, 0)
        values = inputs.values[table.name]
        yield entered.cell(table, i, j), shown(table, values[i, at]) if 0 <= at < values.shape[1] else None


def lines_left_behind(document: Document, inputs: InputSet, written: Collection[Area]) -> Iterator[Problem]:
    """Formulas in lists are worked out once, before any red cell is set."""
    dependencies = Dependencies(document)
    for place in (inputs.places[name] for name in inputs.listings if written and name in inputs.places):
        for row, column in dependencies.formulas(place.sheet):
            if row in place.rows and column in place.columns:
                cell = Cell(place.sheet, row, column)
                if found := next((one for one in written if any(map(one.overlaps, dependencies.reads(cell)))), None):
                    yield Problem(
                        str(cell), f"its formula reads {found}, and its value from before that was set is used"
                    )


def within(cells: Mapping[Cell, Value], area: Area) -> dict[Position, Value]:
    return {cell[1:]: value for cell, value in cells.items() if cell.sheet == area.sheet and area.holds(*cell[1:])}


@dataclass(frozen=True, eq=False)
class FormulaLinks:
    """`document` holds the sheets that the formulas read, and `entered` its inputs."""

    document: Snapshot
    entered: InputSet
    linked: frozenset[Entry]

    def follow(self, inputs: InputSet, assigned: Collection[Entry]) -> InputSet:
        linked = self.linked.difference(assigned)
        tables = inputs.design.inputs
        cells = {inputs.cell(tables[name], i, j): (name, i, j) for name, i, j in sorted(linked)}
        given = {cell: value for cell, value in other_inputs(self.entered, inputs) if cell not in cells}
        document = self.document
        if linked != self.linked:
            document = Snapshot.of(document, document.sheet_names())
            for name, i, j in self.linked - linked:
                cell = inputs.cell(tables[name], i, j)
                document.texts[cell.sheet].pop(cell[1:], None)
                document.cells[cell.sheet][cell[1:]] = shown(tables[name], self.entered.values[name][i, j])
        calculator = Calculator(document, Dependencies(document), lambda area: within(given, area), trust_stored=True)
        values = {name: inputs.values[name].copy() for name, _, _ in linked}
        problems: list[Problem] = []
        for cell, (name, i, j) in cells.items():
            try:
                values[name][i, j] = parse(calculator.value(cell), tables[name])
            except InputError as error:
                problems += error.problems
            except ValueError as error:
                problems.append(problem(inputs, tables[name], i, j, f"after the change, by its formula, {error}"))
        raise_any(problems)
        for name, array in values.items():
            tables[name].complete(array)
            frozen(array)
        links = FormulaLinks(document, self.entered, linked) if linked else None
        return replace(inputs, values={**inputs.values, **values}, links=links)
