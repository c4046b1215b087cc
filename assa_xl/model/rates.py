"""The year's non-AIDS mortality, fertility and migration."""

from assa_xl.compiling.kernels import Array, Record, kernel
from assa_xl.model.arrays import AGES, FEMALE, FERTILE, MALE, SEXES, Tables
from assa_xl.model.vectors import copy


@kernel
def _trend(table: Array, row: int, ultimate: Array, factor: Array, rates: Array) -> None:
    """The table's row, or past its end `ultimate + (last - ultimate) * factor ** years`."""
    beyond = row - (len(table) - 1)
    last = table[min(max(row, 0), len(table) - 1)]
    for x in range(len(last)):
        rates[x] = ultimate[x] + (last[x] - ultimate[x]) * factor[x] ** beyond if beyond > 0 else last[x]


@kernel
def _by_age_last_birthday(exact: Array, separation: float, last_birthday: Array) -> None:
    """Deaths are even over each year of age but the first, where `separation` of them fall before 1 July."""
    last_birthday[0] = separation * exact[0]
    for x in range(AGES - 1):
        lived = 1.0 - (separation if x == 0 else 0.5) * exact[x]
        survival = (1.0 - exact[x]) * (1.0 - 0.5 * exact[x + 1]) / lived if lived > 0.0 else 0.0
        last_birthday[x + 1] = 1.0 - survival
    last_birthday[AGES] = 1.0


@kernel
def demographic_rates(a: Record, tables: Tables, year: int, w: Record, out: Record) -> None:
    for s in range(SEXES):
        mortality = tables.male_mortality if s == MALE else tables.female_mortality
        row = year - int(a.female_mortality_from if s == FEMALE else a.male_mortality_from)
        _trend(mortality, row, a.ultimate_mortality[s], a.mortality_improvement[s], out.exact_mortality[s])
        _by_age_last_birthday(out.exact_mortality[s], a.infant_separation, out.mortality[s])
        migration = tables.male_migration if s == MALE else tables.female_migration
        row = year - int(a.female_migration_from if s == FEMALE else a.male_migration_from)
        copy(w.migrants[s], migration[min(max(row, 0), len(migration) - 1)])
    exact = w.flow[0]
    row = year - int(a.non_hiv_fertility_from)
    _trend(tables.non_hiv_fertility, row, a.ultimate_fertility, a.fertility_improvement, exact)
    for x in range(FERTILE):  # she spends half of the year at her present age and half at the next
        w.fertility[x] = 0.5 * ((exact[x - 1] if x > 0 else 0.0) + (exact[x] if x < FERTILE - 1 else 0.0))
