"""Properties of many of a workbook's names, sheets or ranges, in one call to Excel rather than one for each.

templates/vba/Gather.bas does the asking inside Excel. The first workbooks lack it, and are asked from here.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from assa_xl.cells import Area

Properties = Mapping[str, Any]  # by path, such as UsedRange.Address


class Gatherer:
    def __init__(self, workbook: Any, sheet: Callable[[str], Any]) -> None:
        self._workbook, self._run = workbook, workbook.Application.Run
        self._macro = "'" + workbook.Name.replace("'", "''") + "'!GatherProperties"
        self.range = cache(lambda area: sheet(area.sheet).Range(_local(area)))

    def members(self, collection: str, *paths: str) -> list[Properties]:
        """Of the workbook's Names or Worksheets."""
        return self._gather(collection, paths, lambda: getattr(self._workbook, collection))

    def ranges(self, areas: Sequence[Area], path: str) -> list[Any]:
        listed = "/".join(f"{area.sheet}/{_local(area)}" for area in areas)
        return [found[path] for found in self._gather(listed, [path], lambda: map(self.range, areas))] if areas else []

    def _gather(self, what: str, paths: Sequence[str], items: Callable[[], Iterable[Any]]) -> list[Properties]:
        with suppress(Exception):
            return [dict(zip(paths, row, strict=True)) for row in self._run(self._macro, what, ",".join(paths))]
        return [_Asked(item) for item in items()]


def _local(area: Area) -> str:
    return area.address().rpartition("!")[2]


class _Asked(dict[str, Any]):
    def __init__(self, item: Any) -> None:
        self._item = item

    def __missing__(self, path: str) -> Any:
        owner, _, name = path.rpartition(".")
        self[path] = getattr(self[owner] if owner else self._item, name)
        return self[path]
