"""The values of every input of a workbook, and where each stands."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Protocol, TypeAlias

import numpy as np

from assa_xl.cells import Cell, Value
from assa_xl.compiling.kernels import Array, Record
from assa_xl.errors import Problem
from assa_xl.model.arrays import AT_RISK, NEUTRAL, SEXES, Tables
from assa_xl.sheets.care import CARE_SHEETS
from assa_xl.sheets.design import Design
from assa_xl.sheets.tables import Axis, Input, Place, Table
from assa_xl.sheets.variants.lite import lite_sheets

Rows: TypeAlias = tuple[tuple[Value, ...], ...]
Entry: TypeAlias = tuple[str, int, int]  # a table's name, and a row and column of it


class Links(Protocol):
    """Inputs that are worked out from others."""

    def follow(self, inputs: "InputSet", assigned: Collection[Entry]) -> "InputSet":
        """The inputs with those brought up to date. One that was `assigned` a value no longer follows."""


def frozen(values: Array) -> Array:
    values.flags.writeable = False
    return values


@dataclass(frozen=True, eq=False)
class InputSet:
    """Never changed in place. Each array has two axes, as on its sheet; an empty blue cell is NaN.

    `places` holds those tables that were found in a workbook; the rest stand where a new one has them.
    `unscaled` holds the tables that a change has multiplied, as they would be without that.
    """

    design: Design
    values: Mapping[str, Array]
    first_years: Mapping[str, int]
    listings: Mapping[str, Rows] = field(default_factory=dict)
    places: Mapping[str, Place] = field(default_factory=dict)
    links: Links | None = None
    unscaled: Mapping[str, Array] = field(default_factory=dict)

    @property
    def start_year(self) -> int:
        return int(self.values["StartYear"].item())

    @property
    def target_year(self) -> int:
        return int(self.values["TargetYear"].item())

    def of(self, group: str, base_name: str) -> Array:
        return self.values[self.design.name_in(group, base_name)]

    def same_table(self, other: "InputSet", name: str) -> bool:
        ours, theirs = self.values[name], other.values[name]
        same_years = self.first_years.get(name) == other.first_years.get(name)
        return same_years and (ours is theirs or np.array_equal(ours, theirs, equal_nan=True))

    def columns(self, table: Table) -> Axis:
        if table.name not in self.first_years:
            return table.columns
        first = self.first_years[table.name]
        return Axis(table.columns.title, tuple(range(first, first + self.values[table.name].shape[1])))

    def place(self, table: Table) -> Place:
        if table.name in self.places:
            return self.places[table.name]
        left = table.place.columns[0]
        return table.place._replace(columns=range(left, left + len(self.columns(table).labels)))

    def labels(self, table: Table, i: int, j: int) -> list[str]:
        """Those that tell a cell from the others of its table."""
        axes = ((table.rows, i), (self.columns(table), j))
        return [str(axis.labels[k]) for axis, k in axes if len(axis.labels) > 1]

    def key(self, table: Table, i: int, j: int) -> str:
        """A cell as `--set` names it, wherever it moves."""
        labels = self.labels(table, i, j)
        return f"{table.name}[{', '.join(labels)}]" if labels else table.name

    def cell(self, table: Table, i: int = 0, j: int = 0) -> Cell:
        return self.place(table).cell(i, j)

    def problem(self, table: Input, i: int, j: int, message: str) -> Problem:
        """A fault, with its cell and what the cell means."""
        labels = self.labels(table, i, j)
        meaning = f"{table.title} ({', '.join(labels)})" if labels else table.title
        return Problem(str(self.cell(table, i, j)), f"{meaning}: {message}")

    def for_model(self, group: str) -> tuple[np.ndarray, Tables]:
        """A group's assumptions, as the model takes them."""
        record, tables = np.zeros(1, _record_type()), {}
        record["by_care"] = "PeopleOnArt" in self.values
        for name, table in _model_inputs().items():
            own = self.design.name_in(group, name)
            if own not in self.values:
                continue
            values = self.values[own]
            if table.by_year:
                tables[table.field] = np.array(values.T, order="C")
                record[f"{table.field}_from"] = self.first_years[own]
            else:
                target = record[table.field]
                if values.size < target.size:  # this model lacks the last stages or programmes
                    values, given = np.zeros(table.shape), values
                    values[: given.shape[0], : given.shape[1]] = given
                if table.optional:
                    values = np.where(np.isnan(values), -1.0, values)
                target[:] = (values.T if table.transposed else values).reshape(target.shape)
        if "ContagionToWomen" in self.values:
            self._as_assa600(record[0])
        return record, Tables(**tables)

    def _as_assa600(self, a: Record) -> None:
        """One survival curve is a first stage that lasts until death: the others have medians of 0, and are skipped."""
        for name, value in NEUTRAL.items():
            a[name] = value
        a["by_contagion"] = 1
        a["contagion"] = [self.values["ContagionToMen"], self.values["ContagionToWomen"]]
        a["immigrant_risk_shares"] = a["risk_shares"]
        for kind in ("median", "shape"):
            adults, children = self.values[f"Survival{kind.title()}"].ravel()
            a[f"male_stage_{kind}"][:, 0] = a[f"female_stage_{kind}"][:, 0] = adults
            a[f"child_stage_{kind}"][:, 0] = children
        # Only the count of orphans asks which group a father is in.
        forces = self.values["ContagionToWomen"]
        totals = forces.sum(1, keepdims=True)
        a["partner_mix"] = np.divide(forces, totals, out=np.eye(AT_RISK), where=totals > 0)


@cache
def _model_inputs() -> dict[str, Input]:
    tables = (table for sheet in (*lite_sheets().values(), *CARE_SHEETS.values()) for table in sheet)
    return {table.name: table for table in tables if isinstance(table, Input) and table.in_model}


@cache
def _record_type() -> np.dtype:
    fields: list[tuple[str, type, tuple[int, ...]]] = []
    for table in _model_inputs().values():
        shape = table.shape[::-1] if table.transposed else table.shape
        if table.by_year:
            fields.append((f"{table.field}_from", np.float64, ()))
        else:
            fields.append((table.field, np.float64, tuple(size for size in shape if size > 1)))
    switches = [(name, np.float64, ()) for name in ("by_care", "by_contagion")]
    return np.dtype([*fields, *switches, ("contagion", np.float64, (SEXES, AT_RISK, AT_RISK))])
