"""The project's own demographic basis: each region's tables, evaluated from a few hundred coefficients.

A schedule is a list of parts. A part is a B-spline in age, for each sex or for women alone, times a
B-spline in the calendar year if it has `year_knots`; it holds one such product for each row of its
coefficients. The products are summed, and the sum is the logarithm of the schedule if `log` is set.
A file may name under `rest` the region whose other schedules it shares.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from assa_xl.errors import refuse
from assa_xl.inputs.demography import AGES, FERTILE_AGES, SEXES, Array, Demography
from assa_xl.inputs.parsing import quoted
from assa_xl.resources import TEMPLATES, read_template

AGE_DEGREE = 2
YEAR_DEGREE = 1


def regions() -> list[str]:
    return sorted(path.stem for path in (TEMPLATES / "demography").glob("*.toml"))


def basis(region: str) -> Demography:
    """The tables of a region, such as "ZA", or of a population group."""
    code = {known.casefold(): known for known in regions()}.get(region.strip().casefold())
    if code is None:
        raise refuse("region", f"there is no basis for {quoted(region)}; choose from {', '.join(regions())}")
    return evaluate(read_template(f"demography/{code}.toml"))


def evaluate(source: dict[str, Any]) -> Demography:
    """The tables that a basis file describes, rounded so that a workbook shows what the model uses."""
    if "rest" in source:
        source = read_template(f"demography/{source['rest']}.toml") | source

    def years(name: str) -> Array:
        knots = source[name]["parts"][-1]["year_knots"]
        return np.arange(knots[0], knots[-1] + 1, dtype=float)

    def rates(name: str, ages: range) -> Array:
        values = np.clip(_schedule(source[name], ages), 0, 1)
        return np.array([float(f"{value:.6g}") for value in values.flat]).reshape(values.shape)

    return Demography(
        population=_schedule(source["population"], AGES)[..., 0].round(1),
        mortality_years=years("mortality"),
        mortality=rates("mortality", AGES),
        mortality_ultimate=rates("mortality_ultimate", AGES)[..., 0],
        mortality_factor=rates("mortality_factor", AGES)[..., 0],
        fertility_years=years("fertility"),
        fertility=rates("fertility", FERTILE_AGES)[0],
        fertility_ultimate=rates("fertility_ultimate", FERTILE_AGES)[0, :, 0],
        fertility_factor=rates("fertility_factor", FERTILE_AGES)[0, :, 0],
        migration_years=years("migration"),
        migration=_schedule(source["migration"], AGES).round(1) + 0.0,
    )


def splines(points: Sequence[int], knots: Sequence[float], degree: int) -> Array:
    """Clamped B-splines at `points`, a column each, by the Cox-de Boor recursion."""
    t = np.pad(np.array(knots, dtype=float), degree, mode="edge")
    x = np.minimum(np.array(points, dtype=float), np.nextafter(t[-1], -np.inf))[:, None]
    values = ((t[:-1] <= x) & (x < t[1:])).astype(float)
    for order in range(1, degree + 1):
        width = t[order:] - t[:-order]
        rising = (x - t[:-order]) / np.where(width > 0, width, 1)
        values = rising[:, :-1] * values[:, :-1] + (1 - rising[:, 1:]) * values[:, 1:]
    return values


def _schedule(schedule: dict[str, Any], ages: range) -> Array:
    """Values by sex, age and year. An axis that the schedule lacks has length one."""
    total = np.zeros(1)
    for part in schedule["parts"]:
        coefficients = np.array([part[sex] for sex in SEXES if sex in part], dtype=float)
        by_age = coefficients @ splines(ages, part["age_knots"], AGE_DEGREE).T
        by_year = np.ones((1, 1))
        if knots := part.get("year_knots"):
            by_year = np.array(part["year"]) @ splines(range(knots[0], knots[-1] + 1), knots, YEAR_DEGREE).T
        total = total + np.einsum("ska,ky->say", by_age, by_year)
    return np.exp(total) if schedule["log"] else total
