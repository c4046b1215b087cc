Option Explicit

Private Function GroupOf(ws As Worksheet) As String
    Dim dash As Integer
    dash = InStr(ws.Name, " - ")
    If dash > 0 Then GroupOf = Mid(ws.Name, dash + 3) Else GroupOf = "All"
End Function

Private Sub Bring(fromStart As Boolean)
    Dim ws As Worksheet, source As Range
    Calculate
    For Each ws In ThisWorkbook.Worksheets
        If ws.Name Like "Male - *" Or ws.Name Like "Female - *" Then
            Set source = ws.Range("After_" & Replace(ws.Name, " - ", "_"))
            If fromStart Then Set source = source.Offset(17)
            ws.Range("B5:F16").Value = source.Value
        End If
    Next ws
End Sub

Private Sub Record(wipe As Boolean)
    Dim groups() As String, k As Integer, latest As Range
    groups = Split("All,Asian,Black,Coloured,White", ",")
    Calculate
    For k = 0 To UBound(groups)
        Set latest = ActiveWorkbook.Names("Latest_" & groups(k)).RefersToRange
        If wipe Then latest.Offset(, 1).Resize(, 50).ClearContents
        latest.Offset(0, 1 + Range("CurrYear").Value - Range("StartYear").Value).Value = latest.Value
    Next k
End Sub

Private Sub Reveal(shown As Boolean)
    Dim k As Integer
    For k = 1 To Worksheets.Count
        If GroupOf(Worksheets(k)) <> "All" Then Worksheets(k).Visible = shown
    Next k
End Sub

Sub ShowAll()
    Reveal True
End Sub

Sub HideAll()
    Reveal False
End Sub

Sub ResetProj()
    ShowAll
    Range("CurrYear").Value = Range("StartYear").Value
    Bring True
    Record True
    HideAll
End Sub

Sub ProjectOneYear()
    Bring False
    Range("CurrYear").Value = Range("CurrYear").Value + 1
    Record False
End Sub

Sub ProjectToYear()
    Dim mode As Long
    mode = Application.Calculation
    Application.Calculation = xlCalculationManual
    Do Until Range("CurrYear").Value >= Range("SpecYear").Value
        ProjectOneYear
        DoEvents
    Loop
    Application.Calculation = mode
End Sub
