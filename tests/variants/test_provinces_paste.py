"""The AssumptionsProv workbook, and pasting from it by command and by button."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from assa_xl.buttons.excel import answer
from assa_xl.cells import Block
from assa_xl.excel.xlsx import Package
from assa_xl.inputs.changes import changed
from assa_xl.inputs.defaults import default_inputs
from assa_xl.projection import Projection, plan
from assa_xl.sheets.tables import Observed
from assa_xl.workbook.files import open_book
from assa_xl.workbook.provinces.dividing import risk_factors
from assa_xl.workbook.provinces.making import provinces_workbook
from assa_xl.workbook.provinces.source import Province
from tests.books import cell_value, results_rows, type_in, where
from tests.buttons.fake_excel import Workbook
from tests.buttons.office import Office
from tests.workbook.file_format import violations


@pytest.fixture(scope="module")
def assumptions():
    return provinces_workbook(macros=True)


@pytest.fixture
def source(assumptions, tmp_path):
    path = tmp_path / "AssumptionsProv.xlsm"
    path.write_bytes(assumptions)
    return path


@pytest.fixture
def lite(new_book, tmp_path):
    path = tmp_path / "my model é.xlsx"
    path.write_bytes(new_book(".xlsx"))
    return path


def region(path):
    return open_book(path)[1].state.get("Region")


def test_the_workbook_is_well_formed_with_two_sheets_a_province(source):
    assert Package.open(source).sheet_names()[:3] == ["Initializer", "EC - Common", "EC - All"]
    assert violations(source.read_bytes()) == []


def test_pasting_into_a_new_workbook_gives_that_of_new_province(command, source, lite, new_book, tmp_path):
    twin = tmp_path / "twin.xlsx"
    twin.write_bytes(new_book(".xlsx", "--province", "kz"))
    type_in(source, {"Province": "KwaZulu-Natal", "Destination": lite.name})
    assert command("paste", source).status == 0
    (pasted, ours), (made, theirs) = open_book(lite), open_book(twin)
    assert all(ours.inputs.same_table(theirs.inputs, name) for name in ours.design.inputs)
    for sheet in ("Assumptions", "Results", "Population", "ChartData", "Fit"):
        assert pasted.values(sheet) == made.values(sheet), sheet
    assert cell_value(lite, "Results!A1").startswith("ASSA2008 lite, KwaZulu-Natal: ")
    assert ours.state.get("Region") == theirs.state.get("Region") == "KZ"


def test_edits_are_pasted_and_the_rest_is_kept_and_projected_again(command, source, lite):
    type_in(lite, {"Assumptions!B60": "my note", "Fit!E16": 9000.0})
    assert command("run", lite, "--to", 2000, "--store", "--set", "ViralLoadDrop=2").status == 0
    national = results_rows(lite)
    type_in(source, {"ImportedInfections_WC": 77.0})
    ran = command("paste", source, lite, "--province", "wc")
    assert "stored population was another region's" in ran.err
    assert "Fit sheet has your own changes" in ran.err
    inputs = open_book(lite)[1].inputs
    assert (inputs.values["ImportedInfections"][0, 0], inputs.values["ViralLoadDrop"].item()) == (77, 2)
    assert (cell_value(lite, "Assumptions!B60"), cell_value(lite, "Fit!E16")) == ("my note", 9000)
    pasted = results_rows(lite)
    assert command("run", lite, "--to", 2000).status == 0
    assert results_rows(lite) == pasted != national


def test_the_fit_sheet_of_the_first_release_counts_as_unedited(command, source, tmp_path):
    book = shutil.copy(Path(__file__).parents[1] / "workbook" / "formats" / "format-1.xlsm", tmp_path)
    ran = command("paste", source, book, "--province", "GT")
    assert (ran.status, "your own changes" in ran.err) == (0, False)
    assert cell_value(Path(book), "Fit!E16") == 5000


def test_a_table_takes_the_provinces_years(command, source, lite):
    package = Package.open(source)
    longer, shorter = where(package, "MaleMigration_GT"), where(package, "FemaleMigration_GT")
    package.write([Block(longer.sheet, longer.top - 1, longer.right + 1, [[2026.0], *[[5.0]] * 91])])
    package.write([Block(shorter.sheet, shorter.top - 1, shorter.right, [[None]] * 92)])
    package.save(source)
    assert command("paste", source, lite, "--province", "GT").status == 0
    values = open_book(lite)[1].inputs.values
    assert (values["MaleMigration"].shape[1], values["FemaleMigration"].shape[1]) == (42, 40)
    assert (values["MaleMigration"][:, -1] == 5).all()


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"RiskShares_EC": "many"}, "'EC - All'!B9: "),
        ({"RiskShares_EC": 0.9}, "more than 100%"),
        ({"STDFert_EC": 50.0}, "'EC - All'!B"),
        ({"Province": "Narnia"}, "Initializer!C4: 'Narnia' is not one of"),
        ({"Destination": None}, "Initializer!C5: enter the name"),
        ({"Destination": "missing.xlsx"}, "Initializer!C5: there is no file"),
        ({"Destination": "AssumptionsProv.xlsm"}, "holds the provinces' assumptions"),
    ],
)
def test_bad_cells_are_named_and_nothing_changes(command, source, lite, cells, message):
    type_in(source, {"Destination": lite.name, **cells})
    before = {path: path.read_bytes() for path in source.parent.iterdir()}
    ran = command("paste", source)
    assert ran.status == 2
    assert message in ran.err
    assert {path: path.read_bytes() for path in source.parent.iterdir()} == before


def test_unfit_destinations_are_refused(command, source, lite, new_book, tmp_path):
    older, text = tmp_path / "older.xlsx", tmp_path / "notes.xlsx"
    older.write_bytes(new_book(".xlsx", "--model", "assa2002"))
    text.write_text("notes")
    assert "goes into ASSA2008 lite or full" in command("paste", source, older).err
    assert (command("paste", source, text).status, text.read_text()) == (2, "notes")
    assert "not a workbook of the provinces' assumptions" in command("paste", lite, source).err
    assert "reads the file" in command("paste", source, lite, "-o", source).err
    type_in(lite, {"ViralLoadDrop": "much"})
    assert f"[{lite.name}]: Interventions!C47" in command("paste", source, lite).err
    lite.chmod(0o444)
    assert "read-only" in command("paste", source, lite).err
    lite.with_name(f"~${lite.name}").touch()
    assert "open in Excel" in command("paste", source, lite).err


def test_other_commands_say_what_the_workbook_is(command, source):
    for name, *more in (["run"], ["check"], ["calibrate"], ["uncertainty"], ["compare", "no-aids"]):
        assert "holds the provinces' assumptions" in command(name, source, *more).err
    assert "already exists" in command("provinces", source).err


def test_risk_factors_keep_the_total_and_leave_room():
    shares, prevalence = np.array([0.01, 0.21, 0.56, 0.22]), np.array([0.01, 0.2, 0.03, 0.005])

    def factors(at_risk):
        inputs = changed(default_inputs("assa2008"), [("RiskShares[RSK]", at_risk), ("ImmigrantRiskShares[RSK]", 0)])
        return risk_factors(Province("WC", inputs, shares, prevalence)), inputs.values["RiskShares"][:3, 0].sum()

    free, _ = factors(0.1)
    assert free == pytest.approx(prevalence / (shares @ prevalence))
    capped, at_risk = factors(0.6)
    assert (shares @ capped, capped.max() * at_risk) == pytest.approx((1, 0.95))


def test_a_full_workbook_lands_near_the_lite_province(command, source, new_book, tmp_path):
    path = tmp_path / "full.xlsx"
    path.write_bytes(new_book(".xlsx", "--variant", "full"))
    ran = command("paste", source, path, "--province", "KZ")
    assert "approximation: the number infected differs from the lite province's by" in ran.out
    package, book = open_book(path)
    assert "KwaZulu-Natal (groups approximated" in package.values("Assumptions - All")[1, 1]
    series = book.project(to=2008).projection.series
    province = default_inputs("assa2008", "lite", "provinces/KZ")
    expected = Projection(plan(province, 2008)).series["all"]
    for line in (("population",), ("hiv_positive",), ("antenatal_prevalence", "female")):
        assert series["all"](*line)[-1] == pytest.approx(expected(*line)[-1], rel=0.005)
    assert series["Asian"]("population")[0] / series["all"]("population")[0] == pytest.approx(9.4 / 99.1)
    prevalence = [series[group]("prevalence")[-1] for group in ("White", "Asian", "Coloured", "Black")]
    assert prevalence == sorted(prevalence)
    for name, table in book.design.inputs.items():
        if isinstance(table, Observed):
            np.testing.assert_array_equal(book.inputs.values[name], province.values.get(name, np.nan))


def test_the_button_through_the_excel_adapter(source, lite):
    excel = Workbook(Package.open(source))
    choices = excel.Worksheets("Initializer").values
    choices[5, 3] = lite.name
    answer("1", "paste", excel)
    assert "Initializer!C5: this workbook is not saved in a folder" in excel.status
    choices[5, 3] = str(lite)
    answer("1", "paste", excel)
    assert excel.status.startswith("Pasted Eastern Cape into ASSA2008 lite")
    assert region(lite) == "EC"


def test_the_button_finds_a_workbook_beside_one_on_onedrive(source, lite, monkeypatch):
    excel = Workbook(Package.open(source))
    excel.Worksheets("Initializer").values[5, 3] = lite.name
    monkeypatch.setenv("OneDriveCommercial", str(lite.parents[1]))

    def paste_from(site):
        excel.Worksheets("assa-xl").values[3, 2] = f"https://{site}/Documents/{lite.parent.name}"
        answer("1", "paste", excel)
        return excel.status

    assert "Initializer!C5: this workbook is online" in paste_from("health.sharepoint.com/sites/team")
    assert paste_from("health-my.sharepoint.com/personal/zoe_health_org").endswith(f"Saved {lite}.")


def test_the_button_pastes_unsaved_edits_in_libreoffice(soffice, source, lite, tmp_path):
    with Office(soffice.program, tmp_path / "office", "de-DE") as office:
        office.set_up()
        office.open(source.as_uri())
        office.type("Initializer", "C4", "LM")
        office.type("Initializer", "C5", lite.name)
        imports = where(Package.open(source), "ImportedInfections_LM")
        office.type(imports.sheet, imports.address().partition("!")[2].partition(":")[0], 12.5)
        status, _ = office.click("Paste assumptions")
    assert status == f"Pasted Limpopo into ASSA2008 lite, which stands at 1985. Saved {lite}."
    assert (region(lite), cell_value(lite, "ImportedInfections")) == ("LM", 12.5)
