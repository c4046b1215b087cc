"""The user's own sheets of an original: which they are, and copying them into the new workbook."""

import io
from collections.abc import Callable, Mapping, Sequence
from itertools import count

import xlsxwriter

from assa_xl.cells import Block, Cell, Value
from assa_xl.errors import InputError, Problem
from assa_xl.excel.xlsx import Package
from assa_xl.legacy.finding.conversion import Conversion
from assa_xl.legacy.reading.source import Legacy
from assa_xl.sheets.charts.standard import CHARTS
from assa_xl.workbook.reading.locate import label_text

_MACROS = ("macros", "copyright", "copyrightmacro", "initializer")


def own_sheets(source: Legacy, conversion: Conversion, package: Package, notices: list[Problem]) -> list[str]:
    """All but the model's sheets, and its charts and macros, which are known by their names."""
    design = conversion.inputs.design
    stock = {*_MACROS, *(label_text(chart.sheet) for chart in CHARTS)}
    stock |= {f"{name} - {label_text(group)}" for name in stock for group in design.groups}
    taken = {name.lower() for name in (*package.sheet_names(), *package.chart_sheet_names())}
    others = [name for name in source.sheet_names() if name not in conversion.sheets.values()]
    used = [name for name in others if source.values(name) or source.formula_cells(name)]
    charts = source.chart_sheet_names()
    movable = used if source.is_xls else (*used, *charts)
    own = [name for name in movable if label_text(name) not in stock and name.lower() not in taken]
    if left_charts := [name for name in charts if name not in own]:
        message = "not carried over, with any changes of yours. The new workbook has the standard charts"
        advice = ". To bring a chart sheet of your own, save the original as .xlsx or .xlsm and convert that"
        notices.append(Problem("Chart sheets", f"{', '.join(left_charts)}: {message}{advice * source.is_xls}"))
    if left := [name for name in used if name not in own and _would_be_missed(source, name)]:
        message = "not carried over, because the name is that of a sheet of the model. Rename any that is your own"
        notices.append(Problem(", ".join(left), message))
    if empty := [name for name in others if name not in used and label_text(name) not in stock]:
        notices.append(Problem(", ".join(empty), "not carried over, because no cell is filled"))
    return own


def _would_be_missed(source: Legacy, sheet: str) -> bool:
    """A sheet with numbers, or a list of contents that is not ours."""
    values = source.values(sheet)
    is_own_list = label_text(sheet) == "contents" and not str(values.get((1, 1))).endswith(": Contents")
    return is_own_list or float in map(type, values.values())


def copy_sheets(
    source: Legacy, package: Package, names: Sequence[str], formulas: Mapping[Cell, str], rewrite: Callable[[str], str]
) -> list[Problem]:
    """`formulas` are those that stay formulas, as rewritten. Every other formula gives way to its stored value."""
    if not names:
        return []
    worksheets = [name for name in names if name in source.sheet_names()]
    why_plain = ""
    if original := source.as_package():
        try:
            donor = Package.from_bytes(original.to_bytes(), original.label)
            for sheet in worksheets:
                _rewrite_cells(source, donor, sheet, formulas)
            package.add_sheets(donor, names, rewrite)
            return []
        except InputError as error:
            why_plain = error.problems[0].message.rstrip(".")
    donor = plain_sheets({sheet: {} for sheet in worksheets})
    for sheet in worksheets:
        donor.write([Block(sheet, *at, [[value]]) for at, value in source.values(sheet).items()])
    package.add_sheets(donor, worksheets)
    for sheet in worksheets:
        own = {cell[1:]: text for cell, text in formulas.items() if cell.sheet == sheet and not text.startswith("{")}
        package.write_formulas(sheet, own)
    message = f"carried over without formats, charts or array formulas: {why_plain or source.why_no_formulas}"
    return [Problem(", ".join(names), message)]


def _rewrite_cells(source: Legacy, donor: Package, sheet: str, formulas: Mapping[Cell, str]) -> None:
    old, values = dict(donor.formulas(sheet)), source.values(sheet)
    new = {at: formulas.get(Cell(sheet, *at)) for at in {*old, *source.formula_cells(sheet)}}
    donor.write([Block(sheet, *at, [[values.get(at)]]) for at, text in new.items() if text is None])
    donor.write_formulas(sheet, {at: text for at, text in new.items() if text not in (None, old.get(at))})


def plain_sheets(sheets: Mapping[str, Mapping[str, int]]) -> Package:
    """Empty but for any headings, which are given with the widths of their columns."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True, "bottom": 1})
        for name, columns in sheets.items():
            sheet = workbook.add_worksheet(name)
            for k, (heading, width) in enumerate(columns.items()):
                sheet.set_column(k, k, width)
                sheet.write_string(0, k, heading, bold)
    return Package.from_bytes(file.getvalue(), "the carried sheets")


def free_name(package: Package, title: str) -> str:
    taken = {name.lower() for name in package.sheet_names()}
    return next(name for k in count(1) if (name := f"{title} {k}" if k > 1 else title).lower() not in taken)


def add_listing(package: Package, title: str, columns: Mapping[str, int], lines: Sequence[Sequence[Value]]) -> str:
    """Returns the name of the new sheet."""
    name = free_name(package, title)
    package.add_sheets(plain_sheets({name: columns}), [name])
    package.write([Block(name, 2, 1, lines)])
    return name
