"""From an original's tables of people to the counts that a projection can go on from."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from assa_xl.compiling.kernels import Array
from assa_xl.errors import Problem
from assa_xl.inputs import people as kinds
from assa_xl.legacy.reading.people_tables import LONGEST, SHEETS, PeopleTable, ages_of
from assa_xl.model.arrays import ADULT, FEMALE, MALE, NOT
from assa_xl.outputs.steps import DURATIONS
from assa_xl.sheets.axes import RISK_GROUP
from assa_xl.sheets.tables import PEOPLE, Label
from assa_xl.sheets.titles import with_group

DURATION_LABELS: tuple[Label, ...] = (*range(DURATIONS - 1), LONGEST)
_CHILDREN = {"clear": kinds.CLEAR, "born HIV+": kinds.BORN_INFECTED, "by milk": kinds.BY_MILK}
_NEGLIGIBLE = 1e-6  # of a person
_ROUNDING = 0.5


class Population(NamedTuple):
    """`lacking` are the sheets with no usable table, and `faults` the cells that the model has no room for."""

    given: dict[str, Array]
    lacking: list[str]
    faults: list[Problem]


def read_population(tables: Sequence[PeopleTable], kind: str, groups: Sequence[str], years_run: int) -> Population:
    found = {(table.group, table.base): table for table in tables if table.kind == kind and _has_people(table)}
    population = Population({}, [], [])
    room = kinds.possible(years_run)
    for group in groups:
        if not any(table.filled for (own, _), table in found.items() if own == group):
            population.lacking.extend(with_group(base, group) for base in SHEETS)
            continue
        counts = population.given[group] = kinds.none_given()
        for base in SHEETS:
            if (table := found.get((group, base))) is None:
                population.lacking.append(with_group(base, group))
                continue
            for index, label, count in _counts(table):
                if not -_NEGLIGIBLE <= count <= PEOPLE.high:
                    fault = "this is not a number of people"
                elif count > _NEGLIGIBLE and not room[index]:
                    fault = "our model has nobody of this age who has been infected for this long"
                else:
                    counts[index] = max(count, 0.0) * room[index]
                    continue
                population.faults.append(Problem(str(table.cell(index[2], label)), fault))
    return population


def infected_as_child(age: int, label: Label) -> bool:
    """A table with no column for those infected by their mothers can only have them among its long durations."""
    return label in DURATION_LABELS and 0 <= age - DURATION_LABELS.index(label) <= (ADULT if label == LONGEST else 1)


def _has_people(table: PeopleTable) -> bool:
    """The clear, and the infected if the sheet has any, or else no more than a part of the people could be taken."""
    if table.base == "Young":
        return {"Male clear", "Female clear"} <= table.columns.keys()
    if table.base.endswith("NOT"):
        return bool({"Clear", "Total"} & table.columns.keys())
    return {"Clear", 0} <= table.columns.keys()


def _counts(table: PeopleTable) -> Iterator[tuple[tuple[int, int, int, int], Label, float]]:
    """An empty cell in a column that is there means nobody."""
    part = table.base[-3:]
    s, g = (
        MALE if table.base.startswith("Male") else FEMALE,
        RISK_GROUP.labels.index(part) if part in RISK_GROUP.labels else NOT,
    )
    for age in (age for age in ages_of(table.base) if age in table.rows):
        held = {label: table.number(age, label) or 0.0 for label in table.columns}
        if table.base == "Young":
            for s, sex in ((MALE, "Male"), (FEMALE, "Female")):
                labels = {f"{sex} {name}": kind for name, kind in _CHILDREN.items()}
                yield from (
                    ((s, NOT, age, kind), label, held[label]) for label, kind in labels.items() if label in held
                )
        elif "Clear" not in held:
            yield (s, g, age, kinds.EVERYBODY), "Total", held["Total"]
        else:
            yield from (((s, g, age, kind), label, count) for kind, label, count in _adults(held, age))


def _adults(held: dict[Label, float], age: int) -> Iterator[tuple[int, Label, float]]:
    yield kinds.CLEAR, "Clear", held["Clear"]
    by_duration = {label: held.get(label, 0.0) for label in DURATION_LABELS if 0 in held}
    as_children = {label: count for label, count in by_duration.items() if infected_as_child(age, label)}
    for duration, (label, count) in enumerate(by_duration.items()):
        yield duration, label, 0.0 if label in as_children else count
    among_durations = sum(as_children.values())
    if "From mother" in held:
        yield kinds.FROM_MOTHER, "From mother", held["From mother"] + among_durations
    elif "Total infected" in held:
        others = held["Total infected"] - sum(by_duration.values())
        yield kinds.FROM_MOTHER, "Total infected", among_durations + others * (abs(others) > _ROUNDING)
    elif among_durations:
        yield kinds.FROM_MOTHER, "Clear", among_durations
