"""A workbook in memory, edited and projected as a user would."""

from functools import cache

import pytest

from assa_xl.cells import Block
from assa_xl.errors import InputError
from assa_xl.excel.snapshot import Snapshot
from assa_xl.excel.xlsx import Package
from assa_xl.inputs.cautions import is_advice
from assa_xl.workbook.book import Book
from tests.books import where


@cache
def _read(data):
    package = Package.from_bytes(data, "book")
    return Snapshot.of(package, package.sheet_names())


def copy_of(document):
    return Snapshot.of(document, document.sheet_names())


def in_memory(new_book):
    return copy_of(_read(new_book(".xlsx", "--model", "assa2002")))


def put(document, cells):
    """Text that starts with = is a formula with no stored result."""
    for name, value in cells.items():
        sheet, *at = where(document, name)[:3]
        is_formula = isinstance(value, str) and value.startswith("=")
        document.write([Block(sheet, *at, [[None if is_formula else value]])])
        if is_formula:
            document.texts[sheet][tuple(at)] = value[1:]


def get(document, name):
    sheet, *at = where(document, name)[:3]
    return document.values(sheet).get(tuple(at))


def click(document, changes=(), store=False, **length):
    """Returns the notices."""
    book = Book(document, "book")
    book.enter(changes)
    book.write(book.project(**length), store)
    return "\n".join(str(notice) for notice in book.notices if not is_advice(notice))


def refusal(document, **options):
    with pytest.raises(InputError) as caught:
        click(document, **options)
    return str(caught.value)


def row_of(document, label):
    return next(row for (row, column), value in document.values("Results").items() if (column, value) == (1, label))


def years_of(document, label):
    """A Results row's values by year. `label` may be the row."""
    values, row = document.values("Results"), label if isinstance(label, int) else row_of(document, label)
    header = sorted((column, year) for (at, column), year in values.items() if at == 2 and isinstance(year, float))
    return {int(year): values.get((row, column)) for column, year in header}


def add_rows(document, rows):
    """Above the NB line, where no formula has to move. Returns the first."""
    labels = {at[0]: value for at, value in document.cells["Results"].items() if at[1] == 1}
    end = max(labels)
    put(document, {f"Results!A{end + len(rows)}": labels[end]})
    for row, (label, latest) in enumerate(rows.items(), end):
        put(document, {f"Results!A{row}": label, f"Results!B{row}": latest})
    return end


def stored_results(package):
    return {
        (sheet, *at): package.values(sheet).get(at) for sheet in package.sheet_names() for at in package.formulas(sheet)
    }


def close_to(value):
    """LibreOffice saves 15 digits."""
    if isinstance(value, dict):
        return {key: close_to(each) for key, each in value.items()}
    return pytest.approx(value, rel=1e-12) if isinstance(value, float) else value
