"""Formats, merges, hidden lines, links and settings that make a cell look like something other than it holds."""

import re
import zipfile
from copy import copy
from datetime import date

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from assa_xl.buttons.exchange import Exchange
from assa_xl.cells import Cell, DefinedName
from assa_xl.errors import InputError
from assa_xl.excel.calc import Calculator, Dependencies
from assa_xl.excel.calc.features import Features
from assa_xl.excel.looks import Looks
from assa_xl.excel.xlsx import Package
from assa_xl.workbook.book import Book
from tests.books import edit, parts, where
from tests.workbook.editing import add_rows, click, put, years_of
from tests.workbook.reading.sheets import Edited, ready

IMPORTED = (21, 3)


@pytest.fixture
def sheets():
    return Edited.new()


@pytest.mark.parametrize(
    ("value", "code", "words", "refused"),
    [
        (0.5, '0.0"%"', "reads as 0.5%", True),
        (0.5, r"0.0\%", "reads as 0.5%", True),
        (46054, "d-mmm", "a date", True),
        (0.5, "[h]:mm", "a date or time", True),
        (300, '"none"', "shows 'none'", True),
        (300, "-0", "as negative", True),
        (3000, "#,##0,", "shows it as 3", False),
        (300, ";;;", "hides that", False),
        (300, "[>100];0", "hides that", False),
    ],
)
def test_a_format_that_misleads_is_named(sheets, value, code, words, refused):
    sheets.set("Assumptions!C21", value)
    sheets.appearance["Assumptions"] = Looks({IMPORTED: code})
    inputs, said = sheets.read()
    assert (said.startswith("Assumptions!C21:"), words in said, inputs is None) == (True, True, refused)


@pytest.mark.parametrize(
    "code",
    [
        '_-* #,##0.00_-;\\-* #,##0.00_-;_-* "-"??_-;_-@_-',
        '_(* #,##0_);_(* \\(#,##0\\);_(* "-"_);_(@_)',
        "[$R-1C09]\\ #,##0.00;[Red]\\-[$R-1C09]\\ #,##0.00",
        '0" people (yearly)"',
        '#,##0,"k"',
        "#\\ ##0",
        "0;-0;",
        "[Blue]General",
        "# ?/?",
    ],
)
def test_ordinary_formats_pass(sheets, code):
    for column, value in zip("BCD", (2500, -2500, 0), strict=True):
        sheets.set(f"'Male Migration'!{column}4", value)
    sheets.appearance["Male Migration"] = Looks({(4, column): code for column in (2, 3, 4)})
    assert sheets.read()[1] == ""


def test_a_minus_sign_that_is_left_out_is_named(sheets):
    sheets.set("'Male Migration'!B4:C4", -5)
    sheets.appearance["Male Migration"] = Looks({(4, 2): "0;[Red]0", (4, 3): "0;0"})
    assert re.fullmatch(r"'Male Migration'!B4: .* minus sign.* \(and 1 more like it\)", sheets.read()[1])


def test_a_hidden_column_matters_if_another_stands_in_its_place(sheets):
    sheets.insert("SexActivity", column=3)
    sheets.appearance["SexActivity"] = Looks(hidden_columns=frozenset([2]), hidden_rows=frozenset([10]))
    assert sheets.read()[1] == ""
    sheets.set("SexActivity!C4", 7)
    assert re.match("SexActivity!B4: .* SexActivity!C4 beside it is not", sheets.read()[1])


def test_what_a_file_records_is_read_by_commands_and_buttons(tmp_path, soffice):
    def change(workbook):
        workbook.epoch = CALENDAR_MAC_1904
        rollout, changes = workbook["Roll-out"], workbook["Changes"]
        rollout["AB3"], rollout["AB3"].number_format = date(2011, 1, 1), "yyyy"
        rollout["AB4"] = rollout["AB5"] = 0.25
        rollout["B4"], rollout["B4"].number_format = 0.5, ";;;"
        rollout.column_dimensions["C"].hidden = rollout.row_dimensions[5].hidden = True
        for row in (4, 5):
            changes[f"B{row}"], changes[f"C{row}"], changes[f"D{row}"] = 1990 + row, "MaleBirthShare", 0.5
        changes.row_dimensions[4].hidden = True
        font = copy(changes["D5"].font)
        font.strike = True
        changes["D5"].font = font

    path = tmp_path / "book.xlsm"
    path.write_bytes(ready("partnerships").read_bytes())
    edit(path, change)
    saved = Package.open(soffice.convert(path, "xlsx", tmp_path / "saved"))
    for document in (Package.open(path), Exchange(saved).document):
        book = Book(document, "book")
        assert book.inputs.values["Rollout"][0, [0, 26]].tolist() == [0.5, 0.25]
        assert {notice.where for notice in book.notices} == {"'Roll-out'!B4", "Changes!B4", "Changes!D5"}


def rewrite(path, part, old, new):
    content = parts(path)
    assert old in content[part]
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in content.items():
            archive.writestr(name, data.replace(old, new, 1) if name == part else data)


def test_a_value_under_a_merge_is_refused(tmp_path):
    path = tmp_path / "book.xlsm"
    path.write_bytes(ready("assa600").read_bytes())
    first = parts(path)["xl/worksheets/sheet1.xml"]
    merge = b'<mergeCell ref="C9:C10"/>'
    old, new = b"<mergeCell ", merge + b"<mergeCell "
    if old not in first:
        old, new = b"</sheetData>", b"</sheetData><mergeCells>" + merge + b"</mergeCells>"
    rewrite(path, "xl/worksheets/sheet1.xml", old, new)
    with pytest.raises(InputError, match=r"Assumptions!C10: .* hidden by the merged cells"):
        Book(Package.open(path), "book")


def test_precision_as_displayed_rounds_as_libreoffice_does(tmp_path, soffice):
    import openpyxl

    codes = ["General", "0", "#,##0.00", "0.0%", "#,##0,", "0.00E+00", "0.0;(0.000)", '0.0" days"']
    workbook = openpyxl.Workbook()
    workbook.calculation.fullPrecision = False
    cases = [(code, formula) for code in codes for formula in ("=10/4", "=-20000/7", "=1/81")]
    for row, (code, formula) in enumerate(cases, 1):
        workbook.active.append([formula, f"=A{row}*1"])
        workbook.active.cell(row, 1).number_format = code
        workbook.active.cell(row, 2).number_format = "0.000000000000000"
    workbook.save(path := tmp_path / "rounded.xlsx")
    package, theirs = Package.open(path), Package.open(soffice.convert(path, "xlsx", tmp_path / "saved"))
    calculator = Calculator(package, Dependencies(package))
    ours = {case: calculator.value(Cell("Sheet", row, 2)) for row, case in enumerate(cases, 1)}
    assert ours == pytest.approx({case: theirs.values("Sheet")[row, 2] for row, case in enumerate(cases, 1)}, rel=1e-12)
    assert ours["0", "=10/4"] == 3


def test_precision_as_displayed_reaches_own_rows_and_is_noted(document):
    put(document, {"Assumptions!A60": "=10/4"})
    add_rows(document, {"Mine": "=Assumptions!A60*1000"})
    document.appearance["Assumptions"] = Looks(rounded={(60, 1): "0", (12, 3): "0%"})
    assert "precision as displayed" in click(document, years=1)
    assert years_of(document, "Mine")[1986] == 3000


@pytest.mark.parametrize("formula", ["[1]Basis!$A$1", "Basis*1", "A60", "SUM(A59:A61)"])
def test_a_link_to_another_file_is_named(sheets, formula):
    sheets.names.append(DefinedName("Basis", "[1]Basis!$A$1"))
    for at, text in {IMPORTED: formula, (60, 1): "'C:\\data\\[basis.xlsx]Basis'!A1"}.items():
        sheets.texts["Assumptions"][at], sheets.cells["Assumptions"][at] = text, 100.0
    inputs, said = sheets.read()
    assert inputs.values["ImportedInfections"][0, 0] == 100
    assert re.fullmatch("Assumptions!C21: .*links to another file.*", said)
    assert ("Assumptions!A60" in said) == ("A6" in formula)


def test_a_link_behind_an_own_row_is_named(document):
    document.texts["Assumptions"][60, 1], document.cells["Assumptions"][60, 1] = "[1]Basis!A1", 2.0
    row = add_rows(document, {"Mine": "=B5*Assumptions!A60"})
    assert f"Results!B{row}: its formula reads Assumptions!A60, which links to" in click(document, years=1)


def test_stale_results_are_named(sheets):
    for column, value in zip("BCD", (1990, "MaleBirthShare", 0.5), strict=True):
        sheets.set(f"Changes!{column}4", value)
    sheets.texts["Changes"][4, 4] = "0.3*2"
    sheets.texts["Assumptions"][IMPORTED] = "AMORDEGRC(A60)"
    inputs, said = sheets.read()
    assert (inputs.listings["Schedule"][0][2], said.partition(":")[0], said.count("\n")) == (0.6, "Changes!D4", 0)
    sheets.settings = Features(manual=True)
    assert "Assumptions!C21: its formula cannot be worked out here, and calculation is manual" in sheets.read()[1]


def test_a_line_of_changes_that_follows_a_set_cell_is_named(document):
    put(document, {"Changes!B4": 1990.0, "Changes!C4": "STDFert", "Changes!D4": "=PROFert*2"})
    said = click(document, [("PROFert", 0.3)], years=1)
    assert f"Changes!D4: its formula reads {where(document, 'PROFert')}" in said
