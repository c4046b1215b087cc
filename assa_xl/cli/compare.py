"""compare."""

from argparse import Namespace

from assa_xl.cli.terminal import csv_file, finish, formatted, print_table, printable, report_notices
from assa_xl.cli.wildcards import expanded
from assa_xl.jobs.compare import compare
from assa_xl.outputs.indicators import COUNT
from assa_xl.sheets.reports.comparison import summed
from assa_xl.workbook.reports.comparison import period, totals


def run(options: Namespace) -> None:
    save, csv = not options.no_save, csv_file(options.csv)
    scenarios = [("", each) for each in expanded(options.scenarios, options.book, options.output, csv)]
    done = compare(options.book, scenarios, to=options.to, output=options.output, save=save, csv=csv)
    report_notices(done.notes)
    if not finish(done.saved, options.csv, done.csv_text):
        return
    comparison = done.comparison
    print(printable(f"Totals {period(comparison)}, and those averted against {comparison.first}"))
    flows = summed(comparison.design)
    rows = [["Scenario", *(text for each in flows for text in (each.label, "averted"))]]
    for label, numbers in totals(comparison):
        paired = (number for k in range(len(flows)) for number in numbers[k :: len(flows)])
        rows.append([label, *(formatted(round(number), COUNT) for number in paired)])
    print_table(rows)
