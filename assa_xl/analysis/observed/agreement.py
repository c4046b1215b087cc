"""How closely our figures agree with someone else's."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from assa_xl.analysis.observed.likelihood import Point
from assa_xl.outputs.indicators import Series, age_range

_ROUNDING = 1e-9  # a difference this small is no difference, even from zero
_MOST_GROUPS = 30  # more single ages or years than this are shown five at a time


class Pair(NamedTuple):
    theirs: Point
    ours: float

    @property
    def difference(self) -> float:
        return self.ours - self.theirs.value

    def within(self, tolerance: float) -> bool:
        return abs(self.difference) <= tolerance * abs(self.theirs.value) + _ROUNDING


class Agreement(NamedTuple):
    """`error` is the sum of absolute differences over the sum of their values, and `bias` the same with signs."""

    figures: int
    error: float
    bias: float


def paired(points: Sequence[Point], series: Mapping[str, Series]) -> list[Pair]:
    lines = {key: series[key[0]](*key[1:]) for key in {point[:4] for point in points}}
    return [Pair(point, float(lines[point[:4]][int(point.year) - series[point.group].years[0]])) for point in points]


def agreement(pairs: Sequence[Pair]) -> Agreement:
    total = max(sum(abs(pair.theirs.value) for pair in pairs), _ROUNDING)
    differences = [pair.difference for pair in pairs]
    return Agreement(len(pairs), sum(map(abs, differences)) / total, sum(differences) / total)


def split(pairs: Sequence[Pair], key: Callable[[Point], str]) -> dict[str, list[Pair]]:
    parts: dict[str, list[Pair]] = {}
    for pair in pairs:
        parts.setdefault(key(pair.theirs), []).append(pair)
    return parts


def breakdown(pairs: Sequence[Pair]) -> Iterator[tuple[str, dict[str, list[Pair]]]]:
    """The figures of one indicator by group, sex, age and year, wherever they have more than one."""
    many_ages = len({pair.theirs.ages for pair in pairs}) > _MOST_GROUPS
    many_years = len({pair.theirs.year for pair in pairs}) > _MOST_GROUPS

    def fives(number: int) -> str:
        return f"{number // 5 * 5} to {number // 5 * 5 + 4}"

    def ages(point: Point) -> str:
        return fives(int(point.ages)) if many_ages and point.ages.isdigit() else point.ages

    def year(point: Point) -> str:
        return fives(int(point.year)) if many_years else f"{point.year:.0f}"

    by_age = sorted(pairs, key=lambda pair: (pair.theirs.ages.isdigit(), age_range(pair.theirs.ages).start))
    views = {
        "Group": split(pairs, lambda point: point.group),
        "Sex": split(pairs, lambda point: point.sex),
        "Ages": split(by_age, ages),
        "Year": split(sorted(pairs, key=lambda pair: pair.theirs.year), year),
    }
    return ((title, parts) for title, parts in views.items() if len(parts) > 1)
