"""How the parts of a package are typed and how they point at each other."""

import posixpath
from itertools import count
from typing import NamedTuple
from urllib.parse import quote, unquote

from lxml import etree

from assa_xl.excel.xlsx.archive import Archive
from assa_xl.excel.xlsx.markup import RELATIONSHIP, Element

CONTENT_TYPES = "[Content_Types].xml"
_TYPES = "{http://schemas.openxmlformats.org/package/2006/content-types}"
_LINKS = "http://schemas.openxmlformats.org/package/2006/relationships"


class Link(NamedTuple):
    """A relationship. `kind` is the last word of its type; `part` is empty if it leads to no part."""

    id: str
    kind: str
    part: str


def links_part(source: str) -> str:
    folder, name = posixpath.split(source)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def read_link(archive: Archive, source: str, element: Element) -> Link:
    part = ""
    if element.get("TargetMode") != "External" and not element.get("Target", "").startswith("#"):
        target = element.get("Target", "").replace("\\", "/")
        part = posixpath.normpath(posixpath.join("/", posixpath.dirname(source), target)).lstrip("/")
        part = part if part in archive else unquote(part)
    return Link(element.get("Id", ""), element.get("Type", "").rpartition("/")[2], part)


def links(archive: Archive, source: str, kind: str | None = None) -> list[Link]:
    """The relationships of a part, or with "" those of the package."""
    if links_part(source) not in archive:
        return []
    found = (read_link(archive, source, element) for element in archive.xml(links_part(source)))
    return [link for link in found if kind in (None, link.kind)]


def relative_target(source: str, part: str) -> str:
    return quote(posixpath.relpath("/" + part, "/" + posixpath.dirname(source)))


def add_link(archive: Archive, source: str, kind: str, part: str) -> str:
    """Returns the id of the new relationship."""
    root = archive.xml(links_part(source))
    taken = {element.get("Id") for element in root}
    free = next(f"rId{n}" for n in count(1) if f"rId{n}" not in taken)
    target = relative_target(source, part)
    etree.SubElement(root, f"{{{_LINKS}}}Relationship", Id=free, Type=f"{RELATIONSHIP}/{kind}", Target=target)
    archive.put_xml(links_part(source), root)
    return free


def remove_linked(archive: Archive, source: str, kind: str) -> None:
    """Remove the parts of one kind that `source` points at, with every mention of them."""
    root = archive.xml(links_part(source))
    for element in list(root):
        link = read_link(archive, source, element)
        if link.kind == kind:
            root.remove(element)
            archive.put_xml(links_part(source), root)
            archive.remove(link.part)
            ContentTypes(archive).forget(link.part)


class ContentTypes:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._root = archive.xml(CONTENT_TYPES)

    def _overrides(self, part: str) -> list[Element]:
        wanted = unquote(f"/{part}").lower()
        return [entry for entry in self._root if unquote(entry.get("PartName", "")).lower() == wanted]

    def _defaults(self, part: str) -> list[Element]:
        extension = part.rpartition(".")[2].lower()
        return [entry for entry in self._root if entry.get("Extension", "").lower() == extension]

    def of(self, part: str) -> str:
        entries = self._overrides(part) or self._defaults(part)
        return entries[0].get("ContentType", "") if entries else ""

    def declare(self, part: str, content_type: str) -> None:
        if self.of(part) == content_type:
            return
        self.forget(part)
        extension = part.rpartition(".")[2]
        if extension == "xml" or self._defaults(part):
            etree.SubElement(self._root, _TYPES + "Override", PartName=f"/{part}", ContentType=content_type)
        else:
            default = etree.SubElement(self._root, _TYPES + "Default", Extension=extension)
            default.set("ContentType", content_type)
            self._root.insert(0, default)
        self._archive.put_xml(CONTENT_TYPES, self._root)

    def forget(self, part: str) -> None:
        for entry in self._overrides(part):
            self._root.remove(entry)
            self._archive.put_xml(CONTENT_TYPES, self._root)
