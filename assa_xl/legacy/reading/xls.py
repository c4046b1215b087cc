"""The stored values, names and font colours of an Excel 95 or 97-2003 workbook, read by xlrd."""

import io
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import xlrd

from assa_xl.cells import Area, CellError, DefinedName, Position, Value
from assa_xl.errors import InputError, refuse
from assa_xl.excel.xlsx.colours import Rgb
from assa_xl.excel.xlsx.controls import Controls
from assa_xl.legacy.reading.xls_controls import chart_sheets, formula_cells, read_calculation, read_controls

MAX_CELLS = 10_000_000  # a full model has about a million
_EXCEL_95 = 50


class XlsBook:
    def __init__(self, data: bytes, label: str) -> None:
        self._label = label
        with self._reading():
            self._book = xlrd.open_workbook(
                file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
            )
        if self._book.biff_version < _EXCEL_95:
            raise refuse(label, "this file is older than Excel 95. Save it as an Excel Workbook (.xlsx) first.")
        self._index = {name.lower(): index for index, name in enumerate(self._book.sheet_names())}
        self._sizes: dict[str, int] = {}
        self._values: dict[str, dict[Position, Value]] = {}

    @contextmanager
    def _reading(self) -> Iterator[None]:
        """xlrd meets damage with whatever exception the faulty record happens to cause."""
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            if "encrypted" in str(error):
                advice = "Open it in Excel or LibreOffice, remove the password or the workbook's protection, and save."
                raise refuse(self._label, f"the workbook is encrypted. {advice}") from None
            advice = "Use an earlier copy, or open it in Excel or LibreOffice and save it as .xlsx."
            raise refuse(self._label, f"the file is damaged, or is not an Excel workbook. {advice}") from None

    def _sheet(self, name: str) -> xlrd.sheet.Sheet:
        if name.lower() not in self._index:
            raise refuse(self._label, f"the workbook has no worksheet called '{name}'.")
        with self._reading():
            sheet = self._book.sheet_by_index(self._index[name.lower()])
        self._sizes[sheet.name] = sum(map(sheet.row_len, range(sheet.nrows)))
        if sum(self._sizes.values()) > MAX_CELLS:
            raise refuse(self._label, f"the workbook has more than the limit of {MAX_CELLS:,} cells.")
        return sheet

    def sheet_names(self) -> Sequence[str]:
        return self._book.sheet_names()

    def chart_sheet_names(self) -> Sequence[str]:
        with self._reading():
            return chart_sheets(self._book)

    def controls(self) -> Controls:
        with self._reading():
            return read_controls(self._book)

    def calculation(self) -> dict[str, Any]:
        with self._reading():
            return read_calculation(self._book)

    def defined_names(self) -> Sequence[DefinedName]:
        sheets = self.sheet_names()
        return [
            DefinedName(
                f"_xlnm.{name.name}" if name.builtin else name.name,
                self._target(name),
                sheets[name.scope] if name.scope >= 0 else None,
            )
            for name in self._book.name_obj_list
            if not name.macro and not name.binary and -1 <= name.scope < len(sheets)
        ]

    def _target(self, name: xlrd.book.Name) -> str:
        """Only a fixed range of one sheet, or a number, is spelt out. Anything else reads as `#REF!`."""
        result, sheets = name.result, self.sheet_names()
        if result is None or result.value is None:
            return "#REF!"
        if result.kind == xlrd.oNUM:
            return repr(result.value)
        if result.kind == xlrd.oREF and len(result.value) == 1:
            first, after, top, bottom, left, right = result.value[0].coords
            if 0 <= first < len(sheets) and after == first + 1:
                return Area(sheets[first], top + 1, left + 1, bottom, right).address("$")
        return "#REF!"

    def values(self, sheet: str) -> Mapping[Position, Value]:
        if sheet not in self._values:
            found = self._sheet(sheet)
            self._values[sheet] = {
                (row + 1, column): _value(kind, stored)
                for row in range(found.nrows)
                for column, (kind, stored) in enumerate(
                    zip(found.row_types(row), found.row_values(row), strict=True), 1
                )
                if stored != "" or kind == xlrd.XL_CELL_TEXT
            }
        return self._values[sheet]

    def font_colours(self, sheet: str) -> Mapping[Position, Rgb]:
        found, book = self._sheet(sheet), self._book
        with self._reading():
            by_format = [book.colour_map.get(book.font_list[style.font_index].colour_index) for style in book.xf_list]
            return {
                (row + 1, column + 1): colour
                for row in range(found.nrows)
                for column in range(found.row_len(row))
                if (colour := by_format[found.cell_xf_index(row, column)])
            }

    def number_formats(self, sheet: str) -> Mapping[Position, str]:
        found, book = self._sheet(sheet), self._book
        with self._reading():
            codes = [getattr(book.format_map.get(style.format_key), "format_str", "") or "" for style in book.xf_list]
            return {at: codes[found.cell_xf_index(at[0] - 1, at[1] - 1)] for at in self.values(sheet)}

    def formula_cells(self, sheet: str) -> set[Position]:
        with self._reading():
            return formula_cells(self._book, self._sheet(sheet).number)


def _value(kind: int, stored: float | str) -> Value:
    if kind == xlrd.XL_CELL_BOOLEAN:
        return bool(stored)
    if kind == xlrd.XL_CELL_ERROR:
        return CellError(xlrd.error_text_from_code.get(stored, "#N/A"))
    return stored if isinstance(stored, str) else float(stored)
