"""Hand a chart to XlsxWriter. Its series must be areas by now; `charts.placed` finds those of declared tables."""

from typing import Any

from assa_xl.cells import Area
from assa_xl.sheets.charts.drawing import TITLE_CELL, Chart, Kind, Look, Plot, Scale, Source
from assa_xl.workbook.making.page import Role
from assa_xl.workbook.making.styles import NAVY, Styles

_TOP, _ROWS, _COLUMNS = 2, 31, 16  # the rows above the chart are for buttons
_ROW_PIXELS, _COLUMN_PIXELS = 20, 64
_A4 = 9
_TEXT = {"name": "Calibri", "size": 12, "color": "#262626", "bold": False}
_TYPES = {
    Kind.XY: {"type": "scatter", "subtype": "straight_with_markers"},
    Kind.CATEGORIES: {"type": "line"},
    Kind.PYRAMID: {"type": "bar"},
}


def add_chart_sheet(workbook: Any, chart: Chart, styles: Styles, model: str) -> Any:
    """A worksheet with one chart, which prints on one page. Its title is a cell, where a province can be named."""
    sheet = workbook.add_worksheet(chart.sheet)
    title = Area(chart.sheet, *TITLE_CELL, *TITLE_CELL)
    sheet.write_string(title.top - 1, title.left - 1, f"{model}: {chart.title}", styles(Role.REMARK, "General"))
    drawn = draw(workbook, chart, title)
    drawn.set_size({"width": _COLUMNS * _COLUMN_PIXELS - 2, "height": _ROWS * _ROW_PIXELS - 2})
    sheet.insert_chart(_TOP, 0, drawn, {"description": chart.title})
    if chart.note:
        sheet.write_string(_TOP + _ROWS, 0, chart.note, styles(Role.REMARK, "General"))
    sheet.hide_gridlines(2)
    sheet.set_tab_color(NAVY)
    sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.set_margins(0.4, 0.4, 0.5, 0.7)
    sheet.set_footer("&L&A&R&F")
    sheet.print_area(_TOP, 0, _TOP + _ROWS, _COLUMNS - 1)
    sheet.fit_to_pages(1, 1)
    sheet.center_horizontally()
    return sheet


def draw(workbook: Any, chart: Chart, title: Area | None = None) -> Any:
    """The chart, to be inserted in any sheet. Its stored numbers are those written to the workbook so far."""
    drawn = lines = workbook.add_chart(_TYPES[chart.kind])
    plots = sorted(chart.plots, key=lambda plot: not plot.look.filled)
    if plots[0].look.filled:
        drawn = workbook.add_chart({"type": "area", "subtype": "stacked"})
        if not plots[-1].look.filled:
            drawn.combine(lines)
    for plot in plots:
        (drawn if plot.look.filled else lines).add_series(_series(workbook, chart.kind, plot))

    x, y = _axis(chart.x), _axis(chart.y) | {"major_gridlines": {"visible": True, "line": {"color": "#E3E3E3"}}}
    if chart.y.log:
        y["crossing"] = "min"
    if chart.kind is Kind.PYRAMID:
        x, y = y, x | {"major_tick_mark": "none"}
    drawn.set_x_axis(x)
    drawn.set_y_axis(y)
    name = _reference(title) if title else chart.title
    drawn.set_title({"name": name, "name_font": _TEXT | {"size": 15, "bold": True, "color": NAVY}})
    unseen = [k for k, plot in enumerate(plots) if not plot.look.colour or plot.name == ""]
    seen = len(plots) - len(unseen)
    side = "right" if seen > 4 else "bottom"
    drawn.set_legend({"none": seen == 1, "position": side, "font": _TEXT, "delete_series": unseen})
    drawn.set_chartarea({"border": {"none": True}})
    drawn.show_blanks_as("gap")
    drawn.show_hidden_data()
    return drawn


def _axis(scale: Scale) -> dict[str, Any]:
    return {
        "name": scale.title,
        "name_font": _TEXT,
        "num_font": _TEXT,
        "num_format": scale.format,
        "min": scale.low,
        "max": scale.high,
        "log_base": 10 if scale.log else None,
        "label_position": "low",
        "line": {"color": "#7F7F7F"},
        "major_gridlines": {"visible": False},
    }


def _series(workbook: Any, kind: Kind, plot: Plot) -> dict[str, Any]:
    series = {
        "name": plot.name if isinstance(plot.name, str) else _reference(plot.name),
        "categories": _reference(plot.x),
        "categories_data": _numbers(workbook, plot.x) if kind is Kind.XY else None,
        "values": _reference(plot.y),
        "values_data": _numbers(workbook, plot.y),
    }
    if kind is Kind.PYRAMID:
        return series | _fill(plot.look) | {"gap": 12, "overlap": 100}
    return series | (_fill(plot.look) if plot.look.filled else _stroke(plot.look))


def _fill(look: Look) -> dict[str, Any]:
    return {"fill": {"color": look.colour} if look.colour else {"none": True}, "border": {"none": True}}


def _stroke(look: Look) -> dict[str, Any]:
    line = {"color": look.colour, "width": look.width, "dash_type": look.dash} if look.dash else {"none": True}
    marker = {"type": look.marker, "size": 8, "border": {"color": look.colour}, "fill": {"color": look.colour}}
    if look.marker in ("x", "plus", "star"):
        marker["fill"] = {"none": True}  # Excel would fill the square round it
    return {"line": line, "marker": marker if look.marker else {"type": "none"}}


def _reference(source: Source) -> str:
    assert isinstance(source, Area), f"{source} has not been placed"
    return f"={source.address('$')}"


def _numbers(workbook: Any, source: Source) -> list[float | None]:
    """XlsxWriter would store a formatted empty cell as text, and with any text Excel plots x as 1, 2, 3."""
    assert isinstance(source, Area)
    sheet = workbook.get_worksheet_by_name(source.sheet)
    rows = sheet.table if sheet else {}
    return [
        getattr(rows.get(row, {}).get(column), "number", None)
        for row in range(source.top - 1, source.bottom)
        for column in range(source.left - 1, source.right)
    ]
