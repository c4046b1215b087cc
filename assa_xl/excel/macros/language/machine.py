"""Statements and procedures, and the stop that names the module, line and text."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from pyopenvba.exceptions import VBAError, VBARuntimeError, VBAUnsupportedError
from pyopenvba.interpreter import EMPTY, NOTHING, VBAArray, VBAInt, VBAObject, method
from pyopenvba.interpreter import _ast as tree
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._runtime import (
    Assignable,
    Slot,
    _EndSignal,
    _ExitSignal,
    _GotoSignal,
    _label_index,
    _ResumeSignal,
    _Signal,
)

from assa_xl.errors import InputError, Problem
from assa_xl.excel.calc.limits import Unsupported
from assa_xl.excel.macros.language import intrinsics, values
from assa_xl.excel.macros.language.expressions import Expressions
from assa_xl.excel.macros.language.limits import Limits
from assa_xl.excel.macros.language.project import Code, Project, printable
from assa_xl.excel.macros.language.syntax import walk
from assa_xl.excel.macros.language.values import Element, Unknown, scalar

# Errors that are likelier to be a gap of ours than the macro's own, so that On Error must not hide them.
UNTRAPPED = frozenset({7, 28, 35, 424, 438, 446, 448, 449, 450, 451})
_BLOCKS = (tree.If, tree.For, tree.ForEach, tree.DoLoop, tree.WhileLoop, tree.With, tree.SelectCase)
_LIBRARY_FAULTS = (ArithmeticError, ValueError, TypeError, LookupError, AttributeError, MemoryError, re.error)


class Stop(InputError):
    """A refusal that already names its line."""


class _Return(_Signal):
    pass


def refusal(statement: tree.Stmt) -> str | None:
    """Why a statement can never be run."""
    if isinstance(statement, tree.Unsupported):
        inside = statement.reason in ("LSet", "RSet", "Implements")
        return f"{statement.reason} is not supported" if inside else intrinsics.REACHES_OUT
    if isinstance(statement, tree.Stop):
        return "Stop halts a macro in Excel too"
    if isinstance(statement, tree.RaiseEvent) or (isinstance(statement, tree.OnGoto) and statement.gosub):
        return "this statement is not supported"
    return None


class Machine(Expressions):
    def __init__(self, project: Project, limits: Limits, ask: Callable[[str], str]) -> None:
        super().__init__(project, limits)
        self.ask, self.used_chance = ask, False
        self.debug = _Debug()  # type: ignore[assignment]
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
        outermost, error = not self.frames, dict(vars(self.err))
        try:
            with self.limits.timed():
                return self.call(procedure, code, arguments, {})
        except _EndSignal:
            if not outermost:
                raise Stop(
                    [code.problem(procedure.line, "End in a function that a cell uses is not supported")]
                ) from None
            for module in self.project.modules.values():
                module.variables.clear()
                module.statics.clear()
            return None
        except (_Signal, VBAUnsupportedError) as failure:
            reason = getattr(failure, "message", "it jumps to a place that it cannot reach")
            raise Stop([code.problem(procedure.line, reason)]) from None
        finally:
            vars(self.err).update(error)

    def call(self, procedure: Any, module: Any, args: Any, named: Any, *, me: object = None) -> Any:
        if module.fault:
            raise Stop([module.fault])
        line = self._line
        try:
            return super().call(procedure, module, args, named)
        except (_ResumeSignal, _Return):
            raise VBAUnsupportedError("Resume or Return has no place that we can go back to") from None
        finally:
            self._line = line

    def _by_value(self, given: object) -> object:  # type: ignore[override]
        return values.copied(given.get() if isinstance(given, Slot) else given, self.limits)

    def _declare_locals(self, frame: Any, body: Any) -> None:
        """VBA makes them all on entry, wherever they stand."""
        procedure = frame.procedure
        if id(procedure) not in self._declarations:
            self._declarations[id(procedure)] = [one for one in walk(body) if type(one) in (tree.Dim, tree.ConstDecl)]
        if procedure.returns.lower() in self.project.types:
            frame.locals[procedure.name.lower()] = self.variable(tree.VarDecl(declared=procedure.returns), frame)
        for statement in self._declarations[id(procedure)]:
            self._guarded(Machine._declare, statement, frame)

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

    def _do_unsupported(self, statement: Any, frame: Any) -> None:
        raise VBAUnsupportedError(refusal(statement) or "")

    _do_stop = _do_raise_event = _do_unsupported

    def _do_call(self, statement: Any, frame: Any) -> None:
        self.apply(statement.callee, statement.args, frame, used=False)

    def _do_assign(self, statement: Any, frame: Any) -> None:
        value, is_set = self.evaluate(statement.value, frame), statement.kind == "set"
        if is_set and not vba.is_object(value):
            raise vba.error(13)
        self.assign(statement.target, value if is_set else values.copied(scalar(value), self.limits), is_set, frame)

    def assign(self, target: Any, value: Any, is_set: bool, frame: Any) -> None:
        callee, arguments = (target.target, target.args) if type(target) is tree.Index else (target, None)
        is_local = type(callee) is tree.Name and callee.name in frame.locals
        if is_local or type(callee) not in (tree.Name, tree.Member):
            found = self.apply(callee, arguments, frame)
        else:
            binding = self.bind(callee, arguments, frame)
            if binding.kind == "member":
                return binding.subject.vba_set(callee.name, value, *self.arguments(arguments, frame), by_ref=is_set)
            found = self.use(binding, callee.name.lower(), arguments, frame)
            is_local = type(callee) is tree.Name and callee.name in frame.locals
        if isinstance(found, Slot):
            holds_object = found.declared == "Object" or found.declared not in vba.VAR_TYPES
            if is_set or not holds_object or isinstance(value, values.Record):
                if (
                    self.looking
                    and not isinstance(value, Unknown)
                    and not (is_local and len(self.frames) > self._own_from)
                ):
                    raise VBAUnsupportedError(self.looking)
                if isinstance(value, Unknown) and not isinstance(found, Element):
                    found.value = value
                    return None
                return found.set(value)
            found = found.get()
        if found is NOTHING:
            raise vba.error(91)
        if not isinstance(found, VBAObject):
            raise VBAUnsupportedError("it assigns to something that is not a variable")
        return found.vba_set("Value", value)

    def resolve_target(self, expression: Any, frame: Any) -> Assignable:
        return Assignable(
            lambda value, is_set: self.assign(expression, value, is_set, frame),
            lambda: self.evaluate(expression, frame),
        )

    def _do_redim(self, statement: Any, frame: Any) -> None:
        for variable in statement.decls:
            name = tree.Name(name=variable.name.lower())
            binding = self.project.find(frame.module, name.name)
            if name.name not in frame.locals and not (binding and binding.kind == "variable"):
                self.declare(tree.VarDecl(name.name), frame, frame.procedure.static)
            slot, bounds = self._evaluate(name, frame), self.bounds(variable, frame)
            old = slot.get() if isinstance(slot.get(), VBAArray) else VBAArray([], items=[])
            declared = old.element_type if variable.declared == "Variant" else variable.declared
            if any(high < low for low, high in bounds):
                raise vba.error(9)
            new = self.array(bounds, declared, frame)
            if statement.preserve and old.bounds:
                if old.bounds[:-1] != bounds[:-1] or old.bounds[-1][0] != bounds[-1][0]:
                    raise vba.error(9)
                new.items[: len(old.items)] = old.items[: len(new.items)]
            slot.set(new)

    def _do_erase(self, statement: Any, frame: Any) -> None:
        for name in statement.names:
            slot = self._evaluate(name, frame)
            old = slot.get()
            slot.set(self.array(old.bounds if old.fixed else [], old.element_type, frame))
            slot.get().fixed = old.fixed

    def _do_for(self, statement: Any, frame: Any) -> None:
        """The limit and step are read once, in the counter's type."""
        nodes = statement.start, statement.limit, statement.step or tree.Literal(value=VBAInt(1, "Integer"))
        numbers = [vba.to_number(self.evaluate(node, frame)) for node in nodes]
        counter = self._evaluate(statement.target, frame)
        start, limit, step = (vba.to_number(vba.coerce(number, counter.declared)) for number in numbers)
        counter.set(start)
        with _leaving("for"):
            while (
                (now := vba.to_number(counter.get())) >= limit
                if step < 0
                else (now := vba.to_number(counter.get())) <= limit
            ):
                self._execute_block(statement.body, frame)
                now = counter.get()
                counter.set(values.calculate("+", now, step, lambda: counter.declared == "Variant"))

    def _do_for_each(self, statement: Any, frame: Any) -> None:
        subject = self.evaluate(statement.collection, frame)
        if isinstance(subject, Unknown):
            self.assign(statement.target, subject, True, frame)
            with self.only_looking("a loop over charts or shapes may change only their appearance"):
                try:
                    return self._execute_block(statement.body, frame)
                except _Signal:
                    subject.vba_value()
        if not isinstance(subject, VBAArray | VBAObject):
            raise vba.error(91 if subject is NOTHING else 13)
        with _leaving("for"):
            for item in subject.items if isinstance(subject, VBAArray) else subject.vba_iterate():
                self.assign(statement.target, values.copied(item, self.limits), True, frame)
                self._execute_block(statement.body, frame)
            counter = self._evaluate(statement.target, frame)
            counter.set(EMPTY if counter.declared == "Variant" else NOTHING)
        return None

    def _do_select(self, statement: Any, frame: Any) -> None:
        subject = self.value_of(statement.subject, frame)

        def holds(symbol: str, node: Any) -> bool:
            other = self.value_of(node, frame)
            return vba.to_bool(self.operate(symbol, subject, other, (statement.subject, node), frame))

        for block in statement.blocks:
            for case in block.clauses:
                if (
                    holds(">=", case.value) and holds("<=", case.upper)
                    if case.upper
                    else holds(case.op or "=", case.value)
                ):
                    return self._execute_block(block.body, frame)
        return self._execute_block(statement.otherwise or [], frame)

    def _do_goto(self, statement: Any, frame: Any) -> None:
        start = _label_index(frame.procedure.body, statement.label)
        if not statement.gosub:
            raise _GotoSignal(statement.label)
        if start is None:
            raise VBAUnsupportedError("GoSub to a label within a block is not supported")
        with suppress(_Return):
            self._execute_block(frame.procedure.body, frame, start=start)
            raise _ExitSignal("sub")

    def _do_return(self, statement: Any, frame: Any) -> None:
        raise _Return


@contextmanager
def _leaving(loop: str) -> Iterator[None]:
    try:
        yield
    except _ExitSignal as signal:
        if signal.what != loop:
            raise


class _Debug(VBAObject):
    @method
    def Print(self, *items: object) -> object:
        return EMPTY

    @method
    def Assert(self, Condition: object) -> object:
        if not vba.to_bool(Condition):
            raise VBAUnsupportedError("the assertion fails, which halts a macro in Excel too")
        return EMPTY
