"""SA2025's year: the plain statement of the ASSA model, with what docs/sa2025-equations.md changes."""

import math
from collections import defaultdict
from functools import cache
from itertools import product

from tests.model.care.plain_care import Care
from tests.model.care.plain_care_rates import DIAGNOSED, INTERRUPTED, TREATED, UNDIAGNOSED, CareRates, least
from tests.model.plain_rates import (
    AIDS,
    AT_RISK,
    BIRTH,
    FEMALE,
    GROUPS,
    MALE,
    MILK,
    MOTHERS,
    NOT,
    ON_ART,
    SEXES,
    at_least_once,
    pivot_weights,
    share,
)
from tests.model.plain_year import PlainModel, is_sexual

AWARE, SUPPRESSED, CIRCUMCISED, ON_PREP = range(4)
MEN = list(product(GROUPS, range(91)))


class PlainSa2025(PlainModel):
    def __init__(self, inputs):
        super().__init__(inputs, CareRates)
        self.care, self.last_infected = Care(self.rates), defaultdict(float)
        self.circumcised = {(g, x): self.rates.by_custom(x) for g, x in MEN}
        self.operations_rate, self.prep_rates = 0.0, [0.0, 0.0]

    def step(self):
        self.out = defaultdict(float)
        self.blend, self.prognosis, self.cared = cache(self._blend), cache(self._prognosis), cache(self._cared)
        self.follow_courses()
        self.census()
        self.share_prep()
        self.infect()
        self.give_birth()
        self.count_events()
        self.die_and_age()
        self.circumcise()
        self.make_debut()
        self.migrate()
        self.year += 1
        return self.out

    def _blend(self, s, infection):
        how, year = infection
        weights = pivot_weights(max(19, how)) if is_sexual(infection) else {how: 1.0}
        return [(weight, self.care.courses[s, kind, year]) for kind, weight in weights.items()]

    def _cared(self, s, infection):
        """The shares at 1 July, by status and WHO stage."""
        blend = self.blend(s, infection)
        return [[sum(weight * c.start[status][t] for weight, c in blend) for t in range(4)] for status in range(4)]

    def _prognosis(self, s, infection):
        if infection is None:
            return [0.0] * 6, 0.0
        cared = self.cared(s, infection)
        never = [cared[UNDIAGNOSED][t] + cared[DIAGNOSED][t] for t in range(4)]
        dying = sum(weight * course.dead for weight, course in self.blend(s, infection))
        return [*never, sum(cared[TREATED]), sum(cared[INTERRUPTED])], min(1.0, dying)

    def follow_courses(self):
        self.care.begin(self.year)
        everyone = defaultdict(float)
        for (s, _, x, _), n in self.people.items():
            everyone[s, x] += n
        staying = {
            (s, x): max(0.0, 1 - self.q(s, x) + self.rates.migrants(self.year, s, x + 1) / (n + 1e-6))
            if x < 90
            else 0.0
            for (s, x), n in everyone.items()
        }
        for (s, _, x, infection), n in self.people.items():
            for weight, course in self.blend(s, infection) if infection else ():
                course.behind[x + 1 >= 15] += n * weight * staying[s, x]
                course.present[x >= 15] += n * weight
        for (s, how), n in self.last_infected.items():
            self.care.courses[s, how, self.year].behind[how not in (BIRTH, MILK)] = n
        self.care.advance(sum(n for (_, x), n in everyone.items() if x >= 15))
        self.out["hiv_tests",] = self.care.tests

    def census(self):
        super().census()
        out, self.interrupted = self.out, defaultdict(float)
        for (s, g, x, infection), n in self.people.items():
            if infection is None:
                out["care", s, CIRCUMCISED, x] += n * self.circumcised[g, x] if s == MALE else 0.0
                continue
            cared = self.cared(s, infection)
            suppression = self.rates.given("AdultSuppression" if x >= 15 else "ChildSuppression", self.year)
            out["aids_sick", s, x] += n * (cared[TREATED][AIDS] + cared[INTERRUPTED][AIDS])
            out["care", s, AWARE, x] += n * sum(sum(stages) for stages in cared[DIAGNOSED:])
            out["care", s, SUPPRESSED, x] += n * sum(cared[TREATED]) * suppression
            for t in range(4):
                self.interrupted[s, g, x, t] += n * cared[INTERRUPTED][t]

    def risk_from_partner(self, s, i, j, y):
        r, other, risk = self.rates, 1 - s, 0.0
        contacts = r.ContactsPerPartner[i][j] if s == FEMALE else r.ContactsPerPartner[j][i]
        for t in range(ON_ART + 1):
            protected = 1 - min(1.0, (1 - r.condom_use(self.year, j, y)) * r.StageUnprotected[t])
            per_act = r.per_act(self.year, s, i, j, t) * (1 - protected * r.CondomEffectiveness)
            acts = contacts * math.sqrt(r.activity(other, y)) * r.StageSexFrequency[t]
            stopped = share(self.interrupted[other, j, y, t], self.everyone[other, j, y])
            risk += (self.partner_prevalence(other, j, y, t) + stopped) * at_least_once(per_act, acts)
        return risk

    def share_prep(self):
        r, cells, by_weight = self.rates, list(product(SEXES, AT_RISK, range(15, 50))), defaultdict(float)
        for cell in cells:
            by_weight[r.prep_weight(*cell)] += self.people[*cell, None]
        weighted, years = sum(weight * n for weight, n in by_weight.items()), []
        for kind, name in enumerate(("OralPrepStarts", "InjectablePrepStarts")):
            if (starts := r.given(name, self.year)) is not None:
                self.prep_rates[kind] = min(1000.0, share(starts, weighted))
            years.append(self.prep_rates[kind] * weighted * r.PrepYears[kind] * r.given("PrepMultiple", self.year))
        c = least(by_weight, sum(years) * r.PrepOn, r.PrepMost)
        self.prep = defaultdict(float)
        for (s, g, x), kind in product(cells, (0, 1)):
            users = min(r.PrepMost, c * r.prep_weight(s, g, x))
            self.prep[s, g, x, kind] = users * share(years[kind], sum(years))
            self.out["care", s, ON_PREP + kind, x] += self.people[s, g, x, None] * self.prep[s, g, x, kind]

    def chances_of_infection(self):
        r, chances = self.rates, {}
        for (s, g, x), unprotected in super().chances_of_infection().items():
            using = [(self.prep[s, g, x, kind], r.PrepEffect[kind]) for kind in (0, 1)]
            using.append((1 - using[0][0] - using[1][0], 0.0))
            cut, uncut = (
                sum(part * at_least_once(unprotected, (1 - effect) * force) for part, effect in using)
                for force in (1 - r.CircumcisionEffect, 1.0)
            )
            part = self.circumcised[g, x] if s == MALE else 0.0
            chances[s, g, x] = part * cut + (1 - part) * uncut
            if s == MALE and chances[s, g, x] < 1:
                self.circumcised[g, x] = min(1.0, part * (1 - cut) / (1 - chances[s, g, x]))
        return chances

    def births_by_mother(self):
        """By (HIV+, group, age). It also finds how many of those to the infected are on ART, and newly infected."""
        r, births = self.rates, {}
        women, treated, recent = (defaultdict(float) for _ in range(3))
        for (s, g, x, infection), n in self.people.items():
            if s != FEMALE or x not in MOTHERS:
                continue
            present = n
            if infection is None:
                women[0, g, x] += n
            elif infection[1] == self.year:
                women[0, g, x] += n / 2
                women[1, g, x] += n / 2 * r.fertility_ratio(x, 0)
                recent[g, x] += n / 2 * r.fertility_ratio(x, 0)
            else:
                stages, dying = self.prognosis(s, infection)
                present *= 1 - dying / 2
                age, factor = (infection[0], 1.0) if is_sexual(infection) else (14, r.VerticalFertility)
                ratio = stages[ON_ART] + (1 - stages[ON_ART]) * r.fertility_ratio(age, x - age)
                women[1, g, x] += present * factor * ratio
                treated[g, x] += present * factor * stages[ON_ART]
            self.out["woman_years", x - 14] += present * (1 - self.q(s, x) / 2)
        for status, x in product((0, 1), MOTHERS):
            rate = r.fertility(self.year, x) * (1 - self.q(FEMALE, x) / 2)
            counts = [women[status, g, x] for g in GROUPS]
            weights = [counts[g] * r.relative_fertility(g, x) for g in GROUPS]
            weights = weights if sum(weights) > 0 else counts
            for g in GROUPS:
                births[status, g, x] = rate * sum(counts) * share(weights[g], sum(weights))
        self.exposed = [
            sum(births[1, g, x] * share(n, women[1, g, x]) for (g, x), n in each.items()) for each in (treated, recent)
        ]
        return births

    def mother_to_child(self, total, exposed):
        r, (a, n) = self.rates, self.exposed
        u, tested = max(0.0, exposed - a - n), r.given("PregnantTested", self.year) * r.MtctpOn
        self.out["mtctp", 0], self.out["mtctp", 1] = total * tested, a + u * tested
        return r.babies_infected(self.year, a, u, n)

    def count_events(self):
        self.last_infected = defaultdict(float)
        for (s, _, _, infection), n in self.people.items():
            for weight, course in self.blend(s, infection) if infection else ():
                for kind, flow in enumerate(course.flows):
                    self.out["care_flows", s, course.who, kind] += n * weight * flow
                if infection[1] == self.year:
                    self.last_infected[s, course.how] += n * weight

    def circumcise(self):
        """On those who have just been aged."""
        r, by_weight, cut = self.rates, defaultdict(float), {}
        for g, x in MEN:
            left = share(1 - r.by_custom(x), 1 - r.by_custom(x - 1)) if x else 0.0
            cut[g, x] = 1 - (1 - self.circumcised[g, x - 1]) * min(1.0, left) if x else r.by_custom(0)
            by_weight[r.campaign_weight(x)] += self.people[MALE, g, x, None] * (1 - cut[g, x])
        weighted = sum(weight * n for weight, n in by_weight.items())
        if (operations := r.given("Circumcisions", self.year)) is not None:
            self.operations_rate = min(1000.0, share(operations, weighted))
        operations = self.operations_rate * weighted * r.given("CircumcisionMultiple", self.year) * r.CircumcisionOn
        c = least(by_weight, operations)
        for g, x in MEN:
            operated = (1 - cut[g, x]) * min(1.0, c * r.campaign_weight(x))
            self.out["circumcisions",] += self.people[MALE, g, x, None] * operated
            cut[g, x] += operated
        for g, x in product(AT_RISK, range(14, 26)):
            there, joining = self.people[MALE, g, x, None], self.people[MALE, NOT, x, None] * r.debut(MALE, g, x)
            if there + joining > 0:
                cut[g, x] = (there * cut[g, x] + joining * cut[NOT, x]) / (there + joining)
        self.circumcised = cut
