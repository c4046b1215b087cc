"""Intervals about a projection, from a sample of the free parameters or by a model's own bounds."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from assa_xl.analysis.calibration import calibrate
from assa_xl.analysis.comparison import target
from assa_xl.analysis.posterior import Posterior
from assa_xl.analysis.sampling.drawing import Run
from assa_xl.analysis.sampling.intervals import QUANTILES, Findings, export_keys, headline_keys, intervals
from assa_xl.analysis.sampling.off_centre import far_from_sample
from assa_xl.analysis.sampling.stored_sample import KEY, Sample, reusable
from assa_xl.analysis.workers import Cluster, Workers, local
from assa_xl.errors import Problem, refuse
from assa_xl.inputs.cautions import cautions
from assa_xl.inputs.input_set import InputSet
from assa_xl.inputs.scenario_table import setting
from assa_xl.jobs.files import Destinations, FilePath, Saved
from assa_xl.jobs.watching import UNWATCHED, Watcher
from assa_xl.projection import Projection
from assa_xl.sheets.axes import MAX_YEARS
from assa_xl.sheets.reports.uncertainty import POSTERIOR, STATUS, Layout
from assa_xl.sheets.scenarios import INTERVAL_DRAWS
from assa_xl.workbook.book import Book
from assa_xl.workbook.reports.apart import Apart
from assa_xl.workbook.reports.fit import open_with_fit_sheet
from assa_xl.workbook.reports.tables import add_sheet
from assa_xl.workbook.reports.uncertainty import with_sheet, write_intervals

DRAWS, MOST_DRAWS = 1000, 100_000
_FRESH_START = "The intervals are for the assumptions as they now stand, from the start year"


@dataclass(kw_only=True)
class Request:
    """Without `export` only the headline results are worked out, unless the model has its own bounds."""

    draws: int | None = None
    seed: int = 0
    to: int | None = None
    resample: bool = False
    workers: int | None = None
    scheduler: str | None = None
    export: bool = True


class Uncertainty:
    """Faults show when it is made, before the long work of `find`, whose workers then find the model compiled.

    `early` notes were said before that work, and `remarks` say how the figures were made.
    """

    findings: Findings

    def __init__(self, inputs: InputSet, request: Request) -> None:
        self.request = request
        self._own: Any = inputs.design.bounds and inputs.design.bounds()
        usual, most = (self._own.CANDIDATES, self._own.MOST_CANDIDATES) if self._own else (DRAWS, MOST_DRAWS)
        draws, where = setting(inputs, INTERVAL_DRAWS, request.draws, "--draws")
        self._count = usual if draws is None else draws
        if not 2 <= self._count <= most:
            raise refuse(where, f"it is {self._count:,}; it must be from 2 to {most:,}")
        self.notes, self.early, self.remarks, self.saved = list[Problem](), list[Problem](), list[str](), list[Saved]()
        self._posterior, self._present = Posterior.of(inputs, self.notes), Projection(target(inputs, request.to))
        wording = self._own.WORDING if self._own else POSTERIOR
        self.layout = Layout(inputs.design, list(self._present.series), MAX_YEARS + 1, wording)
        self.years = len(self._present.years)
        self.keys = export_keys(self._present) if request.export else []

    def csv_text(self) -> str:
        return self.findings.intervals.csv(self.keys)

    def find(
        self,
        stored: Callable[[], Any] = lambda: None,
        label: str = "",
        watcher: Watcher = UNWATCHED,
        keep: Callable[[Sample | None], object] = lambda _: None,
    ) -> None:
        """`stored` gives the sample of the workbook `label`. A new sample's checkpoint stays until `keep` is done."""
        request, sample, sampler = self.request, None, None
        if self._own:
            with watcher.progress("Fitting and bounding", "candidates"):
                self.findings = self._bounds()
        else:
            if not request.resample:
                sample, origin, fault = reusable(stored, self._posterior, self._count)
                self.early += [Problem(label, f"the stored sample {fault}, so it is not used")] if fault else []
            if request.workers and request.scheduler is not None:
                message = "it is not used with --scheduler: all of the cluster's workers are"
                self.early.append(Problem("--workers", message))
            for note in self.early:
                watcher.say(f"Note: {note}")
            with workers_of(request.workers, request.scheduler, watcher) as workers:
                if sample is None:
                    sampler = Run(self._posterior, self._count, request.seed)
                    sample, origin = draw(sampler, workers, watcher), "drawn afresh"
                self.findings = self._intervals(sample, workers, watcher)
            self.remarks.append(f"{self.findings.source} {origin}.")
        self.remarks += [self.findings.summary, self.layout.wording.left_out]
        self.notes += [*cautions(self._posterior.inputs, self._present.years[-1]), *self._present.unheeded()]
        keep(sample)
        if sampler:
            sampler.checkpoint.remove()

    def _bounds(self) -> Findings:
        """About a best fit that is found afresh."""
        fit, request, to = calibrate(self._posterior), self.request, self._present.years[-1]
        self._posterior.project(fit.values, to)  # refuses a year in which the best fit is impossible
        unused = [name for name in ("workers", "scheduler", "resample") if getattr(request, name)]
        self.notes += [*(Problem(f"--{name}", "this model has no use for it") for name in unused), *fit.notices()]
        return self._own.bounds(fit, self._count, request.seed, to).findings(request.seed)

    def _intervals(self, sample: Sample, workers: Workers, watcher: Watcher) -> Findings:
        count, seed, present, parameters = self._count, self.request.seed, self._present, self._posterior.parameters
        if len(sample.draws) == count and sample.seed != seed:
            message = "every draw of the sample is used, so the seed changes nothing. --resample draws a new sample"
            self.notes.append(Problem("--seed", message))
        draws, project = sample.pick(count, seed), partial(self._posterior.project, to=present.years[-1])
        with watcher.progress("Projecting", "projections") as advance:
            keys = [*headline_keys(present, self.layout.headlines), *self.keys]
            found = intervals(project, draws, keys, present.years, workers, advance)
        checks, limits = sample.diagnostics.of_draws(count), np.quantile(draws, QUANTILES, axis=0).T.tolist()
        lines: list[tuple[Any, ...]] = [
            (each.key, *(float(f"{value:.5g}") for value in (each.value, *own)), *mixing)
            for each, own, *mixing in zip(parameters, limits, checks.r_hat, checks.effective, strict=True)
        ]
        warnings = (checks.warning, far_from_sample(parameters, draws, present, found))
        source = f"{count:,} draws, with seed {seed}, from a sample of {len(sample.draws):,}"
        return Findings(found, lines, source, checks.summary, " ".join(f"{each}." for each in warnings if each))


def uncertainty(
    path: FilePath,
    request: Request,
    *,
    output: FilePath | None = None,
    save: bool = True,
    csv: FilePath | None = None,
    watcher: Watcher = UNWATCHED,
) -> Uncertainty:
    package, book = open_with_fit_sheet(Path(path))
    files = Destinations(Path(path), output, save, csv)
    files.check_name(package)
    study = Uncertainty(book.inputs, replace(request, export=request.export or csv is not None))
    book.note_fresh_start(_FRESH_START)
    if files.book:
        book = with_sheet(package, book, study.layout, study.years)

    def keep(sample: Sample | None) -> None:
        if files.book:
            book.state.pack(KEY, sample and sample.encode())
            write_intervals(package, book, study.layout, study.findings)
        study.notes, study.saved = [*book.notices, *study.notes], files.write(package, study.csv_text)

    study.find(partial(book.state.unpack, KEY), book.label, watcher, keep)
    return study


def uncertainty_apart(book: Book, watcher: Watcher) -> tuple[Uncertainty, bytes]:
    """For an open workbook, which keeps the sample. The report is a workbook of its own."""
    study, apart = Uncertainty(book.inputs, Request(export=False)), Apart(book)
    book.note_fresh_start(_FRESH_START)

    def keep(sample: Sample | None) -> None:
        book.state.pack(KEY, sample and sample.encode())

    study.find(partial(book.state.unpack, KEY), book.label, watcher, keep)
    add_sheet(apart.package, book.inputs, study.layout.tables)
    write_intervals(apart.package, apart.book, study.layout, study.findings)
    warnings = [Problem("Warning", study.findings.warning)] if study.findings.warning else []
    study.notes = [*warnings, *book.notices, *study.early, *study.notes]
    return study, apart.finished(STATUS.name, study.notes)


def workers_of(count: int | None, scheduler: str | None, watcher: Watcher) -> Workers:
    return local(count) if scheduler is None else Cluster(scheduler, watcher.say)


def draw(sampler: Run, workers: Workers, watcher: Watcher) -> Sample:
    watcher.before_long_work("No stored sample suits this workbook. Drawing one takes from minutes to hours.")
    if done := sampler.progress:
        watcher.say(f"Resuming the sample at step {done.step:,} of {done.last_step:,}.")
    else:
        size = sampler.schedule.dimensions
        watcher.say(f"Sampling {size} free parameters. Ctrl-C stops, and the same command resumes.")
    try:
        with watcher.progress("Sampling", "projections") as advance:
            return sampler.finish(workers, advance)
    except KeyboardInterrupt:
        if sampler.kept:
            watcher.say("The workbook is as it was. The same command will go on from here.")
        raise
