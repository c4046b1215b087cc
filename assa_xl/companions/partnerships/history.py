"""A projection: the starting population, its years, and the record of each."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np

from assa_xl.companions.partnerships.equations import year
from assa_xl.companions.partnerships.equations.arrays import (
    ASYMPTOMATIC,
    BAND_YEARS,
    BANDS,
    CHILD_AGES,
    CLEAR,
    FIRST_BAND,
    FLOWS,
    HIV,
    PEOPLE,
    RATES,
    SLOTS,
    WORK,
)
from assa_xl.companions.partnerships.equations.states import (
    EXPERIENCED,
    FEMALE,
    HIGH,
    LOW,
    MALE,
    RISK,
    SEX_WORKER,
    STATES,
)
from assa_xl.companions.partnerships.rates import AGES_15_TO_49, condom_use, yearly_rates
from assa_xl.compiling.cache import fingerprint
from assa_xl.compiling.fallback import jitted
from assa_xl.compiling.kernels import Array, Program
from assa_xl.inputs.input_set import InputSet
from assa_xl.outputs.life_table import divide
from assa_xl.projection import Timeline

SETTLING_YEARS = 50
RECORD = np.dtype(
    [
        ("year", np.float64),
        ("people", np.float64, (2, HIV, SLOTS)),
        ("states", np.float64, (2, STATES, BANDS)),
        ("groups", np.float64, (2, 2, 2, BANDS)),  # sex, all or the infected, risk
        ("sex_workers_infected", np.float64, (BANDS,)),
        ("condom_use", np.float64, (3, BANDS)),
        ("flows", FLOWS),
    ]
)
_IN_GROUP = np.array([RISK == HIGH, RISK == LOW], float)
_SOURCE = fingerprint(Path(year.__file__).parent)


@cache
def engine() -> Callable[..., None]:
    examples = *(np.zeros(2, each) for each in (RATES, PEOPLE, WORK, FLOWS)), np.zeros((2, BANDS))
    return jitted(Program(year.run, _SOURCE, examples, reordered=True))


def _start(inputs: InputSet, work: np.ndarray) -> tuple[np.ndarray, Array]:
    """The people at the start, and the men by state and band.

    The paper does not say how its first population is spread over the states. Here the first year's rates act on it,
    held at its size, until partnerships have settled. Sex work joins in the last of those years.
    """
    people, population = np.zeros(1, PEOPLE), inputs.values["StartPopulation"].T
    people["children"][0, :, 1:, CLEAR] = population[:, :CHILD_AGES]
    singly = people["single_ages"].reshape(2, BAND_YEARS, HIV, BANDS)
    banded = population[:, CHILD_AGES : CHILD_AGES + BAND_YEARS * (BANDS - 1)]
    singly[:, :, CLEAR, :-1] = banded.reshape(2, -1, BAND_YEARS).swapaxes(1, 2)
    totals = np.ascontiguousarray(np.add.reduceat(population, CHILD_AGES + 5 * np.arange(BANDS), axis=1))
    adults = people["adults"].reshape(2, STATES, HIV, BANDS)
    for years in (SETTLING_YEARS - 1, 1):
        men = adults[MALE, :, CLEAR].copy()
        rates = yearly_rates(inputs, range(inputs.start_year, inputs.start_year + 1), men)
        engine()(rates, people, work, np.zeros(years, FLOWS), totals)
    seeded = inputs.values["InitialPrevalence"].item() * (EXPERIENCED & (RISK == HIGH))[:, None]
    adults[:, :, ASYMPTOMATIC, AGES_15_TO_49] = seeded * adults[:, :, CLEAR, AGES_15_TO_49]
    adults[:, :, CLEAR, AGES_15_TO_49] *= 1 - seeded
    singly[:] = singly[:, :, :1] * divide(adults.sum(1), totals[:, None])[:, None]
    people["couples"] = 1  # those first infected all have clear spouses
    return people, men


def _count(people: np.ndarray, rows: np.ndarray) -> None:
    adults = people["adults"].reshape(-1, 2, STATES, HIV, BANDS)
    rows["people"][..., :FIRST_BAND] = people["children"].swapaxes(2, 3)
    rows["people"][..., FIRST_BAND:] = np.einsum("tgksx->tgsx", adults)
    infected = np.einsum("tgksx->tgkx", adults[:, :, :, 1:])
    rows["states"] = everyone = infected + adults[:, :, :, CLEAR]
    rows["groups"][:, :, 0], rows["groups"][:, :, 1] = _IN_GROUP @ everyone, _IN_GROUP @ infected
    rows["sex_workers_infected"] = infected[:, FEMALE, SEX_WORKER]


def history(timeline: Timeline) -> np.ndarray:
    work = np.zeros(1, WORK)
    state, men = _start(timeline.periods[0].inputs, work)
    record = np.zeros(timeline.year - timeline.start + 1, RECORD)
    for inputs, span in timeline.spans():
        people, flows = np.empty(len(span) + 1, PEOPLE), np.zeros(len(span), FLOWS)
        people[:1] = state
        engine()(yearly_rates(inputs, span, men), people, work, flows, np.zeros((0, BANDS)))
        state, rows = people[:1], record[span.start - timeline.start : span.stop - timeline.start]
        rows["year"], rows["flows"], rows["condom_use"] = span, flows, condom_use(inputs, np.array(span))
        _count(people[1:], rows)
    return record
