"""The user's own Results rows, worked out for each year as if the workbook stood at that year."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from assa_xl.cells import Area, Block, Cell, CellError, Document, Position, Value
from assa_xl.errors import InputError, Problem, raise_any, refuse
from assa_xl.excel.calc import Calculator, Dependencies
from assa_xl.excel.calc.decimal_sign import decimal_sign
from assa_xl.inputs.input_set import InputSet
from assa_xl.outputs.view import View
from assa_xl.sheets.tables import Output, Place
from assa_xl.workbook.reading.links import FormulaLinks, other_inputs, shown, within
from assa_xl.workbook.reading.stored import doubtful_results
from assa_xl.workbook.results_sheet import Lines, ResultsSheet
from assa_xl.workbook.writing import remainders

_REGIONAL = (
    "the result depends on the computer's decimal sign, and was worked out with a point. With a comma, as in South "
    'Africa, Excel may show another. In a condition, write ">"&0.5 in place of ">0.5"'
)


class _Year:
    """The cells that differ from those of the document in the year being worked out."""

    def __init__(
        self,
        dependencies: Dependencies,
        entered: InputSet,
        places: Mapping[str, Place],
        sheets: Sequence[tuple[ResultsSheet, Lines]],
        timeless: Sequence[Block],
    ) -> None:
        self.formulas, self.timeless = dependencies.formulas, timeless
        self.entered, self.sheets = entered, {results.sheet: (results, lines) for results, lines in sheets}
        self.outputs: dict[str, list[tuple[Output, Place, Area]]] = {}  # by sheet
        for name, place in places.items():
            self.outputs.setdefault(place.sheet, []).append((entered.design.outputs[name], place, place.area))
        self.index = 0
        self.views: Mapping[str, View] = {}
        self.red: dict[Cell, Value] = {}
        self.read_own_years = False

    def assume(self, inputs: InputSet) -> None:
        """A red cell's formula gives way to the value in force, and a remainder follows the cells beside it."""
        self.red = dict(other_inputs(self.entered, inputs))
        if self.red and isinstance(self.entered.links, FormulaLinks):
            for name, i, j in self.entered.links.linked:
                table = inputs.design.inputs[name]
                if table.in_model and inputs.values[name].shape == self.entered.values[name].shape:
                    self.red.setdefault(self.entered.cell(table, i, j), shown(table, inputs.values[name][i, j]))
        self.red |= {
            cell: value for cell, value in remainders(inputs).items() if cell[1:] not in self.formulas(cell.sheet)
        }

    def __call__(self, area: Area) -> dict[Position, Value]:
        """A total is left to its formula, which the user may have changed."""
        cells: dict[Position, Value] = {}
        for table, place, whole in self.outputs.get(area.sheet, ()):
            if whole.overlaps(area):
                values = self.views[table.group].table(table)
                across = [(j, column) for j, column in enumerate(place.columns) if area.left <= column <= area.right]
                for i, row in enumerate(place.rows):
                    if area.top <= row <= area.bottom:
                        line = values[i].tolist()
                        cells |= {(row, column): line[j] if line[j] == line[j] else None for j, column in across}
                if table.formula:
                    cells = {at: value for at, value in cells.items() if at not in self.formulas(area.sheet)}
        for block in self.timeless:
            if (own := block.area).overlaps(area):
                down = range(max(area.top, own.top), min(area.bottom, own.bottom) + 1)
                for row, column in product(down, range(max(area.left, own.left), min(area.right, own.right) + 1)):
                    cells[row, column] = block.rows[row - own.top][column - own.left]
        cells |= within(self.red, area)
        if area.sheet in self.sheets:
            cells |= self._results(area, *self.sheets[area.sheet])
        return cells

    def _results(self, area: Area, results: ResultsSheet, lines: Lines) -> Iterator[tuple[Position, Value]]:
        columns = results.columns(max(len(lines[results.header]), len(results.old_columns)))
        across = [(k, column) for k, column in enumerate(columns) if area.left <= column <= area.right]
        for row, values in lines.items():
            if not area.top <= row <= area.bottom:
                continue
            if row in results.standard and area.holds(row, results.latest):
                yield (row, results.latest), values[self.index]
            for k, column in across:
                if (row, column) not in results.formulas:
                    self.read_own_years |= row in results.user and k == self.index
                    yield (row, column), values[k] if k <= self.index else None


def fill_user_rows(
    document: Document,
    entered: InputSet,
    places: Mapping[str, Place],
    sheets: Sequence[tuple[ResultsSheet, Lines]],
    years: Iterator[tuple[InputSet, Mapping[str, View]]],
    changed: Sequence[Area],
    timeless: Sequence[Block],
) -> list[Problem]:
    """Add the user's rows to each sheet's lines. `years` gives the inputs in force and the views of each year.

    Stored results do not yet reflect the `changed` cells. The `timeless` blocks are yet to be written, and are the
    same in every year. Returns a notice for each row that depends on the decimal sign or comes to an error value.
    """
    rows: dict[Cell, list[Value]] = {}
    for results, lines in sheets:
        for row in results.user:
            rows[Cell(results.sheet, row, results.latest)] = lines[row] = [None] * len(lines[results.header])
    if not rows:
        return []
    dependencies = Dependencies(document)
    now = _Year(dependencies, entered, places, sheets, timeless)
    stale = dependencies.stale([*changed, *(block.area for block in timeless)])
    calculator = Calculator(document, dependencies, now, trust_stored=True, stale=stale)
    in_force, first, regional = None, 0, list[Cell]()
    for index, (inputs, views) in enumerate(years):
        if inputs is not in_force:
            now.assume(in_force := inputs)
        now.index, now.views, first = index, views, first or views[""].year
        with decimal_sign(comma=False) as sign:
            _settle(calculator, now, rows)
        if sign.mattered:
            regional += _others_with_comma(calculator, {c: rows[c][index] for c in rows if c not in regional})
    notices = doubtful_results(dependencies, calculator.trusted)
    notices += [Problem(str(cell), _REGIONAL) for cell in regional]
    return notices + [
        Problem(str(cell), f"the formula gives {values[bad[0]]} in {first + bad[0]}" + _more(len(bad) - 1))
        for cell, values in rows.items()
        if (bad := [k for k, value in enumerate(values) if isinstance(value, CellError)])
    ]


def _others_with_comma(calculator: Calculator, found: Mapping[Cell, Value]) -> list[Cell]:
    def differs(cell: Cell) -> bool:
        try:
            return calculator.value(cell) != found[cell]
        except InputError:
            return True

    calculator.refresh()
    with decimal_sign(comma=True):
        return list(filter(differs, found))


def _more(years: int) -> str:
    return f" and {years} more year{'s' * (years > 1)}" if years else ""


def _settle(calculator: Calculator, now: _Year, rows: Mapping[Cell, list[Value]]) -> None:
    """A row may read this year's column of another, which is filled only once that one is known."""
    for _ in range(len(rows) + 1):
        calculator.refresh()
        now.read_own_years = False
        found: dict[Cell, Value] = {}
        problems: list[Problem] = []
        for cell in rows:
            try:
                found[cell] = calculator.value(cell)
            except InputError as error:
                problems += error.problems
        raise_any(problems)
        moved = [cell for cell, value in found.items() if rows[cell][now.index] != value]
        for cell in moved:
            rows[cell][now.index] = found[cell]
        if not (moved and now.read_own_years):
            return
    raise refuse(moved[0], "the formula reads its own value for the same year, so it never settles")
