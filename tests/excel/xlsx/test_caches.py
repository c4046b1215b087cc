import pytest
from lxml import etree

from assa_xl.cells import Block
from tests.excel.xlsx import samples
from tests.excel.xlsx.samples import CHART, MAIN, SHEET, changed_parts, unzip, written


def charted(reference="Data!$B$1:$B$3"):
    def fill(book, sheet):
        sheet.write_column("A1", ["a", "b", "c"])
        sheet.write_column("B1", [1, 2])
        sheet.write_formula("B3", "=B1+B2", None, 3)
        book.define_name("Inner", "=OFFSET(Data!$B$1,0,0,3)")
        book.define_name("Outer", "=Inner")
        chart = book.add_chart({"type": "line"})
        chart.add_series({"categories": "=Data!$A$1:$A$3", "values": "=Data!$B$1:$B$3"})
        book.add_worksheet("Other").insert_chart("D1", chart)

    return samples.replace(samples.build(fill), CHART, "Data!$B$1:$B$3", reference)


def points(data, kind):
    cache = etree.fromstring(unzip(data)[CHART]).find(f".//{{*}}{kind}Cache")
    return None if cache is None else {int(pt.get("idx")): pt[0].text for pt in cache.iter("{*}pt")}


def test_a_chart_shows_what_was_written():
    data = written(charted(), Block("Data", 1, 1, [[1985, 0.1 + 0.2], ["<x>", None]]))
    assert points(data, "num") == {0: "0.30000000000000004", 2: "3"}
    assert points(data, "str") == {0: "1985", 1: "<x>", 2: "c"}


def test_a_chart_of_other_cells_is_left_alone():
    data = charted()
    assert changed_parts(data, written(data, Block("Data", 4, 1, [[1, 2]]))) == {SHEET}


def test_a_cache_goes_with_a_stored_result_and_comes_back_with_it():
    data = written(charted(), Block("Data", 3, 2, [[None]], cached=True))
    assert points(data, "num") is None
    assert points(written(data, Block("Data", 3, 2, [[8]], cached=True)), "num") == {0: "1", 1: "2", 2: "8"}


@pytest.mark.parametrize(
    "reference", ["[0]!Outer", "Data!Inner", "(Data!$B$1,Data!$B$3)", "'data'!$B:$B", "Data!$B$1:$C$3"]
)
def test_a_cache_that_cannot_be_worked_out_goes_when_its_sheet_changes(reference):
    data = charted(reference)
    assert points(written(data, Block("Data", 1, 2, [[5]])), "num") is None
    assert CHART not in changed_parts(data, written(data, Block("Other", 1, 2, [[5]])))


@pytest.mark.parametrize("source", ['ref="A1:B3" sheet="Data"', 'name="Outer"'])
def test_a_pivot_table_refreshes_when_its_sheet_changes(source):
    part = "xl/pivotCache/pivotCacheDefinition1.xml"
    inner = f'<cacheSource type="worksheet"><worksheetSource {source}/></cacheSource>'
    pivot = f'<pivotCacheDefinition xmlns="{MAIN}">{inner}</pivotCacheDefinition>'
    data = samples.with_book_part(charted(), part, "pivotCacheDefinition", pivot)
    assert b'refreshOnLoad="1"' in unzip(written(data, Block("Data", 1, 2, [[5]])))[part]
    assert part not in changed_parts(data, written(data, Block("Other", 1, 2, [[5]])))
