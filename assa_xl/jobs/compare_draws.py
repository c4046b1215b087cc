"""Intervals for a comparison, from the sample of the workbook's own assumptions."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from assa_xl.analysis.comparison import Comparison
from assa_xl.analysis.posterior import Posterior
from assa_xl.analysis.sampling.drawing import Run
from assa_xl.analysis.sampling.intervals import quantiles
from assa_xl.analysis.sampling.paired import Paired, averted_keys, caveats, exported_keys
from assa_xl.analysis.sampling.stored_sample import Sample, reusable
from assa_xl.analysis.workers import Workers, local
from assa_xl.errors import Problem, refuse
from assa_xl.inputs.input_set import InputSet
from assa_xl.jobs.uncertainty import MOST_DRAWS, draw
from assa_xl.jobs.watching import Watcher

_SEED = 0
_FEW = 200  # projections, which take less time than starting processes for them
_ROUGH = 100  # draws


@dataclass
class Drawn:
    """A sample that was drawn afresh. Its checkpoint stays until the sample is saved."""

    sample: Sample
    sampler: Run


def require_sampling(inputs: InputSet, count: int) -> None:
    if inputs.design.bounds:
        raise refuse("--draws", f"{inputs.design.title} has no sample to draw from. For its bounds, use uncertainty")
    if not 2 <= count <= MOST_DRAWS:
        raise refuse("--draws", f"it is {count:,}; it must be from 2 to {MOST_DRAWS:,}")


def with_intervals(
    comparison: Comparison,
    inputs: InputSet,
    count: int,
    export: bool,
    stored: Callable[[], Any],
    watcher: Watcher,
    notes: list[Problem],
) -> tuple[Comparison, Drawn | None]:
    """Without `export`, only those of what is averted."""
    posterior = Posterior.of(inputs, notes)
    paired, drawn = Paired(comparison, posterior), None
    sample, origin, fault = reusable(stored, posterior, count)
    if fault:
        notes.append(Problem("", f"the stored sample {fault}, so it is not used"))
    keys = [key for name in comparison.projections for key in averted_keys(comparison, name)]
    keys += exported_keys(comparison) if export else []
    with Workers() if sample and count * len(comparison.projections) <= _FEW else local() as workers:
        if sample is None:
            sampler = Run(posterior, count, _SEED)
            sample, origin = draw(sampler, workers, watcher), "drawn afresh"
            drawn = Drawn(sample, sampler)
        paired.check(draws := sample.pick(count, _SEED))
        with watcher.progress("Comparing", "draws") as advance:
            found = quantiles(paired, draws, keys, comparison.years, workers, advance)
    notes += caveats(comparison, posterior, paired)
    if warning := sample.diagnostics.of_draws(len(sample.draws)).warning:
        notes.append(Problem("", warning))
    if count < _ROUGH:
        notes.append(Problem("--draws", f"limits from {count} draws are rough, and tend to be too narrow"))
    source = f"{count:,} draws, the same in every scenario, from a sample of {len(sample.draws):,} {origin}"
    return replace(comparison, intervals=found.lines, source=source), drawn
