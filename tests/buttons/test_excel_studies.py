"""Calibrate, Compare and Intervals through the Excel adapter, against a fake."""

import tempfile
from itertools import count

import pytest

from assa_xl.buttons import excel as adapter
from assa_xl.buttons import progress
from assa_xl.cells import Area
from assa_xl.excel.xlsx import Package
from tests.books import type_in, where
from tests.buttons.fake_excel import Workbook
from tests.buttons.studies import ONE_PARAMETER, STUDY, numbers
from tests.buttons.test_excel_clicks import click, without_status
from tests.workbook.file_format import violations


@pytest.fixture(scope="module")
def package(new_book):
    return Package.from_bytes(new_book(".xlsm", "--model", "assa2002"), "book.xlsm")


@pytest.fixture
def excel(package, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return typed(Workbook(package), STUDY)


def typed(excel, cells):
    for address, value in cells.items():
        area = Area.parse(address)
        excel.Worksheets(area.sheet).values[area.top, area.left] = value
    return excel


@pytest.mark.parametrize(
    ("action", "verb", "sheet"),
    [("compare", "compare", "Comparison"), ("intervals", "uncertainty", "Uncertainty")],
)
def test_the_report_is_the_commands_and_opens_unsaved(excel, book, command, tmp_path, action, verb, sheet):
    before = without_status(excel)
    assert "in a new workbook" in click(excel, action)
    assert {name for name, now in without_status(excel).items() if now != before[name]} <= {"assa-xl"}
    usual = set(Package.open(book).sheet_names())
    type_in(book, STUDY)
    assert command(verb, book).status == 0
    (new,), saved = excel.opened, Package.open(book)
    assert new.package.sheet_names() == ["Contents", *(name for name in saved.sheet_names() if name not in usual)]
    assert numbers(new.package.values(sheet)) == numbers(saved.values(sheet)) != {}
    assert new.package.values(sheet)[2, 1].endswith("does not follow later changes to the model.")
    assert (new.Saved, new.active, violations(new.package.to_bytes())) == (False, 2, [])
    assert not list(tmp_path.glob("assa-xl-*"))


def test_a_report_that_excel_will_not_open_is_kept(excel, tmp_path):
    excel.Application.Workbooks.Add = None
    status = click(excel, "compare")
    (kept,) = tmp_path.glob("assa-xl-*/Report.xlsx")
    assert str(kept) in status
    assert "Comparison" in Package.open(kept).sheet_names()


def test_calibrate_warns_and_then_does_what_the_command_does(excel, book, command):
    before = without_status(typed(excel, ONE_PARAMETER))
    assert click(excel, "calibrate").startswith("Not started. Calibrating can take minutes")
    assert without_status(excel) == before
    assert click(excel, "calibrate-agreed").startswith("Calibrated 1 parameter, and projected to 2025.")
    type_in(book, ONE_PARAMETER)
    assert command("calibrate", book).status == 0
    for sheet in ("Fit", "Results"):
        assert numbers(excel.Worksheets(sheet).values) == pytest.approx(numbers(Package.open(book).values(sheet)))
    assert without_status(excel)["Fit"] != before["Fit"]


def test_a_poor_fit_is_the_first_thing_said(excel, package):
    area = where(package, "AntenatalObserved")
    values = excel.Worksheets(area.sheet).values
    values |= {at: 0.9 * (at[0] % 2) + 0.01 for at in values if area.holds(*at)}
    heading, first, *_ = click(typed(excel, ONE_PARAMETER), "calibrate-agreed").splitlines()
    assert ("The fit is poor." in heading, "cannot" in first) == (True, True), first


def test_a_fault_is_told_before_the_warning(excel):
    assert click(typed(excel, {"Fit!B16": "Nonsense"}), "calibrate").startswith("Nothing was changed.")
    assert excel.selected == "'Fit'!B16"


def test_a_new_sample_is_not_drawn_unasked(excel):
    assert click(typed(excel, {"Assumptions!C27": 900.0}), "intervals").startswith("Not started. No stored sample")


def test_progress_shows_and_a_stop_changes_nothing(excel, monkeypatch):
    monkeypatch.setattr(progress, "_EVERY", 0)
    monkeypatch.setattr(adapter, "_escape_is_held", lambda application: "3 projections" in application.StatusBar)
    before = without_status(excel)
    assert click(excel, "calibrate-agreed") == "Stopped. Nothing was changed."
    assert excel.Application.StatusBar == "assa-xl: Calibrating: 3 projections. Hold Esc to stop."
    assert (without_status(excel), excel.opened) == (before, [])


def test_the_time_left_does_not_count_what_was_resumed(monkeypatch):
    shown, clock = [], count(0, 10)
    monkeypatch.setattr(progress, "time", type("Clock", (), {"monotonic": clock.__next__}))
    with progress.Progress(lambda text: shown.append(text) or True, True).progress("Sampling", "runs") as advance:
        advance(5000, 7500)
        advance(5100, 7500)
    assert shown[-1] == "Sampling: 5,100 of 7,500 runs, about 4 minutes left"
