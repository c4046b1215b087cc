"""Workbooks saved by released versions, which are never rebuilt. Each new format adds a file.

format-1.xlsm is ASSA2008 lite: projected to 2000 and stored, on to 2010 without ART, and on to 2012 with it.
format-1-partnerships.xlsx was projected to 2000 and stored, and on to 2010 with half the concurrency.
"""

import shutil
from pathlib import Path

import pytest

import assa_xl
from assa_xl.analysis.digest import digest
from assa_xl.analysis.posterior import Posterior
from assa_xl.analysis.sampling.stored_sample import reusable
from assa_xl.projection import Projection, plan
from assa_xl.workbook.files import open_book
from assa_xl.workbook.state import FORMAT
from tests.books import line, parts

FOLDER = Path(__file__).parent / "formats"


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_it_opens_whole_and_goes_on(version, command, tmp_path):
    book = Path(shutil.copy(FOLDER / f"format-{version}.xlsm", tmp_path))
    before = parts(book)
    fresh = command("run", book, "--no-save", "--csv", "-").export
    assert command("run", book, "--from", "store", "--no-save", "--csv", "-").export == pytest.approx(fresh, 1e-9, 1e-6)
    ran = command("run", book, "--from", "current", "--csv", "-")
    starting = line(ran.export, "starting_art")
    assert (starting[2009], starting[2010] > 0, max(starting)) == (0, True, 2025)
    assert ("not updated" in ran.err, "not used" in ran.err) == (False, False)
    assert before.keys() <= parts(book).keys()
    assert parts(book)["xl/vbaProject.bin"] == before["xl/vbaProject.bin"]


@pytest.fixture
def partnerships(tmp_path):
    return Path(shutil.copy(FOLDER / "format-1-partnerships.xlsx", tmp_path))


def test_a_first_partnership_workbook_keeps_its_rules_and_numbers(partnerships, command):
    """The figures and the digest are those of that release."""
    before = parts(partnerships)
    ran = command("run", partnerships, "--from", "current", "--to", 2012, "--csv", "-")
    infections = line(ran.export, "new_infections", ages="10+")
    released = [67994.937755, 640278.390998, 544717.941837]
    assert [infections[year] for year in (1990, 1998, 2010)] == pytest.approx(released, rel=1e-9)
    assert "keeps that release's rules and numbers" in ran.err
    assert not any(words in ran.err for words in ("not updated", "not used", "another version"))
    assert before.keys() <= parts(partnerships).keys()
    assert digest(open_book(partnerships)[1].inputs, fitted=True) == "ddf1f059390db770921a17c1d49a42c2"


def test_it_cannot_take_a_new_rule_that_it_could_not_show(partnerships, command):
    before = partnerships.read_bytes()
    ran = command("run", partnerships, "--set", "AverageTransmission=Yes")
    assert (ran.status, partnerships.read_bytes()) == (2, before)
    assert "first release" in ran.err


def test_a_new_workbook_saved_from_it_shows_the_rules_as_off(partnerships, tmp_path):
    with pytest.warns(UserWarning, match="first release"):
        assa_xl.load(partnerships).save(tmp_path / "new.xlsx")
    assert digest(open_book(tmp_path / "new.xlsx")[1].inputs) == digest(open_book(partnerships)[1].inputs)


def test_a_refit_of_the_templates_leaves_an_earlier_workbook_its_numbers_and_its_sample():
    inputs = open_book(FOLDER / "format-1.xlsm")[1].inputs
    assert Projection(plan(inputs, 2025)).series["all"]("hiv_positive")[-1] == pytest.approx(5_770_440, abs=1)
    assert reusable(lambda: None, Posterior.of(inputs, []), 1000)[0] is not None
