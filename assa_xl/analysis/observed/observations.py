"""The blue cells that the Fit sheet chooses, as points to be compared with a projection."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple, cast

import numpy as np

from assa_xl.analysis.observed.likelihood import Observations, Point
from assa_xl.analysis.observed.pooled_sites import PooledPrevalence, site_points
from assa_xl.analysis.observed.single_sites import SingleSites, single_points
from assa_xl.analysis.observed.unused import Choice, beyond_target, left_out, not_used
from assa_xl.errors import Problem, raise_any
from assa_xl.inputs.changes import parse_year
from assa_xl.inputs.input_set import InputSet
from assa_xl.inputs.listings import Line, read_lines
from assa_xl.inputs.parsing import parse_number, parse_switch, quoted
from assa_xl.outputs.indicators import age_range
from assa_xl.projection import EVERYONE, MAX_YEARS
from assa_xl.sheets.reports import fit
from assa_xl.sheets.variants.urban_rural import LEVELS


def _blue(inputs: InputSet, values: str, second: str, indicator: str, sex: str) -> Iterator[Point]:
    """Each filled cell of a table by year and ages, in every group that has it. `error` is the second table's cell."""
    for table in inputs.design.inputs.values():
        if table.base_name == values:
            other = inputs.design.inputs[inputs.design.name_in(table.group, second)]
            numbers, others = inputs.values[table.name], inputs.values[other.name]
            for i, j in np.argwhere(~np.isnan(numbers)).tolist():
                key = (table.group or EVERYONE, indicator, sex, str(table.columns.labels[j]))
                cells = str(inputs.cell(table, i, j)), str(inputs.cell(other, i, j))
                yield Point(*key, float(table.rows.labels[i]), float(numbers[i, j]), float(others[i, j]), *cells)


def _survey(inputs: InputSet, name: str, indicator: str, sex: str) -> list[Point]:
    return list(_blue(inputs, f"{name}Observed", f"{name}Error", indicator, sex))


def _finest(by_age: list[Point], overall: list[Point]) -> list[Point]:
    """A survey counts once: by age where it can, and otherwise by the narrowest broad ages that do not overlap."""

    def ages(point: Point) -> set[tuple[str, float, int]]:
        span = age_range(point.ages)
        return {(point.group, point.year, age) for age in range(span.start, span.stop)}

    detailed = {(point.group, point.year) for point in by_age if not math.isnan(point.error)}
    broad = [point for point in overall if (point.group, point.year) not in detailed]
    counted: set[tuple[str, float, int]] = set()
    for point in sorted(broad, key=lambda point: len(ages(point))):
        if counted & ages(point):
            broad.remove(point)
        elif not math.isnan(point.error):
            counted |= ages(point)
    return by_age + broad


def _antenatal(inputs: InputSet) -> list[Point]:
    """Surveys are held in October, which falls in the flows of the same year."""
    points = _survey(inputs, "Antenatal", "antenatal_prevalence", "female")
    return _finest([one for one in points if one.ages != "all"], [one for one in points if one.ages == "all"])


def _household(inputs: InputSet) -> list[Point]:
    by_age = [
        one for sex in ("Male", "Female") for one in _survey(inputs, f"{sex}Household", "prevalence", sex.lower())
    ]
    return _finest(by_age, _survey(inputs, "Household", "prevalence", "both"))


def _deaths(inputs: InputSet) -> list[Point]:
    """A calendar year is half of the flows of the year before and half of its own."""
    return [
        point._replace(year=point.year - 0.5, value=point.value / point.error, error=math.nan)
        for who, sex in (("Male", "male"), ("Female", "female"), ("Boys", "male"), ("Girls", "female"))
        for point in _blue(inputs, f"{who}DeathsRegistered", f"{who}DeathsCompleteness", "deaths", sex)
    ]


class Kind(NamedTuple):
    """`needs` is what a blue cell must have beside it, without which its point has a NaN value or error."""

    points: Callable[[InputSet], list[Point]]
    logit: bool
    needs: str
    has_errors: bool = True
    pooled: bool = False  # from the Sites sheet, where a prevalence of 0 can be used
    likelihood: type[Observations] | None = None  # if it has its own


KINDS = {
    fit.ANTENATAL: Kind(_antenatal, True, "a standard error"),
    fit.HOUSEHOLD: Kind(_household, True, "a standard error"),
    fit.DEATHS: Kind(_deaths, False, "a completeness", has_errors=False),
    fit.SINGLE_SITES: Kind(single_points, True, "", has_errors=False, pooled=True, likelihood=SingleSites),
    **{title: Kind(partial(site_points, group), True, "", pooled=True) for group, title in LEVELS.items()},
}


def _kind(inputs: InputSet, title: str) -> Kind:
    if own := inputs.design.surveys.get(title):
        return Kind(lambda each: [point for part in own for point in _survey(each, *part)], True, "a standard error")
    return KINDS[title]


def read_observations(inputs: InputSet, notices: list[Problem]) -> list[Observations]:
    problems: list[Problem] = []
    choices: list[Choice] = []
    taken: set[Point] = set()
    found = list(read_lines(inputs, "FitObservations", partial(_observations, notices, choices, taken, {}), problems))
    raise_any(problems)
    notices += left_out(inputs, choices, {point.where for point in taken})
    notices += beyond_target(inputs, ((point.where, point.year) for each in found for point in each.points))
    return [each for each in found if each.points]


def _observations(
    notices: list[Problem], choices: list[Choice], taken: set[Point], levels: dict[str, set[float]], line: Line
) -> Observations:
    inputs = line.inputs
    known = {title.casefold(): title for title in line.table.choices[0]}
    typed = line.get("Observations", lambda text: " ".join(str(text).split()))
    if typed.casefold() not in known:
        raise line.refuse("Observations", f"{quoted(line.cells[0])} is not one of {', '.join(known.values())}")
    title = known[typed.casefold()]
    kind = _kind(inputs, title)
    first, last = line.optional("First year", parse_year, 0), line.optional("Last year", parse_year, 9999)
    if last < first:
        raise line.refuse("Last year", f"{last} is before the first year, {first}")
    chosen = [point for point in kind.points(inputs) if first <= math.ceil(point.year) <= last]
    marks = {point._replace(value=0, error=0) for point in chosen}
    if marks & taken:
        raise line.refuse("Observations", "an earlier line has some of the same years, which would count twice")
    taken |= marks
    choices.append(Choice(title, first, last, line))
    usable = usable_points(chosen, kind, inputs.start_year, notices)
    if kind.likelihood:
        return kind.likelihood(title, usable, kind.logit)
    bias = line.optional("Bias", parse_switch, False)
    error = line.optional("Model error", _model_error, cast(bool | float, False))
    if not isinstance(error, bool):
        if kind.pooled:
            raise line.refuse("Model error", "for pooled sites it must be Yes or No")
        return Observations(title, usable, kind.logit, bias, given_error=error)
    if kind.pooled:
        notices += _counted_twice(levels, title, {point.year for point in usable}, line)
    return (PooledPrevalence if kind.pooled else Observations)(title, usable, kind.logit, bias, error)


def _model_error(value: object) -> bool | float:
    """Whether it is estimated; or its standard deviation, on the logit or log scale."""
    try:
        return parse_switch(value)
    except ValueError:
        with suppress(ValueError):
            if 0 < (given := parse_number(value)) < 1:
                return given
    raise ValueError(f"it holds {quoted(value)}; it must be Yes or No, or a standard deviation between 0 and 1")


def _counted_twice(levels: dict[str, set[float]], title: str, years: set[float], line: Line) -> Iterator[Problem]:
    """`levels` gathers the years used at each level. The national figure is made of the other two."""
    others = [used for level, used in levels.items() if (level == LEVELS[""]) != (title == LEVELS[""])]
    if twice := years & set().union(*others):
        yield Problem(
            line.where("Observations"),
            f"the sites of {len(twice)} years count twice, in their area and in the national figure, so standard "
            "errors and intervals will be too narrow. Put No beside one level, or give the levels different years",
        )
    levels.setdefault(title, set()).update(years)


def usable_points(points: list[Point], kind: Kind, start: int, notices: list[Problem]) -> list[Point]:
    """Those that can be compared, with a notice for each reason that others cannot."""
    reasons, first_empty = [], ""
    for point in points:
        if math.isnan(point.value) or (kind.has_errors and math.isnan(point.error)):
            first_empty = first_empty or point.beside
            reason = f"it needs {kind.needs}. Type one in {first_empty}"
        elif not start <= point.year <= start + MAX_YEARS:
            reason = f"it is outside the years of a projection, which starts on 1 July {start}"
        elif not kind.pooled and (point.value <= 0 or (kind.logit and point.value >= 1)):
            reason = "the likelihood cannot take 0" + (" or 100%" if kind.logit else "") + ". Type a figure near it"
        else:
            reason = ""
        reasons.append((point.where, reason))
    notices += not_used(reasons)
    return [point for point, (_, reason) in zip(points, reasons, strict=True) if not reason]
