"""The colours of fonts, which a file gives directly, by a palette or by its theme."""

import colorsys
import re
from typing import TypeAlias

from assa_xl.excel.xlsx.book import Book
from assa_xl.excel.xlsx.markup import Element, M, local_name, whole_number

Rgb: TypeAlias = tuple[int, int, int]

_THEME_ORDER = ("lt1", "dk1", "lt2", "dk2", *(f"accent{n}" for n in range(1, 7)), "hlink", "folHlink")


def font_colours(book: Book) -> dict[int, Rgb]:
    """By the index of the cell format. The automatic colour is left out."""
    from openpyxl.styles.colors import COLOR_INDEX

    found = {}
    for styles in map(book.archive.xml, book.linked("styles")):
        palette = [item.get("rgb", "") for item in styles.iterfind(f"{M}colors/{M}indexedColors/*")]
        tables = {"indexed": palette or list(COLOR_INDEX), "theme": _theme(book)}
        fonts = [_colour(font.find(M + "color"), tables) for font in styles.iterfind(f"{M}fonts/{M}font")]
        for index, style in enumerate(styles.iterfind(f"{M}cellXfs/*")):
            font = whole_number(style.get("fontId", "0"))
            if font < len(fonts) and (colour := fonts[font]):
                found[index] = colour
    return found


def _theme(book: Book) -> list[str]:
    parts = [part for part in book.linked("theme") if part in book.archive]
    slots = (slot for part in parts for slot in book.archive.xml(part).iterfind("{*}themeElements/{*}clrScheme/*"))
    named = {local_name(slot): slot[0].get("lastClr") or slot[0].get("val", "") for slot in slots if len(slot)}
    return [named.get(name, "") for name in _THEME_ORDER]


def _colour(element: Element | None, tables: dict[str, list[str]]) -> Rgb | None:
    if element is None:
        return None
    code = element.get("rgb", "")
    for key, table in tables.items():
        if element.get(key, "").isdecimal() and int(element.get(key)) < len(table):
            code = table[int(element.get(key))]
    if not re.fullmatch(r"[0-9A-Fa-f]{6}|[0-9A-Fa-f]{8}", code):
        return None
    hue, light, saturation = colorsys.rgb_to_hls(*(byte / 255 for byte in bytes.fromhex(code[-6:])))
    tint = _tint(element.get("tint", "0"))
    light += tint * (light if tint < 0 else 1 - light)
    red, green, blue = (round(255 * share) for share in colorsys.hls_to_rgb(hue, light, saturation))
    return red, green, blue


def _tint(text: str) -> float:
    try:
        return float(text) if abs(float(text)) <= 1 else 0.0
    except ValueError:
        return 0.0
