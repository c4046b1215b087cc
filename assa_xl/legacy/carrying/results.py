"""The rows of an original's Results that ours lacks, and their places above our NB line."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from assa_xl.cells import Block, Cell, Value
from assa_xl.excel.xlsx import Package
from assa_xl.legacy.reading.results_rows import OldResults, Row
from assa_xl.outputs.indicators import COUNT
from assa_xl.sheets.design import Design
from assa_xl.sheets.results import END_LABEL, YEAR_LABEL
from assa_xl.workbook.reading.locate import label_text
from assa_xl.workbook.results_sheet import ResultsSheet, read_results

HEADING = "From the original workbook"
_SPARE_YEARS = 200  # a range may reach into the columns of years yet to be projected


@dataclass
class CarriedRows:
    """`standard` and `own` give our row for each of the original's."""

    old: OldResults
    new: ResultsSheet
    design: Design
    start: int
    end: int  # our NB line, before any row is added
    standard: dict[int, int]
    own: dict[int, int]

    @classmethod
    def plan(cls, old: OldResults, package: Package, design: Design, start: int) -> "CarriedRows":
        """A row that says the same as a standard one is not carried, unless an earlier row has said it."""
        new = read_results(package, old.ours, old.group, design.sections, None, [])
        end = next(row for (row, _), value in new.values.items() if value == END_LABEL)
        rows = cls(old, new, design, start, end, {}, {})
        ours = {line[1:]: row for row, line in reversed(new.standard.items())}
        rows.standard |= dict.fromkeys(old.year_rows, ours["", "both", "all"])
        for row in old.rows:
            place = ours.pop(row.statistic[1:], None) if row.statistic and row.is_certain else None
            if place is None:
                rows.own[row.number] = end + 1 + len(rows.own)
            elif row.scale == 1:
                rows.standard[row.number] = place
        return rows

    @property
    def rows(self) -> list[Row]:
        return [row for row in self.old.rows if row.number in self.own]

    def latest(self, row: Row) -> Cell:
        return Cell(self.new.sheet, self.own[row.number], self.new.latest)

    def moves(self, values: Mapping) -> Iterator[tuple[Cell, Cell]]:
        columns = dict(self.old.columns) or {self.start: self.old.latest + 1}
        last = max(columns)
        spare = {last + k: columns[last] + k for k in range(1, _SPARE_YEARS)}
        for old, new in (self.standard | self.own).items():
            if old not in self.old.year_rows or isinstance(values.get((old, self.old.latest)), float):
                yield Cell(self.old.sheet, old, self.old.latest), Cell(self.new.sheet, new, self.new.latest)
            for year, column in (columns | spare).items():
                if year >= self.start and (year in columns or (old, column) not in values):
                    yield Cell(self.old.sheet, old, column), Cell(self.new.sheet, new, self._column(year))

    def label_moves(self) -> Iterator[tuple[Cell, Cell]]:
        """Good enough for the name of a chart's series, but not for a formula that looks a label up."""
        for old, new in (self.standard | self.own).items():
            yield Cell(self.old.sheet, old, self.old.labels), Cell(self.new.sheet, new, 1)

    def _column(self, year: int) -> int:
        return self.new.latest + 1 + year - self.start

    def write(self, package: Package, formulas: Mapping[Cell, str], shown: Mapping[Cell, Value]) -> None:
        """By the original's LATEST cell: the formula of each live row, and what each other row shows there.

        A row that shows a number is a constant of the user's, and needs no years.
        """
        if not self.own:
            return
        sheet, last = self.new.sheet, self.end + len(self.own) + 1
        section = min(row for row, line in self.new.standard.items() if line.indicator) - 1
        models = {(self.end, 1): (section, 1), (self.end, 2): (section, 2)}
        if (last, 1) not in package.values(sheet):
            models[last, 1] = self.end, 1
        blocks = [Block(sheet, self.end, 1, [[HEADING]]), Block(sheet, last, 1, [[END_LABEL]])]
        taken = {label_text(line.label) for line in self.new.standard.values()} | {label_text(YEAR_LABEL)}
        for row in self.rows:
            new, old, model = self.own[row.number], self.old.cell(row), self._formatted_for(row)
            models |= {(new, 1): (model, 1), (new, 2): (model, 2)}
            label = row.label + " (original)" * (label_text(row.label) in taken)
            blocks.append(Block(sheet, new, 1, [[label, shown.get(old)]]))
            blocks += [
                Block(sheet, new, self._column(year), [[value]], style_from=2)
                for year, value in row.values.items()
                if old not in formulas and not isinstance(shown.get(old), float) and year >= self.start
            ]
        package.format_like(sheet, models)
        package.write(blocks)
        live = (row for row in self.rows if self.old.cell(row) in formulas)
        package.write_formulas(sheet, {self.latest(row)[1:]: formulas[self.old.cell(row)] for row in live})

    def _formatted_for(self, row: Row) -> int:
        """A standard row whose format suits the size of its numbers."""
        size = max(map(abs, row.numbers.values()), default=0.0)
        wanted = COUNT if size >= 1000 else "0.00" if size >= 10 else "0.0000"
        lines = {row: line for row, line in self.new.standard.items() if line.indicator}
        return next(
            (k for k, line in lines.items() if self.design.indicators[line.indicator].format == wanted), min(lines)
        )
