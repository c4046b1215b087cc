"""What each button does, and what the user is told."""

import traceback
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date
from functools import partial
from typing import Any, NamedTuple

from assa_xl.buttons.connect import user_folder
from assa_xl.buttons.progress import Display, NotAgreed, Progress
from assa_xl.buttons.studies import AGREED, STUDIES
from assa_xl.cells import Area, Document
from assa_xl.errors import InputError, Problem, refuse
from assa_xl.jobs.books import advance
from assa_xl.jobs.provinces import paste_as_chosen
from assa_xl.workbook.book import Book
from assa_xl.workbook.provinces.marks import PASTE

PROTOCOLS = ("1",)  # every one that templates/vba/Launcher.bas has had
LABEL = "This workbook"
_CELL_HOLDS = 30_000  # characters


def _run(done: str, book: Book, origin: str = "current", **options: Any) -> str:
    return f"{done} {advance(book, origin=origin, **options).projection.timeline.year}."


# Workbooks call these by name for ever: add to them, and never rename one. Each returns its message.
ACTIONS: dict[str, Callable[[Book], str]] = {
    **{f"project-{years}": partial(_run, "Projected to", years=years) for years in (1, 5, 10, 40)},
    "to-target": partial(_run, "Projected to"),
    "to-today": lambda book: _run("Projected to", book, to=date.today().year),
    "reset": partial(_run, "Reset to", years=0, origin="start"),
    "store": partial(_run, "Stored the population of", years=0, store=True),
    "restore": partial(_run, "Reset to", years=0, origin="store"),
}


class Report(NamedTuple):
    """The text for the Status cell, the cell to go to, and a workbook to open."""

    text: str
    fault: Area | None = None
    workbook: bytes = b""


class PartlyWritten(InputError):
    """A write failed, and some tables of results could not be put back as they were."""


def click(
    protocol: str, action: str, document: Callable[[], Document], commit: Callable[[], None], display: Display
) -> Report:
    """`commit` sends the writes to the open workbook. It is called only if the whole action succeeded."""
    study, report = STUDIES.get(action.removesuffix(AGREED)), b""
    try:
        if protocol not in PROTOCOLS or not (study or action in (*ACTIONS, PASTE)):
            raise refuse(LABEL, f"this version of assa-xl does not have the button {action}. Upgrade it.")
        if action == PASTE:
            message, notices, saved = paste_as_chosen(document(), LABEL)
            message += f" {saved[0]}."
        elif study:
            watcher = Progress(display, agreed=action.endswith(AGREED))
            watcher.show("Reading the workbook")
            message, notices, report = study(Book(document(), LABEL, live=True), watcher)
            watcher.show("Writing the results")
            commit()
        else:
            book = Book(document(), LABEL, live=True)
            message, notices = ACTIONS[action](book), book.notices
            commit()
    except NotAgreed as warning:
        return Report(f"Not started. {warning} Press the same button again to start. A stop changes nothing.")
    except KeyboardInterrupt:
        return Report("Stopped. Nothing was changed.")
    except PartlyWritten as error:
        return refusal(error.problems, "Not projected. Some tables of results are empty until a click succeeds.")
    except InputError as error:
        return refusal(error.problems)
    except Exception as error:
        return _crash(error)
    notices = list(dict.fromkeys(notices))
    return Report(_listed(f"{message} {_count(notices, 'note')}:" if notices else message, notices), workbook=report)


def refusal(problems: Iterable[Problem], outcome: str = "Nothing was changed.") -> Report:
    found = list(problems)
    areas = (Area.parse(problem.where) for problem in found)
    fault = next((area for area in areas if area and area.sheet), None)
    return Report(_listed(f"{outcome} {_count(found, 'problem')}:", found), fault)


def _count(problems: list[Problem], noun: str) -> str:
    return f"{len(problems):,} {noun}{'s' * (len(problems) > 1)}"


def _listed(heading: str, problems: list[Problem]) -> str:
    """An option of the command line means nothing to someone who pressed a button."""
    lines = (problem.message if problem.where.startswith("--") else str(problem) for problem in problems)
    text = "\n".join([heading, *lines])
    if len(text) > _CELL_HOLDS:
        return text[:_CELL_HOLDS].rpartition("\n")[0] + "\nThere is no room for the rest."
    return text


def _crash(error: Exception) -> Report:
    """Nobody sees the standard error of a button."""
    text, log = f"assa-xl failed: {type(error).__name__}: {error}"[:1000], user_folder() / "last-error.txt"
    with suppress(OSError):
        log.parent.mkdir(exist_ok=True)
        log.write_text("".join(traceback.format_exception(error)), encoding="utf-8")
        text += f"\nThe details are in {log}"
    return Report(text)
