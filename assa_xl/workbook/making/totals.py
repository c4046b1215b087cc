"""The workbook that `aggregate` writes: results only, for the whole and for each part."""

import re
from collections.abc import Iterator, Mapping, Sequence
from io import BytesIO
from itertools import cycle

from assa_xl.cells import Area
from assa_xl.inputs.input_set import InputSet
from assa_xl.outputs.indicators import Series
from assa_xl.sheets.charts.drawing import BLACK, BLUE, GREEN, ORANGE, PURPLE, VERMILION, Chart, Kind, Look, Plot, Scale
from assa_xl.workbook.making.book import STATE_SHEET, blank_workbook
from assa_xl.workbook.making.chart_drawing import add_chart_sheet
from assa_xl.workbook.making.notice import notice
from assa_xl.workbook.making.page import TEXT, Entry, Page, Role
from assa_xl.workbook.making.render import render
from assa_xl.workbook.making.styles import Styles
from assa_xl.workbook.state import FORMAT, TOTALS

_BY_AGE = {"population": "Population", "hiv_positive": "HIV-positive", "deaths": "Deaths", "aids_deaths": "AIDS deaths"}
_PREVALENCE = ("prevalence", "both", "15-49")
_MOST_LINES = 10  # on a chart, beside the whole
Rows = dict[tuple[str, ...], int]


def totals_workbook(inputs: InputSet, series: Mapping[str, Series], sources: Sequence[Sequence[str]]) -> bytes:
    """The first series is the whole. `sources` has the name, file and model of each of the others."""
    file = BytesIO()
    workbook = blank_workbook(file, inputs)
    styles = Styles(workbook)
    whole, *names = series
    sheets = {whole: "Results", **dict(zip(names, _sheet_names(names), strict=True))}
    for name, sheet in sheets.items():
        page, rows = _results(sheet, "all the workbooks" if name == whole else name, inputs, series[name])
        render(page, workbook, styles)
        if name == whole:
            render(_by_age(series[whole]), workbook, styles)
            render(_sources(sources), workbook, styles)
    for chart in _charts(sheets, rows, series[whole].years):
        add_chart_sheet(workbook, chart, styles, inputs.design.title)
    render(notice(inputs.design.notice), workbook, styles)
    state = workbook.add_worksheet(STATE_SHEET)
    state.write_row(0, 0, ["Format", FORMAT])
    state.write_row(1, 0, ["Model", TOTALS])
    state.hide()
    workbook.close()
    return file.getvalue()


def _sheet_names(names: Sequence[str]) -> list[str]:
    plain = [re.sub(r"[^\w .()-]", "_", name) for name in names]
    if len({name.casefold() for name in plain}) == len(plain) and max(map(len, plain)) <= 21:
        return [f"Results - {name}" for name in plain]
    return [f"Results - {k} {name[:16]}" for k, name in enumerate(plain, 1)]


def _results(sheet: str, title: str, inputs: InputSet, series: Series) -> tuple[Page, Rows]:
    """In the rows and columns of a model's own Results sheet."""
    page, rows = Page(sheet, frozen=(3, 2), grows=True, widths={(1, 1): 48, (2, 2 + len(series.years)): 12}), {}

    def line(row: int, label: Entry, role: Role, values: Sequence[float], form: str) -> None:
        page.put(row, 1, label)
        for column, value in enumerate([values[-1], *values], 2):
            page.put(row, column, Entry(role, value, form))

    page.put(1, 1, Entry(Role.TITLE, f"Results: {title}"))
    line(2, Entry(Role.CORNER, "STATISTIC"), Role.COLUMN_LABEL, series.years, "0")
    page.cells[2, 2] = Entry(Role.COLUMN_LABEL, "LATEST")
    line(row := 3, Entry(Role.CORNER, "Year"), Role.COLUMN_LABEL, series.years, "0")
    for heading, statistics in inputs.design.sections.items():
        page.put(row := row + 1, 1, Entry(Role.SECTION, heading))
        for label, *key in statistics:
            rows[tuple(key)] = row = row + 1
            form = series.indicators[key[0]].format
            line(row, Entry(Role.ROW_LABEL, label), Role.CALCULATED, series(*key).tolist(), form)
    return page, rows


def _by_age(series: Series) -> Page:
    page, last = Page("Population", frozen=(3, 1)), series.part(slice(-1, None))
    page.put(1, 1, Entry(Role.TITLE, f"People at 1 July {last.years[0]}, and deaths in the next twelve months"))
    page.put(3, 1, Entry(Role.CORNER, "Age"))
    ages = series.indicators["population"].single_ages
    for age in ages:
        page.put(4 + age, 1, Entry(Role.ROW_LABEL, age))
    for column, (indicator, sex) in enumerate(((name, sex) for name in _BY_AGE for sex in ("male", "female")), 2):
        page.put(3, column, Entry(Role.COLUMN_LABEL, f"{_BY_AGE[indicator]}, {sex}"))
        for age in ages:
            page.put(4 + age, column, Entry(Role.CALCULATED, float(last(indicator, sex, str(age))[0]), "#,##0"))
    return page


def _sources(sources: Sequence[Sequence[str]]) -> Page:
    page = Page("Workbooks", frozen=(3, 0))
    page.put(1, 1, Entry(Role.TITLE, "The workbooks that were added up"))
    for row, line in enumerate([("Name", "File", "Model"), *sources], 3):
        for column, text in enumerate(line, 1):
            page.put(row, column, Entry(Role.COLUMN_LABEL if row == 3 else Role.CALCULATED, text, TEXT))
    return page


def _charts(sheets: Mapping[str, str], rows: Rows, years: Sequence[int]) -> Iterator[Chart]:
    def plot(name: str, sheet: str, key: tuple[str, ...], look: Look) -> Plot:
        x, y = (Area(sheet, row, 3, row, 2 + len(years)) for row in (3, rows[key]))
        return Plot(name, x, y, look)

    span = years[0] // 5 * 5, years[-1] // 5 * 5 + 5 * (years[-1] % 5 > 0 or len(years) == 1)
    colours, dashes = cycle((BLUE, VERMILION, GREEN, PURPLE, ORANGE)), cycle(("solid", "dash", "square_dot"))
    plots = [
        plot(name.lstrip("="), sheet, _PREVALENCE, Look(next(colours), next(dashes), width=1.5))
        for name, sheet in list(sheets.items())[1 : 1 + _MOST_LINES]
    ]
    yield Chart(
        "HIV Prevalence",
        "HIV prevalence at ages 15-49",
        Kind.XY,
        Scale("Year (at 1 July)", "0", *span),
        Scale("HIV prevalence (% infected)", "0%", 0),
        (plot("All", "Results", _PREVALENCE, Look(BLACK, width=3)), *plots),
    )
    flows = {
        "New HIV infections": ("new_infections", Look(BLUE, "dash")),
        "AIDS deaths": ("aids_deaths", Look(VERMILION)),
        "Deaths from other causes": ("non_aids_deaths", Look(BLACK, "square_dot")),
    }
    yield Chart(
        "Deaths",
        "New HIV infections and deaths",
        Kind.XY,
        Scale("Year (twelve months from 1 July)", "0", *span),
        Scale("People a year", "#,##0", 0),
        tuple(plot(name, "Results", (flow, "both", "all"), look) for name, (flow, look) in flows.items()),
    )
