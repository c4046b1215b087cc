"""The shapes of what the kernels read and write.

An adult is anyone aged 10 or over. Adults are held by sex, state of behaviour and cell, where the cell of HIV
state s and five-year age x is s * BANDS + x.
"""

import numpy as np

from assa_xl.companions.partnerships.equations.states import MOST_MOVES, NO_MOVE, STATES

MONTHS = 12
CLEAR, ACUTE, ASYMPTOMATIC, PRE_AIDS, AIDS, ON_ART = range(6)
HIV = 6
BANDS = 16  # 10-14 to 85+
CELLS = HIV * BANDS
BAND_YEARS = 5
CHILD_AGES = 10
FIRST_BAND = 1 + CHILD_AGES  # the record's ages are those born in the year, 0 to 9 singly, and then the bands
SLOTS = FIRST_BAND + BANDS
DEBUT_BANDS = 4  # everyone is sexually experienced by 30
FERTILE_BANDS = 7  # from the second band, 15-19
UNMARRIED, EXTRAMARITAL, BY_SPOUSE, COMMERCIAL, BY_MOTHER = range(5)


def _record(**shapes: tuple[int, ...]) -> np.dtype:
    return np.dtype([(name, np.float64, shape) for name, shape in shapes.items()], align=True)


# One year's assumptions. Rates are yearly, and chances monthly unless they are said not to be.
RATES = _record(
    high_risk=(2,),
    debut=(2, 2, BANDS),  # sex, risk
    seeking=(2, 2, 3, CELLS),  # sex, risk, standing
    marriage=(2, BANDS),
    aiming=(),  # whether weddings aim at a mix of spouses
    spouse_mix=(2, 2, 2),  # that mix, by sex, own risk and the spouse's
    ending=(2, 2, BANDS),  # sex, kind of partnership
    mixing=(),
    equality=(),
    exact_balance=(),
    partner_ages=(2, BANDS, BANDS),  # sex, the partner's age, own age
    # By the sex at risk, kind of partnership, how many of the two are at low risk, and the partner's HIV state with
    # the woman's age.
    transmission=(2, 2, 3, CELLS),
    to_spouse=(2, 3, CELLS),  # the same, by the sex, HIV state and age of the infected one
    couples_alike=(),
    visits=(5, BANDS),  # by standing
    paid_transmission=(2, HIV),  # in one act
    susceptibility=(BANDS,),  # of women
    clients=(),
    sex_worker_ages=(BANDS,),
    entry=(HIV,),
    leaving=(HIV,),
    progression=(2, HIV),  # adults and children
    starting_art=(),
    ageing_by_state=(),
    mortality=(2, SLOTS),  # for those born in the year, to its end
    force=(2, BANDS),  # the same mortality, as a rate
    aids_force=(HIV,),
    fertility=(FERTILE_BANDS,),
    relative_fertility=(HIV,),
    birth_share=(2,),
    from_mother=(2,),  # at birth and by breast milk, as shares of the births to HIV+ mothers
)

PEOPLE = _record(
    adults=(2, STATES, CELLS),
    children=(2, FIRST_BAND, HIV),
    couples=(2, 2, 2, 2, CELLS),  # the married by sex, own risk and the spouse's: all, and those whose spouse is clear
    single_ages=(2, BAND_YEARS, CELLS),  # by the year within a band; only the proportions within a band count
)

WORK = _record(
    pool=(2, 2, 2, 2, CELLS),  # partnerships held, by sex, kind, own risk and the partner's
    risk=(2, 2, 2, 2, BANDS),  # of infection by one such partner
    bereavement=(2, 2, 2, 2, BANDS),  # the force of mortality of one such partner
    partner_clear=(2, 2, 2, 2, BANDS),  # the chance that such a partner of a clear person is clear
    caught=(2, 2, 2, 2, BANDS),  # the married infected, by sex, own risk, the spouse's, and outside or by the spouse
    wed=(2, 2, 2, CELLS),
    weight=(BANDS,),
    paid_risk=(2,),  # a month's force: on a man who visits once a year, and on a sex worker of susceptibility 1
    clear=(BANDS,),  # of one sex, before the month's infections
    incident=(BANDS,),
    demand=(),
    infected=(BANDS,),
    wanted=(2, 3, 2, 2),  # sex; DEBUT, FORM or MARRY; own risk; the partner's
    made=(2, 3, 2, 2),
    factor=(2, 3, 2, 2),
    preference=(2, 2, 2),
    wedding=(2, 2, 2, BANDS),  # sex, own risk, the partner's
    recruiting=(BANDS,),
    chance=(2, NO_MOVE + 1, CELLS),
    flow=(2, STATES, MOST_MOVES, CELLS),
)

FLOWS = _record(
    infections=(2, 5, SLOTS),  # by route
    aids_deaths=(2, SLOTS),
    other_deaths=(2, SLOTS),
    starting_art=(2, SLOTS),
    births=(2,),
    mothers=(2, FERTILE_BANDS),  # births to all mothers, and to those with HIV
    woman_years=(FERTILE_BANDS,),
    partnerships=(2, 2, 2, 2),  # begun, by sex, kind, own risk and the partner's
    paid_contacts=(),
)
