"""A user's rows that only the libraries can compute: STDEV by `formulas`, and HARMEAN by formulon in wasmtime."""

import statistics

import pytest

from tests.books import edit, results_rows

ROWS = {"STDEV": statistics.stdev, "HARMEAN": statistics.harmonic_mean}


def add_library_rows(path):
    def add(workbook):
        results = workbook["Results"]
        first = results.max_row
        results.insert_rows(first, len(ROWS))
        for row, name in enumerate(ROWS, first):
            results.cell(row, 1, name)
            results.cell(row, 2, f"={name}(1000,1500,CurrYear)")

    edit(path, add)


def assert_library_rows(path, years):
    rows = results_rows(path)
    for name, function in ROWS.items():
        assert rows[name][1:] == pytest.approx([function([1000, 1500, year]) for year in years], rel=1e-12)
