"""Observations simulated from known parameters, by a route that shares no code with the likelihood."""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy.special import expit, logit

from assa_xl.analysis.calibration import calibrate
from assa_xl.analysis.observed.likelihood import Point
from assa_xl.analysis.posterior import Posterior
from assa_xl.inputs.changes import changed
from assa_xl.inputs.defaults import default_inputs, with_listings
from assa_xl.projection import Projection, plan
from assa_xl.sheets.reports.fit import ANTENATAL, DEATHS, HOUSEHOLD

TRUTH = {"ImportedInfections": 900.0, "ActivityShape": 0.006, "ClinicFactor[20-24]": 1.3}
BOUNDS = {"ImportedInfections": (10.0, 1e4), "ActivityShape": (0.002, 0.01), "ClinicFactor[20-24]": (0.8, 1.8)}
START = {"ImportedInfections": 300.0, "ActivityShape": 0.004, "ClinicFactor[20-24]": 1.0}
YEARS = range(1993, 2001)
SURVEY_ERROR, MODEL_ERROR, BIAS, SCATTER = 0.08, 0.1, 0.2, 0.05
TARGETS = "Targets"
SOURCES = (ANTENATAL, HOUSEHOLD, DEATHS, TARGETS)


@cache
def true_series():
    return Projection(plan(changed(default_inputs("assa2002"), TRUTH.items()), YEARS[-1])).series["all"]


def _table(name):
    """Empty values, and each cell that is to be filled with its year's place in the projection and its ages."""
    table = default_inputs("assa2002").design.inputs[name]
    cells = [
        ((i, j), year - 1985, ages)
        for i, year in enumerate(table.rows.labels)
        for j, ages in enumerate(table.columns.labels)
        if year in YEARS and ages != "all"
    ]
    return np.full(table.shape, np.nan), cells


def _survey(name, indicator, sex, rng, bias=0.0, model_error=0.0):
    observed, cells = _table(f"{name}Observed")
    for at, year, ages in cells:
        noise = rng.normal(bias, np.hypot(SURVEY_ERROR, model_error))
        if (true := true_series()(indicator, sex, ages)[year]) > 0.001:
            observed[at] = expit(logit(true) + noise)
    return {f"{name}Observed": observed, f"{name}Error": SURVEY_ERROR * observed * (1 - observed)}


def _deaths(sex, rng):
    registered, cells = _table(f"{sex}DeathsRegistered")
    completeness = registered.copy()
    for at, year, ages in cells:
        completeness[at] = rng.uniform(0.6, 0.95)
        calendar_year = true_series()("deaths", sex.lower(), ages)[year - 1 : year + 1].mean()
        registered[at] = calendar_year * completeness[at] * rng.lognormal(0, SCATTER)
    return {f"{sex}DeathsRegistered": registered, f"{sex}DeathsCompleteness": completeness}


def blue_cells(rng):
    return {
        **_survey("Antenatal", "antenatal_prevalence", "female", rng, BIAS, MODEL_ERROR),
        **_survey("MaleHousehold", "prevalence", "male", rng),
        **_survey("FemaleHousehold", "prevalence", "female", rng),
        **_deaths("Male", rng),
        **_deaths("Female", rng),
    }


def targets(rng):
    """Without standard errors."""
    for indicator, sex, ages in [
        ("hiv_positive", sex, ages) for sex in ("male", "female") for ages in ("15-24", "25+")
    ]:
        for year in YEARS:
            value = true_series()(indicator, sex, ages)[year - 1985] * rng.lognormal(0, SCATTER)
            yield Point("all", indicator, sex, ages, year, value, np.nan, "")


def free_in(sources):
    """Only antenatal surveys say anything of a clinic factor."""
    return [key for key in TRUTH if ANTENATAL in sources or "Clinic" not in key]


def simulated(sources, seed):
    rng, free = np.random.default_rng(seed), free_in(sources)
    inputs = default_inputs("assa2002")
    empty = {"HouseholdObserved": np.full(inputs.values["HouseholdObserved"].shape, np.nan)}
    inputs = changed(inputs, [(key, START[key]) for key in free])
    inputs = replace(inputs, values={**inputs.values, **empty, **blue_cells(rng)})
    flags = {ANTENATAL: ("Yes", "Yes"), HOUSEHOLD: ("No", "No"), DEATHS: ("No", "No")}
    listings = {
        "FitObservations": [(kind, "Yes", None, None, *flags[kind]) for kind in sources if kind in flags],
        "FitParameters": [(key, "Yes", *BOUNDS[key]) for key in free],
    }
    return Posterior.of(with_listings(inputs, listings), [], list(targets(rng)) if TARGETS in sources else ())


def study(sources, seeds):
    """For each simulation and parameter: the fit's relative error, and its error in standard errors."""
    truth = np.array([TRUTH[key] for key in free_in(sources)])
    fits = [calibrate(simulated(sources, seed)) for seed in seeds]
    misses = np.array([fit.values - truth for fit in fits])
    return misses / truth, misses / np.array([fit.errors for fit in fits])
