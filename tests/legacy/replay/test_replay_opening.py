import struct
import zipfile

import pytest

from assa_xl.cells import Area, DefinedName
from assa_xl.errors import InputError
from assa_xl.excel.xlsx import Package
from assa_xl.jobs.replay import replay
from assa_xl.legacy.reading import office as source_office
from assa_xl.legacy.reading.source import open_legacy
from assa_xl.legacy.replay.original import Original
from assa_xl.legacy.replay.session import Cells
from assa_xl.legacy.replay.small_grid import AddressNames
from tests.books import parts
from tests.legacy.replay.small import small_book


def edited(path, target, changes):
    content = parts(path)
    for part, (old, new) in changes.items():
        assert old in content.get(part, b"")
        content[part] = content.get(part, b"").replace(old, new)
    with zipfile.ZipFile(target, "w") as file:
        for part, data in content.items():
            file.writestr(part, data)
    return target


def test_a_form_button_that_excel_saved(shared):
    (button,) = open_legacy(shared / "excel-files" / "button07.xlsm").controls().buttons
    assert button == ("Hello", "Sheet1", "say_hello", "Button 1", Area("Sheet1", 2, 3, 3, 4))


def test_a_shape_with_a_macro_is_a_button(shared, tmp_path):
    plain = shared / "excel-files" / "textbox01.xlsx"
    path = edited(plain, tmp_path / "a.xlsx", {"xl/drawings/drawing1.xml": (b'macro=""', b'macro="[0]!Go"')})
    assert not open_legacy(plain).controls().buttons
    assert open_legacy(path).controls().buttons[0][:4] == ("This is some text", "Sheet1", "Go", "TextBox 1")


def test_the_records_of_an_xls(shared):
    controls = open_legacy(shared / "formula-workbooks" / "markov_Ex66b.xls").controls()
    assert [button[:3] for button in controls.buttons] == [("Run PSA", "Analysis", "Analysis")]
    assert (controls.active, controls.code_names["Sheet3"]) == ("Simulation", "Parameters")
    assert controls.selections["Hazard function"] == Area("Hazard function", 36, 7, 36, 7)
    assert "partial EVPI" in controls.tabs


def test_an_xls_without_libreoffice_says_what_is_enough(command, shared, monkeypatch):
    monkeypatch.setattr(source_office, "find_office", lambda: None)
    ran = command("replay", shared / "formula-workbooks" / "markov_Ex66b.xls")
    assert (ran.status, "once as .xlsm in Excel is enough" in ran.err) == (2, True)


def test_an_xls_has_its_own_values_and_mode_and_the_copy_s_formulas(command, soffice, tmp_path):
    cells = {"D2": ("=Twice+1", 1.2)}
    name = b'<definedName name="Twice">Assumptions!$B$1*2</definedName></definedNames>'
    path = edited(
        small_book(tmp_path / "a.xlsx", cells=cells),
        tmp_path / "b.xlsx",
        {"xl/workbook.xml": (b"</definedNames>", name)},
    )
    path = soffice.convert(path, "xls", tmp_path)
    iterations, manual = struct.pack("<3H", 0x000C, 2, 100), struct.pack("<3H", 0x000D, 2, 0)
    path.write_bytes(path.read_bytes().replace(iterations, manual))  # LibreOffice writes no mode
    ran = command("replay", path, "--set", "Growth=0.5", "-o", tmp_path / "out.xlsx")
    assert (ran.status, "Model!" in ran.err, "Results!" in ran.err) == (0, False, False)
    assert "calculation is manual" in ran.err
    assert "LibreOffice's copy" in ran.err
    saved = Package.open(tmp_path / "out.xlsx")
    assert saved.values("Model")[2, 4] == 2
    assert saved.values("Model")[2, 2] == pytest.approx(1331 * 1.5)
    assert saved.features().manual


def test_an_xls_that_excel_saved(shared, soffice):
    original = Original(shared / "excel-files" / "namesdemo.xls")
    names = {name.name: name.target for name in original.defined_names()}
    assert (names["numCatNum"], names["RelativeNeg"]) == ("123&456", "Sheet1!XER1048545:M1048554")
    assert (original.formulas("Sheet3")[24, 1], original.values("Sheet3")[24, 1]) == ("EmptyString", "")


def test_a_name_of_an_xls_that_is_now_an_address_stays_a_name(shared, soffice, tmp_path):
    path, out = shared / "formula-workbooks" / "markov_Ex66b.xls", tmp_path / "out.xlsx"
    assert not replay(path, set={"cNP1": 600}, output=out).stored.check.differing
    saved = Package.open(out)
    assert (saved.formulas("NP1")[6, 13], saved.values("NP1")[6, 13]) == ("(_cNP1+cPrimary)*G6", 600_000)
    assert {"cNP1", "_cNP1"} & {name.name for name in saved.defined_names()} == {"_cNP1"}


def test_such_a_name_is_followed_in_macros_or_refused(tmp_path):
    names = AddressNames([DefinedName("ART1", "Model!$B$1"), DefinedName("Growth", "Model!$B$2")])
    source = 'Range("art1") = [ART1] + ART1: [A1].Formula = "=ART1+ART10": [A2] = "ART1"'
    assert names.in_macros(source) == 'Range("_art1") = [_ART1] + ART1: [A1].Formula = "=_ART1+ART10": [A2] = "ART1"'
    with pytest.raises(InputError, match="now an address"):
        Cells(Original(small_book(tmp_path / "a.xlsx")), names.by_edges).read(Area.parse("Model!ART1"))


def test_truth_values_of_an_xls_are_not_formulas(shared, soffice):
    original = Original(shared / "excel-files" / "biff5_write.xls")
    assert (original.formulas("SheetJS"), original.values("SheetJS")[2, 1]) == ({}, True)


def test_precision_as_displayed_is_refused(command, tmp_path):
    change = {"xl/workbook.xml": (b"<calcPr ", b'<calcPr fullPrecision="0" ')}
    ran = command("replay", edited(small_book(tmp_path / "a.xlsm"), tmp_path / "b.xlsm", change), "--to", 1990)
    assert (ran.status, "precision as displayed" in ran.err) == (2, True)


def test_an_activex_button_runs_its_sheet_s_procedure(command, tmp_path):
    from pyopenvba import ExcelFile

    path = small_book(tmp_path / "a.xlsm", buttons=[])
    with ExcelFile(path) as file:
        file.set_module("Sheet1", "Private Sub CommandButton1_Click()\r\n    Forward\r\nEnd Sub\r\n")
        file.save()
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/control"
    link = f'<Relationship Id="rId9" Type="{kind}" Target="../activeX/activeX1.xml"/></Relationships>'
    control = b'<controls><control shapeId="1025" r:id="rId9" name="CommandButton1"/></controls></worksheet>'
    bag = b'<ax:ocx xmlns:ax="urn:ax"><ax:ocxPr ax:name="Caption" ax:value="Next year"/></ax:ocx>'
    changes = {
        "xl/worksheets/sheet1.xml": (b"</worksheet>", control),
        "xl/worksheets/_rels/sheet1.xml.rels": (b"</Relationships>", link.encode()),
        "xl/activeX/activeX1.xml": (b"", bag),
    }
    path = edited(path, tmp_path / "b.xlsm", changes)
    assert Original(path).buttons[0][:3] == ("Next year", "Assumptions", "Sheet1.CommandButton1_Click")
    ran = command("replay", path, "--press", "Next year")
    assert "stands at 1989" in ran.out, ran.err
