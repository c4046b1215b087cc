"""The finder, on our own workbook in disguise and on tables laid out in other ways."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from assa_xl.cells import Area, DefinedName
from assa_xl.errors import InputError
from assa_xl.inputs.defaults import default_inputs, templates
from assa_xl.legacy.finding.conversion import read_legacy
from assa_xl.legacy.finding.findings import Status
from assa_xl.legacy.finding.hints import HINTS, PUBLISHED
from assa_xl.legacy.finding.survival_fit import fit_stages, weibull
from assa_xl.legacy.reading.grid import Grid
from assa_xl.legacy.reading.layout import MODELS, kind_of, recognise
from assa_xl.projection import EVERYONE, Projection, plan
from assa_xl.sheets.design import DESIGNS, design
from tests.legacy.own_books import Sheets, differing, disturbed, stripped

GROUPS = ["PRO", "STD", "RSK"]


@cache
def own():
    inputs = disturbed("assa2008")
    sheets = stripped(inputs, shift=False)
    for sheet in list(sheets.cells):
        if "red" not in sheets.fonts[sheet].values():
            sheets.cells[sheet] = {}
    return inputs, sheets


@pytest.fixture(scope="module", autouse=True)
def _reuse_grids():
    """Most tests change one sheet, so the others need not be read again."""
    grids = {}

    def grid(sheet, values, colours):
        key = (sheet, hash(frozenset(values.items())), hash(frozenset(colours.items())))
        if key not in grids:
            grids[key] = Grid(sheet, values, colours)
        return grids[key]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("assa_xl.legacy.reading.grid.Grid", grid)
        yield


def without(*names):
    inputs, sheets = own()
    sheets = sheets.copy()
    for name in names:
        sheets.clear(inputs.place(inputs.design.inputs[name]).area)
    return inputs, sheets


def found(sheets, name):
    finding = read_legacy(sheets).findings[name]
    assert not finding.unresolved, finding.evidence
    return finding


def by_age(values, first=0):
    return [[age, *row] for age, row in enumerate(np.asarray(values).tolist(), first)]


@pytest.mark.parametrize("kind", [("assa2008", "lite"), ("assa600", "lite"), ("assa2008", "full")])
def test_our_own_workbook_converts_to_identical_results(kind):
    inputs = disturbed(*kind)
    conversion = read_legacy(stripped(inputs))
    assert conversion.inputs.design is inputs.design
    assert (conversion.unresolved, conversion.notices) == ([], [])
    # Which group a report shows is no assumption.
    assert [area.sheet for area in conversion.unused] == ["Life Tables"] * (len(inputs.design.groups) > 1)
    assert differing(inputs, conversion.inputs) == []
    assert conversion.inputs.listings == inputs.listings
    ours, theirs = (Projection(plan(each, 2010)).series[EVERYONE] for each in (inputs, conversion.inputs))
    for line in inputs.design.headlines:
        np.testing.assert_array_equal(ours(*line[1:]), theirs(*line[1:]))


def test_every_input_has_a_hint_and_every_hint_an_input():
    designs = [design(*key) for key in DESIGNS if key[0] in MODELS.values()]
    assert set(HINTS) == {table.base_name for each in designs for table in each.inputs.values()}


def test_no_addition_takes_a_fitted_value():
    fitted = {key.partition("[")[0] for key in templates("fitted/assa2002")[-1]["values"]}
    shipped = {name for name, hint in HINTS.items() if any(value is PUBLISHED for value, _ in hint.absent.values())}
    assert fitted
    assert shipped
    assert not fitted & shipped


def test_additions_are_neutral_and_listed():
    names = ("PhaseInPace", "PartnerAgeShift", "ArtStageShare")
    findings = read_legacy(without(*names)[1]).findings
    assert {findings[name].status for name in names} == {Status.ADDED}
    assert (findings["PhaseInPace"].values == 1).all()
    assert default_inputs("assa2008").values["PhaseInPace"].min() < 1
    assert findings["PartnerAgeShift"].values.item() == 1
    assert findings["ArtStageShare"].values.ravel().tolist() == [0, 0, 0, 1]


def test_black_copies_never_stand_in_for_missing_red_tables():
    names = ["MaleToFemale", "FemaleToMale", "CondomUse", "PerinatalTransmission", "PartnerMix", "UltimateMortality"]
    names += ["BreastMilkTransmission", "PartnersPerYear", "MaleStageMedian", "ArtDeath", "StartPopulation"]
    _, sheets = without(*names)
    for at, value in sheets.cells["Assumptions"].items():
        if isinstance(value, str):
            sheets.cells["Assumptions"][at] = value.replace("this year", "")
    assert {problem.where for problem in read_legacy(sheets).unresolved} == set(names)


def test_a_table_transposed_on_another_sheet_with_other_years_and_ages():
    inputs, sheets = without("FemaleMortality")
    rates = inputs.values["FemaleMortality"][:86, :6]
    sheets.put("Population", 200, 3, [["Non-AIDS mortality: women"], ["Year", *range(86)], *by_age(rates.T, 1990)])
    finding = found(sheets, "FemaleMortality")
    assert (finding.first_year, finding.transposed) == (1990, True)
    np.testing.assert_array_equal(finding.values, np.vstack([rates, *[rates[-1]] * 5]))
    assert len(finding.checks) == 2
    assert "does not reach ages 86" in finding.checks[1]


def test_sexes_side_by_side_under_one_heading():
    inputs, sheets = without("MaleMortality", "FemaleMortality")
    men, women = (inputs.values[f"{sex}Mortality"][:, :3] for sex in ("Male", "Female"))
    top = [["Mortality to date"], [None, "Males", None, None, "Females"], ["Age", *[1985, 1986, 1987] * 2]]
    sheets.put("MortTable", 400, 2, top + by_age(np.hstack([men, women])))
    values = read_legacy(sheets).inputs.values
    np.testing.assert_array_equal(values["MaleMortality"], men)
    np.testing.assert_array_equal(values["FemaleMortality"], women)


@pytest.mark.parametrize("corner", ["Male \\ Female", "Male partner", "Partner / woman"])
def test_a_matrix_lies_as_its_labels_say(corner):
    inputs, sheets = without("ContactsPerPartner")
    rows = inputs.values["ContactsPerPartner"].T.tolist()
    table = [["Coital acts per partnership"], [corner, *GROUPS], *([g, *r] for g, r in zip(GROUPS, rows, strict=True))]
    sheets.put("Assumptions", 100, 2, table)
    finding = found(sheets, "ContactsPerPartner")
    np.testing.assert_array_equal(finding.values, inputs.values["ContactsPerPartner"])
    assert finding.transposed
    assert not finding.checks


def test_a_matrix_that_does_not_say_how_it_lies_is_flagged():
    _, sheets = without()
    del sheets.cells["Assumptions"][22, 12]
    assert "which way" in found(sheets, "ContactsPerPartner").checks[0]


def test_rivals_are_ambiguous_unless_marked_as_unused():
    inputs, sheets = without()
    sheets.put("Assumptions", 100, 2, [["Another scenario"], ["Condom effectiveness", 0.8]])
    finding = read_legacy(sheets).findings["CondomEffectiveness"]
    assert finding.status is Status.AMBIGUOUS
    assert {str(area) for area in finding.rivals} == {"Assumptions!M28", "Assumptions!C101"}
    sheets.put("Assumptions", 100, 2, [["Old values, not used"]])
    conversion = read_legacy(sheets)
    assert differing(inputs, conversion.inputs) == []
    assert [*map(str, conversion.unused)] == ["Assumptions!C101"]


def test_a_defined_name_wins_unless_it_is_on_a_black_copy():
    inputs, sheets = without()
    sheets.put("Assumptions", 100, 2, [["x1", 0.55]])
    sheets.names = [DefinedName("STDFert", "Assumptions!$C$100"), DefinedName("MaleToFemale", "Assumptions!$R$5:$T$7")]
    conversion = read_legacy(sheets)
    assert differing(inputs, conversion.inputs) == ["STDFert"]
    assert conversion.inputs.values["STDFert"] == 0.55


@pytest.mark.parametrize(
    ("name", "cell", "value", "status"),
    [
        ("UltimateMortality", "MortTable!N60", "see note", Status.IMPLAUSIBLE),
        ("UltimateMortality", "MortTable!N94", None, Status.MISSING),
        ("MaleMortality", "MortTable!T30", None, Status.MISSING),
        ("PerinatalTransmission", "Assumptions!X24", 20.0, Status.IMPLAUSIBLE),
        ("RiskShares", "Assumptions!C10", 0.95, Status.IMPLAUSIBLE),
    ],
)
def test_a_bad_cell_is_not_papered_over(name, cell, value, status):
    _, sheets = without()
    area = Area.parse(cell)
    sheets.clear(area)
    sheets.put(*area[:3], [[value]])
    sheets.fonts[area.sheet][area[1:3]] = "red"
    conversion = read_legacy(sheets)
    assert [problem.where for problem in conversion.unresolved] == [name]
    assert conversion.findings[name].status is status


def test_a_map_reads_bare_ranges_with_other_ages_and_blanks(tmp_path):
    _, sheets = without("MaleMigration", "ImportedInfections")
    sheets.put("Scratch", 1, 1, [[10.0, 20.0]] * 30 + [[None, 5.0]] + [[1.0, 2.0]] * 39)
    (tmp_path / "map.toml").write_text(
        '[inputs.MaleMigration]\nrange = "Scratch!A1:B70"\nfirst_age = 10\nfirst_year = 1990\nblank = 0\n'
        '[inputs.ImportedInfections]\nrange = ["Scratch!B1", "Scratch!A1"]\n'
    )
    conversion = read_legacy(sheets, tmp_path / "map.toml")
    values = conversion.inputs.values
    assert values["MaleMigration"][[9, 10, 40, 79, 80]].tolist() == [[0, 0], [10, 20], [0, 5], [1, 2], [0, 0]]
    assert values["ImportedInfections"].tolist() == [[20, 10]]
    assert [notice.where for notice in conversion.notices] == ["MaleMigration"]


def test_a_tabulated_survival_curve_becomes_a_weibull():
    inputs = disturbed("assa600")
    sheets = stripped(inputs, shift=False)
    sheets.cells["Survival"] = {}
    sheets.clear(Area.parse("Assumptions!B14:D17"))
    curves = np.column_stack([weibull(*each, np.arange(25.0)) for each in ((9, 3), (2, 0.8))])
    sheets.put("Survival", 2, 2, [["Proportion surviving"], ["Duration", "Adults", "Children"], *by_age(curves)])
    conversion = read_legacy(sheets)
    assert conversion.unresolved == conversion.limits == []
    values = conversion.inputs.values
    np.testing.assert_allclose(np.hstack([values["SurvivalMedian"], values["SurvivalShape"]]), [[9, 3], [2, 0.8]], 1e-4)


def test_without_colours_nothing_wrong_is_taken():
    inputs, sheets = own()
    conversion = read_legacy(Sheets(sheets.cells, {sheet: {} for sheet in sheets.cells}))
    wrong = [name for name in differing(inputs, conversion.inputs) if name in conversion.places]
    assert wrong == []
    assert len(conversion.places) > 70
    assert "Colours" in {notice.where for notice in conversion.notices}


def test_numbers_as_text_are_read_and_unusual_values_flagged():
    _, sheets = without()
    sheets.cells["Assumptions"] |= {(24, 24): "22,5 %", (32, 3): 0.7}
    conversion = read_legacy(sheets)
    assert conversion.inputs.values["PerinatalTransmission"] == 0.225
    assert [notice.where for notice in conversion.notices] == ["MaleBirthShare"]


def test_a_phase_in_by_calendar_year_gives_the_same_coverage():
    _, sheets = without("PhaseIn", "YearIntroduced")
    names = ["STD treatment", "IEC", "VCT", "PMTCT", "NVP and ART", "ART: men", "ART: women", "ART: children"]
    coverage = np.array([np.clip((np.arange(20) - k) / 10, 0, 0.9) for k in range(8)])
    rows = [[name, *row] for name, row in zip(names, coverage.tolist(), strict=True)]
    sheets.put("Interventions", 100, 2, [["Rates of phase-in"], [None, *range(1990, 2010)], *rows])
    values = read_legacy(sheets).inputs.values
    assert values["YearIntroduced"].ravel().tolist() == list(range(1991, 1999))
    np.testing.assert_allclose(values["PhaseIn"], [np.minimum(np.arange(1, 26) / 10, 0.9)] * 8)


def test_debut_and_condom_use_by_age_are_reduced_and_what_is_lost_is_said():
    _, sheets = without("DebutRateAt14", "DebutRateStep", "CondomGroupFactor", "CondomUse")
    sheets.cells["Interventions"][13, 3] = "No"
    chances, use = 0.1 + 0.05 * np.arange(10), np.linspace(0.2, 0.02, 46)[:, None] * [3, 2, 1]
    sheets.put("SexActivity", 200, 1, [["Age", "Rate of becoming sexually active"], *by_age(chances[:, None], 14)])
    sheets.put("Assumptions", 100, 2, [["Condom usage"], ["Age", *GROUPS], *by_age(use, 14)])
    conversion = read_legacy(sheets)
    values = conversion.inputs.values
    assert (conversion.unresolved, conversion.limits, conversion.unused) == ([], [], [])
    assert (values["DebutRateAt14"].item(), values["DebutRateStep"].item()) == pytest.approx((0.1, 0.05))
    assert values["CondomGroupFactor"].ravel() == pytest.approx([3, 2, 1])
    sheets.cells["SexActivity"][205, 2] = 0.6
    sheets.cells["Assumptions"][110, 3] = 0.9
    assert {limit.where for limit in read_legacy(sheets).limits} == {
        "DebutRateAt14",
        "DebutRateStep",
        "CondomGroupFactor",
    }


def test_observations_in_percent_for_scattered_years():
    _, sheets = without("AntenatalObserved", "AntenatalError")
    rows = [["15-19", 6.5, 16.5], ["20-24", 9.0, 25.6]]
    sheets.put("HIVTable", 300, 2, [["ANC prevalence"], ["Age", 1995, 1999], *rows], "blue")
    values = found(sheets, "AntenatalObserved").values
    np.testing.assert_allclose(values[[5, 9], 1:3], [[0.065, 0.09], [0.165, 0.256]])
    assert np.isfinite(values).sum() == 4


def test_fitted_stages_give_the_curve_in_the_engine():
    base = default_inputs("assa2002")
    medians, shapes, gap = fit_stages(10, 2.5, tuple(base.values["MaleStageMedian"][1, :4]))
    new = {f"MaleStage{kind}": np.tile([*v, v[-1]], (3, 1)) for kind, v in (("Median", medians), ("Shape", shapes))}
    inputs = replace(base, values={**base.values, **new, "ArtOn": np.zeros((1, 1))})
    view = Projection(plan(inputs, 1986)).views(inputs, None, [])[""]
    assert np.abs(view.surviving[0, 1:42] - weibull(10, 2.5)).max() == pytest.approx(gap, abs=1e-4)
    assert gap < 0.02


@pytest.mark.parametrize(
    ("sheet", "kind"),
    [
        ("Female Adult Survival \u2013 Black", ("Fem Adult Survival", "Black")),
        ("Non\u2011HIV Fertility - Asians", ("Non-HIV Fertility", "Asian")),
        ("HIV Table-Coloured", ("HIVTable", "Coloured")),
        ("Assumptions \u2013 All", ("Assumptions", "")),
        ("Reported deaths - Male", ("", "")),
    ],
)
def test_spellings_of_sheets(sheet, kind):
    assert kind_of(sheet) == kind


@pytest.mark.parametrize(
    ("more", "title", "version", "doubted"),
    [
        ({"Adult Survival": "", "Interventions": ""}, "ASSA2002 model", "2002", False),
        ({"Adult Survival": "", "Interventions": ""}, "", "2003", True),
        ({"Male Adult Survival": "", "Interventions": "Odds of condom use"}, "ASSA2003", "2008", True),
        ({}, "ASSA 2000 lite", "2000", False),
        ({}, "Contagion matrix", "600", False),
        ({}, "ASSA602", "600", False),
    ],
)
def test_versions(more, title, version, doubted):
    cells = {sheet: {(1, 1): text} for sheet, text in {"Assumptions": title, "FemPRO": "", "Young": "", **more}.items()}
    layout = recognise(Sheets(cells, {}))
    assert (layout.version, bool(layout.notices)) == (version, doubted)


def test_common_sheet_names_do_not_make_an_assa_workbook():
    with pytest.raises(InputError, match="does not look like an ASSA workbook"):
        recognise(Sheets({sheet: {} for sheet in ("Assumptions", "Results", "Population", "Mortality")}, {}))
