"""The BEFORE, AFTER and STORE tables of an original, found by their titles, their ages and their column headings."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from assa_xl.cells import Cell, Position, Value
from assa_xl.legacy.reading.results_labels import Words, phrases, read_label
from assa_xl.legacy.reading.results_rows import as_year
from assa_xl.legacy.reading.source import Legacy
from assa_xl.model.arrays import ADULT, AGES, OLD
from assa_xl.outputs.steps import DURATIONS
from assa_xl.sheets.design import Design
from assa_xl.sheets.tables import Label, Output
from assa_xl.sheets.titles import with_group
from assa_xl.workbook.reading.locate import label_text

BEFORE, AFTER, STORE = "Before", "After", "Store"
LONGEST = f"{DURATIONS - 1}+"
ADULT_SHEETS = tuple(f"{sex}{part}" for sex in ("Male", "Fem") for part in ("PRO", "STD", "RSK", "NOT", "OLD"))
SHEETS = (*ADULT_SHEETS, "Young")

_TITLE = re.compile(r"\W*(?:\w+\W+){0,2}?(before|after|store|new)d?\b(?! infect)")
_HEADING_ROWS, _TITLE_ROWS, _SHORTEST = 3, 7, 10
# Our column labels, and the other ways of saying each.
_ADULTS = {
    "Clear": "clear | clear population",
    "From mother": "mother | infected mother | perinatal | vertical | mtct | infected as child",
    "Total infected": "infected | infected population",
    "Total": "clear infected | population | start | end | starting position | position | alive | start population",
    "Exposed to risk": "exposed | etr",
    "New infections": "new infections | new infected",
    "Non-AIDS deaths": "nonaids deaths",
    "of whom clear": "clear deaths | clear nonaids deaths | of whom clear",
    "of whom infected": "infected nonaids deaths | of whom infected",
    "AIDS deaths": "aids deaths",
    "Births to clear": "births clear mothers | births clear",
    "Births to infected": "births infected mothers | births infected",
    "Net migrants": "migrants",
    "On ART": "on art | stage5",
    "Off ART": "off art | stage6",
    **{f"Stage {stage}": f"stage{stage}" for stage in range(1, 5)},
}
_CHILDREN = {
    "clear": "clear",
    "born HIV+": "perinatal | infected birth | infected perinatal | birth",
    "by milk": "milk | infected milk",
    "AIDS deaths": "aids deaths",
    "other deaths": "nonaids deaths",
    "migrants": "migrants",
}
_STOCKS = {LONGEST, "Clear", "From mother", "Total infected", "Total"} | {
    f"{sex} {kind}" for sex in ("Male", "Female") for kind in ("clear", "born HIV+", "by milk")
}


class AgeColumn(NamedTuple):
    """A column of consecutive ages, and the columns of numbers that it labels."""

    rows: dict[int, int]  # by age
    top: int  # the first row, which is that of the newborn if there is one
    columns: range


@dataclass
class PeopleTable:
    """`columns` are by our label. Durations that we keep together have several."""

    sheet: str
    base: str  # such as FemPRO
    group: str
    kind: str
    title: Position
    rows: dict[int, int]
    columns: dict[Label, list[int]]
    values: Mapping[Position, Value]
    unread: list[str] = field(default_factory=list)  # the headings of its other columns

    def cell(self, age: int, label: Label) -> Cell:
        return Cell(self.sheet, self.rows[age], self.columns[label][0])

    def number(self, age: int, label: Label) -> float | None:
        """None if the cells are empty. Anything but a number is NaN."""
        held = [self.values.get((self.rows[age], column)) for column in self.columns.get(label, ())]
        numbers = [value if isinstance(value, float) else float("nan") for value in held if value is not None]
        return sum(numbers) if numbers else None

    @property
    def filled(self) -> bool:
        return any(self.number(age, label) for age in self.rows for label in self.columns)

    @property
    def year(self) -> int | None:
        """One that is written in the title, or beside it."""
        row, column = self.title
        texts = [label_text(self.values.get((row, column + step))) for step in range(5)]
        years = {as_year(found) for text in texts for found in re.findall(r"(?<![\d.])\d{4}(?![\d.])", text)} - {None}
        return years.pop() if len(years) == 1 else None


def ages_of(base: str) -> range:
    return range(ADULT) if base == "Young" else range(OLD, AGES) if base.endswith("OLD") else range(ADULT, OLD)


def is_stock(label: Label) -> bool:
    """Whether a column counts people by their infection, and not what happens to them or their stages."""
    return isinstance(label, int) or label in _STOCKS


def our_column(table: PeopleTable, label: Label, design: Design) -> tuple[Output, int] | None:
    """A flow may stand beside BEFORE in one workbook and beside AFTER in the other."""
    is_flow = table.kind != STORE and str(label).endswith(("deaths", "migrants"))
    for kind in (table.kind, BEFORE, AFTER) if is_flow else (table.kind,):
        output = design.outputs.get(design.name_in(table.group, f"{table.base}{kind}"))
        if output and label in output.columns.labels:
            return output, output.columns.labels.index(label)
    return None


def read_people_tables(source: Legacy, sheets: Mapping[str, str], design: Design) -> list[PeopleTable]:
    """Those of each population group, and those that sum the groups."""
    places = [(base, group) for group in dict.fromkeys((*design.groups, "")) for base in SHEETS]
    return [
        table
        for base, group in places
        if (sheet := sheets.get(with_group(base, group)))
        for table in _tables(source.values(sheet), sheet, base, group)
    ]


def age_columns(values: Mapping[Position, Value]) -> list[AgeColumn]:
    ages = {at: age for at, value in values.items() if (age := _whole(value)) is not None and age <= AGES + 10}
    runs = []
    for (row, column), age in sorted(ages.items()):
        if ages.get((row - 1, column)) != age - 1:
            length = next(k for k in range(1, AGES + 20) if ages.get((row + k, column)) != age + k)
            if length >= _SHORTEST:
                runs.append((column, {age + k: row + k for k in range(length)}))
    found, width = [], max((column for _, column in values), default=0)
    for column, rows in runs:
        top = min(rows.values())
        beside = [other for other, its in runs if other > column and set(its.values()) & set(rows.values())]
        newborn = 0 in rows and label_text(values.get((top - 1, column))) in ("b", "birth", "births", "born", "-1")
        found.append(AgeColumn(rows, top - newborn, range(column + 1, min(beside, default=width + 1))))
    return found


def headings(values: Mapping[Position, Value], ages: AgeColumn) -> dict[int, list[Value]]:
    """For each column, the texts above it, nearest first. One that spans columns stands over the first of them."""
    found: dict[int, list[Value]] = {column: [] for column in ages.columns}
    for row in range(ages.top - 1, ages.top - 1 - _HEADING_ROWS, -1):
        spanning: Value = None
        for column in ages.columns:
            value = values.get((row, column))
            is_title = isinstance(value, str) and _TITLE.match(label_text(value))
            if value is not None or not found[column]:
                spanning = None if is_title else value
            if spanning is not None:
                found[column].append(spanning)
    return found


def _whole(value: Value) -> int | None:
    if isinstance(value, float):
        return int(value) if value.is_integer() and value >= 0 else None
    digits = value.strip().removesuffix("+") if isinstance(value, str) else ""
    return int(digits) if digits.isdecimal() and len(digits) < 4 else None


def _tables(values: Mapping[Position, Value], sheet: str, base: str, group: str) -> Iterator[PeopleTable]:
    texts = ((at, _TITLE.match(label_text(value))) for at, value in values.items() if isinstance(value, str))
    titles = {at: found[1].title() for at, found in texts if found}
    tables: dict[str, PeopleTable] = {}
    for ages in age_columns(values):
        rows = {age: row for age, row in ages.rows.items() if age in ages_of(base)}
        if len(rows) < len(ages_of(base)) - (base.endswith("OLD")):
            continue
        above = sorted((at for at in titles if 0 < ages.top - at[0] <= _TITLE_ROWS), key=lambda at: at[::-1])
        owned: dict[Position, dict[int, list[Value]]] = {}
        for column, texts_above in headings(values, ages).items():
            if left := [at for at in above if at[1] <= column] or [at for at in above[:1] if at[1] in ages.columns]:
                owned.setdefault(left[-1], {})[column] = texts_above
        for at, columns in owned.items():
            if titles[at] in (BEFORE, AFTER, STORE) and titles[at] not in tables:
                keyed = _keyed(columns, base)
                read = {column for own in keyed.values() for column in own}
                unread = [str(texts[0]) for column, texts in columns.items() if texts and column not in read]
                tables[titles[at]] = PeopleTable(sheet, base, group, titles[at], at, rows, keyed, values, unread)
    return (table for table in tables.values() if table.columns)


def _keyed(columns: Mapping[int, list[Value]], base: str) -> dict[Label, list[int]]:
    """Of two columns with the same heading, the first."""
    keyed: dict[Label, list[int]] = {}
    durations = _durations(columns) if base != "Young" else []
    for k, column in enumerate(durations):
        keyed.setdefault(k if k < DURATIONS - 1 else LONGEST, []).append(column)
    for column, texts in columns.items():
        if column not in durations and texts and (label := column_label(texts, base)):
            keyed.setdefault(label, [column])
    return keyed


def _durations(columns: Mapping[int, list[Value]]) -> list[int]:
    """The first run of columns numbered from 0, or from 1: the first year of infection either way."""
    numbers = {
        column: _whole(re.sub(r"^(?:dur(?:ation)?|year|d)\W*", "", label_text(texts[0])))
        for column, texts in columns.items()
        if texts
    }
    for column, number in numbers.items():
        if number in (0, 1):
            length = next(k for k in range(1, len(numbers) + 1) if numbers.get(column + k) != number + k)
            if length >= _SHORTEST:
                return list(range(column, column + length))
    return []


@cache
def _known(children: bool) -> dict[Words, str]:
    return phrases(_CHILDREN if children else _ADULTS)


def column_label(texts: list[Value], base: str) -> str | None:
    """Ours for a column with these headings, nearest first. "Clear" under "Deaths" is not "Clear"."""
    labels = [read_label(text) for text in texts if isinstance(text, str)]
    if not labels or not isinstance(texts[0], str):
        return None
    known, own = _known(base == "Young"), labels[0].words
    wider = own.union(*(label.words for label in labels[1:2]))
    is_flow = bool((wider - own) & {"death", "birth", "migrant"})
    if not own and base != "Young" and label_text(texts[0]) in ("total", "all", "number", "numbers"):
        return known.get(wider) if wider in known or is_flow else "Total"
    if base.endswith("NOT") and own == {"death"}:
        return "Non-AIDS deaths"
    name = known.get(wider) if is_flow or own not in known else known[own]
    if base != "Young" or name is None:
        return name
    sex = next((label.sex for label in labels if label.sex), "")
    return f"{sex.title()} {name}" if sex in ("male", "female") else None
