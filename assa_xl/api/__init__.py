"""The Python interface. Everything that is public is named in `assa_xl.__all__`."""

import operator
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any
from warnings import warn

import numpy as np

from assa_xl.analysis.workers import local
from assa_xl.errors import refuse
from assa_xl.excel.xlsx import write_atomically
from assa_xl.export import COLUMNS, csv_text, passes_for_workbook, records, standard_lines
from assa_xl.inputs.changes import changed, with_schedule
from assa_xl.inputs.defaults import default_inputs, template_name
from assa_xl.inputs.input_set import InputSet
from assa_xl.inputs.keys import select
from assa_xl.inputs.scenarios import scenario_for
from assa_xl.projection import Projection, Timeline, plan
from assa_xl.workbook.files import open_book

if TYPE_CHECKING:
    import pandas as pd


class Assumptions:
    """The red and blue cells of a workbook. They cannot be changed: `replace` makes new ones."""

    __slots__ = ("_inputs",)

    def __init__(self, inputs: InputSet) -> None:
        self._inputs = inputs

    @property
    def model(self) -> str:
        return self._inputs.design.model

    @property
    def variant(self) -> str:
        return self._inputs.design.variant

    def __getitem__(self, key: str) -> Any:
        """A number, or a copy of a table's values. The key is as for `replace`."""
        found = select(self._inputs, key)
        if len(found) > 1:
            raise refuse(key, f"each group has its own: {', '.join(each.table.name for each in found)}")
        table, rows, columns = found[0]
        values = self._inputs.values[table.name][np.ix_(rows, columns)].squeeze()
        return values if values.ndim else values.item()

    def replace(self, changes: Mapping[str, Any]) -> "Assumptions":
        """Keys are as for --set. A value is a number, text as in a cell, or an array in the shape of the cells."""
        return Assumptions(changed(self._inputs, changes.items()))

    def scenario(self, name_or_file: str | PathLike[str]) -> "Assumptions":
        """These assumptions with a built-in scenario, or that of a file, applied."""
        found = scenario_for(self._inputs.design, name_or_file if isinstance(name_or_file, str) else Path(name_or_file))
        return Assumptions(with_schedule(changed(self._inputs, found.changes), found.dated))

    def __repr__(self) -> str:
        return f"<Assumptions: {self._inputs.design.title}, from {self._inputs.start_year}>"


class Result:
    """A projection."""

    __slots__ = ("_projection",)

    def __init__(self, projection: Projection) -> None:
        self._projection = projection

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


def load(path: str | PathLike[str]) -> Assumptions:
    """The assumptions in a workbook, which is not changed."""
    _, book = open_book(Path(path))
    for notice in book.notices:
        warn(str(notice), stacklevel=2)
    return Assumptions(book.inputs)


def defaults(
    model: str = "assa2008", variant: str = "lite", *, province: str | None = None, example: str | None = None
) -> Assumptions:
    """The assumptions of a new workbook."""
    return Assumptions(default_inputs(model, variant, template_name(model, variant, province, example)))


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
