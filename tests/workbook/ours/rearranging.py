"""Inserting, copying, sorting and renaming in a workbook in memory, for sheets whose formulas need not follow."""

from assa_xl.cells import Area, DefinedName
from assa_xl.excel.snapshot import Snapshot
from assa_xl.excel.xlsx import Package
from assa_xl.sheets.tables import Output
from assa_xl.workbook.state import State


def retarget(document, change):
    """`change` gives the new target of each name that is a range."""
    document.names[:] = [
        name._replace(target=change(area)) if (area := Area.parse(name.target)) else name for name in document.names
    ]


def move(document, sheet, to):
    """Names stay, as they do in a sort. `to` gives a cell's new position, or None."""
    for cells in (document.cells, document.texts):
        cells[sheet] = {to(*at): held for at, held in cells[sheet].items() if to(*at)}


def insert(document, sheet, row=None, column=None):
    def to(down, across):
        return down + bool(row and down >= row), across + bool(column and across >= column)

    move(document, sheet, to)
    retarget(
        document, lambda area: (Area(sheet, *to(*area[1:3]), *to(*area[3:])) if area[0] == sheet else area).address("$")
    )


def paste(document, source, down=0, across=0):
    area = Area.parse(source)
    cells = document.cells[area.sheet]
    cells |= {(row + down, column + across): held for (row, column), held in cells.items() if area.holds(row, column)}


def copy_sheet(document, sheet, name):
    for cells in (document.cells, document.texts):
        cells[name] = dict(cells[sheet])
    document.texts[name] = {at: text.replace(f"{sheet}!", "") for at, text in document.texts[name].items()}
    areas = [(each.name, Area.parse(each.target)) for each in document.names if not each.scope]
    document.names += [
        DefinedName(own, area._replace(sheet=name).address("$"), name)
        for own, area in areas
        if area and area.sheet == sheet
    ]


def rename(document, sheet, name):
    for cells in (document.cells, document.texts):
        cells[name] = cells.pop(sheet)
    retarget(document, lambda area: (area._replace(sheet=name) if area.sheet == sheet else area).address("$"))
    document.names[:] = [each._replace(scope=name) if each.scope == sheet else each for each in document.names]


def delete(document, *sheets):
    for sheet in sheets:
        del document.cells[sheet], document.texts[sheet]
    retarget(document, lambda area: "#REF!$A$1" if area.sheet in sheets else area.address("$"))


def slimmed(data):
    """In memory, and without most sheets that hold only results, so that a run is quick."""
    package = Package.from_bytes(data, "book")
    sheets = State.read(package, "book").design("book").sheets
    spare = {sheet for sheet, tables in sheets.items() if tables and all(isinstance(each, Output) for each in tables)}
    document = Snapshot.of(package, {*package.sheet_names()} - (spare := spare - {"FemPRO"}))
    delete(document, *spare)
    return document


def held(document, source):
    area = Area.parse(source)
    return {at: value for at, value in document.values(area.sheet).items() if area.holds(*at)}
