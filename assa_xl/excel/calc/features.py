"""What formulas depend on, beyond the values, formulas and names of a `Document`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from assa_xl.cells import Area


class ListTable(NamedTuple):
    """A table made with Insert > Table. `area` includes its `headers` and `totals` rows, 0 or 1 of each."""

    name: str
    area: Area
    columns: tuple[str, ...]
    headers: int = 1
    totals: int = 0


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
