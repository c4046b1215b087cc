"""The coverage of each programme in the year, and its effect on the rates."""

from assa_xl.compiling.kernels import Array, Record, kernel
from assa_xl.model.arrays import (
    ACTIVE,
    AIDS,
    ART_CHILDREN,
    ART_MEN,
    ART_WOMEN,
    AT_RISK,
    BIRTH_COURSE,
    COURSES,
    DUAL_THERAPY,
    FEMALE,
    MALE,
    MARKETING,
    MTCTP,
    OFF_ART,
    ON_ART,
    PIVOTS,
    PROGRAMMES,
    STD_CARE,
    VCT,
)


@kernel
def _phased_in(by_year: Array, before: float, years: float) -> float:
    """The table's value `years` after its first year, joined by straight lines and held after its last."""
    if years <= -1.0:
        return before
    if years >= len(by_year) - 1:
        return by_year[len(by_year) - 1]
    following = int(years + 1.0)
    previous = by_year[following - 1] if following > 0 else before
    return previous + (years + 1.0 - following) * (by_year[following] - previous)


@kernel
def _coverage(a: Record, year: int, w: Record, out: Record) -> None:
    for p in range(PROGRAMMES):
        if p == STD_CARE:
            switch = a.std_treatment_on
        elif p == MARKETING:
            switch = a.social_marketing_on
        elif p == VCT:
            switch = a.vct_on
        else:
            switch = a.mtctp_on if p <= DUAL_THERAPY else a.art_on
        years = (year - a.year_introduced[p] + 1.0) * a.phase_in_pace[p] - 1.0
        w.coverage[p] = out.coverage[p] = switch * _phased_in(a.phase_in[p], 0.0, years)


@kernel
def _treatment(a: Record, year: int, w: Record) -> None:
    for c in range(COURSES):
        child = c >= BIRTH_COURSE
        programme = ART_CHILDREN if child else ART_MEN + c // PIVOTS
        for t in range(AIDS + 1):
            eligible = a.art_stage_share[t] if t == AIDS or not child else 0.0
            w.art_uptake[c, t] = w.coverage[programme] * eligible
        factor = _phased_in(a.art_mortality_factor, a.art_mortality_factor[0], year - a.year_introduced[programme])
        for period in range(2):
            stop = a.child_art_stop[period] if child else a.art_stop[period]
            death = a.child_art_death[period] if child else a.art_death[period]
            w.art_stop[c, period] = stop
            w.art_death[c, period] = min(factor * death, 1.0 - stop)
    for t in range(AIDS + 1):
        w.infectivity[t] = a.stage_infectivity[t]
    w.infectivity[ON_ART] = a.stage_infectivity[AIDS] * a.infectivity_per_log**-a.viral_load_drop
    w.infectivity[OFF_ART] = a.stage_infectivity[AIDS]


@kernel
def adult_art_coverage(w: Record) -> float:
    return 0.5 * (w.coverage[ART_MEN] + w.coverage[ART_WOMEN])


@kernel
def _condoms(a: Record, w: Record) -> None:
    exposed = w.coverage[MARKETING] * (1.0 - a.art_reversal * adult_art_coverage(w))
    for g in range(AT_RISK):
        multiple = a.condom_group_factor[g] * (1.0 + (a.condom_multiple - 1.0) * exposed)
        for x in range(ACTIVE):
            use = a.condom_use[x] * multiple
            if a.condom_multiples_on_odds and use > 0.0:
                use /= use + 1.0 - a.condom_use[x]
            w.condom_use[g, x] = min(1.0, use)


@kernel
def apply_interventions(a: Record, year: int, w: Record, out: Record) -> None:
    _coverage(a, year, w, out)
    if not a.by_care:
        _treatment(a, year, w)
    _condoms(a, w)
    for woman in range(AT_RISK):
        for man in range(AT_RISK):
            remaining = 1.0 - w.coverage[STD_CARE] * a.std_treatment_effect[woman, man]
            w.transmission[FEMALE, woman, man] = a.male_to_female[woman, man] * remaining
            w.transmission[MALE, man, woman] = a.female_to_male[man, woman] * remaining
    tested = w.coverage[MTCTP] * a.mtctp_consent
    dual = w.coverage[DUAL_THERAPY]
    effect = (1.0 - dual) * a.nevirapine_effect + dual * a.dual_therapy_effect
    w.perinatal = a.perinatal_transmission * (1.0 - tested * a.nevirapine_uptake * effect)
    w.breast_milk = a.breast_milk_transmission * (1.0 - tested * a.feeding_effect)
