"""Someone who rearranges a workbook at random and adds work of their own, but means no change of assumption."""

import random

from assa_xl.cells import Area, Cell, column_letters
from tests.books import where

REMARKS = ("Source", "Check with Thandi", "Census", "Subtotal", "Old basis")
HEADINGS = (*REMARKS, 1988, 2011)


def blocks(document, design):
    """What one would select to cut a table: its values, its labels, and the tables that share those."""
    found = []
    for table in (table for tables in design.sheets.values() for table in tables if table.at != "A1"):
        if area := where(document, table.name):
            area = area._replace(top=area.top - 1, left=max(area.left - table.label_gap, 1))
            while other := next(filter(area.overlaps, found), None):
                found.remove(other)
                area = Area(area.sheet, *map(min, area[1:3], other[1:3]), *map(max, area[3:], other[3:]))
            found.append(area)
    return found


class User:
    """The marks of `book` are its blocks, by number, and the rows of each Results sheet, by its first name."""

    def __init__(self, book, design, seed):
        self.book, self.design, self.random, self.edits = book, design, random.Random(seed), []
        self.favourites, self.sorted = [self.random.choice(list(design.results))], set()
        self.do("Mine", "A1", "My workings")

    def do(self, *edit):
        self.edits.append(edit)
        self.book.edit(*edit)

    def work(self, steps, tables=2):
        """On a Results sheet and a few `tables`: edits that fall together are the ones that interfere."""
        weights = {
            self.insert_row: 4,
            self.insert_column: 4,
            self.jot: 3,
            self.add_statistic: 2,
            self.move: 3,
            self.sort: 1.5,
            self.rename: 2,
            self.copy_sheet: 1,
            self.keep_values: 2,
            self.paste_values: 2,
            self.hide: 1,
        }
        self.favourites += self.random.sample(list(self.book.marks), tables + 1 - len(self.favourites))
        for action in self.random.choices(list(weights), list(weights.values()), k=steps):
            action(self.random.choice(self.favourites))
        self.book.recalculate()

    def type(self, cell, typed):
        """Only in an empty cell that is not one of a table's."""
        sheet, at = cell.sheet, cell[1:]
        if all(at not in layer[sheet] for layer in (self.book.cells, self.book.texts, self.book.origins)):
            self.do(sheet, f"{column_letters(cell.column)}{cell.row}", typed)

    def formula(self):
        """Twice one of the workbook's own numbers."""
        while True:
            area = self.book.marks[self.random.choice([key for key in self.book.marks if isinstance(key, int)])]
            at = self.random.randint(area.top, area.bottom), self.random.randint(area.left, area.right)
            is_plain = at in self.book.origins[area.sheet] and at not in self.book.texts[area.sheet]
            if is_plain and isinstance(self.book.cells[area.sheet].get(at), float):
                return f"=2*{Area(area.sheet, *at, *at).address('$')}"

    def entry(self):
        return self.random.choice([self.random.choice(REMARKS), self.random.randint(1, 9999) / 8, self.formula()])

    def fill(self, cells, label):
        """A line that stays empty, or has a label, some entries or both."""
        if self.random.random() < 0.7:
            self.type(cells[0], label)
        if self.random.random() < 0.7:
            for cell in self.random.sample(cells[1:], min(len(cells) - 1, 3)):
                self.type(cell, self.entry())

    def insert_row(self, key):
        area = self.book.marks[key]
        row = self.random.randint(area.top, area.bottom + 1)
        self.do(area.sheet, "rows", row, self.random.randint(1, 2))
        self.fill([Cell(area.sheet, row, at) for at in range(area.left, area.right + 1)], self.random.choice(REMARKS))

    def insert_column(self, key):
        area = self.book.marks[key]
        column = self.random.randint(area.left, area.right + 1)
        self.do(area.sheet, "columns", column, self.random.randint(1, 2))
        heading = self.random.choice(HEADINGS if key in self.design.results else REMARKS)
        self.fill([Cell(area.sheet, at, column) for at in range(area.top, area.bottom + 1)], heading)

    def jot(self, key):
        """Beside a table or under it."""
        area, gap = self.book.marks[key], self.random.randint(1, 4)
        beside = self.random.randint(area.top, area.bottom), area.right + gap
        under = area.bottom + gap, self.random.randint(area.left, area.right)
        self.type(Cell(area.sheet, *self.random.choice([beside, under])), self.entry())

    def add_statistic(self, _):
        area = self.book.marks[self.favourites[0]]
        columns = {origin[1:]: column for (_, column), origin in self.book.origins[area.sheet].items()}
        self.do(area.sheet, "rows", row := self.random.randint(area.top + 2, area.bottom), 1)
        self.type(Cell(area.sheet, row, columns[2, 1]), f"Statistic {len(self.edits)}")
        self.type(Cell(area.sheet, row, columns[2, 2]), self.formula())

    def clear_ground(self, sheet):
        """A corner with nothing past it."""
        used = [(1, 1), *self.book.cells[sheet], *self.book.texts[sheet], *self.book.origins[sheet]]
        bottom, right = (max(lines) + self.random.randint(2, 5) for lines in zip(*used, strict=True))
        return sheet, *self.random.choice([(bottom, self.random.randint(1, 4)), (self.random.randint(1, 4), right)])

    def move(self, key):
        area = self.book.marks[key]
        self.do(area.sheet, "move", area[1:], *self.clear_ground(self.random.choice([area.sheet, "Mine"])))

    def sort(self, key):
        """By any column, with the labels."""
        area = self.book.marks[key]
        if key in self.design.results:
            area = area._replace(top=area.top + self.random.randint(1, 2), bottom=area.bottom - 1)
        else:
            tables = (table for table in self.design.tables.values() if all(table.rows.labels))
            own = [found for table in tables if (found := where(self.book, table.name)) and found.overlaps(area)]
            if not own:
                return
            rows = max(own, key=lambda found: found.height)
            area = area._replace(top=rows.top, bottom=rows.bottom)
        column, cells = self.random.randint(area.left, area.right), self.book.cells[area.sheet]
        held = [cells.get((row, column)) for row in range(area.top, area.bottom + 1)]
        order = sorted(range(area.height), key=lambda k: (held[k] is None, isinstance(held[k], str), held[k] or 0))
        self.sorted.add(key)
        self.do(area.sheet, "sort", area[1:], [order.index(k) for k in range(area.height)])

    def rename(self, key):
        if (sheet := self.book.marks[key].sheet) != "Mine":
            self.do(sheet, "rename", self.random.choice(["Basis {}", "Zoë - {}", "HIV+ {}"]).format(len(self.edits)))

    def copy_sheet(self, key):
        sheet = self.book.marks[key].sheet
        if (name := f"{sheet} (2)") not in self.book.cells:
            self.do(sheet, "copy sheet", name)

    def keep_values(self, key):
        """A table, or some of its rows or columns, pasted elsewhere as values."""
        area = self.book.marks[key]
        bottom, right = self.random.randint(area.top, area.bottom), self.random.randint(area.left, area.right)
        part = self.random.choice(
            [area, area._replace(bottom=bottom), area._replace(right=right), area._replace(left=right)]
        )
        sheet, top, left = self.clear_ground(self.random.choice([area.sheet, area.sheet, "Mine"]))
        if sheet == area.sheet:  # usually in line with the original
            top, left = self.random.choice([(top, left), (top, part.left) if top > 4 else (part.top, left)])
        self.do(area.sheet, "copy values", part[1:], sheet, top, left)

    def paste_values(self, key):
        area = self.book.marks[key]
        self.do(area.sheet, "paste values", area[1:])

    def hide(self, key):
        area = self.book.marks[key]
        lines = (self.random.randint(area.top, area.bottom), 0), (0, self.random.randint(area.left, area.right))
        self.do(area.sheet, "hide", *self.random.choice(lines))
