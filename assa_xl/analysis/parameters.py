"""The free parameters of the Fit sheet, and the inputs that go with their values."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from assa_xl.compiling.kernels import Array
from assa_xl.errors import Problem, raise_any, refuse
from assa_xl.inputs.changes import entries
from assa_xl.inputs.checks import conflicts
from assa_xl.inputs.input_set import Entry, InputSet, frozen
from assa_xl.inputs.listings import Line, read_lines
from assa_xl.inputs.parsing import parse_number


@dataclass(frozen=True, eq=False)
class Parameter:
    """Its value is that of the largest of its cells, and each of them is `proportions` of that.

    The prior is normal, cut off at the bounds; with an infinite `spread` it is flat.
    """

    key: str
    where: str
    cells: tuple[Entry, ...]
    proportions: Array
    value: float
    low: float
    high: float
    mean: float
    spread: float

    @property
    def prior_deviation(self) -> float:
        """Roughly, where the bounds cut deep into a normal prior."""
        return min(self.spread, (self.high - self.low) / math.sqrt(12))


def read_parameters(inputs: InputSet) -> list[Parameter]:
    problems: list[Problem] = []
    found = list(read_lines(inputs, "FitParameters", _parameter, problems))
    owners: dict[Entry, Parameter] = {}
    for parameter in found:
        for cell in parameter.cells:
            if (first := owners.setdefault(cell, parameter)) is not parameter:
                problems.append(Problem(parameter.where, f"Free parameter: it shares cells with {first.where}"))
    raise_any(problems)
    if not found:
        raise refuse(inputs.cell(inputs.design.listings["FitParameters"]), "no parameter is free. List at least one")
    return found


def _parameter(line: Line) -> Parameter:
    inputs = line.inputs
    key = line.get("Assumption", lambda text: "" if text is None else str(text).strip())
    cells = line.get("Assumption", lambda _: _cells(inputs, key))
    values = np.array([inputs.values[name][i, j] for name, i, j in cells])
    value = float(values[np.argmax(np.abs(values))])
    proportions = values / value if value else np.ones(len(cells))
    low, high = line.get("Lowest", parse_number), line.get("Highest", parse_number)
    if not low < high:
        raise line.refuse("Highest", f"it holds {high:g}; it must be above the lowest value, {low:g}")
    for heading, bound in (("Lowest", low), ("Highest", high)):
        for (name, i, j), proportion in zip(cells, proportions, strict=True):
            table = inputs.design.inputs[name]
            if not table.unit.low <= bound * proportion <= table.unit.high:
                message = f"it would put {bound * proportion:g} in {inputs.cell(table, i, j)}"
                raise line.refuse(heading, f"{message}, which must be {table.unit.allowed}")
    mean, spread = (line.optional(heading, parse_number, math.nan) for heading in ("Prior mean", "Prior s.d."))
    if math.isnan(mean) != math.isnan(spread) or spread <= 0:
        raise line.refuse("Prior s.d.", "a normal prior needs a mean and a standard deviation above 0")
    if math.isnan(mean):
        mean, spread = (low + high) / 2, math.inf
    return Parameter(key, line.where("Assumption"), cells, proportions, value, low, high, mean, spread)


def _cells(inputs: InputSet, key: str) -> tuple[Entry, ...]:
    cells = tuple(dict.fromkeys(cell for part in key.split(";") for cell in entries(inputs, part.strip())))
    for name, _, _ in cells:
        table = inputs.design.inputs[name]
        if not table.in_model:
            raise ValueError(f"{table.title} is not an assumption of the model")
        if table.unit.whole:
            raise ValueError(f"{table.title} is {table.unit.noun}, which cannot be fitted by degrees")
    return cells


class Setter:
    """Puts values into inputs, quickly enough to be done for every projection of a fit."""

    def __init__(self, inputs: InputSet, parameters: Sequence[Parameter]) -> None:
        self.inputs = inputs
        by_table: dict[str, list[tuple[int, int, int, float]]] = {}
        for k, parameter in enumerate(parameters):
            for (name, i, j), proportion in zip(parameter.cells, parameter.proportions, strict=True):
                by_table.setdefault(name, []).append((i, j, k, proportion))
        self._tables = {name: [np.array(each) for each in zip(*cells, strict=True)] for name, cells in by_table.items()}
        self._cells = {cell for parameter in parameters for cell in parameter.cells}
        groups = {inputs.design.inputs[name].group for name in by_table}
        self.groups = set(inputs.design.groups) if inputs.links or "" in groups else groups

    def __call__(self, values: Array) -> InputSet:
        """Raises InputError if the values are within their bounds but cannot hold together."""
        edited = {}
        for name, (rows, columns, owners, proportions) in self._tables.items():
            array = self.inputs.values[name].copy()
            array[rows, columns] = values[owners] * proportions
            self.inputs.design.inputs[name].complete(array)
            edited[name] = frozen(array)
        result = replace(self.inputs, values={**self.inputs.values, **edited})
        if result.links:
            result = result.links.follow(result, self._cells)
        raise_any(conflicts(result, None if self.inputs.links else edited))
        return result
