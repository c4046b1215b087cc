"""The workbook of differences: a summary, the differences, and every compared figure with them highlighted."""

import io
import math
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import xlsxwriter

from assa_xl.errors import InputError
from assa_xl.excel.xlsx import Package
from assa_xl.legacy.verifying.figures import Figure, Line
from assa_xl.legacy.verifying.verdict import Verdict

TITLE = "Differences found by assa-xl verify"
MOST_LISTED = 10_000
_OWN_SHEETS = ("Summary", "Differences", "Rows")
_FAILED, _ACCEPTED = "#FFC7CE", "#FFEB9C"


def is_report(path: Path) -> bool:
    try:
        return Package.open(path).values(_OWN_SHEETS[0]).get((1, 1)) == TITLE
    except InputError:
        return False


def differences_workbook(verdict: Verdict, compared: str) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        writer = _Writer(workbook, verdict)
        writer.summary(compared)
        writer.differences()
        writer.readings()
        by_sheet: dict[str, dict[Line, list[Figure]]] = {}
        for figure in verdict.comparison.figures:
            by_sheet.setdefault(figure.line.sheet, {}).setdefault(figure.line, []).append(figure)
        for number, (sheet, lines) in enumerate(by_sheet.items(), 1):
            writer.figures(f"{sheet} {number}" if sheet.title() in _OWN_SHEETS else sheet, lines)
    return file.getvalue()


class _Writer:
    def __init__(self, workbook: Any, verdict: Verdict) -> None:
        self.workbook, self.verdict = workbook, verdict
        self.fills = dict.fromkeys(verdict.accepted, _ACCEPTED) | dict.fromkeys(verdict.failed, _FAILED)
        self.style = cache(lambda **look: workbook.add_format({name: value for name, value in look.items() if value}))

    def sheet(self, name: str, columns: Sequence[tuple[str | int, int]], numbers: range = range(0)) -> Any:
        sheet = self.workbook.add_worksheet(name)
        for k, (heading, width) in enumerate(columns):
            sheet.set_column(k, k, width)
            style = self.style(bold=True, bottom=1, bg_color="#DDE5F0", align="right" if k in numbers else "left")
            sheet.write(0, k, heading, style)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def number(self, sheet: Any, row: int, column: int, value: float, form: str, fill: str | None = None) -> None:
        if math.isfinite(value):
            sheet.write_number(row, column, value, self.style(num_format=form, bg_color=fill))
        else:
            sheet.write_string(row, column, "no number", self.style(align="right", bg_color=fill))

    def summary(self, compared: str) -> None:
        sheet, verdict = self.sheet(_OWN_SHEETS[0], [(TITLE, 130)]), self.verdict
        sheet.hide_gridlines(2)
        skipped = sum(not reading.compared for reading in verdict.comparison.readings)
        lines: list[tuple[str, str | None]] = [(f"Workbook: {compared}", None), ("", None)]
        lines += [(text, None) for text in verdict.findings()]
        lines += [(f"Rows of Results that were not compared: {skipped:,}. See the sheet Rows.", None)] * bool(skipped)
        lines += [("", None), ("Red: outside the tolerance", _FAILED), ("Yellow: outside it, and accepted", _ACCEPTED)]
        lines += [("Difference is ours less the stored figure, over the stored figure.", None), ("", None)]
        lines += [(f"Note: {notice}", None) for notice in dict.fromkeys(verdict.notices)]
        for row, (text, fill) in enumerate(lines, 1):
            sheet.write_string(row, 0, text, self.style(text_wrap=True, valign="top", bg_color=fill))

    def differences(self) -> None:
        columns = [("Cell", 26), ("Figure", 44), ("Process", 30), ("Year", 7), ("Stored", 15), ("Ours", 15)]
        sheet = self.sheet(_OWN_SHEETS[1], [*columns, ("Difference", 12), ("  Accepted because", 50)], range(3, 7))
        sheet.freeze_panes(1, 0)
        figures = [*self.verdict.largest, *self.verdict.accepted]
        for row, figure in enumerate(figures[:MOST_LISTED], 1):
            for column, text in enumerate((str(figure.cell), figure.what, figure.line.process)):
                sheet.write_string(row, column, text)
            sheet.write_number(row, 3, figure.year)
            for column, value in ((4, figure.theirs), (5, figure.ours)):
                self.number(sheet, row, column, value, _form([figure]))
            self.number(sheet, row, 6, figure.relative, "+0.00%;-0.00%", self.fills[figure])
            if entry := self.verdict.accepted.get(figure):
                sheet.write_string(row, 7, entry.reason, self.style(indent=1))
        if not 0 < len(figures) <= MOST_LISTED:
            text = f"and {len(figures) - MOST_LISTED:,} more, highlighted on their sheets" if figures else "None"
            sheet.write_string(min(len(figures), MOST_LISTED) + 1, 0, text)

    def readings(self) -> None:
        if readings := self.verdict.comparison.readings:
            sheet = self.sheet(_OWN_SHEETS[2], [("Cell", 26), ("Label", 50), ("Compared", 11), ("Read as", 70)])
            sheet.freeze_panes(1, 0)
            for row, (cell, label, meaning, compared) in enumerate(readings, 1):
                for column, text in enumerate((str(cell), label, "yes" if compared else "no", meaning)):
                    sheet.write_string(row, column, text, self.style(bold=not compared))

    def figures(self, name: str, lines: dict[Line, list[Figure]]) -> None:
        """Three rows for each line, except one that is zero throughout."""
        across = sorted({figure.across for figures in lines.values() for figure in figures})
        title = "Age" if next(iter(lines)).step else "Year"
        headings: list[tuple[str | int, int]] = [("Figure", 40), (title, 11), *((each, 12) for each in across)]
        sheet = self.sheet(name, headings, range(2, len(headings)))
        sheet.freeze_panes(1, 2)
        shown = {line: own for line, own in lines.items() if any(figure.theirs or figure.ours for figure in own)}
        colours = {self.fills.get(figure) for own in shown.values() for figure in own}
        if colour := next((each for each in (_FAILED, _ACCEPTED) if each in colours), None):
            sheet.set_tab_color("#C00000" if colour == _FAILED else "#FFC000")
        columns = {each: k for k, each in enumerate(across, 2)}
        for k, (line, figures) in enumerate(shown.items()):
            row, form = 1 + 3 * k, _form(figures)
            fills = [self.fills.get(figure) for figure in figures]
            worst = _FAILED if _FAILED in fills else _ACCEPTED if _ACCEPTED in fills else None
            sheet.write_string(row, 0, line.label, self.style(bold=True, bg_color=worst))
            sheet.write_column(row, 1, ("stored", "ours", "difference"), self.style(font_color="#595959"))
            for figure, fill in zip(figures, fills, strict=True):
                column = columns[figure.across]
                self.number(sheet, row, column, figure.theirs, form, fill)
                self.number(sheet, row + 1, column, figure.ours, form, fill)
                self.number(sheet, row + 2, column, round(figure.relative, 12), "+0.00%;-0.00%;0%", fill)


def _form(figures: Sequence[Figure]) -> str:
    size = max(abs(figure.theirs) for figure in figures)
    return "#,##0" if size >= 10_000 else "#,##0.00" if size >= 10 else "0.00000"
