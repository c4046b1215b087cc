Option Explicit

' Each sex needs the other's prevalence, so the totals come first.
Private Sub Refresh()
    Sheet1.Calculate
    Sheet2.Range("B17:F17").Calculate
    Sheet2.Range("G17").Calculate
    Sheet3.Range("B17:F17").Calculate
    Sheet3.Range("G17").Calculate
    Sheet2.Calculate
    Worksheets("Female").Calculate
    Sheet4.Calculate
End Sub

Private Sub Record()
    Dim latest As Range
    Set latest = Sheet4.Range("B3:B9")
    ' Before the calculation this is still last year's population.
    Sheet1.Range("C31").Value = latest.Cells(2).Value
    Refresh
    latest.Copy
    Sheet4.Cells(3, 3 + latest.Cells(1).Value - Sheet1.Range("StartYear").Value).PasteSpecial xlPasteValues
End Sub

Sub ResetProj()
    Application.Calculation = xlCalculationManual
    Sheet4.Range("C3:AZ9").ClearContents
    Sheet4.Range("B3").Value = Sheet1.Range("StartYear").Value
    Refresh
    Sheet2.Range("B5:F16").Value = Sheet2.Range("B39:F50").Value
    Sheet3.Range("B5:F16").Value = Sheet3.Range("B39:F50").Value
    Record
End Sub

Sub ProjectOneYear()
    Refresh
    Sheet2.Range("B5:F16").Value = Sheet2.Range("B22:F33").Value
    Sheet3.Range("B5:F16").Value = Sheet3.Range("B22:F33").Value
    Sheet4.Range("B3").Value = Sheet4.Range("B3").Value + 1
    Record
End Sub

Sub ProjectToYear()
    Dim k%
    For k = Sheet4.Range("B3").Value To Sheet1.Range("SpecYear").Value - 1
        ProjectOneYear
    Next
End Sub
