"""Dividing a province among the population groups of a full workbook, for which there are no data.

People outside PRO, STD and RSK take no part in the epidemic. So multiplying those three shares by one factor
multiplies a group's prevalence by about that factor, and factors that average 1 keep the province's total.
"""

import numpy as np

from assa_xl.compiling.kernels import Array
from assa_xl.sheets.tables import Input, Observed
from assa_xl.sheets.variants.provinces import ATTENDANCE, GROUPS
from assa_xl.workbook.provinces.source import Province

_COUNTS = ("StartPopulation", "MaleMigration", "FemaleMigration")
_RISK_SHARES = ("RiskShares", "ImmigrantRiskShares")
_MOST_AT_RISK = 0.95


def risk_factors(province: Province) -> Array:
    """In proportion to the groups' prevalence, with a mean of 1. What a group has no room for goes to the others."""
    values = province.lite.values
    births = values["RiskShares"][:3, 1] @ [values[f"{name}Fert"].item() for name in ("PRO", "STD", "RSK")]
    at_risk = max(births, *(values[name][:3].sum(axis=0).max() for name in _RISK_SHARES))
    most = max(_MOST_AT_RISK / at_risk, 1) if at_risk else np.inf
    shares, full = province.shares, np.zeros(len(province.shares), bool)
    factors = np.ones(len(shares))
    while not full.all():
        left = 1 - shares[full] @ factors[full]
        factors[~full] = left * province.prevalence[~full] / (shares[~full] @ province.prevalence[~full])
        if (factors <= most).all():
            break
        full |= factors > most
        factors[full] = most
    return factors


def part_of(province: Province, table: Input) -> Array:
    """What a table of a lite or full workbook gets. A group's blue cells are emptied."""
    name = table.base_name
    if isinstance(table, Observed) and (table.group or name not in province.lite.values):
        return np.full(table.shape, np.nan)
    if name == ATTENDANCE:  # the province's clinic factor already allows for who attends
        return np.ones(table.shape)
    values = province.lite.values[name]
    if not table.group:
        return values
    k = GROUPS.labels.index(table.group)
    if name in _COUNTS:
        return values * province.shares[k]
    if name == "ImportedInfections":
        return values * province.shares[k] * risk_factors(province)[k]
    if name in _RISK_SHARES:
        values = values * risk_factors(province)[k]
        table.complete(values)
    return values
