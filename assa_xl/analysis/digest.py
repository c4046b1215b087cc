"""A digest of assumptions. Workbooks and shipped samples hold it, so a change in it would void their samples."""

import hashlib

import numpy as np

from assa_xl.cells import Value
from assa_xl.inputs.input_set import InputSet
from assa_xl.sheets.tables import Observed


def digest(inputs: InputSet, fitted: bool = False, projected: bool = True) -> str:
    """Of what a projection depends on, if `projected`; and of the blue cells and the Fit sheet, if `fitted`.

    Numbers count to about ten digits, since spreadsheet programs round the last ones when they save.
    """
    whole = hashlib.sha256(f"{inputs.design.model} {inputs.design.variant}".encode())
    for name, table in sorted(inputs.design.inputs.items()):
        values = inputs.values[name]
        if table.formerly is not None and (values == table.formerly).all():
            continue
        if (projected and table.in_model) or (fitted and isinstance(table, Observed) and not np.isnan(values).all()):
            fractions, exponents = np.frexp(np.nan_to_num(values, nan=-1.0) * np.pi)
            whole.update(f"{name} {inputs.first_years.get(name)}".encode())
            whole.update((fractions * 2**32).round().astype("<i8").tobytes() + exponents.astype("<i4").tobytes())
    for name, rows in sorted(inputs.listings.items()):
        if projected if name == "Schedule" else (fitted and not inputs.design.listings[name].requests):
            lines = [[_plain(cell) for cell in row] for row in rows if any(cell is not None for cell in row)]
            whole.update(repr((name, lines)).encode() if lines else b"")
    return whole.hexdigest()[:32]


def _plain(cell: Value) -> str:
    return f"{cell:.10g}" if isinstance(cell, float) else str(cell)
