"""One cell's value to and from its XML."""

import math
import re
from datetime import date, datetime, time, timedelta

from assa_xl.cells import CellError, Value
from assa_xl.errors import InputError
from assa_xl.excel.xlsx import markup
from assa_xl.excel.xlsx.book import Book
from assa_xl.excel.xlsx.grid import RawCell
from assa_xl.excel.xlsx.markup import DamageError

# Newer errors, such as #SPILL!, are not valid in a cell's XML. Excel stores them as #VALUE! too.
_ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")
_BOOLEANS = {"1": True, "true": True, "0": False, "false": False}
_PLAIN_INLINE = re.compile(r'<is><t(?: xml:space="preserve")?>([^<]*)</t></is>')
_DURATION = re.compile(r"PT(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?")
_DAY = timedelta(days=1)


def read_value(cell: RawCell, book: Book) -> Value:
    xml, _, _, kind, _, _, stored, inline = cell
    try:
        if kind in ("", "n") and stored:
            return _number(stored)
        if inline:
            plain = _PLAIN_INLINE.fullmatch(inline)
            return _text(plain[1]) if plain else markup.string_item(markup.parse(inline))
        if kind in ("str", "inlineStr"):
            return _text(stored) if "<v" in xml else None
        stored = markup.from_markup(stored).strip()
        return _coded(kind, stored, book) if stored else None
    except InputError:
        raise
    except (ValueError, LookupError, OverflowError):
        address = xml.split('"')[1]
        raise DamageError(f"cell {address} holds {stored[:40]!r}, which does not fit its type") from None


def _number(stored: str) -> Value:
    if "_" in stored:
        raise ValueError(stored)
    try:
        number = float(stored)
    except ValueError:
        if stored.isspace():
            return None
        number = float(markup.from_markup(stored))
    return number if math.isfinite(number) else CellError("#NUM!")


def _text(raw: str) -> str:
    return markup.unescape(markup.from_markup(raw))


def _coded(kind: str, stored: str, book: Book) -> Value:
    if kind == "s" and stored.isdigit():
        return book.strings[int(stored)]
    if kind == "b":
        return _BOOLEANS[stored.lower()]
    if kind == "e":
        return CellError(stored)
    if kind == "d":
        return _serial(stored, book.date1904)
    raise ValueError(kind)


def _serial(text: str, date1904: bool) -> float:
    """An ISO date or time as the number that Excel makes of it."""
    if duration := _DURATION.fullmatch(text):
        hours, minutes, seconds = (float(part or 0) for part in duration.groups())
        return timedelta(hours=hours, minutes=minutes, seconds=seconds) / _DAY
    if text.startswith("T") or text[2:3] == ":":
        return (datetime.combine(date.min, time.fromisoformat(text), None) - datetime.min) / _DAY
    moment = datetime.fromisoformat(text).replace(tzinfo=None)
    if date1904:
        return (moment - datetime(1904, 1, 1)) / _DAY
    days = (moment - datetime(1899, 12, 30)) / _DAY
    # Excel counts a 29 February 1900 that never was.
    return days - 1 if 1 <= days < 61 else days


def make_cell(letters: str, row: int, style: str, value: Value, formula: str | None = None, extra: str = "") -> RawCell:
    """`formula` is the <f> element of a formula's cell, or "" for the other cells of an array formula."""
    kind = stored = inline = content = ""
    if isinstance(value, str):
        text = markup.to_markup(markup.escape(value))
        space = ' xml:space="preserve"' if value != value.strip() or "\n" in value else ""
        if formula is None:
            kind = "inlineStr"
            content = inline = f"<is><t{space}>{text}</t></is>"
        else:
            kind, stored, content = "str", text, f"<v{space}>{text}</v>"
    elif value is not None:
        if isinstance(value, bool):
            kind, stored = "b", str(int(value))
        elif isinstance(value, CellError):
            kind, stored = "e", value.code if value.code in _ERRORS else "#VALUE!"
        else:
            stored = repr(value)
        content = f"<v>{stored}</v>"
    formula = formula or ""
    start = f'<c r="{letters}{row}"' + (f' s="{style}"' if style else "") + (f' t="{kind}"' if kind else "")
    xml = f"{start}{extra}>{formula}{content}</c>" if formula or content else f"{start}{extra}/>"
    return xml, letters, style, kind, extra, formula, stored, inline


def with_formula(cell: RawCell, formula: str) -> RawCell:
    xml, letters, style, kind, extra, old, stored, inline = cell
    return xml.replace(old, formula), letters, style, kind, extra, formula, stored, inline
