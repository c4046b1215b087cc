"""Mortality tables and cohort life expectancies, from a projection that goes on until each cohort has died."""

from dataclasses import replace
from functools import cached_property
from itertools import islice

import numpy as np

from assa_xl.compiling.kernels import Array
from assa_xl.errors import Problem, refuse
from assa_xl.inputs.cautions import cautions
from assa_xl.model.arrays import ADULT, AGES
from assa_xl.outputs.cohorts import EXPECTANCIES, SELECT, Exposure, chances, everyone, expectancies, negative_at_start
from assa_xl.outputs.indicators import SEXES
from assa_xl.projection import EVERYONE, Projection, Timeline, run_group
from assa_xl.sheets.axes import MAX_YEARS
from assa_xl.sheets.design import Design


def groups_of(design: Design) -> tuple[str, ...]:
    return (EVERYONE, *filter(None, design.groups))


def require_ages(design: Design, where: object) -> None:
    if not design.has_life_tables:
        raise refuse(where, f"{design.title} has no life tables. Use SA2025 or an ASSA model")


class LifeTables:
    """The select lives are those HIV-negative at 1 July of `year`."""

    def __init__(self, timeline: Timeline, year: int, where: object = "select_year") -> None:
        first = timeline.start
        if not first <= year <= first + MAX_YEARS:
            raise refuse(where, f"the select year is {year}; it must be from {first} to {first + MAX_YEARS}")
        end = max(year, timeline.year) + AGES
        periods = (*timeline.periods, *(period for period in timeline.later if period.start <= end))
        self.year, self.projection = year, Projection(replace(timeline, periods=periods, year=end, later=()))

    @cached_property
    def _everyone(self) -> dict[str, Exposure]:
        return {group: everyone(history) for group, history in self.projection.histories.items()}

    @cached_property
    def _select(self) -> dict[str, Exposure]:
        timeline = self.projection.timeline

        def follow(group: str) -> Exposure:
            then = timeline.inputs_in(self.year + ADULT - 1).for_model(group)[0]
            years = islice(run_group(timeline, group, yearly=True), self.year - timeline.start, None)
            return negative_at_start(years, bool(then["children_reach_adulthood"][0]))

        return {group: follow(group) for group in self.projection.histories}

    def table(self, indicator: str, sex: str, group: str, years: range) -> Array:
        """Ages by years. The first row is for the year's births. NaN is a cell with no select lives."""
        is_select = indicator in SELECT
        parts = self._select if is_select else self._everyone
        found = chances([*parts.values()] if group == EVERYONE else [parts[group]], SEXES[sex])
        values = found["q_all_causes" if is_select else EXPECTANCIES.get(indicator, indicator)]
        if is_select:
            values[np.tril_indices(AGES)] = np.nan  # born after the selection
        if indicator in EXPECTANCIES:
            values = np.where(np.isnan(values), np.nan, expectancies(values))
        rows = np.array(years) - (self.year if is_select else self.projection.timeline.start)
        return np.where((rows >= 0) & (rows < len(values)), values.take(rows, axis=0, mode="clip").T, np.nan)

    def cautions(self) -> list[Problem]:
        """A run that ends early says nothing of the later years that the tables reach."""
        return [*cautions(self.projection.timeline.inputs, self.year + AGES - 1)]

    def shown(self, indicator: str) -> range:
        """The years of the sheet and export: all in which a select life may be alive, or else just the first."""
        return range(self.year, self.year + (1 if indicator in EXPECTANCIES else AGES))
