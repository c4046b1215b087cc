"""Formulas typed where the decimal sign is a comma."""

import dataclasses

import openpyxl
import pytest

from assa_xl.excel.calc.decimal_sign import decimal_sign
from assa_xl.excel.recalc import Spreadsheet
from tests.excel.calc.cases import SHEETS
from tests.excel.calc.test_calculator import refusal, value
from tests.workbook.memory import MemoryDocument, cell

ONLY_WITH_COMMA = {
    '=COUNTIF(B1:B6,">0,5")': 3,
    '=SUMIF(B1:B6,"2,5",A1:A6)': 1,
    '=COUNTIFS(B1:B6,">0,125",B1:B6,"<"&7.251)': 2,
    '=TEXT(0.256,"0,0%")': "25,6%",
    '=TEXT(1234567.5,"# ##0,00")': "1 234 567,50",
    '=TEXT(1.26,"0,0"" p.a., net""")&" "&B1': "1,3 p.a., net 2,5",
}
BY_SIGN = {
    '=B1&""': ("2.5", "2,5"),
    '=COUNTIF(B1:B6,">"&B1)': (2, 2),
    '=COUNTIF(B1:B6,">"&1.234)': (3, 3),
    "=FIXED(1234.56,1)": ("1,234.6", "1 234,6"),
    '=TEXT(1.5,"0,000")': ("0,002", "1,500"),
    '=TEXT(B1,"0")': ("3", "3"),
}
SOUTH_AFRICA = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/L10N"><prop oor:name="ooSetupSystemLocale"><value>af-ZA</value></prop></item>
</oor:items>"""


@pytest.mark.parametrize(("formula", "expected"), ONLY_WITH_COMMA.items())
def test_a_formula_that_only_a_comma_makes_sense_of(formula, expected):
    assert value({"K2": formula}) == expected


@pytest.mark.parametrize(("formula", "expected"), BY_SIGN.items())
def test_any_other_takes_a_point_unless_told(formula, expected):
    with decimal_sign(comma=True):
        with_comma = value({"K2": formula})
    assert (value({"K2": formula}), with_comma) == expected


@pytest.mark.parametrize(
    "formula", ['=VALUE("1,5")', '=TEXT(1,"0,0")&TEXT(1,"0.0")', "=DCOUNT(A1:B6,1,L1:L2)", '=TEXT(1,"0,0 ""m""")']
)
def test_what_neither_sign_settles_is_refused(formula):
    assert "regional settings" in refusal({"K2": formula, "L1": 1, "L2": ">0,5"}).message


def test_a_replay_takes_them_too_when_they_are_copied_down():
    copied = {f"K{row}": f'=COUNTIF($B$1:$B$6,">0,5")+A{row}' for row in range(1, 40)}
    sheet = Spreadsheet(MemoryDocument({"Data": SHEETS["Data"] | copied}, []))
    sheet.calculate()
    assert sheet.value(cell("Data!K6")) == 9


def test_libreoffice_with_a_decimal_comma_agrees(soffice, tmp_path):
    expected = ONLY_WITH_COMMA | {formula: both[1] for formula, both in BY_SIGN.items()}
    book = openpyxl.Workbook()
    for row, formula in enumerate(expected, 1):
        book.active.append([*(SHEETS["Data"].get(f"{column}{row}") for column in "AB"), formula])
    book.save(tmp_path / "comma.xlsx")
    (user := tmp_path / "profile" / "user").mkdir(parents=True)
    (user / "registrymodifications.xcu").write_text(SOUTH_AFRICA)
    saved = dataclasses.replace(soffice, profile=user.parent).convert(tmp_path / "comma.xlsx", "xlsx", tmp_path / "out")
    theirs = (each.value for each in openpyxl.load_workbook(saved, data_only=True).active["C"])
    spaced = (each.replace("\xa0", " ") if isinstance(each, str) else each for each in theirs)
    assert dict(zip(expected, spaced, strict=True)) == expected
