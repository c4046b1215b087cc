"""Mortality tables for pricing."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from assa_xl.analysis.life_tables import LifeTables, groups_of, require_ages
from assa_xl.cells import Block
from assa_xl.errors import InputError, Problem
from assa_xl.excel.xlsx import Package
from assa_xl.export import csv_text
from assa_xl.jobs.files import Destinations, FilePath, Saved
from assa_xl.outputs.cohorts import CHANCES, EXPECTANCIES
from assa_xl.outputs.indicators import SEXES
from assa_xl.projection import EVERYONE, plan
from assa_xl.sheets.reports.life_tables import ROWS, SHEET
from assa_xl.workbook.book import Book
from assa_xl.workbook.files import open_book
from assa_xl.workbook.life_tables import LifeSheet, find_group
from assa_xl.workbook.provinces.marks import model_title


@dataclass
class Tabulated:
    title: str
    tables: LifeTables
    group: str  # the one on the sheet
    notes: list[Problem]
    saved: Sequence[Saved] = ()

    def records(self) -> Iterator[tuple[Any, ...]]:
        """The sheet's figures, for every group and for both sexes together too."""
        for group in groups_of(self.tables.projection.timeline.inputs.design):
            for indicator in (*CHANCES, *EXPECTANCIES):
                years = self.tables.shown(indicator)
                for sex in SEXES:
                    for age, values in zip(ROWS, self.tables.table(indicator, sex, group, years).tolist(), strict=True):
                        key = indicator, group, sex, str(age).lower()
                        yield from (
                            (*key, *each) for each in zip(years, values, strict=True) if not math.isnan(each[1])
                        )

    def csv_text(self) -> str:
        return csv_text(self.records())


def mortality(
    path: FilePath,
    *,
    select_year: int | None = None,
    group: str | None = None,
    output: FilePath | None = None,
    save: bool = True,
    csv: FilePath | None = None,
) -> Tabulated:
    """Without a year or group, those of the sheet's red cells, or else this year and everyone."""
    package, book = open_book(Path(path))
    require_ages(book.design, path)
    files = Destinations(Path(path), output, save, csv)
    sheet = LifeSheet(package, book.design)
    if files.book and not sheet.is_present:
        book = _with_sheet(package, book)
        sheet = LifeSheet(package, book.design)
    if files.book and (fault := sheet.fault()):
        raise InputError([fault])
    typed = sheet.year if select_year is None else None
    year = (typed or max(date.today().year, book.inputs.start_year)) if select_year is None else select_year
    chosen = sheet.group if group is None else find_group(book.design, group, "--group")
    timeline = plan(book.inputs, book.inputs.start_year)
    tables = LifeTables(timeline, year, where=sheet.year_cell if typed else "--select-year")
    book.note_fresh_start("The life tables come from the assumptions as they now stand, from the start year")
    book.notices += tables.projection.cautions()
    if files.book:
        red = [(sheet.year_cell, None if typed else float(year)), (sheet.group_cell, group and chosen)]
        book.put([Block(*cell, [[value]]) for cell, value in red if cell and value])
        book.put([sheet.block(tables, chosen)])
        book.settle()
    done = Tabulated(model_title(book) + ("" if chosen == EVERYONE else f", {chosen}"), tables, chosen, book.notices)
    done.saved = files.write(package, done.csv_text)
    return done


def _with_sheet(package: Package, book: Book) -> Book:
    from assa_xl.workbook.making.extras import life_tables_donor

    source = Package.from_bytes(life_tables_donor(book.inputs, model_title(book)), "a new workbook")
    package.add_sheets(source, [SHEET])
    return Book(package, book.label)
