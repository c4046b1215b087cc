import tomllib

import numpy as np
import pytest
from scipy.interpolate import BSpline

from assa_xl.errors import InputError
from assa_xl.inputs.basis import basis, evaluate, regions, splines
from assa_xl.inputs.demography import read_tables
from assa_xl.resources import TEMPLATES, read_template
from scripts import fit_demography


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_splines_agree_with_scipy(degree):
    knots = [0, 1.5, 4, 30, 90]
    expected = BSpline.design_matrix(np.arange(91.0), np.pad(knots, degree, mode="edge"), degree)
    np.testing.assert_allclose(splines(range(91), knots, degree), expected.toarray(), atol=1e-12)


@pytest.mark.parametrize("region", regions())
def test_tables_are_complete_rounded_and_in_range(region):
    d = basis(region)
    assert d.mortality_years.tolist() == list(range(1985, 2023))
    assert d.fertility_years.tolist() == list(range(1985, 2021))
    assert d.migration_years.tolist() == list(range(1985, 2026))
    assert (d.mortality.shape, d.fertility.shape, d.migration.shape) == ((2, 91, 38), (35, 36), (2, 91, 41))
    assert d.population.shape == d.mortality_ultimate.shape == d.mortality_factor.shape == (2, 91)
    assert d.fertility_ultimate.shape == d.fertility_factor.shape == (35,)
    for name in ("mortality", "fertility"):
        for rates in (getattr(d, name + suffix) for suffix in ("", "_ultimate", "_factor")):
            assert all(0 <= rate <= 1 and rate == float(f"{rate:.6g}") for rate in rates.flat)
    assert d.population.min() >= 0
    for people in (d.population, d.migration):
        np.testing.assert_array_equal(people, people.round(1))


@pytest.mark.parametrize("region", regions())
def test_a_basis_is_compact_and_credits_its_source(region):
    name = f"demography/{region}.toml"
    parts = [part for key, schedule in read_template(name).items() if key != "rest" for part in schedule["parts"]]
    assert sum(np.size(part.get(key, [])) for part in parts for key in ("male", "female", "year")) <= 500
    credit = "Actuarial Society" if region == "ASSA2003" else "Thembisa 5.0 (Johnson, Dorrington, Kubjane)"
    assert credit in (TEMPLATES / name).read_text(encoding="utf-8")


def test_region_codes():
    np.testing.assert_equal(vars(basis(" za")), vars(basis("ZA")))
    with pytest.raises(InputError, match=r"there is no basis for 'Narnia'; choose from .*ZA"):
        basis("Narnia")


def test_south_africa_is_close_to_the_reference_tables(shared):
    errors = fit_demography.errors(basis("ZA"), read_tables(shared / "demography" / "ZA"))
    assert errors["life expectancy to 2025, years"] < 0.15
    assert errors["life expectancy to 2050, years"] < 0.3
    assert errors["infant mortality to 2025, per 1000"] < 1.25  # each sex zigzags in 1998-2003
    assert errors["total fertility to 2050, children"] < 0.04
    assert errors["five-year groups in 2010, %"] < 1


def test_fitting_again_gives_the_shipped_basis(shared):
    refitted = evaluate(tomllib.loads(fit_demography.fit_region(shared / "demography" / "ZA")))
    for name, table in vars(basis("ZA")).items():
        slack = 20 if name == "migration" else 1e-4
        if name != "year":
            np.testing.assert_allclose(getattr(refitted, name), table, rtol=0.005, atol=slack, err_msg=name)
