import pytest

from assa_xl.cells import LAST_COLUMN, LAST_ROW, Area, Cell, CellError, DefinedName
from assa_xl.errors import InputError
from assa_xl.excel.recalc import Spreadsheet
from tests.workbook.memory import MemoryDocument


def spreadsheet(cells, stored=(), names=(), automatic=True):
    """Cells by address, on the sheet One unless it says otherwise."""
    sheets = {"One": {}, "Two": {}}
    for address, value in cells.items():
        sheets[at(address).sheet][address.split("!")[-1]] = (value, stored[address]) if address in stored else value
    made = Spreadsheet(MemoryDocument(sheets, names))
    made.automatic = automatic
    return made


def at(address):
    return Cell(*Area.parse(address, "One")[:3])


def put(sheet, address, value):
    sheet.put(*at(address), [[value]])


def shown(sheet, *addresses):
    return [sheet.value(at(address)) for address in addresses]


CHAIN = {"A1": 1.0, "A2": "=A1*2", "Two!A1": "=One!A2+1", "A3": "=Two!A1*10"}
CHAIN_STORED = {"A2": 2.0, "Two!A1": 3.0, "A3": 30.0}


def test_manual_calculation_waits_and_automatic_does_not():
    sheet = spreadsheet(CHAIN, CHAIN_STORED, automatic=False)
    put(sheet, "A1", 5.0)
    assert shown(sheet, "A3") == [30.0]
    sheet.automatic = True
    assert shown(sheet, "A3") == [110.0]
    put(sheet, "A1", 6.0)
    sheet.automatic = False
    put(sheet, "A1", 7.0)
    assert shown(sheet, "A3") == [130.0]


def test_calculating_a_sheet_or_a_range_leaves_the_rest_stale():
    sheet = spreadsheet(CHAIN, CHAIN_STORED, automatic=False)
    put(sheet, "A1", 5.0)
    sheet.calculate(Area("One", 1, 1, LAST_ROW, LAST_COLUMN))
    assert shown(sheet, "A2", "Two!A1", "A3") == [10.0, 3.0, 30.0]
    sheet.calculate(Area.parse("Two!A1"))
    assert shown(sheet, "Two!A1", "A3") == [11.0, 30.0]
    sheet.automatic = True
    assert shown(sheet, "A3") == [110.0]


def test_a_formula_entered_by_hand_is_calculated_once_from_stale_values():
    sheet = spreadsheet(CHAIN, CHAIN_STORED, automatic=False)
    put(sheet, "A1", 5.0)
    sheet.put_formulas("One", {(1, 2): "A2+A1"})
    assert shown(sheet, "B1") == [7.0]
    sheet.calculate()
    assert shown(sheet, "B1") == [15.0]


def test_references_that_are_worked_out_see_cells_that_come_later():
    cells = {"A1": 1.0, "B1": "=OFFSET(A1,2,1)+1", "B2": "=OFFSET(A1,0,0)*2", "B3": "=B2*3", "B4": "=B1*10"}
    sheet = spreadsheet(cells)
    sheet.calculate()
    assert shown(sheet, "B4") == [70.0]
    put(sheet, "A1", 2.0)
    assert shown(sheet, "B4") == [130.0]


def test_a_range_that_holds_its_own_formula_is_no_circle_unless_the_value_is_read():
    sheet = spreadsheet({"A1": 1.0, "A2": "=INDEX($A$1:$A$3,1)+1", "A3": "=INDEX($A$1:$A$3,2)+1", "B1": "=A3*2"})
    put(sheet, "A1", 4.0)
    assert shown(sheet, "B1") == [12.0]
    with pytest.raises(InputError, match=r"circular reference: 'One'!A1 -> 'One'!A2 -> 'One'!A1"):
        spreadsheet({"A1": "=A2/2+1", "A2": "=A1"}).calculate()


def test_a_whole_column_sees_rows_that_are_added():
    sheet = spreadsheet({"A1": 1.0, "B1": "=SUM(A:A)"})
    sheet.calculate()
    put(sheet, "A900", 2.0)
    assert shown(sheet, "B1") == [3.0]


def test_formulas_follow_a_name_that_is_defined_again():
    sheet = spreadsheet({"A1": 1.0, "A2": 5.0, "B1": "=Rate*2"}, names=[DefinedName("Rate", "One!$A$1")])
    sheet.calculate()
    sheet.define(DefinedName("Other", "One!$B$1"))
    sheet.define(DefinedName("RATE", "One!$A$2"))
    assert shown(sheet, "B1") == [10.0]
    assert sheet.evaluate("Other+1", at("C1")) == 11.0


def test_copying_overlapping_values_and_clearing():
    sheet = spreadsheet({"A1": 1.0, "A2": "x", "A3": "=1/0", "A4": "=A1+1"})
    sheet.calculate()
    sheet.copy_values(Area.parse("One!A1:A3"), at("A2"))
    assert shown(sheet, "A2", "A3", "A4") == [1.0, "x", CellError("#DIV/0!")]
    assert sheet.formulas("One") == {}
    sheet.clear(Area("One", 2, 1, LAST_ROW, LAST_COLUMN))
    assert (sheet.values("One"), sheet.used("One"), sheet.used("Two")) == ({(1, 1): 1.0}, Area.parse("One!A1"), None)


def test_an_array_formula_changes_whole_or_not_at_all():
    sheet = spreadsheet({"A1": 1.0, "A2": 2.0})
    sheet.put_array(Area.parse("One!B1:B2"), "A1:A2*3")
    assert shown(sheet, "B1", "B2") == [3.0, 6.0]
    with pytest.raises(InputError, match="part of the array formula"):
        put(sheet, "B2", 0.0)
    sheet.clear(Area.parse("One!B1:B2"))
    assert sheet.array_at(at("B1")) is None


def test_a_host_function_is_called_only_in_the_branch_that_is_taken_and_may_not_write():
    sheet, called = spreadsheet({"A1": 0.0, "A2": 1.0, "B1": "=IF(A1,Mine(),5)", "B2": "=IF(A2,Mine(),5)"}), []
    sheet.functions["MINE"] = lambda cell, arguments: called.append(cell) or 7.0
    sheet.calculate()
    assert (shown(sheet, "B1", "B2"), called) == ([5.0, 7.0], [at("B2")])
    sheet.functions["MINE"] = lambda cell, arguments: put(sheet, "A1", 1.0)
    with pytest.raises(InputError, match="cannot change other cells"):
        sheet.calculate()


def test_random_numbers_are_new_after_a_change_and_the_same_for_all_who_read_them():
    sheet = spreadsheet({"A1": "=RAND()", "A2": "=A1*2"})
    put(sheet, "B1", 1.0)
    first, doubled = shown(sheet, "A1", "A2")
    put(sheet, "B1", 2.0)
    assert doubled == first * 2 != shown(sheet, "A2")[0]
    assert sheet.used_chance


def test_the_check_tells_each_kind_of_formula_apart_and_changes_nothing():
    cells = {"A1": 2.0, "B1": "=A1*2", "B2": "=A1*3", "B3": "=B2+1", "B4": "=RAND()", "B5": "=A1", "B6": "=Nonesuch(1)"}
    sheet = spreadsheet(cells | {"B7": "=[1]Far!A1"}, {"B1": 4.0, "B2": 5.0, "B3": 6.0, "B4": 0.5, "B7": 9.0})
    before, check = sheet.values("One"), sheet.check()
    assert (check.agreed, check.differing) == (2, [(at("B2"), 5.0, 6.0, True)])
    assert (check.random, check.unstored, check.linked) == ([at("B4")], [at("B5")], [at("B7")])
    assert [problem.where for problem in check.refused] == ["'One'!B6"]
    assert sheet.values("One") == before
    assert not sheet.used_chance


def test_a_stray_cell_far_away_is_refused_by_name():
    with pytest.raises(InputError, match="XFD1048576"):
        spreadsheet({"XFD1048576": 1.0})
