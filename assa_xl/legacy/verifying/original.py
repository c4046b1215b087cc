"""An original's stored results against our projection of its assumptions, and its last step against ours."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from assa_xl.errors import Problem
from assa_xl.inputs.input_set import InputSet
from assa_xl.legacy.finding.findings import listed
from assa_xl.legacy.reading.people_given import DURATION_LABELS, infected_as_child, read_population
from assa_xl.legacy.reading.people_tables import (
    AFTER,
    BEFORE,
    STORE,
    PeopleTable,
    is_stock,
    our_column,
    read_people_tables,
)
from assa_xl.legacy.reading.results_rows import OldResults, read_old_results, standing_year
from assa_xl.legacy.reading.source import Legacy
from assa_xl.legacy.verifying.figures import AGEING, Comparison, Figure, Line, Reading, process_of, process_of_indicator
from assa_xl.outputs.indicators import COUNT, Series
from assa_xl.outputs.view import View
from assa_xl.projection import EVERYONE, MAX_YEARS, Projection, plan
from assa_xl.sheets.design import Design


def compare_original(source: Legacy, inputs: InputSet, sheets: Mapping[str, str]) -> Comparison:
    comparison = Comparison()
    results = read_old_results(source, sheets, inputs.design)
    reach = range(inputs.start_year, inputs.start_year + MAX_YEARS + 1)
    years = [year for each in results for year in each.columns if year in reach]
    projection = Projection(plan(inputs, max(years, default=inputs.start_year)))
    for each in results:
        series = projection.series[each.group or EVERYONE]
        _compare_results(each.identified(series), series, comparison)
    for sheet in inputs.design.results:
        if not any(each.ours == sheet and each.columns for each in results):
            comparison.notices.append(Problem(sheets.get(sheet, sheet), "no yearly results were found to compare"))
    tables = read_people_tables(source, sheets, inputs.design)
    year = standing_year(source, results)
    if inputs.design.history:
        why_not = f"it cannot be made for {inputs.design.title}"
    elif year is None or year not in reach:
        why_not = "the year at which the workbook stands is not known"
    else:
        why_not = _compare_step(tables, inputs, year, comparison)
    if why_not:
        comparison.notices.append(Problem(str(source.path), f"the single step is not checked: {why_not}"))
    return comparison


def _compare_results(results: OldResults, series: Series, comparison: Comparison) -> None:
    for row in results.rows:
        numbers = {year: value for year, value in row.numbers.items() if year in series.years}
        if not row.values:
            continue
        comparison.readings.append(Reading(results.cell(row), row.label, row.reading, bool(row.statistic and numbers)))
        if row.statistic is None:
            continue
        name = row.statistic.indicator
        indicator, ours = series.indicators[name], series(*row.statistic[1:]) * row.scale
        process = process_of_indicator(name, indicator)
        line = Line(results.sheet, row.number, row.label, process, indicator.format == COUNT, row.scale)
        comparison.figures += [
            Figure(line, results.cell(row, year), year, value, float(ours[year - series.years[0]]))
            for year, value in numbers.items()
        ]
        if others := [year for year in row.values if year not in numbers]:
            message = f"{len(others)} of this row's years hold no number, or lie outside the projection: not compared"
            comparison.notices.append(Problem(str(results.cell(row, others[0])), message))


def _compare_step(tables: Sequence[PeopleTable], inputs: InputSet, year: int, comparison: Comparison) -> str:
    """Returns the reason, if it cannot be done."""
    design = inputs.design
    if year == inputs.start_year:
        return "the workbook stands at its start year"
    population = read_population(tables, BEFORE, design.groups, year - inputs.start_year)
    stepped = {table.group for table in tables if table.kind == AFTER and table.filled} & population.given.keys()
    if not stepped:
        return "no filled BEFORE and AFTER tables were recognised"
    if population.lacking:
        message = "no BEFORE table was recognised, so the single step starts from our own people there"
        comparison.notices.append(Problem(", ".join(population.lacking), message))
    if faults := population.faults:
        message = f"{faults[0].message}. The single step starts without this cell and {len(faults) - 1:,} others"
        comparison.notices.append(Problem(faults[0].where, message))
    views = Projection(replace(plan(inputs, year), people={year: population.given})).views(inputs)
    unread = []
    for table in tables:
        if table.group in stepped and table.kind != STORE and table.filled:
            comparison.figures += _step_figures(table, design, views[table.group])
            unread += table.unread
    if unread:
        message = f"columns with these headings are not recognised: {listed(dict.fromkeys(unread), 20)}"
        comparison.notices.append(Problem("BEFORE and AFTER", message))
    return ""


def _step_figures(table: PeopleTable, design: Design, view: View) -> Iterator[Figure]:
    """The people of BEFORE are what the step starts from, so only its flows are compared."""
    for label, columns in table.columns.items():
        found = our_column(table, label, design)
        if found is None or (table.kind == BEFORE and is_stock(label)):
            continue
        output, j = found
        name = f"duration {label}" if label in DURATION_LABELS else label
        process = AGEING if is_stock(label) else process_of(str(label), AGEING)
        line = Line(table.sheet, columns[0], f"{table.kind.upper()} {name}", process, True, step=view.year)
        ours = dict(zip(output.rows.labels, view.table(output)[:, j].tolist(), strict=True))
        for age in table.rows:
            theirs = table.number(age, label)
            is_mixed = infected_as_child(age, label) and "From mother" not in table.columns
            if not is_mixed and (theirs is not None or ours[age]):
                yield Figure(line, table.cell(age, label), age, theirs or 0.0, ours[age])
