"""A file, Excel and LibreOffice's exchange look alike to the code that reads and writes workbooks."""

import dataclasses
from io import BytesIO
from urllib.parse import unquote

import pytest
import xlsxwriter

from assa_xl.buttons import excel, worksheet
from assa_xl.buttons.exchange import Exchange
from assa_xl.cells import Block, Cell, CellError, DefinedName
from assa_xl.errors import InputError
from assa_xl.excel.calc import Calculator, Dependencies
from assa_xl.excel.calc.features import Features
from assa_xl.excel.snapshot import Snapshot
from assa_xl.excel.xlsx import Package
from tests.buttons.fake_excel import Workbook

SHEET = "HIV+ Fertility – é"


def sample():
    file = BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet(SHEET)
        sheet.write_number("A1", 45000.25, book.add_format({"num_format": "yyyy-mm-dd"}))
        sheet.write_number("B1", 0.123456789, book.add_format({"num_format": "$0.00"}))
        sheet.write_string("C1", "=1+1")
        sheet.write_string("D1", "007")
        sheet.write_boolean("E1", True)
        sheet.write_formula("A2", "=1/0", None, "#DIV/0!")
        sheet.write_formula("B2", "=SUM(A1,1)", None, 45001.25)
        sheet.write_array_formula("A4:A5", "{=A1:A2*0}")
        sheet.merge_range("G8:H8", "", book.add_format())
        book.add_worksheet("Hidden").hide()
        book.define_name("Rate", f"='{SHEET}'!$B$1")
        book.define_name(f"'{SHEET}'!Local", "=Hidden!$A$1")
    return Package.from_bytes(file.getvalue(), "sample.xlsx")


def in_file():
    package = sample()
    return package, lambda: Package.from_bytes(package.to_bytes(), "saved.xlsx")


def in_excel():
    workbook = Workbook(sample())
    opened = excel.Excel(workbook)
    return opened.document, lambda: opened.commit() or excel.Excel(workbook).document


def in_exchange():
    exchange = Exchange(sample())

    def applied():
        document = Snapshot.of(sample(), [SHEET, "Hidden"])
        lines = iter("\n".join(exchange.records()).split("\n"))
        for kind, sheet, *fields in (line.split("\t") for line in lines):
            if kind == "values":
                top, left, bottom, _ = map(int, fields)
                rows = [next(lines).split("\t") for _ in range(top, bottom + 1)]
                rows = [[unquote(f[1:]) or None if f[0] == "'" else float(f) for f in row] for row in rows]
                document.write([Block(sheet, top, left, rows)])
            elif kind == "constant":
                value = {"TRUE()": True, "FALSE()": False}.get(fields[4], CellError(fields[4]))
                document.write([Block(sheet, int(fields[0]), int(fields[1]), [[value]])])
        return document

    return exchange.document, applied


@pytest.fixture(params=[in_file, in_excel, in_exchange])
def opened(request):
    """A document, and a function that sends its writes to the workbook and reads that afresh."""
    return request.param()


def test_sheets_and_names(opened):
    document, _ = opened
    assert list(document.sheet_names()) == [SHEET, "Hidden"]
    names = {DefinedName("Rate", f"'{SHEET}'!$B$1"), DefinedName("Local", "Hidden!$A$1", SHEET)}
    assert set(document.defined_names()) == names
    assert not document.values("hidden")
    with pytest.raises(InputError, match="Absent"):
        document.values("Absent")


def test_values_ignore_formats_and_text_is_no_formula(opened):
    document, _ = opened
    values = document.values(SHEET)
    assert [values[1, column] for column in range(1, 6)] == [45000.25, 0.123456789, "=1+1", "007", True]
    assert values[2, 1] == CellError("#DIV/0!")
    array = "{A1:A2*0}"
    assert dict(document.formulas(SHEET)) == {(2, 1): "1/0", (2, 2): "SUM(A1,1)", (4, 1): array, (5, 1): array}


def test_what_is_written_is_read_back(opened, monkeypatch):
    monkeypatch.setattr(worksheet, "CHUNK", 5)
    document, reopen = opened
    rows = [
        [0.1 + 0.2, 1e-300, -1.5e22, 3.0],
        ["=A1", "12", "#N/A", "'é\t%09\n"],
        [True, False, CellError("#N/A"), "+1"],
    ]
    document.write([Block("Hidden", 2, 3, rows)])
    expected = {(2 + i, 3 + j): (type(v), v) for i, row in enumerate(rows) for j, v in enumerate(row)}
    for seen in (document, reopen()):
        assert {at: (type(value), value) for at, value in seen.values("Hidden").items()} == expected
        assert not seen.formulas("Hidden")


def test_later_blocks_win_and_none_empties(opened):
    document, reopen = opened
    before = document.values(SHEET)
    document.write([Block(SHEET, 1, 1, [[5.0, float("nan")]]), Block(SHEET, 1, 1, [[None], [7.0]])])
    assert before[1, 1] == 45000.25
    for seen in (document, reopen()):
        assert [seen.values(SHEET).get(at) for at in [(1, 1), (1, 2), (2, 1)]] == [None, None, 7.0]
        assert (2, 1) not in seen.formulas(SHEET)


def test_a_cached_block_keeps_formulas(opened):
    document, reopen = opened
    document.write([Block(SHEET, 2, 2, [[8.0, 9.0]], cached=True)])
    assert document.values(SHEET)[2, 2] == 8.0
    saved = reopen()
    assert (saved.formulas(SHEET)[2, 2], saved.values(SHEET)[2, 3]) == ("SUM(A1,1)", 9.0)


@pytest.mark.parametrize(("row", "column", "cause"), [(5, 1, "array formula"), (8, 7, "merged")])
def test_arrays_and_merged_cells_are_not_written_over(opened, row, column, cause):
    document, reopen = opened
    with pytest.raises(InputError, match=cause):
        document.write([Block(SHEET, row, column, [[1.0, 2.0]])]) or reopen()


@pytest.fixture(scope="module")
def with_features():
    file = BytesIO()
    with xlsxwriter.Workbook(file, {"date_1904": True}) as book:
        sheet = book.add_worksheet("Mine")
        sheet.add_table("A1:B4", {"name": "Costs", "data": [[1, 10], [2, 20], [3, 40]]})
        sheet.set_row(2, options={"hidden": True})
        sheet.write_column("D6", ["=SUM(Costs[Column2])", "=SUBTOTAL(109,B2:B4)", "=YEAR(44000)"])
        sheet.write_formula("D9", "=SUM(_xlfn.ANCHORARRAY(F1))")
        sheet.write_dynamic_array_formula("F1:F3", "=A2:A4*2")
        sheet.write_array_formula("G1:G3", "{=A2:A4*3}")
    return Package.from_bytes(file.getvalue(), "features.xlsx")


@pytest.mark.parametrize("how", ["Excel", "protected", "first macros", "LibreOffice"])
def test_formulas_see_tables_hidden_rows_spills_and_the_date_system(with_features, how):
    workbook = Workbook(with_features)
    workbook.Worksheets("Mine").ProtectContents, workbook.gathers = how != "Excel", how != "first macros"
    document = (Exchange(with_features) if how == "LibreOffice" else excel.Excel(workbook)).document
    calculator = Calculator(document, Dependencies(document))
    assert [calculator.value(Cell("Mine", row, 4)) for row in range(6, 10)] == [70, 50, 2024, 12]
    live, saved = document.features(), with_features.features()
    for name in {field.name for field in dataclasses.fields(Features)} - {"hidden_rows"}:
        assert getattr(live, name) == getattr(saved, name), name
