import io
import re

import pandas as pd
import pytest

import assa_xl
from assa_xl.analysis.sampling.stored_sample import KEY, shipped
from assa_xl.workbook.files import open_book


@pytest.fixture
def backcalc(new_book, tmp_path):
    path = tmp_path / "backcalc.xlsx"
    path.write_bytes(new_book(".xlsx", "--model", "backcalc", "--example", "botswana"))
    return path


def assert_as_command(answer, ran, tmp_path):
    assert ran.status == 0
    answer.to_csv(tmp_path / "answer.csv")
    assert (tmp_path / "answer.csv").read_text(encoding="utf-8") == ran.out
    exported = pd.read_csv(io.StringIO(ran.out), converters=dict.fromkeys(("value", "low", "high"), float))
    pd.testing.assert_frame_equal(answer.to_frame(), exported, check_exact=True)
    assert set(answer.notes) == said(ran)


def said(ran):
    text = re.sub(r"--(?!model)([a-z]+)", r"\1=", re.sub(r"(?m)^(Note: |Warning: )?(--)?", "", ran.err))
    lines = text.splitlines()
    return {line for line in lines if not line.startswith(("Saved", "Preparing", "Calibrating", "Projecting")) and line}


def test_calibrate_gives_the_commands_fit(command, backcalc, tmp_path):
    start = assa_xl.load(backcalc)
    by_path = assa_xl.calibrate(backcalc, output=tmp_path / "fitted.xlsx")
    ran = command("calibrate", backcalc)
    expected = assa_xl.project(assa_xl.load(backcalc)).to_frame()
    assert assa_xl.project(assa_xl.load(tmp_path / "fitted.xlsx")).to_frame().equals(expected)
    for fit in (assa_xl.calibrate(start), by_path):
        assert assa_xl.project(fit.assumptions).to_frame().equals(expected)
        assert all(f"{value:.6g}" in ran.out for value in fit.to_frame().fitted)
        assert f"{fit.quality().error_after[0]:.2%}" in ran.out
        assert set(fit.notes) == said(ran)


def test_uncertainty_gives_the_commands_intervals(command, book, tmp_path):
    options = {"draws": 6, "to": 1990, "seed": 2, "workers": 1}
    ran = command(
        "uncertainty", book, *(f"--{name}={value}" for name, value in options.items()), "--no-save", "--csv=-"
    )
    for given in (assa_xl.defaults("assa2002"), assa_xl.load(book), book):
        assert_as_command(assa_xl.uncertainty(given, **options), ran, tmp_path)
    assert "Uncertainty" in open_book(book)[0].sheet_names()


def test_loaded_assumptions_use_their_workbooks_sample(command, book, tmp_path):
    package, opened = open_book(book)
    content = shipped(opened.design).encode()
    opened.state.pack(KEY, content | {"draws": content["draws"][:5]})
    package.save(book)
    ran = command("uncertainty", book, "--draws=4", "--to=1990", "--workers=1", "--no-save", "--csv=-")
    assert "stored in the workbook" in ran.err
    assert_as_command(assa_xl.uncertainty(assa_xl.load(book), draws=4, to=1990, workers=1), ran, tmp_path)


def test_the_back_calculation_has_its_own_bounds(command, backcalc, tmp_path):
    ran = command("uncertainty", backcalc, "--draws=500", "--no-save", "--csv=-")
    assert "candidates were kept" in ran.err
    assert_as_command(assa_xl.uncertainty(assa_xl.load(backcalc), draws=500), ran, tmp_path)


def test_compare_gives_the_commands_export_and_cautions(command, new_book, tmp_path):
    path = tmp_path / "book.xlsx"
    path.write_bytes(new_book(".xlsx"))
    base = assa_xl.load(path)
    answers = [assa_xl.compare(path, "no-aids", to=2009, save=False), assa_xl.compare(base, ["no-aids"], to=2009)]
    name = answers[0].totals().scenario[1]
    answers.append(assa_xl.compare(base, {name: base.scenario("no-aids")}, to=2009, draws=None))
    ran = command("compare", path, "no-aids", "--to=2009", "--csv=-")
    assert "ASSA advised" in ran.err
    for answer in answers:
        assert_as_command(answer, ran, tmp_path)


def test_names_stay_text_and_an_unused_baseline_or_change_is_noted(tmp_path):
    base = assa_xl.defaults("assa2002")
    late = base.replace({"ArtOn": False}, from_year=2000)
    answer = assa_xl.compare(base, {"=<b>": late, "none": base.scenario("no-aids")}, to=1988)
    assert list(answer.to_frame().scenario.unique()) == ["=<b>", "none"]
    assert "=<b>" not in answer._repr_html_()
    answer.to_csv(tmp_path / "out.csv")
    assert pd.read_csv(tmp_path / "out.csv").scenario[0] == "'=<b>"
    assert "change from 2000 comes after" in answer.notes[0]
    assert "the baseline is the first" in answer.notes[-1]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda base: assa_xl.compare(base, ["no-aids"], draws=1), "^draws: it is 1"),
        (lambda base: assa_xl.compare(base, {}), "name a scenario"),
        (lambda base: assa_xl.compare(base, {"old": assa_xl.defaults("assa600")}), "^old: these are .* ASSA600"),
        (lambda base: assa_xl.compare(base, ["no-aids"], to=1900), "^to: 1900 is before"),
        (lambda base: assa_xl.uncertainty(base, draws=1), "^draws: it is 1"),
        (lambda base: assa_xl.uncertainty(base, seed=-1), "^seed: it is -1"),
        (lambda base: assa_xl.uncertainty(base, workers=0), "^workers: it is 0"),
        (lambda base: assa_xl.calibrate(base, output="fitted.xlsx"), "^output: it is for a workbook"),
    ],
)
def test_bad_input_names_the_keyword(call, message):
    with pytest.raises(assa_xl.InputError, match=message):
        call(assa_xl.defaults("assa2002"))
