"""The formulas of a sheet, with those that are stored once for many cells spelt out for each."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product

from assa_xl.cells import LAST_COLUMN, LAST_ROW, Area, Position, column_letters, column_number
from assa_xl.excel.xlsx import limits, markup
from assa_xl.excel.xlsx.grid import attributes
from assa_xl.excel.xlsx.markup import TRUE, DamageError

_COLUMN, _ROW = r"\$?[A-Za-z]{1,3}", r"\$?[0-9]{1,7}"
_TOKEN = re.compile(
    r""""[^"]*"|'[^']*'|\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\]"""
    rf"|(?<![\w.$\\?])({_COLUMN}{_ROW}|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})(?![\w.(!\[\\?])"
)
_COORDINATE = re.compile(r"(\$?)(?:([A-Za-z]+)|([0-9]+))")


def shift(formula: str, down: int, across: int) -> str:
    """The formula as it reads when copied that far. As in Excel, references wrap round the sheet's edge."""

    def coordinate(match: re.Match[str]) -> str:
        anchor, letters, digits = match.groups()
        if anchor:
            return match[0]
        if letters:
            return column_letters((column_number(letters) + across - 1) % LAST_COLUMN + 1)
        return str((int(digits) + down - 1) % LAST_ROW + 1)

    def token(match: re.Match[str]) -> str:
        is_reference = match[1] and all(
            column_number(letters) <= LAST_COLUMN if letters else 1 <= int(digits) <= LAST_ROW
            for _, letters, digits in _COORDINATE.findall(match[1])
        )
        return _COORDINATE.sub(coordinate, match[0]) if is_reference else match[0]

    return _TOKEN.sub(token, formula)


def positions(area: Area) -> Iterator[Position]:
    return product(range(area.top, area.bottom + 1), range(area.left, area.right + 1))


@dataclass
class FormulaIndex:
    texts: dict[Position, str] = field(default_factory=dict)
    arrays: list[Area] = field(default_factory=list)
    sharers: dict[Position, list[Position]] = field(default_factory=dict)  # by the cell that has the text


def index_formulas(sheet: str, elements: dict[Position, str]) -> FormulaIndex:
    index = FormulaIndex()
    masters: dict[str | None, Position] = {}
    followers: list[tuple[Position, str | None, Position | None]] = []
    arrays: list[tuple[Area, str]] = []
    for position, element in elements.items():
        settings = {} if element.startswith("<f>") else attributes(element)
        text = markup.unescape(markup.from_markup(element.partition(">")[2].removesuffix("</f>")))
        text, kind = text.removeprefix("="), settings.get("t")
        if kind in ("array", "dataTable"):
            area = Area.parse(settings.get("ref", ""), sheet) or Area(sheet, *position, *position)
            arrays.append((area, text if kind == "array" else _table_formula(settings)))
            continue
        if text:
            index.texts[position] = text
        if kind == "shared":
            group = settings.get("si")
            if text and ("ref" in settings or group not in masters):
                masters[group] = position
            followers.append((position, group, masters.get(group)))
    for (row, column), group, earlier in followers:
        master = earlier or masters.get(group)
        if master is None:
            raise DamageError(f"the formula that cell {column_letters(column)}{row} shares is missing")
        index.sharers.setdefault(master, []).append((row, column))
        if (row, column) not in index.texts:
            index.texts[row, column] = shift(index.texts[master], row - master[0], column - master[1])
    if sum(area.height * area.width for area, _ in arrays) > limits.MAX_ARRAY_CELLS:
        raise DamageError(f"its array formulas cover more than the limit of {limits.MAX_ARRAY_CELLS:,} cells")
    for area, text in arrays:
        index.arrays.append(area)
        index.texts.update(dict.fromkeys(positions(area), f"{{{text}}}"))
    return index


def _table_formula(settings: dict[str, str]) -> str:
    first, second = settings.get("r1", ""), settings.get("r2", "")
    if settings.get("dt2D") in TRUE:
        return f"TABLE({first},{second})"
    return f"TABLE({first},)" if settings.get("dtr") in TRUE else f"TABLE(,{first})"
