"""The Comparison sheet, which `compare` adds to a workbook, and its charts."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from assa_xl.outputs.indicators import COUNT, Indicator
from assa_xl.sheets.axes import MAX_YEARS
from assa_xl.sheets.charts.drawing import BLACK, BLUE, GREEN, ORANGE, PURPLE, VERMILION, Chart, Kind, Look, Plot, Scale
from assa_xl.sheets.design import Design
from assa_xl.sheets.results import Statistic
from assa_xl.sheets.tables import Axis, Place, Report, Table, axis

SHEET = "Comparison"
STATUS, TOTALS, CHANGES = "ComparisonStatus", "ComparisonTotals", "ComparisonChanges"
INTERVALS, PROGRAMMES = "ComparisonIntervals", "ComparisonProgrammes"
# The Comparison sheet of the first release lacks some tables. They then go on this sheet.
ANNEX, ANNEX_STATUS = "Differences", "DifferencesStatus"
CONDOMS = "condom_use"  # worked out for a comparison, and no indicator of the export
CONDOM_AGES = ("15-24", "25-49")
LIMITS = ("median", "2.5%", "97.5%")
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
_TEXT, _USE = "@", "0.0%"
_AVERTED, _ADDITIONAL = (f'{COUNT};{COUNT}" {word}"' for word in ("additional", "averted"))

_SUMMED = [
    Statistic("Infections", "new_infections"),
    Statistic("AIDS deaths", "aids_deaths"),
    Statistic("All deaths", "deaths"),
]
_CONDOM_USE = [Statistic(f"Condom use at {ages} (RSK)", CONDOMS, "both", ages) for ages in CONDOM_AGES]
_PROGRAMMES = [
    *(
        Statistic(f"Condom use at 15-19, {kind}", f"condom_use_{kind.replace('-', '_')}", "female", "15-19")
        for kind in ("non-spousal", "spousal")
    ),
    Statistic("On ART", "on_art"),
    Statistic("Starting ART", "starting_art"),
    Statistic("Share of infected on ART", "art_coverage"),
    Statistic("Share of infected diagnosed", "diagnosed_share"),
    Statistic("Adults tested by VCT", "vct_tests", "both", "14-59"),
    Statistic("Mothers given antiretrovirals", "mtctp_treated", "female"),
    Statistic("Circumcisions", "circumcisions", "male"),
    Statistic("PrEP users", "prep_users"),
    Statistic("New infections", "new_infections"),
    Statistic("AIDS deaths", "aids_deaths"),
]
_CHARTS = {
    "prevalence": "Compare prevalence",
    "new_infections": "Compare infections",
    "aids_deaths": "Compare AIDS deaths",
    "on_art": "Compare ART",
    "life_expectancy": "Compare life expectancy",
    CONDOMS: "Compare condom use",
    "new_infections_difference": "Difference in infections",
    "aids_deaths_difference": "Difference in AIDS deaths",
}
# The first release drew these. They are drawn again in a workbook that has them.
FORMER_CHARTS = {"new_infections_averted": "Infections averted", "aids_deaths_averted": "AIDS deaths averted"}


class Panel(NamedTuple):
    """A line of years, and under it a line for each scenario.

    Its `total` is empty for each year's own figure, `averted`, or `difference`. The last is what a chart shows: it may
    be either way up, and is followed by the scenarios' limits.
    """

    statistic: Statistic
    format: str
    kind: str
    total: str = ""

    @property
    def key(self) -> str:
        return "_".join(filter(None, (self.statistic.indicator, self.total)))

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
        ends = {"": "", "averted": " averted since the start", "difference": ": the differences, as charted"}
        return self.statistic.label + ends[self.total]

    @property
    def timing(self) -> str:
        return "Up to 1 July of each year" if self.total else self.kind

    @property
    def is_added(self) -> bool:
        """Since the first release."""
        return self.total == "difference" or self.statistic.indicator == CONDOMS


def _panel(statistic: Statistic, indicators: Mapping[str, Indicator], total: str = "") -> Panel:
    if statistic.indicator == CONDOMS:
        return Panel(statistic, _USE, "After social marketing")
    indicator = indicators[statistic.indicator]
    return Panel(statistic, _AVERTED if total == "averted" else indicator.format, indicator.kind, total)


def summed(design: Design) -> list[Statistic]:
    """The flows that a scenario may avert."""
    return [each for each in _SUMMED if each.indicator in design.indicators]


def _condom_use(design: Design) -> list[Statistic]:
    return _CONDOM_USE if design.name_in(design.groups[0], "CondomUseNow") in design.outputs else []


def programmes(design: Design) -> list[Panel]:
    """What is shown of each scenario in a year or two."""
    present = [each for each in _PROGRAMMES if each.indicator in design.indicators]
    return [_panel(each, design.indicators) for each in (*_condom_use(design), *present)]


def panels(design: Design) -> Iterator[Panel]:
    flows = summed(design)
    yearly = [*design.headlines, *_condom_use(design)[:1]]
    for total, statistics in (("averted", flows), ("", yearly), ("difference", flows[:2])):
        yield from (_panel(each, design.indicators, total) for each in statistics)


def _unlabelled(count: int) -> Axis:
    return Axis("", ("",) * count)


class _Stack:
    """Tables one under another."""

    def __init__(self, sheet: str, status: str) -> None:
        self.sheet, self.row = sheet, 5
        self.tables = {status: Table(status, "A2", _unlabelled(1), sheet=sheet)}

    def add(self, name: str, lines: int, formats: Sequence[str], labels: Sequence[str] = (), heading: str = "") -> None:
        """The first column is text. A table without a heading goes straight under the last."""
        self.row += bool(labels) if heading else -2
        columns = axis(*labels) if labels else _unlabelled(1 + len(formats))
        at, every = f"A{self.row}", (_TEXT, *formats)
        self.tables[name] = Report(
            name, at, _unlabelled(lines), columns, formats=every, heading=heading, sheet=self.sheet
        )
        self.row += lines + 2


def tables(design: Design, groups: int, former: bool = True, added: bool = True) -> dict[str, Table]:
    """By name: those of the first release, those added since, or both. `groups` counts the whole population too."""
    stack = _Stack(SHEET, STATUS) if former else _Stack(ANNEX, ANNEX_STATUS)
    flows, years = [each.label for each in summed(design)], MAX_YEARS + 1
    if former:
        labels = ["Scenario", *flows, *(f"{each} averted" for each in flows)]
        heading = "From the start to 1 July of the last year. Averted is the first scenario less this one"
        stack.add(TOTALS, MOST_SCENARIOS * groups, [COUNT] * len(flows) + [_AVERTED] * len(flows), labels, heading)
    if added:
        labels = ["Scenario", *(f"{each} averted: {limit}" for each in flows for limit in LIMITS)]
        heading = "Medians and 95% intervals of those differences"
        stack.add(INTERVALS, (MOST_SCENARIOS - 1) * groups, [_AVERTED] * len(labels[1:]), labels, heading)
        shown = programmes(design)
        labels = ["Scenario", "Year", *(each.statistic.label for each in shown)]
        heading = "What each scenario did: soon after the change, and in the last year"
        stack.add(PROGRAMMES, 2 * MOST_SCENARIOS, ["0", *(each.format for each in shown)], labels, heading)
    for panel in panels(design):
        if added if panel.is_added else former:
            heading = f"{panel.title} ({panel.timing[0].lower()}{panel.timing[1:]})"
            stack.add(panel.years_name, 1, ["0"] * years, heading=heading)
            stack.add(panel.name, MOST_SCENARIOS * (3 if panel.total == "difference" else 1), [panel.format] * years)
    if former:
        labels = ["Scenario and assumption", "From year", "Cells", "In the workbook", "In the scenario"]
        stack.add(CHANGES, _CHANGE_LINES, ("0", COUNT, "General", "General"), labels, "What each scenario changes")
    return stack.tables


def difference_title(statistic: Statistic, harm: bool) -> str:
    label = statistic.label
    return f"Additional {label if label[1].isupper() else label.lower()}" if harm else f"{label} averted"


class Shown(NamedTuple):
    """What the charts have. `harm` lists the flows that are drawn as additional, and not as averted."""

    scenarios: Sequence[str]
    years: range
    parting: int
    harm: Sequence[str]
    limits: bool


def charts(design: Design, places: Mapping[str, Place], shown: Shown, former: Sequence[str] = ()) -> Iterator[Chart]:
    """From a round year shortly before the scenarios part. `former` are the first release's that are wanted too."""
    years, count, first = shown.years, len(shown.scenarios), max(shown.parting - 1, shown.years[0]) // 5 * 5
    numbers = slice(1 + max(first - years[0], 0), 1 + len(years))
    sheets = _CHARTS | {key: sheet for key, sheet in FORMER_CHARTS.items() if sheet in former}
    for panel in panels(design):
        if not (sheet := sheets.pop(panel.key, "")):
            continue
        place, x = places[panel.name], places[panel.years_name].part(columns=numbers)
        rows = [slice(k, k + 1) for k in range(3 * count)]
        plots = [Plot(place.part(rows[k], slice(1)), x, place.part(rows[k], numbers), _LOOKS[k]) for k in range(count)]
        title, note = panel.title, f"{panel.timing}."
        up = Scale(panel.statistic.label, _USE if "%" in panel.format else _AVERTED if panel.total else COUNT)
        if panel.key == CONDOMS:
            up = up._replace(low=0, high=1)
        if panel.total == "difference":
            harm = panel.statistic.indicator in shown.harm
            up = Scale(difference_title(panel.statistic, harm), _ADDITIONAL if harm else _AVERTED)
            title = f"{up.title} so far, against {shown.scenarios[0]}"
            for k in range(2 * (count - 1) * shown.limits):
                look = _LOOKS[1 + k // 2]._replace(width=0.75)
                plots.append(Plot("", x, place.part(rows[count + k], numbers), look))
            note += " Thin lines are the limits of 95% intervals." * shown.limits
        across = Scale("Year", "0", first, max(years[-1], first + 5))
        yield Chart(sheet, title, Kind.XY, across, up, tuple(plots), note=note)
