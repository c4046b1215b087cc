"""A workbook as a running spreadsheet program holds it: cells that can be changed, and formulas that follow."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from assa_xl.cells import LAST_COLUMN, LAST_ROW, Area, Block, Cell, DefinedName, Document, Position, Value
from assa_xl.errors import refuse
from assa_xl.excel.calc.features import Features, features_of
from assa_xl.excel.calc.limits import Unsupported
from assa_xl.excel.calc.names import Names
from assa_xl.excel.calc.syntax import Node, parse
from assa_xl.excel.calc.values import Result
from assa_xl.excel.recalc.blocks import Formulas
from assa_xl.excel.recalc.chance import Chance
from assa_xl.excel.recalc.checking import Check, check
from assa_xl.excel.recalc.patterns import Patterns
from assa_xl.excel.recalc.recalculation import Recalculation
from assa_xl.excel.recalc.store import EMPTY, Slots, Store
from assa_xl.excel.recalc.working import Worker


class Spreadsheet:
    """A copy of a document, and a `Document` itself. What cannot be calculated faithfully raises InputError.

    Automatic calculation waits until a formula is read, which gives the same values for far less work. `functions` are
    the host's own, by upper-case name. `on_work` is called often during a calculation.
    """

    def __init__(self, document: Document) -> None:
        self._defined, self._features = list(document.defined_names()), features_of(document)
        self._texts = {sheet: dict(document.formulas(sheet)) for sheet in document.sheet_names()}
        self._store = store = Store(self._texts)
        for sheet, texts in self._texts.items():
            values = document.values(sheet)
            if values or texts:
                store.cover(sheet, *np.array([*values, *texts]).max(0).tolist())
                store.set(store.at(sheet, values), list(values.values()))
        self._is_formula = np.zeros(len(store.numbers), bool)
        for sheet, texts in self._texts.items():
            self._is_formula[store.at(sheet, texts)] = True
        self._chance = Chance(lambda area: self._worker.read(area), self._features.date1904)
        self.functions = self._chance.functions()
        self.on_work: Callable[[], None] = lambda: None
        self._automatic, self._edited = not self._features.manual, False
        self._new: dict[int, Cell] = {}  # formulas entered since the last calculation, by slot
        self._forget()

    def _forget(self) -> None:
        """After a change of names or array formulas."""
        self._worker = Worker(self, self._store, self.functions)
        self._patterns = Patterns(self._worker.names)
        self._formulas: Formulas | None = None
        self._recalculation: Recalculation | None = None

    @property
    def names(self) -> Names:
        return self._worker.names

    @property
    def used_chance(self) -> bool:
        return self._chance.draws > 0

    @property
    def automatic(self) -> bool:
        return self._automatic

    @automatic.setter
    def automatic(self, automatic: bool) -> None:
        self._edited |= automatic and not self._automatic
        self._catch_up()
        self._automatic = automatic

    def features(self) -> Features:
        return replace(self._features, manual=not self._automatic)

    def sheet_names(self) -> Sequence[str]:
        return list(self._texts)

    def defined_names(self) -> Sequence[DefinedName]:
        return self._defined

    def formulas(self, sheet: str) -> Mapping[Position, str]:
        return self._texts[sheet]

    def values(self, sheet: str) -> Mapping[Position, Value]:
        self._catch_up()
        grid = self._store.grids[sheet]
        rows, columns = np.nonzero(self._store.kinds[grid] != EMPTY)
        positions = zip((rows + 1).tolist(), (columns + 1).tolist(), strict=True)
        return dict(zip(positions, self._store.get(grid[rows, columns]), strict=True))

    def write(self, blocks: Sequence[Block]) -> None:
        for block in blocks:
            self.put(block.sheet, block.top, block.left, block.rows)

    def value(self, cell: Cell) -> Value:
        return self.read(Area(*cell, *cell[1:]))[0][0]

    def read(self, area: Area) -> list[list[Value]]:
        self._catch_up(area)
        items = self._store.get(self._store.slots(area))
        return [items[start : start + area.width] for start in range(0, len(items), area.width)]

    def formula(self, cell: Cell) -> str | None:
        return self._texts[cell.sheet].get(cell[1:])

    def formulas_in(self, area: Area) -> dict[Position, str]:
        texts, found = self._texts[area.sheet], np.argwhere(self._is_formula[self._store.within(area)])
        return {(row, column): texts[row, column] for row, column in (found + area[1:3]).tolist()}

    def array_at(self, cell: Cell) -> Area | None:
        return next(filter(Area(*cell, *cell[1:]).overlaps, self._features.arrays), None)

    def used(self, sheet: str) -> Area | None:
        """The rectangle round the cells that hold something."""
        grid = self._store.grids[sheet]
        filled = (self._store.kinds[grid] != EMPTY) | self._is_formula[grid]
        rows, columns = ((np.flatnonzero(filled.any(axis)) + 1).tolist() for axis in (1, 0))
        return Area(sheet, rows[0], columns[0], rows[-1], columns[-1]) if rows else None

    def put(self, sheet: str, top: int, left: int, rows: Sequence[Sequence[Value]]) -> None:
        slots = self._vacated(Block(sheet, top, left, rows).area)
        if slots.size == 1:
            self._touch(slots[: self._store.set_one(slots.item(), rows[0][0])])
        else:
            self._touch(self._store.set(slots, [value for row in rows for value in row]))

    def copy_values(self, source: Area, target: Cell) -> None:
        self._catch_up(source)
        slots = self._store.slots(source).ravel()
        area = Area(*target, target.row + source.height - 1, target.column + source.width - 1)
        self._touch(self._store.copy(slots, self._vacated(area)))

    def clear(self, area: Area) -> None:
        rows, columns = self._store.within(area).shape
        if rows and columns:
            slots = self._vacated(area._replace(bottom=area.top + rows - 1, right=area.left + columns - 1))
            self._touch(self._store.copy(np.zeros_like(slots), slots))

    def put_formulas(
        self, sheet: str, texts: Mapping[Position, str], results: Mapping[Position, Value] | None = None
    ) -> None:
        """With manual calculation each is calculated once, as on entry, unless `results` say what they show."""
        cells = {self._vacated(Area(sheet, *at, *at)).item(): Cell(sheet, *at) for at in texts}
        self._enter(cells, texts, results)

    def put_array(self, area: Area, text: str) -> None:
        slots = self._vacated(area).tolist()
        positions = list(product(range(area.top, area.bottom + 1), range(area.left, area.right + 1)))
        self._features = replace(self._features, arrays=(*self._features.arrays, area))
        self._forget()
        cells = {slot: Cell(area.sheet, *at) for slot, at in zip(slots, positions, strict=True)}
        self._enter(cells, dict.fromkeys(positions, f"{{{text}}}"), None)

    def _enter(
        self, cells: dict[int, Cell], texts: Mapping[Position, str], results: Mapping[Position, Value] | None
    ) -> None:
        for cell in cells.values():
            self._texts[cell.sheet][cell[1:]] = texts[cell[1:]]
        slots = np.array(list(cells), np.intp)
        self._is_formula[slots] = True
        self._new |= cells
        self._formulas = None
        self._touch(slots)
        for slot, cell in () if self._automatic else cells.items():
            self._worker.clear()
            self._store.set_one(slot, self._worker.alone(cell) if results is None else results.get(cell[1:]))

    def define(self, defined: DefinedName) -> None:
        if defined not in self._defined:
            self._rename(defined.name, defined.scope, [defined])

    def undefine(self, name: str, scope: str | None) -> None:
        self._rename(name, scope, [])

    def _rename(self, name: str, scope: str | None, new: list[DefinedName]) -> None:
        key = name.lower()
        self._defined = [old for old in self._defined if (old.name.lower(), old.scope) != (key, scope)] + new
        self._edited = True
        if self._patterns.mentions(name) or any(key in other.target.lower() for other in self._defined):
            self._forget()
        else:
            self._worker = Worker(self, self._store, self.functions)
            self._patterns.names = self._worker.names
            if self._recalculation:
                self._recalculation.worker = self._worker

    def _vacated(self, area: Area) -> Slots:
        """The slots of an area, which holds no formula any more."""
        if self._worker.unsettled:
            raise refuse(area, "a function in a cell cannot change other cells")
        if area.bottom > LAST_ROW or area.right > LAST_COLUMN:
            raise refuse(Cell(*area[:3]), "the values would run off the sheet")
        if self._store.cover(area.sheet, area.bottom, area.right):
            self._grown()
            if self._recalculation and area.sheet in self._recalculation.formulas.cut_sheets:
                self._recalculation = None
        slots = self._store.within(area).ravel()
        if (formulas := self._is_formula[slots]).any():
            self._drop_arrays(area)
            for at in self.formulas_in(area):
                del self._texts[area.sheet][at]
            lost = slots[formulas]
            self._is_formula[lost], self._formulas = False, None
            for slot in lost.tolist():
                self._new.pop(slot, None)
            if self._recalculation:
                self._recalculation.remove(lost)
        return slots

    def _drop_arrays(self, area: Area) -> None:
        if gone := list(filter(area.overlaps, self._features.arrays)):
            for array in gone:
                if not (area.holds(array.top, array.left) and area.holds(array.bottom, array.right)):
                    raise refuse(area, f"this is part of the array formula in {array}, which Excel does not let change")
            arrays = tuple(array for array in self._features.arrays if array not in gone)
            self._features = replace(self._features, arrays=arrays, spills=self._features.spills.difference(gone))
            self._forget()

    def _grown(self) -> None:
        self._is_formula = np.pad(self._is_formula, (0, len(self._store.numbers) - len(self._is_formula)))
        self._formulas = None
        if self._recalculation:
            self._recalculation.grow()

    def _touch(self, slots: Slots) -> None:
        self._edited = True
        if self._recalculation:
            self._recalculation.touch(slots)

    def _all_formulas(self) -> Formulas:
        if self._formulas is None:
            formulas = Formulas(self._store, self._patterns, self._texts)
            self._grown()
            self._formulas = formulas
        return self._formulas

    def _ready(self) -> Recalculation:
        if self._recalculation is None or (self._new and not self._recalculation.add(self._new)):
            self._recalculation = None
            self._recalculation = Recalculation(self._store, self._all_formulas(), self._worker, lambda: self.on_work())
        self._new = {}
        return self._recalculation

    def _catch_up(self, area: Area | None = None) -> None:
        """Until something is changed, the stored results stand, as they do when Excel opens a file."""
        if self._worker.unsettled:
            if area:
                self._worker.require(area)
        elif self._automatic and self._edited and (area is None or self._is_formula[self._store.within(area)].any()):
            self._ready().run(needed=area and self._store.within(area))

    def calculate(self, area: Area | None = None) -> None:
        """Everything, or only the formulas in an area, from the values that the others now have."""
        if not self._worker.unsettled:
            self._ready().run(afresh=True, only=None if self._automatic else area)

    def evaluate(self, formula: Node | str, cell: Cell) -> Result:
        """As an array formula in that cell. A reference stays one."""
        self._catch_up()
        try:
            return self._worker.calculator.part(cell, parse(formula) if isinstance(formula, str) else formula, True)[0]
        except Unsupported as reason:
            raise refuse("", f"the formula {reason}") from None

    def check(self) -> Check:
        def draws() -> int:
            self.on_work()
            return self._chance.draws

        before = self._chance.draws
        try:
            return check(self._store, self._all_formulas(), self._worker, draws)
        finally:
            self._chance.draws = before
