"""Make one of our workbooks from an original ASSA one."""

from pathlib import Path
from typing import NamedTuple

from assa_xl.errors import Problem
from assa_xl.excel.bulk import in_bulk
from assa_xl.excel.xlsx import Package
from assa_xl.jobs.files import FilePath, check_new
from assa_xl.legacy.carrying.carry import carry_over
from assa_xl.legacy.carrying.report import add_report, cell_sources
from assa_xl.legacy.finding.conversion import Conversion, read_legacy
from assa_xl.legacy.finding.mapfile import map_text, write_map
from assa_xl.legacy.reading.source import open_legacy
from assa_xl.workbook.files import wants_macros
from assa_xl.workbook.making import skeleton
from assa_xl.workbook.state import State


class Converted(NamedTuple):
    conversion: Conversion
    notes: list[Problem]  # on what was carried over besides the assumptions
    saved: Path
    sheet: str  # of the report


@in_bulk()
def convert(legacy: FilePath, *, output: FilePath, map: FilePath | None = None) -> Converted:
    """If an input cannot be found, this writes a map file in place of the workbook, and raises."""
    check_new(path := Path(output))
    source = open_legacy(Path(legacy))
    conversion = read_legacy(source, Path(map) if map else None)
    if conversion.unresolved:
        waiting = [finding for finding in conversion.findings.values() if finding.unresolved]
        written = write_map(path, map_text(conversion.layout, waiting, conversion.given))
        raise conversion.refusal(
            "assa-xl replay needs no input to be found: it runs the original's own formulas and macros.",
            f"No workbook was made. Edit {written}, and convert again with --map and that file.",
        )
    package = Package.from_bytes(skeleton(conversion.inputs, cell_sources(conversion), wants_macros(path)), str(path))
    State.read(package, str(path)).identify(conversion.inputs.design)
    carried = carry_over(source, conversion, package)
    sheet = add_report(package, conversion, carried)
    package.save(path, overwrite=False)
    return Converted(conversion, carried, path, sheet)
