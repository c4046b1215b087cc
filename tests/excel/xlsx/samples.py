"""Small workbooks for the tests, built by XlsxWriter and then edited as text."""

import io
import zipfile

import xlsxwriter

from assa_xl.excel.xlsx import Package
from tests.workbook.file_format import violations

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINK = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
SHEET, BOOK, BOOK_LINKS = "xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
TYPES, STRINGS, CHART = "[Content_Types].xml", "xl/sharedStrings.xml", "xl/charts/chart1.xml"


def build(fill, first="Data"):
    """`fill` is given the workbook and its first sheet."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        fill(book, book.add_worksheet(first))
    return stream.getvalue()


def unzip(data):
    with zipfile.ZipFile(io.BytesIO(data)) as file:
        return {name: file.read(name) for name in file.namelist()}


def rezip(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as file:
        for name, content in parts.items():
            if content is not None:
                file.writestr(name, content)
    return stream.getvalue()


def replace(data, part, old, new):
    parts = unzip(data)
    assert old.encode() in parts[part]
    return rezip(parts | {part: parts[part].replace(old.encode(), new.encode(), 1)})


def _four_styles(book, sheet):
    for row, colour in enumerate(("red", "blue", "green")):
        sheet.write(row, 0, colour, book.add_format({"font_color": colour}))


BASE = build(_four_styles)


def with_part(content, part=SHEET):
    return rezip(unzip(BASE) | {part: content})


def sheet_xml(rows, before="", after=""):
    return f'<worksheet xmlns="{MAIN}">{before}<sheetData>{rows}</sheetData>{after}</worksheet>'


def with_rows(rows, before="", after=""):
    """Sheet `Data` has these rows. Styles 0 to 3 and the shared strings red, blue and green exist."""
    return with_part(sheet_xml(rows, before, after))


def with_book_part(data, part, kind, content):
    content_type = f"application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"
    data = replace(data, TYPES, "</Types>", f'<Override PartName="/{part}" ContentType="{content_type}"/></Types>')
    link = f'<Relationship Id="{kind}" Type="{LINK}/{kind}" Target="/{part}"/>'
    data = replace(data, BOOK_LINKS, "</Relationships>", f"{link}</Relationships>")
    return rezip(unzip(data) | {part: content})


def with_calc_chain(data, address):
    chain = f'<calcChain xmlns="{MAIN}"><c r="{address}" i="1"/></calcChain>'
    return with_book_part(data, "xl/calcChain.xml", "calcChain", chain)


def load(data):
    return Package.from_bytes(data, "book.xlsx")


def written(data, *blocks):
    """The file after a write, checked against the format's rules."""
    package = load(data)
    package.write(blocks)
    result = package.to_bytes()
    assert violations(result) == []
    return result


def changed_parts(before, after):
    old, new = unzip(before), unzip(after)
    return {name for name in old | new if old.get(name) != new.get(name)}
