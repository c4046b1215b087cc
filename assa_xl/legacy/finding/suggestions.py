"""Ranges to offer in a map for an input that no label names: unused red cells of its shape, on its sheet."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from assa_xl.cells import Area, Cell
from assa_xl.legacy.finding.finder import Finder
from assa_xl.legacy.finding.findings import as_areas
from assa_xl.legacy.finding.hints import HINTS
from assa_xl.legacy.finding.matching import axis_kind, words_around
from assa_xl.sheets.tables import Axis, Input

_MOST = 4


def suggestions(finder: Finder, table: Input, unused: Sequence[Area]) -> dict[Area, str]:
    """With the labels of each, and first those whose labels are most like our title."""
    homes, kinds = HINTS[table.base_name].sheets.split(","), finder.layout.kinds
    near = [area for area in unused if kinds[area.sheet][0] in homes and kinds[area.sheet][1] in (table.group, "")]
    parts = dict.fromkeys(part for block in _blocks(finder, near) for part in _parts(block) if _has_shape(table, part))
    first = {part: finder.grids.sheet(part.sheet).at[part.top, part.left] for part in parts}
    labelled = {part: words_around(datum.context._replace(sheet="")) for part, datum in first.items()}
    ours = _stems(f"{table.title} {table.meaning}")
    best = sorted(labelled, key=lambda part: -len(ours & _stems(labelled[part])))[:_MOST]
    return {part: ", ".join(dict.fromkeys(filter(None, labelled[part].splitlines()))) for part in best}


def _stems(text: str) -> set[str]:
    return {word[:5] for word in re.findall("[a-z]{4,}", text.lower())}


def _blocks(finder: Finder, areas: Sequence[Area]) -> Iterator[Area]:
    """Tables that touch are parted by their headings."""
    tables: dict[object, list[Cell]] = defaultdict(list)
    for area in areas:
        for at, datum in finder.grids.sheet(area.sheet).at.items():
            if area.holds(*at):
                tables[area.sheet, datum.context.anchor, datum.context.headings].append(datum.cell)
    for cells in tables.values():
        yield from as_areas(cells)


def _parts(block: Area) -> Iterator[Area]:
    yield block
    if block.width <= 6:
        yield from (block._replace(left=k, right=k) for k in range(block.left, block.right + 1))
    if block.height <= 10:
        yield from (block._replace(top=k, bottom=k) for k in range(block.top, block.bottom + 1))


def _has_shape(table: Input, area: Area) -> bool:
    def suits(axis: Axis, length: int) -> bool:
        kind, ours = axis_kind(axis), len(axis.labels)
        if kind == "age":
            return ours / 2 <= length <= ours * 1.5
        return length > 2 if kind in ("year", "count") else ours - bool(table.remainders) <= length <= ours

    either_way = ((area.height, area.width), (area.width, area.height))
    return any(suits(table.rows, down) and suits(table.columns, across) for down, across in either_way)
