"""The chart sheets."""

from collections.abc import Iterator
from dataclasses import replace

from assa_xl.inputs.input_set import InputSet
from assa_xl.sheets.charts.drawing import Cells, Chart, Plot, Source
from assa_xl.sheets.titles import with_group


def charts_of(inputs: InputSet) -> Iterator[Chart]:
    """Each chart for everyone, and then for each population group, where the design has the table it starts with."""
    groups = dict.fromkeys(("", *inputs.design.groups))
    wanted = [(chart, group) for chart in inputs.design.charts for group in groups if chart.by_group or not group]
    for chart, group in sorted(wanted, key=lambda each: each[0].groups_last and each[1] != ""):
        if _is_own(chart.plots[0].y, inputs, group):
            yield placed(chart, inputs, group)


def placed(chart: Chart, inputs: InputSet, group: str = "") -> Chart:
    """With areas for its series. A group's chart leaves out the nation's surveys, which say nothing of that group."""

    def area(source: Source) -> Source:
        if not isinstance(source, Cells):
            return source
        table = inputs.design.tables[inputs.design.name_in(group, source.table)]
        return source.area(table, inputs.place(table))

    plots = tuple(
        Plot(name if isinstance(name, str) else area(name), area(x), area(y), look)
        for name, x, y, look in chart.plots
        if _is_own(y, inputs, group)
    )
    # Left to itself, Excel starts the axis at year 0 once the first year is under five sixths of the last.
    scale = chart.x._replace(low=inputs.start_year // 5 * 5) if chart.from_start else chart.x
    sheet, title = with_group(chart.sheet, group), with_group(chart.title, group)
    return replace(chart, sheet=sheet, title=title, x=scale, plots=plots)


def _is_own(source: Source, inputs: InputSet, group: str) -> bool:
    if not isinstance(source, Cells):
        return True
    table = inputs.design.tables.get(inputs.design.name_in(group, source.table))
    return table is not None and table.group == group
