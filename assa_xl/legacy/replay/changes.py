"""The cells that --set changes."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from numbers import Real
from typing import NamedTuple

from assa_xl.cells import Area, Cell, Value
from assa_xl.errors import InputError, Problem, raise_any, refuse
from assa_xl.excel.recalc import Spreadsheet
from assa_xl.excel.xlsx.formula_index import positions
from assa_xl.inputs.parsing import parse_number, parse_switch, quoted, readings, trim

MAX_CELLS = 1_000_000


class Change(NamedTuple):
    key: str
    area: Area
    rows: list[list[Value]]

    @property
    def where(self) -> str:
        return f"--set {self.key}"

    def cells(self) -> Iterator[Cell]:
        return (Cell(self.area.sheet, *at) for at in positions(self.area))


def read_changes(cells: Spreadsheet, settings: Iterable[tuple[str, object]]) -> list[Change]:
    """Changes nothing yet, and lists every fault at once."""
    changes, problems = [], list[Problem]()
    for key, typed in settings:
        try:
            area = named_area(cells, key, f"--set {key}")
            held = cells.read(area)
            filled = next((value for row in held for value in row if value is not None), None)
            rows = [[_value(typed, filled if old is None else old) for old in row] for row in held]
            changes.append(Change(key, area, rows))
        except InputError as error:
            problems += error.problems
        except ValueError as reason:
            problems.append(Problem(f"--set {key}", f"{reason}. {Cell(*area[:3])} now holds {shown(held[0][0])}"))
    raise_any(problems)
    return changes


def apply_changes(cells: Spreadsheet, changes: Iterable[Change]) -> Iterator[Problem]:
    """Yields notes on those that may not be what was meant."""
    for change in changes:
        area = change.area
        if formulas := cells.formulas_in(area):
            at, text = min(formulas.items())
            more = f", and {len(formulas) - 1:,} more" * (len(formulas) > 1)
            yield Problem(
                change.where, f"this replaces the formula {quoted('=' + text)} in {Cell(area.sheet, *at)}{more}"
            )
        else:
            pairs = [
                pair for rows in zip(cells.read(area), change.rows, strict=True) for pair in zip(*rows, strict=True)
            ]
            if all(old is None for old, _ in pairs):
                yield Problem(change.where, f"{area} was empty, so it may be that nothing reads it")
            elif texts := [old for old, new in pairs if isinstance(old, str) and not isinstance(new, str)]:
                yield Problem(change.where, f"this replaces the text {quoted(texts[0])} with a number")
        cells.put(*area[:3], change.rows)


def undone(cells: Spreadsheet, changes: Iterable[Change]) -> Iterator[Problem]:
    """Notes on the changes that a macro has written over."""
    wanted = {
        cell: (change, value)
        for change in changes
        for cell, value in zip(change.cells(), (value for row in change.rows for value in row), strict=True)
    }
    told = set()
    for cell, (change, value) in wanted.items():
        if change.key not in told and (now := cells.value(cell)) != value:
            told.add(change.key)
            message = f"the macros wrote over {cell}, which now holds {shown(now)}, so this may have had no effect"
            yield Problem(change.where, message)


def shown(value: Value) -> str:
    if isinstance(value, float):
        return f"{value:.12g}"
    return "nothing" if value is None else quoted(value) if isinstance(value, str) else str(value).upper()


def named_area(cells: Spreadsheet, key: str, where: str) -> Area:
    sheets = cells.sheet_names()
    given, _, name = key.strip().rpartition("!")
    given = given[1:-1].replace("''", "'") if given.startswith("'") else given
    sheet = cells.names.spelt(given) if given else None
    if given and not sheet:
        raise refuse(where, f"there is no sheet called '{given}'. {_hint(given, sheets, 'sheets')}")
    if Area.parse(name) and any(each.name.lower() == f"_{name.lower()}" for each in cells.defined_names()):
        name = f"_{name}"  # a name of an .xls, such as ART1
    named = [each for each in cells.defined_names() if each.name.lower() == name.lower()]
    local = next((each for each in named if sheet and each.scope == sheet), None)
    area: Area | str | None
    if local:
        area = Area.parse(local.target) or "is not a single range"
    elif named:
        area = cells.names.resolve(name)
    elif (area := Area.parse(name, sheet or sheets[0])) is None:
        names = [each.name for each in cells.defined_names() if not each.name.startswith("_xl")]
        hint = _hint(name, names, "names")
        raise refuse(where, f"this is neither a defined name nor an address such as Assumptions!C27. {hint}".strip())
    elif not sheet and len(sheets) > 1:
        raise refuse(where, f"say which sheet, as in {area}")
    if isinstance(area, str):
        raise refuse(where, f"this name {area}. Give the address of the cells instead")
    if area.height * area.width > MAX_CELLS:
        raise refuse(where, f"{area} has more than the limit of {MAX_CELLS:,} cells")
    return area._replace(sheet=cells.names.spelt(area.sheet) or area.sheet)


def _hint(typed: str, known: Iterable[str], kind: str) -> str:
    lower = {each.lower(): each for each in known}
    if close := get_close_matches(typed.lower(), lower):
        return f"Did you mean {' or '.join(lower[each] for each in close)}?"
    return f"The {kind} are {', '.join(lower.values())}." if 0 < len(lower) <= 30 else ""


def _value(typed: object, old: Value) -> Value:
    """What the cell holds says what is meant: `No` may be FALSE, 0 or the word, and `1O` is no number."""
    if isinstance(old, bool):
        return parse_switch(typed)
    word = trim(typed).lower() if isinstance(typed, str) else ""
    if word.startswith("="):
        raise ValueError("only a value can be set, not a formula")
    if isinstance(old, float):
        is_switch = old in (0, 1) and (isinstance(typed, bool) or (word.isalpha() and not readings(word)))
        return float(parse_switch(typed)) if is_switch else parse_number(typed)
    if isinstance(typed, bool) or word in ("true", "false"):
        return parse_switch(typed)
    if isinstance(typed, Real) or not word or readings(word):
        return parse_number(typed)
    return str(typed)
