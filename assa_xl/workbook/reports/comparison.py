"""Putting a comparison on its sheet. No other sheet's values change."""

import math
from collections.abc import Iterator, Sequence

from assa_xl.analysis.comparison import Comparison, Difference
from assa_xl.cells import Value
from assa_xl.excel.xlsx import Package
from assa_xl.projection import EVERYONE
from assa_xl.sheets.reports.comparison import CHANGES, STATUS, TOTALS, Panel, charts, panels, summed, tables
from assa_xl.sheets.tables import Unit
from assa_xl.workbook.book import Book
from assa_xl.workbook.reports.tables import add_sheet, draw_charts, report_place, shortened, write_report
from assa_xl.workbook.stamps import stamp

_FEW = 6  # cells of one table; more than these share a line


def period(comparison: Comparison) -> str:
    """Which flows the totals hold."""
    first, last = comparison.years[0], comparison.years[-1]
    flows = f"the flows of {first} to {last - 1}" if last > first else "no flows"
    return f"from 1 July {first} to 1 July {last} ({flows})"


def totals(comparison: Comparison) -> Iterator[tuple[str, list[float]]]:
    """A label, the total of each flow, and then how much of each is averted."""
    flows = summed(comparison.design)
    for group in comparison.groups:
        for name in comparison.projections:
            measures = (comparison.so_far, comparison.averted)
            numbers = [float(measure(name, each.indicator, group)[-1]) for measure in measures for each in flows]
            yield name if group == EVERYONE else f"{name} - {group}", numbers


def _by_year(comparison: Comparison, panel: Panel) -> Iterator[list[Value]]:
    _, indicator, sex, ages = panel.statistic
    for name, projection in comparison.projections.items():
        series = projection.series[EVERYONE]
        values = comparison.averted(name, indicator) if panel.averted else series(indicator, sex, ages)
        yield [name, *(value if math.isfinite(value) else None for value in values.tolist())]


def _changes(comparison: Comparison) -> Iterator[Sequence[Value]]:
    inputs = comparison.workbook.inputs
    for name in comparison.projections:
        yield [name]
        grouped: dict[tuple[int, str], list[Difference]] = {}
        for difference in comparison.differences(name):
            grouped.setdefault((difference.year, difference.cell[0]), []).append(difference)
        if not grouped:
            yield ["    No change"]
        for (year, table_name), found in grouped.items():
            table = inputs.design.inputs[table_name]
            for part in [found] if len(found) > _FEW else [[each] for each in found]:
                key = table_name if len(part) > 1 else inputs.key(table, *part[0].cell[1:])
                old, new = [each.workbook for each in part], [each.scenario for each in part]
                yield [f"    {key}", float(year), float(len(part)), _span(table.unit, old), _span(table.unit, new)]


def _span(unit: Unit, values: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys(unit.show(float(f"{end:.6g}")) for end in (min(values), max(values))))


def enter_comparison(package: Package, book: Book, comparison: Comparison) -> None:
    layout = tables(book.design, len(comparison.groups))
    add_sheet(package, book.inputs, list(layout.values()))
    places = {name: report_place(book, table) for name, table in layout.items() if name != STATUS}
    drawn = list(charts(book.design, places, len(comparison.projections), comparison.years))
    book.notices += draw_charts(package, book, drawn)
    write_report(book, layout[TOTALS], [[label, *numbers] for label, numbers in totals(comparison)])
    for panel in panels(book.design):
        write_report(book, layout[panel.years_name], [["Year", *map(float, comparison.years)]])
        write_report(book, layout[panel.name], list(_by_year(comparison, panel)))
    write_report(book, layout[CHANGES], shortened(layout[CHANGES], list(_changes(comparison))))
    stamp(book.state, STATUS, f"Compared with {comparison.first}, {period(comparison)}.", book.inputs)
    book.settle()
