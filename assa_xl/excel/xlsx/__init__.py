"""Excel workbooks on disk, edited in place so that whatever else the user put in them survives."""

from assa_xl.excel.xlsx.package import Package
from assa_xl.excel.xlsx.saving import check_writable, same_file, write_atomically

__all__ = ["Package", "check_writable", "same_file", "write_atomically"]
