"""Fit the demographic bases of the four population groups, and print how close they come.

    python scripts/fit_groups_demography.py            # writes templates/demography/{Asian,Black,Coloured,White}.toml
    python scripts/fit_groups_demography.py --dry-run  # only prints the errors

The reference tables join White with Asian and have no migration. Both gaps are filled from the groups' shares of the
censuses of 1996 and 2001. Black fertility is that of the original ASSA2008 workbook, as far as its table goes.

Mortality is converted to exact ages. Asian and White people have the same ages, mortality and fertility. If the
censuses missed more White people than others, that counts here as emigration.
"""

import argparse
import csv
import sys
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from assa_xl.inputs.basis import basis, evaluate
from assa_xl.inputs.demography import AGES, Array, Demography
from assa_xl.resources import TEMPLATES
from scripts import fit_demography as splines
from scripts.fit_demography import FIRST_YEAR, LAST_YEAR, Shape, project

REFERENCE = splines.REFERENCE.parent / "population-groups"
TABLES = {"Asian": "WhiteAsian", "Black": "Black", "Coloured": "Coloured", "White": "WhiteAsian"}
CENSUSES = (1996, 2001)
CENSUS_DATE = 0.28  # 10 October, in years after 1 July
INFANT_SEPARATION = 0.7
TREND_YEARS = 9  # the tables follow their long-term trends from 2007 to 2025, which is twice this
LEVEL_MIGRATION = Shape(False, rank=1, ages=(0, 10, 20, 30, 45, 60, 75, 90), year_knots=3)
NO_MIGRATION = {"age_knots": [0, 90], "year_knots": [FIRST_YEAR, LAST_YEAR], "year": [[0, 0]]}

HEADER = """\
# Demographic basis for the {group} group, written by scripts/fit_groups_demography.py: fit again rather than edit.
# Splines in age and time; assa_xl/inputs/basis.py says how they combine. Fertility is that of HIV-negative women.
# Fitted to the inputs of MicroCOSM (github.com/leighjohnson/MicroCOSM, MIT licence), which join White with Asian.
# That split and the migration are approximated from the censuses of 1996 and 2001 (Statistics South Africa), within
# the national migration of Thembisa 5.0 (Johnson, Dorrington, Kubjane). These are not the authors' figures.
"""
BLACK_HEADER = "# Fertility to 2006 is fitted to the table of ASSA2008 (Actuarial Society of South Africa) instead.\n"


def numbers(path: Path, keys: int) -> Array:
    with path.open(encoding="utf-8", newline="") as file:
        return np.array([row[keys:] for row in list(csv.reader(file))[1:]], dtype=float)


def at_exact_ages(last_birthday: Array) -> Array:
    """The inverse of the model's conversion, from rates for the newborn and then for each age last birthday.

    Solving age by age passes rounding errors on undamped, so from age 5 a rate is the mean of its two neighbours.
    """
    newborn, rates = last_birthday[:, 0], last_birthday[:, 1:]
    q = (last_birthday[:, :-1] + rates) / 2
    q[:, 0] = newborn / INFANT_SEPARATION
    alive, at_birthday = 1 - newborn, 1 - q[:, 0]
    for age in range(1, 5):
        alive = alive * (1 - rates[:, age - 1])
        q[:, age] = 2 * (1 - alive / at_birthday)
        at_birthday = at_birthday * (1 - q[:, age])
    return q


def trend(table: Array) -> tuple[Array, Array]:
    """The ultimate rate and yearly factor that pass through three evenly spaced years, by Aitken's method."""
    first, middle, last = (table[..., -1 - k * TREND_YEARS] for k in (2, 1, 0))
    ratio = np.divide(last - middle, middle - first, out=np.full_like(last, 0.8), where=middle != first)
    ratio = np.clip(ratio, 0.3, 0.95)
    ultimate = last + (last - middle) * ratio / (1 - ratio)
    return np.clip(ultimate, 0.05 * last, 0.9), ratio ** (1 / TREND_YEARS)


def with_rates(nation: Demography, q: Array, fertility: Array) -> Demography:
    """From tables that run to 2025. They are tabulated for the same years as the nation's, and then follow a trend."""
    (q_ultimate, q_factor), (ultimate, factor) = trend(q), trend(fertility)
    return replace(
        nation,
        mortality=q[..., : len(nation.mortality_years)],
        mortality_ultimate=q_ultimate,
        mortality_factor=q_factor,
        fertility=fertility[:, : len(nation.fertility_years)],
        fertility_ultimate=ultimate,
        fertility_factor=factor,
    )


def read_group(folder: Path, nation: Demography) -> Demography:
    """Without migration. Past the original's table, Black fertility at each age moves in step with MicroCOSM's."""
    q = at_exact_ages(numbers(folder / "mortality_last_birthday.csv", 2).reshape(2, len(AGES) + 1, -1))
    fertility = numbers(folder / "fertility_hiv_negative.csv", 1)
    if folder.name == "Black":
        original = numbers(folder.parents[1] / "assa2008-full" / "black_fertility.csv", 1)
        later = fertility[:, original.shape[1] - 1 :]
        fertility = np.hstack([original[:, :-1], original[:, -1:] * later / later[:, :1]])
    people = numbers(folder / "population.csv", 1).T
    return replace(with_rates(nation, q, fertility), population=people, migration=np.zeros_like(nation.migration))


def census_counts(reference: Path) -> Array:
    """By group and census."""
    with (reference / "census_and_surveys.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["indicator"] == "population"]
    counts = {(row["group"], int(row["year"])): float(row["value"]) for row in rows}
    return np.array([[counts[group, year] for year in CENSUSES] for group in TABLES])


def at_censuses(totals: Array) -> Array:
    """From totals by group and year."""
    dates = np.array(CENSUSES) + CENSUS_DATE - FIRST_YEAR
    return np.array([np.interp(dates, np.arange(len(each)), each) for each in totals])


def completed(reference: Path = REFERENCE) -> dict[str, Demography]:
    """Three numbers are fitted to the census shares: the Asian share in 1985, and Coloured and White migration.

    That migration has the group's own mean age profile. It is level until the last census, and falls in a straight
    line to nothing in 2025. The Asian group has none, and the Black group has the rest of the nation's.
    """
    nation = basis("ZA")
    closed = {group: read_group(reference / folder, nation) for group, folder in TABLES.items()}
    by_year = np.interp(nation.migration_years, [CENSUSES[-1], LAST_YEAR], [1, 0])
    profiles = {group: project(closed[group]).mean(axis=-1, keepdims=True) for group in ("Coloured", "White")}
    counts = census_counts(reference)

    def groups(values: Array) -> dict[str, Demography]:
        asian, *yearly = values
        moves = {
            group: number * by_year * profile / profile.sum()
            for number, (group, profile) in zip(yearly, profiles.items(), strict=True)
        }
        moves["Black"] = nation.migration - sum(moves.values())
        shares = {"Asian": asian, "White": 1 - asian}
        return {
            group: replace(d, population=d.population * shares.get(group, 1), migration=moves.get(group, d.migration))
            for group, d in closed.items()
        }

    def misfit(values: Array) -> Array:
        people = at_censuses(np.array([project(d).sum(axis=(0, 1)) for d in groups(values).values()]))
        return np.log(people / people.sum(axis=0) / (counts / counts.sum(axis=0))).ravel()

    asian, *yearly = least_squares(misfit, [0.2, -1000, -1000], x_scale=[0.1, 1e4, 1e4], diff_step=1e-4).x
    return groups(np.array([round(asian, 3), *np.round(yearly, -2)]))


def fit_group(group: str, d: Demography) -> str:
    """The text of the basis file."""
    people = project(d)
    migration = {"log": False, "parts": [NO_MIGRATION | {"male": [[0, 0, 0]], "female": [[0, 0, 0]]}]}
    if d.migration.any():
        migration = splines.fit_migration(d, people, None if group == "Black" else LEVEL_MIGRATION)
    schedules = {
        "population": splines.fit_population(d),
        "mortality": splines.fit_mortality(d),
        **splines.fit_trend("mortality", d.mortality, d.mortality_ultimate, d.mortality_factor),
        "fertility": splines.fit_fertility(d, people),
        **splines.fit_trend("fertility", d.fertility[None], d.fertility_ultimate[None], d.fertility_factor[None]),
        "migration": migration,
    }
    _, _, tables = splines.as_toml(group, schedules).partition("\n[")
    return f"{HEADER.format(group=group)}{BLACK_HEADER * (group == 'Black')}\n[{tables}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--dry-run", action="store_true", help="print the errors and write nothing")
    options = parser.parse_args()
    for group, tables in completed().items():
        text = fit_group(group, tables)
        people, migrants = tables.population.sum(), tables.migration[..., 0].sum()
        print(f"{group}: {people:,.0f} people and {migrants:,.0f} net migrants in {FIRST_YEAR}. Largest errors")
        for name, value in splines.errors(evaluate(tomllib.loads(text)), tables).items():
            print(f"  {name:<36}{value:6.3f}")
        if not options.dry_run:
            (TEMPLATES / "demography" / f"{group}.toml").write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
