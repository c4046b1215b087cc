"""What a run owes an edited workbook: an unedited one's numbers or a message at the place, and no other change."""

import math
from functools import cache

from assa_xl.cells import Area, Block, Cell
from assa_xl.errors import InputError
from assa_xl.excel.calc import Calculator, Dependencies
from assa_xl.workbook.book import Book
from assa_xl.workbook.state import State
from tests.books import where
from tests.workbook.editing import click, copy_of, get
from tests.workbook.edits.spreadsheet import Spreadsheet, positions
from tests.workbook.edits.user import User, blocks

HIDDEN, START, HEADER, LATEST = "assa-xl", 1985, 2, 2


class Unedited:
    """A workbook at 1990 whose epidemic has since been doubled, so that a result which is left behind shows."""

    def __init__(self, document):
        self.design = State.read(document, "book").design("book")
        click(document, to=1990)
        name = next(name for name in self.design.inputs if name.startswith("ImportedInfections"))
        document.write([Block(*where(document, name)[:3], [[2 * get(document, name) + 1]])])
        document = self.document = copy_of(document)
        document.names = [name for name in document.names if "#REF!" not in name.target]
        self.marks = dict(enumerate(blocks(document, self.design)))
        ours = {sheet: {*document.values(sheet), *document.formulas(sheet)} for sheet in document.sheet_names()}
        for area in filter(None, (where(document, name) for name in self.design.tables)):
            ours[area.sheet].update(positions(area))
        for sheet in self.design.results:
            self.marks[sheet] = Area(sheet, HEADER, 1, *map(max, zip(*ours[sheet], strict=True)))
        self.origins = {sheet: {at: Cell(sheet, *at) for at in own} for sheet, own in ours.items()}
        self.projected = cache(self._projected)

    def _projected(self, year):
        click(document := copy_of(self.document), to=year)
        return document

    def user(self, seed):
        return User(Spreadsheet.tracking(self.document, self.origins, self.marks), self.design, seed)


def same(one, other):
    """LibreOffice saves 15 digits of the inputs."""
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-9)
    return one == other


def judge(unedited, user, document, year):
    """Runs `document`, which has had the user's edits. Returns "right", "noted" if some is stale, or "refused"."""
    before, edited = copy_of(document), user.book
    try:
        book = Book(document, "book")
        book.write(book.project(to=year))
    except InputError as error:
        for problem in error.problems:
            assert _has_cause(user, problem), f"no edit accounts for {problem}"
        user.said = error.problems
        return "refused"
    user.said = book.notices
    named = list(filter(None, (Area.parse(notice.where) for notice in book.notices)))
    filled = {
        cell for sheet in unedited.design.results for cell in _follow_years(edited, sheet, before, document, year)
    }
    expected, calculator, outcome = unedited.projected(year), Calculator(document, Dependencies(document)), "right"
    for sheet in sorted({*document.sheet_names()} - {HIDDEN}):
        old, new, formulas = before.values(sheet), document.values(sheet), document.formulas(sheet)
        assert formulas == before.formulas(sheet), f"a formula on {sheet} has changed"
        origins = edited.origins[sheet]
        for at in sorted({*old, *new, *origins, *formulas}):
            cell, value = Cell(sheet, *at), new.get(at)
            if at in formulas:
                assert same(value, calculator.value(cell)), f"the formula in {cell} shows {value}"
            elif at not in origins:
                assert value == old.get(at) or cell in filled, f"the user's {old.get(at)} in {cell} is now {value}"
            elif not same(value, right := expected.cells[origins[at].sheet].get(origins[at][1:])):
                assert value == old.get(at), f"{cell} holds {value}, and not {right}"
                assert _is_named(edited, cell, named), f"{cell} is left at {value} without a word, and not {right}"
                outcome = "noted"
    return outcome


def _has_cause(user, problem):
    """A refusal is at a cell of the user's, a sorted table, a copied year, or a total that takes in their figures."""
    edited, area = user.book, Area.parse(problem.where)
    return area and (
        area[1:3] not in edited.origins[area.sheet]
        or any(area.overlaps(edited.marks[key]) for key in user.sorted)
        or ("your copy" in problem.message and any(edit[1] == "copy values" for edit in user.edits))
        or "follows from the red cells" in problem.message
    )


def _is_named(edited, cell, named):
    """In Results by its row or column, and elsewhere by any cell of its table."""
    for key, block in edited.marks.items():
        if block.sheet == cell.sheet and block.holds(*cell[1:]):
            own = [area for area in named if area.overlaps(block)]
            return any(isinstance(key, int) or cell.row == area.top or cell.column == area.left for area in own)
    return False


def _follow_years(edited, first_name, before, after, year):
    """Count new years' columns as the workbook's own, and check the user's rows. Yields the cells of those."""
    area = edited.marks[first_name]
    origins, old, new = edited.origins[area.sheet], before.values(area.sheet), after.values(area.sheet)
    places = {origin[1:]: at for at, origin in origins.items() if origin.sheet == first_name}
    header, latest = places[HEADER, LATEST]
    columns = {own - LATEST - 1 + START: at[1] for (row, own), at in places.items() if row == HEADER and own > LATEST}
    earlier = [column for each, column in columns.items() if each <= year]
    dropped = [column for each, column in columns.items() if each > year]
    for each in range(max(columns) + 1, year + 1):
        found = [at[1] for at, value in new.items() if at[0] == header and value == each and at not in old]
        assert len(found) == 1, f"{area.sheet} has {len(found)} new columns for {each}"
        columns[each] = found[0]
        for (row, own), at in places.items():
            if own == LATEST:
                assert (at[0], found[0]) not in old, f"the user's {Cell(area.sheet, at[0], found[0])} is written over"
                origins[at[0], found[0]] = Cell(first_name, row, LATEST + 1 + each - START)
    for at in [at for at in origins if at[1] in dropped and at not in new]:
        del origins[at], before.cells[area.sheet][at]
    edited.marks[first_name] = area._replace(right=max(area.right, *columns.values()))
    formulas = before.formulas(area.sheet)
    for row in range(header + 1, area.bottom):
        if (row, latest) in formulas:
            last = row, columns[year]
            assert last in formulas or same(new.get(last), new.get((row, latest))), f"{area.sheet} row {row} is stale"
            years = [(row, column) for column in earlier if (row, column) not in formulas]
            is_typed = 2 * sum(at in old for at in years) < len(years)
            yield from (Cell(area.sheet, row, at) for at in columns.values() if not (is_typed and (row, at) in old))
