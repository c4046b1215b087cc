"""A worksheet's XML as text, cut into rows and cells.

Building a tree of every cell would take most of a run's time. Spreadsheet programs all write cells in
one plain form, which regular expressions can take apart several times faster. Nothing is assumed: a
sheet is first matched against the grammar of that form, and any other is rewritten into it by a real
XML parser.
"""

import re
from functools import cached_property
from typing import TypeAlias

from lxml import etree

from assa_xl.cells import LAST_COLUMN, LAST_ROW, Position, column_letters, column_number
from assa_xl.excel.xlsx import markup
from assa_xl.excel.xlsx.markup import MAIN, DamageError, Element, M, local_name, whole_number

# The whole <c> element, then its column letters, style, type, other attributes, <f> element, the text of
# <v>, and <is> element. Plain tuples, because that is what `findall` gives at no further cost.
RawCell: TypeAlias = tuple[str, str, str, str, str, str, str, str]
XML, LETTERS, STYLE, KIND, EXTRA, FORMULA, STORED, INLINE = range(8)

_ATTRIBUTES = r'(?: [\w:]+="[^"<>]*")*'
_FORMULA = rf"<f{_ATTRIBUTES}(?: ?/>|>[^<]*</f>)"
_INLINE = r"<is>[^<]*(?:</?(?!is>|c\b)[A-Za-z]+(?=[ />])[^<]*)*</is>"
_EXTENSION = r"(?:<extLst[ >](?:(?!</?(?:c|row|extLst)\b).)*</extLst>|)"


def _cell_grammar(row: str, group: str) -> str:
    return (
        rf'<c r="({group}[A-Z]{{1,3}}){row}"(?: s="({group}[0-9]{{1,9}})"|)(?: t="({group}[A-Za-z]+)"|)'
        rf'({group}(?: (?:cm|vm|ph)="\w+")*)(?:>({group}{_FORMULA}|)'
        rf'(?:<v(?: xml:space="preserve"|)>({group}[^<]*)</v>|<v ?/>|)'
        rf"({group}{_INLINE}|){_EXTENSION}</c>| ?/>)"
    )


_CELL = re.compile(f"({_cell_grammar('[0-9]{1,7}', '')})", re.DOTALL)
_CELL_OF_ROW = _cell_grammar(r"\1", "?:")
_ROW = re.compile(
    rf'<row r="([1-9][0-9]{{0,6}})"({_ATTRIBUTES})(?: ?/>|>((?:{_CELL_OF_ROW})*)({_EXTENSION})</row>)',
    re.DOTALL,
)
_ROOT = re.compile(rf'<worksheet\s[^>]*?(?<=\s)xmlns="{re.escape(MAIN)}"')
_DATA = re.compile(r"<sheetData(?: ?(/)>|>)")
_FORMULA_TAG = re.compile(r"<f[\s/>]")
_REFERENCE = re.compile(r'<c r="([A-Z]+)([0-9]+)"')
_ATTRIBUTE = re.compile(r' ([\w:]+)="([^"]*)"')
_SPANS = re.compile(r' spans="[^"]*"')
_DIMENSION = re.compile(r"<dimension\s[^>]*?(?:/>|>\s*</dimension>)")
_UNFAMILIAR = "its cells are not laid out as the file format requires"


def attributes(tag: str) -> dict[str, str]:
    return dict(_ATTRIBUTE.findall(tag.partition(">")[0]))


class Grid:
    def __init__(self, text: str) -> None:
        self._rows: dict[int, tuple[str, str, str]] | None = None  # attributes, cells, extension
        self.changed = False
        self._source = text
        if not self._cut(text):
            self._rewrite()

    def _cut(self, text: str) -> bool:
        start = _DATA.search(text)
        unusual = ("!" in text and "<!" in text) or ("?" in text and "<?" in text)
        if unusual or not start or not _ROOT.match(text):
            return False
        end = start.end() if start[1] else text.rfind("</sheetData>")
        if end < start.end():
            return False
        self._head, self._body = text[: start.start()], text[start.end() : end]
        self._tail = text[end:].removeprefix("</sheetData>")
        return self._head.count(MAIN) == 1 and MAIN not in self._body

    def _rewrite(self) -> None:
        text = _plain_form(self._source)
        head, _, rest = text.replace("<sheetData/>", "<sheetData></sheetData>").partition("<sheetData>")
        self._head, (self._body, _, self._tail) = head, rest.partition("</sheetData>")

    @cached_property
    def frame(self) -> Element:
        """The sheet without its cells."""
        return markup.parse(f"{self._head}<sheetData/>{self._tail}")

    @property
    def rows(self) -> dict[int, tuple[str, str, str]]:
        if self._rows is None:
            rows = _split_rows(self._body)
            if rows is None:
                self._rewrite()
                rows = _split_rows(self._body)
            if rows is None or len(self.frame.findall(M + "sheetData")) != 1:
                raise DamageError(_UNFAMILIAR)
            self._rows = rows
        return self._rows

    def cells(self, row: int) -> dict[int, RawCell]:
        """By column."""
        found = _CELL.findall(self.rows[row][1]) if row in self.rows else []
        cells = {column_number(cell[LETTERS]): cell for cell in found}
        if len(cells) != len(found) or max(cells, default=0) > LAST_COLUMN:
            raise DamageError(f"row {row} has a cell twice, or one beyond the last column")
        return cells

    def set_cells(self, row: int, cells: dict[int, RawCell]) -> None:
        settings, _, extension = self.rows.get(row, ("", "", ""))
        self.rows[row] = settings, "".join([cells[column][XML] for column in sorted(cells)]), extension
        self.changed = True

    def row_style(self, row: int) -> str:
        settings = self.rows[row][0] if row in self.rows else ""
        formatted = "customFormat" in settings and attributes(settings).get("customFormat") in markup.TRUE
        return attributes(settings).get("s", "0") if formatted else ""

    def formula_elements(self) -> dict[Position, str]:
        """Looks only at the cells that have one, so that a sheet of plain values costs one search."""
        found = _find_formulas(self._body) if self._rows is None else None
        if found is None:
            found = _find_formulas("".join([cells for _, cells, _ in self.rows.values()]))
        if found is None:
            raise DamageError(_UNFAMILIAR)
        return found

    def to_text(self) -> str:
        rows = sorted(self.rows.items())
        body = [
            f'<row r="{row}"{_SPANS.sub("", settings)}>{cells}{extension}</row>'
            for row, (settings, cells, extension) in rows
        ]
        extent = _extent([(row, cells) for row, (_, cells, _) in rows if cells])
        head = _DIMENSION.sub(f'<dimension ref="{extent}"/>', self._head, count=1)
        return "".join([head, "<sheetData>", *body, "</sheetData>", self._tail])


def _extent(rows: list[tuple[int, str]]) -> str:
    ends = (_REFERENCE.match(cells, start) for _, cells in rows for start in (0, cells.rfind("<c ")))
    columns = [column_number(end[1]) for end in ends if end]
    if not columns:
        return "A1"
    corners = f"{column_letters(min(columns))}{rows[0][0]}", f"{column_letters(max(columns))}{rows[-1][0]}"
    return ":".join(dict.fromkeys(corners))


def _split_rows(body: str) -> dict[int, tuple[str, str, str]] | None:
    """None unless the grammar accounts for every character."""
    rows, position = {}, 0
    while position < len(body):
        match = _ROW.match(body, position)
        if not match or (row := int(match[1])) in rows or row > LAST_ROW:
            return None
        rows[row] = match[2], match[3] or "", match[4] or ""
        position = match.end()
    return rows


def _find_formulas(body: str) -> dict[Position, str] | None:
    found = {}
    for tag in _FORMULA_TAG.finditer(body):
        cell = _CELL.match(body, max(body.rfind("<c", 0, tag.start()), 0))
        if not cell or cell.start(FORMULA + 1) != tag.start():
            return None
        row = body[cell.end(LETTERS + 1) : body.index('"', cell.end(LETTERS + 1))]
        found[int(row), column_number(cell[LETTERS + 1])] = cell[FORMULA + 1]
    return found


def _plain_form(text: str) -> str:
    """The same sheet with no prefix, padding or missing address, and attributes in the usual order."""
    old = markup.parse(text)
    prefixes = {prefix: uri for prefix, uri in old.nsmap.items() if prefix and uri != MAIN}
    root = etree.Element(old.tag, old.attrib, nsmap={None: MAIN, **prefixes})
    for child in list(old):
        if child.tag == M + "sheetData":
            # Row by row, because lxml takes quadratic time to move a large tree to other prefixes.
            etree.SubElement(root, child.tag).extend(list(child))
        else:
            root.append(child)
    data = root.find(M + "sheetData")
    if root.tag != M + "worksheet" or data is None:
        raise DamageError("it is not a worksheet")
    number = 0
    for row in data.iterfind(M + "row"):
        first = row.find(f"{M}c[@r]")
        implied = str(number + 1) if first is None else re.sub(r"\D", "", first.get("r"))
        number = whole_number(row.get("r", implied))
        _tidy(row, {"r": str(number)} | {key: value for key, value in row.items() if key != "r"})
        column = 0
        for cell in row.iterfind(M + "c"):
            column = _tidy_cell(cell, number, column + 1)
    return markup.to_text(root)


def _tidy_cell(cell: Element, row: int, column: int) -> int:
    address = re.fullmatch(rf"\$?([A-Za-z]{{1,3}})\$?0*{row}", cell.get("r", f"{column_letters(column)}{row}"))
    if not address:
        raise DamageError(f"row {row} holds a cell with the address {cell.get('r')}")
    settings = {key: cell.get(key).strip() for key in ("s", "t", "cm", "vm", "ph") if cell.get(key)}
    _tidy(cell, {"r": f"{address[1].upper()}{row}"} | settings)
    for child in list(cell):
        child.tail = None
        if local_name(child) == "v":
            child.attrib.clear()
        elif local_name(child) in ("is", "extLst") and not len(child):
            cell.remove(child)
    return column_number(address[1])


def _tidy(element: Element, settings: dict[str, str]) -> None:
    element.text = element.tail = None
    element.attrib.clear()
    for key, value in settings.items():
        element.set(key, value)
