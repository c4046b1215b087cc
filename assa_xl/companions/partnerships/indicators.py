"""What the partnership model exports. From 10, its ages come in five-year bands."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from assa_xl.companions.partnerships.assumptions import AGES
from assa_xl.companions.partnerships.equations.arrays import (
    ACUTE,
    AIDS,
    ASYMPTOMATIC,
    BANDS,
    BY_MOTHER,
    BY_SPOUSE,
    CHILD_AGES,
    CLEAR,
    COMMERCIAL,
    EXTRAMARITAL,
    FERTILE_BANDS,
    FIRST_BAND,
    ON_ART,
    PRE_AIDS,
    UNMARRIED,
)
from assa_xl.companions.partnerships.equations.states import (
    ALL,
    EXPERIENCED,
    HIGH,
    LOW,
    MARRIED,
    SEX_WORKER,
    SHORT,
    SPOUSAL,
)
from assa_xl.compiling.kernels import Array
from assa_xl.model import arrays
from assa_xl.outputs import indicators as assa
from assa_xl.outputs.indicators import COUNT, FLOW, SHARE, STANDARD_AGES, STOCK, Compute, Indicator, Series
from assa_xl.outputs.life_table import divide

Values = Callable[[np.ndarray], Array]  # from the history: by year, sex and age

REPORTED_AGES = ("15-24", "25-34", "35-44", "45-59", "60+")
ROUTES = {
    "unmarried": (UNMARRIED, "Unmarried, by a non-spousal partner"),
    "extramarital": (EXTRAMARITAL, "Married, by a non-spousal partner"),
    "by_spouse": (BY_SPOUSE, "By a spouse"),
    "commercial": (COMMERCIAL, "In commercial sex"),
}
_BANDS = tuple(map(str, AGES.labels))
_BROAD = (*STANDARD_AGES, "10+")
_ADULT = ("10+", "15+", "15-49", *_BANDS)
_PROFILE = ("10+", "10-24", "25-49", "50+")
_FIRST_AGES = np.array([0, *range(CHILD_AGES), *range(CHILD_AGES, CHILD_AGES + 5 * BANDS, 5)])
_OLDEST = 110  # where the life table closes
_PARTNERS = np.array([state.partners for state in ALL])
_SEX_WORKER = np.arange(len(ALL)) == SEX_WORKER


@cache
def _slots(start: int, stop: int) -> slice:
    """Those born during the year count as age 0."""
    if not {start, stop} <= {*_FIRST_AGES.tolist(), arrays.AGES}:
        raise ValueError(f"ages {start} to {stop - 1} would split a five-year band")
    return slice(*np.searchsorted(_FIRST_AGES, (start, stop)).tolist())


def _bands(ages: slice, first: int = 0) -> slice:
    slots = _slots(ages.start, ages.stop)
    return slice(max(slots.start - FIRST_BAND - first, 0), max(slots.stop - FIRST_BAND - first, 0))


def _everyone(values: Values) -> Compute:
    return lambda series, sexes, ages: values(series.history)[:, sexes, _slots(ages.start, ages.stop)].sum((1, 2))


def _adults(values: Values) -> Compute:
    return lambda series, sexes, ages: values(series.history)[:, sexes, _bands(ages)].sum((1, 2))


def _over(top: Compute, bottom: Compute) -> Compute:
    return lambda *arguments: divide(top(*arguments), bottom(*arguments))


def _in_hiv_states(first: int, last: int | None = None) -> Compute:
    def compute(series: Series, sexes: slice, ages: slice) -> Array:
        states = slice(first, (first if last is None else last) + 1)
        return series.history["people"][:, sexes, states, _slots(ages.start, ages.stop)].sum((1, 2, 3))

    return compute


def _in_states(chosen: np.ndarray) -> Compute:
    """`chosen` has a weight for each state of behaviour."""
    return lambda series, sexes, ages: series.history["states"][:, sexes, :, _bands(ages)].sum((1, 3)) @ chosen


def _flow(name: str) -> Values:
    return lambda history: history["flows"][name]


def _deaths(history: np.ndarray) -> Array:
    return history["flows"]["aids_deaths"] + history["flows"]["other_deaths"]


def _aids_deaths_so_far(history: np.ndarray) -> Array:
    deaths = history["flows"]["aids_deaths"]
    return np.concatenate([np.zeros_like(deaths[:1]), np.cumsum(deaths[:-1], axis=0)])


def _by_route(first: int, last: int) -> Compute:
    def compute(series: Series, sexes: slice, ages: slice) -> Array:
        infections = series.history["flows"]["infections"]
        return infections[:, sexes, first : last + 1, _slots(ages.start, ages.stop)].sum((1, 2, 3))

    return compute


def _mothers(infected: int) -> Compute:
    return lambda series, sexes, ages: series.history["flows"]["mothers"][:, infected, _bands(ages, 1)].sum(1)


def _begun(kind: int) -> Compute:
    return lambda series, sexes, ages: series.history["flows"]["partnerships"][:, sexes, kind].sum((1, 2, 3))


def _total_fertility(series: Series, sexes: slice, ages: slice) -> Array:
    flows = series.history["flows"]
    return 5 * divide(flows["mothers"][:, 0], flows["woman_years"]).sum(1)


def _alive(series: Series, sexes: slice) -> Array:
    """L by single age: those of a year's births who would be alive at each 1 July, at the year's chances of dying."""
    exposed = series.history["people"].sum(2)
    exposed[..., 0] = births = series.history["flows"]["births"]
    slots = np.append(0, np.searchsorted(_FIRST_AGES, np.arange(_OLDEST), side="right") - 1)
    alive = np.cumprod(1 - divide(_deaths(series.history), exposed)[..., slots], axis=-1)[:, sexes]
    weights = np.where(births[:, sexes].sum(1, keepdims=True) > 0, births[:, sexes], 1.0)[..., None]
    return (alive * weights).sum(1) / weights.sum(1)


def _chance_of_dying(first: int, end: int) -> Compute:
    """A birthday falls midway between two 1 Julys."""

    def compute(series: Series, sexes: slice, ages: slice) -> Array:
        alive = _alive(series, sexes)
        start, finish = (
            np.sqrt(alive[:, age - 1] * alive[:, age]) if age else np.ones(len(alive)) for age in (first, end)
        )
        return 1 - divide(finish, start)

    return compute


def _as_in_assa() -> Iterator[tuple[str, Indicator]]:
    population, positive, negative = _in_hiv_states(CLEAR, ON_ART), _in_hiv_states(ACUTE, ON_ART), _in_hiv_states(CLEAR)
    infections, banded = _by_route(UNMARRIED, BY_MOTHER), (*_BROAD, "0-4", "5-9", *_BANDS)
    entries: dict[str, tuple[Compute, tuple[str, ...]]] = {
        "population": (population, banded),
        "hiv_positive": (positive, _BROAD),
        "hiv_negative": (negative, _BROAD),
        "prevalence": (_over(positive, population), banded),
        "stage_3": (_in_hiv_states(PRE_AIDS), _BROAD),
        "stage_4": (_in_hiv_states(AIDS), _BROAD),
        "on_art": (_in_hiv_states(ON_ART), _BROAD),
        "cumulative_aids_deaths": (_everyone(_aids_deaths_so_far), _BROAD),
        "births": (lambda series, sexes, ages: series.history["flows"]["births"][:, sexes].sum(1), ("all",)),
        "deaths": (_everyone(_deaths), banded),
        "aids_deaths": (_everyone(_flow("aids_deaths")), _BROAD),
        "non_aids_deaths": (_everyone(_flow("other_deaths")), _BROAD),
        "new_infections": (infections, (*banded, *_PROFILE[1:])),
        "incidence": (_over(infections, negative), _BROAD),
        "starting_art": (_everyone(_flow("starting_art")), ("all", "10+")),
        "births_to_hiv_positive": (_mothers(1), ("all",)),
        "life_expectancy": (lambda series, sexes, ages: _alive(series, sexes).sum(1), ("all",)),
        "child_mortality": (_chance_of_dying(0, 5), ("all",)),
        "adult_mortality": (_chance_of_dying(15, 60), ("all",)),
        "total_fertility": (_total_fertility, ("all",)),
    }
    for name, (compute, ages) in entries.items():
        yield name, replace(assa.INDICATORS[name], compute=compute, ages=ages, single_ages=range(0))
    antenatal = ("all", *_BANDS[1 : 1 + FERTILE_BANDS], "15-24", "15-49")
    meaning = "Prevalence among pregnant women, without the bias of clinics"
    yield (
        "antenatal_prevalence",
        Indicator(FLOW, meaning, _over(_mothers(1), _mothers(0)), SHARE, ("female",), antenatal),
    )
    yield "aids_sick", Indicator(STOCK, "With untreated AIDS", _in_hiv_states(AIDS), ages=_BROAD)


def _behaviour() -> Iterator[tuple[str, Indicator]]:
    everyone, unmarried = np.ones(len(ALL)), EXPERIENCED & ~MARRIED
    shares = {
        "virgin": ("Who have never had sex", ~EXPERIENCED, everyone, _ADULT[:7]),
        "married": ("Married or cohabiting", MARRIED, everyone, _ADULT),
        "no_partner": ("With no partner, virgins and sex workers included", _PARTNERS == 0, everyone, _ADULT),
        "one_partner": ("With one partner", _PARTNERS == 1, everyone, _ADULT),
        "multiple_partners": ("With two partners", _PARTNERS == 2, everyone, _ADULT),
        "unmarried_no_partner": (
            "Of the sexually experienced and unmarried, those with no partner",
            *(unmarried & (_PARTNERS == 0), unmarried, REPORTED_AGES),
        ),
        "unmarried_multiple_partners": (
            "Of the sexually experienced and unmarried, those with two partners",
            *(unmarried & (_PARTNERS == 2), unmarried, REPORTED_AGES),
        ),
        "married_multiple_partners": (
            "Of the married, those with another partner",
            *(MARRIED & (_PARTNERS == 2), MARRIED, REPORTED_AGES),
        ),
    }
    for name, (meaning, top, bottom, ages) in shares.items():
        yield name, Indicator(STOCK, meaning, _over(_in_states(top), _in_states(bottom)), SHARE, ages=ages)
    for name, meaning, kind in (
        ("partnerships", "non-spousal partnerships", SHORT),
        ("marriages", "marriages", SPOUSAL),
    ):
        yield f"new_{name}", Indicator(FLOW, f"New {meaning}", _begun(kind), COUNT, ("male", "female"), ("10+",))


def _risk() -> Iterator[tuple[str, Indicator]]:
    for name, i in (("high", HIGH), ("low", LOW)):
        infected, everyone = (_adults(lambda h, k=k, i=i: h["groups"][:, :, k, i]) for k in (1, 0))  # type: ignore[misc]
        compute = _over(infected, everyone)
        yield f"prevalence_{name}_risk", Indicator(STOCK, f"Prevalence at {name} risk", compute, SHARE, ages=_ADULT[:3])
    workers = _in_states(_SEX_WORKER)
    prevalence = _over(lambda series, *_: series.history["sex_workers_infected"].sum(1), workers)
    yield "sex_workers", Indicator(STOCK, "Sex workers", workers, COUNT, ("female",), ("10+",))
    yield "prevalence_sex_workers", Indicator(STOCK, "Their prevalence", prevalence, SHARE, ("female",), ("10+",))
    contacts: Compute = lambda series, *_: series.history["flows"]["paid_contacts"]  # noqa: E731
    yield "sex_worker_contacts", Indicator(FLOW, "Acts of commercial sex", contacts, COUNT, ("male",), ("10+",))
    for k, name in enumerate(("non_spousal", "spousal", "commercial")):
        use: Compute = lambda s, sexes, ages, k=k: s.history["condom_use"][:, k, _bands(ages).start]  # type: ignore[misc]  # noqa: E731
        meaning = "Share of acts that are protected, by the woman's age"
        yield f"condom_use_{name}", Indicator(FLOW, meaning, use, SHARE, ("female",), ("15-19", "30-34"))
    for name, (route, meaning) in ROUTES.items():
        yield (
            f"infections_{name}",
            Indicator(FLOW, f"Infected: {meaning.lower()}", _by_route(route, route), ages=_PROFILE),
        )
    yield (
        "infections_by_mother",
        Indicator(FLOW, "Infected at birth or by breast milk", _by_route(BY_MOTHER, BY_MOTHER)),
    )
    yield "acute_hiv", Indicator(STOCK, "With acute HIV", _in_hiv_states(ACUTE), ages=_BROAD)
    yield "asymptomatic_hiv", Indicator(STOCK, "With asymptomatic HIV", _in_hiv_states(ASYMPTOMATIC), ages=_BROAD)


INDICATORS = dict([*_as_in_assa(), *_risk(), *_behaviour()])
