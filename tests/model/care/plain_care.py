"""A year of diagnosis and treatment in plain loops, from docs/sa2025-equations.md. It shares no engine code."""

from collections import defaultdict
from itertools import product

from tests.model.care.plain_care_rates import (
    ADULTS,
    CHILDREN,
    DIAGNOSED,
    FIRST_YEAR,
    GROWN,
    INTERRUPTED,
    STATUSES,
    TREATED,
    UNDIAGNOSED,
    WHO,
    chance,
    least,
)
from tests.model.plain_rates import AIDS, BIRTH, MILK, PIVOTS, SEXES, share

ONSETS, DIAGNOSES, FIRST_STARTS, RESTARTS, INTERRUPTIONS = range(5)
WHO_STAGES, AWARE = range(4), (DIAGNOSED, TREATED, INTERRUPTED)


class Course:
    """One year's infections of one kind. `now` and `flows` are shares of those alive at the start of the year."""

    def __init__(self, s, how, year):
        self.s, self.how, self.year = s, how, year
        self.now = [[0.0] * 4 for _ in STATUSES]

    def begin(self, rates, year):
        elapsed, alive = year - self.year, self.total(STATUSES)
        band = sum(elapsed >= first for first in (2, 6, 15)) if self.how in (BIRTH, MILK) else GROWN
        self.who = ADULTS if band == GROWN else CHILDREN
        self.rates = [rates.of_course(year, self.s, self.how, band, t) for t in WHO_STAGES]
        self.now = [[share(n, alive) for n in stages] for stages in self.now]
        self.start, self.flows, self.dead = [list(stages) for stages in self.now], [0.0] * 5, 0.0
        # The people behind it: next July's children, next July's adults, and today's children and adults.
        self.behind, self.present = [0.0, 0.0], [0.0, 0.0]

    def total(self, statuses):
        return sum(sum(self.now[status]) for status in statuses)

    def move(self, t, source, target, flow, number):
        self.now[source][t] -= number
        self.now[target][t] += number
        self.flows[flow] += number

    def progress(self):
        after = [[0.0] * 4 for _ in STATUSES]
        for status, t in product(STATUSES, WHO_STAGES):
            n, r = self.now[status][t], self.rates[t]
            if status == TREATED:
                self.dead += n * r["death"]
                after[status][t] += n * (1 - r["death"]) * (1 - r["recovery"])
                after[status][max(0, t - 1)] += n * (1 - r["death"]) * r["recovery"]
                continue
            leaving = r["relapse" if status == INTERRUPTED else "progress"]
            after[status][t] += n * (1 - leaving)
            if t == AIDS:
                self.dead += n * leaving
            else:
                after[status][t + 1] += n * leaving
                self.flows[ONSETS] += n * leaving * (t + 1 == AIDS)
        self.now = after

    def diagnose(self, d):
        for t, r in enumerate(self.rates):
            self.move(t, UNDIAGNOSED, DIAGNOSED, DIAGNOSES, self.now[UNDIAGNOSED][t] * chance(d * r["diagnosis"]))

    def interrupt_and_return(self):
        for t, r in enumerate(self.rates):
            leaving, returning = self.now[TREATED][t] * r["interruption"], self.now[INTERRUPTED][t] * r["return"]
            self.move(t, TREATED, INTERRUPTED, INTERRUPTIONS, leaving)
            self.move(t, INTERRUPTED, TREATED, RESTARTS, returning)

    def start_art(self, name, scale):
        for (t, r), (status, flow) in product(
            enumerate(self.rates), ((DIAGNOSED, FIRST_STARTS), (INTERRUPTED, RESTARTS))
        ):
            self.move(t, status, TREATED, flow, self.now[status][t] * min(1.0, scale * r[name]))


class Care:
    def __init__(self, rates):
        self.rates, self.courses = rates, {}
        self.d, self.past_k, self.past_leaving = 0.0, ([], []), ([], [])

    def begin(self, year):
        self.year = year
        for s, how in product(SEXES, (*PIVOTS, BIRTH, MILK)):
            self.courses[s, how, year] = Course(s, how, year)
        for course in self.courses.values():
            course.begin(self.rates, year)

    def of(self, who):
        return [course for course in self.courses.values() if course.who == who]

    def count(self, statuses, ages):
        """Next July's people, as their care now stands."""
        return sum(c.behind[who] * c.total(statuses) for c in self.courses.values() for who in ages)

    def aim(self, goal, years, q, ages, part, whole=None):
        """The count of `part` to reach in step q. The goal is a number, or a share of `whole`."""

        def at_start(people):
            sizes = [(sum(getattr(c, people)[who] for who in ages), c.start) for c in self.courses.values()]
            counts = [sum(n * sum(start[s]) for n, start in sizes for s in of) for of in (part, whole or ())]
            return share(*counts) if whole else counts[0]

        today, survivors = at_start("present"), at_start("behind")
        next_july = today + (goal - today) / years
        return (survivors + (next_july - survivors) * q / 4) * (self.count(whole, ages) if whole else 1)

    def advance(self, adults):
        """Once the courses know who is behind them. `adults` is the population aged 15 and over."""
        r, year, everyone = self.rates, self.year, list(self.courses.values())
        if (tests := r.given("AdultTests", year)) is not None:
            self.d = min(1000.0, share(tests, adults))
        self.goals = [self.treatment_goal(who) for who in WHO]
        self.target = r.goal("DiagnosedTarget", year)
        before = range(max(year, FIRST_YEAR), year + self.target[0] - 1) if self.target else ()
        if any(r.given("AdultTests", each) is not None for each in before):
            self.target = None
        ds, ks, leaving = [0.0, 0.0], [0.0, 0.0], [0.0, 0.0]
        for q in (1, 2, 3, 4):
            for course in everyone:
                if q == 3 and course.year == year:
                    known = r.given("InfantsTested", year) * (course.how == BIRTH)
                    first = 2 if course.how in (BIRTH, MILK) else 0
                    course.now[UNDIAGNOSED][first] = 1.0
                    course.move(first, UNDIAGNOSED, DIAGNOSED, DIAGNOSES, known)
                course.progress()
            for who in WHO:
                ds[who] += self.diagnose(who, q) / 4
                k, surplus = self.treat(who, q)
                ks[who] += k / 4
                leaving[who] += surplus / 4
        self.tests = ds[ADULTS] * adults
        if self.target:
            self.d = ds[ADULTS]
        for who in WHO:
            if self.goals[who]:
                self.past_k[who].append(ks[who])
                self.past_leaving[who].append(leaving[who])

    def treatment_goal(self, who):
        """(years ahead, 0 for a number or 1 for a share, the figure), or None."""
        names = (("ChildrenOnArt", "PeopleOnArt")[who], "TreatedTarget")
        found = [(kind, self.rates.goal(name, self.year)) for kind, name in enumerate(names)]
        return min(((goal[0], kind, goal[1]) for kind, goal in found if goal and self.rates.ArtOn), default=None)

    def diagnose(self, who, q):
        courses, d = self.of(who), self.d * self.rates.given("TestingMultiple", self.year)
        if self.target:
            years, goal = self.target
            waiting = defaultdict(float)
            for c, t in product(courses, WHO_STAGES):
                waiting[c.rates[t]["diagnosis"]] += c.behind[who] * c.now[UNDIAGNOSED][t]
            d = 4 * least(waiting, self.aim(goal, years, q, [who], AWARE, STATUSES) - self.count(AWARE, [who]))
        for course in courses:
            course.diagnose(d)
        return d

    def treat(self, who, q):
        courses, multiple = self.of(who), self.rates.given("StartMultiple", self.year)
        for course in courses:
            course.interrupt_and_return()
            course.start_art("fast", 1.0 if self.goals[who] else multiple)
        held = sum(self.past_k[who][-3:]) / 3 * multiple, sum(self.past_leaving[who][-3:]) / 3
        k, leaving = self.meet_goal(who, q) if self.goals[who] else held
        for course in courses:
            surplus = [treated * leaving for treated in course.now[TREATED]]
            course.start_art("start", k)
            for t in WHO_STAGES:
                course.move(t, TREATED, INTERRUPTED, INTERRUPTIONS, surplus[t])
        return k, leaving

    def meet_goal(self, who, q):
        (years, is_share, goal), courses = self.goals[who], self.of(who)
        ages = [who] if is_share or who == CHILDREN else WHO
        gap = self.aim(goal, years, q, ages, [TREATED], AWARE if is_share else None) - self.count([TREATED], ages)
        if gap < 0:
            return 0.0, min(1.0, share(-gap, self.count([TREATED], [who])))
        waiting = defaultdict(float)
        for c, t in product(courses, WHO_STAGES):
            waiting[c.rates[t]["start"]] += c.behind[who] * (c.now[DIAGNOSED][t] + c.now[INTERRUPTED][t])
        return least(waiting, gap), 0.0
