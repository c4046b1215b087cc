"""Workbooks on disk."""

from collections.abc import Mapping
from pathlib import Path

from assa_xl.errors import refuse
from assa_xl.excel.xlsx import Package
from assa_xl.inputs.input_set import InputSet
from assa_xl.workbook.book import Book
from assa_xl.workbook.state import State


def open_book(path: Path) -> tuple[Package, Book]:
    package = Package.open(path)
    return package, Book(package, str(path))


def wants_macros(path: Path) -> bool:
    if path.suffix.lower() not in (".xlsx", ".xlsm"):
        raise refuse(path, "the name must end in .xlsx, or in .xlsm for a workbook with buttons.")
    return path.suffix.lower() == ".xlsm"


def new_book(inputs: InputSet, sources: Mapping[str, str], path: Path) -> tuple[Package, Book]:
    """A workbook at its start year, not yet saved."""
    from assa_xl.workbook.making import skeleton

    package = Package.from_bytes(skeleton(inputs, sources, wants_macros(path)), str(path))
    State.read(package, str(path)).identify(inputs.design)
    book = Book(package, str(path))
    book.write(book.project(years=0))
    return package, book
