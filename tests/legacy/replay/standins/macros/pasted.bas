Private Sub Bring(rowsDown As Integer)
    With Sheets("Working")
        .Range("B5:F16").FormulaR1C1 = "=Male!R[" & rowsDown & "]C"
        .Range("H5").Formula = "=Female!B" & (5 + rowsDown)
        .Range("H5").AutoFill Destination:=.Range("H5:L5"), Type:=xlFillDefault
        .Range("H5:L16").FillDown
        .Range("B5:L16").Copy
        .Range("B5").PasteSpecial Paste:=xlPasteValues
        .Range("B5:F16").Copy Destination:=Sheets("Male").Range("B5")
        .Range("H5:L16").Copy Sheets("Female").Range("B5:F16")
        .Range("D2").Copy
        .Range("E2:F3").PasteSpecial Paste:=xlPasteFormulas
        .Range("C5:C16").Copy
        .Range("B20").PasteSpecial Paste:=xlPasteValues, Transpose:=True
        .Range("B22:B33").PasteSpecial Paste:=xlPasteValues, Operation:=xlAdd
    End With
End Sub

Private Sub Record()
    n = Range("CurrYear").Value - Range("StartYear").Value + 3
    Sheets("Results").Select
    Range("B3:B9").Copy
    Cells(3, n).PasteSpecial Paste:=xlPasteValues
    If n = 3 Then
        Cells(12, n).Value = 0
        Range("C13").FormulaR1C1 = "=SUM(R6C3:R[-7]C)"
        Range("C14").Formula = "=C4/$C$4"
        Range("C15").Select
        ActiveCell.FormulaR1C1 = "=R3C&"": ""&R[-6]C"
    Else
        Cells(12, n).FormulaR1C1 = "=R[-8]C/R[-8]C[-1]-1"
        Range(Cells(13, n - 1), Cells(15, n - 1)).Select
        Selection.Copy
        Cells(13, n).Select
        ActiveSheet.Paste
    End If
    With Cells(16, n)
        .Formula = "=SUM(Male!" & Sheets("Male").Range("C5").Resize(12, 4).Address & ")"
        .Value = .Value
    End With
    Application.CutCopyMode = False
End Sub

Sub ResetProj()
    Sheets("Results").Range("C3:AZ16").ClearContents
    Sheets("Working").Range("B22:B33").Value = 0
    Range("CurrYear").FormulaR1C1 = "1985"
    Bring 34
    Record
End Sub

Sub ProjectOneYear()
    Bring 17
    Range("CurrYear").Value = Range("CurrYear").Value + 1
    Record
End Sub

Sub ProjectToYear()
    Do
        If Range("CurrYear").Value >= Range("SpecYear").Value Then Exit Do
        ProjectOneYear
    Loop
End Sub
