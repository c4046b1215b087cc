"""What a chart is made of, without regard to the file format."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple, TypeAlias

from assa_xl.cells import Area
from assa_xl.sheets.tables import Label, Place, Table

# After Okabe and Ito, for colour-blind readers. Dashes and markers tell series apart in grey.
BLACK, BLUE, VERMILION, GREEN, PURPLE = "#000000", "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE = "#E69F00"
TITLE_CELL = 1, 3  # of a chart's sheet


class Kind(Enum):
    XY = auto()  # numbers along the bottom; the axis ends where the filled cells do
    CATEGORIES = auto()  # labels along the bottom, evenly spaced
    PYRAMID = auto()  # horizontal bars, the negative ones to the left


class Look(NamedTuple):
    """`dash` and `marker` are XlsxWriter's names, or empty for none.

    A series with no colour is neither seen nor in the legend. In a chart of categories, `filled` series are stacked
    areas behind the lines, so a lower limit with no colour and then the width of an interval make a band.
    """

    colour: str
    dash: str = "solid"
    marker: str = ""
    width: float = 2.25  # points
    filled: bool = False


UNSEEN = Look("", "")


def markers(colour: str, shape: str) -> Look:
    return Look(colour, "", shape)


class Cells(NamedTuple):
    """Part of a declared table, by its base name. A row or column is one label, or a first and a last."""

    table: str
    row: Label | None = None
    column: Label | tuple[Label, Label] | None = None
    labels: bool = False  # the row labels, not the values
    across: bool = False  # the column labels

    def area(self, table: Table, place: Place) -> Area:
        def span(chosen: Label | tuple[Label, Label] | None, labels: tuple[Label, ...]) -> slice:
            if chosen is None:
                return slice(None)
            first, last = chosen if isinstance(chosen, tuple) else (chosen, chosen)
            return slice(labels.index(first), labels.index(last) + 1)

        area = place.part(span(self.row, table.rows.labels), span(self.column, table.columns.labels))
        if self.across:
            return area._replace(top=place.rows[0] - 1, bottom=place.rows[0] - 1)
        side = place.columns[0] - table.label_gap
        return area._replace(left=side, right=side) if self.labels else area


Source: TypeAlias = Cells | Area


class Plot(NamedTuple):
    """One series. A name that changes, as with the year, must be a cell: LibreOffice follows those, but not titles."""

    name: str | Source
    x: Source
    y: Source
    look: Look


class Scale(NamedTuple):
    """An axis. A limit of None follows the data."""

    title: str
    format: str = "General"
    low: float | None = None
    high: float | None = None
    log: bool = False


@dataclass(frozen=True)
class Chart:
    """`note` goes under the chart. With `from_start`, the horizontal axis begins at the projection's first year."""

    sheet: str
    title: str
    kind: Kind
    x: Scale
    y: Scale
    plots: tuple[Plot, ...]
    note: str = ""
    from_start: bool = False
    by_group: bool = True  # each population group has one too
    groups_last: bool = False  # theirs follow all the other charts, and not this one
