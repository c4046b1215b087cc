"""A new workbook, laid out from the declarations in `assa_xl.sheets`.

`pages` says what each sheet holds, without regard to the file format; `render` hands that to XlsxWriter.
"""

from assa_xl.workbook.making.book import skeleton

__all__ = ["skeleton"]
