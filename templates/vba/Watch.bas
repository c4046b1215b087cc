' A long click in LibreOffice: show Python's progress, with a Stop button, until it replies.
'
' The workbook's window is disabled meanwhile, since the reply is for the cells as they were in the snapshot.
Option Explicit

Private Const PAUSE As Long = 200
Private Const PATIENCE As Long = 450 ' pauses without a sign of life

Private halted As Boolean

Public Sub AwaitReply(book As Object, files As Object, ByVal folder As String)
#If Win32 Or Mac Then
#Else
    Dim owner As Object, box As Object, seen As String, latest As String, silent As Long
    Set owner = book.CurrentController.Frame.ContainerWindow
    halted = False
    Set box = ProgressBox(owner)
    On Error GoTo Restore
    owner.setEnable False
    box.setEnable True
    Do While silent < PATIENCE And Not files.exists(folder & "/reply.txt")
        Wait PAUSE
        If halted Then
            ShowStatus "Stopped. Nothing was changed."
            files.kill folder & "/snapshot.xlsx"
            Exit Do
        End If
        latest = LatestProgress(files, folder)
        silent = silent + 1
        If latest <> "" And latest <> seen Then
            silent = 0
            seen = latest
            box.getControl("news").Text = Mid(latest, InStr(latest, " ") + 1)
        End If
    Loop
Restore:
    owner.setEnable True
    box.dispose
#End If
End Sub

#If Win32 Or Mac Then
#Else
Public Sub Halt_actionPerformed(cause As Variant)
    halted = True
End Sub

Public Sub Halt_disposing(cause As Variant)
End Sub

' A count, which shows that Python is alive, a space and the text.
Private Function LatestProgress(files As Object, ByVal folder As String) As String
    Dim lines As Variant
    On Error GoTo Unreadable
    If Not files.exists(folder & "/progress.txt") Then Exit Function
    lines = ReadLines(files, folder & "/progress.txt")
    LatestProgress = lines(0)
Unreadable:
End Function

Private Function ProgressBox(owner As Object) As Object
    Dim plan As Object, part As Object, box As Object
    Set plan = CreateUnoService("com.sun.star.awt.UnoControlDialogModel")
    PlaceAt plan, 100, 80, 260, 48
    plan.Title = "assa-xl"
    plan.Closeable = False
    Set part = plan.createInstance("com.sun.star.awt.UnoControlFixedTextModel")
    PlaceAt part, 8, 8, 244, 12
    part.Label = "Starting"
    plan.insertByName "news", part
    Set part = plan.createInstance("com.sun.star.awt.UnoControlButtonModel")
    PlaceAt part, 105, 26, 50, 15
    part.Label = "Stop"
    plan.insertByName "halt", part
    Set box = CreateUnoService("com.sun.star.awt.UnoControlDialog")
    box.setModel plan
    box.createPeer owner.getToolkit(), owner
    box.getControl("halt").addActionListener CreateUnoListener("Halt_", "com.sun.star.awt.XActionListener")
    box.setVisible True
    Set ProgressBox = box
End Function

Private Sub PlaceAt(part As Object, ByVal x As Long, ByVal y As Long, ByVal across As Long, ByVal down As Long)
    part.PositionX = x
    part.PositionY = y
    part.Width = across
    part.Height = down
End Sub
#End If
