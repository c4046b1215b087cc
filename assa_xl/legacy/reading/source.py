"""An original workbook, opened for reading only. No macro is run, and every value is the one that the file stores."""

import colorsys
import io
import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from assa_xl.cells import Block, DefinedName, Position, Value
from assa_xl.errors import refuse
from assa_xl.excel.calc.features import Features
from assa_xl.excel.xlsx import identify
from assa_xl.excel.xlsx.colours import Rgb
from assa_xl.excel.xlsx.controls import Controls
from assa_xl.excel.xlsx.package import Package, read_file
from assa_xl.legacy.reading.office import OfficeError, as_xlsx
from assa_xl.legacy.reading.xls import XlsBook

_LITERAL = re.compile(r'"[^"]*"|[\\_*].')  # text and padding in a number format


class Legacy:
    """A `Document` that cannot be written to."""

    def __init__(self, path: Path, data: bytes) -> None:
        self.path = path
        self.data = data
        self._stored = XlsBook(data, str(path)) if identify.is_xls(data) else Package.from_bytes(data, str(path))
        self._package = self._stored if isinstance(self._stored, Package) else None
        self.colours, self.percent_cells = cache(self._colours), cache(self._percent_cells)
        self.formula_cells, self.formulas = cache(self._formula_cells), cache(self._formulas)
        self.why_no_formulas = ""  # set once the formulas of an .xls have been asked for in vain

    def sheet_names(self) -> Sequence[str]:
        return self._stored.sheet_names()

    def chart_sheet_names(self) -> Sequence[str]:
        return self._stored.chart_sheet_names()

    @property
    def is_xls(self) -> bool:
        return isinstance(self._stored, XlsBook)

    @property
    def is_ours(self) -> bool:
        """Whether it has the hidden sheet of an assa-xl workbook."""
        return "assa-xl" in map(str.lower, self.sheet_names())

    def defined_names(self) -> Sequence[DefinedName]:
        return self._stored.defined_names()

    def values(self, sheet: str) -> Mapping[Position, Value]:
        return self._stored.values(sheet)

    def controls(self) -> Controls:
        return self._stored.controls()

    def features(self) -> Features:
        """LibreOffice's copy of an .xls does not keep its way of calculating."""
        package = self.as_package()
        features = package.features() if package else Features()
        if isinstance(self._stored, XlsBook):
            return replace(features, **self._stored.calculation())
        return features

    def _colours(self, sheet: str) -> Mapping[Position, str]:
        """`red` or `blue` for the cells, empty ones too, whose font is a shade of either."""
        return {at: name for at, colour in self._stored.font_colours(sheet).items() if (name := shade(colour))}

    def _percent_cells(self, sheet: str) -> set[Position]:
        """Those whose number format shows a fraction as per cent."""
        stored = self._stored
        codes = stored.number_formats(sheet) if isinstance(stored, XlsBook) else _number_formats(self.data, sheet)
        return {at for at, code in codes.items() if "%" in _LITERAL.sub("", code)}

    def _formula_cells(self, sheet: str) -> set[Position]:
        """Needs no LibreOffice."""
        stored = self._stored
        return stored.formula_cells(sheet) if isinstance(stored, XlsBook) else set(stored.formulas(sheet))

    def _formulas(self, sheet: str) -> Mapping[Position, str]:
        """For an .xls this starts LibreOffice, once. Without it there are none, and `why_no_formulas` says so."""
        wanted = self.formula_cells(sheet)
        package = self.as_package() if wanted else None
        if package is None or sheet.lower() not in map(str.lower, package.sheet_names()):
            return {}
        return {at: text for at, text in package.formulas(sheet).items() if at in wanted}

    def as_package(self) -> Package | None:
        """For formulas and formats only: LibreOffice recalculates the copy that it makes of an .xls."""
        if self._package is None and not self.why_no_formulas:
            try:
                self._package = as_xlsx(self.data, str(self.path))
            except OfficeError as error:
                self.why_no_formulas = str(error)
        return self._package

    def write(self, blocks: Sequence[Block]) -> None:
        raise refuse(self.path, "an original workbook is only read, never changed.")


def _number_formats(data: bytes, sheet: str) -> dict[Position, str]:
    """None if openpyxl cannot read the file, which only leaves the user to confirm a unit."""
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):
            rows = openpyxl.load_workbook(io.BytesIO(data), read_only=True, keep_links=False)[sheet]
            rows.reset_dimensions()
            return {(c.row, c.column): c.number_format for row in rows for c in row if c.value is not None}
    except Exception:
        return {}


def open_legacy(path: Path) -> Legacy:
    """An .xls, .xlsx or .xlsm, whatever its name says."""
    return Legacy(Path(path), read_file(path))


@cache
def shade(colour: Rgb) -> str | None:
    """What a reader would call the colour, if red or blue: dark red and navy count, orange and purple do not."""
    hue, saturation, brightness = colorsys.rgb_to_hsv(*(part / 255 for part in colour))
    if saturation < 0.45 or brightness < 0.5:
        return None
    degrees = hue * 360
    if degrees <= 15 or degrees >= 340:
        return "red"
    return "blue" if 195 <= degrees <= 255 else None
