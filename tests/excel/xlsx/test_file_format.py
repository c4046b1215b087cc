import pytest

from tests.excel.xlsx import samples
from tests.excel.xlsx.samples import BASE, BOOK, CHART, SHEET, TYPES, replace, with_part, with_rows
from tests.workbook.file_format import violations


def cells(xml):
    return with_rows(f'<row r="1">{xml}</row>')


def named(*names):
    items = "".join(f'<definedName name="{name}">1</definedName>' for name in names)
    return replace(BASE, BOOK, "</sheets>", f"</sheets><definedNames>{items}</definedNames>")


def furnished(book, sheet):
    sheet.add_table("C1:D3")
    sheet.write_column("A1", [1, 2])
    chart = book.add_chart({"type": "line"})
    chart.add_series({"values": "=Data!$A$1:$A$2"})
    sheet.insert_chart("F1", chart)


FURNISHED = samples.build(furnished)
FAULTS = {
    "not a sound zip": BASE[:-30],
    "not well-formed": with_part("<a>"),
    "content type for a missing part": with_part(None, "docProps/app.xml"),
    "no content type": with_part(b"x", "xl/media/image1.png"),
    "content type given twice": replace(BASE, TYPES, "</Types>", '<Default Extension="xml"/></Types>'),
    "relationship to the missing part": replace(BASE, samples.BOOK_LINKS, "sheet1", "sheet9"),
    "uses the missing relationship": replace(BASE, BOOK, "rId1", "rId9"),
    "children out of order": with_rows("", after="<cols/>"),
    "row 1 is out of order": with_rows('<row r="2"/><row r="1"/>'),
    "A1 is out of order": cells('<c r="A1"/><c r="A1"/>'),
    "not in row 1": cells('<c r="A2"/>'),
    "style out of range": cells('<c r="A1" s="4"/>'),
    "fontId 9 out of range": replace(BASE, "xl/styles.xml", 'fontId="1"', 'fontId="9"'),
    "fit type s": cells('<c r="A1" t="s"><v>3</v></c>'),
    "fit type n": cells('<c r="A1"><v>nan</v></c>'),
    "fit type b": cells('<c r="A1" t="b"><v>2</v></c>'),
    "fit type e": cells('<c r="A1" t="e"><v>#OOPS</v></c>'),
    "text that is too long": cells(f'<c r="A1" t="inlineStr"><is><t>{"x" * 32_768}</t></is></c>'),
    "has no master": cells('<c r="A1"><f t="shared" si="0"/></c>'),
    "does not start its range": cells('<c r="A1"><f t="array" ref="B1:B2">1</f></c>'),
    "calcChain lists A1": samples.with_calc_chain(BASE, "A1"),
    "illegal defined name 'ART1'": named("ART1"),
    "illegal defined name 'a b'": named("a b"),
    "illegal defined name 'R'": named("R"),
    "defined name rate used twice": named("Rate", "RATE"),
    "illegal sheet name": replace(BASE, BOOK, '"Data"', '"a/b"'),
    "no visible sheet": replace(BASE, BOOK, '"Data"', '"Data" state="hidden"'),
    "disagree with ptCount": replace(FURNISHED, CHART, 'ptCount val="2"', 'ptCount val="1"'),
    "table heading": replace(FURNISHED, SHEET, 't="s"><v>0', 't="s"><v>1'),
    "overlap": with_rows("", after='<mergeCells><mergeCell ref="A1:B2"/><mergeCell ref="B2:C3"/></mergeCells>'),
    "promptTitle is too long": with_rows(
        "", after=f'<dataValidations><dataValidation promptTitle="{"x" * 33}"/></dataValidations>'
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_caught(fault):
    (found,) = violations(FAULTS[fault])[:1]
    assert fault in found


def test_sound_files_pass():
    assert violations(BASE) == violations(FURNISHED) == violations(named("Rate", "ASSA2008")) == []


def test_files_written_by_excel_pass(shared):
    found = {path.name: violations(path.read_bytes()) for path in (shared / "excel-files").glob("*.xls[xm]")}
    assert found
    assert not any(found.values()), found
