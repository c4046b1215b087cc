"""Scenarios: lists of changes to the inputs, built in or read from a user's TOML file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from assa_xl.errors import Problem, raise_any, refuse
from assa_xl.inputs.changes import FROM_START, Change, Like, Times, by_date, changed, parse_year, with_schedule
from assa_xl.inputs.input_set import InputSet
from assa_xl.inputs.parsing import quoted
from assa_xl.inputs.toml_file import read_toml
from assa_xl.resources import TEMPLATES
from assa_xl.sheets.design import Design

_FOLDER = TEMPLATES / "scenarios"
_SHAPE = 'each change is three lines: [[change]], set = "ArtOn" and value = false'


@dataclass(frozen=True)
class Scenario:
    """`changes` are in force from the start, and `dated` from a year. Keys are as for --set, in the file's order."""

    name: str
    description: str
    changes: tuple[Change, ...]
    dated: tuple[tuple[int, str, Any], ...]
    is_built_in: bool = False

    @classmethod
    def of_change(cls, key: str, value: Any, year: int = FROM_START) -> "Scenario":
        """A relative change from the start is dated too, so that it reaches the values of the Changes sheet."""
        is_dated = year != FROM_START or isinstance(value, Times)
        return cls("", "", ((key, value),) * (year == FROM_START), ((year, key, value),) * is_dated)

    @classmethod
    def joined(cls, name: str, parts: Sequence["Scenario"], description: str = "") -> "Scenario":
        changes = tuple(change for part in parts for change in part.changes)
        return cls(name, description, changes, tuple(change for part in parts for change in part.dated))

    def applied(self, inputs: InputSet) -> InputSet:
        changes, dated = by_date(inputs, self.changes, self.dated)
        return with_schedule(changed(inputs, changes), dated) if changes or dated else inputs


WORKBOOK = Scenario("workbook", "", (), ())


def is_built_in(name: str) -> bool:
    """For any model."""
    return name.lower() in (path.stem for path in _FOLDER.rglob("*.toml"))


def built_in(model: str = "") -> list[str]:
    return sorted(path.stem for path in _folder(model).glob("*.toml"))


def _folder(model: str) -> Path:
    """A model may have scenarios of its own, in place of ASSA's."""
    return _FOLDER / model if (_FOLDER / model).is_dir() else _FOLDER


def read_scenario(name_or_path: str | Path) -> Scenario:
    """A string that names a built-in scenario is that scenario, whatever files there are.

    Only the form is checked here: which keys and values are allowed depends on the workbook.
    """
    path = _locate(name_or_path)
    document = read_toml(path)
    raise_any(_faults(path, document))
    parts = []
    for entry in document["change"]:
        change = entry["set"], entry["value"] if "value" in entry else Times.parse(entry["multiply"])
        if "of" in entry:
            change = entry["set"], Like(entry["of"], change[1].factor)
        parts.append(Scenario.of_change(*change, parse_year(entry["from"]) if "from" in entry else FROM_START))
    name, description = (document.get(key, "").strip() for key in ("name", "description"))
    return Scenario.joined(name or path.stem, parts, description)


def scenario_for(design: Design, name_or_path: str | Path) -> Scenario:
    """A built-in scenario need not switch off a programme that a version of the ASSA model lacks."""
    path = _locate(name_or_path, design.model)
    scenario = read_scenario(path)
    if _FOLDER not in path.parents:
        return scenario
    names = {table.base_name for table in design.inputs.values()}
    every = (*scenario.changes, *((key, value) for _, key, value in scenario.dated))
    lacking = [change for change in every if change[0].partition("[")[0] not in names]
    if any(value is not False or design.history for _, value in lacking):
        theirs = _folder(design.model)
        own = f"; its own are {', '.join(built_in(design.model))}" if theirs not in (_FOLDER, path.parent) else ""
        raise refuse(name_or_path, f"this scenario sets assumptions that {design.title} does not have{own}")
    changes = tuple(change for change in scenario.changes if change not in lacking)
    return replace(scenario, changes=changes, is_built_in=True)


def _locate(name_or_path: str | Path, model: str = "") -> Path:
    shipped = {path.stem: path for path in (*_FOLDER.rglob("*.toml"), *_folder(model).glob("*.toml"))}
    if isinstance(name_or_path, str) and (name := name_or_path.strip().lower()) in shipped:
        return shipped[name]
    path = Path(name_or_path)
    try:
        if path.is_file():
            return path
        fault = "this is a folder, not a scenario file" if path.name and path.is_dir() else None
    except OSError as error:
        raise refuse(path, f"the file cannot be read ({error.strerror})") from None
    names = ", ".join(built_in(model))
    fault = fault or "there is no such scenario or file"
    raise refuse(name_or_path or "scenario", f"{fault}; the built-in scenarios are {names}")


def _faults(path: Path, document: dict[str, Any]) -> Iterator[Problem]:
    for fault in _unknown(document, "name", "description", "change"):
        yield Problem(str(path), fault)
    for key in ("name", "description"):
        if not isinstance(document.get(key, ""), str):
            yield Problem(str(path), f"{key} must be text in quotes")
    entries = document.get("change")
    if not entries or not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        yield Problem(str(path), f"there is no list of changes; {_SHAPE}")
        return
    for number, entry in enumerate(entries, 1):
        for fault in _entry_faults(entry):
            yield Problem(f"{path}, change {number}", fault)


def _entry_faults(entry: dict[str, Any]) -> Iterator[str]:
    yield from _unknown(entry, "set", "value", "multiply", "of", "from")
    if "of" in entry and not (isinstance(entry["of"], str) and "multiply" in entry):
        yield "of names the cell that is multiplied, in quotes, and goes with multiply"
    if not isinstance(entry.get("set"), str) or not entry["set"].strip():
        yield 'set must name an assumption, as in set = "ArtOn" or set = "Assumptions!C27"'
    if ("value" in entry) == ("multiply" in entry):
        yield "give either value or multiply, not both" if "value" in entry else "there is no value, nor multiply"
    elif "value" in entry and not _is_value(entry["value"]):
        yield "value must be a number, true or false, or a list of numbers or of rows of numbers"
    for key, parse, kind in (("multiply", Times.parse, "one number"), ("from", parse_year, "a year")):
        try:
            if key in entry:
                parse(entry[key])
        except ValueError as error:
            yield f"{key} must be {kind}: {error}"


def _unknown(table: dict[str, Any], *known: str) -> Iterator[str]:
    return (f"{quoted(key)} is not one of the keys {', '.join(known)}" for key in table if key not in known)


def _is_value(value: object, depth: int = 2) -> bool:
    if isinstance(value, list):
        return bool(depth and value) and all(_is_value(item, depth - 1) for item in value)
    return isinstance(value, int | float | str)
