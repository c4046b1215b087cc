import os

import openpyxl
import pytest

import assa_xl
from assa_xl.excel.xlsx import Package
from tests.books import line, parts
from tests.legacy.replay.small import small_book


@pytest.fixture
def original(tmp_path):
    return small_book(tmp_path / "original.xlsm")


def test_the_saved_workbook_carries_on(command, original, tmp_path):
    out = tmp_path / "out.xlsm"
    settings = ["--set", "Growth=0.2", "--set", "Assumptions!B3=No", "--set", "Assumptions!B4=+South"]
    assert command("replay", original, *settings, "--to", 1990, "-o", out).status == 0
    saved, old, new = openpyxl.load_workbook(out, data_only=True), parts(original), parts(out)
    assert saved["Model"]["B2"].value == pytest.approx(1000 * 1.2**6)
    assert [saved["Assumptions"][f"B{row}"].value for row in (1, 3, 4)] == [0.2, 0, "+South"]
    for part in ("xl/vbaProject.bin", "xl/drawings/vmlDrawing1.vml"):
        assert new[part] == old[part]
    assert b"<c:v>1440</c:v>" in new["xl/charts/chart1.xml"]
    assert command("verify", out, "--replay").status == 0
    later = command("replay", out, "--press", "Project One Year", "--csv", "-").export
    assert line(later, "population")[1991] == pytest.approx(1000 * 1.2**6)


def test_formulas_names_and_the_mode_are_saved_as_macros_left_them(command, tmp_path):
    more = """
Sub Edit()
    With Sheets("Model")
        .Range("D1").ClearContents
        .Range("D2").Value = 7
        .Range("D3").Formula = "=B1*3"
        .Range("E1:E2").FormulaArray = "=D2:D3*2"
    End With
    ActiveWorkbook.Names.Add Name:="Seven", RefersTo:="=Model!$D$2"
    Application.Calculation = xlAutomatic
End Sub"""
    cells = {f"D{row}": ("=1+1", 2) for row in (1, 2, 3)}
    out = tmp_path / "out.xlsm"
    ran = command("replay", small_book(tmp_path / "a.xlsm", more=more, cells=cells), "--press", "Edit", "-o", out)
    assert ran.status == 0, ran.err
    book, values = openpyxl.load_workbook(out), openpyxl.load_workbook(out, data_only=True)["Model"]
    assert [book["Model"][f"D{row}"].value for row in (1, 2, 3)] == [None, 7, "=B1*3"]
    assert (book["Model"]["E1"].value.ref, book["Model"]["E1"].value.text) == ("E1:E2", "=D2:D3*2")
    assert [values[at].value for at in ("D3", "E1", "E2")] == pytest.approx([3993, 14, 7986])
    assert book.defined_names["Seven"].value.replace("'", "") == "Model!$D$2"
    assert book.calculation.calcMode == "auto"


def test_an_xlsx_loses_its_macros_and_says_so(command, original, tmp_path):
    out = tmp_path / "out.xlsx"
    assert "cannot hold macros" in command("replay", original, "--to", 1990, "-o", out).err
    assert not Package.open(out).macro_enabled
    assert not [name for name, data in parts(out).items() if "vba" in name or b"vbaProject.bin" in data]
    assert openpyxl.load_workbook(out, data_only=True)["Results"]["B2"].value == 1990


def test_the_original_is_never_written_over(command, original, tmp_path):
    before = original.read_bytes()
    os.link(original, tmp_path / "linked.xlsm")
    os.link(original, tmp_path / "linked.csv")
    for option, name in (("-o", original.name), ("-o", "linked.xlsm"), ("--csv", "linked.csv")):
        ran = command("replay", original, "--to", 1990, option, tmp_path / name)
        assert (ran.status, ran.out, "never changed" in ran.err) == (2, "", True)
    assert original.read_bytes() == before


def test_only_an_untouched_output_is_replaced(command, original, tmp_path):
    out, csv = tmp_path / "out.xlsm", tmp_path / "out.csv"
    for year in (1990, 1991):
        assert command("replay", original, "--to", year, "-o", out, "--csv", csv).status == 0
    exported = csv.read_text()
    assert ",1991," in exported
    edited = openpyxl.load_workbook(out, keep_vba=True)
    edited.properties.lastModifiedBy = "An actuary"
    edited.save(out)
    (tmp_path / "mine.csv").write_text("age,deaths\n")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for options in (
        ["-o", out, "--csv", csv],
        ["-o", tmp_path / "new.xlsm", "--csv", tmp_path / "mine.csv"],
        ["-o", tmp_path / "new.xls"],
        ["-o", tmp_path / "nowhere" / "new.xlsm", "--csv", csv],
        ["--csv", tmp_path / "new.xlsx"],
    ):
        ran = command("replay", original, "--to", 1992, *options)
        assert (ran.status, ran.out) == (2, "")
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("row", "indicator", "value"),
    [
        (("Total prevalence", 0.0001), "prevalence", 0.1),
        (("Total prevalence", 0.01), "prevalence", 0.1),
        (("Total prevalence (%)", 0.01), "prevalence", 0.1),
        (("Total prevalence (%)", 0.0001, "0.0%"), "prevalence", 0.1),
        (("Total prevalence (%)", 0.0001), "user:Total prevalence (%)", 0.1),
        (("Infant mortality rate", 0.05), "infant_mortality", 0.05),
        (("Crude death rate", 0.006), "user:Crude death rate", 6),
        (("Life expectancy at birth", 0.06), "life_expectancy", 60),
        (("Births ('000)", 0.001), "user:Births ('000)", 1),
        (("Adult prevalence", 0.0001), "user:Adult prevalence", 0.1),
        (('=1+1, "days"; lost', 2), 'user:=1+1, "days"; lost', 2000),
    ],
)
def test_a_row_takes_our_name_only_if_label_and_unit_are_clear(command, tmp_path, row, indicator, value):
    export = command("replay", small_book(tmp_path / "a.xlsx", rows=[row]), "--csv", "-").export
    assert {key[0] for key in export} == {indicator}
    assert line(export, indicator)[1985] == pytest.approx(value)


def test_every_row_of_every_sheet_has_a_key_of_its_own(command, tmp_path):
    rows, sheets = (
        [("Births", 1), ("Births", 2), ("Cost", 3), ("Cost", 4)],
        ("Results - Asian", "Results", "Results (2)"),
    )
    ran = command("replay", small_book(tmp_path / "a.xlsx", rows=rows, results=sheets), "--csv", "-")
    assert len(ran.export) == len(ran.out.splitlines()) - 1 == 4 * 3 * 4
    assert {key[1] for key in ran.export} == {"all", "Asian", "Results (2)"}
    assert line(ran.export, "user:Cost (row 6)", group="Asian")[1985] == 4000


@pytest.mark.parametrize("name", ["lite", "moved"])
def test_rows_under_our_names_hold_our_figures(standin, command, name):
    """These stand-ins are worded from the guide, and store our own projection in the units of their labels."""
    old = standin(name)
    exported = command("replay", old.xlsx, "--csv", "-").export
    named = {key: value for key, value in exported.items() if not key[0].startswith("user:")}
    series = assa_xl.project(old.assumptions, to=old.year)._projection.series["all"]
    assert len({key[:4] for key in exported}) == len(old.results) + len(old.user_rows)
    assert len(named) > len(exported) / 2
    for (indicator, _, sex, ages, year), value in named.items():
        assert value == pytest.approx(series(indicator, sex, ages)[year - 1985], rel=1e-6), (indicator, sex, ages)
