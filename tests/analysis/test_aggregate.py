import shutil

import pytest

from assa_xl.excel.xlsx import Package
from tests.books import line, results_rows, type_in
from tests.workbook.file_format import violations


@pytest.fixture
def pair(book):
    """The second has no epidemic, more women at risk, and a name that looks like a formula."""
    other = shutil.copy(book, book.with_name("=A1 [b].xlsx"))
    type_in(other, {"Assumptions!C27": 0.0, "Assumptions!D27": 0.0, "Assumptions!D11": 0.4})
    return book, other


def test_counts_add_and_rates_come_from_the_counts(pair, command, tmp_path):
    out = tmp_path / "total.xlsx"
    export = command("aggregate", *pair, "--to", 2010, "-o", out, "--csv", "-").export
    groups = ("my model é", "'=A1 [b]")
    own = command("run", pair[0], "--to", 2010, "--no-save", "--csv", "-").export

    def of(indicator, group="all", **rest):
        return line(export, indicator, group=group, **rest)[2010]

    assert line(export, "deaths", group=groups[0]) == line(own, "deaths")
    for count in ("population", "deaths", "hiv_positive", "maternal_orphans"):
        ages = "0-17" if "orphans" in count else "all"
        assert of(count, ages=ages) == pytest.approx(sum(of(count, group, ages=ages) for group in groups), 1e-12)
    assert of("prevalence") == pytest.approx(of("hiv_positive") / of("population"), 1e-12)
    low, high = (of("life_expectancy", group) for group in groups)
    assert low < of("life_expectancy") < high
    assert of("life_expectancy") != pytest.approx((low + high) / 2, abs=0.1)
    assert results_rows(out)["Life expectancy at birth"][0] == pytest.approx(of("life_expectancy"), 1e-14)
    assert not list(violations(out.read_bytes()))
    assert not any(Package.open(out).formulas(sheet) for sheet in Package.open(out).sheet_names())
    assert "sum of others" in command("run", out).err


def test_two_copies_have_the_rates_of_one(book, command):
    export = command("aggregate", book, shutil.copy(book, book.with_name("copy.xlsx")), "--csv", "-").export
    for rate in ("life_expectancy", "infant_mortality", "adult_mortality", "total_fertility", "incidence"):
        assert line(export, rate) == pytest.approx(line(export, rate, group="copy"), 1e-10)


def test_what_would_give_a_wrong_sum_is_refused(pair, command):
    book, other = pair
    assert "given twice" in command("aggregate", book, book).err
    assert "cannot save there" in command("aggregate", *pair, "-o", book).err
    type_in(other, {"TargetYear": 2030.0})
    assert "target years run from 2025 to 2030" in command("aggregate", *pair).err
    type_in(other, {"Assumptions!C27": "many"})
    ran = command("aggregate", *pair)
    assert (ran.status, f"{other}, Assumptions!C27" in ran.err) == (2, True)


def test_assumptions_changed_between_runs_are_pointed_out(book, command):
    command("run", book, "--to", 2005)
    shown = command("run", book, "--from", "current", "--set", "ArtOn=no", "--to", 2010, "--csv", "-").export
    assert "--from current" in command("aggregate", book).err
    total = command("aggregate", book, "--from", "current", "--to", 2010, "--csv", "-").export
    assert line(total, "on_art") == line(shown, "on_art")
