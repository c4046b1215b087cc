"""Each formula of a real workbook, recomputed from the stored values that it reads."""

import math
from typing import NamedTuple

from assa_xl.cells import Cell, CellError
from assa_xl.errors import InputError
from assa_xl.excel.calc import Calculator, Dependencies
from assa_xl.excel.calc.grid import Grid, Pending
from assa_xl.legacy.reading.source import open_legacy


class Outcome(NamedTuple):
    cell: Cell
    formula: str
    stored: object
    ours: object

    @property
    def refused(self):
        return isinstance(self.ours, InputError)

    @property
    def agrees(self):
        if type(self.ours) is float and type(self.stored) is float:
            return math.isclose(self.ours, self.stored, rel_tol=1e-9, abs_tol=1e-14)
        if self.ours == CellError("#CALC!"):  # a file holds it as #VALUE!, for the sake of older versions
            return self.stored in (self.ours, CellError("#VALUE!"))
        return type(self.ours) is type(self.stored) and self.ours == self.stored


class Saved:
    """Excel's values, with the formulas that LibreOffice reads if the file is an .xls."""

    def __init__(self, path):
        source = open_legacy(path)
        self.sheet_names, self.values, self.formulas = source.sheet_names, source.values, source.formulas
        self.defined_names, self.features = source.as_package().defined_names, source.as_package().features


class NoFormulas:
    def formulas(self, sheet):
        return {}


class StoredGrid(Grid):
    """Holds back only the first cell asked for, which the calculator then computes."""

    withheld = False

    def read(self, area):
        if self.withheld:
            self.withheld = False
            raise Pending([])
        return super().read(area)

    def computed(self, sheet):
        return self.results.setdefault(sheet, {})


def outcomes(path):
    document = Saved(path)
    grid = StoredGrid(document, NoFormulas(), None)
    grid.results = {}
    grid._from_document = lambda sheet, positions, supplied: list(map(grid.stored(sheet).get, positions))
    calculator = Calculator(document, Dependencies(document), grid=grid)
    for sheet in document.sheet_names():
        for at, formula in document.formulas(sheet).items():
            cell, stored = Cell(sheet, *at), grid.stored(sheet).get(at, "")
            try:
                grid.withheld = at not in grid.computed(sheet)
                ours = calculator.value(cell) if grid.withheld else grid.computed(sheet)[at]
            except InputError as error:
                ours = error
            yield Outcome(cell, formula, stored, ours)
