"""A workbook in memory that takes the edits of `office.py` as a spreadsheet program does, and knows what went where."""

import re
from itertools import product

from assa_xl.cells import Area, Cell, DefinedName
from assa_xl.excel.calc import Calculator, Dependencies
from assa_xl.excel.looks import Looks
from assa_xl.excel.snapshot import Snapshot

_REFERENCE = re.compile(r"(?:'[^']+'!|\w+!)?\$?[A-Z]+\$?\d+(?::\$?[A-Z]+\$?\d+)?")


def positions(area):
    return product(range(area.top, area.bottom + 1), range(area.left, area.right + 1))


def shifted(area, down, across):
    return Area(area.sheet, area.top + down, area.left + across, area.bottom + down, area.right + across)


def _rewritten(formula, change, sheet=""):
    return _REFERENCE.sub(lambda found: change(Area.parse(found[0], sheet)).address("$" * ("$" in found[0])), formula)


def _copied(formula, down, across):
    return formula if "$" in formula else _rewritten(formula, lambda area: shifted(area, down, across))


class Spreadsheet(Snapshot):
    """`origins` has, for each cell that came with the workbook, where it began. Any other cell is the user's.

    `marks` are ranges that follow the edits as names do.
    """

    @classmethod
    def tracking(cls, document, origins, marks):
        made = cls.of(document, document.sheet_names())
        made.names = [name for name in made.names if Area.parse(name.target)]
        for sheet, texts in made.texts.items():
            texts |= {at: _rewritten(text, lambda area: area, sheet) for at, text in texts.items()}
        made.origins, made.marks = {sheet: dict(own) for sheet, own in origins.items()}, dict(marks)
        made.appearance, made.hidden = {}, {sheet: {} for sheet in origins}
        return made

    def looks(self, sheet):
        lines = self.hidden[sheet]
        return Looks(
            hidden_rows={row for row, _ in lines if row}, hidden_columns={column for _, column in lines if column}
        )

    @property
    def _layers(self):
        return self.cells, self.texts, self.origins, self.hidden

    def edit(self, sheet, action, *details):
        for layer in self._layers:
            layer.setdefault(sheet, {})
        if area := Area.parse(action, sheet):
            self._type(Cell(*area[:3]), *details)
        else:
            getattr(self, f"_{action.replace(' ', '_')}")(sheet, *details)

    def recalculate(self, area=None):
        """The formulas of `area`, or all."""
        calculator = Calculator(self, Dependencies(self))
        for sheet in [area.sheet] if area else self.texts:
            for at in self.texts[sheet]:
                if not area or area.holds(*at):
                    self.cells[sheet][at] = calculator.value(Cell(sheet, *at))

    def _type(self, cell, typed):
        if str(typed).startswith("="):
            self.texts[cell.sheet][cell[1:]] = typed[1:]
        else:
            self.cells[cell.sheet][cell[1:]] = typed if isinstance(typed, str) else float(typed)

    def _follow(self, sheet, change):
        """Whatever refers to `sheet`."""

        def followed(area):
            return change(area) if area.sheet == sheet else area

        for texts in self.texts.values():
            texts |= {at: _rewritten(text, followed) for at, text in texts.items() if sheet in text}
        self.names = [
            name._replace(target=_rewritten(name.target, followed)) if sheet in name.target else name
            for name in self.names
        ]
        self.marks = {key: followed(area) for key, area in self.marks.items()}

    def _insert(self, sheet, to):
        for layer in self._layers:
            layer[sheet] = {to(*at): held for at, held in layer[sheet].items()}
        self._follow(sheet, lambda area: Area(sheet, *to(*area[1:3]), *to(*area[3:])))

    def _rows(self, sheet, first, count):
        self._insert(sheet, lambda row, column: (row + count * (row >= first), column))

    def _columns(self, sheet, first, count):
        self._insert(sheet, lambda row, column: (row, column + count * (column >= first)))

    def _hide(self, sheet, row, column):
        self.hidden[sheet][row, column] = True

    def _move(self, sheet, edges, target, top, left):
        source = Area(sheet, *edges)
        down, across = top - source.top, left - source.left
        for layer in self._layers[:3]:
            cut = {at: layer[sheet].pop(at) for at in positions(source) if at in layer[sheet]}
            layer[target] |= {(row + down, column + across): held for (row, column), held in cut.items()}

        def moved(area):
            is_inside = source.holds(*area[1:3]) and source.holds(*area[3:])
            return shifted(area, down, across)._replace(sheet=target) if is_inside else area

        self._follow(sheet, moved)

    def _copy_values(self, sheet, edges, target, top, left):
        source, cells = Area(sheet, *edges), self.cells[sheet]
        self.recalculate(source)
        self.cells[target] |= {
            (row + top - source.top, column + left - source.left): cells[row, column]
            for row, column in positions(source)
            if (row, column) in cells
        }

    def _paste_values(self, sheet, edges):
        self.recalculate(Area(sheet, *edges))
        self.texts[sheet] = {at: text for at, text in self.texts[sheet].items() if not Area(sheet, *edges).holds(*at)}

    def _sort(self, sheet, edges, ranks):
        """Neither names nor other formulas follow."""
        area = Area(sheet, *edges)
        for layer in self._layers[:3]:
            for (row, column), held in {
                at: layer[sheet].pop(at) for at in positions(area) if at in layer[sheet]
            }.items():
                to = area.top + ranks[row - area.top]
                layer[sheet][to, column] = _copied(held, to - row, 0) if layer is self.texts else held

    def _rename(self, sheet, name):
        for layer in self._layers:
            layer[name] = layer.pop(sheet)
        self._follow(sheet, lambda area: area._replace(sheet=name))
        self.names = [each._replace(scope=name) if each.scope == sheet else each for each in self.names]

    def _copy_sheet(self, sheet, name):
        def local(area):
            return area._replace(sheet=name) if area.sheet == sheet else area

        self.cells[name], self.hidden[name], self.origins[name] = dict(self.cells[sheet]), dict(self.hidden[sheet]), {}
        self.texts[name] = {at: _rewritten(text, local) for at, text in self.texts[sheet].items()}
        self.names += [
            DefinedName(each.name, _rewritten(each.target, local), name)
            for each in self.names
            if not each.scope and Area.parse(each.target).sheet == sheet
        ]
