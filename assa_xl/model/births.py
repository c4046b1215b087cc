"""Fertility, antenatal prevalence and transmission from mother to child."""

from assa_xl.compiling.kernels import Record, kernel
from assa_xl.model.arrays import (
    ADULT,
    AT_BIRTH,
    AT_RISK,
    BIRTH_COURSE,
    FEMALE,
    FERTILE,
    GROUPS,
    LATE_MILK,
    MALE,
    MILK_COURSE,
    MTCTP,
    NOT,
    PRO,
    ROUTES,
    RSK,
    SEXES,
    STD,
)
from assa_xl.model.care.mothers import infected_mothers, transmission_to_children
from assa_xl.model.census import longest_elapsed, vertical_course
from assa_xl.model.vectors import clear, dot, ratio, total


@kernel
def fertility_ratios(a: Record, w: Record) -> None:
    """(start - initial) * reduction ^ duration, at the age of infection; and the risk groups' factors."""
    for i in range(FERTILE):
        w.fertility_ratio[0, i] = a.start_ratio[i] - a.initial_impact[i]
    for i in range(FERTILE - 1):
        value = w.fertility_ratio[0, i + 1]
        for j in range(1, FERTILE - i):
            w.fertility_ratio[j, i] = value
            value *= a.reduction_factor[i + 1]
    relative, shares = w.relative_fertility, a.risk_shares[FEMALE]
    relative[PRO], relative[STD], relative[RSK] = a.pro_fert, a.std_fert, a.rsk_fert
    relative[NOT] = ratio(max(0.0, 1.0 - dot(shares[:AT_RISK], relative)), shares[NOT])


@kernel
def _women_exposed(a: Record, state: Record, w: Record) -> None:
    """Fill `w.births` with HIV-negative women, and with HIV+ women weighted by their fertility ratio.

    Women infected during the year count half as each, and those who die of AIDS count for half the year.
    """
    clear(w.births)
    for g in range(GROUPS):
        clear_women, infected = w.births[0, g], w.births[1, g]
        for x in range(FERTILE):
            clear_women[x] = state.negative[FEMALE, g, ADULT + x]
        if g != NOT:
            for x in range(FERTILE):
                clear_women[x] += 0.5 * state.infected[FEMALE, g, 0, x]
                infected[x] = 0.5 * state.infected[FEMALE, g, 0, x] * w.fertility_ratio[0, x]
            for j in range(1, min(longest_elapsed(state) + 1, FERTILE)):
                later, cells, dying = infected[j:], state.infected[FEMALE, g, j], w.cell_mortality[FEMALE, j]
                for i in range(FERTILE - j):
                    later[i] += cells[i] * w.fertility_ratio[j, i] * (1.0 - 0.5 * dying[i])
        for route in range(ROUTES):
            c, offset = vertical_course(w, FEMALE, route)
            factor = w.fertility_ratio[0, 0]  # as if infected at 14
            for x in range(min(FERTILE, int(state.years_run) - ADULT)):
                dying_share = w.aids_mortality[c, ADULT + x + offset]
                infected[x] += state.vertical[FEMALE, route, g, ADULT + x] * factor * (1.0 - 0.5 * dying_share)
                factor *= a.reduction_factor[0]


@kernel
def _share_among_groups(w: Record, status: int, x: int, rate: float) -> float:
    """Turn women into births at `rate` overall, shared by the groups' relative fertility. Returns the scale."""
    women = weighted = 0.0
    for g in range(GROUPS):
        women += w.births[status, g, x]
        weighted += w.births[status, g, x] * w.relative_fertility[g] * (w.flow[0, x] if g == NOT else 1.0)
    scale = women / weighted if weighted > 1e-200 else 1.0
    for g in range(GROUPS):
        relative = w.relative_fertility[g] * (w.flow[0, x] if g == NOT else 1.0)
        relative = scale * relative if weighted > 1e-200 else 1.0
        w.births[status, g, x] *= rate * relative
        if status == 0:
            w.group_fertility[g, x] = w.fertility[x] * relative
    return scale


@kernel
def _births_by_mother(a: Record, state: Record, w: Record, out: Record) -> None:
    _women_exposed(a, state, w)
    if a.by_care:
        infected_mothers(a, state, w)
    for x in range(FERTILE):
        age = ADULT + x
        safe = w.settled[0, FEMALE, NOT, age]
        w.flow[0, x] = ratio(max(0.0, safe - 1.0 + w.experienced[age]), safe)  # of NOT, the share experienced
        alive = 1.0 - 0.5 * out.mortality[FEMALE, age + 1]
        negative_scale = _share_among_groups(w, 0, x, w.fertility[x] * alive)
        w.fertility_scaling[x] = ratio(_share_among_groups(w, 1, x, w.fertility[x] * alive), negative_scale)
        women = out.population[FEMALE, age]
        for g in range(GROUPS):
            women -= 0.5 * w.aids_risk[FEMALE, g, age]
            for status in range(2):
                out.births_by_mother[status, x] += w.births[status, g, x]
                out.births_by_group[g] += w.births[status, g, x]
        out.woman_years[x] = women * alive
        band = max(0, age - 15) // 5
        out.clinic_births[0, band] += out.births_by_mother[0, x] + out.births_by_mother[1, x]
        out.clinic_births[1, band] += out.births_by_mother[1, x] * a.clinic_factor[band]
    for band in range(len(a.clinic_factor)):
        out.clinic_births[1, band] = min(out.clinic_births[1, band], out.clinic_births[0, band])


@kernel
def give_birth(a: Record, state: Record, w: Record, out: Record) -> None:
    """Births by sex and infection. Half of the infections by breast milk fall in the following year."""
    _births_by_mother(a, state, w, out)
    exposed = total(out.births_by_mother[1])
    births = total(out.births_by_mother[0]) + exposed
    out.mtctp[0] = births * w.coverage[MTCTP] * a.mtctp_consent
    out.mtctp[1] = exposed * w.coverage[MTCTP] * a.mtctp_consent * a.nevirapine_uptake
    if a.by_care:
        transmission_to_children(a, state, w, out)
    at_birth = exposed * w.perinatal
    by_milk = 0.5 * (exposed - at_birth) * w.breast_milk
    negative = max(0.0, births - at_birth - by_milk)
    w.late_milk = min(1.0, ratio(by_milk, negative))
    for s in range(SEXES):
        share = a.male_birth_share if s == MALE else 1.0 - a.male_birth_share
        out.births[s] = births * share
        w.newborn[s, 0], w.newborn[s, 1], w.newborn[s, 2] = negative * share, at_birth * share, by_milk * share
        late = state.negative[s, NOT, 0] * state.late_milk
        state.negative[s, NOT, 0] -= late
        state.vertical[s, LATE_MILK, NOT, 0] = late
        early_cases = by_milk * share * (1.0 - 0.5 * out.mortality[s, 0])
        late_cases = late * (1.0 - 0.5 * out.mortality[s, 1])
        out.new_infections[s, 0] = at_birth * share + early_cases
        out.new_infections[s, 1] = late_cases
        out.vertical_infections[AT_BIRTH] += at_birth * share
        out.vertical_infections[1] += early_cases + late_cases
        for c, people in ((BIRTH_COURSE, at_birth * share), (MILK_COURSE, by_milk * share + late)):
            out.new_aids[s, 0] += people * w.aids_onset[c, 0]
            out.starting_art[s, 0] += people * w.art_start[c, 0]
