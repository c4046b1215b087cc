' Nothing here calculates. The women's AFTER is read once the men have moved on, and so depends on their new BEFORE.
Sub ProjectOneYear()
    For Each sex In Array("Male", "Female")
        Sheets(sex).Range("B5:F16").Value = Sheets(sex).Range("B22:F33").Value
    Next sex
    [CurrYear].Value = [CurrYear].Value + 1
    Record
End Sub

Sub ResetProj()
    Sheets("Results").Range("C3:BZ9").ClearContents
    [CurrYear].Value = [StartYear].Value
    For k = 2 To 3
        Sheets(k).Range("B5:F16").Value = Sheets(k).Range("B39:F50").Value
    Next
    Record
End Sub

Sub ProjectToYear()
    For y = [CurrYear].Value + 1 To [SpecYear].Value: Call ProjectOneYear: Next y
End Sub

Private Sub Record()
    Set ws = Sheets("Results")
    free = WorksheetFunction.CountA(ws.Rows(3)) + 1
    ws.Range(ws.Cells(3, free), ws.Cells(9, free)).Value = ws.Range("B3:B9").Value
End Sub
