"""compare."""

from argparse import Namespace
from pathlib import Path

from assa_xl.analysis.comparison import Comparison, compare
from assa_xl.cli.outputs import Destinations
from assa_xl.cli.terminal import formatted, print_table, printable, report_notices
from assa_xl.errors import refuse
from assa_xl.export import COLUMNS, as_text, csv_text, records, standard_lines
from assa_xl.inputs.cautions import cautions
from assa_xl.outputs.indicators import COUNT
from assa_xl.sheets.reports.comparison import MOST_SCENARIOS, summed
from assa_xl.workbook.files import open_book
from assa_xl.workbook.reports.comparison import enter_comparison, period, totals


def run(options: Namespace) -> None:
    package, book = open_book(options.book)
    to = Destinations(options, options.book, [Path(each) for each in options.scenarios])
    if to.book and len(options.scenarios) > MOST_SCENARIOS:
        raise refuse("SCENARIO", f"the sheet has room for {MOST_SCENARIOS} scenarios, not {len(options.scenarios)}")
    comparison = compare(book.inputs, options.scenarios, options.to, book.notices)
    book.note_fresh_start("Each scenario starts from the assumptions as they now stand, in the start year")
    for projection in comparison.projections.values():
        for _, inputs in projection.timeline.periods:
            book.notices += cautions(inputs, projection.timeline.year)
    if to.book:
        enter_comparison(package, book, comparison)
    report_notices(book.notices)
    to.save(package)
    if to.csv:
        rows = (
            (*record, as_text(name))
            for name, projection in comparison.projections.items()
            for record in records(standard_lines(projection), projection.years)
        )
        to.export(csv_text(rows, (*COLUMNS, "scenario")))
    if not to.quiet:
        print_totals(comparison)


def print_totals(comparison: Comparison) -> None:
    print(printable(f"Totals {period(comparison)}, and those averted against {comparison.first}"))
    flows = summed(comparison.design)
    rows = [["Scenario", *(text for each in flows for text in (each.label, "averted"))]]
    for label, numbers in totals(comparison):
        paired = (number for k in range(len(flows)) for number in numbers[k :: len(flows)])
        rows.append([label, *(formatted(round(number), COUNT) for number in paired)])
    print_table(rows)
