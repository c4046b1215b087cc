"""Fit the demographic basis of ASSA2002 lite to ASSA's own non-AIDS mortality, and print how close it comes.

    python scripts/fit_assa2003_demography.py            # writes templates/demography/ASSA2003.toml
    python scripts/fit_assa2003_demography.py --dry-run  # only prints the errors

The tables are those of ASSA2003 lite, the nearest to ASSA2002's that are at hand. They are by age last birthday, and
in five-year bands from 15. The other schedules are the national basis's. ASSA's fertility is read but not fitted:
without ASSA's migration, which is not at hand, it gives more people and orphans than ASSA2002 published.
"""

import argparse
import csv
import sys
import tomllib
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from assa_xl.inputs.basis import basis, evaluate
from assa_xl.inputs.demography import SEXES, Array, Demography
from assa_xl.resources import TEMPLATES
from scripts import fit_demography as splines
from scripts.fit_groups_demography import at_exact_ages, numbers, with_rates

REFERENCE = splines.REFERENCE.parent / "assa2003-lite"
FIRST_BAND = 15
ROUNDS = 20

HEADER = """\
# Demographic basis of ASSA2002 lite, written by scripts/fit_assa2003_demography.py: fit again rather than edit.
# Splines in age and time; assa_xl/inputs/basis.py says how they combine.
# Fitted to the non-AIDS mortality of ASSA2003 lite (Actuarial Society of South Africa), as given in
# github.com/leighjohnson/STI-HIV-Model. They approximate that table and are not ASSA's figures.
rest = "ZA"
"""


def band_means(exact: Array) -> Array:
    """By five-year band of age last birthday and by year, from rates at exact ages that run to a band's end."""
    last_birthday = (exact[:-1] + exact[1:]) / 2
    return last_birthday.reshape(-1, 5, exact.shape[1]).mean(axis=1)


def spread(bands: Array, pattern: Array) -> Array:
    """Rates at exact ages with these band means: `pattern` times a ratio that is linear between the bands' centres."""
    centres = 2.5 + 5 * np.arange(len(bands))
    between = np.column_stack([np.interp(np.arange(len(pattern)), centres, row) for row in np.eye(len(bands))])
    exact = pattern[:, None] * np.ones(bands.shape[1])
    for _ in range(ROUNDS):
        exact = exact * (between @ (bands / band_means(exact)))
    return exact


def read_assa2003(reference: Path = REFERENCE) -> Demography:
    """Within a band, rates follow the nation's pattern of 1985. The open band counts as ages 85-89."""
    nation = basis("ZA")
    with (reference / "mortality_last_birthday.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file))[1:]
    q = []
    for sex, pattern in zip(SEXES, nation.mortality[:, FIRST_BAND:, 0], strict=True):
        own = np.array([row[2:] for row in rows if row[0] == sex and row[1] != "10-14"], dtype=float)
        young, bands = own[: FIRST_BAND + 1], own[FIRST_BAND + 1 :]
        q.append(np.vstack([at_exact_ages(young[None])[0], spread(bands, pattern)]))
    fertility = spread(numbers(reference / "fertility_hiv_negative.csv", 1), np.append(nation.fertility[:, 0], 0))
    return with_rates(nation, np.array(q), fertility[:-1])


def fit(d: Demography) -> str:
    trend = splines.fit_trend("mortality", d.mortality, d.mortality_ultimate, d.mortality_factor)
    _, _, tables = splines.as_toml("", {"mortality": splines.fit_mortality(d), **trend}).partition("\n[")
    return f"{HEADER}\n[{tables}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--dry-run", action="store_true", help="print the errors and write nothing")
    options = parser.parse_args()
    text = fit(tables := read_assa2003())
    for name, value in splines.errors(evaluate(tomllib.loads(text)), tables).items():
        if name.startswith(("life", "infant")):
            print(f"{name:<36}{value:6.3f}")
    if not options.dry_run:
        (TEMPLATES / "demography" / "ASSA2003.toml").write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
