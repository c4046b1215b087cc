"""The survival, staging and sex-specific HIVTable sheets: the course of infection."""

from collections.abc import Callable
from typing import Any

from assa_xl.cells import column_letters
from assa_xl.outputs import moves
from assa_xl.sheets.assumptions import GUIDE, PAPER
from assa_xl.sheets.axes import AGE, AGE_AT_INFECTION, DURATION, ROUTE, SEX, STAGE
from assa_xl.sheets.tables import RATE, SWITCH, Axis, Input, Output, Table, Unit, axis, numbered

_MEDIAN = Unit("a number of years", "0.000", 0, 100)
_SHAPE = Unit("a shape", "0.000", 0.1, 20)
_WEIBULL = "Time in each stage follows a Weibull distribution."
_ADULT_STAGES = Axis("Stage", (*STAGE.labels[:4], STAGE.labels[5]))
_CHILD_STAGES = axis("Pre-AIDS", "AIDS", "Off ART")
_TIME_IN_STAGE = Axis("Years in stage", ("First six months", *range(1, 31)))
_SINCE_INFECTION = numbered("Duration", 0, 40)
_AGE_AND_DURATION = Axis("Age \\ Duration", AGE.labels[15:])
_REACHED = "(empty for durations that the epidemic has not reached)"
_KINDS = Axis("", (*AGE_AT_INFECTION.labels, *ROUTE.labels))


def _weibull(prefix: str, who: str, rows: Axis, stages: Axis, source: str) -> list[Table]:
    return [
        Input(
            f"{prefix}StageMedian",
            "B5",
            rows,
            stages,
            heading="Median years in each stage",
            title=f"Median years in the stage, {who}",
            meaning=f"{_WEIBULL} Zero skips the stage.",
            unit=_MEDIAN,
            source=source,
        ),
        Input(
            f"{prefix}StageShape",
            "B11",
            rows,
            stages,
            heading="Weibull shape",
            title=f"Weibull shape of the stage, {who}",
            meaning=f"{_WEIBULL} A shape of 1 is the exponential.",
            unit=_SHAPE,
            source=source,
        ),
    ]


def _course(prefix: str, index: int, course: int, label: object, stages: Axis, columns: list[int]) -> list[Table]:
    """One kind of infection: the chances of leaving each stage, and the survivors by stage."""
    row = 18 + 45 * index
    present = sorted({*columns, 4})
    names = [*stages.labels[:-1], "On ART", "Off ART"]
    return [
        Output(
            f"{prefix}Leaving{index + 1}Rates",
            f"B{row}",
            _TIME_IN_STAGE,
            stages,
            heading=f"Chance of leaving each stage: {label}",
            compute=lambda v: v.work["leaving"][course, columns].T,
            format="0.0000",
        ),
        Output(
            f"{prefix}Course{index + 1}Shares",
            f"I{row}",
            _SINCE_INFECTION,
            axis(*names, "AIDS mortality", "Surviving"),
            heading=f"Survivors by stage and completed years of infection: {label}",
            compute=lambda v: v.course(course, present, 41),
            format="0.0000",
        ),
    ]


def _medians(prefix: str, rows: Axis, courses: slice) -> Output:
    return Output(
        f"{prefix}MedianSurvival",
        "I5",
        rows,
        axis("Median years"),
        heading="Infection to death, with the ART given so far",
        compute=lambda v: v.median_survival[courses],
        format="0.00",
    )


def _moves(prefix: str, rows: tuple[str, ...], columns: Axis, who: str, compute: Callable[[Any], Any]) -> Output:
    heading = f"Moves in the next year of those infected {who}, before other causes of death"
    return Output(f"{prefix}StageMoves", "S5", axis(*rows), columns, heading=heading, compute=compute, added=True)


def adult_survival(s: int) -> list[Table]:
    sex = str(SEX.labels[s])
    tables = _weibull(
        sex, f"{sex.lower()} adults", AGE_AT_INFECTION, _ADULT_STAGES, f"{PAPER}, Table 3 and equations 5 and 6"
    )
    tables.append(_medians(sex, AGE_AT_INFECTION, slice(3 * s, 3 * s + 3)))
    tables.append(_moves(sex, moves.ADULT_MOVES, axis("People"), "sexually", lambda v: moves.of_adults(v, s)))
    for band, label in enumerate(AGE_AT_INFECTION.labels):
        tables += _course(sex, band, 3 * s + band, f"infected at {label}", _ADULT_STAGES, [0, 1, 2, 3, 5])
    return tables


def paediatric_survival() -> list[Table]:
    tables = _weibull("Child", "children", ROUTE, _CHILD_STAGES, f"{PAPER}, 2.4")
    tables.append(_medians("Child", ROUTE, slice(6, 8)))
    tables.append(_moves("Child", moves.CHILD_MOVES, ROUTE, "by their mothers", moves.of_children))
    tables.append(
        Input(
            "ChildrenReachAdulthood",
            "I11",
            axis("Survive past 13"),
            heading="Children infected by their mothers",
            title="Infected children survive past 13",
            unit=SWITCH,
            source=f"{GUIDE}: Yes from ASSA2008",
            meaning="Yes: survivors join the adult risk groups. No: they die of AIDS on reaching 14.",
        )
    )
    for route, label in enumerate(ROUTE.labels):
        tables += _course("Child", route, 6 + route, str(label).lower(), _CHILD_STAGES, [2, 3, 5])
    return tables


def hiv_table(s: int) -> list[Table]:
    sex, courses = SEX.labels[s], [3 * s, 3 * s + 1, 3 * s + 2, 6, 7]
    return [
        Output(
            f"{sex}Surviving",
            "B4",
            _SINCE_INFECTION,
            _KINDS,
            heading="Surviving, by age at infection or route",
            compute=lambda v: v.surviving[courses, 1:42].T,
            format="0.0000",
        ),
        Output(
            f"{sex}AidsMortality",
            "I4",
            _SINCE_INFECTION,
            _KINDS,
            heading="Chance of dying of AIDS in the next year",
            compute=lambda v: v.work["aids_mortality"][courses, 1:42].T,
            format="0.0000",
        ),
        Output(
            f"{sex}AidsMortalityByAge",
            "B49",
            _AGE_AND_DURATION,
            DURATION,
            heading=f"Chance of dying of AIDS, by age and duration {_REACHED}",
            compute=lambda v: v.by_age_and_duration(v.work["cell_mortality"][s]),
            format=RATE.format[:-2],
        ),
    ]


def staging(s: int) -> list[Table]:
    def table(t: int) -> Output:
        def shares(v: Any) -> Any:
            return v.by_age_and_duration(v.work["cell_share"][s, :, t])

        return Output(
            f"{SEX.labels[s]}Staging{t + 1}Shares",
            f"{column_letters(2 + 32 * t)}4",
            _AGE_AND_DURATION,
            DURATION,
            heading=f"Share of the infected: {STAGE.labels[t]} {_REACHED}",
            compute=shares,
            format="0.0%",
        )

    return [table(t) for t in range(len(STAGE.labels))]
