"""What a new workbook takes from an original besides assumptions: the user's rows and sheets, and the people."""

from collections.abc import Mapping, Sequence
from itertools import chain

from assa_xl.cells import Block, Cell, Value
from assa_xl.errors import InputError, Problem
from assa_xl.excel.xlsx import Package
from assa_xl.inputs.cautions import is_advice
from assa_xl.legacy.carrying.cells import input_cells, people_cells, population_cells
from assa_xl.legacy.carrying.formulas import Translation, Translator, UntranslatableError, readers_of
from assa_xl.legacy.carrying.people import from_people, stored_timeline
from assa_xl.legacy.carrying.results import HEADING, CarriedRows
from assa_xl.legacy.carrying.sheets import add_listing, copy_sheets, own_sheets
from assa_xl.legacy.finding.conversion import Conversion
from assa_xl.legacy.finding.findings import listed
from assa_xl.legacy.reading.people_tables import BEFORE, read_people_tables
from assa_xl.legacy.reading.results_rows import read_old_results, standing_year
from assa_xl.legacy.reading.source import Legacy
from assa_xl.projection import EVERYONE, MAX_YEARS, Projection, Timeline, plan
from assa_xl.workbook.book import Book
from assa_xl.workbook.writing import refresh_formulas

LISTING = "Formulas not carried"
_COLUMNS = {"In the original": 24, "Now at": 24, "Formula, as it was": 50, "Its last value": 16, "Why": 100}
_MOST_NOTED = 12
_ADDITIONS = (
    "only their assumptions, observations, people and Results rows are carried over. Any cell, comment or chart that "
    "you added to them, and any formula that you changed, is left behind"
)


def carry_over(source: Legacy, conversion: Conversion, package: Package) -> list[Problem]:
    """Leaves the new workbook projected to the year at which the original stood. Returns what the user should know."""
    inputs, sheets, notices = conversion.inputs, conversion.sheets, list[Problem]()
    design, start = inputs.design, inputs.start_year
    results = read_old_results(source, sheets, design)
    tables = read_people_tables(source, sheets, design)
    year = standing_year(source, results)
    if year is None or not 0 <= year - start <= MAX_YEARS:
        notices.append(Problem("Results", f"the year at which the original stood is not known, so ours is at {start}"))
        year = start
    timeline = (year > start and from_people(tables, BEFORE, inputs, year, notices)) or plan(inputs, year)
    projection = Projection(timeline)
    results = [each.identified(projection.series[each.group or EVERYONE]) for each in results]
    stored = stored_timeline(source, tables, results, inputs, notices)

    rows = [CarriedRows.plan(each, package, design, start) for each in results]
    own = own_sheets(source, conversion, package, notices)
    carrier = _Carrier(source, package, rows, own, notices)
    if own or any(each.own for each in rows):
        moves = chain(
            input_cells(source, conversion),
            people_cells(tables, design),
            population_cells(source, sheets, design, projection.views(inputs)),
            *(each.moves(source.values(each.old.sheet)) for each in rows),
        )
        carrier.carry(dict(moves), [theirs for ours, theirs in sheets.items() if ours.startswith("HIVTable")])
    carrier.project(timeline, stored)
    return [_whose(timeline), *notices, *_left_behind(source, conversion, rows, own)]


def _whose(timeline: Timeline) -> Problem:
    message = f"the standard rows to {timeline.year}, and every formula that reads them, are our projection"
    message += f" (from the original's people in {timeline.year})" * bool(timeline.people)
    return Problem("Results", f"{message}, not the original's stored results. assa-xl verify compares the two")


def _left_behind(
    source: Legacy, conversion: Conversion, rows: Sequence[CarriedRows], own: Sequence[str]
) -> list[Problem]:
    notices = [Problem("The model's sheets", _ADDITIONS)]
    for each in rows:
        old, formulas = each.old, source.formula_cells(each.old.sheet)
        if below := [at for at in (*source.values(old.sheet), *formulas) if at[0] > old.end]:
            notices.append(Problem(str(Cell(old.sheet, *min(below))), "what is below the NB line is not carried over"))
        if typed := [at for at in formulas if at[0] in each.own and at[1] > old.latest]:
            notices.append(Problem(str(Cell(old.sheet, *min(typed))), "formulas under the years are not carried over"))
    read = {cell.sheet for finding in conversion.places.values() for cell in finding.read}
    message = "assumptions were read from this sheet. They now stand in our red cells, which it no longer drives"
    return notices + [Problem(sheet, message) for sheet in own if sheet in read]


class _Carrier:
    """Cells are the original's. A formula is either `live`, or `refused` with a reason and kept as its old values."""

    def __init__(
        self, source: Legacy, package: Package, rows: Sequence[CarriedRows], own: Sequence[str], notices: list[Problem]
    ) -> None:
        self.source, self.package, self.rows, self.own, self.notices = source, package, rows, own, notices
        self.latest = {each.old.cell(row): each.latest(row) for each in rows for row in each.rows}
        # Rows that vary by year with no formula to say how.
        self.pasted = {
            cell
            for each in rows
            for row in each.rows
            if (cell := each.old.cell(row))[1:] not in source.formula_cells(cell.sheet)
            and {*row.values.values()} - {self._stored(cell)}
        }
        self.live: dict[Cell, Translation] = {}
        self.refused: dict[Cell, str] = {}

    def carry(self, moves: Mapping[Cell, Cell], still: Sequence[str]) -> None:
        names = self.package.defined_names()
        self._translate(Translator(self.source, moves, self.own, still, names))
        with_labels = dict(chain(moves.items(), *(each.label_moves() for each in self.rows)))
        for_charts = Translator(self.source, with_labels, self.own, (), names)

        def rewrite(text: str) -> str:
            try:
                return for_charts.reference(text)
            except UntranslatableError as error:
                self.notices.append(
                    Problem("Your sheets", f"a chart, name or rule now shows #REF!, because it {error}")
                )
                return "#REF!"

        formulas = {cell: translation.text for cell, translation in self.live.items()}
        self.notices += copy_sheets(self.source, self.package, self.own, formulas, rewrite)
        self._write_rows()
        if self.own:
            self.notices.append(Problem(", ".join(self.own), "carried over as your own"))
        for each in (each for each in self.rows if each.own):
            live = sum(each.old.cell(row) in self.live for row in each.rows)
            message = f'rows carried over, under "{HEADING}": {live} worked out afresh'
            message += f", and {len(each.own) - live} with the original's values" * (live < len(each.own))
            self.notices.append(Problem(each.new.sheet, message))

    def _translate(self, translator: Translator) -> None:
        sheets = {*self.own, *(cell.sheet for cell in self.latest)}.intersection(self.source.sheet_names())
        cells = (Cell(sheet, *at) for sheet in sorted(sheets) for at in sorted(self.source.formula_cells(sheet)))
        for cell in (cell for cell in cells if cell.sheet in self.own or cell in self.latest):
            try:
                self.live[cell] = translator.cell(cell)
            except UntranslatableError as error:
                self.refused[cell] = str(error)
        beyond = {cell: each.unsupported for cell, each in self.live.items() if each.unsupported}
        beyond |= {cell: f"depends on {at}, which {beyond[at]}" for cell, at in readers_of(beyond, self.live).items()}
        self._refuse({cell: why for cell, why in beyond.items() if cell in self.latest})
        if typed := sorted({area for each in self.live.values() for area in each.typed}):
            message = "these cells have no place in the new workbook, so their values now stand in your formulas"
            self.notices.append(Problem(listed(typed, _MOST_NOTED), message))

    def _refuse(self, reasons: Mapping[Cell, str]) -> None:
        """With all that depends on them, which would otherwise go on from a number that no longer moves."""
        self.refused |= reasons
        for cell, origin in readers_of([*self.refused, *self.pasted], self.live).items():
            self.refused.setdefault(cell, f"depends on {origin}, which is no longer worked out")
        self.live = {cell: each for cell, each in self.live.items() if cell not in self.refused}

    def _stored(self, cell: Cell) -> Value:
        return self.source.values(cell.sheet).get(cell[1:])

    def _as_text(self, cell: Cell) -> str:
        text = self.source.formulas(cell.sheet).get(cell[1:])
        return f"={text}" if text else "(a formula that could not be read)"

    def _write_rows(self) -> None:
        shown = {cell: self._as_text(cell) if cell in self.refused else self._stored(cell) for cell in self.latest}
        shown |= dict.fromkeys(self.pasted, "(the original's)")
        for each in self.rows:
            each.write(self.package, {cell: each.text for cell, each in self.live.items()}, shown)

    def project(self, timeline: Timeline, stored: Timeline | None) -> None:
        book = Book(self.package, self.package.label)
        if stored:
            book.keep_in_store(stored)
        try:
            outcome = book.follow(timeline)
        except InputError as error:
            if not self.latest.keys() & self.live.keys():
                raise
            self._give_up_rows(error.problems[0])
            return self.project(timeline, None)
        book.write(outcome)
        carried = [self.latest.get(cell, cell) for cell in self.live]
        noticed = [*book.notices, *(refresh_formulas(self.package, [], [], carried) if carried else ())]
        self.notices += [notice for notice in noticed if not is_advice(notice)]
        return self._list_refused()

    def _give_up_rows(self, problem: Problem) -> None:
        """Such as for a circular reference. A row that stops every run is worse than one that is not updated."""
        before = set(self.live)
        self._refuse({cell: f"is among rows that stop a run ({problem})" for cell in self.latest if cell in self.live})
        self.package.write([Block(*cell, [[self._stored(cell)]]) for cell in before - {*self.live, *self.latest}])
        self._write_rows()

    def _list_refused(self) -> None:
        if not self.refused:
            return
        cells = sorted(self.refused, key=lambda cell: (cell not in self.latest, cell))
        lines = [
            [
                str(cell),
                str(self.latest.get(cell, cell)),
                self._as_text(cell),
                self._stored(cell),
                f"It {self.refused[cell]}",
            ]
            for cell in cells
        ]
        sheet = add_listing(self.package, LISTING, _COLUMNS, lines)
        by_reason: dict[str, list[Cell]] = {}
        for cell in cells:
            by_reason.setdefault(self.refused[cell], []).append(cell)
        for why, own in list(by_reason.items())[:_MOST_NOTED]:
            self.notices.append(Problem(listed(own), f"kept as the original's values, because the formula {why}"))
        self.notices.append(Problem(sheet, f"this sheet lists the {len(cells):,} formulas that no longer calculate"))
