"""SA2025's workbook as a planner uses it, and what the older models say of it."""

import shutil

import numpy as np
import pytest
from lxml import etree

import assa_xl
from assa_xl.cli import main
from assa_xl.inputs.cautions import past_data
from assa_xl.inputs.defaults import default_inputs, template_name
from assa_xl.workbook.making.charts import charts_of
from tests.books import cell_value, line, parts, read_export, results_rows, type_in
from tests.sheets.test_charts import Drawn, cached
from tests.workbook.file_format import violations


@pytest.fixture(scope="module")
def projected(tmp_path_factory):
    path = tmp_path_factory.mktemp("sa2025") / "kz.xlsx"
    assert main(["new", str(path), "--model", "sa2025", "--province", "KZ"]) == 0
    assert main(["run", str(path), "--to", "2030", "--csv", str(path.with_suffix(".csv"))]) == 0
    return path


def notes(changes, to=2035, **when):
    return assa_xl.project(assa_xl.defaults("sa2025").replace(changes, **when), to).notes


def test_it_says_whose_it_is_and_its_charts_name_the_province(projected):
    assert violations(projected.read_bytes()) == []
    assert "own model" in cell_value(projected, "ModelRemark")
    charts = [etree.fromstring(data) for name, data in parts(projected).items() if name.startswith("xl/charts/chart")]
    titles = {root.findtext("{*}chart/{*}title//{*}v").partition(": ")[0] for root in charts}
    assert titles == {"SA2025, KwaZulu-Natal"}


def test_lines_are_the_export_and_markers_the_cells(projected):
    files, export = parts(projected), read_export(projected.with_suffix(".csv").read_text())
    inputs = default_inputs("sa2025", "lite", template_name("sa2025", province="KZ"))
    drawn = {
        (chart.sheet, series.findtext("{*}tx//{*}v")): Drawn(
            *(cached(series.find(f"{{*}}{v}Val/*")) for v in "xy")
        ).points
        for k, chart in enumerate(charts_of(inputs), 1)
        for series in etree.fromstring(files[f"xl/charts/chart{k}.xml"]).iterfind(".//{*}scatterChart/{*}ser")
    }
    for key, indicator in {
        ("On ART", "Under 15: model"): ("on_art", "both", "0-14"),
        ("Cascade", "Men: infected who are diagnosed"): ("diagnosed_share", "male", "15+"),
        ("Cascade", "Women: diagnosed on ART"): ("on_art_of_diagnosed", "female", "15+"),
        ("ART Coverage", "Women on ART: model"): ("art_coverage", "female", "15+"),
        ("ART Starts", "Interruptions"): ("interrupting_art",),
        ("Prevention", "All PrEP users"): ("prep_users",),
        ("Circumcised", "Circumcised"): ("circumcised_share", "male", "15-49"),
        ("Child Infections", "All infected by their mothers"): ("child_infections",),
    }.items():
        assert drawn[key] == pytest.approx(line(export, *indicator)), key
    assert drawn["On ART", "All ages: given"][2025] == inputs.values["PeopleOnArt"][40, 0]
    assert drawn["Household Survey - Ages", "15-24: survey"][2005] == 0.161
    assert drawn["Household Survey - Ages", "15-24: model"][2005] == line(export, "prevalence", ages="15-24")[2005]


def test_every_table_of_observations_moves_a_chart():
    inputs = default_inputs("sa2025")
    read = {plot.y.table for chart in inputs.design.charts for plot in chart.plots}
    view = assa_xl.project(assa_xl.defaults("sa2025"), 1985)._projection.views(inputs)[""]
    view.entered = lambda name: read.add(name) or inputs.values[name]
    for name in read & set(inputs.design.outputs):
        view.table(inputs.design.outputs[name])
    assert {name for name in inputs.design.inputs if name.endswith(("Observed", "Registered"))} <= read


def test_empty_cells_are_typed_in_set_and_emptied(projected, command, tmp_path):
    book = shutil.copy(projected, tmp_path / "book.xlsx")
    type_in(book, {"Programmes!G47": "100 000"})
    ran = command("run", book, "--from", "current", "--to", 2033, "--set", "PeopleOnArt[2033]=1500000", "--csv", "-")
    assert ("Note" in ran.err, cell_value(book, "Programmes!B54")) == (False, 1_500_000)
    assert results_rows(book)["On ART"][0] == line(ran.export, "on_art")[2033] == pytest.approx(1_500_000, 0.01)
    again = command("run", book, "--to", 2033, "--set", "PeopleOnArt[2033]=", "--no-save", "--csv", "-").export
    assert line(again, "on_art")[2033] > 1_600_000
    assert line(again, "prep_users")[2026] == pytest.approx(50_000)


def test_a_sum_of_provinces_is_not_credited_to_assa(projected, command, tmp_path):
    assert command("aggregate", projected, "--to", 1990, "-o", tmp_path / "sum.xlsx").status == 0
    assert cell_value(tmp_path / "sum.xlsx", "CopyrightMacro!A3") == "Our model, not ASSA's"


@pytest.mark.parametrize(
    ("changes", "cell", "words"),
    [
        ({"StartMultiple[2020:2030]": 2}, "O41", "not used: a number or target on ART"),
        ({"StartMultiple[2026:]": 2, "PeopleOnArt[2030]": 6.5e6}, "O47", "not used for adults"),
        ({"InterruptionMultiple[2024]": 2}, "P45", "starts make up for it"),
        ({"TreatedTarget[2025]": 0.9}, "K46", "number on ART comes first"),
        ({"DiagnosedTarget[2030]": 0.95, "TestingMultiple[2020:]": 1.01}, "R46", "sets the testing"),
        ({"PeopleOnArt[2030]": 12e6}, "B51", "in place of 12,000,000"),
        ({"ChildrenOnArt[2030]": 1e6}, "C51", "not reached"),
        ({"Circumcisions[2026]": 3e7}, "F47", "not reached"),
        ({"OralPrepStarts[2026]": 1e8}, "G47", "not reached"),
        ({"PrepMultiple[2026]": 2, "PrepOn": False}, "T47", "PrepOn is No"),
    ],
)
def test_a_cell_that_is_overridden_or_not_reached_gets_one_note(changes, cell, words):
    (note,) = notes(changes)
    assert (note.startswith(f"Programmes!{cell}: "), words in note) == (True, True), note


def test_plans_that_are_followed_get_none():
    assert notes({"StartMultiple[2025:]": 0.5, "InterruptionMultiple[2025:]": 2}) == ()
    assert notes({"DiagnosedTarget[2030:]": 0.95, "TreatedTarget[2030:]": 0.95}, from_year=2026) == ()
    assert notes({"PeopleOnArt[2030]": 12e6}, to=2025) == ()


def test_more_children_than_people_on_art_is_refused():
    with pytest.raises(ValueError, match=r"Programmes!C46: .* 7,000,000 is more than .* in Programmes!B46"):
        notes({"ChildrenOnArt[2025]": 7e6})


@pytest.mark.parametrize(
    ("model", "variant", "choice", "last"),
    [
        ("assa2008", "lite", {}, 2008),
        ("assa2008", "lite", {"province": "NC"}, 2008),
        ("assa2008", "full", {}, 2008),
        ("assa2008", "urban-rural", {}, 2008),
        ("assa600", "lite", {}, 1999),
        ("partnerships", "lite", {}, 2005),
        ("assa2008", "urban-rural", {"example": "botswana"}, np.inf),
        ("backcalc", "lite", {}, np.inf),
        ("sa2025", "lite", {}, np.inf),
    ],
)
def test_older_models_of_south_africa_point_to_it_past_their_data(model, variant, choice, last):
    inputs = default_inputs(model, variant, template_name(model, variant, **choice))
    years = range(1990, 2050)
    assert ["--model sa2025" in past_data(inputs, year) for year in years] == [year > last for year in years]


def test_the_command_and_the_first_sheet_say_so(book, command):
    assert cell_value(book, "ModelRemark") is None
    said = command("run", book, "--to", 2003).err
    assert cell_value(book, "ModelRemark") in said
    assert "end in 2002. For South Africa today" in said
