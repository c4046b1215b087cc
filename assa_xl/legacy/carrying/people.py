"""Going on from the population that an original had reached, or had stored."""

from collections.abc import Sequence
from dataclasses import replace
from math import isclose

import numpy as np

from assa_xl.errors import Problem
from assa_xl.inputs import people as kinds
from assa_xl.inputs.input_set import InputSet
from assa_xl.legacy.reading.people_given import read_population
from assa_xl.legacy.reading.people_tables import BEFORE, STORE, PeopleTable
from assa_xl.legacy.reading.results_rows import OldResults, named_year
from assa_xl.legacy.reading.source import Legacy
from assa_xl.model.arrays import FEMALE, MALE, PRO, RSK, STD
from assa_xl.projection import MAX_YEARS, Timeline, plan

_WHAT = {BEFORE: "Current population", STORE: "Stored population"}
_SHOWN = 6


def from_people(
    tables: Sequence[PeopleTable], kind: str, inputs: InputSet, year: int, notices: list[Problem]
) -> Timeline | None:
    """Our projection to the year, with the original's people put in then, if its tables allow."""
    population = read_population(tables, kind, inputs.design.groups, year - inputs.start_year)
    if inputs.design.history:
        why_not = f"{inputs.design.title} cannot go on from given people"
    elif population.faults:
        why_not = str(population.faults[0])
    elif not population.given:
        why_not = f"no filled {kind.upper()} tables were recognised"
    else:
        message = (
            f"the people of {year}, by sex, age, risk group and duration of infection, are those of the original's "
            f"{kind.upper()} tables. Stages of disease, testing, orphans and deaths to date are from our projection"
        )
        if lacking := population.lacking:
            message += f", and so are the people of {', '.join(lacking[:_SHOWN])}" + " and others" * (
                len(lacking) > _SHOWN
            )
        notices.append(Problem(_WHAT[kind], message))
        return replace(plan(inputs, year), people={year: population.given})
    notices.append(Problem(_WHAT[kind], f"not carried over: {why_not}"))
    return None


def stored_timeline(
    source: Legacy,
    tables: Sequence[PeopleTable],
    results: Sequence[OldResults],
    inputs: InputSet,
    notices: list[Problem],
) -> Timeline | None:
    """`results` must be identified."""
    stored = [table for table in tables if table.kind == STORE and table.filled]
    if not stored:
        return None
    stated = named_year(source, "storeyear", "storedyear") or next(filter(None, (table.year for table in stored)), None)
    year = stated or _year_in_results(tables, results, inputs)
    if year == inputs.start_year:
        return plan(inputs, year)
    if year and 0 < year - inputs.start_year <= MAX_YEARS:
        return from_people(tables, STORE, inputs, year, notices)
    message = "not carried over: its year is not stated, nor shown by Results. Type the year beside a STORE title"
    notices.append(Problem(_WHAT[STORE], message))
    return None


def _year_in_results(tables: Sequence[PeopleTable], results: Sequence[OldResults], inputs: InputSet) -> int | None:
    """The one year in which Results has the very numbers of clear adults that the STORE tables have."""
    given = read_population(tables, STORE, inputs.design.groups, MAX_YEARS).given
    matches = []
    for each in (each for each in results if each.group in given):
        sums = {
            (f"hiv_negative_{name}", sex, "14-59"): np.nansum(given[each.group][s, g, :, kinds.CLEAR])
            for name, g in (("pro", PRO), ("std", STD), ("rsk", RSK))
            for sex, s in (("male", MALE), ("female", FEMALE))
        }
        for row in each.rows:
            if row.statistic and (total := sums.get(row.statistic[1:])):
                matches.append(
                    {year for year, value in row.numbers.items() if isclose(value, total * row.scale, rel_tol=1e-6)}
                )
    years = set.intersection(*matches) if matches else set()
    return years.pop() if len(years) == 1 else None
