"""The hidden sheet: which model a workbook holds, and where its projection and its store stand.

A projection is kept as the inputs that were in force in each of its years. They give its state exactly,
and its earlier years too, in a fraction of the space.

Format 1 has a key in column A, and its value from column B on. A later format is refused.

    Format, Model, Variant, Region   1, and the rest as given to `new`
    First year, Year                 those of Results
    Current, Stored                  a projection, packed
    Stamp ...                        a packed digest of the assumptions behind a report
    Written ...                      packed checksums of what was last written in a table of a report
    Sample                           the packed posterior sample

Packed is JSON, compressed with zlib, in Base64, in chunks. A projection has its last `year`, a `fingerprint`, and
`periods`: the tables that differ from each `start` year. A converted one may have `people`, by year and group, who
replace the projected ones at that 1 July.
"""

import base64
import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from assa_xl.cells import Block, Document, Value
from assa_xl.errors import InputError, refuse
from assa_xl.inputs.checks import conflicts, is_allowed
from assa_xl.inputs.input_set import InputSet, frozen
from assa_xl.inputs.people import decode_people, encode_people
from assa_xl.projection import MAX_YEARS, Period, Timeline
from assa_xl.sheets.design import Design, design
from assa_xl.sheets.tables import YEAR

SHEET = "assa-xl"
FORMAT = 1
TOTALS = "aggregate"  # the Model of a workbook that holds the sum of others
HOLDS, ALL_NINE = "Holds", "Provinces"  # the key and value that mark the workbook of the provinces' assumptions

_CHUNK = 4_000  # characters in a cell
_MARK = "z"  # starts each chunk, so that no program takes one for a number or a formula
_MAX_UNPACKED = 200_000_000


class Saved(NamedTuple):
    """`fingerprint` is the sum of the headline results that the timeline led to when it was saved."""

    timeline: Timeline
    fingerprint: float


@dataclass
class State:
    document: Document
    entries: dict[str, tuple[int, list[Value]]]  # by key: the row, and the cells after the key

    @classmethod
    def read(cls, document: Document, label: str) -> "State":
        if SHEET not in (name.lower() for name in document.sheet_names()):
            raise refuse(label, f"this is not an assa-xl workbook: it has no hidden sheet called {SHEET}.")
        rows: dict[int, list[Value]] = {}
        for (row, _), value in sorted(document.values(SHEET).items()):
            rows.setdefault(row, []).append(value)
        return cls(document, {str(cells[0]): (row, cells[1:]) for row, cells in rows.items()})

    def get(self, key: str) -> Value:
        return next(iter(self._cells(key)), None)

    def _cells(self, key: str) -> list[Value]:
        return self.entries.get(key, (0, []))[1]

    def design(self, label: str) -> Design:
        """Every workbook that is not a model is refused here."""
        if self.get(HOLDS) == ALL_NINE:
            message = "this workbook holds the provinces' assumptions, and is not a model"
            raise refuse(label, f"{message}. Use assa-xl paste to put one province's into a lite or full workbook.")
        version = self.get("Format")
        if isinstance(version, float) and version > FORMAT:
            raise refuse(label, f"a later assa-xl saved this workbook, in format {version:g}. Upgrade to open it.")
        if version != FORMAT:
            raise refuse(label, f"the hidden sheet {SHEET} is damaged: it gives no format.")
        if self.get("Model") == TOTALS:
            raise refuse(label, "this workbook holds the sum of others, and is not a model. Use those instead.")
        try:
            return design(str(self.get("Model")), str(self.get("Variant")))
        except InputError as error:
            raise refuse(label, f"this version of assa-xl does not have the workbook's {error}") from None

    def put(self, key: str, *cells: Value) -> None:
        row, old = self.entries.get(key, (max((row for row, _ in self.entries.values()), default=0) + 1, []))
        self.document.write([Block(SHEET, row, 1, [[key, *cells, *[None] * (len(old) - len(cells))]])])
        self.entries[key] = row, list(cells)

    def identify(self, layout: Design) -> None:
        for key, value in (("Format", float(FORMAT)), ("Model", layout.model), ("Variant", layout.variant)):
            self.put(key, value)

    def unpack(self, key: str) -> Any:
        """What `pack` kept, or None. Damage is a ValueError."""
        if not self._cells(key):
            return None
        try:
            packed = base64.b64decode("".join(str(chunk)[1:] for chunk in self._cells(key)), validate=True)
            reader = zlib.decompressobj()
            text = reader.decompress(packed, _MAX_UNPACKED)
            if not reader.eof:
                raise ValueError(key)
            return json.loads(text)
        except (zlib.error, RecursionError):
            raise ValueError(key) from None

    def pack(self, key: str, content: Any) -> None:
        if content is None:
            return self.put(key) if key in self.entries else None
        text = base64.b64encode(zlib.compress(json.dumps(content, separators=(",", ":")).encode(), 3)).decode()
        return self.put(key, *(_MARK + text[at : at + _CHUNK] for at in range(0, len(text), _CHUNK)))

    def years(self) -> range | None:
        """Those of the projection in Results, as far as they are known."""
        last = self.get("Year")
        if not (isinstance(last, float) and YEAR.low <= last <= YEAR.high):
            return None
        try:
            first = min(int(self.unpack("Current")["periods"][0]["start"]), int(last))
        except (ValueError, LookupError, TypeError, OverflowError):
            first = int(last if self.get("First year") == last else YEAR.low)
        return range(first, int(last) + 1)

    def load(self, key: str, present: InputSet) -> Saved | None:
        try:
            content = self.unpack(key)
            return None if content is None else _decode(content, present)
        except (ValueError, KeyError, TypeError, AttributeError, OverflowError):
            raise damaged(key) from None

    def save(self, key: str, saved: Saved | None) -> None:
        self.pack(key, saved and _encode(saved))


def damaged(key: str) -> InputError:
    remedy = "Project from the start" + (" and store again" if key == "Stored" else "")
    return refuse(f"the hidden sheet {SHEET}", f"the {key.lower()} projection is damaged. {remedy}.")


def _encode(saved: Saved) -> dict[str, Any]:
    """Each period has only the tables that differ from those of the one before."""
    periods = []
    previous: InputSet | None = None
    for start, inputs in saved.timeline.periods:
        names = [
            name
            for name, table in inputs.design.inputs.items()
            if table.in_model and not (previous and previous.same_table(inputs, name))
        ]
        periods.append(
            {
                "start": start,
                "values": {name: inputs.values[name].tolist() for name in names},
                "first_years": {name: inputs.first_years[name] for name in names if name in inputs.first_years},
            }
        )
        previous = inputs
    content = {"year": saved.timeline.year, "fingerprint": saved.fingerprint, "periods": periods}
    people = {
        year: {group: encode_people(counts) for group, counts in given.items()}
        for year, given in saved.timeline.people.items()
    }
    return content | ({"people": people} if people else {})


def _decode(content: Mapping[str, Any], present: InputSet) -> Saved:
    inputs, periods = replace(present, listings={}, links=None), []
    for period in content["periods"]:
        values = {name: frozen(np.array(rows, float)) for name, rows in period["values"].items()}
        for name, array in values.items():
            table = inputs.design.inputs[name]
            height, width = array.shape
            shape = (height, table.shape[1] if table.by_year and width else width)
            filled = array[~np.isnan(array)] if table.optional else array
            if shape != table.shape or not is_allowed(filled, table.unit):
                raise ValueError(name)
        years = {name: int(period["first_years"][name]) for name in values if name in inputs.first_years}
        inputs = replace(inputs, values={**inputs.values, **values}, first_years={**inputs.first_years, **years})
        if any(conflicts(inputs, values)):
            raise ValueError("conflicts")
        periods.append(Period(int(period["start"]), inputs))
    year = int(content["year"])
    starts = [period.start for period in periods]
    in_order = periods and all(one < other for one, other in pairwise([*starts, year + 1]))
    if not in_order or starts[0] != periods[0].inputs.start_year or year - starts[0] > MAX_YEARS:
        raise ValueError("years")
    people = {
        int(when): {group: decode_people(counts, int(when) - starts[0]) for group, counts in given.items()}
        for when, given in content.get("people", {}).items()
    }
    for when, given in people.items():
        if not starts[0] < when <= year or set(given) - set(inputs.design.groups) or inputs.design.history:
            raise ValueError("people")
    return Saved(Timeline(tuple(periods), year, people), float(content["fingerprint"]))
