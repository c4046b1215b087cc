"""Rows that users add to Results, and what they do to the standard ones."""

from statistics import NormalDist

import openpyxl
import pytest
from openpyxl.styles import Font, PatternFill
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table

from assa_xl.cells import Block, CellError
from assa_xl.excel.xlsx import Package
from assa_xl.workbook.files import open_book
from tests.books import edit, line
from tests.workbook.editing import (
    add_rows,
    click,
    close_to,
    copy_of,
    get,
    put,
    refusal,
    row_of,
    stored_results,
    years_of,
)
from tests.workbook.file_format import violations
from tests.workbook.office import in_office

# The first nine are the user guide's examples. They go in at row 39, among the deaths.
ROWS = {
    "AIDS Male PRO deaths": "=$MalePRO.AO51",
    "Normal Male PRO deaths": "=$MalePRO.AL51",
    "AIDS Female PRO deaths": "=$FemPRO.AO51",
    "Normal Female PRO deaths": "=$FemPRO.AL51",
    "Male PRO Death Rate": "=(B39+B40)/(B10+B11)",
    "Female PRO Death Rate": "=(B41+B42)/(B12+B13)",
    "15-65": "=SUM($Population.L19:L69)",
    "15-65 again": "=$Population.C97",
    "Workdays lost": "=SUMPRODUCT($HIVTable.AD4:AI4;$MaleSTD.AP51:AU51)",
    "Cost": "=VLOOKUP(CurrYear;$'My costs – 1'.A1:B2;2)*B8*$Assumptions.C12*PROFert",
    "Growth": "=IF(CurrYear=StartYear;0;LN(B5/INDEX(C5:BZ5;MATCH(CurrYear-1;C2:BZ2;0))))",
    "Deaths so far": "=SUM(C39:BZ39)",
    "Everyone and a guess": "=$Population.L95",
    "Phase": '=IF(B8>1000000;"high";"low")',
}
EDITS = [
    ("Results", "rows", 39, len(ROWS)),
    *(("HIVTable", f"A{letter}4", days) for letter, days in zip("DEFGHI", (1, 3, 20, 90, 12, 100), strict=True)),
    *(("My costs – 1", at, value) for at, value in {"A1": 1980, "B1": 10, "A2": 1995, "B2": "=B1*1.5"}.items()),
    ("Population", "C97", "=SUM(L19:L69)"),
    *(("Results", f"A{row}", f"'{label}") for row, label in enumerate(ROWS, 39)),
    *(("Results", f"B{row}", formula) for row, formula in enumerate(ROWS.values(), 39)),
    ("Population", "rows", 90, 1),
    ("Population", "L90", 1000),
    ("FemPRO", "columns", 5, 2),
    ("Assumptions", "rows", 2, 3),
    ("Results", "delete", 7, 1),
    ("Results", "columns", 2, 1),
]


def test_rows_inserted_in_libreoffice_agree_with_its_own_calculation(book, command, soffice, tmp_path):
    [edited] = in_office(soffice, {book: EDITS})
    shorter = tmp_path / "to 1997.xlsx"
    assert command("run", edited, "--to", 1997, "-o", shorter).status == 0
    ran = command("run", edited, "--to", 2005, "--csv", "-")
    assert not ran.faults
    longer, theirs = Package.open(edited), Package.open(*in_office(soffice, {shorter: []}))
    for label in ROWS:
        assert years_of(longer, label)[1997] == close_to(theirs.values("Results")[row_of(theirs, label), 3]), label
    assert stored_results(Package.open(shorter)) == close_to(stored_results(theirs))
    assert violations(edited.read_bytes()) == []
    export = ran.export
    assert line(export, "user:15-65") == line(export, "user:15-65 again") == years_of(longer, "15-65")
    assert 0.01 < line(export, "user:Female PRO Death Rate")[2005] < 0.3
    assert line(export, "user:Everyone and a guess")[2005] == pytest.approx(line(export, "population")[2005] + 1000)


# Each with its value in year `t` of a population `p`. Mine!A2:C4 is the table Costs, and E1:E3 an array formula.
T = "(CurrYear-1984)"
MODERN = {
    "_xlfn.LET(_xlpm.p,B5,_xlpm.p*2)": lambda t, p: 2 * p,
    "_xlfn.SWITCH(CurrYear,1986,B5,0)": lambda t, p: p * (t == 2),
    "SUBTOTAL(109,Mine!B2:B5)": lambda t, p: 10 + p,
    "SUBTOTAL(9,Mine!B2:B5)": lambda t, p: 30 + p,
    'INDIRECT("Results!B"&5)': lambda t, p: p,
    'INDIRECT("R5C"&CurrYear-1982,FALSE)': lambda t, p: p,
    'INDIRECT("Mine!B4")': lambda t, p: p,
    "_xlfn.XMATCH(CurrYear,Costs[Year])": lambda t, p: t,
    "SUM(_xlfn._xlws.FILTER(Costs[Cost],Costs[Year]<=CurrYear))": lambda t, p: sum([10, 20, p][:t]),
    "SUM(Costs[Twice])": lambda t, p: 60 + 2 * p,
    "SUM(_xlfn.ANCHORARRAY(Mine!E1))": lambda t, p: 90 + 3 * p,
    "YEAR(DATE(CurrYear,7,1)+365)": lambda t, p: 1985 + t,
    "YEARFRAC(DATE(1984,1,1),DATE(CurrYear,7,1))": lambda t, p: t + 0.5,
    "RANK(CurrYear,Costs[Year])": lambda t, p: 4 - t,
    "MROUND(B5,1000)": lambda t, p: round(p, -3),
    f"IRR(CHOOSE({{1,2}},-10,10+{T}))": lambda t, p: t / 10,
    f"RATE({T},0,-1,2)": lambda t, p: 2 ** (1 / t) - 1,
    "TREND({1;3;5},Costs[Year],CurrYear)": lambda t, p: 2 * t - 1,
    f"GROWTH({{2;4;8}},{{1;2;3}},{T})": lambda t, p: 2.0**t,
    "INDEX(LINEST(Costs[Cost],Costs[Year]),1)": lambda t, p: (p - 10) / 2,
    f"_xlfn.BINOM.DIST(0,{T},0.5,FALSE)": lambda t, p: 0.5**t,
    f"_xlfn.LOGNORM.DIST(B5,LN(B5)-{T},1,TRUE)": lambda t, p: NormalDist().cdf(t),
    f"_xlfn.BETA.INV(0.5,{T},1)": lambda t, p: 0.5 ** (1 / t),
    'SEARCH(RIGHT(CurrYear),"567")': lambda t, p: t,
    'SUBSTITUTE(CurrYear,"19","y")': lambda t, p: f"y{84 + t}",
    '_xlfn.TEXTJOIN("-",TRUE,"to",Mine!Z1,CurrYear)': lambda t, p: f"to-{1984 + t}",
    'TEXT(B5,"#,##0")': lambda t, p: f"{p:,.0f}",
}


def test_newer_functions_tables_and_indirect_follow_the_years(book, command):
    def add(workbook):
        mine, results = workbook.create_sheet("Mine"), workbook["Results"]
        mine.append(["Year", "Cost", "Twice"])
        for row in ((1985, 10), (1986, 20), (1987, "=Results!B5")):
            mine.append([*row, "=2*Costs[[#This Row],[Cost]]"])
        mine.add_table(Table(displayName="Costs", ref="A1:C4"))
        mine["B5"], mine["E1"] = "=SUBTOTAL(9,B2:B4)", ArrayFormula("E1:E3", "=B2:B4*3")
        mine.row_dimensions[3].hidden = True
        results.insert_rows(10, len(MODERN))
        for row, formula in enumerate(MODERN, 10):
            results.cell(row, 1, f"Mine {row}"), results.cell(row, 2, f"={formula}")

    edit(book, add)
    ran = command("run", book, "--to", 1987)
    assert (ran.status, ran.err.count("Note"), ran.err.count("decimal sign")) == (0, 1, 1), ran.err
    saved = Package.open(book)
    people = years_of(saved, "Population")
    for row, (formula, expected) in enumerate(MODERN.items(), 10):
        wanted = [expected(year - 1984, people[year]) for year in (1985, 1986, 1987)]
        assert [*years_of(saved, row).values()] == [*map(close_to, wanted)], formula
        assert saved.values("Results")[row, 2] == close_to(wanted[-1]), formula


def test_a_row_sees_the_assumptions_of_each_year(document):
    put(document, {"Assumptions!D27": "=2*C27", "Assumptions!D12": None})
    rows = {"Share": "=Assumptions!C12+Assumptions!D12", "Imported": "=Assumptions!D27"}
    add_rows(document, rows)
    click(document, [("Assumptions!C27", 100)], to=1987)
    before = years_of(document, "Share")[1985]
    more = [(cell, get(document, cell) + 0.01) for cell in ("Assumptions!C10", "Assumptions!D10")]
    click(document, [*more, ("Assumptions!C27", 5)], to=1988, origin="current")
    assert [*years_of(document, "Share").values()] == pytest.approx([before, before, before - 0.02, before - 0.02])
    assert [*years_of(document, "Imported").values()] == [200, 200, 10, 10]


def test_a_total_that_the_user_changed_is_theirs(document):
    put(document, {"Population!L95": "=SUM(L4:L18)"})
    add_rows(document, {"Children": "=Population!L95"})
    click(document, years=2)
    assert years_of(document, "Children") == pytest.approx(years_of(document, "Population aged 0-14"))
    assert get(document, "Population!L95") == years_of(document, "Children")[1987]


def test_a_stored_result_stands_only_while_nothing_it_reads_has_changed(document):
    put(document, {"HIVTable!AD1": "=ROMAN(Assumptions!C27)"})
    document.write([Block("HIVTable", 1, 30, [[1.5]], cached=True)])
    add_rows(document, {"Angle": "=HIVTable!AD1"})
    click(document, years=1)
    assert years_of(document, "Angle") == {1985: 1.5, 1986: 1.5}
    assert "HIVTable!AD1: the formula uses ROMAN" in refusal(document, changes=[("Assumptions!C27", 1)], years=1)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ('=WEBSERVICE("x")', "WEBSERVICE"),
        ("=IF(CurrYear>2100,MyMacro(B5),0)", "MYMACRO"),
        ("=IFERROR(RAND(),0)", "RAND"),
        ("=[1]Other!A1", "another file"),
        ("=NoSuchName", "NoSuchName"),
        ("=B{row}+1", "circular"),
        ("=SUM(C{row}:Z{row})+1", "never settles"),
        ("=" + "1+" * 4096 + "1", "8,192"),
    ],
    ids=lambda text: text[:20],
)
def test_a_formula_that_cannot_be_evaluated_is_named(document, formula, words):
    row = add_rows(document, {"Mine": None})
    put(document, {f"Results!B{row}": formula.format(row=row)})
    before, message = copy_of(document), refusal(document, years=2)
    assert message.startswith(f"Results!B{row}:")
    assert words.lower() in message.lower()
    assert document == before


def test_an_error_value_is_written_and_reported(document):
    row = add_rows(document, {"Mine": "=1/(CurrYear-1986)"})
    assert click(document, years=2) == f"Results!B{row}: the formula gives #DIV/0! in 1986"
    assert years_of(document, row) == {1985: -1, 1986: CellError("#DIV/0!"), 1987: 1}


@pytest.mark.parametrize(
    ("formula", "result", "noted"),
    [
        ('=COUNTIF(CurrYear,">1985,5")', 1, False),
        ('=COUNTIF(CurrYear,">"&1985.5)', 1, False),
        ('=COUNTIF(CurrYear,">1985.5")', 1, True),
        ('=CurrYear/4&""', "496.5", True),
        ('="Mid-"&CurrYear', "Mid-1986", False),
        ('=_xlfn.TEXTJOIN(" ",TRUE,CurrYear/4)', "496.5", True),
    ],
)
def test_a_result_that_depends_on_the_decimal_sign_is_noted(document, formula, result, noted):
    row = add_rows(document, {"Mine": formula})
    notices = [notice.partition(", and")[0] for notice in click(document, years=1).splitlines()]
    assert notices == [f"Results!B{row}: the result depends on the computer's decimal sign"] * noted
    assert years_of(document, row)[1986] == result


def test_standard_rows_may_be_deleted_reordered_duplicated_and_renamed(document):
    click(document, years=1)
    plain = copy_of(document)
    click(plain, years=3)
    births, deaths, gone, renamed = (row_of(document, each) for each in ("Births", "All deaths", "On ART", "Incidence"))
    put(document, {f"Results!A{births}": "all  Deaths ", f"Results!A{deaths}": "Births", f"Results!A{renamed}": "New"})
    document.write([Block("Results", gone, 1, [[None] * 4])])
    twin = add_rows(document, {"Population": None, "Births": None, "Cost per head": 5.0})
    put(document, {f"Results!C{twin + 1}": 123.0})
    [notice] = click(document, years=3).splitlines()
    assert notice.startswith(f"Results!B{renamed}: this row is not updated")
    for row, label in ((births, "All deaths"), (deaths, "Births"), (twin, "Population")):
        assert years_of(document, row) == years_of(plain, label)
    assert set(years_of(document, gone).values()) == {None}
    assert [*years_of(document, twin + 1).values()] == [123, None, None, None]


def test_nothing_of_the_users_is_written_over(document):
    row = add_rows(document, {"Mine": "=B5"})
    put(document, {"Results!H5": "my note", f"Results!D{row}": "=C5*2", f"Results!B{row + 3}": "=B5"})
    assert "Results!H5: the projection needs columns up to M" in refusal(document, years=10)
    assert "below the NB line" in click(document, years=2)
    people = years_of(document, "Population")
    assert years_of(document, row) == people | {1986: 2 * people[1985]}
    put(document, {"Population!L19": "=1"})
    assert refusal(document, years=2).startswith("Population!L19: the projection would write over this formula")


def test_labels_and_results_stay_text_and_years_take_the_format_of_latest(book, command):
    yellow = PatternFill("solid", fgColor="FFFF00")

    def add(workbook):
        sheet = workbook["Results"]
        sheet.insert_rows(10, 4)
        rows = [("+cmd|x", "=B8/B5"), ('a, "b"\né', '="=1+1"'), ("Twice", "=1"), ("Twice", "=NA()")]
        for row, (label, formula) in enumerate(rows, 10):
            sheet.cell(row, 1, label), sheet.cell(row, 2, formula)
        sheet["B10"].number_format, sheet["B10"].font = "0.000%", Font(italic=True)
        sheet["D10"]._style = sheet["C5"]._style
        sheet["E10"].number_format = "0"
        sheet["C5"].fill = yellow

    edit(book, add)
    export = command("run", book, "--years", 3, "--csv", "-").export
    own = {key[0]: value for key, value in export.items() if key[0].startswith("user:") and key[-1] == 1988}
    prevalence = pytest.approx(line(export, "prevalence")[1988])
    assert own == {
        "user:+cmd|x": prevalence,
        'user:a, "b" é': None,
        "user:Twice (row 12)": 1,
        "user:Twice (row 13)": None,
    }
    package, opened = open_book(book)
    package.write([Block("Results", 5, 3, [[None]])])
    opened.write(opened.project(years=3))
    package.save(book)
    sheet = openpyxl.load_workbook(book)["Results"]
    assert {(cell.number_format, cell.font.italic) for cell in sheet[10][1:6]} == {("0.000%", True)}
    assert (sheet["D11"].value, sheet["D11"].data_type, sheet["C5"].fill) == ("=1+1", "s", yellow)
