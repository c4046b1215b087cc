"""The value of a cell, computed from scratch through every formula that it needs."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Any

from assa_xl.cells import Area, Cell, DefinedName, Document, Position, Value
from assa_xl.errors import refuse
from assa_xl.excel.calc.blocks import Blocks
from assa_xl.excel.calc.catalogue import why_refused
from assa_xl.excel.calc.dependencies import Dependencies
from assa_xl.excel.calc.evaluation import Evaluation, HostFunctions
from assa_xl.excel.calc.functions import REGISTRY
from assa_xl.excel.calc.grid import Grid, Pending, Supplier
from assa_xl.excel.calc.limits import COMPUTED_CELLS, NESTING, Unsupported
from assa_xl.excel.calc.syntax import Call, Formula, Link, Name, Node, Range, parse_cell, walk
from assa_xl.excel.calc.values import Result, Table
from assa_xl.excel.looks import as_displayed, looks_of

_TOO_DEEP = "is nested too deeply"


@dataclass
class _Step:
    """A formula under way, and those that it is waiting for."""

    cell: Cell
    waiting: list[Cell]


class Calculator:
    """`supplied(area)` gives the cells of an area that override the document, formulas included.

    The area may be a whole column or sheet. With `trust_stored`, a formula that cannot be evaluated
    keeps its stored result, provided that it is not `stale` and is known to read nothing that is supplied.
    `trusted` has each such formula, and the cell that first needed it.
    `grid` stands in for a `Grid`, and `functions` are the host's own, by upper-case name.
    """

    def __init__(
        self,
        document: Document,
        dependencies: Dependencies,
        supplied: Supplier | None = None,
        *,
        trust_stored: bool = False,
        stale: Collection[Cell] = (),
        grid: Any = None,
        functions: HostFunctions | None = None,
    ) -> None:
        self._dependencies, self._names = dependencies, dependencies.names
        self._grid: Grid = Grid(document, dependencies, supplied) if grid is None else grid
        self._blocks = Blocks(dependencies)
        self._functions = {} if functions is None else functions
        self._trust_stored, self._stale = trust_stored, stale
        self._compiled: dict[tuple[str, str], Formula] = {}
        self._checked: set[DefinedName] = set()
        self._rounded: Callable[[str], Mapping[Position, str] | None] = cache(
            lambda sheet: looks_of(document, sheet).rounded
        )
        self.trusted: dict[Cell, Cell] = {}

    def refresh(self) -> None:
        """Forget every value but keep the compiled formulas, for when the supplied cells have changed."""
        self._grid.clear()

    def value(self, cell: Cell) -> Value:
        """Raises InputError, naming the cell at fault, for whatever cannot be evaluated faithfully."""
        sheet, row, column = cell = self._names.cell(cell)
        if self._names.spelt(sheet) is None:
            raise refuse(cell, f"the sheet {sheet} is missing")
        try:
            return self._grid.read(Area(sheet, row, column, row, column)).items[0]
        except Pending:
            self._compute(cell)
            return self._grid.computed(sheet)[row, column]

    def problem(self, cell: Cell) -> str | None:
        """Why the text alone shows that a formula cannot be run, as a clause that completes `the formula ...`."""
        try:
            self._formula(cell)
        except Unsupported as reason:
            return str(reason)
        except RecursionError:
            return _TOO_DEEP
        return None

    def part(self, cell: Cell, node: Node, array: bool = False) -> tuple[Result, bool]:
        """What `node` would come to in `cell`, and whether that may depend on where the cell is."""
        evaluation = self._evaluation(cell)
        try:
            self._check(node, cell.sheet, ())
            return evaluation.part(node, array), evaluation.placed
        except RecursionError:
            raise Unsupported(_TOO_DEEP) from None

    def _evaluation(self, cell: Cell) -> Evaluation:
        return Evaluation(cell, self._dependencies, self._blocks, self._grid.read, self._functions)

    def _formula(self, cell: Cell) -> Formula:
        text = self._dependencies.formulas(cell.sheet)[cell.row, cell.column]
        if (formula := self._compiled.get((cell.sheet, text))) is None:
            formula = parse_cell(text)
            self._check(formula.root, cell.sheet, ())
            self._compiled[cell.sheet, text] = formula
        return formula

    def _compute(self, wanted: Cell) -> None:
        """A formula that meets uncomputed cells is tried again after them, so nothing recurses."""
        path, on_path, count = [_Step(wanted, [])], {wanted}, 1
        while path:
            step = path[-1]
            if not step.waiting:
                try:
                    self._keep(step.cell, self._evaluate(step.cell))
                except Pending as pending:
                    step.waiting = pending.cells[::-1]
                    continue
                except Unsupported as reason:
                    self._fall_back(path, str(reason))
                    on_path = {step.cell for step in path}
                on_path.remove(path.pop().cell)
                continue
            cell = step.waiting.pop()
            if cell in on_path:
                raise refuse(cell, _circle([step.cell for step in path], cell) + _needed(cell, wanted))
            if cell[1:] not in self._grid.computed(cell.sheet):
                if (count := count + 1) > COMPUTED_CELLS:
                    raise refuse(wanted, f"the formula needs more than {COMPUTED_CELLS:,} other formulas")
                path.append(_Step(cell, []))
                on_path.add(cell)

    def _keep(self, cell: Cell, value: Value) -> None:
        if (formats := self._rounded(cell.sheet)) and cell[1:] in formats:
            value = as_displayed(value, formats[cell.row, cell.column])
        self._grid.computed(cell.sheet)[cell.row, cell.column] = value

    def _fall_back(self, path: list[_Step], reason: str) -> None:
        """Cut the path back to the nearest formula whose stored result may stand, or refuse."""
        for depth in reversed(range(len(path) if self._trust_stored else 0)):
            cell = path[depth].cell
            stored = self._grid.stored(cell.sheet).get((cell.row, cell.column))
            if stored is not None:
                areas = self._dependencies.known_reads(cell)
                if cell in self._stale or areas is None or any(map(self._grid.supplied, areas)):
                    break
                self._keep(cell, stored)
                self.trusted.setdefault(cell, path[0].cell)
                del path[depth + 1 :]
                return
        raise refuse(path[-1].cell, f"the formula {reason}{_needed(path[-1].cell, path[0].cell)}")

    def _evaluate(self, cell: Cell) -> Value:
        try:
            formula = self._formula(cell)
            result = self._evaluation(cell).result(formula)
        except RecursionError:
            raise Unsupported(_TOO_DEEP) from None
        if formula.is_array and (isinstance(result, Table) or self._blocks.is_spill(cell)):
            return self._share(result if isinstance(result, Table) else Table.of([[result]]), cell)
        return _displayed(result.items[0] if isinstance(result, Table) else result)

    def _share(self, table: Table, cell: Cell) -> Value:
        """Give each cell of an array formula its value, cutting or padding the result to fit as Excel does."""
        block = self._blocks.of(cell)
        assert block
        shape = block.height, block.width
        if table.shape != shape and not self._blocks.is_fixed(cell):
            raise Unsupported(
                f"now gives {table.shape[0]:,} by {table.shape[1]:,} values where it filled {shape[0]:,} by "
                f"{shape[1]:,} cells, and a spill cannot change its size here"
            )
        places = product(range(block.top, block.bottom + 1), range(block.left, block.right + 1))
        for place, value in zip(places, table.spread(shape), strict=True):
            self._keep(Cell(cell.sheet, *place), _displayed(value))
        return self._grid.computed(cell.sheet)[cell.row, cell.column]

    def _check(self, root: Node, home: str | None, within: tuple[DefinedName, ...]) -> None:
        """Refuse what is unsupported in any branch, so that it shows in the first year, not the last."""
        for node in walk(root):
            if isinstance(node, Range):
                self._names.areas(node, home)
            elif isinstance(node, Link):
                raise Unsupported(f"links to another file: {node.text}")
            elif isinstance(node, Name):
                self._check_name(self._names.find(node, home), within)
            elif isinstance(node, Call):
                if node.function not in REGISTRY:
                    if defined := self._names.function(node.function, home):
                        if defined not in within:
                            self._check_name(defined, within)
                    elif node.function not in self._functions:
                        raise Unsupported(why_refused(node.function))
                elif not REGISTRY[node.function].accepts(len(node.arguments)):
                    raise Unsupported(f"gives {node.function} a number of arguments that is not supported")

    def _check_name(self, defined: DefinedName, within: tuple[DefinedName, ...]) -> None:
        if defined in within:
            raise Unsupported(f"refers back to {defined.name}, a circular reference")
        if len(within) >= NESTING:
            raise Unsupported(f"is nested more than {NESTING} names deep")
        if defined not in self._checked:
            try:
                self._check(self._names.sound_target(defined), defined.scope, (*within, defined))
            except Unsupported as reason:
                raise Unsupported(f"uses the name {defined.name}, which {reason}") from None
            self._checked.add(defined)


def _displayed(value: Value) -> Value:
    """A formula shows an empty cell as 0, and there is no minus zero."""
    return 0.0 if value is None else value + 0.0 if isinstance(value, float) else value


def _needed(cell: Cell, wanted: Cell) -> str:
    return "" if cell == wanted else f" (needed by {wanted})"


def _circle(path: list[Cell], start: Cell) -> str:
    cells = [str(cell) for cell in (*path[path.index(start) :], start)]
    shown = cells if len(cells) <= 6 else [*cells[:3], "...", *cells[-2:]]
    return f"the formula is part of a circular reference: {' -> '.join(shown)}"
