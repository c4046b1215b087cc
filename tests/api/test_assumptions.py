import numpy as np
import pandas as pd
import pytest

import assa_xl
from assa_xl.cli import main
from assa_xl.inputs.changes import scheduled
from assa_xl.sheets.design import DESIGNS


@pytest.fixture(scope="module")
def base():
    return assa_xl.defaults()


def in_force(assumptions, name):
    return {year: inputs.values[name].squeeze().tolist() for year, inputs in scheduled(assumptions._inputs)}


@pytest.mark.parametrize(("model", "variant"), DESIGNS)
def test_every_input_is_listed_and_its_table_goes_back_in_any_order(model, variant):
    assumptions = assa_xl.defaults(model, variant)
    listed = assumptions.inputs()
    assert list(listed) == ["name", "sheet", "cells", "meaning", "unit", "range"]
    assert listed["name"].tolist() == list(assumptions)
    tables = {name: assumptions.table(name) for name in assumptions}
    back = assumptions.replace({name: table.iloc[::-1, ::-1].iloc[:8, :8] for name, table in tables.items()})
    for name, sheet, cells in listed[["name", "sheet", "cells"]].to_numpy():
        assert name in assumptions
        assert back.table(f"{sheet}!{cells}").equals(tables[name])
    assert "StartYear" in assumptions._repr_html_()


def test_membership_and_near_names(base):
    assert [key in base for key in ("ArtOn", "Assumptions!C27", "ArtOff", 0)] == [True, True, False, False]
    with pytest.raises(assa_xl.InputError, match="Did you mean PhaseIn"):
        base.table("PhasIn")


def test_part_of_a_table_changes_only_its_own_cells(base):
    expected = base.table("PhaseIn")
    expected.loc["ART men", 3] = 0.123
    part = pd.DataFrame({"3": [0.123]}, index=["art men"])
    for change in ({"PhaseIn": part}, {"PhaseIn[ART men]": pd.Series({3: 0.123})}):
        assert base.replace(change).table("PhaseIn").equals(expected)
        dated = base.replace(change, from_year=2020)
        assert dated.table("Schedule").to_numpy().tolist() == [[2020, "PhaseIn[ART men, 3]", 0.123]]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda table: table[::-1].rename({"STD": "SDT"}), "no row 'SDT'"),
        (lambda table: table.T, "no row 'Male'"),
        (lambda table: table.iloc[[0, 0]], "twice"),
        (lambda table: table.iloc[:0], "empty"),
        (lambda table: table["Male"], "takes a DataFrame"),
        (lambda table: table.mul([1, 1, 1, 0.5], axis=0), "follows from the rest"),
        (lambda table: table * np.nan, "must be a share"),
    ],
)
def test_a_table_is_never_taken_against_its_labels_or_partly_ignored(base, spoil, message):
    with pytest.raises(assa_xl.InputError, match=message):
        base.replace({"RiskShares": spoil(base.table("RiskShares"))})


def test_a_whole_table_without_our_labels_is_taken_as_an_array_is(base):
    for key in ("RiskShares", "CondomUse"):
        expected = base.table(key)
        expected.iloc[0] /= 2
        expected = base.replace({key: expected}).table(key)
        plain = pd.DataFrame(expected.to_numpy())
        for given in (plain, plain.add_prefix("mine ").squeeze()):
            assert base.replace({key: given}).table(key).equals(expected)


def test_a_remainder_follows_an_edited_table(base):
    table = base.table("RiskShares")
    table.loc["STD", "Male"] = 0.1
    assert base.replace({"RiskShares": table}).table("RiskShares").sum().tolist() == pytest.approx([1, 1])


def test_a_dated_change_leaves_earlier_years_alone(base):
    old, new = (assa_xl.project(a, 2012).table("deaths") for a in (base, base.replace({"ArtOn": 0}, from_year=2010)))
    assert old.loc[:, :2009].equals(new.loc[:, :2009])
    assert new[2011].sum() > old[2011].sum()


def test_scaling_acts_on_the_values_in_force_and_on_later_ones(base):
    key = "CondomMultiple"
    dated = base.replace({key: 10}).replace({key: 20}, from_year=2000).replace({key: 40}, from_year=2020)
    half = dated.scale({key: 0.5}, from_year=np.int64(2010))
    assert (half[key], in_force(half, key)) == (10, {2000: 20, 2010: 10, 2020: 20})
    assert in_force(half.scale({key: 0.5}, from_year=2010), key) == {2000: 20, 2010: 5, 2020: 10}
    double = half.scale({key: np.int64(2)})
    assert (double[key], in_force(double, key)) == (20, {2000: 40, 2010: 20, 2020: 40})
    assert in_force(half.replace({key: 7}, from_year=2030), key)[2030] == 7


def test_only_the_cells_that_are_set_later_are_multiplied_again(base):
    key = "PartnersPerYear"
    dated = base.replace({key: [100, 10, 1]}).replace({f"{key}[STD]": 20}, from_year=2020)
    assert in_force(dated.scale({key: 2}, from_year=2010), key) == {2010: [200, 20, 2], 2020: [200, 40, 2]}


def test_a_product_is_checked_against_the_value_in_force(base):
    key = "CondomEffectiveness"
    assert in_force(base.replace({key: 0.25}, from_year=2000).scale({key: 2}, from_year=2010), key)[2010] == 0.5
    with pytest.raises(assa_xl.InputError, match="from 2010"):
        base.scale({key: 2}, from_year=2010)


@pytest.mark.parametrize(
    ("key", "factor", "year", "message"),
    [
        ("ArtOn", 0, None, "cannot be multiplied"),
        ("ArtOn", 0, 2000, "cannot be multiplied"),
        ("CondomUse", float("nan"), None, "one number"),
        ("CondomUse", [1, 2], None, "one number"),
        ("CondomUse", True, None, "one number"),
        ("CondomUse", 0.5, 0, "from_year"),
        ("StartPopulation", 2, 2000, "cannot change during"),
    ],
)
def test_a_bad_factor_is_refused(base, key, factor, year, message):
    with pytest.raises(assa_xl.InputError, match=message):
        base.scale({key: factor}, from_year=year)


def test_a_scenario_file_multiplies_as_scale_does(base, tmp_path):
    path, book = tmp_path / "less.toml", tmp_path / "book.xlsx"
    path.write_text(
        '[[change]]\nset = "CondomUse"\nmultiply = 0.8\nfrom = 1995\n[[change]]\nset = "PROFert"\nmultiply = "50%"'
    )
    base.save(book)
    assert main(["run", str(book), "--scenario", str(path), "--to", "1986"]) == 0
    scaled = base.scale({"CondomUse": 0.8}, from_year=1995).scale({"PROFert": 0.5})
    first, *others = (assa_xl.project(a, 2000).to_frame() for a in (scaled, base.scenario(path), assa_xl.load(book)))
    assert all(first.equals(other) for other in others)
    path.write_text('[[change]]\nset = "PROFert"\nmultiply = 2\nvalue = 1\n[[change]]\nset = "PROFert"\nmultiply = [2]')
    with pytest.raises(assa_xl.InputError, match=r"not both\n.*one number"):
        base.scenario(path)


@pytest.mark.parametrize(
    ("options", "key"),
    [
        ({"province": "KZ"}, "MaleMortality"),
        ({"variant": "urban-rural", "example": "botswana"}, "CondomUse"),
        ({"model": "backcalc", "example": "ethiopia"}, "IncidenceLevel"),
        ({"model": "partnerships"}, "Mixing"),
    ],
)
def test_a_saved_workbook_gives_the_same_results_and_is_never_replaced(tmp_path, options, key):
    assumptions, path = assa_xl.defaults(**options).scale({key: 0.9}, from_year=1992), tmp_path / "new.xlsm"
    assumptions.save(path)
    saved = path.read_bytes()
    pd.testing.assert_frame_equal(
        *(assa_xl.project(each, 1996).to_frame() for each in (assumptions, assa_xl.load(path))), check_exact=True
    )
    with pytest.raises(assa_xl.InputError, match="exists"):
        assumptions.save(path)
    assert path.read_bytes() == saved
