"""A year as a list of processes, and the projection as a run of years."""

from assa_xl.compiling.kernels import Record, kernel
from assa_xl.model.arrays import AGES, CARE_COURSES, COURSES, GROUPS, SEXES, Tables
from assa_xl.model.behaviour import sexual_activity, sexual_debut
from assa_xl.model.births import fertility_ratios, give_birth
from assa_xl.model.care.behind import count_behind, count_care_flows
from assa_xl.model.care.cascade import count_cascade
from assa_xl.model.care.courses import progress_in_care
from assa_xl.model.care.prevention import circumcise, circumcised_by_custom
from assa_xl.model.care.rates import care_rates
from assa_xl.model.census import take_census
from assa_xl.model.infection import infect
from assa_xl.model.interventions import apply_interventions
from assa_xl.model.movement import make_debut, migrate
from assa_xl.model.orphans import (
    count_new_orphans,
    count_orphans,
    fathers_per_birth,
    first_parents,
    follow_parents,
)
from assa_xl.model.progression import pivot_weights, progress, stage_durations, untreated_courses
from assa_xl.model.rates import demographic_rates
from assa_xl.model.survival import die_and_age
from assa_xl.model.testing import counsel_and_test


@kernel
def _one_year(a: Record, tables: Tables, state: Record, w: Record, out: Record) -> None:
    year = int(state.year)
    out.year = year
    demographic_rates(a, tables, year, w, out)
    apply_interventions(a, year, w, out)
    if a.by_care:
        care_rates(a, state, w)
        count_behind(state, w, out)
        progress_in_care(a, state, w, out)
    else:
        progress(state, w)
    take_census(a, state, w, out)
    if a.by_care:
        count_cascade(a, state, w, out)
    count_orphans(state, out)
    infect(a, state, w, out)
    give_birth(a, state, w, out)
    if a.by_care:
        count_care_flows(state, w, out)
    follow_parents(a, state, w, out)
    die_and_age(a, state, w, out)
    count_new_orphans(state, w, out)
    if a.by_care:
        circumcise(a, state, w, out)
    make_debut(state, w)
    if not a.by_care:
        counsel_and_test(a, state, w, out)
    migrate(state, w, out)
    state.year += 1


@kernel
def _start(a: Record, tables: Tables, state: Record, w: Record, out: Record) -> None:
    state.year = a.start_year
    for s in range(SEXES):
        for g in range(GROUPS):
            for x in range(AGES):
                state.negative[s, g, x] = a.start_population[s, x] * w.settled[0, s, g, x]
    if not a.by_care:
        untreated_courses(state, w)
    demographic_rates(a, tables, int(state.year), w, out)
    first_parents(a, state, w, out)


@kernel
def _schedules(a: Record, state: Record, w: Record) -> None:
    sexual_debut(a, w)
    sexual_activity(a, w)
    fathers_per_birth(w)
    fertility_ratios(a, w)
    pivot_weights(a, w)
    if a.by_care:
        w.girls = CARE_COURSES - COURSES
        circumcised_by_custom(a, state, w)
    else:
        stage_durations(a, state, w)


def project(a: Record, tables: Tables, state: Record, w: Record, history: Record, prepare: int) -> None:
    """What Python calls: project a year for each row of `history`, or only prepare for the first."""
    if prepare:
        _schedules(a, state, w)
        if state.year == 0:
            _start(a, tables, state, w, history[0])
    else:
        for row in range(len(history)):
            _one_year(a, tables, state, w, history[row])
