"""A workbook written out in a test."""

from assa_xl.cells import Area, Block, Cell, DefinedName
from assa_xl.excel.snapshot import Snapshot


def cell(address):
    """`Sheet!B3` as a Cell."""
    return Cell(*Area.parse(address)[:3])


class MemoryDocument(Snapshot):
    """`MemoryDocument({"Data": {"A1": 2, "A2": "=A1*3", "A3": "{=SUM(A1:A2*2)}"}}, {"Rate": "Data!$A$1"})`

    A pair such as `("=A1*3", 6)` is a formula with its stored result. `names` is a list of
    DefinedName, or a dictionary of global names.
    """

    def __init__(self, sheets, names=()):
        names = [DefinedName(*item) for item in (names.items() if isinstance(names, dict) else names)]
        super().__init__({sheet: {} for sheet in sheets}, {sheet: {} for sheet in sheets}, names)
        for sheet, cells in sheets.items():
            for address, content in cells.items():
                position = cell(address)[1:]
                typed, value = content if isinstance(content, tuple) else (content, None)
                if isinstance(typed, str) and typed.startswith(("=", "{=")):
                    self.texts[sheet][position] = typed.replace("=", "", 1)
                else:
                    value = typed
                self.write([Block(sheet, *position, [[value]], cached=True)])
