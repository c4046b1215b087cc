"""Hold back what a click writes until all of it is known."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Protocol

from assa_xl.cells import Area, Block, DefinedName, Position, Value
from assa_xl.errors import Problem, refuse
from assa_xl.excel.snapshot import Snapshot
from assa_xl.excel.xlsx.blocks import snapshot


class Source(Protocol):
    """The reading half of a `Document`."""

    def sheet_names(self) -> Sequence[str]: ...
    def defined_names(self) -> Sequence[DefinedName]: ...
    def values(self, sheet: str) -> Mapping[Position, Value]: ...
    def formulas(self, sheet: str) -> Mapping[Position, str]: ...


class Buffer:
    """A `Document` that reads each sheet of its source once, and only if asked. `pending` has the writes."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.pending: list[Block] = []
        self._sheets = {name.lower(): name for name in source.sheet_names()}
        self._held = Snapshot({}, {}, list(source.defined_names()))

    def sheet_names(self) -> Sequence[str]:
        return list(self._sheets.values())

    def defined_names(self) -> Sequence[DefinedName]:
        return self._held.names

    def _load(self, sheet: str) -> str:
        name = self._sheets.get(sheet.lower())
        if name is None:
            raise refuse("", f"the workbook has no worksheet called '{sheet}'.")
        if name not in self._held.cells:
            self._held.cells[name] = dict(self.source.values(name))
            self._held.texts[name] = dict(self.source.formulas(name))
        return name

    def values(self, sheet: str) -> Mapping[Position, Value]:
        return self._held.values(self._load(sheet))

    def formulas(self, sheet: str) -> Mapping[Position, str]:
        return self._held.formulas(self._load(sheet))

    def write(self, blocks: Sequence[Block]) -> None:
        """What was read before stays as it was, as with a `Package`."""
        checked = [snapshot(block, self._load(block.sheet)) for block in blocks if any(map(len, block.rows))]
        for name in {block.sheet for block in checked}:
            self._held.cells[name] = dict(self._held.cells[name])
            self._held.texts[name] = dict(self._held.texts[name])
        for block in checked:
            if self._changes(block):
                self.pending += self._around_formulas(block) if block.cached else [block]
                self._held.write([block])

    def _changes(self, block: Block) -> bool:
        values, formulas = self._held.cells[block.sheet], self._held.texts[block.sheet]
        return any(
            values.get(at) != value or type(values.get(at)) is not type(value) or at in formulas
            for at, value in cells(block)
        )

    def _around_formulas(self, block: Block) -> list[Block]:
        """The program that has the workbook open works out the results of formulas."""
        formulas = self._held.texts[block.sheet]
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
