"""aggregate. Each workbook is projected afresh, as `run` would, so no stale result is added."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from assa_xl.analysis.aggregation import added_up
from assa_xl.errors import InputError, Problem, raise_any, refuse
from assa_xl.excel.xlsx import Package, same_file
from assa_xl.export import as_text, csv_text, records, series_lines
from assa_xl.inputs.cautions import cautions
from assa_xl.jobs.files import Destinations, FilePath, Saved
from assa_xl.outputs.indicators import Series
from assa_xl.projection import EVERYONE, Projection, plan
from assa_xl.sheets.design import Design
from assa_xl.workbook.book import Book
from assa_xl.workbook.files import open_book
from assa_xl.workbook.provinces.marks import REGION


@dataclass
class Aggregate:
    """`series` has the whole, and then each workbook under its province, or else its file's name."""

    design: Design
    series: dict[str, Series]
    by_age: bool
    notes: list[Problem]
    saved: Sequence[Saved] = ()

    @property
    def title(self) -> str:
        _, *names = self.series
        title = f"Sum of {', '.join(names)}"
        return title if len(title) < 45 else f"Sum of {len(names)}"

    def csv_text(self) -> str:
        lines = series_lines({as_text(name): series for name, series in self.series.items()}, self.by_age)
        return csv_text(records(lines, self.series[EVERYONE].years))


def aggregate(
    books: Iterable[FilePath],
    *,
    to: int | None = None,
    origin: str = "start",
    output: FilePath | None = None,
    csv: FilePath | None = None,
    by_age: bool = False,
) -> Aggregate:
    if output is not None and Path(output).suffix.lower() != ".xlsx":
        raise refuse(output, "the name must end in .xlsx: this workbook holds only results, and no buttons.")
    paths, notes = [Path(path) for path in books], list[Problem]()
    files = Destinations(None, output, csv=csv, inputs=paths)
    opened = _open(paths)
    _require_alike(opened, notes)
    parts = dict(zip(_names(opened), _project(opened, to, origin, notes), strict=True))
    inputs, package = [part.timeline.inputs for part in parts.values()], None
    total = Aggregate(inputs[0].design, added_up(parts, notes), by_age, notes)
    if files.book:
        from assa_xl.workbook.making.totals import totals_workbook

        sources = [(name, path.name, own.design.title) for name, path, own in zip(parts, paths, inputs, strict=True)]
        package = Package.from_bytes(totals_workbook(inputs[0], total.series, sources), str(files.book))
    total.saved = files.write(package, total.csv_text)
    return total


def _in(path: Path, problem: Problem) -> Problem:
    if problem.where in ("", str(path)):
        return problem
    return Problem(f"{path}, {problem.where}", problem.message)


def _open(paths: Sequence[Path]) -> dict[Path, Book]:
    books: dict[Path, Book] = {}
    problems: list[Problem] = []
    for path in paths:
        try:
            _, book = open_book(path)
            if any(same_file(path, other) for other in books):
                raise refuse(path, "this workbook is given twice")
            books[path] = book
        except InputError as error:
            problems += [_in(path, problem) for problem in error.problems]
    raise_any(problems)
    return books


def _require_alike(books: dict[Path, Book], notices: list[Problem]) -> None:
    first, *_ = (book.design for book in books.values())
    regions: dict[object, Path] = {}
    for path, book in books.items():
        if book.design.history:
            raise refuse(path, f"workbooks of this model, {book.design.title}, cannot be added up")
        if book.design.indicators.keys() != first.indicators.keys():
            raise refuse(path, f"{book.design.title} cannot be added to {first.title}: their results differ in kind")
        region = book.state.get(REGION)
        if region and regions.setdefault(region, path) != path:
            raise refuse(path, f"{regions[region]} holds the same province, {region}, which would count twice")
    if len(titles := {book.design.title for book in books.values()}) > 1:
        notices.append(Problem("", f"these workbooks hold different models: {', '.join(sorted(titles))}"))
    if regions and len(regions) < len(books):
        notices.append(Problem("", "some of these workbooks are provinces and some are not. Check for overlap"))


def _names(books: dict[Path, Book]) -> list[str]:
    names = [str(book.state.get(REGION) or path.stem) for path, book in books.items()]
    counts = Counter(name.casefold() for name in (EVERYONE, *names))
    return [name if counts[name.casefold()] == 1 else f"{name} ({k})" for k, name in enumerate(names, 1)]


def _project(books: dict[Path, Book], to: int | None, origin: str, notes: list[Problem]) -> list[Projection]:
    targets = {book.inputs.target_year for book in books.values()}
    if to is None and len(targets) > 1:
        raise refuse("--to", f"give a year: the workbooks' target years run from {min(targets)} to {max(targets)}")
    last = min(targets) if to is None else to
    projections, problems = [], []
    for path, book in books.items():
        try:
            if origin == "start":
                book.note_fresh_start("To go on from those, add --from current", edits=False)
                projections.append(Projection(plan(book.inputs, last, where="--to")))
                book.notices += projections[-1].unheeded()
            else:
                projections.append(book.project(last, origin=origin).projection)
        except InputError as error:
            problems += [_in(path, problem) for problem in error.problems]
        notes += [_in(path, notice) for notice in (*book.notices, *cautions(book.inputs, last))]
    raise_any(problems)
    return projections
