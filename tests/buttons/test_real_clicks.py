"""Real buttons in a headless LibreOffice, in a locale with decimal commas and folders with spaces and accents.

A click takes seconds, so the tests share one open workbook, and each leaves its red cells valid.
"""

from pathlib import Path

import pytest

from assa_xl.cells import Area
from assa_xl.excel.xlsx import Package
from tests.books import type_in
from tests.buttons.office import Office
from tests.buttons.studies import ONE_PARAMETER, STUDY, numbers
from tests.workbook.test_released_formats import FOLDER

SHIPPED = Path(__file__).parents[2] / "workbooks" / "assa2002-lite.xlsm"
IMPORTS, CONDOMS = ("Assumptions", "C27"), ("Assumptions", "M28")


@pytest.fixture(scope="module")
def original(new_book):
    return SHIPPED.read_bytes() if SHIPPED.exists() else new_book(".xlsm", "--model", "assa2002")


@pytest.fixture(scope="module")
def office(soffice, original, tmp_path_factory):
    with Office(soffice.program, tmp_path_factory.mktemp("clicks"), "de-DE") as office:
        office.set_up()
        path = office.home / "my model é.xlsm"
        path.write_bytes(original)
        office.open(path.as_uri())
        yield office


def click(office, caption):
    office.go_to("Assumptions")
    return office.click(caption)[0]


def assert_same_numbers(office, path, sheets):
    package = Package.open(path)
    for sheet in sheets:
        expected = {at: value for at, value in package.values(sheet).items() if isinstance(value, float)}
        corner = Area(sheet, 1, 1, max(row for row, _ in expected), max(column for _, column in expected) + 10)
        rows = office.read(sheet, corner.address().partition("!")[2])
        found = {(i, j): v for i, row in enumerate(rows, 1) for j, v in enumerate(row, 1) if isinstance(v, float)}
        assert found == pytest.approx(expected, rel=1e-10, abs=1e-9), sheet


def test_clicks_give_the_numbers_of_the_command_line(office, original, command, tmp_path):
    path = tmp_path / "twin.xlsm"
    path.write_bytes(original)
    sheets = ["Results", "Population", "FemPRO", "MaleOLD", "Young"]

    def run(*options):
        assert command("run", path, *options).status == 0

    office.type(*IMPORTS, 812.5)
    assert click(office, "Reset Projection to Zero") == "Reset to 1985."
    assert click(office, "Project 10 Years") == "Projected to 1995."
    assert click(office, "Store Population") == "Stored the population of 1995."
    office.type(*CONDOMS, 0.5)
    assert click(office, "Project 40 Years").startswith("Projected to 2035. 1 note:\nASSA2002 is projected past")
    run("--set", "Assumptions!C27=812.5", "--years", 10, "--store")
    run("--set", "Assumptions!M28=0.5", "--years", 40, "--from", "current")
    assert_same_numbers(office, path, sheets)
    assert office.shown("Results", "BA5") == office.shown("Results", "B5")

    assert click(office, "Reset Projection from Store") == "Reset to 1995."
    run("--years", 0, "--from", "store")
    assert_same_numbers(office, path, sheets)
    assert not list(office.temporary.glob("**/*-assa-xl"))


def test_a_click_fills_the_life_tables(office):
    office.type("Life Tables", "B2", 2005.0)
    assert click(office, "Reset Projection to Zero").startswith("Reset to 1985.")
    years, chances = office.read("Life Tables", "H6:I6")[0], office.read("Life Tables", "H38:I38")[0]
    assert (list(years), 0.005 < chances[0] < 0.05) == ([2005, 2006], True)
    office.type("Life Tables", "B2", "")
    assert click(office, "Reset Projection to Zero") == "Reset to 1985."
    assert office.shown("Life Tables", "H38") == ""


def test_own_rows_are_filled_in_and_own_formulas_recalculate(office):
    own = {"B6": "=B5/1E+30", "B7": '="=1+" & B3', "B8": "=1/(B3-1986)"}
    for address, formula in own.items():
        office.insert_row("Results", int(address[1:]))
        office.type("Results", address, formula)
    office.type("Changes", "T1", "=$Results.B3*2")
    office.type("Assumptions", "I9", 2001)
    status = click(office, "To specific year")
    assert status.startswith("Projected to 2001."), status
    total, small, text, ratio = (row[0] for row in office.read("Results", "E5:E8"))
    assert (small, text, ratio) == (total / 1e30, "=1+1987", 1)
    assert office.shown("Results", "D8") == "#DIV/0!"
    assert office.read("Changes", "T1") == [[4002]]


def test_an_error_lists_every_problem_and_goes_to_the_first(office):
    before = office.read("Results", "A1:BZ20")
    office.type(*IMPORTS, "many")
    office.type(*CONDOMS, 95)
    status = click(office, "Project 5 Years")
    office.type(*IMPORTS, 500)
    office.type(*CONDOMS, 0.95)
    heading, *problems = status.splitlines()
    assert heading == "Nothing was changed. 2 problems:"
    assert {line.partition(":")[0] for line in problems} == {"Assumptions!C27", "Assumptions!M28"}
    assert office.selection().replace("$", "").replace(".", "!") == problems[0].partition(":")[0]
    assert office.read("Results", "A1:BZ20") == before


def test_a_protected_sheet_stops_every_write(office):
    before = office.read("Population", "A1:Z20")
    office.protect("Results", True)
    status = click(office, "Project One Year")
    office.protect("Results", False)
    assert "Results: the sheet is protected" in status
    assert office.read("Population", "A1:Z20") == before


def test_a_sheet_of_xlwings_settings_is_refused(office):
    office.add_sheet("XLWings.conf")
    status = click(office, "Project One Year")
    office.remove_sheet("XLWings.conf")
    assert status.startswith("Not run. The sheet XLWings.conf")


def test_without_setup_the_status_names_the_command(office):
    record = office.home / ".assa-xl"
    away = record.rename(office.home / "away")
    status = click(office, "Project One Year")
    away.rename(record)
    assert "assa-xl setup" in status


def test_a_jump_and_its_return(office):
    office.go_to("Assumptions")
    assert office.jump("Pyramid") == "Pyramid"
    assert office.jump("Return") == "Assumptions"


def test_calibrate_compare_and_intervals(office, new_book, command, tmp_path):
    (path := office.home / "studies.xlsm").write_bytes(new_book(".xlsm", "--model", "assa2002"))
    (twin := tmp_path / "twin.xlsm").write_bytes(path.read_bytes())
    office.open(path.as_uri())
    for address, value in STUDY.items():
        office.type(*address.replace("'", "").split("!"), value)
    type_in(twin, STUDY)

    for verb, button, sheet in (("compare", "Compare", "Comparison"), ("uncertainty", "Intervals", "Uncertainty")):
        office.go_to("Scenario Table" if verb == "compare" else "Assumptions")
        assert "in a new workbook" in office.click(button)[0]
        report = office.report(sheet, "A1:Z60")
        assert command(verb, twin).status == 0
        expected = numbers(Package.open(twin).values(sheet))
        found = numbers({(i, j): value for i, row in enumerate(report["cells"], 1) for j, value in enumerate(row, 1)})
        assert found == pytest.approx({at: v for at, v in expected.items() if at[0] <= 60 and at[1] <= 26}, 1e-9, 1e-6)
        assert (report["active"], report["url"], len(found) > 50) == (sheet, "", True)
        assert set(list(report["charts"].values())[2:]) == {1}

    before = office.read("Assumptions", "A25:F45")
    assert click(office, "Calibrate").startswith("Not started. Calibrating can take minutes")
    assert office.click("Calibrate", "Calibrating")[0] == "Stopped. Nothing was changed."
    assert office.read("Assumptions", "A25:F45") == before

    for address, value in ONE_PARAMETER.items():
        office.type(*address.split("!"), value)
    type_in(twin, ONE_PARAMETER)
    assert click(office, "Calibrate").startswith("Not started.")
    assert click(office, "Calibrate").startswith("Calibrated 1 parameter, and projected to 2025.")
    assert command("calibrate", twin).status == 0
    assert office.read("Fit", "L16")[0][0] == pytest.approx(Package.open(twin).values("Fit")[16, 12], rel=1e-5)
    assert click(office, "Project One Year").startswith("Projected to 2026.")

    office.rename_sheet("Assumptions", "Mine")
    office.go_to("Contents")
    assert office.follow("Contents", "A5") == "Mine"


def test_a_workbook_of_the_first_release_answers_its_buttons(office):
    (path := office.home / "first.xlsm").write_bytes((FOLDER / "format-1.xlsm").read_bytes())
    office.open(path.as_uri())
    assert click(office, "Project One Year").startswith("Projected to 2013.")
