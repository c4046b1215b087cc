"""Which figures differ, and what that says."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

from assa_xl.errors import Problem
from assa_xl.legacy.verifying.accepted import Accepted
from assa_xl.legacy.verifying.figures import PROCESSES, Comparison, Figure, Line, Tolerances, first_to_part


class Verdict:
    """`accepted` and `failed` are the figures outside the tolerances, with and without an entry that covers them."""

    def __init__(self, comparison: Comparison, tolerances: Tolerances, entries: Sequence[Accepted] = ()) -> None:
        self.comparison, self.tolerances = comparison, tolerances
        self.accepted: dict[Figure, Accepted] = {}
        self.failed: list[Figure] = []
        used = set()
        for figure in comparison.figures:
            if not tolerances.allow(figure):
                covering = [entry for entry in entries if entry.covers(figure)]
                used.update(covering)
                if covering:
                    self.accepted[figure] = covering[0]
                else:
                    self.failed.append(figure)
        unused = [Problem(entry.where, "this entry accepts nothing") for entry in entries if entry not in used]
        self.notices = [*comparison.notices, *unused]

    @cached_property
    def largest(self) -> list[Figure]:
        """The failures, against the largest figure of their line, so that those near zero do not fill the list."""
        sizes: dict[Line, float] = {}
        for figure in self.comparison.figures:
            sizes[figure.line] = max(sizes.get(figure.line, 0.0), abs(figure.theirs), abs(figure.ours))

        def weight(figure: Figure) -> float:
            gap = abs(figure.ours - figure.theirs)
            return gap / sizes[figure.line] if math.isfinite(gap) else math.inf

        return sorted(self.failed, key=weight, reverse=True)

    def findings(self) -> Iterator[str]:
        yield f"Tolerance: {self.tolerances}."
        failing: dict[bool, bool | None] = {}  # None if all its differences are accepted
        for is_step in (False, True):
            figures, accepted, failed = (
                [figure for figure in each if bool(figure.line.step) == is_step]
                for each in (self.comparison.figures, self.accepted, self.failed)
            )
            if figures:
                failing[is_step] = bool(failed) if failed or not accepted else None
                yield from _part(is_step, figures, len(accepted), failed)
        if failing == {False: True, True: False}:
            yield (
                "The step agrees, so the equations of its year do. The difference in Results built up earlier, or lies "
                "in how a row is worked out."
            )
        elif failing.get(True):
            yield "The step starts from the original's own people, so its differences are not drift in their numbers."


def _part(is_step: bool, figures: list[Figure], accepted: int, failed: list[Figure]) -> Iterator[str]:
    years = sorted({figure.year for figure in figures})
    what = f"The step from {years[0]} to {years[0] + 1}" if is_step else f"Results for {years[0]} to {years[-1]}"
    besides = f", besides {accepted:,} accepted" if accepted else ""
    yield f"{what}: {len(failed):,} of {len(figures):,} figures differ{besides}."
    if first := first_to_part(failed):
        yield f"They first part in {first.year}, in {first.line.process}: {first.what}, at {first.cell}."
        processes = {figure.line.process for figure in failed if figure.year == first.year} - {first.line.process}
        if processes:
            yield f"Also different in that year: {'; '.join(each for each in PROCESSES if each in processes)}."
