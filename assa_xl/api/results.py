"""Projecting assumptions, and reading the results."""

import operator
from collections.abc import Iterable, Iterator
from itertools import chain
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from assa_xl.analysis.effects import idle_lines
from assa_xl.analysis.life_tables import LifeTables, require_ages
from assa_xl.analysis.workers import local
from assa_xl.api.assumptions import Assumptions
from assa_xl.api.tables import Report, write_csv
from assa_xl.errors import refuse
from assa_xl.export import COLUMNS, csv_text, records, standard_lines, user_lines
from assa_xl.inputs.keys import near
from assa_xl.model.arrays import AGES
from assa_xl.outputs.cohorts import CHANCES, EXPECTANCIES, SELECT
from assa_xl.outputs.indicators import Indicator, Series, has_ages
from assa_xl.projection import EVERYONE, Projection, Timeline, plan

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class Result(Report):
    """A projection. Its `notes` are what the command would have said."""

    def __init__(self, projection: Projection, notes: Iterable[object] = (), user_rows: Iterable[Any] = ()) -> None:
        super().__init__(notes)
        self._projection, self._user_rows = projection, tuple(user_rows)

    @property
    def years(self) -> range:
        return self._projection.years

    def _records(self, by_age: bool) -> Iterator[tuple[Any, ...]]:
        return records(chain(standard_lines(self._projection, by_age), user_lines(self._user_rows)), self.years)

    def to_frame(self, by_age: bool = False) -> "pd.DataFrame":
        """The rows and columns of the CSV export."""
        import pandas as pd

        return pd.DataFrame(list(self._records(by_age)), columns=list(COLUMNS))

    def to_csv(self, path: str | PathLike[str], by_age: bool = False) -> None:
        write_csv(path, csv_text(self._records(by_age)))

    def table(
        self, indicator: str, *, sex: str | None = None, group: str = EVERYONE, select_year: int | None = None
    ) -> "pd.DataFrame":
        """Single ages by years, or the export's age bands for an indicator without single ages.

        A select table is of those HIV-negative at 1 July of `select_year`, and runs from then until the last has died.
        """
        import pandas as pd

        if (indicator in SELECT) != (select_year is not None):
            raise refuse("select_year", f"it is needed for {' and '.join(SELECT)}, and applies to no other table")
        if indicator in CHANCES or indicator in EXPECTANCIES:
            return self._life_table(indicator, sex, group, select_year)
        series, found, sex = self._find(indicator, sex, group)
        ages = pd.Index(found.single_ages or found.ages, name="age" if found.single_ages else "ages")
        return pd.DataFrame([series(indicator, sex, str(age)) for age in ages], ages, pd.Index(self.years, name="year"))

    def _life_table(self, indicator: str, sex: str | None, group: str, select_year: int | None) -> "pd.DataFrame":
        import pandas as pd

        require_ages(self._projection.timeline.inputs.design, indicator)
        sex = self._find("deaths", sex, group)[2]
        years = self.years if select_year is None else range(operator.index(select_year), select_year + AGES)
        values = LifeTables(self._projection.timeline, years[0]).table(indicator, sex, group, years)
        return pd.DataFrame(values[1:], pd.RangeIndex(AGES, name="age"), pd.Index(years, name="year"))

    def plot(
        self,
        indicator: str,
        *,
        sex: str | None = None,
        ages: str | int | None = None,
        group: str = EVERYONE,
        ax: "Axes | None" = None,
        label: str | None = None,
    ) -> "Axes":
        """A line over the years. To set it beside another, give that one's axes as `ax`, and each a `label`."""
        from assa_xl.api.plots import line

        series, found, sex = self._find(indicator, sex, group)
        ages = found.ages[0] if ages is None else str(ages)
        if not has_ages(indicator, ages, series.indicators):
            single = found.single_ages
            others = f", or any age or range from {single[0]} to {single[-1]}" if single else ""
            raise refuse("ages", f"{indicator} has no ages {ages!r}; it has {', '.join(found.ages)}{others}")
        parts = (indicator.replace("_", " "), sex, ages if ages == "all" else f"aged {ages}", group)
        title = ", ".join(part for part in parts if part not in ("all", "both"))
        return line(ax, self.years, series(indicator, sex, ages), found.format, title, label)

    def _find(self, indicator: str, sex: str | None, group: str) -> tuple[Series, Indicator, str]:
        """Without `sex`, both together, or the one that the indicator has."""
        groups = self._projection.series
        if group not in groups:
            raise refuse("group", f"{group!r} is not one of {', '.join(groups)}")
        known = groups[group].indicators
        if indicator not in known:
            raise refuse(indicator, f"this model has no indicator of this name. {near(str(indicator), known)}")
        sexes = known[indicator].sexes
        if sex is not None and sex not in sexes:
            raise refuse("sex", f"{sex!r} is not one of those of {indicator}: {', '.join(sexes)}")
        return groups[group], known[indicator], sex or ("both" if "both" in sexes else sexes[0])

    def _title(self) -> str:
        return f"{self._projection.timeline.inputs.design.title}, {self.years[0]}-{self.years[-1]}"

    def _summary(self) -> "pd.DataFrame":
        import pandas as pd

        series, years = self._projection.series[EVERYONE], self.years
        shown = sorted({*range(0, len(years), 5 * (len(years) // 30 + 1)), len(years) - 1})
        rows = []
        for label, indicator, sex, ages in self._projection.timeline.inputs.design.headlines:
            form = series.indicators[indicator].format
            style = f",.{len(form.partition('.')[2].rstrip('%'))}{'%' if '%' in form else 'f'}"
            rows.append([label, *(format(value, style) for value in series(indicator, sex, ages)[shown])])
        return pd.DataFrame(rows, columns=["", *(years[k] for k in shown)])


def project(assumptions: Assumptions, to: int | None = None) -> Result:
    """From the start year to `to`, or to the assumptions' own "To specific year"."""
    return _result(assumptions, Projection(_timeline(assumptions, to)))


def project_many(assumptions: Iterable[Assumptions], to: int | None = None, workers: int | None = 1) -> list[Result]:
    """`project` for each, in order. `workers` is a number of processes, or None for one a core.

    The results are the same with any number. A script needs no `if __name__ == "__main__"`.
    """
    if isinstance(assumptions, Assumptions):
        raise TypeError("project_many takes a list of assumptions. For one set, use project")
    if workers is not None and operator.index(workers) < 1:
        raise refuse("workers", f"it is {workers}; it must be 1 or more, or None for one a core")
    given = list(assumptions)
    timelines = [_timeline(each, to) for each in given]
    first = [_histories(timeline) for timeline in timelines[:1]]  # so that the model is compiled once, and here
    rest = timelines[1:]
    with local(workers and min(workers, len(rest)) if rest else 1) as pool:
        histories = [*first, *pool.mapper(_histories)(rest)]
    return [_result(own, Projection(line, past)) for own, line, past in zip(given, timelines, histories, strict=True)]


def _result(assumptions: Assumptions, projection: Projection) -> Result:
    idle = idle_lines(assumptions._inputs, projection.timeline.year)
    return Result(projection, (*assumptions._notes, *projection.cautions(), *idle))


def _timeline(assumptions: Assumptions, to: int | None) -> Timeline:
    if not isinstance(assumptions, Assumptions):
        raise TypeError("project takes assumptions, from assa_xl.load or assa_xl.defaults")
    inputs = assumptions._inputs
    return plan(inputs, inputs.target_year if to is None else operator.index(to))


def _histories(timeline: Timeline) -> dict[str, np.ndarray]:
    return Projection(timeline).histories
