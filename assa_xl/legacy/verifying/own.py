"""The Results that one of our own workbooks stores, against a fresh projection of its red cells."""

import math
from dataclasses import replace

from assa_xl.cells import Cell
from assa_xl.errors import Problem
from assa_xl.legacy.verifying.figures import OWN, Comparison, Figure, Line, process_of_indicator
from assa_xl.outputs.indicators import COUNT
from assa_xl.projection import plan
from assa_xl.workbook.book import Book
from assa_xl.workbook.earlier import earlier_values


def compare_own(book: Book) -> Comparison:
    """From the start, with any population that came from an original put in at its year, as it was."""
    saved = book.origin("current")
    timeline = plan(book.inputs, max(saved.year if saved else 0, book.inputs.start_year))
    if saved and saved.start == timeline.start:
        timeline = replace(timeline, people=saved.people)
    comparison = Comparison(notices=book.notices)
    if saved and any(earlier_values(saved, book.inputs)):
        message = "it was projected with other assumptions than its red cells now show, in some years or in all"
        comparison.notices.append(Problem(book.label, message))
    outcome = book.follow(timeline)
    unclaimed = [(each, each.lines(outcome.projection.series[each.group])) for each in book.unclaimed_results()]
    for results, lines in (*outcome.sheets, *unclaimed):
        years = results.years
        labels = {row: line.label for row, line in results.standard.items() if line.indicator}
        labels |= {row: label for row, label in results.user.items() if row in lines}
        for row, label in sorted(labels.items()):
            line = Line(results.sheet, row, label, OWN, False)
            if row in results.standard:
                name = results.standard[row].indicator
                indicator = book.design.indicators[name]
                line = line._replace(process=process_of_indicator(name, indicator), is_count=indicator.format == COUNT)
            fresh = dict(zip(lines[results.header], lines[row], strict=True))
            places = {**years, results.latest: timeline.year} if row in results.standard else years
            for column, year in places.items():
                pair = [results.values.get((row, column)), fresh.get(year)]
                stored, ours = (value if isinstance(value, float) else math.nan for value in pair)
                if (row, column) in results.formulas or (math.isnan(stored) and math.isnan(ours)):
                    continue
                own = line._replace(label=f"{label} (LATEST)") if column == results.latest else line
                comparison.figures.append(Figure(own, Cell(results.sheet, row, column), year, stored, ours))
    return comparison
