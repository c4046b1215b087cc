"""Several projections as one population. Counts are added, and rates and life tables are worked out from the sums."""

from collections.abc import Mapping

from assa_xl.errors import Problem
from assa_xl.outputs.indicators import Series
from assa_xl.outputs.pooling import pooled
from assa_xl.projection import EVERYONE, Projection


def added_up(parts: Mapping[str, Projection], notes: list[Problem]) -> dict[str, Series]:
    """The whole and then each part, over the years that all have. They must end in the same year."""
    shortest = min(parts.values(), key=lambda part: len(part.years))
    if any(part.years != shortest.years for part in parts.values()):
        notes.append(
            Problem("", f"the workbooks start in different years, so the results start in {shortest.years[0]}")
        )
    own = {name: part.series[EVERYONE].part(slice(-len(shortest.years), None)) for name, part in parts.items()}
    indicators = next(iter(own.values())).indicators
    return {EVERYONE: Series(pooled([series.history for series in own.values()]), indicators), **own}
