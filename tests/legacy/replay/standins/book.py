"""A workbook's cells, names, buttons and macros, and how they become an .xlsm."""

import io
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import xlsxwriter
from openpyxl.formula.translate import Translator
from pyopenvba import ExcelFile
from xlsxwriter.utility import xl_rowcol_to_cell

from assa_xl.cells import Area, Cell

MACROS = Path(__file__).with_name("macros")


def vba_project(modules, sheets):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "project.xlsm"
        with xlsxwriter.Workbook(path) as empty:
            for _ in range(sheets):
                empty.add_worksheet()
        with ExcelFile(path) as file:
            project = file.add_vba_project()
            for name, source in modules.items():
                project.add_module(name, "\r\n".join(source.splitlines()) + "\r\n")
            file.save()
        with ExcelFile(path) as file:
            return file.vba_project_bytes()


@dataclass
class Book:
    modules: tuple[str, ...]  # files in macros/
    buttons: dict[str, str]  # each caption's macro; they stand on the first sheet
    automatic: bool = False
    cells: dict = field(default_factory=dict)
    arrays: dict = field(default_factory=dict)
    names: dict = field(default_factory=dict)

    @property
    def sheets(self):
        return list(dict.fromkeys(cell.sheet for cell in self.cells))

    def fill(self, sheet, blocks):
        """By address: a formula is filled from the first cell, a list is laid row by row, and {=...} is an array."""
        for address, content in blocks.items():
            area = Area.parse(address, sheet)
            rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
            cells = [Cell(sheet, row, column) for row in rows for column in columns]
            if isinstance(content, list):
                values = content
            elif str(content).startswith("="):
                formula = Translator(content, address.split(":")[0])
                values = [formula.translate_formula(xl_rowcol_to_cell(row - 1, column - 1)) for _, row, column in cells]
            elif str(content).startswith("{="):
                self.arrays[area], values = content, [None] * len(cells)
            else:
                values = [content] * len(cells)
            self.cells.update(zip(cells, values, strict=True))

    def save(self, path, values=None):
        """`values` are what every cell showed at some moment: the formulas' results, and all that macros had pasted."""
        values = values or {}
        with xlsxwriter.Workbook(path) as file:
            file.set_calc_mode("auto" if self.automatic else "manual")
            file.set_vba_name("ThisWorkbook")
            sheets = {name: file.add_worksheet(name) for name in self.sheets}
            for number, sheet in enumerate(sheets.values(), 1):
                sheet.set_vba_name(f"Sheet{number}")
            for area, formula in self.arrays.items():
                first = values.get(Cell(*area[:3]), 0)
                sheets[area.sheet].write_array_formula(*(edge - 1 for edge in area[1:]), formula, None, first)
            heads = {Cell(*area[:3]) for area in self.arrays}
            for cell in sorted((self.cells.keys() | values.keys()) - heads):
                sheet, place, content = sheets[cell.sheet], (cell.row - 1, cell.column - 1), self.cells.get(cell)
                if str(content).startswith("="):
                    sheet.write_formula(*place, content, None, values.get(cell, 0))
                else:
                    sheet.write(*place, values.get(cell, content))
            for name, target in self.names.items():
                file.define_name(name, f"={target}")
            for k, (caption, macro) in enumerate(self.buttons.items()):
                sheets[self.sheets[0]].insert_button(1 + 2 * k, 14, {"caption": caption, "macro": macro, "width": 200})
            sources = {name.title(): (MACROS / f"{name}.bas").read_text(encoding="ascii") for name in self.modules}
            file.add_vba_project(io.BytesIO(vba_project(sources, len(sheets))), is_stream=True)
        return path
