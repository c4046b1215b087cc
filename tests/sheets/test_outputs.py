"""The black tables agree with each other and with the exported indicators."""

from dataclasses import replace

import numpy as np
import pytest

from assa_xl.outputs.indicators import lines
from assa_xl.outputs.view import View
from assa_xl.sheets.axes import AGE_GROUP, ANTENATAL_AGES, STAGE
from assa_xl.sheets.design import design

OUTPUTS = design("assa2002").outputs
NUMERIC = [
    name for name in OUTPUTS if not name.startswith(("Earlier", "Chart")) and not name.endswith(("Title", "Remark"))
]
SEXES = {"Male": "Male", "Female": "Fem"}
GROUPS = ("PRO", "STD", "RSK", "NOT")
by_sex = pytest.mark.parametrize("sex", SEXES)


def same(actual, expected):
    np.testing.assert_allclose(actual, expected, rtol=1e-9, atol=1e-6, equal_nan=False)


def table(view, name):
    return view.table(OUTPUTS[name])


def column(view, name, label):
    """Zero where the table has no such column."""
    labels = OUTPUTS[name].columns.labels
    return table(view, name)[:, labels.index(label)] if label in labels else np.zeros(OUTPUTS[name].shape[0])


def adults(view, sex, when, label):
    """Ages 14-90, over all the sheets of a sex."""
    active = sum(column(view, f"{SEXES[sex]}{group}{when}", label) for group in GROUPS)
    return np.append(active, column(view, f"{SEXES[sex]}OLD{when}", label))


def children(view, sex, name, kinds=("clear", "born HIV+", "by milk")):
    return sum(column(view, name, f"{sex} {kind}") for kind in kinds)


def latest(view, *line):
    return view.series(*line)[-1]


def test_every_table_comes_in_its_declared_shape(view):
    for output in OUTPUTS.values():
        computed = np.asarray(output.compute(view))
        if computed.ndim:
            assert computed.squeeze().shape == np.empty(output.shape).squeeze().shape, output.name
        if computed.dtype != object:
            assert not np.isinf(computed).any(), output.name


def test_only_cells_that_cannot_occur_are_empty(view):
    gaps = {name for name in NUMERIC if np.isnan(table(view, name)).any()}
    assert gaps == {
        name for name in NUMERIC if name.endswith(("Store", "MortalityByAge", "Ratios")) or "Staging" in name
    }


def test_only_net_moves_and_changes_are_negative(view):
    for name in NUMERIC:
        for label in OUTPUTS[name].columns.labels:
            if not str(label).endswith(("migrants", "debut", "due to HIV")):
                assert not (column(view, name, label) < 0).any(), (name, label)


@by_sex
def test_the_sheets_add_up_to_the_population(view, sex):
    clear, infected = (column(view, "PopulationNow", f"{sex} {status}") for status in ("clear", "infected"))
    same(np.append(children(view, sex, "YoungBefore", ["clear"])[1:], adults(view, sex, "Before", "Clear")), clear)
    everyone = np.append(children(view, sex, "YoungBefore")[1:], adults(view, sex, "Before", "Total"))
    same(everyone, clear + infected)
    same(everyone.sum(), latest(view, "population", sex.lower()))
    same(infected.sum(), latest(view, "hiv_positive", sex.lower()))
    same(column(view, "PopulationByAgeGroup", sex), np.add.reduceat(everyone, range(0, 86, 5)))


@by_sex
def test_the_sheets_add_up_to_the_deaths(view, sex):
    for cause, label, indicator in (("AIDS", "AIDS", "aids_deaths"), ("other", "Non-AIDS", "non_aids_deaths")):
        young = column(view, "YoungBefore", f"{sex} {cause} deaths")
        deaths = np.append(young, adults(view, sex, "Before", f"{label} deaths"))
        same(deaths, column(view, "DeathsNow", f"{sex} {cause}"))
        same(deaths.sum(), latest(view, indicator, sex.lower()))
    same(column(view, "DeathsByAgeGroupTotal", sex), latest(view, "deaths", sex.lower()))
    same(column(view, "AidsDeathsByAgeGroup", sex)[6], latest(view, "aids_deaths", sex.lower(), AGE_GROUP.labels[6]))


@pytest.mark.parametrize("sheet", [f"{sex}{group}" for sex in SEXES.values() for group in (*GROUPS, "OLD")])
def test_before_less_deaths_plus_moves_is_after(view, sheet):
    before, after = f"{sheet}Before", f"{sheet}After"
    deaths = column(view, before, "Non-AIDS deaths") + column(view, before, "AIDS deaths")
    moves = column(view, after, "Net migrants") + column(view, after, "Sexual debut")
    same((column(view, before, "Total") - deaths)[:-1] + moves[1:], column(view, after, "Total")[1:])


@by_sex
def test_survivors_pass_from_sheet_to_sheet(view, sex):
    young = children(view, sex, "YoungBefore")
    young = young - sum(column(view, "YoungBefore", f"{sex} {cause} deaths") for cause in ("AIDS", "other"))
    older = adults(view, sex, "Before", "Total")
    older = older - sum(adults(view, sex, "Before", f"{cause} deaths") for cause in ("AIDS", "Non-AIDS"))
    migrants = np.append(column(view, "YoungAfter", f"{sex} migrants"), adults(view, sex, "After", "Net migrants"))
    after = np.append(children(view, sex, "YoungAfter"), adults(view, sex, "After", "Total"))
    same(np.append(young, older)[:-1] + migrants, after)
    same(older[-1], 0)
    same(adults(view, sex, "After", "Sexual debut"), 0)
    same(migrants.sum(), latest(view, "net_migrants", sex.lower()))


def test_the_clear_leave_only_by_death_or_infection(view):
    """Past the ages of debut. Migrants have the residents' prevalence."""
    before, after = (lambda label, when=when: column(view, f"FemSTD{when}", label) for when in ("Before", "After"))
    left = before("Clear") - before("New infections") - before("of whom clear")
    same(left[12:-1], (after("Clear") * (1 - after("Net migrants") / after("Total")))[13:])


def test_after_is_the_next_before_and_store_is_the_stored_before(view_of):
    now, later = view_of(25), view_of(26, stored=view_of(25))
    for name, output in OUTPUTS.items():
        if name.endswith("Store"):
            sheet, (height, width) = name.removesuffix("Store"), output.shape
            same(table(now, f"{sheet}After")[:, :width], table(later, f"{sheet}Before")[-height:, :width])
            same(table(later, name), table(now, f"{sheet}Before")[-height:, :width])


@by_sex
def test_infections_and_stages_agree_with_the_indicators(view, sex):
    same(adults(view, sex, "Before", "New infections").sum(), latest(view, "new_infections", sex.lower(), "14+"))
    same(column(view, "NewAdultInfectionsTotal", sex), latest(view, "new_infections", sex.lower(), "15-59"))
    for group in (*GROUPS[:3], "OLD"):
        name = f"{SEXES[sex]}{group}Before"
        same(sum(column(view, name, stage) for stage in STAGE.labels), column(view, name, "Total infected"))
    for group in GROUPS[:3]:
        total = column(view, f"{SEXES[sex]}{group}BeforeTotal", "Total infected")
        same(total, latest(view, f"hiv_positive_{group.lower()}", sex.lower(), "14-59"))
    for stage, label in enumerate(("pre-AIDS", "AIDS", "on ART", "off ART"), 3):
        same(column(view, "YoungStagesTotal", f"{sex} {label}"), latest(view, f"stage_{stage}", sex.lower(), "0-13"))


@by_sex
def test_staging_and_mortality_by_duration_give_the_sheets_stages_and_deaths(view_of, sex):
    view = view_of(25)
    people = np.column_stack([adults(view, sex, "Before", duration) for duration in range(29)])[1:]
    for t, stage in enumerate(STAGE.labels, 1):
        shares = np.nan_to_num(table(view, f"{sex}Staging{t}Shares"))[:, :29]
        same((people * shares).sum(1), adults(view, sex, "Before", stage)[1:])
    dying = (people * np.nan_to_num(table(view, f"{sex}AidsMortalityByAge"))[:, :29]).sum(1)
    spared = 1 - column(view, "MortalityNow", sex)[16:] / 2
    same((dying * spared)[45:], column(view, f"{SEXES[sex]}OLDBefore", "AIDS deaths"))


def test_births_agree_everywhere(view):
    births = latest(view, "births")
    same(table(view, "YoungBirthsTotal").sum(), births)
    same(sum(children(view, sex, "YoungBefore")[0] for sex in SEXES), births)
    same(table(view, "AntenatalNow")[:, :2].sum(), births)
    same(column(view, "AntenatalNow", "Infected").sum(), latest(view, "births_to_hiv_positive"))
    for g, group in enumerate(GROUPS[:3]):
        same(table(view, f"Fem{group}BeforeTotal")[0, -2:], table(view, "YoungBirths")[g])
    clinics = [latest(view, "antenatal_prevalence", "female", ages) for ages in ANTENATAL_AGES.labels]
    same(column(view, "AntenatalNow", "At clinics"), clinics)
    same(column(view, "FertilityNow", "All women").sum(), latest(view, "total_fertility"))


def test_shares_add_up_to_one(view):
    for name in ("WomenByRiskGroup", "MalePartnerMix"):
        same(table(view, name).sum(1), 1)
    for name in OUTPUTS:
        if "Course" in name:
            same(table(view, name)[:, :-2].sum(1), 1)


def test_survival_follows_from_aids_mortality_before_there_is_art(view_of):
    view = view_of(0)
    surviving, dying = table(view, "MaleSurviving"), table(view, "MaleAidsMortality")
    same(surviving[1:], (surviving * (1 - dying))[:-1])
    for median, curve in zip(column(view, "MedianSurvival", "Male"), surviving.T, strict=False):
        assert curve[int(median - 0.5)] >= 0.5 > curve[int(median - 0.5) + 1]


def test_an_aggregate_sums_its_groups(view_of):
    one, other = view_of(25), view_of(40, True)
    both = View(one.series, one.entered, parts=(one, other))
    same(table(both, "FemPROBefore"), table(one, "FemPROBefore") + table(other, "FemPROBefore"))


def test_earlier_values_that_do_not_fit_are_counted(view_of):
    rows = [(1985, 1990, f"Input{k}", k) for k in range(203)]
    shown = table(replace(view_of(0), earlier=rows, _tables={}), "EarlierValues")
    assert [tuple(row) for row in shown[:199]] == rows[:199]
    assert shown[199, 2] == "and 4 more"


def test_a_title_says_which_year_its_sheet_shows(view_of):
    assert table(view_of(25), "YoungTitle").tolist() == [["Children aged 0-13 (projected to 2010)"]]


def test_every_row_of_results_is_a_line_of_the_export():
    rows = [row for section in design("assa2002").sections.values() for row in section]
    assert {row[1:] for row in rows} <= set(lines())
    labels = [*design("assa2002").sections, *(row.label for row in rows)]
    assert len({label.lower() for label in labels}) == len(labels)


def test_the_moves_between_stages_add_up_to_the_engines_own_counts(view):
    adults = table(view, "MaleStageMoves")[:, 0] + table(view, "FemaleStageMoves")[:, 0]
    everyone = adults[3:] + table(view, "ChildStageMoves")[1:].sum(1)
    same(everyone[:2], [latest(view, "new_aids"), latest(view, "starting_art")])
    same(everyone[3:].sum(), view.work["aids_risk"].sum() + (view.work["newborn"][:, 1:] @ first_year(view)).sum())


def first_year(view):
    """The chances of dying of AIDS before the first 1 July, after infection at birth and by breast milk."""
    return view.work["aids_mortality"][6:8, 0]
