"""Excel workbooks on disk, edited in place so that whatever else the user put in them survives."""

from assa_xl.excel.xlsx.package import Package
from assa_xl.excel.xlsx.saving import Write, check_writable, same_file, write_atomically, write_together

__all__ = ["Package", "Write", "check_writable", "same_file", "write_atomically", "write_together"]
