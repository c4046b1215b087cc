"""Pricing a life product: the tables against independent calculations, and the job from start to end."""

import shutil
from functools import cache

import numpy as np
import pytest

import assa_xl
from assa_xl.analysis.life_tables import LifeTables
from assa_xl.cells import Cell
from assa_xl.excel.xlsx import Package
from assa_xl.inputs.changes import changed
from assa_xl.inputs.defaults import default_inputs
from assa_xl.model.arrays import ADULT, LATE_MILK
from assa_xl.projection import plan, run_group
from tests.books import cell_value, edit, read_export, results_rows, type_in, where
from tests.workbook.file_format import violations
from tests.workbook.test_released_formats import FOLDER


def survivors(state, years):
    """By sex and age, the engine's own count of those who were HIV-negative so many years ago."""
    lives = state["negative"].sum(1)
    for elapsed in range(1, min(years + 1, 91 - ADULT)):
        cells = state["infected"][:, :, elapsed, : 91 - ADULT - elapsed].sum(1)
        lives[:, ADULT + elapsed : ADULT + elapsed + cells.shape[1]] += cells
    lives[:, years] += state["vertical"][:, LATE_MILK, :, years].sum(1)
    return lives


@pytest.mark.parametrize("model", ["assa2002", "sa2025", "assa600"])
def test_the_select_lives_die_as_in_a_projection_without_migrants(model):
    inputs = changed(default_inputs(model), [("MaleMigration", 0), ("FemaleMigration", 0)])
    states = [steps.before[0] for steps in run_group(plan(inputs, 2060), "", yearly=True)][15:]
    lives = np.array([survivors(state, k) for k, state in enumerate(states)])
    tables = LifeTables(plan(inputs, 1985), 2000)
    for s, sex in enumerate(("male", "female")):
        found = tables.table("q_select", sex, "all", range(2000, 2060))[1:]
        for k in range(60):
            assert found[k:90, k] == pytest.approx(1 - lives[k + 1, s, k + 1 :] / lives[k, s, k:90], rel=1e-9)
            assert np.isnan(found[:k, k]).all()


@cache
def projected(model, variant="lite", scenario=None, to=2010):
    assumptions = assa_xl.defaults(model, variant)
    return assa_xl.project(assumptions.scenario(scenario) if scenario else assumptions, to=to)


@pytest.mark.parametrize(("variant", "group"), [("lite", "all"), ("full", "all"), ("full", "White")])
def test_the_rates_are_deaths_over_lives_and_the_causes_are_independent(variant, group):
    def table(name):
        return projected("assa2002", variant).table(name, sex="female", group=group).to_numpy()

    assert (table("q_all_causes") * table("population"))[1:] == pytest.approx(table("deaths")[1:], rel=1e-9)
    assert 1 - table("q_all_causes") == pytest.approx((1 - table("q_non_aids")) * (1 - table("q_aids")), abs=1e-12)


def test_cohort_expectancy_is_that_of_a_plain_life_table_wherever_the_projection_ends():
    later = assa_xl.defaults("assa2002").replace({"ArtOn": False}, from_year=2020)
    rates = assa_xl.project(later, to=2100).table("q_all_causes", sex="male")
    found = assa_xl.project(later, to=2005).table("cohort_life_expectancy", sex="male")
    for age in (0, 30, 65, 90):
        alive, lived = 1.0, 0.0
        for k in range(91 - age):
            dying = alive * rates.loc[age + k, 2005 + k]
            alive, lived = alive - dying, lived + dying * (k + 0.5)
        assert (alive, found.loc[age, 2005]) == pytest.approx((0, lived))
    assert found.loc[30, 2005] < projected("assa2002").table("cohort_life_expectancy", sex="male").loc[30, 2005]


def test_without_aids_there_is_one_table_and_at_level_rates_cohort_and_period_agree():
    result = projected("assa2002", scenario="no-aids", to=2100)
    plain, select = result.table("q_non_aids", sex="male"), result.table("q_select", sex="male", select_year=2005)
    assert result.table("q_all_causes", sex="male").equals(plain)
    assert not result.table("q_aids", sex="male").to_numpy().any()
    assert np.nanmax(abs(select - plain[select.columns]).to_numpy()) < 1e-15
    level = changed(default_inputs("assa2002"), [("ImportedInfections", 0), ("MortalityImprovement", 1)])
    tables = LifeTables(plan(level, 1985), 2030)
    at_birth = tables.table("cohort_life_expectancy", "male", "all", range(2030, 2031))[0, 0]
    assert at_birth == pytest.approx(tables.projection.series["all"]("life_expectancy", "male")[45])


def on_sheet(path, name):
    package = Package.open(path)
    area = where(package, name)
    values, rows = package.values(area.sheet), range(area.top, area.bottom + 1)
    return np.array([[values.get((r, c)) for c in range(area.left, area.right + 1)] for r in rows], float)


def test_pricing_from_a_workbook_of_the_first_release(command, tmp_path):
    book, csv = shutil.copy(FOLDER / "format-1.xlsm", tmp_path), tmp_path / "q.csv"
    ran = command("mortality", book, "--select-year", 2005, "--csv", csv)
    assert (ran.status, "cohort life expectancy at 1 July 2005" in ran.out) == (0, True), ran.err
    wanted = assa_xl.project(assa_xl.load(book)).table("q_select", sex="female", select_year=2005)
    np.testing.assert_allclose(on_sheet(book, "FemaleQSelect"), wanted, rtol=1e-12)
    assert read_export(csv.read_text())["q_select", "all", "female", "35", 2015] == wanted.loc[35, 2015]

    rates = assa_xl.run(book, to=1990, set={"ImportedInfections": 0}).table("q_select", sex="male", select_year=2005)
    np.testing.assert_allclose(on_sheet(book, "MaleQSelect"), rates, rtol=1e-12)
    assert not on_sheet(book, "MaleQAids").any()
    type_in(book, {"LifeTablesYear": None})
    assa_xl.run(book, to=1990)
    assert np.isnan(on_sheet(book, "MaleQAllCauses")).all()


def test_a_year_in_the_red_cell_is_all_that_a_new_workbook_needs(command, book):
    for typed, said in (("soon", "Select year"), (1950.0, "must be from 1985")):
        type_in(book, {"LifeTablesYear": typed})
        ran = command("run", book, "--to", 1986)
        assert (ran.status, str(Cell("Life Tables", 2, 2)) in ran.err, said in ran.err) == (2, True, True)
    type_in(book, {"LifeTablesYear": " 2010 "})
    assert command("run", book, "--to", 1986).status == 0
    assert cell_value(book, "'Life Tables'!H6") == 2010
    assert on_sheet(book, "MaleQAllCauses")[:, 0] == pytest.approx(
        projected("assa2002").table("q_all_causes", sex="male")[2010]
    )
    assert violations(book.read_bytes()) == []


def test_a_row_of_the_users_reads_this_runs_tables(command, book):
    def add(workbook):
        sheet = workbook["Results"]
        sheet.insert_rows(row := sheet.max_row)
        sheet.cell(row, 1, "q at 40")
        sheet.cell(row, 2, "=INDEX(MaleQAllCauses,41,CurrYear-1984)")

    edit(book, add)
    type_in(book, {"LifeTablesYear": 1985.0})
    assert command("run", book, "--to", 1987).status == 0
    expected = projected("assa2002").table("q_all_causes", sex="male").loc[40, 1985:1987]
    assert results_rows(book)["q at 40"][1:] == pytest.approx(list(expected))
