"""Sheets and defined names, found as Excel finds them: in any case, and the local name first."""

from assa_xl.cells import Area, Cell, CellError, DefinedName, Document
from assa_xl.excel.calc.limits import Unsupported
from assa_xl.excel.calc.syntax import Constant, Link, Name, Node, Range, parse, walk


class Names:
    def __init__(self, document: Document) -> None:
        self.sheets = list(document.sheet_names())
        self._order = {sheet.lower(): index for index, sheet in enumerate(self.sheets)}
        self._defined: dict[str, dict[str | None, DefinedName]] = {}
        for defined in document.defined_names():
            scope = defined.scope.lower() if defined.scope else None
            self._defined.setdefault(defined.name.lower(), {})[scope] = defined
        self._targets: dict[DefinedName, Node] = {}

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
        raise Unsupported(f"uses the name {node.name}, which is not defined")

    def target(self, defined: DefinedName) -> Node:
        """A relative target is refused: files and Excel measure it from different cells."""
        if defined not in self._targets:
            root = parse(defined.target, union=True)
            for node in walk(root):
                if isinstance(node, Range):
                    self.areas(node, None)
                    if not node.fixed:
                        raise Unsupported("is a relative reference, which moves; put $ signs in it")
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
        areas = self.areas(root, None) if isinstance(root, Range) else []
        return areas[0] if len(areas) == 1 else "is not a single range"

    def _index(self, sheet: str) -> int:
        if (index := self._order.get(sheet.lower())) is not None:
            return index
        if sheet.lower().endswith((".xls", ".xlsx", ".xlsm", ".xlsb")):
            raise Unsupported(f"links to another file, {sheet}")
        raise Unsupported(f"refers to the sheet {sheet}, which is missing")
