"""uncertainty."""

from argparse import Namespace

from assa_xl.cli.progress import Terminal
from assa_xl.cli.terminal import csv_file, finish, formatted, print_table, report_notices, say
from assa_xl.jobs.uncertainty import Request, uncertainty


def run(options: Namespace) -> None:
    asked = {name: getattr(options, name) for name in ("draws", "seed", "to", "resample", "workers", "scheduler")}
    request, save, csv = Request(**asked, export=options.csv == "-"), not options.no_save, csv_file(options.csv)
    done = uncertainty(options.book, request, output=options.output, save=save, csv=csv, watcher=Terminal())
    found, layout = done.findings.intervals, done.layout
    if finish(done.saved, options.csv, done.csv_text):
        rows = [[f"{layout.design.title}, {found.years[-1]}", *layout.wording.limits]]
        for line, form in zip(layout.headlines, layout.formats, strict=True):
            rows.append([line[0], *(formatted(each, form) for each in found.of(line, layout.groups[0])[:, -1])])
        print_table(rows)
    for remark in done.remarks:
        say(remark)
    report_notices(done.notes)
    if done.findings.warning:
        say(f"Warning: {done.findings.warning}")
