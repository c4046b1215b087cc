"""What macros find on opening a workbook: its buttons, the code names of its sheets, and what is selected."""

import html
import re
import struct
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from assa_xl.cells import Area
from assa_xl.excel.xlsx.archive import Archive
from assa_xl.excel.xlsx.book import SHEET_LINK, Book, Tab
from assa_xl.excel.xlsx.links import links
from assa_xl.excel.xlsx.markup import Element, M, unescape

# Excel's VML is not always well-formed XML.
_VML_SHAPE = re.compile(r"<(\w+:(?:shape|rect|roundrect|oval))\s.*?</\1>", re.DOTALL)
_WITH_STATE = re.compile(r"""ObjectType=["'](Checkbox|Radio|Drop|List|Spin|Scroll|Edit)""")
_THIS_WORKBOOK = re.compile(r"\[0\]!|[^\[\]!]+!")
_COMMAND_BUTTON = "{D7053240-CE69-11CD-A777-00DD01143C57}"


class Button(NamedTuple):
    """`name` is the shape's, which a macro sees as Application.Caller. `over` is the cells that it covers."""

    caption: str
    sheet: str
    macro: str
    name: str = ""
    over: Area | None = None


@dataclass
class Controls:
    """Check boxes, lists and the like are not buttons: using one changes its linked cell first."""

    tabs: list[str]
    active: str
    buttons: list[Button] = field(default_factory=list)
    code_names: dict[str, str] = field(default_factory=dict)  # the sheet of each module
    selections: dict[str, Area] = field(default_factory=dict)
    captions: dict[tuple[str, str], str] = field(default_factory=dict)  # of ActiveX buttons, by sheet and name


def read_controls(book: Book, frames: Mapping[str, Element]) -> Controls:
    """`frames` has each worksheet's XML, which need not hold the cells."""
    archive, tabs = book.archive, [tab.name for tab in book.tabs]
    view = book.root.find(f"{M}bookViews/{M}workbookView")
    place = "" if view is None else view.get("activeTab", "")
    controls = Controls(tabs, tabs[int(place) if place.isdecimal() and int(place) < len(tabs) else 0])
    for tab in book.tabs:
        if tab.kind not in ("worksheet", "chartsheet"):
            continue
        frame = frames[tab.name] if tab.name in frames else archive.xml(tab.part)
        for settings in frame.iterfind(f"{M}sheetPr[@codeName]"):
            controls.code_names[settings.get("codeName")] = tab.name
        if selection := _selection(frame, tab.name):
            controls.selections[tab.name] = selection
        controls.buttons += [*_form_buttons(archive, tab, frame), *_shapes(archive, tab)]
        parts = {link.id: link.part for link in links(archive, tab.part, "control")}
        for control in frame.iter(M + "control"):
            if (part := parts.get(control.get(SHEET_LINK))) and (caption := _active_caption(archive, part)):
                controls.captions[tab.name, control.get("name", "")] = one_line(caption)
    return controls


def one_line(text: str) -> str:
    return " ".join(text.split())


def _own_macro(reference: str) -> str:
    """One in another workbook keeps its prefix, and so is not found."""
    prefix = _THIS_WORKBOOK.match(reference := reference.strip())
    return reference[prefix.end() :] if prefix else reference


def _selection(frame: Element, sheet: str) -> Area | None:
    view = frame.find(f"{M}sheetViews/{M}sheetView")
    if view is None:
        return None
    pane = next((each.get("activePane", "topLeft") for each in view.iterfind(M + "pane")), "topLeft")
    chosen = (each for each in view.iterfind(M + "selection") if each.get("pane", "topLeft") == pane)
    return next((Area.parse(each.get("sqref", "A1").partition(" ")[0], sheet) for each in chosen), None)


def _form_buttons(archive: Archive, tab: Tab, frame: Element) -> Iterator[Button]:
    names = {control.get("shapeId"): control.get("name") for control in frame.iter(M + "control")}
    for link in links(archive, tab.part, "vmlDrawing"):
        for match in _VML_SHAPE.finditer(archive.read(link.part).decode(errors="replace")):
            shape = match[0]
            if not (macro := _inside(shape, "FmlaMacro")) or _WITH_STATE.search(shape):
                continue
            number = found[1] if (found := re.search(r"_x0000_s([0-9]{1,9})", shape)) else "0"
            given = re.search(r"""\sid=["'](?!_x0000_)([^"']+)""", shape.partition(">")[0])
            name = names.get(number) or (unescape(given[1]) if given else f"Button {int(number) % 1024}")
            edges = [int(edge) + 1 for edge in re.findall("[0-9]{1,9}", _inside(shape, "Anchor"))]
            over = Area(tab.name, edges[2], edges[0], edges[6], edges[4]) if len(edges) == 8 else None
            yield Button(_inside(shape, "textbox") or name, tab.name, _own_macro(macro), name, over)


def _inside(shape: str, tag: str) -> str:
    found = re.search(rf"<\w+:{tag}\b[^>]*>(.*?)</\w+:{tag}>", shape, re.DOTALL)
    text = re.sub(r"<br\b[^>]*>|</div>", " ", found[1]) if found else ""
    return one_line(html.unescape(re.sub(r"<[^>]*>", "", text)))


def _shapes(archive: Archive, tab: Tab) -> Iterator[Button]:
    for link in links(archive, tab.part, "drawing"):
        for shape in archive.xml(link.part).iterfind(".//*[@macro]"):
            if macro := shape.get("macro"):
                name = next((each.get("name", "") for each in shape.iter("{*}cNvPr")), "")
                lines = ("".join(run.text or " " for run in p.iter("{*}t", "{*}br")) for p in shape.iter("{*}p"))
                yield Button(one_line(" ".join(lines)) or name, tab.name, _own_macro(macro), name)


def _active_caption(archive: Archive, part: str) -> str:
    """From a list of properties, or from a CommandButtonControl as [MS-OFORMS] lays it out after its class."""
    root = archive.xml(part)
    for element in root:
        settings = {key.rpartition("}")[2]: value for key, value in element.items()}
        if settings.get("name") == "Caption":
            return str(settings.get("value", ""))
    binaries = links(archive, part, "activeXControlBinary")
    if not binaries or _COMMAND_BUTTON not in (value.upper() for value in root.attrib.values()):
        return ""
    data, place, length = archive.read(binaries[0].part)[16:], 8, 0
    try:
        (present,) = struct.unpack_from("<I", data, 4)
        for bit, size in {0: 4, 1: 4, 2: 4, 3: 4, 4: 4, 6: 1, 7: 2, 8: 2, 10: 2}.items():
            if present >> bit & 1:
                place += -place % size
                length = struct.unpack_from("<I", data, place)[0] if bit == 3 else length
                place += size
    except struct.error:
        return ""
    place += -place % 4
    return data[place : place + (length & 0x7FFFFFFF)].decode("latin-1" if length >> 31 else "utf-16-le", "replace")
