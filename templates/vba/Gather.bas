' Python calls this during a click in Excel. A question costs far less here than from another program.
Option Explicit

' A row for each thing, and a column for each path, as in "Name,UsedRange.Address". The things are "Names",
' "Worksheets", or ranges, as in "Results/A1:B2/Young/C3". After any error the answer is Empty.
Public Function GatherProperties(ByVal things As String, ByVal paths As String) As Variant
    Dim items As Object, item As Variant, wanted As Variant, found() As Variant, i As Long, j As Long
    On Error GoTo Failed
    If things = "Names" Then
        Set items = ThisWorkbook.Names
    ElseIf things = "Worksheets" Then
        Set items = ThisWorkbook.Worksheets
    Else
        Set items = RangesIn(things)
    End If
    wanted = Split(paths, ",")
    ReDim found(0 To items.Count - 1, 0 To UBound(wanted))
    For Each item In items
        For j = 0 To UBound(wanted)
            found(i, j) = ValueAt(item, wanted(j))
        Next j
        i = i + 1
    Next item
    GatherProperties = found
Failed:
End Function

Private Function RangesIn(ByVal things As String) As Object
    Dim parts As Variant, k As Long, listed As New Collection
    parts = Split(things, "/")
    For k = 0 To UBound(parts) Step 2
        listed.Add ThisWorkbook.Worksheets(CStr(parts(k))).Range(CStr(parts(k + 1)))
    Next k
    Set RangesIn = listed
End Function

Private Function ValueAt(ByVal item As Object, ByVal path As String) As Variant
    Dim parts As Variant, owner As Object, k As Long
    parts = Split(path, ".")
    Set owner = item
    For k = 0 To UBound(parts) - 1
        Set owner = CallByName(owner, CStr(parts(k)), vbGet)
    Next k
    ValueAt = CallByName(owner, CStr(parts(UBound(parts))), vbGet)
End Function
