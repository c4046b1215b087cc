"""The sheets of the whole population, where it has several groups. Counts are summed, and rates follow from them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from assa_xl.compiling.kernels import Array
from assa_xl.model.arrays import ADULT, FEMALE, FERTILE
from assa_xl.outputs.life_table import divide
from assa_xl.sheets import assumptions, demography, observations, people
from assa_xl.sheets.axes import AGE, ANTENATAL_AGES, SEX
from assa_xl.sheets.results import HEADLINES
from assa_xl.sheets.tables import RATE, Axis, Output, Table, axis, numbered
from assa_xl.sheets.titles import group_label

if TYPE_CHECKING:
    from assa_xl.outputs.view import View

REMARKS = (
    "The groups are projected apart, each from the red cells of its own sheets: nobody has partners in another "
    "group, or moves to one. Sheets without a group's name are for the whole population.",
)
_MIGRATION_YEARS = numbered("Year", 1985, 2030)
_MOTHERS = slice(ADULT, ADULT + FERTILE)
_SHOWN = HEADLINES[:3]


def _labels(groups: Sequence[str], *more: str) -> Axis:
    return axis(*map(group_label, groups), *more)


def _with_total(counts: Array) -> Array:
    return np.column_stack([counts, counts.sum(1)])


def _shares(counts: Sequence[Array]) -> Array:
    """A column for each group."""
    return divide(np.array(counts), np.sum(counts, axis=0)).T


def _starting(view: "View") -> Array:
    """By group, age and sex."""
    return np.array([group.entered("StartPopulation") for group in view.groups])


def _migrants(view: "View", sex: str) -> Array:
    return np.sum([group.in_years(f"{sex}Migration", _MIGRATION_YEARS.labels) for group in view.groups], axis=0)


def _fertility(view: "View") -> Array:
    """HIV-negative rates are weighted by all women, so that the change is that of the births themselves."""
    years = view.record["woman_years"]
    births = np.sum([group.work["fertility"] * group.record["woman_years"] for group in view.groups], axis=0)
    prevalence = divide(view.by_status()[_MOTHERS, 3], view.record["population"][FEMALE, _MOTHERS])
    return np.column_stack([view.fertility(divide(births, years)), prevalence])


def front(groups: Sequence[str]) -> list[Table]:
    return [
        *assumptions.RUN,
        Output(
            "StartByGroup",
            "C5",
            _labels(groups),
            axis(*SEX.labels, "Total"),
            heading="Starting population",
            compute=lambda v: _with_total(_starting(v).sum(1)),
            total=True,
        ),
        Output(
            "LatestByGroup",
            f"C{9 + len(groups)}",
            _labels(groups, "All"),
            axis(*(line.label for line in _SHOWN)),
            heading="At 1 July of the projected year",
            compute=lambda v: [[each.latest(*line[1:]) for line in _SHOWN] for each in (*v.groups, v)],
            format=("#,##0", "#,##0", "0.0%"),
        ),
    ]


def sheets(groups: Sequence[str]) -> dict[str, list[Table]]:
    labels, mothers = _labels(groups), Axis("Age", AGE.labels[_MOTHERS])
    start = Output(
        "StartCombined",
        "B4",
        AGE,
        axis(*SEX.labels, "Total"),
        heading="Starting population",
        compute=lambda v: _with_total(_starting(v).sum(0)),
        total=True,
    )
    people_by_group = Output(
        "PeopleByGroup",
        "N4",
        AGE,
        labels,
        heading="Each group's share of the population",
        compute=lambda v: _shares([group.record["population"].sum(0) for group in v.groups]),
        format="0.0%",
    )
    clinics_by_group = Output(
        "ClinicsByGroup",
        "H4",
        ANTENATAL_AGES,
        labels,
        heading="Each group's share of the women at public clinics",
        compute=lambda v: _shares([group.attendance * group.record["clinic_births"][0] for group in v.groups]),
        format="0.0%",
    )
    fertility = Output(
        "FertilityCombined",
        "B5",
        mothers,
        axis("HIV-negative", "All women", "Change due to HIV", "HIV prevalence"),
        heading="Fertility this year",
        compute=_fertility,
        format=(RATE.format[:-2], RATE.format[:-2], "0.0%", "0.0%"),
    )
    women_by_group = Output(
        "WomenByGroup",
        "H5",
        mothers,
        labels,
        heading="Each group's share of the years lived by women",
        compute=lambda v: _shares([group.record["woman_years"] for group in v.groups]),
        format="0.0%",
    )
    return {
        "Results": [],
        "Population": [start, *demography.POPULATION],
        "MortTable": [*demography.MORTALITY_NOW, people_by_group, *observations.DEATHS],
        "HIVTable": [observations.ANTENATAL_NOW, clinics_by_group, *observations.SURVEYS],
        "Fertility": [fertility, women_by_group],
        **{f"{sex} Migration": [_migration(str(sex))] for sex in SEX.labels},
        **people.adult_sheets(),
        "Young": people.young(),
    }


def _migration(sex: str) -> Output:
    return Output(
        f"{sex}MigrationCombined",
        "B4",
        AGE,
        _MIGRATION_YEARS,
        heading="Net migrants, by age on arrival: the sum of the groups' red cells",
        compute=lambda v: _migrants(v, sex),
        total=True,
    )
