"""The full model's workbook. It takes seconds to read or write, so the tests share one, and one run of it."""

import csv
import re
from dataclasses import replace
from io import BytesIO
from itertools import takewhile
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pytest

from assa_xl.cells import Block
from assa_xl.errors import InputError
from assa_xl.excel.snapshot import Snapshot
from assa_xl.excel.xlsx import Package
from assa_xl.export import standard_lines
from assa_xl.inputs.changes import changed, with_schedule
from assa_xl.inputs.defaults import default_inputs
from assa_xl.projection import Projection, plan
from assa_xl.sheets.results import END_LABEL
from assa_xl.sheets.titles import FRONT
from assa_xl.sheets.variants.grouped import POPULATION_GROUPS
from assa_xl.workbook.book import Book
from assa_xl.workbook.files import new_book
from tests.books import line, where
from tests.buttons.office import Office
from tests.sheets.quarters import quarters

UNLIKE = [("PartnersPerYear_White[STD]", 2), ("ImportedInfections_Asian", 0), ("ClinicAttendance_White", 0.1)]
LATER = (1995, "ClinicAttendance_Black", 0.3)


def project(inputs, to=2010):
    return Projection(plan(inputs, to))


def exported(projection, by_age=False):
    """The lines of the whole population, which come first."""
    lines = takewhile(lambda each: each.group == "all", standard_lines(projection, by_age))
    return {each[:-1]: each.values for each in lines}


def table(package, name):
    area = where(package, name)
    values = package.values(area.sheet)
    rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
    return np.array([[values.get((row, column), np.nan) for column in columns] for row in rows])


@pytest.mark.parametrize("model", ["assa2002", "assa2008"])
def test_four_identical_groups_equal_the_lite_model(model):
    lite, full = project(default_inputs(model), 2030), project(quarters(model), 2030)
    national, expected = exported(full, by_age=True), exported(lite, by_age=True)
    assert national.keys() == expected.keys()
    found, wanted = (np.array([each[key] for key in expected], float) for each in (national, expected))
    np.testing.assert_allclose(found, wanted, rtol=1e-9, atol=1e-9)


def test_antenatal_prevalence_is_weighted_by_the_attendance_of_each_year():
    projection = project(with_schedule(changed(quarters(), UNLIKE), [LATER]))
    years = np.array(projection.years)
    shares = {"Asian": 0.8, "Black": np.where(years < 1995, 0.8, 0.3), "Coloured": 0.8, "White": 0.1}
    series = projection.series
    women = {group: share * series[group]("births", "both", "all") for group, share in shares.items()}
    infected = sum(women[group] * series[group]("antenatal_prevalence", "female", "all") for group in shares)
    assert series["all"]("antenatal_prevalence", "female", "all") == pytest.approx(infected / sum(women.values()))


def test_attendance_changes_nothing_else():
    one, other = (exported(project(changed(quarters(), more))) for more in (UNLIKE, [*UNLIKE, (LATER[1], 0)]))
    assert {key[0] for key in one if str(one[key]) != str(other[key])} == {"antenatal_prevalence"}


def test_somebody_must_attend():
    with pytest.raises(InputError, match=r"'HIVTable - Asian'!N4: .* from 2000 it is 0% in every group"):
        project(with_schedule(quarters(), [(2000, "ClinicAttendance", 0)]))


def test_aggregate_migration_sums_tables_of_different_years():
    inputs = quarters()
    short = {"MaleMigration_White": np.tile([1.0, 2.0], (91, 1))}
    own = replace(
        inputs, values={**inputs.values, **short}, first_years={**inputs.first_years, "MaleMigration_White": 1990}
    )
    summed = project(own, 1985).views(own)[""].table(own.design.outputs["MaleMigrationCombined"])
    assert summed[:, :9] - 3 * inputs.values["MaleMigration_Black"][:, :9] == pytest.approx(
        np.tile([1] * 6 + [2] * 3, (91, 1))
    )


@pytest.fixture(scope="module")
def inputs():
    free = (("ImportedInfections_Black", "Yes", 1.0, 2000.0, None, None),)
    used = (("Antenatal prevalence", "Yes", 1990.0, 1996.0, "No", "No"),)
    return replace(changed(quarters(), UNLIKE), listings={"FitParameters": free, "FitObservations": used})


@pytest.fixture(scope="module")
def new(inputs):
    return new_book(inputs, {}, Path("full.xlsm"))[0]


@pytest.fixture
def path(new, tmp_path):
    (tmp_path / "full.xlsm").write_bytes(new.to_bytes())
    return tmp_path / "full.xlsm"


@pytest.fixture(scope="module")
def continued(new):
    """Stored in 1992, and projected on to 2000 with changes of attendance and a user's row on each Results sheet."""
    document = Snapshot.of(new, new.sheet_names())
    for sheet in quarters().design.results:
        (end,) = (row for (row, _), value in document.values(sheet).items() if value == END_LABEL)
        document.write([Block(sheet, end, 1, [["Mine"], [END_LABEL]])])
        document.texts[sheet][end, 2] = f"SUM('{sheet.replace('Results', 'Population')}'!L4:L94)"
    book = Book(document, "full")
    book.write(book.project(1992), store=True)
    book = Book(document, "full")
    book.enter([("ClinicAttendance_Coloured", 0.5)], [LATER])
    outcome = book.project(2000, origin="current")
    book.write(outcome)
    return document, outcome


def test_a_continued_projection_keeps_the_attendance_of_earlier_years(inputs, continued):
    document, outcome = continued
    expected = project(with_schedule(inputs, [(1992, "ClinicAttendance_Coloured", 0.5), LATER]), 2000)
    assert outcome.projection.series["all"].history.tobytes() == expected.series["all"].history.tobytes()
    assert [document.values("Changes")[4, k] for k in range(7, 11)] == [1985, 1991, "ClinicAttendance_Coloured", 0.8]


def test_every_results_sheet_takes_rows_of_the_users(continued):
    _, outcome = continued
    rows = {group: values for group, _, values in outcome.user_rows()}
    assert set(rows) == {"all", *POPULATION_GROUPS}
    for group, values in rows.items():
        assert values == pytest.approx(outcome.projection.series[group]("population", "both", "all").tolist())


def test_the_aggregate_sheets_follow_from_the_groups(continued):
    document, _ = continued

    def groups(name):
        return np.array([table(document, f"{name}_{group}") for group in POPULATION_GROUPS])

    for name in ("PopulationNow", "DeathsNow", "FemPROBefore", "MaleSTDAfter", "FemOLDStore", "YoungStoreTotal"):
        assert table(document, name).sum() > 0
        assert table(document, name) == pytest.approx(groups(name).sum(0)), name
    assert table(document, "StartCombined")[:, :2] == pytest.approx(groups("StartPopulation").sum(0))
    assert table(document, "LatestByGroup")[:4, 0] == pytest.approx(groups("PopulationNow")[..., -1].sum(1))
    clinics = table(document, "ClinicsByGroup").T * groups("AntenatalNow")[..., 3]
    assert table(document, "AntenatalNow")[:, 3] == pytest.approx(clinics.sum(0))
    rates = table(document, "WomenByGroup").T[..., None] * groups("FertilityNow")[..., :2]
    assert table(document, "FertilityCombined")[:, :2] == pytest.approx(rates.sum(0))


def test_the_first_sheet_says_what_is_approximated(new):
    text = " ".join(str(value) for (_, column), value in sorted(new.values(FRONT).items()) if column == 2)
    assert re.search("Asian from the White .* migration by population group, are approximated from census totals", text)


def test_group_sheets_start_hidden_where_there_are_buttons_to_show_them(new):
    listing = ZipFile(BytesIO(new.to_bytes())).read("xl/workbook.xml").decode()
    hidden = re.findall('<sheet name="([^"]*)"[^>]*state="hidden"', listing)
    assert hidden == [*(name for name in new.sheet_names() if name.endswith(POPULATION_GROUPS)), "assa-xl"]


def test_a_run_with_a_scenario_exports_each_group(path, command):
    options = ("--scenario", "no-intervention", "--set", "importedinfections_white=0", "--to", 2006, "--csv", "-")
    export = command("run", path, "--no-save", *options).export
    infected = {group: line(export, "hiv_positive", group=group)[2006] for group in ("all", *POPULATION_GROUPS)}
    assert infected["Asian"] == infected["White"] == line(export, "on_art")[2006] == 0
    assert infected["Black"] > 0
    assert infected["all"] == pytest.approx(infected["Black"] + infected["Coloured"])


def test_compare(path, command):
    ran = command("compare", path, "no-aids", "optimistic", "--to", 2010)
    assert ran.status == 0, ran.err
    assert "Comparison" in Package.open(path).sheet_names()


def test_calibration_moves_one_group_and_uncertainty_follows(inputs, path, command):
    ran = command("calibrate", path)
    assert ran.status == 0, ran.err
    package = Package.open(path)
    black, coloured = (table(package, f"ImportedInfections_{group}") for group in ("Black", "Coloured"))
    assert black.sum() > coloured.sum() == pytest.approx(inputs.values["ImportedInfections_Coloured"].sum())
    ran = command("uncertainty", path, "--draws", 20, "--to", 1996, "--workers", 1, "--no-save", "--csv", "-")
    assert ran.status == 0, ran.err
    assert {row["group"] for row in csv.DictReader(ran.out.splitlines())} == {"all", *POPULATION_GROUPS}


def test_real_clicks(inputs, path, soffice, tmp_path):
    def visible():
        """LibreOffice does not go to a hidden sheet."""
        here, reached = office.active_sheet(), set()
        for group in POPULATION_GROUPS:
            office.go_to(f"Young - {group}")
            reached |= {group} if office.active_sheet() == f"Young - {group}" else set()
        office.go_to(here)
        return reached

    with Office(soffice.program, tmp_path) as office:
        office.set_up()
        office.open(path.as_uri())
        assert (office.active_sheet(), visible()) == (FRONT, set())
        assert (office.jump("Show Black"), visible()) == ("Assumptions - Black", {"Black"})
        assert office.jump("Pyramid - Black") == "Pyramid - Black"
        assert office.jump("Return") == "Assumptions - Black"
        assert office.jump(FRONT) == FRONT
        for caption, shown in (("Show all", {*POPULATION_GROUPS}), ("Hide all", set())):
            office.press(caption)
            assert (office.jump("Pyramid"), office.jump("Return"), visible()) == ("Pyramid", FRONT, shown)

        office.type("Assumptions - White", "E9", "many")
        assert "'Assumptions - White'!E9" in office.click("Project 10 Years")[0]
        assert (office.active_sheet(), office.selection()) == ("Assumptions - White", "$'Assumptions - White'.$E$9")

        office.type("Assumptions - White", "E9", inputs.values["PROFert_White"].item())
        office.go_to(FRONT)
        assert office.click("Project 10 Years")[0] == "Projected to 1995."
        series = project(inputs, 1995).series
        infected = [series[group]("hiv_positive", "both", "all")[-1] for group in (*POPULATION_GROUPS, "all")]
        assert [row[0] for row in office.read(FRONT, "D13:D17")] == pytest.approx(infected)
        assert office.read("Population - Black", "K95") == [[pytest.approx(infected[1])]]
