"""What was in force in earlier years of a continued projection, where the red cells no longer say so."""

from collections.abc import Iterator
from itertools import pairwise

from assa_xl.cells import Value
from assa_xl.inputs.changes import differences, scheduled
from assa_xl.inputs.input_set import InputSet
from assa_xl.projection import Period, Timeline
from assa_xl.workbook.reading.links import other_inputs


def earlier_values(timeline: Timeline, entered: InputSet) -> Iterator[tuple[Value, ...]]:
    """The first and last year, the key and the value of each."""
    planned = Timeline((Period(timeline.start, entered), *map(Period._make, scheduled(entered))), timeline.year)
    starts = {period.start for each in (timeline, planned) for period in each.periods}
    edges = sorted({year for year in starts if timeline.start <= year <= timeline.year} | {timeline.year + 1})
    spans: dict[tuple[str, Value], list[list[int]]] = {}
    for first, end in pairwise(edges):
        used, now = timeline.inputs_in(first), planned.inputs_in(first)
        for (table, i, j), (_, value) in zip(differences(used, now), other_inputs(now, used), strict=True):
            if table.in_model:
                runs = spans.setdefault((now.key(table, i, j), "empty" if value is None else value), [])
                if runs and runs[-1][1] == first - 1:
                    runs[-1][1] = end - 1
                else:
                    runs.append([first, end - 1])
    for (key, value), runs in spans.items():
        yield from ((float(first), float(last), key, value) for first, last in runs)
