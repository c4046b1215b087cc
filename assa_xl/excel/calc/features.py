"""What formulas depend on, beyond the values, formulas and names of a `Document`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from assa_xl.cells import Area, column_letters, quote_sheet
from assa_xl.excel.calc.limits import Unsupported


class ListTable(NamedTuple):
    """A table made with Insert > Table. `area` includes its `headers` and `totals` rows, 0 or 1 of each."""

    name: str
    area: Area
    columns: tuple[str, ...]
    headers: int = 1
    totals: int = 0

    def target(self, part: str) -> str:
        """The formula of a name that means the same as `[Age]`, `[[#Totals],[Age]:[Sex]]` or the like."""
        sheet, top, left, bottom, right = self.area
        first, last = top + self.headers, bottom - self.totals
        bands = {"#all": (top, bottom), "#data": (first, last), "#this row": (first, last)}
        bands |= {"#headers": (top, first - 1), "#totals": (last + 1, bottom)}
        inner = re.sub(r"^@", "[#This Row],", part[1:-1])
        items = re.findall(r"\[((?:'.|[^\]'])*)\]|([^\[\],: ](?:'.|[^\[\]'])*)", inner.lower())
        known, rows, columns = [column.lower() for column in self.columns], [], []
        for item in map("".join, items):
            if item in bands:
                rows.append(bands[item])
            elif (column := re.sub("'(.)", r"\1", item)) in known:
                columns.append(left + known.index(column))
            else:
                raise Unsupported(f"uses {self.name}{part}, and the table has no such part")
        top, bottom = min(rows, default=(first,))[0], max((end for _, end in rows), default=last)
        left, right = min(columns, default=left), max(columns, default=right)
        if top > bottom:
            return "INDEX({0},2)"  # #REF!, which written out would pass for deleted cells
        if "#this row" not in inner.lower():
            return Area(sheet, top, left, bottom, right).address("$")
        row = f"{quote_sheet(sheet)}!${column_letters(left)}1:${column_letters(right)}1"
        return f"IF(AND(ROW()>={top},ROW()<={bottom}),{row},#VALUE!)"


@dataclass(frozen=True)
class Features:
    """`arrays` are the blocks of array formulas, and `spills` those of them that take the size of their result.

    `hidden_rows` is by sheet, and is None if the document does not say. On the `filtered` sheets a filter is in force,
    and Excel then counts every hidden row as hidden by it.
    """

    arrays: tuple[Area, ...] = ()
    spills: frozenset[Area] = frozenset()
    tables: tuple[ListTable, ...] = ()
    hidden_rows: Mapping[str, frozenset[int]] | None = None
    filtered: frozenset[str] = frozenset()
    date1904: bool = False
    manual: bool = False
    iterate: bool = False
    precision_as_displayed: bool = False


def features_of(document: object) -> Features:
    read = getattr(document, "features", None)
    return read() if read else Features()
