import re

import pytest
from oletools.olevba import VBA_Parser

from assa_xl.excel.xlsx import Package
from scripts.make_workbooks import FOLDER, READY, make
from tests.books import parts


def contents(path):
    """All but the last digits of results, which depend on the processor, and the writer's markup."""
    package = Package.open(path)
    sheets = package.sheet_names()
    wording = {
        name: re.findall(rb"<(?:t|a:t|c:f)(?: [^>]*)?>([^<]*)", data) if "sharedStrings" not in name else []
        for name, data in parts(path).items()
    }
    macros = [(name, code) for *_, name, code in VBA_Parser(path.name, path.read_bytes()).extract_macros()]
    exact = package.defined_names(), wording, macros, [dict(package.formulas(sheet)) for sheet in sheets]
    return exact, {(sheet, *at): value for sheet in sheets for at, value in package.values(sheet).items()}


def test_the_folder_holds_just_the_listed_workbooks():
    assert {path.name for path in FOLDER.glob("*.xls?")} == set(READY)


@pytest.mark.parametrize("name", READY)
def test_ready_workbooks_are_up_to_date(name, tmp_path):
    assert make(name, tmp_path) == 0
    (exact, cells), (fresh_exact, fresh_cells) = contents(FOLDER / name), contents(tmp_path / name)
    remedy = "run python scripts/make_workbooks.py"
    assert (exact == fresh_exact, cells.keys() == fresh_cells.keys()) == (True, True), remedy
    differ = [at for at, value in cells.items() if value != fresh_cells[at]]
    assert [cells[at] for at in differ] == pytest.approx([fresh_cells[at] for at in differ], 1e-6, 1e-6), remedy
