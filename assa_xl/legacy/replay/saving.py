"""The workbook that a replay leaves: the original's file, with the cells, formulas and names as they now stand."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from pathlib import Path

from assa_xl.cells import Block, Position, Value
from assa_xl.errors import InputError, Problem
from assa_xl.excel.recalc import Spreadsheet
from assa_xl.excel.xlsx import Package
from assa_xl.legacy.replay.original import SAVE_AS_XLSM, Original

AUTHOR = "assa-xl replay"


def is_replay(path: Path) -> bool:
    """Whether a replay wrote the file, and nobody has saved it since."""
    try:
        return Package.open(path).settings.last_saved_by() == AUTHOR
    except InputError:
        return False


def losses(original: Original, path: Path) -> Iterator[Problem]:
    if original.source.is_xls:
        message = "this is LibreOffice's copy of the .xls, without macros or buttons, and its charts may look different"
        yield Problem(str(path), f"{message}. To keep them, replay an .xlsm. {SAVE_AS_XLSM}")
    elif original.modules and path.suffix.lower() == ".xlsx":
        message = "an .xlsx cannot hold macros, so its buttons and any functions written in VBA will not work"
        yield Problem(str(path), f"{message}. To carry on in Excel, save as .xlsm")


def workbook_bytes(original: Original, cells: Spreadsheet, with_macros: bool) -> bytes:
    """This uses up the original's package, which no longer shows what the file stores."""
    package = original.package
    old_arrays, arrays = set(package.features().arrays), cells.features().arrays
    for area in old_arrays.difference(arrays):
        package.write([Block(*area[:3], [[None] * area.width] * area.height)])
    for area in arrays:
        text = cells.formulas(area.sheet)[area[1:3]]
        if area not in old_arrays or package.formulas(area.sheet)[area[1:3]] != text:
            package.write_array(area, text[1:-1])
    for sheet in cells.sheet_names():
        values, formulas, before = cells.values(sheet), cells.formulas(sheet), package.formulas(sheet)
        if changed := {at: text for at, text in formulas.items() if before.get(at) != text}:
            package.write_formulas(sheet, changed)
        package.write(list(_blocks(sheet, {at: values.get(at) for at in before.keys() - formulas.keys()}, False)))
        old = package.values(sheet)
        new = {at: value for at, value in values.items() if old.get(at) != value or type(old[at]) is not type(value)}
        package.write(list(_blocks(sheet, new | dict.fromkeys(old.keys() - values.keys()), True)))
    settings = package.settings
    if original.source.is_xls or set(cells.defined_names()) != set(original.defined_names()):
        built_in = [name for name in package.defined_names() if name.name.startswith("_xlnm.")]
        own = [name for name in cells.defined_names() if not name.name.startswith("_xlnm.")]
        settings.set_names([*built_in, *own] if original.source.is_xls else cells.defined_names())
    settings.set_manual(not cells.automatic)
    settings.set_macro_enabled(with_macros)
    settings.set_last_saved_by(AUTHOR)
    return package.to_bytes()


def _blocks(sheet: str, values: Mapping[Position, Value], cached: bool) -> Iterator[Block]:
    """One for each run of neighbours in a row."""
    for (row, _), run in groupby(enumerate(sorted(values)), lambda item: (item[1][0], item[1][1] - item[0])):
        places = [at for _, at in run]
        yield Block(sheet, row, places[0][1], [[values[at] for at in places]], cached)
