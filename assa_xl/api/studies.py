"""calibrate, uncertainty and compare. Each takes assumptions, or a workbook's path to do as its command does."""

import operator
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from assa_xl.analysis.comparison import Case
from assa_xl.analysis.sampling.intervals import LIMITS
from assa_xl.api.assumptions import Assumptions
from assa_xl.api.keywords import keywords, require_saving, whole
from assa_xl.api.tables import Report
from assa_xl.errors import Problem, refuse
from assa_xl.inputs.defaults import default_inputs
from assa_xl.inputs.input_set import InputSet
from assa_xl.jobs import calibrate as calibrating
from assa_xl.jobs import compare as comparing
from assa_xl.jobs import uncertainty as sampling
from assa_xl.jobs.files import FilePath
from assa_xl.sheets.reports.comparison import programmes, summed
from assa_xl.sheets.reports.fit import SHEET
from assa_xl.workbook.reports.comparison import limits, period, programme_lines, totals
from assa_xl.workbook.reports.fit import estimates, own_estimates, quality

Scenario: TypeAlias = Assumptions | FilePath


class Calibration(Report):
    """`assumptions` have the fitted values."""

    def __init__(self, done: calibrating.Calibrated) -> None:
        super().__init__(done.notes)
        self._fit, self.assumptions = done.fit, Assumptions(done.inputs)

    def to_frame(self) -> pd.DataFrame:
        """A row for each free parameter, and for any that the likelihood has of its own."""
        rows = [(key, old, new, error, warning) for key, old, new, error, _, warning in estimates(self._fit)]
        rows += [(name, float("nan"), value, error, "") for name, value, error in own_estimates(self._fit)]
        return pd.DataFrame(rows, columns=["parameter", "before", "fitted", "standard_error", "warning"])

    def quality(self) -> pd.DataFrame:
        """A row for each set of observations."""
        measures = ["error_before", "error_after", "log_likelihood_before", "log_likelihood_after"]
        frame = pd.DataFrame(list(quality(self._fit)), columns=["observations", "count", *measures, "notes"])
        return frame.astype({"count": int})

    def _title(self) -> str:
        return self._fit.posterior.inputs.design.title


class Uncertainty(Report):
    def __init__(self, done: sampling.Uncertainty) -> None:
        warning = filter(None, [done.findings.warning])
        super().__init__([*warning, *done.early, *done.notes, *done.remarks])
        self._found, self._keys, self._layout = done.findings.intervals, done.keys, done.layout

    def to_frame(self) -> pd.DataFrame:
        """The command's export: `value` is the median, or the back-calculation's best fit, between `low` and `high`."""
        return pd.DataFrame(list(self._found.records(self._keys)), columns=list(LIMITS))

    def _csv_text(self) -> str:
        return self._found.csv(self._keys)

    def _title(self) -> str:
        return f"{self._layout.design.title}, {self._found.years[0]}-{self._found.years[-1]}"

    def _summary(self) -> pd.DataFrame:
        found, layout = self._found, self._layout
        rows = [(line.label, *found.of(line, layout.groups[0])[:, -1]) for line in layout.headlines]
        return pd.DataFrame(rows, columns=[str(found.years[-1]), *layout.wording.limits])


class Comparison(Report):
    def __init__(self, done: comparing.Compared) -> None:
        super().__init__(done.notes)
        self._done = done

    def to_frame(self) -> pd.DataFrame:
        """The command's export."""
        return pd.DataFrame(list(self._done.records()), columns=list(self._done.columns))

    def totals(self) -> pd.DataFrame:
        """The flows up to 1 July of the last year, and how many each scenario averts against the first.

        After draws, each number averted has a `_median`, `_low` and `_high` too.
        """
        flows = [each.indicator for each in summed(self._done.comparison.design)]
        rows = [(label, *numbers) for label, numbers in totals(self._done.comparison)]
        frame = pd.DataFrame(rows, columns=["scenario", *flows, *(f"{each}_averted" for each in flows)])
        if found := dict(limits(self._done.comparison)):
            ends = [f"{each}_averted_{end}" for each in flows for end in ("median", "low", "high")]
            frame[ends] = [found.get(label, [0.0] * len(ends)) for label in frame.scenario]
        return frame

    def programmes(self) -> pd.DataFrame:
        """Each scenario's condom use, number on ART and the like: soon after the change, and in the last year."""
        labels = [each.statistic.label for each in programmes(self._done.comparison.design)]
        rows = [(name, year, *numbers) for name, year, numbers in programme_lines(self._done.comparison)]
        return pd.DataFrame(rows, columns=["scenario", "year", *labels])

    def _csv_text(self) -> str:
        return self._done.csv_text()

    def _title(self) -> str:
        return f"{', '.join(self._done.comparison.projections)}, {period(self._done.comparison)}"

    def _summary(self) -> pd.DataFrame:
        return self.totals()


def calibrate(
    assumptions: Assumptions | FilePath,
    *,
    against: FilePath | None = None,
    output: FilePath | None = None,
    save: bool = True,
) -> Calibration:
    """Fit the Fit sheet's parameters to its observations, and to any further targets in the CSV file `against`."""
    with keywords():
        if not isinstance(assumptions, Assumptions):
            return Calibration(
                calibrating.calibrate(_path(assumptions, output, save), output=output, save=save, against=against)
            )
        _no_files(output=output)
        inputs, notes = _with_fit_sheet(assumptions)
        done = calibrating.calibrate_inputs(inputs, against)
        return Calibration(replace(done, notes=notes + done.notes))


def uncertainty(
    assumptions: Assumptions | FilePath,
    *,
    draws: int | None = None,
    to: int | None = None,
    seed: int = 0,
    resample: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    output: FilePath | None = None,
    save: bool = True,
    csv: FilePath | None = None,
) -> Uncertainty:
    """Medians and 95% intervals. A sample is drawn, which takes minutes, only if no stored or shipped one matches."""
    request = sampling.Request(
        draws=whole("draws", draws),
        to=whole("to", to),
        seed=whole("seed", operator.index(seed), 0),
        resample=resample,
        workers=whole("workers", workers, 1),
        scheduler=scheduler,
    )
    with keywords():
        if not isinstance(assumptions, Assumptions):
            path = _path(assumptions, output, save)
            return Uncertainty(sampling.uncertainty(path, request, output=output, save=save, csv=csv))
        _no_files(output=output, csv=csv)
        inputs, notes = _with_fit_sheet(assumptions)
        study = sampling.Uncertainty(inputs, request)
        study.notes += notes
        study.find(assumptions._sample)
        return Uncertainty(study)


def compare(
    assumptions: Assumptions | FilePath,
    scenarios: Mapping[str, Scenario] | Iterable[Scenario] | Scenario = (),
    *,
    to: int | None = None,
    draws: int | None = None,
    output: FilePath | None = None,
    save: bool = True,
    csv: FilePath | None = None,
) -> Comparison:
    """Scenarios are built-in names, files or assumptions: in a list, or in a dictionary by the names to give them.

    One alone is set against `assumptions`, which are called "workbook". Of several, the first is the baseline.
    With `draws`, every scenario is also projected with the same draws from the sample of `assumptions`.
    A name may also be one on the workbook's sheet Scenario Table, all of which are compared if none is given.
    """
    given, to, draws = list(_named(scenarios)), whole("to", to), whole("draws", draws)
    cases: list[Case] = [(name, each._inputs if isinstance(each, Assumptions) else each) for name, each in given]
    with keywords():
        if isinstance(assumptions, Assumptions):
            _no_files(output=output, csv=csv)
            inputs, notes = _with_fit_sheet(assumptions) if draws else (assumptions._inputs, [])
            done = comparing.compare_inputs(inputs, cases, to, draws=draws, stored=assumptions._sample, export=True)
            done.notes += notes
            done.finish()
        else:
            path = _path(assumptions, output, save)
            done = comparing.compare(path, cases, to=to, draws=draws, output=output, save=save, csv=csv, export=True)
    shared = assumptions._notes if isinstance(assumptions, Assumptions) else ()
    own = [(name, each) for name, each in given if isinstance(each, Assumptions)]
    done.notes[:0] = [Problem("", note) for note in shared]
    done.notes += [Problem(name, note) for name, each in own for note in each._notes if note not in shared]
    if len(own) == len(given) > 1 and not any(each is assumptions for _, each in own):
        message = (
            f'the baseline is the first, {done.comparison.first}. For the assumptions themselves, put "workbook" first'
        )
        done.notes.append(Problem("scenarios", message))
    return Comparison(done)


def _named(scenarios: Any) -> Iterator[tuple[str, str | Path | Assumptions]]:
    if isinstance(scenarios, str | PathLike | Assumptions):
        scenarios = [scenarios]
    for name, each in scenarios.items() if isinstance(scenarios, Mapping) else (("", each) for each in scenarios):
        if isinstance(each, Assumptions):
            yield str(name) or "scenario", each
        elif isinstance(each, str | PathLike):
            yield str(name), each if isinstance(each, str) else Path(each)
        else:
            raise TypeError(f"a scenario is a built-in name, a file or assumptions, not {type(each).__name__}")


def _with_fit_sheet(assumptions: Assumptions) -> tuple[InputSet, list[Problem]]:
    """The inputs and their notes. As with the commands, a workbook that lacked the sheet gets that of a new one."""
    inputs, notes = assumptions._inputs, [Problem("", note) for note in assumptions._notes]
    if "FitParameters" in inputs.listings:
        return inputs, notes
    design = inputs.design
    new = default_inputs(design.model, design.variant).listings
    added = {name: rows for name, rows in new.items() if design.listings[name].sheet == SHEET}
    note = Problem("", f"the sheet {SHEET} was missing, so that of a new workbook is used")
    return replace(inputs, listings={**added, **inputs.listings}), [*notes, note]


def _path(book: object, output: FilePath | None, save: bool) -> Path:
    if not isinstance(book, str | PathLike):
        raise TypeError(f"give assumptions or a workbook's path, not {type(book).__name__}")
    require_saving(output, save)
    return Path(book)


def _no_files(**given: FilePath | None) -> None:
    for name, value in given.items():
        if value is not None:
            raise refuse(name, "it is for a workbook's path. With assumptions, use to_csv, or save the assumptions")
