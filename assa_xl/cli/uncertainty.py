"""uncertainty."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from assa_xl.analysis.posterior import Posterior
from assa_xl.analysis.sampling.diagnostics import Diagnostics
from assa_xl.analysis.sampling.drawing import Run
from assa_xl.analysis.sampling.intervals import Intervals, export_keys, headline_keys, intervals
from assa_xl.analysis.sampling.off_centre import far_from_sample
from assa_xl.analysis.sampling.stored_sample import KEY, Sample, reusable
from assa_xl.analysis.workers import Cluster, Workers, local
from assa_xl.cli.outputs import Destinations
from assa_xl.cli.progress import progress
from assa_xl.cli.terminal import formatted, print_table, report_notices, say
from assa_xl.errors import Problem, refuse
from assa_xl.excel.xlsx import Package
from assa_xl.inputs.cautions import cautions
from assa_xl.projection import MAX_YEARS, Projection, plan
from assa_xl.sheets.reports.uncertainty import LEFT_OUT, Layout
from assa_xl.workbook.book import Book
from assa_xl.workbook.reports.fit import open_with_fit_sheet
from assa_xl.workbook.reports.uncertainty import parameter_lines, with_sheet, write_intervals

DRAWS, MOST_DRAWS = 1000, 100_000


def run(options: Namespace) -> None:
    package, book = open_with_fit_sheet(options.book)
    to = Destinations(options, options.book)
    to.check_name(package)
    (_bounds if book.design.model == "backcalc" else _intervals)(options, package, book, to)


def _count(options: Namespace, usual: int, most: int) -> int:
    count = usual if options.draws is None else options.draws
    if not 2 <= count <= most:
        raise refuse("--draws", f"it is {count:,}; it must be from 2 to {most:,}")
    return count


def _bounds(options: Namespace, package: Package, book: Book, to: Destinations) -> None:
    """The back-calculation's likelihood-ratio bounds, about a best fit that is found afresh."""
    from assa_xl.analysis.calibration import calibrate
    from assa_xl.companions.backcalc import bounds

    count = _count(options, bounds.CANDIDATES, bounds.MOST_CANDIDATES)
    posterior = Posterior.of(book.inputs, book.notices)
    present = _present(book, options.to)
    layout = Layout(book.design, list(present.series), MAX_YEARS + 1, bounds.WORDING)
    if to.book:
        book = with_sheet(package, book, layout)
    fit = calibrate(posterior)
    posterior.project(fit.values, present.years[-1])  # refuses a year in which the best fit is impossible
    found = bounds.bounds(fit, count, options.seed, present.years[-1])
    if to.book:
        notes = [found.summary, *([f"WARNING: {found.warning}"] if found.warning else [])]
        status = f"Up to date: {count:,} candidates, with seed {options.seed}."
        write_intervals(package, book, layout, found.intervals, found.parameter_lines(), status, notes)
    to.save(package)
    if to.csv:
        to.export(found.intervals.csv(export_keys(present)))
    if not to.quiet:
        print_intervals(found.intervals, layout)
    for line in (found.summary, layout.wording.left_out):
        say(line)
    unused = [f"--{name}" for name in ("workers", "scheduler", "resample") if getattr(options, name)]
    book.notices += [Problem(name, "this model has no use for it") for name in unused]
    report_notices([*book.notices, *fit.notices()])
    if found.warning:
        say(f"Warning: {found.warning}")


def _intervals(options: Namespace, package: Package, book: Book, to: Destinations) -> None:
    count, seed = _count(options, DRAWS, MOST_DRAWS), options.seed
    posterior = Posterior.of(book.inputs, book.notices)
    present = _present(book, options.to)
    layout = Layout(book.design, list(present.series), MAX_YEARS + 1)
    if to.book:
        book = with_sheet(package, book, layout)
    exported = export_keys(present) if to.csv else []

    notices: list[Problem] = []
    sample, origin = (not options.resample and reusable(book, posterior, count, notices)) or (None, "drawn afresh")
    report_notices(notices)
    sampler = None
    with workers_of(options) as workers:
        if sample is None:
            sampler = Run(posterior, count, seed)
            sample = draw(sampler, workers)
        elif len(sample.draws) == count and sample.seed != seed:
            message = "every draw of the sample is used, so the seed changes nothing. --resample draws a new sample"
            book.notices.append(Problem("--seed", message))
        draws, project = sample.pick(count, seed), partial(posterior.project, to=present.years[-1])
        with reporting("Projecting") as report:
            keys = [*headline_keys(present, layout.headlines), *exported]
            found = intervals(project, draws, keys, present.years, workers, report)

    diagnostics = sample.diagnostics.of_draws(count)
    off_centre = far_from_sample(posterior.parameters, draws, present, found)
    warnings = ". ".join(filter(None, (diagnostics.warning, off_centre)))
    source = f"{count:,} draws, with seed {seed}, from a sample of {len(sample.draws):,}"
    if to.book:
        book.state.pack(KEY, sample.encode())
        notes = [summary(diagnostics), *([f"WARNING: {warnings}."] if warnings else [])]
        parameters = list(parameter_lines(posterior.parameters, draws, diagnostics))
        write_intervals(package, book, layout, found, parameters, f"Up to date: {source}.", notes)
    to.save(package)
    if to.csv:
        to.export(found.csv(exported))
    if sampler:
        sampler.checkpoint.remove()
    if not to.quiet:
        print_intervals(found, layout)
    for line in (f"{source} {origin}.", summary(diagnostics), LEFT_OUT):
        say(line)
    report_notices([*book.notices, *cautions(book.inputs, present.years[-1])])
    if warnings:
        say(f"Warning: {warnings}.")


def _present(book: Book, year: int | None) -> Projection:
    """With the red cells as they stand. Its faults show before the long work, and workers find the model compiled."""
    inputs = book.inputs
    book.note_fresh_start("The intervals are for the assumptions as they now stand, from the start year")
    if year is None:
        return Projection(plan(inputs, inputs.target_year, where=inputs.cell(book.design.inputs["TargetYear"])))
    return Projection(plan(inputs, year, where="--to"))


def workers_of(options: Namespace) -> Workers:
    if options.scheduler is None:
        return local(options.workers)
    if options.workers:
        report_notices([Problem("--workers", "it is not used with --scheduler: all of the cluster's workers are")])
    return Cluster(options.scheduler, say)


@contextmanager
def reporting(title: str) -> Iterator[Callable[[int, int], None]]:
    """A progress bar, to be told how many projections are done and how many there are."""
    with progress(title, " projections") as bar:

        def report(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield report


def draw(sampler: Run, workers: Workers) -> Sample:
    if done := sampler.progress:
        say(f"Resuming the sample at step {done.step:,} of {done.last_step:,}.")
    else:
        say(f"Sampling {sampler.schedule.dimensions} free parameters. Ctrl-C stops, and the same command resumes.")
    try:
        with reporting("Sampling") as report:
            return sampler.finish(workers, report)
    except KeyboardInterrupt:
        if sampler.kept:
            say("The workbook is as it was. The same command will go on from here.")
        raise


def summary(diagnostics: Diagnostics) -> str:
    return (
        f"Split R-hat is at most {max(diagnostics.r_hat):.3f}, the effective sample size at least "
        f"{min(diagnostics.effective):,.0f}, and acceptance {diagnostics.acceptance:.0%}."
    )


def print_intervals(found: Intervals, layout: Layout) -> None:
    rows = [[f"{layout.design.title}, {found.years[-1]}", *layout.wording.limits]]
    for statistic, form in zip(layout.headlines, layout.formats, strict=True):
        rows.append([statistic[0], *(formatted(each, form) for each in found.of(statistic, layout.groups[0])[:, -1])])
    print_table(rows)
