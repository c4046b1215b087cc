"""The sheet of links."""

import pytest

from assa_xl.inputs.defaults import default_inputs
from assa_xl.sheets.design import DESIGNS
from assa_xl.workbook.making.charts import charts_of
from assa_xl.workbook.making.contents import contents
from assa_xl.workbook.making.notice import NOTICE_SHEET


@pytest.mark.parametrize(("model", "variant"), DESIGNS)
def test_each_sheet_has_one_link_through_a_name_and_a_description(model, variant):
    inputs = default_inputs(model, variant)
    page = contents(inputs.design, charts := list(charts_of(inputs)), macros=True)
    linked = [page.names[name].sheet for name in page.links.values()]
    assert len({name.lower() for name in page.names}) == len(linked) == len(set(linked))
    assert set(linked) >= {*inputs.design.sheets, *(chart.sheet for chart in charts), NOTICE_SHEET}
    assert all(page.cells[row, 2].value for row, _ in page.links)
