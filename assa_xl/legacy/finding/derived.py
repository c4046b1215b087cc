"""Inputs that an original may hold in another form than ours. Each rule says what it did, and what was lost."""

from dataclasses import replace

import numpy as np

from assa_xl.compiling.kernels import Array
from assa_xl.legacy.finding.findings import Finding, Status, listed
from assa_xl.legacy.finding.hints import HINTS
from assa_xl.legacy.finding.matching import fits
from assa_xl.legacy.finding.other_forms import DURATIONS, read_form
from assa_xl.legacy.finding.resolver import Resolver, Rule, added, published
from assa_xl.legacy.finding.survival_fit import fit_stages, fit_weibull
from assa_xl.model.arrays import DUAL_THERAPY, MTCTP
from assa_xl.sheets.tables import Input

_DUAL = ("Dual therapy",)
_AIDS_SHARE = 0.25  # of a child's survival, where the original has no stages; it affects only the count of the sick


def _is_absent(finding: Finding) -> bool:
    return finding.status is Status.MISSING and not finding.cells


def _is_coloured(resolver: Resolver, finding: Finding) -> bool:
    return finding.status is Status.PINNED or any(
        resolver.finder.source.colours(cell.sheet).get(cell[1:]) == "red" for cell in finding.read
    )


def _from(table: Input, values: Array, how: str, *forms: Finding) -> Finding:
    finding = Finding(table, Status.DERIVED, how, np.reshape(values, table.shape))
    for form in forms:
        finding.also_read |= form.read
        finding.checks += form.checks
    return finding


def _lacking(table: Input, form: Finding, what: str) -> Finding:
    evidence = f"it follows from {what} ([inputs.{form.table.name}] in a map), where {form.evidence}"
    return Finding(table, form.status, evidence, detail=form.detail, also_read=form.read)


def _start_population(resolver: Resolver, table: Input) -> Finding:
    """The guide's Population sheet has a distribution, and its Assumptions sheet the total."""
    finding = resolver.read(table)
    if (people := finding.values) is None or not people.any():
        return finding
    are_shares = people.sum() < 1000
    forms = [read_form(resolver, name, table.group) for name in ("StartTotal", "StartTotalBySex")]
    usable = [f for f in forms if f.values is not None and (are_shares or _is_coloured(resolver, f))]
    if not usable:
        return _lacking(table, forms[0], "a distribution and its total") if are_shares else finding
    each_sex = any(np.allclose(people.sum(0), whole, rtol=0.005) for whole in (1, 100))
    total = usable[-1] if each_sex else max(usable, key=lambda form: _is_coloured(resolver, form))
    assert total.values is not None
    by_sex = total.values.size == 2
    if each_sex and not by_sex:
        return _lacking(table, forms[1], "a distribution for each sex and their totals")
    sums = people.sum(0) if by_sex else people.sum()
    # Shares that add up to nearly 1 are multiplied as they stand, as a spreadsheet would.
    whole = next((w for w in (1, 100) if np.allclose(sums, w, rtol=0.005)), sums)
    finding.also_read |= total.read
    if not np.allclose(sums, total.values, rtol=1e-6):
        finding.values = people * (total.values / whole)
        finding.status, finding.evidence = Status.DERIVED, f"the distribution times the total; {finding.evidence}"
        if whole is sums:
            finding.checks.append(
                f"it adds up neither to 100% nor to {listed(total.areas)}, and was scaled to that total"
            )
    return finding


def _phase_in_as_found(resolver: Resolver, table: Input) -> Finding:
    finding = resolver.read(table, optional=() if resolver.version == "2008" else _DUAL)
    if finding.values is not None:
        finding.values = np.nan_to_num(finding.values)
    return finding


def _year_introduced(resolver: Resolver, table: Input) -> Finding:
    """A phase-in by calendar year starts in its first year above zero, if that is not later than the year given."""
    finding = resolver.read(table, optional=_DUAL)
    design = resolver.defaults.design
    phases = _phase_in_as_found(resolver, design.inputs[design.name_in(table.group, "PhaseIn")])
    if finding.values is not None and np.isnan(finding.values[DUAL_THERAPY, 0]):
        finding.values[DUAL_THERAPY] = finding.values[MTCTP]
        if phases.values is not None and phases.values[DUAL_THERAPY].any() and not phases.first_year:
            finding.checks.append("dual therapy has no year of its own, and was given that of MTCTP")
    if phases.values is None or not phases.first_year:
        return finding
    first = (phases.first_year + np.argmax(phases.values > 0, axis=1))[:, None].astype(float)
    if finding.values is None:
        return _from(table, first, "the first year of each phase-in") if _is_absent(finding) else finding
    if (first < finding.values)[phases.values.any(1)].any():
        finding.checks.append("a phase-in starts before its year of introduction, and the phase-in was followed")
    finding.values = np.where(
        phases.values.any(1, keepdims=True), np.minimum(np.floor(finding.values), first), finding.values
    )
    return finding


def _by_roll_out(resolver: Resolver, finding: Finding, programmes: slice) -> Finding:
    """From calendar years to years since introduction."""
    table = finding.table
    if finding.values is None or not finding.first_year:
        return finding
    introduced = resolver.sibling(table, "YearIntroduced").values
    if introduced is None:
        return finding.fail(Status.MISSING, "it is by calendar year, and needs YearIntroduced")
    by_year = finding.values
    columns = introduced[programmes].astype(int) - finding.first_year + np.arange(table.shape[1])
    finding.values = np.take_along_axis(by_year, columns.clip(0, by_year.shape[1] - 1), 1)
    if table.unit.is_share:
        finding.values[columns < 0] = 0
    if any((row[max(last, 0) :] != row[-1]).any() for row, last in zip(by_year, columns[:, -1], strict=True)):
        finding.limits.append(f"it holds still after {table.shape[1]} years of roll-out, but yours goes on changing")
    finding.also_read, finding.cells, finding.first_year = finding.read, {}, None
    finding.status, finding.evidence = Status.DERIVED, f"counted from the year of introduction; {finding.evidence}"
    return finding


def _phase_in(resolver: Resolver, table: Input) -> Finding:
    return _by_roll_out(resolver, _phase_in_as_found(resolver, table), slice(None))


def _art_mortality(resolver: Resolver, table: Input) -> Finding:
    finding = resolver.read(table)
    introduced = resolver.sibling(table, "YearIntroduced").values
    if finding.first_year and introduced is not None and np.ptp(introduced[-3:]):
        finding.limits.append("it goes by each roll-out's own years, so is right only for men")
    return _by_roll_out(resolver, finding, slice(-3, -2))


def _on_odds(resolver: Resolver, table: Input) -> Finding:
    """Whatever the version, a multiple that is labelled as one of odds is one."""
    finding, cell = resolver.read(table), resolver.sibling(table, "CondomMultiple").cells.get((0, 0))
    datum = cell and resolver.finder.grids.datum(cell)
    if _is_absent(finding) and datum and fits("@odds", datum.context):
        return _from(table, np.ones(1), f"the label of {cell} speaks of odds")
    return finding


def _condom_factor(resolver: Resolver, table: Input) -> Finding:
    finding = resolver.read(table, optional=("RSK",))
    if finding.values is not None:
        finding.values = np.nan_to_num(finding.values, nan=1)
    form = read_form(resolver, "CondomUseByGroup", table.group)
    if form.values is None or not _is_coloured(resolver, form) or not _is_absent(finding):
        return finding
    on_odds = resolver.sibling(table, "CondomMultiplesOnOdds").values
    use = form.values / np.maximum(1 - form.values, 1e-12) if on_odds is not None and on_odds.item() else form.values
    factors = use.sum(0) / max(use[:, 2].sum(), 1e-12)
    finding = _from(table, factors.round(12), "each group's condom use relative to RSK's", form)
    if not np.allclose(use, use[:, 2:] * factors, rtol=0.01):
        finding.limits.append(
            "a group's condom use is one multiple of RSK's at all ages. Yours varies, and was averaged"
        )
    return finding


def _unprotected(resolver: Resolver, table: Input) -> Finding:
    finding = resolver.read(table)
    form = read_form(resolver, "StageCondomOdds", table.group)
    if not _is_absent(finding) or not form.read or not _is_coloured(resolver, form):
        return finding
    if form.values is None:
        return _lacking(table, form, "the odds of condom use by stage")
    finding = _from(table, np.ones(table.shape), "the odds of condom use by stage", form)
    if (form.values != 1).any():
        finding.limits.append(f"odds of condom use by stage, in {listed(form.areas)}, are not followed: all are 1 here")
    return finding


def _infectivity(resolver: Resolver, table: Input) -> Finding:
    finding = resolver.read(table)
    form = read_form(resolver, "TreatedInfectivity", table.group, optional=("On ART", "Off ART"))
    if finding.values is None or form.values is None:
        return finding
    colours = resolver.finder.source.colours
    for (i, _), cell in form.cells.items():
        if colours(cell.sheet).get(cell[1:]) != "red":
            continue
        if i and form.values[1, 0] == finding.values[3, 0]:
            finding.also_read.add(cell)
        else:
            rule = "off ART it is that of stage 4" if i else "on ART it follows from the fall in viral load"
            finding.limits.append(f"{cell} is not followed: {rule}")
    return finding


def _debut(resolver: Resolver, table: Input) -> Finding:
    """Our chance of debut is a straight line in age."""
    finding = resolver.read(table)
    if not _is_absent(finding):
        return finding
    rates, shares = (read_form(resolver, name, table.group) for name in ("DebutByAge", "ExperiencedByAge"))
    if table.base_name == "ExperiencedAt14":
        if shares.values is None:
            return finding
        first = _from(table, shares.values[0], "the first row of the table by age")
        first.also_read, first.checks = {shares.cells[0, 0]}, shares.checks
        return first
    if rates.values is not None:
        form, chances = rates, rates.values[:, 0]
    elif shares.values is not None:
        waiting = 1 - shares.values[:, 0]
        form, chances = shares, 1 - waiting[1:] / np.maximum(waiting[:-1], 1e-12)
    else:
        return finding
    years = np.arange(len(chances))
    step, start = np.polyfit(years, chances, 1).round(12).clip(0, 1)
    value = step if table.base_name == "DebutRateStep" else start
    finding = _from(table, value, "a straight line through the chances of debut by age", form)
    if (gap := np.abs(start + step * years - chances).max()) > 0.002:
        finding.limits.append(f"the chance of debut is a straight line in age, which misses yours by up to {gap:.1%}")
    return finding


def _variance(resolver: Resolver, table: Input) -> Finding:
    finding = resolver.read(table)
    form = read_form(resolver, "PartnerAgeDeviation", table.group)
    if _is_absent(finding) and form.values is not None:
        return _from(table, form.values**2, "the square of the standard deviation", form)
    return finding


def _stages(resolver: Resolver, table: Input) -> Finding:
    is_child, is_shape = table.base_name.startswith("Child"), table.base_name.endswith("Shape")
    if resolver.version == "2000" and not resolver.pin(table):
        return _fitted_stages(resolver, table, is_child, is_shape)
    finding = resolver.read(table, optional=("Off ART", "Pre-AIDS"))
    if (values := finding.values) is None:
        return finding
    if np.isnan(values[:, -1]).any():
        values[:, -1] = values[:, -2]
        finding.checks.append("it has nothing for those who stop ART, who were given the values of AIDS")
    if np.isnan(values[:, 0]).any():
        for i, name in enumerate(("PreAidsRateAtBirth", "PreAidsRateByMilk")):
            form = read_form(resolver, name, table.group)
            if form.values is None or not 0 < form.values[0, 1] < 1:
                return _lacking(table, form.fail(Status.MISSING, "no rate was found"), "the rate of progress to AIDS")
            early, later = form.values[0]
            values[i, 0] = 1 if is_shape else np.log(0.5) / np.log(1 - later)
            finding.also_read |= form.read
            if not is_shape and abs(early - (1 - np.sqrt(1 - later))) > 0.002:
                finding.limits.append(f"{form.cells[0, 0]} is not followed: the first six months have the later rate")
        finding.status, finding.evidence = Status.DERIVED, f"pre-AIDS from its yearly rate; {finding.evidence}"
    return finding


def _fitted_stages(resolver: Resolver, table: Input, is_child: bool, is_shape: bool) -> Finding:
    who = "Child" if is_child else "Adult"
    medians, shapes = (read_form(resolver, f"{who}{kind}", table.group) for kind in ("Median", "Shape"))
    for form, what in ((medians, "median"), (shapes, "shape")):
        if form.values is None:
            return _lacking(table, form, f"the {what} of the survival curve")
    assert medians.values is not None
    assert shapes.values is not None
    sex = int(table.base_name.startswith("Female"))
    design = resolver.defaults.design
    published_medians = published(design.inputs[design.name_in(table.group, "MaleStageMedian")])
    shares = np.array([1 - _AIDS_SHARE, _AIDS_SHARE]) if is_child else published_medians[1, :4]
    fitted = [
        fit_stages(m, s, tuple(shares)) for m, s in zip(medians.values[:, sex], shapes.values[:, sex], strict=True)
    ]
    values = np.array([fit[1] if is_shape else fit[0] for fit in fitted]).round(6).clip(table.unit.low, table.unit.high)
    finding = _from(table, np.hstack([values, values[:, -1:]]), "fitted to its survival curve", medians, shapes)
    if not is_shape:
        gap = max(fit[2] for fit in fitted)
        message = f"the fitted stages miss the share surviving by up to {100 * gap:.1f} percentage points"
        finding.limits.append(f"{message}, and the time in any one of them means little")
    return finding


def _survival_curve(resolver: Resolver, table: Input) -> Finding:
    """ASSA600 may tabulate its curve."""
    finding = resolver.read(table)
    form = read_form(resolver, "SurvivalCurve", table.group, optional=DURATIONS.labels)
    if (not _is_absent(finding) and _is_coloured(resolver, finding)) or form.values is None:
        return finding
    years = np.flatnonzero(~np.isnan(form.values[:, 0]))
    fitted = np.array([fit_weibull(years.astype(float), alive) for alive in form.values[years].T])
    finding = _from(table, fitted[:, int(table.name.endswith("Shape"))].round(6), "fitted to its survival curve", form)
    if (gap := fitted[:, 2].max()) > 0.002 and table.name.endswith("Median"):
        finding.limits.append(f"survival is a Weibull curve, which misses yours by up to {100 * gap:.1f} points")
    return finding


def _child_art(resolver: Resolver, table: Input) -> Finding:
    """The original has a table for each route of infection."""
    finding, hint = resolver.read(table), HINTS[table.base_name]
    if finding.status is not Status.AMBIGUOUS:
        return finding
    at_birth = resolver.read(table, replace(hint, patterns=(f"{hint.patterns[0]} perinat|birth !milk|breast",)))
    if at_birth.unresolved:
        return finding
    at_birth.limits.append(
        "it cannot depend on the route of infection, so that after infection at birth serves for all"
    )
    return at_birth


def _beside(resolver: Resolver, table: Input, observed: Finding) -> Finding:
    """A table that says nothing of what it qualifies belongs to the observations on its left."""
    cell = next(iter(observed.cells.values()), None)
    datum = cell and resolver.finder.grids.datum(cell)
    level = (datum.cell.sheet, datum.context.anchor[0]) if datum else ("", 0)
    return resolver.read(table, replace(HINTS[table.base_name], level_with=level))


def _error(resolver: Resolver, table: Input) -> Finding:
    return _beside(resolver, table, resolver.sibling(table, table.base_name.replace("Error", "Observed")))


def _completeness(resolver: Resolver, table: Input) -> Finding:
    deaths = resolver.sibling(table, table.base_name.replace("Completeness", "Registered"))
    finding = _beside(resolver, table, deaths)
    if _is_absent(finding) and deaths.values is not None and deaths.cells:
        why = "the guide says that its deaths are already adjusted for under-recording"
        return added(table, np.where(np.isnan(deaths.values), np.nan, 1), why)
    return finding


RULES: dict[str, Rule] = {
    "StartPopulation": _start_population,
    "YearIntroduced": _year_introduced,
    "PhaseIn": _phase_in,
    "ArtMortalityFactor": _art_mortality,
    "CondomMultiplesOnOdds": _on_odds,
    "CondomGroupFactor": _condom_factor,
    "StageUnprotected": _unprotected,
    "StageInfectivity": _infectivity,
    "PartnerAgeVariance": _variance,
    **dict.fromkeys(("ChildArtDeath", "ChildArtStop"), _child_art),
    **dict.fromkeys(("ExperiencedAt14", "DebutRateAt14", "DebutRateStep"), _debut),
    **{f"{who}Stage{kind}": _stages for who in ("Male", "Female", "Child") for kind in ("Median", "Shape")},
    **dict.fromkeys(("SurvivalMedian", "SurvivalShape"), _survival_curve),
    **dict.fromkeys(("MaleDeathsCompleteness", "FemaleDeathsCompleteness"), _completeness),
    **{f"{survey}Error": _error for survey in ("Antenatal", "Household", "MaleHousehold", "FemaleHousehold")},
}
