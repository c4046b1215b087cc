"""Scenarios applied to one workbook's assumptions, and what each averts against the first."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np

from assa_xl.analysis.effects import condom_use, dated_tables, first_difference, idle_lines, repeats, surprises
from assa_xl.compiling.kernels import Array
from assa_xl.errors import InputError, Problem, gathering, raise_any, refuse
from assa_xl.inputs.changes import by_date, differences, still_set
from assa_xl.inputs.input_set import Entry, InputSet
from assa_xl.inputs.scenario_table import find_scenario
from assa_xl.inputs.scenarios import WORKBOOK, Scenario
from assa_xl.projection import EVERYONE, Projection, Timeline, plan
from assa_xl.sheets.axes import MAX_YEARS
from assa_xl.sheets.design import Design
from assa_xl.sheets.reports.comparison import CONDOM_AGES, CONDOMS
from assa_xl.sheets.results import Statistic

AVERTED = {"new_infections": "infections_averted", "aids_deaths": "aids_deaths_averted", "deaths": "deaths_averted"}
_TIME_TO_ACT = 10  # years
# A name, if it is not to be the scenario's own; and a built-in scenario, a file, the word `workbook` or whole inputs.
Case: TypeAlias = tuple[str, str | Path | InputSet]


class Difference(NamedTuple):
    """A cell in which a scenario parts from the workbook in this year, or rejoins it."""

    year: int
    cell: Entry
    workbook: float
    scenario: float


@dataclass(frozen=True, eq=False)
class Comparison:
    """`projections` and their `inputs` are by name. `workbook` is the timeline without any scenario.

    After draws, `intervals` have a median, low and high for each key of the export with a scenario at its end, and
    `source` says where they are from.
    """

    workbook: Timeline
    projections: dict[str, Projection]
    inputs: dict[str, InputSet]
    intervals: Mapping[tuple[str, ...], Array] = field(default_factory=dict)
    source: str = ""

    @property
    def first(self) -> str:
        return next(iter(self.projections))

    @property
    def design(self) -> Design:
        return self.workbook.inputs.design

    @property
    def years(self) -> range:
        return self.projections[self.first].years

    @property
    def groups(self) -> list[str]:
        return list(self.projections[self.first].series)

    @cached_property
    def parting(self) -> int:
        """The first year in which any scenario's results differ from the first's, or else the start year."""
        found = (first_difference(self.projections[self.first], each) for each in self.projections.values())
        return min(filter(None, found), default=self.years[0])

    @cached_property
    def _condom_use(self) -> dict[str, dict[str, Array]]:
        found = {name: condom_use(each, *CONDOM_AGES) for name, each in self.projections.items()}
        return {name: dict(zip(CONDOM_AGES, each, strict=True)) for name, each in found.items()}

    def by_year(self, name: str, statistic: Statistic) -> Array:
        _, indicator, sex, ages = statistic
        if indicator == CONDOMS:
            return self._condom_use[name][ages]
        return self.projections[name].series[EVERYONE](indicator, sex, ages)

    def averted_limits(self, name: str, indicator: str, group: str = EVERYONE) -> Array:
        return self.intervals[AVERTED[indicator], group, "both", "all", name]

    def so_far(self, name: str, indicator: str, group: str = EVERYONE) -> Array:
        """Up to 1 July of each year, so a year's own flow, which follows that day, is not in its total."""
        flows = self.projections[name].series[group](indicator)
        return np.concatenate([[0.0], np.cumsum(flows[:-1])])

    def averted(self, name: str, indicator: str, group: str = EVERYONE) -> Array:
        return self.so_far(self.first, indicator, group) - self.so_far(name, indicator, group)

    def differences(self, name: str) -> Iterator[Difference]:
        timeline = self.projections[name].timeline
        known: dict[Entry, tuple[float, float]] = {}
        for year in sorted({period.start for period in (*self.workbook.periods, *timeline.periods)}):
            old, new = self.workbook.inputs_in(year), timeline.inputs_in(year)
            cells = [(table.name, i, j) for table, i, j in differences(old, new) if table.in_model]
            for cell in dict.fromkeys([*cells, *known]):
                pair = float(old.values[cell[0]][cell[1:]]), float(new.values[cell[0]][cell[1:]])
                if pair != known.get(cell):
                    yield Difference(year, cell, *pair)
                known[cell] = pair
            known = {cell: known[cell] for cell in cells}


def target(inputs: InputSet, to: int | None) -> Timeline:
    """From the start year to `to`, or else to the workbook's "To specific year"."""
    where = inputs.cell(inputs.design.inputs["TargetYear"]) if to is None else "--to"
    return plan(inputs, inputs.target_year if to is None else to, where=where)


def _beginnings(inputs: InputSet, own: InputSet) -> Iterator[int]:
    """The years of a scenario's own dated changes, and the first that it alters in each table of calendar years."""
    yield from (year for year, _ in dated_tables(own).keys() - dated_tables(inputs).keys())
    first: dict[str, int] = {}
    for table, i, j in differences(inputs, own):
        for axis, k in ((table.rows, i), (own.columns(table), j)):
            if table.in_model and axis.title == "Year" and isinstance(year := axis.labels[k], int):
                first[table.name] = min(year, first.get(table.name, year))
    yield from first.values()


def useful_end(inputs: InputSet, scenarios: Iterable[InputSet]) -> int:
    """The target year, or if it is later `_TIME_TO_ACT` years after the last change begins."""
    ends = [year + _TIME_TO_ACT for own in scenarios for year in _beginnings(inputs, own)]
    return max([inputs.target_year, *(min(end, inputs.start_year + MAX_YEARS) for end in ends)])


def compare(inputs: InputSet, given: Sequence[Case], to: int | None, notices: list[Problem]) -> Comparison:
    """One alone is set against the workbook."""
    workbook = target(inputs, to)
    if not given or (len(given) == 1 and _is_workbook(given[0][1])):
        raise refuse(given[0][1] if given else "scenarios", "name a scenario to compare with the workbook")
    cases: dict[str, InputSet] = {}
    problems: list[Problem] = []
    for label, case in [("", WORKBOOK.name), *given] if len(given) == 1 else given:
        with gathering(problems):
            if isinstance(case, InputSet):
                scenario, start, source = Scenario(label, "", (), ()), case, label
            else:
                scenario = WORKBOOK if _is_workbook(case) else find_scenario(inputs, case)
                start, source = inputs, str(case)
            name = _unused(label or scenario.name, list(cases))
            cases[name] = _applied(inputs, start, scenario, source)
            changes = by_date(inputs, scenario.changes, ())[0]
            notices += still_set(inputs, changes, f", in {name} too")
            notices += () if scenario.is_built_in else repeats(inputs, changes, name)
    raise_any(problems)
    if to is None and (end := useful_end(inputs, cases.values())) > workbook.year:
        message = f"it is {workbook.year}. The comparison goes on to {end}, to give the last change time to act"
        notices.append(inputs.problem(inputs.design.inputs["TargetYear"], 0, 0, message))
        workbook = plan(inputs, end)
    unchanged, projections = Projection(workbook), {}
    notices += idle_lines(inputs, workbook.year)
    for name, own in cases.items():
        projections[name] = unchanged if own is inputs else Projection(plan(own, workbook.year))
        if own.target_year not in (inputs.target_year, workbook.year):
            message = f"its target year is not used: every scenario is projected to {workbook.year}"
            notices.append(Problem(name, message))
        if own is not inputs:
            notices += [*idle_lines(own, workbook.year, inputs, name), *surprises(unchanged, projections[name], name)]
    return Comparison(workbook, projections, cases)


def _is_workbook(case: object) -> bool:
    return isinstance(case, str) and case.strip().lower() == WORKBOOK.name


def _applied(inputs: InputSet, start: InputSet, scenario: Scenario, source: str) -> InputSet:
    """Each fault says which scenario it is in."""
    if start.design is not inputs.design:
        raise refuse(source, f"these are assumptions of {start.design.title}, not of {inputs.design.title}")
    try:
        own = scenario.applied(start)
        plan(own, own.start_year)
    except InputError as error:
        raise InputError(Problem(source, str(problem)) for problem in error.problems) from None
    if own.start_year != inputs.start_year:
        raise refuse(
            source, f"it moves the start year. Scenarios are compared from the workbook's, {inputs.start_year}"
        )
    return own


def _unused(name: str, taken: Sequence[str]) -> str:
    """Spreadsheet look-ups ignore case, so names must differ by more than that."""
    name = (
        " ".join("".join(char if char.isprintable() else " " for char in name).split()).lstrip("'")[:80] or "scenario"
    )
    candidates = (name, *(f"{name} ({number})" for number in range(2, len(taken) + 2)))
    return next(each for each in candidates if each.casefold() not in map(str.casefold, taken))
