"""provinces and paste."""

from argparse import Namespace

from assa_xl.cli.outputs import Destinations, check_new
from assa_xl.cli.terminal import printable, report_notices
from assa_xl.excel.xlsx import Package, write_atomically
from assa_xl.workbook.files import wants_macros
from assa_xl.workbook.provinces import pasting
from assa_xl.workbook.provinces.source import Source


def make(options: Namespace) -> None:
    from assa_xl.workbook.provinces.making import provinces_workbook

    path = options.book
    check_new(path)
    write_atomically(path, provinces_workbook(wants_macros(path)), overwrite=False)
    print(printable(f"Made {path}: the assumptions of the nine provinces."))


def paste(options: Namespace) -> None:
    source = Source(Package.open(options.source), str(options.source))
    path = options.book or source.destination(options.source.parent)
    to = Destinations(options, path, [options.source])
    package, message, notices = pasting.paste(source.province(options.province), path)
    report_notices([*source.notices, *notices])
    to.save(package)
    print(printable(message))
