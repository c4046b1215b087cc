import pickle

import numpy as np
import pytest

import assa_xl
from tests.books import read_export


@pytest.fixture(scope="module")
def assumptions():
    return assa_xl.defaults("assa2002")


def test_assumptions_are_immutable(assumptions):
    before = assumptions["Assumptions!C27"]
    other = assumptions.replace({"Assumptions!C27": 123})
    assumptions["ImportedInfections"][:] = 0
    assert (assumptions["Assumptions!C27"], other["ImportedInfections[Male]"]) == (before, 123)
    with pytest.raises(AttributeError):
        assumptions.model = "other"


def test_a_table_takes_an_array_and_keeps_its_remainder(assumptions):
    other = assumptions.replace({"RiskShares[PRO:RSK, Male]": np.array([0.01, 0.2, 0.3])})
    assert other["RiskShares"][:, 0] == pytest.approx([0.01, 0.2, 0.3, 0.49])


def test_every_bad_change_is_reported(assumptions):
    with pytest.raises(assa_xl.InputError) as caught:
        assumptions.replace({"Assumptions!C27": -1, "PROFert": float("nan"), "Nonsense": 1})
    assert [problem.where for problem in caught.value.problems] == ["Assumptions!C27", "Assumptions!E9", "Nonsense"]


def test_a_scenario_and_the_export(assumptions, tmp_path):
    result = assa_xl.project(assumptions.scenario("no-aids"), to=np.int64(2000))
    frame = result.to_frame()
    assert list(frame) == ["indicator", "group", "sex", "ages", "year", "value"]
    assert (result.years, frame.query("indicator == 'hiv_positive'")["value"].max()) == (range(1985, 2001), 0)
    result.to_csv(tmp_path / "out.csv")
    assert list(read_export((tmp_path / "out.csv").read_text()).values()) == frame["value"].tolist()


def test_assumptions_and_results_can_be_pickled(assumptions):
    result = assa_xl.project(pickle.loads(pickle.dumps(assumptions)), to=1995)
    assert pickle.loads(pickle.dumps(result)).to_frame().equals(assa_xl.project(assumptions, to=1995).to_frame())
