"""`assa-xl setup`, and the two doors by which a workbook's VBA comes in.

Workbooks name this module, `from_excel` and the arguments of `from_libreoffice` for ever. Do not move them.
"""

import atexit
import sys
from argparse import Namespace
from pathlib import Path

from assa_xl.buttons import connect
from assa_xl.cli.terminal import printable, say
from assa_xl.errors import refuse

NOT_CONNECTED = 1


def from_excel(protocol: str, action: str) -> None:
    import xlwings

    from assa_xl.buttons.excel import answer

    # On leaving, xlwings would force every Excel in which it finds no workbook to end, including one that is busy.
    if cleanup := getattr(sys.modules.get("xlwings._xlwindows"), "cleanup", None):
        atexit.unregister(cleanup)
    answer(protocol, action, xlwings.Book.caller())


def from_libreoffice(protocol: str, action: str, folder_url: str) -> None:
    from urllib.request import url2pathname

    from assa_xl.buttons.exchange import answer

    answer(protocol, action, Path(url2pathname(folder_url.removeprefix("file://"))))


def setup(options: Namespace) -> int:
    excel, libreoffice = connect.has_excel(), connect.has_libreoffice()
    try:
        print(printable(f"Wrote {connect.record_interpreter()}"))
        for line in connect.connect_excel(options.replace_xlwings) if excel else ():
            print(printable(line))
    except OSError as error:
        raise refuse(error.filename, f"cannot be written: {error.strerror}. If Excel is open, close it.") from None
    _warm_up()
    print("Excel: connected. Close it and open it again." if excel else "Excel for Windows: not found.")
    print("LibreOffice: connected." if libreoffice else "LibreOffice: not found.")
    if excel or libreoffice:
        return 0
    say("The buttons need Excel for Windows, or LibreOffice Calc. The command assa-xl run needs neither.")
    return NOT_CONNECTED


def _warm_up() -> None:
    """Compile the engine now, so that the first click does not."""
    from assa_xl.inputs.defaults import default_inputs
    from assa_xl.jobs.books import advance
    from assa_xl.workbook.files import new_book

    _, book = new_book(default_inputs("assa2002"), {}, Path("unsaved.xlsx"))
    advance(book, years=2)


if __name__ == "__main__":
    from_libreoffice(*sys.argv[1:])
