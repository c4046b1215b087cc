"""The red cells, sheet by sheet."""

from dataclasses import replace
from typing import Any

from assa_xl.sheets import assumptions as lite
from assa_xl.sheets.axes import ANTENATAL_AGES, ROUTE, SEX, bands
from assa_xl.sheets.tables import FACTOR, SHARE, SWITCH, UNLABELLED, Axis, Input, Table, Unit, axis, numbered

PAPER = "Johnson and others (2009)"
AGES = Axis("Ages", (*bands(10, 84), "85+"))
MORTALITY_AGES = Axis("Ages", ("B", *range(10), *AGES.labels))
MORTALITY_YEARS, FERTILITY_YEARS = (1985, 1995, 2025), (1985, 1992, 2000, 2010, 2025)
FIRST_YEAR = 1985  # of the rise in condom use, and of the roll-out as shipped
LEVERS = axis(
    *("Concurrency", "Partner acquisition", "Sexual debut", "Sex worker contacts", "Marriage"),
    *("Unprotected non-spousal sex", "Unprotected spousal sex"),
)
_DISEASE = axis("Acute", "Asymptomatic", "Pre-AIDS", "AIDS", "On ART", title="HIV state")
_RELATIONSHIP = axis("Non-spousal", "Spousal", "Commercial")
_POSTERIOR = f"{PAPER}, Table 3: the posterior mean, which they fitted"
_BEHAVIOUR, _TABLE_2 = f"{PAPER}, 2.2", f"{PAPER}, Table 2"
_STAND_IN = "The inputs of a later version of the authors' model, standing in for Table 1"
_REDUCED = "Fitted to the inputs of a later version of the authors' model, standing in for Table 1"
_PROGRAM = "A later version of the authors' model: the paper does not say"
_LITE = "Fitted to the rates of ASSA2003 lite, as tabulated by the paper's authors"
_ASSA = "Our choice, after Johnson & Dorrington (2006): the paper does not say"
_YEARLY = Unit("a yearly rate", "0.0000", 0, 100)
_NUMBER = Unit("a number", "0.000", 0, 1000)
_YEARS = Unit("a number of years", "0.00", 0.1, 200)
_SMALL = Unit("a probability", "0.000%", 0, 1)
_BETWEEN = "Between these years it changes by a constant factor a year, and beyond them it stays as it is."


def _red(name: str, at: str, rows: Axis, title: str, unit: Unit, meaning: str, source: str, **more: Any) -> Input:
    columns = more.pop("columns", UNLABELLED)
    return Input(name, at, rows, columns, title=title, unit=unit, meaning=meaning, source=source, **more)


def _line(name: str, at: str, title: str, unit: Unit, meaning: str, source: str, **more: Any) -> Input:
    """One row, whose label is its title."""
    return _red(name, at, axis(title), title, unit, meaning, source, **more)


def _column(name: str, at: str, rows: Axis, title: str, unit: Unit, meaning: str, source: str, **more: Any) -> Input:
    """One column, beside others that share the row labels in column A."""
    gap = ord(at[0]) - ord("A")
    return _red(name, at, rows, title, unit, meaning, source, columns=axis(title), label_gap=gap, **more)


def _borrowed(name: str, **changes: Any) -> Table:
    return replace(next(table for table in lite.TABLES if table.name == name), **changes)


# fmt: off
FRONT: list[Table] = [
    _borrowed("StartTotals"),
    _borrowed("TargetYear"),
    _line("HighRiskShare", "C9", "Share at high risk", SHARE,
          "Those who may have two partners at once, or buy or sell sex. People are allocated at 10, for life.",
          _BEHAVIOUR, columns=SEX, heading="Risk groups and partner acquisition"),
    _line("PartnerRate", "C10", "New partners a year", _NUMBER,
          "The rate wished for by a single, HIV-negative, high-risk person aged 15-19.",
          _BEHAVIOUR, columns=SEX, header=False),
    _red("RelativePartnerRate", "C14", axis("With a non-spousal partner", "With a spouse", "Low risk"),
         "Relative rate of partner acquisition", FACTOR,
         "As a multiple of the rate of a single, high-risk person of the same age and sex.",
         _POSTERIOR, columns=SEX, heading="Relative rates of partner acquisition"),
    _line("Mixing", "C19", "Degree of mixing", Unit("a degree", "0.00", 0, 1),
          "At 0 people seek partners only in their own risk group, and at 1 they have no preference.",
          _POSTERIOR, heading="Forming partnerships"),
    _line("GenderEquality", "C20", "Gender equality factor", Unit("a weight", "0.00", 0, 1),
          "The weight of women's wishes, against men's, in the number of partnerships and marriages.",
          f"{PAPER}, Appendix A"),
    _line("ExactBalance", "C21", "Balance the sexes exactly", SWITCH,
          "With No, only the rates are balanced, as in the paper, and the sexes' numbers of new partnerships differ. "
          "With Yes, those left over in a month stay as they were.", "Our choice"),
    _line("SpousesAlike", "C22", "Follow spouses' HIV status", SWITCH,
          "With Yes, the spouse of an HIV-negative person is like the married whose spouses are negative. With No, "
          "like all the married, so that someone infected by a spouse is a risk to others' spouses.",
          "No is as in the authors' model. Yes is ours, and needs Transmission to be fitted again"),
    _red("Transmission", "C26", _RELATIONSHIP, "Chance of transmission in one act", _SMALL,
         "Without a condom, on average over untreated infection, between partners of different risk groups, and to a "
         "woman aged 25 or over. The HIV Disease sheet has the multiples for the others.",
         f"{_POSTERIOR}. Commercial sex: the table's notes",
         columns=axis("To men", "To women"), heading="Transmission in one act of sex"),
    _line("InitialPrevalence", "C31", "Initial prevalence at high risk", _SMALL,
          "Among sexually experienced high-risk people aged 15-49, at the start. They are asymptomatic.",
          _POSTERIOR, heading="Start of the epidemic"),
    _red("BehaviourChange", "C34", LEVERS, "Multiple of the usual behaviour", FACTOR,
         "1 is no change. To change it from a given year, use a scenario or the Changes sheet. Concurrency is the "
         "partner acquisition of those who have a partner. Unprotected sex cannot exceed all sex.",
         f"{PAPER}, 2.5", heading="Behaviour change, as multiples"),
    _borrowed("StartYear", at="C43"),
    _borrowed("ShownYear", at="C44"),
]

BEHAVIOUR: list[Table] = [
    _red("MarriageRate", "B5", AGES, "Yearly rate of marriage", _YEARLY,
         "Of all who are unmarried, before the sexes are balanced. Cohabiting counts as marriage.",
         _STAND_IN, columns=SEX, heading="Marriage"),
    _red("SeparationRate", "F5", AGES, "Yearly rate of separation", _YEARLY,
         "Of the married, other than by death.", _STAND_IN, columns=SEX, heading="Separation"),
    _red("DebutRate", "J5", AGES.part(0, 4), "Yearly rate of sexual debut", _YEARLY,
         "Of high-risk virgins. Those who are left become single and experienced at 30.",
         _STAND_IN, columns=SEX, heading="Sexual debut"),
    _line("LowRiskDebut", "J10", "Relative debut at low risk", FACTOR,
          "As a multiple of the high-risk rate.", _BEHAVIOUR),
    _red("PartnerRateAges", "J14", axis("Mean", "Standard deviation"), "Age curve of partner acquisition", _YEARS,
         "The rate follows a gamma density in the years since age 10, with this mean and standard deviation.",
         _STAND_IN, columns=SEX, heading="Partner acquisition: years since age 10"),
    _line("PartnershipYears", "J18", "Years a non-spousal one lasts", _YEARS,
          "On average, if it does not end in marriage or death.", _BEHAVIOUR, heading="Partnerships"),
    _line("NonSpousalActs", "J19", "Non-spousal acts a month", _NUMBER, "In each partnership.", _BEHAVIOUR),
    _line("SpousalActs", "J20", "Spousal acts a month", _NUMBER, "If the wife is aged 20-24.", _BEHAVIOUR),
    _line("SpousalActsHalving", "J21", "Years in which they halve", _YEARS, "Of the wife's age.", _BEHAVIOUR),
    _line("MarriageMixing", "J22", "Spouses follow the mixing", SWITCH,
          "With Yes, the rate of marrying a high-risk partner is adjusted so that spouses' risk groups tend to follow "
          "the degree of mixing and the shares at high risk. With No, any partner is as likely to become a spouse.",
          _PROGRAM, formerly=0),
    *(
        _red(f"{sex}PartnerAges", at, AGES, f"Ages of {whose} partners", Unit("a number of years", "0.0", 0.1, 120),
             "The partners' ages are densest at the peak, and their density falls by a factor of e over each of the "
             "spreads below and above it.", _REDUCED,
             columns=axis("Peak", "Spread below", "Spread above"), heading=f"Ages of {whose} partners")
        for sex, whose, at in (("Male", "men's", "N5"), ("Female", "women's", "S5"))
    ),
]

SEX_WORK: list[Table] = [
    _line("SexWorkerContacts", "B4", "Contacts a year for each man", _NUMBER,
          "The average over all men aged 15-49 at the start. Only high-risk men make them.",
          _STAND_IN, heading="Clients"),
    _red("ClientAges", "B5", axis("Mean years since age 10", "Standard deviation"), "Age curve of contacts", _YEARS,
         "The rate of contacts follows a gamma density in the years since age 10.", _STAND_IN),
    _red("ClientFactor", "B9", axis("One non-spousal", "A spouse", "Two non-spousal", "A spouse and one other"),
         "Relative rate of contacts", FACTOR, "As a multiple of a single man's.",
         _BEHAVIOUR, heading="Relative contacts, by a man's partners"),
    _line("ClientsPerYear", "B15", "Acts with clients a year", Unit("a number", "#,##0", 1, 100_000),
          "Women are recruited so that each has about this many.", _BEHAVIOUR, heading="Sex workers"),
    _line("SexWorkExit", "B16", "Yearly rate of leaving", _YEARLY, "Of an HIV-negative sex worker.", _BEHAVIOUR),
    _red("SexWorkerAges", "B19", AGES.part(1, 7), "Share of sex workers", SHARE,
         "Recruits go to the ages that are short of their share. The shares are scaled to add up to 100%.",
         _STAND_IN, heading="Ages of sex workers"),
]

CONDOMS: list[Table] = [
    _column("InitialCondomUse", "B4", _RELATIONSHIP, "Use in 1985", SHARE,
            "The share of acts that are protected. Outside commercial sex, for a woman aged 15-19.",
            f"{_STAND_IN}. Commercial sex: {_BEHAVIOUR}", heading="Condom use"),
    _column("UltimateCondomUse", "C4", _RELATIONSHIP, "Ultimate use", SHARE,
            "The log odds of use move to this from their 1985 value, along a cumulative Weibull curve.",
            f"{_STAND_IN}. Commercial sex: {_BEHAVIOUR}"),
    _column("CondomMedian", "D4", _RELATIONSHIP, "Years to halfway", _YEARS,
            "The median of the Weibull curve, from 1985.", _STAND_IN),
    _column("CondomShape", "E4", _RELATIONSHIP, "Weibull shape", Unit("a shape", "0.00", 0.1, 20),
            "The higher it is, the more sudden the rise.", f"{_STAND_IN}. Commercial sex: our choice"),
    _line("CondomAgeEffect", "B9", "Fall in log odds a year of age", Unit("a slope", "0.000", -1, 1),
          "Of the woman's age, outside commercial sex.", _STAND_IN, heading="Age and effect"),
    _line("CondomEffectiveness", "B10", "Condom effectiveness", SHARE,
          "The reduction in the chance of transmission in a protected act.", f"{PAPER}, 2.3"),
]

DISEASE: list[Table] = [
    _column("StateYears", "B4", _DISEASE, "Mean years", _YEARS,
            "The same share leaves each month, by the rule below. People leave AIDS and ART by dying.",
            _TABLE_2, heading="Ages 10 and over"),
    _column("Infectiousness", "C4", _DISEASE, "Infectiousness", FACTOR,
            "It multiplies the chance of transmission in an act.", _TABLE_2),
    *(
        _column(name, at, _DISEASE, title, FACTOR, "As a multiple of the rate of the uninfected.", _TABLE_2)
        for name, at, title in (
            ("StatePartnerRate", "D4", "Partner acquisition"),
            ("StateSexWorkEntry", "E4", "Entry into sex work"),
            ("StateSexWorkExit", "F4", "Exit from sex work"),
            ("StateFertility", "G4", "Fertility"),
        )
    ),
    _column("ChildStateYears", "B12", _DISEASE.part(1), "Mean years as a child", _YEARS,
            "Babies infected at birth start at pre-AIDS, and those infected by breast milk are asymptomatic.",
            _ASSA, heading="Children under 10"),
    _column("MotherToChild", "B19", ROUTE, "Babies infected", SHARE,
            "Of the babies of HIV+ mothers, with no prevention. That by breast milk is of those not infected at birth.",
            _ASSA, heading="Mother-to-child transmission"),
    _column("PreventionEffect", "C22", ROUTE, "Reduction by prevention", SHARE,
            "Among mothers who are offered prevention, allowing for those who decline.", _ASSA),
    _red("RiskTransmission", "B27", axis("Both at high risk", "Both at low risk"), "Multiple of transmission", FACTOR,
         "Of the chance in each act, in and out of marriage but not in sex work.",
         _PROGRAM, heading="Transmission, by the partners' risk groups", formerly=1),
    _red("Susceptibility", "B31", AGES.part(0, 3), "Susceptibility of young women", FACTOR,
         "It multiplies the chance of transmission to a woman in each act, of any kind. From 25 it is 1.",
         _PROGRAM, heading="Susceptibility of young women", formerly=1),
    _line("AverageTransmission", "B36", "Transmission is an average", SWITCH,
          "With Yes, infectiousness is divided by its mean over the four untreated states, weighted by their years. "
          "With No, the chances of transmission are those from a partner whose infectiousness is 1.",
          _PROGRAM, heading="Rules at ages 10 and over", formerly=0),
    _line("YearsAsRates", "B37", "Years give rates of leaving", SWITCH,
          "With Yes, the monthly chance of leaving an HIV state is 1 - exp(-1 / (12 x years)), which adds half a "
          "month to each stay. With No, it is 1 / (12 x years).", _PROGRAM, formerly=0),
    _line("AgeingByState", "B38", "Ageing differs by HIV state", SWITCH,
          "With Yes, each HIV state has its own spread over the single ages of a five-year band, and so its own share "
          "that leaves the band each year. With No, all have the band's.",
          "After a later version of the authors' model, which tabulates the shares that we derive", formerly=0),
]

ROLLOUT: list[Table] = [
    _red("Rollout", "B4", axis("Starting ART", "Offered prevention"), "Roll-out", SHARE,
         "The share of those reaching AIDS who start ART, and of pregnant women who are offered prevention of "
         "mother-to-child transmission. The last year serves for all after it. Add a year by filling the next column.",
         "ASSA2003 lite, as tabulated by the paper's authors",
         columns=numbered("Year", FIRST_YEAR, 2010), by_year=True, heading="ART and prevention"),
]

DEMOGRAPHY: list[Table] = [
    *(
        _red(f"{sex}DeathRate", at, MORTALITY_AGES, f"{sex} non-AIDS mortality", Unit("a chance", "0.00000", 0, 0.99),
             f"The chance of dying within a year, by age last birthday. B is from birth to 1 July. {_BETWEEN}", _LITE,
             columns=axis(*MORTALITY_YEARS, title="year"), heading=f"{sex} non-AIDS mortality")
        for sex, at in (("Male", "B4"), ("Female", "G4"))
    ),
    _red("FertilityRate", "L4", ANTENATAL_AGES, "Fertility of HIV-negative women", Unit("a rate", "0.0000", 0, 1),
         f"Births a year to each woman. {_BETWEEN}", _LITE,
         columns=axis(*FERTILITY_YEARS, title="year"), heading="Fertility of HIV-negative women"),
    _borrowed("MaleBirthShare", at="L13"),
]
# fmt: on
