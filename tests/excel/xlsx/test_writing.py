import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from assa_xl.cells import Block, CellError
from assa_xl.errors import InputError
from tests.excel.xlsx import samples
from tests.excel.xlsx.samples import BASE, BOOK, SHEET, changed_parts, load, unzip, with_rows, written
from tests.workbook.file_format import violations

SHARED = with_rows(
    '<row r="1"><c r="A1"><f t="shared" ref="A1:A3" si="0">B1&amp;"x"</f><v>1</v></c></row>'
    '<row r="2"><c r="A2"><f t="shared" si="0"/><v>2</v></c></row>'
    '<row r="3"><c r="A3" s="2"><f t="shared" si="0"/><v>3</v></c></row>'
)
ARRAY = with_rows('<row r="1"><c r="A1"><f t="array" ref="A1:B1">C1:D1</f><v>1</v></c><c r="B1"><v>2</v></c></row>')

texts = st.lists(
    st.sampled_from([*"=<&\"' \t\r\n\0\x1b_é\uffff\U0001f600", "_x0041", "_x005F_", "</c>", "]]>"]), max_size=5
).map("".join)
values = st.none() | st.booleans() | st.floats(allow_nan=False, allow_infinity=False) | texts
values |= st.just(CellError("#N/A"))
grids = st.integers(1, 3).flatmap(lambda n: st.lists(st.lists(values, min_size=n, max_size=n), min_size=1, max_size=3))
blocks = st.builds(Block, st.just("Data"), st.integers(1, 4), st.integers(1, 3), grids, st.booleans(), st.none())


def typed(cells):
    return {at: (type(value), value) for at, value in cells.items() if value is not None}


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(st.lists(st.tuples(blocks, st.sampled_from(["", "read", "save"])), max_size=5))
def test_any_sequence_of_writes_behaves_like_a_dictionary(steps):
    data = samples.with_calc_chain(SHARED, "A2")
    package, at_once = load(data), load(data)
    cells, formulas = dict(package.values("Data")), dict(package.formulas("Data"))
    for block, then in steps:
        package.write([block])
        for row, line in enumerate(block.rows, block.top):
            for column, value in enumerate(line, block.left):
                cells[row, column] = value
                if not block.cached:
                    formulas.pop((row, column), None)
        if then == "read":
            assert typed(package.values("Data")) == typed(cells)
        elif then == "save":
            package.to_bytes()
    at_once.write([block for block, _ in steps])
    for result in (package, at_once):
        assert violations(result.to_bytes()) == []
        for view in (result, load(result.to_bytes())):
            assert typed(view.values("Data")) == typed(cells)
            assert view.formulas("Data") == formulas


def test_numbers_of_every_type_keep_full_precision():
    row = [0.1 + 0.2, 7, np.float32(0.5), np.float64(1e-300), np.int64(3), np.True_, np.str_("a")]
    data = written(BASE, Block("Data", 9, 1, [row]), Block("Data", 1, 1, [[math.nan], [np.inf], [-math.inf]]))
    expected = [0.1 + 0.2, 7.0, 0.5, 1e-300, 3.0, True, "a"]
    assert typed(load(data).values("Data")) == typed({(9, at): x for at, x in enumerate(expected, 1)})


def test_a_block_is_copied_when_it_is_written():
    package, rows = load(BASE), np.ones((1, 2))
    before = package.values("Data")
    package.write([Block("Data", 5, 1, rows)])
    rows[:] = 2
    assert package.values("Data")[5, 2] == 1
    assert (5, 2) not in before


def test_styles_come_from_the_cell_the_model_the_row_or_the_column():
    rows = '<row r="1" s="2" customFormat="1"><c r="A1" s="1"/><c r="B1"/></row><row r="2" s="2"/>'
    data = written(
        with_rows(rows, before='<cols><col min="2" max="4" style="3"/></cols>'),
        Block("Data", 1, 2, [[1, 1]], style_from=1),
        Block("Data", 1, 4, [[1, 1], [1, 1]]),
        Block("Data", 1, 1, [["x"]]),
    )
    styles = {cell.get("r"): cell.get("s") for cell in etree.fromstring(unzip(data)[SHEET]).iter("{*}c")}
    assert styles == {"A1": "1", "B1": "1", "C1": "1", "D1": "2", "E1": "2", "D2": "3", "E2": None}


def test_only_the_cells_change_and_the_dimension_follows():
    data = written(BASE, Block("Data", 1, 1, [[None]]), Block("Data", 7, 3, [[1.5, None]]))
    old, new = unzip(BASE)[SHEET], unzip(data)[SHEET]
    expected = (
        old.replace(b' spans="1:1"', b"")
        .replace(b"A1:A3", b"A1:C7")
        .replace(b' t="s"><v>0</v></c>', b"/>")
        .replace(b"</sheetData>", b'<row r="7"><c r="C7"><v>1.5</v></c></row></sheetData>')
    )
    assert new == expected
    assert changed_parts(BASE, data) == {SHEET}
    assert list(unzip(data)) == list(unzip(BASE))


def test_writes_that_change_nothing_leave_the_file_as_it_was():
    assert written(BASE, Block("Data", 1, 1, [["red", None]]), Block("Data", 1, 1, [])) == BASE
    assert written(SHARED, Block("Data", 1, 1, [[1], [2]], cached=True)) == SHARED


def test_the_same_writes_give_the_same_bytes():
    block = Block("Data", 2, 2, [[1.5, "x"]])
    assert written(BASE, block) == written(BASE, block) != BASE


def test_the_calculation_chain_goes_only_with_a_formula():
    data = samples.with_calc_chain(SHARED, "A2")
    assert changed_parts(data, written(data, Block("Data", 2, 1, [[5, 5]], cached=True))) == {SHEET}
    parts = unzip(written(data, Block("Data", 2, 1, [[2]])))
    assert not any("calcChain" in name or b"calcChain" in content for name, content in parts.items())


def test_overwriting_the_master_of_a_shared_formula_keeps_the_others():
    package = load(written(SHARED, Block("Data", 1, 1, [[9]])))
    assert package.formulas("Data") == {(2, 1): 'B2&"x"', (3, 1): 'B3&"x"'}
    assert package.values("Data") == {(1, 1): 9, (2, 1): 2, (3, 1): 3}


@pytest.mark.parametrize("settings", ["", '<calcPr calcId="124519"/>'])
def test_removing_a_stored_result_asks_for_recalculation(settings):
    data = samples.replace(SHARED, BOOK, '<calcPr calcId="124519" fullCalcOnLoad="1"/>', settings)
    assert b"fullCalcOnLoad" not in unzip(written(data, Block("Data", 1, 1, [[4]], cached=True)))[BOOK]
    assert b'fullCalcOnLoad="1"' in unzip(written(data, Block("Data", 1, 1, [[None]], cached=True)))[BOOK]


def test_an_array_formula_is_replaced_whole_or_not_at_all():
    package = load(ARRAY)
    with pytest.raises(InputError, match=r"Data!B1: .*array formula in Data!A1:B1"):
        package.write([Block("Data", 5, 5, [[1]]), Block("Data", 1, 2, [[0]])])
    assert package.to_bytes() == ARRAY
    package.write([Block("Data", 1, 1, [[7]]), Block("Data", 1, 2, [[8]])])
    package.write([Block("Data", 1, 2, [[9]])])
    assert (package.values("Data"), package.formulas("Data")) == ({(1, 1): 7, (1, 2): 9}, {})


def test_an_array_formula_takes_stored_results():
    package = load(written(ARRAY, Block("Data", 1, 1, [[None, "x"]], cached=True)))
    assert package.values("Data") == {(1, 2): "x"}
    assert package.formulas("Data") == load(ARRAY).formulas("Data")


@pytest.mark.parametrize("hidden", [0, False, "x"])
def test_a_merged_range_takes_a_value_only_in_its_first_cell(hidden):
    data = with_rows("", after='<mergeCells><mergeCell ref="B2:C2"/></mergeCells>')
    assert load(written(data, Block("Data", 2, 2, [[1, None]]))).values("Data") == {(2, 2): 1}
    with pytest.raises(InputError, match=r"Data!C2: .*merged"):
        load(data).write([Block("Data", 2, 2, [[1, hidden]])])


def test_the_heading_of_a_table_cannot_change():
    data = samples.build(lambda book, sheet: sheet.add_table("A1:B3"))
    assert load(written(data, Block("Data", 1, 1, [["Column1"], [4]]))).values("Data")[2, 1] == 4
    with pytest.raises(InputError, match=r"Data!B1: .*heading"):
        load(data).write([Block("Data", 1, 2, [[2008]])])


def test_the_longest_text_and_the_last_cell_fit():
    data = written(BASE, Block("Data", 1_048_576, 16_384, [["\0" * 32_767]]))
    assert load(data).values("Data")[1_048_576, 16_384] == "\0" * 32_767


@pytest.mark.parametrize(
    ("block", "error", "message"),
    [
        (Block("Data", 2, 2, [["\U0001f600" * 16_384]]), InputError, "Data!B2: .*32,767"),
        (Block("Data", 1, 16_384, [[1, 2]]), InputError, "do not fit"),
        (Block("Data", 0, 1, [[1]]), InputError, "do not fit"),
        (Block("Other", 1, 1, [[1]]), InputError, "no worksheet called 'Other'"),
        (Block("Data", 1, 1, [[1], [1, 2]]), ValueError, "differ in length"),
        (Block("Data", 1, 1, [[b"1"]]), TypeError, "Data!A1 cannot hold a bytes"),
    ],
)
def test_a_bad_block_stops_the_whole_write(block, error, message):
    package = load(BASE)
    with pytest.raises(error, match=message):
        package.write([Block("Data", 1, 1, [[1]]), block])
    assert package.to_bytes() == BASE
