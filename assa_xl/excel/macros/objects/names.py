"""Defined names."""

import re
from collections.abc import Iterator
from typing import Any

from pyopenvba.exceptions import VBAUnsupportedError
from pyopenvba.interpreter import MISSING, member, method, setter, to_text
from pyopenvba.interpreter._values import error

from assa_xl.cells import DefinedName, quote_sheet
from assa_xl.excel.calc.syntax import TOKEN
from assa_xl.excel.macros.language.values import scalar, whole
from assa_xl.excel.macros.objects import contents
from assa_xl.excel.macros.objects.base import ExcelObject, Items, given
from assa_xl.excel.macros.objects.session import Areas, Session
from assa_xl.excel.macros.objects.shape import Shape

_MOST_NAMES = 65_536
_NAME = re.compile(r"(?:'?(.+?)'?!)?([^\W\d][\w.\\?]{0,254})")


def target_of(areas: Areas) -> str:
    return ",".join(area.address("$") for area in areas)


def _parts(session: Session, text: str, scope: str | None) -> tuple[str, str | None]:
    match = _NAME.fullmatch(text)
    sheet = match and match[1] and session.sheet.names.spelt(match[1].replace("''", "'"))
    if not match or (match[1] and not sheet):
        raise error(1004, f'"{text}" is not a name')
    return match[2], sheet or scope


def define(session: Session, text: str, target: str, scope: str | None) -> "Name":
    session.changing()
    name, scope = _parts(session, text, scope)
    local = (name.lower(), session.active) in {(one.name.lower(), one.scope) for one in session.sheet.defined_names()}
    if (local and not scope) or len(session.sheet.defined_names()) > _MOST_NAMES:
        raise VBAUnsupportedError("defining a name that the active sheet has too, or so many names, is not supported")
    session.sheet.define(DefinedName(name, target, scope))
    return Name(session, name, scope)


def _target(session: Session, value: Any, r1c1: bool) -> str:
    """A reference that gives no sheet is to the active one."""
    if isinstance(value, Shape):
        return target_of(value.areas)
    constant = contents.to_cell(session, value)
    if not isinstance(constant, str):
        return repr(constant) if type(constant) is float else contents.as_entered(constant)
    if not constant.startswith("="):
        constant = contents.typed(constant)
        return '"' + constant.replace('"', '""') + '"' if isinstance(constant, str) else contents.as_entered(constant)

    def placed(token: re.Match[str]) -> str:
        if token["range"] and re.search(r"(?:^|:)[^$]|[A-Za-z][0-9]", token["range"]):
            raise VBAUnsupportedError("defining a name by a relative reference is not supported")
        if token["range"] and not token["sheets"]:
            return f"{token['space']}{quote_sheet(session.active_sheet())}!{token['range']}"
        return token[0]

    return TOKEN.sub(placed, contents.to_a1(session.local(constant), 1, 1, r1c1)[1:])


def name_of(cells: Shape) -> "Name":
    for name in Names(cells.session, None).listed():
        if name.defined().target.replace("'", "").lower() == target_of(cells.areas).replace("'", "").lower():
            return name
    raise error(1004, "the range has no name")


class Name(ExcelObject, synonyms={"Value": "RefersTo"}):
    looks = frozenset({"visible", "comment"})

    def __init__(self, session: Session, name: str, scope: str | None) -> None:
        self.session, self.name, self.scope = session, name, scope

    def defined(self) -> DefinedName:
        for defined in self.session.sheet.defined_names():
            if (defined.name.lower(), defined.scope) == (self.name.lower(), self.scope):
                return defined
        raise error(1004, f"the name {self.name} has been deleted")

    @member(name="Name")
    def spelt(self) -> str:
        scope = self.scope if self.scope and self.scope.isidentifier() else self.scope and quote_sheet(self.scope)
        return f"{scope}!{self.name}" if scope else self.name

    @member(default=True)
    def RefersTo(self) -> object:
        return "=" + self.defined().target

    @member
    def RefersToR1C1(self) -> object:
        return contents.to_r1c1(self.RefersTo(), 1, 1)

    @setter("RefersTo")
    def _refer(self, value: object, r1c1: bool = False) -> None:
        define(self.session, self.name, _target(self.session, value, r1c1), self.scope)

    @setter("RefersToR1C1")
    def _set_r1c1(self, value: object) -> None:
        self._refer(value, True)

    @member
    def RefersToRange(self) -> object:
        return self.session.application.cells(self.session.find(self.defined().target, self.scope))

    @method
    def Delete(self) -> None:
        self.session.changing()
        self.session.sheet.undefine(self.name, self.scope)


class Names(Items):
    """Those of a sheet, or with no `scope` all of them."""

    def __init__(self, session: Session, scope: str | None) -> None:
        self.session, self.scope = session, scope

    def listed(self) -> list[Name]:
        names = sorted(self.session.sheet.defined_names(), key=lambda one: (one.name.lower(), not one.scope))
        return [Name(self.session, one.name, one.scope) for one in names if self.scope in (None, one.scope)]

    def vba_iterate(self) -> Iterator[object]:
        return iter(self.listed())

    @member
    def Item(self, Index: Any) -> object:
        index, names = scalar(Index), self.listed()
        if not isinstance(index, str):
            if 1 <= whole(index) <= len(names):
                return names[whole(index) - 1]
            raise error(9)
        name, scope = _parts(self.session, index, self.scope)
        for wanted in (scope,) if scope else (self.session.active, None):
            for one in names:
                if (one.name.lower(), one.scope) == (name.lower(), wanted):
                    return one
        raise error(1004, f"there is no name {index}")

    @method
    def Add(self, Name: object, RefersTo: object, Visible: object, RefersToR1C1: object) -> object:
        target = _target(self.session, given(RefersTo, RefersToR1C1), r1c1=RefersTo is MISSING)
        return define(self.session, to_text(Name), target, self.scope)
