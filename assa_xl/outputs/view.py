"""One projected year, as the tables of the workbook ask for it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from assa_xl.compiling.kernels import Array, Record
from assa_xl.model.arrays import ACTIVE, ADULT, AGES, FEMALE, FERTILE, NOT
from assa_xl.model.running import Steps
from assa_xl.outputs.indicators import Series
from assa_xl.outputs.life_table import divide

DURATIONS = 30  # the last holds all longer ones
_MOTHERS = slice(ADULT, ADULT + FERTILE)


@dataclass(eq=False)
class View:
    """A population group's year, or that of several `parts` together, which has no `steps` of its own.

    `series` runs from the start to this year. `entered` gives an input as it stands in its red cells, and
    `first_year` the year of its first column. `attendance` is the share of pregnant women at public clinics.
    """

    series: Series
    entered: Callable[[str], Array]
    steps: Steps | None = None
    parts: Sequence["View"] = ()
    stored: "View | None" = None
    earlier: Sequence[Sequence[Any]] = ()
    first_year: Callable[[str], int] | None = None
    attendance: float = 1.0
    attendances: Sequence[float] = ()  # in each year
    sites: Callable[[], Any] | None = None  # the pooled figures of the Sites sheet, by area
    surveys: Callable[[], Any] | None = None  # its lines
    past_data: Callable[[int], str] = lambda _: ""  # what to say of a projection to that year
    _tables: dict[str, np.ndarray] = field(default_factory=dict)

    def table(self, output: Any) -> np.ndarray:
        """The values of a declared output, in its shape."""
        if output.name not in self._tables:
            values = np.asarray(output.compute(self))
            self._tables[output.name] = values.reshape(output.shape) if values.ndim else np.full(output.shape, values)
        return self._tables[output.name]

    @property
    def year(self) -> int:
        return self.series.years[-1]

    @property
    def record(self) -> Record:
        return self.series.history[-1]

    @property
    def _own(self) -> Steps:
        assert self.steps is not None
        return self.steps

    @property
    def before(self) -> Record:
        return self._own.before[0]

    @property
    def after(self) -> Record:
        return self._own.after[0]

    @property
    def work(self) -> Record:
        return self._own.work[0]

    @property
    def groups(self) -> Sequence["View"]:
        return self.parts or (self,)

    @property
    def stored_groups(self) -> Sequence["View"]:
        return self.stored.groups if self.stored else ()

    @property
    def not_fertility(self) -> float:
        shares = self.entered("RiskShares")[:, FEMALE]
        others = sum(
            share * self.entered(f"{name}Fert").item()
            for share, name in zip(shares, ("PRO", "STD", "RSK"), strict=False)
        )
        return (1 - others) / shares[NOT] if shares[NOT] > 0 else 0.0

    def earlier_values(self, lines: int) -> np.ndarray:
        table = np.full((lines, 4), None)
        rows = [*self.earlier]
        if len(rows) > lines:
            rows[lines - 1 :] = [(None, None, f"and {len(rows) - lines + 1} more", None)]
        for i, row in enumerate(rows):
            table[i] = row
        return table

    def in_years(self, name: str, years: Sequence[Any]) -> Array:
        """An input with a column a year. Its first and last columns serve for the years beyond them."""
        assert self.first_year is not None
        return self.entered(name).take(np.array(years) - self.first_year(name), axis=1, mode="clip")

    def latest(self, indicator: str, sex: str, ages: str) -> float:
        return self._last(indicator, sex, ages)[0]

    def by_ages(self, indicator: str, ages: Sequence[Any], sexes: Sequence[str] = ("male", "female")) -> Array:
        return np.array([[self.latest(indicator, sex, str(group)) for sex in sexes] for group in ages])

    def covers(self, years: Sequence[int]) -> bool:
        return self.series.years[0] <= min(years) and max(years) <= self.year

    def mean_of(self, indicator: str, sex: str, ages: Sequence[Any], years: Sequence[int]) -> Array:
        """By age group, over some years. Empty unless the projection covers them all."""
        if not self.covers(years):
            return np.full(len(ages), np.nan)
        series = Series(self.series.history[[year - self.series.years[0] for year in years]], self.series.indicators)
        return np.array([series(indicator, sex, str(group)).mean() for group in ages])

    def by_year(self, years: Iterable[Any], indicator: str, sex: str, ages: str) -> Array:
        """Empty in those that the projection does not cover."""
        known = dict(zip(self.series.years, self.series(indicator, sex, ages).tolist(), strict=True))
        return np.array([known.get(year, np.nan) for year in years])

    @cached_property
    def _last(self) -> Series:
        return self.series.part(slice(-1, None))

    def by_status(self) -> Array:
        everyone, infected = self.record["population"], self._last.positive[0]
        clear = np.maximum(everyone - infected, 0)
        return np.column_stack([clear[0], infected[0], clear[1], infected[1], infected.sum(0), everyone.sum(0)])

    def deaths(self) -> Array:
        return np.stack([self.record["aids_deaths"], self.record["other_deaths"]], axis=1).reshape(4, -1).T

    def fertility(self, negative: Array) -> Array:
        """The given rates of HIV-negative women, those of all women, and the change."""
        everyone = divide(self.record["births_by_mother"].sum(0), self.record["woman_years"])
        return np.column_stack([negative, everyone, divide(everyone - negative, negative).round(12)])

    def women_by_risk_group(self) -> Array:
        women = (self.before["negative"][FEMALE] + self.work["staged"][FEMALE].sum(1))[:, _MOTHERS]
        return divide(women, women.sum(0)).T

    def antenatal(self) -> Array:
        births = np.add.reduceat(self.record["births_by_mother"], [0, *range(6, FERTILE, 5)], axis=1)
        clinics = self.record["clinic_births"]
        return np.column_stack([*births, divide(births[1], births.sum(0)), divide(clinics[1], clinics[0])])

    def fertility_ratios(self) -> Array:
        """Scaled as in the original. Duration 0 at age 14 is that of the year's own infections."""
        by_cell, table = self.work["fertility_ratio"], np.full((FERTILE, DURATIONS), np.nan)
        for duration in range(DURATIONS):
            count = FERTILE - 1 - duration
            table[duration + 1 :, duration] = by_cell[duration + 1, :count]
        table[0, 0] = by_cell[0, 0]
        return table * self.work["fertility_scaling"][:, None]

    def by_age_and_duration(self, cells: Array) -> Array:
        """From (elapsed, age at infection) to ages 15-90 by duration, as far as the epidemic has lasted."""
        table = np.full((AGES - ADULT - 1, DURATIONS), np.nan)
        for duration in range(min(DURATIONS, int(self.before["years_run"]))):
            table[duration : duration + ACTIVE, duration] = cells[duration + 1]
        return table

    @cached_property
    def surviving(self) -> Array:
        """By course and `elapsed`, of those infected that long ago."""
        shares = self.before["course"].sum(1)
        shares[:, 0] = 1
        return shares

    @cached_property
    def median_survival(self) -> Array:
        """By course. Infection is at mid-year, and a constant hazard joins the yearly points."""
        times = np.maximum(np.arange(self.surviving.shape[1]) - 0.5, 0)
        hazards = np.maximum.accumulate(-np.log(np.maximum(self.surviving, 1e-300)), axis=1)
        return np.array([np.interp(np.log(2), hazard, times, right=np.nan) for hazard in hazards])

    def course(self, c: int, stages: list[int], durations: int) -> Array:
        elapsed = slice(1, durations + 1)
        shares = self.work["stage_share"][c, stages, elapsed]
        return np.vstack([shares, self.work["aids_mortality"][c, elapsed], self.surviving[c, elapsed]]).T
