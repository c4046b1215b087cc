"""Scenarios typed in the workbook."""

import shutil
from dataclasses import replace

import pytest

import assa_xl
from assa_xl.analysis.digest import digest
from assa_xl.errors import InputError
from assa_xl.inputs.defaults import default_inputs
from assa_xl.inputs.scenario_table import find_scenario, typed_names
from assa_xl.inputs.scenarios import read_scenario, scenario_for
from assa_xl.jobs.compare import compare_inputs
from assa_xl.sheets.design import DESIGNS, design
from tests.books import type_in
from tests.workbook.test_released_formats import FOLDER


def table(*lines, model="assa2002", settings=()):
    inputs = default_inputs(model)
    rows = tuple((*line, *[None] * (5 - len(line))) for line in lines)
    return replace(inputs, listings={**inputs.listings, "ScenarioLines": rows, "ScenarioSettings": settings})


def test_every_model_has_the_table():
    assert all("ScenarioLines" in design(*key).listings for key in DESIGNS)


def test_lines_are_read_as_a_file_is(tmp_path):
    (file := tmp_path / "cut.toml").write_text(
        'change = [{set = "ArtOn", value = "No", from = 2010}, {set = "CondomUse", multiply = 0.8},'
        '{set = "PROFert", multiply = 0.5, from = 2012}, {set = "Assumptions!C27", value = 9}]'
    )
    inputs = table(
        ("cut", "ArtOn", "No", None, 2010.0),
        (None, "CondomUse", None, "0,8"),
        ("other", "ArtOn", "No"),
        (),
        (" CUT ", "PROFert", "x0.5", None, "2012"),
        (None, "Assumptions!C27", 9.0),
    )
    assert typed_names(inputs) == ["workbook", "cut", "other"]
    assert find_scenario(inputs, "Cut") == read_scenario(file)


def test_a_roll_out_is_set_by_calendar_year():
    scenario = find_scenario(inputs := table(("cut", "PhaseIn[ART men, 2020:]", None, 0.5)), "cut")
    assert scenario.applied(inputs).listings["Schedule"] == ((2020, "PhaseIn[ART men]", "x0.5"),)


def test_a_built_in_scenario_stands_alone_or_is_built_on():
    inputs = table(("funding-cut",), ("both", "funding-cut"), (None, "lenacapavir"), ("workbook",), model="sa2025")
    cut, prep = (scenario_for(inputs.design, name) for name in ("funding-cut", "lenacapavir"))
    assert typed_names(inputs) == ["workbook", "funding-cut", "both"]
    assert find_scenario(inputs, "funding-cut") == cut
    assert find_scenario(inputs, "both").dated == cut.dated + prep.dated


@pytest.mark.parametrize(
    ("lines", "cell", "said"),
    [
        ([], "B15", "type or name a scenario"),
        ([(None, "ArtOn", "No")], "B15", "give this scenario a name"),
        ([("a", "ArtOn", "No"), (), (None, "ArtOn", "No")], "B17", "give this scenario a name"),
        ([("no-aid",)], "B15", "changes nothing"),
        ([("funding-cut",)], "B15", "does not have"),
        ([("no-aids", "ArtOn", "No")], "B15", "Choose another name"),
        ([("a", "no-aids", None, None, 2010.0)], "F15", "its own values and years"),
        ([("a", None, 1.0)], "C15", "name the assumption"),
        ([("a", "CondomUs", 0.1)], "C15", "Did you mean CondomUse"),
        ([("a", "TargetYear", 2030.0)], "C15", "does not affect the projection"),
        ([("a", "CondomUse")], "D15", "either Value or Multiply by"),
        ([("a", "CondomUse", 0.1, 0.8)], "D15", "not both"),
        ([("a", "CondomUse", 30.0)], "D15", "30%"),
        ([("a", "ArtOn", None, 0.5)], "E15", "cannot be multiplied"),
        ([("a", "CondomUse", None, "half")], "E15", "half"),
        ([("a", "ArtOn", "No"), (None, "CondomUse", None, 80.0, 2010.0), (None, "PROFert", 0.5)], "E16", "from 2010"),
        ([("a", "ArtOn", "No", None, 26.0)], "F15", "a whole year"),
        ([("a", "StartYear", 1990.0, None, 2010.0)], "F15", "cannot change during"),
        ([(name, "ArtOn", "No") for name in "abcdefghi"], "B22", "room to compare 7"),
    ],
)
def test_a_fault_names_its_cell(lines, cell, said):
    with pytest.raises(InputError) as error:
        typed_names(table(*lines), 8)
    (problem,) = error.value.problems
    assert (problem.where, said in problem.message) == (f"'Scenario Table'!{cell}", True), problem


@pytest.mark.parametrize(("settings", "cell"), [((1950.0, None, None), "D4"), ((None, 2.5, None), "E4")])
def test_so_does_a_fault_in_a_setting(settings, cell):
    with pytest.raises(InputError, match=f"^'Scenario Table'!{cell}"):
        compare_inputs(table(("no-aids",), settings=(settings,)), [])


def test_the_table_does_not_void_a_sample():
    assert digest(table(("no-aids",), settings=((2030.0, 9.0, 9.0),)), True) == digest(default_inputs("assa2002"), True)


def test_commands_and_python_take_its_names(book, command):
    cells = {"B15": "No ART", "C15": "ArtOn", "D15": "No", "F15": 2005.0, "D4": 2008.0, "B17": "unfinished"}
    type_in(book, {f"'Scenario Table'!{at}": value for at, value in cells.items()})
    assert "'Scenario Table'!B17" in command("compare", book).err
    assert ((checked := command("check", book)).status, "'Scenario Table'!B17" in checked.err) == (0, True)
    inputs = assa_xl.load(book)
    expected = assa_xl.compare(inputs, {"No ART": inputs.replace({"ArtOn": False}, from_year=2005)}, to=2008).to_frame()
    assert assa_xl.compare(inputs, "no art").to_frame().equals(expected)
    assert "Scenario Table has No ART, unfinished" in command("compare", book, "no ar").err
    type_in(book, {"'Scenario Table'!B17": None})
    assert assa_xl.compare(book, save=False).to_frame().equals(expected)
    assert command("run", book, "--scenario", "No ART", "--to", 1986).status == 0
    assert assa_xl.load(book).table("Schedule").to_numpy().tolist() == [[2005, "ArtOn", "No"]]


def test_a_workbook_of_the_first_release_asks_for_a_name(command, tmp_path):
    ran = command("compare", shutil.copy(FOLDER / "format-1.xlsm", tmp_path))
    assert (ran.status, "which has no sheet Scenario Table" in ran.err) == (2, True)
