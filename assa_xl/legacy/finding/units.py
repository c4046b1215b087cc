"""Whether an original's shares are fractions, per cent or per 1,000."""

import re
from collections import defaultdict
from collections.abc import Mapping

from assa_xl.cells import Cell, Position
from assa_xl.legacy.finding.findings import Finding, Status, as_areas, listed
from assa_xl.legacy.finding.matching import Match, words_around
from assa_xl.legacy.reading.grid import Datum, Grids
from assa_xl.sheets.tables import Observed

_PER_CENT = r"%|per ?cent"
_AS_UNIT = rf"[(\[](in )?({_PER_CENT})|\bin ({_PER_CENT})"  # "% tested" may only mean "the share tested"


def scales(finding: Finding, entries: Mapping[Position, Match], grids: Grids) -> dict[Position, float]:
    """Each of the original's tables has its own unit. If that is in doubt, the finding is left ambiguous."""
    unit = finding.table.unit
    if unit.high > 1.5 or unit.words:
        return {}
    tables: dict[object, dict[Position, Datum]] = defaultdict(dict)
    for key, match in entries.items():
        if isinstance(match.datum.value, float) and (placed := grids.datum(match.datum.cell)):
            context = placed.context
            tables[context.sheet, context.anchor, context.headings][key] = match.datum._replace(context=context)
    found: dict[Position, float] = {}
    divided: dict[int, list[Cell]] = defaultdict(list)
    for data in tables.values():
        if divisor := _divisor(finding, [datum for datum in data.values() if datum.value], grids):
            found |= dict.fromkeys(data, 1 / divisor)
            divided[divisor] += [datum.cell for datum in data.values()]
    for divisor, cells in divided.items():
        which = "its numbers" if len(cells) == sum(map(len, tables.values())) else listed(as_areas(cells))
        finding.checks.append(f"{which} were divided by {divisor}")
    return found


def _divisor(finding: Finding, data: list[Datum], grids: Grids) -> int | None:
    """Only where the numbers cannot be meant as they stand, and a label gives the unit."""
    if not data:
        return None
    table, words = finding.table, words_around(data[0].context)
    too_large = sum(isinstance(datum.value, float) and datum.value > table.unit.high for datum in data)
    if too_large * 2 > len(data):
        if re.search(r"per (1.?000|thousand|mille)\b", words):
            return 1000
        return 100 if re.search(_PER_CENT, words) or isinstance(table, Observed) else None
    if too_large or table.remainders or not re.search(_PER_CENT, words):
        return None
    if not any(datum.cell[1:] in grids.source.percent_cells(datum.cell.sheet) for datum in data):
        doubt = f"{data[0].cell} is labelled as per cent but not formatted so"
        if re.search(_AS_UNIT, words):
            finding.rivals = finding.areas
            finding.fail(Status.AMBIGUOUS, f"{doubt}. Map it with scale = 0.01 if 1 means 1%, or else scale = 1")
        else:
            finding.checks.append(f"{doubt}, and was read as a fraction. If 1 means 1%, map it with scale = 0.01")
    return None
