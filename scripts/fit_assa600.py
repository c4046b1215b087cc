"""Fit ASSA600, whose parameters were never published, to the antenatal surveys of its time and its published results.

    python scripts/fit_assa600.py            # writes templates/fitted/assa600.toml
    python scripts/fit_assa600.py --dry-run  # only prints it

The start, the parameters and the surveys are those of templates/assa600.toml, and the results those of
templates/published.toml. Being targets, the results do not validate the model.
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from assa_xl.analysis.calibration import Fit
from assa_xl.analysis.observed.likelihood import Point
from assa_xl.inputs.defaults import build_inputs
from assa_xl.projection import EVERYONE
from assa_xl.resources import read_template
from scripts.fitting import fitted_template, settled_fit, write_fitted

TARGET = "antenatal surveys (1991-1999) and five published results of ASSA600, whose own values were never published"
REMARKS = {
    "ImportedInfections": "the same for each sex",
    "RiskShares": "STD and RSK only, the same for each sex. PRO is ASSA2002's",
    **dict.fromkeys(
        ("ContagionToWomen", "ContagionToMen"),
        "forces derived from ASSA2002, times one multiple for the rows PRO and STD and one for RSK",
    ),
    **dict.fromkeys(("SurvivalMedian", "SurvivalShape"), "adults only. Children's is our choice"),
    "ClinicFactor": "one for all ages. It also stands for the lower fertility of HIV+ women, which this model lacks",
}
ERRORS_IN_A_TOLERANCE = 3


def targets() -> list[Point]:
    return [
        Point(
            EVERYONE,
            figure["indicator"],
            figure.get("sex", "both"),
            figure.get("ages", "all"),
            figure["year"],
            figure["value"],
            figure["tolerance"] / ERRORS_IN_A_TOLERANCE,
            source["citation"],
        )
        for source in read_template("published.toml")["publication"]
        if source["model"] == "assa600"
        for figure in source["figures"]
    ]


def fit() -> Fit:
    return settled_fit(lambda values: build_inputs("assa600", fitted=values), targets())


def template() -> str:
    return fitted_template(fit(), Path(__file__).name, TARGET, REMARKS)


if __name__ == "__main__":
    write_fitted("assa600", template, __doc__)
