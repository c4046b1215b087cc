"""A whole workbook, recalculated as Excel would.

A model's formulas are a few hundred patterns copied over large blocks, so each pattern is worked out for all its cells
at once in numpy. That is only a short cut through plain numbers: any other cell goes to `calc`, the one evaluator.
"""

from assa_xl.excel.recalc.checking import Check, Difference, agree
from assa_xl.excel.recalc.spreadsheet import Spreadsheet

__all__ = ["Check", "Difference", "Spreadsheet", "agree"]
