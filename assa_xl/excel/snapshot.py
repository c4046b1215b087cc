"""A document held in dictionaries."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from assa_xl.cells import Block, DefinedName, Document, Position, Value
from assa_xl.excel.calc.features import Features, features_of
from assa_xl.excel.looks import Looks, looks_of


@dataclass
class Snapshot:
    """Sheets are keyed as the workbook spells them."""

    cells: dict[str, dict[Position, Value]]
    texts: dict[str, dict[Position, str]]
    names: list[DefinedName]
    settings: Features = field(default_factory=Features)
    appearance: dict[str, Looks] = field(default_factory=dict)

    @classmethod
    def of(cls, document: Document, sheets: Collection[str]) -> "Snapshot":
        """The other sheets are there, but empty."""
        every = document.sheet_names()
        return cls(
            {sheet: dict(document.values(sheet)) if sheet in sheets else {} for sheet in every},
            {sheet: dict(document.formulas(sheet)) if sheet in sheets else {} for sheet in every},
            list(document.defined_names()),
            features_of(document),
            {sheet: looks_of(document, sheet) for sheet in every if sheet in sheets},
        )

    def features(self) -> Features:
        return self.settings

    def looks(self, sheet: str) -> Looks:
        return self.appearance.get(sheet) or Looks()

    def sheet_names(self) -> Sequence[str]:
        return list(self.cells)

    def defined_names(self) -> Sequence[DefinedName]:
        return self.names

    def values(self, sheet: str) -> Mapping[Position, Value]:
        return self.cells[sheet]

    def formulas(self, sheet: str) -> Mapping[Position, str]:
        return self.texts[sheet]

    def write(self, blocks: Sequence[Block]) -> None:
        for block in blocks:
            cells, texts = self.cells[block.sheet], self.texts[block.sheet]
            for row, values in enumerate(block.rows, block.top):
                for column, value in enumerate(values, block.left):
                    if value is None or value != value:
                        cells.pop((row, column), None)
                    else:
                        cells[row, column] = float(value) if type(value) is int else value
                    if not block.cached:
                        texts.pop((row, column), None)
