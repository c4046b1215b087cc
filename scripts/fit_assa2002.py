"""Fit what Johnson & Dorrington (2006) leave unstated: the imported infections and the clinic factors.

    python scripts/fit_assa2002.py            # writes templates/fitted/assa2002.toml
    python scripts/fit_assa2002.py --dry-run  # only prints it

The fit is least squares on antenatal prevalence by age, with each survey figure weighted by its standard error.
"""

import argparse
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from assa_xl.compiling.kernels import Array  # noqa: E402
from assa_xl.inputs.basis import basis  # noqa: E402
from assa_xl.inputs.changes import changed  # noqa: E402
from assa_xl.inputs.defaults import default_inputs, for_hiv_negative_women, with_demography  # noqa: E402
from assa_xl.inputs.input_set import InputSet  # noqa: E402
from assa_xl.projection import Projection, plan  # noqa: E402
from assa_xl.sheets.axes import ANTENATAL_AGES  # noqa: E402
from assa_xl.sheets.observations import SURVEY_YEARS  # noqa: E402

OUTPUT = ROOT / "templates" / "fitted" / "assa2002.toml"
YEARS = range(1991, 2003)  # those of the paper's own calibration
FACTOR_RANGE = (1.08, 1.18)
IMPORT_RANGE = (10, 10_000)


class Fit(NamedTuple):
    imports: float
    factors: Array
    misfit: float


def surveys(inputs: InputSet, name: str) -> Array:
    """By year and age band, without the column for all ages."""
    return inputs.values[name][[SURVEY_YEARS.labels.index(year) for year in YEARS], 1:]


def pregnant_prevalence(inputs: InputSet, imports: float) -> Array:
    """Before the clinic factors. Fertility is converted afresh, so that no earlier fit leaves a trace."""
    inputs = changed(
        with_demography(inputs, "", basis("ASSA2003")), [("ImportedInfections", imports), ("ClinicFactor", 1)]
    )
    series = Projection(plan(for_hiv_negative_women(inputs, ""), YEARS[-1])).series["all"]
    by_band = [series("antenatal_prevalence", "female", str(band)) for band in ANTENATAL_AGES.labels]
    return np.column_stack(by_band)[-len(YEARS) :]


def best_factors(inputs: InputSet, imports: float) -> Fit:
    """Prevalence is linear in each band's factor. A band without surveys takes the factor of the band below."""
    errors = surveys(inputs, "AntenatalError")
    observed, modelled = surveys(inputs, "AntenatalObserved") / errors, pregnant_prevalence(inputs, imports) / errors
    factors: list[float] = []
    for seen, made in zip(observed.T, modelled.T, strict=True):
        used = ~np.isnan(seen)
        factors.append(seen[used] @ made[used] / (made[used] @ made[used]) if used.any() else factors[-1])
    allowed = np.clip(factors, *FACTOR_RANGE)
    return Fit(imports, allowed, float(np.sqrt(np.nanmean((modelled * allowed - observed) ** 2))))


def fit() -> Fit:
    """The same number of imports for each sex, which surveys of women alone cannot tell apart."""
    inputs = default_inputs("assa2002")
    best = minimize_scalar(lambda x: best_factors(inputs, np.exp(x)).misfit, bounds=np.log(IMPORT_RANGE))
    return best_factors(inputs, round(float(np.exp(best.x)), -1))


def template(found: Fit) -> str:
    target = f"Fitted to the antenatal surveys of {YEARS[0]}-{YEARS[-1]}, by age"
    low, high = FACTOR_RANGE
    return f"""# Written by scripts/fit_assa2002.py. Root mean square misfit: {found.misfit:.1f} standard errors.

[values]
ImportedInfections = {found.imports:.0f}
ClinicFactor = {found.factors.round(3).tolist()}

[sources]
ImportedInfections = "{target}; the same for each sex"
ClinicFactor = "{target}, within the {low} to {high} of Johnson & Dorrington (2006); ages 40-49 follow 35-39"
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--dry-run", action="store_true", help="print the fit and write nothing")
    options = parser.parse_args()
    text = template(fit())
    print(text, end="")
    if not options.dry_run:
        OUTPUT.write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
