"""Whether changes to the assumptions can have acted, and what they did to the programmes."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from assa_xl.compiling.kernels import Array
from assa_xl.errors import InputError, Problem
from assa_xl.inputs.changes import Change, changed, differences, entries, parse_year, scheduled
from assa_xl.inputs.input_set import InputSet
from assa_xl.inputs.keys import select
from assa_xl.model.arrays import ACTIVE, ADULT, AT_RISK
from assa_xl.outputs.indicators import age_range
from assa_xl.outputs.life_table import divide
from assa_xl.projection import EVERYONE, Period, Projection, Timeline, run_group

_MOST_TRIED = 12  # tables that are each projected without, and alone
_YOUNG = "15-24"


def first_difference(old: Projection, new: Projection) -> int | None:
    """The first year whose record differs."""
    records = zip(new.years, old.series[EVERYONE].history, new.series[EVERYONE].history, strict=True)
    return next((year for year, ours, theirs in records if ours.tobytes() != theirs.tobytes()), None)


def condom_use(projection: Projection, *bands: str) -> list[Array]:
    """For each band of ages by year: use in RSK, as on the Assumptions sheet. Each age counts by its population."""
    used = everyone = np.zeros((len(projection.years), ACTIVE))
    for group, history in projection.histories.items():
        years = run_group(projection.timeline, group, yearly=True)
        use = np.array([steps.work["condom_use"][0, AT_RISK - 1].copy() for steps in years])
        people = history["population"][:, :, ADULT : ADULT + ACTIVE].sum(1)
        used, everyone = used + use * people, everyone + people
    spans = (slice(ages.start - ADULT, ages.stop - ADULT) for ages in map(age_range, bands))
    return [divide(used[:, span].sum(1), everyone[:, span].sum(1)) for span in spans]


def dated_tables(inputs: InputSet) -> dict[tuple[int, str], int]:
    """The year and the table of each line of the schedule, and the first line that has them."""
    found: dict[tuple[int, str], int] = {}
    for line, (year, key, _) in enumerate(inputs.listings.get("Schedule", ())):
        for name, _, _ in entries(inputs, str(key)) if key is not None else ():
            found.setdefault((parse_year(year), name), line)
    return found


def idle_lines(inputs: InputSet, to: int, before: InputSet | None = None, scenario: str = "") -> Iterator[Problem]:
    """Dated changes that come too late, or repeat the values in force. Of a `scenario`, not those there `before`."""
    lines, known = dated_tables(inputs), dated_tables(before) if before and scenario else {}
    if not lines:
        return
    timeline = Timeline((Period(0, inputs), *map(Period._make, scheduled(inputs))), to)
    said: set[tuple[int, str]] = set()
    for (year, name), line in sorted(lines.items()):
        base = inputs.design.inputs[name].base_name
        kin = [other for when, other in lines if when == year and inputs.design.inputs[other].base_name == base]
        if (year, name) in known or (min(year, to + 1), base) in said:
            continue
        if year > to:
            fault = f"comes after the last year, {to}, so it has not acted"
        elif all(timeline.inputs_in(year).same_table(timeline.inputs_in(year - 1), each) for each in kin):
            fault = "gives the values that are already in force"
        elif year == to:
            fault = "begins in the last year. It acts on that year's flows, and on no total or number at 1 July"
        else:
            continue
        said.add((min(year, to + 1), base))
        where = scenario or str(inputs.cell(inputs.design.listings["Schedule"], line, 0))
        yield Problem(where, f"{base}: the change from {year} {fault}")


def repeats(inputs: InputSet, changes: Iterable[Change], where: str) -> Iterator[Problem]:
    """Changes to the model's red cells that leave them as they were."""
    for key, value in changes:
        old, inputs = inputs, changed(inputs, [(key, value)], check=False)
        if select(inputs, key)[0].table.in_model and not any(differences(old, inputs)):
            yield Problem(where, f"{key}: the change gives the values that are already in force")


def _starts(*timelines: Timeline) -> list[int]:
    return sorted({period.start for timeline in timelines for period in timeline.periods})


def _changed_tables(old: Timeline, new: Timeline) -> dict[str, list[str]]:
    """By base name."""
    found: dict[str, list[str]] = {}
    pairs = [(old.inputs_in(year), new.inputs_in(year)) for year in _starts(old, new)]
    for name, table in new.inputs.design.inputs.items():
        if table.in_model and not all(ours.same_table(theirs, name) for ours, theirs in pairs):
            found.setdefault(table.base_name, []).append(name)
    return found


def _ignores(projection: Projection, other: Timeline, names: list[str]) -> bool:
    """Whether its results are the same with these tables of another timeline."""

    def mixed(year: int) -> Period:
        own, theirs = projection.timeline.inputs_in(year), other.inputs_in(year)
        values = {**own.values, **{name: theirs.values[name] for name in names}}
        years = {**own.first_years, **{name: theirs.first_years[name] for name in names if name in own.first_years}}
        return Period(year, replace(own, values=values, first_years=years))

    timeline = replace(projection.timeline, periods=tuple(map(mixed, _starts(projection.timeline, other))))
    with suppress(InputError):
        return first_difference(projection, Projection(timeline)) is None
    return False


def surprises(old: Projection, new: Projection, where: str) -> Iterator[Problem]:
    """What the changes from `old` to `new` did not do. A table is idle if it acts neither alone nor with the others."""
    tables, to = _changed_tables(old.timeline, new.timeline), new.timeline.year
    if not tables:
        yield Problem(where, f"no assumption in force up to {to} differs from the workbook's, so no result does")
    elif first_difference(old, new) is None:
        yield Problem(where, f"the change to {', '.join(tables)} makes no difference to any result up to {to}")
    else:
        tried = tables.items() if 1 < len(tables) <= _MOST_TRIED else ()
        idle = [base for base, own in tried if _ignores(new, old.timeline, own) and _ignores(old, new.timeline, own)]
        if idle:
            yield Problem(where, f"the change to {', '.join(idle)} makes no difference to any result up to {to}")
        if "CondomUse" in tables:
            was, now = (f"{condom_use(each, _YOUNG)[0][-1]:.1%}" for each in (old, new))
            actual = f"Actual use at {_YOUNG} in {to} goes from {was} to {now}"
            yield Problem(where, f"CondomUse is use before social marketing. {actual}")
