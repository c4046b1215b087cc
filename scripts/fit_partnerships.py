"""Reduce the partnership model's stand-in tables and demography to the few numbers that generate them.

    python scripts/fit_partnerships.py [--dry-run]

It reads ../shared/data/partnerships and assa2003-lite, and writes templates/fitted/partnerships.toml. It fits inputs
to inputs: no projection is made, and no HIV data or published result is used.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from fitting import write_fitted  # noqa: E402

from assa_xl.companions.partnerships.assumptions import FERTILITY_YEARS, MORTALITY_AGES, MORTALITY_YEARS  # noqa: E402
from assa_xl.companions.partnerships.rates import between, partner_ages  # noqa: E402
from assa_xl.compiling.kernels import Array  # noqa: E402

DATA = ROOT.parent / "shared" / "data"
Fitted = tuple[str, Array, str]  # a key, its values, and how well they fit


def _rounded(values: Array) -> Array:
    return np.array([float(f"{value:.3g}") for value in values.flat]).reshape(values.shape)


def _over_time(key: str, table: pd.DataFrame, knots: tuple[int, ...]) -> Fitted:
    """Least squares on the logarithms."""
    years, given = table.columns.astype(int).to_numpy(), table.to_numpy().T
    hats = np.column_stack([np.interp(years, knots, unit) for unit in np.eye(len(knots))])
    values = _rounded(np.exp(np.linalg.lstsq(hats, np.log(given))[0].T))
    errors = np.abs(between(values, knots, years) / given - 1)
    return key, values, f"mean error {errors.mean():.1%}, largest {errors.max():.1%}"


def _partner_ages(key: str, given: Array) -> Fitted:
    """Least squares on the square roots of the shares, so that the tails count."""

    def row(shares: Array) -> Array:
        fits = [
            least_squares(
                lambda x: np.sqrt(partner_ages(x[None])[0]) - np.sqrt(shares),
                [13 + 5 * shares.argmax() + shift, 3, 3],
                bounds=([12, 0.1, 0.1], [100, 15, 15]),
            )
            for shift in (-0.9, 0, 2)
        ]
        return min(fits, key=lambda fit: fit.cost).x

    values = np.array([row(shares) for shares in given]).round(1)
    misplaced = np.abs(partner_ages(values) - given).sum(1) / 2
    return key, values, f"partners in the wrong band: mean {misplaced.mean():.1%}, largest {misplaced.max():.1%}"


def _fits() -> Iterator[Fitted]:
    mortality = pd.read_csv(DATA / "assa2003-lite" / "mortality_last_birthday.csv", index_col=[0, 1])
    for sex in ("male", "female"):
        ages = pd.read_csv(DATA / "partnerships" / f"partner_ages_of_{sex}s.csv", index_col=0)
        yield _partner_ages(f"{sex.title()}PartnerAges", ages.to_numpy())
        table = mortality.loc[sex].loc[[str(age) for age in MORTALITY_AGES.labels]]
        yield _over_time(f"{sex.title()}DeathRate", table, MORTALITY_YEARS)
    fertility = pd.read_csv(DATA / "assa2003-lite" / "fertility_hiv_negative.csv", index_col=0)
    yield _over_time("FertilityRate", fertility, FERTILITY_YEARS)


def template() -> str:
    lines = [
        "# Written by scripts/fit_partnerships.py. Fitted to the inputs of a later version of the paper's model, and",
        "# to the rates of ASSA2003 lite as tabulated there (Johnson, github.com/leighjohnson/STI-HIV-Model).",
        "# They approximate those tables and are not the authors' figures.",
        "",
        "[values]",
    ]
    for key, values, quality in _fits():
        rows = "".join(f"\n    {row}," for row in values.tolist())
        lines += [
            f"# {quality}",
            f"{json.dumps(key)} = " + (f"[{rows}\n]" if values.ndim > 1 else f"{values.tolist()}"),
        ]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    write_fitted("partnerships", template, __doc__)
