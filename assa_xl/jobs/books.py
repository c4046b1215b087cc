"""new, demography, run and check."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from os.path import lexists
from pathlib import Path

from assa_xl.analysis.effects import idle_lines, repeats, surprises
from assa_xl.errors import InputError, Problem, raise_any, refuse
from assa_xl.excel.xlsx import Write, write_together
from assa_xl.export import csv_text, records, standard_lines, user_lines
from assa_xl.inputs.cautions import is_advice
from assa_xl.inputs.changes import Change, by_date, changed, differences
from assa_xl.inputs.defaults import default_inputs, sources, template_name
from assa_xl.inputs.demography import table_files
from assa_xl.inputs.input_set import InputSet
from assa_xl.inputs.own_tables import dated_demography, tables_of, with_own_tables
from assa_xl.inputs.scenario_table import find_scenario, table_notices
from assa_xl.jobs.files import Destinations, FilePath, Saved, check_new
from assa_xl.projection import Projection, Timeline, plan
from assa_xl.sheets.design import design
from assa_xl.sheets.variants.provinces import province_code
from assa_xl.workbook.book import Book, Outcome
from assa_xl.workbook.files import new_book, open_book
from assa_xl.workbook.provinces.marks import mark_region, model_title


def new(
    path: FilePath,
    model: str = "assa2008",
    variant: str = "lite",
    province: str | None = None,
    example: str | None = None,
    demography: FilePath | None = None,
) -> Book:
    """A model of several groups takes a folder of `demography` for each, under the group's name."""
    check_new(Path(path))
    name = template_name(model, variant, province, example)
    if demography is None:
        inputs, credits, notes = default_inputs(model, variant, name), sources(name), list[Problem]()
    else:
        inputs, credits, notes = with_own_tables(design(model, variant), name, Path(demography))
    book = _make(inputs, credits, province, Path(path))
    book.notices = notes
    return book


def write_demography(path: FilePath, folder: FilePath) -> list[Problem]:
    """The workbook's tables, as `new` takes them. No file is replaced. Returns the notes."""
    _, book = open_book(Path(path))
    files = {
        Path(folder, group, name): text
        for group in book.design.groups
        for name, text in table_files(tables_of(book.inputs, group)).items()
    }
    raise_any(Problem(str(file), "the file already exists. Choose another folder") for file in files if lexists(file))
    for file in files:
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise refuse(file.parent, f"this folder cannot be made: {error.strerror}") from None
    write_together([Write(file, text.encode()) for file, text in files.items()])
    return [*book.notices, *dated_demography(book.inputs)]


def save_new(inputs: InputSet, path: FilePath) -> Book:
    """A new workbook of any assumptions. Like `new`, it never replaces a file."""
    from assa_xl.workbook.own_inputs import credited, in_new_places

    check_new(Path(path))
    inputs = in_new_places(inputs)
    return _make(inputs, *credited(inputs), Path(path))


def _make(inputs: InputSet, credits: dict[str, str], province: str | None, path: Path) -> Book:
    package, book = new_book(inputs, credits, path)
    if province:
        mark_region(book, province_code(province))
    package.save(path, overwrite=False)
    return book


@dataclass
class Run:
    title: str
    outcome: Outcome
    by_age: bool
    notes: list[Problem]
    new_values: int  # how many red cells of the saved workbook were changed
    saved: Sequence[Saved] = ()

    def csv_text(self) -> str:
        projection = self.outcome.projection
        lines = chain(standard_lines(projection, self.by_age), user_lines(self.outcome.user_rows()))
        return csv_text(records(lines, projection.years))


def run(
    path: FilePath,
    *,
    to: int | None = None,
    years: int | None = None,
    origin: str = "start",
    store: bool = False,
    scenario: FilePath | None = None,
    changes: Iterable[Change] = (),
    output: FilePath | None = None,
    save: bool = True,
    csv: FilePath | None = None,
    by_age: bool = False,
) -> Run:
    if store and not save:
        raise refuse("--store", "the population is stored in the workbook, so this cannot go with --no-save")
    package, book = open_book(Path(path))
    files = Destinations(Path(path), output, save, csv, [Path(scenario)] if scenario else [])
    entered = book.inputs
    changes = list(changes)
    _enter(book, scenario, changes)
    earlier = book.origin(origin) if scenario or changes else None
    outcome = advance(book, to, years, origin, store) if save else book.project(to, years, origin)
    book.notices += idle_lines(book.inputs, outcome.projection.timeline.year)
    if scenario or changes:
        book.notices += _unmoved(entered, book.inputs, earlier, outcome.projection)
    count = sum(1 for _ in differences(entered, book.inputs)) if save else 0
    done = Run(model_title(book), outcome, by_age, book.notices, count)
    done.saved = files.write(package, done.csv_text)
    return done


def _unmoved(old: InputSet, new: InputSet, earlier: Timeline | None, projection: Projection) -> Iterator[Problem]:
    """What the changes of this run did not do, unless they are to the years projected or to no assumption at all."""
    to, touched = projection.timeline.year, [table for table, _, _ in differences(old, new)]
    only_others = touched and not any(table.in_model for table in touched) and old.listings == new.listings
    if old.start_year == new.start_year and to > new.start_year and not only_others:
        with suppress(InputError):  # the changes may be what mends the workbook
            yield from surprises(Projection(plan(old, to, earlier)), projection, "")


def advance(
    book: Book, to: int | None = None, years: int | None = None, origin: str = "start", store: bool = False
) -> Outcome:
    """Project a workbook and write the results into it, whether it is a file or open under a button."""
    outcome = book.project(to, years, origin)
    book.write(outcome, store)
    return outcome


def _enter(book: Book, name: FilePath | None, changes: list[Change]) -> None:
    """The scenario and then the changes, checked together, since one may mend what the other would break."""
    try:
        scenario = None if name is None else find_scenario(book.inputs, name if isinstance(name, str) else Path(name))
    except InputError as error:
        try:
            changed(book.inputs, by_date(book.inputs, changes, ())[0])
        except InputError as also:
            raise InputError([*error.problems, *also.problems]) from None
        raise
    old, every = book.inputs, [*(scenario.changes if scenario else ()), *changes]
    book.enter(every, scenario.dated if scenario else ())
    if scenario and scenario.is_built_in:
        old, every = changed(old, scenario.changes, check=False), changes
    book.notices += repeats(old, by_date(old, every, ())[0], "")


def check(path: FilePath) -> tuple[str, list[Problem]]:
    """The model's title, and notes. Some faults show only in a projection, so one is made, in memory."""
    from assa_xl.workbook.reports.fit import fit_notices

    _, book = open_book(Path(path))
    try:
        book.origin("current")
    except InputError as error:
        book.notices += error.problems
    book.notices += [*fit_notices(book), *table_notices(book.inputs)]
    advance(book)
    return model_title(book), [notice for notice in book.notices if not is_advice(notice)]
