"""Sheets and defined names, found as Excel finds them: in any case, and the local name first."""

from functools import cached_property

from assa_xl.cells import LAST_COLUMN, LAST_ROW, Area, Cell, CellError, DefinedName, Document
from assa_xl.excel.calc.features import Features, features_of
from assa_xl.excel.calc.limits import Unsupported
from assa_xl.excel.calc.syntax import Constant, Link, Name, Node, Range, parse, walk

_ENDS = (LAST_ROW, LAST_COLUMN) * 2


def moved(node: Range, cell: Cell) -> Range:
    """A range in the target of a name, as seen from the cell that uses the name. It wraps round the sheet."""
    edges = zip(node.edges, node.anchored, cell[1:] * 2, _ENDS, strict=True)
    top, left, bottom, right = (edge if fixed else (edge + own - 2) % end + 1 for edge, fixed, own, end in edges)
    return Range(node.sheets, (min(top, bottom), min(left, right), max(top, bottom), max(left, right)), node.anchored)


def reach(node: Range) -> Range:
    """All that such a range may cover, wherever the name is used."""
    top, left, bottom, right = node.edges
    top, bottom = (top, bottom) if all(node.anchored[::2]) else (1, LAST_ROW)
    left, right = (left, right) if all(node.anchored[1::2]) else (1, LAST_COLUMN)
    return Range(node.sheets, (top, left, bottom, right), node.anchored)


class Names:
    def __init__(self, document: Document) -> None:
        self._document = document
        self.sheets = list(document.sheet_names())
        self._order = {sheet.lower(): index for index, sheet in enumerate(self.sheets)}
        self._defined: dict[str, dict[str | None, DefinedName]] = {}
        for defined in document.defined_names():
            scope = defined.scope.lower() if defined.scope else None
            self._defined.setdefault(defined.name.lower(), {})[scope] = defined
        self._targets: dict[DefinedName, Node] = {}

    @cached_property
    def features(self) -> Features:
        return features_of(self._document)

    def spelt(self, sheet: str) -> str | None:
        index = self._order.get(sheet.lower())
        return None if index is None else self.sheets[index]

    def cell(self, cell: Cell) -> Cell:
        """The same cell, with the document's spelling of its sheet."""
        return Cell(self.spelt(cell.sheet) or cell.sheet, cell.row, cell.column)

    def areas(self, node: Range, home: str | None) -> list[Area]:
        """One area for each sheet. `home` is the sheet of a range that does not give one."""
        if node.sheets is None:
            if home is None:
                raise Unsupported("does not say which sheet it refers to")
            return [Area(home, *node.edges)]
        ends = [self._index(sheet) for sheet in node.sheets.split(":")]
        return [Area(sheet, *node.edges) for sheet in self.sheets[min(ends) : max(ends) + 1]]

    def find(self, node: Name, home: str | None) -> DefinedName:
        if node.sheet:
            home = None if node.sheet == "[0]" else self.sheets[self._index(node.sheet)]
        scopes = self._defined.get(node.name.lower(), {})
        if defined := scopes.get(home and home.lower()) or scopes.get(None):
            return defined
        name, bracket, part = node.name.partition("[")
        tables = [one for one in self.features.tables if one.name.lower() == name.lower()]
        if not name:  # within a table its name may be left out
            tables = [one for one in self.features.tables if one.area.sheet == home]
            if len(tables) != 1:
                raise Unsupported(f"uses {node.name}, which does not name its table")
        if tables:
            return DefinedName(node.name, tables[0].target(bracket + part))
        raise Unsupported(f"uses the {'table' if bracket else 'name'} {name}, which is not defined")

    def function(self, name: str, home: str | None) -> DefinedName | None:
        """The name, if a call means one: it should then hold a LAMBDA."""
        scopes = self._defined.get(name.lower(), {})
        defined = scopes.get(home and home.lower()) or scopes.get(None)
        return defined if defined and "LAMBDA(" in defined.target.upper() else None

    def target(self, defined: DefinedName) -> Node:
        """Its relative references are as seen from A1, which is how files hold them: see `moved`."""
        if defined not in self._targets:
            root = parse(defined.target, union=True)
            for node in walk(root):
                if isinstance(node, Range):
                    self.areas(node, None)
            self._targets[defined] = root
        return self._targets[defined]

    def sound_target(self, defined: DefinedName) -> Node:
        root = self.target(defined)
        for node in walk(root):
            if isinstance(node, Link):
                raise Unsupported("is a link to another file")
            if isinstance(node, Constant) and node.value == CellError("#REF!"):
                raise Unsupported("refers to cells that were deleted (#REF!)")
        return root

    def is_global(self, name: str) -> bool:
        return None in self._defined.get(name.lower(), {})

    def resolve(self, name: str) -> Area | str:
        scopes = self._defined.get(name.lower())
        if not scopes:
            return "is missing"
        if None not in scopes and len(scopes) > 1:
            return "is defined on several sheets and not for the whole workbook"
        defined = scopes.get(None) or next(iter(scopes.values()))
        seen = {defined}
        try:
            while isinstance(root := self.sound_target(defined), Name):
                defined = self.find(root, defined.scope)
                if defined in seen:
                    return "is defined in terms of itself"
                seen.add(defined)
        except Unsupported as reason:
            return str(reason)
        if isinstance(root, Range) and not root.fixed:
            return "is a relative reference, which moves; put $ signs in it"
        areas = self.areas(root, None) if isinstance(root, Range) else []
        return areas[0] if len(areas) == 1 else "is not a single range"

    def _index(self, sheet: str) -> int:
        if (index := self._order.get(sheet.lower())) is not None:
            return index
        if sheet.lower().endswith((".xls", ".xlsx", ".xlsm", ".xlsb")):
            raise Unsupported(f"links to another file, {sheet}")
        raise Unsupported(f"refers to the sheet {sheet}, which is missing")
