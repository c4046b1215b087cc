"""Which columns of a Results sheet hold our years. A heading alone does not show it: a census has a year too."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from assa_xl.cells import LAST_COLUMN, Cell, Position, Value, column_letters
from assa_xl.errors import Problem, refuse
from assa_xl.sheets.tables import YEAR

ANY_YEAR = range(int(YEAR.low), int(YEAR.high) + 1)


def as_year(heading: Value) -> int | None:
    """An Excel table turns its headings into text."""
    if isinstance(heading, str) and heading.isdecimal() and len(heading) == 4:
        heading = float(heading)
    return int(heading) if isinstance(heading, float) and heading in ANY_YEAR else None


@dataclass
class Columns:
    """`rows` are the standard ones, and `year_rows` those of them that repeat the year."""

    sheet: str
    values: Mapping[Position, Value]
    header: int
    latest: int
    rows: Collection[int]
    year_rows: Collection[int]

    def years(self, projected: range) -> dict[int, int]:
        """By column. An Excel table may keep the headings of a longer projection over empty columns."""
        headings = {column: as_year(value) for (row, column), value in self.values.items() if row == self.header}
        claims: dict[int, dict[int, int]] = defaultdict(dict)
        for column, year in headings.items():
            if year and (year in projected or isinstance(self.values[self.header, column], str)):
                in_line = headings.get(column - 1) == year - 1 or headings.get(column + 1) == year + 1
                if not self._filled(column) and (in_line or year == projected[-1]):
                    claims[year][column] = 1
                elif year in projected and (claim := self._is_full(column) + self._repeats(column, year)):
                    claims[year][column] = 1 + claim
        best = {year: [at for at in own if own[at] == max(own.values())] for year, own in sorted(claims.items())}
        found: dict[int, int] = {}
        for year, rivals in best.items():
            found[self._among(rivals, year, max(found, default=self.latest), best.get(year + 1, ()))] = year
        return dict(sorted(found.items()))

    def _among(self, rivals: list[int], year: int, previous: int, following: Collection[int]) -> int:
        """Of a column and its copies, ours is the one that stands between its neighbours."""
        rivals = [column for column in rivals if column > previous] or rivals
        limit = min((column for column in following if column > min(rivals)), default=LAST_COLUMN + 1)
        rivals = [column for column in rivals if column < limit]
        ranked = sorted((-(column == previous + 1) - (column + 1 in following), column) for column in rivals)
        (rank, column), *others = ranked
        if others and others[0][0] == rank:
            message = f"this column and column {column_letters(column)} both hold results for {year}"
            raise refuse(Cell(self.sheet, self.header, others[0][1]), f"{message}. Change the heading of your copy")
        return column

    def strays(self, years: Mapping[int, int]) -> Iterator[Problem]:
        """The first column that continues ours, but whose heading or year keeps it from being one of them."""
        ours = set(years.values())
        for column in sorted({edge + step for edge in (self.latest, *years) for step in (-1, 1)} - {*years}):
            held = (self.values.get((row, column)) for row in (*self.year_rows, self.header))
            year = next(filter(None, map(as_year, held)), None)
            if year and year not in ours and column != self.latest and self._is_full(column):
                message = "this column is not updated: it is not headed by a year of the last projection"
                yield Problem(str(Cell(self.sheet, self.header, column)), message)
                return

    def _filled(self, column: int) -> int:
        return sum((row, column) in self.values for row in self.rows)

    def _is_full(self, column: int) -> bool:
        return 2 * self._filled(column) > len(self.rows)

    def _repeats(self, column: int, year: int) -> bool:
        return any(self.values.get((row, column)) == year for row in self.year_rows)
