"""A second, slow statement of the model, in plain loops over a dictionary of people. It shares no code with the engine.

A person is (sex, group, age, infection). An infection is None, or (how, year): `how` is BIRTH, MILK or,
for a sexual infection, the age last birthday at the end of that year.
"""

import math
from collections import defaultdict
from functools import cache
from itertools import product

from tests.model.plain_course import Course
from tests.model.plain_rates import (
    ADULTS,
    AIDS,
    AT_RISK,
    BIRTH,
    COURSES,
    FEMALE,
    GROUPS,
    MALE,
    MILK,
    MOTHERS,
    NOT,
    ON_ART,
    PRO,
    PROGRAMMES,
    SEXES,
    STAGES,
    VCT,
    Rates,
    at_least_once,
    clip,
    pivot_weights,
    share,
)

SAFE, EXPOSED = -2, -1  # with the six stages, the classes for testing


def is_sexual(infection):
    return infection is not None and infection[0] not in (BIRTH, MILK)


class PlainModel:
    def __init__(self, inputs, rates=Rates):
        self.rates = r = rates(inputs)
        self.year = inputs.start_year
        self.people = defaultdict(float)
        for s, g, x in product(SEXES, GROUPS, range(91)):
            self.people[s, g, x, None] = r.StartPopulation[x][s] * r.in_group(r.RiskShares, s, g, x)
        self.courses, self.late_milk = {}, 0.0
        self.tested, self.counselled, self.dead = (defaultdict(float) for _ in range(3))

    def step(self):
        """Project a year. The result maps (field of the yearly record, *index) to its value."""
        self.out = defaultdict(float)
        self.courses |= {(kind, self.year): Course(kind) for kind in COURSES}
        for course in self.courses.values():
            course.advance(self.rates, self.year)
        self.blend, self.prognosis = cache(self._blend), cache(self._prognosis)
        self.census()
        self.infect()
        self.give_birth()
        self.count_events()
        self.test()
        self.die_and_age()
        self.dilute_testing(self.make_debut())
        self.migrate()
        self.year += 1
        return self.out

    def q(self, s, x):
        return self.rates.mortality(self.year, s, x)

    def _blend(self, s, infection):
        how, year = infection
        if not is_sexual(infection):
            return [(1.0, self.courses[infection])]
        return [(weight, self.courses[(s, pivot), year]) for pivot, weight in pivot_weights(how).items()]

    def _prognosis(self, s, infection):
        """The shares in each stage, and the chance of dying of AIDS."""
        if infection is None:
            return [0.0] * 6, 0.0
        shares, dying = [0.0] * 6, 0.0
        for weight, course in self.blend(s, infection):
            shares = [value + weight * own for value, own in zip(shares, course.shares, strict=True)]
            dying += weight * course.mortality
        shares = [clip(value) for value in shares]
        whole = sum(shares)
        return [share(value, whole) for value in shares], clip(dying)

    def census(self):
        r, out = self.rates, self.out
        self.everyone, self.staged, self.by_year = (defaultdict(float) for _ in range(3))
        sick = [0, 0, 0, 1, 1 - r.ArtMorbidityReduction, 1 - r.ArtMorbidityReduction]
        for (s, g, x, infection), n in self.people.items():
            out["population", s, x] += n
            self.everyone[s, g, x] += n
            if x in ADULTS:
                out["adults", int(infection is not None), s, g] += n
            if infection is None:
                continue
            for t, part in enumerate(self.prognosis(s, infection)[0]):
                self.staged[s, g, x, t] += n * part
            if not is_sexual(infection):
                out["vertical", s, int(infection[0] == MILK)] += n
            elif x in ADULTS:
                self.by_year[s, infection[1]] += n
        for (s, _, x, t), n in self.staged.items():
            out["stage", s, t, x] += n
            out["aids_sick", s, x] += n * sick[t]
        for s, x in product(SEXES, range(91)):
            out["aids_deaths_to_date", s, x] = self.dead[s, x]
            out["exact_mortality", s, x] = r.exact_mortality(self.year, s, x)
        for s, x in product(SEXES, range(-1, 91)):
            out["mortality", s, x + 1] = self.q(s, x)
        for p in PROGRAMMES:
            out["coverage", p] = r.coverage(self.year, p)

    def partnerships(self, s, i):
        """m_i and w_ij."""
        r = self.rates
        if s == FEMALE:
            return r.PartnersPerYear[i], r.PartnerMix[i]

        def size(sex, g):
            return sum(self.everyone[sex, g, x] for x in ADULTS)

        formed = [size(FEMALE, j) * r.PartnersPerYear[j] * r.PartnerMix[j][i] for j in AT_RISK]
        return share(sum(formed), size(MALE, i)), [share(part, sum(formed)) for part in formed]

    def partner_prevalence(self, s, j, y, t):
        """p_tj(y), among people of sex s."""
        infected = self.staged[s, j, y, t]
        if j == PRO and t == 0:
            infected += min(self.rates.ImportedInfections[s] / len(ADULTS), self.people[s, PRO, y, None])
        return share(infected, self.everyone[s, j, y])

    def risk_from_partner(self, s, i, j, y):
        """sum_t p_tj(y) (1 - (1 - T_tij(y)) ^ (n_ij sqrt(s(y)) D_t))"""
        r, other, risk = self.rates, 1 - s, 0.0
        contacts = r.ContactsPerPartner[i][j] if s == FEMALE else r.ContactsPerPartner[j][i]
        condoms = r.condom_use(self.year, j, y)
        for t in STAGES:
            sex, unprotected = r.StageSexFrequency[t], r.StageUnprotected[t]
            for who, k in ((other, t), (s, EXPOSED)):
                sex *= 1 - self.counselled[who, k] * r.VctSexReduction[k + 2]
                unprotected *= 1 - self.counselled[who, k] * r.VctUnprotectedReduction[k + 2]
            protected = 1 - min(1.0, (1 - condoms) * unprotected)
            per_act = r.per_act(self.year, s, i, j, t) * (1 - protected * r.CondomEffectiveness)
            acts = contacts * math.sqrt(r.activity(other, y)) * sex
            risk += self.partner_prevalence(other, j, y, t) * at_least_once(per_act, acts)
        return risk

    def move(self, source, target, part):
        moved = self.people[source] * part
        self.people[source] -= moved
        self.people[target] += moved
        return moved

    def chances_of_infection(self):
        r, chances = self.rates, {}
        for s, i in product(SEXES, AT_RISK):
            partners, mixing = self.partnerships(s, i)
            met = [j for j in AT_RISK if mixing[j]]
            risk = {y: sum(mixing[j] * self.risk_from_partner(s, i, j, y) for j in met) for y in ADULTS}
            for x in ADULTS:
                ages = r.partner_ages(s, x)
                z = sum(ages[y] * risk[y] for y in ADULTS)
                chances[s, i, x] = at_least_once(r.susceptibility(s, x) * z, partners * math.sqrt(r.activity(s, x)))
        return chances

    def infect(self):
        out = self.out
        for (s, i, x), chance in self.chances_of_infection().items():
            new = self.move((s, i, x, None), (s, i, x, (x + 1, self.year)), chance) * (1 - self.q(s, x) / 2)
            out["new_infections", s, x + 1] += new
            out["group_infections", s, i] += new
            self.by_year[s, self.year] += new

    def births_by_mother(self):
        """By (HIV+, group, age)."""
        r, women, births = self.rates, defaultdict(float), {}
        for (s, g, x, infection), n in self.people.items():
            if s != FEMALE or x not in MOTHERS:
                continue
            present = n
            if infection is None:
                women[0, g, x] += n
            elif infection[1] == self.year:
                women[0, g, x] += n / 2
                women[1, g, x] += n / 2 * r.fertility_ratio(x, 0)
            else:
                present *= 1 - self.prognosis(s, infection)[1] / 2
                age = infection[0] if is_sexual(infection) else 14
                women[1, g, x] += present * r.fertility_ratio(age, x - age)
            self.out["woman_years", x - 14] += present * (1 - self.q(s, x) / 2)
        for status, x in product((0, 1), MOTHERS):
            rate = r.fertility(self.year, x) * (1 - self.q(FEMALE, x) / 2)
            counts = [women[status, g, x] for g in GROUPS]
            weights = [counts[g] * r.relative_fertility(g, x) for g in GROUPS]
            weights = weights if sum(weights) > 0 else counts
            for g in GROUPS:
                births[status, g, x] = rate * sum(counts) * share(weights[g], sum(weights))
        return births

    def mother_to_child(self, total, exposed):
        """The babies infected at birth, and by milk."""
        r = self.rates
        self.out["mtctp", 0] = total * r.mothers_tested(self.year)
        self.out["mtctp", 1] = exposed * r.mothers_tested(self.year) * r.NevirapineUptake
        perinatal, milk = r.mother_to_child(self.year)
        return exposed * perinatal, exposed * (1 - perinatal) * milk

    def give_birth(self):
        r, out = self.rates, self.out
        self.births = self.births_by_mother()
        for (status, g, x), n in self.births.items():
            band = (max(x, 15) - 15) // 5
            out["births_by_mother", status, x - 14] += n
            out["births_by_group", g] += n
            out["clinic_births", 0, band] += n
            out["clinic_births", 1, band] += n * status * r.ClinicFactor[band]
        for band in range(7):
            out["clinic_births", 1, band] = min(out["clinic_births", 1, band], out["clinic_births", 0, band])
        total, exposed = sum(self.births.values()), sum(n for key, n in self.births.items() if key[0])
        at_birth, by_milk = self.mother_to_child(total, exposed)
        negative = max(0.0, total - at_birth - by_milk / 2)
        for s, part in enumerate((r.MaleBirthShare, 1 - r.MaleBirthShare)):
            out["births", s] = total * part
            for how, n in ((None, negative), (BIRTH, at_birth), (MILK, by_milk / 2)):
                self.people[s, NOT, -1, how and (how, self.year)] = n * part
            early = part * by_milk / 2 * (1 - self.q(s, -1) / 2)
            late = self.move((s, NOT, 0, None), (s, NOT, 0, (MILK, self.year)), self.late_milk) * (1 - self.q(s, 0) / 2)
            out["new_infections", s, 0], out["new_infections", s, 1] = part * at_birth + early, late
            out["vertical_infections", 0] += part * at_birth
            out["vertical_infections", 1] += early + late
        self.late_milk = min(1.0, share(by_milk / 2, negative))

    def count_events(self):
        """Extrapolation to ages below 19 may not take the count of a year's infections below zero."""
        events = defaultdict(float)
        for (s, g, x, infection), n in self.people.items():
            if infection is not None:
                cohort = is_sexual(infection) and (infection[1], g if infection[1] == self.year else None)
                for weight, course in self.blend(s, infection):
                    events["new_aids", s, int(x >= 14), cohort] += n * weight * course.onset
                    events["starting_art", s, int(x >= 14), cohort] += n * weight * course.starting
        for key, n in events.items():
            self.out[key[:3]] += max(0.0, n)

    def test(self):
        r, out = self.rates, self.out
        access = r.coverage(self.year, VCT) * (1 + r.VctBoostFromArt * r.adult_art(self.year))

        def birth_rate(status, groups):
            births = sum(self.births[status, g, x] for g in groups for x in MOTHERS)
            return share(births, sum(out["adults", status, FEMALE, g] for g in groups))

        for s, k in product(SEXES, (SAFE, EXPOSED, *STAGES)):
            if k < 0:
                groups = (NOT,) if k == SAFE else AT_RISK
                people, pregnant = sum(out["adults", 0, s, g] for g in groups), birth_rate(0, groups)
            else:
                people, pregnant = sum(out["stage", s, k, x] for x in ADULTS), birth_rate(1, GROUPS)
                out["know_status", s] += people * self.tested[s, k]
            voluntary = min(1.0, access * r.VctRate[k + 2]) if k <= AIDS else 0.0
            antenatal = min(1.0, pregnant * r.mothers_tested(self.year) * r.MtctpCounselled) if s == FEMALE else 0.0
            out["vct_tests", s] += people * (1 - self.tested[s, k]) * voluntary
            newly = (1 - self.tested[s, k]) * (voluntary + antenatal - voluntary * antenatal)
            kept = 1 - r.VctRetest if k < 0 else 1.0
            self.tested[s, k] = self.tested[s, k] * kept + newly
            self.counselled[s, k] = self.counselled[s, k] * kept * (1 - r.VctWearOff) + newly
        for s, known in product(SEXES, (self.tested, self.counselled)):
            self.carry_knowledge(s, known)

    def carry_knowledge(self, s, known):
        before = [known[s, t] for t in STAGES]
        cohorts = [(n, self.courses[(s, 29), year]) for (sex, year), n in self.by_year.items() if sex == s]
        for t in STAGES:
            stayed = sum(n * course.stayed[t] for n, course in cohorts)
            arrived = sum(n * course.arrived[t] for n, course in cohorts)
            brought = before[2 if t == ON_ART else t - 1] if t else 0.0
            if t == ON_ART:
                brought = 1 - (1 - brought) * (1 - self.rates.ArtCounselled)
            if stayed == 0:
                before[t] = brought
            if stayed + arrived > 0:
                known[s, t] = (stayed * before[t] + arrived * brought) / (stayed + arrived)

    def die_and_age(self):
        older = defaultdict(float)
        for (s, g, x, infection), n in self.people.items():
            other, aids = self.q(s, x), self.prognosis(s, infection)[1]
            aids_deaths, survivors = n * aids * (1 - other / 2), n * (1 - aids) * (1 - other)
            if infection is not None and x == 13 and not self.rates.ChildrenReachAdulthood:
                aids_deaths += survivors
            elif x < 90:
                older[s, g, x + 1, infection] = survivors
            self.out["other_deaths", s, x + 1] += n * other * (1 - aids / 2)
            self.out["aids_deaths", s, x + 1] += aids_deaths
            self.dead[s, max(x, 0)] += aids_deaths
        self.people = older

    def make_debut(self):
        """Returns the HIV-negative debutants of each sex, who join the class EXPOSED."""
        debutants = [0.0, 0.0]
        for (s, g, x, infection), n in list(self.people.items()):
            if g == NOT and 14 <= x <= 25:
                moving = [n * self.rates.debut(s, k, x) for k in AT_RISK]
                for k in AT_RISK:
                    self.people[s, k, x, infection] += moving[k]
                self.people[s, NOT, x, infection] = max(0.0, n - sum(moving))
                debutants[s] += sum(moving) if infection is None else 0.0
        return debutants

    def dilute_testing(self, debutants):
        for s in SEXES:
            negative = [sum(self.people[s, g, x, None] for x in ADULTS) for g in GROUPS]
            new = {SAFE: share(self.people[s, NOT, 14, None], negative[NOT])}
            new[EXPOSED] = share(debutants[s], sum(negative[:NOT]))
            for known, k in product((self.tested, self.counselled), new):
                known[s, k] *= max(0.0, 1 - new[k])

    def migrate(self):
        r, residents, net = self.rates, defaultdict(float), {}
        for (s, g, x, _), n in self.people.items():
            residents[s, g, x] += n
        for s, g, x in product(SEXES, GROUPS, range(91)):
            same_age = sum(residents[s, k, x] for k in GROUPS)
            if x >= 60 and same_age > 0:
                part = residents[s, g, x] / same_age
            else:
                part = r.in_group(r.ImmigrantRiskShares, s, g, x)
            net[s, g, x] = max(r.migrants(self.year, s, x) * part, -residents[s, g, x])
            self.out["net_migrants", s, x] += net[s, g, x]
        for (s, g, x, infection), n in self.people.items():
            if residents[s, g, x] > 0:
                self.people[s, g, x, infection] = n * (1 + net[s, g, x] / residents[s, g, x])
        for cell, n in net.items():
            if residents[cell] == 0:
                self.people[*cell, None] += n
