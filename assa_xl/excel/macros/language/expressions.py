"""Names, calls and operators.

pyOpenVBA's own would share arrays between variables, leak one module's private variables into another, and pass
elements by value. Each gives a wrong number silently, so they are replaced. A variable, element or field evaluates
to its `Slot`, which is what assignment and ByRef need.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

from pyopenvba.exceptions import VBAUnsupportedError
from pyopenvba.interpreter import MISSING, NOTHING, Interpreter, VBAArray, VBAInt, VBAObject
from pyopenvba.interpreter import _ast as tree
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._runtime import Frame, Slot

from assa_xl.excel.macros.language import intrinsics, values
from assa_xl.excel.macros.language.limits import ITEM, Limits
from assa_xl.excel.macros.language.project import Binding, Code, Project
from assa_xl.excel.macros.language.syntax import FIXED_TEXT
from assa_xl.excel.macros.language.values import Element, Record, Unknown, scalar, whole

Arguments = Sequence[tree.Argument] | None  # None where a name has no brackets after it
_TYPED_MEMBERS = intrinsics.words("Row Column Count Index Name Address Number Description")


class Expressions(Interpreter):
    def __init__(self, project: Project, limits: Limits) -> None:
        super().__init__(project.host)
        self.project, self.limits = project, limits

    def value_of(self, node: Any, frame: Any) -> Any:
        return scalar(self.evaluate(node, frame))

    def evaluate(self, expression: Any, frame: Any, *, want_object: bool = False) -> Any:
        found = self._evaluate(expression, frame)
        return found.get() if isinstance(found, Slot) else found

    def _evaluate(self, node: Any, frame: Any) -> Any:
        kind = type(node)
        if kind is tree.Literal:
            return node.value
        if kind is tree.Name or kind is tree.Member:
            return self.apply(node, None, frame)
        if kind is tree.Index:
            return self.apply(node.target, node.args, frame)
        if kind is tree.Binary:
            return self._binary(node, frame)
        if kind is tree.Unary:
            value = self.value_of(node.operand, frame)
            if node.op == "(" or isinstance(value, Unknown):
                return value
            return vba.negate(value) if node.op == "-" else vba.logical_not(value)
        if kind is tree.NewExpr:
            return self.create(node.type_name)
        if kind is tree.TypeOfIs:
            value = self.evaluate(node.value, frame)
            return value if isinstance(value, Unknown) else vba.type_name(value).lower() == node.type_name.lower()
        raise VBAUnsupportedError("this kind of expression is not supported")

    def _binary(self, expression: Any, frame: Any) -> Any:
        sides = expression.left, expression.right
        read = self.evaluate if expression.op == "is" else self.value_of
        return self.operate(expression.op, read(sides[0], frame), read(sides[1], frame), sides, frame)

    def operate(self, symbol: str, left: Any, right: Any, sides: tuple[Any, Any], frame: Any) -> Any:
        def variants() -> tuple[bool, bool]:
            return self._is_variant(sides[0], frame), self._is_variant(sides[1], frame)

        if isinstance(left, Unknown) or isinstance(right, Unknown):
            return Unknown()
        if symbol == "is":
            return left is right
        if symbol not in values.OPERATORS:
            return values.compare(symbol, left, right, frame.module.any_case, variants)
        result = values.calculate(symbol, left, right, lambda: any(variants()))
        return self.limits.text(result) if type(result) is str else result

    def _is_variant(self, node: Any, frame: Any) -> bool:
        """Whether VBA's compiler would give the expression no type of its own."""
        if isinstance(node, tree.Unary):
            return self._is_variant(node.operand, frame)
        if isinstance(node, tree.Binary):
            return self._is_variant(node.left, frame) or self._is_variant(node.right, frame)
        indexed = isinstance(node, tree.Index)
        node = node.target if indexed else node
        if isinstance(node, tree.Member):
            fields = [field for _, record in self.project.types.values() for field in record.fields]
            typed = {field.name.lower() for field in fields if field.declared != "Variant"}
            return node.name.lower() not in typed | _TYPED_MEMBERS
        if not isinstance(node, tree.Name):
            return not isinstance(node, tree.Literal)
        binding = None if node.name in frame.locals else self.project.find(frame.module, node.name)
        if binding is None or binding.kind == "variable":
            slot = self.apply(node, None, frame)
            declared = slot.get().element_type if indexed and isinstance(slot.get(), VBAArray) else slot.declared
            return declared in ("Variant", "Object") or declared not in vba.VAR_TYPES
        if binding.kind == "procedure":
            return bool(binding.subject.returns == "Variant")
        return binding.kind == "member" or (binding.kind == "intrinsic" and node.name not in intrinsics.TYPED)

    def apply(self, callee: Any, arguments: Arguments, frame: Any, used: bool = True) -> Any:
        if type(callee) is tree.Name:
            slot = frame.locals.get(callee.name)
            if slot is not None and (arguments is None or callee.name != frame.procedure.name.lower()):
                return self._index(slot, arguments, frame)
        elif type(callee) is not tree.Member:
            return self._index(self._evaluate(callee, frame), arguments, frame)
        return self.use(self.bind(callee, arguments, frame), callee.name.lower(), arguments, frame, used)

    def bind(self, node: Any, arguments: Arguments, frame: Any) -> Binding:
        """What a name or a member stands for."""
        name = node.name.lower()
        if type(node) is tree.Name:
            if binding := self.project.find(frame.module, name):
                return binding
            if arguments is not None or frame.module.parsed.option_explicit:
                raise VBAUnsupportedError(f"{name} is not defined in this workbook")
            variable = tree.VarDecl(name, frame.procedure.attributes.get(name, "Variant"))
            self.declare(variable, frame, frame.procedure.static)
            return Binding("value", frame.locals[name])
        target = node.target
        while isinstance(target, tree.Unary) and target.op == "(":
            target = target.operand
        owner = self.evaluate(target, frame) if target else frame.with_stack[-1] if frame.with_stack else NOTHING
        if isinstance(owner, Record) and name in owner.fields:
            return Binding("value", owner.fields[name])
        code = owner if isinstance(owner, Code) else getattr(owner, "vba_document", None)
        binding = self.project.find(None, name) if owner is None else code and code.declared.get(name)
        if binding:
            return binding
        if isinstance(owner, VBAObject):
            return Binding("member", owner)
        if owner is NOTHING:
            raise vba.error(91)
        raise VBAUnsupportedError(f"what stands before .{node.name} is not an object that has it")

    def use(self, binding: Binding, name: str, arguments: Arguments, frame: Any, used: bool = True) -> Any:
        kind, subject, code, _ = binding
        if kind == "member":
            return subject.vba_get(name, *self.arguments(arguments, frame))
        if kind == "intrinsic":
            self.option_compare_text = frame.module.any_case
            if name == "len" and arguments and isinstance(arguments[0].value, tree.Name):
                found = self._evaluate(arguments[0].value, frame)
                if width := vba.STORAGE_WIDTH.get(found.declared if isinstance(found, Slot) else ""):
                    return VBAInt(width)
                return intrinsics.call(self, name, [self._by_value(found)], {}, used)
            return intrinsics.call(self, name, *self.arguments(arguments, frame), used)
        if kind == "refused":
            raise VBAUnsupportedError(subject)
        if code and kind == "procedure":
            if arguments and not subject.params and subject.kind != "sub":
                return self._index(self.call(subject, code, [], {}), arguments, frame)
            return self.call(subject, code, *self.arguments(arguments, frame, self._evaluate))
        if code and kind in ("variable", "constant"):
            subject = self._of_module(binding, code, name)
        elif kind in ("err", "debug"):
            subject = getattr(self, kind)
        return self._index(subject, arguments, frame)

    def arguments(
        self, arguments: Arguments, frame: Any, evaluate: Callable[[Any, Any], Any] | None = None
    ) -> tuple[list[Any], dict[str, Any]]:
        positional, named = [], {}
        for argument in arguments or ():
            value = MISSING if argument.value is None else (evaluate or self.evaluate)(argument.value, frame)
            if argument.name:
                named[argument.name] = value
            else:
                positional.append(value)
        return positional, named

    def _index(self, found: Any, arguments: Arguments, frame: Any) -> Any:
        if not arguments:
            return found
        value = found.get() if isinstance(found, Slot) else found
        positional, named = self.arguments(arguments, frame)
        if isinstance(value, VBAArray):
            return Element(value, list(map(whole, positional)))
        if isinstance(value, Unknown):
            return value
        if isinstance(value, VBAObject):
            return value.vba_get("Item", positional, named)
        raise vba.error(91 if value is NOTHING else 13)

    def _of_module(self, binding: Binding, code: Code, name: str) -> object:
        if binding.kind == "variable":
            if name not in code.variables:
                code.variables[name] = self.variable(binding.subject, Frame(tree.Procedure(), code))
            return code.variables[name]
        if name not in code.constants:
            declared, expression = binding.subject
            code.constants[name] = vba.coerce(self.evaluate_constant(expression, code), declared)
        return code.constants[name]

    def declare(self, variable: tree.VarDecl, frame: Any, static: bool) -> None:
        name = variable.name.lower()
        store = frame.module.statics.setdefault(frame.procedure.name, {}) if static else frame.locals
        if name not in store:
            store[name] = self.variable(variable, frame)
        frame.locals[name] = store[name]

    def variable(self, variable: Any, frame: Any) -> Slot:
        if variable.is_array:
            array = self.array(self.bounds(variable, frame), variable.declared, frame)
            array.fixed = bool(variable.bounds)
            return Slot(array)
        if getattr(variable, "as_new", False):
            return Slot(self.create(variable.declared), variable.declared)
        return Slot(self._initial(variable.declared, frame), variable.declared)

    def bounds(self, variable: Any, frame: Any) -> list[tuple[int, int]]:
        return [
            (whole(self.evaluate(low, frame)) if low else frame.module.base, whole(self.evaluate(high, frame)))
            for low, high in variable.bounds
        ]

    def array(self, bounds: list[tuple[int, int]], declared: str, frame: Any) -> VBAArray:
        """Without bounds, one that has not been given a size yet."""
        size = math.prod(max(high - low + 1, 0) for low, high in bounds) if bounds else 0
        array = self.limits.hold(VBAArray(bounds, element_type=declared, items=[]), ITEM * (size + 2))
        first = self._initial(declared, frame)
        is_record = isinstance(first, Record)
        array.items = [values.copied(first, self.limits) for _ in range(size)] if is_record else [first] * size
        return array

    def _initial(self, declared: str, frame: Any) -> object:
        if declared == FIXED_TEXT:
            raise VBAUnsupportedError(f"a {FIXED_TEXT} is not supported")
        if declared.lower() not in self.project.types:
            return vba.default_for(declared)
        self.limits.tick()
        own = frame.module.types.get(declared.lower())
        code, record = (frame.module, own) if own else self.project.types[declared.lower()]
        fields = {field.name.lower(): self.variable(field, Frame(tree.Procedure(), code)) for field in record.fields}
        return self.limits.hold(Record(fields), 2 * ITEM * (len(fields) + 1))

    def create(self, type_name_: str) -> object:
        if type_name_.lower() != "collection":
            raise VBAUnsupportedError(f"macros may make no object but a Collection, and this is a {type_name_}")
        return values.CountedCollection(self.limits)
