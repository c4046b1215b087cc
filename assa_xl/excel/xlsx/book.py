"""The workbook part: the list of sheets, the defined names and the settings that cells depend on."""

from functools import cached_property
from typing import NamedTuple

from assa_xl.cells import DefinedName
from assa_xl.errors import refuse
from assa_xl.excel.xlsx import identify
from assa_xl.excel.xlsx.archive import Archive
from assa_xl.excel.xlsx.links import CONTENT_TYPES, ContentTypes, links
from assa_xl.excel.xlsx.markup import (
    RELATIONSHIP,
    TRUE,
    DamageError,
    M,
    ensure_child,
    string_item,
    unescape,
    whole_number,
)

SHEET_LINK = f"{{{RELATIONSHIP}}}id"
BEFORE_NAMES = ("sheets", "functionGroups", "externalReferences")
_SUFFIXES = {
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml": ".xlsx",
    "application/vnd.openxmlformats-officedocument.spreadsheetml.template.main+xml": ".xltx",
    "application/vnd.ms-excel.sheet.macroenabled.main+xml": ".xlsm",
    "application/vnd.ms-excel.template.macroenabled.main+xml": ".xltm",
    "application/vnd.ms-excel.addin.macroenabled.main+xml": ".xlam",
}


class Tab(NamedTuple):
    """A sheet of any kind: `worksheet`, `chartsheet`, or the dialog and macro sheets of old Excel."""

    name: str
    kind: str
    part: str


class Book:
    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self.part, self.suffix = _find_workbook(archive)
        self.root = archive.xml(self.part)
        if "purl.oclc.org" in self.root.tag:
            raise refuse(archive.label, identify.STRICT_WORKBOOK)
        self.links = links(archive, self.part)
        with archive.reading("the list of sheets and names"):
            self.tabs = self._tabs()
            self.names = self._names()
        self.date1904 = any(item.get("date1904") in TRUE for item in self.root.iterfind(M + "workbookPr"))

    def _tabs(self) -> list[Tab]:
        by_id = {link.id: link for link in self.links}
        tabs: dict[str, Tab] = {}
        for sheet in self.root.iterfind(f"{M}sheets/{M}sheet"):
            name, link = unescape(sheet.get("name", "")), by_id.get(sheet.get(SHEET_LINK, ""))
            if name.lower() in tabs:
                raise DamageError(f"two sheets are called '{name}'")
            if link is None and sheet.get(SHEET_LINK):
                raise DamageError(f"sheet '{name}' is missing")
            # Excel 5 macro modules are listed as sheets, with an empty id.
            tabs[name.lower()] = Tab(name, link.kind, link.part) if link else Tab(name, "module", "")
        if not tabs:
            raise DamageError("it is empty")
        return list(tabs.values())

    def _names(self) -> list[DefinedName]:
        names = []
        for item in self.root.iterfind(f"{M}definedNames/{M}definedName"):
            name, scope = unescape(item.get("name", "")), None
            if item.get("localSheetId") is not None:
                index = whole_number(item.get("localSheetId"))
                if index >= len(self.tabs):
                    raise DamageError(f"the name {name} belongs to a sheet that does not exist")
                scope = self.tabs[index].name
            names.append(DefinedName(name, unescape(item.text or "").strip().removeprefix("="), scope))
        return names

    def linked(self, kind: str) -> list[str]:
        return [link.part for link in self.links if link.kind == kind]

    @property
    def calculation(self) -> dict[str, str]:
        return next((dict(item.attrib) for item in self.root.iterfind(M + "calcPr")), {})

    @cached_property
    def strings(self) -> list[str]:
        tables = (self.archive.xml(part) for part in self.linked("sharedStrings"))
        return [string_item(item) for table in tables for item in table.iterfind(M + "si")]

    @cached_property
    def number_formats(self) -> dict[str, str]:
        """The id of the number format of each cell style."""
        styles = (item for part in self.linked("styles") for item in self.archive.xml(part).iterfind(f"{M}cellXfs/*"))
        return {str(index): style.get("numFmtId", "0") for index, style in enumerate(styles)}

    def recalculate_on_load(self) -> None:
        settings = ensure_child(self.root, "calcPr", after=(*BEFORE_NAMES, "definedNames"))
        if settings.get("fullCalcOnLoad") not in TRUE:
            settings.set("fullCalcOnLoad", "1")
            self.archive.put_xml(self.part, self.root)


def _find_workbook(archive: Archive) -> tuple[str, str]:
    """The workbook's part, and the file extension without which Excel will not open it."""
    documents = links(archive, "", "officeDocument")
    if documents and CONTENT_TYPES in archive:
        part = documents[0].part
        if suffix := _SUFFIXES.get(ContentTypes(archive).of(part).lower()):
            return part, suffix
    if "xl/workbook.bin" in archive:
        raise refuse(archive.label, identify.BINARY_WORKBOOK)
    if "xl/workbook.xml" in archive:
        raise archive.damaged("its list of contents does not lead to the workbook")
    raise refuse(archive.label, identify.describe_archive(archive))


def is_workbook_suffix(suffix: str) -> bool:
    return suffix in _SUFFIXES.values()
