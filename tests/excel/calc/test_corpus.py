"""The workbooks of function tests that IronCalc and Apache POI keep, against the results that Excel stored in them."""

import re
from collections import Counter
from functools import cache

import pytest

from assa_xl.cells import CellError
from assa_xl.excel.calc import FUNCTIONS
from tests.excel.calc.cases import COMPARED
from tests.excel.calc.corpus import outcomes

# The workbook, what its differing formulas begin with, how many they are, and why.
KNOWN = [
    ("IRR", "NPV", 7, "an NPV at the IRR is all rounding error"),
    ("TRIGONOMETRIC", "COT|CSC|SEC", 4, "within 1e-12 of a pole, Excel's last digits of pi matter"),
    ("ERROR.TYPE", "ERROR.TYPE", 2, "the file holds the #SPILL! or #CALC! that is read as #VALUE!"),
    ("GEOMEAN", "GEOMEAN|NA", 19, "the file holds its error values as text"),
    ("TEXTBEFORE_TEXTAFTER", "TEXT", 2, "an empty cell as the fallback gives 0, and in Excel empty text"),
    ("T_VALUE_VALUETOTEXT", "VALUETOTEXT", 1, "an error value is passed on, and in Excel becomes text"),
    ("IfFunctionTestCaseData", "IF", 2, "LibreOffice drops an error value that is typed as an argument"),
    ("FormulaEvalTestData", 'CHOOSE|COUNT|REPLACE|MODE\\("', 4, "likewise"),
    ("FormulaEvalTestData", "ADDRESS", 1, "a sheet in another file is put in quotes"),
    ("FormulaEvalTestData", "DATE", 1, "days counted from January 1900 pass over 29 February, which Excel counts"),
    ("FormulaEvalTestData", "MODE\\([A-Z]|OCT2DEC|WEEKNUM", 3, "an unfit argument is taken by one and not the other"),
    ("FormulaEvalTestData", "SUMX2", 5, "ranges with no pair of numbers give #N/A, and in Excel #DIV/0!"),
    ("LookupFunctionsTestCaseData", "[HV]LOOKUP", 13, "text or an error value is given as the column or the switch"),
]


@cache
def read(folder):
    """The test of ROMAN, which is not supported, is larger than all the others together."""
    paths = sorted(path for path in folder.rglob("*.xls*") if "ROMAN" not in path.name)
    assert paths
    return {path: list(outcomes(path)) for path in paths}


@pytest.fixture(params=["ironcalc", "poi"])
def results(request, shared):
    if request.param == "poi":
        request.getfixturevalue("soffice")
    return read(shared / "formula-workbooks" / request.param)


def test_nine_in_ten_numbers_agree(results):
    numeric = [one for found in results.values() for one in found if type(one.stored) is float]
    assert sum(one.agrees for one in numeric) >= 0.9 * len(numeric) > 800


def test_every_other_result_is_refused_or_a_known_difference(results):
    counts, unknown = Counter(), []
    for path, found in results.items():
        for one in (one for one in found if not (one.agrees or one.refused)):
            text = one.formula.removeprefix("{").removeprefix("_xlfn.")
            entry = next((entry for entry in KNOWN if entry[0] == path.stem and re.match(entry[1], text)), None)
            counts[entry] += 1
            unknown += [] if entry else [f"{path.name} {one.cell} {one.formula}: {one.ours} for {one.stored}"]
    assert unknown == []
    assert counts == {entry: entry[2] for entry in KNOWN if entry[0] in {path.stem for path in results}}


def test_every_supported_function_agrees_with_excel_or_is_compared_with_libreoffice(shared, soffice):
    folders = (read(shared / "formula-workbooks" / name) for name in ("ironcalc", "poi"))
    every = [one for folder in folders for found in folder.values() for one in found]
    texts = {one.formula for one in every if one.agrees and not isinstance(one.stored, CellError)}
    called = set(re.findall(r"([A-Z][A-Z0-9.]*)\(", " ".join([*texts, *COMPARED])))
    assert sorted(set(FUNCTIONS) - called) == []
