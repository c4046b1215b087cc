"""From the red cells to each year's rates, as the equations take them."""

import numpy as np

from assa_xl.companions.partnerships.assumptions import FERTILITY_YEARS, FIRST_YEAR, MORTALITY_YEARS
from assa_xl.companions.partnerships.equations.arrays import (
    AIDS,
    BANDS,
    CELLS,
    DEBUT_BANDS,
    FIRST_BAND,
    MONTHS,
    ON_ART,
    RATES,
)
from assa_xl.companions.partnerships.equations.states import CLIENT, FEMALE, MALE, SHORT, SPOUSAL, STANDING
from assa_xl.compiling.kernels import Array
from assa_xl.inputs.input_set import InputSet
from assa_xl.outputs.life_table import divide

AGES_15_TO_49 = slice(1, 8)
_SINCE_TEN = 5 * np.arange(BANDS) + 2.5
_EDGES = np.append(10.0 + 5 * np.arange(BANDS), np.inf)
_MOST_LOG = 50  # a curve so steep is far beyond any behaviour, and must not overflow


def age_curve(mean: float, deviation: float) -> Array:
    """A gamma density in the years since age 10, at the middle of each band, relative to that at 15-19."""
    log = ((mean / deviation) ** 2 - 1) * np.log(_SINCE_TEN) - _SINCE_TEN * mean / deviation**2
    return np.exp(np.minimum(log - log[1], _MOST_LOG))


def partner_ages(table: Array) -> Array:
    """By own band and the partner's: an asymmetric Laplace distribution, cut off below age 10."""
    peak, below, above = table.T[:, :, None]
    gap = _EDGES - peak
    older = below * -np.expm1(np.minimum(gap, 0) / below) + above * np.exp(-np.maximum(gap, 0) / above)
    shares = np.maximum(-np.diff(older), 0)
    return divide(shares, shares.sum(1, keepdims=True))


def between(values: Array, knots: tuple[int, ...], years: Array) -> Array:
    """By year and row: geometric between the columns' years, and level beyond them."""
    position = np.interp(years, knots, range(len(knots)))
    left = np.minimum(position.astype(int), len(knots) - 2)
    weight = (position - left)[:, None]
    return values.T[left] ** (1 - weight) * values.T[left + 1] ** weight


def condom_use(inputs: InputSet, years: Array) -> Array:
    """By year, relationship and the woman's band, in the middle of the twelve months from 1 July."""
    v = inputs.values
    first, last = (np.clip(v[f"{name}CondomUse"], 1e-12, 1 - 1e-12) for name in ("Initial", "Ultimate"))
    first, last = np.log(first / (1 - first)), np.log(last / (1 - last))
    elapsed = np.maximum(years + 0.5 - FIRST_YEAR, 0)[:, None, None]
    log_odds = last + (first - last) * 0.5 ** ((elapsed / v["CondomMedian"]) ** v["CondomShape"])
    by_age = np.outer([1, 1, 0], v["CondomAgeEffect"].item() * (_SINCE_TEN - _SINCE_TEN[1]))
    unprotected = 1 / (1 + np.exp(log_odds - by_age))
    return 1 - np.minimum(unprotected * np.append(v["BehaviourChange"][5:], 1)[:, None], 1)


def spouse_mix(high_risk: Array, mixing: float, equality: float) -> Array:
    """Shares of marriages by sex, own risk and the spouse's: the weighted mean of those that each sex would choose."""
    shares = np.column_stack([high_risk, 1 - high_risk])
    men, women = shares[:, :, None] * ((1 - mixing) * np.eye(2) + mixing * shares[::-1, None])
    agreed = (1 - equality) * men + equality * women.T
    return np.array([agreed, agreed.T])


def _behaviour(inputs: InputSet, a: np.ndarray) -> None:
    v = inputs.values
    concurrency, acquisition, debut, _, marriage = v["BehaviourChange"][:5, 0]
    by_state = np.append(1, v["StatePartnerRate"])
    for g, sex in enumerate(("Male", "Female")):
        single = np.outer(by_state, acquisition * v["PartnerRate"][0, g] * age_curve(*v["PartnerRateAges"][:, g]))
        partnered, married, low = v["RelativePartnerRate"][:, g]
        multiples = np.array([[1, concurrency * partnered, concurrency * married], [low, 0, 0]])
        a["seeking"][:, g] = multiples[..., None] * single.ravel()
        a["debut"][:, g, :, :DEBUT_BANDS] = np.outer([1, v["LowRiskDebut"].item()], debut * v["DebutRate"][:, g])
        a["partner_ages"][:, g] = partner_ages(v[f"{sex}PartnerAges"]).T
    a["high_risk"], a["marriage"] = v["HighRiskShare"], marriage * v["MarriageRate"].T
    a["ending"][:, :, SHORT], a["ending"][:, :, SPOUSAL] = 1 / v["PartnershipYears"].item(), v["SeparationRate"].T
    a["mixing"], a["equality"] = v["Mixing"].item(), v["GenderEquality"].item()
    a["exact_balance"], a["aiming"] = v["ExactBalance"].item(), v["MarriageMixing"].item()
    a["spouse_mix"] = spouse_mix(v["HighRiskShare"][0], v["Mixing"].item(), v["GenderEquality"].item())


def _sex_work(inputs: InputSet, a: np.ndarray, men: Array) -> None:
    v = inputs.values
    pattern = np.outer(np.append(1, v["ClientFactor"]), age_curve(*v["ClientAges"].ravel()))
    men = men[:, AGES_15_TO_49]
    made = (pattern[STANDING, AGES_15_TO_49] * men)[CLIENT].sum()
    wanted = v["SexWorkerContacts"].item() * v["BehaviourChange"][3, 0] * men.sum()
    a["visits"] = pattern * (wanted / made if made > 1e-100 else 0)
    a["clients"] = v["ClientsPerYear"].item()
    a["sex_worker_ages"][:, 1:7] = v["SexWorkerAges"].ravel() / v["SexWorkerAges"].sum()
    a["entry"] = np.append(1, v["StateSexWorkEntry"])
    a["leaving"] = -np.expm1(-v["SexWorkExit"].item() * np.append(1, v["StateSexWorkExit"]) / MONTHS)


def _infectiousness(inputs: InputSet) -> Array:
    """By HIV state, relative to whoever `Transmission` describes."""
    v = inputs.values
    relative, years = np.append(0, v["Infectiousness"]), np.append(0, v["StateYears"])
    mean = np.average(relative[:ON_ART], weights=years[:ON_ART]) if v["AverageTransmission"].item() else 1.0
    return relative / mean if mean > 1e-100 else 0 * relative


def _transmission(inputs: InputSet, a: np.ndarray, years: Array) -> None:
    """In a month of n acts, 1 - (1 - chance in an act * (1 - effectiveness * condom use)) ^ n."""
    v = inputs.values
    exposed = 1 - v["CondomEffectiveness"].item() * condom_use(inputs, years)
    usual = v["Transmission"].T[..., None] * _infectiousness(inputs)  # sex, relationship, HIV state
    susceptibility = np.ones((2, BANDS))
    susceptibility[FEMALE, : len(v["Susceptibility"])] = v["Susceptibility"].ravel()
    by_pair = np.insert(v["RiskTransmission"].ravel(), 1, 1.0)[:, None, None]
    unprotected = np.minimum(usual[:, :2, None, :, None] * by_pair * susceptibility[:, None, None, None], 1)
    per_act = unprotected * exposed[:, None, :2, None, None]  # year, sex, relationship, pair, HIV state, band
    spousal = v["SpousalActs"].item() * 0.5 ** ((_SINCE_TEN - _SINCE_TEN[2]) / v["SpousalActsHalving"].item())
    acts = np.array([np.full(BANDS, v["NonSpousalActs"].item()), spousal])[:, None, None]
    a["transmission"] = (1 - (1 - per_act) ** acts).reshape(-1, 2, 2, 3, CELLS)
    a["couples_alike"], in_marriage = v["SpousesAlike"].item(), a["transmission"][:, :, SPOUSAL]
    to_wife = in_marriage[:, FEMALE].reshape(-1, BANDS) @ a["partner_ages"][0, MALE]
    a["to_spouse"][:, MALE] = np.minimum(to_wife, 1).reshape(-1, 3, CELLS)
    a["to_spouse"][:, FEMALE] = in_marriage[:, MALE]
    a["paid_transmission"] = np.minimum(usual[:, 2], 1) * exposed[:, None, 2, :1]
    a["susceptibility"] = susceptibility[FEMALE]


def _life_and_death(inputs: InputSet, a: np.ndarray, years: Array) -> None:
    v = inputs.values
    monthly = 1 / (MONTHS * v["StateYears"].ravel())
    a["progression"][:, 0, 1:] = -np.expm1(-monthly) if v["YearsAsRates"].item() else monthly
    a["ageing_by_state"] = v["AgeingByState"].item()
    a["progression"][:, 1, 2:] = 1 / (MONTHS * v["ChildStateYears"].ravel())
    a["aids_force"][:, AIDS:] = 1 / v["StateYears"][AIDS - 1 :, 0]
    columns = years.astype(int) - inputs.first_years["Rollout"]
    a["starting_art"], offered = v["Rollout"].take(columns, axis=1, mode="clip")
    at_birth, by_milk = v["MotherToChild"] * (1 - v["PreventionEffect"] * offered)
    a["from_mother"] = np.column_stack([at_birth, (1 - at_birth) * by_milk])
    for g, sex in enumerate(("Male", "Female")):
        yearly = between(v[f"{sex}DeathRate"], MORTALITY_YEARS, years)
        force = -np.log1p(-yearly)
        a["mortality"][:, g], a["force"][:, g] = -np.expm1(-force / MONTHS), force[:, FIRST_BAND:]
        a["mortality"][:, g, 0] = yearly[:, 0]
    a["fertility"] = between(v["FertilityRate"], FERTILITY_YEARS, years)
    a["relative_fertility"] = np.append(1, v["StateFertility"])
    a["birth_share"] = v["MaleBirthShare"].item(), 1 - v["MaleBirthShare"].item()


def yearly_rates(inputs: InputSet, span: range, men: Array) -> np.ndarray:
    """`men` are those at the start, by state and band, over whom the contacts with sex workers are averaged."""
    a, years = np.zeros(len(span), RATES), np.array(span)
    _behaviour(inputs, a)
    _sex_work(inputs, a, men)
    _transmission(inputs, a, years)
    _life_and_death(inputs, a, years)
    return a
