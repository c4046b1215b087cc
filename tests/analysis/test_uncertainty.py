import contextlib
import csv
import io
import re
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest

from assa_xl.analysis.posterior import Posterior
from assa_xl.analysis.sampling import chains as sampling
from assa_xl.analysis.sampling import intervals
from assa_xl.analysis.sampling.stored_sample import KEY, SHIPPED, Sample, shipped
from assa_xl.analysis.workers import Workers
from assa_xl.cli import main
from assa_xl.excel.xlsx import Package
from assa_xl.inputs.changes import with_schedule
from assa_xl.inputs.defaults import default_inputs, with_listings
from assa_xl.sheets.design import design
from assa_xl.workbook.files import open_book
from assa_xl.workbook.stamps import STALE
from tests.books import cell_value, parts, read_export, type_in, where

FRESH = ("--resample", "--draws", 8, "--seed", 3, "--to", 1995)


@pytest.fixture(scope="module", autouse=True)
def checkpoints(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cache")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            "assa_xl.analysis.sampling.checkpoint.cache", SimpleNamespace(folders=lambda: [folder], fingerprint=str)
        )
        yield folder / "checkpoints"


@pytest.fixture(scope="module")
def first(new_book, tmp_path_factory):
    """A workbook after a fresh sample on one worker."""
    path = tmp_path_factory.mktemp("first") / "book.xlsx"
    path.write_bytes(new_book(".xlsx", "--model", "assa2002"))
    export = path.with_suffix(".csv")
    with contextlib.redirect_stderr(io.StringIO()) as err:
        assert main([*map(str, ("uncertainty", path, *FRESH, "--workers", 1, "--csv", export))]) == 0
    return SimpleNamespace(path=path, csv=export.read_text(), err=err.getvalue())


@pytest.fixture
def sampled(first, tmp_path):
    path = tmp_path / "sampled.xlsx"
    path.write_bytes(first.path.read_bytes())
    return path


def stored(path):
    return Sample.decode(open_book(path)[1].state.unpack(KEY))


def table(path, name):
    package = Package.open(path)
    area = where(package, name)
    values = package.values(area.sheet)
    rows = range(area.top, area.bottom + 1)
    lines = [[values.get((row, column)) for column in range(area.left, area.right + 1)] for row in rows]
    return [line for line in lines if line[0] is not None]


def fan_lengths(path):
    charts = [part.decode() for name, part in parts(path).items() if "/charts/" in name and b"Uncertainty!" in part]
    assert len(charts) == len(design("assa2002").headlines)
    plots = (chart.partition("<c:plotArea>")[2] for chart in charts)  # the title is a cell too
    return {int(count) for plot in plots for count in re.findall(r'ptCount val="(\d+)"', plot)}


def test_the_csv_has_every_line_of_the_export(first, book, command):
    rows = list(csv.DictReader(io.StringIO(first.csv)))
    assert list(rows[0])[-3:] == ["value", "low", "high"]
    plain = command("run", book, "--to", 1995, "--no-save", "--csv", "-").export
    assert list(read_export(first.csv)) == [key for key in plain if not key[0].startswith("user:")]
    assert all(float(row["low"]) <= float(row["value"]) <= float(row["high"]) for row in rows)


def test_the_sheet_has_the_quantiles_of_the_stored_draws(first):
    posterior, draws = Posterior.of(default_inputs("assa2002"), []), stored(first.path).draws
    infected = [posterior.project(draw, 1995).series["all"]("hiv_positive")[-1] for draw in draws]
    years = table(first.path, "UncertaintyByYear")
    assert [line[0] for line in years] == [*range(1985, 1996)]
    assert years[-1][4:7] == pytest.approx(np.percentile(infected, [50, 2.5, 97.5]), rel=1e-12)
    assert years[-1][4] == read_export(first.csv)["hiv_positive", "all", "both", "all", 1995]
    assert table(first.path, "UncertaintyWidths")[-1][1] == years[-1][6] - years[-1][5] > 0
    parameters = table(first.path, "UncertaintyParameters")
    assert [line[2] for line in parameters] == pytest.approx(np.median(draws, axis=0), rel=1e-4)
    assert fan_lengths(first.path) == {11}


def test_few_draws_are_warned_of_and_the_limits_are_stated(first):
    notes = " ".join(line[0] for line in table(first.path, "UncertaintyNotes"))
    for text in (first.err, notes):
        assert "not reliable" in text
        assert "leave out" in text


def test_other_sheets_stay_as_they_are(first, book):
    before, after = Package.open(book), Package.open(first.path)
    for sheet in set(before.sheet_names()) - {"assa-xl"}:
        old, formulas = before.values(sheet), before.formulas(sheet)
        changed = {at: value for at, value in after.values(sheet).items() if value != old[at]}
        assert (after.formulas(sheet), len(after.values(sheet))) == (formulas, len(old)), sheet
        assert changed.keys() <= formulas.keys(), sheet  # totals are added up again, in another order
        assert changed == pytest.approx({at: old[at] for at in changed}, rel=1e-14), sheet


def test_any_number_of_workers_gives_the_same_bytes(first, book, command):
    assert command("uncertainty", book, *FRESH, "--workers", 2, "--no-save", "--csv", "-").out == first.csv


def test_a_dask_cluster_gives_the_same_bytes(first, book, command):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster:
        ran = command("uncertainty", book, *FRESH, "--scheduler", cluster.scheduler_address, "--no-save", "--csv", "-")
        assert cluster.scheduler.n_tasks > 10
    assert ran.out == first.csv


def test_ctrl_c_leaves_the_workbook_and_the_same_command_resumes(first, book, command, checkpoints, monkeypatch):
    step, steps, before = sampling._step, [], book.read_bytes()

    def ctrl_c(points):
        raise KeyboardInterrupt

    def interrupted(schedule, densities, progress):
        steps.append(progress.step)
        return step(schedule, ctrl_c if len(steps) == 6 else densities, progress)

    monkeypatch.setattr(sampling, "_step", interrupted)
    arguments = ("uncertainty", book, *FRESH, "--workers", 1, "--csv", "-")
    stopped = command(*arguments)
    assert (stopped.status, stopped.out) == (130, "")
    assert "Traceback" not in stopped.err
    assert book.read_bytes() == before
    ran = command(*arguments)
    assert "Resuming" in ran.err
    assert steps == [0, 1, 2, 3, 4, 5, 5, 6, 7]
    assert ran.out == first.csv
    assert not list(checkpoints.iterdir())


def test_a_stored_sample_is_reused_and_the_charts_follow_the_years(first, sampled, command):
    ran = command("uncertainty", sampled, "--draws", 8, "--to", 1990, "--workers", 1, "--csv", "-")
    assert "stored in the workbook" in ran.err
    assert "the seed changes nothing" in ran.err
    assert ran.export.items() <= read_export(first.csv).items()
    assert len(table(sampled, "UncertaintyByYear")) == 6
    assert fan_lengths(sampled) == {6}
    assert Package.open(sampled).sheet_names() == Package.open(first.path).sheet_names()


def test_a_change_marks_the_sheet_and_replaces_the_sample(first, sampled, command):
    assert cell_value(sampled, "UncertaintyStatus").startswith("Up to date")
    assert command("run", sampled, "--to", 1986, "--set", "CondomEffectiveness=0.5").status == 0
    assert cell_value(sampled, "UncertaintyStatus") == STALE
    ran = command("uncertainty", sampled, "--draws", 4, "--to", 1990, "--workers", 1)
    assert "no longer matches" in ran.err
    assert "drawn afresh" in ran.err
    assert stored(sampled).digest != stored(first.path).digest
    assert cell_value(sampled, "UncertaintyStatus").startswith("Up to date")


def test_a_damaged_sample_gives_way_to_the_shipped_one(sampled, command):
    row, _ = open_book(sampled)[1].state.entries[KEY]
    type_in(sampled, {f"'assa-xl'!B{row}": "zAAAA"})
    ran = command("uncertainty", sampled, "--draws", 400, "--to", 1987, "--workers", 1, "--no-save")
    assert "damaged" in ran.err
    assert "shipped with assa-xl" in ran.err
    assert "Warning" not in ran.err


def test_the_seed_picks_among_the_draws_of_a_larger_sample():
    sample = shipped(design("assa2002"))
    assert np.array_equal(sample.pick(50, 1), sample.pick(50, 1))
    assert not np.array_equal(sample.pick(50, 1), sample.pick(50, 2))
    assert np.array_equal(sample.pick(len(sample.draws), 1), sample.draws)


def test_a_sample_from_other_equations_does_not_match():
    content = shipped(design("assa2002")).encode()
    content["densities"] = [density + 0.01 for density in content["densities"]]
    assert not Sample.decode(content).matches(Posterior.of(default_inputs("assa2002"), []))


def test_a_sample_outlasts_only_changes_after_the_last_observation():
    inputs = default_inputs("assa2002")
    sample, (first, *others) = shipped(inputs.design), inputs.listings["FitParameters"]
    for year, kept in ((2003, True), (2001, False)):
        assert sample.matches(Posterior.of(with_schedule(inputs, [(year, "CondomMultiple", 1)]), [])) == kept
    wider = with_listings(inputs, {"FitParameters": ((*first[:3], 20_000.0), *others)})
    assert not sample.matches(Posterior.of(wider, []))


@pytest.mark.parametrize(
    "name",
    sorted({"assa2008-lite", "sa2025-lite", "partnerships-lite", *(path.stem for path in SHIPPED.glob("*.json"))}),
)
def test_the_shipped_sample_is_up_to_date(name):
    inputs = default_inputs(*name.split("-", 1))
    sample = shipped(inputs.design)
    assert sample.matches(Posterior.of(inputs, [])), f"run scripts/sample_posterior.py {inputs.design.model}"
    assert len(sample.draws) >= 1000
    assert not sample.diagnostics.warning


def test_lines_that_do_not_fit_in_memory_together_get_the_same_intervals(monkeypatch):
    project = partial(Posterior.of(default_inputs("assa2002"), []).project, to=1990)
    draws = shipped(design("assa2002")).draws[:5]
    keys = intervals.headline_keys(project(draws[0]), design("assa2002").headlines)
    whole = intervals.intervals(project, draws, keys, range(1985, 1991), Workers())
    monkeypatch.setattr(intervals, "MOST_BYTES", 3 * 8 * 5 * 6)
    assert intervals.intervals(project, draws, keys, range(1985, 1991), Workers()).csv(keys) == whole.csv(keys)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--draws", 1), "from 2 to"),
        (("--workers", 0), "1 or more"),
        (("--to", 1900), "before 1985"),
        (("--scheduler", " "), "empty"),
    ],
)
def test_bad_options_change_nothing(book, command, options, message):
    before = book.read_bytes()
    ran = command("uncertainty", book, *options)
    assert ran.status == 2
    assert message in ran.err
    assert book.read_bytes() == before
