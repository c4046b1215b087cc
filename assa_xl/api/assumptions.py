"""Assumptions: reading, changing and saving them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any
from warnings import warn

import numpy as np

from assa_xl.api.tables import html
from assa_xl.errors import InputError, refuse
from assa_xl.inputs.changes import FROM_START, Change, Times, by_date, changed, parse_year, still_set, with_schedule
from assa_xl.inputs.defaults import default_inputs, template_name
from assa_xl.inputs.input_set import InputSet
from assa_xl.inputs.keys import Selection, select
from assa_xl.inputs.scenarios import scenario_for
from assa_xl.workbook.files import open_book
from assa_xl.workbook.state import State

if TYPE_CHECKING:
    import pandas as pd


class Assumptions:
    """The red and blue cells of a workbook. They cannot be changed: `replace` and `scale` make new ones."""

    __slots__ = ("_inputs", "_notes", "_state")

    def __init__(self, inputs: InputSet, notes: Iterable[object] = (), state: State | None = None) -> None:
        self._inputs, self._notes, self._state = inputs, tuple(dict.fromkeys(map(str, notes))), state

    def _sample(self) -> Any:
        """That of the workbook which they came from. Uncertainty uses it only if it still matches."""
        return self._state and self._state.unpack("Sample")

    @property
    def model(self) -> str:
        return self._inputs.design.model

    @property
    def variant(self) -> str:
        return self._inputs.design.variant

    def __iter__(self) -> Iterator[str]:
        return iter(self._inputs.design.inputs)

    def __len__(self) -> int:
        return len(self._inputs.design.inputs)

    def __contains__(self, key: str) -> bool:
        try:
            return bool(select(self._inputs, key))
        except InputError:
            return False

    def __getitem__(self, key: str) -> Any:
        """A number, or a copy of a table's values. The key is as for `replace`."""
        table, rows, columns = self._one(key)
        values = self._inputs.values[table.name][np.ix_(rows, columns)].squeeze()
        return values if values.ndim else values.item()

    def _one(self, key: str) -> Selection:
        found = select(self._inputs, key)
        if len(found) > 1:
            raise refuse(key, f"each group has its own: {', '.join(each.table.name for each in found)}")
        return found[0]

    def inputs(self) -> "pd.DataFrame":
        """A row for each input: its name, sheet, cells, meaning, unit and range."""
        from assa_xl.api.labels import listed

        return listed(self._inputs)

    def table(self, name: str) -> "pd.DataFrame":
        """A copy of the cells, with their labels, before any dated change. `table("Schedule")` lists those."""
        import pandas as pd

        from assa_xl.api.labels import labelled

        if listing := self._inputs.design.listings.get(name):
            lines = [line for line in self._inputs.listings.get(name, ()) if any(cell is not None for cell in line)]
            return pd.DataFrame(lines, columns=list(listing.columns.labels))
        return labelled(self._inputs, self._one(name))

    def replace(self, changes: Mapping[str, Any], *, from_year: int | None = None) -> "Assumptions":
        """New assumptions with these values, from the start or from a year. Keys are as for --set.

        A value is a number, text as in a cell, an array in the shape of the cells, or a DataFrame or Series with any
        of the labels that `table` gives.
        """
        each = [change for key, value in changes.items() for change in self._unlabelled(key, value)]
        return self._with(each, ()) if from_year is None else self._with((), _dated(from_year, each))

    def _unlabelled(self, key: str, value: Any) -> list[Change]:
        if not hasattr(value, "iloc"):
            return [(key, value)]
        from assa_xl.api.labels import by_labels

        return by_labels(self._inputs, key, value)

    def scale(self, factors: Mapping[str, float], *, from_year: int | None = None) -> "Assumptions":
        """New assumptions with the values in force multiplied, and those already dated for later years too."""
        each = []
        for key, factor in factors.items():
            try:
                each.append((key, Times.parse(factor)))
            except ValueError as error:
                raise refuse(key, f"the factor must be one number: {error}") from None
        if from_year is None:
            return self._with(each, [(FROM_START, *change) for change in each])
        return self._with((), _dated(from_year, each))

    def scenario(self, name_or_file: str | PathLike[str]) -> "Assumptions":
        """These assumptions with a built-in scenario, or that of a file, applied."""
        found = scenario_for(self._inputs.design, name_or_file if isinstance(name_or_file, str) else Path(name_or_file))
        return self._with(found.changes, found.dated)

    def _with(self, changes: Sequence[Change], dated: Iterable[tuple[int, str, Any]]) -> "Assumptions":
        changes, dated = by_date(self._inputs, changes, dated)
        inputs = with_schedule(changed(self._inputs, changes), dated)
        return Assumptions(inputs, (*self._notes, *still_set(self._inputs, changes)), self._state)

    def save(self, path: str | PathLike[str]) -> None:
        """Make a new workbook of these assumptions: .xlsm with buttons, or .xlsx. It never replaces a file."""
        from assa_xl.jobs.books import save_new

        save_new(self._inputs, Path(path))

    def _heading(self) -> str:
        return f"Assumptions: {self._inputs.design.title}, from {self._inputs.start_year}"

    def __repr__(self) -> str:
        return f"<{self._heading()}>"

    def _repr_html_(self) -> str:
        listed, dated = self.inputs(), self.table("Schedule")
        listed.insert(1, "value", [self._shown(name) for name in self])
        page = html(self._heading(), listed[["name", "value", "meaning"]], self._notes)
        return page if dated.empty else page + html("Dated changes", dated.convert_dtypes())

    def _shown(self, name: str) -> str:
        values = self._inputs.values[name]
        if values.size > 1:
            return " by ".join(map(str, values.shape))
        return "" if np.isnan(values.item()) else self._inputs.design.inputs[name].unit.show(values.item())


def _dated(from_year: object, changes: Iterable[Change]) -> list[tuple[int, str, Any]]:
    try:
        year = parse_year(from_year.item() if isinstance(from_year, np.generic) else from_year)
    except ValueError as error:
        raise refuse("from_year", str(error)) from None
    return [(year, *change) for change in changes]


def load(path: str | PathLike[str]) -> Assumptions:
    """The assumptions in a workbook, which is not changed."""
    _, book = open_book(Path(path))
    for notice in book.notices:
        warn(str(notice), stacklevel=2)
    # Without its document, so that the assumptions stay small and can be pickled.
    return Assumptions(book.inputs, book.notices, State(None, book.state.entries))  # type: ignore[arg-type]


def defaults(
    model: str = "assa2008", variant: str = "lite", *, province: str | None = None, example: str | None = None
) -> Assumptions:
    """The assumptions of a new workbook."""
    return Assumptions(default_inputs(model, variant, template_name(model, variant, province, example)))
