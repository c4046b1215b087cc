"""On the lowest versions that pyproject.toml allows. Only `.ci/lowest` runs these."""

import sys
import tomllib
from importlib import import_module, metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

import assa_xl
from tests.books import line
from tests.legacy.replay.small import small_book
from tests.library_rows import add_library_rows, assert_library_rows

PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
DECLARED = map(Requirement, PROJECT["dependencies"] + EXTRAS["dask"] + EXTRAS["plot"])


@pytest.mark.parametrize("needed", [each for each in DECLARED if not each.marker], ids=str)
def test_the_lower_bound_is_installed_and_can_be_imported(needed):
    (bound,) = (each.version for each in needed.specifier if each.operator in (">=", "=="))
    assert Version(metadata.version(needed.name)) == Version(bound)
    import_module(needed.name)


def test_a_projection_with_formulas_of_the_users(book, command):
    add_library_rows(book)
    ran = command("run", book, "--to", 1990, "--csv", "-")
    assert "slower form" not in ran.err
    assert [*line(ran.export, "population")] == [*range(1985, 1991)]
    assert_library_rows(book, range(1985, 1991))
    assert {"formulas", "formulon"} <= set(sys.modules)


def test_a_table_and_a_plot():
    result = assa_xl.project(assa_xl.defaults("assa2002"), to=1990)
    assert set(result.to_frame().year) == set(range(1985, 1991))
    assert result.plot("prevalence", ages="15-49").lines


def test_a_replay(command, tmp_path):
    ran = command("replay", small_book(tmp_path / "small.xlsm"), "--to", 1995, "--csv", "-")
    assert line(ran.export, "population")[1995] == pytest.approx(1000 * 1.1**10)
