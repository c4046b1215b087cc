"""The VBA source that a workbook holds."""

import re
import struct
from typing import NamedTuple

from assa_xl.errors import refuse
from assa_xl.excel.xlsx.archive import Archive, check_file_size

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_PROJECT = "xl/vbaProject.bin"
_SOURCE_LENGTH = 5_000_000  # characters in all modules together
_BASE = re.compile(r'^Attribute VB_Base = "0\{(\w+)[^}]*\}(\{)?', re.MULTILINE)


class Module(NamedTuple):
    """`kind` is standard, document (the code of a sheet or of the workbook), class or form."""

    name: str
    source: str
    kind: str = "standard"


def read_modules(data: bytes, label: str) -> list[Module]:
    """The modules in the bytes of an .xlsm or .xls file."""
    from pyopenvba.cfb import CFB
    from pyopenvba.exceptions import PyOpenVBAError
    from pyopenvba.vba import VBAModuleKind, parse_vba_project

    check_file_size(len(data), label)
    packaged = not data.startswith(_COMPOUND_FILE)
    if packaged:
        archive = Archive(data, label)
        if _PROJECT not in archive:
            return []
        data = archive.read(_PROJECT)
    modules, length = [], 0
    try:
        file = CFB.from_bytes(data)
        storages = {name.upper() for name in file.list_storages_at()}
        if not packaged and "_VBA_PROJECT_CUR" not in storages:
            if "_VBA_PROJECT" in storages:
                raise refuse(label, "its macros are in the form of Excel 95. Save it once as .xlsm in Excel.")
            return []
        for module in parse_vba_project(file).modules:
            length += len(module.source)
            if length > _SOURCE_LENGTH:
                raise refuse(label, f"its macros are longer than the limit of {_SOURCE_LENGTH:,} characters.")
            kind = "standard" if module.kind is VBAModuleKind.standard else _kind(module.source)
            modules.append(Module(module.name, module.source, kind))
    except (PyOpenVBAError, LookupError, UnicodeError, struct.error) as damage:
        raise refuse(label, f"its macros are damaged and cannot be read ({damage}).") from None
    return modules


def _kind(source: str) -> str:
    base = _BASE.search(source)
    if base and base[1] in ("00020819", "00020820", "00020821"):
        return "document"
    return "form" if base and base[2] else "class"
