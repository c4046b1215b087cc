"""An assa-xl workbook, and what its buttons and the commands do to it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from assa_xl.cells import Area, Block, Document, Value
from assa_xl.errors import InputError, Problem, raise_any, refuse
from assa_xl.excel.bulk import in_bulk
from assa_xl.inputs.changes import AT_START, Change, by_date, changed, differences, entries, still_set, with_schedule
from assa_xl.inputs.input_set import InputSet
from assa_xl.projection import EVERYONE, Projection, Timeline, plan
from assa_xl.sheets.tables import Place
from assa_xl.workbook.earlier import earlier_values
from assa_xl.workbook.life_tables import LifeSheet
from assa_xl.workbook.ours.sheets import impostors, look_alikes, lost_results
from assa_xl.workbook.reading.links import lines_left_behind, shown
from assa_xl.workbook.reading.reader import Reader
from assa_xl.workbook.results_sheet import Lines, ResultsSheet, blocks, read_results
from assa_xl.workbook.stamps import restamped
from assa_xl.workbook.state import Saved, State, damaged
from assa_xl.workbook.user_rows import fill_user_rows
from assa_xl.workbook.writing import Before, derived_cells, refresh_formulas, table_blocks, write_over

_KEYS = {"current": "Current", "store": "Stored"}


@dataclass
class Outcome:
    """A projection with the user's rows, ready to be written."""

    projection: Projection
    sheets: list[tuple[ResultsSheet, Lines]]
    stored: Projection | None
    life_tables: list[Block]

    def user_rows(self) -> Iterator[tuple[str, str, list[Value]]]:
        """The group, label and values of each. Labels that repeat get their row."""
        for results, lines in self.sheets:
            labels = list(results.user.values())
            for row, label in results.user.items():
                title = label if labels.count(label) == 1 else f"{label} (row {row})"
                yield results.group or EVERYONE, title, lines[row]


class Book:
    """`label` names the file in messages. A `live` document is open in a program that does the recalculating."""

    @in_bulk()
    def __init__(self, document: Document, label: str, live: bool = False) -> None:
        self.document, self.label, self.live = document, label, live
        self.notices: list[Problem] = []
        self.state = State.read(document, label)
        self.design = self.state.design(label)
        self._entered: list[Area] = []
        reader = Reader(document, self.design, self.notices)
        problems: list[Problem] = []
        try:
            self.inputs = reader.inputs()
        except InputError as error:
            problems += error.problems
        self.outputs = reader.outputs
        self._sheets = reader.results
        try:
            self._read = self._read_results(self.notices)
        except InputError as error:
            problems += error.problems
        raise_any(problems)
        self.notices += impostors(reader.dependencies.names, self.design, self.outputs, self._sheets)

    @property
    def _results(self) -> list[ResultsSheet]:
        self._read = self._read or self._read_results([])
        return self._read

    def _read_results(self, notices: list[Problem]) -> list[ResultsSheet]:
        sheets, years = [], self.state.years()
        for sheet, group in self.design.results.items():
            if found := self._sheets[sheet]:
                sheets.append(read_results(self.document, found, group, self.design.sections, years, notices))
            elif group:
                notices.append(lost_results(self.document, self.design, sheet))
            else:
                raise refuse(self.label, f"the sheet {sheet} is missing. Copy it from a new workbook.")
        return sheets

    def unclaimed_results(self) -> Iterator[ResultsSheet]:
        """Sheets that a reader would take for a Results sheet which is lost, and which no run updates."""
        for sheet, group in self.design.results.items():
            for other in () if self._sheets[sheet] else look_alikes(self.document, self.design, sheet):
                with suppress(InputError):
                    yield read_results(self.document, other, group, self.design.sections, None, [])

    def enter(self, changes: Iterable[Change], dated: Iterable[tuple[int, str, Any]] = ()) -> None:
        """Put changes in the red cells, and those that start in a given year on the Changes sheet."""
        changes, dated = by_date(self.inputs, changes, dated)
        old, new = self.inputs, with_schedule(changed(self.inputs, changes), dated)
        typed = {entry for key, _ in changes for entry in entries(old, key)}
        written = []
        for name, i, j in sorted(typed):
            table = self.design.inputs[name]
            if name not in new.places:
                why = "has lost" if table.formerly is None else "is from the first release and lacks"
                raise refuse(name, f"the workbook {why} this table, so it cannot be set")
            written.append(Block(*new.cell(table, i, j), [[shown(table, new.values[name][i, j])]]))
        for name, rows in new.listings.items():
            before = old.listings.get(name, ())
            for k, row in enumerate(rows):
                if row not in before[k : k + 1]:
                    if name not in new.places:
                        raise refuse(name, f"the sheet {self.design.listings[name].sheet} is missing")
                    place = new.places[name]
                    written += blocks(Place(place.sheet, place.rows[k : k + 1], place.columns), [row])
        self.put(written)
        self.notices += lines_left_behind(self.document, new, [block.area for block in written])
        self.inputs = new
        self.notices += still_set(old, changes)

    def put(self, written: list[Block]) -> None:
        """Write cells now. The formulas that read them are refreshed with the next results."""
        self.document.write(written)
        self._entered += [block.area for block in written]

    def origin(self, name: str) -> Timeline | None:
        """The projection to go on from, or None to start afresh."""
        saved = None if name == "start" else self.state.load(_KEYS[name], self.inputs)
        if saved is None:
            if name == "store":
                raise refuse(self.label, "no population is stored. Use Store Population, or --store, first.")
            if name == "current" and self._results[0].shows_several_years:
                raise damaged("Current")
            return None
        self._check_replay(saved, name)
        first = saved.timeline.periods[0].inputs
        for table, i, j in differences(first, self.inputs):
            if table.base_name in AT_START and saved.timeline.year > saved.timeline.start:
                message = f"{table.title} has changed, which takes effect only in a projection from the start"
                self.notices.append(Problem(str(self.inputs.cell(table, i, j)), message))
                break
        return saved.timeline

    def note_fresh_start(self, consequence: str, edits: bool = True) -> None:
        """Say so if the assumptions, projected from the start, do not give the Results that the workbook shows.

        Without `edits`, only if those Results hold something that a new projection would lose.
        """
        try:
            saved = self.state.load("Current", self.inputs)
        except InputError:
            return
        if saved is None:
            return
        timeline = saved.timeline
        if timeline.people:
            reason = f"its Results go on from a population that was given for {max(timeline.people)}"
        elif (edits or len(timeline.periods) > 1) and any(earlier_values(timeline, self.inputs)):
            reason = "its Results come from assumptions that changed between runs, or have changed since"
        else:
            return
        self.notices.append(Problem(self.label, f"{reason}. {consequence}"))

    def _check_replay(self, saved: Saved, name: str) -> Projection:
        projection = Projection(saved.timeline)
        if not math.isclose(_fingerprint(projection), saved.fingerprint, rel_tol=1e-9):
            message = f"another version of assa-xl made the {_KEYS[name].lower()} projection. Its years are redone"
            self.notices.append(Problem(self.label, f"{message} from the same assumptions, and their numbers differ"))
        return projection

    def project(self, to: int | None = None, years: int | None = None, origin: str = "start") -> Outcome:
        """To a year, for some years, or else to the year in the workbook."""
        after = self.origin(origin)
        where: object = "--to" if years is None else "--years"
        if years is not None:
            to = (after.year if after and after.year > after.start else self.inputs.start_year) + years
        elif to is None:
            to, where = self.inputs.target_year, self.inputs.cell(self.design.inputs["TargetYear"])
        return self.follow(plan(_as_started(self.inputs, after), to, after, where))

    def follow(self, timeline: Timeline) -> Outcome:
        projection = Projection(timeline)
        life_tables = list(LifeSheet(self.document, self.design).refreshed(timeline, self.notices))
        outcome = Outcome(projection, [], self._stored(), life_tables)
        for results in self._results:
            results.check_room(len(projection.years))
            outcome.sheets.append((results, results.lines(projection.series[results.group or EVERYONE])))
        self._fill_user_rows(outcome)
        for results, lines in outcome.sheets:
            results.check_typed(lines)
        self.notices += projection.cautions()
        return outcome

    def keep_in_store(self, timeline: Timeline) -> None:
        """The STORE tables show it with the next results."""
        self.state.save("Stored", Saved(timeline, _fingerprint(Projection(timeline))))

    def _stored(self) -> Projection | None:
        try:
            saved = self.state.load("Stored", self.inputs)
        except InputError as error:
            self.notices += error.problems
            return None
        return saved and self._check_replay(saved, "store")

    def _fill_user_rows(self, outcome: Outcome) -> None:
        years = outcome.projection.yearly_views(outcome.stored)
        self.notices += fill_user_rows(
            self.document, self.inputs, self.outputs, outcome.sheets, years, self._entered, outcome.life_tables
        )

    @in_bulk()
    def write(self, outcome: Outcome, store: bool = False) -> None:
        projection = outcome.projection
        stored = projection if store else outcome.stored
        views = projection.views(self.inputs, stored, list(earlier_values(projection.timeline, self.inputs)))
        written = list(table_blocks(self.document, self.inputs, self.outputs, views))
        written += outcome.life_tables
        for results, lines in outcome.sheets:
            written += results.blocks(lines)
            self.notices += results.notices(lines)
        before = None
        if self.live:
            self.document.write([block for block in written if not block.cached])
        else:
            before = write_over(self.document, written)
        saved = Saved(projection.timeline, _fingerprint(projection))
        self.state.put("First year", float(projection.timeline.start))
        self.state.put("Year", float(projection.timeline.year))
        self.state.save("Current", saved if projection.timeline.year > projection.timeline.start else None)
        if store:
            self.state.save("Stored", saved)
        self.settle(written, before)
        self._read = []

    def settle(self, written: Sequence[Block] = (), before: Before | None = None) -> None:
        """Bring up to date whatever follows from the cells that were put or `written`."""
        self.put(list(restamped(self.document, self.state, self.inputs, self.notices)))
        if not self.live:
            derived = derived_cells(self.inputs, self.outputs)
            self.notices += refresh_formulas(self.document, written, self._entered, derived, before)
        self._entered = []


def _as_started(inputs: InputSet, after: Timeline | None) -> InputSet:
    """A projection that goes on keeps the start year and population that it began with."""
    if after is None or after.year == after.start:
        return inputs
    first = after.periods[0].inputs
    kept = {name: first.values[name] for name, table in first.design.inputs.items() if table.base_name in AT_START}
    return replace(inputs, values={**inputs.values, **kept})


def _fingerprint(projection: Projection) -> float:
    series = projection.series[EVERYONE]
    return float(sum(series(*line[1:])[-1] for line in projection.timeline.inputs.design.headlines))
