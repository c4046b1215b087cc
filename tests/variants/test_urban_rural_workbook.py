"""The Botswana workbook, as a user meets it."""

import csv

import pytest

from assa_xl.cells import Block
from assa_xl.errors import InputError
from assa_xl.excel.snapshot import Snapshot
from assa_xl.excel.xlsx import Package
from assa_xl.inputs.sites import read_sites
from assa_xl.sheets.results import END_LABEL
from assa_xl.workbook.book import Book
from tests.books import line


@pytest.fixture
def path(new_book, tmp_path):
    (tmp_path / "b.xlsm").write_bytes(new_book(".xlsm", "--variant", "urban-rural", "--example", "botswana"))
    return tmp_path / "b.xlsm"


def test_a_run_pools_as_set_and_fills_a_users_row(path, command):
    package = Package.open(path)
    (end,) = (row for (row, _), value in package.values("Results - Rural").items() if value == END_LABEL)
    assert {"Site Prevalence", "Site Prevalence - Urban", "Site Prevalence - Rural"} <= {*package.sheet_names()}
    document = Snapshot.of(package, package.sheet_names())
    document.write([Block("Results - Rural", end, 1, [["Gap"], [END_LABEL]])])
    document.texts["Results - Rural"][end, 2] = "'Pooled Sites'!AC4"
    book = Book(document, "b")
    outcome = book.project(1992)
    book.write(outcome)
    ((_, _, mine),) = outcome.user_rows()

    export = command("run", path, "--set", "SitePooling=sample size", "--to", 1992, "--csv", "-").export
    package = Package.open(path)
    pooled = package.values("Pooled Sites")
    assert package.values("Sites")[4, 2] == "Sample size"
    assert [pooled[4, column] for column in range(12, 18)] == pytest.approx([1991, 2, 190, 0.16, 0.17, 31 / 190])
    assert pooled[4, 27] < pooled[4, 7] < pooled[4, 17]
    for group, column in (("all", 9), ("urban", 19), ("rural", 29)):
        assert pooled[4, column] == pytest.approx(line(export, "antenatal_prevalence", "female", group=group)[1991])
    assert mine[-1] == pytest.approx(pooled[4, 29])


def test_a_list_that_overflows_is_refused_until_it_is_stretched(path):
    package = Package.open(path)
    package.write([Block("Sites", 1007, 2, [[site, "Urban", 1999, 0.2, 100] for site in "YZ"])])
    with pytest.raises(InputError, match=r"!B1008: .*below the list"):
        Book(package, "b").project(1990)
    document = Snapshot.of(package, package.sheet_names())
    document.names = [name._replace(target=name.target.replace("$F$1007", "$F$1008")) for name in document.names]
    assert read_sites(Book(document, "b").inputs)[-1][:5] == ("Z", "urban", 1999, 0.2, 100)


def test_compare_calibrate_and_uncertainty(path, command):
    ran = command("compare", path, "no-intervention", "--to", 2005)
    assert "no-intervention - rural" in ran.out, ran.err
    package = Package.open(path)
    package.write([Block("Fit", 17, 3, [["No"]] * 6)])
    package.save(path)
    assert "Rural sites" in command("calibrate", path).out
    ran = command("uncertainty", path, "--draws", 20, "--to", 1996, "--workers", 1, "--no-save", "--csv", "-")
    assert {row["group"] for row in csv.DictReader(ran.out.splitlines())} == {"all", "urban", "rural"}, ran.err
