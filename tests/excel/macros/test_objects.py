import pytest

from assa_xl.cells import CellError, DefinedName
from assa_xl.errors import InputError
from assa_xl.excel.macros import Module, read_modules
from tests.excel.macros.books import Book, result

CELLS = {"A1": 1.0, "A2": 2.0, "A3": 3.0, "B1": "=A1*10", "B2": "=A2*10", "A6": "end", "Two!B2": 7.0}
NAMES = [DefinedName("Far", "Two!$B$2:$C$3")]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ('Range("B2:C3").Offset(1, 1).Range("A1:B1")', "C3:D3"),
        ('Range("B2:C3").Cells(3)', "B3"),
        ('Range("B2:C3").Columns(2).Resize(, 2)', "C2:D3"),
        ('Range(Cells(4, "B"), "A2")', "A2:B4"),
        ('Range("Far").Rows(2)', "B3:C3"),
        ('ThisWorkbook.Names("Far").RefersToRange(1, 2)', "C2"),
        ('Columns("B:C")', "B:C"),
        ('Range("A1,C3").EntireRow', "1:1,3:3"),
        ("[A1].End(xlDown)", "A3"),
        ("[A3].End(xlDown)", "A6"),
        ("Cells(Rows.Count, 1).End(xlUp)", "A6"),
        ("[B1].End(xlToRight)", "XFD1"),
        ("[B3].CurrentRegion", "A1:B3"),
        ("Sheet1.UsedRange", "A1:B6"),
        ("Union([A1:A2], [B1:B2], [D1])", "A1:B2,D1"),
        ("Intersect(Rows(2), [A1:B5])", "A2:B2"),
        ('Cells.Find("END")', "A6"),
        ("Cells.Find(20, , xlValues, xlWhole)", "B2"),
        ('Cells.Find("*", SearchDirection:=xlPrevious)', "A6"),
        ("Worksheets(2).[B2]", "B2"),
    ],
)
def test_address(cells, expected):
    assert result(f"r = {cells}.Address(False, False)", cells=CELLS, names=NAMES) == expected


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("For Each s In Sheets | r = r & s.Name & TypeName(s) | Next", "OneWorksheetPlotChartTwoWorksheet"),
        ("For Each c In [A1:B2] | r = r & c | Next", "110220"),
        ("a = [A1:B2] | r = a(1, 2) & UBound(a) & [A1:B2].Value2(2, 1)", "1022"),
        ('[B2].Select | Application.Goto "Far" | r = Selection.Count | Sheet1.Select | r = r & ActiveCell', "420"),
        ('Application.Goto Reference:="R3C1" | r = ActiveCell', "3"),
        ("[A1:B2].Select | [A2].Activate | r = Selection.Count & ActiveCell.Address(, , xlR1C1)", "4R2C1"),
        ("On Error Resume Next | Sheet2.[A1].Select | r = Err.Number", "1004"),
        ('On Error Resume Next | Set c = Sheet1.Range("Far") | r = Err.Number', "1004"),
        ("[A1:A2].Copy | [D4].PasteSpecial xlValues | r = Selection.Address", "$D$4:$D$5"),
        ("r = [B2].Formula & [B2].FormulaR1C1 & [A2].Formula", "=A2*10=RC[-1]*102"),
        ('r = WorksheetFunction.Sum([A1:A3], Array(1, 2)) & Evaluate("SUM(A1:A2*2)")', "96"),
        ("r = IsError(Application.Match(9, [A1:A3], 0)) & Application.Transpose([A1:A3])(3)", "True3"),
        ('Names.Add Name:="N", RefersToR1C1:="=R2C1" | [A3].Name = "M" | r = [N] & Range("M") & Names.Count', "233"),
        ("r = Application.Calculation = xlAutomatic", "True"),
    ],
)
def test_reading(body, expected):
    assert result(body, cells=CELLS, names=NAMES) == expected


def test_an_xls_has_the_smaller_sheet():
    assert result("r = Rows.Count & [B1].End(xlToRight).Address", name="old.XLS") == "65536$IV$1"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('[D1:E2] = Array("5%", "\'5")', [0.05, "5", 0.05, "5"]),
        ("[D1:E2] = [A1:A2].Value", [1, 1, 2, 2]),
        ('[D1:E2].Formula = "=A1+1"', [2, 11, 3, 21]),
        ('[D1:E2].FormulaR1C1 = "=RC1*R3C1"', [3, 3, 6, 6]),
        ('[D1:E2].FormulaArray = "=RC[-3]:R[1]C[-2]*2"', [2, 20, 4, 40]),
        ("[B1].Copy | [A1] = 5 | [D1:E2].PasteSpecial Paste:=xlValues", [50] * 4),
        ("[A1:B1].Copy [D1:D2] | [D2] = 4", [1, 10, 4, 40]),
        ("[A1:B2].Copy | [D1].Select | ActiveSheet.Paste | [D1] = 9", [9, 90, 2, 20]),
        ("[A1:B2].Copy | [D1].PasteSpecial xlValues, Transpose:=True", [1, 2, 10, 20]),
        ("[D1:E2] = 6 | [A3:B4].Copy | [D1].PasteSpecial xlValues, , True", [3, 6, 6, 6]),
        ("[D1:E2] = 6 | [A1:A2].Copy | [D1:E2].PasteSpecial xlValues, xlDivide", [6, 6, 3, 3]),
        ("[D1:E2] = 6 | [A1].Copy | [D1:E2].PasteSpecial xlFormats | [E1,D2].ClearContents", [6, None, None, 6]),
        ('Range("A1,A3").Copy | [D1].PasteSpecial xlValues', [1, None, 3, None]),
        ('Columns("A:B").Copy Columns("D")', [1, 10, 2, 20]),
        ('[D1] = "=A1" | [D1:E1].FillRight | [D1:E2].FillDown', [1, 10, 2, 20]),
        ('[D1] = "=A1" | [D1].AutoFill [D1:D2]', [1, None, 2, None]),
        ('[G1:G2].FormulaArray = "=A1:A2*2" | [G1:G2].Copy [H1] | [D1:E2] = [G1:H2].Value', [2, 20, 4, 40]),
    ],
)
def test_writing(body, expected):
    assert Book(body, cells=CELLS).run()["D1:E2"] == expected


def test_a_paste_off_the_sheet_gives_ref():
    book = Book("[B2].Copy [A9]", cells=CELLS).run()
    assert (book.formula("A9"), book["A9"]) == ("#REF!*10", CellError("#REF!"))


def test_manual_calculation_on_each_level():
    body = "[A1:A2] = 5 | r = [B1] | [B1].Calculate | r = r & [B1] & [B2] | Sheet1.Calculate | r = r & [B2] & [Two!A1]"
    cells = CELLS | {"Two!A1": "=One!A1"}
    assert result(f"{body} | Calculate | r = r & [Two!A1]", cells=cells, automatic=False) == "1050205015"


def test_functions_in_cells():
    rest = """Function Total(cells As Range, Optional k As Double = 1) | For Each c In cells | Total = Total + c * k
        Next | End Function | Function Here() | Here = Application.Caller.Row | End Function"""
    cells = CELLS | {"C1": "=Total(B1:B2,A2)", "C2": "=total(A6)", "C3": "=Here()"}
    assert Book("[A1] = 3", rest, cells).run()["C1:C3"] == [100, CellError("#VALUE!"), 3]
    with pytest.raises(InputError, match=r"line 5: .* may not change the workbook"):
        Book("", "Function Bad() | [A1] = 1 | End Function", {"C1": "=Bad()"})


def test_events_run_as_excel_would_but_not_on_opening():
    sheet = "Private Sub Worksheet_Change(ByVal Target As Range) | If Target.Column = 1 Then Cells(1, 2) = Target * 2"
    book = """Private Sub Workbook_Open() | [C1] = 1 | End Sub
        Private Sub Workbook_SheetActivate(ByVal Sh As Object) | Sh.[D1] = 1 | End Sub"""
    modules = [Module("Sheet2", f"{sheet} | End Sub", "document"), Module("ThisWorkbook", book, "document")]
    body = "[A1] = 3 | [Two!A1] = 4 | Sheet2.Select | Application.EnableEvents = False | [A1] = 5"
    book = Book(body, modules=modules).run()
    assert (book["A1:D1"], book["Two!A1:D1"]) == ([3, None, None, None], [5, 8, None, 1])
    assert book.macros.names() == ["Module1.Main"]


def test_a_calculate_handler_may_change_only_appearance():
    def book(line):
        handler = Module("Sheet1", f"Private Sub Worksheet_Calculate() | {line} | End Sub", "document")
        return Book("Calculate", modules=[handler])

    assert book("n = [A1] | [A1].Font.Size = n").run().macros.passed_over[0].where == "Sheet1, line 3"
    assert "Sheet1, line 2" in book("[A1] = [A1] + 1").stop()


def test_appearance_is_passed_over_and_listed_once():
    body = """Dim was As Boolean: was = Application.DisplayStatusBar | For i = 1 To 2 | [A1].Font.Bold = True | Next
        Sheets("Plot").Select | ActiveChart.Axes(xlValue).Select | Selection.MaximumScale = 5 | Sheet1.Select
        For Each c In ActiveSheet.ChartObjects | c.Chart.HasTitle = True | Next | Rows(2).Hidden = True
        Application.StatusBar = "At " & [A1].Text | Application.DisplayStatusBar = was | [C1] = 1"""
    book = Book(body, cells=CELLS).run()
    assert book["C1"] == 1
    assert [int(one.where.split()[-1]) for one in book.macros.passed_over] == [2, 4, 7, 8, 10, 11, 13, 14, 15]


@pytest.mark.parametrize(
    "line",
    [
        "If [A1].Font.ColorIndex = 3 Then x = 1",
        "[C1] = Val([A1].Text)",
        "If IsEmpty([A1].Comment) Then x = 1",
        "For Each s In ActiveSheet.Shapes: n = n + 1: Next",
        "ActiveSheet.DropDowns(1).Value = 2",
        "ActiveSheet.Shapes(1).TopLeftCell = 2",
        '[A6].Characters(1, 1).Text = "x"',
        '[A1].NumberFormat = "@"',
        "Sheet1.Visible = False: [C1] = 1",
        'Sheets(Array("One", "Two")).Select',
        "[A1].AutoFill [A1:A5]",
        "[B1].GoalSeek 5, [A1]",
        "Rows(1).Insert",
        'ActiveSheet.Name = "x"',
        '[C1] = "=NOSUCH(1)": x = [C1]',
    ],
)
def test_what_is_not_known_stops_even_under_on_error(line):
    book = Book(f"On Error Resume Next | {line} | [Two!A1] = 1", cells=CELLS)
    assert book.stop().startswith(f"Module1, line 3: cannot run `{line}`")
    assert book["Two!A1"] is None


def test_rows_are_not_hidden_where_a_formula_would_see_it():
    assert "SUBTOTAL" in Book("Rows(2).Hidden = True", names=[DefinedName("Shown", "SUBTOTAL(109,One!$A:$A)")]).stop()
    assert "hidden" in Book("Rows(3).Hidden = True | [A1].End(xlDown).Select", cells=CELLS).stop()


def test_problems_are_found_all_at_once():
    body = """Rows(1).Delete | With Worksheets("One") | .Move | .Range("A1").Font.Bold = True | End With | Nowhere
        Sheets("Gone").Select | Sheets(Array("One", "Two")).Select | x.GoalSeek 1, 2 | Sheet1.Name = "x" | GoTo gone"""
    assert [int(one.where.split()[-1]) for one in Book(body).macros.problems()] == [2, 4, 7, 8, 9, 10, 11, 12]


def test_modules_are_read_from_both_kinds_of_file(shared):
    def kinds(name):
        data = (shared / "formula-workbooks" / name).read_bytes()
        return {module.name: module.kind for module in read_modules(data, name)}

    assert kinds("formula-lite.xlsm")["Module1"] == "standard"
    assert kinds("markov_Ex66b.xls")["Chart1"] == "document"
    assert kinds("basic_term_sample.xlsx") == {}


def test_damaged_macros_are_refused():
    with pytest.raises(InputError, match=r"old\.xls: its macros are damaged"):
        read_modules(b"\xd0\xcf\x11\xe0" + bytes(600), "old.xls")
