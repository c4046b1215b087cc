"""The format's rules about macros and drawings catch their faults."""

import pytest

from scripts.make_workbooks import FOLDER
from tests.excel.xlsx.samples import BOOK, CHART, SHEET, TYPES, replace, unzip
from tests.workbook.file_format import project_faults, violations

SMALL = (FOLDER / "backcalc-botswana.xlsm").read_bytes()
PLANTED = {
    "VML shape 1025 used twice": ("xl/drawings/vmlDrawing1.vml", "_s1026", "_s1025"),
    "code name sheet2 used twice": (SHEET, 'codeName="Sheet1"', 'codeName="Sheet2"'),
    "not macro-enabled": (TYPES, "macroEnabled", "other"),
    "the active tab": (BOOK, "<workbookView ", '<workbookView activeTab="999" '),
    "refers to a missing sheet": (BOOK, ">Assumptions!", ">Gone!"),
    "series idx 0 used twice": (CHART, 'idx val="1"', 'idx val="0"'),
    "an axis that it lacks": (CHART, 'crossAx val="', 'crossAx val="9'),
}


def test_the_ready_workbook_has_none():
    assert violations(SMALL) == []


@pytest.mark.parametrize("fault", PLANTED)
def test_a_planted_fault_is_found(fault):
    assert fault in violations(replace(SMALL, *PLANTED[fault]))[0]


def test_every_module_of_the_project_has_its_stream():
    project = unzip(SMALL)["xl/vbaProject.bin"]
    assert list(project_faults(project)) == []
    damaged = project.replace(b"Module=Groups", b"Module=Absent")
    assert list(project_faults(damaged)) == ["the VBA project lacks the stream VBA/Absent"]
