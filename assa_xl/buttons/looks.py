"""The `Looks` of the tables of inputs in a workbook that is open in Excel.

Excel gives a format for a range only if all its cells share it, so a mixed range is halved until they do.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from itertools import product
from typing import Any

from assa_xl.buttons.features import LiveFeatures
from assa_xl.buttons.gather import Gatherer
from assa_xl.buttons.worksheet import Worksheet
from assa_xl.cells import Area, Position
from assa_xl.excel.looks import Looks, only_rounds
from assa_xl.sheets.tables import Input, Listing, Observed, Table

BySheet = Mapping[str, dict[Position, Any]]


class Survey:
    """Each property is asked of all the tables at once. Outside a model, what a name's table is may be unknown."""

    def __init__(
        self, gatherer: Gatherer, sheets: Mapping[str, Worksheet], tables: Mapping[Area, Table | None]
    ) -> None:
        self._gatherer, self._sheets = gatherer, sheets
        self._tables = {
            part: table
            for area, table in tables.items()
            for part in self._with_headings(area, table)
            if _has_cells(part)
        }

    def _with_headings(self, area: Area, table: Table | None) -> Iterator[Area]:
        """Years that were added at the end lie outside the name."""
        sheet = self._sheets[area.sheet]
        by_year = isinstance(table, Input) and table.by_year
        right = area.right
        while by_year and sheet.get((area.top - 1, right + 1)) is not None:
            right += 1
        yield area._replace(bottom=min(area.bottom, sheet.used.bottom), right=min(right, sheet.used.right))
        if (by_year or table is None) and area.top > 1:
            yield area._replace(top=area.top - 1, bottom=area.top - 1, right=min(right, sheet.used.right))

    def cells(self, areas: Iterable[Area], path: str, is_notable: Callable[[Any], bool] = bool) -> BySheet:
        """The property of each cell, where it is notable."""
        found: BySheet = defaultdict(dict)
        asked = list(areas)
        while asked:
            answers, asked = zip(asked, self._gatherer.ranges(asked, path), strict=True), []
            for area, answer in answers:
                if answer is None:
                    asked += _halves(area)
                elif is_notable(answer):
                    positions = product(range(area.top, area.bottom + 1), range(area.left, area.right + 1))
                    found[area.sheet].update(dict.fromkeys(positions, answer))
        return found

    @cached_property
    def formats(self) -> BySheet:
        return self.cells(self._tables, "NumberFormat", lambda code: not only_rounds(code))

    @cached_property
    def struck(self) -> BySheet:
        lists = (area for area, table in self._tables.items() if isinstance(table, Listing | Observed | None))
        return self.cells(lists, "Font.Strikethrough")

    @cached_property
    def merged(self) -> set[Area]:
        areas = (area for area in self._tables if self._sheets[area.sheet].has_merges)
        cells = [Area(sheet, *at, *at) for sheet, found in self.cells(areas, "MergeCells").items() for at in found]
        addresses = zip(cells, self._gatherer.ranges(cells, "MergeArea.Address"), strict=True)
        return {Area.parse(address, cell.sheet) or cell for cell, address in addresses}


class LiveLooks:
    """One sheet's. Excel is asked for each only when it is needed."""

    year = Looks.year

    def __init__(self, survey: Survey, sheet: Worksheet, features: LiveFeatures) -> None:
        self._survey, self._sheet, self._features = survey, sheet, features

    @property
    def formats(self) -> Mapping[Position, str]:
        return self._survey.formats[self._sheet.name]

    @cached_property
    def rounded(self) -> Mapping[Position, str] | None:
        if not self._features.precision_as_displayed:
            return None
        name = self._sheet.name
        return self._survey.cells((Area(name, *at, *at) for at in self._sheet.formulas), "NumberFormat")[name]

    @property
    def struck(self) -> frozenset[Position]:
        return frozenset(self._survey.struck[self._sheet.name])

    @property
    def hidden_rows(self) -> frozenset[int]:
        return self._sheet.hidden[0]

    @property
    def hidden_columns(self) -> frozenset[int]:
        return self._sheet.hidden[1]

    @property
    def merged(self) -> tuple[Area, ...]:
        return tuple(sorted(area for area in self._survey.merged if area.sheet == self._sheet.name))

    @property
    def date1904(self) -> bool:
        return self._features.date1904


def _has_cells(area: Area) -> bool:
    return area.height > 0 and area.width > 0


def _halves(area: Area) -> list[Area]:
    """Formats mostly go by column. One cell has no halves, though its characters may differ."""
    if area.width > 1:
        middle = (area.left + area.right) // 2
        return [area._replace(right=middle), area._replace(left=middle + 1)]
    middle = (area.top + area.bottom) // 2
    return [area._replace(bottom=middle), area._replace(top=middle + 1)] if area.height > 1 else []
