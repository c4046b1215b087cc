"""A workbook's free parameters and observations, as a function to be maximised or sampled."""

import math
from collections.abc import Sequence

import numpy as np

from assa_xl.analysis.observed.likelihood import Observations, Point
from assa_xl.analysis.observed.observations import read_observations
from assa_xl.analysis.observed.targets import target_sets
from assa_xl.analysis.parameters import Parameter, Setter, read_parameters
from assa_xl.compiling.kernels import Array
from assa_xl.errors import InputError, Problem, gathering, raise_any
from assa_xl.inputs.input_set import InputSet
from assa_xl.projection import Projection, plan


class Posterior:
    """It can be pickled, and so sent to other processes."""

    def __init__(self, inputs: InputSet, parameters: Sequence[Parameter], sets: Sequence[Observations]) -> None:
        self.inputs, self.parameters, self.sets = inputs, parameters, sets
        self.with_values = Setter(inputs, parameters)
        self.low, self.high, self.mean, self.spread, self.present = (
            np.array([getattr(parameter, name) for parameter in parameters])
            for name in ("low", "high", "mean", "spread", "value")
        )
        self.last_year = max(math.ceil(point.year) for each in sets for point in each.points)
        if inputs.design.search:  # it may go far from the present values, and must end where `run` can follow
            self.last_year = max(self.last_year, inputs.target_year)
        self._unmoved: dict[int, dict[str, np.ndarray]] = {}

    @classmethod
    def of(cls, inputs: InputSet, notices: list[Problem], targets: Sequence[Point] = ()) -> "Posterior":
        """As the Fit sheet describes it, with any further targets."""
        problems: list[Problem] = []
        parameters, sets, earlier = [], [], len(notices)
        with gathering(problems):
            sets = [*read_observations(inputs, notices), *target_sets(targets, inputs.start_year, notices)]
        with gathering(problems):
            parameters = read_parameters(inputs)
        raise_any(problems)
        if not sets:
            where = inputs.cell(inputs.design.listings["FitObservations"])
            message = "there is nothing to fit to. Choose observations here, and fill in their blue cells"
            raise InputError([Problem(str(where), message), *notices[earlier:]])
        return cls(inputs, parameters, sets)

    def project(self, values: Array, to: int) -> Projection:
        """Population groups that no parameter reaches are projected only once."""
        projection = Projection(plan(self.with_values(values), to), self._unmoved.get(to))
        moving = self.with_values.groups
        self._unmoved[to] = {group: each for group, each in projection.histories.items() if group not in moving}
        return projection

    def modelled(self, values: Array) -> list[Array]:
        """For each set of observations. Raises InputError if the values cannot hold together."""
        projection = self.project(values, max(self.last_year, self.inputs.start_year))
        return [each.modelled(projection.series, projection.timeline.start) for each in self.sets]

    def log_prior(self, values: Array) -> float:
        """Up to a constant."""
        if np.any(values < self.low) or np.any(values > self.high):
            return -math.inf
        return -0.5 * float(np.sum(((values - self.mean) / self.spread) ** 2))

    def log_likelihood(self, values: Array) -> float:
        try:
            modelled = self.modelled(values)
        except InputError:
            return -math.inf
        total = sum(each.log_likelihood(own) for each, own in zip(self.sets, modelled, strict=True))
        return total if math.isfinite(total) else -math.inf

    def __call__(self, values: Array) -> float:
        """The log of the posterior density, up to a constant."""
        prior = self.log_prior(values)
        return prior + self.log_likelihood(values) if math.isfinite(prior) else prior
