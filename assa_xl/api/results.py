"""Projecting assumptions, and reading the results."""

import operator
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from assa_xl.analysis.workers import local
from assa_xl.api.assumptions import Assumptions
from assa_xl.errors import refuse
from assa_xl.excel.xlsx import write_atomically
from assa_xl.export import COLUMNS, csv_text, passes_for_workbook, records, standard_lines
from assa_xl.projection import Projection, Timeline, plan

if TYPE_CHECKING:
    import pandas as pd


class Result:
    """A projection."""

    __slots__ = ("_projection", "_user_rows", "notes")

    def __init__(self, projection: Projection, notes: Iterable[object] = (), user_rows: Iterable[Any] = ()) -> None:
        self._projection, self._user_rows = projection, tuple(user_rows)
        self.notes = tuple(map(str, notes))

    @property
    def years(self) -> range:
        return self._projection.years

    def to_frame(self, by_age: bool = False) -> "pd.DataFrame":
        """The rows and columns of the CSV export."""
        import pandas as pd

        rows = records(standard_lines(self._projection, by_age), self.years)
        return pd.DataFrame(list(rows), columns=list(COLUMNS))

    def to_csv(self, path: str | PathLike[str], by_age: bool = False) -> None:
        if passes_for_workbook(Path(path)):
            raise refuse(path, "the export would write over a workbook, or pass for one. Use a .csv name")
        write_atomically(Path(path), csv_text(records(standard_lines(self._projection, by_age), self.years)).encode())

    def __repr__(self) -> str:
        return f"<Result: {self._projection.timeline.inputs.design.title}, {self.years[0]}-{self.years[-1]}>"


def project(assumptions: Assumptions, to: int | None = None) -> Result:
    """From the start year to `to`, or to the assumptions' own "To specific year"."""
    return Result(Projection(_timeline(assumptions, to)))


def project_many(assumptions: Iterable[Assumptions], to: int | None = None, workers: int | None = 1) -> list[Result]:
    """`project` for each, in order. `workers` is a number of processes, or None for one a core.

    The results are the same with any number. A script needs no `if __name__ == "__main__"`.
    """
    if isinstance(assumptions, Assumptions):
        raise TypeError("project_many takes a list of assumptions. For one set, use project")
    if workers is not None and operator.index(workers) < 1:
        raise refuse("workers", f"it is {workers}; it must be 1 or more, or None for one a core")
    timelines = [_timeline(each, to) for each in assumptions]
    first = [_histories(timeline) for timeline in timelines[:1]]  # so that the model is compiled once, and here
    rest = timelines[1:]
    with local(workers and min(workers, len(rest)) if rest else 1) as pool:
        histories = [*first, *pool.mapper(_histories)(rest)]
    return [Result(Projection(*each)) for each in zip(timelines, histories, strict=True)]


def _timeline(assumptions: Assumptions, to: int | None) -> Timeline:
    if not isinstance(assumptions, Assumptions):
        raise TypeError("project takes assumptions, from assa_xl.load or assa_xl.defaults")
    inputs = assumptions._inputs
    return plan(inputs, inputs.target_year if to is None else operator.index(to))


def _histories(timeline: Timeline) -> dict[str, np.ndarray]:
    return Projection(timeline).histories
