"""Fit each province's ASSA2008 lite model to its own surveys, and add the nine up.

    python scripts/fit_provinces.py            # writes templates/fitted/provinces/*.toml
    python scripts/fit_provinces.py KZ WC      # only these
    python scripts/fit_provinces.py --dry-run  # only prints the fits

The parameters are those of templates/province.toml. The national number infected is not a target.
"""

import argparse
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from assa_xl.analysis.calibration import Fit
from assa_xl.inputs.defaults import build_inputs, default_inputs
from assa_xl.projection import EVERYONE, Projection, plan
from assa_xl.resources import TEMPLATES
from assa_xl.sheets.variants.provinces import MODEL, PROVINCES
from scripts.fitting import fitted_template, settled_fit

TARGET = "the antenatal surveys (1990-2008) and household surveys (2005, 2008) of {}"
REMARKS = {
    "ImportedInfections": "the same for each sex",
    "RiskShares": "STD and RSK only, the same for each sex. PRO is ASSA2002's",
    "ImmigrantRiskShares": "as for residents",
    **dict.fromkeys(("MaleToFemale", "FemaleToMale"), "one multiple of the national values, for both directions"),
    "ClinicFactor": "one multiple of the national values",
}
YEARS = (1995, 2000, 2005, 2008, 2010, 2015, 2025)


def fit(code: str) -> Fit:
    return settled_fit(lambda values: build_inputs(MODEL, fitted=values, template=f"provinces/{code}"))


def excess_over_nation() -> dict[int, float]:
    """By year, the nine provinces' number infected over that of the national model, less 1."""

    def infected(template: str | None) -> dict[int, float]:
        projection = Projection(plan(default_inputs(MODEL, "lite", template), YEARS[-1]))
        return dict(zip(projection.years, projection.series[EVERYONE]("hiv_positive"), strict=True))

    nation, nine = infected(None), [infected(f"provinces/{code}") for code in PROVINCES]
    return {year: float(sum(each[year] for each in nine) / nation[year] - 1) for year in YEARS}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("codes", nargs="*", metavar="CODE", help="the provinces to fit (default: all)")
    parser.add_argument("--dry-run", action="store_true", help="print the fits and write nothing")
    options = parser.parse_args()
    if unknown := set(options.codes) - set(PROVINCES):
        parser.error(f"{min(unknown)} is not one of {', '.join(PROVINCES)}")
    for code in options.codes or PROVINCES:
        text = fitted_template(fit(code), Path(__file__).name, TARGET.format(PROVINCES[code]), REMARKS)
        print(PROVINCES[code], text.partition("\n[values]")[0], sep="\n", flush=True)
        if not options.dry_run:
            (TEMPLATES / "fitted" / "provinces" / f"{code}.toml").write_text(text, encoding="utf-8", newline="\n")
    print("Number infected, the nine as shipped against the national model:")
    print(", ".join(f"{year} {excess:+.1%}" for year, excess in excess_over_nation().items()))


if __name__ == "__main__":
    main()
