"""Cells of the Programmes sheet that a projection overrides, or cannot live up to."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from assa_xl.compiling.kernels import Array
from assa_xl.errors import Problem
from assa_xl.outputs.indicators import Series
from assa_xl.sheets.care.programmes import YEARS

_FIRST = int(YEARS.labels[0])
# A goal is steered to by counts that are made before the year's other deaths and migration are known.
_NEAR, _FEW, _POINT = 0.02, 500, 0.01
_ELIGIBLE = "Only the diagnosed and eligible can start ART"


class _Years:
    """The programmes in the years that they govern, and the results that followed."""

    def __init__(self, inputs: Any, years: range, series: Series) -> None:
        self.inputs, self.years, self.series = inputs, np.array(years), series

    def _rows(self, later: int = 0) -> np.ndarray:
        return np.clip(self.years + later - _FIRST, 0, len(YEARS.labels) - 1)

    def cells(self, name: str, later: int = 0) -> Array:
        return self.inputs.values[name][self._rows(later), 0]

    def given(self, name: str, later: int = 0) -> np.ndarray:
        return ~np.isnan(self.cells(name, later))

    def due(self, name: str, later: int = 1) -> Array:
        """In how many years the next figure falls due, which is never if there is none."""
        rows = np.append(np.flatnonzero(~np.isnan(self.inputs.values[name])), np.inf)
        return rows[np.searchsorted(rows, self._rows(later))] - self._rows(later) + 1

    def ahead(self, name: str) -> np.ndarray:
        return np.isfinite(self.due(name))

    def is_on(self, switch: str) -> bool:
        return bool(self.inputs.values[switch].item())

    def result(self, *line: str, later: int = 0) -> Array:
        return np.append(self.series(*line), np.nan)[self.years + later - self.series.years[0]]

    def note(self, name: str, when: np.ndarray, message: str, later: int = 0) -> Iterator[Problem]:
        """One note, at the first such cell."""
        if len(years := self.years[when] + later):
            more = f". So too in {len(years) - 1} later year{'s' * (len(years) > 2)}, to {years[-1]}" * (len(years) > 1)
            row = int(self._rows(later)[when][0])
            yield self.inputs.problem(self.inputs.design.inputs[name], row, 0, message + more)

    def missed(self, name: str, wanted: Array, reached: Array, why: str, later: int = 0) -> Iterator[Problem]:
        is_share = self.inputs.design.inputs[name].unit.is_share
        far = np.abs(reached - wanted) > (_POINT if is_share else np.maximum(_NEAR * wanted, _FEW))
        if far.any():
            got, aim = (format(each[far][0], ".1%" if is_share else ",.0f") for each in (reached, wanted))
            yield from self.note(name, far, f"not reached: the projection has {got} in place of {aim}. {why}", later)


def _overridden(each: _Years) -> Iterator[Problem]:
    def lever(name: str, when: Any, message: str) -> Iterator[Problem]:
        return each.note(name, (each.cells(name) != 1) & when, message)

    target, art = each.ahead("TreatedTarget"), each.is_on("ArtOn")
    adults, children = (art & (target | each.ahead(name)) for name in ("PeopleOnArt", "ChildrenOnArt"))
    goal = "a number or target on ART is given for a later year"
    yield from lever("StartMultiple", adults & children, f"not used: {goal}, and sets the starts")
    yield from lever("StartMultiple", adults & ~children, f"not used for adults: {goal}, and sets their starts")
    yield from lever("StartMultiple", ~adults & children, f"not used for children: {goal}, and sets their starts")
    for name in ("InterruptionMultiple", "ReturnMultiple"):
        yield from lever(name, adults, f"the number on ART does not follow it: {goal}, and starts make up for it")
    both = art & each.given("TreatedTarget", 1) & each.given("PeopleOnArt", 1)
    yield from each.note("TreatedTarget", both, "not used for adults: the year's number on ART comes first", 1)

    diagnosis = each.ahead("DiagnosedTarget") & (each.due("AdultTests", 0) >= each.due("DiagnosedTarget"))
    instead = "not used: the target for diagnosis in a later year sets the testing"
    yield from lever("TestingMultiple", diagnosis, instead)
    yield from each.note("AdultTests", diagnosis & each.given("AdultTests"), instead)
    for programme, switch in (("Start", "ArtOn"), ("Circumcision", "CircumcisionOn"), ("Prep", "PrepOn")):
        yield from lever(f"{programme}Multiple", not each.is_on(switch), f"not used: {switch} is No")


def _unreached(each: _Years) -> Iterator[Problem]:
    def goal(name: str, indicator: str, ages: str, why: str, applies: Any = True) -> Iterator[Problem]:
        wanted = np.where(applies, each.cells(name, 1), np.nan)
        return each.missed(name, wanted, each.result(indicator, "both", ages, later=1), why, 1)

    if each.is_on("ArtOn"):
        yield from goal("PeopleOnArt", "on_art", "all", _ELIGIBLE)
        yield from goal("ChildrenOnArt", "on_art", "0-14", _ELIGIBLE)
        why = "That is of adults, of whom only the eligible can start ART"
        yield from goal("TreatedTarget", "on_art_of_diagnosed", "15+", why, ~each.given("PeopleOnArt", 1))
    why = "That is of adults. Testing takes time to find the newly infected, and cannot undo a diagnosis"
    yield from goal("DiagnosedTarget", "diagnosed_share", "15+", why)
    if each.is_on("CircumcisionOn"):
        wanted, done = (
            each.cells("Circumcisions") * each.cells("CircumcisionMultiple"),
            ("circumcisions", "male", "all"),
        )
        yield from each.missed("Circumcisions", wanted, each.result(*done), "Too few uncircumcised males are left")
    if each.is_on("PrepOn"):
        users = each.result("prep_users", "both", "all"), each.result("injectable_prep_users", "both", "all")
        kinds = zip(
            ("Oral", "Injectable"), (users[0] - users[1], users[1]), each.inputs.values["PrepYears"], strict=True
        )
        for kind, reached, years in kinds:
            wanted = each.cells(name := f"{kind}PrepStarts") * each.cells("PrepMultiple") * years
            yield from each.missed(name, wanted, reached, "These are years of use, which PrepMost limits")


def untreated(inputs: Any, _last_year: int) -> Iterator[Problem]:
    """As in a new workbook for another country."""
    goals = (inputs.values[name] > 0 for name in ("PeopleOnArt", "ChildrenOnArt", "TreatedTarget"))
    if inputs.values["ArtOn"].item() and not any(each.any() for each in goals):
        cells = inputs.place(inputs.design.inputs["PeopleOnArt"]).area
        yield Problem(str(cells), "no number on ART is given, so only the fast track on Guidelines starts anyone")


def unheeded(inputs: Any, years: range, series: Series) -> Iterator[Problem]:
    each = _Years(inputs, years, series)
    yield from _overridden(each)
    yield from _unreached(each)
