"""Settling each input: from the map, from the original, by derivation, or as something that the original lacks."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from assa_xl.cells import Cell
from assa_xl.errors import InputError, refuse
from assa_xl.inputs.changes import changed
from assa_xl.inputs.defaults import default_inputs
from assa_xl.inputs.input_set import InputSet
from assa_xl.legacy.finding.finder import Finder
from assa_xl.legacy.finding.findings import OWN, Finding, Status
from assa_xl.legacy.finding.hints import HINTS, PUBLISHED, Hint
from assa_xl.legacy.finding.mapfile import Map, Pin
from assa_xl.sheets.tables import Input, Observed

Rule = Callable[["Resolver", Input], Finding]


class Resolver:
    """`rules` are for the inputs that an original may hold in another form, by base name."""

    def __init__(self, finder: Finder, given: Map, defaults: InputSet, rules: Mapping[str, Rule]) -> None:
        self.finder, self.given, self.defaults, self.rules = finder, given, defaults, rules
        self.version = finder.layout.version
        self._settled: dict[str, Finding] = {}

    def resolve_all(self) -> dict[str, Finding]:
        """Red cells where the guide has them come first, so that a wider search cannot take another input's."""
        inputs = self.defaults.design.inputs
        first = {name: self.resolve(table) for name, table in inputs.items()}
        self._settled = {name: each for name, each in first.items() if each.status in OWN}
        self.finder.claimed = {cell for each in self._settled.values() for cell in each.read}
        findings = {name: self.resolve(table) for name, table in inputs.items()}
        _refuse_shared_cells(findings.values())
        return findings

    def resolve(self, table: Input) -> Finding:
        if table.name not in self._settled:
            rule = self.rules.get(table.base_name)
            pinned = self.pin(table)
            finding = rule(self, table) if rule and not (pinned and not pinned.areas) else self.read(table)
            self._settled[table.name] = self._if_absent(finding) if not pinned else finding
        return self._settled[table.name]

    def sibling(self, table: Input, base_name: str) -> Finding:
        design = self.defaults.design
        return self.resolve(design.inputs[design.name_in(table.group, base_name)])

    def pin(self, table: Input) -> Pin | None:
        """A name without a group is for every group."""
        return self.given.pins.get(table.name) or self.given.pins.get(table.base_name)

    def read(self, table: Input, hint: Hint | None = None, optional: tuple[str | int, ...] = ()) -> Finding:
        """As the map or the original has it. The `optional` rows or columns are NaN if it has not."""
        hint, pin = replace(hint or HINTS[table.base_name], optional=optional), self.pin(table)
        if pin is None:
            return self.finder.find(table, hint)
        if pin.areas:
            return self.finder.within(Finding(table, Status.PINNED, "the map file"), hint, pin)
        if table.name not in self.defaults.values:
            raise refuse(self.given.label, f"{table.name} takes only a range")
        if pin.default:
            return Finding(table, Status.ACCEPTED, "the map file", self.defaults.values[table.name])
        try:
            values = changed(self.defaults, [(table.name, pin.value)], check=False).values[table.name]
        except InputError as error:
            raise refuse(self.given.label, f"{table.name}: {error.problems[0].message}") from None
        return Finding(table, Status.PINNED, "a value in the map file", values)

    def _if_absent(self, finding: Finding) -> Finding:
        """What is partly there, or there more than once, is never replaced."""
        table = finding.table
        if isinstance(table, Observed) and finding.unresolved:
            checks = [f"{finding.evidence}, so it was left empty"] * (finding.status is not Status.MISSING)
            values = np.full(table.shape, np.nan)
            return Finding(table, Status.EMPTY, "not found", values, rivals=finding.rivals, checks=checks)
        absent = HINTS[table.base_name].absent.get(self.version)
        if absent is None or finding.status is not Status.MISSING or finding.cells:
            return finding
        return replace(added(table, *absent), rivals=finding.rivals)


def _refuse_shared_cells(findings: Iterable[Finding]) -> None:
    """A cell may serve both sexes or all groups, but if two different inputs claim it, one of them is wrong."""
    owners: dict[Cell, Finding] = {}
    for finding in findings:
        if finding.status is not Status.FOUND:
            continue
        others = {id(other): other for cell in finding.cells.values() if (other := owners.setdefault(cell, finding))}
        for other in others.values():
            if len({re.sub("^(Male|Female)(?!To)|(Wom|M)en$", "", f.table.base_name) for f in (finding, other)}) > 1:
                for one, rival in ((finding, other), (other, finding)):
                    one.rivals = one.areas
                    one.fail(Status.AMBIGUOUS, f"the same cells have the labels of {rival.table.name}")


def published(table: Input) -> np.ndarray:
    return default_inputs("assa2002").values[table.base_name]


def added(table: Input, value: Any, why: str) -> Finding:
    if isinstance(value, str) and value == PUBLISHED:
        value = published(table)
    values = np.array(value, float)
    return Finding(
        table, Status.ADDED, why, values.reshape(table.shape) if values.ndim else np.full(table.shape, values)
    )
