"""Whether inputs can be projected: each cell against its allowed range, and cells against each other."""

import math
from collections.abc import Collection, Iterator

import numpy as np

from assa_xl.cells import CellError
from assa_xl.errors import Problem
from assa_xl.inputs.input_set import InputSet
from assa_xl.inputs.parsing import parse_number, parse_switch, parse_word
from assa_xl.sheets.tables import SWITCH, Input, Unit

_SLACK = 1e-12  # rounding error in a sum of shares
problem = InputSet.problem


def parse(value: object, table: Input) -> float:
    """What a user entered, as a number that the table allows; otherwise a ValueError that says why not."""
    if table.optional and _is_blank(value):
        return math.nan
    return parse_as(value, table.unit)


def parse_as(value: object, unit: Unit) -> float:
    if isinstance(value, CellError):
        raise ValueError(f"it holds the error {value}; it must be {unit.allowed}")
    if isinstance(value, np.generic):
        value = value.item()
    try:
        if unit.words:
            return float(parse_switch(value) if unit is SWITCH else parse_word(value, unit.words))
        number = parse_number(value)
    except ValueError as error:
        raise ValueError(f"{error}; it must be {unit.allowed}") from None
    if not is_allowed(np.array(number), unit):
        hint = f". Did you mean {number:g}%?" if unit.is_share and 1 < number <= 100 * unit.high else ""
        raise ValueError(f"it holds {number:.12g}; it must be {unit.allowed}{hint}")
    return number


def _is_blank(value: object) -> bool:
    if isinstance(value, str):
        return not value.strip()
    return value is None or (isinstance(value, float) and math.isnan(value))


def is_allowed(values: np.ndarray, unit: Unit) -> bool:
    inside = (values >= unit.low) & (values <= unit.high)
    return bool((inside & (values == np.round(values)) if unit.whole else inside).all())


def conflicts(inputs: InputSet, changed: Collection[str] | None = None) -> Iterator[Problem]:
    """Faults that no single cell shows. A cell that could not be read is NaN, and takes part in none."""
    for name in inputs.design.inputs if changed is None else changed:
        table, values = inputs.design.inputs[name], inputs.values[name]
        for (i, j), others in table.remainders.items():
            if values[i, j] < 0:
                cells, total = inputs.place(table).part(*others), 1 - values[i, j]
                yield problem(inputs, table, i, j, f"the other shares, {cells}, add up to {total:.6%}: more than 100%")
        if table.base_name == "StartPopulation" and values.sum() == 0:
            yield Problem(str(inputs.place(table).area), f"{table.title}: it is zero at every age")
    if inputs.design.conflicts:
        yield from inputs.design.conflicts(inputs)
        return
    for group in inputs.design.groups:
        yield from _group_conflicts(inputs, group)


def _group_conflicts(inputs: InputSet, group: str) -> Iterator[Problem]:
    def table(base_name: str) -> Input:
        return inputs.design.inputs[inputs.design.name_in(group, base_name)]

    def shown(base_name: str) -> bool:
        return inputs.design.name_in(group, base_name) in inputs.design.inputs

    for death, stop in (("ArtDeath", "ArtStop"), ("ChildArtDeath", "ChildArtStop")):
        if not shown(death):
            continue
        both = (inputs.of(group, death) + inputs.of(group, stop))[0]
        for j in np.flatnonzero(both > 1 + _SLACK).tolist():
            message = f"with {inputs.cell(table(stop), 0, j)} it adds up to {both[j]:.2%}: more than 100%"
            yield problem(inputs, table(death), 0, j, message)
    if shown("PeopleOnArt"):
        children, everyone = (inputs.of(group, name)[:, 0] for name in ("ChildrenOnArt", "PeopleOnArt"))
        for i in np.flatnonzero(children > everyone).tolist():
            whole = f"{everyone[i]:,.0f} of all ages in {inputs.cell(table('PeopleOnArt'), i)}, who include them"
            yield problem(inputs, table("ChildrenOnArt"), i, 0, f"{children[i]:,.0f} is more than the {whole}")
    if not shown("StartRatio"):  # neither HIV nor the risk group changes fertility
        return
    for i in np.flatnonzero(inputs.of(group, "InitialImpact") > inputs.of(group, "StartRatio")).tolist():
        message = f"it exceeds the start ratio, {inputs.cell(table('StartRatio'), i)}, which makes fertility negative"
        yield problem(inputs, table("InitialImpact"), i, 0, message)
    factors = [inputs.of(group, f"{name}Fert").item() for name in ("PRO", "STD", "RSK")]
    women = inputs.of(group, "RiskShares")[:, 1]
    if women[3] > 0 and (births := women[:3] @ factors) > 1 + _SLACK:
        message = f"PRO, STD and RSK would have {births:.1%} of all births, which makes the fertility of NOT negative"
        yield problem(inputs, table(("PROFert", "STDFert", "RSKFert")[np.argmax(women[:3] * factors)]), 0, 0, message)
