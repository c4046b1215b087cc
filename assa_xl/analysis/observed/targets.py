"""Figures from a CSV file in the format of the export, to be compared with a projection."""

import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from assa_xl.analysis.observed.likelihood import Observations, Point
from assa_xl.analysis.observed.observations import Kind, usable_points
from assa_xl.errors import Problem, gathering, raise_any, refuse
from assa_xl.export import COLUMNS, USER_PREFIX
from assa_xl.inputs.csv_file import Row, Table, read_csv
from assa_xl.inputs.input_set import InputSet
from assa_xl.inputs.parsing import quoted, trim
from assa_xl.outputs.indicators import has_ages
from assa_xl.projection import EVERYONE, MAX_YEARS

_SIGNED = ("net_migrants", "growth_rate")
_FRACTIONS = re.compile("prevalence|mortality|crude_|incidence$")
_FLOOR = 0.01  # of an indicator's largest target; far smaller targets then count by absolute, not relative, error


def read_targets(path: Path, inputs: InputSet, notices: list[Problem]) -> list[Point]:
    """Those of the figures that can be fitted to."""
    points = read_figures(path, inputs, notices)
    for indicator in sorted({point.indicator for point in points}.intersection(_SIGNED)):
        notices.append(Problem(str(path), f"{indicator} is not used: it may be negative, and has no log"))
    if not (usable := [point for point in points if point.indicator not in _SIGNED]):
        raise refuse(path, "the file has no figures that can be fitted to")
    return usable


def read_figures(path: Path, inputs: InputSet, notices: list[Problem]) -> list[Point]:
    """An optional column `se` gives standard errors. Lines for a user's own Results rows are passed over."""
    table = read_csv(path, COLUMNS)
    problems: list[Problem] = []
    points: dict[tuple[object, ...], Point] = {}
    unused = Problem(str(path), "lines without a value, and those of your own Results rows, are not used")
    for row in table.rows(problems):
        with gathering(problems):
            if row["indicator"].startswith(USER_PREFIX) or not row["value"]:
                notices += [unused] * (unused not in notices)
                continue
            point = _point(table, row, inputs)
            if (first := points.setdefault(point[:5], point)) is not point:
                raise refuse(point.where, f"the same figure is already at {first.where}")
    raise_any(problems)
    if not points:
        raise refuse(path, "the file has no figures")
    return list(points.values())


def _point(table: Table, row: Row, inputs: InputSet) -> Point:
    def one_of(column: str, allowed: Sequence[str]) -> str:
        known = {name.casefold(): name for name in allowed}
        if (text := trim(row[column]).casefold()) not in known:
            choices = ", ".join(allowed) if len(allowed) < 12 else "the indicators of the export"
            raise refuse(table.where(row, column), f"{quoted(row[column])} is not one of {choices}")
        return known[text]

    indicators = inputs.design.indicators
    indicator = one_of("indicator", list(indicators))
    group = one_of("group", [EVERYONE, *filter(None, inputs.design.groups), *inputs.design.parts])
    sex, ages = one_of("sex", indicators[indicator].sexes), trim(row["ages"]).casefold().replace("–", "-")
    if not has_ages(indicator, ages, indicators):
        examples = ", ".join(indicators[indicator].ages[:4])
        raise refuse(table.where(row, "ages"), f"{indicator} has no ages {quoted(row['ages'])}; it has {examples}")
    year, start = table.number(row, "year"), inputs.start_year
    if not (year.is_integer() and start <= year <= start + MAX_YEARS):
        raise refuse(table.where(row, "year"), f"it must be a whole year from {start} to {start + MAX_YEARS}")
    value = table.number(row, "value")
    if value < 0 and indicator not in _SIGNED:
        raise refuse(table.where(row, "value"), "a target cannot be negative")
    if _FRACTIONS.search(indicator) and value > 1:
        raise refuse(table.where(row, "value"), f"a rate is a fraction from 0 to 1. Is {value:g} per 100 or 1,000?")
    error = table.number(row, "se") if "se" in table.columns and row["se"] else math.nan
    if error <= 0:
        raise refuse(table.where(row, "se"), "a standard error must be above 0")
    return Point(group, indicator, sex, ages, year, value, error, table.where(row))


def target_sets(points: Sequence[Point], start: int, notices: list[Problem]) -> Iterator[Observations]:
    """One for each indicator, with standard errors and without."""
    sets: dict[tuple[str, bool], list[Point]] = {}
    for point in points:
        sets.setdefault((point.indicator, not math.isnan(point.error)), []).append(point)
    for (indicator, has_errors), own in sets.items():
        title = f"Targets: {indicator}" + (" with se" if has_errors and (indicator, False) in sets else "")
        largest = max(point.value for point in own)
        if "prevalence" in indicator or not largest:
            kind = Kind(lambda _: [], "prevalence" in indicator, "", has_errors)
            if usable := usable_points(own, kind, start, notices):
                yield Observations(title, usable, kind.logit)
        else:
            yield Observations(title, own, logit=False, floor=_FLOOR * largest)
