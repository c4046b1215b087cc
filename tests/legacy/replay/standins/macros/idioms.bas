' Each Sub has a sheet of its own name: numbers in A1:C4, their sums in D1:D4, and words in A6:C6.

Sub Rounding()
    Sheets("Rounding").Select
    Dim i As Integer, n As Long
    i = 7.6: n = -7.6
    Range("F1:M1").Value = Array(i, n, Int(-2.5), Fix(-2.5), 17 \ 5, -17 Mod 5, 2 ^ 3 ^ 2, Round(2.345678, 3))
End Sub

Sub Words()
    Sheets("Words").Select
    s = "  Male PRO "
    Range("F1:K1").Value = Array(Trim(s), Len(s), UCase(Mid(s, 3, 4)), InStr(s, "PRO"), Right(RTrim(s), 3), Chr(65 + 2))
    Range("F2:I2").Value = Array("y" & 1985, "x" & Str(12), Val("12.5 years"), Join(Split("a b c"), "+"))
    Range("F3").Value = "is " & Format(0.1234, "0.0%") & " of " & Format(1234567.8, "#,##0")
End Sub

Sub Counters()
    Sheets("Counters").Select
    For i = 1 To 10 Step 4: Next
    For j = 5 To 1: Next
    For k = 1 To Range("C1").Value
        Range("C1").Value = 10
    Next
    For x = 0 To 1 Step 0.25
        If x > 0.6 Then Exit For
    Next
    Range("F1:I1").Value = Array(i, j, k, x)
End Sub

Private Sub Bump(n)
    n = n + 1
End Sub

Private Function Calls()
    Static made As Long
    made = made + 1
    Calls = made
End Function

Sub Passing()
    Sheets("Passing").Select
    a = 1: b = 1: c = 1
    Bump a
    Call Bump(b)
    Bump c + 0
    Calls
    Range("F1:I1").Value = Array(a, b, c, Calls())
End Sub

Sub Regions()
    Sheets("Regions").Select
    With Range("A1").CurrentRegion
        Range("F1:I1").Value = Array(.Rows.Count, .Columns.Count, .Count, .Address)
        Range("F2:I2").Value = Array(.Cells(6).Value, .Rows(2).Address, .Columns(3).Address(False, False), .Cells(6, 2).Value)
    End With
    Range("F3:G3").Value = Array(Range("B2").Range("B2").Address, Range("C3", "A2").Address)
End Sub

Sub Ends()
    Sheets("Ends").Select
    Range("F1").Value = Cells(Rows.Count, 1).End(xlUp).Row
    Range("F2").Value = Range("A1").End(xlDown).Row
    Range("F3").Value = Range("A4").End(xlDown).Row
    Range("F4").Value = Range("C6").End(xlToLeft).Column
End Sub

Sub Tiling()
    Sheets("Tiling").Select
    Range("A1:B2").Copy
    Range("F1:I4").PasteSpecial xlPasteValues
    Range("D1").Copy
    Range("D8:E9").Select
    ActiveSheet.Paste
    Range("A8:C9").Value = 2
End Sub

Sub Overlap()
    Sheets("Overlap").Select
    Range("A1:C3").Copy
    Range("A2").PasteSpecial xlPasteValues
    Range("B1:C4").Value = Range("A1:B4").Value
End Sub

Sub Blanks()
    Sheets("Blanks").Select
    Range("F1:F6").Value = 9
    Range("G1:G6").Value = 9
    Range("A1:A6").Copy
    Range("F1").PasteSpecial Paste:=xlValues, SkipBlanks:=True
    Range("G1").PasteSpecial Paste:=xlValues, SkipBlanks:=False
End Sub

Sub Operations()
    Sheets("Operations").Select
    Range("F1:H4").Value = 10
    Range("A1:A4").Copy
    Range("F1").PasteSpecial Paste:=xlValues, Operation:=xlMultiply
    Range("G1").PasteSpecial Paste:=xlValues, Operation:=xlSubtract
    Range("H1").PasteSpecial Paste:=xlValues, Operation:=xlDivide
End Sub

Sub WholeLines()
    Sheets("WholeLines").Select
    Columns("D:D").Select
    Selection.Copy
    Columns("G:G").Select
    Selection.PasteSpecial Paste:=xlValues
    Rows(2).Copy Rows(9)
    Range("A3").EntireRow.ClearContents
End Sub

Sub SeveralAreas()
    Sheets("SeveralAreas").Select
    Range("F1:F2,H1:H2").Value = 4
    Range("A1,B2:C2").ClearContents
    Union(Range("F4"), Range("H4")).Value = 5
    Range("F5").Value = Intersect(Range("A1:C3"), Range("B2:D9")).Address
End Sub

Sub Filling()
    Sheets("Filling").Select
    Range("F1").Formula = "=A1*$B$1+SUM($A1:A1)"
    Range("F1:H1").FillRight
    Range("F1:H1").AutoFill Destination:=Range("F1:H4")
End Sub

Sub ReadingFormulas()
    Sheets("ReadingFormulas").Select
    Range("F1").Value = "is " & Range("D2").Formula
    Range("F2").Value = "is " & Range("D2").FormulaR1C1
    Range("F3").Value = IIf(Range("D2").HasFormula, 1, 0) + IIf(Range("A2").HasFormula, 10, 0)
    Range("E4").FormulaR1C1 = Range("D1").FormulaR1C1
    Range("F5").Value = "=D1+D2"
End Sub

Sub ArrayEntry()
    Sheets("ArrayEntry").Select
    Range("F1:F4").FormulaArray = "=A1:A4*B1:B4"
    Range("G1").FormulaArray = "=SUM(IF(A1:C4>5,A1:C4))"
    Range("A1").Value = 100
End Sub

Sub SheetFunctions()
    Sheets("SheetFunctions").Select
    Set f = Application.WorksheetFunction
    Range("F1").Value = f.VLookup(4, Range("A1:D4"), 3, False)
    Range("F2").Value = f.Match("STD", Range("A6:C6"), 0)
    Range("F3").Value = f.SumProduct(Range("A1:A4"), Range("B1:B4"))
    Range("F4").Value = Application.Max(Range("A1:C4"), 3) + f.Min(4, 2)
    Range("F5").Value = f.Average(Range("A1:A6"))
End Sub

Sub Kinds()
    Sheets("Kinds").Select
    Range("F1").Value = IIf(Range("A5").Value = 0, 1, 0) + IIf(Range("A5").Value = "", 10, 0)
    Range("F2").Value = Range("A5").Value + 1
    Range("F3").Value = TypeName(Range("A1").Value) & TypeName(Range("A6").Value) & TypeName(Range("A1"))
    Range("F4").Value = IIf(IsNumeric(Range("A6").Value), 1, 0) + IIf(Range("A6").Value = "pro", 10, 0)
    Range("F5").Value = (3 > 2) + 5
    Range("F6").Value = "12.5"
    Range("F7").Formula = "=F6*2"
End Sub

Sub Handling()
    Sheets("Handling").Select
    On Error Resume Next
    x = 5
    x = 1 / Range("A5").Value
    Range("F1:G1").Value = Array(x, Err.Number)
    Err.Clear
    Set ws = Nothing
    Set ws = Worksheets("No such sheet")
    If ws Is Nothing Then Range("F2").Value = "missing"
End Sub

Sub Collecting()
    Sheets("Collecting").Select
    Dim tables As New Collection
    tables.Add Range("A1:A4"), "first"
    tables.Add Range("C1:C4"), "last"
    For Each t In tables
        total = total + t.Cells(2).Value
    Next
    Range("F1:H1").Value = Array(total, tables.Count, tables("last").Column)
End Sub

Sub Naming()
    Sheets("Naming").Select
    ActiveWorkbook.Names.Add Name:="Chosen", RefersToR1C1:="=Naming!R2C1:R3C2"
    Range("F1").Formula = "=SUM(Chosen)"
    Range("Chosen").Cells(1, 1).Value = 50
End Sub

Sub Finding()
    Sheets("Finding").Select
    Range("F1").Value = Range("A6:C6").Find(What:="RSK", LookAt:=xlWhole).Column
    If Range("A1:C6").Find("nothing") Is Nothing Then Range("F2").Value = "none"
End Sub

Sub Moving()
    Sheets("Moving").Select
    Range("A1:B2").Select
    Range("B2").Activate
    ActiveCell.Value = 20
    Selection.Offset(0, 5).Select
    Selection.Value = 1
    ActiveCell.Value = 2
End Sub

Sub Stale()
    Sheets("Stale").Select
    Application.Calculation = xlCalculationManual
    Range("A1").Value = 100
    Range("F1").Value = Range("D1").Value
    Calculate
    Range("F2").Value = Range("D1").Value
    Application.Calculation = xlCalculationAutomatic
    Range("A1").Value = 200
    Range("F3").Value = Range("D1").Value
End Sub
