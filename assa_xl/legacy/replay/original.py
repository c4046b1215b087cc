"""An original as it was saved, with all that is needed to run it."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from assa_xl.cells import Block, Cell, DefinedName, Position, Value
from assa_xl.errors import Problem, refuse
from assa_xl.excel.calc.features import Features
from assa_xl.excel.macros import read_modules
from assa_xl.excel.xlsx.controls import Button
from assa_xl.legacy.reading.source import Legacy, open_legacy
from assa_xl.legacy.replay.small_grid import AddressNames, unwrapped

SAVE_AS_XLSM = "Saving it once as .xlsm in Excel is enough."
_CLICK = re.compile(r"^[ \t]*(?:Private |Public )?Sub (\w+)_Click\(\)", re.MULTILINE | re.IGNORECASE)


class Original:
    """A `Document`. That of an .xls has its own stored values, and the formulas of LibreOffice's copy.

    `problems` are what stops it from being run at all.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.source = source = open_legacy(path)
        if source.is_ours:
            raise refuse(path, "this is an assa-xl workbook, whose buttons call our model. Use assa-xl run instead.")
        package = source.as_package()
        if package is None:
            raise refuse(path, f"{source.why_no_formulas}. {SAVE_AS_XLSM}")
        self.package, self._features = package, source.features()
        self.controls, self.renamed = source.controls(), AddressNames(source.defined_names() if source.is_xls else ())
        modules = read_modules(source.data, str(path))
        self.modules = [module._replace(source=self.renamed.in_macros(module.source)) for module in modules]
        self.buttons = [*self.controls.buttons, *self._active_buttons()]
        self.problems = _lost_formulas(source) if source.is_xls else []
        if self._features.precision_as_displayed:
            message = "it is set to calculate with precision as displayed, which cannot be replayed. Switch that off"
            self.problems.append(Problem(str(path), f"{message} in a copy, under File > Options > Advanced."))

    def _active_buttons(self) -> list[Button]:
        """An ActiveX button names no macro: its sheet's module has a procedure named after it."""
        sheets = {module.lower(): sheet for module, sheet in self.controls.code_names.items()}
        return [
            Button(self.controls.captions.get((sheet, name), name), sheet, f"{module.name}.{name}_Click", name)
            for module in self.modules
            if (sheet := sheets.get(module.name.lower()))
            for name in _CLICK.findall(module.source)
        ]

    def sheet_names(self) -> Sequence[str]:
        return self.source.sheet_names()

    def features(self) -> Features:
        return self._features

    def defined_names(self) -> Sequence[DefinedName]:
        """xlrd spells out only fixed ranges and numbers, and gives #REF! for the rest."""
        if not self.source.is_xls:
            return self.source.defined_names()
        copied = {
            (name.name.lower(), name.scope): name._replace(target=unwrapped(name.target))
            for name in self.package.defined_names()
            if name.target
        }
        names = [
            copied.get((name.name.lower(), name.scope), name) if name.target == "#REF!" else name
            for name in self.source.defined_names()
        ]
        rename = self.renamed.in_formula
        return [DefinedName(rename(name), rename(target), scope) for name, target, scope in names]

    def formulas(self, sheet: str) -> Mapping[Position, str]:
        if not self.source.is_xls:
            return self.package.formulas(sheet)
        return {at: self.renamed.in_formula(text) for at, text in self.source.formulas(sheet).items()}

    def values(self, sheet: str) -> Mapping[Position, Value]:
        """In an .xls every formula has a result, and those that were left out are empty text."""
        values = self.source.values(sheet)
        return dict.fromkeys(self.source.formula_cells(sheet), "") | dict(values) if self.source.is_xls else values

    def write(self, blocks: Sequence[Block]) -> None:
        self.source.write(blocks)


def _lost_formulas(source: Legacy) -> list[Problem]:
    return [
        Problem(str(Cell(sheet, *at)), f"LibreOffice could not read this formula of the .xls. {SAVE_AS_XLSM}")
        for sheet in source.sheet_names()
        for at in sorted(source.formula_cells(sheet) - source.formulas(sheet).keys())
    ]
