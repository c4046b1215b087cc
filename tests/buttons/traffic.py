"""Counts what would cross from Python to Excel in a click, with the imitation in Excel's place."""

from dataclasses import dataclass
from types import FunctionType, MethodType, SimpleNamespace

from assa_xl.buttons.excel import answer
from tests.buttons import fake_excel

_OBJECTS = (fake_excel.Range, fake_excel.Sheet, fake_excel.Collection, fake_excel.Workbook, SimpleNamespace)
_CONTENTS = ("Value2", "Formula")


@dataclass
class Traffic:
    calls: int = 0
    read: int = 0  # cells; one whose value and formula are both read counts twice
    written: int = 0


class _Remote:
    """As late-bound pywin32 goes: a call for each property, each use of a method, and an object's first ask for one."""

    def __init__(self, target, traffic):
        vars(self).update(_target=target, _traffic=traffic)

    def _returned(self, value):
        self._traffic.calls += 1
        return _Remote(value, self._traffic) if isinstance(value, (*_OBJECTS, FunctionType, MethodType)) else value

    def _cells(self, name):
        return self._target.area.height * self._target.area.width if name in _CONTENTS else 0

    def __getattr__(self, name):
        try:
            value = getattr(self._target, name)
        except Exception:
            self._traffic.calls += 1
            raise
        self._traffic.read += self._cells(name)
        found = self._returned(value)
        if isinstance(value, FunctionType | MethodType):
            vars(self)[name] = found
        return found

    def __setattr__(self, name, value):
        self._traffic.written += self._cells(name)
        self._returned(setattr(self._target, name, value))

    def __call__(self, *arguments):
        return self._returned(self._target(*(one._target if isinstance(one, _Remote) else one for one in arguments)))

    def __iter__(self):
        self._traffic.calls += 1
        return (_Remote(item, self._traffic) for item in self._target)


def traffic_of(workbook, action):
    traffic = Traffic()
    answer("1", action, SimpleNamespace(api=_Remote(workbook, traffic), macro=workbook.macro))
    return traffic
