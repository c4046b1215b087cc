"""The commands that make, run and add up workbooks. Each takes its command's options as keywords."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any
from warnings import warn

from assa_xl.api.assumptions import Assumptions
from assa_xl.api.keywords import in_keywords, keywords, require_saving, whole
from assa_xl.api.results import Result
from assa_xl.api.tables import Report
from assa_xl.errors import refuse
from assa_xl.export import COLUMNS, records, series_lines
from assa_xl.jobs import aggregate as adding
from assa_xl.jobs import books
from assa_xl.jobs import provinces as provincial
from assa_xl.jobs.files import FilePath
from assa_xl.jobs.mortality import Tabulated
from assa_xl.jobs.mortality import mortality as tabulate
from assa_xl.projection import EVERYONE

if TYPE_CHECKING:
    import pandas as pd


def _origin(origin: str, *allowed: str) -> str:
    if origin not in allowed:
        raise refuse("origin", f"{origin!r} is not one of {', '.join(allowed)}")
    return origin


def _said(notes: Iterable[object]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(str(in_keywords(note)) for note in notes))


@keywords()
def new(
    book: FilePath,
    model: str = "assa2008",
    variant: str = "lite",
    *,
    province: str | None = None,
    example: str | None = None,
    demography: FilePath | None = None,
) -> Assumptions:
    """Make a workbook, .xlsx or .xlsm with buttons, and return its assumptions. It never replaces a file."""
    made = books.new(book, model, variant, province, example, demography)
    notes = _said(made.notices)
    for note in notes:
        warn(note, stacklevel=3)
    return Assumptions(made.inputs, notes)


@keywords()
def demography(book: FilePath, folder: FilePath) -> tuple[str, ...]:
    """Write out a workbook's four demographic tables, to edit for `new`. It replaces no file, and returns any notes."""
    return _said(books.write_demography(book, folder))


@keywords()
def run(
    book: FilePath,
    *,
    to: int | None = None,
    years: int | None = None,
    origin: str = "start",
    store: bool = False,
    scenario: FilePath | None = None,
    set: Mapping[str, Any] | None = None,
    output: FilePath | None = None,
    save: bool = True,
    csv: FilePath | None = None,
    by_age: bool = False,
) -> Result:
    """Project a workbook and write the results back into it, or into `output`, or with `save=False` nowhere.

    `origin` is the command's --from, and `set` takes numbers, text and arrays. `by_age` applies to the `csv` file.
    """
    if years is not None and to is not None:
        raise refuse("years", "give either to or years, not both")
    require_saving(output, save)
    done = books.run(
        book,
        to=whole("to", to),
        years=whole("years", years, 0),
        origin=_origin(origin, "start", "current", "store"),
        store=store,
        scenario=scenario,
        changes=() if set is None else set.items(),
        output=output,
        save=save,
        csv=csv,
        by_age=by_age,
    )
    return Result(done.outcome.projection, done.notes, tuple(done.outcome.user_rows()))


def check(book: FilePath) -> tuple[str, ...]:
    """The notes on a workbook, which is not changed. An `InputError` lists its problems, if it has any."""
    return _said(books.check(book)[1])


class Totals(Report):
    """The sum of several workbooks, as the group `all`, and each of them as a group of its own."""

    def __init__(self, total: adding.Aggregate) -> None:
        super().__init__(total.notes)
        self._total = total

    def to_frame(self) -> "pd.DataFrame":
        """The rows and columns of the CSV export."""
        import pandas as pd

        series = self._total.series
        rows = records(series_lines(series, self._total.by_age), series[EVERYONE].years)
        return pd.DataFrame(list(rows), columns=list(COLUMNS))

    def _csv_text(self) -> str:
        return self._total.csv_text()

    def _title(self) -> str:
        return self._total.title


@keywords()
def aggregate(
    books: Iterable[FilePath],
    *,
    to: int | None = None,
    origin: str = "start",
    output: FilePath | None = None,
    csv: FilePath | None = None,
    by_age: bool = False,
) -> Totals:
    """Project workbooks, which are not changed, and add them up. `origin` is the command's --from."""
    if isinstance(books, str | PathLike):
        raise TypeError("aggregate takes a list of workbooks")
    if not (paths := list(books)):
        raise refuse("books", "there are no workbooks to add up")
    origin = _origin(origin, "start", "current")
    return Totals(adding.aggregate(paths, to=whole("to", to), origin=origin, output=output, csv=csv, by_age=by_age))


class Mortality(Report):
    """Mortality tables and cohort life expectancies."""

    def __init__(self, done: Tabulated) -> None:
        super().__init__(done.notes)
        self._done = done

    def to_frame(self) -> "pd.DataFrame":
        """The rows and columns of the CSV export."""
        import pandas as pd

        return pd.DataFrame(list(self._done.records()), columns=list(COLUMNS))

    def _title(self) -> str:
        return f"{self._done.title}, from {self._done.tables.year}"


@keywords()
def mortality(
    book: FilePath,
    *,
    select_year: int | None = None,
    group: str | None = None,
    output: FilePath | None = None,
    save: bool = True,
    csv: FilePath | None = None,
) -> Mortality:
    """Fill a workbook's Life Tables sheet, which is added if need be. `group` chooses only what the sheet shows."""
    require_saving(output, save)
    year = whole("select_year", select_year)
    return Mortality(tabulate(book, select_year=year, group=group, output=output, save=save, csv=csv))


def provinces(book: FilePath) -> None:
    """Make a workbook of the nine provinces' assumptions. It never replaces a file."""
    provincial.provinces(book)


@keywords()
def paste(
    source: FilePath, book: FilePath | None = None, *, province: str | None = None, output: FilePath | None = None
) -> tuple[str, ...]:
    """Paste a province from a workbook made by `provinces` into `book`. Returns what was done, and then any notes.

    By default, the book and the province are those on the source's Initializer sheet.
    """
    pasted = provincial.paste(source, book, province, output)
    return _said([pasted.message, *pasted.notes])
