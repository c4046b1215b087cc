"""The results printed in Johnson and others (2009), and the same figures from our model. Shares are in per cent."""

import pytest

from assa_xl.inputs.changes import changed, with_schedule
from assa_xl.inputs.defaults import default_inputs
from assa_xl.inputs.scenarios import scenario_for
from assa_xl.projection import Projection, plan

MISSED = pytest.mark.xfail(strict=True, raises=AssertionError, reason="not reproduced; see docs/partnerships.md")
INFECTIONS = {"Infections, 1990": 64_000, "Infections, 1998": 528_000, "Infections, 2010": 371_000}
# Section 3.4. The extramarital share is what the others leave, with under 0.2 for sex workers.
SPLIT = {
    "Unmarried women": 42.5,
    "Unmarried men": 25,
    "By a spouse": 21.3,
    "Extramarital": 9.7,
    "Clients of sex workers": 1.3,
}
AVERTED = {"halve-unprotected-non-spousal": 35.9, "halve-partner-acquisition": 15.1, "halve-concurrency": 11.4}
AVERTED_INTERVALS = dict(zip(AVERTED, [(31.8, 40), (13, 17.5), (9.8, 13.1)], strict=True))
PUBLISHED = INFECTIONS | SPLIT | AVERTED
UNQUANTIFIED = ("halve-sexual-debut", "double-marriage", "halve-sex-worker-contacts", "halve-unprotected-spousal")
_ROUTES = [
    ("unmarried", "female"),
    ("unmarried", "male"),
    ("by_spouse", "both"),
    ("extramarital", "both"),
    ("commercial", "male"),
]


def inputs_with(changes=None):
    return changed(default_inputs("partnerships"), (changes or {}).items())


def series_of(inputs, to=2019):
    return Projection(plan(inputs, to)).series["all"]


def figures(changes=None):
    inputs = inputs_with(changes)
    series = series_of(inputs)
    infections, in_2010 = series("new_infections", "both", "10+"), 2010 - 1985
    found = {name: infections[int(name[-4:]) - 1985] for name in INFECTIONS}
    for name, (route, sex) in zip(SPLIT, _ROUTES, strict=True):
        found[name] = 100 * series(f"infections_{route}", sex, "10+")[in_2010] / infections[in_2010]
    for name in (*AVERTED, *UNQUANTIFIED):
        other = series_of(with_schedule(inputs, scenario_for(inputs.design, name).dated))
        found[name] = 100 * (1 - other("new_infections", "both", "10+")[in_2010:].sum() / infections[in_2010:].sum())
    found["Prevalence at 15-49, 2005"] = 100 * series("prevalence", "both", "15-49")[2005 - 1985]
    return found
