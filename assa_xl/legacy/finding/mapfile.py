"""The map file, in which a user says where an input is, gives its value, or accepts our default."""

import difflib
import json
import math
import os
import textwrap
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from assa_xl.cells import Area
from assa_xl.errors import Problem, raise_any, refuse
from assa_xl.excel.xlsx.saving import write_atomically
from assa_xl.inputs.toml_file import read_toml
from assa_xl.legacy.finding.findings import Finding
from assa_xl.legacy.reading.layout import MODELS, VARIANTS, Layout, kind_of

_KEYS = {
    "range": (str, list),
    "transposed": (bool,),
    "first_year": (int,),
    "first_age": (int,),
    "scale": (int, float),
    "blank": (int, float),
    "default": (bool,),
    "value": (int, float, bool, str, list),
}
_HELP = """\
# For each input below, remove the # from one line and complete it. Then convert again, adding --map and this file.
#
#   range = "Sheet!B4:C94"   the values, without labels. A list of ranges gives our columns, or rows, in turn
#   transposed = true        with range: our rows are its columns. Say false to take it just as it lies
#   first_year = 1985        with range: the year of its first column, if no label gives it
#   first_age = 15           with range: the age of its first row, if it covers other ages than ours
#   scale = 0.01             with range: multiplies its numbers
#   blank = 0                with range: the value of its empty cells
#   value = 0.2              the value itself, or a list of rows
#   default = true           accept the value that assa-xl ships, which is not yours and may be fitted
#
# A range with labels after it is only a guess: red cells of the right shape that nothing else uses. Look before you
# take one. Any other input in the report may be added in the same way.
"""


@dataclass(frozen=True)
class Pin:
    areas: tuple[Area, ...] = ()
    transposed: bool | None = None
    first_year: int | None = None
    first_age: int | None = None
    scale: float | None = None
    blank: float | None = None
    default: bool = False
    value: Any = None


@dataclass(frozen=True)
class Map:
    label: str = ""
    version: str = ""
    variant: str = ""
    sheets: dict[str, str] = field(default_factory=dict)
    pins: dict[str, Pin] = field(default_factory=dict)
    entered: dict[str, dict[str, Any]] = field(default_factory=dict)  # the pins as the file has them

    def require_known(self, names: Collection[str]) -> None:
        def unknown(name: str) -> Problem:
            hint = "".join(f". Did you mean {close}?" for close in difflib.get_close_matches(name, names, 1))
            return Problem(self.label, f"this model has no input {name}{hint}")

        raise_any(unknown(name) for name in self.pins if name not in names)


def read_map(path: Path, sheets: Sequence[str]) -> Map:
    content = read_toml(path)
    faults: list[str] = []
    spelt = {sheet.lower(): sheet for sheet in sheets}
    version = str(content.pop("version", "")).upper().removeprefix("ASSA")
    variant = str(content.pop("variant", "")).lower()
    for key, given, known in (("version", version, MODELS), ("variant", variant, VARIANTS)):
        if given and given not in known:
            faults.append(f"{key} must be one of {', '.join(known)}")
    renamed, entered = content.pop("sheets", {}), content.pop("inputs", {})
    faults += [f"{key} is not one of version, variant, [sheets] and [inputs.NAME]" for key in content]
    if not isinstance(renamed, dict) or not isinstance(entered, dict):
        raise refuse(path, "sheets and inputs must be tables: [sheets] and [inputs.NAME]")
    for ours, theirs in renamed.items():
        if not kind_of(ours)[0]:
            faults.append(f"sheets: {ours} is not the name of a sheet of the model")
        elif str(theirs).lower() not in spelt:
            faults.append(f"sheets: the workbook has no sheet {theirs}")
    pins = {}
    for name, entry in entered.items():
        try:
            if entry != {}:
                pins[name] = _pin(entry, spelt)
        except ValueError as error:
            faults.append(f"{name}: {error}")
    raise_any(Problem(str(path), fault) for fault in faults)
    renamed = {ours: spelt[str(theirs).lower()] for ours, theirs in renamed.items()}
    return Map(str(path), version, variant, renamed, pins, {name: entered[name] for name in pins})


def _pin(entry: Any, sheets: dict[str, str]) -> Pin:
    if not isinstance(entry, dict):
        raise ValueError("give range, value or default under [inputs.NAME]")
    for key, value in entry.items():
        if key not in _KEYS:
            raise ValueError(f"{key} is not one of {', '.join(_KEYS)}")
        if type(value) not in _KEYS[key] or (key == "scale" and not 0 < value < math.inf):
            raise ValueError(f"{key} cannot be {value!r}")
    if bool(entry.get("range")) + ("value" in entry) + entry.get("default", False) != 1:
        raise ValueError("give just one of range, value and default = true")
    if "range" not in entry and len(entry) > 1:
        raise ValueError("transposed, first_year, first_age, scale and blank go only with range")
    texts = entry.get("range", [])
    areas = []
    for text in [texts] if isinstance(texts, str) else texts:
        area = Area.parse(str(text))
        if area is None or not area.sheet:
            raise ValueError(f"{text} is not a range such as Assumptions!C9:D12")
        if area.sheet.lower() not in sheets:
            raise ValueError(f"the workbook has no sheet {area.sheet}")
        areas.append(area._replace(sheet=sheets[area.sheet.lower()]))
    return Pin(tuple(areas), **{key: value for key, value in entry.items() if key != "range"})


def _toml(value: object) -> str:
    """A no-break space in a sheet's name would be read back as a plain one."""
    return json.dumps(value, ensure_ascii=False).replace("\xa0", "\\u00a0")


def _comment(text: str) -> Iterator[str]:
    printable = "".join(char if char.isprintable() else " " for char in text)
    return (f"# {line}" for line in textwrap.wrap(printable, 116))


def _shape(finding: Finding) -> str:
    table = finding.table

    def span(labels: Sequence[object]) -> str:
        return ", ".join(map(str, labels)) if len(labels) <= 8 else f"{labels[0]} to {labels[-1]}"

    if table.shape == (1, 1):
        return "One cell"
    columns = "one for each year" if table.by_year else span(table.columns.labels) if table.shape[1] > 1 else "one"
    return f"Rows: {span(table.rows.labels) if table.shape[0] > 1 else 'one'}. Columns: {columns}"


def _offer(area: Area, words: str) -> str:
    return f"# range = {_toml(str(area))}" + "".join(f"  {line}" for line in [*_comment(words)][:1])


def map_text(layout: Layout, unresolved: Sequence[Finding], given: Map) -> str:
    """What the user's map settled is kept."""
    lines = [_HELP, *_comment(f"Taken as {layout.title}, from {layout.evidence}. Versions: {', '.join(MODELS)}.")]
    lines.append(f"{'' if given.version else '# '}version = {_toml(layout.version)}")
    lines.append(f"{'' if given.variant else '# '}variant = {_toml(layout.design.variant)}")
    lines += ["", "[sheets]", '# "MortTable" = "the name of that sheet in your workbook"']
    lines += [f"{_toml(ours)} = {_toml(theirs)}" for ours, theirs in given.sheets.items()]
    for finding in unresolved:
        table = finding.table
        lines += ["", f"[inputs.{table.name}]", *_comment(f"{table.title}. {table.meaning}")]
        lines += _comment(f"{_shape(finding)}. Each is {table.unit.allowed}.")
        lines += _comment(f"{finding.status.value.capitalize()}: {finding.evidence}.")
        offered = finding.suggested | {area: finding.suggested.get(area, "") for area in finding.rivals[:8]}
        lines += [_offer(area, words) for area, words in offered.items()] or ['# range = "Sheet!A1"']
        lines.append("# default = true")
    waiting = {finding.table.name for finding in unresolved}
    for name, entry in given.entered.items():
        if name not in waiting:
            lines += ["", f"[inputs.{name}]", *(f"{key} = {_toml(value)}" for key, value in entry.items())]
    return "\n".join(lines) + "\n"


def write_map(output: Path, text: str) -> Path:
    """Beside the workbook that was to be made. No file is replaced, and one that already holds this text will do."""
    names = (output.with_name(f"{output.stem}.map{f'-{k}' if k > 1 else ''}.toml") for k in count(1))
    while os.path.lexists(path := next(names)):
        with suppress(OSError):
            if path.is_file() and path.read_bytes() == text.encode():
                return path
    write_atomically(path, text.encode(), overwrite=False)
    return path
