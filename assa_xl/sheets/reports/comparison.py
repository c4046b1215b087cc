"""The Comparison sheet, which `compare` adds to a workbook, and its charts."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from assa_xl.outputs.indicators import COUNT, Indicator
from assa_xl.sheets.axes import MAX_YEARS
from assa_xl.sheets.charts.drawing import BLACK, BLUE, GREEN, ORANGE, PURPLE, VERMILION, Chart, Kind, Look, Plot, Scale
from assa_xl.sheets.design import Design
from assa_xl.sheets.results import Statistic
from assa_xl.sheets.tables import Axis, Place, Report, Table, axis

SHEET = "Comparison"
STATUS, TOTALS, CHANGES = "ComparisonStatus", "ComparisonTotals", "ComparisonChanges"
_LOOKS = (
    Look(BLACK),
    Look(BLUE, "dash"),
    Look(VERMILION),
    Look(GREEN, "dash_dot"),
    Look(PURPLE, "long_dash"),
    Look(ORANGE, "square_dot"),
    Look(BLUE, "round_dot"),
    Look(BLACK, "long_dash_dot"),
)
MOST_SCENARIOS = len(_LOOKS)
_CHANGE_LINES = 400
_TEXT = "@"

_SUMMED = [
    Statistic("Infections", "new_infections"),
    Statistic("AIDS deaths", "aids_deaths"),
    Statistic("All deaths", "deaths"),
]
_CHARTS = {
    "prevalence": "Compare prevalence",
    "new_infections": "Compare infections",
    "aids_deaths": "Compare AIDS deaths",
    "life_expectancy": "Compare life expectancy",
    "new_infections_averted": "Infections averted",
    "aids_deaths_averted": "AIDS deaths averted",
}


class Panel(NamedTuple):
    """A line of years, and under it a line for each scenario."""

    statistic: Statistic
    indicator: Indicator
    averted: bool = False

    @property
    def key(self) -> str:
        return self.statistic.indicator + "_averted" * self.averted

    @property
    def name(self) -> str:
        _, _, sex, ages = self.statistic
        words = [self.key, sex.replace("both", ""), ages.replace("all", "").replace("-", "to").replace("+", "up")]
        return SHEET + "_".join(words).title().replace("_", "")

    @property
    def years_name(self) -> str:
        return f"{self.name}Years"

    @property
    def title(self) -> str:
        return self.statistic.label + " averted since the start" * self.averted

    @property
    def timing(self) -> str:
        return "Up to 1 July of each year" if self.averted else self.indicator.kind


def summed(design: Design) -> list[Statistic]:
    """The flows that a scenario may avert."""
    return [each for each in _SUMMED if each.indicator in design.indicators]


def panels(design: Design) -> Iterator[Panel]:
    for averted, statistics in ((True, summed(design)), (False, design.headlines)):
        yield from (Panel(each, design.indicators[each.indicator], averted) for each in statistics)


def _unlabelled(count: int) -> Axis:
    return Axis("", ("",) * count)


def _report(name: str, row: int, lines: int, columns: Axis, formats: tuple[str, ...], heading: str = "") -> Report:
    return Report(name, f"A{row}", _unlabelled(lines), columns, formats=formats, heading=heading, sheet=SHEET)


def tables(design: Design, groups: int) -> dict[str, Table]:
    """By name. `groups` counts the whole population too."""
    lines, years = MOST_SCENARIOS * groups, MAX_YEARS + 1
    totals = axis("Scenario", *(each.label + suffix for suffix in ("", " averted") for each in summed(design)))
    heading = "From the start to 1 July of the last year. Averted is the first scenario less this one"
    found = [
        Table(STATUS, "A2", _unlabelled(1), sheet=SHEET),
        _report(TOTALS, 6, lines, totals, (_TEXT, *[COUNT] * len(totals.labels[1:])), heading),
    ]
    row, across = lines + 8, _unlabelled(1 + years)
    for panel in panels(design):
        heading = f"{panel.title} ({panel.timing[0].lower()}{panel.timing[1:]})"
        found.append(_report(panel.years_name, row, 1, across, (_TEXT, *["0"] * years), heading))
        found.append(_report(panel.name, row + 1, MOST_SCENARIOS, across, (_TEXT, *[panel.indicator.format] * years)))
        row += MOST_SCENARIOS + 3
    columns = axis("Scenario and assumption", "From year", "Cells", "In the workbook", "In the scenario")
    formats = (_TEXT, "0", COUNT, "General", "General")
    found.append(_report(CHANGES, row + 1, _CHANGE_LINES, columns, formats, "What each scenario changes"))
    return {table.name: table for table in found}


def charts(design: Design, places: Mapping[str, Place], scenarios: int, years: range) -> Iterator[Chart]:
    """Of just these scenarios and years."""
    names, numbers = slice(0, 1), slice(1, 1 + len(years))
    sheets = dict(_CHARTS)
    for panel in panels(design):
        if sheet := sheets.pop(panel.key, ""):
            place, x = places[panel.name], places[panel.years_name].part(columns=numbers)
            plots = tuple(
                Plot(place.part(slice(k, k + 1), names), x, place.part(slice(k, k + 1), numbers), _LOOKS[k])
                for k in range(scenarios)
            )
            first = years[0] // 5 * 5
            across = Scale("Year", "0", first, max(years[-1], first + 5))
            up = Scale(panel.statistic.label, "0.0%" if "%" in panel.indicator.format else COUNT)
            yield Chart(sheet, panel.title, Kind.XY, across, up, plots, note=f"{panel.timing}.")
