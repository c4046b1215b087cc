"""Where a job's results go. Every destination is checked before the work starts."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple, TypeAlias

from assa_xl.errors import InputError, refuse
from assa_xl.excel.xlsx import Package, Write, check_writable, same_file, write_together
from assa_xl.export import passes_for_workbook
from assa_xl.workbook.files import wants_macros
from assa_xl.workbook.state import SHEET

FilePath: TypeAlias = str | os.PathLike[str]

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


class Saved(NamedTuple):
    path: Path
    replaced: bool = False  # another workbook of that name

    def __str__(self) -> str:
        return f"Saved {self.path}" + (", in place of the workbook of that name" if self.replaced else "")


class Destinations:
    def __init__(
        self,
        book: Path | None,
        output: FilePath | None = None,
        save: bool = True,
        csv: FilePath | None = None,
        inputs: Sequence[Path] = (),
    ) -> None:
        """`book` is where the workbook goes without `output`. `inputs` are files that must not be written over."""
        self.book = None if not save else book if output is None else Path(output)
        self.csv = None if csv is None else Path(csv)
        self._replaced: list[str] = []
        if self.book:
            check_writable(self.book)
            if not (book and same_file(self.book, book)):
                wants_macros(self.book)
                if any(same_file(self.book, file) for file in inputs):
                    message = "this command reads the file, so it cannot save there. Choose another name."
                    raise refuse(self.book, message)
                self._replaced = _replaceable_sheets(self.book)
        if path := self.csv:
            taken = [file for file in (book, self.book, *inputs) if file]
            if passes_for_workbook(path) or any(same_file(path, file) for file in taken):
                raise refuse("--csv", f"the export would write over {path}, or pass for a workbook. Use a .csv name")
            check_writable(path)

    def check_name(self, package: Package) -> None:
        """Before long work: a workbook with buttons cannot be saved as one without, nor the reverse."""
        if self.book:
            package.check_name(self.book)

    def write(self, package: Package | None, export: Callable[[], str] = str) -> list[Saved]:
        """Both files or neither."""
        saved, exports = [], [Write(self.csv, export().encode())] if self.csv else []
        if self.book and package:
            if lost := [sheet for sheet in self._replaced if sheet not in package.sheet_names()]:
                raise refuse(self.book, f"the file already exists, and its sheet '{lost[0]}' would be lost. {_REMEDY}")
            package.save(self.book, along_with=exports)
            saved.append(Saved(self.book, bool(self._replaced)))
        else:
            write_together(exports)
        return saved + [Saved(each.path) for each in exports]
