"""The Results sheets of an original: their years, their rows, and which of our statistics each row is."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from assa_xl.cells import Area, Cell, Position, Value
from assa_xl.legacy.reading.grid import split_year
from assa_xl.legacy.reading.results_labels import Label, in_section, meanings, read_label
from assa_xl.legacy.reading.source import Legacy
from assa_xl.outputs.indicators import COUNT, Series
from assa_xl.sheets.design import Design
from assa_xl.sheets.results import Statistic
from assa_xl.sheets.tables import YEAR
from assa_xl.workbook.reading.locate import label_text

_TOP = 12  # the rows in which the headings are looked for
_CLOSE, _ALIKE = 0.001, 0.25
_YEAR_LABELS = ("year", "years", "current year", "projection year", "calendar year", "curryear")
_UNIT_NAMES = {100: "per cent", 1e-3: "thousands", 1e-6: "millions"}


@dataclass(frozen=True)
class Row:
    """`candidates` are what its label may mean. Its values are `scale` times those of `statistic`."""

    number: int
    label: str
    values: Mapping[int, Value]  # by year
    candidates: tuple[Statistic, ...] = ()
    unit: float | None = None  # as the label states it
    statistic: Statistic | None = None
    scale: float = 1.0
    misfit: float = 0.0  # the median of the absolute log of its values over ours

    @property
    def numbers(self) -> dict[int, float]:
        return {year: value for year, value in self.values.items() if isinstance(value, float)}

    @property
    def is_certain(self) -> bool:
        """Whether one of our rows may stand in for it. Its numbers must bear out a label with several readings."""
        limit = _CLOSE if len(self.candidates) > 1 else _ALIKE
        return (
            self.statistic is not None
            and self.misfit < limit
            and (len(self.candidates) == 1 or any(self.numbers.values()))
        )

    @property
    def reading(self) -> str:
        if self.statistic is None:
            return "not recognised"
        notes = [_UNIT_NAMES.get(self.scale, f"per {self.scale:,.0f}")] if self.scale != 1 else []
        notes += ["the label allows several readings, and this fits best"] if len(self.candidates) > 1 else []
        return "; ".join([", ".join(self.statistic[1:]), *notes])


class OldResults(NamedTuple):
    sheet: str
    ours: str  # our name for the sheet
    group: str
    latest: int  # the column
    year_rows: tuple[int, ...]
    columns: Mapping[int, int]  # by year
    rows: list[Row]
    year: int | None  # that of LATEST
    labels: int  # the column
    end: float  # the NB line

    def cell(self, row: Row, year: int | None = None) -> Cell:
        return Cell(self.sheet, row.number, self.latest if year is None else self.columns[year])

    def identified(self, series: Series) -> "OldResults":
        return self._replace(rows=[_identified(row, series) for row in self.rows])


def read_old_results(source: Legacy, sheets: Mapping[str, str], design: Design) -> list[OldResults]:
    """`sheets` gives the original's name for each of ours that it has."""
    named = ((sheets[ours], ours) for ours in design.results if ours in sheets)
    found = (
        read_sheet(source.values(sheet), source.formula_cells(sheet), sheet, ours, design) for sheet, ours in named
    )
    return [results for results in found if results]


def standing_year(source: Legacy, results: list[OldResults]) -> int | None:
    """The year to which the original had been projected."""
    years = [named_year(source, "curryear", "currentyear"), *(each.year for each in results)]
    years += [max(each.columns, default=None) for each in results]
    return next(filter(None, years), None)


def named_year(source: Legacy, *names: str) -> int | None:
    areas = (Area.parse(name.target) for name in source.defined_names() if name.name.lower() in names)
    cells = (area for area in areas if area and area.sheet in source.sheet_names())
    return next(filter(None, (as_year(source.values(area.sheet).get(area[1:3])) for area in cells)), None)


def as_year(value: Value) -> int | None:
    if isinstance(value, str):
        value = float(value if value.strip().isdecimal() else split_year(value) or 0)
    return int(value) if isinstance(value, float) and value.is_integer() and YEAR.low <= value <= YEAR.high else None


def read_sheet(
    values: Mapping[Position, Value], formulas: Collection[Position], sheet: str, ours: str, design: Design
) -> OldResults | None:
    texts = {at: label_text(value) for at, value in sorted(values.items()) if isinstance(value, str)}
    headed = {text: at for at, text in reversed(texts.items()) if at[0] <= _TOP and text in ("statistic", "latest")}
    by_row = {row: years for row in range(1, _TOP + 1) if (years := _years(values, row, headed.get("latest")))}
    if not by_row and "latest" not in headed:
        return None
    columns = max(by_row.values(), key=len, default={})
    header, latest = headed.get("latest") or (min(by_row), min(columns.values()) - 1)
    first = headed["statistic"][1] if "statistic" in headed else max(1, latest - 1)
    near = range(header, header + 3)
    year_rows = {row for row, years in by_row.items() if years == columns}
    year_rows |= {row for row in near if texts.get((row, first), "") in ("", *_YEAR_LABELS)} & {
        row for row in near if as_year(values.get((row, latest)))
    }
    end = next((row for (row, _), text in texts.items() if "additions must be inserted" in text), math.inf)
    numbers = sorted({row for row, _ in (*values, *formulas) if header < row < end} - year_rows)
    lines = []
    for number in numbers:
        held = {year: values[number, column] for year, column in columns.items() if (number, column) in values}
        is_heading = not held and (number, latest) not in formulas and (number, latest) not in values
        lines.append((number, values.get((number, first)), None if is_heading else held))
    year = next(filter(None, (as_year(values.get((row, latest))) for row in sorted(year_rows))), None)
    rows = list(_rows(lines, design))
    return OldResults(
        sheet, ours, design.results[ours], latest, tuple(sorted(year_rows)), columns, rows, year, first, end
    )


def _years(values: Mapping[Position, Value], row: int, latest: Position | None) -> dict[int, int]:
    """The longest run of consecutive years in a row, and their columns."""
    runs: list[dict[int, int]] = []
    for column in range(latest[1] + 1 if latest else 2, 1024):
        if year := as_year(values.get((row, column))):
            if not runs or max(runs[-1]) != year - 1:
                runs.append({})
            runs[-1][year] = column
    return max(runs, key=len, default={})


def _rows(lines: list[tuple[int, Value, dict[int, Value] | None]], design: Design) -> Iterator[Row]:
    standard = {label_text(line.label): line for section in design.sections.values() for line in section}
    sections = {label_text(title): lines for title, lines in design.sections.items()}
    heading, above, section = Label(frozenset()), None, list[Statistic]()
    for number, title, held in lines:
        label = read_label(title)
        if held is None:
            section = sections.get(label_text(title), [])
            if title is not None:  # "Males" under "Deaths" is a subheading
                heading, above = label if label.words else label.under(Label(heading.words), heading.words), None
            continue
        candidates = meanings(label, heading, above, design.indicators) if title is not None else []
        if (line := standard.get(label_text(title))) and (line in section or not candidates):
            candidates = [line._replace(label="")]
        if label.words:
            above = in_section(label, heading)
        shown = label_text(title) if isinstance(title, float) else " ".join(str(title or "").split())
        yield Row(number, shown or f"row {number}", held, tuple(candidates), label.unit or heading.unit)


def _identified(row: Row, series: Series) -> Row:
    """The label decides what a row is. Its values decide only between the readings and units that it leaves open."""
    years = [year for year in row.numbers if year in series.years]
    theirs = np.array([row.numbers[year] for year in years])

    def misfit(choice: tuple[Statistic, float]) -> float:
        ours = series(*choice[0][1:])[[year - series.years[0] for year in years]] * choice[1]
        both = ours * theirs > 0
        return float(np.median(np.abs(np.log(theirs[both] / ours[both])))) if both.any() else 0.0

    choices = [(each, scale) for each in row.candidates for scale in _scales(each.indicator, row.unit, series)]
    if not choices:
        return row
    statistic, scale = min(choices, key=misfit)
    return replace(row, statistic=statistic, scale=scale, misfit=misfit((statistic, scale)))


def _scales(indicator: str, stated: float | None, series: Series) -> tuple[float, ...]:
    """A cell's format may supply the stated unit, so 1 is always possible. A count in per cent is no count."""
    if series.indicators[indicator].format == COUNT:
        return (1.0,) if stated is None else (1.0, stated) if stated < 1 else ()
    if indicator.startswith(("life_expectancy", "total_fertility")):
        return (1.0,)
    if stated:
        return 1.0, stated
    if indicator.startswith("crude"):
        return 1.0, 100.0, 1000.0
    return 1.0, 1000.0 if "mortality" in indicator else 100.0
