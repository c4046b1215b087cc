"""Macros get no files, programs, environment or other workbooks, and limited time and memory."""

import pytest
from pyopenvba.interpreter._intrinsics import INTRINSICS, UNIMPLEMENTED

from assa_xl.errors import InputError
from assa_xl.excel.macros.language import intrinsics, limits
from tests.excel.macros.books import Book


@pytest.mark.parametrize(
    "line",
    [
        'Open "@/new" For Output As #1',
        'Open "@/kept" For Input As #1',
        'Kill "@/kept"',
        'VBA.FileSystem.Kill "@/kept"',
        'FileCopy "@/kept", "@/new"',
        'Name "@/kept" As "@/new"',
        'MkDir "@/new"',
        '[A1] = Dir("@/*")',
        "[A1] = CurDir$",
        '[A1] = Environ("PATH")',
        '[A1] = GetSetting("a", "b", "c")',
        'Shell "touch @/new"',
        'x = VBA.Shell("touch @/new")',
        'CreateObject("Scripting.FileSystemObject").CreateTextFile "@/new"',
        'Set x = GetObject("@/kept")',
        "Set x = New Scripting.FileSystemObject",
        "Dim x As New FileSystemObject",
        'Remove "@/kept"',
        'SendKeys "x"',
        'Workbooks.Open "@/kept"',
        '[A1] = Workbooks("kept.xls").Name',
        'ThisWorkbook.SaveAs "@/new"',
        'ActiveChart.Export "@/new"',
        'Application.Run "kept.xls!Main"',
        'ExecuteExcel4Macro "DIRECTORY()"',
        'CallByName ThisWorkbook, "SaveAs", vbMethod, "@/new"',
        "[A1] = ThisWorkbook.Path",
        "[A1] = Application.session",
        "[A1] = [A1].__class__",
    ],
)
def test_nothing_outside_is_reached(line, tmp_path):
    (tmp_path / "kept").write_text("kept")
    declare = 'Declare Sub Remove Lib "kernel32" Alias "DeleteFileA" (ByVal path As String)---'
    book = Book(f"On Error Resume Next | {line.replace('@', str(tmp_path))} | [A1] = 1", declare)
    assert [problem.where for problem in book.macros.problems()] == ["Module1, line 4"]
    assert book.stop().startswith("Module1, line 4: cannot run")
    assert book["A1"] is None
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("kept", "kept")]


def test_formulas_reach_no_other_file(tmp_path):
    for line in (f"[A1] = Evaluate(\"'{tmp_path}/[kept.xls]One'!A1\")", f"[A1] = \"='{tmp_path}/kept.xls'!A1\""):
        book = Book(line)
        assert "outside the workbook" in book.stop()
        assert book["A1"] is None


def test_every_function_of_the_library_is_allowed_by_name_or_refused():
    assert set(INTRINSICS) <= intrinsics.ALLOWED | intrinsics.REFUSED
    assert intrinsics.ALLOWED & set(UNIMPLEMENTED) == {"doevents"}


@pytest.mark.parametrize(
    "body",
    [
        "Do | Loop",
        "While True | Wend",
        "For i = 1 To 2 Step 0 | Next",
        "again: | GoTo again",
        "On Error GoTo h | x = 1 / 0 | h: | Resume",
        "On Error Resume Next | For Each c In Cells | Next",
        '[A1] = "=Spin()" | x = [A1]',
    ],
)
def test_time_is_limited(body):
    assert "limit of 0.05 seconds" in Book(body, "Function Spin() | Do | Loop | End Function", seconds=0.05).stop()


def test_time_is_limited_in_a_cell_outside_any_macro():
    with pytest.raises(InputError, match=r"limit of 0\.05 seconds"):
        Book("", "Function Spin() | Do | Loop | End Function", {"A1": "=Spin()"}, seconds=0.05)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("Main", "stack"),
        ("s: | GoSub s", "stack"),
        ("Dim a(2000000000) As Double", "memory"),
        ("ReDim a(100000, 100000)", "memory"),
        ("x = Space(2000000000)", "longer"),
        ('x = String(2000000000, "x")', "longer"),
        ('x = "x" | Do | x = x & x | Loop', "longer"),
        ('x = Space(900000) | x = Replace(x, " ", x)', "longer"),
        ("ReDim a(9999) | x = Join(a, Space(900000))", "longer"),
        ("ReDim a(999) | For i = 0 To 999 | a(i) = Space(900000) & i | Next", "memory"),
        ("Do | a = Array(a, a) | Loop", "memory"),
        ("Dim c As New Collection | ReDim a(9999) | Do | c.Add a | Loop", "memory"),
        ("x = Cells.Value", "cells at once"),
        ("Cells.Value = 1", "cells at once"),
        ("[XFD1048576] = 1", "cells"),
        ('x = Space(9999) Like "* * * * * *x"', "pattern"),
    ],
)
def test_memory_and_recursion_are_limited(body, expected, monkeypatch):
    monkeypatch.setattr(limits, "MEMORY", 5_000_000)
    monkeypatch.setattr(limits, "_SLACK", 100_000)
    assert expected in Book(f"On Error Resume Next | {body}").stop()


def test_memory_that_is_let_go_stops_counting(monkeypatch):
    monkeypatch.setattr(limits, "MEMORY", 20_000_000)
    assert Book("For i = 1 To 200 | ReDim a(9999) | s = Space(500000) | Next | [A1] = i").run()["A1"] == 201


@pytest.mark.parametrize("interruption", [KeyboardInterrupt(), ValueError("stop"), InputError([])])
def test_an_interruption_passes_through(interruption):
    def interrupt():
        raise interruption

    book = Book("On Error Resume Next | Do | Loop")
    book.macros.on_step = interrupt
    with pytest.raises(type(interruption)) as raised:
        book.macros.run("Main")
    assert raised.value is interruption
