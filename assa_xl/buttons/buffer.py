"""Hold back what a click writes until all of it is known."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import groupby
from typing import Any, Protocol

from assa_xl.cells import Area, Block, DefinedName, Position, Value
from assa_xl.errors import Problem, refuse
from assa_xl.excel.calc.features import Features
from assa_xl.excel.looks import Looks
from assa_xl.excel.xlsx.blocks import snapshot


class Source(Protocol):
    """The reading half of a `Document`."""

    def sheet_names(self) -> Sequence[str]: ...
    def defined_names(self) -> Sequence[DefinedName]: ...
    def values(self, sheet: str) -> Mapping[Position, Value]: ...
    def formulas(self, sheet: str) -> Mapping[Position, str]: ...
    def features(self) -> Features: ...
    def looks(self, sheet: str) -> Looks: ...

    def is_spared(self, area: Area) -> bool:
        """Whether to write these cells without first reading them to see if they differ."""


class _Written(Mapping[Position, Value]):
    """A sheet's values with some changes, in which None empties a cell."""

    def __init__(self, before: Mapping[Position, Value], changes: dict[Position, Value]) -> None:
        self.before, self.changes = before, changes

    def get(self, at: Position, default: Any = None) -> Any:
        value = self.changes[at] if at in self.changes else self.before.get(at)
        return default if value is None else value

    def __getitem__(self, at: Position) -> Value:
        if (value := self.get(at)) is None:
            raise KeyError(at)
        return value

    def __iter__(self) -> Iterator[Position]:
        return (at for at, value in {**self.before, **self.changes}.items() if value is not None)

    def __len__(self) -> int:
        return sum(1 for _ in self)


class Buffer:
    """A `Document` that reads from its source only what it is asked for. `pending` has the writes."""

    def __init__(self, source: Source) -> None:
        self.source, self.features = source, cache(source.features)
        self.pending: list[Block] = []
        self._sheets = {name.lower(): name for name in source.sheet_names()}
        self._names = list(source.defined_names())
        self._values: dict[str, _Written] = {}
        self._formulas: dict[str, Mapping[Position, str]] = {}

    def sheet_names(self) -> Sequence[str]:
        return list(self._sheets.values())

    def defined_names(self) -> Sequence[DefinedName]:
        return self._names

    def _spelt(self, sheet: str) -> str:
        name = self._sheets.get(sheet.lower())
        if name is None:
            raise refuse("", f"the workbook has no worksheet called '{sheet}'.")
        return name

    def values(self, sheet: str) -> _Written:
        if (name := self._spelt(sheet)) not in self._values:
            self._values[name] = _Written(self.source.values(name), {})
        return self._values[name]

    def formulas(self, sheet: str) -> Mapping[Position, str]:
        if (name := self._spelt(sheet)) not in self._formulas:
            self._formulas[name] = self.source.formulas(name)
        return self._formulas[name]

    def looks(self, sheet: str) -> Looks:
        return self.source.looks(self._spelt(sheet))

    def write(self, blocks: Sequence[Block]) -> None:
        """What was read before stays as it was, as with a `Package`."""
        checked = [snapshot(block, self._spelt(block.sheet)) for block in blocks if any(map(len, block.rows))]
        for name in {block.sheet for block in checked}:
            values = self.values(name)
            self._values[name] = _Written(values.before, dict(values.changes))
        for block in filter(self._changes, checked):
            self.pending += self._around_formulas(block) if block.cached else [block]
            self._values[block.sheet].changes.update(cells(block))
            if not block.cached:
                area, formulas = block.area, self.formulas(block.sheet)
                self._formulas[block.sheet] = {at: text for at, text in formulas.items() if not area.holds(*at)}

    def _changes(self, block: Block) -> bool:
        values, formulas = self.values(block.sheet), self.formulas(block.sheet)
        return self.source.is_spared(block.area) or any(
            (old := values.get(at)) != value or type(old) is not type(value) or at in formulas
            for at, value in cells(block)
        )

    def _around_formulas(self, block: Block) -> list[Block]:
        """The program that has the workbook open works out the results of formulas."""
        formulas = self.formulas(block.sheet)
        return [Block(block.sheet, *at, [[value]]) for at, value in cells(block) if at not in formulas]

    def unformatted(self, block: Block) -> Iterator[Area]:
        """The right-hand parts of a block that were empty, and so may need the format of the cells to their left."""
        if block.style_from is None:
            return
        area, old = block.area, self.source.values(block.sheet)

        def first_empty(row: int) -> int:
            held = (column for column in range(area.right, area.left - 1, -1) if (row, column) in old)
            return max(next(held, area.left - 1) + 1, 2)

        for left, run in groupby(range(area.top, area.bottom + 1), first_empty):
            rows = list(run)
            if left <= area.right:
                yield Area(block.sheet, rows[0], left, rows[-1], area.right)


def cells(block: Block) -> Iterator[tuple[Position, Value]]:
    for row, values in enumerate(block.rows, block.top):
        for column, value in enumerate(values, block.left):
            yield (row, column), value


def protected(sheet: str) -> Problem:
    return Problem(sheet, "the sheet is protected, so the results cannot be written. Unprotect it.")
