"""Two jobs from start to end: "I have a new survey", and "I work in another country"."""

import csv

import numpy as np
import pytest

import assa_xl
from assa_xl.analysis.observed.misfit import misfit
from assa_xl.analysis.posterior import Posterior
from assa_xl.cells import Block
from assa_xl.excel.xlsx import Package
from assa_xl.inputs.changes import changed
from assa_xl.inputs.defaults import default_inputs, template_name, with_listings
from assa_xl.inputs.demography import table_files
from assa_xl.inputs.own_tables import tables_of, with_own_tables
from assa_xl.jobs.calibrate import calibrate_inputs
from assa_xl.jobs.watching import Watcher
from assa_xl.projection import Projection, plan
from assa_xl.sheets.design import MODELS
from assa_xl.workbook.files import open_book


def cells(path, name):
    package, book = open_book(path)
    place = book.outputs.get(name) or book.design.tables[name].place
    values = package.values(place.sheet)
    return [values.get((row, column)) for row in place.rows for column in place.columns]


def write_tables(inputs, folder):
    for group in inputs.design.groups:
        (folder / group).mkdir(exist_ok=True)
        for name, text in table_files(tables_of(inputs, group)).items():
            (folder / group / name).write_text(text)


def move_abroad(folder, later):
    """A tenth of the people, and every table so many years later."""
    for path in folder.rglob("*.csv"):
        rows = list(csv.DictReader(path.read_text().splitlines()))
        for row in rows:
            for key in row.keys() - {"sex", "age"} if path.stem in ("population", "migration") else ():
                row[key] = int(row[key]) + later if key == "year" else float(row[key]) / 10
        with path.open("w", newline="") as file:
            header = [int(key) + later if key.isdigit() else key for key in rows[0]]
            csv.writer(file).writerows([header, *(row.values() for row in rows)])


def test_a_new_survey(book, command):
    assert not command("check", book).err
    survey = {"AntenatalObserved[2026, 20-24:30-34]": 0.02, "AntenatalError[2026, 20-24:30-34]": 0.004}
    assa_xl.run(book, set=survey)
    (note,) = assa_xl.check(book)
    assert note.startswith("HIVTable!D50: this observation is not used: Antenatal prevalence counts only up to 2002")
    assert "clear 'Fit'!E5" in note
    assert note.endswith("HIVTable!E50:F50")
    assert "Survey, 2026" in cells(book, "ChartAntenatalYearsLegend")

    package = Package.open(book)
    package.write([Block("Fit", 5, 5, [[None]])])
    package.save(book)
    ran = command("calibrate", book)
    assert "not used" not in ran.err
    assert ran.err.count("Put 2026 or later here") == 1
    assert "cannot fit Antenatal prevalence in 2026 (HIVTable!D50:F50)" in ran.err
    assert Package.open(book).values("Fit")[5, 16].startswith("CANNOT FIT in 2026")


@pytest.mark.parametrize(
    ("model", "typed", "advice"),
    [
        ("assa2002", {"HouseholdObserved[2027, 15-49]": 0.2}, "switched off. Put Yes in 'Fit'!C6"),
        ("assa2008", {"AntenatalObserved[2005, 40-44]": 0.2}, "needs a standard error. Type one in HIVTable!S29"),
        ("assa2008", {"AntenatalObserved[1990, 20-24]": 0.01}, "only from 1991. Change or clear 'Fit'!D5"),
        ("assa2008", {"HouseholdObserved[2005, 25+]": 0.2, "HouseholdError[2005, 25+]": 0.1}, "counts once"),
        ("sa2025", {"MaleCoverageError[2027]": 0.02}, "is empty"),
        ("sa2025", {"HighRiskObserved[2027, Sex workers]": 0.5}, "only for charts"),
        ("partnerships", {"MaleDeathsRegistered[2026, 20-24]": 900}, "no line names Registered deaths"),
    ],
)
def test_each_unused_figure_gets_one_note_and_shipped_ones_none(model, typed, advice):
    notes = []
    Posterior.of(changed(default_inputs(model), typed.items()), notes)
    assert [advice in note.message for note in notes] == [True]


def test_sites_outside_the_years_are_named():
    inputs, notes = default_inputs("backcalc", "lite", template_name("backcalc", example="ethiopia")), []
    posterior = Posterior.of(inputs, notes)
    assert not notes
    assert misfit(posterior.sets[0], posterior.modelled(posterior.present)[0]) is None
    assert misfit(posterior.sets[0], 5 * posterior.modelled(posterior.present)[0]).share > 1
    Posterior.of(with_listings(inputs, {"FitObservations": [("Sentinel sites", "Yes", None, 1995.0)]}), notes)
    assert ["counts only up to 1995" in note.message for note in notes] == [True]


def test_the_full_model_warns_before_it_leaves_the_original():
    class Stop(Watcher):
        def say(self, text):
            raise InterruptedError(text)

    with pytest.raises(InterruptedError, match="about 20%"):
        calibrate_inputs(default_inputs("assa2008", "full"), watcher=Stop())


def test_another_country(book, command, tmp_path):
    folder, path = tmp_path / "tables", tmp_path / "country.xlsx"
    assert command("demography", book, folder).status == 0
    with pytest.raises(assa_xl.InputError, match="already exists"):
        assa_xl.demography(book, folder)
    move_abroad(folder, later=5)
    ran = command("new", path, "--model", "assa2002", "--demography", folder)
    assert "at 1990" in ran.out
    assert "observations are left out" in ran.err
    assert "still South Africa's until you calibrate" in ran.err
    assert "nothing to fit to" in command("calibrate", path).err

    own = assa_xl.load(path)
    assert own.table("MaleMortality").columns[0] == 1990
    truth = assa_xl.project(own.replace({"ImportedInfections": 40}), to=2010).to_frame()
    line = "indicator == 'prevalence' and sex == 'both' and ages == '15-49' and year >= 2004"
    surveys = {"HouseholdError[2004:2010, 15-49]": 0.002}
    surveys["HouseholdObserved[2004:2010, 15-49]"] = truth.query(line)["value"].to_numpy()
    assa_xl.run(path, to=2000, set=surveys)
    continued = assa_xl.run(path, to=2010, origin="current", save=False)
    assert continued.to_frame().equals(assa_xl.project(own, to=2010).to_frame())
    fit = assa_xl.calibrate(assa_xl.load(path))
    assert fit.assumptions["ImportedInfections"] == pytest.approx(40, rel=0.01)
    assert not [note for note in fit.notes if "cannot fit" in note or "not used" in note]


@pytest.mark.parametrize("model", [("sa2025", "lite"), ("assa600", "lite"), ("assa2008", "urban-rural")])
def test_the_tables_read_back_to_the_same_projection(model, tmp_path):
    shipped = default_inputs(*model)
    write_tables(shipped, tmp_path)
    back, _, _ = with_own_tables(shipped.design, template_name(*model), tmp_path)
    ours, theirs = (Projection(plan(each, 2030)).series["all"] for each in (back, shipped))
    for indicator in ("population", "births", "hiv_positive"):
        np.testing.assert_allclose(ours(indicator), theirs(indicator), rtol=1e-5)
    assert back.same_table(shipped, "AntenatalObserved")
    assert back.listings == shipped.listings


def test_sa2025_abroad_says_that_it_lacks_numbers_on_art(tmp_path):
    write_tables(shipped := default_inputs("sa2025"), tmp_path)
    move_abroad(tmp_path, later=-5)
    projection = Projection(plan(with_own_tables(shipped.design, "sa2025", tmp_path)[0], 2030))
    assert projection.years[0] == 1980
    assert projection.series["all"]("on_art")[2012 - 1980] == 0
    assert ["no number on ART" in note.message for note in projection.cautions()] == [True]


def test_south_africas_full_tables_keep_its_surveys(shared):
    shipped = default_inputs("assa2008")
    for region, template, kept in (("ZA", "assa2008", True), ("WC", "assa2008", False), ("WC", "provinces/WC", True)):
        inputs, _, _ = with_own_tables(shipped.design, template, shared / "demography" / region)
        assert (inputs.start_year, np.isfinite(inputs.values["AntenatalObserved"]).any()) == (1985, kept)


def test_small_courtesies(command):
    codes = [template_name("sa2025", province=text)[-2:] for text in ("kzn", "GP", "LP", "North-West", "wc")]
    assert codes == ["KZ", "GT", "LM", "NW", "WC"]
    assert "use --to" in command("run", "book.xlsx", "--year", "2030").err
    listed = command("new", "--help").out
    assert [model for model in MODELS if model not in listed] == []
