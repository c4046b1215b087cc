"""The modules of a workbook, and what each name in them stands for. Running and surveying both ask here."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from pyopenvba.exceptions import VBACompileError
from pyopenvba.interpreter import HostBridge, ModuleRuntime, VBAObject
from pyopenvba.interpreter import _ast as tree
from pyopenvba.interpreter._inventory import members_of
from pyopenvba.interpreter._runtime import UNRESOLVED, vba_constant

from assa_xl.errors import Problem
from assa_xl.excel.macros.language import intrinsics, syntax
from assa_xl.excel.macros.modules import Module

_ENUMERATION = re.compile(r"^[ \t]*(?:Public |Private )?Enum +(\w+)", re.IGNORECASE | re.MULTILINE)
_PROCEDURE = re.compile(r"\s*(?:(Private) |Public |Friend )?(?:Static )?(Sub|Function|Property \w+) +(\w+)", re.I)
_CONTROL = re.compile(r'^Attribute VB_Control = "(\w+)', re.MULTILINE)
_QUOTED_LENGTH = 160


class Binding(NamedTuple):
    """`kind` and `subject`: a variable's declaration; a constant's type and expression; a procedure; the object of
    which the name is a member; a value; an intrinsic function; or why the name is refused."""

    kind: str
    subject: Any = None
    code: "Code | None" = None
    public: bool = True


class Code(ModuleRuntime):
    """One module. `owner` is the sheet or workbook whose code it is. `fault` says why it does not compile."""

    def __init__(self, module: Module, enumerations: set[str], owner: VBAObject | None) -> None:
        self.kind, self.owner, self.lines = module.kind, owner, syntax.visible_lines(module.source)
        self.fault: Problem | None = None
        self.declared: dict[str, Binding] = {}
        self.name = module.name
        try:
            parsed = syntax.parse(self.lines, enumerations)
            self.any_case, self.base = parsed.option_compare_text, parsed.option_base
        except (VBACompileError, RecursionError, ValueError, LookupError, ArithmeticError) as error:
            line = re.search(r"\d+$", getattr(error, "where", ""))
            reason = getattr(error, "message", "it is too involved to read")
            self.fault = self.problem(int(line[0]) if line else 1, f"the module does not compile: {reason}")
            parsed, self.any_case, self.base = self._outline(), False, 0
        parsed.name = module.name
        super().__init__(parsed, None)
        self._declare()
        for control in _CONTROL.findall(module.source):
            self.declared[control.lower()] = Binding("refused", f"the ActiveX control {control} is not supported")

    def initialise(self) -> None:
        """Variables and constants are made when first used, so that a module that is not needed costs nothing."""

    def where(self, line: int) -> str:
        return f"{self.name}, line {line}"

    def quote(self, line: int) -> str:
        text = ""
        for part in self.lines[line - 1 : line + 24]:
            text += part.strip()
            if not text.endswith(" _"):
                break
            text = text[:-1]
        return f"`{printable(text)}`"

    def problem(self, line: int, reason: str) -> Problem:
        return Problem(self.where(line), f"cannot run {self.quote(line)}: {printable(reason, 400).rstrip('.')}.")

    def _outline(self) -> tree.Module:
        """What other modules may be asking for, so that they stop and do not take it for a variable of their own."""
        outline = tree.Module()
        for number, line in enumerate(self.lines, 1):
            if found := _PROCEDURE.match(line):
                kind, scope = "sub" if found[2].lower() == "sub" else "function", "private" if found[1] else "public"
                outline.procedures.append(tree.Procedure(kind=kind, name=found[3], scope=scope, line=number))
            elif not outline.procedures and not re.match(r"\s*(?:Dim|Private|Option)\b", line, re.IGNORECASE):
                refused = Binding("refused", f"it needs {self.name}, which does not compile")
                self.declared |= dict.fromkeys(re.findall(r"\w+", line.partition("'")[0].lower()), refused)
        return outline

    def _declare(self) -> None:
        def add(name: str, kind: str, subject: object, scope: str) -> None:
            self.declared[name.lower()] = Binding(kind, subject, self, scope != "private")

        for group in self.parsed.variables:
            for variable in group.decls:
                add(variable.name, "variable", variable, group.scope)
        for constants in self.parsed.constants:
            is_public = re.match(r"\s*(?:Public|Global)\b", self.lines[constants.line - 1], re.IGNORECASE)
            for name, declared, expression in constants.names:
                add(name, "constant", (declared, expression), "public" if is_public else "private")
        for enumeration in self.parsed.enums:
            add(enumeration.name, "module", self, enumeration.scope)
            following: tree.Expr = tree.Literal(value=0)
            for name, given in enumeration.members:
                add(name, "constant", ("Long", given or following), enumeration.scope)
                following = tree.Binary(op="+", left=tree.Name(name=name.lower()), right=tree.Literal(value=1))
        for procedure in self.parsed.procedures:
            add(procedure.name, "procedure", procedure, procedure.scope)
        for procedure in self.parsed.procedures:
            if procedure.kind in ("let", "set"):
                add(procedure.name, "refused", "Property Let and Property Set are not supported", procedure.scope)
        for declare in self.parsed.declares:
            add(declare.name, "refused", f"it calls {declare.library}, and {intrinsics.REACHES_OUT}", "public")


class Project:
    def __init__(self, modules: Sequence[Module], host: HostBridge, owners: Mapping[str, VBAObject]) -> None:
        enumerations = {name.lower() for module in modules for name in _ENUMERATION.findall(module.source)}
        self.host, self.owners = host, owners
        self._foreign = {module.name.lower(): module for module in modules if module.kind in ("class", "form")}
        self.modules = {
            module.name.lower(): Code(module, enumerations, owners.get(module.name.lower()))
            for module in modules
            if module.name.lower() not in self._foreign
        }
        self.types = {name: (code, one) for code in self.modules.values() for name, one in code.types.items()}
        self._found: dict[tuple[Code | None, str], Binding | None] = {}
        for code in self.modules.values():
            if code.owner:
                code.owner.vba_document = code

    def find(self, code: Code | None, name: str) -> Binding | None:
        """A name that is not a procedure's own. With no `code`, as in `VBA.Left`, only the libraries are searched."""
        if (code, name) not in self._found:
            self._found[code, name] = (code and self._in_modules(code, name)) or self._in_libraries(name)
        return self._found[code, name]

    def _in_modules(self, code: Code, name: str) -> Binding | None:
        if name in code.declared:
            return code.declared[name]
        if code.kind == "document":
            if code.owner is None:
                if name == "me" or name in members_of("Worksheet", "excel") or name == "_evaluate":
                    return Binding("refused", f"the sheet to which {code.name} belongs is not known")
            elif name == "me":
                return Binding("value", code.owner)
            elif code.owner.vba_member(name) or name in members_of(code.owner.vba_type_name, "excel"):
                return Binding("member", code.owner)
        others = [other.declared.get(name) for other in self.modules.values() if other.kind == "standard"]
        public = [binding for binding in others if binding and binding.public]
        if len(public) > 1 and any(binding.kind != "refused" for binding in public):
            return Binding("refused", f"more than one module has something called {name}")
        if public:
            return public[0]
        if name in self.owners:
            return Binding("value", self.owners[name])
        if name in self.modules:
            return Binding("module", self.modules[name])
        if foreign := self._foreign.get(name):
            return Binding("refused", f"{foreign.name} is a {foreign.kind} module, which is not supported")
        return None

    def _in_libraries(self, name: str) -> Binding | None:
        if name in intrinsics.ALLOWED:
            return Binding("intrinsic")
        if name in intrinsics.REFUSED:
            return Binding("refused", intrinsics.refusal(name))
        if name in ("vba", "excel"):
            return Binding("module")
        if name in ("err", "debug"):
            return Binding(name)
        if self.host.has_global_member(name):
            return Binding("member", self.host.global_object("application"))
        for value in (vba_constant(name), self.host.constant(name)):
            if value is not UNRESOLVED:
                return Binding("value", value)
        return None


def printable(text: str, length: int = _QUOTED_LENGTH) -> str:
    """A stranger's text, fit for one line of a terminal."""
    shown = "".join(character if character.isprintable() else " " for character in text[:length])
    return shown + ("..." if len(text) > length else "")
