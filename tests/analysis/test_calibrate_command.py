"""`calibrate` on a workbook, and what `check` says of the Fit sheet."""

import subprocess
import sys

import pytest

import assa_xl
from assa_xl.excel.xlsx import Package
from assa_xl.projection import Projection
from assa_xl.workbook.stamps import STALE
from tests.analysis.listed import formula_in, list_in, report
from tests.books import cell_value, edit, results_rows, where

IMPORTS = ("ImportedInfections", "Yes", 10.0, 10000.0)
HEADER = "indicator,group,sex,ages,year,value,se\n"


def test_two_calibrations_with_their_results_history_and_stamps(command, book):
    list_in(book, FitParameters=[IMPORTS])
    first = cell_value(book, "ImportedInfections")
    assert command("compare", book, "no-aids", "--to", 1990).status == 0
    ran = command("calibrate", book)
    second = cell_value(book, "ImportedInfections")
    assert ran.status == 0
    assert second != first
    assert f"{second:.6g}" in ran.out
    assert cell_value(book, "ComparisonStatus") == STALE
    assert "out of date" in ran.err
    frame = assa_xl.project(assa_xl.load(book)).to_frame()
    infected = frame.query("indicator == 'hiv_positive' and sex == 'both' and ages == 'all'").value
    assert results_rows(book)["HIV-positive"][1:] == pytest.approx(list(infected), rel=1e-12)
    ((_, count, _, _, before, after, _),) = report(book, "FitQuality")
    assert count == 60
    assert after > before

    list_in(book, FitParameters=[("ImportedInfections", "Yes", 10.0, 100.0)])
    assert "at its highest bound" in command("calibrate", book).err
    ((*numbers, _, _, bound, _),) = report(book, "FitEstimates")
    assert (numbers, bound) == (["ImportedInfections", second, 100], "Highest")
    history = [line[1:] for line in report(book, "FitHistory")]
    assert history[0] == [2, second, 100]
    assert history[-1] == [1, first, second]

    command("run", book, "--set", f"ImportedInfections={first}")
    assert cell_value(book, "ComparisonStatus").startswith("Compared with")


def test_a_whole_export_as_targets_gives_back_its_parameters(command, book, tmp_path):
    targets, out = tmp_path / "targets.csv", tmp_path / "out.xlsx"
    truth = assa_xl.load(book).replace({"ImportedInfections": 900, "ActivityShape": 0.006})
    frame = assa_xl.project(truth, to=1995).to_frame()
    frame[(frame.year == 1995) & (frame.sex != "male")].to_csv(targets, index=False)
    list_in(book, FitParameters=[IMPORTS, ("ActivityShape", "Yes", 0.002, 0.01)], FitObservations=[])
    before = book.read_bytes()
    ran = command("calibrate", book, "--against", targets, "-o", out)
    assert ran.status == 0, ran.err
    assert "net_migrants is not used" in ran.err
    assert [line[2] for line in report(out, "FitEstimates")] == pytest.approx([900, 0.006], rel=1e-4)
    assert report(out, "FitQuality")[-1][0].endswith("more lines")
    assert book.read_bytes() == before


def test_each_bad_target_names_its_line(command, book, tmp_path):
    lines = {
        "prevalance,all,both,all,2000,0.1,": "not one of",
        "prevalence,all,both,all,2000,12,": "fraction",
        "infant_mortality,all,both,all,2000,55,": "fraction",
        "deaths,all,men,all,2000,5,": "not one of",
        "deaths,all,both,old,2000,5,": "no ages",
        "deaths,all,both,all,1900,5,": "whole year",
        "deaths,all,both,all,2000,5,0": "above 0",
        "deaths,all,both,all,2001,-5,": "negative",
    }
    (targets := tmp_path / "targets.csv").write_text(HEADER + "\n".join(lines))
    ran = command("calibrate", book, "--against", targets)
    assert ran.status == 2
    for number, (message, said) in enumerate(zip(lines.values(), ran.err.splitlines()[:-1], strict=True), 2):
        assert f"line {number}" in said
        assert message in said


BAD_PARAMETERS = [
    (("NoSuchName", "Yes", 0.0, 1.0), "B", "no assumption"),
    ((None, "Yes", 0.0, 1.0), "B", "not a name"),
    (("ArtOn", "Yes", 0.0, 1.0), "B", "cannot be fitted"),
    (("AntenatalObserved", "Yes", 0.0, 1.0), "B", "not an assumption"),
    (("ActivityShape", "Perhaps", 0.002, 0.01), "C", "Perhaps"),
    (("ActivityShape", "Yes", None, 0.01), "D", "Lowest"),
    (("ActivityShape", "Yes", 0.01, 0.002), "E", "above the lowest"),
    (("CondomUse", "Yes", 0.0, 30.0), "E", "would put"),
    (("ActivityShape", "Yes", 0.002, 0.01, 0.005), "G", "needs a mean"),
    (("ActivityShape", "Yes", 0.002, 0.01, 0.005, 0.0), "G", "above 0"),
    (IMPORTS, "B", "shares cells"),
]
BAD_OBSERVATIONS = [
    (("Births",), "B", "not one of"),
    (("Registered deaths", "Yes", 2002.0, 1999.0), "E", "before the first"),
    (("Registered deaths", "Yes", "soon"), "D", "soon"),
    (("Household prevalence", "Yes", None, None, "A bit"), "F", "A bit"),
    (("antenatal  prevalence", "Yes", 2000.0), "B", "count twice"),
]


@pytest.mark.parametrize(("verb", "status", "prefix"), [("calibrate", 2, ""), ("check", 0, "Note: ")])
def test_each_bad_line_names_its_cell(command, book, verb, status, prefix):
    parameters = [IMPORTS, *(line for line, _, _ in BAD_PARAMETERS), ("NoSuchName", "No")]
    observations = [("Antenatal prevalence",), *(line for line, _, _ in BAD_OBSERVATIONS)]
    list_in(book, FitParameters=parameters, FitObservations=observations)
    before = book.read_bytes()
    ran = command(verb, book)
    said = dict(line.split(": ", 1) for line in ran.err.replace(prefix, "").splitlines() if "'Fit'!" in line)
    assert ran.status == status
    assert book.read_bytes() == before
    for top, bad in ((17, BAD_PARAMETERS), (6, BAD_OBSERVATIONS)):
        for row, (_, column, message) in enumerate(bad, top):
            assert message in said[f"'Fit'!{column}{row}"]
    assert "'Fit'!B28" not in said


@pytest.mark.parametrize(
    ("listings", "message"),
    [
        ({"FitParameters": []}, "no parameter is free"),
        ({"FitObservations": []}, "nothing to fit to"),
        ({"FitParameters": [("MaleMortality", "Yes", 0.1, 0.9)]}, "room for 600 earlier values"),
    ],
)
def test_a_fit_that_cannot_be_made_or_kept_is_refused(command, book, listings, message):
    list_in(book, **listings)
    ran = command("calibrate", book)
    assert ran.status == 2
    assert message in ran.err


def test_a_formula_in_a_free_cell_is_not_written_over(command, book):
    list_in(book, FitParameters=[("ActivityShape", "Yes", 0.002, 0.01)])
    formula_in(book, "ActivityShape", "=1/200")
    ran = command("calibrate", book)
    assert ran.status == 2
    assert "'Fit'!B16" in ran.err
    assert "holds a formula" in ran.err


def test_a_cell_linked_to_a_free_one_follows_it_throughout(command, book, tmp_path):
    truth = assa_xl.load(book).replace({"ActivityShape": 0.006, "ActivityPosition": 14})
    frame = assa_xl.project(truth, to=1995).to_frame()
    frame.query("indicator == 'hiv_positive' and year == 1995").to_csv(tmp_path / "targets.csv", index=False)
    list_in(book, FitParameters=[("ActivityShape", "Yes", 0.002, 0.007)], FitObservations=[])
    formula_in(book, "ActivityPosition", "=8+1000*ActivityShape")
    ran = command("calibrate", book, "--against", tmp_path / "targets.csv")
    assert ran.status == 0, ran.err
    assert [cell_value(book, name) for name in ("ActivityShape", "ActivityPosition")] == pytest.approx(
        [0.006, 14], 1e-4
    )
    place = where(package := Package.open(book), "ActivityPosition")
    assert (place.top, place.left) in package.formulas(place.sheet)


def test_a_deleted_fit_sheet_is_put_back(command, book):
    def delete(workbook):
        del workbook["Fit"]
        for name in workbook.defined_names.values():
            if name.name.startswith("Fit"):
                name.attr_text = "#REF!"

    edit(book, delete)
    assert command("check", book).err == ""
    ran = command("calibrate", book)
    assert ran.status == 0
    assert "Fit was missing" in ran.err
    assert report(book, "FitEstimates")[0][2] == cell_value(book, "ImportedInfections")


def test_ctrl_c_leaves_the_file_as_it_was(command, book, monkeypatch):
    real, count = Projection.__init__, iter(range(20))

    def interrupted(*arguments):
        if next(count, None) is None:
            raise KeyboardInterrupt
        real(*arguments)

    monkeypatch.setattr(Projection, "__init__", interrupted)
    before = book.read_bytes()
    ran = command("calibrate", book)
    assert (ran.status, ran.out, book.read_bytes()) == (130, "", before)
    assert list(book.parent.iterdir()) == [book]


def test_check_neither_loads_the_optimiser_nor_gives_the_caution(new_book, tmp_path):
    (book := tmp_path / "book.xlsx").write_bytes(new_book(".xlsx", "--model", "assa2008"))
    script = "import sys; from assa_xl.cli import main; sys.exit(main(sys.argv[1:]) or 'scipy' in sys.modules)"
    ran = subprocess.run([sys.executable, "-c", script, "check", str(book)], capture_output=True, text=True)
    assert (ran.returncode, ran.stderr) == (0, "")
