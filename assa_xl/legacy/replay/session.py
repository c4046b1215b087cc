"""An original that is open and running: its cells, and its buttons to press."""

import re
from collections.abc import Callable, Mapping, Sequence
from difflib import get_close_matches

from assa_xl.cells import Area, Cell, Document, Value
from assa_xl.errors import InputError, Problem, refuse
from assa_xl.excel.macros import Macros
from assa_xl.excel.recalc import Spreadsheet
from assa_xl.excel.xlsx.controls import Button
from assa_xl.legacy.replay.original import SAVE_AS_XLSM, Original

Edges = tuple[int, int, int, int]
MESSAGE = "showed the message"  # how a MsgBox is listed among what was passed over
_REMEDIES = {
    "no answer was given": "Give one with --answer.",
    "still running after the limit": "If it is only slow, raise --time-limit.",
}
_ON_CHANGE = re.compile(r"\bSub (Worksheet_Change|Workbook_SheetChange)\b", re.IGNORECASE)


class Cells(Spreadsheet):
    """`uncalculated` is set by whoever changes an input, and stays so until something is calculated.

    `not_cells` are the addresses that are names in an .xls. A macro that reaches one meant the name.
    """

    def __init__(self, document: Document, not_cells: Mapping[Edges, str]) -> None:
        self.uncalculated, self._not_cells = False, not_cells
        super().__init__(document)

    def _require_cells(self, edges: Edges) -> None:
        if name := self._not_cells.get(edges):
            raise refuse(name, f"this name of the .xls is now an address. Rename it in a copy, to _{name} for example")

    def read(self, area: Area) -> list[list[Value]]:
        self._require_cells(area[1:])
        return super().read(area)

    def put(self, sheet: str, top: int, left: int, rows: Sequence[Sequence[Value]]) -> None:
        self._require_cells((top, left, top, left))
        super().put(sheet, top, left, rows)

    def copy_values(self, source: Area, target: Cell) -> None:
        self._require_cells(source[1:])
        self._require_cells(target[1:] + target[1:])
        super().copy_values(source, target)

    def calculate(self, area: Area | None = None) -> None:
        self.uncalculated = False
        super().calculate(area)


class Session:
    """`on_press` hears of each button before it runs. With `state`, the cells start from there and not as saved."""

    def __init__(
        self, original: Original, seconds: float, answers: Sequence[str] = (), state: Document | None = None
    ) -> None:
        self.original, self.seconds, controls = original, seconds, original.controls
        self.cells = Cells(state or original, original.renamed.by_edges)
        self.macros = Macros(
            self.cells,
            original.modules,
            code_names=controls.code_names,
            tabs=controls.tabs,
            active=controls.active,
            selections=controls.selections,
            name=original.path.name,
            seconds=seconds,
        )
        self.macros.answers = list(answers)
        self.pressed: list[Button] = []
        self.on_press: Callable[[Button], None] = lambda _: None

    def scratch(self, seconds: float) -> "Session":
        """A copy as it now stands, to try a macro on."""
        return Session(self.original, min(seconds, self.seconds), self.macros.answers, self.cells)

    def press(self, button: Button) -> None:
        self.on_press(button)
        try:
            self.macros.run(button.macro, button.sheet or None, button.name or None)
        except InputError as error:
            advice = [remedy for cause, remedy in _REMEDIES.items() if cause in str(error)]
            first, *others = error.problems
            raise InputError([Problem(first.where, " ".join([first.message, *advice])), *others]) from None
        self.pressed.append(button)

    def change_handlers(self, sheet: str) -> list[str]:
        """The macros that Excel would run when someone types on the sheet."""
        sheets = self.original.controls.code_names
        own = (
            each for each in self.original.modules if each.kind == "document" and sheets.get(each.name, sheet) == sheet
        )
        return [f"{module.name}.{name}" for module in own for name in _ON_CHANGE.findall(module.source)]

    def macro_buttons(self) -> list[Button]:
        """Each macro as if it had a button, on no sheet."""
        return [Button(name.rpartition(".")[2], "", name) for name in self.macros.names()]

    def macros_called(self, name: str) -> list[str]:
        return [each for each in self.macros.names() if name.lower() in (each.lower(), _bare(each))]

    def distinct(self, buttons: Sequence[Button]) -> list[Button]:
        """One for each macro, however a button spells its name."""
        found: dict[str, Button] = {}
        for button in buttons:
            found.setdefault(next(iter(self.macros_called(button.macro)), button.macro), button)
        return list(found.values())

    def find(self, asked: str) -> Button:
        """By caption, by `Sheet!Caption`, or by the name of a macro."""
        where, buttons, macros = f"--press {asked}", self.original.buttons, self.macro_buttons()
        if not macros and not buttons:
            raise refuse(where, self.no_macros())
        called = self.macros_called(asked.strip())
        found = [each for each in buttons if _plain(asked) in (_plain(each.caption), _plain(label(each)))]
        if len({each.sheet for each in found}) > 1 and len(self.distinct(found)) == 1:
            # The same macro may act on whichever sheet its button is on.
            found = [each for each in found if each.sheet == self.original.controls.active] or found
        found = list({(each.macro, each.sheet): each for each in found}.values())
        found = found or [self._with_button(each) for each in macros if each.macro in called]
        if len(found) > 1:
            by_caption = len({label(each) for each in found}) == len(found) and all(each.sheet for each in found)
            choices = " or ".join(f'"{label(each) if by_caption else each.macro}"' for each in found)
            raise refuse(where, f"this could mean several buttons or macros. Give {choices}")
        if not found:
            known = {_plain(each.caption): each.caption for each in (*macros, *buttons)}
            close = " or ".join(f'"{known[each]}"' for each in get_close_matches(_plain(asked), known))
            hint = f"Did you mean {close}? " if close else ""
            raise refuse(where, f"there is no such button or macro. {hint}--list shows them all")
        if fault := self.fault(found[0]):
            raise refuse(where, fault)
        return found[0]

    def _with_button(self, macro: Button) -> Button:
        """A macro that has one button expects to start on that button's sheet."""
        own = [each for each in self.original.buttons if self.macros_called(each.macro) == [macro.macro]]
        return own[0]._replace(macro=macro.macro) if len(own) == 1 else macro

    def fault(self, button: Button) -> str:
        """Why it cannot be pressed, if so."""
        if not self.original.modules:
            return self.no_macros()
        if self.macros_called(button.macro) or button.macro.endswith("_Click"):
            return ""
        return f"its macro, {button.macro}, is not a Sub without arguments in this workbook"

    def no_macros(self) -> str:
        if self.original.source.is_xls:
            return f"no macros can be read in this workbook. Does it have those of Excel 95? {SAVE_AS_XLSM}"
        return "this workbook has no macros. An .xlsx never keeps them, so use the .xlsm or .xls that it came from"


def label(button: Button) -> str:
    return f"{button.sheet}!{button.caption}"


def _bare(macro: str) -> str:
    return macro.rpartition(".")[2].lower()


def _plain(caption: str) -> str:
    """A caption may break a line anywhere, and Windows leaves single quotes in an argument."""
    return re.sub(r"""[\s'"\u2018\u2019]+""", "", caption).casefold()
