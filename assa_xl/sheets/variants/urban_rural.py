"""The urban-rural workbook: two groups, and the sentinel sites that they are compared with."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from assa_xl.compiling.kernels import Array
from assa_xl.outputs.life_table import divide
from assa_xl.outputs.sites import AREAS, RURAL, URBAN, Pooled, national
from assa_xl.sheets import sites
from assa_xl.sheets.charts.drawing import BLACK, BLUE, UNSEEN, VERMILION, Cells, Chart, Kind, Look, Plot, Scale, markers
from assa_xl.sheets.design import Design, placed
from assa_xl.sheets.reports import fit
from assa_xl.sheets.tables import Output, axis, numbered
from assa_xl.sheets.variants.grouped import grouped
from assa_xl.sheets.variants.lite import beyond_2008

if TYPE_CHECKING:
    from assa_xl.outputs.view import View

# The kind of observation on the Fit sheet, by group. The nation's has no name.
LEVELS = {"": "National sites", URBAN: "Urban sites", RURAL: "Rural sites"}
_TABLE = "SitesPooled"
_COLUMNS = axis("Year", "Sites", "Tested", "Lowest", "Highest", "Pooled", "Std. error", "Model")
_REMARKS = (
    "List sentinel surveys on the Sites sheet, and run: Pooled Sites and the Site Prevalence charts then compare "
    "them with the model. The national figure weights the two areas by the model's pregnant women at public clinics.",
    "The shipped urban and rural populations are rough shares of a national one, with the same mortality and "
    "fertility. The notes on the Population and Migration sheets say how they were made. Each area's net migration "
    "stands in for moves between them.",
)


def pooled_level(view: "View", group: str) -> dict[int, Pooled]:
    """By year. The nation's areas are weighted as in the model's own antenatal prevalence, so only projected years."""
    assert view.sites is not None
    if group:
        return view.sites()[group]
    urban, rural = (part.series.history["clinic_births"][:, 0].sum(1) * part.attendances for part in view.groups)
    return national(view.sites(), dict(zip(view.series.years, divide(urban, urban + rural).tolist(), strict=True)))


def _figures(group: str, view: "View") -> Array:
    modelled = dict(zip(view.series.years, view.series("antenatal_prevalence", "female"), strict=True))
    table = np.full((len(sites.YEARS), len(_COLUMNS.labels)), np.nan)
    for i, (year, pooled) in enumerate(pooled_level(view, group).items()):
        table[i] = year, *pooled[:-1], modelled.get(year, np.nan)
    return table


def _table(group: str, at: str) -> Output:
    return Output(
        f"{_TABLE}_{group}" if group else _TABLE,
        at,
        numbered("", 1, len(sites.YEARS)),
        _COLUMNS,
        heading=LEVELS[group] + ("" if group else ": projected years with sites in both areas"),
        group=group,
        compute=partial(_figures, group),
        format=("0", "0", "#,##0", *["0.0%"] * 5),
    )


def _plot(name: str, table: str, column: str, look: Look) -> Plot:
    return Plot(name, Cells(table, column="Year"), Cells(table, column=column), look)


_CHART = Chart(
    "Site Prevalence",
    "Antenatal HIV prevalence: model and sentinel sites",
    Kind.XY,
    Scale("Year", "0"),
    Scale("HIV prevalence (% infected)", "0%", 0),
    (
        _plot("Model", "ChartYears", "Antenatal", Look(BLACK)),
        _plot("Sites, pooled", _TABLE, "Pooled", markers(VERMILION, "circle")),
        _plot("Highest site", _TABLE, "Highest", markers(BLUE, "triangle")),
        _plot("Lowest site", _TABLE, "Lowest", markers(BLUE, "x")),
        _plot("Frame", "ChartFrame", "Share", UNSEEN),
    ),
    "The sites are the blue cells of Sites, pooled at each run. A year's sites stand beside the model's births in the "
    "twelve months from 1 July.",
    from_start=True,
)


def urban_rural(model: str, variant: str) -> Design:
    pooled = [_table("", "B4"), _table(URBAN, "L4"), _table(RURAL, "V4")]
    base = grouped(model, variant, AREAS, shared={sites.SHEET: sites.TABLES, "Pooled Sites": pooled}, remarks=_REMARKS)
    kinds = (*base.listings["FitObservations"].choices[0], *LEVELS.values())
    sheets = {**base.sheets, fit.SHEET: placed(fit.SHEET, fit.tables(kinds))}
    return replace(base, sheets=sheets, charts=(_CHART, *base.charts), cautions=beyond_2008)
