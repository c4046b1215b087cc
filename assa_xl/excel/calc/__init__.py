"""What users' formulas read, and what they come to."""

from assa_xl.excel.calc.calculator import Calculator
from assa_xl.excel.calc.dependencies import Dependencies
from assa_xl.excel.calc.functions import FUNCTIONS

__all__ = ["FUNCTIONS", "Calculator", "Dependencies"]
