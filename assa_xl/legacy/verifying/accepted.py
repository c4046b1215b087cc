"""A user's file of differences that they have looked into and accept."""

import math
import re
from pathlib import Path
from typing import Any, NamedTuple

from assa_xl.cells import LAST_COLUMN, LAST_ROW, Area
from assa_xl.errors import Problem, gathering, raise_any, refuse
from assa_xl.inputs.toml_file import read_toml
from assa_xl.legacy.verifying.figures import Figure
from assa_xl.workbook.reading.locate import label_text

_SHAPE = 'each entry is three lines: [[accept]], region = "Results!C40:Z40" and reason = "why"'


class Accepted(NamedTuple):
    where: str
    region: Area
    reason: str
    up_to: float  # the largest relative difference that it covers

    def covers(self, figure: Figure) -> bool:
        sheet, row, column = figure.cell
        inside = self.region.holds(row, column) and label_text(sheet) == self.region.sheet
        return inside and (self.up_to == math.inf or abs(figure.relative) <= self.up_to)


def read_accepted(path: Path) -> list[Accepted]:
    if not path.is_file():
        raise refuse(path, "there is no such file of accepted differences")
    document = read_toml(path)
    entries = document.get("accept", [])
    if set(document) - {"accept"} or not isinstance(entries, list):
        raise refuse(path, _SHAPE)
    accepted, problems = [], list[Problem]()
    for number, entry in enumerate(entries, 1):
        with gathering(problems):
            accepted.append(_entry(entry, f"{path}, entry {number}"))
    raise_any(problems)
    return accepted


def _entry(entry: Any, where: str) -> Accepted:
    if not isinstance(entry, dict) or set(entry) - {"region", "reason", "up_to"}:
        raise refuse(where, f"{_SHAPE}. The only other key is up_to")
    region, reason, up_to = entry.get("region"), entry.get("reason"), entry.get("up_to", math.inf)
    if not isinstance(reason, str) or not reason.strip():
        raise refuse(where, "an accepted difference needs a reason")
    area = _region(region.strip()) if isinstance(region, str) else None
    if area is None:
        raise refuse(where, "the region must be a sheet, or a part of one such as Results!40:42 or Results!C40:Z40")
    if isinstance(up_to, str) and re.fullmatch(r"[0-9]+(\.[0-9]+)? ?%", up_to):
        up_to = float(up_to[:-1]) / 100
    elif "up_to" in entry and (type(up_to) is not float or not 0 < up_to < 1):
        raise refuse(where, 'up_to must be a share, such as "5%" or 0.05')
    return Accepted(f"{where} ({region})", area._replace(sheet=label_text(area.sheet)), reason.strip(), up_to)


def _region(text: str) -> Area | None:
    sheet, mark, part = text.rpartition("!")
    if not mark:
        return Area(text.strip("'"), 1, 1, LAST_ROW, LAST_COLUMN) if text and not Area.parse(text) else None
    if rows := re.fullmatch(r"\$?([0-9]+)(?::\$?([0-9]+))?", part):
        part = f"A{rows[1]}:XFD{rows[2] or rows[1]}"
    elif columns := re.fullmatch(r"\$?([A-Za-z]+):\$?([A-Za-z]+)", part):
        part = f"{columns[1]}1:{columns[2]}{LAST_ROW}"
    return Area.parse(f"{sheet}!{part}")
