"""What a run keeps, and that no stored result is left stale."""

import pytest

from assa_xl.cells import Block
from assa_xl.excel.xlsx import Package
from assa_xl.workbook import writing
from tests.books import edit, parts, type_in
from tests.excel.xlsx import samples
from tests.workbook.editing import click, close_to, get, put, stored_results
from tests.workbook.file_format import violations
from tests.workbook.office import in_office

FORMULAS = {
    "A1": "=Population!L95/1000",
    "A2": "=Assumptions!C12*2",
    "A3": "=Assumptions!C27+1",
    "A4": "=Results!M5+COUNT(Results!C5:AZ5)",
    "A5": "=SUM(A1:A4)",
    "A6": '="In "&CurrYear',
    "A7": "=FemPRO!B153",
    "A8": "=SUM(OFFSET(Results!C5,0,0,1,3))",
    "A9": "=Assumptions!E5",
}


def test_no_stored_result_is_stale(book, command, soffice):
    def add(workbook):
        sheet = workbook.create_sheet("Mine + yours")
        for at, formula in FORMULAS.items():
            sheet[at] = formula
        workbook["FemPRO"]["B51"] = "=SUM(B5:B10)"
        workbook["Population"]["D4"] = "=2*B4"

    edit(book, add)
    assert command("run", book, "--years", 12, "--set", "Assumptions!C27=1").status == 0
    type_in(book, {"Population!C9": 5.0})
    changes = ("--set", "Assumptions!C27=500", "--set", "Assumptions!C10=23%", "--set", "Population!B5=7")
    ran = command("run", book, "--years", 5, "--store", *changes)
    assert (ran.status, "Note" in ran.err, violations(book.read_bytes())) == (0, False, [])
    ours = stored_results(Package.open(book))
    assert [ours["Mine + yours", row, 1] for row in (3, 4, 6)] == [501, 6, "In 1990"]
    [copy] = in_office(soffice, {book: []})
    assert ours == close_to(stored_results(Package.open(copy)))


def test_a_result_that_cannot_be_worked_out_is_removed(document, monkeypatch):
    put(document, {"HIVTable!AD1": "=ROMAN(Results!B5)", "HIVTable!AD2": "=AD1+1", "HIVTable!AD3": "=TODAY()"})
    put(document, {"HIVTable!AD4": "=Results!B5"})
    document.write([Block("HIVTable", 1, 30, [[1.0], [2.0], [3.0], [4.0]], cached=True)])
    assert "HIVTable!AD1: this formula and 1 more have no result" in click(document, years=1)
    assert [get(document, f"HIVTable!AD{row}") for row in (1, 2, 3, 4)] == [None, None, 3, get(document, "Results!B5")]
    monkeypatch.setattr(writing, "MOST_REFRESHED", 2)
    click(document, years=2)
    assert get(document, "HIVTable!AD4") is None
    assert get(document, "Assumptions!E5") == pytest.approx(get(document, "Results!C5"))


def _own_sheet(workbook, sheet):
    sheet.write_column("A1", [1, 2, 3], workbook.add_format({"bg_color": "yellow"}))
    sheet.write_formula("B1", "=SUM(A1:A3)", None, 6)
    sheet.write_comment("A1", "my comment")
    sheet.insert_textbox("D2", "my shape")
    sheet.add_sparkline("C1", {"range": "A1:A3"})
    sheet.conditional_format("A1:A3", {"type": "data_bar"})
    chart = workbook.add_chart({"type": "line"})
    chart.add_series({"values": "=Mine!$A$1:$A$3"})
    sheet.insert_chart("D12", chart)


def test_what_the_user_added_stays_byte_for_byte(book, command):
    plain, package = parts(book), Package.open(book)
    package.add_sheets(samples.load(samples.build(_own_sheet, "Mine")), ["Mine"])
    macros = samples.replace(
        package.to_bytes(),
        samples.TYPES,
        'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"/>',
        'application/vnd.ms-excel.sheet.macroEnabled.main+xml"/>'
        '<Override PartName="/xl/vbaProject.bin" ContentType="application/vnd.ms-office.vbaProject"/>',
    )
    kind = "http://schemas.microsoft.com/office/2006/relationships/vbaProject"
    link = f'<Relationship Id="vba" Type="{kind}" Target="vbaProject.bin"/></Relationships>'
    macros = samples.replace(macros, samples.BOOK_LINKS, "</Relationships>", link)
    path = book.with_suffix(".xlsm")
    path.write_bytes(samples.rezip(samples.unzip(macros) | {"xl/vbaProject.bin": bytes(range(256))}))
    before = parts(path)
    assert command("run", path, "--years", 3).status == 0
    after = parts(path)
    changed = {name for name in before | after if before.get(name) != after.get(name)}
    assert len(set(before) - set(plain)) >= 7
    assert changed <= {name for name in plain if name.startswith(("xl/worksheets/sheet", "xl/charts/chart"))}
    for name in filter(lambda name: "worksheets" in name, changed):
        assert after[name].partition(b"</sheetData>")[2] in before[name]
    assert violations(path.read_bytes()) == []
