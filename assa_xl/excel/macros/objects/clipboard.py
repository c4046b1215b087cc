"""Pasting and filling. The clipboard is a reference: what is pasted is what the cells hold at that moment."""

from itertools import product
from typing import NamedTuple

from pyopenvba.exceptions import VBAUnsupportedError
from pyopenvba.interpreter._values import error

from assa_xl.cells import Area, Cell, Position, Value
from assa_xl.excel.calc.values import DIV0, attempt, enclosing
from assa_xl.excel.macros.language.limits import check_cells
from assa_xl.excel.macros.objects import contents
from assa_xl.excel.macros.objects.session import Areas, Session
from assa_xl.excel.xlsx.formula_index import positions

# By the numbers of Excel's constants, and the older numbers 1 to 4 that it still takes.
KINDS = dict.fromkeys((-4163, 12, 3), "values") | dict.fromkeys((-4104, -4123, 7, 11, 13, 14, 1, 2), "all")
KINDS |= dict.fromkeys((-4122, -4144, 6, 8, 4), "formats")
OPERATIONS = {-4142: "", 0: "", 1: "", 2: "+", 3: "-", 4: "*", 5: "/"}
_TRIM_ABOVE = 50_000  # cells; of more than that, only the used part is copied


class Paste(NamedTuple):
    what: str = "all"  # or "values", or "formats"
    operation: str = ""
    skip_blanks: bool = False
    transpose: bool = False


def paste(session: Session, source: Areas, targets: Areas, how: Paste) -> Areas:
    """Gives the cells that were pasted into: whole copies of the source if they fit the target, or else one."""
    session.changing()
    if not source:
        raise error(1004, "nothing has been copied")
    rows, columns = _lines(source)
    height, width = (len(columns), len(rows)) if how.transpose else (len(rows), len(columns))
    pasted = []
    for target in targets:
        down, across = target.height // height, target.width // width
        if (target.height % height and target.height > 1) or (target.width % width and target.width > 1):
            down = across = 1
        bottom, right = target.top + max(down, 1) * height - 1, target.left + max(across, 1) * width - 1
        pasted.append(session.inside(Area(*target[:3], bottom, right)))
    if how.what == "formats":
        session.pass_over()
        return tuple(pasted)
    first = pasted[0]
    if len(source) == len(pasted) == 1 and (first.height, first.width) == (height, width) and not how.transpose:
        trimmed, first = _trimmed(session, source[0], first) if not how.operation else (source[0], first)
        if how[1:3] == ("", False) and (how.what == "values" or not session.sheet.formulas_in(trimmed)):
            session.sheet.copy_values(trimmed, Cell(*first[:3]))
        else:
            _paste_cells(session, (trimmed,), [first], how)
    else:
        _paste_cells(session, source, pasted, how)
    return tuple(pasted)


def _lines(source: Areas) -> tuple[range | list[int], range | list[int]]:
    """The rows and columns that are copied. Several parts close up, and must share their rows or their columns."""
    first = source[0]
    rows, columns = range(first.top, first.bottom + 1), range(first.left, first.right + 1)
    if len(source) == 1:
        return rows, columns
    if all((area.left, area.right) == (first.left, first.right) for area in source):
        return sorted({row for area in source for row in range(area.top, area.bottom + 1)}), columns
    if all((area.top, area.bottom) == (first.top, first.bottom) for area in source):
        return rows, sorted({column for area in source for column in range(area.left, area.right + 1)})
    raise VBAUnsupportedError("copying several parts is supported only if they share their rows or their columns")


def _trimmed(session: Session, source: Area, target: Area) -> tuple[Area, Area]:
    """Whole rows and columns, without the part that is empty on both sides."""
    if source.height * source.width <= _TRIM_ABOVE:
        return source, target
    down = across = 0
    for area in (source, target):
        if used := session.sheet.used(area.sheet):
            down = max(down, min(used.bottom, area.bottom) - area.top)
            across = max(across, min(used.right, area.right) - area.left)
    source, target = (area._replace(bottom=area.top + down, right=area.left + across) for area in (source, target))
    return source, target


def _paste_cells(session: Session, source: Areas, targets: list[Area], how: Paste) -> None:
    sheet, box = session.sheet, enclosing(source)
    check_cells(box.height * box.width)
    check_cells(sum(target.height * target.width for target in targets))
    held = dict(zip(positions(box), (value for row in sheet.read(box) for value in row), strict=True))
    formulas = sheet.formulas_in(box) if how.what == "all" else {}
    arrays = [array for array in sheet.features().arrays if formulas and array.overlaps(box)]
    if formulas and (len(source) > 1 or how.operation or how.transpose):
        raise VBAUnsupportedError("formulas can be pasted from one block only, without an operation or Transpose")
    if any(enclosing([box, array]) != box or array in sheet.features().spills for array in arrays):
        raise VBAUnsupportedError("pasting part of an array formula, or one that spills, is not supported")
    rows, columns = _lines(source)
    block = [[(row, column) for column in columns] for row in rows]
    block = [list(line) for line in zip(*block, strict=True)] if how.transpose else block
    height, width = len(block), len(block[0])
    for target in targets:
        origins = {
            (row, column): block[(row - target.top) % height][(column - target.left) % width]
            for row, column in positions(target)
        }
        if how.skip_blanks:
            origins = {at: origin for at, origin in origins.items() if held[origin] is not None}
        values = {at: held[origin] for at, origin in origins.items()}
        _put(session, target, _combined(session, target, values, how.operation) if how.operation else values)
        in_arrays = {at for array in arrays for at in positions(array)}
        moves = {
            at: (formulas[origin], at[0] - origin[0], at[1] - origin[1])
            for at, origin in origins.items()
            if origin in formulas and origin not in in_arrays
        }
        contents.enter(session, target.sheet, moves, values)
        tiles = product(range(target.top, target.bottom + 1, height), range(target.left, target.right + 1, width))
        for (top, left), array in product(tiles if arrays else (), arrays):
            down, across = top - box.top, left - box.left
            copy = Area(target.sheet, array.top + down, array.left + across, array.bottom + down, array.right + across)
            session.machine.limits.tick()
            sheet.put_array(copy, contents.moved(formulas[array.top, array.left][1:-1], down, across))


def _put(session: Session, target: Area, values: dict[Position, Value]) -> None:
    if len(values) == target.height * target.width:
        items = list(values.values())
        rows = [items[start : start + target.width] for start in range(0, len(items), target.width)]
        session.sheet.put(target.sheet, target.top, target.left, rows)
        return
    for position, value in values.items():
        session.machine.limits.tick()
        session.sheet.put(target.sheet, *position, [[value]])


def _combined(session: Session, target: Area, values: dict[Position, Value], symbol: str) -> dict[Position, Value]:
    """Blanks count as 0, and text on either side leaves the cell as it was."""
    if session.sheet.formulas_in(target).keys() & values.keys():
        raise VBAUnsupportedError("pasting with an operation over formulas is not supported")
    under, combined = session.sheet.read(target), {}
    for (row, column), value in values.items():
        old = under[row - target.top][column - target.left]
        if isinstance(old, str) or isinstance(value, str):
            continue
        first, second = 0.0 if old is None else old, 0.0 if value is None else value
        if type(first) is not float or type(second) is not float:
            raise VBAUnsupportedError("pasting with an operation is not supported on errors, TRUE or FALSE")
        if symbol == "/":
            result = first / second if second else DIV0
        else:
            result = {"+": first + second, "-": first - second, "*": first * second}[symbol]
        combined[row, column] = result if result is DIV0 else attempt(float, result)
    return combined


def fill(session: Session, areas: Areas, down: int, across: int) -> None:
    """FillDown and its kin. A range of one row is filled from the row before it."""
    for area in areas:
        if down:
            row = (area.top if down > 0 else area.bottom) - (down if area.height == 1 else 0)
            source = area._replace(top=row, bottom=row)
        else:
            column = (area.left if across > 0 else area.right) - (across if area.width == 1 else 0)
            source = area._replace(left=column, right=column)
        paste(session, (session.inside(source),), (area,), Paste())
    session.changed(areas)


def auto_fill(session: Session, source: Area, target: Area, copies: bool) -> None:
    """Only where Excel would copy, and not make a series."""
    lengthens = source.width == target.width or source.height == target.height
    if enclosing([source, target]) != target or source.sheet != target.sheet or not lengthens:
        raise error(1004, "the destination must continue the source")
    constants = contents.filled(session, source) - session.sheet.formulas_in(source).keys()
    if (constants and not copies) or target.height % source.height or target.width % source.width:
        raise VBAUnsupportedError("AutoFill is supported only for whole copies of formulas, as it may make a series")
    session.changed(paste(session, (source,), (target,), Paste()))
