"""Fit the Botswana example of the urban-rural version to its sentinel sites.

    python scripts/fit_urban_rural.py            # writes templates/fitted/assa2008-urban-rural-botswana.toml
    python scripts/fit_urban_rural.py --dry-run  # only prints it

The start, the parameters and the observations are those of templates/examples/assa2008-urban-rural/botswana.toml.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import numpy as np

from assa_xl.analysis.calibration import Fit
from assa_xl.analysis.observed.pooled_sites import PooledPrevalence, site_points
from assa_xl.inputs.defaults import build_inputs
from assa_xl.inputs.input_set import InputSet
from assa_xl.projection import EVERYONE, Projection, plan
from assa_xl.sheets.variants.urban_rural import LEVELS
from scripts.fitting import fitted_template, settled_fit, write_fitted

EXAMPLE = "examples/assa2008-urban-rural/botswana"
TARGET = "Botswana's urban and rural sentinel sites (1991-2011)"
REMARKS = {
    "ImportedInfections": "the same for each sex",
    "RiskShares": "STD and RSK only, the same for each sex. PRO is ASSA2002's",
    "ImmigrantRiskShares": "as for residents",
    **dict.fromkeys(("MaleToFemale", "FemaleToMale"), "one multiple of South Africa's values, for both areas"),
}
# The censuses, the Spectrum file, Stover and others (2008), and WHO for October 2005. `calibrate` is given none.
REPORTED = {
    ("population", "all", 1991): 1_326_796,
    ("population", "all", 2001): 1_680_863,
    ("population", "all", 2011): 2_024_904,
    ("population", "15-49", 1999): 918_015,
    ("hiv_positive", "all", 2007): 330_000,
    ("prevalence", "15-49", 2007): 0.26,
    ("on_art", "all", 2005): 55_829,
}


def fit() -> Fit:
    return settled_fit(lambda values: build_inputs("assa2008", "urban-rural", fitted=values, template=EXAMPLE))


def comparisons(inputs: InputSet) -> Iterator[str]:
    series = Projection(plan(inputs, 2011)).series
    for group, title in LEVELS.items():
        sites = PooledPrevalence(title, site_points(group, inputs), logit=True)
        modelled = sites.modelled(series, inputs.start_year)
        deviations, _, _, variances = sites.errors(modelled)
        near = np.sum(deviations**2 < 4 * variances)
        yield f"{title}: mean error {sites.mean_error(modelled):.2%}, {near} of {len(modelled)} within two s.e."
    for (indicator, ages, year), reported in REPORTED.items():
        modelled = series[EVERYONE](indicator, "both", ages)[year - inputs.start_year]
        yield f"{indicator} ({ages}) in {year}: {modelled / reported - 1:+.1%} from {reported:,}"


def template() -> str:
    found = fit()
    inputs = found.posterior.with_values(found.values)
    remarks = {
        name: REMARKS[table.base_name] for name, table in inputs.design.inputs.items() if table.base_name in REMARKS
    }
    notes = "".join(f"# {line}\n" for line in comparisons(inputs))
    return f"{fitted_template(found, Path(__file__).name, TARGET, remarks)}\n{notes}"


if __name__ == "__main__":
    write_fitted("assa2008-urban-rural-botswana", template, __doc__)
