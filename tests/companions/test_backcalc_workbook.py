"""The commands on a workbook of the back-calculation."""

import csv
import io

import pytest

from assa_xl.buttons.excel import answer
from assa_xl.cells import Block
from assa_xl.excel.xlsx import Package
from tests.books import cell_value, edit, line, results_rows, type_in, where
from tests.buttons.fake_excel import Workbook
from tests.companions.backcalc_cases import TRUTH, simulated


@pytest.fixture
def book(new_book, tmp_path):
    path = tmp_path / "ethiopia.xlsx"
    path.write_bytes(new_book(".xlsx", "--model", "backcalc", "--example", "ethiopia"))
    return path


def test_the_export_has_adults_by_area_and_the_users_rows(book, command):
    def add_row(workbook):
        sheet = workbook["Results"]
        rows = {cell.value: cell.row for cell in sheet["A"]}
        sheet.insert_rows(last := sheet.max_row)
        sheet.cell(last, 1, "Rural share")
        sheet.cell(last, 2, "='Results - Rural'!B{0}/B{0}".format(rows["Population"]))

    edit(book, add_row)
    export = command("run", book, "--to", 2003, "--csv", "-").export
    assert {key[1:4] for key in export} == {(group, "both", "all") for group in ("all", "urban", "rural")}
    assert line(export, "user:Rural share")[1990] == pytest.approx(0.82, abs=1e-3)
    assert results_rows(book, "Results - Urban")["Prevalence"][0] == line(export, "prevalence", group="urban")[2003]


def test_continuing_and_storing(book, command):
    whole = command("run", book, "--to", 2005, "--no-save", "--csv", "-").export
    assert command("run", book, "--to", 1995, "--store").status == 0
    halved = command(
        "run", book, "--from", "current", "--to", 2005, "--set", "IncidenceLevel=0.05", "--csv", "-"
    ).export
    old, new = line(whole, "hiv_positive"), line(halved, "hiv_positive")
    assert new[1995] == pytest.approx(old[1995])
    assert new[2005] < 0.8 * old[2005]
    assert command("run", book, "--from", "store", "--years", 10, "--csv", "-").export == pytest.approx(halved)


def test_compare(book, command, tmp_path):
    scenario = tmp_path / "prevention.toml"
    scenario.write_text('[[change]]\nset = "Equilibrium"\nvalue = 0.1\nfrom = 2000\n')
    ran = command("compare", book, scenario, "--to", 2010, "--csv", "-")
    rows = csv.DictReader(io.StringIO(ran.out))
    wanted = (row for row in rows if (row["indicator"], row["group"]) == ("new_infections", "all"))
    found = {(row["scenario"], int(row["year"])): float(row["value"]) for row in wanted}
    assert found["prevention", 1999] == pytest.approx(found["workbook", 1999])
    assert found["prevention", 2000] < found["workbook", 2000] / 2
    refused = command("compare", book, "optimistic")
    assert (refused.status, "Traceback" in refused.err) == (2, False)


def test_a_users_own_sites(new_book, tmp_path, command):
    path = tmp_path / "own.xlsm"
    path.write_bytes(new_book(".xlsm", "--model", "backcalc"))
    assert "nothing to fit to" in command("calibrate", path).err
    package = Package.open(path)
    package.write([Block(*where(package, "Sites")[:3], simulated(TRUTH, 0.005, seed=2).listings["Sites"])])
    package.save(path)
    assert "The red cells are not the best fit" in command("uncertainty", path, "--no-save", "--draws", 50).err
    assert "Standard deviation of sites" in command("calibrate", path).out
    assert cell_value(path, "RuralPace") == pytest.approx(TRUTH["RuralPace"], rel=0.05)
    assert command("check", path).status == 0
    type_in(path, {"Sites!E4": 25.0})
    ran = command("check", path)
    assert (ran.status, "Sites!E4" in ran.err, "Did you mean 25%" in ran.err) == (2, True, True)


def test_uncertainty(book, command):
    ran = command("uncertainty", book, "--to", 1999, "--csv", "-")
    assert ("of 20,000 candidates" in ran.err, "Warning" in ran.err) == (True, False)
    rows = list(csv.DictReader(io.StringIO(ran.out)))
    assert all(float(row["low"]) <= float(row["value"]) <= float(row["high"]) for row in rows)
    assert ran.export == pytest.approx(command("run", book, "--to", 1999, "--csv", "-").export, rel=0.01, abs=1e-3)
    words = " ".join(value for value in Package.open(book).values("Uncertainty").values() if isinstance(value, str))
    assert ("Up to date" in words, "likelihood-ratio bounds" in words, "edian" in words) == (True, True, False)
    again, other = (command("uncertainty", book, "--to", 1999, "--no-save", "--csv", "-", "--seed", k) for k in (0, 1))
    assert again.out == ran.out != other.out
    command("run", book, "--set", "StartYear=1978")
    assert cell_value(book, "UncertaintyStatus").startswith("OUT OF DATE")


def test_a_formula_between_red_cells_is_followed(book, command):
    def link(workbook):
        workbook["Assumptions"]["C25"] = "=C24"
        workbook["Fit"]["C22"] = "No"

    edit(book, link)
    assert command("calibrate", book).status == 0
    assert cell_value(book, "Assumptions!C25") == cell_value(book, "Assumptions!C24")
    assert "7 parameters" in command("uncertainty", book, "--no-save", "--draws", 200).err


def test_the_buttons(new_book):
    excel = Workbook(Package.from_bytes(new_book(".xlsm", "--model", "backcalc"), "book.xlsm"))
    for action in ("project-10", "store", "project-40", "restore", "project-5"):
        answer("1", action, excel)
    assert excel.status == "Projected to 1995."
