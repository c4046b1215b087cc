"""`assa-xl setup`, and the two doors by which a workbook's VBA comes in.

Workbooks name this module, `from_excel` and the arguments of `from_libreoffice` for ever. Do not move them.
"""

import atexit
import os
import sys
from argparse import Namespace
from pathlib import Path

from assa_xl.buttons import connect, policy
from assa_xl.cli.terminal import printable, say
from assa_xl.errors import InputError, refuse

NOT_CONNECTED = 1
_WITHOUT_BUTTONS = 'The command line does the same job: save and close the workbook, then assa-xl run "its name.xlsm"'


def from_excel(protocol: str, action: str) -> None:
    import xlwings

    from assa_xl.buttons.excel import answer

    # On leaving, xlwings would force every Excel in which it finds no workbook to end, including one that is busy.
    if cleanup := getattr(sys.modules.get("xlwings._xlwindows"), "cleanup", None):
        atexit.unregister(cleanup)
    _shield_workers()
    answer(protocol, action, xlwings.Book.caller())


def from_libreoffice(protocol: str, action: str, folder_url: str) -> None:
    from urllib.request import url2pathname

    from assa_xl.buttons.exchange import answer

    _shield_workers()
    answer(protocol, action, Path(url2pathname(folder_url.removeprefix("file://"))))


def _shield_workers() -> None:
    """The processes that share long work must not import from the current folder, nor LibreOffice's own Python."""
    os.environ["PYTHONSAFEPATH"] = "1"
    for name in ("PYTHONHOME", "PYTHONPATH") if sys.flags.ignore_environment else ():
        os.environ.pop(name, None)


def setup(options: Namespace) -> int:
    try:
        print(printable(f"Wrote {connect.record_interpreter()}"))
    except OSError as error:
        raise refuse(error.filename, f"cannot be written: {error.strerror}") from None
    excel, libreoffice = connect.has_excel(), connect.has_libreoffice()
    faults = _set_up_excel(options.replace_xlwings) if excel else []
    _warm_up()
    if excel:
        print("Excel: not ready." if faults else "Excel: connected. Close it and open it again.")
    else:
        print("Excel for Windows: not found.")
    print("LibreOffice: connected." if libreoffice else "LibreOffice: not found.")
    if not (excel or libreoffice):
        faults = ["The buttons need Excel for Windows, or LibreOffice Calc."]
    if not faults:
        return 0
    sys.stdout.flush()
    for line in (*faults, _WITHOUT_BUTTONS):
        say(line)
    return NOT_CONNECTED


def _set_up_excel(replace: bool) -> list[str]:
    """What stands in the way of a click."""
    faults = []
    try:
        for line in connect.connect_excel(replace):
            print(printable(line))
        connect.check_excel()
    except InputError as error:
        faults.append(str(error))
    except OSError as error:
        faults.append(f"{error.filename} cannot be written: {error.strerror}. If Excel is open, close it.")
    if settings := list(policy.obstacles()):
        faults += [
            *settings,
            "Unless an exception has been made for you, that blocks the buttons. Ask your IT support.",
        ]
    return faults


def _warm_up() -> None:
    """Compile the engine now, so that the first click does not."""
    from assa_xl.inputs.defaults import default_inputs
    from assa_xl.jobs.books import advance
    from assa_xl.workbook.files import new_book

    _, book = new_book(default_inputs("assa2002"), {}, Path("unsaved.xlsx"))
    advance(book, years=2)


if __name__ == "__main__":
    from_libreoffice(*sys.argv[1:])
