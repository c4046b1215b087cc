"""Blue cells that a fit leaves out, and what would bring them in.

The shipped Fit sheets leave some shipped figures out on purpose, so a cell that holds its shipped figure gets no note.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from assa_xl.cells import Area
from assa_xl.errors import Problem
from assa_xl.inputs.defaults import is_shipped_observation
from assa_xl.inputs.input_set import InputSet
from assa_xl.inputs.listings import Line
from assa_xl.inputs.sites import read_sites
from assa_xl.sheets.reports import fit
from assa_xl.sheets.tables import Observed
from assa_xl.sheets.variants.urban_rural import LEVELS

_MOST_RANGES = 6
_PAIRS = {"Observed": "Error", "Registered": "Completeness"}  # how the names of two tables side by side end
_COUNTED_ONCE = "a survey counts once, and that year has figures for narrower ages. Clear those to use this instead"
_SHOWN_ONLY = "this table is only for charts. To fit to such a figure, give it as a target with --against"


class Choice(NamedTuple):
    """A line of the Fit sheet that is in use."""

    title: str
    first: int
    last: int
    line: Line


def cells_named(places: Sequence[str]) -> str:
    """Cells joined into ranges, and anything else as it is."""
    areas: list[Area] = []
    for place in places:
        if (area := Area.parse(place)) is None:
            return f"{len(places)} line{'s' * (len(places) > 1)} of the file"
        areas.append(area)
    for step in ((0, 1), (1, 0)):
        joined: list[Area] = []
        for area in sorted(areas):
            k = next((k for k, earlier in enumerate(joined) if _adjoins(earlier, area, *step)), None)
            if k is None:
                joined.append(area)
            else:
                joined[k] = joined[k]._replace(bottom=area.bottom, right=area.right)
        areas = joined
    more = f" and {len(areas) - _MOST_RANGES} more ranges" * (len(areas) > _MOST_RANGES)
    return ", ".join(map(str, areas[:_MOST_RANGES])) + more


def _adjoins(one: Area, other: Area, down: int, across: int) -> bool:
    if across:
        return (one.sheet, one.top, one.right + 1) == (other.sheet, other.top, other.left)
    return (one.sheet, one.bottom + down, one.left, one.right) == (other.sheet, other.top, other.left, other.right)


def not_used(reasons: Iterable[tuple[str, str]]) -> Iterator[Problem]:
    """From places and why each is left out, one note for each reason."""
    for reason, (first, *others) in _by_reason(reasons).items():
        more = f". The same goes for {cells_named(others)}" if others else ""
        yield Problem(first, f"this observation is not used: {reason}{more}")


def _by_reason(reasons: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    places: dict[str, list[str]] = {}
    for place, reason in reasons:
        if reason:
            places.setdefault(reason, []).append(place)
    return places


def left_out(inputs: InputSet, choices: Sequence[Choice], chosen: Collection[str]) -> Iterator[Problem]:
    """`chosen` are the cells that the Fit sheet's lines took in."""
    return not_used([*_blue_cells(inputs, choices, chosen), *_sites(inputs, choices)])


def _titles(inputs: InputSet) -> Mapping[str, str]:
    """The kind of observation, by the name of its table."""
    return {
        "AntenatalObserved": fit.ANTENATAL,
        **{f"{sex}HouseholdObserved": fit.HOUSEHOLD for sex in ("Male", "Female", "")},
        **{f"{who}DeathsRegistered": fit.DEATHS for who in ("Male", "Female", "Boys", "Girls")},
        **{f"{name}Observed": title for title, parts in inputs.design.surveys.items() for name, _, _ in parts},
    }


def _typed(inputs: InputSet, table: Observed, wanted: np.ndarray | bool = True) -> Iterator[tuple[str, int]]:
    """Each wanted cell that holds a figure of the user's own, and its row."""
    values = inputs.values[table.name]
    for i, j in np.argwhere(wanted & ~np.isnan(values)).tolist():
        if not is_shipped_observation(inputs.design, table.base_name, i, j, float(values[i, j])):
            yield str(inputs.cell(table, i, j)), i


def _blue_cells(inputs: InputSet, choices: Sequence[Choice], chosen: Collection[str]) -> Iterator[tuple[str, str]]:
    titles = _titles(inputs)
    seconds = {name.replace(*pair): name for name in titles for pair in _PAIRS.items() if name.endswith(pair[0])}
    for table in inputs.design.inputs.values():
        if not isinstance(table, Observed):
            continue
        if first := seconds.get(table.base_name):
            alone = _typed(inputs, table, np.isnan(inputs.of(table.group, first)))
            yield from ((cell, "the figure that it goes with, in the table to its left, is empty") for cell, _ in alone)
            continue
        title, cells = titles.get(table.base_name), _typed(inputs, table)
        for i, row in groupby((each for each in cells if each[0] not in chosen), lambda each: each[1]):
            reason = title and (_unchosen(inputs, choices, [title], int(table.rows.labels[i])) or _COUNTED_ONCE)
            yield from ((cell, reason or _SHOWN_ONLY) for cell, _ in row)


def _sites(inputs: InputSet, choices: Sequence[Choice]) -> Iterator[tuple[str, str]]:
    """A site counts in its area or in the national figure, which needs sites in both areas."""
    surveys, kinds = read_sites(inputs), inputs.design.listings["FitObservations"].choices[0]
    held = {(survey.area, survey.year) for survey in surveys}
    for survey in surveys:
        national = [LEVELS[""]] * all((area, survey.year) in held for area in LEVELS if area)
        titles = [title for title in (fit.SINGLE_SITES, LEVELS[survey.area], *national) if title in kinds]
        yield survey.where, _unchosen(inputs, choices, titles, survey.year)


def _unchosen(inputs: InputSet, choices: Sequence[Choice], titles: Sequence[str], year: int) -> str:
    """Why no line of these kinds takes the year, or nothing if one does."""
    own = [choice for choice in choices if choice.title in titles]
    if any(choice.first <= year <= choice.last for choice in own):
        return ""
    if own:
        title, first, last, line = min(own, key=lambda choice: max(choice.first - year, year - choice.last))
        heading, limit = ("First year", f"from {first}") if year < first else ("Last year", f"up to {last}")
        return f"{title} counts only {limit}. Change or clear {line.where(heading)}"
    table = inputs.design.listings["FitObservations"]
    for k, cells in enumerate(inputs.listings.get(table.name, ())):
        if " ".join(str(cells[0]).split()).casefold() == titles[0].casefold():
            return f"{titles[0]} is switched off. Put Yes in {inputs.cell(table, k, 1)}"
    return f"no line names {titles[0]}. Add one within {inputs.place(table).area}"


def beyond_target(inputs: InputSet, used: Iterable[tuple[str, float]]) -> Iterator[Problem]:
    """From each observation's place and year. A fit goes as far as it needs, but Results and charts do not."""
    late = {place: year for place, year in used if year > inputs.target_year}
    blue = (table for table in inputs.design.inputs.values() if late and isinstance(table, Observed))
    own = {cell for table in blue for cell, _ in _typed(inputs, table)} | {site.where for site in read_sites(inputs)}
    if late := {place: year for place, year in late.items() if place in own}:
        cell = inputs.cell(inputs.design.inputs["TargetYear"])
        message = (
            f"the projection ends in {inputs.target_year}, so the charts have no model beside the observations in "
            f"{cells_named([*late])}, though the fit uses them. Put {np.ceil(max(late.values())):.0f} or later here"
        )
        yield Problem(str(cell), message)
