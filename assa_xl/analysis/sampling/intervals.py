"""From draws of parameters, however they were made, to medians and 95% intervals of results."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from assa_xl.analysis.workers import Workers
from assa_xl.cells import Value
from assa_xl.compiling.kernels import Array
from assa_xl.export import COLUMNS, csv_text, standard_lines
from assa_xl.projection import Projection
from assa_xl.sheets.results import Statistic

Key: TypeAlias = tuple[str, ...]  # indicator, group, sex and ages; in a comparison, the scenario too
Project: TypeAlias = Callable[[Array], Projection]  # from one draw; it must be picklable

LIMITS = (*COLUMNS, "low", "high")
QUANTILES = (0.5, 0.025, 0.975)
MOST_BYTES = 2**30  # of values held at once


@dataclass(frozen=True, eq=False)
class Intervals:
    """Each line has its median, low and high, by year. Every year's are worked out on their own."""

    years: range
    lines: dict[Key, Array]

    def of(self, statistic: Statistic, group: str) -> Array:
        return self.lines[_key(statistic, group)]

    def records(self, keys: Sequence[Key]) -> Iterator[tuple[Any, ...]]:
        for key in keys:
            yield from ((*key, *row) for row in zip(self.years, *self.lines[key].tolist(), strict=True))

    def csv(self, keys: Sequence[Key]) -> str:
        return csv_text(self.records(keys), LIMITS)


class Findings(NamedTuple):
    """What a sample, or a model's own bounds, came to. `parameters` has a line for each, as on the sheet."""

    intervals: Intervals
    parameters: Sequence[Sequence[Value]]
    source: str
    summary: str
    warning: str


def _key(statistic: Statistic, group: str) -> Key:
    _, indicator, sex, ages = statistic
    return indicator, group, sex, ages


def headline_keys(projection: Projection, headlines: Sequence[Statistic]) -> list[Key]:
    return [_key(statistic, group) for group in projection.series for statistic in headlines]


def export_keys(projection: Projection) -> list[Key]:
    return [line[:4] for line in standard_lines(projection)]


def intervals(
    project: Project,
    draws: Array,
    keys: Sequence[Key],
    years: range,
    workers: Workers,
    report: Callable[[int, int], object] = lambda *_: None,
) -> Intervals:
    return quantiles(partial(_values, project), draws, keys, years, workers, report)


def quantiles(
    measure: Callable[[Sequence[Key], Array], Array],
    draws: Array,
    keys: Sequence[Key],
    years: range,
    workers: Workers,
    report: Callable[[int, int], object],
) -> Intervals:
    """`measure` gives some lines from one draw.

    If the values would not fit in `MOST_BYTES`, the draws are projected again for each share of the lines.
    """
    keys = list(dict.fromkeys(keys))
    size = max(1, MOST_BYTES // (8 * len(draws) * len(years)))
    shares = [keys[at : at + size] for at in range(0, len(keys), size)]
    kept = np.empty((len(shares[0]), len(draws), len(years)))
    lines: dict[Key, Array] = {}
    for turn, share in enumerate(shares):
        for k, values in enumerate(workers.mapper(partial(measure, share))(draws)):
            kept[: len(share), k] = values
            report(turn * len(draws) + k + 1, len(shares) * len(draws))
        lines |= {key: np.quantile(own, QUANTILES, axis=0) for key, own in zip(share, kept, strict=False)}
    return Intervals(years, lines)


def _values(project: Project, keys: Sequence[Key], draw: Array) -> Array:
    series = project(draw).series
    return np.array([series[group](indicator, sex, ages) for indicator, group, sex, ages in keys])
