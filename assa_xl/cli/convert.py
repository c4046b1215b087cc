"""convert."""

from argparse import Namespace

from assa_xl.cli.outputs import check_new
from assa_xl.cli.terminal import printable, say
from assa_xl.errors import Problem, refuse
from assa_xl.excel.bulk import in_bulk
from assa_xl.legacy.carrying.carry import carry_over
from assa_xl.legacy.carrying.report import add_report, cell_sources, report_lines
from assa_xl.legacy.finding.conversion import Conversion, read_legacy
from assa_xl.legacy.finding.mapfile import map_text, write_map
from assa_xl.legacy.reading.source import open_legacy
from assa_xl.workbook.files import new_book


@in_bulk()
def run(options: Namespace) -> None:
    path = options.output
    check_new(path)
    source = open_legacy(options.legacy)
    conversion = read_legacy(source, options.map)
    if conversion.unresolved:
        _print(conversion, [])
        for problem in conversion.unresolved:
            say(problem)
        waiting = [finding for finding in conversion.findings.values() if finding.unresolved]
        written = write_map(path, map_text(conversion.layout, waiting, conversion.given))
        say("assa-xl replay needs no input to be found: it runs the original's own formulas and macros.")
        raise refuse("", f"No workbook was made. Edit {written}, and convert again with --map and that file.")
    package, _ = new_book(conversion.inputs, cell_sources(conversion), path)
    carried = carry_over(source, conversion, package)
    sheet = add_report(package, conversion, carried)
    package.save(path, overwrite=False)
    _print(conversion, carried)
    say(f"Made {path}: {conversion.inputs.design.title}. This report is on its sheet {sheet}.")


def _print(conversion: Conversion, carried: list[Problem]) -> None:
    print("\n".join(map(printable, report_lines(conversion, carried))), flush=True)
