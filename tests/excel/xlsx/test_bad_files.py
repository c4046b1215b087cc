import random
import struct

import pytest

from assa_xl.cells import Block
from assa_xl.errors import InputError
from assa_xl.excel.xlsx import Package, limits
from tests.excel.xlsx import samples
from tests.excel.xlsx.samples import BASE, BOOK, MAIN, SHEET, load, rezip, unzip, with_part, with_rows

OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(504)
FILES = {
    "empty": b"",
    "CSV": b"age,rate\n15,0.2\n",
    "web page": b"\n<html></html>",
    "PDF": b"%PDF-1.7",
    "not an Excel workbook": b"\x89PNG\r\n\x1a\n\0\0",
    "password": OLE + "EncryptedPackage\0".encode("utf-16-le"),
    r"\.xls\)": OLE + "Workbook\0".encode("utf-16-le"),
    r"\.xlsb": rezip({"xl/workbook.bin": "x"}),
    r"\.ods": rezip({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": "<a/>"}),
    "Word": rezip({"word/document.xml": "<a/>"}),
    "unpack it first": rezip({"book.xlsx": BASE}),
    "cut short": BASE[:-40],
    "Strict": samples.replace(BASE, BOOK, MAIN, "http://purl.oclc.org/ooxml/spreadsheetml/main"),
    "does not lead to the workbook": with_part(None, samples.TYPES),
    "sheet1.xml is missing": with_part(None),
    "not a worksheet": with_part("<a/>"),
    "not well-formed": with_rows('<row r="1"><c r="A1"><v>1</c></row>'),
    "not valid utf-8": with_part(b"<a>\xff</a>"),
    "A1 holds 'x'": with_rows('<row r="1"><c r="A1"><v>x</v></c></row>'),
    "A1 holds '3'": with_rows('<row r="1"><c r="A1" t="s"><v>3</v></c></row>'),
    "A1 holds '-1'": with_rows('<row r="1"><c r="A1" t="s"><v>-1</v></c></row>'),
    "address A2": with_rows('<row r="1"><c r="A2"><v>1</v></c></row>'),
    "a cell twice": with_rows('<row r="1"><c r="A1"><v>1</v></c><c r="A1"><v>2</v></c></row>'),
    "not laid out": with_rows('<row r="1"/><row r="1"/>'),
    "A1 shares is missing": with_rows('<row r="1"><c r="A1"><f t="shared" si="0"/></c></row>'),
    "limit of 2,000,000": with_rows('<row r="1"><c r="A1"><f t="array" ref="A1:ZZ99999">1</f></c></row>'),
}


def use(data):
    package = load(data)
    for sheet in package.sheet_names():
        package.formulas(sheet)
        package.values(sheet)
        package.write([Block(sheet, 9, 9, [[1.5, "x"]])])
    return package.to_bytes()


@pytest.mark.parametrize("message", FILES)
def test_the_message_says_what_the_file_is(message):
    with pytest.raises(InputError, match=f"^book.xlsx: .*{message}"):
        use(FILES[message])


@pytest.mark.parametrize(("name", "message"), [("none.xlsx", "no such file"), ("", "folder"), ("~$a.xlsx", "marker")])
def test_a_path_that_is_no_workbook(tmp_path, name, message):
    (tmp_path / "~$a.xlsx").write_bytes(b"owner")
    with pytest.raises(InputError, match=message):
        Package.open(tmp_path / name)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-be", "utf-32", "utf-7"])
@pytest.mark.parametrize("part", [SHEET, BOOK, samples.STRINGS, samples.TYPES, samples.BOOK_LINKS])
def test_a_doctype_is_refused_in_any_encoding(part, encoding):
    root = unzip(BASE)[part].decode().partition("?>")[2]
    text = f'<?xml version="1.0" encoding="{encoding}"?><!-- c --> <!DOCTYPE a [<!ENTITY e "1">]>{root}'
    with pytest.raises(InputError, match="DOCTYPE"):
        use(with_part(text.encode(encoding), part))


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_UNPACKED_BYTES", "MAX_PARTS"])
def test_each_limit_is_enforced_on_opening(limit, monkeypatch, tmp_path):
    (tmp_path / "a.xlsx").write_bytes(BASE)
    monkeypatch.setattr(limits, limit, 5)
    with pytest.raises(InputError, match="than the limit of"):
        Package.open(tmp_path / "a.xlsx")


@pytest.mark.parametrize("part", [SHEET, "docProps/app.xml"])
def test_a_part_larger_than_its_index_says_is_refused(part):
    data = bytearray(with_part(b"<a>" + b" " * 2_000_000 + b"</a>", part))
    struct.pack_into("<I", data, data.rindex(part.encode()) - 46 + 24, 100)
    with pytest.raises(InputError, match="size and checksum"):
        use(bytes(data))


def outcome(data):
    try:
        return load(use(data)).values("Data")
    except InputError:
        return None


def test_a_damaged_byte_is_refused_or_harmless():
    chance, expected = random.Random(1), outcome(BASE)
    for _ in range(400):
        data = bytearray(BASE)
        data[chance.randrange(len(data))] ^= 1 << chance.randrange(8)
        assert outcome(bytes(data)) in (None, expected)


def test_damaged_xml_never_gives_a_traceback():
    chance, parts, refused = random.Random(2), unzip(BASE), 0
    for _ in range(400):
        name = chance.choice([SHEET, SHEET, BOOK, samples.STRINGS, samples.TYPES, samples.BOOK_LINKS])
        content = bytearray(parts[name])
        at = chance.randrange(len(content))
        content[at : at + chance.randrange(3)] = chance.choice([b"", b"<", b'"', b"9", b"&", b" ", b"x"])
        refused += outcome(rezip(parts | {name: bytes(content)})) is None
    assert 100 < refused < 400
