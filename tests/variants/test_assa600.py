"""ASSA600: its equations, its workbook and the commands. tests/model checks it against the plain statement."""

import tomllib

import numpy as np
import pytest

from assa_xl.buttons.excel import answer
from assa_xl.errors import InputError
from assa_xl.excel.xlsx import Package
from assa_xl.inputs.changes import changed
from assa_xl.inputs.defaults import default_inputs, sources
from assa_xl.inputs.scenarios import scenario_for
from assa_xl.outputs.indicators import Series
from assa_xl.resources import read_template
from assa_xl.sheets.design import design
from scripts import fit_assa600
from tests.books import cell_value, line, type_in
from tests.buttons.fake_excel import Workbook
from tests.model.engine import run, surviving
from tests.model.red_cells import idle_cells
from tests.workbook.editing import add_rows, click, copy_of, get, years_of

DESIGN = design("assa600")


def assumptions(*changes):
    return changed(default_inputs("assa600"), changes)


@pytest.fixture
def book(new_book, tmp_path):
    path = tmp_path / "assa600.xlsx"
    path.write_bytes(new_book(".xlsx", "--model", "assa600"))
    return path


@pytest.fixture(scope="module")
def package(new_book):
    return Package.from_bytes(new_book(".xlsx", "--model", "assa600"), "book.xlsx")


def test_infection_reaches_rsk_only_through_std():
    cut = assumptions(("ContagionToWomen[STD, PRO]", 0), ("ContagionToMen[STD, PRO]", 0))
    cut = changed(cut, [("PerinatalTransmission", 0)])  # a child infected at birth may join any group at 14
    infected = run(cut, 25).history["adults"][-1, 1]
    assert infected[:, 0].min() > 1000
    assert not infected[:, 1:].any()
    with pytest.raises(InputError, match="not an assumption"):
        assumptions(("ContagionToMen[RSK, PRO]", 0.1))


def test_every_adult_follows_one_survival_curve_and_children_another():
    inputs = assumptions(("SurvivalMedian", [9, 3]), ("SurvivalShape", [2, 0.8]))
    years, alive = surviving(run(inputs, 20))
    np.testing.assert_allclose(alive[:6, :30], np.tile(0.5 ** (years[:30] / 9) ** 2, (6, 1)))
    np.testing.assert_allclose(alive[6, :30], 0.5 ** (years[:30] / 3) ** 0.8)


def test_children_are_infected_only_at_birth_and_nobody_is_treated():
    series = Series(run(assumptions(("PerinatalTransmission", 0.25)), 40).history)
    assert series("births_to_hiv_positive")[-1] > 1e5
    np.testing.assert_allclose(series("new_infections", ages="0-13"), 0.25 * series("births_to_hiv_positive"))
    assert not any(series(name).any() for name in ("on_art", "vct_tests", "mtctp_tested"))


@pytest.mark.parametrize("name", [name for name, table in DESIGN.inputs.items() if table.in_model])
def test_each_red_cell_changes_the_projection(name):
    inputs = assumptions(("MortalityImprovement", 0.9), ("FertilityImprovement", 0.9))
    assert not idle_cells(inputs, DESIGN.inputs[name])


def test_the_script_reproduces_the_shipped_fit():
    made, shipped = tomllib.loads(fit_assa600.template()), read_template("fitted/assa600.toml")
    assert made["sources"] == shipped["sources"]
    assert made["values"] == pytest.approx(shipped["values"], rel=0.01)


def test_the_workbook_says_what_is_fitted_and_has_no_stages_or_programmes(package):
    assert "never published" in get(package, "About")
    assert all("never published" in sources("assa600")[name] for name in ("ContagionToMen", "SurvivalMedian"))
    cells = (value for sheet in DESIGN.sheets for value in package.values(sheet).values())
    words = {word.strip(",:") for text in cells if isinstance(text, str) for word in text.split()}
    assert not words & {"ART", "VCT", "Stage", "stage", "milk", "debut", "Condom"}


def test_the_sheets_add_up_to_the_results_and_feed_a_users_row(package):
    document = copy_of(package)
    totals = [f"{sex}{group}BeforeTotal" for sex in ("Fem", "Male") for group in ("PRO", "STD", "RSK", "NOT", "OLD")]
    cells = [DESIGN.tables[name].place.cell(0, DESIGN.tables[name].columns.labels.index("Total")) for name in totals]
    add_rows(document, {"Everyone": f"={'+'.join(map(str, cells))}+SUM(Young!B6:E19)"})
    click(document, to=2001)
    assert years_of(document, "Everyone") == pytest.approx(years_of(document, "Population"))


def test_the_buttons_give_the_command_lines_results(new_book, book, command):
    excel = Workbook(Package.from_bytes(new_book(".xlsm", "--model", "assa600"), "book.xlsm"))
    for action in ("project-10", "store", "project-1", "restore", "project-5"):
        answer("1", action, excel)
    assert excel.status.startswith("Projected to 2000. 1 note:\nASSA600 is projected past its data")
    export = command("run", book, "--to", 2000, "--csv", "-").export
    expected = {at: value for at, value in Package.open(book).values("Results").items() if isinstance(value, float)}
    assert {at: excel.Worksheets("Results").values[at] for at in expected} == pytest.approx(expected, rel=1e-12)
    names = {key[0] for key in export}
    assert names >= {"hiv_positive", "incidence", "antenatal_prevalence", "dual_orphans", "total_fertility"}
    assert not names & {"stage_1", "on_art", "aids_sick"}


def test_compare_with_a_dated_change(book, command, tmp_path):
    scenario, csv = tmp_path / "safer.toml", tmp_path / "out.csv"
    scenario.write_text('[[change]]\nset = "ContagionToWomen[STD, STD]"\nvalue = 0.1\nfrom = 1995\n')
    assert command("compare", book, scenario, "--to", 1996, "--csv", csv).status == 0
    rows = [row.split(",") for row in csv.read_text().splitlines() if "new_infections,all,female,all," in row]
    year, value = (csv.read_text().partition("\n")[0].split(",").index(name) for name in ("year", "value"))
    before, after = ([float(row[value]) for row in rows if row[year] == when] for when in ("1994", "1995"))
    assert before[0] == before[1]
    assert after[1] < 0.9 * after[0]


def test_calibrate_and_uncertainty(book, command):
    lines = range(len(default_inputs("assa600").listings["FitParameters"]))
    use = DESIGN.listings["FitParameters"].place
    type_in(book, {str(use.cell(k, 1)): "No" for k in lines[1:]} | {"Assumptions!C21": 900, "Assumptions!D21": 900})
    assert command("calibrate", book).status == 0
    shipped = default_inputs("assa600").values["ImportedInfections"][0, 0]
    assert cell_value(book, "ImportedInfections") == pytest.approx(shipped, rel=0.1)
    ran = command("uncertainty", book, "--draws", 40, "--workers", 1, "--to", 2000, "--csv", "-")
    assert line(ran.export, "prevalence")[2000] == pytest.approx(0.12, abs=0.005)
    assert "Fan HIV-positive" in Package.open(book).sheet_names()


def test_built_in_scenarios_do_the_evident_thing_or_get_one_message():
    assert scenario_for(DESIGN, "no-aids").changes == (("ImportedInfections", 0),)
    assert scenario_for(DESIGN, "no-intervention").changes == ()
    for name in ("prevention-only", "constrained", "optimistic"):
        with pytest.raises(InputError, match="assumptions that ASSA600 does not have") as caught:
            scenario_for(DESIGN, name)
        assert len(caught.value.problems) == 1
