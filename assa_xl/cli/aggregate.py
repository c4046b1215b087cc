"""aggregate."""

from argparse import Namespace

from assa_xl.analysis.aggregation import aggregate
from assa_xl.cli.books import print_series
from assa_xl.cli.outputs import Destinations
from assa_xl.cli.terminal import report_notices
from assa_xl.errors import Problem, refuse
from assa_xl.excel.xlsx import Package
from assa_xl.export import as_text, csv_text, records, series_lines
from assa_xl.projection import EVERYONE


def run(options: Namespace) -> None:
    if options.output and options.output.suffix.lower() != ".xlsx":
        raise refuse(options.output, "the name must end in .xlsx: this workbook holds only results, and no buttons.")
    to = Destinations(options, None, options.books)
    notices: list[Problem] = []
    total = aggregate(options.books, options.to, options.origin, notices)
    report_notices(notices)
    if to.book:
        from assa_xl.workbook.making.totals import totals_workbook

        inputs = [part.projection.timeline.inputs for part in total.parts]
        sources = [(part.name, part.path.name, own.design.title) for part, own in zip(total.parts, inputs, strict=True)]
        to.save(Package.from_bytes(totals_workbook(inputs[0], total.series, sources), str(to.book)))
    if to.csv:
        lines = series_lines({as_text(name): series for name, series in total.series.items()}, options.by_age)
        to.export(csv_text(records(lines, total.years)))
    if not to.quiet:
        title = f"Sum of {', '.join(part.name for part in total.parts)}"
        print_series(total.series[EVERYONE], total.design, title if len(title) < 45 else f"Sum of {len(total.parts)}")
