"""The `Features` of a workbook that is open in Excel."""

from collections import UserDict
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from assa_xl.buttons.worksheet import Worksheet
from assa_xl.cells import Area
from assa_xl.excel.calc.features import ListTable


class LiveFeatures:
    """Excel is asked for each only when it is needed."""

    manual = False  # a click begins by calculating

    def __init__(self, workbook: Any, sheets: Mapping[str, Worksheet]) -> None:
        self._workbook, self._sheets = workbook, sheets
        self.hidden_rows = _HiddenRows(sheets)

    @cached_property
    def arrays(self) -> tuple[Area, ...]:
        return tuple(array for sheet in self._sheets.values() for array in sheet.arrays)

    @cached_property
    def spills(self) -> frozenset[Area]:
        return frozenset(array for array in self.arrays if self._sheets[array.sheet].arrays[array])

    @cached_property
    def tables(self) -> tuple[ListTable, ...]:
        return tuple(table for sheet in self._sheets.values() for table in sheet.tables)

    @cached_property
    def filtered(self) -> frozenset[str]:
        return frozenset(name for name, sheet in self._sheets.items() if sheet.is_filtered)

    @cached_property
    def date1904(self) -> bool:
        return self._workbook.Date1904

    @cached_property
    def iterate(self) -> bool:
        return self._workbook.Application.Iteration

    @cached_property
    def precision_as_displayed(self) -> bool:
        return self._workbook.PrecisionAsDisplayed


class _HiddenRows(UserDict[str, Any]):
    def __getitem__(self, sheet: str) -> frozenset[int]:
        return self.data[sheet].hidden[0]
