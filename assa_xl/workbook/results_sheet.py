"""A Results sheet as the user has left it: which rows are ours, which are theirs, and where the years go."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count, islice

from assa_xl.cells import (
    LAST_ROW,
    Area,
    Block,
    Cell,
    Document,
    Position,
    Value,
    column_letters,
    is_constant,
)
from assa_xl.errors import Problem, raise_any, refuse
from assa_xl.excel.calc import Dependencies
from assa_xl.excel.xlsx.references import mentions
from assa_xl.outputs.indicators import Series
from assa_xl.sheets.results import YEAR_LABEL, Sections, Statistic
from assa_xl.sheets.tables import Place
from assa_xl.workbook.ours.columns import ANY_YEAR, Columns, as_year
from assa_xl.workbook.ours.rows import own_rows
from assa_xl.workbook.ours.sheets import CURRENT_YEAR, headings
from assa_xl.workbook.reading.locate import label_text

_YEAR = Statistic(YEAR_LABEL, "")
_NOT_STANDARD = "its label is not a standard one, and LATEST holds no formula"
OVER_FORMULA = "the projection would write over this formula"
Lines = dict[int, list[Value]]  # by row, a value for each year


def blocks(place: Place, rows: Sequence[Sequence[Value]], style_from: int | None = None) -> Iterator[Block]:
    """One block for each unbroken part of a place."""
    for down in _runs(place.rows):
        for across in _runs(place.columns):
            part = [row[across] for row in rows[down]]
            yield Block(place.sheet, place.rows[down.start], place.columns[across.start], part, style_from=style_from)


def _runs(lines: Sequence[int]) -> list[slice]:
    starts = [k for k, line in enumerate(lines) if k == 0 or line != lines[k - 1] + 1]
    return [slice(start, stop) for start, stop in zip(starts, [*starts[1:], len(lines)], strict=False)]


@dataclass
class ResultsSheet:
    sheet: str
    group: str
    header: int
    latest: int  # the column
    values: Mapping[Position, Value]
    formulas: Mapping[Position, str]
    years: dict[int, int] = field(default_factory=dict)  # by column, those that the sheet has now
    standard: dict[int, Statistic] = field(default_factory=dict)
    user: dict[int, str] = field(default_factory=dict)

    @property
    def old_columns(self) -> list[int]:
        return list(self.years)

    @property
    def shows_several_years(self) -> bool:
        return sum(any((row, column) in self.values for row in self.standard) for column in self.years) > 1

    @cached_property
    def _headed(self) -> set[int]:
        """The user's own columns."""
        return {column for row, column in (*self.values, *self.formulas) if row == self.header} - {*self.years}

    def columns(self, years: int) -> list[int]:
        return self._extended(self.old_columns, years)

    def _extended(self, columns: list[int], years: int) -> list[int]:
        free = (column for column in count(max([self.latest, *columns]) + 1) if column not in self._headed)
        return [*columns, *islice(free, max(years - len(columns), 0))][:years]

    def lines(self, series: Series) -> Lines:
        years: list[Value] = [float(year) for year in series.years]
        return {self.header: years} | {
            row: years if statistic is _YEAR else series(*statistic[1:]).tolist()
            for row, statistic in self.standard.items()
        }

    def check_room(self, years: int) -> None:
        """Refuse to write over anything of the user's."""
        ours, columns = {self.header, *self.standard}, self.columns(years)
        new = set(columns) - {*self.years}
        taken = {at for at in self.values.keys() - self.formulas.keys() if at[1] in new and at[0] in self.user}
        taken |= {at for at in (*self.values, *self.formulas) if at[1] in new and at[0] in ours}
        typed = {at for at in self.formulas if at[0] in ours and at[1] in self.years}
        needs = f"the projection needs columns up to {column_letters(columns[-1])} for its years"
        raise_any(
            [
                *in_the_way(self.sheet, taken, f"{needs}, and would write over this cell", "Move it further right"),
                *in_the_way(self.sheet, typed, OVER_FORMULA, "Move it to a row of your own"),
            ]
        )

    def check_typed(self, lines: Lines) -> None:
        """A run fills every year of a user's row, so what just a few of them hold was typed there."""
        for row in self.user:
            old = [(row, column) for column in self.years if (row, column) not in self.formulas]
            typed = [at for at in old if label_text(self.values.get(at))]
            new = dict(zip(self.years, lines[row], strict=False))
            empty = sum(at not in self.values and _is_number(new.get(at[1])) for at in old)
            if sum(at[1] in new for at in typed) < empty:
                what = "the formula under LATEST fills every year of its row, and would write over this cell"
                raise_any(in_the_way(self.sheet, typed, what, "Move it to a row that has no such formula"))

    def notices(self, lines: Lines) -> Iterator[Problem]:
        """What the user should know of where the years go."""
        columns = self.columns(len(lines[self.header]))
        edge = max([self.latest, *self.years])
        for column in sorted(column for column in self._headed if edge < column < columns[-1])[:1]:
            message = "this column is yours, so the years go on to the right of it"
            yield Problem(str(Cell(self.sheet, self.header, column)), message)
        if columns[-1] > edge and self.years and isinstance(self.values[self.header, max(self.years)], str):
            message = "if the years are in an Excel table, those from here on are outside it. Resize the table"
            yield Problem(str(Cell(self.sheet, self.header, columns[len(self.years)])), message)
        yield from self._left_behind(lines, columns)

    def _left_behind(self, lines: Lines, columns: list[int]) -> list[Problem]:
        """Numbers that a user typed under the years stay where they are when the years move, now or on growing back."""
        first = as_year(lines[self.header][0]) or 0
        future = dict(zip(self._extended(columns, max(len(columns), len(self.years))), count(first)))
        moved = {column for column, year in self.years.items() if future.get(column) != year}
        typed = {
            row: column
            for row, column in sorted(self.values if moved else (), reverse=True)
            if column in moved and row > self.header and row not in lines and (row, column) not in self.formulas
        }
        message = "the years have moved to other columns, and this row has not. Move its values to match"
        return [Problem(str(Cell(self.sheet, *at)), message) for at in sorted(typed.items())]

    def blocks(self, lines: Lines) -> Iterator[Block]:
        """Years that are no longer projected are emptied. A formula among a user's own years stays.

        So does a year's heading that is text: an Excel table must have one for each of its columns.
        """
        years = len(lines[self.header])
        columns = self.columns(max(years, len(self.years)))
        padded = {row: [*values, *[None] * (len(columns) - years)] for row, values in sorted(lines.items())}
        kept = {at for at in self.formulas if at[0] in self.user and at[1] in columns}
        for column, year in zip(columns, count(as_year(lines[self.header][0]) or 0)):
            if self.values.get((self.header, column)) == str(year):
                kept.add((self.header, column))
        mixed = {row for row, _ in kept}
        whole = [row for row in padded if row not in mixed]
        yield from blocks(Place(self.sheet, whole, columns), [padded[row] for row in whole], self.latest)
        for row in mixed:
            free = [k for k, column in enumerate(columns) if (row, column) not in kept]
            place = Place(self.sheet, [row], [columns[k] for k in free])
            yield from blocks(place, [[padded[row][k] for k in free]], self.latest)
        rows = sorted(self.standard)
        yield from blocks(Place(self.sheet, rows, [self.latest]), [lines[row][-1:] for row in rows])


def in_the_way(sheet: str, cells: Collection[Position], what: str, remedy: str) -> list[Problem]:
    """One message for them all, since a pasted block has thousands."""
    if not cells:
        return []
    more = f" and {len(cells) - 1:,} more, as far as {Cell(sheet, *max(cells))}" if len(cells) > 1 else ""
    return [Problem(str(Cell(sheet, *min(cells))), f"{what}{more}. {remedy}")]


def read_results(
    document: Document, sheet: str, group: str, sections: Sections, projected: range | None, notices: list[Problem]
) -> ResultsSheet:
    """`projected` has the years of the last projection, if they are known."""
    values = document.values(sheet)
    formulas = {at: text for at, text in document.formulas(sheet).items() if not is_constant(text)}
    texts = sorted((at, label_text(value)) for at, value in values.items() if isinstance(value, str))
    dependencies = Dependencies(document)
    header, first, latest = headings(dependencies.names, sheet, group, texts)
    results = ResultsSheet(sheet, group, header, latest, values, formulas)
    labels = {row: text for (row, column), text in texts if column == first and row != header}
    top = header if any(row < header and text == "statistic" for row, text in labels.items()) else 1  # below a copy
    labels = {row: text for row, text in labels.items() if row >= top}
    end = next((row for row, text in labels.items() if text.startswith("nb: any additions")), LAST_ROW)
    known = {label_text(line.label): line for lines in [[_YEAR], *sections.values()] for line in lines}
    labelled = _labelled(results, {row: known[text] for row, text in labels.items() if text in known}, end)
    rows = [row for same in labelled.values() for row in same]
    columns = Columns(sheet, values, header, latest, rows, labelled.get(_YEAR, ()))
    results.years = columns.years(projected or ANY_YEAR)
    notices += columns.strays(results.years)
    in_order = sorted(results.years, key=results.years.__getitem__)
    for line, same in labelled.items():
        results.standard |= dict.fromkeys(own_rows(sheet, values, same, latest, in_order), line)
    for row in sorted({row for row, column in (*values, *formulas) if column == latest} - {*results.standard}):
        cell, has_years = Cell(sheet, row, latest), any((row, column) in values for column in results.years)
        if row < top or row in (header, end) or (row < header and not has_years):
            continue
        if (row, latest) not in formulas:
            if row < end and has_years and _is_number(values[row, latest]):
                reason = "a standard row with other figures has its label" if row in rows else _NOT_STANDARD
                notices.append(Problem(str(cell), f"this row is not updated: {reason}"))
        elif has_years and _sums_up_its_row(dependencies, cell):
            notices.append(Problem(str(cell), "this formula reads only its own row, so its years are left as they are"))
        elif header < row < end:
            results.user[row] = _title(values.get((row, first)), row)
        else:
            side = "above the headings" if row < header else "below the NB line"
            notices.append(Problem(str(cell), f"this formula is {side}, so its years are not filled in"))
    notices += _misplaced_year(dependencies, results)
    return results


def _labelled(results: ResultsSheet, lines: Mapping[int, Statistic], end: int) -> dict[Statistic, list[int]]:
    """The rows under each standard label. Sorting may take one past the headings or the NB line, but not a copy."""
    inside: dict[Statistic, list[int]] = {}
    outside: dict[Statistic, list[int]] = {}
    for row, line in lines.items():
        if (at := (row, results.latest)) in results.formulas:
            continue
        if results.header < row < end:
            inside.setdefault(line, []).append(row)
        elif _is_number(results.values.get(at)):
            outside.setdefault(line, []).append(row)
    return outside | inside


def _sums_up_its_row(dependencies: Dependencies, cell: Cell) -> bool:
    """A formula such as the mean of figures that the user typed beside it."""
    reads = dependencies.direct_reads(cell)
    return bool(reads) and all(
        (area.sheet, area.top, area.bottom) == (cell.sheet, cell.row, cell.row) for area in reads
    )


def _misplaced_year(dependencies: Dependencies, results: ResultsSheet) -> list[Problem]:
    """A name does not follow a sort."""
    area = dependencies.resolve(CURRENT_YEAR)
    if not isinstance(area, Area) or area.sheet != results.sheet or results.standard.get(area.top) is _YEAR:
        return []
    message = (
        f"the name {CURRENT_YEAR} points here, and not at the row {YEAR_LABEL}. Put that row back, or correct the name"
    )
    used = mentions(results.formulas[row, results.latest] for row in results.user).words
    if CURRENT_YEAR.lower() in used:
        raise refuse(area, message)
    return [Problem(str(area), message)]


def _is_number(value: Value) -> bool:
    return isinstance(value, float)


def _title(label: Value, row: int) -> str:
    text = label_text(label) if isinstance(label, float) else " ".join(str(label or "").split())
    return text or f"row {row}"
