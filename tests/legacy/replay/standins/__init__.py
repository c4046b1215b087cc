"""Small workbooks that work as the ASSA guide describes, each with its formulas and macros in another style.

No real macro has been seen, so these try the ways in which one might be written. Their numbers are invented, and what
they should give is whatever LibreOffice gets by running them. `model` has the cells that they share, `styles` what
each changes, and `macros/` their VBA. `tenfold` enlarges formula-lite.xlsm for the benchmark.
"""
