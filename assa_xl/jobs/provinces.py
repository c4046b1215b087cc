"""provinces and paste."""

from pathlib import Path
from typing import NamedTuple

from assa_xl.cells import Document
from assa_xl.errors import Problem
from assa_xl.excel.xlsx import Package, write_atomically
from assa_xl.jobs.files import Destinations, FilePath, Saved, check_new
from assa_xl.workbook.files import wants_macros
from assa_xl.workbook.provinces import pasting
from assa_xl.workbook.provinces.source import Source


class Pasted(NamedTuple):
    message: str
    notes: list[Problem]
    saved: list[Saved]


def provinces(path: FilePath) -> None:
    from assa_xl.workbook.provinces.making import provinces_workbook

    check_new(path := Path(path))
    write_atomically(path, provinces_workbook(wants_macros(path)), overwrite=False)


def paste(
    source: FilePath, book: FilePath | None = None, province: str | None = None, output: FilePath | None = None
) -> Pasted:
    """By default, the book and the province are those on the Initializer sheet."""
    source = Path(source)
    opened = Source(Package.open(source), str(source))
    path = opened.destination(source.parent) if book is None else Path(book)
    return _paste(opened, province, path, Destinations(path, output, inputs=[source]))


def paste_as_chosen(document: Document, label: str) -> Pasted:
    """From a workbook that is open under its button."""
    source = Source(document, label)
    path = source.destination(source.folder)
    return _paste(source, None, path, Destinations(path))


def _paste(source: Source, province: str | None, path: Path, files: Destinations) -> Pasted:
    package, message, notes = pasting.paste(source.province(province), path)
    return Pasted(message, source.notices + notes, files.write(package))
