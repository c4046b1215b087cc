"""Red cells and tables as users leave them."""

import numpy as np
import pytest
from openpyxl.workbook.defined_name import DefinedName

import assa_xl
from assa_xl.cells import Area, Block, CellError
from assa_xl.errors import InputError
from assa_xl.excel.xlsx import Package
from assa_xl.inputs.changes import changed, differences
from assa_xl.workbook.book import Book
from tests.books import cell_value, edit, parts, type_in, where
from tests.workbook.editing import click, copy_of, get, put


def rename(document, name, target):
    document.names = [each._replace(target=target) if each.name == name else each for each in document.names]


def faults(document):
    with pytest.raises(InputError) as caught:
        Book(document, "book")
    return str(caught.value)


def move(document, name, rows=lambda row: row, columns=lambda column: column):
    """Copy a table and its labels to a new sheet, with each row and column placed by a function."""
    area = where(document, name)
    around = area._replace(top=area.top - 1, left=area.left - 1)
    cells = {at: value for at, value in document.cells[area.sheet].items() if around.holds(*at)}
    document.cells["Mine + yours – 2"] = {(rows(row), columns(column)): value for (row, column), value in cells.items()}
    document.texts["Mine + yours – 2"] = {}
    moved = Area("Mine + yours – 2", rows(area.top), columns(area.left), rows(area.bottom), columns(area.right))
    rename(document, name, moved.address("$"))
    return moved


@pytest.mark.parametrize("typed", ["0,2", "20%", "20 %", " 0.2 ", "20\u00a0%", "=1/5", "=Assumptions!C27/2000"])
def test_numbers_typed_as_text_or_formulas(document, typed):
    put(document, {"Assumptions!C10": typed, "Assumptions!C27": "400 "})
    assert Book(document, "book").inputs.values["RiskShares"][1, 0] == 0.2


@pytest.mark.parametrize("typed", ["0,21", "21 %"])
def test_a_remainder_follows_a_share_typed_as_text(document, typed):
    put(document, {"Assumptions!C10": typed})
    for _ in range(2):
        click(document, years=1)
    assert Book(document, "book").inputs.values["RiskShares"][1:3, 0].tolist() == [
        0.21,
        get(document, "Assumptions!C11"),
    ]


def test_an_assumption_may_not_follow_a_renamed_results_sheet(document):
    for sheets in (document.cells, document.texts):
        sheets["Uitslae"] = sheets.pop("Results")
    rename(document, "CurrYear", "Uitslae!$B$3")
    click(document, years=2)
    assert get(document, "Uitslae!E2") == 1987
    put(document, {"Assumptions!C27": "=IF(CurrYear>1990,0,300)"})
    assert "which holds results" in faults(document)


def test_switches(document):
    for typed, expected in [("yes", 1), ("YES", 1), ("Y", 1), (True, 1), (1.0, 1), ("Ja", 1), ("Nee", 0), ("no ", 0)]:
        put(document, {"ArtOn": typed, "Assumptions!C27": "1 000"})
        values = Book(document, "book").inputs.values
        assert (values["ArtOn"].item(), values["ImportedInfections"][0, 0]) == (expected, 1000)


@pytest.mark.parametrize(
    ("cell", "typed", "words"),
    [
        ("Assumptions!C27", None, "Imported infections (Male)"),
        ("Assumptions!C27", "1,000", "1,000"),
        ("Assumptions!C27", CellError("#N/A"), "#N/A"),
        ("Assumptions!C27", "=1/0", "#DIV/0!"),
        ("Assumptions!C27", '=INDIRECT("D27")', "as OFFSET does"),
        ("Assumptions!C27", "=[1]Other!A1", "another file"),
        ("Assumptions!C27", "=C27+1", "circular"),
        ("Assumptions!C27", "=IF(CurrYear>1990,0,300)", "Changes sheet"),
        ("Assumptions!C27", "=OFFSET(D27,0,0)", "as OFFSET does"),
        ("Assumptions!C12", 0.5, "follows from the red cells"),
        ("Assumptions!E12", 1.0, "follows from the red cells"),
    ],
)
def test_a_cell_that_cannot_be_used_is_named(document, cell, typed, words):
    put(document, {cell: typed})
    message = faults(document)
    assert (message.startswith(f"{cell}:"), words in message) == (True, True), message


def test_a_formula_follows_the_cell_that_is_set(document):
    put(document, {"Assumptions!D27": "=2*Assumptions!A60", "Assumptions!A60": "=C27"})
    inputs = Book(document, "book").inputs
    followed = changed(inputs, [("Assumptions!C27", 7)])
    assert followed.values["ImportedInfections"].tolist() == [[7, 14]]
    cut = changed(changed(followed, [("Assumptions!D27", 3)]), [("Assumptions!C27", 9)])
    assert cut.values["ImportedInfections"].tolist() == [[9, 3]]


def test_a_linked_cell_is_saved_with_its_new_result(book, command):
    edit(book, lambda workbook: workbook["Assumptions"].__setitem__("D27", "=2*C27"))
    export = command("run", book, "--set", "Assumptions!C27=7", "--to", 1990, "--csv", "-").export
    assert (cell_value(book, "Assumptions!D27"), Package.open(book).formulas("Assumptions")[27, 4]) == (14, "2*C27")
    assert command("run", book, "--to", 1990, "--no-save", "--csv", "-").export == export


@pytest.mark.parametrize("name", ["MaleMortality", "MaleStageMedian", "AntenatalObserved"])
def test_tables_may_move_and_take_extra_rows_and_columns(document, name):
    original, area = copy_of(document), where(document, name)
    moved = move(document, name, lambda r: r + 7 + (r > area.top), lambda c: c + 3 + 2 * (c > area.left))
    document.write([Block(moved.sheet, moved.top + 1, moved.left - 1, [["my note"]])])
    assert not list(differences(Book(original, "book").inputs, Book(document, "book").inputs))


def test_a_sorted_or_shortened_table_is_refused(document):
    area = where(document, "MaleMortality")
    moved = move(document, "MaleMortality", lambda row: area.top + area.bottom - row if row >= area.top else row)
    rename(document, "MaleMortality", moved._replace(top=area.top, bottom=area.bottom).address("$"))
    assert "out of order" in faults(document)
    rename(document, "MaleMortality", area._replace(bottom=area.bottom - 1).address("$"))
    assert "the name MaleMortality covers" in faults(document)


def test_a_year_added_beside_a_table_is_used(document):
    area = move(document, "MaleMigration")
    last = document.cells[area.sheet][area.top - 1, area.right]
    document.write([Block(area.sheet, area.top - 1, area.right + 1, [[last + 1], *[[5.0]] * area.height])])
    assert np.all(Book(document, "book").inputs.values["MaleMigration"][:, area.width] == 5)
    document.write([Block(area.sheet, area.top - 1, area.right + 1, [[last + 5]])])
    assert f"this heading must be {last + 1:.0f}" in faults(document)


@pytest.mark.parametrize(("target", "words"), [("#REF!", "#REF!"), ("[1]Other!$A$1", "another file"), ("1", "range")])
def test_a_broken_name_matters_only_if_needed(document, target, words):
    rename(document, "AntenatalObserved", target)
    assert "AntenatalObserved" in str(Book(document, "book").notices[0])
    rename(document, "PROFert", target)
    assert all(text in faults(document) for text in ("PROFert", words, "Assumptions!E9"))


def test_a_file_saved_by_other_programs_gives_the_same(book, command, soffice, tmp_path):
    def add_names(workbook):
        workbook.defined_names["Lost"] = DefinedName("Lost", attr_text="#REF!")
        workbook.defined_names["_xlfn.IFS"] = DefinedName("_xlfn.IFS", attr_text="#NAME?", hidden=True)
        workbook["Young"].defined_names["PROFert"] = DefinedName("PROFert", attr_text="Young!$B$9")

    expected = command("run", book, "--no-save", "--csv", "-").export
    command("run", book, "--to", 2000)
    saved = soffice.convert(book, "xlsx", tmp_path / "saved")
    edit(book, add_names)
    for path in (book, saved):
        ran = command("run", path, "--from", "current", "--csv", "-")
        assert ran.export == pytest.approx(expected, rel=1e-10, abs=1e-7)
        assert not ran.faults


def test_other_files_get_a_plain_message(book, command, tmp_path):
    import openpyxl

    openpyxl.Workbook().save(tmp_path / "other.xlsx")
    assert "not an assa-xl workbook" in command("check", tmp_path / "other.xlsx").err
    type_in(book, {"'assa-xl'!B1": 99.0})
    before = parts(book)
    assert "a later assa-xl saved this workbook" in command("run", book).err
    assert parts(book) == before
    with pytest.raises(assa_xl.InputError, match="no such file"):
        assa_xl.load(tmp_path / "absent.xlsx")
