' The buttons of an assa-xl workbook. The model itself is in Python.
'
' Workbooks keep this code for ever, so assa-xl goes on answering every PROTOCOL that it has issued.
' No cell decides which program runs: "assa-xl setup" records that in the user's own folder.
Option Explicit

Public Const PROTOCOL As String = "1"
Public Const RUN_SETUP As String = "Run the command assa-xl setup, then open the workbook again."
Private Const WORKING As String = "Working..."
Private Const USE_COMMAND As String = "The command assa-xl run does the same job, once the workbook is saved and closed."
Private Const NOT_STARTED As String = "Not started."

Private busy As Boolean
Private warnedOf As String

' An action that may be long. Python then only says so, and a second press of the same button agrees to it.
Public Sub Study(ByVal action As String)
    If busy Then Exit Sub
    ShowButtons
    If warnedOf = action Then
        Launch action & "-agreed", True
    Else
        Launch action, True
        If Left(ReadStatus(), Len(NOT_STARTED)) = NOT_STARTED Then warnedOf = action
    End If
End Sub

' Have Python carry out an action on this workbook. Python reports in the Status cell.
Public Sub Launch(ByVal action As String, Optional ByVal watched As Boolean = False)
    If busy Then Exit Sub
    busy = True
    warnedOf = ""
    On Error GoTo Failed
    If action = "" Or action Like "*[!a-z0-9-]*" Then
        ShowStatus "Not run. An action's name has only small letters, digits and hyphens."
    ElseIf SettingsSheet() <> "" Then
        ShowStatus "Not run. The sheet " & SettingsSheet() & " could choose which program runs. Delete or rename it."
    Else
        WriteStatus WORKING
        Application.StatusBar = "assa-xl: " & WORKING
        If InLibreOffice() Then
            ClickInLibreOffice action, watched
        Else
            ClickInExcel action
        End If
    End If
    Finish
    Exit Sub
Failed:
    ShowStatus "The button failed: " & Err.Description & " " & USE_COMMAND
    Finish
End Sub

' Excel also calls this when it is next idle, since an error inside the add-in can end Launch without warning.
Public Sub AfterClick()
    If busy Then Exit Sub
    If ReadStatus() = WORKING Then
        ShowStatus "Python stopped without an answer, and any results may be incomplete. " & RUN_SETUP & " " & USE_COMMAND
    End If
    Application.StatusBar = False
End Sub

Public Sub ShowSheet(ByVal title As String)
    On Error GoTo Missing
    If ThisWorkbook.Sheets(title).Visible <> True Then ThisWorkbook.Sheets(title).Visible = True
    ThisWorkbook.Sheets(title).Activate
    Exit Sub
Missing:
    ShowStatus "The sheet " & title & " cannot be shown. It may have been renamed or deleted."
End Sub

Public Sub ShowButtons()
    On Error Resume Next
    ThisWorkbook.Sheets(1).Activate
    StatusCell().Worksheet.Activate
End Sub

Public Sub ShowStatus(ByVal message As String)
    If Not WriteStatus(message) Then MsgBox message, vbInformation, "assa-xl"
End Sub

Private Sub ClickInExcel(ByVal action As String)
    Dim settings As String, code As String
    If InStr(Application.OperatingSystem, "Windows") = 0 Then
        ShowStatus "Not run. In Excel the buttons need Windows. Save, close and use the command assa-xl run."
        Exit Sub
    End If
    If InStr(ThisWorkbook.Name, "=") > 0 Then
        ShowStatus "Not run. xlwings cannot find a workbook with = in its name. Save it under another name."
        Exit Sub
    End If
    ThisWorkbook.Activate
    On Error Resume Next
    ' Run alone would open any xlwings.xlam in the current folder if the add-in were not loaded.
    settings = Application.Run(Application.Workbooks("xlwings.xlam").Name & "!GetDirectoryConfigFilePath")
    On Error GoTo 0
    If settings = "" Then
        ShowStatus "Not run. The xlwings add-in is not loaded. " & RUN_SETUP & " Setup says if company policy forbids the add-in. " & USE_COMMAND
    ElseIf Application.Run("xlwings.xlam!FileExists", settings) Then
        ShowStatus "Not run. The file " & settings & " could choose which program runs. Move the workbook away from it."
    ElseIf Not MayStartPrograms() Then
        ShowStatus "Not run. Excel may not start other programs here, which is usually company policy. Ask your IT support. " & USE_COMMAND
    Else
        ' xlwings puts the workbook's folder ahead of the empty entry that starts Python's own path.
        code = "import sys;del sys.path[:max([0]+[k+1 for k,p in enumerate(sys.path) if not p])];"
        code = code & "import assa_xl.cli.buttons as b;b.from_excel('" & PROTOCOL & "','" & action & "')"
        RunThroughAddIn code
    End If
End Sub

' Tried here, in the add-in's own way, because On Error does not reach into the add-in.
Private Function MayStartPrograms() As Boolean
    Dim starter As Object
    On Error GoTo Refused
    Set starter = Application.Run("xlwings.xlam!WScript")
    MayStartPrograms = (starter.Run("cmd.exe /C exit 0", 0, True) = 0)
Refused:
End Function

' Python changes these settings while it writes, and cannot put them back if it dies.
Private Sub RunThroughAddIn(ByVal code As String)
    Dim mode As Long, hadEvents As Boolean, failure As String, due As Date, macro As String
    mode = Application.Calculation
    hadEvents = Application.EnableEvents
    due = Now
    macro = "'" & Replace(ThisWorkbook.Name, "'", "''") & "'!AfterClick"
    On Error Resume Next
    Application.OnTime due, macro
    Err.Clear
    Application.Run "xlwings.xlam!RunPython", code
    failure = Err.Description
    ' Left standing, it would reopen a workbook that a user's own macro goes on to close.
    Application.OnTime due, macro, , False
    If Application.Calculation <> mode Then Application.Calculation = mode
    Application.EnableEvents = hadEvents
    Application.ScreenUpdating = True
    If failure <> "" Then ShowStatus "The button failed: " & failure & " " & USE_COMMAND
End Sub

' xlwings takes its settings, and code, from sheets with these names.
Private Function SettingsSheet() As String
    Dim k As Long, title As String
    For k = 1 To ThisWorkbook.Sheets.Count
        title = ThisWorkbook.Sheets(k).Name
        If LCase(title) = "xlwings.conf" Or LCase(Right(title, 3)) = ".py" Then SettingsSheet = title
    Next k
End Function

Private Function StatusCell() As Object
    Set StatusCell = ThisWorkbook.Names("Status").RefersToRange.Cells(1, 1)
End Function

Private Function ReadStatus() As String
    On Error Resume Next
    ReadStatus = StatusCell().Value
End Function

' Every message starts with words of ours, so none is taken for a formula.
Private Function WriteStatus(ByVal message As String) As Boolean
    On Error GoTo Missing
    StatusCell().Value = message
    WriteStatus = ReadStatus() <> ""
Missing:
End Function

Private Sub Finish()
    busy = False
    AfterClick
End Sub
