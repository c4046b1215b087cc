"""calibrate."""

from argparse import Namespace

from assa_xl.cli.progress import Terminal
from assa_xl.cli.terminal import finish, print_table, report_notices
from assa_xl.jobs.calibrate import calibrate
from assa_xl.workbook.reports.fit import estimates, own_estimates, quality


def run(options: Namespace) -> None:
    save = not options.no_save
    done = calibrate(options.book, output=options.output, save=save, against=options.against, watcher=Terminal())
    finish(done.saved)
    fit = done.fit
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
    report_notices(note for note in done.notes if note not in done.early)
