"""Our own workbooks, made to look like an original: other values, no names or formulas, and tables elsewhere."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import xlsxwriter

from assa_xl.inputs.defaults import default_inputs
from assa_xl.inputs.input_set import frozen
from assa_xl.legacy.reading.source import Legacy
from assa_xl.sheets.tables import SWITCH, Observed
from assa_xl.workbook.files import new_book


@dataclass
class Sheets:
    """What the converter needs of an original, in memory."""

    cells: dict
    fonts: dict
    names: list = field(default_factory=list)
    path: Path = Path("model.xls")
    percent: dict = field(default_factory=dict)

    def sheet_names(self):
        return list(self.cells)

    def defined_names(self):
        return self.names

    def values(self, sheet):
        return self.cells[sheet]

    def colours(self, sheet):
        return self.fonts[sheet]

    def formula_cells(self, sheet):
        return set()

    def percent_cells(self, sheet):
        return self.percent.get(sheet, set())

    def copy(self):
        return Sheets(*({sheet: dict(own) for sheet, own in part.items()} for part in (self.cells, self.fonts)))

    def put(self, sheet, top, left, rows, colour="red"):
        """The colour is for the floats: whole numbers are labels."""
        for row, line in enumerate(rows, top):
            for column, value in enumerate(line, left):
                if value is not None:
                    self.cells.setdefault(sheet, {})[row, column] = float(value) if type(value) is int else value
                    self.fonts.setdefault(sheet, {})[row, column] = colour if isinstance(value, float) else ""

    def clear(self, area):
        for part in (self.cells, self.fonts):
            part[area.sheet] = {at: value for at, value in part[area.sheet].items() if not area.holds(*at)}

    def save(self, path):
        with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as book:
            looks = {colour: book.add_format({"font_color": colour}) for colour in ("red", "blue")}
            for name, cells in self.cells.items():
                sheet = book.add_worksheet(name)
                for (row, column), value in cells.items():
                    sheet.write(row - 1, column - 1, value, looks.get(self.fonts[name].get((row, column))))
        return path


def disturbed(model, variant="lite"):
    """Every input differs from its default, and every cell from its neighbours."""
    inputs, random = default_inputs(model, variant), np.random.default_rng(6)
    values = {}
    for name, table in inputs.design.inputs.items():
        old = inputs.values[name]
        if table.unit is SWITCH:
            new = 1 - old if name.startswith(("Vct", "Child", "Condom")) else old.copy()
        elif table.unit.whole:
            new = old + 1
        elif table.base_name == "YearIntroduced":
            new = old + random.integers(0, 3, old.shape)
        else:
            new = old * random.uniform(0.95, 0.99, old.shape)
            if not isinstance(table, Observed):
                new = np.where(old == 0, random.uniform(0.001, 0.002, old.shape), new)
            new = new.clip(table.unit.low, table.unit.high).round(10)
        for hole in table.holes:
            new[hole] = 0
        table.complete(new)
        values[name] = frozen(new)
    schedule = ((2005.0, "MaleBirthShare", 0.52),) if variant == "lite" else ()
    typed = {"ScenarioLines": (("Boys", "MaleBirthShare", 0.6, None, 2000.0),), "ScenarioSettings": ()}
    return replace(inputs, values=values, listings={**inputs.listings, "Schedule": schedule, **typed})


def stripped(inputs, shift=True):
    package, _ = new_book(inputs, {}, Path("own.xlsx"))
    source = Legacy(Path("own.xlsx"), package.to_bytes())
    cells, fonts = {}, {}
    for k, sheet in enumerate(name for name in source.sheet_names() if name != "assa-xl"):
        down, across = (2 + k % 5, 1 + k % 3) if shift else (0, 0)
        for part, own in ((cells, source.values(sheet)), (fonts, source.colours(sheet))):
            part[sheet] = {(row + down, column + across): value for (row, column), value in own.items()}
    return Sheets(cells, fonts)


def differing(ours, theirs):
    return [name for name in ours.design.inputs if not ours.same_table(theirs, name)]
