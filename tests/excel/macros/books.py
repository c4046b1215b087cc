"""A small workbook in memory, with macros."""

import pytest

from assa_xl.cells import Area, Cell
from assa_xl.errors import InputError
from assa_xl.excel.macros import Macros, Module
from assa_xl.excel.recalc import Spreadsheet
from tests.workbook.memory import MemoryDocument


class Book:
    """Sheets One and Two, with a chart between. `body` is that of Main, from line 2 of Module1; ` | ` ends a line."""

    def __init__(self, body, rest="", cells=None, names=(), modules=(), automatic=True, seconds=20, name="book.xlsm"):
        sheets = {"One": {}, "Two": {}}
        for address, value in (cells or {}).items():
            sheets[Area.parse(address, "One").sheet][address.split("!")[-1]] = value
        self.sheet = Spreadsheet(MemoryDocument(sheets, names))
        head, _, rest = rest.rpartition("---")
        source = (f"{head} | " if head else "") + f"Sub Main() | {body} | End Sub | {rest}"
        modules = [Module("Module1", source), *modules]
        self.macros = Macros(
            self.sheet,
            [module._replace(source=module.source.replace(" | ", "\r\n")) for module in modules],
            code_names={"Sheet1": "One", "Sheet2": "Two"},
            tabs=["One", "Plot", "Two"],
            active="One",
            selections={},
            name=name,
            seconds=seconds,
        )
        self.sheet.calculate()
        self.sheet.automatic = automatic

    def run(self):
        assert self.macros.problems() == []
        self.macros.run("Main")
        return self

    def stop(self):
        with pytest.raises(InputError) as stopped:
            self.macros.run("Main")
        return str(stopped.value)

    def __getitem__(self, address):
        rows = self.sheet.read(Area.parse(address, "One"))
        return [value for row in rows for value in row] if ":" in address else rows[0][0]

    def formula(self, address):
        return self.sheet.formula(Cell(*Area.parse(address, "One")[:3]))


def result(body, rest="", **settings):
    """What `body` leaves in r, as text."""
    return Book(f'{body} | Sheets("Two").Range("Z1") = "\'" & r', rest, **settings).run()["Two!Z1"]
