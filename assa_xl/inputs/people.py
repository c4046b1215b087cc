"""People who are given for 1 July of some year, in place of those whom the projection had reached.

They are counted as the tables of a workbook show them: by sex, risk group, age and kind. Children, and everyone from
60, stand under NOT. NaN is a count that is not given. The projection's own state supplies those, divides each given
count among the finer classes that the model keeps, and keeps all that is not a count, such as stages and orphans.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from assa_xl.compiling.kernels import Array
from assa_xl.model.arrays import ADULT, AGES, AT_BIRTH, GROUPS, NOT, OLD, SEXES, STATE
from assa_xl.outputs.steps import DURATIONS
from assa_xl.sheets.tables import PEOPLE

# The first kinds are completed years of infection. FROM_MOTHER is BORN_INFECTED and BY_MILK; EVERYBODY is all kinds.
CLEAR, BORN_INFECTED, BY_MILK, FROM_MOTHER, EVERYBODY, KINDS = range(DURATIONS, DURATIONS + 6)
SHAPE = (SEXES, GROUPS, AGES, KINDS)
Given = Mapping[str, Array]  # by population group
_COUNTS = ("negative", "vertical", "infected")


def none_given() -> Array:
    return np.full(SHAPE, np.nan)


def possible(years_run: int) -> np.ndarray:
    """Which counts the model has room for. Sex infects those at risk aged 14-59. No infection predates the start."""
    _, group, age, kind = np.indices(SHAPE)
    active = (age >= ADULT) & (age < OLD)
    age_then = age - kind - 1
    sexual = (
        (kind < min(years_run, DURATIONS))
        & (age_then >= ADULT)
        & (age_then < OLD)
        & np.where(active, group != NOT, True)
    )
    sexual |= (kind == DURATIONS - 1) & (age >= OLD) & (age - years_run < OLD) & (years_run >= DURATIONS)
    from_mother = (kind >= BORN_INFECTED) & (kind <= FROM_MOTHER) & (age < years_run)
    return (active | (group == NOT)) & (sexual | from_mother | (kind == CLEAR) | (kind == EVERYBODY))


def with_people(state: np.ndarray, people: Array) -> np.ndarray:
    """A count of which the projection has nobody goes to the first of its classes."""
    changed = state.copy()
    parts = [changed[name][0] for name in _COUNTS]
    flat = np.concatenate([part.ravel() for part in parts])
    for classes, counted_in in _classes(int(state["years_run"][0])):
        wanted = people.ravel()[counted_in]
        classes, counted_in, wanted = (each[~np.isnan(wanted)] for each in (classes, counted_in, wanted))
        present = np.bincount(counted_in, flat[classes])[counted_in]
        is_first = np.zeros(len(classes))
        is_first[np.unique(counted_in, return_index=True)[1]] = 1
        flat[classes] = wanted * np.divide(flat[classes], present, out=is_first, where=present > 0)
    for part, values in zip(parts, np.split(flat, np.cumsum([part.size for part in parts[:-1]])), strict=True):
        part[...] = values.reshape(part.shape)
    return changed


def _classes(years_run: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For the finest kinds, then FROM_MOTHER, then EVERYBODY: places in the state, and the count that each is in."""
    negative, vertical, infected = (np.indices(STATE[name].shape).reshape(STATE[name].ndim, -1) for name in _COUNTS)
    elapsed = infected[2]
    sex = np.concatenate([negative[0], vertical[0], infected[0]])
    group = np.concatenate([negative[1], vertical[2], infected[1]])
    age = np.concatenate([negative[2], vertical[3], ADULT + elapsed + infected[3]])
    by_route = np.where(vertical[1] == AT_BIRTH, BORN_INFECTED, BY_MILK)
    kind = np.concatenate([np.full(negative.shape[1], CLEAR), by_route, np.minimum(elapsed, DURATIONS) - 1])
    used = np.concatenate([negative[2] >= 0, vertical[3] < years_run, (elapsed >= 1) & (elapsed <= years_run)])
    used &= (age < AGES) & ((age >= ADULT) | (group == NOT))
    from_mother = (kind == BORN_INFECTED) | (kind == BY_MILK)
    for chosen, kinds in ((used, kind), (used & from_mother, FROM_MOTHER), (used, EVERYBODY)):
        index = np.broadcast_arrays(sex, np.where(age >= OLD, NOT, group), age, kinds)
        yield np.flatnonzero(chosen), np.ravel_multi_index(tuple(each[chosen] for each in index), SHAPE)


def encode_people(people: Array) -> dict[str, list[Any]]:
    given = ~np.isnan(people.ravel())
    return {"given": given.astype(int).tolist(), "counts": people.ravel()[given].tolist()}


def decode_people(content: Mapping[str, Any], years_run: int) -> Array:
    """Anything that `with_people` could not honour is a ValueError."""
    given, counts = np.array(content["given"], bool).reshape(SHAPE), np.array(content["counts"], float)
    if counts.shape != (given.sum(),) or not ((counts >= PEOPLE.low) & (counts <= PEOPLE.high)).all():
        raise ValueError("counts")
    people = none_given()
    people[given] = counts
    if (people[~possible(years_run)] > 0).any():
        raise ValueError("people")
    return people
