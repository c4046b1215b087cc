"""The axes of the model, and the three records that a year works on."""

from typing import NamedTuple

import numpy as np

from assa_xl.compiling.kernels import Array

MALE, FEMALE, SEXES = 0, 1, 2
PRO, STD, RSK, NOT, GROUPS = 0, 1, 2, 3, 4
AT_RISK = 3  # the groups before NOT
AGES = 91
ADULT, OLD = 14, 60  # the first age of each
ACTIVE = OLD - ADULT
FERTILE = 50 - ADULT
EXPERIENCED = 25  # the age by which everyone is sexually experienced
BANDS = 7  # of antenatal ages: 15-19 (with 14) to 45-49

AIDS, ON_ART, OFF_ART, STAGES = 3, 4, 5, 6  # WHO stages 1-4 are 0-3
PRE_AIDS = 2  # the stage in which children count until they have AIDS

# A `course` is the progression of one kind of infection: three ages at infection for each sex, then
# infection at birth and by breast milk.
PIVOTS = 3
BIRTH_COURSE, MILK_COURSE, COURSES = 6, 7, 8
# `elapsed` counts years from the start of the year of infection: 0 is this year's new infections, and
# anyone else has been infected for `elapsed - 1` completed years.
ELAPSED = AGES + 2
COHORTS = ELAPSED - 1  # those that have a next year
ADULT_ELAPSED = AGES - ADULT
STAY = 30  # years in one stage that are told apart; the last year's rate of leaving continues

AT_BIRTH, EARLY_MILK, LATE_MILK, ROUTES = 0, 1, 2, 3  # milk: before or after the first 1 July

STD_CARE, MARKETING, VCT, MTCTP, DUAL_THERAPY, ART_MEN, ART_WOMEN, ART_CHILDREN, PROGRAMMES = range(9)
UNEXPOSED, EXPOSED, FIRST_STAGE, TEST_CLASSES = 0, 1, 2, 8  # NOT; at risk and HIV-negative; six stages

# SA2025 follows each WHO stage by its care, in steps. Girls infected by their mothers have two courses of their own.
CARE_COURSES, WHO_STAGES, STEPS = COURSES + 2, AIDS + 1, 4
UNDIAGNOSED, DIAGNOSED, TREATED, INTERRUPTED = range(4)
FIFTEEN, ADULT_BAND = 15, 3  # the bands before it are infants, 1-4 and 5-14
PROGRESSING, RELAPSING, DYING, RECOVERING, DIAGNOSING, INTERRUPTING, RETURNING, STARTING, HURRYING, MOVES = range(10)
ONSETS, DIAGNOSES, FIRST_STARTS, RESTARTS, INTERRUPTIONS, CARE_FLOWS = range(6)
# Ways to count the people behind a course: next July's, and then, from NOW, the same three at the start of the year
CHILDREN, ADULTS, EVERYONE, NOW = range(4)
PRESENT = NOW + EVERYONE
DIAGNOSED_SHARE, TREATED_SHARE, TREATED_NUMBER = range(3)  # what a goal may be set for
UNAWARE, TREATED_SICK, CARE_KINDS = 4, 5, 6  # the kinds before these are the interrupted in each WHO stage
ORAL, INJECTABLE = 0, 1
AWARE, SUPPRESSED, CIRCUMCISED, ON_PREP = range(4)  # in a year's record; then the second kind of PrEP
FIRST_PROGRAMME_YEAR, PROGRAMME_YEARS = 1985, 76

MINORS = 18
SAFE, CLEAR, POSITIVE, MOTHERS = 0, 1, 2, 3  # a mother at the birth: NOT; at risk and negative; infected
NEGATIVE, SINCE, BEFORE, STATUSES = 0, 1, 2, 3  # a parent now: infected since or before the birth


def _record(**shapes: tuple[int, ...]) -> np.dtype:
    return np.dtype([(name, np.float64, shape) for name, shape in shapes.items()])


class Tables(NamedTuple):
    """The demographic tables, whose number of years varies. Axes: year, age."""

    male_mortality: Array
    female_mortality: Array
    non_hiv_fertility: Array
    male_migration: Array
    female_migration: Array


TABLE_AGES = (AGES, AGES, FERTILE - 1, AGES, AGES)

# For assumptions that a model, or the reference figures, lack. Any other is 0, which switches its process off.
NEUTRAL = {
    **dict.fromkeys(("pro_fert", "std_fert", "rsk_fert", "start_ratio", "reduction_factor"), 1),
    **dict.fromkeys(("experienced_at_14", "children_reach_adulthood", "infectivity_per_log"), 1),
    "partner_age_origin": 13,
    "partner_age_cap": 59,
}

STATE = _record(
    year=(),
    years_run=(),
    negative=(SEXES, GROUPS, AGES),  # children and those before their debut are in NOT
    # Sexually infected. The last axis is the age at the start of the year of infection, less 14.
    infected=(SEXES, AT_RISK, ADULT_ELAPSED + 1, ACTIVE),
    vertical=(SEXES, ROUTES, GROUPS, AGES),  # infected by their mothers
    late_milk=(),  # share of HIV-negative infants whom breast milk will infect in the coming year
    aids_deaths_to_date=(SEXES, AGES),
    # Of those infected `elapsed` years ago, the share now in each stage, if only AIDS kills.
    course=(COURSES, STAGES, ELAPSED),
    course_by_stay=(COURSES, STAGES, STAY, ELAPSED),  # the same, by completed years in the stage
    stays=(COURSES, STAGES),  # how many of those years are in use
    # How many stages, from the first, are still as they were before ART; and their rates and yearly flows then.
    steady_stages=(COURSES,),
    steady_leaving=(COURSES, AIDS + 1, STAY + 1),
    steady_leavers=(COURSES, AIDS + 1, COHORTS),
    steady_stayed=(COURSES, AIDS + 1, ELAPSED),
    steady_arrived=(COURSES, AIDS + 1, ELAPSED),
    tested=(SEXES, TEST_CLASSES),  # share who have been tested
    counselled=(SEXES, TEST_CLASSES),  # share who still behave as counselled
    # Share of each birth cohort's parents who are alive. The last two axes are the child's age plus 1,
    # and the parent's age at the start of the year of birth, less 14.
    parents=(SEXES, MOTHERS, STATUSES, MINORS + 1, ADULT_ELAPSED),
    parent_alive=(SEXES, MOTHERS, MINORS + 1),
    born_to=(MOTHERS, MINORS + 1),  # share of the children whom their mother did not infect
    # SA2025
    care=(CARE_COURSES, ELAPSED, 4, WHO_STAGES),  # share of the survivors, by status and stage
    newly_infected=(CARE_COURSES,),  # last year
    circumcised=(GROUPS, AGES),  # share of HIV-negative men
    # The rates that continue where a programme has no number
    starting=(2, 3),  # children's and adults' scale of starting ART, in the last three years with a goal
    surplus=(2, 3),  # the chance in a step with which those beyond the goal interrupted, in the same years
    testing_rate=(),
    circumcision_rate=(),
    prep_rate=(2,),
)

WORK = _record(
    # The same in every year
    activity=(SEXES, ACTIVE),
    root_activity=(SEXES, ACTIVE),
    partner_age=(ACTIVE, ADULT_ELAPSED),  # f(y|x): woman's age 14-59, man's age 14-90
    own_age=(SEXES, ACTIVE, ACTIVE),  # h(y|x), stored as sex, partner's age y, own age x
    per_father=(FERTILE,),
    susceptibility=(ACTIVE,),
    experienced=(AGES,),  # share who are sexually experienced
    settled=(2, SEXES, GROUPS, AGES),  # share in each risk group: residents, immigrants
    debut=(SEXES, AT_RISK, AGES),  # share of NOT who join each group on reaching the age
    leaving=(COURSES, STAGES, STAY + 1),  # chance of leaving: first six months, then each year
    pivot_weight=(2, ACTIVE),  # on the youngest and the oldest pivot, by age at infection
    fertility_ratio=(FERTILE, FERTILE),  # HIV+ over HIV-negative: elapsed, age at infection
    relative_fertility=(GROUPS,),
    # The year's rates
    coverage=(PROGRAMMES,),
    art_uptake=(COURSES, AIDS + 1),  # share of those who enter each stage
    art_death=(COURSES, 2),  # first six months, later years
    art_stop=(COURSES, 2),
    condom_use=(AT_RISK, ACTIVE),
    transmission=(SEXES, AT_RISK, AT_RISK),  # to this sex: own group, partner's group
    infectivity=(STAGES,),
    perinatal=(),
    breast_milk=(),
    fertility=(FERTILE,),  # HIV-negative, by age at the start of the year
    migrants=(SEXES, AGES),
    # Progression
    per_survivor=(COURSES, ELAPSED),
    stage_share=(CARE_COURSES, STAGES, ELAPSED),
    aids_mortality=(CARE_COURSES, ELAPSED),
    aids_onset=(CARE_COURSES, ELAPSED),  # of the survivors at the start of the year
    art_start=(CARE_COURSES, ELAPSED),
    moving=(COHORTS,),  # from one stage to the next
    stayed=(COURSES, STAGES, ELAPSED),
    arrived=(COURSES, STAGES, ELAPSED),
    # The population at the start of the year
    cell_share=(SEXES, ADULT_ELAPSED, STAGES, ACTIVE),
    cell_mortality=(SEXES, ADULT_ELAPSED, ACTIVE),
    staged=(SEXES, GROUPS, STAGES, AGES),
    positive=(SEXES, GROUPS, AGES),
    adults_by_elapsed=(SEXES, ELAPSED),
    # Infection
    partners=(SEXES, AT_RISK),
    mixing=(SEXES, AT_RISK, AT_RISK),
    sex_frequency=(SEXES, STAGES),  # D
    unprotected=(SEXES, STAGES),  # R
    chance=(STAGES * ACTIVE,),
    tries=(STAGES * ACTIVE,),
    partner_stage=(AT_RISK, STAGES, ACTIVE),  # p
    partner_risk=(ACTIVE,),
    infection=(SEXES, AT_RISK, ACTIVE),
    # Births and deaths
    group_fertility=(GROUPS, FERTILE),
    fertility_scaling=(FERTILE,),
    births=(2, GROUPS, FERTILE),  # to HIV-negative, HIV+ mothers
    newborn=(SEXES, ROUTES),  # HIV-negative, infected at birth, infected by milk before 1 July
    late_milk=(),
    aids_risk=(SEXES, GROUPS, AGES),  # AIDS deaths, were there no other cause
    recent=(2, SEXES, MINORS, AGES),  # people and their AIDS risk, up to each `elapsed`
    aids_deaths=(SEXES, GROUPS, AGES),
    other_deaths=(2, SEXES, GROUPS, AGES),  # HIV-negative, infected
    debutants=(SEXES,),
    parent_rates=(4, ADULT_ELAPSED),
    parent_lost=(SEXES, MOTHERS, MINORS),
    group_migrants=(SEXES, GROUPS, AGES),
    growth=(GROUPS, AGES),
    # SA2025
    girls=(),  # what to add to a boy's course
    by_custom=(AGES,),  # share circumcised without the campaign
    care_rates=(CARE_COURSES, ADULT_BAND + 1, MOVES, WHO_STAGES),
    care_flow=(CARE_COURSES, ELAPSED, CARE_FLOWS),  # of the survivors at the start of the year
    care_share=(CARE_COURSES, CARE_KINDS, ELAPSED),
    cared=(SEXES, GROUPS, CARE_KINDS, AGES),
    behind=(PRESENT + 1, CARE_COURSES, ELAPSED),
    waiting=(2, CARE_COURSES * (ADULT_BAND + 1) * WHO_STAGES),  # people, and their weights
    at_start=(PRESENT + 1, 3),  # by way of counting, and goal
    tested=(2,),
    started=(2,),
    stopped=(2,),
    aged_15_up=(),
    mothers=(2, GROUPS, FERTILE),  # of births to the infected, the shares on ART and newly infected
    flow=(4, ELAPSED),  # scratch: no process relies on what another left here
)

# Counts, which add up over population groups, except for the fields in RATES. An age axis of AGES + 1
# starts with those born during the year; otherwise age is at the start of the year.
RECORD = _record(
    year=(),
    population=(SEXES, AGES),
    stage=(SEXES, STAGES, AGES),
    aids_sick=(SEXES, AGES),
    aids_deaths_to_date=(SEXES, AGES),
    adults=(2, SEXES, GROUPS),  # aged 14-59: HIV-negative, infected
    vertical=(SEXES, 2),  # living with HIV from birth, from breast milk
    orphans=(SEXES, 3, MINORS),  # maternal, paternal, dual
    know_status=(SEXES,),
    new_infections=(SEXES, AGES + 1),
    group_infections=(SEXES, AT_RISK),
    vertical_infections=(2,),  # at birth, by breast milk
    aids_deaths=(SEXES, AGES + 1),
    other_deaths=(SEXES, AGES + 1),
    net_migrants=(SEXES, AGES),  # by age at the end of the year
    births=(SEXES,),
    births_by_mother=(2, FERTILE),  # HIV-negative, HIV+
    births_by_group=(GROUPS,),
    woman_years=(FERTILE,),
    clinic_births=(2, BANDS),  # all, HIV+
    new_maternal_orphans=(SEXES, MINORS),
    new_aids=(SEXES, 2),  # children, adults
    starting_art=(SEXES, 2),
    vct_tests=(SEXES,),
    mtctp=(2,),  # pregnant women tested, and given antiretrovirals
    exact_mortality=(SEXES, AGES),  # non-AIDS, from one birthday to the next
    mortality=(SEXES, AGES + 1),  # non-AIDS, by age last birthday
    coverage=(PROGRAMMES,),
    # SA2025
    care=(SEXES, ON_PREP + 2, AGES),
    care_flows=(SEXES, 2, CARE_FLOWS),  # children, adults
    hiv_tests=(),
    circumcisions=(),
)
RATES = ("year", "exact_mortality", "mortality", "coverage")
