"""What could not be run, found from the text of the macros alone.

The class of an object is followed only as far as the text makes it plain. Where it is not plain, a member is reported
only if nothing at all has it, so that a macro that would run is never reported.
"""

from collections.abc import Iterator
from typing import Any

from pyopenvba.interpreter import _ast as tree

from assa_xl.errors import Problem
from assa_xl.excel.macros.language.intrinsics import REACHES_OUT, words
from assa_xl.excel.macros.language.machine import refusal
from assa_xl.excel.macros.language.project import Code, Project
from assa_xl.excel.macros.language.syntax import FIXED_TEXT, walk
from assa_xl.excel.macros.objects import base
from assa_xl.excel.macros.objects.application import Application
from assa_xl.excel.macros.objects.functions import WorksheetFunction
from assa_xl.excel.macros.objects.names import Name, Names
from assa_xl.excel.macros.objects.ranges import Range
from assa_xl.excel.macros.objects.session import Session
from assa_xl.excel.macros.objects.sheets import GROUPED, Chart, OnlyOne, Sheets, Window, Workbook, Worksheet

Classes = tuple[type[base.ExcelObject], ...]

_CLASSES: Classes = (Application, Workbook, Worksheet, Chart, Sheets, Window, OnlyOne, Range, Name, Names)
_OF_THE_LANGUAGE = words("Number Description Source Clear Raise Print Assert Add Remove Item Count")
_RANGES = words("""
    Range Cells Rows Columns Offset Resize End EntireRow EntireColumn CurrentRegion UsedRange ActiveCell RefersToRange
    Union Intersect""")
_GIVES: dict[str, Classes] = dict.fromkeys(_RANGES, (Range,)) | {
    **{"application": (Application,), "worksheetfunction": (WorksheetFunction,), "activewindow": (Window,)},
    **{"thisworkbook": (Workbook,), "activeworkbook": (Workbook,), "activesheet": (Worksheet, Chart)},
    **{"sheets": (Sheets,), "worksheets": (Sheets,), "selectedsheets": (Sheets,), "charts": (Sheets,)},
    **{"workbooks": (OnlyOne,), "windows": (OnlyOne,), "names": (Names,)},
}
_ITEMS: dict[str, Classes] = {"sheets": (Worksheet, Chart, Sheets), "worksheets": (Worksheet, Sheets)}
_ITEMS |= {"charts": (Chart, Sheets), "workbooks": (Workbook,), "windows": (Window,), "names": (Name,)}
_DECLARED: dict[str, Classes] = {"range": (Range,), "worksheet": (Worksheet,), "workbook": (Workbook,)}
_DRAWINGS = words("ActiveChart Charts ChartObjects Shapes DrawingObjects Buttons TextBoxes Pictures")


def survey(project: Project, session: Session) -> list[Problem]:
    problems: list[Problem] = []
    for code in project.modules.values():
        found: dict[int, Problem] = {}
        for procedure in () if code.fault else code.parsed.procedures:
            for line, reason in _Procedure(project, session, code, procedure).block(procedure.body, ()):
                found.setdefault(line, code.problem(line, reason))
        problems += [code.fault] if code.fault else found.values()
    return problems


class _Procedure:
    def __init__(self, project: Project, session: Session, code: Code, procedure: tree.Procedure) -> None:
        self._project, self._session, self._code = project, session, code
        nodes = list(walk(procedure))
        self._own = {one.name.lower(): one.declared for one in nodes if isinstance(one, tree.VarDecl | tree.Param)}
        self._own |= {name.lower(): "" for one in nodes if isinstance(one, tree.ConstDecl) for name, _, _ in one.names}
        self._own[procedure.name.lower()] = ""
        targets = [one.target for one in nodes if isinstance(one, tree.Assign | tree.For | tree.ForEach)]
        self._assigned = {target.name for target in targets if isinstance(target, tree.Name)}
        self._labels = {one.name.lower() for one in nodes if isinstance(one, tree.Label)}
        self._traps = any(isinstance(one, tree.OnError) for one in nodes)
        self._draws = any(isinstance(one, tree.Name | tree.Member) and one.name.lower() in _DRAWINGS for one in nodes)
        self._defined = {field.name.lower() for _, record in project.types.values() for field in record.fields}
        self._defined |= {name for module in project.modules.values() for name in module.declared}

    def block(self, body: list[Any], within: Classes) -> Iterator[tuple[int, str]]:
        """`within` is the class of the With block's object, if that is plain."""
        for statement in body:
            inner = [one for name in ("branches", "blocks") for one in getattr(statement, name, ())]
            bodies = [getattr(statement, name, None) or [] for name in ("body", "otherwise")]
            bodies[1:1] = [one.body for one in inner]
            for node in walk(statement, within_blocks=False):
                if reason := self._reason(node, within):
                    yield statement.line, reason
            for nested in bodies:
                is_with = isinstance(statement, tree.With)
                yield from self.block(nested, self._classes(statement.subject, within) if is_with else within)

    def _reason(self, node: Any, within: Classes) -> str | None:
        if isinstance(node, tree.Stmt) and (reason := refusal(node)):
            return reason
        if isinstance(node, tree.GoTo | tree.OnError) and node.label and node.label.lower() not in self._labels:
            return f"there is no label {node.label}"
        made = getattr(node, "type_name" if isinstance(node, tree.NewExpr) else "declared", "")
        if (isinstance(node, tree.NewExpr) or getattr(node, "as_new", False)) and made.lower() != "collection":
            return f"macros may make no object but a Collection, and this is a {made}"
        if made == FIXED_TEXT:
            return f"a {FIXED_TEXT} is not supported"
        if isinstance(node, tree.Assign) and isinstance(member := node.target, tree.Member):
            classes = self._classes(member.target, within)
            if classes and not any(one.takes(member.name.lower()) for one in classes):
                return base.refusal(classes[0].vba_type_name, f"changing {member.name}")
        if isinstance(node, tree.Index | tree.CallStmt):
            return self._of_call(node.target if isinstance(node, tree.Index) else node.callee, node.args)
        if isinstance(node, tree.Name):
            return self._of_name(node.name)
        return self._of_member(node, within) if isinstance(node, tree.Member) else None

    def _is_unknown(self, name: str) -> bool:
        return name not in self._own and not self._project.find(self._code, name)

    def _of_call(self, callee: Any, arguments: list[tree.Argument]) -> str | None:
        if isinstance(callee, tree.Name) and self._is_unknown(callee.name) and callee.name not in self._assigned:
            return f"{callee.name} is not defined in this workbook"
        name, first = getattr(callee, "name", "").lower(), arguments[0].value if arguments else None
        if name == "select" and isinstance(sheets := getattr(callee, "target", None), tree.Index) and sheets.args:
            listed = sheets.args[0].value
            if isinstance(listed, tree.Index) and getattr(listed.target, "name", "") == "array" and listed.args[1:]:
                return GROUPED if getattr(sheets.target, "name", "").lower() in ("sheets", "worksheets") else None
        if not isinstance(first, tree.Literal) or not isinstance(text := first.value, str) or name in self._defined:
            return None
        if name in ("workbooks", "windows") and not self._session.is_own(text):
            return REACHES_OUT
        if name in ("sheets", "worksheets") and text.lower() not in self._session.tabs and not self._traps:
            return f"there is no sheet {text}"
        if name == "run" and "!" in text and not self._session.is_own(text.rpartition("!")[0].strip("'")):
            return REACHES_OUT
        return None

    def _of_name(self, name: str) -> str | None:
        if name in self._own:
            return None
        if not (binding := self._project.find(self._code, name)):
            return f"{name} is not defined in this workbook" if self._code.parsed.option_explicit else None
        if binding.kind == "member" and not binding.subject.has(name):
            return base.refusal(binding.subject.vba_type_name, name)
        return binding.subject if binding.kind == "refused" else None

    def _of_member(self, node: tree.Member, within: Classes) -> str | None:
        name = node.name.lower()
        if getattr(node.target, "name", "") in ("vba", "excel"):
            return self._of_name(name)
        if name in self._defined:
            return None
        if classes := self._classes(node.target, within):
            return None if any(one.has(name) for one in classes) else base.refusal(classes[0].vba_type_name, node.name)
        if name in base.LOOKS | _OF_THE_LANGUAGE or any(one.has(name) for one in _CLASSES):
            return None
        return self._of_name(name) if self._project.find(None, name) else base.refusal("any object", node.name)

    def _classes(self, node: Any, within: Classes) -> Classes:
        if node is None:
            return within
        indexed = isinstance(node, tree.Index) and bool(node.args)
        node = node.target if isinstance(node, tree.Index) else node
        name = getattr(node, "name", "").lower()
        if isinstance(node, tree.Name) and name in self._own:
            return _DECLARED.get(self._own[name].lower(), ())
        if name in self._defined:
            return ()
        if name == "selection" and not self._draws:
            return (Range,) if all(isinstance(tab, Worksheet) for tab in self._session.tabs.values()) else ()
        if isinstance(node, tree.Name) and name in self._project.owners:
            return (type(self._project.owners[name]),)
        return (indexed and _ITEMS.get(name)) or _GIVES.get(name, ())
