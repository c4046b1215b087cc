"""The VBA project, from the text in templates/vba.

pyOpenVBA leaves Excel's own version number and a zeroed cache in _VBA_PROJECT, where MS-OVBA 2.3.4.1 tells a writer to
put 0xFFFF and no cache. That is kept on purpose. The same section has readers ignore both, and pyOpenVBA's own tests
open and run its form in Excel, where a project patched here could not be tried.
"""

import tempfile
from collections.abc import Mapping
from pathlib import Path

import xlsxwriter

from assa_xl.resources import TEMPLATES


def modules(macros: Mapping[str, str]) -> dict[str, str]:
    """`macros` has a statement for each button, by the macro's name: a button cannot pass an argument."""
    sources = {path.stem: path.read_text(encoding="ascii") for path in sorted((TEMPLATES / "vba").glob("*.bas"))}
    subs = (f"\nPublic Sub {name}()\n    {statement}\nEnd Sub\n" for name, statement in macros.items())
    return sources | {"Buttons": "Option Explicit\n" + "".join(subs)}


def literal(text: str) -> str:
    """In ASCII, whatever the code page."""
    return '"' + "".join(c.replace('"', '""') if c.isascii() else f'" & ChrW({ord(c)}) & "' for c in text) + '"'


def vba_project(macros: Mapping[str, str], sheets: int) -> bytes:
    """Each sheet gets its empty module. Without one, LibreOffice takes a sheet that the user adds for another."""
    from pyopenvba import ExcelFile

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "project.xlsm"
        with xlsxwriter.Workbook(path) as stand_in:
            for _ in range(sheets):
                stand_in.add_worksheet()
        with ExcelFile(path) as file:
            project = file.add_vba_project()
            for name, source in modules(macros).items():
                project.add_module(name, source.replace("\n", "\r\n"))
            file.save()
        with ExcelFile(path) as file:
            return file.vba_project_bytes()
