"""Putting a comparison on its sheet. No other sheet's values change."""

import math
from collections.abc import Iterable, Iterator, Sequence

from assa_xl.analysis.comparison import Comparison, Difference
from assa_xl.cells import Area, Value
from assa_xl.excel.calc.names import Names
from assa_xl.excel.xlsx import Package
from assa_xl.projection import EVERYONE
from assa_xl.sheets.charts.drawing import Chart
from assa_xl.sheets.reports.comparison import (
    ANNEX_STATUS,
    CHANGES,
    FORMER_CHARTS,
    INTERVALS,
    LIMITS,
    PROGRAMMES,
    STATUS,
    TOTALS,
    Panel,
    Shown,
    charts,
    difference_title,
    panels,
    programmes,
    summed,
    tables,
)
from assa_xl.sheets.tables import Report, Table, Unit
from assa_xl.workbook.book import Book
from assa_xl.workbook.ours.sheets import own_area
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


def limits(comparison: Comparison) -> Iterator[tuple[str, list[float]]]:
    """After draws: a label, and for each flow the median, low and high of what a later scenario averts."""
    flows = [each.indicator for each in summed(comparison.design)]
    for group in comparison.groups if comparison.intervals else ():
        for name in list(comparison.projections)[1:]:
            ends = (comparison.averted_limits(name, flow, group)[:, -1].tolist() for flow in flows)
            yield name if group == EVERYONE else f"{name} - {group}", [number for each in ends for number in each]


def programme_lines(comparison: Comparison) -> Iterator[tuple[str, int, list[float]]]:
    """Each scenario's condom use, number on ART and the like: a year after the scenarios part, and in the last year."""
    years, shown = comparison.years, programmes(comparison.design)
    soon = [comparison.parting + 1] if years[0] < comparison.parting < years[-1] - 1 else []
    for year in (*soon, years[-1]):
        for name in comparison.projections:
            yield name, year, [float(comparison.by_year(name, each.statistic)[year - years[0]]) for each in shown]


def _line(label: str, values: Iterable[float]) -> list[Value]:
    return [label, *(float(value) + 0.0 if math.isfinite(value) else None for value in values)]


def _is_harm(comparison: Comparison, indicator: str) -> bool:
    """Whether the largest difference in the last year is for the worse."""
    return max((float(comparison.averted(name, indicator)[-1]) for name in comparison.projections), key=abs) < 0


def _by_year(comparison: Comparison, panel: Panel) -> Iterator[list[Value]]:
    indicator, names = panel.statistic.indicator, list(comparison.projections)
    sign = -1 if panel.total == "difference" and _is_harm(comparison, indicator) else 1
    first = difference_title(panel.statistic, sign < 0) if panel.total == "difference" else "Year"
    yield _line(first, comparison.years)
    for name in names:
        values = comparison.averted(name, indicator) if panel.total else comparison.by_year(name, panel.statistic)
        yield _line(name, sign * values)
    for name in names[1:] if panel.total == "difference" and comparison.intervals else ():
        ends = (sign * comparison.averted_limits(name, indicator)[1:])[::sign]
        yield from (_line(f"{name}: {limit}", values) for limit, values in zip(LIMITS[1:], ends, strict=True))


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


def _add_sheets(package: Package, book: Book, groups: int) -> dict[str, Table]:
    """The tables, wherever they are. Those that a Comparison sheet of the first release lacks go on another."""
    every = tables(book.design, groups)
    former, annex = tables(book.design, groups, added=False), tables(book.design, groups, former=False)
    for wanted in (every, former, annex):
        add_sheet(package, book.inputs, list(wanted.values()))
    return every | annex if own_area(Names(package), ANNEX_STATUS) else every


def _draw(package: Package, book: Book, comparison: Comparison, layout: dict[str, Table]) -> None:
    places = {name: report_place(book, table) for name, table in layout.items() if isinstance(table, Report)}
    harm = [each.indicator for each in summed(book.design) if _is_harm(comparison, each.indicator)]
    shown = Shown(list(comparison.projections), comparison.years, comparison.parting, harm, bool(comparison.intervals))
    former = [sheet for sheet in FORMER_CHARTS.values() if sheet in package.sheet_names() and ANNEX_STATUS in layout]
    by_sheet: dict[str, list[Chart]] = {}
    for chart in charts(book.design, places, shown, former):
        data = chart.plots[0].y
        assert isinstance(data, Area)
        by_sheet.setdefault(data.sheet, []).append(chart)
    for own in by_sheet.values():
        book.notices += draw_charts(package, book, own)


def enter_comparison(package: Package, book: Book, comparison: Comparison) -> None:
    layout = _add_sheets(package, book, len(comparison.groups))
    _draw(package, book, comparison, layout)
    write_report(book, layout[TOTALS], [_line(*each) for each in totals(comparison)])
    write_report(
        book, layout[INTERVALS], [_line(*each) for each in limits(comparison)] or [["No draws were asked for"]]
    )
    lines = [_line(name, [year, *numbers]) for name, year, numbers in programme_lines(comparison)]
    write_report(book, layout[PROGRAMMES], lines)
    for panel in panels(book.design):
        years, *lines = _by_year(comparison, panel)
        write_report(book, layout[panel.years_name], [years])
        write_report(book, layout[panel.name], lines)
    write_report(book, layout[CHANGES], shortened(layout[CHANGES], list(_changes(comparison))))
    status = f"Compared with {comparison.first}, {period(comparison)}."
    status += f" Intervals are from {comparison.source}." * bool(comparison.source)
    for name in (name for name in (STATUS, ANNEX_STATUS) if name in layout):
        stamp(book.state, name, status, book.inputs, fitted=bool(comparison.intervals))
    book.settle()
