import os
import subprocess
import sys

import pytest

import assa_xl
from assa_xl.excel.xlsx import Package
from assa_xl.sheets.results import SECTIONS
from tests.books import cell_value, line, parts, read_export, results_rows, type_in
from tests.workbook.file_format import violations

REQUIRED = """population hiv_positive prevalence stage_1 stage_2 stage_3 stage_4 stage_5 stage_6 on_art aids_sick
cumulative_aids_deaths maternal_orphans paternal_orphans dual_orphans births deaths aids_deaths non_aids_deaths
net_migrants new_infections new_maternal_orphans incidence antenatal_prevalence life_expectancy infant_mortality
child_mortality adult_mortality total_fertility"""


def test_results_sheet_export_and_python_agree(book, command, tmp_path):
    ran = command("run", book, "--csv", tmp_path / "out.csv")
    assert (ran.status, ran.faults, "2025" in ran.out) == (0, [], True)
    export, rows = read_export((tmp_path / "out.csv").read_text()), results_rows(book)
    assert set(REQUIRED.split()) <= {key[0] for key in export}
    assert rows["Year"] == [2025, *range(1985, 2026)]
    for label, *key in (statistic for section in SECTIONS.values() for statistic in section):
        values = list(line(export, *key).values())
        assert rows[label] == [values[-1], *values], label
    frame = assa_xl.project(assa_xl.load(book)).to_frame()
    assert {tuple(row[:5]): row[5] for row in frame.itertuples(index=False)} == export
    assert assa_xl.project(assa_xl.defaults("assa2002")).to_frame()["value"].tolist() == pytest.approx(
        frame["value"].tolist(), rel=1e-11, abs=1e-6
    )
    assert not list(violations(book.read_bytes()))


def test_sheets_show_the_last_year(book, command):
    export = command("run", book, "--to", 2010, "--by-age", "--csv", "-").export
    assert cell_value(book, "CurrYear") == 2010
    assert cell_value(book, "Population!L19") == pytest.approx(line(export, "population", ages="15")[2010])


def test_a_shorter_run_leaves_no_later_years(book, command):
    command("run", book)
    command("run", book, "--years", 3)
    assert {len(values) for values in results_rows(book).values()} == {5}


def test_output_and_no_save_leave_the_book(book, command, tmp_path):
    before = book.read_bytes()
    assert command("run", book, "--no-save", "--set", "ArtOn=no").status == 0
    assert command("run", book, "-o", tmp_path / "other.xlsx", "--to", 1990).status == 0
    assert command("check", book).status == 0
    assert book.read_bytes() == before
    assert cell_value(tmp_path / "other.xlsx", "CurrYear") == 1990


def test_a_second_run_changes_nothing(book, command):
    command("run", book)
    first = parts(book)
    command("run", book)
    assert parts(book) == first


def test_overrides_are_saved_with_their_results(book, command):
    options = ("--scenario", "optimistic", "--set", "Assumptions!C27=500", "--set", "RiskShares[STD, Male]=21%")
    changed = command("run", book, *options, "--csv", "-").export
    assert (cell_value(book, "Assumptions!C27"), cell_value(book, "Assumptions!C10")) == (500, 0.21)
    shares = [cell_value(book, f"Assumptions!C{row}") for row in range(9, 13)]
    assert sum(shares) == pytest.approx(1)
    assert (12, 3) in Package.open(book).formulas("Assumptions")
    assert command("run", book, "--no-save", "--csv", "-").export == changed


def test_a_dated_scenario_is_saved_on_the_changes_sheet_once(book, command, tmp_path):
    scenario = tmp_path / "stop.toml"
    scenario.write_text('[[change]]\nset = "ArtOn"\nvalue = false\nfrom = 2010\n')
    plain = line(command("run", book, "--no-save", "--csv", "-").export, "starting_art")
    for _ in range(2):
        stopped = line(command("run", book, "--scenario", scenario, "--csv", "-").export, "starting_art")
    assert (stopped[2009], stopped[2010]) == (plain[2009], 0)
    assert [cell_value(book, f"Changes!{at}") for at in ("B4", "C4", "D4", "B5")] == [2010, "ArtOn", "No", None]
    ran = command("run", book, "--no-save", "--set", "ArtOn=yes", "--csv", "-")
    assert line(ran.export, "starting_art") == stopped
    assert "Changes!C4: this line still sets ArtOn from 2010" in ran.err


def test_every_problem_is_listed_with_its_cell(book, command):
    type_in(book, {"Assumptions!C10": 20.0, "Assumptions!C27": "1,000", "StartYear": None, "PROFert": "many"})
    before = book.read_bytes()
    for verb in ("check", "run"):
        ran = command(verb, book)
        assert (ran.status, ran.out) == (2, "")
        for words in ("Assumptions!C10: Share in each risk group (STD, Male)", "Did you mean 20%?", "4 problems"):
            assert words in ran.err
        assert all(f"Assumptions!{at}:" in ran.err for at in ("C27", "C38", "E9"))
    assert book.read_bytes() == before


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--to", 1984), "before 1985"),
        (("--to", 2486), "up to 500 years"),
        (("--years", -1), "whole number"),
        (("--to", 2000, "--years", 1), "not allowed with"),
        (("--set", "ArtOn"), "NAME=VALUE"),
        (("--set", "ProFertt=1"), "Did you mean PROFert"),
        (("--set", "Assumptions!C27=-1"), "Assumptions!C27"),
        (("--set", "Assumptions!A1=1"), "not a red or blue cell"),
        (("--set", "Assumptions!C12=0.5"), "not an assumption"),
        (("--scenario", "hopeful"), "no-aids"),
        (("--from", "store"), "no population is stored"),
        (("--csv", "{book}"), "would write over"),
        (("--csv", "{book}.missing/out.csv"), "does not exist"),
        (("-o", "{book}.xlsm"), "ends in .xlsx"),
    ],
)
def test_bad_options_change_nothing(book, command, options, words):
    before = book.read_bytes()
    ran = command("run", book, *(str(option).format(book=book) for option in options))
    assert (ran.status, words in ran.err) == (2, True), ran.err
    assert (book.read_bytes(), os.listdir(book.parent)) == (before, [book.name])


def test_new_refuses_to_overwrite_or_guess(book, command, tmp_path):
    before = book.read_bytes()
    assert "already exists" in command("new", book, "--model", "assa2002").err
    assert "must end in .xlsx" in command("new", tmp_path / "b.xls", "--model", "assa2002").err
    assert "is not one of" in command("new", tmp_path / "b.xlsx", "--model", "assa1999").err
    assert (book.read_bytes(), os.listdir(tmp_path)) == (before, [book.name])


def test_full_demographic_tables(shared, command, tmp_path):
    path = tmp_path / "cape.xlsx"
    assert command("new", path, "--model", "assa2002", "--demography", shared / "demography" / "WC").status == 0
    population = line(command("run", path, "--no-save", "--csv", "-").export, "population")
    assert 2.5e6 < population[1985] < 4e6 < population[2025]


def test_a_killed_run_leaves_the_file(book):
    """The process dies when the new file is written but not yet in place."""
    before = book.read_bytes()
    script = "import os, sys; from assa_xl.cli import main; os.fsync = lambda _: os._exit(9); main(sys.argv[1:])"
    assert subprocess.run([sys.executable, "-c", script, "run", book], check=False).returncode == 9
    assert book.read_bytes() == before
