"""new, run and check."""

from argparse import Namespace
from itertools import chain
from pathlib import Path

from assa_xl.cli.outputs import Destinations, check_new
from assa_xl.cli.terminal import formatted, print_table, printable, report_notices, say
from assa_xl.errors import InputError, refuse
from assa_xl.export import csv_text, records, standard_lines, user_lines
from assa_xl.inputs.cautions import ASSA_CAUTION
from assa_xl.inputs.changes import changed, differences
from assa_xl.inputs.defaults import build_inputs, default_inputs, sources, template_name
from assa_xl.inputs.demography import Demography, read_tables
from assa_xl.inputs.scenarios import scenario_for
from assa_xl.outputs.indicators import Series
from assa_xl.projection import EVERYONE, Projection
from assa_xl.sheets.design import Design, design
from assa_xl.workbook.book import Book
from assa_xl.workbook.files import new_book, open_book
from assa_xl.workbook.provinces.marks import mark_region, model_title


def new(options: Namespace) -> None:
    path = options.book
    check_new(path)
    name = template_name(options.model, options.variant, options.province, options.example)
    if options.demography:
        tables = _demography(options.demography, design(options.model, options.variant))
        inputs = build_inputs(options.model, options.variant, tables, template=name)
    else:
        inputs = default_inputs(options.model, options.variant, name)
    package, book = new_book(inputs, sources(name, own_demography=bool(options.demography)), path)
    if options.province:
        mark_region(book, options.province.upper())
    package.save(path, overwrite=False)
    print(printable(f"Made {path}: {model_title(book)}, at {inputs.start_year}."))


def _demography(folder: Path, layout: Design) -> dict[str, Demography]:
    """A model of several groups takes a folder for each, under the group's name."""
    if layout.name_in(layout.groups[0], "MaleMigration") not in layout.inputs:
        raise refuse("--demography", f"{layout.title} does not take these tables")
    return {group: read_tables(folder / group) for group in layout.groups}


def run(options: Namespace) -> None:
    if options.store and options.no_save:
        raise refuse("--store", "the population is stored in the workbook, so this cannot go with --no-save")
    package, book = open_book(options.book)
    to = Destinations(options, options.book, [Path(options.scenario)] if options.scenario else [])
    entered = book.inputs
    _enter(book, options)
    outcome = book.project(options.to, options.years, options.origin)
    if to.book:
        book.write(outcome, options.store)
    report_notices(book.notices)
    to.save(package)
    if to.book and (count := sum(1 for _ in differences(entered, book.inputs))):
        say(f"{count:,} of its red cells {'has a new value' if count == 1 else 'have new values'}.")
    if to.csv:
        lines = chain(standard_lines(outcome.projection, options.by_age), user_lines(outcome.user_rows()))
        to.export(csv_text(records(lines, outcome.projection.years)))
    if not to.quiet:
        print_headlines(outcome.projection, model_title(book))


def _enter(book: Book, options: Namespace) -> None:
    """The scenario and then --set, checked together, since one may mend what the other would break."""
    try:
        scenario = None if options.scenario is None else scenario_for(book.design, options.scenario)
    except InputError as error:
        try:
            changed(book.inputs, options.set)
        except InputError as also:
            raise InputError([*error.problems, *also.problems]) from None
        raise
    book.enter([*(scenario.changes if scenario else ()), *options.set], scenario.dated if scenario else ())


def print_headlines(projection: Projection, title: str = "") -> None:
    layout = projection.timeline.inputs.design
    print_series(projection.series[EVERYONE], layout, title or layout.title)


def print_series(series: Series, layout: Design, title: str) -> None:
    years = series.years
    step = next(step for step in (1, 2, 5, 10, 20, 50, 100, 200) if len(years) <= 4 * step + 1)
    shown = sorted({*range(0, len(years), step), len(years) - 1})
    rows = [[title, *(str(years[k]) for k in shown)]]
    for label, indicator, sex, ages in layout.headlines:
        values = series(indicator, sex, ages)
        rows.append([label, *(formatted(values[k], series.indicators[indicator].format) for k in shown)])
    print_table(rows)


def check(options: Namespace) -> None:
    """Some faults show only in a projection, so make one, in memory."""
    from assa_xl.workbook.reports.fit import fit_notices

    _, book = open_book(options.book)
    try:
        book.origin("current")
    except InputError as error:
        book.notices += error.problems
    book.notices += fit_notices(book)
    book.write(book.project())
    report_notices(notice for notice in book.notices if notice != ASSA_CAUTION)
    print(printable(f"{options.book}: {model_title(book)}. No problems found."))
