"""Pasting a province into a lite or full workbook. Nothing reaches the disk until all of it has worked."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from assa_xl.cells import Block, Cell, Value
from assa_xl.compiling.kernels import Array
from assa_xl.errors import InputError, Problem, refuse
from assa_xl.excel.xlsx import Package
from assa_xl.inputs.changes import still_set
from assa_xl.inputs.defaults import default_inputs, template_listings, with_listings
from assa_xl.inputs.input_set import InputSet
from assa_xl.outputs.life_table import divide
from assa_xl.projection import EVERYONE, Projection, plan
from assa_xl.sheets.tables import Input, Place
from assa_xl.sheets.variants.provinces import MODEL, PROVINCES, is_pasted
from assa_xl.workbook.book import Book
from assa_xl.workbook.files import open_book
from assa_xl.workbook.provinces.dividing import part_of
from assa_xl.workbook.provinces.marks import REGION, mark_region
from assa_xl.workbook.provinces.source import Province
from assa_xl.workbook.reading.links import shown
from assa_xl.workbook.results_sheet import blocks

_ONCE_FREE = "YearIntroduced[Social marketing]"  # in use on the Fit sheet of the first release
_COMPARED = (2008, 2025)  # the last year of the surveys, and of the demographic basis


def paste(province: Province, path: Path) -> tuple[Package, str, list[Problem]]:
    """The destination, projected again but not yet saved; what was done; and notices."""
    with _naming(path):
        package, before = open_book(path)
        if not before.design.takes_provinces:
            raise refuse(path, f"this is {before.design.title}, but a province goes into ASSA2008 lite or full.")
        notices = _enter(before, province)
        # The tables may now have other years, so the workbook is read afresh.
        book = Book(package, str(path))
        if book.state.get(REGION) != province.code and book.state.get("Stored"):
            book.state.save("Stored", None)
            notices.append(Problem(str(path), "the stored population was another region's, so it is discarded"))
        stood = book.state.get("Year")
        year = max(int(stood) if isinstance(stood, float) else 0, book.inputs.start_year)
        message = f"Pasted {PROVINCES[province.code]} into {book.design.title}, which stands at {year}."
        caveat = ""
        if len(book.design.groups) > 1:
            distance = _distance(book.inputs, province.lite)
            caveat = f"groups approximated; as pasted, {distance}"
            notices.append(Problem(str(path), "the Fit sheet is left as it is. Review it before you calibrate"))
            message += f" Its division among the groups is an approximation: {distance}."
        mark_region(book, province.code, caveat)
        book.write(book.project(to=year))
    return package, message, list(_located(path, [*notices, *book.notices]))


def _located(path: Path, problems: Iterable[Problem]) -> Iterator[Problem]:
    """Two workbooks are in play, so a cell of the destination comes with the name of its file."""
    for each in problems:
        yield Problem(f"[{path.name}]", str(each)) if "!" in each.where and each.where != str(path) else each


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(_located(path, error.problems)) from None


def _enter(book: Book, province: Province) -> list[Problem]:
    inputs, notices = book.inputs, []
    written: list[Block] = []
    for name, table in book.design.inputs.items():
        if not is_pasted(table):
            continue
        values = part_of(province, table)
        if name not in inputs.places:
            if not np.isnan(values).all():
                raise refuse(book.label, f"the workbook has lost the table {name}, so it cannot be pasted into")
            continue
        place = inputs.places[name]
        if typed := _formulas(book, table, place):
            message = f"{table.title}: pasted values replace {len(typed):,} of your formulas, starting here"
            notices.append(Problem(str(typed[0]), message))
        if table.by_year:
            written += _by_year(book, place, values, province.lite.first_years[table.base_name])
        else:
            written += _cells(book, table, place, values)
    book.put([*written, *_fit_sheet(book, province.code)])
    book.settle()
    notices += still_set(inputs, [(name, None) for name, table in book.design.inputs.items() if is_pasted(table)])
    return [*book.notices, *notices]


def _formulas(book: Book, table: Input, place: Place) -> list[Cell]:
    black = {place.cell(*at)[1:] for at in table.remainders}
    inside = (at for at in book.document.formulas(place.sheet) if at[0] in place.rows and at[1] in place.columns)
    return [Cell(place.sheet, *at) for at in sorted(inside) if at not in black]


def _cells(book: Book, table: Input, place: Place, values: Array) -> Iterator[Block]:
    rows = [[shown(table, value) for value in row] for row in values.tolist()]
    if not table.remainders:
        yield from blocks(place, rows)
        return
    for i, j in np.ndindex(values.shape):
        yield Block(*place.cell(i, j), [[rows[i][j]]], cached=(i, j) in table.remainders)


def _by_year(book: Book, place: Place, values: Array, first: int) -> Iterator[Block]:
    """The table gets the province's years: further ones go to its right, and spare ones are emptied."""
    count, last = values.shape[1], place.columns[-1]
    added = range(last + 1, last + 1 + count - len(place.columns))
    whole = Place(place.sheet, [place.rows[0] - 1, *place.rows], [*place.columns, *added])
    held = (*book.document.values(place.sheet), *book.document.formulas(place.sheet))
    if taken := [at for at in held if at[1] in added and at[0] in whole.rows]:
        raise refuse(Cell(place.sheet, *min(taken)), "the province has more years, which need this cell. Move it")
    spare: list[Value] = [None] * (len(whole.columns) - count)
    rows = [[float(year) for year in range(first, first + count)], *values.tolist()]
    yield from blocks(whole, [[*row, *spare] for row in rows], last if added else None)


def _fit_sheet(book: Book, code: str) -> Iterator[Block]:
    """A lite workbook gets the province's Fit sheet, unless the user has changed the one it came with."""
    inputs, new = book.inputs, template_listings(f"provinces/{code}")
    if len(book.design.groups) > 1 or not all(name in inputs.places for name in new):
        return
    wanted = with_listings(inputs, new).listings
    national = default_inputs(MODEL).listings
    lines = tuple((key, "Yes" if key == _ONCE_FREE else use, *rest) for key, use, *rest in national["FitParameters"])
    as_made = (national, {**national, "FitParameters": lines}, wanted)
    if any(all(inputs.listings[name] == known[name] for name in new) for known in as_made):
        for name in new:
            place, rows = inputs.places[name], wanted[name]
            blank = (None,) * len(place.columns)
            yield from blocks(place, [*rows, *[blank] * (len(place.rows) - len(rows))][: len(place.rows)])
    else:
        book.notices.append(Problem(book.label, "the Fit sheet has your own changes, so it is left as it is"))


def _distance(full: InputSet, lite: InputSet) -> str:
    years = sorted({max(year, lite.start_year) for year in _COMPARED})
    ours, theirs = (Projection(plan(each, years[-1])).series[EVERYONE]("hiv_positive") for each in (full, lite))
    gaps = divide(ours - theirs, theirs).round(4) + 0.0
    listed = " and ".join(f"{gaps[year - lite.start_year]:+.2%} in {year}" for year in years)
    return f"the number infected differs from the lite province's by {listed}"
