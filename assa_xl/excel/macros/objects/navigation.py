"""Finding cells by what they hold: End, CurrentRegion and Find. Hiding rows belongs here, as it affects them."""

import re
from typing import Any

from pyopenvba.exceptions import VBAUnsupportedError
from pyopenvba.interpreter._values import error

from assa_xl.cells import Area, column_letters
from assa_xl.excel.macros.objects import contents
from assa_xl.excel.macros.objects.session import Areas, Session

DIRECTIONS = {
    -4159: (0, -1),
    -4161: (0, 1),
    -4162: (-1, 0),
    -4121: (1, 0),
    1: (0, -1),
    2: (0, 1),
    3: (-1, 0),
    4: (1, 0),
}
_COUNTS_VISIBLE = re.compile(r"SUBTOTAL\((?!\s*[0-9]{1,2}\s*,)|AGGREGATE\(", re.IGNORECASE)
_FORMULAS, _VALUES = -4123, -4163


def end(session: Session, cell: Area, direction: int) -> Area:
    """As Ctrl and an arrow key."""
    if direction not in DIRECTIONS:
        raise error(1004, "there is no such direction")
    down, across = DIRECTIONS[direction]
    step, start, last = down or across, cell.top if down else cell.left, session.rows if down else session.columns
    edge = last if step > 0 else 1
    low, high = sorted((start, edge))
    strip = cell._replace(top=low, bottom=high) if down else cell._replace(left=low, right=high)
    held = {position[0 if down else 1] for position in contents.filled(session, strip)}
    at = start
    if start in held and start + step in held:
        while at + step in held:
            at += step
    else:
        at = (min if step > 0 else max)(held - {start}, default=edge)
    if _is_hidden(session, cell.sheet, at, bool(down)) or _is_hidden(session, cell.sheet, at + step, bool(down)):
        raise VBAUnsupportedError("End is not supported where it stops at a hidden row or column")
    return cell._replace(top=at, bottom=at) if down else cell._replace(left=at, right=at)


def _is_hidden(session: Session, sheet: str, line: int, is_row: bool) -> bool:
    for lines, hidden in reversed(session.hidden.get((sheet, is_row), {}).items()):
        if line in lines:
            return hidden
    return is_row and line in (session.sheet.features().hidden_rows or {}).get(sheet, ())


def hide(session: Session, areas: Areas, hidden: bool) -> None:
    """Appearance, unless a formula counts only the rows that show."""
    for area in areas:
        is_row = area.width == session.columns
        if not is_row and area.height != session.rows:
            raise error(1004, "only whole rows or columns can be hidden")
        if is_row and _counts_visible(session):
            raise VBAUnsupportedError("showing or hiding rows is not supported where SUBTOTAL or AGGREGATE may see it")
        lines = range(area.top, area.bottom + 1) if is_row else range(area.left, area.right + 1)
        changes = session.hidden.setdefault((area.sheet, is_row), {})
        changes.pop(lines, None)
        changes[lines] = hidden
    session.pass_over()


def _counts_visible(session: Session) -> bool:
    sheet = session.sheet
    texts = ["\n".join(sheet.formulas(name).values()) for name in sheet.sheet_names()]
    texts += [defined.target for defined in sheet.defined_names()]
    return any(_COUNTS_VISIBLE.search(text) for text in map(str.upper, texts) if "SUBTOTAL" in text or "AGGREG" in text)


def region(session: Session, cell: Area) -> Area:
    """Grows while anything touches it, at a corner too."""
    held, (sheet, top, left, bottom, right) = contents.filled(session, session.whole(cell.sheet)), cell
    while True:
        session.machine.limits.tick()
        rows, columns = range(top - 1, bottom + 2), range(left - 1, right + 2)
        up, down = (any((row, column) in held for column in columns) for row in (top - 1, bottom + 1))
        back, on = (any((row, column) in held for row in rows) for column in (left - 1, right + 1))
        if not (up or down or back or on):
            return Area(sheet, top, left, bottom, right)
        top, left, bottom, right = top - up, left - back, bottom + down, right + on


def used(session: Session, sheet: str) -> Area:
    session.pass_over("the used range is taken to end with the last value or formula; Excel counts formats too")
    return session.sheet.used(sheet) or Area(sheet, 1, 1, 1, 1)


def find(session: Session, area: Area, after: Area | None, backwards: bool) -> Area | None:
    """By `session.search`, whose settings last from one Find to the next as in Excel."""
    search: dict[str, Any] = {"in": _FORMULAS, "at": 2, "order": 1} | session.search
    what = search["what"] if search["case"] else search["what"].lower()
    if search["in"] not in (_FORMULAS, _VALUES) or not what or (what != "*" and set(what) & set("*?~")):
        raise VBAUnsupportedError("Find is not supported for comments, blanks or patterns")
    if area.height == area.width == 1:
        area, after = session.whole(area.sheet), after or area
    turn = 1 if search["order"] == 1 else -1
    start = (after or area)[1:3][::turn]
    ordered = sorted((position[::turn] for position in contents.filled(session, area)), reverse=backwards)
    ordered.sort(key=lambda position: position >= start if backwards else position <= start)
    formulas = session.sheet.formulas(area.sheet) if search["in"] == _FORMULAS else {}
    for row, column in (position[::turn] for position in ordered):
        session.machine.limits.tick()
        cell = Area(area.sheet, row, column, row, column)
        value = "=" + formulas[row, column] if (row, column) in formulas else session.sheet.read(cell)[0][0]
        if search["in"] == _VALUES and type(value) is float and any(map(str.isdigit, what)):
            session.pass_over("Find took numbers as they are held; Excel takes them as they are formatted")
        text = contents.as_entered(value) if search["case"] else contents.as_entered(value).lower()
        if text and (what == "*" or (what == text if search["at"] == 1 else what in text)):
            return cell
    return None


def address(session: Session, area: Area, fixed: tuple[bool, bool], origin: Area | None) -> str:
    """In R1C1 if there is an `origin` to measure from."""

    def spelt(axis: int, number: int) -> str:
        if origin is None:
            return "$" * fixed[axis] + (column_letters(number) if axis else str(number))
        distance = number - origin[1:3][axis]
        return "RC"[axis] + (str(number) if fixed[axis] else f"[{distance}]" if distance else "")

    axes = (0,) if area.width == session.columns else (1,) if area.height == session.rows else (0, 1)
    ends = ["".join(spelt(axis, end[axis]) for axis in axes[:: 1 if origin else -1]) for end in (area[1:3], area[3:])]
    return ends[0] if ends[0] == ends[1] and (origin or len(axes) == 2) else ":".join(ends)
