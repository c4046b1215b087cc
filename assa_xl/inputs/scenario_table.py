"""Scenarios that are typed in the workbook, and the settings beside them. Each fault names its cell."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from assa_xl.cells import Value
from assa_xl.errors import InputError, Problem, gathering, raise_any, refuse
from assa_xl.inputs.changes import FROM_START, Times, parse_value, parse_year, require_datable, tried
from assa_xl.inputs.input_set import InputSet
from assa_xl.inputs.keys import select
from assa_xl.inputs.listings import Line, read_lines
from assa_xl.inputs.parsing import parse_number, quoted
from assa_xl.inputs.roll_out import span_of
from assa_xl.inputs.scenarios import WORKBOOK, Scenario, is_built_in, scenario_for
from assa_xl.sheets.scenarios import FROM, KEY, LAST_YEAR, LINES, MULTIPLY, NAME, SETTINGS, SHEET, VALUE

_FEWEST_DRAWS = 2


class Setting(NamedTuple):
    """`where` is the cell or the option that gave it."""

    value: int | None
    where: str


def setting(inputs: InputSet, heading: str, given: int | None, option: str) -> Setting:
    """What was `given` under an option, or else what is in the red cell."""

    def read(line: Line) -> Setting:
        return Setting(
            line.optional(heading, parse_year if heading == LAST_YEAR else _draws, None), line.where(heading)
        )

    problems: list[Problem] = []
    typed = list(read_lines(inputs, SETTINGS, read, problems)) if given is None else []
    raise_any(problems)
    return next((each for each in typed if each.value is not None), Setting(given, option))


def _draws(value: Value) -> int:
    if (count := parse_number(value)) < _FEWEST_DRAWS or count % 1:
        raise ValueError(f"{quoted(value)} is not a whole number of at least {_FEWEST_DRAWS}")
    return int(count)


def _text(value: object) -> str:
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else " ".join(str(value).split())


def _by_name(inputs: InputSet) -> dict[str, list[Line]]:
    """In lower case. A line without a name goes with the one just above it; failing that, its name is empty."""
    found: dict[str, list[Line]] = {}
    name, above = "", -1
    for line in read_lines(inputs, LINES, lambda line: line, []):
        name, above = line.get(NAME, _text).casefold() or (name if line.index == above + 1 else ""), line.index
        found.setdefault(name, []).append(line)
    return found


def typed_names(inputs: InputSet, most: int | None = None) -> list[str]:
    """The workbook, and then each scenario of the table. Refuses a table with any fault, or with no scenario."""
    if LINES not in inputs.listings and inputs.places:
        raise refuse("scenarios", f"name a scenario to compare with the workbook, which has no sheet {SHEET}")
    found, problems = _by_name(inputs), list[Problem]()
    names = {WORKBOOK.name: WORKBOOK.name}
    for key, lines in found.items():
        names.setdefault(key, lines[0].get(NAME, _text))
        with gathering(problems):
            _scenario(inputs, lines)
            if most and len(names) == most + 1 and key != WORKBOOK.name:
                raise lines[0].refuse(NAME, f"there is room to compare {most - 1} scenarios with the workbook")
    raise_any(problems)
    if len(names) == 1:
        raise refuse(inputs.cell(inputs.design.listings[LINES]), "type or name a scenario to compare with the workbook")
    return list(names.values())


def table_notices(inputs: InputSet) -> list[Problem]:
    """What a comparison would refuse. None of it stops a projection."""
    problems: list[Problem] = []
    for lines in _by_name(inputs).values():
        with gathering(problems):
            _scenario(inputs, lines)
    for heading in inputs.design.listings[SETTINGS].columns.labels:
        with gathering(problems):
            setting(inputs, str(heading), None, "")
    return problems


def find_scenario(inputs: InputSet, name: str | Path) -> Scenario:
    """One of the table, a built-in one, or else a file."""
    found = _by_name(inputs)
    if isinstance(name, str) and _text(name) and (lines := found.get(_text(name).casefold())):
        return _scenario(inputs, lines)
    try:
        return scenario_for(inputs.design, name)
    except InputError as error:
        typed = ", ".join(lines[0].get(NAME, _text) for key, lines in found.items() if key)
        if not typed or "no such scenario" not in str(error):
            raise
        raise refuse(name, f"{error.problems[0].message}. The sheet {SHEET} has {typed}") from None


def _scenario(inputs: InputSet, lines: Sequence[Line]) -> Scenario:
    name = lines[0].get(NAME, _text)
    if not name:
        raise lines[0].refuse(NAME, "give this scenario a name")
    if is_built_in(name) or name.casefold() == WORKBOOK.name:
        return _alone(inputs, name, lines)
    parts, problems = [], list[Problem]()
    for line in lines:
        with gathering(problems):
            parts.append(_part(inputs, line))
    raise_any(problems)
    whole = Scenario.joined(name, parts)
    if not (whole.changes or whole.dated):
        raise lines[0].refuse(NAME, f"{quoted(name)} is not built in, and changes nothing. Name an assumption")
    if fault := _fault(inputs, whole):
        # A line may mend what an earlier one broke, so the one to blame follows the last that leaves all well.
        sound = next((k for k in range(len(parts) - 1, 0, -1) if not _fault(inputs, Scenario.joined("", parts[:k]))), 0)
        line = lines[sound]
        raise line.refuse(next((each for each in (VALUE, MULTIPLY) if line.get(each, _text)), KEY), fault)
    return whole


def _alone(inputs: InputSet, name: str, lines: Sequence[Line]) -> Scenario:
    """A built-in name means the same in every workbook."""
    for line in lines:
        if any(line.get(heading, _text) for heading in (KEY, VALUE, MULTIPLY, FROM)):
            remedy = f", and put {name} under {KEY} to build on it" if is_built_in(name) else ""
            raise line.refuse(NAME, f"{name} is built in, and cannot be changed. Choose another name{remedy}")
    if not is_built_in(name):
        return WORKBOOK
    scenario = lines[0].get(NAME, lambda _: scenario_for(inputs.design, name))
    if fault := _fault(inputs, scenario):
        raise lines[0].refuse(NAME, fault)
    return scenario


def _part(inputs: InputSet, line: Line) -> Scenario:
    key = line.get(KEY, _text)
    filled = [heading for heading in (VALUE, MULTIPLY, FROM) if line.get(heading, _text)]
    if not key and not filled:
        return WORKBOOK
    if not key:
        raise line.refuse(KEY, "name the assumption to change")
    if is_built_in(key):
        if filled:
            raise line.refuse(filled[0], f"{key} is a built-in scenario, with its own values and years. Clear this")
        return line.get(KEY, lambda _: scenario_for(inputs.design, key))
    span = line.get(KEY, lambda _: span_of(inputs, key))
    cells = span.key if span else key
    if not line.get(KEY, lambda _: select(inputs, cells))[0].table.in_model:
        raise line.refuse(KEY, f"{key} does not affect the projection")
    year = line.optional(FROM, parse_year, FROM_START)
    if year != FROM_START:
        line.get(FROM, lambda _: require_datable(inputs, cells))
    if (VALUE in filled) == (MULTIPLY in filled):
        raise line.refuse(VALUE, f"fill in either {VALUE} or {MULTIPLY}" + ", not both" * (VALUE in filled))
    heading = VALUE if VALUE in filled else MULTIPLY
    value: Any = line.get(heading, parse_value if heading == VALUE else Times.parse)
    line.get(heading, lambda _: tried(inputs, cells, value))
    return Scenario.of_change(key, value, year)


def _fault(inputs: InputSet, scenario: Scenario) -> str:
    """Dated changes are tried as lines of the Changes sheet, whose cells are not the ones to look at."""
    try:
        scenario.applied(inputs)
    except InputError as error:
        return "; ".join(str(each).rpartition("Scheduled change: ")[2] for each in error.problems)
    return ""
