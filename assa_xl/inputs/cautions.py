"""What users should be told about a projection that is valid but easy to misread."""

from collections.abc import Iterator

import numpy as np

from assa_xl.errors import Problem
from assa_xl.inputs.checks import problem
from assa_xl.inputs.defaults import default_inputs
from assa_xl.inputs.input_set import InputSet
from assa_xl.sheets.axes import BASE_YEAR
from assa_xl.sheets.variants.lite import ASSA_CAUTION

__all__ = ["ASSA_CAUTION", "cautions"]


def cautions(inputs: InputSet, last_year: int) -> Iterator[Problem]:
    yield from inputs.design.cautions(inputs, last_year)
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
