"""The nine lite models. They were fitted to the surveys to 2008, but not to the national number infected."""

import csv

import numpy as np
import pytest

from assa_xl.inputs.basis import basis
from assa_xl.inputs.defaults import default_inputs, shipped, sources
from assa_xl.inputs.demography import read_tables
from assa_xl.projection import EVERYONE, Projection, plan
from assa_xl.resources import read_template
from assa_xl.sheets.tables import Observed
from assa_xl.sheets.variants.provinces import PROVINCES, is_pasted
from scripts import fit_demography, fit_provinces
from scripts.fitting import fitted_values

each_province = pytest.mark.parametrize("code", PROVINCES)


def inputs_of(code):
    return default_inputs("assa2008", "lite", f"provinces/{code}")


def surveys(shared, code):
    with (shared / "observed" / "prevalence_by_province.csv").open() as file:
        return [row for row in csv.DictReader(file) if row["province"] == code and int(row["year"]) <= 2008]


def test_all_nine_are_shipped():
    assert shipped("provinces") == list(PROVINCES)


@each_province
def test_the_basis_is_close_to_the_reference_tables(code, shared):
    errors = fit_demography.errors(basis(code), read_tables(shared / "demography" / code))
    assert errors["five-year groups in 2010, %"] < 2
    assert errors["life expectancy to 2025, years"] < 0.3


@each_province
def test_the_blue_cells_hold_the_provinces_surveys_and_nothing_else(code, shared):
    inputs, expected = inputs_of(code), {}
    for row in surveys(shared, code):
        name, ages = row["survey"].title(), "all" if row["survey"] == "antenatal" else row["ages"]
        expected[f"{name}Observed[{row['year']}, {ages}]"] = float(row["prevalence"])
        expected[f"{name}Error[{row['year']}, {ages}]"] = float(row["se"])
    found = {
        inputs.key(table, i, j): inputs.values[name][i, j]
        for name, table in inputs.design.inputs.items()
        if isinstance(table, Observed)
        for i, j in np.argwhere(~np.isnan(inputs.values[name])).tolist()
    }
    assert found == pytest.approx(expected, abs=5.1e-5)


@each_province
def test_antenatal_prevalence_is_within_two_and_a_half_points(code, shared):
    modelled = Projection(plan(inputs_of(code), 2008)).series[EVERYONE]("antenatal_prevalence", "female")
    rows = [row for row in surveys(shared, code) if row["survey"] == "antenatal"]
    assert np.mean([abs(modelled[int(row["year"]) - 1985] - float(row["prevalence"])) for row in rows]) < 0.025


def test_the_nine_add_up_to_the_nation_from_2005():
    excess = fit_provinces.excess_over_nation()
    assert max(abs(value) for year, value in excess.items() if year >= 2005) < 0.05


@each_province
def test_pasting_covers_every_table_in_which_a_province_differs(code):
    inputs, nation = inputs_of(code), default_inputs("assa2008")
    differing = [table for name, table in inputs.design.inputs.items() if not inputs.same_table(nation, name)]
    assert differing
    assert all(map(is_pasted, differing))


def test_pasting_covers_every_table_in_which_a_group_differs_from_the_lite_model():
    full, lite = default_inputs("assa2008", "full"), default_inputs("assa2008")
    for name, table in full.design.inputs.items():
        assert is_pasted(table) or np.array_equal(full.values[name], lite.values[table.base_name]), name


def test_fitting_again_gives_the_shipped_values_which_are_marked():
    refitted = dict(fitted_values(fit_provinces.fit("FS")))
    assert refitted == pytest.approx(read_template("fitted/provinces/FS.toml")["values"], rel=0.01)
    credits = sources("provinces/FS")
    for key in refitted:
        assert credits[key.partition("[")[0]].startswith("Fitted to")
        assert "Free State" in credits[key.partition("[")[0]]
