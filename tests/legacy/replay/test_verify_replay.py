import re

import pytest

from assa_xl.cells import Block
from assa_xl.excel.xlsx import Package
from tests.legacy.replay.small import small_book


def planted(path, target, sheet, row, column, factor):
    package = Package.open(path)
    package.write([Block(sheet, row, column, [[factor and package.values(sheet)[row, column] * factor]])])
    package.save(target)
    return target


@pytest.fixture
def lite(shared):
    return shared / "formula-workbooks" / "formula-lite.xlsm"


def test_the_formula_stand_in_passes(command, lite):
    ran = command("verify", lite, "--replay")
    assert ran.status == 0
    assert not re.search("Note|Warning", ran.err)  # a slow machine shows progress there
    assert "values stored at 2005 agree" in ran.out


@pytest.mark.parametrize(
    ("cell", "said"), [(("Results", 6, 13), "1995, at Results!M6"), (("FemSTD", 20, 5), "2005, at FemSTD!E20")]
)
def test_one_planted_value_fails_it(command, lite, tmp_path, cell, said):
    ran = command("verify", planted(lite, tmp_path / "planted.xlsm", *cell, 1.000001), "--replay")
    assert ran.status == 1
    assert f"They first part in {said}." in ran.out
    assert "\n1 of " in ran.out


@pytest.mark.parametrize(
    ("cell", "factor", "said"),
    [(("Assumptions", 1, 2), 1.01, "1986, at Results!D3"), (("Results", 4, 5), None, "1987, at Results!E4")],
    ids=["a changed assumption", "a deleted result"],
)
def test_the_first_year_is_named(command, tmp_path, cell, factor, said):
    path = small_book(tmp_path / "a.xlsm", cells={"D1": ("=RAND()", 0.5)})
    assert command("verify", path, "--replay").status == 0
    ran = command("verify", planted(path, tmp_path / "b.xlsm", *cell, factor), "--replay")
    assert (ran.status, f"They first part in {said}." in ran.out) == (1, True)


def test_a_tolerance_can_be_given(command, tmp_path):
    path = planted(small_book(tmp_path / "a.xlsm"), tmp_path / "b.xlsm", "Results", 3, 4, 1.001)
    assert [command("verify", path, "--replay", "--tolerance", share).status for share in ("0.01%", "1%")] == [1, 0]


@pytest.mark.parametrize("options", [["--replay", "--map", "a"], ["--replay", "--published"], ["--answer", "1"]])
def test_options_for_the_other_question_are_refused(command, tmp_path, options):
    ran = command("verify", tmp_path / "a.xlsm", *options)
    assert (ran.status, "does not go with" in ran.err) == (2, True)
