"""Which red cells cannot change a projection."""

from dataclasses import replace

import numpy as np

from tests.model.engine import history

ECHOES = {"year", "exact_mortality", "mortality", "coverage"}  # they repeat inputs, so prove nothing


def changes(before, after):
    """Of the last year first, which shows most changes."""
    return any(
        (np.abs(after[name][years] - before[name][years]) > 1e-11 * np.abs(before[name][years]) + 1e-9).any()
        for years in (slice(-1, None), slice(-1))
        for name in before.dtype.names
        if name not in ECHOES
    )


def parts(inputs, table):
    """Each red cell; of a table by age and year, each age and each year."""
    rows, columns = inputs.values[table.name].shape
    if table.by_year:
        yield from ((f"{table.name}, row {i}", np.s_[i]) for i in range(rows))
        yield from ((f"{table.name}, column {j}", np.s_[:, j]) for j in range(columns))
    else:
        yield from ((inputs.key(table, *cell), cell) for cell in np.ndindex(rows, columns) if table.is_red(*cell))


def columns(inputs, table):
    """Each red cell of a small table, each column of a long one, and the whole of one by age and year."""
    rows, width = inputs.values[table.name].shape
    if table.by_year:
        return [(table.name, np.s_[:])]
    return [(f"{table.name}, column {j}", np.s_[:, j]) for j in range(width)] if rows > 30 else parts(inputs, table)


def nudged(inputs, table, part):
    values, unit = inputs.values[table.name].copy(), table.unit
    step = 1 if unit.whole else np.where(values[part] == 0, 0.05, 0.05 * np.abs(values[part]))
    values[part] += np.where(values[part] - step >= unit.low, -step, step)
    table.complete(values)
    return replace(inputs, values={**inputs.values, table.name: values})


def idle_cells(inputs, table, split=parts):
    """Most cells act within a few years, and a short projection is the start of a long one."""
    idle = dict(split(inputs, table))
    for years in (3, 15, 42):
        before = history(inputs, years)
        idle = {key: at for key, at in idle.items() if not changes(before, history(nudged(inputs, table, at), years))}
    return set(idle)
