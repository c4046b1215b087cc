"""Mortality as a life office follows it: by age last birthday at 1 July, from one 1 July to the next.

That is the model's own step, so a cohort runs down a diagonal of each table, and nothing is interpolated.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from assa_xl.compiling.kernels import Array, Record
from assa_xl.model.arrays import ACTIVE, ADULT, ADULT_ELAPSED, AGES, AT_RISK, MILK_COURSE, NOT, OLD, SEXES
from assa_xl.model.running import Steps
from assa_xl.outputs.life_table import divide

CHANCES = {
    "q_all_causes": "all causes",
    "q_non_aids": "without AIDS",
    "q_aids": "AIDS alone",
    "q_select": "select: HIV-negative",
}
# Each cohort life expectancy, and the chances from which it follows.
EXPECTANCIES = {
    "cohort_life_expectancy": "q_all_causes",
    "cohort_life_expectancy_no_aids": "q_non_aids",
    "cohort_life_expectancy_select": "q_select",
}
SELECT = ("q_select", "cohort_life_expectancy_select")

_AGE_OF_CELL = ADULT + np.add.outer(np.arange(ADULT_ELAPSED), np.arange(ACTIVE))
_FEW = 1e-100  # people in an empty cell, so that it still has the non-AIDS rate


class Exposure(NamedTuple):
    """Counts by year, sex and age, which add up over populations. The ages start with those born during the year.

    `other` are the deaths that there would be without AIDS, and `extra` those that AIDS adds to them.
    """

    lives: Array
    other: Array
    extra: Array

    @classmethod
    def of(cls, lives: Array, mortality: Array, extra: Array) -> "Exposure":
        return cls(lives + _FEW, (lives + _FEW) * mortality, extra)


def everyone(history: np.ndarray) -> Exposure:
    lives = np.concatenate([history["births"][..., None], history["population"]], axis=-1)
    extra = history["aids_deaths"] + history["other_deaths"] - lives * history["mortality"]
    return Exposure.of(lives, history["mortality"], np.where(history["aids_deaths"] > 0, np.maximum(extra, 0), 0))


class _Cohort:
    """Those who are HIV-negative in a state. Nobody joins them, and they leave only by death."""

    def __init__(self, state: Record) -> None:
        self.negative = state["negative"].copy()
        self.infected = np.zeros((SEXES, ADULT_ELAPSED, ACTIVE))  # by `elapsed`, and age at infection
        self.by_milk = self.negative[:, NOT, 0] * state["late_milk"]  # the infants whom it is about to infect
        self.negative[:, NOT, 0] -= self.by_milk
        self.years = 0

    def live_a_year(self, work: Record, mortality: Array, children_grow_up: bool) -> tuple[Array, Array]:
        """The lives at the start, and the deaths that AIDS adds, at the population's chances of each event."""
        caught = self.negative[:, :AT_RISK, ADULT:OLD] * work["infection"]
        self.negative[:, :AT_RISK, ADULT:OLD] -= caught
        self.infected[:, 0] = caught.sum(1)
        dying = self.infected * work["cell_mortality"]
        lives, aids = self.negative.sum(1) + _by_age(self.infected), _by_age(dying)
        milk_rate = work["aids_mortality"][[MILK_COURSE, MILK_COURSE + int(work["girls"])], self.years]
        if self.years == ADULT - 1 and not children_grow_up:
            milk_rate = np.ones(SEXES)
        lives[:, self.years] += self.by_milk
        aids[:, self.years] += self.by_milk * milk_rate

        spared = 1 - mortality
        self.by_milk = self.by_milk * (1 - milk_rate) * spared[:, self.years]
        self.infected = np.roll((self.infected - dying) * spared.take(_AGE_OF_CELL, axis=1, mode="clip"), 1, axis=1)
        self.negative = np.roll(self.negative * spared[:, None], 1, axis=2)  # nobody outlives the last age
        debuts = self.negative[:, NOT, None] * work["debut"]
        self.negative[:, :AT_RISK] += debuts
        self.negative[:, NOT] = np.maximum(self.negative[:, NOT] - debuts.sum(1), 0)
        self.years += 1
        return lives, aids * spared


def _by_age(cells: Array) -> Array:
    return np.array([np.bincount(_AGE_OF_CELL.ravel(), each.ravel())[:AGES] for each in cells])


def negative_at_start(years: Iterable[Steps], children_grow_up: bool) -> Exposure:
    """Of those HIV-negative in the first of some single years, until the last has died.

    `children_grow_up` is as it stands in the year in which the youngest of them reach 14.
    """
    lives, mortality, extra = np.zeros((3, AGES, SEXES, AGES + 1))
    for k, steps in zip(range(AGES), years, strict=False):
        if k == 0:
            cohort = _Cohort(steps.before[0])
        mortality[k] = steps.history["mortality"][0]
        lives[k, :, 1:], extra[k, :, 1:] = cohort.live_a_year(steps.work[0], mortality[k, :, 1:], children_grow_up)
    return Exposure.of(lives, mortality, extra)


def chances(parts: Sequence[Exposure], sexes: slice) -> dict[str, Array]:
    """By year and age. The causes are independent: 1 - all causes = (1 - non-AIDS) (1 - AIDS)."""
    lives, other, extra = np.sum(parts, axis=0)[:, :, sexes].sum(2)
    return {
        "q_all_causes": np.minimum((other + extra) / lives, 1),
        "q_non_aids": other / lives,
        "q_aids": np.minimum(divide(extra, lives - other), 1),
    }


def expectancies(dying: Array) -> Array:
    """Complete cohort life expectancies, by year and age. NaN where the cohort outlives the years given.

    At 1 July it is a half plus the chances of being alive at each later 1 July. A birth is on average half a year
    before the first 1 July, so at birth it is just the sum of those chances.
    """
    curtate = np.full(dying.shape, np.nan)
    curtate[:, -1] = 0
    for age in range(AGES - 1, -1, -1):
        curtate[:-1, age] = (1 - dying[:-1, age]) * (1 + curtate[1:, age + 1])
    curtate[:, 1:] += 0.5
    return curtate
