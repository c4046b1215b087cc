"""Calling procedures, handling errors, and the stop that names the module, line and text."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from pyopenvba.exceptions import VBACompileError, VBAError, VBARuntimeError, VBAUnsupportedError
from pyopenvba.interpreter import EMPTY, VBAObject, method
from pyopenvba.interpreter import _ast as tree
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._runtime import (
    Slot,
    _EndSignal,
    _GotoSignal,
    _label_index,
    _ResumeSignal,
    _Signal,
)

from assa_xl.errors import InputError, Problem
from assa_xl.excel.calc.limits import Unsupported
from assa_xl.excel.macros.language import values
from assa_xl.excel.macros.language.expressions import Expressions
from assa_xl.excel.macros.language.limits import Limits
from assa_xl.excel.macros.language.project import Code, Project, printable
from assa_xl.excel.macros.language.syntax import walk

# Errors that are likelier to be a gap of ours than the macro's own, so that On Error must not hide them.
UNTRAPPED = frozenset({7, 28, 35, 424, 438, 446, 448, 449, 450, 451})
_BLOCKS = (tree.If, tree.For, tree.ForEach, tree.DoLoop, tree.WhileLoop, tree.With, tree.SelectCase)
_LIBRARY_FAULTS = (ArithmeticError, ValueError, TypeError, LookupError, AttributeError, MemoryError, re.error)


class Stop(InputError):
    """A refusal that already names its line."""


class Return(_Signal):
    pass


class Procedures(Expressions):
    def __init__(self, project: Project, limits: Limits, ask: Callable[[str], str]) -> None:
        super().__init__(project, limits)
        self.ask, self.used_chance = ask, False
        self.debug = _Debug()
        self.passed_over: list[Problem] = []
        self.looking: str | None = None  # why nothing but appearance may change just now
        self._own_from = 0  # while looking, the depth from which a procedure's own variables may change
        self._line = 0
        self._noted: set[tuple[object, int]] = set()
        self._declarations: dict[int, list[Any]] = {}
        self._handlers = self.statement_handlers()

    def pass_over(self, what: str | None = None) -> None:
        if self.frames and (self.frames[-1].module, self._line) not in self._noted:
            code: Any = self.frames[-1].module
            self._noted.add((code, self._line))
            message = printable(what, 400) if what else f"{code.quote(self._line)} affects only appearance"
            self.passed_over.append(Problem(code.where(self._line), f"{message}."))

    @contextmanager
    def only_looking(self, reason: str) -> Iterator[None]:
        """For code that Excel would run an unknown number of times."""
        before = self.looking, self._own_from
        self.looking, self._own_from = reason, len(self.frames)
        try:
            yield
        finally:
            self.looking, self._own_from = before

    def enter(self, code: Code, procedure: tree.Procedure, arguments: list[Any]) -> Any:
        """Run a procedure from outside: for a button, or for a formula, perhaps in the middle of a macro."""
        outermost, error = not self.frames, (self.err.number, self.err.description)
        try:
            with self.limits.timed():
                return self.call(procedure, code, arguments, {})
        except _EndSignal:
            if not outermost:
                raise Stop(
                    [code.problem(procedure.line, "End is not supported in an event or a cell's function")]
                ) from None
            for module in self.project.modules.values():
                module.variables.clear()
                module.statics.clear()
            return None
        except (_Signal, VBAUnsupportedError, VBACompileError) as failure:
            reason = getattr(failure, "message", "it jumps to a place that it cannot reach")
            raise Stop([code.problem(procedure.line, reason)]) from None
        finally:
            self.err.number, self.err.description = error

    def call(self, procedure: Any, module: Any, args: Any, named: Any, *, me: object = None) -> Any:
        if module.fault:
            raise Stop([module.fault])
        line = self._line
        try:
            return super().call(procedure, module, args, named)
        except (_ResumeSignal, Return):
            raise VBAUnsupportedError("Resume or Return has no place that we can go back to") from None
        finally:
            self._line = line

    def _by_value(self, given: object) -> object:
        return values.copied(given.get() if isinstance(given, Slot) else given, self.limits)

    def _declare_locals(self, frame: Any, body: Any) -> None:
        """VBA makes them all on entry, wherever they stand."""
        procedure = frame.procedure
        if id(procedure) not in self._declarations:
            self._declarations[id(procedure)] = [one for one in walk(body) if type(one) in (tree.Dim, tree.ConstDecl)]
        if procedure.returns.lower() in self.project.types:
            frame.locals[procedure.name.lower()] = self.variable(tree.VarDecl(declared=procedure.returns), frame)
        for statement in self._declarations[id(procedure)]:
            self._guarded(Procedures._declare, statement, frame)

    def _declare(self, statement: Any, frame: Any) -> None:
        if isinstance(statement, tree.ConstDecl):
            super()._do_const(statement, frame)
        for variable in getattr(statement, "decls", ()):
            self.declare(variable, frame, statement.static or frame.procedure.static)

    def _do_const(self, statement: Any, frame: Any) -> None:
        pass

    _do_dim = _do_const

    def _execute_block(self, body: Any, frame: Any, *, start: int = 0) -> None:
        if not body:
            self.limits.tick()
        super()._execute_block(body, frame, start=start)

    def _execute(self, statement: Any, frame: Any) -> None:
        self._guarded(self._handlers[type(statement)], statement, frame)

    def _guarded(self, action: Callable[..., None], statement: Any, frame: Any) -> None:
        self._line = line = statement.line
        try:
            self.limits.tick()
            action(self, statement, frame)
        except (VBAError, Unsupported, *_LIBRARY_FAULTS) as failure:
            if isinstance(failure, Stop) or failure is self.limits.interruption:
                raise
            if isinstance(failure, VBARuntimeError):
                if not failure.where:
                    reason = f"VBA error {failure.number}, {failure.description}"
                    failure.where, failure.message = (
                        frame.module.where(line),
                        frame.module.problem(line, reason).message,
                    )
                if failure.number in UNTRAPPED:
                    raise Stop([Problem(failure.where, failure.message)]) from None
                raise
            if isinstance(failure, InputError):
                raise Stop([frame.module.problem(line, "it meets what follows"), *failure.problems]) from None
            reason = f"it {failure}" if isinstance(failure, Unsupported) else "this use is not supported"
            raise Stop([frame.module.problem(line, getattr(failure, "message", reason))]) from failure

    def _handle(self, failure: Any, frame: Any, statement: Any) -> str:
        if frame.in_handler or frame.handler == "none":
            return "raise"
        self._line = statement.line
        self.pass_over(f"{frame.module.quote(statement.line)} gave error {failure.number}, which its On Error handles")
        if frame.handler == "goto" and _label_index(frame.procedure.body, frame.handler_label) is None:
            self.err.capture(failure)
            frame.in_handler = True
            raise _GotoSignal(frame.handler_label)
        try:
            outcome = super()._handle(failure, frame, statement)
        except VBARuntimeError:
            frame.handler = "none"  # an error within the handler goes to the caller
            raise
        if outcome == "next" and isinstance(statement, _BLOCKS):
            if not isinstance(statement, tree.If) or len(statement.branches) > 1:
                raise Stop([Problem(failure.where, failure.message)])
            self._execute_block(statement.branches[0].body, frame)  # to VBA, this is the next statement
        return outcome


class _Debug(VBAObject):
    @method
    def Print(self, *items: object) -> object:
        return EMPTY

    @method
    def Assert(self, Condition: object) -> object:
        if not vba.to_bool(Condition):
            raise VBAUnsupportedError("the assertion fails, which halts a macro in Excel too")
        return EMPTY
