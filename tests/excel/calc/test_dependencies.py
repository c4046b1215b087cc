import random
import subprocess
import sys

import pytest

from assa_xl.cells import LAST_COLUMN, LAST_ROW, Area, Block, Cell, DefinedName
from assa_xl.excel.calc import Calculator, Dependencies
from tests.workbook.memory import MemoryDocument, cell

SHEETS = ["Main", "HIV+ Fertility", "Men's 15–49", "Non-HIV", "Ages–Old"]
NAMES = [
    DefinedName("Rate", "'Non-HIV'!$B$2"),
    DefinedName("Local", "'Non-HIV'!$C$3"),
    DefinedName("Local", "Main!$D$4", "Main"),
    DefinedName("OnlyHere", "'HIV+ Fertility'!$A$1:$B$9", "HIV+ Fertility"),
    DefinedName("Twice", "Main!$A$1", "Main"),
    DefinedName("Twice", "Main!$A$2", "Non-HIV"),
    DefinedName("Half", "0.5"),
    DefinedName("Scaled", "Rate*Main!$E$5"),
    DefinedName("Alias", "rate"),
    DefinedName("Deleted", "Main!#REF!"),
    DefinedName("SheetDeleted", "#REF!$A$1"),
    DefinedName("Linked", "[1]Sheet1!$A$1"),
    DefinedName("OnDisk", r"'C:\Models\[old.xls]Sheet1'!$A$1"),
    DefinedName("Both", "Main!$A$1,Main!$C$1"),
    DefinedName("Lost", "Gone!$A$1"),
    DefinedName("Moving", "Main!A1"),
    DefinedName("Loop", "Loop"),
    DefinedName("_xlfn.IFERROR", "#NAME?"),
]


def dependencies(cells):
    return Dependencies(MemoryDocument({sheet: {} for sheet in SHEETS} | {"Main": cells}, NAMES))


def reads(formula, **others):
    return set(dependencies({"Z1": formula, **others}).reads(cell("main!Z1")))


def areas(*addresses):
    return {Area.parse(address, "Main") for address in addresses}


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=A1+$B$2*SUM(c3:D4)", ["A1", "B2", "C3:D4"]),
        ("='hiv+ fertility'!A1+'Men''s 15–49'!B2", ["'HIV+ Fertility'!A1", "'Men''s 15–49'!B2"]),
        ("=Ages–Old!A1", ["'Ages–Old'!A1"]),
        ('="A1"&"say ""B2"""&C3', ["C3"]),
        ("=LOG10(1E3)+Half", []),
        ("=SUM(B:C)+SUM($2:$3)", ["B1:C1048576", "A2:XFD3"]),
        ("=SUM('Non-HIV:Ages–Old'!A1)", ["'Non-HIV'!A1", "'Ages–Old'!A1"]),
        ("=LOCAL", ["D4"]),
        ("='Non-HIV'!Local+[0]!Local", ["'Non-HIV'!C3"]),
        ("='HIV+ Fertility'!OnlyHere", ["'HIV+ Fertility'!A1:B9"]),
        ("=Scaled", ["'Non-HIV'!B2", "E5"]),
        ("=SUM(A1:INDEX(C5:C9,H1))", ["A1", "C5:C9", "H1", "A1:C9"]),
        ("=SUM(A1:Main!B2)", ["A1", "B2", "A1:B2"]),
        ("=SUM(A1:Local)", ["A1", "D4", "A1:D4"]),
        ('=SUMIF(A1:A9,">0",B1)', ["A1:A9", "B1", "B1:B9"]),
        ("=LOOKUP(1,A1:A9,B1:B2)", ["A1:A9", "B1:B2", "B1:B9"]),
        ("{=SUM(A1:A2*{1;2})}", ["A1:A2"]),
        ("={1,2}*A1*{3,4}", ["A1"]),
        ("=[1]Sheet1!A1+Linked+Deleted+TODAY()+YEAR(B1)", ["B1"]),
    ],
)
def test_what_a_formula_reads(formula, expected):
    assert reads(formula) == areas(*expected)


def test_reads_go_through_other_formulas_and_end_at_a_circle():
    assert reads("=SUM(A1:A3)", A2="=B1", B1="=Rate+Z1", A4="=C1") == areas("A1:A3", "B1", "'Non-HIV'!B2", "Z1")


def test_a_cell_without_a_formula_reads_nothing():
    assert reads(3) == set()


@pytest.mark.parametrize(
    "formula",
    [
        '=INDIRECT("A1")',
        "=OFFSET(INDEX(A1:A3,2),1,1)",
        "=SUM(Table1[Age])",
        "=Mine(1)",
        "=1+",
        "=Loop",
        "=Nobody",
    ],
)
def test_what_is_not_understood_reads_everything(formula):
    assert reads("=A1", A1=formula) == {Area(sheet, 1, 1, LAST_ROW, LAST_COLUMN) for sheet in SHEETS}
    found = dependencies({"A1": formula, "B1": "=A1", "C1": "=1"})
    assert found.stale(areas("'Non-HIV'!X99")) == {cell("Main!A1"), cell("Main!B1")}
    assert found.stale([]) == set()


def test_a_relative_name_reads_all_that_it_could_reach():
    found = Dependencies(MemoryDocument({"Main": {"B9": "=Level"}}, {"Level": "Main!$A1"}))
    assert found.reads(cell("Main!B9")) == [Area("Main", 1, 1, LAST_ROW, 1)]


def test_staleness_spreads_through_names_and_ranges_only():
    found = dependencies({"A1": "=Rate", "A2": "=SUM(A1:B1)", "A3": "=A2", "A4": "=B4"})
    expected = {cell("Main!A1"), cell("Main!A2"), cell("Main!A3")}
    assert found.stale(areas("'non-hiv'!A1:C3")) == found.stale(areas("'Non-HIV'!B2")) == expected
    assert found.stale(areas("A3:A4", "Gone!A1")) == set()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("RATE", "'Non-HIV'!B2"),
        ("Local", "'Non-HIV'!C3"),
        ("Alias", "'Non-HIV'!B2"),
        ("onlyhere", "'HIV+ Fertility'!A1:B9"),
    ],
)
def test_a_name_resolves_to_its_area(name, expected):
    assert dependencies({}).resolve(name) == Area.parse(expected)


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("Nobody", "is missing"),
        ("Twice", "several sheets"),
        ("Deleted", "#REF!"),
        ("SheetDeleted", "#REF!"),
        ("Linked", "another file"),
        ("OnDisk", "another file"),
        ("Both", "not a single range"),
        ("Half", "not a single range"),
        ("Lost", "the sheet Gone, which is missing"),
        ("Moving", "relative"),
        ("Loop", "itself"),
    ],
)
def test_a_name_without_an_area_says_why(name, reason):
    assert reason in dependencies({}).resolve(name)


@pytest.mark.parametrize("seed", range(10))
def test_stale_agrees_with_reads_and_covers_every_changed_result(seed):
    chance = random.Random(seed)

    def rectangle(last_row):
        rows, columns = (sorted(chance.choices(range(1, last + 1), k=2)) for last in (last_row, 9))
        return Area("Main", rows[0], columns[0], rows[1], columns[1])

    forms = ["=SUM({})", "=MAX({0})+COUNT({0})", "=SUM(A1:INDEX({},1,1))"]
    cells = {
        f"{chance.choice('ABCDEFGHI')}{row}": chance.choice(forms).format(rectangle(row - 1)) for row in range(2, 40)
    }
    document = MemoryDocument({"Main": cells})
    found, formulas = Dependencies(document), [cell(f"Main!{address}") for address in cells]
    before = {one: Calculator(document, found).value(one) for one in formulas}
    change = rectangle(39)
    change = change._replace(bottom=change.top, right=change.left) if seed % 2 else change
    stale = found.stale([change])
    assert stale == {one for one in formulas if any(map(change.overlaps, found.reads(one)))}

    document.write([Block(*change[:3], [[7.0] * change.width] * change.height, cached=True)])
    after = Calculator(document, found)
    assert {one for one in formulas if after.value(one) != before[one]} <= stale


def test_thousands_of_overlapping_ranges_and_no_values_read():
    document = MemoryDocument({"Main": {f"A{row}": f"=SUM(A$1:A{row - 1})" for row in range(2, 10_002)}})
    document.values = None
    found = Dependencies(document)
    assert len(found.stale(areas("A5000"))) == 5_001
    assert len(found.reads(Cell("Main", 10_001, 1))) == 10_000


def test_the_slow_libraries_are_not_imported(request):
    program = (
        "import sys; from assa_xl.excel.calc import *; from tests.workbook.memory import *;"
        "document = MemoryDocument({'S': {'A1': '=EXP(B1)'}}); found = Dependencies(document);"
        "found.reads(cell('S!A1')); Calculator(document, found).value(cell('S!B1'));"
        "print({'formulas', 'openpyxl'} & set(sys.modules))"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=request.config.rootpath, text=True)
    assert printed.strip() == "set()"
