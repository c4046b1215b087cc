"""Typing lines and formulas into a workbook, and reading the lines of a report."""

import zipfile

from assa_xl.cells import Block
from assa_xl.excel.xlsx import Package
from tests.books import parts, type_in, where


def list_in(path, **listings):
    package = Package.open(path)
    for name, lines in listings.items():
        area = where(package, name)
        rows = [[*line, *[None] * (area.width - len(line))] for line in [*lines, *[()] * (area.height - len(lines))]]
        package.write([Block(*area[:3], rows)])
    package.save(path)


def formula_in(path, name, text):
    type_in(path, {name: 987654.25})
    contents = parts(path)
    with zipfile.ZipFile(path, "w") as archive:
        for part, data in contents.items():
            archive.writestr(part, data.replace(b"<v>987654.25</v>", f"<f>{text[1:]}</f>".encode()))


def report(path, name):
    package = Package.open(path)
    area = where(package, name)
    values = package.values(area.sheet)
    rows = ([values.get((r, c)) for c in range(area.left, area.right + 1)] for r in range(area.top, area.bottom + 1))
    return [row for row in rows if row[0] is not None]
