"""Which cells share an array formula."""

from functools import cached_property
from itertools import product

from assa_xl.cells import Area, Cell
from assa_xl.excel.calc.dependencies import Dependencies
from assa_xl.excel.calc.limits import Unsupported


class Blocks:
    def __init__(self, dependencies: Dependencies) -> None:
        self._formulas, self._names = dependencies.formulas, dependencies.names

    def of(self, cell: Cell) -> Area | None:
        """Where the document does not say, it is the rectangle of neighbours with the same text."""
        formulas = self._formulas(cell.sheet)
        text = formulas.get((cell.row, cell.column), "")
        if not text.startswith("{"):
            return None
        if block := self._recorded.get(cell):
            return block

        def run(down: int, across: int) -> int:
            steps = 1
            while formulas.get((cell.row + steps * down, cell.column + steps * across)) == text:
                steps += 1
            return steps - 1

        top, left = cell.row - run(-1, 0), cell.column - run(0, -1)
        block = Area(cell.sheet, top, left, cell.row + run(1, 0), cell.column + run(0, 1))
        if any(formulas.get(place[1:]) != text for place in _cells(block)):
            raise Unsupported("gives several values, and the cells that share it are not a rectangle")
        return block

    def is_spill(self, cell: Cell) -> bool:
        return self._recorded.get(cell) in self._names.features.spills

    def is_fixed(self, cell: Cell) -> bool:
        """Whether it is known to have been entered with Ctrl+Shift+Enter."""
        return cell in self._recorded and not self.is_spill(cell)

    @cached_property
    def _recorded(self) -> dict[Cell, Area]:
        return {cell: block for block in self._names.features.arrays for cell in _cells(block)}


def _cells(area: Area) -> list[Cell]:
    places = product(range(area.top, area.bottom + 1), range(area.left, area.right + 1))
    return [Cell(area.sheet, *place) for place in places]
