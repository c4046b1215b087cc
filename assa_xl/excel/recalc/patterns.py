"""Formulas sorted into patterns: the same text but for the cells that it refers to."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from assa_xl.cells import Area
from assa_xl.excel.calc.catalogue import SELF_CONTAINED, VOLATILE
from assa_xl.excel.calc.limits import Unsupported
from assa_xl.excel.calc.names import Names
from assa_xl.excel.calc.syntax import (
    ArrayConstant,
    Call,
    Chain,
    Constant,
    Formula,
    Link,
    Name,
    Node,
    Range,
    Unary,
    parse,
    parse_cell,
    walk,
)

Reads: TypeAlias = tuple[int, ...]  # a formula's references in order, as places in `Patterns.areas`

# Text, a reference or a name. Starting with a plain set of characters makes the search three times as quick.
_TERM = re.compile(
    r"""( [$"'\\A-Za-z_\xa1-\uffff] (?<![\w.$\\\]\#].)
          (?: (?<=") [^"]*+ "
            | (?: (?<=') [^']*+ (?:''[^']*+)*+ ' | (?<!['"]) ) [\w.$\\!:]*+ (?![(\[]) ) )""",
    re.VERBOSE,
)
_STRETCHING = ("SUMIF", "AVERAGEIF", "LOOKUP")  # Excel may read past the end of their last range


@dataclass(eq=False)
class Pattern:
    """`columns` gives each reference's place in a formula's reads, by the id of its node.

    A `roaming` pattern may read other cells too, or give a new result each time. Without a `formula`, nothing is known.
    """

    formula: Formula | None = None
    columns: dict[int, int] = field(default_factory=dict)
    roaming: bool = True
    linked: bool = False  # it reads another file, and nothing of this one


class _Terms(dict[str, int]):
    """What each term of a sheet's formulas refers to; -1 if that is not one fixed area."""

    def __init__(self, patterns: "Patterns", home: str) -> None:
        self._patterns, self._home = patterns, home

    def __missing__(self, term: str) -> int:
        names = self._patterns.names
        area = Area.parse(term, self._home)
        if area and (sheet := names.spelt(area.sheet)):
            area = area if sheet == area.sheet else area._replace(sheet=sheet)
        else:
            try:
                area = _area(parse(term), names, self._home)
            except Unsupported:
                area = None
        self[term] = place = self._patterns.place(area) if area else -1
        return place


class Patterns:
    def __init__(self, names: Names) -> None:
        self.names = names
        self.areas: list[Area] = []
        self._places: dict[Area, int] = {}
        self._terms = {sheet: _Terms(self, sheet) for sheet in names.sheets}
        self._patterns: dict[tuple[str, ...], Pattern] = {}
        self._known: dict[str, dict[str, tuple[Pattern, Reads]]] = {sheet: {} for sheet in names.sheets}

    def place(self, area: Area) -> int:
        if (place := self._places.setdefault(area, len(self.areas))) == len(self.areas):
            self.areas.append(area)
        return place

    def mentions(self, name: str) -> bool:
        """Whether a formula or another name may depend on this one."""
        texts = (term for terms in self._terms.values() for term in terms)
        return any(name.lower() in text.lower() for text in texts)

    def of(self, sheet: str, text: str) -> tuple[Pattern, Reads]:
        """Only the first formula of a pattern is parsed."""
        if found := self._known[sheet].get(text):
            return found
        parts = _TERM.split(text)
        reads = tuple(map(self._terms[sheet].__getitem__, parts[1::2]))
        if -1 in reads:
            parts[1::2] = [term if place < 0 else "" for term, place in zip(parts[1::2], reads, strict=True)]
            key, reads = (sheet, "!", *parts), tuple(place for place in reads if place >= 0)
        else:
            key = tuple(parts[::2])
        if (pattern := self._patterns.get(key)) is None:
            pattern = self._patterns[key] = self._parsed(sheet, text, reads)
        found = self._known[sheet][text] = pattern, reads
        return found

    def _parsed(self, sheet: str, text: str, reads: Reads) -> Pattern:
        """The parser has the last word: if it sees other references than the quick search did, nothing is known."""
        try:
            formula = parse_cell(text)
        except (Unsupported, RecursionError):
            return Pattern()
        nodes = list(walk(formula.root))
        references = [node for node in nodes if isinstance(node, Range | Name)]
        if any(isinstance(node, Link) for node in nodes):
            return Pattern(linked=not references and not any(_roams(nodes, (Link,))))
        fixed = [(node, area) for node in references if (area := _area(node, self.names, sheet))]
        if [area for _, area in fixed] != [self.areas[place] for place in reads]:
            return Pattern()
        roaming = len(fixed) < len(references) or any(_roams(nodes, (Range, Name)))
        return Pattern(formula, {id(node): k for k, (node, _) in enumerate(fixed)}, roaming)


def _roams(nodes: list[Node], allowed: tuple[type, ...]) -> Iterator[bool]:
    for node in nodes:
        if isinstance(node, Call):
            yield node.function in VOLATILE or node.function not in SELF_CONTAINED
            yield node.function in _STRETCHING and len(node.arguments) == 3
        elif isinstance(node, Chain):
            yield ":" in node.operators
        elif isinstance(node, Unary):
            yield node.operator not in "(+-%@"
        else:
            yield not isinstance(node, (Constant, ArrayConstant, *allowed))


def _area(node: Node, names: Names, home: str) -> Area | None:
    try:
        if isinstance(node, Name):
            node = names.target(names.find(node, home))
            if not (isinstance(node, Range) and node.fixed and node.sheets):
                return None
        areas = names.areas(node, home) if isinstance(node, Range) else []
    except Unsupported:
        return None
    return areas[0] if len(areas) == 1 else None
