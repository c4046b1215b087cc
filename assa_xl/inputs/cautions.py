"""What users should be told about a projection that is valid but easy to misread."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from assa_xl.errors import Problem
from assa_xl.inputs.basis import basis
from assa_xl.inputs.checks import problem
from assa_xl.inputs.defaults import default_inputs
from assa_xl.inputs.input_set import InputSet
from assa_xl.sheets.axes import BASE_YEAR
from assa_xl.sheets.design import MODELS
from assa_xl.sheets.variants.lite import ASSA_CAUTION
from assa_xl.sheets.variants.provinces import PROVINCES

_TODAY = "For South Africa today, use assa-xl new BOOK --model sa2025"
_ALIKE = 0.05  # of a population: the most by which another may differ from it, summed over sexes and ages


def is_advice(notice: Problem) -> bool:
    """Whether it is about the choice of a model, and so no fault of a workbook."""
    return notice == ASSA_CAUTION or notice.message.endswith(_TODAY)


def past_data(inputs: InputSet, last_year: int) -> str:
    """What to say of an older model of South Africa that is projected beyond what it was fitted to."""
    layout = inputs.design
    if layout.last_data is None or last_year <= layout.last_data or not _is_south_african(inputs):
        return ""
    return f"{MODELS[layout.model]} is projected past its data, which end in {layout.last_data}. {_TODAY}"


def _is_south_african(inputs: InputSet) -> bool:
    """A workbook does not record its country, but its start population is the nation's or a province's."""
    own = np.sum([inputs.of(group, "StartPopulation") for group in inputs.design.groups], axis=0)
    return any(are_alike(own, _population(region)) for region in ("ZA", *PROVINCES))


@cache
def _population(region: str) -> np.ndarray:
    return basis(region).population.T


def are_alike(people: np.ndarray, known: np.ndarray) -> bool:
    """Whether two populations, by age and sex, are of one place. They are compared by decades of age."""
    return bool(np.abs(np.add.reduceat(people - known, range(0, len(known), 10))).sum() < _ALIKE * known.sum())


def cautions(inputs: InputSet, last_year: int) -> Iterator[Problem]:
    yield from inputs.design.cautions(inputs, last_year)
    if message := past_data(inputs, last_year):
        yield Problem("", message)
    yield from _moved_start(inputs)
    for name, table in inputs.design.inputs.items():
        if table.base_name == "ArtStageShare" and (early := np.flatnonzero(inputs.values[name][:3]).tolist()):
            message = "those who start ART before AIDS are given AIDS patients' death rates, so deaths are overstated"
            yield problem(inputs, table, early[0], 0, message)


def _moved_start(inputs: InputSet) -> Iterator[Problem]:
    """The start population has no year of its own: it is taken to be that of the start year."""
    layout = inputs.design
    name = layout.name_in(layout.groups[0], "StartPopulation")
    if name not in layout.inputs or inputs.start_year == BASE_YEAR:
        return
    if inputs.same_table(default_inputs(layout.model, layout.variant), name):
        cells = inputs.place(layout.inputs[name]).area
        message = f"it is {inputs.start_year}, but the start population, {cells}, is still that of {BASE_YEAR}"
        yield problem(inputs, layout.inputs["StartYear"], 0, 0, message)
