"""A formula that cannot be worked out here keeps its result for as long as what it reads is unchanged."""

import pytest

from tests.workbook.editing import click, get, put


def mine(document, formula):
    """A data table in B2:B3 tries the values of A2:A3 in D1, and B5 adds it up."""
    document.cells["Mine"] = {(1, 2): 9.0, (1, 4): 3.0, (2, 1): 1.0, (3, 1): 2.0, (2, 2): 2.0, (3, 2): 4.0, (5, 2): 6.0}
    document.texts["Mine"] = {(1, 2): formula, (2, 2): "{TABLE(,D1)}", (3, 2): "{TABLE(,D1)}", (5, 2): "SUM(B2:B3)"}


def results(document):
    return [get(document, f"Mine!B{row}") for row in (2, 3, 5)]


@pytest.mark.parametrize(
    "formula",
    ["D1*2", "SUM(OFFSET(D1,0,0))", "D1*Assumptions!C12", "D1*Results!C5", "_xlfn.PERCENTOF(D1,A2:A3)"],
)
def test_it_is_kept(document, formula):
    mine(document, formula)
    assert click(document, to=1992) == ""
    assert results(document) == [2, 4, 6]


@pytest.mark.parametrize(
    "formula",
    [
        "D1*Results!B5",
        "D1*OFFSET(Results!A1,4,1)",
        "D1*Population!L95",
        "D1*Assumptions!C12",
        "D1*Results!J5",
        "Own(D1)",
    ],
)
def test_it_is_dropped_with_a_note(document, formula):
    mine(document, formula)
    assert "no result until" in click(document, [("Assumptions!C10", "23%")], to=1992)
    assert results(document) == [None] * 3


def test_one_kept_result_serves_a_formula_that_is_refreshed(document):
    mine(document, "D1*Results!C5")
    put(document, {"Mine!B6": "=B5+CurrYear"})
    assert click(document, to=1992) == ""
    assert get(document, "Mine!B6") == 1998
