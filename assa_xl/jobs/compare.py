"""Projecting scenarios, and setting them side by side."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from assa_xl.analysis import comparison
from assa_xl.analysis.sampling.paired import exported_keys
from assa_xl.analysis.sampling.stored_sample import KEY
from assa_xl.errors import Problem, refuse
from assa_xl.export import COLUMNS, as_text, csv_text, records, standard_lines
from assa_xl.inputs.cautions import cautions
from assa_xl.inputs.input_set import InputSet
from assa_xl.jobs.compare_draws import Drawn, require_sampling, with_intervals
from assa_xl.jobs.files import Destinations, FilePath, Saved
from assa_xl.jobs.typed import typed_cases, typed_settings
from assa_xl.jobs.watching import UNWATCHED, Watcher
from assa_xl.sheets.reports.comparison import MOST_SCENARIOS, STATUS
from assa_xl.workbook.book import Book
from assa_xl.workbook.files import open_book
from assa_xl.workbook.reports.apart import Apart
from assa_xl.workbook.reports.comparison import enter_comparison
from assa_xl.workbook.reports.fit import open_with_fit_sheet

_FRESH_START = "Each scenario starts from the assumptions as they now stand, in the start year"


@dataclass
class Compared:
    """With draws, the export has their medians, and needs the job to have been asked for an `export`."""

    comparison: comparison.Comparison
    notes: list[Problem]
    saved: list[Saved] = field(default_factory=list)
    drawn: Drawn | None = None

    @property
    def columns(self) -> tuple[str, ...]:
        return (*COLUMNS, "scenario", *(("low", "high") if self.comparison.intervals else ()))

    def records(self, shown: Callable[[str], str] = str) -> Iterator[tuple[Any, ...]]:
        if found := self.comparison.intervals:
            for *line, name in exported_keys(self.comparison):
                rows = zip(self.comparison.years, *found[(*line, name)].tolist(), strict=True)
                yield from ((*line, year, median, shown(name), *ends) for year, median, *ends in rows)
            return
        for name, projection in self.comparison.projections.items():
            yield from ((*record, shown(name)) for record in records(standard_lines(projection), projection.years))

    def csv_text(self) -> str:
        return csv_text(self.records(as_text), self.columns)

    def keep_sample(self, book: Book) -> None:
        if self.drawn:
            book.state.pack(KEY, self.drawn.sample.encode())

    def finish(self) -> None:
        """Once a new sample is saved, or is not to be."""
        if self.drawn:
            self.drawn.sampler.checkpoint.remove()


def compare_inputs(
    inputs: InputSet,
    scenarios: Sequence[comparison.Case],
    to: int | None = None,
    *,
    draws: int | None = None,
    watcher: Watcher = UNWATCHED,
    stored: Callable[[], Any] = lambda: None,
    export: bool = False,
) -> Compared:
    """`stored` gives the workbook's sample, encoded, or None. What is not given is read from the scenario table."""
    with typed_settings(inputs, to, draws) as (to, draws):
        if draws is not None:
            require_sampling(inputs, draws)
        done = _compare(inputs, scenarios or typed_cases(inputs), to)
        if draws is not None:
            found = with_intervals(done.comparison, inputs, draws, export, stored, watcher, done.notes)
            done.comparison, done.drawn = found
        return done


def _compare(inputs: InputSet, scenarios: Sequence[comparison.Case], to: int | None) -> Compared:
    notes: list[Problem] = []
    found = comparison.compare(inputs, scenarios, to, notes)
    for projection in found.projections.values():
        for _, each in projection.timeline.periods:
            notes += cautions(each, projection.timeline.year)
    for name, projection in found.projections.items():
        notes += [replace(note, message=f"{note.message} (scenario {name})") for note in projection.unheeded()]
    return Compared(found, notes)


def compare(
    path: FilePath,
    scenarios: Sequence[comparison.Case],
    *,
    to: int | None = None,
    draws: int | None = None,
    output: FilePath | None = None,
    save: bool = True,
    csv: FilePath | None = None,
    watcher: Watcher = UNWATCHED,
    export: bool = False,
) -> Compared:
    package, book = open_with_fit_sheet(Path(path)) if draws else open_book(Path(path))
    read = [Path(each) for _, each in scenarios if not isinstance(each, InputSet)]
    files = Destinations(Path(path), output, save, csv, read)
    files.check_name(package)
    if files.book and len(scenarios) > MOST_SCENARIOS:
        raise refuse("SCENARIO", f"the sheet has room for {MOST_SCENARIOS} scenarios, not {len(scenarios)}")
    scenarios = scenarios or typed_cases(book.inputs, MOST_SCENARIOS if files.book else None)
    stored, export = partial(book.state.unpack, KEY), export or csv is not None
    done = compare_inputs(book.inputs, scenarios, to, draws=draws, watcher=watcher, stored=stored, export=export)
    book.note_fresh_start(_FRESH_START)
    book.notices += done.notes
    if files.book:
        done.keep_sample(book)
        enter_comparison(package, book, done.comparison)
    done.notes, done.saved = book.notices, files.write(package, done.csv_text)
    done.finish()
    return done


def compare_apart(book: Book, watcher: Watcher) -> tuple[Compared, bytes]:
    """The scenario table of an open workbook. The report is a workbook of its own."""
    cases, stored = typed_cases(book.inputs, MOST_SCENARIOS), partial(book.state.unpack, KEY)
    done, apart = compare_inputs(book.inputs, cases, watcher=watcher, stored=stored), Apart(book)
    done.keep_sample(book)
    done.finish()
    book.note_fresh_start(_FRESH_START)
    enter_comparison(apart.package, apart.book, done.comparison)
    done.notes = [*book.notices, *done.notes]
    return done, apart.finished(STATUS, done.notes)
