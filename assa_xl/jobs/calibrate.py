"""Fitting the free parameters to the observations."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path

import numpy as np

from assa_xl.analysis import calibration
from assa_xl.analysis.comparison import target
from assa_xl.analysis.observed.observations import read_observations
from assa_xl.analysis.observed.targets import read_targets
from assa_xl.analysis.posterior import Posterior
from assa_xl.errors import Problem
from assa_xl.inputs.cautions import cautions
from assa_xl.inputs.changes import changed, still_set
from assa_xl.inputs.defaults import default_inputs
from assa_xl.inputs.input_set import InputSet
from assa_xl.jobs.files import Destinations, FilePath, Saved
from assa_xl.jobs.watching import UNWATCHED, Watcher
from assa_xl.workbook.book import Book
from assa_xl.workbook.reports.fit import changes, enter_fit, open_with_fit_sheet, require_writable


@dataclass
class Calibrated:
    fit: calibration.Fit
    inputs: InputSet  # with the fitted values
    notes: list[Problem]
    early: list[Problem]  # those of the notes that the watcher was told before the fit
    saved: list[Saved] = field(default_factory=list)


def calibrate_inputs(
    inputs: InputSet,
    against: FilePath | None = None,
    watcher: Watcher = UNWATCHED,
    check: Callable[[Posterior], object] = lambda _: None,
) -> Calibrated:
    """`check` may refuse the work before it starts."""
    notes: list[Problem] = []
    posterior = Posterior.of(inputs, notes, [] if against is None else read_targets(Path(against), inputs, notes))
    check(posterior)
    drift = list(_leaves_original(posterior))
    notes += drift
    early = list(dict.fromkeys(notes))
    for note in early:
        watcher.say(f"Note: {note}")
    notes += cautions(target(inputs, None).inputs, inputs.target_year)
    warning = "".join(f" Note: {note}." for note in drift)
    watcher.before_long_work(
        f"Calibrating can take minutes, and changes the red cells that the sheet Fit lists.{warning}"
    )
    with watcher.progress("Calibrating", "projections") as advance:
        done = count(1)
        fit = calibration.calibrate(posterior, lambda: advance(next(done), None))
    fitted = changed(inputs, changes(fit))
    notes += [*still_set(inputs, changes(fit)), *cautions(target(fitted, None).inputs, fitted.target_year)]
    return Calibrated(fit, fitted, [*notes, *fit.notices()], early)


def _leaves_original(posterior: Posterior) -> Iterator[Problem]:
    """Only while the population and some of the free cells are as shipped, and blue cells are fitted to.

    Those of the first release are within 1% of today's.
    """
    inputs, layout = posterior.inputs, posterior.inputs.design
    if layout.before_calibrating and read_observations(inputs, []):
        new = default_inputs(layout.model, layout.variant)
        free = {name for parameter in posterior.parameters for name, _, _ in parameter.cells}
        people = [layout.name_in(group, "StartPopulation") for group in layout.groups]

        def are_near(names: Iterable[str]) -> bool:
            pairs = ((inputs.values[name], new.values[name]) for name in names)
            return all(own.shape == ours.shape and np.allclose(own, ours, rtol=0.01) for own, ours in pairs)

        if (any(inputs.same_table(new, name) for name in free) or are_near(free)) and are_near(people):
            yield Problem("", layout.before_calibrating)


def calibrate(
    path: FilePath,
    *,
    output: FilePath | None = None,
    save: bool = True,
    against: FilePath | None = None,
    watcher: Watcher = UNWATCHED,
) -> Calibrated:
    package, book = open_with_fit_sheet(Path(path))
    files = Destinations(Path(path), output, save, inputs=[] if against is None else [Path(against)])
    files.check_name(package)
    done = calibrate_book(book, against, watcher)
    done.saved = files.write(package)
    return done


def calibrate_book(book: Book, against: FilePath | None = None, watcher: Watcher = UNWATCHED) -> Calibrated:
    """Fit a workbook and write the results into it, whether it is a file or open under a button."""
    opening = list(book.notices)

    def check(posterior: Posterior) -> None:
        require_writable(book, posterior)
        book.project()  # shows a fault in the Results sheet now, not after the fit

    done = calibrate_inputs(book.inputs, against, watcher, check)
    book.note_fresh_start("The fit and the new Results are projected from the start year instead", edits=False)
    if book.state.get("Stored"):
        book.notices.append(Problem(book.label, "the stored population is still that of the earlier assumptions"))
    enter_fit(book, done.fit)
    book.write(book.project())
    return replace(done, inputs=book.inputs, notes=[*opening, *done.notes, *book.notices])
