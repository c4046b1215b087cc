"""Where a command's results go. Every destination is checked before the work starts."""

import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from assa_xl.cli.terminal import say
from assa_xl.errors import InputError, refuse
from assa_xl.excel.xlsx import Package, check_writable, write_atomically
from assa_xl.export import passes_for_workbook
from assa_xl.jobs.files import same_file
from assa_xl.workbook.files import wants_macros
from assa_xl.workbook.state import SHEET

_REMEDY = "Choose another name, or delete it first."


def check_new(path: Path) -> None:
    """For a workbook that is made from nothing, and so never replaces a file."""
    wants_macros(path)
    if os.path.lexists(path):
        raise refuse(path, f"the file already exists. {_REMEDY}")
    check_writable(path)


def _replaceable_sheets(path: Path) -> list[str]:
    """Running a command again replaces its last output, but a mistyped name must not cost some other file."""
    if not path.exists() or not path.stat().st_size:
        return []
    try:
        sheets = list(Package.open(path).sheet_names())
    except InputError:
        sheets = []
    if SHEET not in sheets:
        raise refuse(path, f"the file already exists, and is not an assa-xl workbook. {_REMEDY}")
    return sheets


class Destinations:
    def __init__(self, options: Namespace, book: Path | None, inputs: Sequence[Path] = ()) -> None:
        """`book` is where the workbook goes by default. `inputs` are files that must not be written over."""
        self.book: Path | None = None if options.no_save else options.output or book
        self.csv: str | None = getattr(options, "csv", None)
        self.quiet = self.csv == "-"
        self._replaced: list[str] = []
        if self.book:
            check_writable(self.book)
            if not (book and same_file(self.book, book)):
                wants_macros(self.book)
                if any(same_file(self.book, file) for file in inputs):
                    raise refuse(
                        self.book, "this command reads the file, so it cannot save there. Choose another name."
                    )
                self._replaced = _replaceable_sheets(self.book)
        if self.csv is not None and not self.quiet:
            path = Path(self.csv)
            taken = [file for file in (book, self.book, *inputs) if file]
            if passes_for_workbook(path) or any(same_file(path, file) for file in taken):
                raise refuse("--csv", f"the export would write over {path}, or pass for a workbook. Use a .csv name")
            check_writable(path)

    def check_name(self, package: Package) -> None:
        """Before long work: a workbook with buttons cannot be saved as one without, nor the reverse."""
        if self.book:
            package.check_name(self.book)

    def save(self, package: Package) -> None:
        if self.book:
            if lost := [sheet for sheet in self._replaced if sheet not in package.sheet_names()]:
                raise refuse(self.book, f"the file already exists, and its sheet '{lost[0]}' would be lost. {_REMEDY}")
            package.save(self.book)
            say(f"Saved {self.book}" + (", in place of the workbook of that name" if self._replaced else ""))

    def export(self, text: str) -> None:
        if self.quiet:
            sys.stdout.flush()
            sys.stdout.buffer.write(text.encode())
        elif self.csv:
            write_atomically(Path(self.csv), text.encode())
            say(f"Saved {self.csv}")
