"""From a workbook's red and blue cells to checked inputs. Every fault is found before any is reported."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, cached_property, partial

import numpy as np

from assa_xl.cells import LAST_COLUMN, LAST_ROW, Area, Cell, Document, Value
from assa_xl.errors import InputError, Problem, raise_any
from assa_xl.excel.calc import Calculator, Dependencies
from assa_xl.excel.looks import looks_of
from assa_xl.excel.snapshot import Snapshot
from assa_xl.inputs.changes import scheduled
from assa_xl.inputs.checks import conflicts, is_allowed, parse, problem
from assa_xl.inputs.input_set import Entry, InputSet, Rows, frozen
from assa_xl.inputs.parsing import parse_number, quoted
from assa_xl.inputs.sites import read_sites
from assa_xl.outputs.view import View
from assa_xl.sheets.design import Design
from assa_xl.sheets.reports import life_tables
from assa_xl.sheets.tables import YEAR, Input, Listing, Observed, Output, Place, Table
from assa_xl.workbook.ours.sheets import is_present, own_area, require_original, results_sheets
from assa_xl.workbook.reading.appearance import PRECISION, misleading
from assa_xl.workbook.reading.links import FormulaLinks, within
from assa_xl.workbook.reading.locate import Found, find, label_text, named_area
from assa_xl.workbook.reading.lookalikes import lookalikes
from assa_xl.workbook.reading.stored import doubtful_results


class Reader:
    """Reads one state of a document. `notices` gathers what the user should know but need not mend."""

    def __init__(self, document: Document, layout: Design, notices: list[Problem]) -> None:
        self.document, self.design, self.notices = document, layout, notices
        self.dependencies = Dependencies(document)
        self._calculator = Calculator(document, self.dependencies, trust_stored=True)
        self._stored, self._looks = cache(document.values), cache(partial(looks_of, document))
        self._found: dict[Table, Found] = {}
        self._problems: list[Problem] = []
        self._values: dict[str, np.ndarray] = {}
        self._first_years: dict[str, int] = {}
        self._listings: dict[str, Rows] = {}
        self._places: dict[str, Place] = {}
        self._inputs = InputSet(layout, self._values, self._first_years, self._listings, self._places)
        self._formulas: dict[Entry, Cell] = {}
        self._meant: dict[Cell, Value] = {}  # numbers that were typed as text, and remainders that were cleared

    def value(self, cell: Cell) -> Value:
        if cell[1:] in self.dependencies.formulas(cell.sheet):
            return self._calculator.value(cell)
        return self._stored(cell.sheet).get(cell[1:])

    def _label(self, cell: Cell) -> Value:
        """For finding tables, a date is its year, and a formula that cannot be evaluated is just something."""
        try:
            value = self.value(cell)
            is_large = isinstance(value, float) and value >= YEAR.low
            return self._looks(cell.sheet).year(cell[1:], value) if is_large else value
        except InputError:
            return "="

    def _find(self, table: Table, area: Area) -> Found:
        return find(self.dependencies, self._label, table, area, self.design.sheets.get(table.sheet, ()))

    def locate(self, table: Table) -> Place:
        self._found[table] = self._find(table, named_area(self.dependencies, table))
        place, first = self._found[table][:2]
        self._places[table.name] = place
        if first is not None:
            self._first_years[table.name] = first
        return place

    @cached_property
    def outputs(self) -> dict[str, Place]:
        """A user may delete tables of results. One that is there but cannot be found goes stale, so say so."""
        found = {}
        for name, table in self.design.outputs.items():
            if table.added and not self.dependencies.names.is_global(name):
                continue
            try:
                require_original(self.dependencies.names, table)
                found[name] = self.locate(table)
            except InputError as error:
                if is_present(self.dependencies.names, self.design, table.sheet):
                    self.notices += [replace(one, message=f"not updated: {one.message}") for one in error.problems]
        return found

    @cached_property
    def results(self) -> dict[str, str | None]:
        return results_sheets(self.dependencies.names, self.design)

    @cached_property
    def _results(self) -> list[Area]:
        """The cells that a projection changes."""
        tables = [place.area for name, place in self.outputs.items() if not self.design.outputs[name].formula]
        tables += filter(None, [own_area(self.dependencies.names, life_tables.TABLES)])
        return tables + [Area(sheet, 1, 1, LAST_ROW, LAST_COLUMN) for sheet in self.results.values() if sheet]

    @contextmanager
    def _collecting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._problems += error.problems

    def inputs(self) -> InputSet:
        lacking = self._never_had()
        for table in self.design.inputs.values():
            if table in lacking:
                self._values[table.name] = frozen(np.full(table.shape, table.formerly, float))
                continue
            self._values[table.name] = np.full(table.shape, np.nan)
            with self._collecting():
                self._read_input(table)
        for listing in self.design.listings.values():
            with self._collecting():
                self._read_listing(listing)
        self._problems += conflicts(self._inputs)
        self._check_derived()
        self._check_looks()
        linked = self._check_formulas()
        with self._collecting():
            scheduled(self._inputs)
        with self._collecting():
            read_sites(self._inputs)
        raise_any(self._problems)
        if not linked:
            return self._inputs
        sheets = {area.sheet for entry in linked for area in self.dependencies.reads(self._formulas[entry])}
        document = Snapshot.of(self.document, sheets | {self._formulas[entry].sheet for entry in linked})
        return replace(self._inputs, links=FormulaLinks(document, self._inputs, frozenset(linked)))

    def _never_had(self) -> list[Input]:
        """The inputs added since the workbook was made. One that has any of them must have them all."""
        added = [table for table in self.design.inputs.values() if table.formerly is not None]
        if not added or any(self.dependencies.names.is_global(table.name) for table in added):
            return []
        self.notices.append(Problem("", self.design.former_rules))
        return added

    def _read_input(self, table: Input) -> None:
        try:
            place = self.locate(table)
        except InputError as error:
            if not isinstance(table, Observed):
                raise
            self.notices += [replace(one, message=f"not used: {one.message}") for one in error.problems]
            return
        stored, formulas = self._stored(place.sheet), self.dependencies.formulas(place.sheet)
        values = self._values[table.name] = np.full((len(place.rows), len(place.columns)), np.nan)
        entries = [stored.get((row, column)) for row in place.rows for column in place.columns]
        plain = not table.holes and not table.remainders and not any(place.area.holds(*at) for at in formulas)
        if plain and set(map(type, entries)) == {float} and is_allowed(np.array(entries), table.unit):
            values[:] = np.reshape(np.array(entries), values.shape)
        else:
            for i, j in np.ndindex(values.shape):
                with self._collecting():
                    self._read_cell(table, i, j, place.cell(i, j))
            table.complete(values)
            for i, j in table.remainders:
                if (cell := place.cell(i, j))[1:] not in formulas and _or_none(stored.get(cell[1:])) is None:
                    self._meant[cell] = float(values[i, j])
        frozen(values)

    def _read_cell(self, table: Input, i: int, j: int, cell: Cell) -> None:
        if (i, j) in table.remainders:
            return
        value = self.value(cell)
        if (i, j) in table.holes:
            self._values[table.name][i, j] = 0
            if _number(value):
                message = f"it holds {quoted(value)}, but is zero by definition. Clear it"
                self._problems.append(problem(self._inputs, table, i, j, message))
            return
        if cell[1:] in self.dependencies.formulas(cell.sheet):
            self._formulas[table.name, i, j] = cell
            if stale := self._stale(cell):
                self.notices.append(problem(self._inputs, table, i, j, stale))
        try:
            self._values[table.name][i, j] = number = parse(value, table)
            if isinstance(value, str) and not table.unit.words:
                self._meant[cell] = number
        except ValueError as error:
            self._problems.append(problem(self._inputs, table, i, j, str(error)))

    def _stale(self, cell: Cell) -> str | None:
        """What to say of a formula that shows another result than it has, as manual calculation allows."""
        value, stored = self.value(cell), self._stored(cell.sheet).get(cell[1:])
        if stored in (None, "") or _agree(stored, value):
            return None
        return f"its formula comes to {quoted(value)}, which is used; the cell showed {quoted(stored)}"

    def _read_listing(self, table: Listing) -> None:
        try:
            place = self.locate(table)
        except InputError:
            names = self.dependencies.names
            has_sheet = names.spelt(table.sheet) and (names.is_global(table.name) or not table.requests)
            if has_sheet or isinstance(self.dependencies.resolve(table.name), Area):
                raise
            return
        rows = [
            tuple(_or_none(self.value(Cell(place.sheet, row, column))) for column in place.columns)
            for row in place.rows
        ]
        for at in self.dependencies.formulas(place.sheet):
            if at[0] in place.rows and at[1] in place.columns:
                self._check_line(table, Cell(place.sheet, *at))
        below = [Cell(place.sheet, place.rows[-1] + 1, column) for column in place.columns]
        if table.observed and rows[-1][0] is not None and any(_or_none(self.value(cell)) for cell in below):
            message = f"{table.title}: this line is below the list. Insert rows within the list, and move it there"
            self._problems.append(Problem(str(below[0]), message))
        while rows and all(value is None for value in rows[-1]):
            rows.pop()
        self._listings[table.name] = tuple(rows)

    def _check_line(self, table: Listing, cell: Cell) -> None:
        if message := self._stale(cell):
            self.notices.append(Problem(str(cell), f"{table.title}: {message}"))
        if found := _first_overlap(self.dependencies.known_reads(cell) or [], self._results):
            message = f"its formula reads {found}, which holds results. Its value from before the run is used"
            self.notices.append(Problem(str(cell), f"{table.title}: {message}"))

    def _check_looks(self) -> None:
        """Name the cells at which a person would take the input to be something else."""
        tables = {table: found for table, found in self._found.items() if not isinstance(table, Output)}
        for table, found in tables.items():
            sheet = found.place.sheet
            for fault, grave in misleading(table, found.place, self._looks(sheet), self._stored(sheet), self._is_owned):
                stops = grave and not isinstance(table, Observed | Listing)
                (self._problems if stops else self.notices).append(fault)
            self.notices += [notice for cell, notice in found.unused.items() if not self._is_owned(cell)]
        self.notices += lookalikes(self.document, tables, self._find, self._is_owned)
        self.notices += doubtful_results(self.dependencies, self._calculator.trusted)
        if any(self._looks(found.place.sheet).rounded is not None for found in tables.values()):
            self.notices.append(Problem("", PRECISION))

    def _is_owned(self, cell: Cell) -> bool:
        """Whether a cell is one of any table's."""
        places = (place for place in self._places.values() if place.sheet == cell.sheet)
        return any(cell.row in place.rows and cell.column in place.columns for place in places)

    def _check_derived(self) -> None:
        """A black cell among the red ones must not show one number while the model uses another."""
        black = Calculator(self.document, self.dependencies, partial(within, self._meant), trust_stored=True)
        for name, table in self.design.inputs.items():
            for i, j in table.remainders if name in self._places else ():
                self._compare(black, self._places[name].cell(i, j), self._values[name][i, j])
        for name, place in self.outputs.items():
            output: Output = self.design.outputs[name]
            if output.checked:
                view = View(None, lambda base, group=output.group: self._inputs.of(group, base))  # type: ignore[arg-type,misc]
                for (i, j), value in np.ndenumerate(view.table(output)):
                    self._compare(black, place.cell(i, j), math.nan if self._problems else value)

    def _compare(self, calculator: Calculator, cell: Cell, derived: float) -> None:
        if cell[1:] in (self._looks(cell.sheet).rounded or ()):
            return
        with self._collecting():
            value = None if math.isnan(derived) else _or_none(calculator.value(cell))
            if value is not None and not _agree(_number(value), float(derived)):
                message = (
                    f"it holds {quoted(value)}, but it follows from the red cells beside it, which make it "
                    f"{derived:.10g}. Change those instead, and clear this cell or restore its formula"
                )
                self._problems.append(Problem(str(cell), message))

    def _check_formulas(self) -> list[Entry]:
        """Refuse assumptions that follow the results, and return those that follow other inputs."""
        red = [self._places[name].area for name in self.design.inputs if name in self._places]
        linked = []
        for (name, i, j), cell in self._formulas.items():
            table, reads = self.design.inputs[name], self.dependencies.reads(cell)
            if table.in_model and self.dependencies.known_reads(cell) is None:
                message = "its formula may read any cell, as OFFSET does. Use a direct reference, INDEX or CHOOSE"
                self._problems.append(problem(self._inputs, table, i, j, message))
            elif table.in_model and (found := _first_overlap(reads, self._results)):
                message = (
                    f"its formula reads {found}, which holds results, so it would change during a projection. "
                    "Enter a value, and use the Changes sheet for one that starts in a given year"
                )
                self._problems.append(problem(self._inputs, table, i, j, message))
            elif _first_overlap(reads, red):
                linked.append((name, i, j))
        return linked


def _first_overlap(areas: list[Area], others: list[Area]) -> Area | None:
    return next((area for area in areas if any(map(area.overlaps, others))), None)


def _or_none(value: Value) -> Value:
    return None if isinstance(value, str) and not label_text(value) else value


def _number(value: Value) -> float | None:
    try:
        return parse_number(value)
    except ValueError:
        return None


def _agree(one: Value, other: Value) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-12)
    return one == other
