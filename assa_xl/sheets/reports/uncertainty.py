"""The Uncertainty sheet and its fan charts, which a workbook gets when it first needs them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from assa_xl.cells import column_letters
from assa_xl.sheets.charts.drawing import BLUE, Chart, Kind, Look, Plot, Scale
from assa_xl.sheets.design import Design
from assa_xl.sheets.reports.fit import MOST_PARAMETERS
from assa_xl.sheets.results import Statistic
from assa_xl.sheets.tables import Axis, Place, Report, Table, axis

SHEET = "Uncertainty"
LEFT_OUT = (
    "The intervals reflect the free parameters only. They leave out error in all other assumptions, in the model's "
    "structure and in future interventions."
)


class Wording(NamedTuple):
    """What the three figures of a result are."""

    limits: tuple[str, str, str]  # the middle, the low and the high
    band: str
    heading: str
    checks: tuple[str, ...]  # what else is shown of each parameter
    left_out: str


POSTERIOR = Wording(
    ("Median", "2.5%", "97.5%"),
    "95% interval",
    "Medians and 95% intervals",
    ("Split R-hat", "Effective draws"),
    LEFT_OUT,
)
_TOP = 9
_BELOW, _BAND = Look("", "", filled=True), Look("#B5D5EA", "", filled=True)


def _unlabelled(count: int) -> Axis:
    return axis(*[""] * count)


def _report(name: str, column: int, lines: int, columns: Axis, formats: Sequence[str], heading: str) -> Report:
    at = f"{column_letters(column)}{_TOP}"
    return Report(name, at, _unlabelled(lines), columns, formats=tuple(formats), heading=heading, sheet=SHEET)


STATUS = Table("UncertaintyStatus", "A2", _unlabelled(1), sheet=SHEET)
NOTES = Table("UncertaintyNotes", "A3", _unlabelled(3), sheet=SHEET)


@dataclass(frozen=True)
class Layout:
    """Tables side by side. The first of `groups` is the whole population, which the charts show."""

    design: Design
    groups: Sequence[str]
    most_years: int
    wording: Wording = POSTERIOR

    @property
    def headlines(self) -> Sequence[Statistic]:
        return self.design.headlines

    @property
    def formats(self) -> list[str]:
        return [self.design.indicators[statistic.indicator].format for statistic in self.headlines]

    def _after(self, groups: int) -> int:
        return 1 + groups * (len(self.wording.limits) * len(self.headlines) + 2)

    def by_year(self, group: str) -> Report:
        k, limits = self.groups.index(group), [limit.lower() for limit in self.wording.limits]
        return _report(
            f"UncertaintyByYear_{group}" if k else "UncertaintyByYear",
            self._after(k),
            self.most_years,
            axis("Year", *(f"{statistic.label}: {limit}" for statistic in self.headlines for limit in limits)),
            ["0", *(form for form in self.formats for _ in limits)],
            self.wording.heading + (f": {group}" if k else " (those of the free parameters are to the right)"),
        )

    @property
    def parameters(self) -> Report:
        column, formats = self._after(len(self.groups)), ["@", *["General"] * 4, "0.000", "#,##0"]
        columns = axis("Assumption", "Red cell", *self.wording.limits, *self.wording.checks)
        return _report("UncertaintyParameters", column, MOST_PARAMETERS, columns, formats, "Free parameters")

    @property
    def widths(self) -> Report:
        column = self.parameters.place.columns[-1] + 2
        columns = axis(*(statistic.label for statistic in self.headlines))
        heading = "Widths of the intervals, for the charts"
        return _report("UncertaintyWidths", column, self.most_years, columns, self.formats, heading)

    @property
    def tables(self) -> list[Table]:
        return [STATUS, NOTES, *map(self.by_year, self.groups), self.parameters, self.widths]

    def charts(self, by_year: Place, widths: Place, years: int) -> Iterator[Chart]:
        """Of just so many years, from the tables where they now stand."""
        rows, (middle, lowest, _), band = slice(years), self.wording.limits, self.wording.band
        x = by_year.part(rows, slice(1))
        for k, (statistic, form) in enumerate(zip(self.headlines, self.formats, strict=True)):
            median, low = (by_year.part(rows, slice(j, j + 1)) for j in (1 + 3 * k, 2 + 3 * k))
            plots = (
                Plot(lowest, x, low, _BELOW),
                Plot(band.capitalize(), x, widths.part(rows, slice(k, k + 1)), _BAND),
                Plot(middle, x, median, Look(BLUE, width=1.5)),
            )
            note = f"Only the free parameters vary. The top of the sheet {SHEET} says whether this is up to date."
            label, scales = statistic.label, (Scale("Year", "0"), Scale(statistic.label, form))
            yield Chart(
                f"Fan {label}"[:31], f"{label}: {middle.lower()} and {band}", Kind.CATEGORIES, *scales, plots, note
            )
