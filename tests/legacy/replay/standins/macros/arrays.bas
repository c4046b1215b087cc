Option Explicit
Option Base 1

Private Type Tally
    people As Double
    cellsFilled As Long
End Type

Private Sub Count(table As Variant, ByRef total As Tally)
    Dim i As Long, j As Long
    For i = LBound(table, 1) To UBound(table, 1)
        For j = LBound(table, 2) To UBound(table, 2)
            total.people = total.people + table(i, j)
            If table(i, j) > 0 Then total.cellsFilled = total.cellsFilled + 1
        Next j
    Next i
End Sub

' Both tables are read before either is written, since each write recalculates the other sex.
Private Sub Bring(topRow As Long)
    Dim men As Variant, women As Variant, total As Tally
    men = Worksheets("Male").Cells(topRow, 2).Resize(12, 5).Value
    women = Worksheets("Female").Range("B" & topRow & ":F" & topRow + 11).Value
    Worksheets("Male").Range("B5").Resize(UBound(men, 1), UBound(men, 2)).Value = men
    Worksheets("Female").Range("B5:F16").Value = women
    Count men, total
    Count women, total
    Worksheets("Assumptions").Range("B30:D30").Value = Array("Counted", total.people, total.cellsFilled)
End Sub

Private Sub Record()
    Dim latest As Range, gone As Long, k As Long
    Dim infected() As Double, summary(1 To 4, 1 To 1) As Variant
    Set latest = Worksheets("Results").Range("B3:B12")
    gone = Range("CurrYear").Value - Range("StartYear").Value
    latest.Offset(0, gone + 1).Value = latest.Value
    For k = 1 To gone + 1
        ReDim Preserve infected(k)
        infected(k) = latest.Cells(3, k + 1).Value
    Next
    With Application.WorksheetFunction
        summary(1, 1) = .Max(latest.Cells(3, 2).Resize(1, gone + 1))
        summary(2, 1) = .Sum(Worksheets("Male").Range("J5:J16"))
        summary(3, 1) = .Round(infected(UBound(infected)) / infected(1), 3)
        summary(4, 1) = gone \ 2 & "/" & gone Mod 2 & " halves"
    End With
    Worksheets("Assumptions").Range("C31:C34").Value = summary
End Sub

Sub ResetProj()
    Worksheets("Results").Range("C3").Resize(10, 60).ClearContents
    Range("CurrYear").Value = Range("StartYear").Value
    Bring 39
    Record
End Sub

Sub ProjectOneYear()
    Bring 22
    Range("CurrYear").Value = Range("CurrYear").Value + 1
    Record
End Sub

Sub ProjectToYear()
    Do While Range("CurrYear").Value < Range("SpecYear").Value
        ProjectOneYear
    Loop
End Sub
