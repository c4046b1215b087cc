"""Reading the assumptions and observations of an original ASSA workbook."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from assa_xl.cells import Area, Cell, Value
from assa_xl.errors import InputError, Problem
from assa_xl.inputs.checks import conflicts
from assa_xl.inputs.defaults import default_inputs
from assa_xl.inputs.input_set import InputSet, Rows, frozen
from assa_xl.legacy.finding.derived import RULES
from assa_xl.legacy.finding.finder import Finder
from assa_xl.legacy.finding.findings import Finding, Status, as_areas
from assa_xl.legacy.finding.hints import HINTS
from assa_xl.legacy.finding.mapfile import Map, read_map
from assa_xl.legacy.finding.other_forms import FORMS
from assa_xl.legacy.finding.plausibility import doubts
from assa_xl.legacy.finding.resolver import Resolver
from assa_xl.legacy.finding.suggestions import suggestions
from assa_xl.legacy.reading.layout import Layout, recognise
from assa_xl.legacy.reading.source import Legacy
from assa_xl.sheets.tables import Listing

_KEY = "Assumption"  # the red word of a key to the colours
_APPROXIMATION = (
    "ASSA2000 is converted as an approximation: it becomes an ASSA2002 workbook with interventions off and stages "
    "fitted to its survival curve, so the results will differ from the original's"
)


@dataclass(frozen=True)
class Conversion:
    """`inputs` holds our default for any input that is `unresolved`, and must then not be projected."""

    inputs: InputSet
    layout: Layout
    findings: dict[str, Finding]
    unused: list[Area]  # red cells of the original
    unused_observations: list[Area]  # blue cells
    given: Map
    remarks: list[Problem]

    @property
    def places(self) -> dict[str, Finding]:
        """The inputs that were read: each has `cells`, `areas` and `transposed`."""
        return {name: each for name, each in self.findings.items() if each.read and not each.unresolved}

    @property
    def sheets(self) -> dict[str, str]:
        return self.layout.sheets

    @property
    def limits(self) -> list[Problem]:
        """Assumptions that our engine cannot represent."""
        own = [Problem(name, text) for name, each in self.findings.items() for text in each.limits]
        return [Problem("Version", _APPROXIMATION)] * (self.layout.version == "2000") + own

    @property
    def checks(self) -> list[Problem]:
        own = [Problem(name, text) for name, each in self.findings.items() for text in each.checks]
        return [*self.layout.notices, *self.remarks, *own]

    @property
    def notices(self) -> list[Problem]:
        return self.limits + self.checks

    @property
    def unresolved(self) -> list[Problem]:
        waiting = (each for each in self.findings.values() if each.unresolved)
        return [Problem(each.table.name, f"{each.status.value}: {each.detail or each.evidence}") for each in waiting]

    def refusal(self, *advice: str) -> "UnresolvedError":
        error = UnresolvedError([*self.unresolved, *(Problem("", text) for text in advice)])
        error.conversion = self
        return error


class UnresolvedError(InputError):
    conversion: Conversion

    def told(self, say: Callable[[Problem], None]) -> InputError:
        """Leaves only the last advice, so that advice is not counted among the problems."""
        for problem in self.problems[:-1]:
            say(problem)
        return InputError(self.problems[-1:])


def read_legacy(source: Legacy, map_path: Path | None = None) -> Conversion:
    given = read_map(map_path, source.sheet_names()) if map_path else Map()
    layout = recognise(source, given.version, given.variant, given.sheets)
    design = layout.design
    extra = {f"{name}_{group}" if group else name for name in FORMS for group in design.groups}
    given.require_known({*design.inputs, *(table.base_name for table in design.inputs.values()), *extra, *FORMS})
    defaults, finder = default_inputs(design.model, design.variant), Finder(source, layout)
    findings = Resolver(finder, given, defaults, RULES).resolve_all()
    inputs = _with_values(defaults, findings)
    _refuse_conflicts(inputs, findings)
    for finding in findings.values():
        finding.checks += doubts(finding)
    read = {cell for finding in findings.values() for cell in finding.read}
    remarks = [] if finder.coloured else [Problem("Colours", "no cell is red, so the labels are the only evidence")]
    listings = {name: _listing(finder, table, read, remarks) for name, table in design.listings.items()}
    own = {name: rows for name, rows in listings.items() if rows is not None}
    inputs = replace(inputs, listings={**{k: v for k, v in inputs.listings.items() if k.startswith("Fit")}, **own})
    red, blue = (_unused(finder, read, colour) for colour in ("red", "blue"))
    for finding in findings.values():
        if finding.unresolved and not finding.cells:
            finding.suggested = suggestions(finder, finding.table, red)
    remarks += _perhaps_overlooked(layout, findings, red)
    return Conversion(inputs, layout, findings, red, blue, given, remarks)


def _with_values(defaults: InputSet, findings: dict[str, Finding]) -> InputSet:
    values = {name: frozen(np.array(each.values)) for name, each in findings.items() if each.values is not None}
    years = {name: findings[name].first_year or year for name, year in defaults.first_years.items() if name in values}
    return replace(defaults, values={**defaults.values, **values}, first_years={**defaults.first_years, **years})


def _refuse_conflicts(inputs: InputSet, findings: dict[str, Finding]) -> None:
    """Each is laid at the input whose cell, in the new workbook, it names."""
    for problem in conflicts(inputs):
        area = Area.parse(problem.where)
        for finding in findings.values():
            if area and not finding.unresolved and inputs.place(finding.table).area.overlaps(area):
                finding.rivals = finding.areas
                message = "its values contradict each other, or those of another input"
                finding.fail(Status.IMPLAUSIBLE, message, f"in the new workbook it would be {problem}")


def _listing(finder: Finder, table: Listing, read: set[Cell], remarks: list[Problem]) -> Rows | None:
    """Only a workbook that began as one of ours has these lists."""
    sheet = finder.layout.sheets.get(table.sheet)
    corner = sheet and finder.texts(sheet, [str(label) for label in table.columns.labels])
    if not sheet or not corner:
        return None
    values, (top, left), (height, width) = finder.source.values(sheet), corner, table.shape
    lines: list[tuple[Value, ...]] = []
    for row in range(top + 1, top + 1 + height):
        cells = [Cell(sheet, row, column) for column in range(left, left + width)]
        if any(cell[1:] in values for cell in cells):
            lines.append(tuple(values.get(cell[1:]) for cell in cells))
            read.update(cells)
            if any(isinstance(value, str) and "!" in value for value in lines[-1]):
                remarks.append(Problem(str(cells[0]), "this line has an address, which may now be another cell's"))
    return tuple(lines)


def _unused(finder: Finder, read: set[Cell], colour: str) -> list[Area]:
    """Red text may be an assumption, but blue text is a heading or a note."""
    painted: set[Cell] = set()
    for sheet in finder.source.sheet_names():
        if cells := [at for at, own in finder.source.colours(sheet).items() if own == colour]:
            values = finder.source.values(sheet) if colour == "red" else finder.grids.sheet(sheet).data
            painted |= {Cell(sheet, *at) for at in cells if values.get(at) not in (None, _KEY)}
    return as_areas(painted - read)


def _perhaps_overlooked(layout: Layout, findings: dict[str, Finding], unused: list[Area]) -> Iterator[Problem]:
    """An input that was taken to be absent may be there, under labels that we do not know."""
    added = [each.table for each in findings.values() if each.status is Status.ADDED]
    for sheet in dict.fromkeys(area.sheet for area in unused):
        kind, group = layout.kinds[sheet]
        names = [t.name for t in added if t.group == group and kind in HINTS[t.base_name].sheets.split(",")]
        if names:
            yield Problem(sheet, f"if an unused red cell here is one of {', '.join(names)}, pin it in a map")
