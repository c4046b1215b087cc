"""Reading an AssumptionsProv workbook: the choices on its Initializer sheet, and one province's tables."""

import os
import re
from dataclasses import dataclass, replace
from pathlib import Path

from assa_xl.cells import Area, Cell, Document
from assa_xl.compiling.kernels import Array
from assa_xl.errors import Problem, raise_any, refuse
from assa_xl.excel.calc import Calculator, Dependencies
from assa_xl.inputs.checks import conflicts
from assa_xl.inputs.defaults import default_inputs
from assa_xl.inputs.input_set import InputSet
from assa_xl.inputs.parsing import quoted
from assa_xl.sheets.variants.provinces import (
    DESTINATION,
    GROUP_PREVALENCE,
    GROUP_SHARES,
    INITIALIZER,
    MODEL,
    PROVINCE,
    PROVINCES,
    province_code,
    province_design,
)
from assa_xl.workbook.provinces.marks import FOLDER
from assa_xl.workbook.reading.reader import Reader
from assa_xl.workbook.state import ALL_NINE, FORMAT, HOLDS, State

_ONEDRIVES = {
    "OneDriveConsumer": r"d\.docs\.live\.net/[^/]+",
    "OneDriveCommercial": r"[^/]+-my\.sharepoint\.[^/]+/personal/[^/]+/[^/]+",
}


@dataclass(frozen=True)
class Province:
    """`lite` is the shipped lite model with the province's tables in it. The arrays have a value for each group."""

    code: str
    lite: InputSet
    shares: Array
    prevalence: Array


def _local_folder(recorded: str) -> Path | None:
    """Excel gives a folder on OneDrive as a web address. Windows says in a variable where its copy is kept."""
    for variable, address in _ONEDRIVES.items():
        if (match := re.fullmatch(rf"https://{address}(/.*)?", recorded, re.IGNORECASE)) and os.environ.get(variable):
            folder = Path(os.environ[variable], *(match[1] or "").split("/"))
            return folder if os.path.isdir(folder) else None
    return Path(recorded) if Path(recorded).is_absolute() else None


class Source:
    def __init__(self, document: Document, label: str) -> None:
        self.document, self.state = document, State.read(document, label)
        self.notices: list[Problem] = []
        if self.state.get(HOLDS) != ALL_NINE:
            raise refuse(label, "this is not a workbook of the provinces' assumptions. assa-xl provinces makes one.")
        if self.state.get("Format") != FORMAT:
            raise refuse(label, "another version of assa-xl made this workbook. Upgrade, or make a new one.")
        self._recorded = str(self.state.get(FOLDER) or "")  # by the button
        self.folder = _local_folder(self._recorded)

    def _choice(self, name: str) -> tuple[Cell, str]:
        dependencies = Dependencies(self.document)
        area = dependencies.resolve(name)
        if not isinstance(area, Area):
            raise refuse(name, f"this name {area}. Define it again for its red cell on the sheet {INITIALIZER}")
        cell = Cell(area.sheet, area.top, area.left)
        value = Calculator(self.document, dependencies, trust_stored=True).value(cell)
        return cell, "" if value is None else str(value).strip()

    def destination(self, folder: Path | None) -> Path:
        """`folder` is this workbook's own, if it has one."""
        cell, text = self._choice(DESTINATION)
        if not text:
            raise refuse(cell, "enter the name of the lite or full workbook to paste into")
        path = Path(text.strip('"'))
        if not path.is_absolute():
            if folder is None:
                online = "://" in self._recorded
                where = f"is online, at {self._recorded}" if online else "is not saved in a folder"
                raise refuse(cell, f"this workbook {where}, so give the destination's whole path on this computer")
            path = folder / path
        if not os.path.isfile(path):
            raise refuse(cell, f"there is no file {path}. Make the workbook first, with assa-xl new")
        return path

    def province(self, chosen: str | None = None) -> Province:
        """By its code or its name. By default it is the one on the Initializer sheet."""
        where, text = self._choice(PROVINCE) if chosen is None else ("--province", chosen.strip())
        if (code := province_code(text)) not in PROVINCES:
            raise refuse(where, f"{quoted(text)} is not one of {', '.join(PROVINCES)}")
        own, national = Reader(self.document, province_design(code), self.notices).inputs(), default_inputs(MODEL)
        names = {
            name: table.base_name for name, table in own.design.inputs.items() if table.base_name in national.values
        }
        lite = replace(
            national,
            values={**national.values, **{base: own.values[name] for name, base in names.items()}},
            first_years={**national.first_years, **{names[name]: year for name, year in own.first_years.items()}},
            places={names[name]: place for name, place in own.places.items() if name in names},
        )
        raise_any(conflicts(lite))
        shares, prevalence = (own.of(code, table.name)[:, 0] for table in (GROUP_SHARES, GROUP_PREVALENCE))
        return Province(code, lite, shares / shares.sum(), prevalence)
