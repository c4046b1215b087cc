"""Our projection against figures in the format of the export."""

from pathlib import Path

from assa_xl.analysis.observed.agreement import Pair, agreement, paired, split
from assa_xl.analysis.observed.targets import read_figures
from assa_xl.errors import Problem
from assa_xl.inputs.input_set import InputSet
from assa_xl.legacy.verifying.figures import Tolerances
from assa_xl.outputs.indicators import COUNT
from assa_xl.projection import Projection, plan


class Against:
    """With `overall`, the verdict is on each indicator's error, and `failed` names those above it."""

    def __init__(
        self, path: Path, inputs: InputSet, notes: list[Problem], allowed: Tolerances, overall: float | None
    ) -> None:
        self.notes, self.allowed, self.overall, self._design = notes, allowed, overall, inputs.design
        points = read_figures(path, inputs, notes)
        self.pairs = paired(points, Projection(plan(inputs, int(max(point.year for point in points)))).series)
        self.indicators = split(self.pairs, lambda point: point.indicator)
        self.errors = {name: agreement(own).error for name, own in self.indicators.items()}
        self.outside = [pair for pair in self.pairs if not self.allows(pair)]
        self.failed = [name for name, error in self.errors.items() if overall is not None and not error <= overall]
        self.passed = not (self.outside if overall is None else self.failed)

    def allows(self, pair: Pair) -> bool:
        is_count = self._design.indicators[pair.theirs.indicator].format == COUNT
        absolute = self.allowed.people if is_count else self.allowed.rates
        return pair.within(self.allowed.relative) or abs(pair.difference) <= absolute
