"""Every red cell can change the projection."""

import pytest

from assa_xl.inputs.changes import changed
from assa_xl.inputs.defaults import default_inputs
from assa_xl.sheets.design import design
from tests.model.engine import assumptions
from tests.model.red_cells import columns, idle_cells

TABLES = {name: table for name, table in design("assa2002").inputs.items() if table.in_model}
SA2025_TABLES = {name: table for name, table in design("sa2025").inputs.items() if table.in_model}
# A woman infected at 49 has no later year of childbearing for the factor to reduce.
IDLE = {"ReductionFactor[49]"}


@pytest.fixture(scope="module")
def context():
    """Assumptions under which everything is in play."""
    inputs = assumptions(
        ("ImportedInfections", 3000),
        ("YearIntroduced", 1990),
        ("PhaseIn[Dual therapy]", 0.5),
        ("PartnerAgeCap", 59),
        ("ChildrenReachAdulthood", True),
        ("VctSexReduction[At risk]", 0.1),
    )
    return changed(inputs, [(name, 0.9) for name in ("MortalityImprovement", "FertilityImprovement")])


@pytest.mark.parametrize("name", TABLES)
def test_each_red_cell_changes_the_projection(context, name):
    assert idle_cells(context, TABLES[name]) == {key for key in IDLE if key.startswith(f"{name}[")}


@pytest.fixture(scope="module")
def care_context():
    """The numbers end early, which leaves years for the targets and then for the multiples."""
    changes = {f"{name}[2015:]": None for name in ("PeopleOnArt", "ChildrenOnArt", "AdultTests")}
    changes |= {"DiagnosedTarget[2018]": 0.9, "TreatedTarget[2018]": 0.8, "InjectablePrepStarts[2020]": 5e6}
    changes |= {"YearIntroduced": 1990, "PhaseInPace": 1, "PartnerAgeCap": 59}
    changes |= dict.fromkeys(("MortalityImprovement", "FertilityImprovement"), 0.9)
    return changed(default_inputs("sa2025"), changes.items())


@pytest.mark.parametrize("name", SA2025_TABLES)
def test_each_of_sa2025s_inputs_changes_the_projection(care_context, name):
    assert idle_cells(care_context, SA2025_TABLES[name], columns) == set()
