"""One worksheet: read when first asked for, and written when its XML is next needed."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from types import MappingProxyType

from assa_xl.cells import LAST_COLUMN, Area, Block, Position, Value, column_letters
from assa_xl.errors import Problem
from assa_xl.excel.xlsx import blocks as checks
from assa_xl.excel.xlsx import markup
from assa_xl.excel.xlsx.book import Book, Tab
from assa_xl.excel.xlsx.cell_xml import make_cell, read_value, with_formula
from assa_xl.excel.xlsx.formula_index import FormulaIndex, index_formulas
from assa_xl.excel.xlsx.grid import EXTRA, FORMULA, INLINE, KIND, STORED, STYLE, Grid, RawCell
from assa_xl.excel.xlsx.links import links
from assa_xl.excel.xlsx.markup import DamageError, M, whole_number

_VALUE_METADATA = re.compile(r' vm="\w+"')


class Sheet:
    """Its methods raise DamageError, which the caller turns into a message that names the file."""

    def __init__(self, book: Book, tab: Tab) -> None:
        self.book, self.name, self.part = book, tab.name, tab.part
        self.written: list[Area] = []
        self.changed = self.lost_formula = self.lost_result = False
        self._pending: list[Block] = []
        self._row_values: dict[int, dict[Position, Value]] = {}
        self._styles_in: dict[int, set[str]] = {}  # by column

    @cached_property
    def _grid(self) -> Grid:
        return Grid(markup.decode(self.book.archive.read(self.part)))

    @cached_property
    def _index(self) -> FormulaIndex:
        return index_formulas(self.name, self._grid.formula_elements())

    @cached_property
    def _values(self) -> dict[Position, Value]:
        values: dict[Position, Value] = {}
        for row in sorted(self._grid.rows):
            values.update(self._values_in(row))
        return values

    def _values_in(self, row: int) -> dict[Position, Value]:
        if row not in self._row_values:
            self._row_values[row] = {
                (row, column): value
                for column, cell in self._grid.cells(row).items()
                if (value := read_value(cell, self.book)) is not None
            }
        return self._row_values[row]

    def values(self) -> Mapping[Position, Value]:
        self._apply_pending()
        return MappingProxyType(self._values)

    def value(self, row: int, column: int) -> Value:
        """Reads one row only."""
        self._apply_pending()
        return self._values_in(row).get((row, column))

    def formulas(self) -> Mapping[Position, str]:
        if self._index.texts:
            self._apply_pending()
        return MappingProxyType(self._index.texts)

    def layout(self) -> tuple[Grid, list[Area]]:
        """The rows as they stand, and the blocks of the array formulas."""
        if self._index.arrays:
            self._apply_pending()
        return self._grid, self._index.arrays

    def styles(self) -> Iterator[tuple[Position, int]]:
        """Each cell's place in the table of formats."""
        self._apply_pending()
        for row in self._grid.rows:
            for column, cell in self._grid.cells(row).items():
                yield (row, column), int(cell[STYLE] or 0)

    def problems(self, blocks: Sequence[Block]) -> Iterator[Problem]:
        if self._index.arrays:
            self._apply_pending()
        merges = self._grid.frame.iterfind(f"{M}mergeCells/{M}mergeCell")
        merged = [area for merge in merges if (area := Area.parse(merge.get("ref", ""), self.name))]
        yield from checks.split_arrays(blocks, self._index.arrays)
        yield from checks.hidden_by_merges(blocks, merged, self._index.texts)
        yield from checks.renamed_headings(blocks, self._table_headings)

    @cached_property
    def _table_headings(self) -> dict[Area, list[str]]:
        headings = {}
        for link in links(self.book.archive, self.part, "table"):
            table = self.book.archive.xml(link.part)
            area = Area.parse(table.get("ref", ""), self.name)
            names = [markup.unescape(column.get("name", "")) for column in table.iter(M + "tableColumn")]
            if area is None or len(names) != area.width:
                raise DamageError("the columns of a table do not match its range")
            if table.get("headerRowCount") != "0":
                headings[area._replace(bottom=area.top)] = names
        return headings

    def write(self, blocks: Sequence[Block]) -> None:
        self._pending += blocks
        self.written += [block.area for block in blocks]

    def put_formulas(self, formulas: Mapping[Position, str], attributes: str = "") -> None:
        """Into cells that hold none. They have no results yet."""
        self._apply_pending()
        for (row, column), text in formulas.items():
            cells = self._grid.cells(row)
            style = cells[column][STYLE] if column in cells else ""
            element = f"<f{attributes}>{markup.to_markup(markup.escape(text))}</f>"
            self._put(row, cells | {column: make_cell(column_letters(column), row, style, None, element)})
            self.lost_result = True
        self.__dict__.pop("_index", None)

    def format_like(self, models: Mapping[Position, Position]) -> None:
        """Empty each cell, which holds no formula, and give it the format that its model had."""
        self._apply_pending()
        found = {at: self._grid.cells(row).get(column) for at, (row, column) in models.items()}
        for (row, column), model in found.items():
            cell = make_cell(column_letters(column), row, model[STYLE] if model else "", None)
            self._put(row, self._grid.cells(row) | {column: cell})

    def _put(self, row: int, cells: dict[int, RawCell]) -> None:
        self._grid.set_cells(row, cells)
        self._row_values.pop(row, None)
        self.__dict__.pop("_values", None)
        self.written.append(Area(self.name, row, min(cells), row, max(cells)))
        self.changed = True

    def store(self) -> None:
        """Put the sheet in the archive, if it has changed since it was last put there."""
        self._apply_pending()
        if self.written and self._grid.changed:
            self.book.archive.put(self.part, markup.encode(self._grid.to_text()))
            self._grid.changed = False

    def _apply_pending(self) -> None:
        if not self._pending:
            return
        self._unshare([block.area for block in self._pending if not block.cached])
        by_row: dict[int, list[Block]] = defaultdict(list)
        for block in self._pending:
            for row in range(block.top, block.top + len(block.rows)):
                by_row[row].append(block)
        formulas = dict(self._index.texts)
        for row, blocks in by_row.items():
            cells = self._grid.cells(row)
            before = dict(cells)
            for block in blocks:
                self._write_row(block, row, cells, formulas)
            if cells != before:
                self._grid.set_cells(row, cells)
                self._row_values.pop(row, None)
                self.__dict__.pop("_values", None)
                self.changed = True
        if len(formulas) < len(self._index.texts):
            self.lost_formula = True
            del self._index
        self._pending = []

    def _unshare(self, overwritten: list[Area]) -> None:
        """Give each cell its own copy of a shared formula whose one written copy is about to go."""
        for master, group in self._index.sharers.items():
            if any(area.holds(*master) for area in overwritten):
                by_row = defaultdict(list)
                for row, column in group:
                    by_row[row].append(column)
                for row, columns in by_row.items():
                    cells = self._grid.cells(row)
                    for column in columns:
                        own = f"<f>{markup.to_markup(markup.escape(self._index.texts[row, column]))}</f>"
                        cells[column] = with_formula(cells[column], own)
                    self._grid.set_cells(row, cells)

    def _write_row(self, block: Block, row: int, cells: dict[int, RawCell], formulas: dict[Position, str]) -> None:
        model = cells.get(block.style_from or 0)
        new_style = (model[STYLE] or "0") if model else self._grid.row_style(row)
        for column, value in enumerate(block.rows[row - block.top], block.left):
            old = cells.get(column)
            calculated = bool(formulas) and (row, column) in formulas
            if old is not None:
                style = old[STYLE]
                vacant = not (old[STORED] or old[INLINE] or calculated)
                if model and vacant and value is not None and self._gives_way(style, new_style, block):
                    style = new_style
            elif value is not None:
                style = new_style or self._column_styles.get(column, "")
            else:
                if calculated and not block.cached:
                    del formulas[row, column]
                continue
            letters = column_letters(column)
            if calculated and block.cached:
                if old is None or not self._holds(old, value):
                    formula, extra = (old[FORMULA], _VALUE_METADATA.sub("", old[EXTRA])) if old else ("", "")
                    cells[column] = make_cell(letters, row, style, value, formula, extra)
                    self.lost_result |= value is None
            elif calculated:
                del formulas[row, column]
                cells[column] = make_cell(letters, row, style, value)
            elif type(value) is float and (old is None or (old[KIND] in ("", "n") and not old[FORMULA])):
                # Nearly every cell of a run takes this branch, which does without the general calls.
                if old is None or not _same_number(old[STORED], value):
                    stored, styled = repr(value), f' s="{style}"' if style else ""
                    xml = f'<c r="{letters}{row}"{styled}><v>{stored}</v></c>'
                    cells[column] = xml, letters, style, "", "", "", stored, ""
            elif old is None or not self._holds(old, value):
                cells[column] = make_cell(letters, row, style, value)

    def _gives_way(self, style: str, model: str, block: Block) -> bool:
        """An inserted row inherits the formats of its neighbour. Only a highlight of the user's own is kept."""
        style, column, formats = style or "0", block.style_from or 0, self.book.number_formats
        if style == model:
            return False
        if column not in self._styles_in:
            cells = (self._grid.cells(row).get(column) for row in self._grid.rows)
            self._styles_in[column] = {"0", *(cell[STYLE] for cell in cells if cell)}
        return style in self._styles_in[column] or formats.get(style) != formats.get(model)

    def _holds(self, cell: RawCell, value: Value) -> bool:
        held = read_value(cell, self.book)
        return type(held) is type(value) and held == value

    @cached_property
    def _column_styles(self) -> dict[int, str]:
        styles: dict[int, str] = {}
        for span in self._grid.frame.iterfind(f"{M}cols/{M}col[@style]"):
            first, last = whole_number(span.get("min")), min(whole_number(span.get("max")), LAST_COLUMN)
            styles |= dict.fromkeys(range(first, last + 1), str(whole_number(span.get("style"))))
        return styles


def _same_number(stored: str, value: float) -> bool:
    try:
        return float(stored) == value
    except ValueError:
        return False
