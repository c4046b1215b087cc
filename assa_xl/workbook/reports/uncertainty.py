"""Putting intervals into a workbook."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from assa_xl.analysis.parameters import Parameter
from assa_xl.analysis.sampling.diagnostics import Diagnostics
from assa_xl.analysis.sampling.intervals import QUANTILES, Intervals
from assa_xl.cells import Value
from assa_xl.compiling.kernels import Array
from assa_xl.excel.xlsx import Package
from assa_xl.sheets.reports.uncertainty import NOTES, STATUS, Layout
from assa_xl.workbook.book import Book
from assa_xl.workbook.reports.tables import add_sheet, draw_charts, report_place, write_report
from assa_xl.workbook.stamps import stamp


def with_sheet(package: Package, book: Book, layout: Layout) -> Book:
    """The book, with the sheet added if it lacks it. Refuses one whose tables cannot be written."""
    if add_sheet(package, book.inputs, layout.tables):
        notices, book = book.notices, Book(package, book.label)
        book.notices += notices
    for table in layout.tables:
        report_place(book, table)
    return book


def parameter_lines(parameters: Sequence[Parameter], draws: Array, diagnostics: Diagnostics) -> Iterator[list[Value]]:
    limits = np.quantile(draws, QUANTILES, axis=0).T.tolist()
    for parameter, own, *mixing in zip(parameters, limits, diagnostics.r_hat, diagnostics.effective, strict=True):
        yield [parameter.key, *(float(f"{value:.5g}") for value in (parameter.value, *own)), *mixing]


def write_intervals(
    package: Package,
    book: Book,
    layout: Layout,
    found: Intervals,
    parameters: Sequence[Sequence[Value]],
    status: str,
    notes: Sequence[str],
) -> None:
    """`status` stands for as long as the assumptions do. There is room for two `notes`."""
    everyone = layout.groups[0]
    places = report_place(book, layout.by_year(everyone)), report_place(book, layout.widths)
    book.notices += draw_charts(package, book.inputs, list(layout.charts(*places, len(found.years))))
    write_report(book, NOTES, [[note] for note in (*notes, layout.wording.left_out)])
    write_report(book, layout.parameters, parameters)
    for group in layout.groups:
        columns = np.vstack([found.years, *(found.of(statistic, group) for statistic in layout.headlines)])
        write_report(book, layout.by_year(group), _cells(columns))
    limits = np.array([found.of(statistic, everyone) for statistic in layout.headlines])
    write_report(book, layout.widths, _cells(limits[:, 2] - limits[:, 1]))
    stamp(book.state, STATUS.name, status, book.inputs, fitted=True)
    book.settle()


def _cells(columns: Array) -> list[list[Value]]:
    return [[value if math.isfinite(value) else None for value in line] for line in columns.T.tolist()]
