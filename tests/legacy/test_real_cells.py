"""The converter, against the little that is known of cells in the real full ASSA2008 workbook."""

from pathlib import Path

import numpy as np
import pytest

from assa_xl.cells import Cell
from assa_xl.inputs.defaults import default_inputs
from assa_xl.legacy.carrying.cells import population_cells
from assa_xl.legacy.finding.finder import Finder
from assa_xl.legacy.finding.hints import HINTS
from assa_xl.legacy.reading.layout import recognise
from assa_xl.projection import Projection, plan
from tests.legacy.own_books import Sheets

FULL = default_inputs("assa2008", "full")


@pytest.fixture
def real(shared):
    """Its sheets, empty."""
    names = (shared / "assa2008-full" / "sheet_names.txt").read_text(encoding="utf-8").splitlines()
    return Sheets({name: {} for name in names}, {name: {} for name in names}, path=Path("ASSA2008_110309.xls"))


def find(sheets, name):
    table = FULL.design.inputs[name]
    return Finder(sheets, recognise(sheets)).find(table, HINTS[table.base_name])


def test_the_start_year_is_found_on_a_groups_sheet(real):
    real.put("Assumptions - Asian", 38, 2, [["Start year", 1985.0]])
    assert recognise(real).design is FULL.design
    assert find(real, "StartYear").cells == {(0, 0): Cell("Assumptions - Asian", 38, 3)}


def test_susceptibility_by_age_is_not_taken_for_its_yearly_multiple(real):
    by_age = [[age, 1.1 ** min(5, 25 - age) * 1.15 ** max(0, 20 - age)] for age in range(14, 26)]
    real.put("SexActivity - Black", 58, 8, [["Age", "Susceptibility"], *by_age], colour="")
    assert real.values("SexActivity - Black")[65, 9] == pytest.approx(1.61051)
    assert find(real, "YoungSusceptibility_Black").unresolved
    real.put("Assumptions - Black", 20, 27, [["Increase in susceptibility"], ["14-19", 1.15], ["20-24", 1.1]])
    assert find(real, "YoungSusceptibility_Black").values.ravel().tolist() == [1.15, 1.1]


@pytest.mark.parametrize("heading", ["Total", "Total population", "Female", "Prevalence"])
def test_a_prevalence_in_column_l_is_not_taken_for_the_population(real, heading):
    view, sheet = Projection(plan(FULL, 2000)).views(FULL)["Black"], "Population - Black"
    people = view.table(FULL.design.outputs["PopulationNow_Black"])

    def moved(column):
        real.put(
            sheet, 3, 11, [["Age", heading], *([age, each] for age, each in enumerate(column.tolist()))], colour=""
        )
        return dict(population_cells(real, {sheet: sheet}, FULL.design, {"Black": view}))

    assert moved(people[:, 3] / np.sum(people[:, 2:4], axis=1)) == {}
    assert (Cell(sheet, 24, 12) in moved(people[:, 5])) == heading.startswith("Total")
