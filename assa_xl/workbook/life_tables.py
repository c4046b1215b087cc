"""Keeping the Life Tables sheet up to date, as its red cells ask."""

from collections.abc import Iterator

import numpy as np

from assa_xl.analysis.life_tables import LifeTables, groups_of
from assa_xl.cells import Area, Block, Cell, Document, Value
from assa_xl.errors import Problem, raise_any, refuse
from assa_xl.excel.calc import Calculator, Dependencies
from assa_xl.excel.calc.names import Names
from assa_xl.inputs.changes import parse_year
from assa_xl.inputs.parsing import quoted
from assa_xl.projection import EVERYONE, Timeline
from assa_xl.sheets.design import Design
from assa_xl.sheets.reports.life_tables import GROUP, HEADERS, PARTS, ROWS, SHAPE, TABLES, YEAR
from assa_xl.workbook.ours.sheets import own_area
from assa_xl.workbook.results_sheet import OVER_FORMULA, in_the_way

_RENEW = "Delete the sheet, and assa-xl mortality will make a new one"


def find_group(design: Design, text: Value, where: object) -> str:
    groups = {group.lower(): group for group in groups_of(design)}
    if (found := groups.get(str(text or EVERYONE).strip().lower())) is None:
        raise refuse(where, f"the group is {quoted(text)}; it must be {' or '.join(groups.values())}")
    return found


class LifeSheet:
    """Each of its cells is None where the workbook lacks the name."""

    def __init__(self, document: Document, design: Design) -> None:
        self.document, self.design, names = document, design, Names(document)
        self.area, *red = (own_area(names, name) if design.has_life_tables else None for name in (TABLES, YEAR, GROUP))
        self.year_cell, self.group_cell = (area and Cell(*area[:3]) for area in red)

    @property
    def is_present(self) -> bool:
        return bool(self.area or self.year_cell)

    def _value(self, cell: Cell | None) -> Value:
        if cell and cell[1:] in self.document.formulas(cell.sheet):
            return Calculator(self.document, Dependencies(self.document), trust_stored=True).value(cell)
        value = self.document.values(cell.sheet).get(cell[1:]) if cell else None
        return value.strip() if isinstance(value, str) else value

    @property
    def year(self) -> int | None:
        try:
            return None if (value := self._value(self.year_cell)) in (None, "") else parse_year(value)
        except ValueError as error:
            raise refuse(self.year_cell, f"Select year: {error}") from None

    @property
    def group(self) -> str:
        return find_group(self.design, self._value(self.group_cell), self.group_cell)

    def fault(self) -> Problem | None:
        """Why the sheet cannot be filled."""
        if self.area and self.year_cell and (self.area.height, self.area.width) == SHAPE:
            return None
        where = (self.area or self.year_cell or Area("", 1, 1, 1, 1)).sheet
        return Problem(where, f"not updated: it has lost a name, or gained or lost rows or columns. {_RENEW}")

    def refreshed(self, timeline: Timeline, notices: list[Problem]) -> Iterator[Block]:
        """For a run. Once the year is cleared, so are the tables."""
        if not self.is_present:
            return
        year = self.year
        if year is None and not self._has_figures():
            return
        if fault := self.fault():
            notices.append(fault)
            return
        tables = None if year is None else LifeTables(timeline, year, where=self.year_cell)
        if tables:
            notices += tables.cautions()
        yield self.block(tables, self.group)

    def _has_figures(self) -> bool:
        """The last cell is never empty in a filled sheet, and one cell is quick to ask Excel for."""
        area = self.area
        if area is None:
            return False
        return self.document.values(area.sheet).get((area.bottom, area.right)) is not None

    def block(self, tables: LifeTables | None, group: str) -> Block:
        """With all its labels, so that sorting the sheet cannot leave a figure at the wrong age."""
        area = self.area
        assert area
        formulas = [at for at in self.document.formulas(area.sheet) if area.holds(*at)]
        raise_any(in_the_way(area.sheet, formulas, OVER_FORMULA, "Move it outside the table, or clear the cell"))
        cells = np.full(SHAPE, None)
        cells[:, 0], left = [label if isinstance(label, str) else float(label) for label in (*HEADERS, *ROWS)], 1
        for part in PARTS:
            own, left = cells[:, left : left + part.width], left + part.width
            own[0] = part.label("" if group == EVERYONE else group)
            if tables:
                years = tables.shown(part.indicator)
                values = tables.table(part.indicator, part.sex, group, years)
                own[1], own[2:] = [*map(float, years)], np.where(np.isnan(values), np.array(None), values)
        return Block(area.sheet, area.top, area.left, cells.tolist())
