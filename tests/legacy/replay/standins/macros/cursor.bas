' Finds its way as a person at the keyboard would.
Private Sub Bring(sex, corner)
    Application.Goto Reference:=Worksheets(sex).Range(corner)
    Range(Selection, Selection.End(xlToRight)).Select
    Range(Selection, Selection.End(xlDown)).Select
    Selection.Copy
    Application.Goto Reference:=sex & "!R5C2"
    Selection.PasteSpecial Paste:=xlPasteValues
    Application.CutCopyMode = False
End Sub

Private Sub Record()
    Calculate
    Application.Goto Reference:="CurrYear"
    Range(ActiveCell, ActiveCell.End(xlDown)).Copy
    ActiveCell.Offset(0, -1).Activate
    Selection.End(xlToRight).Select
    ActiveCell.Offset(0, 1).Range("A1").Select
    Selection.PasteSpecial xlPasteValues
    ActiveWindow.ScrollColumn = 1
    Worksheets("Assumptions").Activate
End Sub

Sub ResetProj()
    Application.Goto Reference:="StartYear"
    Selection.Copy
    Application.Goto Reference:="CurrYear"
    Selection.PasteSpecial Paste:=xlValues
    Columns("C:AZ").Select
    Selection.ClearContents
    Calculate
    Bring "Male", "B39"
    Bring "Female", "B39"
    Record
End Sub

Sub ProjectOneYear()
    Calculate
    Bring "Male", "B22"
    Bring "Female", "B22"
    Application.Goto Reference:="CurrYear"
    ActiveCell.Value = ActiveCell.Value + 1
    Record
End Sub

Sub ProjectToYear()
Again:
    If Range("CurrYear").Value >= Range("SpecYear").Value Then Exit Sub
    Application.Run "ProjectOneYear"
    GoTo Again
End Sub
