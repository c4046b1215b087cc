"""A Results sheet as the user has left it: which rows are ours, which are theirs, and where the years go."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from assa_xl.cells import Area, Block, Cell, Document, Position, Value, column_letters, is_constant, quote_sheet
from assa_xl.errors import Problem, raise_any, refuse
from assa_xl.outputs.indicators import Series
from assa_xl.sheets.results import YEAR_LABEL, Sections, Statistic
from assa_xl.sheets.tables import YEAR, Place
from assa_xl.workbook.reading.locate import label_text

_YEAR = Statistic(YEAR_LABEL, "")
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
    old_columns: list[int]  # those that hold years now
    values: Mapping[Position, Value]
    formulas: Mapping[Position, str]
    standard: dict[int, Statistic] = field(default_factory=dict)
    user: dict[int, str] = field(default_factory=dict)

    def columns(self, years: int) -> list[int]:
        after = max([self.latest, *self.old_columns]) + 1
        return [*self.old_columns, *range(after, after + years)][:years]

    def lines(self, series: Series) -> Lines:
        years: list[Value] = [float(year) for year in series.years]
        return {self.header: years} | {
            row: years if statistic is _YEAR else series(*statistic[1:]).tolist()
            for row, statistic in self.standard.items()
        }

    def check_room(self, years: int) -> None:
        """Refuse to write over anything of the user's."""
        old, rows = set(self.old_columns), {self.header, *self.standard, *self.user}
        new = set(self.columns(years)) - old
        taken = {at for at in (*self.values, *self.formulas) if at[0] in rows and at[1] in new}
        taken = {at for at in taken if at[0] not in self.user or at not in self.formulas}
        typed = {at for at in self.formulas if at[0] in rows - set(self.user) and at[1] in old}
        needs = f"the projection needs columns up to {column_letters(self.columns(years)[-1])} for its years"
        problems = [(at, f"{needs}, and would write over this cell. Move it further right") for at in sorted(taken)]
        problems += [(at, "the projection would write over this formula. Move it to a row of your own") for at in typed]
        raise_any(Problem(str(Cell(self.sheet, *at)), message) for at, message in problems)

    def left_behind(self, lines: Lines) -> list[Problem]:
        """Numbers that a user typed under the years stay where they are when the years move."""
        years = zip(self.old_columns, lines[self.header], strict=False)
        moved = {column for column, year in years if self.values.get((self.header, column), year) != year}
        typed = {
            row: column
            for row, column in sorted(self.values if moved else (), reverse=True)
            if column in moved and row > self.header and row not in lines and (row, column) not in self.formulas
        }
        message = "the years have moved to other columns, and this row has not. Move its values to match"
        return [Problem(str(Cell(self.sheet, *at)), message) for at in sorted(typed.items())]

    def blocks(self, lines: Lines) -> Iterator[Block]:
        """Years that are no longer projected are emptied. A formula among a user's own years stays."""
        years = len(lines[self.header])
        columns = self.columns(max(years, len(self.old_columns)))
        padded = {row: [*values, *[None] * (len(columns) - years)] for row, values in sorted(lines.items())}
        mixed = {row for row, column in self.formulas if row in self.user and column > self.latest}
        whole = [row for row in padded if row not in mixed]
        yield from blocks(Place(self.sheet, whole, columns), [padded[row] for row in whole], self.latest)
        for row in mixed:
            free = [k for k, column in enumerate(columns) if (row, column) not in self.formulas]
            place = Place(self.sheet, [row], [columns[k] for k in free])
            yield from blocks(place, [[padded[row][k] for k in free]], self.latest)
        rows = sorted(self.standard)
        yield from blocks(Place(self.sheet, rows, [self.latest]), [lines[row][-1:] for row in rows])


def read_results(
    document: Document, sheet: str, group: str, sections: Sections, last_year: int | None, notices: list[Problem]
) -> ResultsSheet:
    """`last_year` is where the last projection ended, if that is known."""
    values = document.values(sheet)
    formulas = {at: text for at, text in document.formulas(sheet).items() if not is_constant(text)}
    texts = sorted((at, label_text(value)) for at, value in values.items() if isinstance(value, str))
    header, latest = next((at for at, text in texts if text == "latest"), (0, 0))
    first = next((column for (row, column), text in texts if text == "statistic" and row == header), latest)
    if first >= latest:
        where = Area(sheet, 2, 1, 2, 2)
        raise refuse(where, f"the headings STATISTIC and LATEST are missing from {quote_sheet(sheet)}. Restore them")
    columns = _year_columns(values, header, latest, last_year)
    results = ResultsSheet(sheet, group, header, latest, columns, values, formulas)
    labels = {row: text for (row, column), text in texts if column == first}
    end = next((row for row, text in labels.items() if text.startswith("nb: any additions")), None)
    known = {label_text(line.label): line for lines in [[_YEAR], *sections.values()] for line in lines}
    filled = {text for row, text in labels.items() if _is_number(values.get((row, latest)))}
    for row in sorted({*labels, *(row for row, column in (*values, *formulas) if column == latest)}):
        cell = str(Cell(sheet, row, latest))
        above, typed = end is None or row < end, _is_number(values.get((row, latest)))
        has_years = any((row, column) in values for column in columns)
        if row <= header or row == end:
            continue
        if (row, latest) in formulas:
            if above:
                results.user[row] = _title(values.get((row, first)), row)
            else:
                notices.append(Problem(cell, "this formula is below the NB line, so its years are not filled in"))
        elif labels.get(row) in filled and (row, latest) not in values and has_years:
            continue  # the user's own figures, under the same label as a standard row
        elif labels.get(row) in known and (above or typed):
            results.standard[row] = known[labels[row]]
        elif above and typed and has_years:
            message = "this row is not updated: its label is not a standard one, and LATEST holds no formula"
            notices.append(Problem(cell, message))
    return results


def _is_number(value: Value) -> bool:
    return isinstance(value, float)


def _title(label: Value, row: int) -> str:
    text = label_text(label) if isinstance(label, float) else " ".join(str(label or "").split())
    return text or f"row {row}"


def _year_columns(values: Mapping[Position, Value], header: int, latest: int, last_year: int | None) -> list[int]:
    columns: list[int] = []
    previous = YEAR.low - 1
    for column in sorted(column for row, column in values if row == header and column > latest):
        year = values[header, column]
        if isinstance(year, float) and year.is_integer() and previous < year <= (last_year or YEAR.high):
            columns.append(column)
            previous = year
    return columns
