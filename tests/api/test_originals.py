import pandas as pd
import pytest

import assa_xl
from assa_xl.excel.xlsx import Package
from tests.books import type_in
from tests.legacy.conftest import standin  # noqa: F401
from tests.legacy.replay.small import small_book


def noted(ran):
    return [line.removeprefix("Note: ") for line in ran.err.splitlines() if line.startswith("Note: ")]


@pytest.fixture
def original(tmp_path):
    return small_book(tmp_path / "a.xlsm", cells={"D1": ("=B1*2", 1)})


def test_replay_gives_the_commands_export_and_any_cell(command, original, tmp_path):
    ran = command("replay", original, "--set", "Growth=0.5", "--set", "Model!Z9=1", "--to", 1987, "--csv", "-")
    done = assa_xl.replay(str(original), set={"Growth": 0.5, "Model!Z9": 1}, to=1987)
    done.to_csv(tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text() == ran.out
    pd.testing.assert_frame_equal(done.to_frame(), pd.read_csv(tmp_path / "a.csv"))
    assert (done.year, done["People"], done["Model!B1:B2"], done["Assumptions!B4"]) == (
        1987,
        2250,
        [[2250], [3375]],
        "North",
    )
    assert f"Warning: {done.notes[0]}" in ran.err
    assert [f"--{note}" for note in done.notes[1:]] == noted(ran) != []
    with pytest.raises(assa_xl.InputError, match="Did you mean People"):
        done["Peple"]


def test_replay_lists_buttons_and_macros(original):
    frame = assa_xl.replay(original, list=True).to_frame()
    assert (len(frame), list(frame.button[:2])) == (5, ["Reset Projection to Zero", "Project One Year"])


def test_verify_by_replay(command, original):
    result = assa_xl.verify(original, replay=True)
    assert (result.passed, command("verify", original, "--replay").status) == (False, 1)
    assert result.to_frame()[["cell", "stored", "replayed"]].values.tolist() == [["Model!D1", 1, pytest.approx(2662)]]


def test_verify_our_own_and_against_a_file(command, book, tmp_path):
    csv = tmp_path / "a.csv"
    command("run", book, "--to", 1988, "--csv", csv)
    assert assa_xl.verify(book, save=False).passed
    assert assa_xl.verify(book, against=csv).passed
    type_in(book, {"Assumptions!C27": 999.0})
    for options, flags in (({"save": False}, ["--no-save"]), ({"against": csv}, ["--against", csv])):
        result, ran = assa_xl.verify(book, **options), command("verify", book, *flags)
        frame = result.to_frame()
        assert (result.passed, ran.status, list(result.notes)) == (False, 1, noted(ran))
        assert f"{(~frame.within).sum():,} of {len(frame):,} figures differ" in ran.out


def test_verify_published(command):
    result, ran = assa_xl.verify(published=True), command("verify", "--published")
    frame = result.to_frame()
    assert result.passed == (ran.status == 0)
    assert f"{(~frame.within).sum()} of {len(frame)} figures" in ran.out


def test_convert_and_verify_an_original(standin, command, tmp_path):  # noqa: F811
    old = standin("wrong").xlsx
    made, ran = assa_xl.convert(old, output=tmp_path / "a.xlsx"), command("convert", old, "-o", tmp_path / "b.xlsx")
    assert Package.open(tmp_path / "a.xlsx").values("Results") == Package.open(tmp_path / "b.xlsx").values("Results")
    assert all(detail in ran.out for detail in made.to_frame().detail)
    result = assa_xl.verify(old, output=tmp_path / "differences.xlsx")
    assert set(result.to_frame().query("not within").cell) == {"Results!U35", "FemSTD!F73"}
    assert (result.passed, result.saved.exists()) == (False, True)


def test_an_input_that_is_not_found_is_named_in_the_error(standin, tmp_path):  # noqa: F811
    with pytest.raises(assa_xl.InputError, match=r"(?s)FemaleMigration.*with map="):
        assa_xl.convert(standin("missing").xlsx, output=tmp_path / "a.xlsx")


@pytest.mark.parametrize(
    ("verb", "options", "said"),
    [
        ("verify", {"tolerance": 5}, "^tolerance: 5 is not a share"),
        ("verify", {"replay": True, "absolute_rate": 0}, "^absolute_rate: this does not go with replay="),
        ("replay", {"to": "1990"}, "^to: "),
        ("replay", {"list": True, "to": 1990}, "^to: this does not go with list="),
    ],
)
def test_errors_name_the_keyword(original, verb, options, said):
    with pytest.raises(assa_xl.InputError, match=said):
        getattr(assa_xl, verb)(original, **options)
