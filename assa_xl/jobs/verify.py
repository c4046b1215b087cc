"""Compare a workbook's results with our model's or its own macros', or ours with other figures.

Each form loads what it needs only when it is asked for: a replay has no use for our engine.
"""

from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from assa_xl.errors import InputError, Problem, refuse
from assa_xl.excel.bulk import in_bulk
from assa_xl.excel.xlsx import check_writable, write_atomically
from assa_xl.legacy.reading.source import Legacy, open_legacy
from assa_xl.legacy.verifying.accepted import read_accepted
from assa_xl.legacy.verifying.figures import Tolerances
from assa_xl.legacy.verifying.verdict import Verdict

if TYPE_CHECKING:
    from assa_xl.jobs.files import FilePath
    from assa_xl.legacy.finding.conversion import Conversion
    from assa_xl.legacy.verifying.against import Against

_ORIGINAL = Tolerances(relative=1e-3, people=0.5, rates=1e-6)
_OWN = Tolerances(relative=1e-6, people=1e-6, rates=1e-9)
_AGAINST = Tolerances(relative=0.01, people=0.0, rates=0.0)
_FOR_OUR_MODEL = ("map", "against", "overall", "accept", "output", "absolute_rate")


@dataclass
class Compared:
    """The results that a workbook stores, against our model's."""

    verdict: Verdict
    title: str
    is_original: bool
    notes: list[Problem]
    saved: Path | None = None

    @property
    def passed(self) -> bool:
        return not self.verdict.failed


class NothingComparedError(InputError):
    found: Compared


def check_options(**given: Any) -> None:
    """Refuses those that belong to another form of verify."""
    given["no_save"] = not given["save"]
    if not given["replay"]:
        _only_without("verify unless --replay is given", answer=given["answer"], time_limit=given["time_limit"])
    if given["published"]:
        names = ("book", "replay", *_FOR_OUR_MODEL, "no_save", "tolerance", "absolute")
        _only_without("--published", **{name: given[name] for name in names})
    elif given["book"] is None:
        raise refuse("verify", "give a workbook, or --published")
    elif given["replay"]:
        _only_without("--replay", **{name: given[name] for name in _FOR_OUR_MODEL})
    elif given["against"]:
        _only_without("--against", accept=given["accept"], output=given["output"])
    elif given["overall"] is not None:
        raise refuse("--overall", "this goes with --against")


def _only_without(what: str, **given: object) -> None:
    for name, value in given.items():
        if value is not None and value is not False:
            raise refuse("BOOK" if name == "book" else f"--{name.replace('_', '-')}", f"this does not go with {what}")


@in_bulk()
def verify_against(
    book: "FilePath", against: "FilePath", *, map: "FilePath | None", overall: float | None, **tolerances: float | None
) -> "Against":
    from assa_xl.legacy.verifying.against import Against
    from assa_xl.workbook.files import open_book

    if converted := _converted(open_legacy(Path(book)), map):
        inputs, notes = converted[0].inputs, converted[1]
    else:
        _, own = open_book(Path(book))
        inputs, notes = own.inputs, own.notices
    return Against(Path(against), inputs, notes, _AGAINST.unless(**tolerances), overall)


@in_bulk()
def verify(
    book: "FilePath",
    *,
    map: "FilePath | None" = None,
    accept: "FilePath | None" = None,
    output: "FilePath | None" = None,
    save: bool = True,
    **tolerances: float | None,
) -> Compared:
    from assa_xl.legacy.verifying.original import compare_original
    from assa_xl.legacy.verifying.own import compare_own
    from assa_xl.legacy.verifying.workbook import differences_workbook, is_report
    from assa_xl.workbook.files import open_book

    source = open_legacy(path := Path(book))
    converted = _converted(source, map)
    accepted = read_accepted(Path(accept)) if accept else []
    if out := Path(output) if output and save else None:
        if out.suffix.lower() != ".xlsx":
            raise refuse(out, "the name must end in .xlsx.")
        check_writable(out)
        if out.exists() and not is_report(out):
            raise refuse(out, "the file already exists, and is not an earlier workbook of differences.")
    if converted:
        conversion, notes = converted
        comparison = compare_original(source, conversion.inputs, conversion.sheets)
        comparison.notices[:0] = notes
        title, allowed = f"taken as {conversion.layout.title}", _ORIGINAL
    else:
        _, own = open_book(path)
        comparison, title, allowed = compare_own(own), own.design.title, _OWN
    verdict = Verdict(comparison, allowed.unless(**tolerances), accepted)
    result = Compared(verdict, title, bool(converted), list(verdict.notices))
    if not comparison.figures:
        advice = "Run a projection in the workbook, save it, and verify again."
        error = NothingComparedError([Problem(str(path), f"nothing could be compared. {advice}")])
        error.found = result
        raise error
    if save:
        target = out or _free_name(path)
        try:
            write_atomically(target, differences_workbook(verdict, f"{path.name}, {title}"), overwrite=bool(out))
            result.saved = target
        except InputError as failure:  # an original may well lie in a folder that cannot be written to
            if out:
                raise
            result.notes += failure.problems
    return result


def _converted(source: Legacy, map: "FilePath | None") -> "tuple[Conversion, list[Problem]] | None":
    """None for one of our own workbooks."""
    if source.is_ours:
        _only_without("an assa-xl workbook", map=map)
        return None
    from assa_xl.legacy.finding.conversion import read_legacy

    conversion = read_legacy(source, Path(map) if map else None)
    if conversion.unresolved:
        advice = "assa-xl convert writes a map file for these inputs. Edit it, and give it here with --map."
        raise conversion.refusal(f"Nothing was compared. {advice} verify --replay needs none.")
    notes = list(conversion.limits)
    if checks := len(conversion.checks):
        notes.append(Problem(str(source.path), f"assa-xl convert lists {checks:,} things to check in its assumptions"))
    return conversion, notes


def _free_name(book: Path) -> Path:
    names = (book.with_name(f"{book.stem}.differences{f'-{k}' if k > 1 else ''}.xlsx") for k in count(1))
    return next(name for name in names if not name.exists())
