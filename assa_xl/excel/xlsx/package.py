"""An .xlsx or .xlsm file held in memory."""

import os
import stat
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from assa_xl.cells import LAST_COLUMN, LAST_ROW, Area, Block, DefinedName, Position, Value
from assa_xl.errors import Problem, raise_any, refuse
from assa_xl.excel.calc.features import Features
from assa_xl.excel.looks import Looks
from assa_xl.excel.xlsx import caches
from assa_xl.excel.xlsx.archive import Archive, check_file_size
from assa_xl.excel.xlsx.blocks import snapshot
from assa_xl.excel.xlsx.book import Book, Tab, is_workbook_suffix
from assa_xl.excel.xlsx.colours import Rgb, font_colours
from assa_xl.excel.xlsx.controls import Controls, read_controls
from assa_xl.excel.xlsx.features import read_features
from assa_xl.excel.xlsx.links import links, remove_linked
from assa_xl.excel.xlsx.looks import Styles
from assa_xl.excel.xlsx.saving import Write, real_path, same_file, write_together
from assa_xl.excel.xlsx.settings import Settings
from assa_xl.excel.xlsx.sheet import Sheet
from assa_xl.excel.xlsx.transplant import Transplant


class Package:
    """A `Document` that changes only the cells it is given, and keeps every other part as it was."""

    def __init__(self, archive: Archive) -> None:
        self.label = archive.label
        self._on_disk: dict[Path, bytes] = {}
        self._load(archive)

    def _load(self, archive: Archive) -> None:
        self._book = Book(archive)
        worksheets = [tab for tab in self._book.tabs if tab.kind == "worksheet"]
        self._sheets = {tab.name.lower(): Sheet(self._book, tab) for tab in worksheets}
        self._unsettled = False
        self._styles: Styles | None = None

    @classmethod
    def open(cls, path: Path) -> "Package":
        data = read_file(path)
        package = cls.from_bytes(data, str(path))
        package._on_disk[real_path(path)] = data
        return package

    @classmethod
    def from_bytes(cls, data: bytes, label: str) -> "Package":
        """`label` stands for the file in messages."""
        return cls(Archive(data, label))

    @property
    def macro_enabled(self) -> bool:
        return self._book.suffix.endswith("m")

    def sheet_names(self) -> Sequence[str]:
        return [sheet.name for sheet in self._sheets.values()]

    def defined_names(self) -> Sequence[DefinedName]:
        return list(self._book.names)

    @contextmanager
    def _sheet(self, name: str) -> Iterator[Sheet]:
        sheet = self._sheets.get(name.lower())
        if sheet is None:
            raise refuse(self.label, f"the workbook has no worksheet called '{name}'.")
        with self._book.archive.reading(f"sheet '{sheet.name}'"):
            yield sheet

    def values(self, sheet: str) -> Mapping[Position, Value]:
        """A snapshot, which later writes leave as it is."""
        with self._sheet(sheet) as found:
            return found.values()

    def formulas(self, sheet: str) -> Mapping[Position, str]:
        with self._sheet(sheet) as found:
            return found.formulas()

    def features(self) -> Features:
        """Reads every sheet, so ask only when a formula needs them."""
        return read_features(self._book, self._sheets.values())

    def looks(self, sheet: str) -> Looks:
        with self._sheet(sheet) as found:
            self._styles = self._styles or Styles(self._book)
            return self._styles.looks(found)

    def controls(self) -> Controls:
        frames = {}
        for name in self._sheets:
            with self._sheet(name) as sheet:
                frames[sheet.name] = sheet.layout()[0].frame
        return read_controls(self._book, frames)

    @property
    def settings(self) -> Settings:
        return Settings(self._book)

    def font_colours(self, sheet: str) -> Mapping[Position, Rgb]:
        """Of the cells, empty ones too, whose font has a colour of its own."""
        with self._sheet(sheet) as found:
            by_style = font_colours(self._book)
            return {at: by_style[style] for at, style in found.styles() if style in by_style}

    def write(self, blocks: Sequence[Block]) -> None:
        """Later blocks win over earlier ones. If any block is refused, none is written."""
        by_sheet: dict[str, list[Block]] = {}
        for block in blocks:
            with self._sheet(block.sheet) as sheet:
                if any(map(len, block.rows)):
                    by_sheet.setdefault(sheet.name, []).append(snapshot(block, sheet.name))
        problems: list[Problem] = []
        for name, own in by_sheet.items():
            with self._sheet(name) as sheet:
                problems += sheet.problems(own)
        raise_any(problems)
        for name, own in by_sheet.items():
            self._sheets[name.lower()].write(own)
            self._unsettled = True

    def write_formulas(self, sheet: str, formulas: Mapping[Position, str]) -> None:
        """Each replaces what its cell held, and has no result until one is written."""
        self.write([Block(sheet, *at, [[None]]) for at in formulas])
        with self._sheet(sheet) as found:
            found.put_formulas(formulas)

    def write_array(self, area: Area, formula: str) -> None:
        """An array formula, in place of what its cells held."""
        self.write([Block(*area[:3], [[None] * area.width] * area.height)])
        with self._sheet(area.sheet) as found:
            found.put_formulas({area[1:3]: formula}, f' t="array" ref="{area.address().rpartition("!")[2]}"')

    def format_like(self, sheet: str, models: Mapping[Position, Position]) -> None:
        """Empty each cell, and give it the format of another."""
        self.write([Block(sheet, *at, [[None]]) for at in models])
        with self._sheet(sheet) as found:
            found.format_like(models)

    def chart_sheet_names(self) -> Sequence[str]:
        return [tab.name for tab in self._book.tabs if tab.kind == "chartsheet"]

    def _settle(self) -> None:
        """Bring the archive up to date with the writes, and with all that follows from them."""
        if not self._unsettled:
            return
        for name in self._sheets:
            with self._sheet(name) as sheet:
                sheet.store()
        if any(sheet.lost_formula for sheet in self._sheets.values()):
            remove_linked(self._book.archive, self._book.part, "calcChain")
        if any(sheet.lost_result for sheet in self._sheets.values()):
            self._book.recalculate_on_load()
        written = [area for sheet in self._sheets.values() for area in sheet.written]
        changed = {key for key, sheet in self._sheets.items() if sheet.changed}
        sources = caches.Sources(self._book, self._sheets, written, changed)
        caches.refresh_charts(sources, self._book.tabs)
        caches.refresh_pivots(sources)
        self._unsettled = False

    def add_sheets(self, donor: "Package", names: Sequence[str], rewrite: Callable[[str], str] = str) -> None:
        """Append copies of the donor's sheets, with the names that point at them, or change nothing.

        `rewrite` is applied to the formulas that are not in cells: those of charts, names and rules.
        """
        if not names:
            return
        self._settle()
        donor._settle()
        archive = self._book.archive.copy()
        with archive.reading("a part that the new sheets need"):
            Transplant(donor._book, Book(archive), rewrite).add(names)
        merged = Package(archive)
        merged._drop_foreign_results(merged._book.tabs[len(self._book.tabs) :])
        self._load(archive)

    def _drop_foreign_results(self, added: Sequence[Tab]) -> None:
        """What new sheets draw from the old ones was worked out from the donor's cells, not from these."""
        new = [tab.name for tab in added if tab.kind == "worksheet"]
        old = {key: sheet for key, sheet in self._sheets.items() if sheet.name not in new}
        everything = [Area(sheet.name, 1, 1, LAST_ROW, LAST_COLUMN) for sheet in old.values()]
        sources = caches.Sources(self._book, self._sheets, everything, set(old))
        if sources.may_have_changed({text for name in new for text in self.formulas(name).values()}):
            self.write([Block(name, *at, [[None]], cached=True) for name in new for at in self.formulas(name)])
        self._settle()
        caches.refresh_charts(sources, added)

    def replace_chart(self, donor: "Package", sheet: str, data: str) -> bool:
        """Put the donor's chart in place of the one on `sheet` that reads the sheet `data`, if there is one."""
        if ours := self._charts_reading(sheet, data):
            (new,) = donor._charts_reading(sheet, data)
            self._book.archive.put_xml(ours[0], donor._book.archive.xml(new))
        return bool(ours)

    def _charts_reading(self, sheet: str, data: str) -> list[str]:
        """The parts of those charts on `sheet` whose series read only the sheet `data`, or one that was deleted."""
        archive = self._book.archive
        tabs = [tab for tab in self._book.tabs if tab.name.lower() == sheet.lower()]
        drawings = [link.part for tab in tabs for link in links(archive, tab.part, "drawing")]
        parts = [link.part for drawing in drawings for link in links(archive, drawing, "chart")]

        def is_ours(reference: str) -> bool:
            if reference.startswith('"'):  # LibreOffice saves a series' name as a formula of plain text
                return True
            area = Area.parse(reference)
            return area.sheet.lower() == data.lower() if area else "#REF!" in reference

        series = {part: archive.xml(part).iterfind(".//{*}ser//{*}f") for part in parts}
        return [part for part in parts if all(is_ours(each.text or "") for each in series[part])]

    def to_bytes(self) -> bytes:
        self._settle()
        return self._book.archive.to_bytes()

    def check_name(self, path: Path) -> None:
        suffix = Path(path).suffix.lower()
        if real_path(path) not in self._on_disk and is_workbook_suffix(suffix) and suffix != self._book.suffix:
            raise refuse(path, f"Excel opens this workbook only if its name ends in {self._book.suffix}.")

    def save(self, path: Path, *, overwrite: bool = True, along_with: Sequence[Write] = ()) -> None:
        """Refuses to replace a file that someone else has saved since this package read or wrote it."""
        self.check_name(path)
        target = real_path(path)

        def check_unchanged() -> None:
            for known, content in self._on_disk.items():
                if same_file(known, target) and not _holds(target, content):
                    message = "the file has changed since it was read, so it was left as it is. Run again."
                    raise refuse(path, message)

        data = self.to_bytes()
        write_together([*along_with, Write(path, data, overwrite, check_unchanged)])
        self._on_disk = {known: old for known, old in self._on_disk.items() if not same_file(known, target)}
        self._on_disk[target] = data


def _holds(path: Path, content: bytes) -> bool:
    return path.stat().st_size == len(content) and path.read_bytes() == content


def read_file(path: Path) -> bytes:
    try:
        status = os.stat(path)
        if stat.S_ISDIR(status.st_mode):
            raise refuse(path, "this is a folder, not a workbook.")
        if not stat.S_ISREG(status.st_mode):
            raise refuse(path, "this is a device or a pipe, not a workbook.")
        if Path(path).name.startswith("~$"):
            raise refuse(path, "this is the marker that Excel keeps beside an open workbook, not the workbook.")
        check_file_size(status.st_size, str(path))
        return Path(path).read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        raise refuse(path, "there is no such file.") from None
    except PermissionError:
        raise refuse(path, "the file is locked by another program, or you may not read it.") from None
    except OSError as error:
        raise refuse(path, f"the file cannot be read: {error.strerror}.") from None
