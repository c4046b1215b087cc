"""The sheets that `compare`, `calibrate` and `uncertainty` write, once a user has worked on them."""

import re

import pytest

from assa_xl.cells import Area, Block
from assa_xl.cli import main
from assa_xl.errors import InputError
from assa_xl.excel.calc.names import Names
from assa_xl.excel.xlsx import Package
from assa_xl.sheets.axes import MAX_YEARS
from assa_xl.sheets.reports import comparison, fit, uncertainty
from assa_xl.workbook.book import Book
from assa_xl.workbook.files import open_book
from assa_xl.workbook.reports.tables import add_sheet, read_report, write_report
from assa_xl.workbook.reports.uncertainty import with_sheet
from assa_xl.workbook.state import State
from tests.books import parts, where
from tests.excel.xlsx import samples
from tests.workbook.editing import click, copy_of, get, put
from tests.workbook.ours.rearranging import insert, rename, slimmed

PANEL = "ComparisonPopulation"


@pytest.fixture(scope="module")
def compared(small, tmp_path_factory):
    (path := tmp_path_factory.mktemp("compared") / "book.xlsx").write_bytes(small)
    assert main(["compare", str(path), "no-aids", "--to", "1990"]) == 0
    return path.read_bytes()


@pytest.fixture(scope="module")
def _in_memory(compared):
    return slimmed(compared)


@pytest.fixture
def document(_in_memory):
    return copy_of(_in_memory)


def write(document, name, lines):
    book = Book(document, "book")
    table = {**comparison.tables(book.design, 1), **book.design.tables}[name]
    write_report(book, table, lines)
    return read_report(book, table)


def copied_and_deleted(package, sheet, keep_broken):
    """As Excel leaves the file: the copy has names of its own, and those of the workbook are broken."""
    files = samples.unzip(package.to_bytes())
    text = files["xl/workbook.xml"].decode()
    place = re.findall(r'<sheet name="([^"]*)"', text).index(sheet)
    broken = r'<definedName name="\1">#REF!\2</definedName>' * keep_broken
    own = rf'<definedName name="\1" localSheetId="{place}">Kept!\2</definedName>'
    text = re.sub(rf'<definedName name="(\w+)">\'?{sheet}\'?!([^<]*)</definedName>', own + broken, text)
    files["xl/workbook.xml"] = text.replace(f'<sheet name="{sheet}"', '<sheet name="Kept"').encode()
    for name in files:
        if name.startswith("xl/charts/chart"):
            files[name] = re.sub(rf">{sheet}![^<]*<", ">#REF!<", files[name].decode()).encode()
    return samples.rezip(files)


@pytest.mark.parametrize("keep_broken", [True, False])
def test_a_kept_copy_of_a_comparison_is_left_alone(compared, book, command, keep_broken):
    book.write_bytes(copied_and_deleted(Package.from_bytes(compared, "book"), "Comparison", keep_broken))
    kept = dict(Package.open(book).values("Kept"))
    ran = command("compare", book, "no-aids", "--to", 1995)
    assert (ran.status, "Note" in ran.err) == (0, False)
    saved = Package.open(book)
    assert saved.values("Kept") == kept
    assert len({(name.name, name.scope) for name in saved.defined_names()}) == len(saved.defined_names())
    assert "1995" in saved.values("Comparison")[2, 1]
    assert not any(b"#REF!" in data for name, data in parts(book).items() if name.startswith("xl/charts/"))


@pytest.mark.parametrize("sheet", [uncertainty.SHEET, fit.SHEET])
def test_the_other_reports_are_made_anew_beside_a_kept_copy(book, sheet):
    package, opened = open_book(book)
    layout = uncertainty.Layout(opened.design, ["all"], MAX_YEARS + 1)
    tables = opened.design.sheets.get(sheet, layout.tables)
    add_sheet(package, opened.inputs, tables)
    package = Package.from_bytes(copied_and_deleted(package, sheet, True), "book")
    assert add_sheet(package, opened.inputs, tables)
    assert not add_sheet(package, opened.inputs, tables)
    assert Names(package).resolve(tables[0].name).sheet == sheet


def test_a_cell_in_the_way_of_intervals_is_named_before_they_are_sampled(book):
    package, opened = open_book(book)
    layout = uncertainty.Layout(opened.design, ["all"], MAX_YEARS + 1)
    opened = with_sheet(package, opened, layout, 41)
    package.write([Block("Uncertainty", 55, 2, [["mine"]])])
    with_sheet(package, opened, layout, 41)
    with pytest.raises(InputError, match="Uncertainty!B55: results would be written over this cell"):
        with_sheet(package, opened, layout, 50)


@pytest.mark.parametrize("first_release", [True, False])
def test_what_is_typed_in_spare_room_stays_until_it_is_needed(document, first_release):
    if first_release:
        State.read(document, "book").pack(f"Written {PANEL}", None)
    area = where(document, PANEL)
    own = {(area.top, 10): 12.5, (area.top + 4, 1): "My note"}
    document.cells["Comparison"] |= own
    document.texts["Comparison"][area.top + 5, 2] = "1+1"
    write(document, PANEL, [["a", 1.0]])
    left = {at: value for at, value in document.values("Comparison").items() if area.holds(*at)}
    assert left == own | {(area.top, 1): "a", (area.top, 2): 1}
    with pytest.raises(InputError, match=f"Comparison!J{area.top}: results would be written over this cell"):
        write(document, PANEL, [["a", *[1.0] * 20]])


@pytest.mark.parametrize("name", [comparison.TOTALS, PANEL, "FitHistory"])
def test_rows_and_columns_may_be_inserted_in_a_report(document, name):
    write(document, name, [["a", 1.0, 2.0], ["b", 3.0, 4.0]])
    sheet, top, left, _, _ = where(document, name)
    insert(document, sheet, row=top + 1)
    if name != "FitHistory":
        insert(document, sheet, column=left + 1)
    rename(document, sheet, "Mine")
    lines = write(document, name, [["c", 5.0, 6.0], ["d", 7.0, 8.0]])
    assert [line[:3] for line in lines] == [("c", 5, 6), ("d", 7, 8)]
    area = where(document, name)
    assert sum(area.holds(*at) for at in document.values("Mine")) == 6
    insert(document, "Mine", row=top + 1)
    document.cells["Mine"][top + 1, left] = "Census"
    with pytest.raises(InputError, match=str(Area("Mine", top + 1, left, top + 1, left))):
        write(document, name, [["e"], ["f"]])


def test_a_report_that_cannot_be_marked_is_said_to_be_out_of_date(document):
    put(document, {comparison.STATUS: "My title"})
    assert click(document, to=1986) == ""
    for _ in range(2):
        assert click(document, [("ImportedInfections", 9)], to=1986).startswith("Comparison!A2: the assumptions have")
    assert get(document, comparison.STATUS) == "My title"
    document.names[:] = [
        name._replace(target="Comparison!#REF!") if name.name == comparison.STATUS else name for name in document.names
    ]
    assert click(document, to=1986).startswith("Comparison: the assumptions have changed")
