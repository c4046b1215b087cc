"""Intervals of a comparison. Every scenario is projected with the same draws, and each draw has its own differences."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from assa_xl.analysis.comparison import AVERTED, Comparison
from assa_xl.analysis.effects import first_difference
from assa_xl.analysis.parameters import Parameter, Setter
from assa_xl.analysis.posterior import Posterior
from assa_xl.analysis.sampling.intervals import Key, export_keys
from assa_xl.compiling.kernels import Array
from assa_xl.errors import InputError, Problem, refuse
from assa_xl.inputs.changes import entries, is_relative
from assa_xl.inputs.input_set import Entry, InputSet
from assa_xl.projection import Projection, plan

_FLOWS = {name: flow for flow, name in AVERTED.items()}


def _held(values: Mapping[str, Array], cell: Entry) -> float:
    return float(values[cell[0]][cell[1:]])


def _carried(parameter: Parameter, base: InputSet, own: InputSet) -> Parameter:
    """In a scenario: without the cells that it sets, and with the factor of those that it multiplies."""
    origins = [{**each.values, **each.unscaled} for each in (base, own)]
    kept = {}
    for cell, proportion in zip(parameter.cells, parameter.proportions, strict=True):
        old, new = _held(base.values, cell), _held(own.values, cell)
        if old == new:
            kept[cell] = proportion
        elif old and _held(origins[0], cell) == _held(origins[1], cell):
            kept[cell] = proportion * new / old
    return replace(parameter, cells=tuple(kept), proportions=np.array(list(kept.values())))


class Paired:
    """From a draw to the lines of a comparison, whose keys end with the scenario. It can be pickled."""

    def __init__(self, comparison: Comparison, posterior: Posterior) -> None:
        self._to, self._base, self._sampled = comparison.years[-1], posterior.inputs, posterior.parameters
        self._parameters = {
            name: [_carried(each, self._base, own) for each in self._sampled] for name, own in comparison.inputs.items()
        }
        self._setters = {name: Setter(own, self._parameters[name]) for name, own in comparison.inputs.items()}

    def __call__(self, keys: Sequence[Key], draw: Array) -> Array:
        projections = {name: self._project(name, draw) for name in self._setters}
        drawn = Comparison(next(iter(projections.values())).timeline, projections, {})
        return np.array(
            [
                drawn.averted(name, _FLOWS[indicator], group)
                if indicator in _FLOWS
                else projections[name].series[group](indicator, sex, ages)
                for indicator, group, sex, ages, name in keys
            ]
        )

    def _project(self, name: str, draw: Array) -> Projection:
        try:
            return Projection(plan(self._setters[name](draw), self._to))
        except InputError as error:
            raise refuse(name, f"it cannot be applied to every draw. In one, {error.problems[0]}") from None

    def check(self, draws: Array) -> None:
        """A factor that suits the red cell may take a draw out of its range."""
        for name, parameters in self._parameters.items():
            for parameter, values in zip(parameters, draws.T, strict=True):
                for (table, _, _), proportion in zip(parameter.cells, parameter.proportions, strict=True):
                    unit = self._base.design.inputs[table].unit
                    for end in (values.min() * proportion, values.max() * proportion):
                        if not unit.low <= end <= unit.high:
                            message = f"in one draw it takes {table} to {unit.show(float(f'{end:.4g}'))}"
                            raise refuse(name, f"{message}, which must be {unit.allowed}")

    def fixed(self, name: str) -> list[str]:
        """The sampled parameters to which a scenario gives a value outright, from the start or from a year."""
        own, known = self._setters[name].inputs, self._base.listings.get("Schedule", ())
        lines = [line for line in own.listings.get("Schedule", ()) if line[1] is not None and line not in known]
        dated = {cell for _, key, value in lines if not is_relative(value) for cell in entries(own, str(key))}
        pairs = zip(self._sampled, self._parameters[name], strict=True)
        return [old.key for old, new in pairs if old.cells != new.cells or dated.intersection(old.cells)]


def averted_keys(comparison: Comparison, name: str, flows: Sequence[str] = tuple(AVERTED)) -> list[Key]:
    if name == comparison.first:
        return []
    present = [flow for flow in flows if flow in comparison.design.indicators]
    return [(AVERTED[flow], group, "both", "all", name) for group in comparison.groups for flow in present]


def exported_keys(comparison: Comparison) -> list[Key]:
    standard, flows = export_keys(comparison.projections[comparison.first]), ("new_infections", "aids_deaths")
    return [
        key
        for name in comparison.projections
        for key in (*((*each, name) for each in standard), *averted_keys(comparison, name, flows))
    ]


def caveats(comparison: Comparison, posterior: Posterior, paired: Paired) -> Iterator[Problem]:
    observed = max(math.ceil(point.year) for each in posterior.sets for point in each.points)
    workbook = Projection(comparison.workbook)
    for name, projection in comparison.projections.items():
        if fixed := paired.fixed(name):
            message = (
                f"it sets {' and '.join(fixed)}, which is sampled, to one value in every draw. Its intervals therefore "
                "include the doubt about the value that is replaced. A multiple would act on each draw's own"
            )
            yield Problem(name, message)
        if (year := first_difference(workbook, projection)) and year < observed:
            message = (
                f"it differs from {year}, before the last observation, in {observed}. The draws are those that fit "
                "the workbook's own assumptions, so this is what would have happened, and not a new fit"
            )
            yield Problem(name, message)
