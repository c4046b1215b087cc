import datetime
import io

import openpyxl
import pytest
from openpyxl.utils.datetime import to_excel

from assa_xl.cells import Block, CellError
from assa_xl.errors import InputError
from assa_xl.excel.xlsx import Package
from tests.excel.xlsx.samples import changed_parts, load, written


@pytest.fixture(scope="module")
def files(shared):
    found = {path.name: path.read_bytes() for path in (shared / "excel-files").glob("*.xls[xm]")}
    assert found
    return found


def by_openpyxl(data):
    """Values and formulas, by sheet."""
    stored, typed = (openpyxl.load_workbook(io.BytesIO(data), data_only=only) for only in (True, False))

    def plain(cell):
        if isinstance(cell.value, datetime.datetime | datetime.time):
            return pytest.approx(to_excel(cell.value, stored.epoch))
        return CellError(cell.value) if cell.data_type == "e" else cell.value

    return {
        sheet.title: (
            {at: plain(cell) for at, cell in sheet._cells.items() if cell.value is not None},
            {at: cell.value[1:] for at, cell in typed[sheet.title]._cells.items() if cell.data_type == "f"},
        )
        for sheet in stored.worksheets
    }


def contents(data):
    package = load(data)
    return {name: (dict(package.values(name)), dict(package.formulas(name))) for name in package.sheet_names()}


def test_reading_agrees_with_openpyxl(files):
    for name, data in files.items():
        assert contents(data) == by_openpyxl(data), name
        assert load(data).macro_enabled == name.endswith("m")
        assert load(data).to_bytes() == data


def test_writing_changes_the_cells_and_nothing_else(files):
    for name, data in files.items():
        expected = by_openpyxl(data)
        result = written(data, *(Block(sheet, 1, 1, [[0.1, "=x"], [True, None]]) for sheet in expected))
        for values, formulas in expected.values():
            for at in ((1, 1), (1, 2), (2, 1), (2, 2)):
                values.pop(at, None)
                formulas.pop(at, None)
            values |= {(1, 1): 0.1, (1, 2): "=x", (2, 1): True}
        assert by_openpyxl(result) == contents(result) == expected, name
        allowed = ("xl/worksheets/sheet", "xl/charts/chart", "xl/calcChain", "[Content", "xl/_rels/workbook")
        assert all(part.startswith(allowed) for part in changed_parts(data, result)), name


def test_old_workbooks_are_named_as_such(shared):
    for path in (shared / "excel-files").glob("*.xls"):
        with pytest.raises(InputError, match="Excel 97-2003"):
            Package.open(path)


def test_a_file_from_openpyxl_can_be_read_and_written():
    book, stream = openpyxl.Workbook(iso_dates=True), io.BytesIO()
    book.active.append([1, " a ", False, "=A1*2", datetime.datetime(2008, 7, 1, 6), "#N/A"])
    book.save(stream)
    data = written(stream.getvalue(), Block("Sheet", 2, 1, [[2.5]]))
    assert contents(data) == by_openpyxl(data)
    assert len(load(data).values("Sheet")) == 6
