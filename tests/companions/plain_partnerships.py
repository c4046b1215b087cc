"""A second, slow statement of a year of the partnership model at ages 10 and over, from the red cells.

People are held by sex and state of behaviour, in arrays by HIV state and band. Spouses' status is not followed.
"""

from collections import defaultdict
from itertools import product

import numpy as np

from assa_xl.companions.partnerships import rates
from assa_xl.companions.partnerships.assumptions import MORTALITY_YEARS
from assa_xl.companions.partnerships.equations import states
from assa_xl.companions.partnerships.equations.states import BREAK_UP, DEBUT, ENTER, FORM, LEAVE, MARRY, SEPARATE, State

MALE, FEMALE = HIGH, LOW = SHORT, SPOUSAL = BOTH = 0, 1
COMMERCIAL = 2
SEX_WORKER, BANDS = State(HIGH, sex_worker=True), np.arange(16)
TRIPLES = list(product(BOTH, BOTH, BOTH))  # sex, own risk, the partner's


def over(top, bottom):
    return np.where(bottom > 0, top / np.where(bottom > 0, bottom, 1), 0)


def moves(state):
    k = states.ALL.index(state)
    ways = range(states.WAYS[k])
    return [(states.Move(*states.MOVES[states.WAY[k, n]].tolist()), states.ALL[states.LEADS_TO[k, n]]) for n in ways]


class PlainYear:
    """`start` is the engine's record of people, and `visits` the yearly contacts by a man's standing and band."""

    def __init__(self, inputs, year, start, visits):
        self.v = v = {name: values.squeeze() for name, values in inputs.values.items()}
        adults = start["adults"].reshape(2, -1, 6, 16)
        self.people = {(g, state): adults[g, k].copy() for g in BOTH for k, state in enumerate(states.ALL)}
        self.single_ages = start["single_ages"].reshape(2, 5, 6, 16).copy()
        self.visits, self.treated = visits, v["Rollout"][0, year - 1985]
        self.condoms = rates.condom_use(inputs, np.array([year]))[0]
        self.ages = [rates.partner_ages(v[f"{sex}PartnerAges"]) for sex in ("Male", "Female")]
        dying = [rates.between(v[f"{sex}DeathRate"], MORTALITY_YEARS, np.array([year])) for sex in ("Male", "Female")]
        self.force = -np.log(1 - np.array(dying)[:, 0, 11:])
        self.infections = np.zeros((2, 3, 16))  # by sex, relationship and band
        for _ in range(12):
            self.month()
        self.grow_older()

    def month(self):
        self.pool = {(g, held, i, j): self.holding(g, held, i, j) for g, i, j in TRIPLES for held in BOTH}
        self.contacts = {
            state: self.visits[state.standing] * (state.risk == HIGH and not state.virgin and not state.sex_worker)
            for state in states.ALL
        }
        self.demand = sum(self.people[MALE, state] @ each for state, each in self.contacts.items())
        self.infect_and_die()
        self.change_partners()

    def holding(self, g, held, i, j):
        own = (state for state in states.ALL if state.risk == i)
        return sum(self.people[g, state] * (state.short, state.spouse)[held].count(j) for state in own)

    def in_an_act(self, g, relationship, pair=None):
        """To someone of sex g, by the partner's HIV state and the woman's band."""
        v = self.v
        chance = v["Transmission"][relationship, g] * np.outer([0, *v["Infectiousness"]], np.ones(16))
        if v["AverageTransmission"]:
            chance /= v["Infectiousness"][:4] @ v["StateYears"][:4] / v["StateYears"][:4].sum()
        chance *= {(HIGH, HIGH): v["RiskTransmission"][0], (LOW, LOW): v["RiskTransmission"][1]}.get(pair, 1)
        if g == FEMALE:
            chance[:, :3] *= v["Susceptibility"]
        return np.minimum(chance, 1) * (1 - v["CondomEffectiveness"] * self.condoms[relationship])

    def over_partners(self, g, held, i, j, values):
        """The mean by own band of `values`, which are by the partner's HIV state, own band and the partner's."""
        pool = self.pool[1 - g, held, j, i]
        weights = self.ages[g] * (pool.sum(0) > 0)
        return over((weights * over(pool, pool.sum(0))[:, None] * values).sum((0, 2)), weights.sum(1))

    def from_partner(self, g, held, i, j):
        v = self.v
        acts = v["SpousalActs"] * 0.5 ** (5 * (BANDS - 2) / v["SpousalActsHalving"]) if held else v["NonSpousalActs"]
        monthly = 1 - (1 - self.in_an_act(g, held, (i, j))) ** acts
        return self.over_partners(g, held, i, j, monthly[:, :, None] if g == FEMALE else monthly[:, None])

    def progressed(self, people):
        monthly = 1 / (12 * self.v["StateYears"])
        leaving = people * np.append(0, 1 - np.exp(-monthly) if self.v["YearsAsRates"] else monthly)[:, None]
        after = people - leaving
        after[2:] += leaving[1], leaving[2], leaving[3] * (1 - self.treated), leaving[3] * self.treated
        return after

    def infect_and_die(self):
        risk = {key: self.from_partner(*key) for key in self.pool}
        workers = self.people[FEMALE, SEX_WORKER].sum(1)
        to_client = workers @ self.in_an_act(MALE, COMMERCIAL) / workers.sum()
        to_worker = self.demand @ self.in_an_act(FEMALE, COMMERCIAL) / workers.sum()
        clear, infected = np.zeros((2, 2, 16))
        for (g, state), people in self.people.items():
            paid = self.contacts[state] * to_client if g == MALE else state.sex_worker * to_worker
            risks = [(held, risk[g, held, state.risk, j]) for held in BOTH for j in (state.short, state.spouse)[held]]
            risks.append((COMMERCIAL, 1 - np.exp(-paid / 12)))
            caught = people[0] * (1 - np.prod([1 - each for _, each in risks], axis=0))
            for relationship, each in risks:
                self.infections[g, relationship] += caught * over(each, sum(other for _, other in risks))
            clear[g] += people[0]
            infected[g] += caught
            after = self.progressed(people)
            after[:2] += -caught, caught
            self.people[g, state] = after * np.exp(-self.force[g] / 12)
        for g, n in product(BOTH, range(5)) if self.v["AgeingByState"] else ():
            caught = self.single_ages[g, n, 0] * infected[g] / clear[g]
            self.single_ages[g, n] = self.progressed(self.single_ages[g, n])
            self.single_ages[g, n, :2] += -caught, caught

    def seeking(self, g, state):
        v = self.v
        if state.virgin:
            return np.pad(v["DebutRate"][:, g], (0, 12)) * (v["LowRiskDebut"] if state.risk == LOW else 1)
        if state.sex_worker or state.partners >= (2 if state.risk == HIGH else 1):
            return 0
        partnered, married, low = v["RelativePartnerRate"][:, g]
        multiple = low if state.risk == LOW else married if state.spouse else partnered if state.short else 1
        by_age = v["PartnerRate"][g] * rates.age_curve(*v["PartnerRateAges"][:, g])
        return multiple * np.outer([1, *v["StatePartnerRate"]], by_age)

    def agreed(self, wishes, g, i, j):
        men, women = (wishes[MALE, i, j], wishes[FEMALE, j, i]) if g == MALE else (wishes[MALE, j, i], wishes[g, i, j])
        return self.v["GenderEquality"] * women + (1 - self.v["GenderEquality"]) * men

    def preference(self, shares):
        """`shares` are by sex and risk group."""
        mixing = self.v["Mixing"]
        return {(g, i, j): (1 - mixing) * (i == j) + mixing * shares[1 - g][j] for g, i, j in TRIPLES}

    def forming(self):
        """The multiples of the wished-for rates, at a debut and after it."""
        wished = np.zeros((2, 2, 2))  # sex, risk, whether virgin
        for (g, state), people in self.people.items():
            wished[g, state.risk, int(state.virgin)] += (people * self.seeking(g, state)).sum()
        rho = self.preference(wished.sum(2) / wished.sum((1, 2))[:, None])
        wishes = {(g, i, j): wished[g, i].sum() * rho[g, i, j] for g, i, j in TRIPLES}
        left = {(g, i, j): self.agreed(wishes, g, i, j) - wished[g, i, 1] * rho[g, i, j] for g, i, j in TRIPLES}
        return rho, {key: max(each, 0) / wished[key[0], key[1], 0] for key, each in left.items()}

    def marrying(self):
        """The balanced yearly rate for each short-term partner, by band."""
        shares = [[high, 1 - high] for high in self.v["HighRiskShare"]]
        chosen = {(g, i, j): shares[g][i] * rho for (g, i, j), rho in self.preference(shares).items()}
        rate, wishes = {}, {}
        for g, i in product(BOTH, BOTH):
            target = self.agreed(chosen, g, i, HIGH) / self.agreed(chosen, g, i, LOW)
            current = self.pool[g, SHORT, i, HIGH].sum() / self.pool[g, SHORT, i, LOW].sum()
            relative = target / current if self.v["MarriageMixing"] else 1, 1
            unmarried = {each: self.people[g, each].sum(0) for each in states.ALL if each.risk == i and not each.spouse}
            held = [sum(people * state.short.count(j) for state, people in unmarried.items()) for j in BOTH]
            weddings = self.v["MarriageRate"][:, g] * sum(unmarried.values())
            for j in BOTH:
                rate[g, i, j] = relative[j] * over(weddings, relative[HIGH] * held[HIGH] + held[LOW])
                wishes[g, i, j] = rate[g, i, j] @ held[j]
        return {key: rate[key] * self.agreed(wishes, *key) / wishes[key] for key in TRIPLES}

    def sex_work(self):
        """The monthly chances of entering and of leaving."""
        v = self.v
        leaving = 1 - np.exp(-v["SexWorkExit"] * np.append(1, v["StateSexWorkExit"])[:, None] / 12)
        needed = self.demand.sum() / v["ClientsPerYear"]
        staying = (self.people[FEMALE, SEX_WORKER] * (1 - leaving)).sum(0)
        short = np.maximum(needed * np.pad(v["SexWorkerAges"], (1, 9)) / v["SexWorkerAges"].sum() - staying, 0)
        recruits = max(needed - staying.sum(), 0) * over(short, short.sum())
        willing = np.append(1, v["StateSexWorkEntry"])
        return np.minimum(np.outer(willing, over(recruits, willing @ self.people[FEMALE, State(HIGH)])), 1), leaving

    def ending(self, g, held, i, j):
        own = self.v["SeparationRate"][:, g] if held == SPOUSAL else 1 / self.v["PartnershipYears"]
        of_aids = np.append(np.zeros(4), 1 / self.v["StateYears"][3:])
        return own + self.over_partners(g, held, i, j, of_aids[:, None, None] + self.force[1 - g])

    def change_partners(self):
        (first, later), wedding, (entering, leaving) = self.forming(), self.marrying(), self.sex_work()
        yearly = {
            DEBUT: lambda state, g, i, j: self.seeking(g, state) * first[g, i, j],
            FORM: lambda state, g, i, j: self.seeking(g, state) * later[g, i, j],
            MARRY: lambda _, g, i, j: wedding[g, i, j],
            BREAK_UP: lambda _, g, i, j: self.ending(g, SHORT, i, j),
            SEPARATE: lambda _, g, i, j: self.ending(g, SPOUSAL, i, j),
        }

        def chance(g, state, move):
            if move.kind in (ENTER, LEAVE):
                return (g == FEMALE) * (entering if move.kind == ENTER else leaving)
            return 1 - np.exp(-move.times * yearly[move.kind](state, g, state.risk, move.partner) / 12)

        times, weights = np.polynomial.legendre.leggauss(2)  # exact for a product of three uniform decrements
        flows, made = [], defaultdict(float)
        for (g, state), people in self.people.items():
            ways = [(move, to, chance(g, state, move)) for move, to in moves(state)]
            for move, to, own in ways:
                spared = 0
                for time, weight in zip((times + 1) / 2, weights / 2, strict=True):
                    for other in ways:
                        weight = weight * (1 if other[0] == move else 1 - time * other[2])
                    spared = spared + weight
                flows.append(((move.kind, g, state.risk, move.partner), state, to, people * own * spared))
                made[flows[-1][0]] += flows[-1][-1].sum()
        for (kind, g, i, j), state, to, flow in flows:
            moved = flow * (self.matched(made, kind, g, i, j) if self.v["ExactBalance"] and kind <= MARRY else 1)
            self.people[g, state] = self.people[g, state] - moved
            self.people[g, to] = self.people[g, to] + moved

    @staticmethod
    def matched(made, kind, g, i, j):
        """The share for whom the other sex has a partner. Debuts are served first."""
        theirs = sum(made[each, 1 - g, j, i] for each in ((MARRY,) if kind == MARRY else (DEBUT, FORM)))
        return np.clip((theirs - (kind == FORM) * made[DEBUT, g, i, j]) / made[kind, g, i, j], 0, 1)

    def grow_older(self):
        """Those who turn ten are left out. Virgins become single at 30."""
        before = dict(self.people)
        for (g, state), people in before.items():
            singly = self.single_ages[g] if self.v["AgeingByState"] else self.single_ages[g].sum(1, keepdims=True)
            moving = people * over(singly[4], singly.sum(0)) * (BANDS < 15)
            arriving = np.roll(moving, 1, axis=1)
            experienced = arriving * (state.virgin & (BANDS >= 4))
            self.people[g, state] = self.people[g, state] - moving + arriving - experienced
            self.people[g, State(state.risk)] = self.people[g, State(state.risk)] + experienced
