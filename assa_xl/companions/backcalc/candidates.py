"""Many values of a Fit sheet's free parameters at once: their projections, and how far those are from the sites."""

from collections.abc import Iterator

import numpy as np

from assa_xl.analysis.observed.single_sites import SingleSites
from assa_xl.analysis.posterior import Posterior
from assa_xl.companions.backcalc.equations import Array, Counts, Parameters, counts
from assa_xl.companions.backcalc.history import parameters
from assa_xl.errors import InputError
from assa_xl.inputs.changes import entries, is_relative, parse_year
from assa_xl.outputs.sites import AREAS
from assa_xl.projection import plan

_MOST_NUMBERS = 2**22  # in the largest array of a batch


class Candidates:
    """Each row of `values` is a candidate, and is projected to the year `to`."""

    def __init__(self, posterior: Posterior, to: int) -> None:
        self.posterior, self.to = posterior, to
        inputs = posterior.inputs
        self.years = np.arange(inputs.start_year, to + 1)
        self._present = parameters(plan(inputs, to))
        # A line of the Changes sheet takes a cell out of the parameter's hands from its year on.
        self._until: dict[tuple[str, int, int], int] = {}
        schedule = inputs.listings.get("Schedule", ())
        self._singly = bool(inputs.links) or any(is_relative(value) for _, _, value in schedule)
        for year, key, _ in schedule:
            for cell in entries(inputs, str(key)) if key is not None else ():
                self._until[cell] = min(parse_year(year), self._until.get(cell, to + 1))
        self.sets = [each for each in posterior.sets if isinstance(each, SingleSites)]
        points = [point for each in self.sets for point in each.points]
        self._areas = np.array([AREAS.index(point.group) for point in points], int)
        self._elapsed = np.array([point.year - inputs.start_year for point in points], int)
        self._observed = np.array([point.value for point in points])

    def _parameters(self, values: Array) -> Parameters:
        if self._singly:
            return Parameters(*map(np.concatenate, zip(*map(self._linked, values), strict=True)))
        found = self._present._asdict()
        for parameter, column in zip(self.posterior.parameters, values.T, strict=True):
            for cell, proportion in zip(parameter.cells, parameter.proportions, strict=True):
                field = self.posterior.inputs.design.inputs[cell[0]].field
                array = found[field] = found[field] * np.ones((len(values), 1, 1))
                free = self.years[: array.shape[-1]] < self._until.get(cell, self.to + 1)
                array[:, cell[1], free] = proportion * column[:, None]
        return Parameters(**found)

    def _linked(self, values: Array) -> Parameters:
        """Formulas and relative changes are worked out for each candidate. NaN marks one that they rule out."""
        try:
            return parameters(plan(self.posterior.with_values(values), self.to))
        except InputError:
            return self._present._replace(incidence_level=self._present.incidence_level * np.nan)

    def counts(self, values: Array) -> Counts:
        return counts(self._parameters(values), len(self.years))

    def batches(self, values: Array) -> Iterator[slice]:
        size = max(1, _MOST_NUMBERS // len(self.years) ** 2)
        return (slice(at, at + size) for at in range(0, len(values), size))

    def errors(self, values: Array) -> tuple[Array, Array]:
        """Observed less modelled at each site; and the most that `Counts.filled` reaches, which cannot pass 1."""
        errors, filled = np.empty((len(values), len(self._observed))), np.empty(len(values))
        for batch in self.batches(values):
            found = self.counts(values[batch])
            errors[batch] = self._observed - (found.hiv_positive / found.population)[:, self._areas, self._elapsed]
            filled[batch] = found.filled.max((1, 2))
        return errors, filled

    def prior_errors(self, values: Array) -> Array:
        """In standard deviations. They are 0 unless the Fit sheet gives a prior."""
        return (values - self.posterior.mean) / self.posterior.spread
