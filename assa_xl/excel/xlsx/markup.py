"""XML as workbooks use it: decoding, parsing without entities, and the escapes of cell text."""

import codecs
import re
from typing import TypeAlias

from lxml import etree

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONSHIP = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
M = f"{{{MAIN}}}"
DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
TRUE = ("1", "true")

Element: TypeAlias = etree._Element

_SIGNATURES = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (b"<\0\0\0", "utf-32-le"),
    (b"\0\0\0<", "utf-32-be"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)
_DECLARED = re.compile(rb"""<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""")
_PROLOG_ITEM = re.compile(r"\s+|<\?.*?\?>|<!--.*?-->", re.DOTALL)
_ENTITY = re.compile(r"&(?:(amp|lt|gt|quot|apos);|#([0-9]{1,7});|#x([0-9A-Fa-f]{1,6});)?")
_NAMED = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}
_HEX_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_ILLEGAL = r"\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff"
_NEEDS_HEX_ESCAPE = re.compile(rf"[{_ILLEGAL}]|_(?=x[0-9A-Fa-f]{{4}}[_{_ILLEGAL}])")


class DamageError(Exception):
    """A part breaks the format. The message completes "the file is damaged: ..."."""


def decode(data: bytes) -> str:
    """A part's text from its root element on.

    The parser only ever sees this text, so no encoding can hide a DOCTYPE from the check made here.
    """
    encoding = next((name for start, name in _SIGNATURES if data.startswith(start)), None)
    if encoding is None:
        declared = _DECLARED.match(data)
        encoding = declared[1].decode() if declared else "utf-8"
    try:
        text = data.decode(encoding)
    except (LookupError, ValueError):
        raise DamageError(f"its text is not valid {encoding}") from None
    start = 0
    while item := _PROLOG_ITEM.match(text, start):
        start = item.end()
    if text.startswith("<!DOCTYPE", start):
        raise DamageError("it has a DOCTYPE, which no workbook needs and which is not safe to read")
    if not text.startswith("<", start) or text.startswith(("<!", "<?"), start):
        raise DamageError("it is not XML")
    return text[start:]


def parse(text: str) -> Element:
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        return etree.fromstring(text.encode(), parser)
    except (etree.XMLSyntaxError, UnicodeError):
        raise DamageError("it is not well-formed XML") from None


def to_text(root: Element) -> str:
    return etree.tostring(root, encoding="unicode")


def encode(text: str) -> bytes:
    return (DECLARATION + text).encode()


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def whole_number(text: str | None) -> int:
    if text is None or not re.fullmatch(r"\s*[0-9]{1,10}\s*", text):
        raise DamageError(f"it has {text!r} where a whole number belongs")
    return int(text)


def ensure_child(parent: Element, name: str, after: tuple[str, ...]) -> Element:
    """The child of that name, added if need be behind those that the schema puts before it."""
    child = parent.find(M + name)
    if child is None:
        place = max((i + 1 for i, other in enumerate(parent) if local_name(other) in after), default=0)
        child = etree.SubElement(parent, M + name)
        parent.insert(place, child)
    return child


def _character(entity: re.Match[str]) -> str:
    name, decimal, hexadecimal = entity.groups()
    if name:
        return _NAMED[name]
    code = int(decimal) if decimal else int(hexadecimal or "0", 16)
    if not 0 < code <= 0x10FFFF:
        raise DamageError("it is not well-formed XML")
    return chr(code)


def from_markup(raw: str) -> str:
    """What an XML parser would make of this character data."""
    if "\r" in raw:
        raw = raw.replace("\r\n", "\n").replace("\r", "\n")
    return _ENTITY.sub(_character, raw) if "&" in raw else raw


def to_markup(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("\r", "&#13;")


def unescape(text: str) -> str:
    """Undo `_xHHHH_`, which carries the characters that XML cannot."""
    if "_x" not in text:
        return text
    text = _HEX_ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")


def escape(text: str) -> str:
    return _NEEDS_HEX_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def string_item(item: Element) -> str:
    """The text of a shared or inline string, without its formatting and phonetic guides."""
    runs = (run for run in item.iter("{*}t") if local_name(run.getparent()) != "rPh")
    return "".join(unescape(run.text or "") for run in runs)
