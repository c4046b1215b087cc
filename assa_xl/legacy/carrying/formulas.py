"""A formula of an original, rewritten to read the same quantities in the new workbook, or else refused."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from assa_xl.cells import Area, Cell, CellError, DefinedName, Value, quote_sheet
from assa_xl.excel.calc import syntax
from assa_xl.excel.calc.catalogue import SELF_CONTAINED, why_refused
from assa_xl.excel.calc.functions import FUNCTIONS
from assa_xl.excel.calc.limits import FORMULA_LENGTH, Unsupported
from assa_xl.excel.xlsx.formula_index import positions
from assa_xl.legacy.reading.source import Legacy

_BY_POSITION = ("ROW", "COLUMN", "OFFSET", "ADDRESS", "ISFORMULA", "SUBTOTAL", "AGGREGATE")
_DEEPEST, _MOST_CELLS, _MOST_TYPED = 6, 100_000, 400


class UntranslatableError(Exception):
    """The message completes "the formula ..."."""


@dataclass
class Translation:
    """`reads` and `typed` are in the original. `typed` are cells whose numbers now stand in the formula itself."""

    text: str = ""
    reads: list[Area] = field(default_factory=list)
    typed: list[Area] = field(default_factory=list)
    moved: bool = False  # some reference did
    unsupported: str = ""  # why a run could not evaluate it, though a spreadsheet program can


class Translator:
    """`moves` gives each cell's new place, and `own` are the sheets that keep all theirs.

    A cell with no new place is replaced by its own formula, or by its value if it is text, is red, or stands on one of
    the `still` sheets, to which the macros wrote nothing.
    """

    def __init__(
        self,
        source: Legacy,
        moves: Mapping[Cell, Cell],
        own: Collection[str],
        still: Collection[str],
        our_names: Sequence[DefinedName],
    ) -> None:
        self._source, self._moves, self._own, self._still = source, moves, own, still
        self._sheets = {sheet.lower(): sheet for sheet in source.sheet_names()}
        self._names = {(name.scope, name.name.lower()): name.target for name in source.defined_names()}
        self._ours = {name.name.lower(): Area.parse(name.target) for name in our_names if name.scope is None}

    def cell(self, cell: Cell) -> Translation:
        translation = Translation()
        text = self.formula_of(cell)
        is_array = text.startswith("{") and text.endswith("}")
        translation.text = self._formula(text, cell.sheet, translation, 0, cell.sheet not in self._own)
        if is_array and (translation.text != text or cell.sheet not in self._own):
            raise UntranslatableError("is an array formula, which cannot be rewritten")
        return translation

    def reference(self, text: str) -> str:
        """A formula that is not in a cell, such as a chart's. It may only be pointed elsewhere."""
        return self._formula(text, "", Translation(), _DEEPEST, False)

    def formula_of(self, cell: Cell) -> str:
        """Empty for a cell that has none."""
        cells, texts = self._source.formula_cells(cell.sheet), self._source.formulas(cell.sheet)
        if cell[1:] in cells and cell[1:] not in texts:
            raise UntranslatableError(f"could not be read: {self._source.why_no_formulas or 'LibreOffice lost it'}")
        return texts.get(cell[1:], "")

    def _formula(self, text: str, sheet: str, whole: Translation, depth: int, displaced: bool) -> str:
        pieces, by_position = [], False
        for match in syntax.TOKEN.finditer(text):
            try:
                token = match["symbol"] or syntax.operand_of(match)
            except Unsupported as error:
                raise UntranslatableError(str(error)) from None
            piece = match[0].removeprefix(match["space"])
            if isinstance(token, syntax.Link):
                raise UntranslatableError("reads another file")
            if (token.function if isinstance(token, syntax.Call) else token) in ("INDIRECT", "ANCHORARRAY", "#"):
                raise UntranslatableError("uses INDIRECT or a spilled range, whose cells cannot be told from its text")
            if isinstance(token, syntax.Range):
                piece = self._range(token, piece, sheet, whole, depth)
            elif isinstance(token, syntax.Name) and not token.name.startswith(("_xlpm.", "_xlop.")):
                piece = self._name(token, sheet, whole, depth)
            elif isinstance(token, syntax.Call):
                if token.function not in (*SELF_CONTAINED, "OFFSET"):
                    raise UntranslatableError(why_refused(token.function))
                if token.function not in (*FUNCTIONS, "OFFSET"):
                    whole.unsupported = why_refused(token.function)
                by_position |= token.function in _BY_POSITION
            by_position |= token == ":"
            pieces += [match["space"], piece]
        if by_position and (displaced or whole.moved):
            raise UntranslatableError("depends on where cells stand, as OFFSET and ROW do")
        if sum(map(len, pieces)) > FORMULA_LENGTH:
            raise UntranslatableError("would become too long")
        return "".join(pieces)

    def _name(self, name: syntax.Name, sheet: str, whole: Translation, depth: int) -> str:
        key, scope = name.name.lower(), self._sheets.get((name.sheet or sheet).lower())
        target = self._names.get((scope, key), self._names.get((None, key)))
        if target is None or "#REF!" in target or depth > _DEEPEST + 1:
            raise UntranslatableError(f"uses the name {name.name}, whose cells are not known")
        ranges = [match for match in syntax.TOKEN.finditer(target) if match["range"]]
        if not all(match["sheets"] and getattr(syntax.operand_of(match), "fixed", True) for match in ranges):
            raise UntranslatableError(f"uses the name {name.name}, whose cells depend on where it is used")
        text = self._formula(target, sheet, whole, depth + 1, True)
        if area := Area.parse(text):
            return name.name if area == self._ours.get(key) else text
        return text if text.startswith("{") else f"({text})"

    def _range(self, token: syntax.Range, piece: str, sheet: str, whole: Translation, depth: int) -> str:
        if not sheet and token.sheets is None:  # a rule on a sheet of the user's own
            return piece
        name = self._sheets.get((token.sheets or sheet).lower())
        if name is None:
            raise UntranslatableError(f"reads {piece}, which is not on one known sheet")
        area = Area(name, *token.edges)
        whole.reads.append(area)
        if name in self._own:
            return piece if token.sheets or depth == 0 else f"{quote_sheet(name)}!{piece}"
        whole.moved = True
        if new := self._moved(area):
            return new.address("$" * token.fixed)
        if depth < _DEEPEST and area.height * area.width <= _MOST_TYPED and (text := self._in_full(area, whole, depth)):
            return text
        raise UntranslatableError(f"reads {area}, which has no certain place in the new workbook")

    def _moved(self, area: Area) -> Area | None:
        """A range keeps its meaning only if all its cells moved together."""
        corner = self._moves.get(Cell(*area[:3]))
        if corner is None or area.height * area.width > _MOST_CELLS:
            return None
        down, across = corner.row - area.top, corner.column - area.left
        for row, column in positions(area):
            if self._moves.get(Cell(area.sheet, row, column)) != (corner.sheet, row + down, column + across):
                return None
        return Area(*corner, area.bottom + down, area.right + across)

    def _in_full(self, area: Area, whole: Translation, depth: int) -> str | None:
        rows = [
            [Cell(area.sheet, row, column) for column in range(area.left, area.right + 1)]
            for row in range(area.top, area.bottom + 1)
        ]
        cells = [cell for row in rows for cell in row]
        if len(cells) == 1 and (text := self.formula_of(cells[0])) and not text.startswith("{"):
            try:
                return f"({self._formula(text, area.sheet, whole, depth + 1, True)})"
            except UntranslatableError:
                return None
        if not all(map(self._is_typed, cells)):
            return None
        whole.typed.append(area)
        values = self._source.values(area.sheet)
        text = ";".join(",".join(_literal(values[cell[1:]]) for cell in row) for row in rows)
        return f"({text})" if len(cells) == 1 else f"{{{text}}}"

    def _is_typed(self, cell: Cell) -> bool:
        value = self._source.values(cell.sheet).get(cell[1:])
        if value is None or isinstance(value, CellError) or cell in self._moves or self.formula_of(cell):
            return False
        is_red = self._source.colours(cell.sheet).get(cell[1:]) == "red"
        return isinstance(value, str) or is_red or cell.sheet in self._still


def _literal(value: Value) -> str:
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    return str(value).upper().removesuffix(".0")


def readers_of(cells: Iterable[Cell], translations: Mapping[Cell, Translation]) -> dict[Cell, Cell]:
    """Each formula that depends on one of the cells, directly or not, and that cell."""
    single: dict[Cell, list[Cell]] = {}
    ranges: dict[Area, list[Cell]] = {}
    for reader, translation in translations.items():
        for area in translation.reads:
            (single.setdefault(Cell(*area[:3]), []) if area[1:3] == area[3:] else ranges.setdefault(area, [])).append(
                reader
            )
    found: dict[Cell, Cell] = {}
    waiting = [(cell, cell) for cell in cells]
    while waiting:
        cell, origin = waiting.pop()
        holding = [area for area in ranges if area.sheet == cell.sheet and area.holds(*cell[1:])]
        for reader in [*single.pop(cell, ()), *(each for area in holding for each in ranges.pop(area))]:
            if reader not in found:
                found[reader] = origin
                waiting.append((reader, origin))
    return found
