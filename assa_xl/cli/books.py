"""new, demography, run, check, aggregate, provinces and paste."""

from argparse import Namespace

from assa_xl.cli.terminal import csv_file, finish, formatted, print_table, printable, report_notices
from assa_xl.cli.wildcards import expanded
from assa_xl.jobs import books
from assa_xl.outputs.indicators import Series
from assa_xl.projection import EVERYONE
from assa_xl.sheets.design import Design
from assa_xl.workbook.provinces.marks import model_title


def new(options: Namespace) -> None:
    book = books.new(
        options.book, options.model, options.variant, options.province, options.example, options.demography
    )
    print(printable(f"Made {options.book}: {model_title(book)}, at {book.inputs.start_year}."))
    report_notices(book.notices)


def demography(options: Namespace) -> None:
    report_notices(books.write_demography(options.book, options.folder))
    print(printable(f"Wrote the tables in {options.folder}. Edit them, and give the folder to new --demography."))


def run(options: Namespace) -> None:
    names = ("to", "years", "origin", "store", "scenario", "output", "by_age")
    given = {name: getattr(options, name) for name in names}
    done = books.run(options.book, changes=options.set, save=not options.no_save, csv=csv_file(options.csv), **given)
    report_notices(done.notes)
    said, count, projection = list(map(str, done.saved)), done.new_values, done.outcome.projection
    if count:
        said.insert(1, f"{count:,} of its red cells {'has a new value' if count == 1 else 'have new values'}.")
    if finish(said, options.csv, done.csv_text):
        _print_headlines(projection.series[EVERYONE], projection.timeline.inputs.design, done.title)


def check(options: Namespace) -> None:
    title, notes = books.check(options.book)
    report_notices(notes)
    print(printable(f"{options.book}: {title}. No problems found."))


def aggregate(options: Namespace) -> None:
    from assa_xl.jobs.aggregate import aggregate

    given = {name: getattr(options, name) for name in ("to", "origin", "output", "by_age")}
    csv = csv_file(options.csv)
    total = aggregate(expanded(options.books, options.output, csv), csv=csv, **given)
    report_notices(total.notes)
    if finish(total.saved, options.csv, total.csv_text):
        _print_headlines(total.series[EVERYONE], total.design, total.title)


def provinces(options: Namespace) -> None:
    from assa_xl.jobs.provinces import provinces

    provinces(options.book)
    print(printable(f"Made {options.book}: the assumptions of the nine provinces."))


def paste(options: Namespace) -> None:
    from assa_xl.jobs.provinces import paste

    pasted = paste(options.source, options.book, options.province, options.output)
    report_notices(pasted.notes)
    finish(pasted.saved)
    print(printable(pasted.message))


def _print_headlines(series: Series, layout: Design, title: str) -> None:
    years = series.years
    step = next(step for step in (1, 2, 5, 10, 20, 50, 100, 200) if len(years) <= 4 * step + 1)
    shown = sorted({*range(0, len(years), step), len(years) - 1})
    rows = [[title, *(str(years[k]) for k in shown)]]
    for label, indicator, sex, ages in layout.headlines:
        values = series(indicator, sex, ages)
        rows.append([label, *(formatted(values[k], series.indicators[indicator].format) for k in shown)])
    print_table(rows)
