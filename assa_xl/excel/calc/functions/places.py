"""Functions that look beyond the values of their arguments: at addresses, formulas and hidden rows."""

import re
from collections.abc import Mapping
from functools import partial
from itertools import product

from assa_xl.cells import LAST_COLUMN, LAST_ROW, Cell, CellError, Value, column_letters
from assa_xl.excel.calc.functions.signature import Function, Operand, Site, require
from assa_xl.excel.calc.limits import Unsupported
from assa_xl.excel.calc.syntax import Link, Name, Range, parse
from assa_xl.excel.calc.values import REF, VALUE, Fault, Reference, Result, Table, as_number

_R1C1 = re.compile(r"(?:(R)(?:\[([-+]?\d{1,7})\]|(\d{1,7}))?)?(?:(C)(?:\[([-+]?\d{1,7})\]|(\d{1,7}))?)?")
_TOTALS = "AVERAGE COUNT COUNTA MAX MIN PRODUCT STDEV STDEVP SUM VAR VARP MEDIAN MODE"
_RANKED = "LARGE SMALL PERCENTILE QUARTILE PERCENTILE.EXC QUARTILE.EXC"
_KINDS = f"{_TOTALS} {_RANKED}".split()


def _from_r1c1(text: str, cell: Cell) -> str:
    """Text that is no address may yet be a name."""
    sheet, mark, address = text.rpartition("!")
    corners = []
    for corner in address.upper().split(":"):
        if not corner or not (match := _R1C1.fullmatch(corner)):
            return "" if re.fullmatch(r"[$A-Z]{1,5}[$0-9]*(:.*)?", address.upper()) and _is_range(address) else text
        has_row, down, row, has_column, across, column = match.groups()
        top = int(row) if row else (cell.row + int(down or 0) - 1) % LAST_ROW + 1
        left = int(column) if column else (cell.column + int(across or 0) - 1) % LAST_COLUMN + 1
        require(top and left, REF)
        corners.append(column_letters(left) * bool(has_column) + str(top) * bool(has_row))
    return sheet + mark + ":".join(corners * 2 if len(corners) == 1 else corners)


def _is_range(text: str) -> bool:
    try:
        return isinstance(parse(text), Range)
    except Unsupported:
        return False


def _indirect(site: Site, text: str, is_a1: bool = True) -> Result:
    site.placed, names, home = True, site.names, site.cell.sheet
    site.spend(50)
    if re.match(r"\s*'?[^!]*\[[^!]*\].*!|.*\.xls\w?'?!", text, re.IGNORECASE):
        raise Unsupported(f"links to another file: {text}")
    require(not text.startswith("="), REF)
    try:
        node = parse(text if is_a1 else _from_r1c1(text, site.cell))
        require(isinstance(node, Range | Name | Link), REF)
        if isinstance(node, Range):
            require(":" not in (node.sheets or ""), REF)
            return Reference(tuple(names.areas(node, home)))
        assert isinstance(node, Name)
        defined = names.find(node, home)
        target = names.target(defined)
    except Unsupported:
        if "[" in text and is_a1:
            raise
        raise Fault(REF) from None
    if not isinstance(target, Range) and "[" not in defined.name:
        raise Unsupported(f"gives INDIRECT the name {defined.name}, which is not a plain range")
    return site.named(defined)


def _spill(site: Site, anchor: Operand) -> Reference:
    area = anchor.reference.area
    block = site.block(Cell(*area[:3]))
    if block is None or block[:3] != area[:3]:
        raise Fault(REF)
    return Reference((block,))


def _is_formula(site: Site, operand: Operand) -> Result:
    sheet, top, left, bottom, right = operand.reference.area
    if (top, left) != (bottom, right):
        raise Unsupported("gives ISFORMULA several cells")
    return (top, left) in site.formulas(sheet)


def _counted(site: Site, operand: Operand, hidden: bool, nested: tuple[str, ...], errors: bool) -> list[Value]:
    """The values that are left once hidden rows, the `nested` functions and perhaps errors are passed over."""
    values: list[Value] = []
    if not isinstance(operand.result, Reference):
        values = operand.table().whole()
    else:
        features = site.names.features
        if features.hidden_rows is None:
            raise Unsupported("skips hidden rows, which are known only in a saved .xlsx or .xlsm; use SUM or its kin")
        for area, table in zip(operand.result.areas, operand.tables(), strict=True):
            skipped = features.hidden_rows.get(area.sheet, ()) if hidden or area.sheet in features.filtered else ()
            formulas = site.formulas(area.sheet)
            places = product(range(area.top, area.top + table.kept[0]), range(area.left, area.left + table.kept[1]))
            for at, value in zip(places, table.items, strict=True):
                if at[0] not in skipped and not any(name in formulas.get(at, "").upper() for name in nested):
                    values.append(value)
    return [value for value in values if not (errors and isinstance(value, CellError))]


def _total(table: Mapping[str, Function], site: Site, kind: int, values: list[Value], *rank: float) -> Result:
    function, column = table[_KINDS[kind - 1]], Operand(Table.of([[None], *([value] for value in values)]), site.read)
    return function.run(site, column, *rank) if function.sited else function.run(column, *rank)


def _subtotal(table: Mapping[str, Function], site: Site, kind: float, *ranges: Operand) -> Result:
    require(1 <= int(kind) % 100 <= 11 and 0 < kind < 112 and all(one.reference for one in ranges), VALUE)
    values = [value for one in ranges for value in _counted(site, one, kind > 100, ("SUBTOTAL(",), False)]
    return _total(table, site, int(kind) % 100, values)


def _aggregate(table: Mapping[str, Function], site: Site, kind: float, options: float, *ranges: Operand) -> Result:
    require(1 <= kind < 20 and 0 <= options < 8 and (kind < 14 or len(ranges) == 2), VALUE)
    rank = []
    if kind >= 14:
        if ranges[1].shape != (1, 1):
            raise Unsupported("gives AGGREGATE several values where it takes one")
        ranges, rank = ranges[:1], [as_number(ranges[1].first())]
    else:
        require(all(isinstance(one.result, Reference) for one in ranges), VALUE)
    rules = bool(int(options) & 1), ("SUBTOTAL(", "AGGREGATE(") if options < 4 else (), bool(int(options) & 2)
    return _total(table, site, int(kind), [value for one in ranges for value in _counted(site, one, *rules)], *rank)


def totals(table: Mapping[str, Function]) -> dict[str, Function]:
    """SUBTOTAL and AGGREGATE, which hand their values on to a function in the table."""
    return {
        "SUBTOTAL": Function(partial(_subtotal, table), "nr", repeated="r", sited=True),
        "AGGREGATE": Function(partial(_aggregate, table), "nna", repeated="a", sited=True),
    }


TABLE = {
    "INDIRECT": Function(_indirect, "t", "b", sited=True),
    "ANCHORARRAY": Function(_spill, "r", sited=True),
    "ISFORMULA": Function(_is_formula, "r", sited=True),
    "ISREF": Function(lambda operand: isinstance(operand.result, Reference), "r"),
    "AREAS": Function(lambda operand: len(operand.reference.areas), "r"),
}
