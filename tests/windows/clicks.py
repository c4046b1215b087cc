"""Run on Windows Python: clicks that reach the imitation of Excel through the real xlwings, pywin32 and COM.

Each must leave the workbook as the same click made directly does. That shows how values cross COM, not how Excel acts.
"""

import inspect
import sys
from pathlib import Path

import pythoncom
import win32com.client
import winerror
import xlwings
from win32com.server.exception import COMException
from win32com.server.policy import DynamicPolicy
from win32com.server.util import NewEnum, unwrap, wrap

from assa_xl.buttons.excel import answer
from assa_xl.cells import CellError
from assa_xl.cli.buttons import from_excel
from assa_xl.excel.xlsx import Package
from tests.buttons.fake_excel import Collection, ComError, Workbook

DISPATCH = pythoncom.TypeIIDs[pythoncom.IID_IDispatch]


class Served:
    """An object of the imitation's, behind IDispatch."""

    def __init__(self, target):
        self.target = target

    def _dynamic_(self, name, locale, flags, arguments):
        try:
            return sent(self._member(name, flags, received(arguments)))
        except AttributeError:
            raise COMException(scode=winerror.DISP_E_MEMBERNOTFOUND) from None
        except ComError as error:
            raise COMException(str(error), winerror.E_FAIL) from None

    def _member(self, name, flags, arguments):
        if flags & pythoncom.DISPATCH_PROPERTYPUT:
            return setattr(self.target, name, *arguments)
        if name == "_NewEnum":
            return NewEnum([*map(sent, self.target)])
        member = self.target if name == "_value_" else getattr(self.target, name)
        if inspect.isroutine(member) and not flags & pythoncom.DISPATCH_METHOD:
            raise AttributeError(name)  # so pywin32 learns that it is a method
        return member(*arguments) if arguments or inspect.isroutine(member) else member


def sent(value):
    """Arrays go as lists, because pywin32 takes a tuple for several results."""
    if type(value) in (tuple, list):
        return [*map(sent, value)]
    if value is None or isinstance(value, str | int | float) or type(value).__name__.startswith("PyI"):
        return value
    return wrap(Served(value), usePolicy=DynamicPolicy)


def received(value):
    if isinstance(value, tuple):
        return [*map(received, value)]
    return unwrap(value).target if isinstance(value, DISPATCH) else value


def open_in_excel(workbook, name):
    """xlwings finds Excel by its window, and there is none here."""
    application, windows = workbook.Application, xlwings._xlwindows
    workbook.Name, application.Hwnd, application.Application = name, 1, application
    application.Workbooks = Collection([workbook])
    served = win32com.client.Dispatch(sent(application))
    windows.get_xl_app_from_hwnd = lambda window: windows.COMRetryObjectWrapper(served)
    sys.argv[1:] = [f"--wb={name}", "--from_xl=1", "--hwnd=1"]


def main(path):
    served, direct = Workbook(Package.open(path)), Workbook(Package.open(path))
    open_in_excel(served, path.name)
    for action, typed, said in (
        ("project-10", 900.0, "Projected to 1995"),
        ("store", 900.0, "1995"),
        ("project-1", "Zoë ≥ 5", "Zoë ≥ 5"),
        ("project-1", CellError("#DIV/0!"), "#DIV/0!"),
        ("reset", 500.0, "1985"),
    ):
        for workbook in (served, direct):
            workbook.Worksheets("Assumptions").values[27, 3] = typed
        from_excel("1", action)
        answer("1", action, direct)
        assert said in served.status, served.status
        assert (served.contents(), served.selected) == (direct.contents(), direct.selected), action
    print("passed")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
