import os
import struct
import sys
import zipfile

import pytest
import xlsxwriter

from assa_xl.cells import Block, CellError, DefinedName
from assa_xl.errors import InputError
from assa_xl.legacy.reading import office as source_office
from assa_xl.legacy.reading import xls as source_xls
from assa_xl.legacy.reading.source import open_legacy, shade

COLOURS = {"#FF0000": "red", "#C00000": "red", "#0000FF": "blue", "#000080": "blue", "#008000": None, "#000000": None}
NOW, LATER = struct.pack("<d", 1234.5678 / 7), struct.pack("<d", 42.4242)


@pytest.fixture(scope="module")
def xlsx(tmp_path_factory):
    path = tmp_path_factory.mktemp("source") / "old é.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("HIV+ Fertility")
        for row, colour in enumerate(COLOURS):
            sheet.write(row, 0, 1234.5678, book.add_format({"font_color": colour}))
        sheet.write_formula("B1", "=A1/7", None, 1234.5678 / 7)
        sheet.write_formula("B2", "=1/0", None, "#DIV/0!")
        sheet.write("B3", "Yes")
        book.define_name("StartRatio", "='HIV+ Fertility'!$A$1:$A$2")
    return path


@pytest.fixture(scope="module")
def xls(xlsx, soffice):
    """Its B1 stores a result that the formula does not give, as after a macro with calculation off."""
    path = soffice.convert(xlsx, "xls", xlsx.parent)
    assert path.read_bytes().count(NOW) == 1
    path.write_bytes(path.read_bytes().replace(NOW, LATER))
    return path


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_both_formats_read_alike_whatever_the_name(request, kind, tmp_path):
    data = request.getfixturevalue(kind).read_bytes()
    (path := tmp_path / "model.dat").write_bytes(data)
    source, sheet = open_legacy(path), "HIV+ Fertility"
    assert source.colours(sheet) == {(row, 1): name for row, name in enumerate(COLOURS.values(), 1) if name}
    assert source.formula_cells(sheet) == {(1, 2), (2, 2)}
    assert source.formulas(sheet) == {(1, 2): "A1/7", (2, 2): "1/0"}
    stored = 42.4242 if kind == "xls" else 1234.5678 / 7
    assert [source.values(sheet)[row, 2] for row in (1, 2, 3)] == [pytest.approx(stored), CellError("#DIV/0!"), "Yes"]
    assert DefinedName("StartRatio", "'HIV+ Fertility'!$A$1:$A$2") in source.defined_names()
    with pytest.raises(InputError, match="never changed"):
        source.write([Block(sheet, 1, 1, [[0.0]])])
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], data)


def test_theme_and_palette_colours(xlsx, tmp_path):
    with zipfile.ZipFile(xlsx) as old, zipfile.ZipFile(tmp_path / "themed.xlsx", "w") as new:
        for name in old.namelist():
            data = old.read(name).replace(b'rgb="FFFF0000"', b'theme="4" tint="-0.25"')
            new.writestr(name, data.replace(b'rgb="FF0000FF"', b'indexed="10"'))
    colours = open_legacy(tmp_path / "themed.xlsx").colours("HIV+ Fertility")
    assert (colours[1, 1], colours[3, 1]) == ("blue", "red")
    assert [shade(each) for each in ((255, 153, 0), (128, 0, 128), (128, 128, 128))] == [None] * 3


def test_without_libreoffice_only_the_formulas_are_missing(xls, monkeypatch):
    monkeypatch.setattr(source_office, "find_office", lambda: None)
    source = open_legacy(xls)
    assert (source.values("HIV+ Fertility")[1, 2], source.why_no_formulas) == (42.4242, "")
    assert source.formulas("HIV+ Fertility") == {}
    assert "needs LibreOffice" in source.why_no_formulas


@pytest.mark.skipif(sys.platform == "win32", reason="uses a shell script")
def test_a_libreoffice_that_hangs_is_stopped(xls, monkeypatch, tmp_path):
    (program := tmp_path / "soffice").write_text("#!/bin/sh\nsleep 60\n")
    program.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setattr(source_office, "TIMEOUT_SECONDS", 0.2)
    source = open_legacy(xls)
    assert (source.formulas("HIV+ Fertility"), "did not finish" in source.why_no_formulas) == ({}, True)


def test_bad_files_get_a_plain_message(xls, tmp_path, monkeypatch):
    data = xls.read_bytes()
    after_start = data.index(b"\x09\x08\x10\x00\x00\x06\x05\x00") + 20
    files = {
        "damaged": data[: len(data) // 2],
        "encrypted": data[:after_start] + b"\x2f\x00" + data[after_start + 2 :],
        "empty": b"",
        "text file": b"year,value\n",
    }
    for message, content in files.items():
        (tmp_path / "bad.xls").write_bytes(content)
        with pytest.raises(InputError, match=message):
            open_legacy(tmp_path / "bad.xls").values("HIV+ Fertility")
    monkeypatch.setattr(source_xls, "MAX_CELLS", 5)
    with pytest.raises(InputError, match="limit of 5 cells"):
        open_legacy(xls).values("HIV+ Fertility")


def test_files_written_by_excel(shared):
    folder = shared / "excel-files"
    for path in folder.glob("*.xls*"):
        source = open_legacy(path)
        assert all(
            source.formula_cells(sheet) is not None is not source.colours(sheet) for sheet in source.sheet_names()
        )
    excel_95, names = open_legacy(folder / "biff5_write.xls"), open_legacy(folder / "namesdemo.xls")
    assert len(excel_95.values(excel_95.sheet_names()[0])) == 12
    assert DefinedName("localRange", "'Sheet2'!$B$2", "Sheet2") in names.defined_names()
    assert len(names.formula_cells("Sheet3")) == 27
