"""Putting intervals into a workbook."""

import math

import numpy as np

from assa_xl.analysis.sampling.intervals import Findings
from assa_xl.cells import Value
from assa_xl.compiling.kernels import Array
from assa_xl.excel.xlsx import Package
from assa_xl.sheets.reports.uncertainty import NOTES, STATUS, Layout
from assa_xl.workbook.book import Book
from assa_xl.workbook.reports.tables import add_sheet, draw_charts, report_place, require_room, write_report
from assa_xl.workbook.stamps import UP_TO_DATE, stamp


def with_sheet(package: Package, book: Book, layout: Layout, years: int) -> Book:
    """The book, with the sheet added if it lacks it. Refuses one whose tables cannot be written."""
    if add_sheet(package, book.inputs, layout.tables):
        notices, book = book.notices, Book(package, book.label)
        book.notices += notices
    for table in (*map(layout.by_year, layout.groups), layout.widths):
        require_room(book, table, years)
    require_room(book, NOTES, 2)
    require_room(book, layout.parameters, 1)
    return book


def write_intervals(package: Package, book: Book, layout: Layout, findings: Findings) -> None:
    found, warning = findings.intervals, [f"WARNING: {findings.warning}"] if findings.warning else []
    everyone = layout.groups[0]
    places = report_place(book, layout.by_year(everyone)), report_place(book, layout.widths)
    book.notices += draw_charts(package, book, list(layout.charts(*places, len(found.years))))
    write_report(book, NOTES, [[note] for note in (findings.summary, *warning, layout.wording.left_out)])
    write_report(book, layout.parameters, findings.parameters)
    for group in layout.groups:
        columns = np.vstack([found.years, *(found.of(statistic, group) for statistic in layout.headlines)])
        write_report(book, layout.by_year(group), _cells(columns))
    limits = np.array([found.of(statistic, everyone) for statistic in layout.headlines])
    write_report(book, layout.widths, _cells(limits[:, 2] - limits[:, 1]))
    stamp(book.state, STATUS.name, f"{UP_TO_DATE}{findings.source}.", book.inputs, fitted=True)
    book.settle()


def _cells(columns: Array) -> list[list[Value]]:
    return [[value if math.isfinite(value) else None for value in line] for line in columns.T.tolist()]
