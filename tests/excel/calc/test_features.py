"""What a file says of tables, array formulas, hidden rows and dates, and what formulas make of it."""

import openpyxl
import pytest
import xlsxwriter

from assa_xl.cells import Area, Cell, CellError
from assa_xl.errors import InputError
from assa_xl.excel.calc import Calculator, Dependencies
from assa_xl.excel.xlsx import Package

FORMULAS = [
    "SUM(Costs[Per head])",
    "SUM(Costs[[Year]:[Per head]])",
    "ROWS(Costs[[#All],[Year]])",
    "Costs[[#Totals],[Per head]]",
    "COUNTA(Costs[[#Headers],[#Data],[Year]:[Per head]])",
    "SUM(Costs[No. '# 1])",
    "SUBTOTAL(9,B1:B5)",
    "SUBTOTAL(109,B1:B5)",
    "SUBTOTAL(102,A:A)",
]


def write(path, filtered=False, **options):
    with xlsxwriter.Workbook(path, options) as book:
        sheet = book.add_worksheet("Data")
        columns = [{"header": "Year"}, {"header": "Per head", "total_function": "SUBTOTAL(109,Costs[Per head])"}]
        columns.append({"header": "No. # 1", "formula": "=Costs[[#This Row],[Per head]]*2"})
        sheet.add_table("A1:C5", {"name": "Costs", "columns": columns, "total_row": True, "autofilter": False})
        sheet.write_column("A2", [1985, 1986, 1987])
        sheet.write_column("B2", [10, 20, 40])
        sheet.set_row(2, options={"hidden": True})
        for row, formula in enumerate(FORMULAS, 10):
            sheet.write_formula(row, 4, formula, value="")
        sheet.write("E20", "=SUM(Above)")
        book.define_name("Above", "=Data!$B1048559:$B1048560")
        sheet.write_array_formula("G1:H4", "{=B2:B4*2}")
        sheet.write_array_formula("I1:I2", "{=B2:B4*ROW()}")
        sheet.write_dynamic_array_formula("J1:J3", "=B2:B4*ROW()")
        sheet.write_dynamic_array_formula("K1:K2", "=FILTER(B2:B4,B2:B4>0)")
        sheet.write_column("L1", ["=SUM(ANCHORARRAY(J1))", "=YEAR(0)", "=Costs[[#This Row],[Year]]"])
        sheet.write("L9", "=Costs[[#This Row],[Year]]")
        sheet.write("L10", "=SUM([Per head])+ROWS(Costs)")
        if filtered:
            sheet.autofilter("N1:N4")
            sheet.filter_column("N", "x > 1")
        book.set_calc_mode("manual" if options else "auto")
    package = Package.open(path)
    calculator = Calculator(package, Dependencies(package))
    return package, lambda address: calculator.value(Cell(*Area.parse(address, "Data")[:3]))


def test_tables_and_subtotals_agree_with_libreoffice(soffice, tmp_path):
    _, value = write(tmp_path / "book.xlsx")
    openpyxl.load_workbook(tmp_path / "book.xlsx").save(tmp_path / "bare.xlsx")  # without stored results
    theirs = Package.open(soffice.convert(tmp_path / "bare.xlsx", "xlsx", tmp_path / "out")).values("Data")
    rows = range(11, 11 + len(FORMULAS))
    assert [value(f"E{row}") for row in rows] == [theirs[row, 5] for row in rows]
    assert (value("E17"), value("E18")) == (70, 50)


def test_a_name_that_looks_upwards_wraps_round_the_sheet(tmp_path):
    assert write(tmp_path / "book.xlsx")[1]("E20") == 10 + 20


def test_a_filter_hides_rows_from_every_subtotal(tmp_path):
    assert write(tmp_path / "book.xlsx", filtered=True)[1]("E17") == 50


def test_this_row_is_an_error_outside_the_table(tmp_path):
    _, value = write(tmp_path / "book.xlsx")
    assert (value("L3"), value("L9")) == (1986, CellError("#VALUE!"))


def test_the_only_table_on_a_sheet_need_not_be_named(tmp_path):
    assert write(tmp_path / "book.xlsx")[1]("L10") == 73


def test_a_block_is_padded_or_cut_and_a_spill_must_keep_its_size(tmp_path):
    package, value = write(tmp_path / "book.xlsx")
    assert [value(address) for address in ("H3", "G4", "I2", "J2", "L1")] == [80, CellError("#N/A"), 40, 20, 70]
    assert {area.left for area in package.features().spills} == {10, 11, 12}
    with pytest.raises(InputError, match="now gives 3 by 1 values where it filled 2 by 1"):
        value("K1")


def test_dates_follow_the_workbook(tmp_path):
    package, value = write(tmp_path / "mac.xlsx", date_1904=True)
    assert (value("L2"), write(tmp_path / "book.xlsx")[1]("L2")) == (1904, 1900)
    assert package.features().manual
