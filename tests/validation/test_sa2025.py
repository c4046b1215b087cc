"""SA2025 beside the reference data's own observations, and beside Thembisa, to which it was not fitted."""

import numpy as np
import pandas as pd
import pytest

import assa_xl
from assa_xl.inputs.defaults import default_inputs
from assa_xl.projection import Projection, plan
from assa_xl.sheets.variants.provinces import PROVINCES
from scripts import fit_sa2025


@pytest.fixture(scope="module")
def model():
    """An indicator in a year, for the nation or a province."""
    templates = {"ZA": None, **{code: f"provinces/sa2025/{code}" for code in PROVINCES}}
    series = {
        code: Projection(plan(default_inputs("sa2025", "lite", name), 2040)).series["all"]
        for code, name in templates.items()
    }
    return lambda year, name, sex="both", ages="all", group="ZA": series[group](name, sex, ages)[year - 1985]


def test_the_nations_surveys_and_deaths(model, shared):
    household, antenatal, deaths = (
        pd.read_csv(shared / "observed" / f"{name}.csv")
        for name in ("household_by_age", "antenatal_by_age", "registered_deaths")
    )
    ours = [model(row.year, "prevalence", row.sex, row.ages) for row in household.itertuples()]
    assert abs(household.prevalence - ours).mean() < 0.031
    ours = [model(row.year, "antenatal_prevalence", "female", row.ages) for row in antenatal.itertuples()]
    assert abs(antenatal.prevalence - ours).mean() < 0.015
    deaths = deaths[deaths.ages.isin([f"{age}-{age + 4}" for age in range(15, 60, 5)])]
    ours = [sum(model(row.year - k, "deaths", row.sex, row.ages) for k in (0, 1)) / 2 for row in deaths.itertuples()]
    corrected = deaths.registered / deaths.completeness
    assert abs(corrected - ours).sum() / corrected.sum() < 0.08
    assert abs(ours / corrected - 1).mean() < 0.08


@pytest.mark.parametrize("group", ["ZA", *PROVINCES])
def test_the_number_on_art_is_the_reported_one(model, shared, group):
    """Once those who had ever started are taken out of the public count."""
    reported = pd.read_csv(shared / "programmes" / "on_art.csv").query("group == @group and ages == 'all'")
    last, factor = pd.read_csv(shared / "programmes" / "art_cumulative_reporting.csv", index_col=0).loc[group]
    current = reported.public / (1 + 0.25 * factor ** np.maximum(0, reported.year - last)) + reported.private
    assert abs([model(year, "on_art", group=group) for year in reported.year] / current - 1).mean() < 0.01


@pytest.mark.parametrize(
    ("survey", "name", "sex", "most", "beyond"),
    [
        ("household", "prevalence", "both", 0.025, set()),
        ("antenatal", "antenatal_prevalence", "female", 0.015, {"MP", "NW"}),
    ],
)
def test_the_provinces_surveys(model, shared, survey, name, sex, most, beyond):
    """The limit holds for the provinces together. Two of them, taken alone, miss it."""
    rows = pd.read_csv(shared / "observed" / "prevalence_by_province.csv")
    rows = rows[(rows.survey == survey) & rows.province.isin(list(PROVINCES))]
    ours = [model(row.year, name, sex, row.ages, row.province) for row in rows.itertuples()]
    errors = abs(rows.prevalence - ours).groupby(rows.province).mean()
    assert len(errors) == 9
    assert errors.mean() < most
    assert set(errors.index[errors >= most]) == beyond


def test_the_provinces_add_up_to_the_nation_from_2000(model):
    for year in range(2000, 2041):
        total = sum(model(year, "hiv_positive", group=code) for code in PROVINCES)
        assert total == pytest.approx(model(year, "hiv_positive"), rel=0.05)


@pytest.mark.parametrize("year", [2010, 2017, 2025])
def test_beside_thembisa(model, shared, year):
    theirs = pd.read_csv(shared / "programmes" / "thembisa_outputs.csv").query("year == @year and ages == 'all'")
    theirs = theirs.set_index("indicator").value
    for name, share in (("hiv_positive", 0.05), ("aids_deaths", 0.3), ("new_infections", 0.15 if year < 2025 else 0.4)):
        assert model(year, name) == pytest.approx(theirs[name], rel=share)
    assert model(year, "life_expectancy") == pytest.approx(theirs.life_expectancy, abs=1.2)


def test_the_script_gives_the_shipped_fit():
    fit, _ = fit_sa2025.fit_until(fit_sa2025.LAST_OBSERVED)
    shipped = default_inputs("sa2025")
    for parameter, value, error in zip(fit.posterior.parameters, fit.values, fit.errors, strict=True):
        assert max(shipped.values[name][i, j] for name, i, j in parameter.cells) == pytest.approx(value, abs=error / 10)


def test_a_fit_up_to_2012_predicts_the_later_observations():
    """The limits are the figures of docs/sa2025.md, rounded up."""
    fit, inputs = fit_sa2025.fit_until(2012)
    assert max(point.year for each in fit.posterior.sets for point in each.points) == 2012
    found = {title: error for title, _, error in fit_sa2025.errors(inputs, 2012)}
    limits = {"Antenatal prevalence": 0.014, "Household prevalence": 0.032, "Registered deaths": 0.055}
    assert {title: found[title] for title in limits if found[title] > limits[title]} == {}


@pytest.mark.parametrize(("scenario", "sign"), [("funding-cut", 1), ("lenacapavir", -1), ("95-95-95", -1)])
@pytest.mark.parametrize("province", [None, "WC"])
def test_a_scenario_leaves_the_past_alone_and_acts_as_it_should(scenario, sign, province):
    base = assa_xl.defaults("sa2025", province=province)
    old, new = assa_xl.project_many([base, base.scenario(scenario)])
    for name in ("new_infections", "aids_deaths"):
        change = new.table(name).sum() - old.table(name).sum()
        assert not change.loc[:2025].any()
        assert (sign * change.loc[2028:] > 0).all()


def test_the_provinces_share_out_lenacapavir():
    def starts(province):
        return assa_xl.defaults("sa2025", province=province).scenario("lenacapavir")["InjectablePrepStarts[2026:2027]"]

    assert starts(None).sum() == pytest.approx(456_000, rel=0.002)
    assert sum(map(starts, PROVINCES)) == pytest.approx(starts(None), rel=0.01)
    with pytest.raises(assa_xl.InputError, match=r"OralPrepStarts\[2024\].*holds a number"):
        assa_xl.defaults("sa2025").replace({"OralPrepStarts[2024]": ""}).scenario("lenacapavir")
