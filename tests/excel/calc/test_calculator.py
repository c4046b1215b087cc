import random
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

from assa_xl.cells import CellError
from assa_xl.errors import InputError
from assa_xl.excel.calc import FUNCTIONS, Calculator, Dependencies
from assa_xl.excel.calc.functions import REGISTRY
from tests.excel.calc.cases import NAMES, SHEETS
from tests.workbook.memory import MemoryDocument, cell

BAD_NAMES = [("Deleted", "Data!#REF!"), ("Linked", "[1]Sheet1!$A$1"), ("Loop", "Loop+1")]


def calculator(cells, model=None, **options):
    document = MemoryDocument(
        SHEETS | {"Data": SHEETS["Data"] | cells, "Model": {"A1": ("=1/0", 99)}}, NAMES + BAD_NAMES
    )

    def supplied(area):
        return {place: value for place, value in (model or {}).items() if area.sheet == "Model" and area.holds(*place)}

    return Calculator(document, Dependencies(document), supplied, **options)


def value(cells, model=None, **options):
    return calculator(cells, model, **options).value(cell("Data!K2"))


def refusal(cells, model=None, **options):
    with pytest.raises(InputError) as caught:
        value(cells, model, **options)
    (problem,) = caught.value.problems
    return problem


def test_stored_results_are_not_trusted():
    assert value({"K2": ("=L2*2", 5), "L2": ("=A3+1", 100)}, trust_stored=True) == 8


def test_an_empty_cell_is_none_and_a_formula_that_reads_it_is_zero():
    assert value({}) is None
    assert repr(value({"K2": "=L2"})) == repr(value({"K2": "=L2*-1"})) == "0.0"


def test_supplied_cells_override_formulas_and_change_after_a_refresh():
    model = {(1, 1): 1.0, (500, 1): 2.0}
    found = calculator({"K2": "=L2+1", "L2": "=SUM(Model!A:A)"}, model)
    assert found.value(cell("data!K2")) == 4
    model[900, 1] = 10.0
    found.refresh()
    assert found.value(cell("Data!K2")) == 14
    assert found.value(cell("Model!A1")) == 1


def test_supplied_integers_and_numpy_numbers_count_and_nan_is_an_error():
    assert value({"K2": "=SUM(Model!A1:A3)"}, {(1, 1): 1, (2, 1): np.float64(2), (3, 1): np.int64(4)}) == 7
    assert value({"K2": "=MAX(Model!A1:A2)"}, {(1, 1): 1.0, (2, 1): float("nan")}) == CellError("#NUM!")


def test_a_deep_chain_and_a_long_sum_do_not_recurse():
    chain = {f"K{row}": f"=K{row + 1}+1" for row in range(2, 5_002)}
    assert value(chain) == 5_000
    assert value({"K2": "=" + "+".join(["A1"] * 2_700)}) == 2_700
    assert value({"K2": "=" + "IF(A1=1,1+2*" * 64 + "0" + ")" * 64}) == float(2**64 - 1)


def test_a_branch_that_is_not_taken_is_not_read():
    assert value({"K2": "=IF(A1=1,7,L2)", "L2": "=K2"}) == 7


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=@G1:G6", 50),
        ("=SUM(_xlfn.SINGLE(G1:G6))", 50),
        ("={5}", 5),
        ("={5,6}", 5),
        ("=LET(x,2,y,LET(x,x+1,x*x),x+y)", 11),
        ("=SUM(OFFSET(A3,0,0,-2))", 5),
        ('=1E20&" "&1E19&" "&-1E-5&" "&1/3E10', "1E+20 10000000000000000000 -0.00001 3.33333333333333E-11"),
        ("=SUM(Model!B:XFD)", 0),
        ("=COUNTBLANK(Last!A:B)", 2 * 1_048_576 - 1),
        ("{=SUM(A:A+1)}", 21 + 1_048_576),
        ('=LOOKUP(2,1/(A:A=""),G:G)', 0),
        ("{=MATCH(2,1/(A:A=0))}", 1_048_576),
        ('=COUNTIF(L1,"' + "*a" * 30 + '*b")', 0),
        ("=Data!#REF!+1", CellError("#REF!")),
    ],
)
def test_corners(formula, expected):
    assert value({"K2": formula, "L1": "a" * 200}) == expected


def test_each_cell_of_an_array_formula_has_its_own_value():
    block = dict.fromkeys(["K1", "L1", "K2", "L2", "K3", "L3"], "{=A1:B3*10}")
    found = calculator(block)
    assert [found.value(cell(f"Data!{address}")) for address in ("L2", "K3", "L1")] == [-10, 30, 25]
    assert "cannot change its size" in refusal(block | {"K4": block["K1"], "L4": block["K1"]}).message
    assert "not a rectangle" in refusal(block | {"L3": 1}).message
    assert value(dict.fromkeys(["K1", "K2"], "{=A3:A4*ROW()}")) == 8


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("=IFERROR(Mine(1),0)", "MINE, which is a user-defined (VBA) function"),
        ("=IF(TRUE,1,ROMAN(A1))", "ROMAN, which is not one of the supported"),
        ("=RAND()", "reproduced"),
        ("=TODAY()-1", "TODAY"),
        ("=[1]Sheet1!A1", "another file"),
        ("=old.xls!Rate", "another file"),
        ("=Linked", "the name Linked, which is a link to another file"),
        ("=IFERROR(Deleted,0)", "the name Deleted, which refers to cells that were deleted"),
        ("=Nobody", "the name Nobody, which is not defined"),
        ("=Loop", "circular"),
        ("=Gone!A1", "the sheet Gone"),
        ("=SUM(Table1[Age])", "the table Table1, which is not defined"),
        ("=SUM([Age])", "does not name its table"),
        ("=SUBTOTAL(9,A1:A6)", "hidden rows"),
        ('=WEBSERVICE("x")', "outside the workbook"),
        ('=INFO("directory")', "outside the workbook"),
        ('=CELL("filename")', "outside the workbook"),
        ('=IFERROR(INDIRECT("[old.xls]Data!A1"),0)', "another file"),
        ("{=SUM(N(OFFSET(A1,{1,2},0)))}", "several values"),
        ('=YEAR("1/2/2003")', "regional"),
        ("=MIN(VLOOKUP(2,A1:D6,4),1)", "empty cell"),
        ("=LET(1,2,3)", "not a name"),
        ("=SUMPRODUCT(IF(A1:A6>2,B1:B6))", "array formula"),
        ("=SUMPRODUCT(VLOOKUP(A1:A2,A1:B6,2))", "several values"),
        ("=MATCH(0.1+0.2,{0.3},0)", "rounding"),
        ("=AVERAGE(VLOOKUP(2,A1:D6,4),1)", "empty cell"),
        ('="1,000"+1', "regional"),
        ('=COUNTIF(A1:A6,">1,500")', "cannot be read"),
        ('=COUNTIF(A1:A6,"1/1/2000")', "regional"),
        ("=C6<C1", "regional"),
        ("=MOD(0.3,0.1)", "rounding"),
        ("=(-8)^(1/3)", "odd root"),
        ("=ROUND(1)", "number of arguments"),
        ("=SUM(1", "cannot be understood at its end"),
        ("=1 2", "operator is missing"),
        pytest.param("=" + "1+" * 4_096 + "1", "8,192", id="length"),
        pytest.param("=" + "(" * 65 + "1" + ")" * 65, "64 levels", id="nesting"),
        ("=SUMPRODUCT(ROW(A:A))", "1,000,000"),
    ],
)
def test_a_refusal_names_the_cell_the_reason_and_the_cell_that_needed_it(formula, reason):
    problem = refusal({"K2": "=IFERROR(L2,0)", "L2": formula})
    assert problem.where == "Data!L2"
    assert reason in problem.message
    assert problem.message.endswith("(needed by Data!K2)")


def test_a_circle_is_traced_and_never_excused():
    problem = refusal({"K2": "=L2", "L2": ("=SUM(M1:M3)", 0), "M2": ("=L2", 0)}, trust_stored=True)
    assert problem.where == "Data!L2"
    assert "circular reference: Data!L2 -> Data!M2 -> Data!L2" in problem.message


def test_two_routes_to_one_cell_are_not_a_circle():
    assert value({"K2": "=SUM(L1:L3)", "L1": "=L3", "L2": "=L3+L1", "L3": "=2"}) == 8


def test_the_count_of_formulas_is_limited(monkeypatch):
    monkeypatch.setattr("assa_xl.excel.calc.calculator.COMPUTED_CELLS", 5)
    assert "more than 5" in refusal({f"K{row}": f"=K{row + 1}" for row in range(2, 9)}).message


def test_a_missing_sheet_is_refused():
    with pytest.raises(InputError, match="Gone is missing"):
        calculator({}).value(cell("Gone!A1"))


def test_a_stored_result_stands_in_only_when_asked():
    cells = {"K2": ("=L2*Model!A1", 0), "L2": ("=[1]Rates!A1+A1", 3)}
    assert value(cells, {(1, 1): 2.0}, trust_stored=True) == 6
    assert refusal(cells, {(1, 1): 2.0}).where == "Data!L2"


def test_a_stored_result_further_up_stands_in_for_a_missing_one():
    assert value({"K2": "=L2+1", "L2": ("=M2", 3), "M2": "=ROMAN(A1)"}, trust_stored=True) == 4


@pytest.mark.parametrize(
    "content", [("=ROMAN(M2)", 3), ('=CELL("type",A1)', 3), ("=Mine(A1)", 3), "=ROMAN(A1)"], ids=str
)
def test_no_stored_result_stands_in_if_it_may_depend_on_the_model_or_is_absent(content):
    cells = {"K2": "=L2", "L2": content, "M2": "=Model!B1"}
    assert refusal(cells, {(1, 2): 2.0}, trust_stored=True).where == "Data!L2"


PIECES = [
    *("0", "1", "2", "-1", "0.5", "1E308", "1E-308", '""', '"a"', '">1"', "TRUE", "", "#N/A", "{1,2}", "Twice"),
    *("A1", "D2", "A1:A6", "A1:F6", "C1:C6", "D1:D6", "E1:E6", "Last!1:1", "(A1,B2)", "A1:A6*2", "Data:Last!A1"),
    "LAMBDA(x,x)",
]


def test_any_arguments_give_a_cell_value_or_a_refusal(monkeypatch):
    monkeypatch.setattr("assa_xl.excel.calc.evaluation.STEPS", 50_000)
    monkeypatch.setattr("assa_xl.excel.calc.functions.sandbox.LIBRARY_CELLS", 1_000)
    chance = random.Random(2008)
    for name in FUNCTIONS * 4:
        count = chance.choice([count for count in range(10) if REGISTRY[name].accepts(count)][:4])
        call = f"{name}({','.join(chance.choices(PIECES, k=count))})"
        with suppress(InputError):
            result = value({"K2": chance.choice(["=@", "{=@}", "=SUMPRODUCT(1*@)"]).replace("@", call)})
            assert type(result) in (str, bool, CellError) or (type(result) is float and np.isfinite(result)), call


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("=SEQUENCE(1000000,10000)", "limit of 100,000"),
        ("=SUM(SORT(A:A))", "limit is 100,000"),
        ("=SUM(MAKEARRAY(900,900,LAMBDA(i,j,i+j)))", "steps"),
        ("=LET(f,LAMBDA(g,g(g)),f(f))", "too deeply"),
        ("=LET(f,LAMBDA(g,n,IF(n=0,1,g(g,n-1)+g(g,n-1))),f(f,60))", "steps"),
        ('{=SUM(LEN(REPT("x",30000)&ROW(1:9000)))}', "characters"),
        ("{=SUM(YEAR(ROW(1:90000)))}", "steps"),
        ("{=SUM(MMULT(ROW(1:900)*COLUMN(A:ZZ),ROW(1:702)*COLUMN(A:ZZ)))}", "steps"),
    ],
)
def test_work_is_bounded(formula, reason, monkeypatch):
    monkeypatch.setattr("assa_xl.excel.calc.evaluation.STEPS", 200_000)
    assert reason in refusal({"K2": f"=IFERROR({formula[1:]},0)" if formula[0] == "=" else formula}).message


def test_a_library_call_that_runs_out_of_time_is_refused_and_the_next_one_works(monkeypatch):
    assert value({"K2": "=MDETERM(A1:B2)"}) == pytest.approx(-6)
    with monkeypatch.context() as patched:
        patched.setattr("assa_xl.excel.calc.functions.sandbox._FUEL", 1_000)
        assert "too much time" in refusal({"K2": "=MDETERM(A1:B2)"}).message
    assert value({"K2": "=MDETERM(A1:B2)"}) == pytest.approx(-6)


def test_no_library_is_loaded_for_the_common_functions():
    script = """
import sys
from assa_xl.cells import Cell
from assa_xl.excel.calc import Calculator, Dependencies
from tests.workbook.memory import MemoryDocument
document = MemoryDocument({"Data": {"A1": "=SUM(EXP(1),WEIBULL(1,2,3,1),NORMSDIST(1),ROUND(LN(2),1))"}})
Calculator(document, Dependencies(document)).value(Cell("Data", 1, 1))
print({"formulas", "formulon", "scipy", "wasmtime"} & set(sys.modules))
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=Path(__file__).parents[3])
    assert ran.stdout.strip() == "set()", ran.stderr


def test_a_poisson_probability_keeps_its_digits_at_the_size_of_a_population():
    count, mean = 50_000_000, 50_001_000
    ratio = value({"K2": f"=POISSON({count + 1},{mean},FALSE)/POISSON({count},{mean},FALSE)"})
    assert ratio == pytest.approx(mean / (count + 1), rel=1e-11)
    assert value({"K2": "{=SUM(POISSON(ROW(1:4000),2000,FALSE))}"}) == pytest.approx(1, rel=1e-12)
