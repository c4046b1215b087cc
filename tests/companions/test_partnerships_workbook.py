"""The partnership workbook, through the commands."""

import csv
import io

import numpy as np
import pytest

import assa_xl
from assa_xl.analysis.posterior import Posterior
from assa_xl.cells import Block
from assa_xl.excel.xlsx import Package
from assa_xl.inputs.scenarios import built_in
from tests.books import cell_value, edit, line, results_rows, type_in, where
from tests.companions.partnerships_paper import inputs_with, series_of


@pytest.fixture
def book(new_book, tmp_path):
    path = tmp_path / "partnerships.xlsx"
    path.write_bytes(new_book(".xlsx", "--model", "partnerships"))
    return path


def test_run_writes_what_it_exports_and_can_be_continued(command, book):
    first = command("run", book, "--to", 2000)
    assert first.status == 0
    assert "first release" not in first.err
    export = command("run", book, "--from", "current", "--to", 2010, "--by-age", "--csv", "-").export
    infections = list(line(export, "new_infections", ages="10+").values())
    np.testing.assert_allclose(infections, series_of(inputs_with(), 2010)("new_infections", "both", "10+"), rtol=1e-12)
    np.testing.assert_allclose(results_rows(book)["New infections at 10+"][1:], infections, rtol=1e-12)
    assert cell_value(book, "Partners!C7") == pytest.approx(line(export, "married", "male", "25-29")[2010])
    assert cell_value(book, "MaleInfectionsTotal") == pytest.approx(
        line(export, "infections_unmarried", "male", "10+")[2010]
    )


def test_the_seven_scenarios_can_be_compared_and_run(command, book):
    names = built_in("partnerships")
    ran = command("compare", book, "workbook", *names, "--to", 2011, "--csv", "-")
    assert len(names) == 7
    assert ran.status == 0, ran.err
    found = {
        (row["scenario"], int(row["year"])): float(row["value"])
        for row in csv.DictReader(io.StringIO(ran.out))
        if (row["indicator"], row["sex"], row["ages"]) == ("new_infections", "both", "10+")
    }
    assert all(found[name, 2009] == pytest.approx(found["workbook", 2009], rel=1e-12) for name in names)
    assert len({round(found[name, 2011]) for name in ("workbook", *names)}) == 8
    export = command("run", book, "--scenario", names[0], "--to", 2011, "--no-save", "--csv", "-").export
    assert line(export, "new_infections", ages="10+")[2011] == pytest.approx(found[names[0], 2011], rel=1e-12)


def test_bad_input_gets_a_plain_message(command, book):
    for options, words in [
        (("--scenario", "optimistic"), "Partnerships does not have; its own are double-marriage"),
        (("--scenario", "hopeful"), "halve-concurrency"),
        (("--set", "SexWorkerAges=0"), "zero at every age"),
    ]:
        ran = command("run", book, *options)
        assert ran.status == 2
        assert words in ran.err


def test_a_lost_rule_is_refused_and_not_taken_for_the_first_release(command, book):
    edit(book, lambda workbook: workbook.defined_names.pop("Susceptibility"))
    ran = command("run", book)
    assert ran.status == 2
    assert "Susceptibility" in ran.err


def test_another_model_refuses_these_scenarios():
    with pytest.raises(assa_xl.InputError, match="ASSA600 does not have"):
        assa_xl.defaults("assa600").scenario("double-marriage")


def test_the_likelihood_has_the_papers_data_and_biases():
    notices = []
    posterior = Posterior.of(inputs_with(), notices)
    assert not notices
    assert len(posterior.parameters) == 12
    assert [len(each.points) for each in posterior.sets] == [45, 18, 5, 5, 5, 4, 5, 4]
    assert [each.bias for each in posterior.sets] == [True, False, *[True] * 6]


@pytest.mark.parametrize(
    ("k", "low", "high"),
    [(2, 0.6, 2), (3, 0.46, 1.06), (4, 0.87, 1.54), (5, 3.9, 8.2), (6, 2, 4.3), (7, 9.5, 31)],
)
def test_reporting_biases_are_within_the_intervals_of_table_5(k, low, high):
    posterior = Posterior.of(inputs_with(), [])
    assert low < np.exp(-posterior.sets[k].errors(posterior.modelled(posterior.present)[k]).bias) < high


def test_calibrate_and_uncertainty(command, book):
    """With one free parameter, to save time."""
    package = Package.open(book)
    area = where(package, "FitParameters")
    package.write([Block(area.sheet, area.top + 1, area.left + 1, [["No"]] * 11)])
    package.save(book)
    type_in(book, {"TargetYear": 2005})
    ran = command("calibrate", book)
    assert ran.status == 0, ran.err
    fitted = cell_value(book, "Assumptions!D26")
    assert fitted != 0.0065
    assert 0.0044 < fitted < 0.0092  # the interval of Table 3
    ran = command("uncertainty", book, "--draws", 8, "--workers", 1, "--csv", "-")
    assert ran.status == 0
    key = ("prevalence", "both", "15-49", "2005")
    rows = csv.DictReader(io.StringIO(ran.out))
    row = next(row for row in rows if (row["indicator"], row["sex"], row["ages"], row["year"]) == key)
    assert 0.13 < float(row["low"]) < float(row["value"]) < float(row["high"]) < 0.2


def test_no_heading_of_results_can_be_taken_for_a_row():
    sections = inputs_with().design.sections
    labels = [*sections, *(row.label for rows in sections.values() for row in rows)]
    assert len(set(labels)) == len(labels)
