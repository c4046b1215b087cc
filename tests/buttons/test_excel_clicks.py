"""Clicks through the Excel adapter, against a fake."""

import atexit
import os
import sys
from datetime import date
from types import SimpleNamespace

import pytest

from assa_xl.buttons import actions
from assa_xl.buttons.excel import Excel, answer
from assa_xl.cli.buttons import from_excel
from assa_xl.excel.xlsx import Package
from tests.books import results_rows, type_in
from tests.buttons.fake_excel import AUTOMATIC, HIDDEN, MANUAL, VERY_HIDDEN, VISIBLE, Workbook
from tests.buttons.traffic import traffic_of


@pytest.fixture(scope="module")
def package(new_book):
    return Package.from_bytes(new_book(".xlsm", "--model", "assa2002"), "book.xlsm")


@pytest.fixture
def excel(package):
    return Workbook(package)


def click(excel, action):
    answer("1", action, excel)
    return excel.status


def without_status(excel):
    contents, status = excel.contents(), excel.Names("Status").RefersToRange
    del contents["Assumptions"][0][status.Row, status.Column]
    return contents


def test_clicks_add_up_to_the_command_line(excel, book, command):
    excel.Worksheets("Assumptions").values[27, 3] = 900.0
    results = excel.Worksheets("Results")
    results.formats[10, 3] = "#,##0"
    excel.Application.Calculation = MANUAL
    assert click(excel, "project-10") == "Projected to 1995."
    assert [click(excel, "project-1") for _ in range(3)][-1] == "Projected to 1998."
    type_in(book, {"Assumptions!C27": 900.0})
    assert command("run", book, "--years", 13).status == 0
    expected = {at: value for at, value in Package.open(book).values("Results").items() if isinstance(value, float)}
    assert {at: results.values[at] for at in expected} == pytest.approx(expected, rel=1e-12)
    assert len(results_rows(book)["STATISTIC"]) == 15
    assert results.formats[10, 16] == "#,##0"
    assert (excel.Application.Calculation, excel.Application.ScreenUpdating) == (MANUAL, True)


def test_today_and_going_back(excel):
    assert click(excel, "to-today").startswith(f"Projected to {date.today().year}. 1 note:\nASSA2002 is projected past")
    excel.Worksheets("Assumptions").values[9, 9] = 1990.0
    assert "reset it to go back" in click(excel, "to-target")
    assert excel.selected == "Assumptions!I9"


@pytest.mark.parametrize(
    ("before", "locked", "after", "selected"),
    [
        (HIDDEN, False, VISIBLE, "'HIV+ Fertility'!AH10"),
        (VERY_HIDDEN, False, VISIBLE, "'HIV+ Fertility'!AH10"),
        (VISIBLE, True, VISIBLE, "'HIV+ Fertility'!AH10"),
        (HIDDEN, True, HIDDEN, None),
    ],
)
def test_the_sheet_at_fault_is_shown_and_its_cell_selected(excel, before, locked, after, selected):
    sheet = excel.Worksheets("HIV+ Fertility")
    sheet.values[10, 34], sheet.Visible, excel.ProtectStructure = "lots", before, locked
    assert "'HIV+ Fertility'!AH10" in click(excel, "project-1")
    assert (sheet.Visible, excel.selected) == (after, selected)


@pytest.mark.parametrize(
    ("from_c5", "r1c1", "in_file"),
    [
        ("Results!C$3", "Results!R3C", "Results!A$3"),
        ("Results!B4:$D7", "Results!R[-1]C[-1]:R[2]C4", "Results!XFD1048576:$D3"),
        ("SUM(Results!D:E,Results!5:5)", "SUM(Results!C[1]:C[2],Results!R)", "SUM(Results!B:C,Results!1:1)"),
        ("ROUND('R C'!C5*Rate,T[C])&\"RC\"", "ROUND('R C'!RC*Rate,T[C])&\"RC\"", "ROUND('R C'!A1*Rate,T[C])&\"RC\""),
    ],
)
def test_a_relative_name_does_not_depend_on_the_active_cell(excel, from_c5, r1c1, in_file):
    excel.Names[:] = [SimpleNamespace(Name="Mine", RefersTo=f"={from_c5}", RefersToR1C1=f"={r1c1}")]
    assert [name.target for name in Excel(excel).defined_names()] == [in_file]


def test_xlwings_is_not_left_to_end_other_excels(excel, monkeypatch):
    cancelled, cleanup = [], object()
    monkeypatch.setitem(sys.modules, "xlwings", SimpleNamespace(Book=SimpleNamespace(caller=lambda: excel)))
    monkeypatch.setitem(sys.modules, "xlwings._xlwindows", SimpleNamespace(cleanup=cleanup))
    monkeypatch.setattr(atexit, "unregister", cancelled.append)
    monkeypatch.setenv("PYTHONSAFEPATH", "")
    from_excel("1", "reset")
    assert (excel.status, cancelled) == ("Reset to 1985.", [cleanup])
    assert os.environ["PYTHONSAFEPATH"] == "1"


def test_notices_reach_the_status_cell(excel):
    excel.Worksheets("Results").values[10, 1] = "Renamed"
    assert click(excel, "reset").startswith("Reset to 1985. 1 note:\nResults!B10: this row is not updated")


@pytest.mark.parametrize(
    ("setting", "value", "message"),
    [
        ("ProtectContents", True, "Results: the sheet is protected"),
        ("FilterMode", True, "Results: a filter"),
        ("refused", {(10, 4)}, "Excel would not write"),
    ],
)
def test_a_click_that_cannot_write_everything_writes_nothing(excel, setting, value, message):
    setattr(excel.Worksheets("Results"), setting, value)
    before = without_status(excel)
    assert message in click(excel, "project-5")
    assert without_status(excel) == before
    application = excel.Application
    assert (application.Calculation, application.ScreenUpdating, application.EnableEvents) == (AUTOMATIC, True, True)


def test_a_large_table_that_cannot_be_written_leaves_no_table_at_the_wrong_year(excel):
    click(excel, "project-1")
    excel.Worksheets("MalePRO").refused = {(60, 4)}
    before = without_status(excel)
    assert click(excel, "project-5").startswith("Not projected. Some tables of results are empty until a click")
    after = without_status(excel)
    for sheet, (values, formulas) in after.items():
        assert (values.items() <= before[sheet][0].items(), formulas) == (True, before[sheet][1])
    assert [after[sheet] for sheet in ("Results", "assa-xl")] == [before[sheet] for sheet in ("Results", "assa-xl")]
    excel.Worksheets("MalePRO").refused = set()
    assert click(excel, "store") == "Stored the population of 1986."
    assert before["FemPRO"][0].items() <= without_status(excel)["FemPRO"][0].items()


def test_a_formula_in_a_table_that_is_not_read_is_still_found(excel):
    excel.Worksheets("FemPRO").formulas[20, 10] = "1+1"
    assert "FemPRO!J20: the projection would write over this formula" in click(excel, "project-1")


def test_a_workbook_with_the_first_macros_gets_the_same(excel, package):
    earlier = Workbook(package)
    earlier.gathers, excel.Name = False, "Zoë's model.xlsm"
    assert click(excel, "project-1") == click(earlier, "project-1") == "Projected to 1986."
    assert excel.contents() == earlier.contents()


def test_a_click_makes_few_calls_and_reads_few_cells(new_book):
    """docs/speed.md has the figures."""
    traffic = traffic_of(excel := Workbook(Package.from_bytes(new_book(".xlsm"), "book.xlsm")), "project-1")
    assert excel.status == "Projected to 1986."
    assert traffic.calls <= 800
    assert traffic.read <= 119_000


def test_a_dynamic_array_formula_counts_as_an_array(excel):
    sheet = excel.Worksheets("Changes")
    sheet.formulas |= {(1, 20): "SUM(A1:A3*B1:B3)", (2, 20): "A1"}
    sheet.dynamic = {(1, 20)}
    assert Excel(excel).formulas("Changes") == {(1, 20): "{SUM(A1:A3*B1:B3)}", (2, 20): "A1"}


@pytest.mark.parametrize(("protocol", "action"), [("2", "reset"), ("1", "fly")])
def test_a_later_workbook_asks_for_an_upgrade_even_with_no_status_cell(excel, protocol, action):
    excel.Names.remove(excel.Names("Status"))
    answer(protocol, action, excel)
    assert "Upgrade" in excel.messages[0]


def test_a_crash_is_reported_and_logged(excel, monkeypatch, home):
    monkeypatch.setitem(actions.ACTIONS, "reset", lambda book: 1 / 0)
    assert click(excel, "reset").startswith("assa-xl failed: ZeroDivisionError")
    assert "Traceback" in (home / ".assa-xl" / "last-error.txt").read_text()


def test_a_click_fills_the_life_tables_once_they_have_a_year_and_empties_them_without(excel):
    sheet = excel.Worksheets("Life Tables")
    sheet.values[2, 2] = 1990.0
    assert "ASSA2002 is projected past" in click(excel, "project-1")
    assert (sheet.values[6, 8], sheet.values[98, 8], 0 < sheet.values[38, 8] < 0.01) == (1990, 1, True)
    del sheet.values[2, 2]
    assert (click(excel, "project-1"), sheet.values.get((38, 8))) == ("Projected to 1987.", None)
