"""Blocks are a short cut, so on any workbook they must give what the evaluator gives cell by cell."""

import random

import pytest

from assa_xl.cells import Area, Block, Cell, CellError, DefinedName, column_letters
from assa_xl.errors import InputError
from assa_xl.excel.calc import Calculator, Dependencies
from assa_xl.excel.recalc import Spreadsheet, agree
from assa_xl.excel.snapshot import Snapshot
from assa_xl.excel.xlsx.formula_index import shift

ROWS, INPUTS, BLOCKS = 6, 4, 7
NUMBERS = [0.0, 1.0, 2.0, 3.0, -1.0, 0.5, 0.1, 0.2, 0.3, 0.1 + 0.2, 2.5, 4.0]
ODD = [None, None, "Yes", "2", "", True, False, CellError("#N/A"), 1e200]
NAMES = [DefinedName("Rate", "Data!$A$2"), DefinedName("Ages", "Data!$B$1:$B$6"), DefinedName("Twice", "Data!$A$1*2")]
FORMS = """
    x+x x-x x*x x/x x^x -x x% (x) x+x-x IF(t,x,x) IF(t,x) IF(x,x,"") IFERROR(x,x) CHOOSE(x,x,x) (t)*x t
    ABS(x) EXP(x) LN(x) SQRT(x) INT(x) MOD(x,x) ROUND(x,1) WEIBULL(x,2,3,t) LEN(x) N(x) ROW()+x v+1
    SUM(r) SUM(x,r,x) AVERAGE(r) AVERAGE(x,c) MIN(x,x) MAX(r) MAX(-1,IF(t,c,c)) MIN(w) SUM(w) PRODUCT(r,c) COUNT(r)
    SUMPRODUCT(v,v) SUMPRODUCT(v*v+c) SUMPRODUCT((v>x)*v) SUMPRODUCT(v>1) SUMPRODUCT(r,r) SUMPRODUCT(w,w) SUM(v*2)
    SUMPRODUCT(IF(v>1,v,0)) SUMPRODUCT(MMULT($A$1:$C$2,v)) SUMIF(v,">1",v)
    INDEX(v,x) INDEX(r,x,x) INDEX(w,x) SUM(INDEX(r,0,x)) SUM(INDEX(r,x,0)) MAX(-1,INDEX(v,x)) SUM(c:INDEX(v,2))
    OFFSET($A$1,x,1) SUM(OFFSET($A$1,x,0,2,2)) SUMPRODUCT(OFFSET($A$1,1,INT(x)/1000,3,1),v)
    VLOOKUP(x,r,2,FALSE) VLOOKUP(x,$D$1:$D$6,1) HLOOKUP(x,r,x,0) MATCH(x,v,0) MATCH(x,$D$1:$D$6) MATCH(x,v,1)
"""
TESTS = ["x>x", "x=x", "x<=x", "x<>0", 'c="Yes"', "c", "AND(t,t)", "OR(t,c)", "NOT(t)", "ISNUMBER(c)", "TRUE"]


def formula(chance, columns, depth, form="x"):
    def anchor():
        return chance.choice(["", "", "$"])

    def part(kind):
        left = chance.randint(1, columns)
        letters, top = column_letters(left), chance.randint(1, 3)
        if kind == "c" or (kind == "x" and chance.random() > 0.45 * depth):
            cell = f"{chance.choice(['', '', 'data!'])}${letters}{anchor()}{top}"
            return chance.choice([cell] * 5 + ["Rate"] + ["1", "2", "0.3", "Twice"] * (kind == "x"))
        if kind in "xt":
            return formula(chance, columns, depth - 1, chance.choice(FORMS.split() if kind == "x" else TESTS))
        fixed, right = anchor(), column_letters(min(left + 1, columns))
        return {
            "v": f"{letters}{fixed}{top}:{letters}{fixed}{top + 2}",
            "r": chance.choice([f"{letters}{anchor()}{top}:{right}{top + 2}", "Ages"]),
            "w": f"${letters}:${letters}",
        }[kind]

    pieces = form.split('"')
    pieces[::2] = ["".join(part(c) if c.islower() else c for c in piece) for piece in pieces[::2]]
    return '"'.join(pieces)


def inputs(chance, odd):
    rows = [[chance.choice(ODD if chance.random() < odd else NUMBERS) for _ in range(INPUTS - 1)] for _ in range(ROWS)]
    return Block("Data", 1, 1, [[*row, float(k // 2)] for k, row in enumerate(rows)])


def by_evaluator(document):
    calculator = Calculator(document, Dependencies(document))
    return {at: calculator.value(Cell("Data", *at)) for at in document.formulas("Data")}


def workbook(chance, odd):
    """Each block is a column that reads those to its left. One that the evaluator refuses is drawn again."""
    document = Snapshot({"Data": {}}, {"Data": {}}, NAMES)
    document.write([inputs(chance, odd)])
    column = INPUTS + 1
    while column <= INPUTS + BLOCKS:
        text = formula(chance, column - 1, 2, chance.choice(FORMS.split()))
        braces = chance.random() < 0.15 and shift(text, 1, 0) != text
        for row in range(ROWS):
            document.texts["Data"][row + 1, column] = ("{%s}" if braces else "%s") % shift(text, row, 0)
        try:
            by_evaluator(document)
            column += 1
        except InputError:
            pass
    return document


def differences(sheet, document):
    expected, found = by_evaluator(document), sheet.values("Data")
    texts = document.formulas("Data")
    return [(at, texts[at], found.get(at), value) for at, value in expected.items() if not agree(found.get(at), value)]


@pytest.mark.parametrize("odd", [0.0, 0.1, 0.4])
def test_blocks_give_what_the_evaluator_gives(odd):
    for seed in range(40):
        chance = random.Random(seed)
        document = workbook(chance, odd)
        sheet = Spreadsheet(document)
        sheet.calculate()
        assert differences(sheet, document) == [], seed


def test_they_follow_changes_of_values_and_formulas():
    compared = 0
    for seed in range(25):
        chance = random.Random(seed)
        document = workbook(chance, 0.05)
        sheet = Spreadsheet(document)
        sheet.calculate()
        for _ in range(5):
            row, column = chance.randint(1, ROWS + 3), chance.randint(1, INPUTS + BLOCKS + 1)
            if column > INPUTS and chance.random() < 0.5:
                text = document.texts["Data"][row, column] = formula(chance, column - 1, 1, "x+x")
                sheet.put_formulas("Data", {(row, column): text})
            else:
                block = Block("Data", row, column, [[chance.choice(NUMBERS + ODD[:3])]])
                document.write([block])
                sheet.write([block])
            try:
                by_evaluator(document)
            except InputError:
                break
            sheet.read(Area("Data", 1, INPUTS + 2, ROWS, INPUTS + 2))
            assert differences(sheet, document) == [], seed
            compared += 1
    assert compared > 80
