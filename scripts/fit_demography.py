"""Fit a region's compact demographic basis to its full tables, and print how close it comes.

    python scripts/fit_demography.py ZA            # writes templates/demography/ZA.toml
    python scripts/fit_demography.py KZ --dry-run  # only prints the errors

Each schedule minimises its weighted cell errors plus the errors of the totals that a projection
depends on: life expectancy, infant mortality, births, and the size of five-year cohorts.

Population in 1985 is an age curve. Mortality is an age curve plus four products of an age curve and a time curve,
and fertility plus two, all on the log scale. Migration is five products in people, or four with more knots in age.
Age curves are quadratic B-splines, and time curves are straight between knots. The fit starts with a knot in every
year and drops the least missed, then alternates least squares between the age and the time curves. The errors
measure the fit to the tables, and say nothing of how right those are.
"""

import argparse
import sys
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from assa_xl.errors import InputError, refuse  # noqa: E402
from assa_xl.inputs.basis import AGE_DEGREE, YEAR_DEGREE, evaluate, splines  # noqa: E402
from assa_xl.inputs.demography import AGES, FERTILE_AGES, SEXES, Array, Demography, read_tables  # noqa: E402

REFERENCE = ROOT.parent / "shared" / "data" / "demography"
FIRST_YEAR, LAST_YEAR = 1985, 2025
SWEEPS = 30
MALE_SHARE_OF_BIRTHS = 0.504

HEADER = """\
# Demographic basis for {region}, written by scripts/fit_demography.py: fit again rather than edit.
# Splines in age and time, {count} coefficients; assa_xl/inputs/basis.py says how they combine.
# Fitted to the demographic inputs of Thembisa 5.0 (Johnson, Dorrington, Kubjane),
# github.com/leighjohnson/Thembisa. They approximate those tables and are not the authors' figures.
"""


@dataclass(frozen=True)
class Shape:
    """A schedule's form: a fixed age curve, plus `rank` products of an age curve and a time curve.

    `fixed_ages` and `ages` are knots. The fit places the `year_knots` knots in time itself.
    """

    log: bool
    fixed_ages: Sequence[float] = ()
    rank: int = 0
    ages: Sequence[float] = ()
    year_knots: int = 0


SHAPES = {
    "population": Shape(True, (0, 5, 10, 15, 20, 25, 30, 35, 40, 44, 48, 53, 58, 63, 68, 73, 80, 90)),
    "mortality": Shape(
        True,
        (0, 1.5, 4, 9, 13, 20, 28, 38, 50, 62, 75, 90),
        rank=4,
        ages=(0, 2, 10, 22, 40, 65, 90),
        year_knots=17,
    ),
    "mortality_ultimate": Shape(True, (0, 2, 2.5, 7, 12, 20, 30, 50, 90)),
    "mortality_factor": Shape(False, (0, 15, 40, 65, 75, 90)),
    "fertility": Shape(True, (15, 19, 24, 30, 37, 43, 49), rank=2, ages=(15, 22, 35, 49), year_knots=14),
    "fertility_ultimate": Shape(False, (15, 20, 26, 32, 39, 49)),
    "fertility_factor": Shape(False, (15, 22, 27, 32, 49)),
    "migration": Shape(False, rank=5, ages=(0, 2, 6, 11, 14.5, 16, 18, 22, 27, 33, 42, 60, 90), year_knots=14),
}

# Where migrants or the trend in mortality turn sharply with age. One product fewer pays for the added knots.
FINER_AGES = SHAPES | {
    "mortality_ultimate": Shape(True, (0, 2, 2.5, 7, 12, 20, 30, 50, 65, 78, 90)),
    "mortality_factor": Shape(False, (0, 5, 15, 25, 40, 55, 65, 72, 80, 90)),
    "migration": replace(
        SHAPES["migration"], rank=4, ages=(0, 2, 6, 11, 14.5, 16, 18, 20, 23, 27, 32, 38, 46, 55, 65, 90)
    ),
}
GOALS = {"life expectancy to 2050, years": 0.3, "five-year groups in 2010, %": 2}


def extended(years: Array, table: Array, ultimate: Array, factor: Array, last: int = LAST_YEAR) -> Array:
    """A table carried on to the year `last`."""
    ahead = np.arange(1, last - years[-1] + 1)
    future = ultimate[..., None] + (table[..., -1] - ultimate)[..., None] * factor[..., None] ** ahead
    return np.concatenate([table, future], axis=-1)


def mortality(d: Demography, last: int = LAST_YEAR) -> Array:
    return extended(d.mortality_years, d.mortality, d.mortality_ultimate, d.mortality_factor, last)


def fertility(d: Demography, last: int = LAST_YEAR) -> Array:
    return extended(d.fertility_years, d.fertility, d.fertility_ultimate, d.fertility_factor, last)


def migration(d: Demography) -> Array:
    """Migration stays at its last tabulated level."""
    latest = d.migration[..., -1]
    return extended(d.migration_years, d.migration, latest, np.ones_like(latest))


def life_expectancy(q: Array) -> Array:
    """By sex and year, with deaths spread evenly in each year of age and the last rate held after 90."""
    alive = np.cumprod(1 - q, axis=1)
    return 0.5 + alive.sum(axis=1) + alive[:, -1] * (1 - q[:, -1]) / q[:, -1]


def project(d: Demography) -> Array:
    """People by sex, age and year without AIDS, by the cohort-component method."""
    q, rates, migrants = mortality(d), fertility(d), migration(d)
    survival = (1 - q) * (2 - np.concatenate([q[:, 1:], q[:, -1:]], axis=1)) / (2 - q)
    newborn = 1 - 0.7 * q[:, 0]
    survival[:, 0] = (1 - q[:, 0]) * (1 - q[:, 1] / 2) / newborn
    bearing = np.pad(rates, ((1, 1), (0, 0)))
    bearing = (bearing[:-1] + bearing[1:]) / 2
    shares = np.array([MALE_SHARE_OF_BIRTHS, 1 - MALE_SHARE_OF_BIRTHS])
    people = [d.population]
    for year in range(LAST_YEAR - FIRST_YEAR):
        births = people[-1][1, FERTILE_AGES.start - 1 : FERTILE_AGES.stop] @ bearing[:, year]
        survivors = people[-1] * survival[..., year]
        aged = np.column_stack([births * shares * newborn[:, year], survivors[:, :-1]])
        aged[:, -1] += survivors[:, -1]
        people.append(np.maximum(aged + migrants[..., year], 0))
    return np.stack(people, axis=-1)


def grouped(people: Array, below: int = 70) -> Array:
    """Five-year age groups."""
    return people[:, :below].reshape(2, below // 5, 5, *people.shape[2:]).sum(axis=2)


def rounded(values: Array, places: int) -> list[Any]:
    return (values.round(places) + 0.0).tolist() if places else values.round().astype(int).tolist()


def place_knots(target: Array, loss: sparse.csr_array, years: range, count: int) -> list[int]:
    """From a knot in every year, drop the one least missed until `count` remain.

    This finds the sharp turns: COVID-19 in mortality, and each census in migration.
    """

    def cost(knots: list[int]) -> float:
        by_year = splines(years, knots, YEAR_DEGREE)
        error = target - target @ by_year @ np.linalg.pinv(by_year)
        # Rounding lets the earliest year break ties, whatever the processor.
        return round(float(np.linalg.norm(loss @ error.ravel())), 9)

    knots = list(years)
    while len(knots) > count:
        knots = min((knots[:i] + knots[i + 1 :] for i in range(1, len(knots) - 1)), key=cost)
    return knots


def fit(
    name: str, target: Array, weight: Array, totals: Sequence[Array] = (), shape: Shape | None = None
) -> dict[str, Any]:
    """One schedule, by alternating least squares in its age curves and its time curves.

    `target` is by sex, age and year, on the schedule's scale. The loss is the sum of squares of
    `weight * error` in each cell and of `sum(total * error)` for each of `totals`.
    """
    shape = shape or SHAPES[name]
    sexes = SEXES[-len(target) :]
    ages = AGES if len(sexes) == 2 else FERTILE_AGES
    loss = sparse.vstack(
        [sparse.diags_array(weight.ravel()), *(sparse.csr_array(total.reshape(1, -1)) for total in totals)]
    ).tocsr()
    target = target.reshape(len(sexes) * len(ages), -1)

    def age_splines(knots: Sequence[float]) -> Array:
        columns = splines(ages, knots, AGE_DEGREE) if knots else np.empty((len(ages), 0))
        return np.kron(np.eye(len(sexes)), columns).astype(float)

    def solve(blocks: Sequence[np.ndarray], wanted: Array) -> Array:
        design = loss @ np.hstack(blocks)
        return np.linalg.lstsq(design.T @ design, design.T @ (loss @ wanted.ravel()), rcond=1e-13)[0]

    def by_sex(coefficients: Array) -> dict[str, Any]:
        halves = np.split(coefficients, len(sexes), axis=1)
        places = 0 if name == "migration" else 3 if shape.log else 4
        return {sex: rounded(half, places) for sex, half in zip(sexes, halves, strict=True)}

    fixed_splines, by_age = age_splines(shape.fixed_ages), age_splines(shape.ages)
    constant = np.kron(fixed_splines, np.ones((target.shape[1], 1)))
    parts = []
    if shape.rank:
        years = range(FIRST_YEAR, FIRST_YEAR + target.shape[1])
        year_knots = place_knots(target, loss, years, shape.year_knots)
        by_year = splines(years, year_knots, YEAR_DEGREE)
        change = target - target.mean(axis=1, keepdims=True) if shape.fixed_ages else target
        leading = np.linalg.svd(change * weight.reshape(target.shape).mean(axis=1, keepdims=True))[2]
        year = np.linalg.lstsq(by_year, leading[: shape.rank].T)[0].T
        for sweep in range(SWEEPS + 1):
            year = (year / year[range(shape.rank), abs(year).argmax(axis=1), None]).round(3)
            both = solve([constant, *(np.kron(by_age, by_year @ row[:, None]) for row in year)], target)
            fixed, age = both[: constant.shape[1]], both[constant.shape[1] :].reshape(shape.rank, -1)
            if sweep < SWEEPS:
                blocks = [np.kron(by_age @ row[:, None], by_year) for row in age]
                year = solve(blocks, target.ravel() - constant @ fixed).reshape(shape.rank, -1)
        knots = {"age_knots": list(shape.ages), "year_knots": year_knots}
        parts.append(knots | by_sex(age) | {"year": rounded(year, 3)})
    else:
        fixed = solve([constant], target)
    if shape.fixed_ages:
        parts.insert(0, {"age_knots": list(shape.fixed_ages)} | by_sex(fixed[None]))
    return {"log": shape.log, "parts": parts}


def only(values: Array, where: Any) -> Array:
    """`values` with zeros outside the index `where`."""
    kept = np.zeros_like(values)
    kept[where] = values[where]
    return kept


def fit_population(d: Demography) -> dict[str, Any]:
    people = np.maximum(d.population, 0.1)
    groups = [only(people, np.s_[sex, age : age + 5]) for sex in (0, 1) for age in range(0, 75, 5)]
    weight = (people / people.max()) ** 0.25
    return fit("population", np.log(people), weight, [5 * group / group.sum() for group in groups])


def fit_mortality(d: Demography) -> dict[str, Any]:
    """An error of 0.004 years of life, or 0.1 infant deaths in 1000, counts as one of 10% in a cell."""
    q = np.maximum(d.mortality, 5e-5)
    slope = np.zeros_like(q)
    for age in AGES:
        nudged = q - 1e-4 * only(q, np.s_[:, age])
        slope[:, age] = (life_expectancy(nudged) - life_expectancy(q)) / 1e-4
    weight = np.clip((q / 0.003) ** 0.25, None, 1)
    weight[:, 0] = 1000 * q[:, 0]
    totals = [only(25 * slope, np.s_[sex, :, year]) for sex in (0, 1) for year in range(q.shape[-1])]
    return fit("mortality", np.log(q), weight, totals)


def fit_fertility(d: Demography, people: Array) -> dict[str, Any]:
    rates = np.maximum(d.fertility, 1e-4)[None]
    births = rates * people[1, FERTILE_AGES.start : FERTILE_AGES.stop, : rates.shape[-1]]
    totals = [only(10 * births / births.sum(axis=1), np.s_[..., year]) for year in range(rates.shape[-1])]
    return fit("fertility", np.log(rates), np.sqrt(rates / rates.max()), totals)


def fit_migration(d: Demography, people: Array, shape: Shape | None = None) -> dict[str, Any]:
    """Errors add up along a cohort, so the totals are all who have joined a five-year group by a date."""
    migrants = migration(d)
    sizes = grouped(people, 80)
    totals = []
    for elapsed in range(5, LAST_YEAR - FIRST_YEAR + 1, 5):
        arrival = np.arange(migrants.shape[-1])
        age_then = np.array(AGES)[:, None] + elapsed - 1 - arrival
        for sex, group in np.ndindex(sizes.shape[:2]):
            members = (age_then // 5 == group) & (arrival < elapsed)
            size = max(sizes[sex, group, elapsed], 0.05 * sizes[sex, :, elapsed].max())
            totals.append(only(np.stack([members, members]) / size, sex))
    typical = people.mean(axis=-1, keepdims=True)
    weight = 0.3 / np.maximum(typical, 0.1 * typical.max()) * np.ones_like(migrants)
    return fit("migration", migrants, weight, totals, shape)


def fit_trend(
    name: str, table: Array, ultimate: Array, factor: Array, shapes: Mapping[str, Shape] = SHAPES
) -> dict[str, Any]:
    """A factor matters in proportion to the gap that it closes and to its effect after 20 years."""
    last = table[..., -1]
    gap = abs(last - ultimate) / (np.maximum(last, ultimate) if name == "mortality" else last.max())
    weight = 0.01 + gap * factor**19
    if name == "mortality":
        ultimate = np.log(np.maximum(ultimate, 1e-6))
        weight[:, 0] *= 10  # infant mortality is an output in its own right
    targets = {f"{name}_ultimate": (ultimate, np.ones_like(ultimate)), f"{name}_factor": (factor, weight)}
    return {key: fit(key, *target, shape=shapes[key]) for key, target in targets.items()}


def fit_region(folder: Path) -> str:
    """The text of the basis file for a folder of tables. If SHAPES miss a goal, FINER_AGES are tried too."""
    d = read_tables(folder)
    for name in ("mortality", "fertility", "migration"):
        years = getattr(d, f"{name}_years")
        if years[0] != FIRST_YEAR or not 2000 <= years[-1] <= LAST_YEAR:
            message = f"the fit needs years that start in {FIRST_YEAR} and end in 2000-{LAST_YEAR}"
            raise refuse(folder / f"{name}.csv", message)
    people = project(d)
    schedules = {
        "population": fit_population(d),
        "mortality": fit_mortality(d),
        **fit_trend("mortality", d.mortality, d.mortality_ultimate, d.mortality_factor),
        "fertility": fit_fertility(d, people),
        **fit_trend("fertility", d.fertility[None], d.fertility_ultimate[None], d.fertility_factor[None]),
        "migration": fit_migration(d, people),
    }

    def shortfall(candidate: dict[str, Any]) -> float:
        found = errors(evaluate(candidate), d)
        return max(found[kind] / goal for kind, goal in GOALS.items())

    if shortfall(schedules) > 1:
        trend = fit_trend("mortality", d.mortality, d.mortality_ultimate, d.mortality_factor, FINER_AGES)
        finer = schedules | trend | {"migration": fit_migration(d, people, FINER_AGES["migration"])}
        schedules = min(schedules, finer, key=shortfall)
    return as_toml(folder.name, schedules)


def as_toml(region: str, schedules: dict[str, Any]) -> str:
    lines, count = [], 0
    for name, schedule in schedules.items():
        lines += ["", f"[{name}]", f"log = {str(schedule['log']).lower()}"]
        for part in schedule["parts"]:
            lines += ["", f"[[{name}.parts]]"]
            for key, rows in part.items():
                if key.endswith("_knots"):
                    lines.append(f"{key} = {rows}")
                else:
                    count += np.size(rows)
                    lines += [f"{key} = [", *(f"    {row}," for row in rows), "]"]
    return HEADER.format(region=region, count=count) + "\n".join(lines) + "\n"


def errors(fitted: Demography, reference: Demography) -> dict[str, float]:
    """The largest error of each kind, over both sexes and every year or five-year group under 70."""
    q, wanted = mortality(fitted, 2050), mortality(reference, 2050)
    lifespan = abs(life_expectancy(q) - life_expectancy(wanted))
    children = abs(fertility(fitted, 2050).sum(axis=0) - fertility(reference, 2050).sum(axis=0))
    groups = 100 * abs(grouped(project(fitted)) / grouped(project(reference)) - 1)
    span = LAST_YEAR - FIRST_YEAR + 1
    return {
        "life expectancy to 2025, years": lifespan[:, :span].max(),
        "life expectancy to 2050, years": lifespan.max(),
        "infant mortality to 2025, per 1000": 1000 * abs(q - wanted)[:, 0, :span].max(),
        "total fertility to 2050, children": children.max(),
        "five-year groups in 2010, %": groups[..., 2010 - FIRST_YEAR].max(),
        "five-year groups to 2025, %": groups.max(),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("regions", nargs="+", help="folders of tables, or codes in ../shared/data/demography")
    parser.add_argument("--out", type=Path, default=ROOT / "templates" / "demography", help="folder to write")
    parser.add_argument("--dry-run", action="store_true", help="print the errors and write nothing")
    options = parser.parse_args()
    for region in options.regions:
        folder = (Path(region) if Path(region).is_dir() else REFERENCE / region).resolve()
        try:
            text = fit_region(folder)
        except InputError as error:
            sys.exit(str(error))
        print(f"{folder.name}: largest errors")
        for name, value in errors(evaluate(tomllib.loads(text)), read_tables(folder)).items():
            print(f"  {name:<36}{value:6.3f}")
        if not options.dry_run:
            options.out.mkdir(parents=True, exist_ok=True)
            (options.out / f"{folder.name.upper()}.toml").write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
