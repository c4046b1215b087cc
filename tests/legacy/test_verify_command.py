import shutil

import openpyxl
import pytest

import assa_xl
from assa_xl.cells import Block
from assa_xl.excel.xlsx import Package
from tests.books import type_in


def altered(old, path, change):
    """`change` gives new values by sheet and position."""
    package = Package.open(old.xlsx)
    package.write([Block(sheet, *at, [[value]]) for (sheet, at), value in change(package).items()])
    package.save(path)
    return path


def row_of(package, label):
    values = package.values("Results")
    row = next(row for (row, _), value in values.items() if value == label)
    return row, {at: value for at, value in values.items() if at[0] == row and at[1] > 1}


@pytest.mark.parametrize("name", ["lite", "moved", "assa600"])
def test_a_faithful_original_agrees(standin, command, name):
    old = standin(name)
    ran = command("verify", old.xlsx, "--no-save", "--tolerance", "1e-6", "--absolute", "1e-3")
    assert ran.status == 0, ran.out + ran.err
    assert f"{len(old.results)} of {len(old.results) + len(old.user_rows)} rows of Results are compared" in ran.out
    assert f"The step from {old.year} to {old.year + 1}: 0 of" in ran.out
    assert all(label in ran.out for label in old.user_rows)
    assert "how close our own model" in ran.out


@pytest.mark.parametrize("name", ["wrong"])
def test_planted_faults_are_placed_and_highlighted(standin, command, name, tmp_path):
    path = tmp_path / "old.xls"
    shutil.copy(standin(name).xls, path)
    (mine := tmp_path / "old.differences.xlsx").write_text("mine")
    before = path.read_bytes()
    ran = command("verify", path)
    assert (ran.status, mine.read_text(), path.read_bytes()) == (1, "mine", before)
    assert "They first part in 2003, in deaths: AIDS deaths, at Results!U35" in ran.out
    assert "AFTER duration 3, age 30, at FemSTD!F73" in ran.out
    book = openpyxl.load_workbook(tmp_path / "old.differences-2.xlsx")
    assert {row[0] for row in book["Differences"].iter_rows(min_row=2, values_only=True)} == {
        "Results!U35",
        "FemSTD!F73",
    }
    red = [cell for row in book["Results"].iter_rows() for cell in row if cell.fill.fgColor.rgb == "FFFFC7CE"]
    assert (red[0].value, {book["Results"].cell(1, cell.column).value for cell in red[1:]}) == ("AIDS deaths", {2003})
    assert command("verify", path, "-o", mine).status == 2


def test_accepted_differences_and_tolerances(standin, command, tmp_path):
    old, accept = standin("wrong").xlsx, tmp_path / "accept.toml"
    entry = '[[accept]]\nregion = "{}"\nreason = "looked into"\n'.format
    accept.write_text(entry("Results!35:35") + entry("FemSTD") + entry("Young!B5:C9"))
    ran = command("verify", old, "--accept", accept, "--no-save")
    assert (ran.status, ran.out.count("besides 1 accepted")) == (0, 2)
    assert (ran.err.count("accepts nothing"), "entry 3 (Young!B5:C9)" in ran.err) == (1, True)
    accept.write_text(entry("Results!U35") + 'up_to = "1%"\n')
    ran = command("verify", old, "--accept", accept, "--no-save", "--absolute", "40")
    assert (ran.status, "1 of 1,430" in ran.out, "The step agrees" in ran.out) == (1, True, True)
    accept.write_text('[[accept]]\nregion = "Results!U35"\n' + entry("U35"))
    ran = command("verify", old, "--accept", accept)
    assert (ran.status, "needs a reason" in ran.err, "entry 2: the region" in ran.err) == (2, True, True)


def test_units_are_allowed_for_but_a_count_is_never_rescaled(standin, command, tmp_path):
    def change(package):
        factors = {"IMR": 1000, "Antenatal clinics": 100, "Total births": 100}
        return {
            ("Results", at): value * factor
            for label, factor in factors.items()
            for at, value in row_of(package, label)[1].items()
        }

    ran = command("verify", altered(standin("wrong"), tmp_path / "old.xlsx", change), "--no-save", "--tolerance", "6%")
    assert "26 of 1,430 figures differ" in ran.out
    assert "They first part in 1985, in births: Total births" in ran.out


def test_the_step_starts_from_the_originals_own_people(standin, command, tmp_path):
    """More clear women aged 30 in BEFORE, and nothing else changed: their flows, and their AFTER at 31, differ."""

    def change(package):
        return {("FemRSK", (21, 2)): package.values("FemRSK")[21, 2] * 1.1}

    ran = command("verify", altered(standin("lite"), tmp_path / "old.xlsx", change), "--no-save")
    assert (ran.status, "Results for 1985 to 2010: 0 of" in ran.out) == (1, True)
    assert "They first part in 2010, in infection" in ran.out
    assert "AFTER Clear, age 31" in ran.out


def test_comparing_nothing_and_unresolved_inputs_are_errors(standin, command, book, tmp_path):
    def never_run(package):
        return {("Results", at): None for at in package.values("Results") if at[1] > 1}

    for path, message in (
        (altered(standin("lite"), tmp_path / "old.xlsx", never_run), "nothing could be compared"),
        (standin("missing").xlsx, "FemaleMigration"),
    ):
        ran = command("verify", path, "--no-save")
        assert (ran.status, message in ran.err) == (2, True)
    for arguments in ((), ("--published", book), (book, "--overall", "1%"), (book, "--map", "map.toml")):
        assert command("verify", *arguments).status == 2


def test_an_original_against_a_csv_file(standin, command, tmp_path):
    old = standin("lite")
    frame = assa_xl.project(old.assumptions, to=2000).to_frame().query("indicator == 'aids_deaths'")
    frame.to_csv(tmp_path / "theirs.csv", index=False)
    assert command("verify", old.xlsx, "--against", tmp_path / "theirs.csv", "--tolerance", "1e-6").status == 0


def test_our_own_workbook_must_show_what_its_red_cells_give(book, command):
    assert command("run", book, "--to", "1995").status == 0
    assert command("verify", book, "--no-save").status == 0
    type_in(book, {"Results!H5": 1.0})
    ran = command("verify", book, "--no-save")
    assert (ran.status, ": 1 of " in ran.out, "in 1990, in the population at 1 July" in ran.out) == (1, True, True)
    type_in(book, {"Assumptions!C27": 999.0})
    ran = command("verify", book, "--no-save")
    assert (ran.status, "other assumptions than its red cells" in ran.err) == (1, True)
    assert "They first part in 1985" in ran.out


def test_published_figures(command):
    ran = command("verify", "--published")
    outside = [line.split() for line in ran.out.splitlines() if line.endswith("OUTSIDE")]
    assert (ran.status, [(line[0], line[2], line[-2]) for line in outside]) == (
        1,
        [("infant_mortality", "0.0560", "no")],
    )
    assert next(line for line in ran.out.splitlines() if line.startswith("antenatal")).split()[-2] == "yes"


@pytest.mark.parametrize("name", ["assa2000"])
def test_an_approximated_version_is_compared_and_said_to_differ(standin, command, name):
    ran = command("verify", standin(name).xlsx, "--no-save")
    assert (ran.status, "ASSA2000 is converted as an approximation" in ran.err) == (1, True)
    assert "They first part in 1986, in deaths" in ran.out
