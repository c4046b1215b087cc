"""compare."""

from argparse import Namespace

from assa_xl.analysis.comparison import Comparison
from assa_xl.cli.progress import Terminal
from assa_xl.cli.terminal import csv_file, finish, formatted, print_table, printable, report_notices
from assa_xl.cli.wildcards import expanded
from assa_xl.jobs.compare import compare
from assa_xl.sheets.reports.comparison import programmes, summed
from assa_xl.workbook.reports.comparison import limits, period, programme_lines, totals


def run(options: Namespace) -> None:
    save, csv = not options.no_save, csv_file(options.csv)
    scenarios = [("", each) for each in expanded(options.scenarios, options.book, options.output, csv)]
    given = {name: getattr(options, name) for name in ("to", "draws", "output")}
    done = compare(options.book, scenarios, save=save, csv=csv, export=options.csv == "-", watcher=Terminal(), **given)
    report_notices(done.notes)
    if finish(done.saved, options.csv, done.csv_text):
        _print_totals(done.comparison)
        if done.comparison.intervals:
            _print_intervals(done.comparison)
        _print_programmes(done.comparison)


def _in_words(averted: float) -> str:
    number = round(averted)
    return f"{abs(number):,} {'averted' if number > 0 else 'additional'}" if number else "0"


def _print_totals(comparison: Comparison) -> None:
    print(printable(f"Totals {period(comparison)}, and differences from {comparison.first}"))
    flows = summed(comparison.design)
    rows = [["Scenario", *(text for each in flows for text in (each.label, "difference"))]]
    for label, numbers in totals(comparison):
        pairs = (numbers[k :: len(flows)] for k in range(len(flows)))
        rows.append([label, *(text for total, averted in pairs for text in (f"{total:,.0f}", _in_words(averted)))])
    print_table(rows)


def _print_intervals(comparison: Comparison) -> None:
    print(f"\nThose differences in {comparison.source}")
    rows = [["Scenario", "", "Median", "95% interval: from", "to"]]
    for label, numbers in limits(comparison):
        for k, flow in enumerate(summed(comparison.design)):
            median, low, high = numbers[3 * k : 3 * k + 3]
            rows.append(
                [label * (not k), flow.label, *map(_in_words, (median, *sorted((low, high), reverse=median < 0)))]
            )
    print_table(rows, left=2)


def _print_programmes(comparison: Comparison) -> None:
    lines = list(programme_lines(comparison))
    for year in dict.fromkeys(year for _, year, _ in lines):
        columns = [numbers for _, when, numbers in lines if when == year]
        rows = [[f"In {year}", *comparison.projections]]
        for panel, *values in zip(programmes(comparison.design), *columns, strict=True):
            rows.append([panel.statistic.label, *(formatted(value, panel.format) for value in values)])
        print()
        print_table(rows)
