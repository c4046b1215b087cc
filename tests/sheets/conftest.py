from functools import cache

import pytest

from assa_xl.inputs.changes import changed
from assa_xl.inputs.defaults import default_inputs
from assa_xl.model.running import run_years
from assa_xl.outputs.indicators import Series
from assa_xl.outputs.view import View


@pytest.fixture(scope="session")
def inputs():
    return default_inputs("assa2002")


@pytest.fixture(scope="session")
def view_of(inputs):
    """The view so many years on. With `grown_up`, infected children reach the adult sheets."""

    @cache
    def view(years, grown_up=False, stored=None):
        own = changed(inputs, [("ChildrenReachAdulthood", grown_up)])
        steps = run_years(*own.for_model(""), years)
        return View(Series(steps.history), lambda name: own.of("", name), steps, stored=stored)

    return view


@pytest.fixture(scope="session", params=[(0, False), (25, False), (100, False), (40, True)], ids=str)
def view(request, view_of):
    return view_of(*request.param)
