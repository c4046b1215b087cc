"""From the cells that were found to one of our tables, saying whatever had to be filled in or left out."""

import re

import numpy as np

from assa_xl.compiling.kernels import Array
from assa_xl.inputs.checks import parse
from assa_xl.inputs.parsing import parse_number
from assa_xl.legacy.finding.findings import Finding, Status, as_areas, listed
from assa_xl.legacy.finding.hints import Hint
from assa_xl.legacy.finding.matching import Match, axis_kind, is_matrix
from assa_xl.legacy.finding.units import scales
from assa_xl.legacy.reading import labels
from assa_xl.legacy.reading.grid import Grids, Tick, is_year
from assa_xl.sheets.tables import Input, Observed

Entries = dict[tuple[int, int], Match]
_ROUNDING = 5e-4  # in shares that should add up


def assemble(
    finding: Finding, hint: Hint, entries: Entries, grids: Grids, scale: float | None = None, settled: bool = False
) -> Finding:
    """`scale` is the map's, and `settled` says that the map has decided which way a matrix lies."""
    table = finding.table
    if is_matrix(table) and not settled:
        entries = _oriented(finding, hint, entries)
    entries, width = _indexed(finding, entries)
    finding.cells = {key: match.datum.cell for key, match in entries.items()}
    finding.transposed = any(match.transposed for match in entries.values())
    values = np.full((table.shape[0], width), np.nan)
    factors = scales(finding, entries, grids) if scale is None else dict.fromkeys(entries, scale)
    if finding.unresolved:
        return finding
    for key, match in entries.items():
        try:
            factor = factors.get(key, 1)
            value = match.datum.value if factor == 1 else parse_number(match.datum.value) * factor
            values[key] = parse(value, table) if table.is_red(*key) else _number(value)
        except ValueError as error:
            if not isinstance(table, Observed):
                finding.rivals = finding.areas
                message = f"{match.datum.cell} is not {table.unit.allowed}"
                message += ". If it is in per cent, map it with scale = 0.01" * (table.unit.is_share and factor == 1)
                return finding.fail(Status.IMPLAUSIBLE, message, f"{match.datum.cell}: {error}")
            finding.checks.append(f"{finding.cells.pop(key)} is not {table.unit.allowed}, and was left out")
    if not isinstance(table, Observed):
        _spread(finding, entries, values)
        _fill(finding, hint, entries, values)
        _fixed_cells(finding, values)
        if len(gaps := _gaps(table, hint, values)):
            finding.rivals = finding.areas
            return finding.fail(Status.MISSING, f"part was found, but nothing for {_described(finding, gaps)}")
    finding.values = values
    return finding


def _gaps(table: Input, hint: Hint, values: Array) -> np.ndarray:
    empty = np.isnan(values)
    rows, columns = np.asarray(empty.all(1)), np.asarray(empty.all(0))
    empty[[i for i, label in enumerate(table.rows.labels) if label in hint.optional and rows[i]]] = False
    if not table.by_year and axis_kind(table.columns) != "count":
        empty[:, [j for j, label in enumerate(table.columns.labels) if label in hint.optional and columns[j]]] = False
    return np.argwhere(empty)


def _number(value: object) -> float:
    try:
        return parse_number(value)
    except ValueError:
        return np.nan


def _described(finding: Finding, gaps: np.ndarray) -> str:
    table = finding.table

    def label(i: int, j: int) -> str:
        column = finding.first_year + j if finding.first_year else table.columns.labels[j]
        parts = [table.rows.labels[i]] * (table.shape[0] > 1) + [column] * (table.by_year or table.shape[1] > 1)
        return f"[{', '.join(map(str, parts))}]"

    return listed([label(i, j) for i, j in gaps.tolist()], 3) if table.shape != (1, 1) else "it"


def _oriented(finding: Finding, hint: Hint, entries: Entries) -> Entries:
    """A matrix of risk groups has the same labels both ways, so needs other evidence."""
    matrix = np.zeros(finding.table.shape)
    for key, match in entries.items():
        matrix[key] = np.nan_to_num(_number(match.datum.value))
    turned = {(j, i): match._replace(transposed=not match.transposed) for (i, j), match in entries.items()}
    if finding.table.remainders:
        rows, columns = (np.allclose(matrix.sum(axis), 1, atol=_ROUNDING) for axis in (1, 0))
        if rows != columns:
            finding.evidence += ", shares that add up to 100%"
            return entries if rows else turned
    for i, j in finding.table.holes:
        matrix[i, j] = 0
    said = any(labels.own_rows(match.datum, hint.sex) is not None for match in entries.values())
    if not said and not np.array_equal(matrix, matrix.T):
        who = "woman" if hint.sex == "Female" else "man"
        finding.checks.append(f"no label says which way it lies: each row was taken as the {who}'s own risk group")
    return entries


def _indexed(finding: Finding, entries: Entries) -> tuple[Entries, int]:
    """Years become rows or columns of our table, whose width is returned too."""
    table = finding.table
    if table.by_year and entries:
        years = {year for _, year in entries}
        red = {year for (_, year), match in entries.items() if match.datum.colour} or years
        first, last = min(red), max(red)
        while last + 1 in years:
            last += 1
        while first - 1 in years:
            first -= 1
        finding.first_year = first
        return {(i, year - first): m for (i, year), m in entries.items() if first <= year <= last}, last - first + 1
    if axis_kind(table.rows) == "year":
        first = int(table.rows.labels[0])
        if outside := [m.datum.cell for (year, _), m in entries.items() if year not in table.rows.labels]:
            finding.checks.append(f"our table has no row for the years of {listed(as_areas(outside))}")
        ticks = (label for m in entries.values() for label in (m.datum.side, m.datum.top) if isinstance(label, Tick))
        if any(is_year(tick.low) and tick.high > tick.low for tick in ticks):
            finding.checks.append("a year such as 1997/98 was entered as 1997")
        return {(year - first, j): m for (year, j), m in entries.items() if year in table.rows.labels}, table.shape[1]
    if axis_kind(table.columns) == "count":
        years = {year for _, year in entries}
        if years and is_year(min(years)):
            finding.first_year = min(years)
            return _by_calendar(entries, min(years), max(years)), max(years) - min(years) + 1
        return _rolled_out(finding, entries), table.shape[1]
    return entries, table.shape[1]


def _by_calendar(entries: Entries, first: int, last: int) -> Entries:
    """A row's last year continues. `_fill` deals with the years before its first."""
    ends = dict(sorted(entries))
    keys = {(i, year - first): (i, min(year, end)) for i, end in ends.items() for year in range(first, last + 1)}
    return {key: entries[source] for key, source in keys.items() if source in entries}


def _rolled_out(finding: Finding, entries: Entries) -> Entries:
    """The last year of each row continues."""
    width, kept = finding.table.shape[1], Entries()
    for i in {i for i, _ in entries}:
        row = {year: match for (own, year), match in entries.items() if own == i}
        last = max(row)
        kept |= {(i, year - 1): row[min(year, last)] for year in range(1, width + 1) if min(year, last) in row}
        later = [match.datum for year, match in row.items() if year > width]
        finding.also_read |= {datum.cell for datum in later}
        if width in row and (lost := [datum.cell for datum in later if datum.value != row[width].datum.value]):
            finding.limits.append(f"it holds still after {width} years, so {listed(as_areas(lost))} is not followed")
    return kept


def _spread(finding: Finding, entries: Entries, values: Array) -> None:
    """People in a band of ages are shared evenly among them. A rate holds at each."""
    table = finding.table
    if axis_kind(table.rows) != "age" or table.unit.high < 1e6:
        return
    keys: dict[object, list[tuple[int, int]]] = {}
    for key, match in entries.items():
        keys.setdefault((match.datum.cell, key[1]), []).append(key)
    if bands := [each for each in keys.values() if len(each) > 1]:
        finding.checks.append("its age groups were shared evenly among single ages")
        for each in bands:
            values[tuple(zip(*each, strict=True))] /= len(each)


def _fill(finding: Finding, hint: Hint, entries: Entries, values: Array) -> None:
    table, empty = finding.table, np.isnan(values)
    if axis_kind(table.columns) == "count" and finding.first_year:
        for i in np.flatnonzero(~empty.all(1)):
            start = np.argmin(empty[i])
            values[i, :start] = 0 if table.unit.is_share else values[i, start]
    if not hint.edge or not empty.any() or empty.all():
        return
    rows, columns = np.flatnonzero(~empty.all(1)), np.flatnonzero(~empty.all(0))
    if table.by_year and len(columns) < values.shape[1] and len(set(np.diff(columns))) == 1:
        finding.checks.append("it skips years, which were filled in along straight lines")
        for i in rows:
            values[i] = np.interp(range(values.shape[1]), columns, values[i, columns])
    ticks = [each for m in entries.values() for each in (m.datum.side, m.datum.top) if isinstance(each, Tick)]
    covered = {age for tick in {each[2:] for each in ticks} for age in range(tick[0], tick[1] + 1)}
    beyond = [i for i in (*range(rows[0]), *range(rows[-1] + 1, len(values))) if table.rows.labels[i] not in covered]
    if beyond and len(beyond) < len(values) / 2:
        for i in beyond:
            values[i] = 0 if hint.edge == "zero" else values[rows[0] if i < rows[0] else rows[-1]]
        filled = "zero" if hint.edge == "zero" else "the nearest age's value"
        ages = listed((table.rows.labels[i] for i in beyond), 3)
        finding.checks.append(f"it does not reach ages {ages}, which were given {filled}")


def _fixed_cells(finding: Finding, values: Array) -> None:
    """Cells that are zero, or what remains, in our table must be so in the original."""
    table: Input = finding.table
    for key in table.holes:
        # Other values for groups that never meet have no effect in the original either.
        if np.nan_to_num(values[key]) and (table.remainders or re.match("Contagion", table.name)):
            finding.limits.append(f"{finding.cells[key]} is not zero, but in our engine PRO and RSK never meet")
        values[key] = 0
    theirs = values.copy()
    table.complete(values)
    for key in table.remainders:
        if abs(theirs[key] - values[key]) > _ROUNDING:
            finding.limits.append(f"its shares do not add up to 100%, so {finding.cells[key]} became what remains")
