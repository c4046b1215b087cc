"""A workbook's VBA, interpreted against a `Spreadsheet`. It reaches nothing outside the workbook."""

from assa_xl.excel.macros.modules import Module, read_modules
from assa_xl.excel.macros.runner import Macros

__all__ = ["Macros", "Module", "read_modules"]
