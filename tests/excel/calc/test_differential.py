"""Functions and operators, against LibreOffice's answer for the same workbook."""

import random

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula

from assa_xl.cells import Cell, CellError
from assa_xl.errors import InputError
from assa_xl.excel.calc import Calculator, Dependencies
from assa_xl.excel.calc.features import Features
from tests.excel.calc.cases import COMPARED, EQUIVALENT, EXCEL, NAMES, SHEETS
from tests.workbook.memory import MemoryDocument

COLUMN = 11
ARGUMENTS = {
    "ROUND ROUNDUP ROUNDDOWN TRUNC": "xd",
    "ABS SIGN INT SIN COS EXP NORMSDIST": "x",
    "SQRT LN LOG10 FACT GAMMALN": "p",
    "LOG CEILING FLOOR": "pp",
    "MOD": "xp",
    "POWER": "px",
    "NORMSINV": "u",
    "NORMDIST": "xxpb",
    "NORMINV": "uxp",
    "POISSON": "ppb",
    "WEIBULL GAMMADIST": "pppb",
    "PV FV PMT": "upxxb",
    "NPV": "ua",
    "MEDIAN STDEV STDEVP VAR VARP": "a",
    "PERCENTILE": "au",
    "SLOPE INTERCEPT CORREL SUMXMY2": "aa",
    "FORECAST": "xaa",
}


def argument(kind, chance):
    if kind == "a":
        return "{" + ",".join(argument("x", chance) for _ in range(5)) + "}"
    return {
        "x": f"{chance.uniform(-8, 8):.3f}",
        "p": f"{chance.uniform(0.1, 12):.2f}",
        "u": f"{chance.uniform(0.001, 0.999):.4f}",
        "d": str(chance.randint(-1, 3)),
        "b": str(chance.randint(0, 1)),
    }[kind]


def arithmetic(chance):
    """Brackets are left out, so that the order of operations decides the answer."""
    terms = [
        chance.choice(["", "", "-", "+"]) + chance.choice(["2", "3", "A2", "B1", "G6", "50%", "(1+A1)"])
        for _ in range(4)
    ]
    signs = chance.sample(["+", "-", "*", "/", "-", "/"], 3)
    terms[chance.randrange(4)] += chance.choice(["^2", "^-2", "^2^3", "^3"])
    return "".join(term + sign for term, sign in zip(terms, [*signs, ""], strict=True))


def generated(seed=2008, repeats=12):
    chance = random.Random(seed)
    calls = [
        f"{name}({','.join(argument(kind, chance) for kind in kinds)})"
        for names, kinds in ARGUMENTS.items()
        for name in names.split() * repeats
    ]
    return calls + [arithmetic(chance) for _ in range(12 * repeats)]


def typed(formula):
    return "{=" + formula[1:] if formula.startswith("{") else "=" + formula


def ours(formulas):
    placed = {f"K{row}": typed(formula) for row, formula in enumerate(formulas, 1)}
    document = MemoryDocument(SHEETS | {"Data": SHEETS["Data"] | placed}, NAMES)
    document.features = lambda: Features(hidden_rows={})
    calculator = Calculator(document, Dependencies(document))
    for row in range(1, len(formulas) + 1):
        try:
            yield calculator.value(Cell("Data", row, COLUMN))
        except InputError as error:
            yield error


def theirs(formulas, soffice, folder):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, cells in SHEETS.items():
        sheet = book.create_sheet(title)
        for address, value in cells.items():
            sheet[address] = value
    for name, target, *scope in NAMES:
        (book[scope[0]] if scope else book).defined_names[name] = DefinedName(name, attr_text=target)
    for row, formula in enumerate(formulas, 1):
        array = formula.startswith("{")
        book["Data"][f"K{row}"] = ArrayFormula(f"K{row}", f"={formula[1:-1]}") if array else f"={formula}"
    book.save(folder / "cases.xlsx")
    calculated = soffice.convert(folder / "cases.xlsx", "xlsx", folder / "out")
    sheet = openpyxl.load_workbook(calculated, data_only=True)["Data"]
    cells = [sheet.cell(row, COLUMN) for row in range(1, len(formulas) + 1)]
    return [CellError(one.value) if one.data_type == "e" else "" if one.value is None else one.value for one in cells]


def agree(mine, other):
    """LibreOffice saves most of its own errors as #VALUE!, and shows some numbers as TRUE or FALSE."""
    if isinstance(mine, CellError):
        return mine == other or (other == CellError("#VALUE!") and mine.code == "#NUM!")
    if isinstance(mine, float | bool) and isinstance(other, float | int):
        return float(mine) == pytest.approx(float(other), rel=1e-10, abs=0 if abs(mine) < 1e-15 else 2e-16)
    return mine == other


def test_results_agree_with_libreoffice(soffice, tmp_path):
    formulas = COMPARED + generated()
    expected = theirs([EQUIVALENT.get(formula, formula) for formula in formulas], soffice, tmp_path)
    results = zip(formulas, ours(formulas), expected, strict=True)
    assert [f"{formula}: {mine} != {other}" for formula, mine, other in results if not agree(mine, other)] == []


def test_excel_is_followed_where_libreoffice_differs():
    results = dict(zip(EXCEL, ours(list(EXCEL)), strict=True))
    assert results == EXCEL
    assert all(isinstance(results[formula], bool) == isinstance(EXCEL[formula], bool) for formula in EXCEL)
