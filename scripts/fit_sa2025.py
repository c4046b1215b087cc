"""Fit SA2025 to surveys, deaths and programme data: the nation, and then each province.

    python scripts/fit_sa2025.py              # writes templates/fitted/sa2025.toml and provinces/sa2025/*.toml
    python scripts/fit_sa2025.py --dry-run    # only prints the fits
    python scripts/fit_sa2025.py --until 2012 # fits the nation up to that year, and prints the errors on later ones

The parameters and observations are those of templates/sa2025.toml and templates/sa2025/province.toml. No output of
Thembisa's is a target, and the nation is none for the provinces.
"""

import argparse
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from assa_xl.analysis.calibration import Fit
from assa_xl.analysis.observed.observations import read_observations
from assa_xl.inputs.changes import Change
from assa_xl.inputs.defaults import build_inputs, with_listings
from assa_xl.inputs.input_set import InputSet
from assa_xl.projection import Projection, plan
from assa_xl.resources import TEMPLATES
from assa_xl.sheets.care.observations import CHILD_DEATH_AGES
from assa_xl.sheets.reports.fit import DEATHS
from assa_xl.sheets.variants.provinces import PROVINCES
from scripts.fitting import fitted_template, fitted_values, settled_fit

MODEL, LAST_OBSERVED = "sa2025", 2025
NATION = "antenatal and household surveys, deaths at 5-59 and surveys of care, 1991-2025"
PROVINCE = "the antenatal surveys (1990-2015) and household surveys (2005-2022) of {}"
_SCALE = "one multiple of ASSA2002's values. It is a fitted scale, not biology"
_SHARED = {
    "ImportedInfections": "the same for each sex",
    "RiskShares": "STD and RSK only, the same for each sex. PRO is ASSA2002's",
    "ImmigrantRiskShares": "as for residents",
    "YearIntroduced": "social marketing only. STD treatment's is ASSA2002's",
    "InterruptedProgression": "they say little about it, so it is near the mean of our prior",
}
REMARKS = _SHARED | {
    **dict.fromkeys(("MaleToFemale", "FemaleToMale"), _SCALE),
    "CondomUse": "one multiple of ASSA2002's values",
    "ClinicFactor": "one factor each for ages 15-24, 25-29 and 30-49",
    "ArtDeathRate": "one multiple of the adults' rates, which are reduced from Thembisa 5.0's, as the children's are",
    "DiagnosisFactor": "one multiple of the adults' factors. Their proportions and the children's are our choice",
    "ChildStageMedian": "before AIDS after breast milk only. At birth: ASSA2002's. The other is our ASSA2008's",
}
PROVINCE_REMARKS = _SHARED | dict.fromkeys(
    ("MaleToFemale", "FemaleToMale", "ClinicFactor"), "one multiple of the national values"
)


def fit_until(year: int) -> tuple[Fit, InputSet]:
    """From the unfitted values. The inputs returned list every observation again."""

    def build(values: list[Change]) -> InputSet:
        inputs = build_inputs(MODEL, fitted=values)
        lines = tuple((*line[:3], float(year), *line[4:]) for line in inputs.listings["FitObservations"])
        return with_listings(inputs, {"FitObservations": lines})

    fit = settled_fit(build)
    return fit, build_inputs(MODEL, fitted=fitted_values(fit))


def errors(inputs: InputSet, after: int = 0) -> Iterator[tuple[str, int, float]]:
    """The count and mean absolute error of each kind of observation after a year. Deaths are those at 15-59."""
    projection = Projection(plan(inputs, LAST_OBSERVED))
    for each in read_observations(inputs, []):
        left_out = CHILD_DEATH_AGES.labels if each.title == DEATHS else ()
        if points := [point for point in each.points if point.year > after and point.ages not in left_out]:
            later = replace(each, points=points)
            yield each.title, len(points), later.mean_error(later.modelled(projection.series, inputs.start_year))


def _write(name: str, text: str, dry_run: bool) -> None:
    print(name, text.partition("\n[values]")[0], sep="\n", flush=True)
    if not dry_run:
        (TEMPLATES / "fitted" / f"{name}.toml").write_text(text, encoding="utf-8", newline="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--dry-run", action="store_true", help="print the fits and write nothing")
    parser.add_argument("--until", type=int, metavar="YEAR", help="test the model on the observations after this year")
    options, script = parser.parse_args(), Path(__file__).name
    if options.until:
        for title, count, error in errors(fit_until(options.until)[1], options.until):
            print(f"{title} after {options.until}: {count} figures, mean error {error:.2%}")
        return
    _write(MODEL, fitted_template(fit_until(LAST_OBSERVED)[0], script, NATION, REMARKS), options.dry_run)
    for code, name in PROVINCES.items():
        template = f"provinces/{MODEL}/{code}"
        fit = settled_fit(lambda values, own=template: build_inputs(MODEL, fitted=values, template=own))  # type: ignore[misc]
        _write(template, fitted_template(fit, script, PROVINCE.format(name), PROVINCE_REMARKS), options.dry_run)


if __name__ == "__main__":
    main()
