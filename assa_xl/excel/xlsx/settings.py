"""Changes to a workbook as a whole: its names, its calculation mode, its kind and who last saved it."""

from collections.abc import Sequence

from lxml import etree

from assa_xl.cells import DefinedName
from assa_xl.errors import refuse
from assa_xl.excel.xlsx.book import BEFORE_NAMES, Book
from assa_xl.excel.xlsx.links import ContentTypes, add_link, links, links_part, remove_linked
from assa_xl.excel.xlsx.markup import TRUE, M, ensure_child, escape

_KINDS = {
    False: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
    True: "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
}
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_CORE = f"{{{_PACKAGE}/metadata/core-properties}}"


class Settings:
    def __init__(self, book: Book) -> None:
        self._book, self._archive = book, book.archive

    def set_names(self, names: Sequence[DefinedName]) -> None:
        """These become all the names. One that stays keeps its comment, and stays hidden if it was."""
        book = self._book
        if set(names) == set(book.names):
            return
        holder = ensure_child(book.root, "definedNames", after=BEFORE_NAMES)
        keys = ((name.name.lower(), name.scope) for name in book.names)
        old = dict(zip(keys, holder.findall(M + "definedName"), strict=True))
        holder.clear()
        for name in names:
            element = old.get((name.name.lower(), name.scope))
            if element is None:
                element = etree.Element(M + "definedName", name=escape(name.name))
                if name.scope is not None:
                    element.set("localSheetId", str([tab.name for tab in book.tabs].index(name.scope)))
            element.text = escape(name.target)
            holder.append(element)
        if not names:
            book.root.remove(holder)
        book.names = list(names)
        self._archive.put_xml(book.part, book.root)

    def calculates_on_opening(self) -> bool:
        return any(each.get("fullCalcOnLoad") in TRUE for each in self._book.root.iterfind(M + "calcPr"))

    def set_manual(self, manual: bool) -> None:
        book = self._book
        if manual != (book.root.find(f"{M}calcPr[@calcMode='manual']") is not None):
            settings = ensure_child(book.root, "calcPr", after=(*BEFORE_NAMES, "definedNames"))
            settings.set("calcMode", "manual" if manual else "auto")
            self._archive.put_xml(book.part, book.root)

    def set_macro_enabled(self, enabled: bool) -> None:
        """As Excel's Save As: without macros, the buttons stay and do nothing."""
        book, archive = self._book, self._archive
        if not enabled:
            if old := [tab.name for tab in book.tabs if "macrosheet" in tab.kind.lower()]:
                raise refuse(archive.label, f"only an .xlsm can hold its macro sheet '{old[0]}'. Save it as that.")
            for project in book.linked("vbaProject"):
                for signature in links(archive, project):
                    remove_linked(archive, project, signature.kind)
                archive.remove(links_part(project))
            remove_linked(archive, book.part, "vbaProject")
        ContentTypes(archive).declare(book.part, _KINDS[enabled])
        book.suffix = ".xlsm" if enabled else ".xlsx"

    def last_saved_by(self) -> str:
        """Excel and LibreOffice put their user's name here whenever they save."""
        parts = (link.part for link in links(self._archive, "", "core-properties") if link.part in self._archive)
        return next((self._archive.xml(part).findtext(_CORE + "lastModifiedBy") or "" for part in parts), "")

    def set_last_saved_by(self, name: str) -> None:
        archive = self._archive
        found = links(archive, "", "core-properties")
        part = found[0].part if found else "docProps/core.xml"
        root = archive.xml(part) if part in archive else etree.Element(_CORE + "coreProperties")
        etree.strip_elements(root, _CORE + "lastModifiedBy")
        etree.SubElement(root, _CORE + "lastModifiedBy").text = name
        archive.put_xml(part, root)
        if not found:
            ContentTypes(archive).declare(part, "application/vnd.openxmlformats-package.core-properties+xml")
            added = add_link(archive, "", "core-properties", part)
            root = archive.xml(links_part(""))
            root.find(f"*[@Id='{added}']").set("Type", f"{_PACKAGE}/relationships/metadata/core-properties")
            archive.put_xml(links_part(""), root)
