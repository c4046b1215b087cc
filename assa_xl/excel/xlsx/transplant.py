"""Copy whole sheets, and all that hangs from them, from one workbook into another."""

import posixpath
from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from itertools import count

from lxml import etree

from assa_xl.cells import DefinedName
from assa_xl.errors import Problem, raise_any, refuse
from assa_xl.excel.xlsx.book import BEFORE_NAMES, SHEET_LINK, Book, Tab
from assa_xl.excel.xlsx.links import ContentTypes, add_link, links, links_part, read_link, relative_target
from assa_xl.excel.xlsx.markup import Element, M, ensure_child, escape, whole_number
from assa_xl.excel.xlsx.references import mentions
from assa_xl.excel.xlsx.styles import StyleImport

_FORMULA_TAGS = ("{*}f", M + "formula", M + "formula1", M + "formula2")


class Transplant:
    """Changes the target's archive as it goes, so give it a copy, and read that afresh afterwards."""

    def __init__(self, donor: Book, target: Book, rewrite: Callable[[str], str] = str) -> None:
        self._donor, self._target, self._rewrite = donor, target, rewrite
        self._donor_types, self._types = ContentTypes(donor.archive), ContentTypes(target.archive)
        self._copies: dict[str, str] = {}
        self._formulas: list[str] = []
        self._tables = [
            target.archive.xml(link.part) for tab in target.tabs for link in links(target.archive, tab.part, "table")
        ]
        self._strings = [item for part in donor.linked("sharedStrings") for item in donor.archive.xml(part)]
        (donor_styles,) = donor.linked("styles")
        if target.linked("styles"):
            self._styles_part = target.linked("styles")[0]
        else:
            self._styles_part = self._copy_part(donor_styles, "styles")
            add_link(target.archive, target.part, "styles", self._styles_part)
        self._style_table = target.archive.xml(self._styles_part)
        self._styles = StyleImport(donor.archive.xml(donor_styles), self._style_table)

    def add(self, names: Sequence[str]) -> None:
        tabs = list(dict.fromkeys(map(self._tab, names)))
        sheets = self._target.root.find(M + "sheets")
        listed = dict(zip(self._donor.tabs, self._donor.root.find(M + "sheets"), strict=True))
        for tab in tabs:
            part = self._copy_part(tab.part, tab.kind)
            number = max(whole_number(sheet.get("sheetId", "0")) for sheet in sheets) + 1
            entry = etree.SubElement(sheets, M + "sheet", listed[tab].attrib)
            entry.set("sheetId", str(number))
            entry.set(SHEET_LINK, add_link(self._target.archive, self._target.part, tab.kind, part))
        names_wanted = self._names_for(tabs)
        raise_any(self._dangling(tabs, names_wanted))
        self._add_names(names_wanted, [tab.name for tab in (*self._target.tabs, *tabs)])
        self._target.archive.put_xml(self._styles_part, self._style_table)
        self._target.archive.put_xml(self._target.part, self._target.root)

    def _tab(self, name: str) -> Tab:
        if any(tab.name.lower() == name.lower() for tab in self._target.tabs):
            message = f"the workbook already has a sheet called '{name}'. Rename that sheet."
            raise refuse(self._target.archive.label, message)
        for tab in self._donor.tabs:
            if tab.name.lower() == name.lower():
                return tab
        raise refuse(self._donor.archive.label, f"the workbook has no sheet called '{name}'.")

    def _copy_part(self, part: str, kind: str) -> str:
        """Returns the name of the copy."""
        if part in self._copies:
            return self._copies[part]
        source, archive = self._donor.archive, self._target.archive
        stem, extension = posixpath.splitext(part)
        candidates = (f"{stem.rstrip('0123456789')}{number}{extension}" for number in count(1))
        name = self._copies[part] = next(
            free for free in candidates if free not in archive and links_part(free) not in archive
        )
        if kind in ("worksheet", "chartsheet", "table", "chart"):
            root = source.xml(part)
            self._adapt(root)
            archive.put_xml(name, root)
        else:
            archive.put(name, source.read(part))
        self._types.declare(name, self._donor_types.of(part))
        if links_part(part) in source:
            relationships = source.xml(links_part(part))
            for element in relationships:
                link = read_link(source, part, element)
                if link.part:
                    element.set("Target", relative_target(name, self._copy_part(link.part, link.kind)))
            archive.put_xml(links_part(name), relationships)
        return name

    def _adapt(self, root: Element) -> None:
        """Replace whatever counts on the donor's tables, or may occur only once in a workbook."""
        for formula in root.iter(*_FORMULA_TAGS):
            if formula.text and formula.getparent().tag != M + "c":
                formula.text = self._rewrite(formula.text)
        self._formulas += [formula.text or "" for formula in root.iter(*_FORMULA_TAGS)]
        if root.tag == M + "table":
            self._enrol_table(root)
        for element in root.iter(M + "*"):
            style = "style" if element.tag == M + "col" else "s"
            for key, value in element.items():
                if key == style and element.tag in (M + "c", M + "row", M + "col"):
                    element.set(key, self._styles.cell_format(value))
                elif key.lower().endswith("dxfid"):
                    element.set(key, self._styles.conditional_format(value))
                elif key in ("tabSelected", "codeName", "cm", "vm"):
                    del element.attrib[key]
        for cell in root.findall(f".//{M}c[@t='s']"):
            text = deepcopy(self._strings[whole_number(cell.findtext(M + "v"))])
            text.tag = M + "is"
            cell[:] = [text]
            cell.set("t", "inlineStr")

    def _enrol_table(self, table: Element) -> None:
        name = table.get("displayName", "")
        if any(other.get("displayName", "").lower() == name.lower() for other in self._tables):
            message = f"the workbook already has a table called {name}. Rename that table."
            raise refuse(self._target.archive.label, message)
        table.set("id", str(max((whole_number(other.get("id")) for other in self._tables), default=0) + 1))
        self._tables.append(table)

    def _names_for(self, tabs: list[Tab]) -> list[DefinedName]:
        """Those that belong to the sheets or point at them, and the constants that these use."""
        added = {tab.name.lower() for tab in tabs}
        names = [
            name
            for name in self._donor.names
            if (name.scope.lower() in added if name.scope else mentions([name.target]).sheets & added)
        ]
        used = mentions([*self._formulas, *(name.target for name in names)], self._donor.names).words
        used -= {name.name.lower() for name in self._target.names if name.scope is None}
        return names + [
            name
            for name in self._donor.names
            if name.scope is None and name.name.lower() in used and not mentions([name.target]).sheets
        ]

    def _dangling(self, tabs: list[Tab], names: list[DefinedName]) -> Iterator[Problem]:
        label = self._target.archive.label
        needed = mentions([*self._formulas, *(self._rewrite(name.target) for name in names)])
        sheets = {tab.name.lower() for tab in (*self._target.tabs, *tabs)}
        for tab in self._donor.tabs:
            if tab.name.lower() in needed.sheets - sheets:
                yield Problem(label, f"the new sheets need a sheet called '{tab.name}', which is missing.")
        known = {name.name.lower() for name in (*self._target.names, *names)}
        for name in self._donor.names:
            if name.scope is None and name.name.lower() in needed.words - known:
                yield Problem(label, f"the new sheets need the name {name.name}, which is missing.")

    def _add_names(self, names: list[DefinedName], order: list[str]) -> None:
        if not names:
            return
        table = ensure_child(self._target.root, "definedNames", after=BEFORE_NAMES)
        present = dict(zip(self._target.names, table, strict=True))
        originals = dict(zip(self._donor.names, self._donor.root.find(M + "definedNames"), strict=True))
        for name in names:
            for old, element in present.items():
                if (old.name.lower(), old.scope) != (name.name.lower(), name.scope):
                    continue
                # Deleting a sheet leaves its names behind as #REF!, and putting it back should mend them.
                if "#REF!" not in old.target and old.target != name.target:
                    message = f"the new sheets need the name {name.name}, which is in use. Rename it."
                    raise refuse(self._target.archive.label, message)
                table.remove(element)
            entry = etree.SubElement(table, M + "definedName", originals[name].attrib)
            entry.text = escape(self._rewrite(name.target))
            if name.scope:
                entry.set("localSheetId", str(order.index(name.scope)))
