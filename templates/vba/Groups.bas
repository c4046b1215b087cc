' Showing and hiding population groups. A group's sheets are those whose names end in " - " and its own.
Option Explicit

' Show a group's sheets, and go to its assumptions.
Public Sub ShowGroup(ByVal label As String)
    If SetGroups(label, True) Then ShowSheet "Assumptions - " & label
End Sub

' labels has commas between the groups.
Public Sub ShowGroups(ByVal labels As String, ByVal shown As Boolean)
    SetGroups labels, shown
    ShowButtons
End Sub

Public Function SetGroups(ByVal labels As String, ByVal shown As Boolean) As Boolean
    Dim k As Long, label As Variant, page As Object
    On Error GoTo Failed
    Application.ScreenUpdating = False
    For k = 1 To ThisWorkbook.Sheets.Count
        Set page = ThisWorkbook.Sheets(k)
        For Each label In Split(labels, ",")
            If Right(page.Name, Len(label) + 3) = " - " & label Then page.Visible = shown
        Next label
    Next k
    Application.ScreenUpdating = True
    SetGroups = True
    Exit Function
Failed:
    Application.ScreenUpdating = True
    ShowStatus "Sheets cannot be shown or hidden while the workbook's structure is protected."
End Function
