import subprocess
import sys
from pathlib import Path

import pytest
from openpyxl.formula.translate import Translator

from assa_xl.cells import Block, CellError, DefinedName
from assa_xl.excel.xlsx.formula_index import shift
from tests.excel.xlsx import samples
from tests.excel.xlsx.samples import MAIN, load, sheet_xml, with_part, with_rows


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("><v>3</v>", 3.0),
        (' t="n"><v> 1.5E-3 </v>', 0.0015),
        ("><v>&#49;2</v>", 12.0),
        ("><v>NaN</v>", CellError("#NUM!")),
        (' t="s"><v>1</v>', "blue"),
        (' t="b"><v>0</v>', False),
        (' t="b"><v>true</v>', True),
        (' t="e"><v>#DIV/0!</v>', CellError("#DIV/0!")),
        (' t="d"><v>2008-07-01T12:00:00Z</v>', 39630.5),
        (' t="d"><v>1900-01-01</v>', 1.0),
        (' t="d"><v>06:00:00</v>', 0.25),
        (' t="str"><f>B1</f><v>a &amp;lt; b</v>', "a &lt; b"),
        (' t="str"><f>""</f><v></v>', ""),
        (' t="str"><f>B1</f>', None),
        ("><f>B1</f><v/>", None),
        ("><f>B1</f><v></v>", None),
        (' s="1">', None),
        (' t="inlineStr"><is><t>a_x000D_b_x005F_x0041_</t></is>', "a\rb_x0041_"),
        (' t="inlineStr"><is><t>_xD83D__xDE00_\r\n</t></is>', "\U0001f600\n"),
        (' t="inlineStr"><is><t><![CDATA[<f>1</f></c>]]></t></is>', "<f>1</f></c>"),
        (' t="inlineStr"><is><r><rPr><b/></rPr><t>a</t></r><r><t>b</t></r><rPh><t>c</t></rPh></is>', "ab"),
        ('><v>1</v><extLst><ext uri="u"><y xmlns="urn:y"/></ext></extLst>', 1.0),
    ],
)
def test_each_kind_of_cell(cell, expected):
    values = load(with_rows(f'<row r="1"><c r="A1"{cell}</c></row>')).values("Data")
    assert dict(values) == ({} if expected is None else {(1, 1): expected})
    assert type(values.get((1, 1))) is type(expected)


def test_iso_dates_follow_the_1904_system():
    data = with_rows('<row r="1"><c r="A1" t="d"><v>1904-01-03</v></c></row>')
    data = samples.replace(data, samples.BOOK, "<workbookPr", '<workbookPr date1904="1"')
    assert load(data).values("Data") == {(1, 1): 2.0}


def test_shared_strings_join_their_runs_without_the_phonetic_guide():
    table = f'<sst xmlns="{MAIN}"><si><r><t>a</t></r><r><t> b</t></r><rPh><t>c</t></rPh></si><si/><si/></sst>'
    assert load(with_part(table, samples.STRINGS)).values("Data")[1, 1] == "a b"


FIRST = '<row r="1"><c r="A1" s="1" t="s"><v>0</v></c><c r="B1"><f>A2+1</f><v>8</v></c></row>'
SECOND = '<row r="2"><c r="A2" t="inlineStr"><is><t>é</t></is></c></row>'
PLAIN = sheet_xml(FIRST + SECOND, after='<pageSetup orientation="landscape"/>')
PREFIXED = PLAIN.replace("<", "<x:").replace("<x:/", "</x:").replace("xmlns", "xmlns:x")
SPELLINGS = {
    "prefix": PREFIXED,
    "prefix on formulas": PLAIN.replace("xmlns", f'xmlns:x="{MAIN}" xmlns').replace("f>", "x:f>"),
    "single quotes": PLAIN.replace('"', "'"),
    "no addresses": PLAIN.replace(' r="A1"', "").replace(' r="B1"', "").replace(' r="A2"', "").replace(' r="2"', ""),
    "attribute order": PLAIN.replace('r="A1" s="1" t="s"', 't="s" s = "1" r="A1"'),
    "indented": PLAIN.replace("><", ">\r\n  <"),
    "comments": PLAIN.replace("<sheetData>", '<!-- <sheetData> --><sheetData><!-- <c r="C1"><f>1</f></c> -->'),
    "rows out of order": PLAIN.replace(FIRST + SECOND, SECOND + FIRST),
    "utf-16": f'<?xml version="1.0" encoding="UTF-16"?>{PLAIN}'.encode("utf-16"),
    "utf-16 big-endian": f'<?xml version="1.0" encoding="UTF-16"?>{PLAIN}'.encode("utf-16-be"),
    "latin-1": f"<?xml version='1.0' encoding='ISO-8859-1'?>{PLAIN}".encode("latin-1"),
    "byte order mark": PLAIN.encode("utf-8-sig"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_the_spelling_of_the_xml_makes_no_difference(spelling):
    data = with_part(SPELLINGS[spelling])
    assert load(data).formulas("Data") == {(1, 2): "A2+1"}
    assert load(data).values("Data") == {(1, 1): "red", (1, 2): 8.0, (2, 1): "é"}
    result = samples.written(data, Block("Data", 2, 2, [[5]]))
    assert load(result).values("Data") == {(1, 1): "red", (1, 2): 8.0, (2, 1): "é", (2, 2): 5.0}
    assert load(result).formulas("Data") == {(1, 2): "A2+1"}
    assert b'<pageSetup orientation="landscape"/>' in samples.unzip(result)[samples.SHEET].replace(b"'", b'"')


def test_array_formulas_and_data_tables_cover_their_cells():
    rows = (
        '<row r="1"><c r="A1"><f t="array" ref="A1:A2">D1:D2*2</f><v>2</v></c>'
        '<c r="B1"><f t="dataTable" ref="B1:B2" dt2D="1" r1="E1" r2="E2"/><v>1</v></c></row>'
    )
    array, table = "{D1:D2*2}", "{TABLE(E1,E2)}"
    assert load(with_rows(rows)).formulas("Data") == {(1, 1): array, (2, 1): array, (1, 2): table, (2, 2): table}


@pytest.mark.parametrize(
    "formula",
    [
        "A1+$A1+A$1+$A$1",
        "SUM(A1:B2,C:D,$C:D,3:4,3:$4)",
        "LOG10(A1)+ATAN2(B1,1E3)+1.5E+10",
        "'Q1 A1'!B2&\"A1 \"\"B2\"\"\"&'it''s C3'!C3",
        "Rate_A1+A1_x+Table1[A1]+Table1[[#This Row],[B2]]+Sheet1!A1",
    ],
)
def test_shared_formulas_move_as_in_openpyxl(formula):
    assert "=" + shift(formula, 2, 3) == Translator("=" + formula, "A1").translate_formula("D3")


def test_shared_formulas_leave_names_that_resemble_cells():
    assert shift("ZZZ1+ASSA2008+A1.b+[1]S!A1+Jan:Mar!A1", 1, 1) == "ZZZ1+ASSA2008+A1.b+[1]S!B2+Jan:Mar!B2"


def test_names_keep_their_scope_and_chart_sheets_are_not_listed():
    def fill(book, sheet):
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=Data!$A$1:$A$2"})
        book.add_chartsheet("Plot").set_chart(chart)
        book.add_worksheet("HIV+ – x").hide()
        book.define_name("'HIV+ – x'!Local", "='HIV+ – x'!$A$1")
        book.define_name("Rate", "=0.5")

    package = load(samples.build(fill))
    assert package.sheet_names() == ["Data", "HIV+ – x"]
    assert package.defined_names() == [DefinedName("Local", "'HIV+ – x'!$A$1", "HIV+ – x"), ("Rate", "0.5", None)]
    assert not package.macro_enabled


@pytest.mark.parametrize("target", ["/xl/worksheets/sheet1.xml", "../xl/Worksheets/Sheet%31.xml"])
def test_relationship_targets_resolve(target):
    data = samples.replace(samples.BASE, samples.BOOK_LINKS, "worksheets/sheet1.xml", target)
    assert load(data).values("Data")[1, 1] == "red"


def test_importing_does_not_load_the_slow_libraries():
    code = "import sys, assa_xl.excel.xlsx; print({'openpyxl', 'pandas', 'formulas'} & set(sys.modules))"
    run = subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[3], capture_output=True)
    assert run.stdout.strip() == b"set()"
