"""The chart sheets of the user guide's Appendix D. Lines are the model's, and markers are observations."""

from collections.abc import Iterator, Sequence

from assa_xl.sheets.axes import AGE_AT_INFECTION, ROUTE
from assa_xl.sheets.charts import data
from assa_xl.sheets.charts.drawing import (
    BLACK,
    BLUE,
    GREEN,
    ORANGE,
    PURPLE,
    UNSEEN,
    VERMILION,
    Cells,
    Chart,
    Kind,
    Look,
    Plot,
    Scale,
    markers,
)
from assa_xl.sheets.observations import BROAD_AGES
from assa_xl.sheets.tables import Label

LOOKS = (
    (BLUE, "solid", "circle"),
    (VERMILION, "dash", "square"),
    (GREEN, "dash_dot", "triangle"),
    (PURPLE, "square_dot", "diamond"),
    (ORANGE, "long_dash", "x"),
)
_MALE, _FEMALE = BLUE, VERMILION
YEAR, _AGES = Scale("Year", "0"), Scale("Age group (years)")
AT_JULY, FROM_JULY = Scale("Year (at 1 July)", "0"), Scale("Year (twelve months from 1 July)", "0")
PREVALENCE = Scale("HIV prevalence (% infected)", "0%", 0)
_COLUMNS = {table.name: table.columns.labels for table in data.TABLES}


def yearly(name: str, column: str, colour: str, dash: str = "solid", table: str = "ChartYears") -> Plot:
    return Plot(name, Cells(table, column="Year"), Cells(table, column=column), Look(colour, dash))


def frame(column: str) -> Plot:
    """Without it, the axes of a projection of no years, or of few, are absurdly long or repeat their labels."""
    return Plot("Frame", Cells("ChartFrame", column="Year"), Cells("ChartFrame", column=column), UNSEEN)


def surveyed(name: str, table: str, column: str, look: Look) -> Plot:
    return Plot(name, Cells(table, labels=True), Cells(table, column=column), look)


def _by_age(table: str, looks: Sequence[Look]) -> tuple[Plot, ...]:
    return tuple(
        Plot(Cells(f"{table}Legend", column), Cells(table, labels=True), Cells(table, column=column), look)
        for column, look in zip(_COLUMNS[table], looks, strict=True)
    )


def paired(groups: Sequence[Label], surveys: str, prefix: str, table: str = "ChartYears") -> Iterator[Plot]:
    """For each age group, the model's column of that name after `prefix`, and the surveys."""
    for ages, (colour, dash, shape) in zip(groups, LOOKS, strict=True):
        line = yearly(f"{ages}: model", f"{prefix}{ages}", colour, dash, table)
        yield line if "Year" in _COLUMNS.get(table, ("Year",)) else line._replace(x=Cells(table, labels=True))
        yield surveyed(f"{ages}: survey", surveys, str(ages), markers(colour, shape))


def _like_years(table: str) -> tuple[Plot, ...]:
    """A year's markers and line share a colour."""
    looks = [
        look for k in data.SHOWN_YEARS for look in (markers(*LOOKS[k - 1][::2]), Look(LOOKS[k - 1][0], LOOKS[k][1]))
    ]
    return _by_age(table, [*looks, Look(BLACK)][: len(_COLUMNS[table])])


def _household(sex: str) -> Chart:
    return Chart(
        f"Household Survey - {sex}",
        f"{sex} HIV prevalence by age: model and household surveys",
        Kind.CATEGORIES,
        _AGES,
        PREVALENCE,
        _like_years(f"Chart{sex}Household"),
        "Each survey stands beside the model at 1 July of its year. The surveys are blue cells of HIVTable, and are "
        "copied at each run.",
        by_group=False,
    )


def _reported_deaths(sex: str) -> Chart:
    return Chart(
        f"Reported deaths - {sex}",
        f"{sex} deaths by age: model and registered deaths",
        Kind.CATEGORIES,
        _AGES,
        Scale("Deaths in the year, from all causes", "#,##0", 0),
        _like_years(f"Chart{sex}Deaths"),
        "Registered deaths are the blue cells of MortTable, divided by completeness at each run. "
        "Single years are calendar years; the last line runs from 1 July.",
        by_group=False,
    )


def survival(*curves: tuple[str, str, str, Look]) -> Chart:
    """Each curve is a name, a table and its column, and a look."""
    return Chart(
        "Survival Curves",
        "Survival after HIV infection",
        Kind.XY,
        Scale("Completed years of infection", "0", 0, 40),
        Scale("Alive, if only AIDS kills (%)", "0%", 0, 1),
        tuple(surveyed(*curve) for curve in curves),
        "Each point is the share alive, at the last 1 July projected, of those infected that long before, with any "
        "treatment that they have had.",
    )


def _survival_curves() -> Iterator[tuple[str, str, str, Look]]:
    """The sexes may coincide, so a thin line runs through thick dashes."""
    for ages, (colour, *_) in zip(map(str, AGE_AT_INFECTION.labels), LOOKS, strict=False):
        yield f"Men infected at {ages}", "MaleSurviving", ages, Look(colour, width=1.25)
        yield f"Women infected at {ages}", "FemaleSurviving", ages, Look(colour, "dash", width=3)
    for route, look in zip(map(str, ROUTE.labels), (Look(BLACK, "square_dot"), Look(ORANGE, "dash_dot")), strict=True):
        yield f"Children: {route.lower()}", "MaleSurviving", route, look


SURVIVAL = survival(*_survival_curves())
CHARTS = (
    Chart(
        "AIDS Age Profile",
        "Age profile of AIDS cases",
        Kind.CATEGORIES,
        _AGES,
        Scale("Share of each sex's cases aged 15 and over (%)", "0%", 0),
        _by_age(
            "ChartCases",
            [
                *(markers(_MALE, "square"), markers(_FEMALE, "circle")),
                *(Look(_MALE, width=3), Look(_FEMALE, width=1.5)),
                *(Look(_MALE, "dash"), Look(_FEMALE, "square_dot")),
            ],
        ),
        "The model's lines are the AIDS sick at 1 July. Reported cases are blue cells of HIVTable, "
        "turned into shares at each run.",
    ),
    Chart(
        "HIV Prevalence",
        "HIV prevalence by risk group and sex",
        Kind.XY,
        AT_JULY,
        PREVALENCE,
        (
            yearly("Female PRO", "Female PRO", BLACK, "dash_dot"),
            yearly("Female STD", "Female STD", _FEMALE, "dash"),
            yearly("Male STD", "Male STD", _MALE, "square_dot"),
            yearly("All women aged 15-49", "Female 15-49", ORANGE),
            yearly("All men aged 15-49", "Male 15-49", _MALE),
            frame("Share"),
        ),
        "PRO is the group at highest risk, and STD those who often have other sexually transmitted diseases; "
        "both are aged 14-59.",
        from_start=True,
    ),
    Chart(
        "ANC Age Prevalence",
        "HIV prevalence at public antenatal clinics, by age group",
        Kind.XY,
        YEAR,
        PREVALENCE,
        (*paired(data.SURVEYED_AGES, "AntenatalObserved", "Antenatal "), frame("Share")),
        "A year's survey stands beside the model's births in the twelve months from 1 July. "
        "The surveys are blue cells of HIVTable.",
        from_start=True,
        by_group=False,
    ),
    Chart(
        "ANC Age Profile",
        "Age profile of HIV prevalence at public antenatal clinics",
        Kind.CATEGORIES,
        _AGES,
        PREVALENCE,
        (*_like_years("ChartAntenatalYears"), *_by_age("ChartAntenatal", [Look(BLACK)])),
        "Each survey stands beside the model of its own year. The surveys are blue cells of HIVTable, and are copied "
        "at each run.",
    ),
    Chart(
        "Calibration",
        "HIV prevalence among women: model and surveys",
        Kind.XY,
        YEAR,
        PREVALENCE,
        (
            yearly("Antenatal: model", "Antenatal", BLACK),
            surveyed("Antenatal: surveys", "AntenatalObserved", "all", markers(BLACK, "circle")),
            yearly("PRO: model", "Female PRO", VERMILION, "dash_dot"),
            surveyed("Sex workers: surveys", "HighRiskObserved", "Sex workers", markers(VERMILION, "triangle")),
            yearly("STD: model", "Female STD", BLUE, "dash"),
            surveyed("STD clinics: surveys", "HighRiskObserved", "STD clinics", markers(BLUE, "square")),
            yearly("RSK: model", "Female RSK", GREEN, "square_dot"),
            surveyed("Antenatal: targets", "PrevalenceTargets", "Antenatal", markers(BLACK, "x")),
            surveyed("Sex workers: targets", "PrevalenceTargets", "Sex workers", markers(VERMILION, "plus")),
            surveyed("STD clinics: targets", "PrevalenceTargets", "STD clinics", markers(BLUE, "star")),
            frame("Share"),
        ),
        "Surveys and targets are blue cells of HIVTable. Sex workers and STD clinic patients resemble the PRO and "
        "STD groups only roughly.",
        from_start=True,
    ),
    Chart(
        "Cumulative Deaths",
        "Cumulative AIDS deaths",
        Kind.XY,
        AT_JULY,
        Scale("AIDS deaths since the start of the projection", "#,##0", 0),
        (yearly("Cumulative AIDS deaths", "Cumulative AIDS deaths", VERMILION), frame("Count")),
        from_start=True,
    ),
    Chart(
        "Deaths",
        "New HIV infections and deaths",
        Kind.XY,
        FROM_JULY,
        Scale("People a year", "#,##0", 0),
        (
            yearly("New HIV infections", "New infections", BLUE, "dash"),
            yearly("AIDS deaths", "AIDS deaths", VERMILION),
            yearly("Deaths from other causes", "Non-AIDS deaths", BLACK, "square_dot"),
            frame("Count"),
        ),
        from_start=True,
    ),
    Chart(
        "Pyramid",
        "Population by age and sex",
        Kind.PYRAMID,
        _AGES,
        Scale("People", "#,##0;#,##0"),
        _by_age("ChartPyramid", [Look(_MALE), Look(ORANGE)]),
    ),
    Chart(
        "Mortality",
        "Mortality by age, with and without AIDS",
        Kind.XY,
        Scale("Exact age x (years)", "0", 0, 90),
        Scale("qx: chance of dying within a year (logarithmic scale)", high=1, log=True),
        _by_age("ChartMortality", [Look(_MALE), Look(ORANGE), Look(_MALE, "dash"), Look(ORANGE, "square_dot")]),
        groups_last=True,
    ),
    _reported_deaths("Female"),
    _reported_deaths("Male"),
    _household("Female"),
    _household("Male"),
    Chart(
        "Household Survey - Ages",
        "HIV prevalence by broad age group: model and household surveys",
        Kind.XY,
        AT_JULY,
        PREVALENCE,
        (*paired(BROAD_AGES.labels, "HouseholdObserved", "", "ChartBroadAges"), frame("Share")),
        "Both sexes, from 1990 to 2030. The surveys are blue cells of HIVTable: a province has these, and the nation "
        "those by age and sex.",
        from_start=True,
        by_group=False,
    ),
    Chart(
        "Activity Curves",
        "Sexual activity by age",
        Kind.XY,
        Scale("Age (years)", "0", 10, 60),
        Scale("Index of activity (women's mean is 1)", "0.0", 0),
        (
            surveyed("Men", "Activity", "Male", Look(_MALE)),
            surveyed("Women", "Activity", "Female", Look(_FEMALE, "dash")),
        ),
        "From SexActivity. The men's curve follows from the women's, and from the ages of their partners.",
    ),
    Chart(
        "Partner Ages",
        "Ages of women's partners",
        Kind.XY,
        Scale("His age (years)", "0", 10, 60),
        Scale("Share of her partners (%)", "0%", 0),
        tuple(
            Plot(f"Women aged {age}", Cells("PartnerAges", across=True), Cells("PartnerAges", age), Look(colour, dash))
            for age, (colour, dash, _) in zip((17, 22, 27, 37, 47), LOOKS, strict=True)
        ),
        "From SexActivity. Partners over 59 are left out.",
    ),
    SURVIVAL,
)
