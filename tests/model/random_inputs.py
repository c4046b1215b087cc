"""Seeded, valid assumptions: every input of the model is disturbed, and on request taken to its limits."""

import numpy as np

from assa_xl.inputs.changes import changed
from assa_xl.inputs.defaults import default_inputs
from assa_xl.sheets.care import effects, programmes
from assa_xl.sheets.tables import SWITCH, Input

_CARE = (*programmes.PROGRAMMES, *programmes.GUIDELINES, *effects.TABLES)
CARE_TABLES = [table.name for table in _CARE if isinstance(table, Input)]
# The powers of ten between which SA2025's programmes lie
SIZES = {"PeopleOnArt": (2, 5), "ChildrenOnArt": (0, 3.5), "AdultTests": (6, 7.5), "Circumcisions": (4, 6.7)}
SIZES |= dict.fromkeys(("OralPrepStarts", "InjectablePrepStarts"), (4, 6.7))


def model_inputs(inputs):
    return {name: table for name, table in inputs.design.inputs.items() if table.in_model}


def _nearby(rng, name, table, values):
    """Every programme is on, and starts early enough to act in a short run."""
    if table.unit is SWITCH:
        return np.full(values.shape, float(name.endswith("On") or rng.random() < 0.5))
    if name == "StartYear":
        return np.full((1, 1), float(rng.choice([1980, 1985, 2015])))
    if name == "DebutCorrelation":
        return rng.uniform(-1, 1, values.shape)
    if name.endswith("Migration"):
        return values + rng.normal(0, 2000, values.shape)
    if name == "ImportedInfections":
        return 10 ** rng.uniform(2, 5, values.shape)
    spread = 0.1 if name.startswith("PartnerAge") else 0.5
    return np.where(values == 0, rng.uniform(0, 0.4, values.shape), values * rng.lognormal(0, spread, values.shape))


def _programme(rng, table, start_year):
    """Figures with gaps between them, which end within a short run."""
    years = np.array(table.rows.labels)[:, None]
    figures = rng.random(years.shape) if table.unit.is_share else 10 ** rng.uniform(*SIZES[table.name], years.shape)
    return np.where((rng.random(years.shape) < 0.4) & (years < start_year + rng.integers(7, 16)), figures, np.nan)


def _extreme(rng, table, values):
    """The whole table at one limit, or each cell at a limit or anywhere between."""
    low, high = table.unit.low, table.unit.high
    choice = rng.integers(4, size=values.shape) if rng.random() < 0.5 else np.full(values.shape, rng.integers(3))
    return np.choose(choice, [low, high, rng.uniform(low, high, values.shape), values])


def _reconcile(tables, values):
    for name, table in tables.items():
        for position in table.holes:
            values[name][position] = 0
        for others in table.remainders.values():
            values[name][others] /= max(1, values[name][others].sum())
    values["StartPopulation"][20, 1] = max(1, values["StartPopulation"][20, 1])
    for death, stop in (("ArtDeath", "ArtStop"), ("ChildArtDeath", "ChildArtStop")):
        if death in values:
            values[stop] = np.minimum(values[stop], 1 - values[death])
    if "PeopleOnArt" in values:
        children, everyone = values["ChildrenOnArt"], values["PeopleOnArt"]
        values["ChildrenOnArt"] = np.where(children > everyone, everyone / 2, children)
    if "StartRatio" not in values:
        return
    values["InitialImpact"] = np.minimum(values["InitialImpact"], values["StartRatio"])
    factors = ("PROFert", "STDFert", "RSKFert")
    births = sum(values["RiskShares"][g, 1] * values[name].item() for g, name in enumerate(factors))
    for name in factors:
        values[name] /= max(1, births)


def random_inputs(seed, extremes=0.0, model="assa2002"):
    """`extremes` is the share of the tables that may hold anything their cells allow."""
    rng, defaults = np.random.default_rng(seed), default_inputs(model)
    tables = model_inputs(defaults)
    values = {name: _nearby(rng, name, table, defaults.values[name]) for name, table in tables.items()}
    if "YearIntroduced" in values:
        values["YearIntroduced"] = values["StartYear"] + rng.uniform(-1, 6, values["YearIntroduced"].shape)
    for name, table in tables.items():
        if table.optional:
            values[name] = _programme(rng, table, values["StartYear"].item())
        if rng.random() < extremes:
            values[name] = _extreme(rng, table, values[name])
        values[name] = np.clip(values[name].round() if table.unit.whole else values[name], *_limits(table))
    _reconcile(tables, values)
    return changed(defaults, values.items())


def _limits(table):
    return float(table.unit.low), float(table.unit.high)
