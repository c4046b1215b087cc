"""Published outputs of the original models. With `pytest -s`, each prints our figure."""

import csv

import pytest

from assa_xl.resources import read_template
from assa_xl.sheets.design import MODELS

FIGURES = [
    {"model": source["model"], "scenario": source["scenario"], "sex": "both", "ages": "all", **figure}
    for source in read_template("published.toml")["publication"]
    for figure in source["figures"]
]
KEYS = ("model", "scenario", "indicator", "sex", "ages", "year")
MISSED = {
    "infant_mortality": "0.0485 against 0.056 +/- 0.007: the original's definition of the measure is unknown; "
    "see docs/validation.md"
}


def case(figure):
    reason = MISSED.get(figure["indicator"])
    marks = [pytest.mark.xfail(strict=True, raises=AssertionError, reason=reason)] if reason else []
    return pytest.param(figure, marks=marks, id="{model}-{indicator}-{sex}-{ages}-{year}".format(**figure))


@pytest.mark.parametrize("figure", [case(figure) for figure in FIGURES])
def test_the_figure_is_within_tolerance(shipped, show, figure):
    ours = shipped(*(figure[key] for key in KEYS[:-1]))[figure["year"]]
    show(ours)
    assert ours == pytest.approx(figure["value"], abs=figure["tolerance"])


def test_no_figure_of_the_reference_file_is_left_out_or_loosened(shared):
    def listed(rows):
        return sorted((*(str(row[key]) for key in KEYS), float(row["value"]), float(row["tolerance"])) for row in rows)

    with (shared / "published.csv").open(encoding="utf-8", newline="") as file:
        assert listed(FIGURES) == listed(row for row in csv.DictReader(file) if row["model"] in MODELS)
