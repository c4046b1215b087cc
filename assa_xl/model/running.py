"""Running the compiled years, and the reference figures that their fast form must reproduce."""

import threading
from collections.abc import Mapping
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from assa_xl.compiling import machine_code
from assa_xl.compiling.cache import fingerprint
from assa_xl.compiling.kernels import Engine, Program
from assa_xl.model.arrays import NEUTRAL, RECORD, STATE, TABLE_AGES, WORK, Tables
from assa_xl.model.year import project

REFERENCE = Path(__file__).with_name("reference.npz")  # written by scripts/reference_figures.py
_SOURCE = fingerprint(REFERENCE.parent)
_LOADING = threading.Lock()


class Steps(NamedTuple):
    """A run of years. `before` and `after` are the states at the start and end of the last of them."""

    history: np.ndarray
    before: np.ndarray
    after: np.ndarray
    work: np.ndarray


def run_years(a: np.ndarray, tables: Tables, years: int, state: np.ndarray | None = None) -> Steps:
    """Project `years` years on from `state`, or from the start, and then the flows of one year more."""
    return _run(a, tables, years, state, keep=True)


def run_history(a: np.ndarray, tables: Tables, years: int, state: np.ndarray | None = None) -> np.ndarray:
    """The history of `run_years`, without the cost of keeping the states."""
    return _run(a, tables, years, state).history


def _single(record: np.ndarray, layout: np.dtype) -> np.ndarray:
    if record.dtype != layout or record.shape != (1,):
        raise ValueError(f"expected one of the model's records, not {record.shape} of {record.dtype.name}")
    return record


def _run(
    a: np.ndarray, tables: Tables, years: int, start: np.ndarray | None, keep: bool = False, by: Engine | None = None
) -> Steps:
    """The arrays are checked here because the machine code checks nothing. `before` is filled only to `keep` it."""
    if years < 0:
        raise ValueError(f"cannot project {years} years")
    tables = Tables(*(np.ascontiguousarray(table, np.float64) for table in tables))
    for name, table, ages in zip(Tables._fields, tables, TABLE_AGES, strict=True):
        if table.shape[1:] != (ages,) or not len(table):
            raise ValueError(f"{name} needs at least one year of {ages} ages, not the shape {table.shape}")
    # In one block, which the allocator then keeps for the next run. It gives three smaller ones back to the
    # system, and fetching their pages again takes a quarter of a run.
    block, size = np.empty(2 * STATE.itemsize + WORK.itemsize, np.uint8), STATE.itemsize
    state, work, before = block[:size], block[size:-size], block[-size:]
    state[:], work[:] = 0 if start is None else _single(start, STATE).view(np.uint8), 0
    steps = Steps(np.zeros(years + 1, RECORD), before.view(STATE), state.view(STATE), work.view(WORK))
    with _LOADING:
        engine = by or _engine(a.dtype)
    call = engine(_single(a, a.dtype).reshape(()), tables, steps.after.reshape(()), steps.work.reshape(()))
    call(steps.history, 1)
    if keep:
        call(steps.history[:years], 0)
        before[:] = state
    call(steps.history[years if keep else 0 :], 0)
    return steps


def program(layout: np.dtype) -> Program:
    """`layout` is that of the assumptions, which the sheets declare."""
    a, state, w = (np.zeros((), each) for each in (layout, STATE, WORK))
    examples = a, Tables(*(np.zeros((2, ages)) for ages in TABLE_AGES)), state, w, np.zeros(2, RECORD), 0
    records, apart = ("a", "state", "w", "out"), ("tables", "history")
    return Program(project, _SOURCE, examples, fault=partial(fault, layout), records=records, apart=apart)


@cache
def _engine(layout: np.dtype) -> Engine:
    return machine_code.load(program(layout))


def figures(layout: np.dtype, engine: Engine, stored: Mapping[str, np.ndarray], case: str) -> dict[str, np.ndarray]:
    """Each figure of the record, summed over the years of a stored case."""
    a = np.zeros(1, layout)
    for name in layout.names or ():
        a[name] = stored.get(f"{case}.in.{name}", NEUTRAL.get(name, 0))
    absent = zip(Tables._fields, (np.zeros((1, ages)) for ages in TABLE_AGES), strict=True)
    tables = Tables(*(stored.get(f"{case}.in.{name}", zeros) for name, zeros in absent))
    history = _run(a, tables, int(stored["years"]), None, by=engine).history
    return {f"{case}.out.{name}": history[name].sum(0) for name in RECORD.names or ()}


def fault(layout: np.dtype, engine: Engine) -> str | None:
    """The first reference figure that is not reproduced. Rounding blurs those that are tiny beside their table."""
    with np.load(REFERENCE) as file:
        stored = dict(file)
    found = {name: each for case in stored["cases"] for name, each in figures(layout, engine, stored, case).items()}
    for name, wanted in stored.items():
        if ".out." in name and not np.allclose(found[name], wanted, rtol=1e-9, atol=1e-12 * abs(wanted).max()):
            return f"{name} differs from the reference figures"
    return None
