"""An original workbook run by its own formulas and macros, in place of our equations."""
