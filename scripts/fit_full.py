"""Fit the unpublished parameters of the full models.

    python scripts/fit_full.py            # writes templates/fitted/assa2008-full.toml and assa2002-full.toml
    python scripts/fit_full.py --dry-run  # only prints them

The starts, parameters and surveys are those of templates/assa2008-full.toml and assa2002-full.toml. ASSA2008's Black
group is fitted to incidence from the original workbook, which is read from ../shared/data/assa2008-full.

That output was probably made with ASSA's default assumptions, but does not say so. The other groups take the Black
group's behaviour, with one multiple of its risk shares, and are fitted to the 2005 household survey. One figure cannot
settle two parameters, so it is met exactly and their imports stay at our priors. The clinic factors and attendance
come last, since they change antenatal prevalence and nothing else.

In ASSA2002 every group has the paper's parameters, but for its imports and one multiple of the paper's risk shares.
"""

import json
import sys
import tomllib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from assa_xl.analysis.calibration import Fit, calibrate
from assa_xl.analysis.observed.likelihood import Observations
from assa_xl.analysis.observed.observations import read_observations
from assa_xl.analysis.observed.targets import read_targets, target_sets
from assa_xl.analysis.parameters import read_parameters
from assa_xl.analysis.posterior import Posterior
from assa_xl.inputs.changes import changed
from assa_xl.inputs.defaults import build_inputs, with_listings
from assa_xl.inputs.input_set import InputSet
from scripts.fitting import fitted_template, fitted_values, write_fitted

INCIDENCE = Path(__file__).resolve().parents[2] / "shared" / "data" / "assa2008-full" / "black_incidence.csv"
SCRIPT = Path(__file__).name
BLACK = "_Black"
OTHERS = ("Asian", "Coloured", "White")

ORIGINAL = "the Black group's incidence in the original ASSA2008 workbook, 1985-2010"
ORIGINAL_REMARKS = {
    "ImportedInfections": "the same for each sex",
    **dict.fromkeys(("MaleToFemale", "FemaleToMale", "PartnerAgeVariance"), "one multiple of ASSA2002's values"),
    "CondomUse": "one multiple of ASSA2002's values below age 25, and one from 25",
    "YearIntroduced": "social marketing only. Dual therapy's is our choice, and the others are ASSA2002's",
    "PhaseInPace": "social marketing only. It is our addition, and 1 follows the table",
}
HOUSEHOLDS = "the group's prevalence at 15-49 in the household survey of 2005"
HOUSEHOLD_REMARKS = {
    "ImportedInfections": "one survey cannot identify it, so it is close to our prior",
    **dict.fromkeys(("RiskShares", "ImmigrantRiskShares"), "one multiple of the Black group's shares"),
}
CLINICS = "the national antenatal surveys of 1991-2008"
CLINIC_REMARKS = {
    "ClinicFactor": "one factor each for ages 15-24, 25-29 and 30-49, the same in every group",
    "ClinicAttendance": "they barely identify it, so it rests on our prior",
}
TO_2002 = "the national antenatal surveys of 1991-2002 and the household survey of 2002"
TO_2002_REMARKS = {
    "ImportedInfections": "the same for each sex. Outside the Black group it rests on our prior",
    **dict.fromkeys(("RiskShares", "ImmigrantRiskShares"), "one multiple of the paper's shares"),
    "ClinicFactor": "one factor for all ages and groups",
}


def _fit(inputs: InputSet, is_free: Callable[[str], bool], sets: Sequence[Observations]) -> Fit:
    """The free parameters are chosen by name from all lines of the Fit sheet, in use or not."""
    lines = tuple((key, "Yes", *rest) for key, _, *rest in inputs.listings["FitParameters"] if is_free(str(key)))
    fit = calibrate(Posterior(inputs, read_parameters(with_listings(inputs, {"FitParameters": lines})), sets))
    if not fit.converged:
        raise RuntimeError("the fit has not settled")
    return fit


def fit_black(inputs: InputSet, incidence: Path = INCIDENCE, last_year: int = 2010) -> Fit:
    points = [point for point in read_targets(incidence, inputs, []) if point.year <= last_year]
    return _fit(inputs, lambda key: BLACK in key, list(target_sets(points, inputs.start_year, [])))


def fit_others(inputs: InputSet) -> Fit:
    _, households = read_observations(inputs, [])
    own = replace(households, points=[point for point in households.points if point.group in OTHERS], model_error=False)
    return _fit(inputs, lambda key: not key.startswith("Clinic") and BLACK not in key, [own])


def fit_clinics(inputs: InputSet) -> Fit:
    antenatal, _ = read_observations(inputs, [])
    return _fit(inputs, lambda key: key.startswith("Clinic"), [antenatal])


def _for_all(text: str) -> str:
    """A Black key, or a template of them, for every group. Imports stay each group's own."""
    return text.replace(BLACK, "").replace("ImportedInfections", f"ImportedInfections{BLACK}")


def _text(fit: Fit, target: str, remarks: dict[str, str]) -> str:
    tables = fit.posterior.inputs.design.inputs
    by_name = {name: remarks[table.base_name] for name, table in tables.items() if table.base_name in remarks}
    return fitted_template(fit, SCRIPT, target, by_name)


def _steps() -> Iterator[str]:
    """The Black group's behaviour is given to all groups, and the later steps leave that group's epidemic alone."""
    inputs = build_inputs("assa2008", "full", fitted=[])
    black = fit_black(inputs)
    yield _for_all(_text(black, ORIGINAL, ORIGINAL_REMARKS))
    inputs = changed(inputs, [(_for_all(key), value) for key, value in fitted_values(black)])
    others = fit_others(inputs)
    yield _text(others, HOUSEHOLDS, HOUSEHOLD_REMARKS)
    yield _text(fit_clinics(changed(inputs, fitted_values(others))), CLINICS, CLINIC_REMARKS)


def assa2008() -> str:
    steps = list(_steps())
    lines = [f"# Written by scripts/{SCRIPT}, in three steps."]
    lines += [line for text in steps for line in text.splitlines()[1:] if line.startswith("#")]
    for heading in ("values", "sources"):
        entries = {key: value for text in steps for key, value in tomllib.loads(text)[heading].items()}
        lines += ["", f"[{heading}]", *(f"{json.dumps(key)} = {json.dumps(value)}" for key, value in entries.items())]
    return "\n".join(lines) + "\n"


def assa2002() -> str:
    inputs = build_inputs("assa2002", "full", fitted=[])
    return _text(_fit(inputs, lambda _: True, read_observations(inputs, [])), TO_2002, TO_2002_REMARKS)


if __name__ == "__main__":
    write_fitted("assa2008-full", assa2008, __doc__)
    write_fitted("assa2002-full", assa2002, __doc__)
