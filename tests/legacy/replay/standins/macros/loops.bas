Option Explicit

Private Const FIRST_ROW As Long = 3
Private Const FIRST_COLUMN = 3
Dim yearsRun As Integer

Private Sub CopyTable(ByVal source As Range, ByVal target As Range)
    Dim r As Long, c As Long
    For r = 1 To source.Rows.Count
        For c = source.Columns.Count To 1 Step -1
            target.Cells(r, c).Value = source.Cells(r, c).Value
        Next c
    Next r
End Sub

Private Sub CopyBoth(fromTable As String, Optional toTable As String = "Before")
    Dim sex As Variant
    For Each sex In Array("Male", "Female")
        CopyTable ThisWorkbook.Names(sex & fromTable).RefersToRange, Worksheets(sex).Range(sex & toTable)
    Next
End Sub

Private Function YearColumn() As Long
    YearColumn = FIRST_COLUMN + Range("CurrYear") - Range("StartYear")
End Function

Private Sub Record()
    Dim r As Integer
    Application.Calculate
    With ThisWorkbook.Worksheets("Results")
        r = FIRST_ROW
        Do Until Left$(.Cells(r, 1).Value, 3) = "NB:"
            .Cells(r, YearColumn()) = .Cells(r, "B").Value
            With .Cells(r, YearColumn())
                .NumberFormat = "General"
                .Font.Bold = (r = FIRST_ROW)
            End With
            r = r + 1
        Loop
    End With
End Sub

Private Sub ClearFrom(ByVal firstColumn As Long)
    Dim cell As Range
    With Worksheets("Results")
        For Each cell In .Range(.Cells(FIRST_ROW, firstColumn), .Cells(9, 30)).Cells
            If Not IsEmpty(cell.Value) Then cell.ClearContents
        Next cell
    End With
End Sub

Private Sub Advance(ByVal years As Integer)
    On Error GoTo Failed
    Application.ScreenUpdating = False
    While years > 0
        Application.Calculate
        Call CopyBoth("After")
        Range("CurrYear") = Range("CurrYear") + 1
        Record
        years = years - 1: yearsRun = yearsRun + 1
        Application.StatusBar = "Year " & Format(Range("CurrYear").Value, "0") & ", " & CStr(yearsRun) & " so far"
    Wend
Done:
    Application.StatusBar = False
    Application.ScreenUpdating = True
    Exit Sub
Failed:
    MsgBox "The projection failed: " & Err.Description, vbExclamation
    Resume Done
End Sub

Public Sub ResetProj()
    Range("CurrYear").Value = Range("StartYear").Value
    Application.Calculate
    CopyBoth "Start"
    ClearFrom FIRST_COLUMN
    yearsRun = 0
    Record
End Sub

Public Sub ProjectOneYear()
    Advance 1
End Sub

Public Sub Project5()
    Advance 5
End Sub

Public Sub Project10()
    Advance years:=10
End Sub

Public Sub ProjectToYear()
    Dim gap As Long
    gap = Range("SpecYear").Value - Range("CurrYear").Value
    Select Case gap
        Case Is < 0
            MsgBox "Reset the projection first."
        Case 1 To 100
            Advance CInt(gap)
        Case Else
    End Select
End Sub

Public Sub StorePop()
    CopyBoth "Before", "Store"
    Range("StoreYear").Value = Range("CurrYear").Value
End Sub

Public Sub ResetFromStore()
    CopyBoth fromTable:="Store"
    Range("CurrYear").Value = Range("StoreYear").Value
    ClearFrom YearColumn()
    Record
End Sub
