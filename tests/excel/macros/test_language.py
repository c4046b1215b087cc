"""VBA's own rules, above all those in which pyOpenVBA's interpreter had to be corrected."""

import pytest

from assa_xl.excel.macros import Module
from tests.excel.macros.books import Book, result

TWICE = "Sub Twice(x) | x = x * 2 | End Sub"
POINT = "Type Point | x As Double | ys(2) As Long | End Type---"
CELLS = {"A1": 3.0, "A2": "text", "A3": "=1/0"}


@pytest.mark.parametrize(
    ("body", "rest", "expected"),
    [
        ("r = r + 1", "", "1"),
        ("r = 2 ^ 3 ^ 2 & -2 ^ 2", "", "64-4"),
        ("a = 30000 | r = a * a & TypeName(a + a) & TypeName(a * a * a)", "", "900000000LongDouble"),
        ("For i = 32766 To 32768 | r = i | Next", "", "32768"),
        ("i% = 2.6 | For j% = 1 To 2 | Next j% | r = i% & j", "", "33"),
        ("Dim s As Single | s = 1 | r = s / 3 & TypeName(s * 100000)", "", "0.3333333Double"),
        ("a = Array(1, 2) | b = a | b(0) = 9 | r = a(0)", "", "1"),
        ("a = Array(1, 2) | r = a(1) & LBound(a)", "Option Base 1---", "11"),
        ("a = Array(Array(1, 2), 3) | a(0)(1) = 7 | r = a(0)(1)", "", "7"),
        ("Const N = 3 | Dim a(1 To N) As Double | a(2) = 4 | Twice a(2) | r = a(2)", TWICE, "8"),
        ("r = 1 | Twice (r) | Twice r | Call Twice(r) | Call Twice((r))", TWICE, "4"),
        ("r = 1: Grow: Grow", "Dim r---Sub Grow() | r = r * 2 | End Sub", "4"),
        ("If False Then Grow Else r = 5", "Sub Grow() | End Sub", "5"),
        ("Add (1) + 1, r", "Sub Add(a, b) | b = a | End Sub", "2"),
        ("Dim a(1) | Zero a | r = a(0) & 1", "Sub Zero(ByVal b) | b(0) = 5 | End Sub", "1"),
        ("ReDim a(1, 1) | a(1, 1) = 5 | ReDim Preserve a(1, 3) | r = a(1, 1) & UBound(a, 2)", "", "53"),
        ("Dim a() | On Error Resume Next | r = 7 | r = UBound(a)", "", "7"),
        ("Dim p As Point, q(1) As Point | p.ys(1) = 2 | q(0) = p | p.ys(1) = 3 | r = q(0).ys(1) & q(1).x", POINT, "20"),
        ("Dim s As Sex | r = s & Female & Sex.Male", "Enum Sex | Male = 1 | Female | End Enum---", "021"),
        ("r = Counted & Counted()", "Function Counted() | Static n | n = n + 1 | Counted = n | End Function", "12"),
        ("r = F(5)", "Function F(n) | F = 1 | If n > 1 Then F = n * F(n - 1) | End Function", "120"),
        ("r = F(120)", "Function F(n) | If n > 0 Then | F = 1 + F(n - 1) | End If | End Function", "120"),
        ('r = ("a" = "A") & InStr("aB", "b")', "Option Compare Text---", "True2"),
        ('r = (Range("A1") = "") & (Range("A2") = 0) & (Range("A2") > Range("A1"))', "", "FalseFalseTrue"),
        ("r = IsEmpty([B1]) & IsNumeric([A1]) & IsError([A3]) & IsNumeric([B1])", "", "TrueTrueTrueTrue"),
        ("For i = 1 To [A1] | [A1] = 9 | Next | r = i", "", "4"),
        ("Select Case [A1] | Case 1, 2 | r = 1 | Case 3 To 4 | r = 2 | Case Else | r = 3 | End Select", "", "2"),
        ("r = 1 | ' r = 2 + _ | r = 3", "", "1"),
        ('Attribute Main.VB_Description = "x" | r = VBA.Left$("abc", 2) & Val("1_0") & Chr(128)', "", "ab1€"),
        ("GoSub s | GoSub s | GoTo e | s: | r = r + 1 | Return | e:", "", "2"),
        ("On Error Resume Next | If 1 / 0 > 0 Then | r = Err.Number | End If", "", "11"),
        ("On Error GoTo h | r = 1 / 0 | r = r & 2 | GoTo e | h: | r = 1 | Resume Next | e:", "", "12"),
        ('Dim c As New Collection | c.Add 4, "k" | c.Add 5 | For Each v In c | r = r & v & c("k") | Next', "", "4454"),
        ("Dim c As Range | Set c = [A1] | c = 8 | r = [A1]", "", "8"),
        (
            'r = Application.Run("book.xls!Module1.Half", 3)',
            "Private Function Half(x) | Half = x / 2 | End Function",
            "1.5",
        ),
    ],
)
def test_rule(body, rest, expected):
    assert result(body, rest, cells=CELLS) == expected


def test_modules_share_only_what_is_public():
    other = Module("Other", "Dim own | Public all(1) | Const K = 5 | Sub Fill() | own = 1 | End Sub")
    assert result("Other.Fill | all(1) = 2 | r = own & K & Other.all(1)", modules=[other]) == "2"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("Dim i As Integer | i = 30000 | i = i + i", "Module1, line 4: cannot run `i = i + i`: VBA error 6"),
        ("GoTo nowhere", "label nowhere is not in Main"),
        ("On Error Resume Next | Nowhere 1", "Module1, line 3: cannot run `Nowhere 1`"),
        ("On Error Resume Next | [A1].Copy Nowhere:=1", "Module1, line 3"),
        ("On Error GoTo h | For i = 1 To 2 | x = 1 / 0 | Next | h: | x = Sqr(-1)", "line 7"),
        ("On Error Resume Next | For i = 1 To 1 / 0 | Next", "line 3"),
    ],
)
def test_stop_names_the_line(body, expected):
    assert expected in Book(body).stop()


@pytest.mark.parametrize("use", ["Broken", "x = Shared1"])
def test_module_that_does_not_compile_stops_only_those_that_need_it(use):
    bad = Module("Bad", "Public Shared1 | Sub Broken() | x = = 1 | End Sub")
    book = Book(f"[A1] = 1 | {use} | [A1] = 2", modules=[bad])
    assert "Bad" in book.stop()
    assert book["A1"] == 1
    assert "Bad, line 3" in [problem.where for problem in book.macros.problems()]


def test_questions_take_answers_and_never_guess():
    body = 'MsgBox "Hello", vbYesNo | If MsgBox("Go?", vbYesNo) = vbNo Then [A1] = InputBox("Year?", , 2000)'
    book = Book(body)
    assert "Go?" in book.stop()
    book.macros.answers = ["no"]
    assert "Year?" in book.stop()
    book.macros.answers = ["No", "2010"]
    assert book.run()["A1"] == 2010
    assert list(map(str, book.macros.passed_over)) == ['Module1, line 2: showed the message "Hello".']
