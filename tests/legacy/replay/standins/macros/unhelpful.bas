' Doubles the imported infections. Trying it must leave no trace.
Sub Macro1()
    Sheets("Assumptions").Range("C27").Value = 2 * Sheets("Assumptions").Range("C27").Value
End Sub

' Five years.
Sub Macro2()
    For i = 1 To 5
        Macro4
    Next
End Sub

' Back to the start.
Sub Macro3()
    Sheets("Results").Range("C3:AZ9").ClearContents
    a 39, Range("StartYear").Value
End Sub

' One year.
Sub Macro4()
    a 22, Range("CurrYear").Value + 1
End Sub

Sub Macro5()
    Sheets("Results").Select
End Sub

Private Sub a(r, y)
    Calculate
    For Each s In Array("Male", "Female")
        Sheets(s).Range("B5:F16").Value = Sheets(s).Cells(r, 2).Resize(12, 5).Value
    Next
    Range("CurrYear").Value = y
    Calculate
    Sheets("Results").Range("C3:C9").Offset(0, y - Range("StartYear").Value).Value = Sheets("Results").Range("B3:B9").Value
End Sub
