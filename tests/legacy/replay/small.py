"""A tiny projection with buttons, for tests of the command. Its population is 1000 x (1 + Growth) ^ years."""

import io

import xlsxwriter

from tests.legacy.replay.standins.book import vba_project

SOURCE = """
Sub Record()
    Set latest = Sheets("Results").Range("B2:B9")
    latest.Offset(0, Range("CurrYear").Value - 1984).Value = latest.Value
End Sub
Sub Again()
    Range("CurrYear").Value = 1985
    Range("People").Value = 1000
    If Range("Clears").Value Then Sheets("Results").Range("C2:IV9").ClearContents
    Calculate
    Record
End Sub
Sub Forward()
    Calculate
    Range("People").Value = Sheets("Model").Range("B2").Value
    Range("CurrYear").Value = Range("CurrYear").Value + 1
    Calculate
    Record
End Sub
Sub ForwardFive()
    For i = 1 To 5
        Forward
    Next i
End Sub
Sub ForwardAll()
    Do While Range("CurrYear").Value < Sheets("Assumptions").Range("G7").Value
        Forward
    Loop
End Sub
"""
BUTTONS = (("Reset Projection to Zero", "Again"), ("Project One Year", "Forward"), ("To specific year", "ForwardAll"))
ROWS = (("Total population", 1), ("AIDS deaths", 0.01))


def small_book(path, buttons=BUTTONS, more="", rows=ROWS, cells=None, results=("Results",)):
    """It stands at 1988. Each of `rows` is a label and a share of the population, and perhaps a number format."""
    people = [1000 * 1.1**years for years in range(4)]
    with xlsxwriter.Workbook(path) as file:
        file.set_calc_mode("manual")
        file.calc_on_load = False
        front, model = file.add_worksheet("Assumptions"), file.add_worksheet("Model")
        front.write_column("A1", ["Growth", "Clears", "Treatment", "Region"])
        front.write_column("B1", [0.1, True, 1, "North"])
        front.write("G7", 1988)
        model.write_column("A1", ["BEFORE", "AFTER"])
        model.write("B1", people[-1])
        model.write_formula("B2", "=B1*(1+Growth)", None, people[-1] * 1.1)
        for address, (formula, result) in (cells or {}).items():
            model.write_formula(address, formula, None, result)
        for name in results:
            sheet = file.add_worksheet(name)
            sheet.set_column(0, 0, 24)
            sheet.write_row("A1", ["STATISTIC", "LATEST"])
            sheet.write_row("A2", ["Year", 1988, *range(1985, 1989)])
            for row, (label, share, *shown) in enumerate(rows, 2):
                style = file.add_format({"num_format": shown[0]}) if shown else None
                sheet.write_string(row, 0, label)
                sheet.write_formula(row, 1, f"=People*{share}", style, people[-1] * share)
                sheet.write_row(row, 2, [each * share for each in people])
        chart = file.add_chart({"type": "line"})
        chart.add_series({"categories": f"='{results[0]}'!$C$2:$M$2", "values": f"='{results[0]}'!$C$3:$M$3"})
        front.insert_chart("A10", chart)
        names = {"Growth": "Assumptions!$B$1", "Clears": "Assumptions!$B$2", "People": "Model!$B$1"}
        for name, target in (names | {"CurrYear": f"'{results[0]}'!$B$2"}).items():
            file.define_name(name, f"={target}")
        if path.suffix == ".xlsm":
            for k, (caption, macro) in enumerate(buttons):
                front.insert_button(2 + 2 * k, 3, {"caption": caption, "macro": macro, "width": 180})
            project = vba_project({"Module1": SOURCE + more}, 2 + len(results))
            file.add_vba_project(io.BytesIO(project), is_stream=True)
    return path
