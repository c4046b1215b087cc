"""The tests' way into the engine. Only this file reads its state and working figures."""

import numpy as np

from assa_xl.inputs.changes import changed
from assa_xl.inputs.defaults import default_inputs
from assa_xl.model.running import run_history, run_years
from assa_xl.outputs.indicators import Series


def assumptions(*changes):
    return changed(default_inputs("assa2002"), changes)


def run(inputs, years, state=None):
    return run_years(*inputs.for_model(""), years, state)


def history(inputs, years):
    return run_history(*inputs.for_model(""), years)


def project(*changes, to=2025):
    inputs = assumptions(*changes)
    return Series(run(inputs, to - inputs.start_year).history)


def at(series, year, indicator, sex="both", ages="all"):
    return series(indicator, sex, ages)[series.years.index(year)]


def sexually_experienced(steps):
    """By age."""
    return steps.work[0]["experienced"]


def male_partners(steps):
    """Partners a year, and the shares in each group, by the man's group."""
    return steps.work[0]["partners"][0], steps.work[0]["mixing"][0]


def hiv_fertility_ratio(steps, age, duration):
    """Before scaling. Nobody aged 14 has been infected at the start of the year, so theirs is of new infections."""
    ratios = steps.work[0]["fertility_ratio"]
    return ratios[0, 0] if age == 14 else ratios[duration + 1, age - duration - 15]


def surviving(steps):
    """Years since infection, and the share of each course who are alive then."""
    shares = steps.before[0]["course"].sum(1)
    shares[:, 0] = 1
    return np.maximum(np.arange(shares.shape[1]) - 0.5, 0), shares
