"""Editing workbooks and running commands as a user would."""

import csv
import io
import zipfile
from dataclasses import dataclass

import openpyxl

from assa_xl.cells import Area, Block
from assa_xl.excel.xlsx import Package


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def faults(self):
        """The notes, but for that which every run of an older model past its data has."""
        return [line for line in self.err.splitlines() if "Note" in line and "past its data" not in line]

    @property
    def export(self):
        assert self.status == 0, self.err
        return read_export(self.out)


def read_export(text):
    """{(indicator, group, sex, ages, year): value}"""
    rows = csv.DictReader(io.StringIO(text))
    key = ("indicator", "group", "sex", "ages")
    return {(*map(row.get, key), int(row["year"])): float(row["value"]) if row["value"] else None for row in rows}


def line(export, indicator, sex="both", ages="all", group="all"):
    return {key[-1]: value for key, value in export.items() if key[:-1] == (indicator, group, sex, ages)}


def where(package, name):
    """A defined name, or an address."""
    targets = {defined.name: defined.target for defined in package.defined_names()}
    return Area.parse(targets.get(name, name))


def type_in(path, cells):
    """Values, by name or address, with the rest of the file kept."""
    package = Package.open(path)
    package.write([Block(*where(package, name)[:3], [[value]]) for name, value in cells.items()])
    package.save(path)


def cell_value(path, name):
    package = Package.open(path)
    sheet, row, column = where(package, name)[:3]
    return package.values(sheet).get((row, column))


def edit(path, change):
    """Through openpyxl, which also drops every stored result of a formula."""
    book = openpyxl.load_workbook(path, keep_vba=path.suffix == ".xlsm")
    change(book)
    book.save(path)


def results_rows(path, sheet="Results"):
    """{label: [LATEST, first year, ...]}"""
    values, rows = Package.open(path).values(sheet), {}
    for (row, column), value in sorted(values.items()):
        if column > 1 and (row, 1) in values:
            rows.setdefault(values[row, 1], []).append(value)
    return rows


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
