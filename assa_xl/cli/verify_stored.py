"""verify, of the results that a workbook stores."""

from argparse import Namespace
from itertools import count
from pathlib import Path

from assa_xl.cli.terminal import print_table, printable, report_notices, say
from assa_xl.cli.verify_figures import LARGEST, figure_text, tolerances
from assa_xl.errors import InputError, refuse
from assa_xl.excel.xlsx import check_writable, write_atomically
from assa_xl.legacy.verifying.accepted import read_accepted
from assa_xl.legacy.verifying.figures import Comparison, Figure, Line, Tolerances
from assa_xl.legacy.verifying.verdict import Verdict
from assa_xl.legacy.verifying.workbook import differences_workbook, is_report

ORIGINAL_TOLERANCES = Tolerances(relative=1e-3, people=0.5, rates=1e-6)
OWN_TOLERANCES = Tolerances(relative=1e-6, people=1e-6, rates=1e-9)
_MOST_ROWS = 40


class Check:
    """Made before the comparison, so that a bad option is refused at once."""

    def __init__(self, options: Namespace, defaults: Tolerances) -> None:
        self.options, self.tolerances = options, tolerances(options, defaults)
        self.accepted = read_accepted(options.accept) if options.accept else []
        if path := options.output:
            if path.suffix.lower() != ".xlsx":
                raise refuse(path, "the name must end in .xlsx.")
            check_writable(path)
            if path.exists() and not is_report(path):
                raise refuse(path, "the file already exists, and is not an earlier workbook of differences.")

    def report(self, comparison: Comparison, title: str, *question: str) -> int:
        book = self.options.book
        verdict = Verdict(comparison, self.tolerances, self.accepted)
        report_notices(verdict.notices)
        print(printable(f"{book}: {title}."), *question, sep="\n")
        _print_rows(comparison)
        if not comparison.figures:
            raise refuse(
                book, "nothing could be compared. Run a projection in the workbook, save it, and verify again."
            )
        _print_largest(verdict)
        print("", *map(printable, verdict.findings()), sep="\n", flush=True)
        if not self.options.no_save:
            self._save(differences_workbook(verdict, f"{book.name}, {title}"))
        return int(bool(verdict.failed))

    def _save(self, data: bytes) -> None:
        """An original may well lie in a folder that cannot be written to, which does not change the verdict."""
        given = self.options.output
        path = given or _free_name(self.options.book)
        try:
            write_atomically(path, data, overwrite=bool(given))
        except InputError as error:
            if given:
                raise
            report_notices(error.problems)
        else:
            say(f"The comparison is in {path}.")


def _free_name(book: Path) -> Path:
    names = (book.with_name(f"{book.stem}.differences{f'-{k}' if k > 1 else ''}.xlsx") for k in count(1))
    return next(name for name in names if not name.exists())


def _print_rows(comparison: Comparison) -> None:
    skipped = [reading for reading in comparison.readings if not reading.compared]
    if comparison.readings:
        print(
            f"{len(comparison.readings) - len(skipped):,} of {len(comparison.readings):,} rows of Results are compared."
        )
    if skipped:
        print()
        rows = [[str(reading.cell), reading.label] for reading in skipped[:_MOST_ROWS]]
        more = [[f"and {len(skipped) - _MOST_ROWS:,} more", ""]] * (len(skipped) > _MOST_ROWS)
        print_table([["Not recognised", "Label"], *rows, *more], left=2)


def _print_largest(verdict: Verdict) -> None:
    """The largest of each line, so that one row does not fill the list."""
    worst: dict[Line, Figure] = {}
    for figure in verdict.largest:
        worst.setdefault(figure.line, figure)
    rows = [
        [
            str(each.cell),
            each.what,
            str(each.year),
            figure_text(each.theirs),
            figure_text(each.ours),
            f"{each.relative:+.2%}",
        ]
        for each in list(worst.values())[:LARGEST]
    ]
    if rows:
        print()
        print_table([["Largest differences", "Figure", "Year", "Stored", "Ours", "Difference"], *rows], left=2)
