"""Scenarios applied to one workbook's assumptions, and what each averts against the first."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np

from assa_xl.compiling.kernels import Array
from assa_xl.errors import InputError, Problem, gathering, raise_any, refuse
from assa_xl.inputs.changes import changed, differences, scheduled, still_set, with_schedule
from assa_xl.inputs.input_set import Entry, InputSet
from assa_xl.inputs.scenarios import Scenario, scenario_for
from assa_xl.projection import EVERYONE, Projection, Timeline, plan
from assa_xl.sheets.design import Design

WORKBOOK = Scenario("workbook", "", (), ())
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
    """`projections` are by name. `workbook` is the timeline without any scenario."""

    workbook: Timeline
    projections: dict[str, Projection]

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


def compare(inputs: InputSet, given: Sequence[Case], to: int | None, notices: list[Problem]) -> Comparison:
    """One alone is set against the workbook."""
    workbook = target(inputs, to)
    if not given or (len(given) == 1 and _is_workbook(given[0][1])):
        raise refuse(given[0][1] if given else "scenarios", "name a scenario to compare with the workbook")
    timelines: dict[str, Timeline] = {}
    problems: list[Problem] = []
    for label, case in [("", WORKBOOK.name), *given] if len(given) == 1 else given:
        with gathering(problems):
            if isinstance(case, InputSet):
                scenario, own = Scenario(label, "", (), ()), _applied(inputs, case, WORKBOOK, label)
                years = {year for year, _ in scheduled(own)} - {year for year, _ in scheduled(inputs)}
            else:
                scenario = WORKBOOK if _is_workbook(case) else scenario_for(inputs.design, case)
                own, years = _applied(inputs, inputs, scenario, str(case)), {year for year, _, _ in scenario.dated}
            name = _unused(label or scenario.name, list(timelines))
            timelines[name] = plan(own, workbook.year)
            notices += _surprises(inputs, own, years, name, workbook.year)
            notices += still_set(inputs, scenario.changes, f", in {name} too")
    raise_any(problems)
    return Comparison(workbook, {name: Projection(timeline) for name, timeline in timelines.items()})


def _is_workbook(case: object) -> bool:
    return isinstance(case, str) and case.strip().lower() == WORKBOOK.name


def _applied(inputs: InputSet, start: InputSet, scenario: Scenario, source: str) -> InputSet:
    """Each fault says which scenario it is in."""
    if start.design is not inputs.design:
        raise refuse(source, f"these are assumptions of {start.design.title}, not of {inputs.design.title}")
    try:
        own = with_schedule(changed(start, scenario.changes), scenario.dated)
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


def _surprises(inputs: InputSet, own: InputSet, years: set[int], name: str, to: int) -> Iterator[Problem]:
    """Parts of a scenario that do not have the effect they seem to."""
    if own.target_year not in (inputs.target_year, to):
        yield Problem(name, f"its target year is not used: every scenario is projected to {to}")
    if late := [year for year in years if year > to]:
        yield Problem(name, f"its change from {min(late)} comes after the last year, {to}")
