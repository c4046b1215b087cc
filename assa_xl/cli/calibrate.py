"""calibrate."""

from argparse import Namespace

from assa_xl.analysis.calibration import Fit, calibrate
from assa_xl.analysis.observed.targets import read_targets
from assa_xl.analysis.posterior import Posterior
from assa_xl.cli.outputs import Destinations
from assa_xl.cli.progress import progress
from assa_xl.cli.terminal import print_table, report_notices
from assa_xl.errors import Problem
from assa_xl.workbook.reports.fit import (
    enter_fit,
    estimates,
    open_with_fit_sheet,
    own_estimates,
    quality,
    require_no_formulas,
    require_room,
)


def run(options: Namespace) -> None:
    package, book = open_with_fit_sheet(options.book)
    to = Destinations(options, options.book, [options.against] if options.against else [])
    to.check_name(package)
    targets = read_targets(options.against, book.inputs, book.notices) if options.against else []
    posterior = Posterior.of(book.inputs, book.notices, targets)
    require_no_formulas(book, posterior)
    require_room(book, posterior)
    book.project()  # so that a fault in the Results sheet shows now, not after the fit
    with progress("Calibrating", " projections") as bar:
        fit = calibrate(posterior, bar.update)
    book.note_fresh_start("The fit and the new Results are projected from the start year instead", edits=False)
    if book.state.get("Stored"):
        book.notices.append(Problem(book.label, "the stored population is still that of the earlier assumptions"))
    enter_fit(book, fit)
    book.write(book.project())
    to.save(package)
    print_fit(fit)
    report_notices([*book.notices, *fit.notices()])


def print_fit(fit: Fit) -> None:
    heading = ["Observations", "Count", "Error before", "after", "Log-likelihood before", "after"]
    lines = [
        [title, f"{count:.0f}", f"{before:.2%}", f"{after:.2%}", f"{first:,.1f}", f"{last:,.1f}"]
        for title, count, before, after, first, last, _ in quality(fit)
    ]
    print_table([heading, *lines])
    print()
    lines = [[key, f"{old:.6g}", f"{new:.6g}", f"{error:g}"] for key, old, new, error, *_ in estimates(fit)]
    lines += [[name, "", f"{value:.6g}", f"{error:g}"] for name, value, error in own_estimates(fit)]
    print_table([["Parameter", "Before", "Fitted", "Standard error"], *lines])
