import pytest

from tests.workbook.editing import click, copy_of
from tests.workbook.ours.rearranging import slimmed


@pytest.fixture(scope="session")
def small(new_book):
    return new_book(".xlsx", "--model", "assa600")


@pytest.fixture(scope="session")
def _projected(small):
    document = slimmed(small)
    click(document, to=1990)
    return document


@pytest.fixture
def document(_projected):
    """ASSA600 in memory, with 1985 to 1990 in the columns C to H of Results."""
    return copy_of(_projected)


@pytest.fixture
def book(small, tmp_path):
    (path := tmp_path / "book.xlsx").write_bytes(small)
    return path
