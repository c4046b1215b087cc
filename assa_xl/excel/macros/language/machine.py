"""The statements that pyOpenVBA lacks, or runs otherwise than VBA does."""

import operator
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from pyopenvba.exceptions import VBAUnsupportedError
from pyopenvba.interpreter import EMPTY, NOTHING, VBAArray, VBAInt, VBAObject
from pyopenvba.interpreter import _ast as tree
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._runtime import (
    Assignable,
    Slot,
    _ExitSignal,
    _GotoSignal,
    _label_index,
    _Signal,
)

from assa_xl.excel.macros.language import intrinsics, values
from assa_xl.excel.macros.language.procedures import Procedures, Return
from assa_xl.excel.macros.language.values import Element, Unknown, scalar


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


class Machine(Procedures):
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
            while (operator.ge if step < 0 else operator.le)(vba.to_number(counter.get()), limit):
                self._execute_block(statement.body, frame)
                counter.set(values.calculate("+", counter.get(), step, lambda: counter.declared == "Variant"))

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
        with suppress(Return):
            self._execute_block(frame.procedure.body, frame, start=start)
            raise _ExitSignal("sub")

    def _do_return(self, statement: Any, frame: Any) -> None:
        raise Return


@contextmanager
def _leaving(loop: str) -> Iterator[None]:
    try:
        yield
    except _ExitSignal as signal:
        if signal.what != loop:
            raise
