"""Projecting inputs that may change from year to year, for each population group."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from assa_xl.errors import InputError, Problem, refuse
from assa_xl.inputs.cautions import cautions, past_data
from assa_xl.inputs.changes import scheduled
from assa_xl.inputs.checks import problem
from assa_xl.inputs.input_set import InputSet
from assa_xl.inputs.people import Given, with_people
from assa_xl.inputs.sites import pooled_sites, read_sites
from assa_xl.model.running import Steps, run_history, run_years
from assa_xl.outputs.indicators import Series
from assa_xl.outputs.pooling import pooled
from assa_xl.outputs.view import View
from assa_xl.sheets.axes import MAX_YEARS

EVERYONE = "all"


class Period(NamedTuple):
    start: int
    inputs: InputSet


@dataclass(frozen=True, eq=False)
class Timeline:
    """The inputs in force in each year up to `year`. They determine the state of that year exactly.

    `people` replace the projected population at 1 July of their years, which come after the start.
    """

    periods: tuple[Period, ...]
    year: int
    people: Mapping[int, Given] = field(default_factory=dict)
    later: tuple[Period, ...] = ()  # planned for after `year`

    @property
    def start(self) -> int:
        return self.periods[0].start

    @property
    def inputs(self) -> InputSet:
        return self.periods[-1].inputs

    def inputs_in(self, year: int) -> InputSet:
        return next((inputs for start, inputs in reversed(self.periods) if start <= year), self.periods[0].inputs)

    def spans(self) -> Iterator[tuple[InputSet, range]]:
        """Each set of inputs, and the years whose flows follow from it."""
        ends = [period.start for period in self.periods[1:]] + [self.year + 1]
        for (start, inputs), end in zip(self.periods, ends, strict=True):
            yield inputs, range(start, end)


def plan(inputs: InputSet, to: int, after: Timeline | None = None, where: object = "to") -> Timeline:
    """Project `inputs` to a year, from their start or from the end of an earlier projection."""
    if after is None or after.year == after.start:
        periods, start, now = [], inputs.start_year, inputs.start_year
    else:
        periods, start, now = [period for period in after.periods if period.start < after.year], after.start, after.year
    if to < now:
        reason = "the start year" if now == start else "where the projection stands; reset it to go back"
        raise refuse(where, f"{to} is before {now}, {reason}")
    if to - start > MAX_YEARS:
        raise refuse(where, f"{to} is past {start + MAX_YEARS}: a projection can be up to {MAX_YEARS} years long")
    dated = scheduled(inputs)
    in_force = {now: inputs} | {max(year, now): later for year, later in dated if year <= to}
    for year, each in in_force.items():
        if not any(_attendance(each).values()):
            table = each.design.inputs[each.design.name_in(each.design.groups[0], "ClinicAttendance")]
            message = f"from {year} it is 0% in every group, which leaves no antenatal prevalence"
            raise InputError([problem(each, table, 0, 0, message)])
    later = tuple(Period(*item) for item in dated if item[0] > to)
    return Timeline((*periods, *map(Period._make, in_force.items())), to, after.people if after else {}, later)


def _attendance(inputs: InputSet) -> dict[str, float]:
    """The share of each group's pregnant women at public clinics. It has no effect where there is one group."""
    return {group: inputs.of(group, "ClinicAttendance").item() if group else 1.0 for group in inputs.design.groups}


def run_group(timeline: Timeline, group: str, yearly: bool = False) -> Iterator[Steps]:
    """The years in order: one at a time, or as many at once as share their inputs."""
    state = None
    for inputs, years in timeline.spans():
        assumptions, tables = inputs.for_model(group)
        breaks = [year for year in years if yearly or year == years.start or year in timeline.people]
        for first, end in pairwise([*breaks, years.stop]):
            if state is not None and group in timeline.people.get(first, {}):
                state = with_people(state, timeline.people[first][group])
            steps = run_years(assumptions, tables, end - first - 1, state)
            state = steps.after
            yield steps


def group_history(timeline: Timeline, group: str) -> np.ndarray:
    if own := timeline.inputs.design.history:
        return own(timeline)
    if len(timeline.periods) == 1 and not timeline.people:
        return run_history(*timeline.inputs.for_model(group), timeline.year - timeline.start)
    return np.concatenate([steps.history for steps in run_group(timeline, group)])


class Projection:
    """The record of each year, for each population group."""

    def __init__(self, timeline: Timeline, histories: dict[str, np.ndarray] | None = None) -> None:
        self.timeline = timeline
        known = histories or {}
        self.histories = {
            group: known[group] if group in known else group_history(timeline, group)
            for group in timeline.inputs.design.groups
        }

    def __reduce__(self) -> tuple[type["Projection"], tuple[Timeline, dict[str, np.ndarray]]]:
        """Without the cached series, whose indicators cannot be pickled."""
        return Projection, (self.timeline, self.histories)

    @cached_property
    def series(self) -> dict[str, Series]:
        """By the export's `group`."""
        indicators = self.timeline.inputs.design.indicators
        named = {group: Series(history, indicators) for group, history in self.histories.items() if group}
        attendance = np.array(list(self._attendance.values())) if named else None
        named |= {part: Series(self.histories[""][part], indicators) for part in self.timeline.inputs.design.parts}
        return {EVERYONE: Series(pooled(list(self.histories.values()), attendance), indicators), **named}

    @cached_property
    def _attendance(self) -> dict[str, list[float]]:
        """At public antenatal clinics, by group and year."""
        spans = [(_attendance(inputs), years) for inputs, years in self.timeline.spans()]
        return {group: [shares[group] for shares, years in spans for _ in years] for group in self.histories}

    @property
    def years(self) -> range:
        return range(self.timeline.start, self.timeline.year + 1)

    def unheeded(self) -> Iterator[Problem]:
        for inputs, years in self.timeline.spans():
            yield from inputs.design.unheeded(inputs, years, self.series[EVERYONE])

    def cautions(self) -> Iterator[Problem]:
        yield from cautions(self.timeline.inputs, self.timeline.year)
        yield from self.unheeded()

    def views(
        self, entered: InputSet, stored: "Projection | None" = None, earlier: Sequence[Sequence[Any]] = ()
    ) -> dict[str, View]:
        """The last year, by group; the whole population is under the empty name."""
        steps = {group: list(self._steps(group, yearly=False))[-1] for group in self.histories}
        return self._views(len(self.years), entered, steps, stored.views(entered) if stored else {}, earlier)

    def yearly_views(self, stored: "Projection | None" = None) -> Iterator[tuple[InputSet, dict[str, View]]]:
        """The inputs in force in each year, and its views."""
        kept = stored.views(self.timeline.inputs) if stored else {}
        runs = {group: self._steps(group, yearly=True) for group in self.histories}
        for count, year in enumerate(self.years, 1):
            inputs = self.timeline.inputs_in(year)
            yield inputs, self._views(count, inputs, {group: next(run) for group, run in runs.items()}, kept, ())

    def _steps(self, group: str, yearly: bool) -> Iterator[Steps | None]:
        """Another model keeps all that its tables show in its history."""
        if self.timeline.inputs.design.history:
            return iter([None] * len(self.years))
        return run_group(self.timeline, group, yearly)

    def _views(
        self, count: int, entered: InputSet, steps: dict[str, Any], stored: dict[str, View], earlier: Sequence[Any]
    ) -> dict[str, View]:
        def view(group: str, **parts: Any) -> View:
            series = self.series[group or EVERYONE].part(slice(count))
            return View(
                series,
                partial(entered.of, group),
                stored=stored.get(group),
                earlier=earlier,
                first_year=lambda name: entered.first_years[entered.design.name_in(group, name)],
                attendances=self._attendance.get(group, [])[:count],
                sites=partial(pooled_sites, entered),
                surveys=partial(read_sites, entered),
                past_data=partial(past_data, entered),
                **parts,
            )

        views = {
            group: view(group, steps=own, attendance=self._attendance[group][count - 1]) for group, own in steps.items()
        }
        return views if "" in views else {"": view("", parts=list(views.values())), **views}
