"""The files that people really hand to the command."""

import os
import zipfile

import openpyxl
import pytest

from assa_xl.excel.xlsx import Package, limits
from assa_xl.inputs.scenarios import read_scenario
from tests.books import cell_value, line, results_rows, type_in
from tests.excel.xlsx import samples


def refused(command, path, *options):
    """The message of a run that must leave the folder as it was."""

    def contents():
        return {file: file.read_bytes() for file in path.parent.iterdir()}

    before, ran = contents(), command("run", path, "--years", 1, *options)
    assert (ran.status, ran.out, contents() == before) == (2, "", True), ran.err
    return ran.err


@pytest.mark.parametrize(("marker", "program"), [("~${}", "Excel"), (".~lock.{}#", "LibreOffice")])
def test_an_open_workbook_is_left_alone_but_can_be_read(book, command, marker, program):
    book.with_name(marker.format(book.name)).touch()
    assert f"open in {program}" in refused(command, book)
    assert command("run", book, "--years", 0, "--no-save").status == 0


def test_a_read_only_workbook_can_be_run_into_another(book, command, tmp_path):
    book.chmod(0o444)
    assert "read-only" in refused(command, book)
    copy = tmp_path / "Zoë se módel – 2.xlsx"
    assert command("run", book, "--years", 1, "-o", copy).status == 0
    assert (cell_value(copy, "CurrYear"), os.access(copy, os.W_OK)) == (1986, True)


def test_output_replaces_only_an_earlier_output(book, command, tmp_path):
    out = tmp_path / "out.xlsx"
    openpyxl.Workbook().save(out)
    assert "is not an assa-xl workbook" in refused(command, book, "-o", out)
    out.write_text("my notes")
    assert "is not an assa-xl workbook" in refused(command, book, "-o", out)
    assert "must end in .xlsx" in refused(command, book, "-o", tmp_path / "out.csv")
    package = Package.open(book)
    package.add_sheets(samples.load(samples.BASE), ["Data"])
    out.write_bytes(package.to_bytes())
    assert "its sheet 'Data' would be lost" in refused(command, book, "-o", out, "--csv", tmp_path / "out.csv")
    out.write_bytes(book.read_bytes())
    assert "in place of the workbook" in command("run", book, "--years", 2, "-o", out).err
    assert cell_value(out, "CurrYear") == 1987


def test_other_peoples_workbooks_get_one_plain_line(shared, command, tmp_path):
    files = sorted((shared / "excel-files").glob("*.xls*"))
    assert len(files) > 10
    for file in files:
        copy = tmp_path / file.name
        copy.write_bytes(file.read_bytes())
        [message] = refused(command, copy).splitlines()
        assert ("(.xls)" if file.suffix == ".xls" else "not an assa-xl workbook") in message


def test_damaged_and_encrypted_files_get_one_plain_line(book, command):
    data = book.read_bytes()
    entity = '<!DOCTYPE a [<!ENTITY e "1985">]><worksheet '
    for content, words in (
        (data[: len(data) // 2], "cut short"),
        (b"", "empty"),
        (bytes.fromhex("d0cf11e0a1b11ae1") + "EncryptedPackage\0".encode("utf-16-le"), "password"),
        (samples.replace(data, samples.SHEET, "<worksheet ", entity), "DOCTYPE"),
        (samples.replace(data, samples.SHEET, "</row>", ""), "damaged"),
    ):
        book.write_bytes(content)
        [message] = refused(command, book).splitlines()
        assert message.startswith(f"{book}:")
        assert words in message


def test_the_real_limits_on_size(book, command):
    with zipfile.ZipFile(book, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive, archive.open("big", "w") as part:
        for _ in range(limits.MAX_UNPACKED_BYTES // limits.MEGABYTE):
            part.write(bytes(limits.MEGABYTE))
    assert "limit of 500 MB" in refused(command, book)
    os.truncate(book, limits.MAX_FILE_BYTES + 1)
    assert "limit of 200 MB" in command("run", book).err
    book.unlink()


def test_five_hundred_years(book, command):
    population = line(command("run", book, "--years", 500, "--csv", "-").export, "population")
    assert [*population] == [*range(1985, 2486)]
    assert min(population.values()) > 0
    assert results_rows(book)["Population"][1:] == [*population.values()]
    assert "up to 500 years" in refused(command, book, "--from", "current")


def test_numbers_typed_as_text_give_the_same_and_stay_as_typed(book, command):
    clean = ("--set", "Assumptions!C10=0.21", "--set", "Assumptions!C27=1000", "--set", "ArtOn=no")
    expected = command("run", book, *clean, "--no-save", "--csv", "-").export
    type_in(book, {"Assumptions!C10": "0,21", "Assumptions!C27": " 1 000", "ArtOn": "Nee"})
    for _ in range(2):
        assert command("run", book, "--csv", "-").export == expected
    assert cell_value(book, "Assumptions!C10") == "0,21"


@pytest.mark.parametrize(
    "text", ['[[change]]\rset = "ArtOn"\rvalue = false\r', '[[change]]\nset =\xa0"ArtOn"\nvalue = false']
)
def test_a_scenario_from_an_old_editor_or_a_web_page(tmp_path, text):
    (tmp_path / "mine.toml").write_bytes(text.encode())
    assert read_scenario(tmp_path / "mine.toml").changes == (("ArtOn", False),)
