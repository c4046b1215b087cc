"""SA2025's rates, from docs/sa2025-equations.md, one number at a time."""

import math
from functools import cache

from tests.model.plain_rates import AIDS, BIRTH, FEMALE, MALE, MILK, PIVOTS, Rates, share

UNDIAGNOSED, DIAGNOSED, TREATED, INTERRUPTED = STATUSES = range(4)
CHILDREN, ADULTS = WHO = (0, 1)
INFANT, GROWN = 0, 3  # the bands between are 1-4 and 5-14
FIRST_YEAR, LAST_YEAR = 1985, 2060


def chance(rate):
    return min(1.0, rate / 4)


def least(people_by_weight, aim, cap=1.0):
    """The least c at which so many are taken, each with the chance min(cap, c * weight), by bisection."""

    def count(c):
        return sum(n * min(cap, c * weight) for weight, n in people_by_weight.items())

    most = min(1000.0, max((cap / weight for weight in people_by_weight if weight), default=0.0))
    if aim <= 1e-6:  # mere rounding
        return 0.0
    if count(most) < aim:
        return most
    low, high = 0.0, 1e-6
    while count(high) < aim:
        low, high = high, high * 8
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if count(middle) < aim else (low, middle)
    return high


class CareRates(Rates):
    VctOn = ArtReversal = 0.0
    ArtMorbidityReduction = 1.0  # the sick among the treated and interrupted are counted by their stage instead

    def __init__(self, inputs):
        super().__init__(inputs)
        self.of_course = cache(self.of_course)

    def given(self, name, year):
        """A year's cell, or None if it is empty. Outside the table, a red cell is that of the nearest year."""
        value = getattr(self, name)[min(max(year, FIRST_YEAR), LAST_YEAR) - FIRST_YEAR]
        return value if isinstance(value, list) or not math.isnan(value) else None

    def goal(self, name, year):
        """How many years ahead the next figure after this 1 July lies, and the figure."""
        years = range(max(year + 1, FIRST_YEAR), max(year + 1, LAST_YEAR) + 1)
        ahead = [(later - year, self.given(name, later)) for later in years]
        return next((each for each in ahead if each[1] is not None), None)

    def coverage(self, year, p):
        return super().coverage(year, p) if p < 2 else 0.0

    def per_act(self, year, s, own, partner, t):
        """r I, from WHO stage t, or from ART at t = 4."""
        woman, man = (own, partner) if s == FEMALE else (partner, own)
        r = (self.MaleToFemale if s == FEMALE else self.FemaleToMale)[own][partner]
        r *= 1 - self.coverage(year, 0) * self.StdTreatmentEffect[woman][man]
        treated = self.UnsuppressedInfectivity * (1 - self.given("AdultSuppression", year))
        return r * [*self.StageInfectivity, treated][t]

    def by_custom(self, x):
        later = 1 - 0.5 ** min(2000.0, ((x + 0.5) / self.CircumcisionAge) ** self.CircumcisionShape)
        return self.CircumcisedAtBirth + max(0.0, self.CircumcisedUltimately - self.CircumcisedAtBirth) * later

    def campaign_weight(self, x):
        bands = [k for k, first in enumerate((10, 15, 20, 25, 50)) if x >= first]
        return self.CampaignWeight[bands[-1]] if bands else 0.0

    def prep_weight(self, s, g, x):
        weight = self.PrepRiskWeight[g] * (self.PrepOlderWeight if x >= 25 else 1)
        return weight * (self.PrepMaleWeight if s == MALE else 1) * (15 <= x <= 49)

    def median(self, s, how, t):
        if how in (BIRTH, MILK):
            medians = self.ChildStageMedian[how == MILK]
            return medians[t - 2] if t >= 2 else self.median(s, PIVOTS[0], t)
        return (self.MaleStageMedian, self.FemaleStageMedian)[s][PIVOTS.index(how)][t]

    def of_course(self, year, s, how, band, t):
        """The chances in a step, and the factors that d and k multiply."""
        child = band < GROWN
        death, diagnosis, priority = (1.0 if child else row[s] for row in self.SexFactors)
        after = MILK if child else PIVOTS[0] if how in (BIRTH, MILK) else how
        speed = 1.0 if child or t == AIDS else self.InterruptedProgression
        eligible = self.given("AdultEligibility", year)[t]
        if child:
            eligible = 1.0 if t == AIDS else self.given("ChildEligibility", year)[band]

        def leaving(median, factor=1.0):
            return chance(factor * share(math.log(2), median)) if median else 1.0

        return {
            "progress": leaving(self.median(s, how, t)),
            "relapse": leaving(self.median(s, after, t), speed),
            "death": chance(self.ArtDeathRate[t][child] * death),
            "recovery": chance(self.ArtRecoveryRate[t][child]),
            "diagnosis": self.DiagnosisFactor[t][child] * diagnosis,
            "interruption": chance(self.InterruptionRate[s] * self.given("InterruptionMultiple", year)),
            "return": chance(self.ReturnRate * self.given("ReturnMultiple", year)) * self.ArtOn,
            "fast": self.given("FastTrack", year) * (t == AIDS or band == INFANT) * self.ArtOn,
            "start": eligible * self.ArtPriority[t][child] * priority * self.ArtOn,
        }

    def babies_infected(self, year, a, u, n):
        """At birth and by milk."""
        t = self.given("PregnantTested", year) * self.MtctpOn
        s = self.given("PregnantStartingArt", year) * self.ArtOn
        p, f, b = self.given("ProphylaxisEffect", year), self.FeedingEffect, self.PerinatalTransmission
        (b1, b2), (m1, m2) = self.BirthRiskOnArt, self.MilkRiskOnArt
        at_birth = b1 * a + b2 * u * t * s + b * (n + u * (1 - t) + u * t * (1 - s) * (1 - p))
        others = (1 - b) * (n + u * (1 - t) + u * t * (1 - s) * (1 - f))
        by_milk = self.BreastMilkTransmission * (m1 * a + m2 * u * t * s + others) + 2 * n * self.RecentInfectionRisk
        return at_birth, min(by_milk, max(0.0, a + u + n - at_birth))
