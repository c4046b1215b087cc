Public Const PEAK_AGE As Double = 21

Function Infected(people As Range) As Double
    Dim cell As Range, total As Double
    For Each cell In people
        total = total + cell.Value
    Next
    If total = 0 Then Exit Function
    Infected = 1 - people.Cells(1, 1).Value / total
End Function

Function Activity(age)
    Select Case age
        Case 14, 15
            Activity = 0.25
        Case Is <= PEAK_AGE
            Activity = Sqr(age - 14) / 2
        Case Else
            Activity = 1.4 * Exp(-((age - PEAK_AGE) ^ 2) / 30)
    End Select
End Function

Function Infection(ByVal rate As Double, ByVal prevalence As Double, ByVal partners As Double) As Double
    Infection = 1 - (1 - prevalence * (1 - Exp(-rate))) ^ (2 * partners)
End Function

Function Makeham(age As Integer, level As Double, sex As String, Optional slope As Double = 0.08) As Double
    Makeham = level * Exp(slope * (age - 14)) + IIf(LCase(sex) = "male", 0.001, 0) * Log(age)
End Function

Function Improvement(ByVal years As Long) As Double
    If years <= 0 Then
        Improvement = 1
    ElseIf years Mod 2 = 0 Then
        Improvement = 0.98 * Improvement(years - 1)
    Else
        Improvement = 0.995 * Improvement(years - 1)
    End If
End Function

Function Weighted(people As Range, rates As Range) As Double
    For k = 1 To people.Columns.Count
        Weighted = Weighted + people(1, k).Value * rates.Cells(k).Value
    Next k
End Function
