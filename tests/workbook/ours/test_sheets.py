"""Sheets that are renamed, copied and deleted."""

import pytest

from assa_xl.legacy.verifying.own import compare_own
from assa_xl.workbook.book import Book
from tests.workbook.editing import click, copy_of, get
from tests.workbook.ours.rearranging import copy_sheet, delete, rename, slimmed

RURAL = "Results - Rural"


@pytest.fixture(scope="module")
def _two_groups(new_book):
    return slimmed(new_book(".xlsx", "--variant", "urban-rural"))


@pytest.fixture
def groups(_two_groups):
    return copy_of(_two_groups)


def test_a_renamed_sheet_of_a_group_is_updated_and_a_copy_is_not(groups):
    rename(groups, RURAL, "Rural results")
    copy_sheet(groups, "Rural results", RURAL)
    assert click(groups, to=1986) == f"{RURAL}: this sheet is not updated: its results go to 'Rural results'"
    assert [get(groups, f"'{sheet}'!B3") for sheet in ("Rural results", RURAL)] == [1986, 1985]


@pytest.mark.parametrize("first_release", [True, False])
def test_a_sheet_that_may_be_a_copy_is_named_and_does_not_verify(groups, first_release):
    if first_release:
        groups.names[:] = [name for name in groups.names if not name.name.startswith("ResultsSheet")]
        rename(groups, RURAL, "Kept")
    else:
        copy_sheet(groups, RURAL, "Kept")
        delete(groups, RURAL)
    assert click(groups, to=1986).startswith("Kept: this sheet is not updated")
    assert [get(groups, f"'{sheet}'!B3") for sheet in ("Kept", "Results - Urban")] == [1985, 1986]
    figures = compare_own(Book(groups, "book")).figures
    assert {figure.cell.sheet for figure in figures if figure.ours != figure.theirs} == {"Kept"}


def test_a_copy_of_a_sheet_of_tables_is_left_alone(document):
    copy_sheet(document, "FemPRO", "Kept")
    kept = dict(document.values("Kept"))
    assert click(document, to=1992) == ""
    delete(document, "FemPRO")
    assert click(document, to=1993) == ""
    document.names[:] = [name for name in document.names if "#REF!" not in name.target]
    assert click(document, to=1994) == ""
    assert document.values("Kept") == kept


def test_a_broken_name_on_a_renamed_sheet_gets_a_note(document):
    rename(document, "FemPRO", "Women")
    document.names[:] = [
        name._replace(target="Women!#REF!") if name.name == "FemPROAfter" else name for name in document.names
    ]
    assert click(document, to=1992).startswith("FemPROAfter: not updated")
