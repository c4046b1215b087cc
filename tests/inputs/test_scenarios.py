import numpy as np
import pytest

from assa_xl.errors import InputError
from assa_xl.inputs.changes import changed, differences
from assa_xl.inputs.defaults import default_inputs
from assa_xl.inputs.scenarios import Scenario, built_in, read_scenario
from assa_xl.projection import Projection, plan

SWITCHES = ("StdTreatmentOn", "SocialMarketingOn", "VctOn", "MtctpOn", "ArtOn")
TEXT = """name = "Café"
description = "Less ART"

[[change]]
set = "PartnersPerYear"
value = [200, 10, 1]

[[change]]
set = "ArtOn"
value = false
from = 2010
"""


def applied(name, *earlier):
    return changed(default_inputs("assa2002"), [*earlier, *read_scenario(name).changes])


def problems(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(InputError) as caught:
        read_scenario(path)
    assert all(problem.where.startswith(str(path)) for problem in caught.value.problems)
    return caught.value.problems


def test_the_five_scenarios_are_built_in():
    assert set(built_in()) == {"no-aids", "no-intervention", "prevention-only", "constrained", "optimistic"}


@pytest.mark.parametrize("was", [False, True])
@pytest.mark.parametrize(
    ("name", "switches"),
    [
        ("no-aids", [0, 0, 0, 0, 0]),
        ("no-intervention", [0, 0, 0, 0, 0]),
        ("prevention-only", [1, 1, 1, 1, 0]),
        ("constrained", [1, 1, 1, 1, 1]),
        ("optimistic", [1, 1, 1, 1, 1]),
    ],
)
def test_each_sets_every_switch(name, switches, was):
    inputs = applied(name, *((switch, was) for switch in SWITCHES))
    assert [inputs.values[switch].item() for switch in SWITCHES] == switches


def test_constrained_is_the_default_of_assa2002():
    assert list(differences(default_inputs("assa2002"), applied("constrained"))) == []


@pytest.mark.parametrize(
    ("name", "percent"),
    [("constrained", [2, 4, 6, 8, 17, 25, 34, 42, 50]), ("optimistic", [2, 4, 6, 8, 25, 41, 58, 74, 90])],
)
def test_art_follows_table_4_whatever_the_roll_out_was(name, percent):
    inputs = applied(name, ("YearIntroduced", 1996), ("PhaseInPace", 2), ("PhaseIn", 0.33))
    coverage = Projection(plan(inputs, 2030)).series["all"].history["coverage"][:, -3:]
    expected = [0] * 15 + percent + percent[-1:] * 22
    np.testing.assert_allclose(100 * coverage.T, [expected] * 3)


def test_no_aids_has_no_infections():
    assert not Projection(plan(applied("no-aids"), 2025)).series["all"]("hiv_positive").any()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_is_read_however_notepad_saved_it(tmp_path, encoding):
    path = tmp_path / "mine.toml"
    path.write_text(TEXT, encoding=encoding, newline="\r\n")
    expected = Scenario("Café", "Less ART", (("PartnersPerYear", [200, 10, 1]),), ((2010, "ArtOn", False),))
    assert read_scenario(path) == read_scenario(str(path)) == expected


def test_a_file_does_not_hide_a_built_in_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "optimistic").write_text(TEXT, encoding="utf-8")
    assert read_scenario("Optimistic").name == "optimistic"
    assert read_scenario("./optimistic").name == "Café"


@pytest.mark.parametrize("name", ["optimist", "missing.toml", "", ".", "a\0b"])
def test_an_unknown_name_lists_the_valid_ones(name):
    with pytest.raises(InputError, match=", ".join(built_in())):
        read_scenario(name)


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="folder"):
        read_scenario(tmp_path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no list of changes"),
        (b"PK\x03\x04", "not a text file"),
        ('[[change]]\nset = "ArtOn"\nvalue = 0,5', "line 3"),
        ('name = "x"', "no list of changes"),
        ('[change]\nset = "ArtOn"\nvalue = 0', "no list of changes"),
        ("change = [1]", "no list of changes"),
        ('name = 3\n[[change]]\nset = "ArtOn"\nvalue = 0', "name must be text"),
        ('from = 2010\n[[change]]\nset = "ArtOn"\nvalue = 0', "'from' is not one of the keys"),
        ('[[change]]\nset = "ArtOn"\nvalue = 0\nform = 2010', "'form' is not one of the keys"),
        ('[[change]]\nset = "ArtOn"\nvalue = 0\nfrom = 2010.5', "must be a year"),
        ('[[change]]\nset = "ArtOn"\nvalue = 0\nfrom = 2010-07-01', "must be a year"),
        ('[[change]]\nset = "ArtOn"\nvalue = []', "value must be"),
        ('[[change]]\nset = "ArtOn"\nvalue = {a = 1}', "value must be"),
    ],
)
def test_a_bad_file_is_refused(tmp_path, content, message):
    (problem,) = problems(tmp_path / "bad.toml", content)
    assert message in problem.message


def test_every_fault_is_listed_with_its_entry(tmp_path):
    found = problems(tmp_path / "bad.toml", TEXT + '[[change]]\nvalue = 1\n[[change]]\nset = "ArtOn"')
    assert [problem.where.rpartition(", ")[2] for problem in found] == ["change 3", "change 4"]
