"""A script's assumptions, made ready for a new workbook."""

from dataclasses import replace

from assa_xl.cells import Value
from assa_xl.errors import InputError, refuse
from assa_xl.inputs.changes import entries
from assa_xl.inputs.defaults import default_inputs, shipped, sources, template_name
from assa_xl.inputs.input_set import InputSet, Rows
from assa_xl.inputs.keys import select
from assa_xl.workbook.making.guidance import source_of

_OWN = "Your own values, saved from Python"


def _lines(inputs: InputSet, name: str) -> Rows:
    return tuple(row for row in inputs.listings.get(name, ()) if any(cell is not None for cell in row))


def in_new_places(inputs: InputSet) -> InputSet:
    """They may come from a workbook whose tables have moved, so an address in a list follows its cells."""
    new = replace(inputs, places={}, links=None)

    def moved(cell: Value) -> Value:
        if not (isinstance(cell, str) and "!" in cell):
            return cell
        try:
            table, rows, columns = select(inputs, cell)[0]
        except InputError:
            return cell
        return str(new.place(table).part(slice(rows[0], rows[-1] + 1), slice(columns[0], columns[-1] + 1)))

    listings = {name: tuple(tuple(map(moved, row)) for row in _lines(inputs, name)) for name in inputs.listings}
    for name, rows in listings.items():
        if len(rows) > (room := len(inputs.design.listings[name].place.rows)):
            raise refuse(name, f"this list has {len(rows):,} lines, and a new workbook has room for {room:,}")
    return replace(new, listings=listings)


def credited(inputs: InputSet) -> tuple[dict[str, str], str | None]:
    """The source of each input, and the province whose population this is.

    A table keeps the source that it has in the nearest shipped data set only if it still holds those values.
    """
    layout = inputs.design
    base = template_name(layout.model, layout.variant)
    folders = [f"examples/{base}", *filter(None, [layout.provinces])]

    def differing(template: str) -> list[str]:
        ours = default_inputs(layout.model, layout.variant, template)
        tables = [name for name in layout.inputs if not inputs.same_table(ours, name)]
        return tables + [name for name in layout.listings if _lines(inputs, name) != _lines(ours, name)]

    names = [base, *(f"{folder}/{name}" for folder in folders for name in shipped(folder))]
    template, own = min(((name, differing(name)) for name in names), key=lambda pair: len(pair[1]))
    credits = sources(template) | dict.fromkeys(own, _OWN)
    dated = {name for _, key, _ in _lines(inputs, "Schedule") for name, _, _ in entries(inputs, str(key))}
    for name in dated:
        source = source_of(layout.inputs[name], credits)
        credits[name] = f"{source}{'. ' * bool(source)}See the Changes sheet for its values in later years"
    folder, _, code = template.rpartition("/")
    return credits, code if folder and folder == layout.provinces and "StartPopulation" not in own else None
