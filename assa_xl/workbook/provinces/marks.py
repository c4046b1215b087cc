"""How a workbook says that it holds one province's model."""

from assa_xl.cells import Area, Block
from assa_xl.sheets.charts.drawing import TITLE_CELL
from assa_xl.sheets.reports.life_tables import TABLES
from assa_xl.sheets.variants.provinces import PROVINCES
from assa_xl.workbook.book import Book

# Keys of the hidden sheet. The button writes the workbook's folder there, which a snapshot could not tell.
REGION, FOLDER = "Region", "Folder"
PASTE = "paste"  # the button's action
_TITLED = ("Assumptions", "Contents")


def model_title(book: Book) -> str:
    province = PROVINCES.get(str(book.state.get(REGION)))
    return f"{book.design.title}, {province}" if province else book.design.title


def mark_region(book: Book, code: str, caveat: str = "") -> None:
    """Record the code, and name the province in each title that names the model. A user's own title stays."""
    book.state.put(REGION, code)
    short = model_title(book)
    title = f"{short} ({caveat})" if caveat else short
    for sheet in book.document.sheet_names():
        is_titled = sheet.startswith(_TITLED) or sheet in book.design.results or _is_named_on(book, sheet)
        at, name = ((1, 1), title) if is_titled else (TITLE_CELL, short)
        model, colon, rest = str(book.document.values(sheet).get(at)).partition(": ")
        if colon and model.startswith(book.design.title) and at not in book.document.formulas(sheet):
            book.put([Block(sheet, *at, [[f"{name}: {rest}"]])])


def _is_named_on(book: Book, sheet: str) -> bool:
    """These names follow Results and Life Tables when the user renames them."""
    areas = (Area.parse(name.target) for name in book.document.defined_names() if name.name in ("CurrYear", TABLES))
    return any(area and area.sheet == sheet for area in areas)
