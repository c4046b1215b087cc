' A click in LibreOffice: save a snapshot, start Python, and apply its reply.
' assa_xl/buttons/exchange.py describes the reply.
'
' Excel skips what is inside "#If Win32 Or Mac ... #Else", which it could not compile. LibreOffice compiles it.
Option Explicit

Public Function InLibreOffice() As Boolean
#If Win32 Or Mac Then
#Else
    InLibreOffice = True
#End If
End Function

Public Sub ClickInLibreOffice(ByVal action As String, ByVal watched As Boolean)
#If Win32 Or Mac Then
#Else
    Dim book As Object, files As Object, python As String, folder As String, failure As String
    Dim options(0) As New com.sun.star.beans.PropertyValue
    Set book = ThisComponent
    Set files = CreateUnoService("com.sun.star.ucb.SimpleFileAccess")
    python = Interpreter(files)
    If python = "" Then
        ShowStatus "Not run. The buttons are not connected to Python. " & RUN_SETUP
        Exit Sub
    End If
    folder = NewFolder(files)
    On Error GoTo Failed
    book.calculate
    options(0).Name = "FilterName"
    options(0).Value = "Calc MS Excel 2007 XML"
    book.storeToURL folder & "/snapshot.xlsx", options()
    ' -E and -P keep LibreOffice's own Python, and the current folder, off the path.
    Shell python, 2, "-E -P -m assa_xl.cli.buttons " & PROTOCOL & " " & action & " " & folder, Not watched
    If watched Then AwaitReply book, files, folder
    ' Removing the snapshot is the signal to stop.
    If files.exists(folder & "/snapshot.xlsx") And files.exists(folder & "/reply.txt") Then
        Apply book, ReadLines(files, folder & "/reply.txt")
        If files.exists(folder & "/Report.xlsx") Then OpenReport folder & "/Report.xlsx"
    End If
    On Error Resume Next
    files.kill folder
    Exit Sub
Failed:
    failure = Err.Description
    files.kill folder
    ShowStatus "The button failed: " & failure
#End If
End Sub

#If Win32 Or Mac Then
#Else
Private Function Interpreter(files As Object) As String
    Dim home As String, record As String, lines As Variant
    If GetGUIType() = 1 Then home = Environ("USERPROFILE") Else home = Environ("HOME")
    record = ConvertToURL(home) & "/.assa-xl/python.txt"
    If Not files.exists(record) Then Exit Function
    lines = ReadLines(files, record)
    If UBound(lines) < 0 Then Exit Function
    If Left(lines(0), 5) <> "file:" Then Exit Function
    If files.exists(lines(0)) Then Interpreter = lines(0)
End Function

' As a new workbook, which is not yet saved anywhere.
Private Sub OpenReport(ByVal url As String)
    Dim report As Object
    Dim options(0) As New com.sun.star.beans.PropertyValue
    options(0).Name = "AsTemplate"
    options(0).Value = True
    Application.StatusBar = False
    Set report = StarDesktop.loadComponentFromURL(url, "_blank", 0, options())
    report.CurrentController.setActiveSheet report.Sheets.getByIndex(1)
    report.setModified True
End Sub

Private Function NewFolder(files As Object) As String
    Dim marker As Object, folder As String
    Set marker = CreateUnoService("com.sun.star.io.TempFile")
    folder = marker.Uri & "-assa-xl"
    marker.closeOutput
    marker.closeInput
    files.createFolder folder
    NewFolder = folder
End Function

Public Function ReadLines(files As Object, ByVal url As String) As Variant
    Dim stream As Object
    Set stream = CreateUnoService("com.sun.star.io.TextInputStream")
    stream.setInputStream files.openFileRead(url)
    stream.setEncoding "UTF-8"
    ReadLines = Split(stream.readString(Array(), False), Chr(10))
    stream.closeInput
End Function

Private Function Plain(ByVal field As String) As String
    Plain = Replace(Replace(Replace(Replace(field, "%09", Chr(9)), "%0A", Chr(10)), "%0D", Chr(13)), "%25", "%")
End Function

Private Function AreaOf(book As Object, fields As Variant) As Object
    Dim sheet As Object
    Set sheet = book.Sheets.getByName(Plain(fields(1)))
    Set AreaOf = sheet.getCellRangeByPosition(Val(fields(3)) - 1, Val(fields(2)) - 1, Val(fields(5)) - 1, Val(fields(4)) - 1)
End Function

Private Sub Apply(book As Object, lines As Variant)
    Dim k As Long, fields As Variant, failure As String, automatic As Boolean
    Dim history As Object, changed As Boolean
    Set history = book.getUndoManager()
    automatic = book.isAutomaticCalculationEnabled()
    book.enableAutomaticCalculation False
    book.lockControllers
    book.addActionLock
    history.enterUndoContext "assa-xl"
    On Error GoTo Failed
    Do While k <= UBound(lines) And failure = ""
        fields = Split(lines(k) & Chr(9), Chr(9))
        Select Case fields(0)
        Case "unprotected"
            If book.Sheets.getByName(Plain(fields(1))).isProtected() Then failure = Plain(fields(2))
        Case "formats"
            If ExtendFormats(AreaOf(book, fields)) Then changed = True
        Case "values"
            k = k + PutValues(AreaOf(book, fields), lines, k)
            changed = True
        Case "constant"
            AreaOf(book, fields).getCellByPosition(0, 0).setFormula "=" & fields(6)
        Case "status"
            ShowStatus Plain(fields(1))
        Case "select"
            book.Sheets.getByName(Plain(fields(1))).IsVisible = True
            book.CurrentController.select AreaOf(book, fields)
        End Select
        k = k + 1
    Loop
    GoTo Restore
Failed:
    failure = "Nothing was changed. LibreOffice refused the results: " & Err.Description
    Resume Restore
Restore:
    On Error Resume Next
    history.leaveUndoContext
    If failure <> "" And changed Then history.undo
    book.removeActionLock
    book.enableAutomaticCalculation automatic
    book.calculate
    book.unlockControllers
    If failure <> "" Then ShowStatus failure
End Sub

' Val reads a decimal point in every locale, and setDataArray never takes text for a formula.
Private Function PutValues(area As Object, lines As Variant, ByVal header As Long) As Long
    Dim i As Long, j As Long, last As Long, fields As Variant, rows() As Variant, row() As Variant
    ReDim rows(area.Rows.Count - 1)
    last = area.Columns.Count - 1
    For i = 0 To UBound(rows)
        fields = Split(lines(header + 1 + i), Chr(9))
        row = DimArray(last)
        For j = 0 To last
            row(j) = Val(fields(j))
        Next j
        If InStr(lines(header + 1 + i), "'") > 0 Then
            For j = 0 To last
                If Left(fields(j), 1) = "'" Then row(j) = Plain(Mid(fields(j), 2))
            Next j
        End If
        rows(i) = row
    Next i
    area.setDataArray rows
    PutValues = UBound(rows) + 1
End Function

' From the first column with no number format, copy the column to its left. The values follow.
Private Function ExtendFormats(area As Object) As Boolean
    Dim at As Object, j As Long, column As Object
    at = area.RangeAddress
    For j = at.StartColumn To at.EndColumn
        Set column = area.Spreadsheet.getCellRangeByPosition(j, at.StartRow, j, at.EndRow)
        If column.getPropertyState("NumberFormat") <> com.sun.star.beans.PropertyState.AMBIGUOUS_VALUE Then
            If column.NumberFormat Mod 10000 = 0 Then
                area.Spreadsheet.getCellRangeByPosition(j - 1, at.StartRow, at.EndColumn, at.EndRow).fillAuto 1, 1
                ExtendFormats = True
                Exit Function
            End If
        End If
    Next j
End Function
#End If
