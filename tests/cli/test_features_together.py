"""Commands on a workbook that other commands, or other programs, have been at."""

import pickle
import re
import zipfile
from dataclasses import replace

import numpy as np
import pytest

import assa_xl
from assa_xl.analysis.parameters import read_parameters
from assa_xl.analysis.sampling.intervals import Intervals, headline_keys
from assa_xl.analysis.sampling.off_centre import far_from_sample
from assa_xl.analysis.sampling.stored_sample import Sample
from assa_xl.inputs.cautions import cautions
from assa_xl.inputs.changes import changed
from assa_xl.inputs.defaults import default_inputs
from assa_xl.projection import Projection, plan
from assa_xl.workbook.files import open_book
from tests.books import cell_value, parts, type_in

CHANGED = "changed between runs, or have changed since"


@pytest.fixture
def backcalc(new_book, tmp_path):
    path = tmp_path / "backcalc.xlsx"
    path.write_bytes(new_book(".xlsx", "--model", "backcalc", "--example", "botswana"))
    return path


def test_commands_that_start_afresh_say_when_results_did_not(command, backcalc, tmp_path):
    (scenario := tmp_path / "growth.toml").write_text('[[change]]\nset = "AdultGrowth"\nvalue = 0.01\n')
    assert command("run", backcalc, "--to", 1995, "--store").status == 0
    assert CHANGED not in command("compare", backcalc, scenario).err
    assert command("run", backcalc, "--from", "current", "--to", 2000, "--set", "AdultGrowth=1.7%").status == 0
    assert CHANGED in command("compare", backcalc, scenario).err
    assert CHANGED in command("uncertainty", backcalc, "--draws", 100, "--no-save").err
    ran = command("calibrate", backcalc)
    assert CHANGED in ran.err
    assert "the stored population is still that of the earlier assumptions" in ran.err


def test_an_edit_makes_results_old_but_loses_nothing(command, backcalc):
    assert command("run", backcalc, "--to", 1995).status == 0
    type_in(backcalc, {"AdultGrowth": 0.017})
    _, book = open_book(backcalc)
    book.note_fresh_start("Lost", edits=False)
    assert not book.notices
    book.note_fresh_start("Old")
    assert CHANGED in str(book.notices)


def test_red_cells_far_outside_the_sample_get_a_warning(command, book, monkeypatch):
    monkeypatch.setattr(Sample, "matches", lambda *_: True)  # the shipped sample stands in for a new one
    type_in(book, {"Assumptions!C27": 50_000.0, "Assumptions!D27": 50_000.0})
    ran = command("uncertainty", book, "--draws", 20, "--workers", 1, "--to", 1995)
    assert re.search(r"Warning: .*far outside the sample \(ImportedInfections", ran.err)
    assert "far outside" in cell_value(book, "Uncertainty!A4")


@pytest.mark.parametrize(("shift", "warned"), [(1.0, False), (1.15, False), (1.3, True)])
def test_results_can_be_off_centre_while_each_parameter_looks_usual(shift, warned):
    inputs = default_inputs("assa2002")
    present, parameters = Projection(plan(inputs, 1995)), read_parameters(inputs)
    draws = np.linspace(0.9, 1.1, 20)[:, None] * [each.value for each in parameters]
    limits = shift + np.array([[0], [-0.1], [0.1]])
    keys = headline_keys(present, inputs.design.headlines)
    found = Intervals(present.years, {key: limits * present.series["all"](key[0], *key[2:]) for key in keys})
    assert ("'Population' in 1995" in far_from_sample(parameters, draws, present, found)) == warned
    assert not far_from_sample([replace(parameters[0], value=1e9)], draws[:2, :1], present, found)


def test_a_moved_start_year_says_that_the_population_has_not_moved():
    moved = changed(default_inputs("assa2002"), [("StartYear", 1990)])
    assert "is still that of 1985" in str(list(cautions(moved, 2000)))
    assert not list(cautions(changed(moved, [("StartPopulation", 1000)]), 2000))


def test_charts_whose_series_are_named_as_libreoffice_saves_them_are_drawn_afresh(command, backcalc, tmp_path):
    assert command("uncertainty", backcalc, "--draws", 100).status == 0
    renamed = 0
    with zipfile.ZipFile(saved := tmp_path / "saved.xlsx", "w") as archive:
        for name, part in parts(backcalc).items():
            named = rb'<c:tx><c:strRef><c:f>"\1"</c:f></c:strRef></c:tx>'
            text, count = re.subn(rb"<c:tx><c:v>(Best fit)</c:v></c:tx>", named, part)
            archive.writestr(name, text)
            renamed += count
    assert renamed
    ran = command("uncertainty", saved, "--draws", 100, "--to", 2000)
    assert "left as it is" not in ran.err
    fans = [part.decode() for name, part in parts(saved).items() if "/charts/" in name and b"Uncertainty!" in part]
    plots = (chart.partition("<c:plotArea>")[2] for chart in fans)  # the title is a cell too
    assert {int(count) for plot in plots for count in re.findall(r'ptCount val="(\d+)"', plot)} == {21}


def test_an_empty_scenario_name_is_not_taken_for_no_scenario(command, backcalc):
    ran = command("run", backcalc, "--scenario", "")
    assert (ran.status, ran.out) == (2, "")


@pytest.mark.parametrize("verb", ["new", "provinces"])
def test_a_name_that_the_system_refuses_gets_a_plain_message(command, tmp_path, verb):
    ran = command(verb, tmp_path / f"{'a' * 300}.xlsx")
    assert ran.status == 2
    assert "cannot be saved" in ran.err


@pytest.mark.parametrize("verb", ["calibrate", "uncertainty"])
def test_the_wrong_kind_of_output_is_refused_before_the_fit(command, backcalc, monkeypatch, verb):
    monkeypatch.setattr("assa_xl.analysis.posterior.Posterior.of", lambda *_: pytest.fail("the work began"))
    ran = command(verb, backcalc, "-o", backcalc.with_suffix(".xlsm"))
    assert ran.status == 2
    assert "ends in .xlsx" in ran.err


def test_the_python_export_does_not_replace_a_workbook(backcalc):
    before = backcalc.read_bytes()
    with pytest.raises(assa_xl.InputError, match="write over a workbook"):
        assa_xl.project(assa_xl.load(backcalc)).to_csv(backcalc)
    assert backcalc.read_bytes() == before


@pytest.mark.parametrize("model", ["assa2002", "backcalc"])
def test_a_result_can_be_pickled_after_it_was_read(model):
    result = assa_xl.project(assa_xl.defaults(model), 1990)
    frame = result.to_frame()
    assert pickle.loads(pickle.dumps(result)).to_frame().equals(frame)
