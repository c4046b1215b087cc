"""Fit the unpublished parameters of ASSA2008 lite to the surveys and registered deaths.

    python scripts/fit_assa2008.py            # writes templates/fitted/assa2008.toml
    python scripts/fit_assa2008.py --dry-run  # only prints it

The start, the parameters and the observations are those of templates/assa2008.toml. No output of ASSA's is a target,
but four of its fixed values are those that scripts/fit_full.py finds, so run that first and carry them over.

The fit is by maximum posterior density. The fitted clinic factors lie above the paper's range of 1.08 to 1.18: on our
non-AIDS mortality the antenatal surveys imply a larger epidemic than the deaths do, and the factors take that up.
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from assa_xl.analysis.calibration import Fit
from assa_xl.inputs.defaults import build_inputs
from scripts.fitting import fitted_template, settled_fit, write_fitted

TARGET = "antenatal surveys (1991-2008), household surveys (2005, 2008) and deaths (2003-2008)"
REMARKS = {
    "ImportedInfections": "the same for each sex",
    "RiskShares": "STD and RSK only, the same for each sex. PRO is ASSA2002's",
    "ImmigrantRiskShares": "as for residents",
    **dict.fromkeys(("MaleToFemale", "FemaleToMale"), "one multiple of ASSA2002's values, for both directions"),
    "CondomUse": "one multiple of ASSA2002's values below age 25, and one from 25",
    "ClinicFactor": "one factor each for ages 15-24, 25-29 and 30-49",
}


def fit() -> Fit:
    return settled_fit(lambda values: build_inputs("assa2008", fitted=values))


def template() -> str:
    return fitted_template(fit(), Path(__file__).name, TARGET, REMARKS)


if __name__ == "__main__":
    write_fitted("assa2008", template, __doc__)
