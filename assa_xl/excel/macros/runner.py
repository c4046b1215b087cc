"""Joins the interpreter to a spreadsheet: buttons, events, and functions in cells."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from pyopenvba.exceptions import VBARuntimeError, VBAUnsupportedError
from pyopenvba.interpreter import MISSING, VBAObject
from pyopenvba.interpreter import _ast as tree

from assa_xl.cells import Area, Cell
from assa_xl.errors import Problem, refuse
from assa_xl.excel.calc.values import VALUE, Result
from assa_xl.excel.macros.language.limits import Limits
from assa_xl.excel.macros.language.machine import Machine
from assa_xl.excel.macros.language.procedures import UNTRAPPED, Stop
from assa_xl.excel.macros.language.project import Code, Project, printable
from assa_xl.excel.macros.modules import Module
from assa_xl.excel.macros.objects import functions
from assa_xl.excel.macros.objects.application import Application, Host
from assa_xl.excel.macros.objects.ranges import Range
from assa_xl.excel.macros.objects.session import Areas, Session
from assa_xl.excel.macros.objects.sheets import Chart, Workbook, Worksheet
from assa_xl.excel.macros.survey import survey
from assa_xl.excel.recalc import Spreadsheet

_HANDLER = re.compile(r"(?:workbook_sheet|worksheet_|chart_)(change|calculate|selectionchange|(?:de)?activate)")
_WORKBOOK_BASE = '"0{00020819-'


class Macros:
    """Making one runs nothing, but lets the sheet's formulas call the functions that are written in VBA.

    `code_names` gives the sheet of each sheet's module, and `tabs` all sheets in order, chart sheets too. `name` is
    the file's. `seconds` limits each run. `answers` are taken in turn by InputBox, and by a MsgBox that asks.
    """

    def __init__(
        self,
        sheet: Spreadsheet,
        modules: Sequence[Module],
        *,
        code_names: Mapping[str, str],
        tabs: Sequence[str],
        active: str,
        selections: Mapping[str, Area],
        name: str,
        seconds: float,
    ) -> None:
        self.on_step: Callable[[], None] = lambda: None
        self.answers: list[str] = []
        self._session = session = Session(sheet, name, active, selections)
        session.tabs = {tab.lower(): (Worksheet if sheet.names.spelt(tab) else Chart)(session, tab) for tab in tabs}
        session.application, session.workbook = Application(session), Workbook(session)
        session.run, session.fire = self._run_within, self._fire
        books = [one.name for one in modules if _WORKBOOK_BASE in one.source or one.name.lower() == "thisworkbook"]
        owners: dict[str, VBAObject] = {book.lower(): session.workbook for book in books}
        owners |= {code.lower(): own for code, tab in code_names.items() if (own := session.tabs.get(tab.lower()))}
        self._project = Project(modules, Host(session.application), owners)
        self._limits = Limits(seconds, lambda: self.on_step())
        self._machine = session.machine = Machine(self._project, self._limits, self._ask)
        self.passed_over = self._machine.passed_over
        self._handlers: dict[str, list[tuple[Code, tree.Procedure]]] = {}
        for code, procedure in self._procedures():
            if code.kind == "document" and (event := _HANDLER.fullmatch(procedure.name.lower())):
                self._handlers.setdefault(event[1], []).append((code, procedure))
            elif code.kind == "standard" and procedure.kind == "function":
                function = partial(self._in_cell, code, procedure)
                if procedure.scope != "private" or procedure.name.upper() not in sheet.functions:
                    sheet.functions[procedure.name.upper()] = function
                sheet.functions[f"{code.name}.{procedure.name}".upper()] = function

    @property
    def used_chance(self) -> bool:
        """Whether VBA's Rnd has been called."""
        return self._machine.used_chance

    def names(self) -> list[str]:
        """The macros that could be given to a button."""
        return [
            f"{code.name}.{procedure.name}"
            for code, procedure in self._procedures()
            if procedure.kind == "sub"
            and all(parameter.optional for parameter in procedure.params)
            and not procedure.name.lower().startswith(("workbook_", "worksheet_", "chart_"))
        ]

    def problems(self) -> list[Problem]:
        """All that could not be run, as far as the text shows."""
        return survey(self._project, self._session)

    def run(self, macro: str, sheet: str | None = None, caller: str | None = None) -> None:
        """As a click on the button `caller`, which stands on `sheet`."""
        session, limits, on_work = self._session, self._limits, self._session.sheet.on_work
        try:
            code, procedure = self._find(macro)
        except VBAUnsupportedError as reason:
            raise refuse(printable(macro), f"{reason.message}.") from None
        if sheet and sheet.lower() not in session.tabs:
            raise refuse(sheet, "there is no such sheet.")

        def working() -> None:
            limits.tick()
            limits.report(on_work)

        limits.restart()
        session.caller, session.sheet.on_work = caller, working
        try:
            if sheet:
                session.activate(session.tabs[sheet.lower()].name)
            self._handle(code, procedure, [])
        finally:
            session.sheet.on_work = on_work
            limits.restart()

    def _procedures(self) -> list[tuple[Code, tree.Procedure]]:
        return [(code, one) for code in self._project.modules.values() for one in code.parsed.procedures]

    def _find(self, macro: str) -> tuple[Code, tree.Procedure]:
        book, _, name = macro.strip().rpartition("!")
        if book not in ("", "[0]") and not self._session.is_own(book.strip("'")):
            raise VBAUnsupportedError(f"the macro is in another workbook, {printable(book)}")
        *module, name = name.strip("'").lower().split(".")[-2:]
        found = [
            (code, procedure)
            for code, procedure in self._procedures()
            if procedure.name.lower() == name and module in ([], [code.name.lower()])
        ]
        found = [one for one in found if one[0].kind == "standard"] or found
        found = [one for one in found if one[1].scope != "private"] or found
        if len(found) > 1:
            raise VBAUnsupportedError(f"there are several such macros; say which, as {found[0][0].name}.{name}")
        if not found:
            old = "Excel 4 macro sheets cannot be run" if self._procedures() else "it has no VBA that can be read"
            raise VBAUnsupportedError(f"the workbook has no such macro ({old})")
        return found[0]

    def _run_within(self, macro: str, arguments: list[Any]) -> Any:
        code, procedure = self._find(macro)
        return self._machine.call(procedure, code, arguments, {})

    def _ask(self, prompt: str) -> str:
        if not self.answers or self._session.in_cell:
            raise VBAUnsupportedError(f'it asks "{prompt}", and no answer was given')
        return self.answers.pop(0)

    def _fire(self, event: str, tab: str | None, areas: Areas) -> None:
        """Run the handlers as Excel would, the sheet's before the workbook's. No `tab` means that it is not known."""
        session = self._session
        if not session.events or event.lower() not in self._handlers:
            return
        handlers = sorted(self._handlers[event.lower()], key=lambda one: one[0].owner is session.workbook)
        for code, procedure in handlers:
            for sheet in [session.tabs[tab.lower()]] if tab else session.tabs.values():
                if code.owner not in (None, sheet, session.workbook):
                    continue
                arguments = [sheet] * (code.owner is session.workbook) + ([Range(session, areas)] if areas else [])
                if event == "Calculate" or not tab or code.owner is None:
                    with self._machine.only_looking(f"how often Excel runs {procedure.name} is not known"):
                        self._handle(code, procedure, arguments)
                else:
                    self._handle(code, procedure, arguments)

    def _handle(self, code: Code, procedure: tree.Procedure, arguments: list[Any]) -> None:
        """For a button or an event. An error halts Excel, whatever On Error says in the macro that caused the event."""
        try:
            self._machine.enter(code, procedure, arguments)
        except VBARuntimeError as failure:
            raise Stop([Problem(failure.where or code.where(procedure.line), failure.message)]) from None

    def _in_cell(self, code: Code, procedure: tree.Procedure, cell: Cell, arguments: list[Result]) -> Result:
        """As in Excel, an error that the function does not handle gives #VALUE!."""
        session = self._session
        before = session.caller, session.in_cell
        session.caller = Range(session, (session.sheet.array_at(cell) or Area(*cell, *cell[1:]),))
        session.in_cell = True
        try:
            values = [MISSING if one is None else functions.from_result(session, one) for one in arguments]
            return functions.to_result(session, self._machine.enter(code, procedure, values))
        except VBARuntimeError as failure:
            if failure.number not in UNTRAPPED - {449, 450}:
                return VALUE
            problems: Sequence[Problem] = [code.problem(procedure.line, failure.message)]
        except VBAUnsupportedError as failure:
            problems = [code.problem(procedure.line, failure.message)]
        except Stop as stop:
            problems = stop.problems
        finally:
            session.caller, session.in_cell = before
        raise Stop([*problems, Problem(str(cell), f"its formula calls {procedure.name}.")])
