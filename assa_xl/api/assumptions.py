"""Assumptions: reading, changing and saving them."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any
from warnings import warn

import numpy as np

from assa_xl.errors import refuse
from assa_xl.inputs.changes import changed, with_schedule
from assa_xl.inputs.defaults import default_inputs, template_name
from assa_xl.inputs.input_set import InputSet
from assa_xl.inputs.keys import select
from assa_xl.inputs.scenarios import scenario_for
from assa_xl.workbook.files import open_book

if TYPE_CHECKING:
    pass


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
