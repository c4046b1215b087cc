"""Which cells each formula reads, found from its text alone."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property

from assa_xl.cells import LAST_COLUMN, LAST_ROW, Area, Cell, DefinedName, Document, Position
from assa_xl.excel.calc.catalogue import SELF_CONTAINED
from assa_xl.excel.calc.limits import NESTING, Unsupported
from assa_xl.excel.calc.names import Names, reach
from assa_xl.excel.calc.spatial import AreaPool, CellPool, by_column
from assa_xl.excel.calc.syntax import APPLY, Call, Chain, Constant, Local, Name, Node, Range, children, parse_cell
from assa_xl.excel.calc.values import enclosing

_WHOLE = (1, 1, LAST_ROW, LAST_COLUMN)


class Dependencies:
    """Sheets are read when first needed and then remembered, so make a new one after changing formulas.

    The formulas in `settled` count as the values that they hold.
    """

    def __init__(self, document: Document, settled: Collection[Cell] = ()) -> None:
        self.names = Names(document)
        self._document, self._settled = document, settled
        self._formulas: dict[str, Mapping[Position, str]] = {}
        self._columns: dict[str, dict[int, list[int]]] = {}
        self._of_text: dict[tuple[str, str], list[Area] | None] = {}
        self._of_name: dict[DefinedName, list[Area]] = {}

    def resolve(self, name: str) -> Area | str:
        """The area of a defined name, or a clause that completes `the name X ...` with why it has none."""
        return self.names.resolve(name)

    def formulas(self, sheet: str) -> Mapping[Position, str]:
        if sheet not in self._formulas:
            texts = self._document.formulas(sheet) if sheet in self.names.sheets else {}
            if self._settled:
                texts = {at: text for at, text in texts.items() if (sheet, *at) not in self._settled}
            self._formulas[sheet] = texts
        return self._formulas[sheet]

    def reads(self, cell: Cell) -> list[Area]:
        """What a formula reads, at any remove. If that cannot be known, it is the whole of every sheet."""
        areas = self.known_reads(cell)
        if areas is None:
            return [Area(sheet, *_WHOLE) for sheet in self.names.sheets]
        return areas

    def direct_reads(self, cell: Cell) -> list[Area]:
        """What a formula itself reads, or nothing if that cannot be known."""
        return self._direct(cell.sheet, self.formulas(cell.sheet)[cell[1:]]) or []

    def known_reads(self, cell: Cell) -> list[Area] | None:
        """As `reads`, but None if it cannot be known."""
        found: dict[Area, None] = {}
        pools: dict[str, CellPool] = {}
        queue = [self.names.cell(cell)]
        for sheet, row, column in queue:
            text = self.formulas(sheet).get((row, column))
            areas = [] if text is None else self._direct(sheet, text)
            if areas is None or any(area[1:] == _WHOLE for area in areas):
                return None
            for area in areas:
                if area not in found:
                    found[area] = None
                    if area.sheet not in pools:
                        pools[area.sheet] = self._pool(area.sheet)
                    queue.extend(Cell(area.sheet, *position) for position in pools[area.sheet].take(area))
        return list(found)

    def stale(self, changed: Iterable[Area]) -> set[Cell]:
        """The formulas that read a changed cell, at any remove.

        A formula that lies in a changed area is among them only if it also reads one.
        """
        changes = {area._replace(sheet=self.names.spelt(area.sheet) or area.sheet) for area in changed}
        if not changes:
            return set()
        readers, unknowable = self._readers
        queue, sources = list(unknowable), set()
        for change in changes:
            if change.height == change.width == 1:
                sources.add(Cell(change.sheet, change.top, change.left))
            else:
                for area in filter(change.overlaps, readers.get(change.sheet, ())):
                    queue.extend(readers[change.sheet][area])
        stale = set(queue)
        queue = list(stale | sources)
        pools: dict[str, AreaPool] = {}
        for sheet, row, column in queue:
            if sheet not in pools:
                pools[sheet] = AreaPool(readers.get(sheet, ()))
            for area in pools[sheet].take(row, column):
                fresh = [cell for cell in readers[sheet][area] if cell not in stale]
                stale.update(fresh)
                queue.extend(fresh)
        return stale

    @cached_property
    def _readers(self) -> tuple[dict[str, dict[Area, list[Cell]]], list[Cell]]:
        """The formulas that read each area of each sheet, and those that may read anything."""
        readers: dict[str, dict[Area, list[Cell]]] = defaultdict(lambda: defaultdict(list))
        unknowable = []
        for sheet in self.names.sheets:
            for position, text in self.formulas(sheet).items():
                cell, areas = Cell(sheet, *position), self._direct(sheet, text)
                if areas is None:
                    unknowable.append(cell)
                for area in areas or ():
                    readers[area.sheet][area].append(cell)
        return readers, unknowable

    def _pool(self, sheet: str) -> CellPool:
        if sheet not in self._columns:
            self._columns[sheet] = by_column(self.formulas(sheet))
        return CellPool(self._columns[sheet])

    def _direct(self, sheet: str, text: str) -> list[Area] | None:
        if (sheet, text) not in self._of_text:
            try:
                what_if = text.startswith("{TABLE(")
                areas = self._what_if(sheet, text) if what_if else self._scan(parse_cell(text).root, sheet, 0)
                self._of_text[sheet, text] = areas
            except (Unsupported, RecursionError):
                self._of_text[sheet, text] = None
        return self._of_text[sheet, text]

    def _what_if(self, sheet: str, text: str) -> list[Area]:
        """A data table works out the formulas along one of its edges, for the values along the other."""
        cells = [Area(sheet, *at, *at) for at, other in self.formulas(sheet).items() if other == text]
        _, top, left, bottom, right = enclosing(cells)
        return [Area(sheet, max(top - 1, 1), max(left - 1, 1), bottom, right)]

    def _scan(self, node: Node, home: str | None, depth: int) -> list[Area]:
        """The areas that part of a formula reads, through names but not through other cells."""
        if isinstance(node, Range):
            return self.names.areas(reach(node) if depth else node, home)
        if isinstance(node, Constant | Local):
            return []
        if isinstance(node, Name):
            return self._scan_name(self.names.find(node, home), depth + 1)
        parts = [self._scan(child, home, depth) for child in children(node)]
        areas = [area for part in parts for area in part]
        if isinstance(node, Call):
            if node.function == "ANCHORARRAY":
                areas += [block for block in self.names.features.arrays if any(map(block.overlaps, areas))]
            elif node.function == "OFFSET" and parts and parts[0] and self._is_plain(node.arguments[0], home):
                areas += [Area(area.sheet, *_WHOLE) for area in parts[0]]
            elif node.function not in SELF_CONTAINED and node.function != APPLY:
                raise Unsupported("may read any cell")
            if node.function in ("SUMIF", "AVERAGEIF", "LOOKUP") and len(parts) == 3:
                areas += _stretched(node.function, parts, self._is_plain(node.arguments[2], home))
        elif isinstance(node, Chain) and node.operators[0] == ":":
            areas += _between(node, parts)
        return areas

    def _is_plain(self, node: Node, home: str | None) -> bool:
        if isinstance(node, Name):
            node = self.names.target(self.names.find(node, home))
            return isinstance(node, Range) and node.fixed
        return isinstance(node, Range)

    def _scan_name(self, defined: DefinedName, depth: int) -> list[Area]:
        if defined not in self._of_name:
            if depth > NESTING:
                raise Unsupported("is defined in terms of itself")
            areas = self._scan(self.names.target(defined), defined.scope, depth)
            self._of_name[defined] = list(dict.fromkeys(areas))
        return self._of_name[defined]


def _between(node: Chain, parts: list[list[Area]]) -> list[Area]:
    """The most that `A1:INDEX(...)` can cover: on each sheet, the rectangle around both ends."""
    ends = defaultdict(list)
    for operand, areas in zip(node.operands, parts, strict=True):
        indexed = isinstance(operand, Call) and operand.function == "INDEX" and children(operand)
        only_first = indexed and isinstance(first := indexed[0], Range) and ":" not in (first.sheets or "")
        for area in areas[:1] if only_first else areas:
            ends[area.sheet].append(area)
    return [enclosing(areas) for areas in ends.values()]


def _stretched(function: str, parts: list[list[Area]], is_plain: bool) -> list[Area]:
    """Excel stretches the last range to fit the one searched: `SUMIF(A1:A9,1,B1)` adds up B1:B9."""
    searched = parts[1 if function == "LOOKUP" else 0]
    height = max((area.height for area in searched), default=LAST_ROW)
    width = max((area.width for area in searched), default=LAST_COLUMN)
    stretched = []
    for area in parts[2]:
        rows, columns = height, width
        if function == "LOOKUP":
            length = max(height, width)
            rows, columns = length if area.width == 1 else 1, length if area.height == 1 else 1
        row, column = (area.top, area.left) if is_plain else (area.bottom, area.right)
        bottom, right = min(row + rows - 1, LAST_ROW), min(column + columns - 1, LAST_COLUMN)
        stretched.append(area._replace(bottom=max(bottom, area.bottom), right=max(right, area.right)))
    return stretched
