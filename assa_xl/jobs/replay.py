"""Replay an original workbook, list what is in it, or verify it by replaying. Nothing else runs a macro."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from assa_xl.cells import Cell
from assa_xl.errors import InputError, Problem, gathering, raise_any, refuse
from assa_xl.excel.bulk import in_bulk
from assa_xl.excel.recalc import Check, Spreadsheet
from assa_xl.excel.xlsx.controls import Button
from assa_xl.jobs.replay_outputs import Outputs, export_rows
from assa_xl.jobs.watching import UNWATCHED, Watcher
from assa_xl.legacy.replay import saving
from assa_xl.legacy.replay.changes import Change, apply_changes, read_changes, undone
from assa_xl.legacy.replay.original import Original
from assa_xl.legacy.replay.results import ResultLine, read_results, result_lines
from assa_xl.legacy.replay.session import Session, label
from assa_xl.legacy.replay.stored import Parting, check_notes, check_summary, check_warnings, partings
from assa_xl.legacy.replay.years import Projector, year_cell, year_of

if TYPE_CHECKING:
    from assa_xl.jobs.files import FilePath

SECONDS = 120
_MOST_PROBLEMS = 20


class Stored(NamedTuple):
    """How the formulas compare with the results that the file stores, before anything is run."""

    check: Check
    summary: str
    warnings: list[str]

    def __str__(self) -> str:
        return " ".join([self.summary, *self.warnings])


class Progress(NamedTuple):
    """`span` is the first and last year, if those are known."""

    doing: str
    year: int | None = None
    span: tuple[int, int] | None = None


@dataclass
class Contents:
    buttons: list[Button]
    macros: list[str]
    problems: list[Problem]
    stored: Stored


@dataclass
class Replayed:
    """`year` is where the projection stands, and `lines` are the rows of the Results sheets up to it."""

    stored: Stored
    pressed: list[Button]
    year: int | None
    lines: list[ResultLine]
    passed_over: list[Problem]
    notes: list[Problem]
    cells: Spreadsheet
    saved: list[Path] = field(default_factory=list)

    def csv_text(self) -> str:
        from assa_xl.export import csv_text

        return csv_text(export_rows(self.lines))


@dataclass
class Verified:
    stored: Stored
    pressed: list[Button]
    year: int
    compared: int
    differences: list[Parting]
    notes: list[Problem]

    @property
    def passed(self) -> bool:
        return not self.differences


def contents(original: "FilePath", **unwanted: object) -> Contents:
    """The buttons and macros, and all that could not be run. Only functions that cells use are run."""
    for name in (name for name, value in unwanted.items() if value not in (None, [], (), {})):
        raise refuse(f"--{name.replace('_', '-')}", "this does not go with --list, which runs no button")
    run = _Run(original, (), None, None)
    session = run.session
    dead = [Problem(label(each), fault) for each in run.original.buttons if (fault := session.fault(each))]
    problems = [*run.original.problems, *run.stored.check.refused, *session.macros.problems(), *dead]
    return Contents(run.original.buttons, session.macros.names(), list(dict.fromkeys(problems)), run.stored)


def replay(
    original: "FilePath",
    *,
    set: Mapping[str, object] | Iterable[tuple[str, object]] = (),
    press: Sequence[str] = (),
    to: int | None = None,
    then: Sequence[str] = (),
    output: "FilePath | None" = None,
    csv: "FilePath | None" = None,
    answer: Sequence[str] = (),
    time_limit: float | None = None,
    watcher: Watcher = UNWATCHED,
    progress: Callable[[Progress], None] | None = None,
) -> Replayed:
    """In this order: `set`, the buttons in `press`, the projection `to` a year, and the buttons in `then`.

    A `csv` of "-" writes no file, and only makes sure that there is something to export.
    """
    outputs = Outputs(Path(original), output, csv)
    run = _Run(original, answer, time_limit, progress)
    session, cells = run.session, run.session.cells
    changes, before, after = _requests(session, set.items() if isinstance(set, Mapping) else set, press, then)
    if (
        csv is not None
        and not read_results(run.original)
        and not any("result" in each.lower() for each in cells.sheet_names())
    ):
        raise _nothing_to_export()
    run.begin(watcher, changes)
    first_year = run.year
    run.notes += apply_changes(cells, changes)
    for change in changes:
        for macro in session.change_handlers(change.area.sheet):
            run.notes.append(Problem(change.where, f"typing this in Excel would run {macro}, which was not run"))
    cells.uncalculated = bool(changes)
    for button in before:
        session.press(button)
    if to is not None:
        run.project(to, f"--to {to}")
    for button in after:
        session.press(button)
    if not session.pressed or (cells.uncalculated and not cells.automatic):
        if changes and not cells.automatic:
            run.notes.append(Problem("--set", "calculation is manual, so the workbook was calculated once, as by F9"))
        cells.calculate()
    run.notes += undone(cells, changes)
    lines = run.lines()
    if changes and lines and first_year and (run.earliest or first_year) > min(lines[0].values, default=first_year):
        kept = f"up to {run.earliest or first_year} are from before the change"
        run.notes.append(Problem("--set", f"the years of Results {kept}. To project from the start, use --to YEAR"))
    if csv is not None:
        if not any(line.values for line in lines):
            raise _nothing_to_export()
        run.notes += _rescaled(lines)
    result = Replayed(run.stored, session.pressed, run.year, lines, session.macros.passed_over, run.all_notes(), cells)
    with in_bulk():
        workbook = b""
        if outputs.book:
            result.notes += saving.losses(run.original, outputs.book)
            workbook = saving.workbook_bytes(run.original, cells, outputs.book.suffix.lower() == ".xlsm")
        result.saved = outputs.write(workbook, result.csv_text() if outputs.csv else "")
    return result


def verify_replay(
    original: "FilePath",
    *,
    tolerance: float | None = None,
    absolute: float | None = None,
    answer: Sequence[str] = (),
    time_limit: float | None = None,
    watcher: Watcher = UNWATCHED,
    progress: Callable[[Progress], None] | None = None,
) -> Verified:
    """Reset, project to the year that the file stands at, and compare every value that it stores."""
    run = _Run(original, answer, time_limit, progress)
    year = run.year
    run.begin(watcher, [])
    if year is None:
        Projector(run.session, run.year_cell, "--replay")
        raise refuse(run.year_cell, "this holds no year. Project the workbook in Excel, save it, and verify again")
    if run.project(year, "--replay") == year:
        run.notes.append(Problem("--replay", "the workbook stands at its start year, so only the reset is checked"))
    skipped = {*run.stored.check.random, *run.stored.check.unstored, *run.typed}
    with in_bulk():
        compared, found = partings(run.original, run.session.cells, year, skipped, tolerance or 0, absolute or 0)
    return Verified(run.stored, run.session.pressed, year, compared, found, run.all_notes())


class _Run:
    """`earliest` is the earliest year that the workbook has stood at between buttons."""

    def __init__(
        self,
        path: "FilePath",
        answers: Sequence[str],
        seconds: float | None,
        progress: Callable[[Progress], None] | None,
    ) -> None:
        with in_bulk():
            self.original = Original(Path(path))
            self.session = Session(self.original, seconds or SECONDS, _listed(answers))
        self.notes: list[Problem] = []
        self.typed: list[Cell] = []
        self.earliest: int | None = None
        self._progress, self._now = progress or (lambda _: None), Progress("Checking")
        self.session.on_press = self._on_press
        self.session.macros.on_step = self._tell

    @cached_property
    def stored(self) -> Stored:
        with in_bulk():
            check = self.session.cells.check()
        return Stored(check, check_summary(check), list(check_warnings(check, self.original.features().manual)))

    @cached_property
    def year_cell(self) -> Cell | None:
        return year_cell(self.session)

    @property
    def year(self) -> int | None:
        return year_of(self.session, self.year_cell)

    def _on_press(self, button: Button) -> None:
        self._now = self._now._replace(doing=button.caption, year=self.year)
        self.earliest = min(filter(None, (self.earliest, self._now.year)), default=None)
        self._progress(self._now)

    def _tell(self) -> None:
        """Reading a formula in the middle of a macro could set off a calculation."""
        cells = self.session.cells
        if self._now.year and self.year_cell and not cells.formula(self.year_cell):
            self._now = self._now._replace(year=self.year or self._now.year)
        self._progress(self._now)

    def begin(self, watcher: Watcher, changes: Sequence[Change]) -> None:
        """Stops unless every formula can be run, or is about to be replaced."""
        check = self.stored.check
        replaced = {str(cell) for change in changes for cell in change.cells()} if changes else set()
        problems = [
            each for each in dict.fromkeys([*self.original.problems, *check.refused]) if each.where not in replaced
        ]
        if len(problems) > _MOST_PROBLEMS:
            more = Problem("", f"And {len(problems) - _MOST_PROBLEMS:,} more, which replay --list shows")
            problems[_MOST_PROBLEMS:] = [more]
        raise_any(problems)
        watcher.say(self.stored)
        self.notes += check_notes(check)
        on_opening = not self.original.source.is_xls and self.original.package.settings.calculates_on_opening()
        if (check.unstored or on_opening) and not check.refused:
            self.session.cells.calculate()

    def project(self, to: int, option: str) -> int:
        """Returns the start year."""
        projector, starts = Projector(self.session, self.year_cell, option), []

        def on_reset(start: int) -> None:
            starts.append(start)
            self._now = self._now._replace(span=(start, to))

        projector.project(to, on_reset)
        self._now, self.earliest = self._now._replace(span=None), starts[0]
        self.notes += projector.notes
        self.typed += projector.typed
        return starts[0]

    def lines(self) -> list[ResultLine]:
        year, lines = self.year, list[ResultLine]()
        self.earliest = min(filter(None, (self.earliest, year)), default=None)
        for results in read_results(self.session.cells):
            lines += result_lines(results, year, self.original.source.percent_cells)
            if later := [
                each for row in results.rows for each, value in row.numbers.items() if value and year and each > year
            ]:
                message = f"the projection stands at {year}, so the figures for {min(later)} and later are left from an"
                self.notes.append(Problem(results.sheet, f"{message} earlier run. They are not shown or exported"))
        return lines

    def all_notes(self) -> list[Problem]:
        notes = list(self.notes)
        if self.session.cells.used_chance or self.session.macros.used_chance:
            notes.append(Problem("", "the workbook uses random numbers or the clock, so another run may differ"))
        notes += [Problem(f"--answer {each}", "no macro asked for this") for each in self.session.macros.answers]
        return notes


def _listed(texts: Sequence[str]) -> list[str]:
    return [texts] if isinstance(texts, str) else list(texts)


def _requests(
    session: Session, settings: Iterable[tuple[str, object]], press: Sequence[str], then: Sequence[str]
) -> tuple[list[Change], list[Button], list[Button]]:
    """Every fault in them is listed at once."""
    problems, changes, buttons = list[Problem](), [], {}
    with gathering(problems):
        changes = read_changes(session.cells, settings)
    for asked in (*_listed(press), *_listed(then)):
        with gathering(problems):
            buttons[asked] = session.find(asked)
    raise_any(problems)
    return changes, [buttons[each] for each in _listed(press)], [buttons[each] for each in _listed(then)]


def _rescaled(lines: Iterable[ResultLine]) -> Iterator[Problem]:
    for scale in (100, 1000, 100_000):
        if cells := [line.cell for line in lines if line.scale == scale]:
            rows = f"this row and {len(cells) - 1:,} more are" if len(cells) > 1 else "this row is"
            yield Problem(str(cells[0]), f"{rows} divided by {scale:,} in the export, where rates are fractions")


def _nothing_to_export() -> InputError:
    return refuse("--csv", "there is no Results sheet with figures under a row of years. Use -o to save every cell")
