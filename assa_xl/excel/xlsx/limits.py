"""How large a workbook may be. A model's workbook is a few megabytes, so these leave ample room."""

MEGABYTE = 2**20

MAX_FILE_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_PARTS = 10_000
MAX_ARRAY_CELLS = 2_000_000  # covered by the array formulas of one sheet
MAX_CHART_POINTS = 100_000  # a longer series loses its cache, which Excel rebuilds
MAX_TEXT_LENGTH = 32_767  # Excel's own limit for a cell, in UTF-16 units
