"""A workbook in memory whose rows and columns can be inserted, with the names adjusted as Excel adjusts them."""

from functools import cache
from pathlib import Path

from assa_xl.cells import Area
from assa_xl.errors import InputError
from assa_xl.excel.snapshot import Snapshot
from assa_xl.excel.xlsx import Package
from assa_xl.inputs.changes import differences
from assa_xl.sheets.design import design
from assa_xl.workbook.reading.reader import Reader
from tests.books import where


def ready(model):
    return min((Path(__file__).parents[3] / "workbooks").glob(f"{model}*.xlsm"))


@cache
def _pasted_as_values(model):
    package = Package.open(ready(model))
    document = Snapshot.of(package, package.sheet_names())
    document.texts, document.appearance = {sheet: {} for sheet in document.texts}, {}
    return document


class Edited(Snapshot):
    @classmethod
    def new(cls, model="assa600"):
        source = _pasted_as_values(model)
        document = cls.of(source, source.sheet_names())
        document.design = design(model)
        return document

    def set(self, address, value):
        """Every cell of a range, or of a name."""
        area = where(self, address)
        for row in range(area.top, area.bottom + 1):
            for column in range(area.left, area.right + 1):
                self.cells[area.sheet][row, column] = float(value) if type(value) is int else value
                if value is None:
                    del self.cells[area.sheet][row, column]

    def swap(self, one, other):
        cells = self.cells[one.sheet]
        cells[one[1:3]], cells[other[1:3]] = cells.get(other[1:3]), cells.get(one[1:3])

    def insert(self, sheet, row=None, column=None):
        def moved(at):
            return at[0] + bool(row and at[0] >= row), at[1] + bool(column and at[1] >= column)

        self.cells[sheet] = {moved(at): value for at, value in self.cells[sheet].items()}
        for k, name in enumerate(self.names):
            if sheet in name.target and (area := Area.parse(name.target)) and area.sheet == sheet:
                self.names[k] = name._replace(target=Area(sheet, *moved(area[1:3]), *moved(area[3:])).address("$"))

    def point(self, name, address):
        target = Area.parse(address).address("$")
        self.names = [each._replace(target=target) if each.name == name else each for each in self.names]

    def read(self):
        """The inputs, or None if they are refused, and all that is said."""
        notices = []
        try:
            inputs = Reader(self, self.design, notices).inputs()
        except InputError as error:
            return None, str(error)
        return inputs, "\n".join(map(str, notices))


def same(one, other):
    return not list(differences(one, other)) and one.listings == other.listings
