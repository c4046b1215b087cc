"""Values that are allowed, but so unusual that the wrong cells may have been read."""

from collections.abc import Callable, Iterator

import numpy as np

from assa_xl.compiling.kernels import Array
from assa_xl.legacy.finding.findings import Finding


def _within(low: float, high: float) -> Callable[[Array], bool]:
    return lambda values: bool(((values >= low) & (values <= high)).all())


def _life_table(rates: Array) -> bool:
    return bool((rates[20:40] < 0.1).all() and (rates[80] > rates[20]).all())


def _fertility(rates: Array) -> bool:
    return _within(0.5, 10)(rates.sum(0))


_MORTALITY = (_life_table, "be under 10% at ages 20-39, and higher at 80 than at 20")
_USUAL: dict[str, tuple[Callable[[Array], bool], str]] = {
    "MaleMortality": _MORTALITY,
    "FemaleMortality": _MORTALITY,
    "NonHivFertility": (_fertility, "add up to between 0.5 and 10 children a woman"),
    "StartPopulation": (lambda people: _within(0.3, 0.7)(people.sum(0) / people.sum()), "be 30% to 70% male"),
    "StartYear": (_within(1970, 2000), "be from 1970 to 2000"),
    "MaleBirthShare": (_within(0.45, 0.56), "be from 45% to 56%"),
    "RiskShares": (lambda shares: _within(0, 0.1)(shares[0]), "put at most 10% in PRO"),
    "PartnersPerYear": (lambda partners: bool((np.diff(partners[:, 0]) <= 0).all()), "fall from PRO to STD to RSK"),
    **dict.fromkeys(
        ("StageSexFrequency", "StageUnprotected", "ArtMortalityFactor", "CondomGroupFactor"),
        (_within(0, 10), "be at most 10, as a factor is. If it is in per cent, map it with scale = 0.01"),
    ),
    **dict.fromkeys(("MaleToFemale", "FemaleToMale"), (_within(0, 0.1), "be at most 10% for one act")),
    "CondomEffectiveness": (_within(0.5, 1), "be at least 50%"),
    "PerinatalTransmission": (_within(0, 0.6), "be at most 60%"),
    "ActivityPosition": (_within(5, 20), "be from 5 to 20"),
    "ClinicFactor": (_within(0.5, 2), "be from 0.5 to 2"),
    "MortalityImprovement": (lambda factors: float(np.median(factors)) >= 0.5, "be near 1, as a factor is"),
    "FertilityImprovement": (lambda factors: float(np.median(factors)) >= 0.5, "be near 1, as a factor is"),
    "ReductionFactor": (_within(0.5, 1), "be near 1, as a factor is"),
    "YoungSusceptibility": (_within(0.9, 1.6), "be from 0.9 to 1.6, as it applies for each year of age"),
}


def doubts(finding: Finding) -> Iterator[str]:
    usual = _USUAL.get(finding.table.base_name)
    if usual and finding.values is not None and finding.read and not usual[0](finding.values):
        yield f"its values are unusual: one would expect it to {usual[1]}"
