"""Finding an input in an original: by defined name, and then by sheet, labels, axes and colour."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from assa_xl.cells import Area, Cell, Position
from assa_xl.legacy.finding.assembly import Entries, assemble
from assa_xl.legacy.finding.findings import Finding, Status, around, listed
from assa_xl.legacy.finding.hints import Hint
from assa_xl.legacy.finding.mapfile import Pin
from assa_xl.legacy.finding.matching import Match, axis_kind, fits, is_matrix, matches, says
from assa_xl.legacy.finding.ranges import in_order, is_other_age, unconfirmed_order
from assa_xl.legacy.reading import labels
from assa_xl.legacy.reading.grid import Grids
from assa_xl.legacy.reading.layout import Layout
from assa_xl.legacy.reading.source import Legacy
from assa_xl.sheets.tables import Input, Observed

_LISTS = ("Results", "Changes", "Scenario Table", "Fit", "Sites")  # these sheets name inputs without holding them
_THIS_YEAR = r"current|this year|latest|projected year"
_DISCARDED = r"not (in )?used?|unused|superseded|\bold (values?|table|basis|assum|rates)|\(old\)|backup|reference only"


class Finder:
    def __init__(self, source: Legacy, layout: Layout) -> None:
        self.source, self.layout, self.grids = source, layout, Grids(source)
        self.claimed: set[Cell] | None = None  # set for a second search, which tries other sheets and black cells
        self._colours = {sheet: set(source.colours(sheet).values()) for sheet in layout.kinds}

    @cached_property
    def coloured(self) -> bool:
        return any("red" in colours for colours in self._colours.values())

    def sheet_called(self, name: str) -> str | None:
        return next((sheet for sheet in self.layout.kinds if sheet.lower() == name.lower()), None)

    def find(self, table: Input, hint: Hint) -> Finding:
        named = self._by_name(table, hint)
        if named and not named.unresolved:
            return named
        finding, entries = self.search(table, hint)
        if named and finding.status is Status.MISSING:
            return named
        return finding if finding.unresolved else assemble(finding, hint, entries, self.grids)

    def _by_name(self, table: Input, hint: Hint) -> Finding | None:
        """A name on black cells may be that of the year's copy, so is trusted only for a single cell that has none."""
        suffix = table.name.removeprefix(table.base_name)
        wanted = {f"{name}{suffix}".lower() for name in (table.base_name, *hint.names)}
        for defined in self.source.defined_names():
            local = self.layout.kinds.get(defined.scope or "", ("", ""))[1]
            if (f"{defined.name}_{local}" if local and "_" not in defined.name else defined.name).lower() not in wanted:
                continue
            area = Area.parse(defined.target)
            if area is None or (sheet := self.sheet_called(area.sheet)) is None:
                continue
            area = area._replace(sheet=sheet)
            colour = _colour_of(table)
            painted = any(area.holds(*at) and own == colour for at, own in self.source.colours(sheet).items())
            if painted or (not hint.copied and (table.shape == (1, 1) or not self.coloured)):
                evidence = f"defined name {defined.name}" + (f"; {colour}" if painted else "")
                return self.within(Finding(table, Status.FOUND, evidence), hint, Pin((area,)))
        return None

    def within(self, finding: Finding, hint: Hint, pin: Pin) -> Finding:
        """The input from given ranges: by their labels, or in order if they have none or the map says how they lie."""
        table = finding.table
        data = [d for area in pin.areas for at, d in self.grids.sheet(area.sheet).at.items() if area.holds(*at)]
        if hint.copied and self.coloured and data and not any(datum.colour for datum in data):
            finding.checks.append("its cells are not red: make sure that they are not the current year's values")
        if {pin.transposed, pin.first_year, pin.first_age, pin.blank} == {None} and table.shape != (1, 1):
            found = [match for datum in data for match in matches(table, hint, datum)]
            entries, clashes = _narrowest(found)
            placed = {match.datum.cell for match in found}
            spare = [datum for datum in data if datum.cell not in placed and not is_other_age(table, datum)]
            if entries and not clashes and (table.by_year or not spare):
                by_labels = replace(finding, checks=[*finding.checks])
                if assemble(by_labels, hint, entries, self.grids, pin.scale).status is not Status.MISSING:
                    return by_labels
        try:
            entries = in_order(table, pin, self.grids)
            finding.checks += unconfirmed_order(table, pin, entries, self.grids)
        except ValueError as error:
            finding.rivals = [*pin.areas]
            return finding.fail(Status.MISSING, f"{finding.evidence}: {listed(pin.areas)} {error}")
        return assemble(finding, hint, entries, self.grids, pin.scale, settled=pin.transposed is not None)

    def _tiers(self, table: Input, hint: Hint) -> Iterator[tuple[list[str], bool, bool]]:
        """Sheets, whether black cells will do, and whether the guide has it there. Best first."""
        kinds, expected = self.layout.kinds, hint.sheets.split(",")
        own = [sheet for sheet, (_, group) in kinds.items() if group == table.group]
        home = [sheet for sheet in own if kinds[sheet][0] in expected]
        common = [sheet for sheet, (_, group) in kinds.items() if table.group and not group]
        if table.common:
            home += [sheet for sheet in kinds if kinds[sheet][0] in expected and sheet not in home]
        yield home, False, True
        if isinstance(table, Observed):
            if not any("blue" in self._colours[sheet] for sheet in home):
                yield home, True, True
            return
        yield [sheet for sheet in common if kinds[sheet][0] in expected], False, True
        away = [sheet for sheet in (*own, *common) if kinds[sheet][0] not in expected and "red" in self._colours[sheet]]
        away = [sheet for sheet in away if kinds[sheet][0] not in _LISTS]
        if self.claimed is None:
            return
        if self.layout.version in hint.absent:  # too doubtful to look further for what this version may lack
            away = []
        yield [sheet for sheet in away if kinds[sheet][0]], False, False
        if not (hint.copied and self.coloured):
            yield home, True, True
        yield [sheet for sheet in away if not kinds[sheet][0]], False, False

    def _candidates(self, table: Input, hint: Hint, pattern: str, sheets: Sequence[str]) -> Iterator[Match]:
        groups = self.layout.design.groups
        for sheet in sheets:
            pooled = table.group and not self.layout.kinds[sheet][1]
            # The name of another of the model's sheets speaks for that sheet's own inputs.
            foreign = self.layout.kinds[sheet][0] not in ("", *hint.sheets.split(","))
            for context, data in self.grids.sheet(sheet).strips.items():
                words = context._replace(sheet="") if foreign else context
                if hint.level_with not in (None, (sheet, context.anchor[0])) or not fits(pattern, words):
                    continue
                if pooled:
                    texts = (context.side, context.top, *context.outer_side, *context.headings)
                    named = next(filter(None, (labels.meanings(text, groups) for text in texts)), ())
                    if named and groups.index(table.group) not in named:
                        continue
                copy = says(_THIS_YEAR, context)
                for datum in data:
                    if (datum.colour or not copy) and datum.cell not in (self.claimed or ()):
                        yield from matches(table, hint, datum)

    def search(self, table: Input, hint: Hint) -> tuple[Finding, Entries]:
        """The best cells for each place in the table, if the evidence leaves no doubt."""
        colour, passed_over = _colour_of(table), []
        for sheets, black, expected in self._tiers(table, hint):
            for pattern in hint.patterns:
                found = [*self._candidates(table, hint, pattern, sheets)]
                wanted = [m for m in found if m.datum.colour == colour or (black and m.datum.colour != "blue")]
                live = [m for m in wanted if not says(_DISCARDED, m.datum.context)]
                if black and hint.copied:
                    live = [m for m in live if m.datum.cell[1:] not in self.source.formula_cells(m.datum.cell.sheet)]
                passed_over += found
                if live:
                    return self._choose(table, live, found, expected)
        finding = Finding(table, Status.MISSING, self._looked(table, hint, bool(passed_over)))
        finding.rivals = _tables(passed_over)
        return finding, {}

    def _looked(self, table: Input, hint: Hint, seen: bool) -> str:
        if seen:
            return f"the only cells with such labels are not {_colour_of(table)}, or are marked as unused"
        expected = hint.sheets.split(",")
        if not any(kind in expected and group == table.group for kind, group in self.layout.kinds.values()):
            return f"there is no sheet like {expected[0]}, and no cell elsewhere has its labels"
        return "no cell has its labels"

    def _choose(self, table: Input, live: list[Match], found: list[Match], expected: bool) -> tuple[Finding, Entries]:
        entries, clashes = _narrowest(live)
        chosen = {_table_of(match) for match in entries.values()}
        # Formulas within a red table, such as the later years of migration, are black.
        beside = [m for m in found if not m.datum.colour and m.key not in entries and _table_of(m) in chosen]
        if not isinstance(table, Observed):
            entries = _narrowest(beside)[0] | entries
        first = next(iter(live)).datum
        axes = [axis_kind(axis) for axis in (table.rows, table.columns)]
        evidence = ["sheet name" if expected else "", "labels", *(f"{a} axis" for a in axes if a in ("age", "year"))]
        finding = Finding(table, Status.FOUND, ", ".join(filter(None, [*evidence, first.colour or "not coloured"])))
        if clashes:
            finding.rivals = _tables(clashes, apart=True)
            return finding.fail(Status.AMBIGUOUS, "several cells have its labels, and their values differ"), entries
        if not expected:
            finding.checks.append(f"it was found on {first.cell.sheet}, which is not where the guide has it")
        if self.coloured and not first.colour and table.in_model:
            finding.checks.append("its cells are not red")
        finding.also_read = {m.datum.cell for m in live if m.breadth == entries[m.key].breadth and m != entries[m.key]}
        taken = {match.datum.cell for match in entries.values()} | finding.also_read
        finding.rivals = _tables(m for m in found if m.datum.cell not in taken and _table_of(m) not in chosen)
        if not is_matrix(table) and any(match.breadth >= 1000 for match in entries.values()):
            finding.evidence += "; one value serves several of our cells"
        return finding, entries

    def texts(self, sheet: str, words: Sequence[str]) -> Position | None:
        """Where these labels stand in a row."""
        values = self.source.values(sheet)
        starts = (at for at, value in values.items() if value == words[0])
        return next(
            (at for at in starts if all(values.get((at[0], at[1] + k)) == w for k, w in enumerate(words))), None
        )


def _colour_of(table: Input) -> str:
    return "blue" if isinstance(table, Observed) else "red"


def _table_of(match: Match) -> tuple[object, ...]:
    context = match.datum.context
    return context.sheet, context.anchor, context.headings


def _narrowest(found: Iterable[Match]) -> tuple[Entries, list[Match]]:
    """The most closely labelled cell for each place, and those that are as close as another but differ from it."""
    by_key = defaultdict(list)
    for match in found:
        by_key[match.key].append(match)
    entries, clashes = {}, []
    for key, rivals in by_key.items():
        best = entries[key] = min(rivals, key=lambda match: match.breadth)
        equals = [match for match in rivals if match.breadth == best.breadth]
        if any(match.datum.value != best.datum.value for match in equals):
            clashes += equals
    return entries, clashes


def _tables(found: Iterable[Match], apart: bool = False) -> list[Area]:
    """With `apart`, rivals for the same place are parted even within one table."""
    cells: dict[object, list[Cell]] = defaultdict(list)
    seen: dict[object, int] = defaultdict(int)
    for match in found:
        seen[_table_of(match), match.key] += apart
        cells[_table_of(match), seen[_table_of(match), match.key]].append(match.datum.cell)
    return sorted({around(each) for each in cells.values()})
