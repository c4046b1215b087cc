"""A click in Excel says what the command line says about inputs that look like something else."""

import openpyxl
import pytest
from openpyxl.styles import Font

from assa_xl.buttons.excel import Excel
from assa_xl.buttons.exchange import Exchange
from assa_xl.errors import InputError
from assa_xl.excel.xlsx import Package
from assa_xl.workbook.book import Book
from tests.books import where
from tests.buttons.fake_excel import Workbook


def outcome(document):
    try:
        book = Book(document, "book")
    except InputError as error:
        return list(map(str, error.problems)), None
    return list(map(str, book.notices)), {name: str(values.tolist()) for name, values in book.inputs.values.items()}


def corner(workbook, package, name, down=0, across=0):
    area = where(package, name)
    return workbook[area.sheet].cell(area.top + down, area.left + across)


def doubtful(workbook, package):
    workbook.calculation.fullPrecision = False
    imports = corner(workbook, package, "ImportedInfections")
    imports.value, imports.number_format = "=2000/3", "0.0"
    corner(workbook, package, "ImportedInfections", across=1).number_format = ";;;"
    heading = corner(workbook, package, "FemaleMigration", -1, 1)
    heading.value, heading.number_format = (heading.value - 1900) * 365.25 + 180, "yyyy"
    change = [corner(workbook, package, "Schedule", across=k) for k in range(3)]
    for cell, value in zip(change, (2000, "PerinatalTransmission", 0.1), strict=True):
        cell.value, cell.font = value, Font(strike=True)
    workbook["Changes"].row_dimensions[change[0].row].hidden = True


def refused(workbook, package):
    corner(workbook, package, "ImportedInfections").number_format = "yyyy-mm-dd"
    first = corner(workbook, package, "FemaleMigration", 20, 3)
    first.parent.merge_cells(f"{first.coordinate}:{first.offset(0, 1).coordinate}")


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (doubtful, ["precision as displayed", "hides that", "struck through", "hidden or filtered"]),
        (refused, ["shows a date", "merged cells"]),
    ],
)
def test_the_three_routes_agree(new_book, tmp_path, edit, said):
    path = tmp_path / "book.xlsx"
    path.write_bytes(new_book(".xlsx", "--model", "assa2002"))
    workbook = openpyxl.load_workbook(path)
    edit(workbook, Package.open(path))
    workbook.save(path)
    package = Package.open(path)
    expected = outcome(package)
    assert [words for words in said if words not in str(expected[0])] == []
    assert outcome(Exchange(package).document) == expected
    excel = Workbook(package)
    for excel.gathers in (True, False):
        assert outcome(Excel(excel).document) == expected
