"""Every exported indicator, declared once: its meaning, its breakdown and how it follows from the counts."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, TypeAlias

import numpy as np

from assa_xl.compiling.kernels import Array
from assa_xl.model.arrays import ADULT, AGES, MINORS, ON_ART, STAGES
from assa_xl.outputs.life_table import LifeTable, divide

SEXES = {"male": slice(0, 1), "female": slice(1, 2), "both": slice(0, 2)}
STANDARD_AGES = ("all", "0-14", "15+", "15-24", "15-49", "20-64")
STOCK, FLOW, PERIOD = "Stock at 1 July", "Flow over the next year", "Period measure"
COUNT, SHARE = "#,##0", "0.00%"


@cache
def age_range(ages: str) -> slice:
    """`all`, `15-49`, `15+` or `20`. Anything else is a ValueError."""
    if ages == "all":
        return slice(0, AGES)
    first, dash, last = ages.replace("+", f"-{AGES - 1}").partition("-")
    start, stop = int(first), int(last if dash else first) + 1
    if not 0 <= start < stop <= AGES:
        raise ValueError(ages)
    return slice(start, stop)


class Series:
    """The indicators of one population, each an array over its years."""

    def __init__(self, history: np.ndarray, indicators: "Mapping[str, Indicator] | None" = None) -> None:
        self.history, self.indicators = history, indicators or INDICATORS
        self.years: list[int] = history["year"].round().astype(int).tolist()

    def __call__(self, indicator: str, sex: str = "both", ages: str = "all") -> Array:
        return self.indicators[indicator].compute(self, SEXES[sex], age_range(ages))

    def part(self, years: slice) -> "Series":
        return Series(self.history[years], self.indicators)

    @cached_property
    def positive(self) -> Array:
        return self.history["stage"].sum(2)

    @cached_property
    def life_tables(self) -> tuple[LifeTable, LifeTable]:
        return LifeTable(self.history, with_aids=False), LifeTable(self.history, with_aids=True)


Compute: TypeAlias = Callable[[Series, slice, slice], Array]


@dataclass(frozen=True)
class Indicator:
    """`ages` are exported always, and `single_ages` on request; `compute` takes any range within those."""

    kind: str
    meaning: str
    compute: Compute
    format: str = COUNT
    sexes: tuple[str, ...] = tuple(SEXES)
    ages: tuple[str, ...] = ("all",)
    single_ages: range = range(0)


def field(name: str, *index: Any) -> Callable[[Series], Array]:
    return lambda series: series.history[name][:, :, *index]


def summed(values: Callable[[Series], Array]) -> Compute:
    """Over sex and age. Where the ages start with those born during the year, these count as age 0."""

    def compute(series: Series, sexes: slice, ages: slice) -> Array:
        counts = values(series)
        if counts.shape[-1] == AGES + 1:
            ages = slice(ages.start + (ages.start > 0), ages.stop + 1)
        return counts[:, sexes, ages].sum((1, 2))

    return compute


def _by_sex(values: Callable[[Series], Array]) -> Compute:
    return lambda series, sexes, ages: values(series)[:, sexes].sum(1)


def _of(name: str) -> Compute:
    return lambda *arguments: INDICATORS[name].compute(*arguments)


def _plus(first: Compute, second: Compute, sign: int = 1) -> Compute:
    return lambda *arguments: first(*arguments) + sign * second(*arguments)


def over(top: Compute, bottom: Compute) -> Compute:
    return lambda *arguments: divide(top(*arguments), bottom(*arguments))


def aged(kind: str, meaning: str, compute: Compute, form: str = COUNT, extra: tuple[str, ...] = ()) -> Indicator:
    return Indicator(kind, meaning, compute, form, ages=STANDARD_AGES + extra, single_ages=range(AGES))


def _orphans(kind: str, meaning: str, values: Callable[[Series], Array]) -> Indicator:
    return Indicator(kind, meaning, summed(values), ages=("0-17",), single_ages=range(MINORS))


def whole(kind: str, meaning: str, values: Callable[[np.ndarray], Array], sex: str, form: str = COUNT) -> Indicator:
    return Indicator(kind, meaning, lambda series, sexes, ages: values(series.history), form, (sex,))


def _children_and_adults(meaning: str, name: str) -> Indicator:
    def compute(series: Series, sexes: slice, ages: slice) -> Array:
        return series.history[name][:, sexes, int(ages.start >= ADULT) : 1 + (ages.stop > ADULT)].sum((1, 2))

    return Indicator(FLOW, meaning, compute, ages=("all", "0-13", "14+"))


def _negative(series: Series) -> Array:
    return np.maximum(series.history["population"] - series.positive, 0)


def _antenatal(series: Series, sexes: slice, ages: slice) -> Array:
    births = series.history["clinic_births"][:, :, max(0, ages.start - 15) // 5 : (ages.stop - 11) // 5].sum(2)
    return divide(births[:, 1], births[:, 0])


def _mid_year(series: Series, sexes: slice, ages: slice) -> Array:
    """Before migration, which comes at the end of the year."""
    change = _plus(_of("births"), _of("deaths"), -1)
    return INDICATORS["population"].compute(series, sexes, ages) + change(series, sexes, ages) / 2


def _dependency(series: Series, sexes: slice, ages: slice) -> Array:
    young, working, old = (_of("population")(series, sexes, age_range(part)) for part in ("0-14", "15-64", "65+"))
    return divide(young + old, working)


def _total_fertility(history: np.ndarray) -> Array:
    return divide(history["births_by_mother"].sum(1), history["woman_years"]).sum(1)


def _risk_groups() -> Iterator[tuple[str, Indicator]]:
    for g, group in enumerate(("pro", "std", "rsk", "not")):
        negative, positive = (_by_sex(lambda s, k=k, g=g: s.history["adults"][:, k, :, g]) for k in range(2))  # type: ignore[misc]
        entries = [
            ("hiv_negative", STOCK, "HIV-negative", negative, COUNT),
            ("hiv_positive", STOCK, "HIV-positive", positive, COUNT),
        ]
        if group != "not":
            entries += [
                ("prevalence", STOCK, "Prevalence", over(positive, _plus(positive, negative)), SHARE),
                ("incidence", FLOW, "Incidence", over(_by_sex(field("group_infections", g)), negative), SHARE),
            ]
        for name, kind, meaning, compute, form in entries:
            yield f"{name}_{group}", Indicator(kind, f"{meaning} in {group.upper()}", compute, form, ages=("14-59",))


def _life_table(with_aids: bool) -> Iterator[tuple[str, Indicator]]:
    suffix, note = ("", "") if with_aids else ("_no_aids", ", without AIDS")

    def between(first: int, end: int) -> Compute:
        return lambda series, sexes, ages: series.life_tables[with_aids].chance_of_dying(sexes, first, end)

    def expectancy(series: Series, sexes: slice, ages: slice) -> Array:
        return series.life_tables[with_aids].expectancy(sexes)

    def rate(series: Series, sexes: slice, ages: slice) -> Array:
        return between(ages.start, ages.stop)(series, sexes, ages)

    yield f"life_expectancy{suffix}", Indicator(PERIOD, f"Life expectancy at birth{note}", expectancy, "0.0")
    for name, first, end in (("infant", 0, 1), ("child", 0, 5), ("adult", 15, 60)):
        meaning = f"Chance of dying between exact ages {first} and {end}{note}"
        yield f"{name}_mortality{suffix}", Indicator(PERIOD, meaning, between(first, end), "0.0000")
    meaning = f"Chance of dying within the ages, on reaching the first{note}"
    groups = tuple(f"{age}-{age + 4}" for age in range(0, AGES - 1, 5))
    yield f"mortality_rate{suffix}", Indicator(PERIOD, meaning, rate, "0.0000", ages=groups, single_ages=range(AGES))


_BY_SHEET = ("0-13", "60+")
_STAGES = ("In WHO stage 1", "In WHO stage 2", "In WHO stage 3, and children before AIDS", "With untreated AIDS")
_STAGES_ALL = (*_STAGES, "On ART", "Who have stopped ART")
_ANTENATAL = ("all", *(f"{age}-{age + 4}" for age in range(15, 50, 5)), "15-24", "15-49")

INDICATORS: dict[str, Indicator] = {
    "population": aged(STOCK, "Everyone", summed(field("population")), extra=("65+",)),
    "hiv_positive": aged(STOCK, "Infected with HIV", summed(lambda s: s.positive), extra=_BY_SHEET),
    "hiv_negative": aged(STOCK, "Not infected", summed(_negative), extra=_BY_SHEET),
    "prevalence": aged(STOCK, "Share infected", over(_of("hiv_positive"), _of("population")), SHARE),
    **{f"stage_{t + 1}": aged(STOCK, _STAGES_ALL[t], summed(field("stage", t))) for t in range(STAGES)},
    "on_art": aged(STOCK, "On ART", summed(field("stage", ON_ART))),
    "aids_sick": aged(STOCK, "Stage 4, and those in stages 5 and 6 who are ill", summed(field("aids_sick"))),
    "cumulative_aids_deaths": aged(STOCK, "AIDS deaths so far, by age at death", summed(field("aids_deaths_to_date"))),
    "maternal_orphans": _orphans(STOCK, "Children whose mother has died, dual orphans included", field("orphans", 0)),
    "paternal_orphans": _orphans(STOCK, "Children whose father has died, dual orphans included", field("orphans", 1)),
    "dual_orphans": _orphans(STOCK, "Children whose parents have both died", field("orphans", 2)),
    "know_status": Indicator(STOCK, "Infected and tested", _by_sex(field("know_status")), ages=("14-59",)),
    "dependency_ratio": Indicator(STOCK, "Those under 15 or over 64, for each person between", _dependency, "0.000"),
    "births": Indicator(FLOW, "Live births, by the sex of the child", _by_sex(field("births"))),
    "deaths": aged(FLOW, "Deaths from all causes", _plus(_of("aids_deaths"), _of("non_aids_deaths"))),
    "aids_deaths": aged(FLOW, "Deaths from AIDS", summed(field("aids_deaths"))),
    "non_aids_deaths": aged(FLOW, "Deaths from other causes", summed(field("other_deaths"))),
    "net_migrants": aged(
        FLOW, "Arrivals less departures, by age at the end of the year", summed(field("net_migrants"))
    ),
    "new_infections": aged(FLOW, "Infections by sex and from mothers", summed(field("new_infections"))),
    "incidence": aged(
        FLOW,
        "New infections over those HIV-negative at the start",
        over(_of("new_infections"), _of("hiv_negative")),
        SHARE,
    ),
    "new_maternal_orphans": _orphans(
        FLOW, "Children whose mother dies, by age at the end of the year", field("new_maternal_orphans")
    ),
    "antenatal_prevalence": Indicator(
        FLOW, "Prevalence at public antenatal clinics", _antenatal, SHARE, ("female",), _ANTENATAL
    ),
    "births_to_hiv_positive": whole(
        FLOW, "Births to HIV+ mothers", lambda h: h["births_by_mother"][:, 1].sum(1), "both"
    ),
    "infections_at_birth": whole(FLOW, "Babies infected at birth", lambda h: h["vertical_infections"][:, 0], "both"),
    "infections_by_breast_milk": whole(
        FLOW, "Babies infected by breast milk", lambda h: h["vertical_infections"][:, 1], "both"
    ),
    "new_aids": _children_and_adults("People who reach AIDS, whether or not they start ART", "new_aids"),
    "starting_art": _children_and_adults("People who start ART", "starting_art"),
    "vct_tests": Indicator(FLOW, "Adults tested by VCT", _by_sex(field("vct_tests")), ages=("14-59",)),
    "mtctp_tested": whole(FLOW, "Pregnant women tested", lambda h: h["mtctp"][:, 0], "female"),
    "mtctp_treated": whole(FLOW, "HIV+ mothers given antiretrovirals", lambda h: h["mtctp"][:, 1], "female"),
    "crude_birth_rate": Indicator(
        FLOW, "Births over the mid-year population", over(_of("births"), _mid_year), SHARE, ("both",)
    ),
    "crude_death_rate": Indicator(FLOW, "Deaths over the mid-year population", over(_of("deaths"), _mid_year), SHARE),
    "crude_aids_death_rate": Indicator(
        FLOW, "AIDS deaths over the mid-year population", over(_of("aids_deaths"), _mid_year), SHARE
    ),
    "deaths_at_0_over_births": Indicator(
        FLOW,
        "Deaths of those born in the year or aged 0 at its start, over births. It runs to age 1.5 on average",
        over(lambda series, sexes, _: _of("deaths")(series, sexes, age_range("0")), _of("births")),
        "0.0000",
    ),
    "growth_rate": Indicator(
        FLOW,
        "Births less deaths plus net migrants, over the population at the start",
        over(_plus(_plus(_of("births"), _of("deaths"), -1), _of("net_migrants")), _of("population")),
        SHARE,
    ),
    **dict(_risk_groups()),
    **dict(_life_table(with_aids=True)),
    **dict(_life_table(with_aids=False)),
    "total_fertility": Indicator(
        PERIOD,
        "Children per woman, at the year's rates",
        lambda s, *_: _total_fertility(s.history),
        "0.00",
        ("female", "both"),
    ),
}


def has_ages(indicator: str, ages: str, indicators: Mapping[str, Indicator] = INDICATORS) -> bool:
    """Those of the export, or any range of the indicator's single ages."""
    found = indicators[indicator]
    try:
        span = age_range(ages)
    except ValueError:
        return False
    return ages in found.ages or (span.start in found.single_ages and span.stop - 1 in found.single_ages)


def lines(by_age: bool = False, indicators: Mapping[str, Indicator] = INDICATORS) -> Iterator[tuple[str, str, str]]:
    """Each indicator, sex and ages of the export."""
    for name, indicator in indicators.items():
        for sex in indicator.sexes:
            for ages in (*indicator.ages, *(map(str, indicator.single_ages) if by_age else ())):
                yield name, sex, ages
