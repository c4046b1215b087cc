"""A region's demographic tables, and a folder of them as CSV files."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from assa_xl.errors import InputError, Problem, raise_any, refuse
from assa_xl.inputs.csv_file import Row, Table, read_csv
from assa_xl.inputs.parsing import quoted

Array = NDArray[np.float64]

SEXES = ("male", "female")
AGES = range(91)
FERTILE_AGES = range(15, 50)

_SEX_WORDS = {"male": 0, "males": 0, "m": 0, "female": 1, "females": 1, "f": 1}
_YEAR = re.compile(r"(19|20|21)[0-9]{2}")
_TREND = ("ultimate", "factor")
# Thembisa's own tables stray just outside [0, 1]: a rate of -0.00005, factors up to 1.0011.
# Values that close are taken as the limit.
_LOWEST_RATE = -0.0001
_HIGHEST_FACTOR = 1.002


@dataclass(frozen=True, eq=False)
class Demography:
    """Axes are sex (male, female), age (0-90; 15-49 for fertility) and year.

    Mortality is the non-AIDS probability of dying within a year of each exact age. Fertility is that
    of all women, infected or not. Migration is net arrivals. Past its last year a rate is
    `ultimate + (last - ultimate) * factor ** years`. `year` is that of the population, if its file says.
    """

    population: Array
    mortality_years: Array
    mortality: Array
    mortality_ultimate: Array
    mortality_factor: Array
    fertility_years: Array
    fertility: Array
    fertility_ultimate: Array
    fertility_factor: Array
    migration_years: Array
    migration: Array
    year: int | None = None


@dataclass(frozen=True)
class _Layout:
    """What one file holds. `quantity` is "people", "rate" or "migrants"."""

    keys: tuple[str, ...]
    ages: range
    named: tuple[str, ...]
    quantity: str

    @property
    def by_year(self) -> bool:
        return self.quantity != "people"


_LAYOUTS = {
    "population": _Layout(("age",), AGES, SEXES, "people"),
    "mortality": _Layout(("sex", "age"), AGES, _TREND, "rate"),
    "fertility": _Layout(("age",), FERTILE_AGES, _TREND, "rate"),
    "migration": _Layout(("sex", "age"), AGES, (), "migrants"),
}


def read_tables(folder: Path) -> Demography:
    """Read population.csv, mortality.csv, fertility.csv and migration.csv, or list all their faults."""
    if not folder.is_dir():
        files = ", ".join(f"{name}.csv" for name in _LAYOUTS)
        raise refuse(folder, f"this is not a folder; give the folder that holds {files}")
    problems: list[Problem] = []
    years, values = {}, {}
    for name, layout in _LAYOUTS.items():
        try:
            years[name], values[name] = _read(folder / f"{name}.csv", layout)
        except InputError as error:
            problems += error.problems
    raise_any(problems)
    mortality, fertility = values["mortality"], values["fertility"][0]
    return Demography(
        population=values["population"][0].T.copy(),
        mortality_years=years["mortality"],
        mortality=mortality[..., :-2].copy(),
        mortality_ultimate=mortality[..., -2].copy(),
        mortality_factor=mortality[..., -1].copy(),
        fertility_years=years["fertility"],
        fertility=fertility[:, :-2].copy(),
        fertility_ultimate=fertility[:, -2].copy(),
        fertility_factor=fertility[:, -1].copy(),
        migration_years=years["migration"],
        migration=values["migration"],
        year=int(years["population"][0]) if len(years["population"]) else None,
    )


def table_files(tables: Demography) -> dict[str, str]:
    """The text of each file that `read_tables` reads, by its name."""

    def text(name: str, years: Array, *parts: Array) -> str:
        layout, values = _LAYOUTS[name], np.concatenate([np.atleast_3d(part) for part in parts], axis=2)
        lines = [[*layout.keys, *(f"{year:.0f}" for year in years), *layout.named]]
        for sex, rows in zip(SEXES, values, strict=False):
            for age, row in zip(layout.ages, rows, strict=True):
                figures = (np.format_float_positional(each, 12, fractional=False, trim="-") for each in row)
                lines.append([*[sex] * ("sex" in layout.keys), str(age), *figures])
        if not layout.by_year:
            lines = [[*line, str(tables.year) if k else "year"] for k, line in enumerate(lines)]
        return "".join(",".join(line) + "\n" for line in lines)

    t = tables
    parts = {
        "population": (np.empty(0), t.population.T[None]),
        "mortality": (t.mortality_years, t.mortality, t.mortality_ultimate, t.mortality_factor),
        "fertility": (t.fertility_years, t.fertility[None], t.fertility_ultimate[None], t.fertility_factor[None]),
        "migration": (t.migration_years, t.migration),
    }
    return {f"{name}.csv": text(name, *own) for name, own in parts.items()}


def _read(path: Path, layout: _Layout) -> tuple[Array, Array]:
    """The years, and values by sex, age and column: the years in order, then the named columns."""
    table = read_csv(path, layout.keys + layout.named)
    years, problems = _year_columns(table, layout) if layout.by_year else ([], [])
    columns = [*years, *layout.named]
    sexes = SEXES if "sex" in layout.keys else ("",)
    values = np.zeros((len(sexes), len(layout.ages), len(columns)))
    lines: dict[tuple[int, int], int] = {}
    dates: dict[str, Row] = {}
    for row in table.rows(problems):
        if not layout.by_year and "year" in table.columns and row["year"]:
            dates.setdefault(row["year"], row)
        sex, age, faults = _keys(table, row, layout)
        problems += faults
        numbers = np.zeros(len(columns))
        for index, column in enumerate(columns):
            try:
                numbers[index] = _value(table, row, column, layout)
            except InputError as error:
                problems += error.problems
        if faults:
            continue
        if (first := lines.setdefault((sex, age), row.line)) != row.line:
            label = f"{sexes[sex]} age {age}".strip()
            problems.append(Problem(table.where(row), f"{label} is already on line {first}"))
        values[sex, layout.ages.index(age)] = numbers
    for sex, name in enumerate(sexes):
        if missing := [age for age in layout.ages if (sex, age) not in lines]:
            label = f"{name} age {_spans(missing)}".strip()
            problems.append(Problem(str(path), f"there is no row for {label}"))
    for k, (date, row) in enumerate(dates.items()):
        if k or not _YEAR.fullmatch(date):
            fault = "is a second year; the population has only one, the start year" if k else "is not a year"
            problems.append(Problem(table.where(row, "year"), f"{quoted(date)} {fault}"))
    raise_any(problems)
    if layout.quantity == "people" and not values.any():
        raise refuse(path, "the population is zero at every age")
    return np.array(years or [*dates], dtype=float), values


def _year_columns(table: Table, layout: _Layout) -> tuple[list[str], list[Problem]]:
    """Columns of notes are ignored, but not one that may be a mistyped year or be expected to count."""
    others = [column for column in table.columns if column not in layout.keys + layout.named]
    years = sorted(column for column in others if _YEAR.fullmatch(column))
    faults = [
        f"column {quoted(column)} is not a year"
        for column in others
        if column not in years and (re.search(r"\d", column) or column in _TREND)
    ]
    if not years:
        faults.append("the header has no years; give one column a year, such as 1985")
    elif gaps := [year for year in range(int(years[0]), int(years[-1])) if str(year) not in years]:
        faults.append(f"the years must be consecutive, but there is no column for {_spans(gaps)}")
    return years, [Problem(table.where(), fault) for fault in faults]


def _keys(table: Table, row: Row, layout: _Layout) -> tuple[int, int, list[Problem]]:
    """A row's sex and age, which mean nothing if there are problems."""
    problems = []
    sex = _SEX_WORDS.get(row["sex"].lower(), -1) if "sex" in layout.keys else 0
    if sex < 0:
        problems.append(Problem(table.where(row, "sex"), f"{quoted(row['sex'])} is not male or female"))
    try:
        age = AGES[-1] if row["age"] == f"{AGES[-1]}+" else table.number(row, "age")
    except InputError:
        age = math.nan
    if age in layout.ages:
        return sex, int(age), problems
    message = f"{quoted(row['age'])} is not a whole age from {layout.ages[0]} to {layout.ages[-1]}"
    return sex, -1, [*problems, Problem(table.where(row, "age"), message)]


def _value(table: Table, row: Row, column: str, layout: _Layout) -> float:
    number = table.number(row, column)
    if layout.quantity == "rate":
        lowest, highest = (0, _HIGHEST_FACTOR) if column == "factor" else (_LOWEST_RATE, 1)
        if lowest <= number <= highest:
            return min(max(number, 0.0), 1.0)
        fault = "is not between 0 and 1"
        if number > 1 and column != "factor":
            fault += "; rates are per person, not per 100 or per 1000"
    elif "%" in row[column]:
        fault = "is a percentage, not a number of people"
    elif layout.quantity == "people" and number < 0:
        fault = "is a negative number of people"
    else:
        return number
    raise refuse(table.where(row, column), f"{quoted(row[column])} {fault}")


def _spans(numbers: Iterable[int]) -> str:
    """Ascending numbers as `3, 7-9`."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
