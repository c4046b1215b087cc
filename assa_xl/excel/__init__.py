"""Any Excel workbook at all: its file, its formulas and its macros. Nothing here knows of ASSA."""
