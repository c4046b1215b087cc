"""Original ASSA workbooks: convert, verify and replay."""

from collections.abc import Iterable, Mapping, Sequence
from math import inf
from numbers import Integral, Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

from assa_xl.api.keywords import keywords, require_saving
from assa_xl.api.tables import Report
from assa_xl.errors import refuse
from assa_xl.export import COLUMNS, csv_text
from assa_xl.jobs import convert as converting
from assa_xl.jobs import replay as replaying
from assa_xl.jobs import verify as verifying
from assa_xl.jobs.files import FilePath
from assa_xl.jobs.replay_outputs import export_rows
from assa_xl.legacy.carrying.report import UNTRIED, sections
from assa_xl.legacy.replay.changes import named_area
from assa_xl.legacy.verifying.published import published_figures

if TYPE_CHECKING:
    import pandas as pd


class _Rows(Report):
    def __init__(self, title: str, columns: Sequence[str], rows: Iterable[Any], notes: Iterable[object] = ()) -> None:
        super().__init__(notes)
        self._text, self._columns, self._rows = title, columns, list(rows)

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self._rows, columns=list(self._columns))

    def _title(self) -> str:
        return self._text


class Conversion(_Rows):
    """The frame is the conversion report, and the notes are those of its lines that need attention."""


class Contents(_Rows):
    """The frame has the buttons, and then the macros without one. The notes say what could not be run."""


class Verification(_Rows):
    """`passed` is whether the command would exit with 0. `saved` is the workbook of differences, if there is one."""

    def __init__(self, passed: bool, *table: Any, saved: Path | None = None) -> None:
        super().__init__("passed" if passed else "differences were found", *table)
        self.passed, self.saved = passed, saved

    def __bool__(self) -> bool:
        return self.passed


class Replay(_Rows):
    """The frame is the export. `year` is where the projection stands, and `replay[key]` is any cell's value."""

    def __init__(self, done: replaying.Replayed) -> None:
        notes = [*done.stored.warnings, *(f"Passed over: {each}" for each in done.passed_over), *done.notes]
        super().__init__(done.stored.summary, COLUMNS, export_rows(done.lines), notes)
        self.year, self._cells = done.year, done.cells

    def __getitem__(self, key: str) -> Any:
        """The key is as for `set`. A range gives a list of rows."""
        if not isinstance(key, str):
            raise TypeError("give a defined name, or an address such as 'Assumptions!C27'")
        rows = self._cells.read(named_area(self._cells, key, key))
        return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows

    def _csv_text(self) -> str:
        return csv_text(self._rows)


def convert(legacy: FilePath, *, output: FilePath, map: FilePath | None = None) -> Conversion:
    """Make a workbook from an original. If an input is not found, the error names a map file to edit."""
    with keywords():
        conversion, carried, *_ = converting.convert(legacy, output=output, map=map)
    rows = [
        (title, row[0], *(row[1:] if len(row) > 2 else ("", "", row[1])))
        for title, lines, _ in sections(conversion, carried)
        for row in lines
    ]
    columns, notes = ("section", "subject", "how", "range", "detail"), [UNTRIED, *conversion.notices, *carried]
    return Conversion(f"taken as {conversion.layout.title}", columns, rows, notes)


def replay(
    original: FilePath,
    *,
    list: bool = False,
    set: Mapping[str, object] | None = None,
    press: Sequence[str] = (),
    to: int | None = None,
    then: Sequence[str] = (),
    output: FilePath | None = None,
    csv: FilePath | None = None,
    answer: Sequence[str] = (),
    time_limit: float | None = None,
) -> Replay | Contents:
    """Run a workbook's own formulas and macros: `set`, the buttons in `press`, `to` a year, and those in `then`."""
    if to is not None and (isinstance(to, bool) or not isinstance(to, Integral)):
        raise refuse("to", f"{to!r} is not a year")
    if csv == "-":
        raise refuse("csv", "give a file's name, or use to_frame()")
    _check_numbers(time_limit=time_limit)
    options: dict[str, Any] = {"set": set or {}, "press": press, "to": to and int(to), "then": then, "output": output}
    options |= {"csv": csv, "answer": answer, "time_limit": time_limit}
    with keywords():
        if not list:
            return Replay(replaying.replay(original, **options))
        found = replaying.contents(original, **options)
    rows: Any = [button[:3] for button in found.buttons]
    used = {row[2].rpartition(".")[2].lower() for row in rows}
    rows += [("", "", name) for name in found.macros if name.rpartition(".")[2].lower() not in used]
    return Contents(found.stored.summary, ("button", "sheet", "macro"), rows, [*found.stored.warnings, *found.problems])


def verify(
    book: FilePath | None = None,
    *,
    against: FilePath | None = None,
    published: bool = False,
    replay: bool = False,
    map: FilePath | None = None,
    accept: FilePath | None = None,
    output: FilePath | None = None,
    save: bool = True,
    tolerance: float | None = None,
    absolute: float | None = None,
    absolute_rate: float | None = None,
    overall: float | None = None,
    answer: Sequence[str] | None = None,
    time_limit: float | None = None,
) -> Verification:
    """Compare as the command does. The frame has each figure compared or, with `replay`, each value that differs."""
    options = dict(locals())
    _check_numbers(1, tolerance=tolerance, overall=overall)
    _check_numbers(absolute=absolute, absolute_rate=absolute_rate, time_limit=time_limit)
    require_saving(output, save)
    allowed: dict[str, Any] = {"tolerance": tolerance, "absolute": absolute}
    with keywords():
        verifying.check_options(**options)
        if book is None:
            return _published()
        if replay:
            done = replaying.verify_replay(book, answer=answer or (), time_limit=time_limit, **allowed)
            rows: Any = [(str(each.cell), each.label, each.year, *each[3:]) for each in done.differences]
            columns = ("cell", "figure", "year", "stored", "replayed")
            return Verification(done.passed, columns, rows, [*done.stored.warnings, *done.notes])
        allowed |= {"absolute_rate": absolute_rate, "map": map}
        if against:
            found = verifying.verify_against(book, against, overall=overall, **allowed)
            rows = [(*p.theirs[:4], int(p.theirs.year), p.theirs.value, p.ours, found.allows(p)) for p in found.pairs]
            return Verification(found.passed, (*COLUMNS[:-1], "theirs", "ours", "within"), rows, found.notes)
        return _stored(verifying.verify(book, accept=accept, output=output, save=save, **allowed))


def _stored(result: verifying.Compared) -> Verification:
    verdict, comparison = result.verdict, result.verdict.comparison
    rows = [
        (str(f.cell), f.what, f.year, f.theirs, f.ours, verdict.tolerances.allow(f), f in verdict.accepted)
        for f in comparison.figures
    ]
    skipped = [
        f"{each.cell}: the row {each.label} was not compared" for each in comparison.readings if not each.compared
    ]
    columns = ("cell", "figure", "year", "stored", "ours", "within", "accepted")
    return Verification(result.passed, columns, rows, [*result.notes, *skipped], saved=result.saved)


def _published() -> Verification:
    rows = [
        (source, each.what, each.year, each.value, each.ours, each.tolerance, each.fitted, each.within)
        for source, figures in published_figures()
        for each in figures
    ]
    columns = ("source", "figure", "year", "published", "ours", "tolerance", "fitted", "within")
    note = "Our inputs were fitted to the figures marked as fitted, and agreement with those is not validation."
    return Verification(all(row[-1] for row in rows), columns, rows, [note])


def _check_numbers(below: float = inf, **given: Any) -> None:
    """A tolerance of 5, meant as 5%, would pass anything."""
    for name, value in given.items():
        if value is not None and (
            isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < below
        ):
            wanted = "a number, 0 or more" if below == inf else "a share below 1, such as 0.005"
            raise refuse(name, f"{value!r} is not {wanted}")
