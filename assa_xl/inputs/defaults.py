"""Each model's inputs as shipped, from the text sources in templates/."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from assa_xl.compiling.kernels import Array
from assa_xl.errors import refuse
from assa_xl.inputs.adjustment import adjusted
from assa_xl.inputs.basis import basis
from assa_xl.inputs.changes import Change, changed
from assa_xl.inputs.demography import Demography
from assa_xl.inputs.input_set import InputSet, Rows, frozen
from assa_xl.inputs.sites import template_sites
from assa_xl.model.running import run_years
from assa_xl.outputs.life_table import divide
from assa_xl.resources import TEMPLATES, read_template
from assa_xl.sheets.design import Design, design
from assa_xl.sheets.sites import LIST
from assa_xl.sheets.tables import Observed
from assa_xl.sheets.variants.provinces import province_code

_ROUNDS = 3  # each cuts the error in the fertility of all women about a hundredfold


def templates(name: str, fitted: bool = True) -> list[dict[str, Any]]:
    """A template, after those that it `extends` and before the one that holds its own `fitted` values."""
    template = read_template(f"{name}.toml")
    earlier = [each for parent in template.get("extends", ()) for each in templates(parent)]
    return [*earlier, template, *(templates(template["fitted"]) if fitted and "fitted" in template else ())]


def template_changes(name: str, fitted: bool = True) -> Iterator[Change]:
    for template in templates(name, fitted):
        yield from template.get("values", {}).items()


def sources(name: str) -> dict[str, str]:
    """Where the shipped values come from, for those inputs whose declaration does not say it all."""
    return {key: text for template in templates(name) for key, text in template.get("sources", {}).items()}


def template_listings(name: str) -> dict[str, Rows]:
    """An empty string is an empty cell, and so are those missing from the end of a line."""
    found = {key: lines for template in templates(name) for key, lines in template.get("listings", {}).items()}
    if sites := [line for template in templates(name) for line in template_sites(template)]:
        found[LIST] = sites
    return {
        key: tuple(
            tuple(None if cell == "" else cell if isinstance(cell, str) else float(cell) for cell in line)
            for line in lines
        )
        for key, lines in found.items()
    }


def with_listings(inputs: InputSet, listings: Mapping[str, Rows]) -> InputSet:
    padded = {
        name: tuple((*line, *[None] * (inputs.design.listings[name].shape[1] - len(line))) for line in lines)
        for name, lines in listings.items()
    }
    return replace(inputs, listings={**inputs.listings, **padded})


def _blank(layout: Design) -> InputSet:
    values = {
        name: frozen(np.full(table.shape, np.nan if table.optional else 0.0)) for name, table in layout.inputs.items()
    }
    return InputSet(layout, values, {name: 1985 for name, table in layout.inputs.items() if table.by_year})


def with_demography(inputs: InputSet, group: str, tables: Demography) -> InputSet:
    """Fertility is taken as it stands; `for_hiv_negative_women` converts it."""
    values = {
        "StartPopulation": tables.population.T,
        "MortalityImprovement": tables.mortality_factor.T,
        "UltimateMortality": tables.mortality_ultimate.T,
        "NonHivFertility": tables.fertility,
        "FertilityImprovement": tables.fertility_factor[:, None],
        "UltimateFertility": tables.fertility_ultimate[:, None],
    }
    years = {"NonHivFertility": tables.fertility_years}
    for s, sex in enumerate(("Male", "Female")):
        values |= {f"{sex}Mortality": tables.mortality[s], f"{sex}Migration": tables.migration[s]}
        years |= {f"{sex}Mortality": tables.mortality_years, f"{sex}Migration": tables.migration_years}
    own = inputs.design.name_in
    return replace(
        inputs,
        values={**inputs.values, **{own(group, name): frozen(array.copy()) for name, array in values.items()}},
        first_years={**inputs.first_years, **{own(group, name): int(span[0]) for name, span in years.items()}},
    )


def for_hiv_negative_women(inputs: InputSet, group: str) -> InputSet:
    """Turn the fertility of all women into that of HIV-negative women, given the projected epidemic."""
    table, ultimate = (inputs.design.name_in(group, name) for name in ("NonHivFertility", "UltimateFertility"))
    everyone, last = inputs.values[table], inputs.values[ultimate]
    for _ in range(_ROUNDS):
        scale = negative_over_all(inputs, group)
        converted = {table: everyone * scale, ultimate: last * scale[:, -1:]}
        inputs = replace(inputs, values={**inputs.values, **{k: _rate(v) for k, v in converted.items()}})
    return inputs


def negative_over_all(inputs: InputSet, group: str) -> Array:
    """The fertility of HIV-negative women over that of all, by age and year. Before the start there is no HIV."""
    table = inputs.design.name_in(group, "NonHivFertility")
    offsets = np.arange(inputs.values[table].shape[1]) + inputs.first_years[table] - inputs.start_year
    history = run_years(*inputs.for_model(group), max(0, offsets[-1])).history[np.maximum(offsets, 0)]
    padded = np.pad(inputs.values[table], ((1, 1), (0, 0)))
    projected = divide(history["births_by_mother"].sum(1), history["woman_years"]).T
    scale = divide((padded[:-1] + padded[1:]) / 2, projected)
    scale[(scale == 0) | (offsets < 0)] = 1
    return (scale[:-1] + scale[1:]) / 2


def _rate(values: Array) -> Array:
    return frozen(np.minimum(values, 1).round(6))


def template_name(model: str, variant: str = "lite", province: str | None = None, example: str | None = None) -> str:
    layout = design(model, variant)
    name = model if variant == "lite" else f"{model}-{variant}"
    if province is not None:
        if not layout.provinces or example is not None:
            raise refuse("province", "the provinces are SA2025 or ASSA2008 lite models. For full, see assa-xl paste")
        return _one_of("province", layout.provinces, province_code(province))
    return name if example is None else _one_of("example", f"examples/{name}", example.lower())


def shipped(folder: str) -> list[str]:
    return sorted(path.stem for path in (TEMPLATES / folder).glob("*.toml"))


def is_shipped_observation(layout: Design, base_name: str, i: int, j: int, value: float) -> bool:
    """Whether the cell holds this figure in a new workbook of the model, or of one of its provinces."""
    folder = layout.provinces or ("provinces" if layout.takes_provinces else "")
    names = [template_name(layout.model, layout.variant), *(f"{folder}/{code}" for code in folder and shipped(folder))]
    return any((base_name, i, j, round(value, 9)) in _shipped_observations(layout, name) for name in names)


@cache
def _shipped_observations(layout: Design, template: str) -> set[tuple[str, int, int, float]]:
    blue = {name: table for name, table in layout.inputs.items() if isinstance(table, Observed)}
    given = [(key, value) for key, value in template_changes(template) if key.partition("[")[0] in blue]
    values = changed(_blank(layout), given, check=False).values
    return {
        (table.base_name, i, j, round(float(values[name][i, j]), 9))
        for name, table in blue.items()
        for i, j in np.argwhere(~np.isnan(values[name])).tolist()
    }


def _one_of(what: str, folder: str, chosen: str) -> str:
    if chosen not in (known := shipped(folder)):
        raise refuse(what, f"{chosen!r} is not one of {', '.join(known)}" if known else f"this model has no {what}s")
    return f"{folder}/{chosen}"


def build_inputs(
    model: str,
    variant: str = "lite",
    demography: Mapping[str, Demography] | None = None,
    fitted: Iterable[Change] | None = None,
    template: str | None = None,
    own: Iterable[Change] = (),
) -> InputSet:
    """`fitted` takes the place of the shipped fit, so an empty list gives the values that a fit starts from.

    A template's `population` names a basis of which only the starting population is taken.

    `demography` is by group, and takes the place of the bases that the template names. A template lists under
    `hiv_negative` those bases whose fertility needs no converting, and under `adjust` any changes to them.
    `own` changes come last, but before fertility is converted.
    """
    name, inputs = template or template_name(model, variant), _blank(design(model, variant))
    settings = {key: value for each in templates(name) for key, value in each.items()}
    if region := settings.get("population"):
        inputs = changed(inputs, [("StartPopulation", basis(region).population.T)], check=False)
    regions, ready = settings.get("demography", {}), settings.get("hiv_negative", ())
    for group, region in regions.items():
        tables = demography[group] if demography else basis(region)
        if not demography and (adjust := settings.get("adjust")):
            tables = adjusted(tables, adjust.get("all", {}) | adjust[group])
        inputs = with_demography(inputs, group, tables)
    changes = [*template_changes(name, fitted is None), *(fitted or ()), *own]
    inputs = with_listings(changed(inputs, changes), template_listings(name))
    for group, region in regions.items():
        if demography or region not in ready:
            inputs = for_hiv_negative_women(inputs, group)
    return inputs


@cache
def default_inputs(model: str, variant: str = "lite", template: str | None = None) -> InputSet:
    return build_inputs(model, variant, template=template)
