"""The one published figure that is missed, taken apart, and the choice of ASSA2002's demography."""

import tomllib

import numpy as np
import pytest
from scipy import stats

from assa_xl.inputs.basis import basis, evaluate
from assa_xl.inputs.changes import changed
from assa_xl.inputs.defaults import build_inputs, default_inputs, with_demography
from assa_xl.inputs.scenarios import read_scenario
from assa_xl.projection import Projection, plan
from assa_xl.resources import read_template
from scripts import fit_assa2003_demography, fit_demography


def test_infant_aids_deaths_follow_the_survival_curve_of_the_paper(assa2002, show):
    """Section 2.4 in continuous time. Annual steps let a baby pass through both stages a little too fast."""
    before_aids = stats.weibull_min(0.7, scale=0.5 / stats.weibull_min(0.7).median())
    expected = before_aids.expect(lambda onset: 1 - 0.5 ** ((1 - onset) / 0.3), ub=1)
    dying, otherwise, infected, births = (
        assa2002("prevention-only", name)[2004]
        for name in ("infant_mortality", "infant_mortality_no_aids", "infections_at_birth", "births")
    )
    of_aids = 1 - (1 - dying) / (1 - otherwise)
    show(otherwise, of_aids, of_aids / (infected / births), expected)
    assert of_aids / (infected / births) == pytest.approx(expected, rel=0.1)


def test_deaths_at_age_0_over_births_are_within_tolerance(assa2002, show):
    """Those born in the year and those aged 0 at its start: a cruder measure, which runs to age 1.5 on average."""
    crude = assa2002("constrained", "deaths_at_0_over_births")[2004]
    show(crude)
    assert crude > assa2002("constrained", "infant_mortality")[2004]
    assert crude == pytest.approx(0.056, abs=0.007)
    deaths, births = assa2002("constrained", "deaths", "male", "0"), assa2002("constrained", "births", "male")
    assert assa2002("constrained", "deaths_at_0_over_births", "male")[2004] == deaths[2004] / births[2004]


@pytest.fixture
def assa2003(shared):
    return fit_assa2003_demography.read_assa2003(shared / "assa2003-lite")


def test_the_mortality_is_close_to_assas_and_comes_from_the_script(assa2003, show):
    errors = fit_demography.errors(basis("ASSA2003"), assa2003)
    show(errors["life expectancy to 2025, years"])
    assert errors["life expectancy to 2025, years"] < 0.05
    assert errors["infant mortality to 2025, per 1000"] < 0.2
    refitted = evaluate(tomllib.loads(fit_assa2003_demography.fit(assa2003)))
    np.testing.assert_allclose(refitted.mortality, basis("ASSA2003").mortality, rtol=0.01)
    np.testing.assert_array_equal(default_inputs("assa2002").values["MaleMortality"], basis("ASSA2003").mortality[0])
    np.testing.assert_array_equal(default_inputs("assa2008").values["MaleMortality"], basis("ZA").mortality[0])


def test_assas_mortality_suits_the_published_figures_and_its_fertility_does_not(assa2003, show):
    figures = [
        f
        for each in read_template("published.toml")["publication"]
        if each["model"] == "assa2002"
        for f in each["figures"]
    ]

    def misses(inputs):
        """In tolerances."""
        series = Projection(plan(changed(inputs, read_scenario("constrained").changes), 2010)).series["all"]
        ours = [series(f["indicator"], f.get("sex", "both"), f.get("ages", "all"))[f["year"] - 1985] for f in figures]
        show(*ours)
        return np.array([abs(own - f["value"]) / f["tolerance"] for own, f in zip(ours, figures, strict=True)])

    shipped = misses(default_inputs("assa2002"))
    thembisa = misses(build_inputs("assa2002", demography={"": basis("ZA")}))
    with_fertility = misses(with_demography(default_inputs("assa2002"), "", assa2003))
    assert shipped.sum() < min(thembisa.sum(), with_fertility.sum())
    assert (shipped > 1).sum() <= (thembisa > 1).sum() < (with_fertility > 1).sum()
