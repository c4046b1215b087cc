"""LibreOffice as a second opinion: what a workbook's cells hold after it has run the workbook's own macros."""

import math
import shutil
import subprocess
import tempfile
from pathlib import Path

import openpyxl
import psutil

from assa_xl.cells import Area, Cell
from tests.buttons.office import Office

DRIVER = Path(__file__).with_name("standins") / "desktop.py"


class Oracle(Office):
    """Has the methods of standins.desktop.Runner."""

    def __init__(self, program, folder):
        super().__init__(program, folder)
        *python, _, pipe = self._driver.args
        self._driver.kill()
        self._driver.communicate()
        self._driver = subprocess.Popen(
            [*python, DRIVER, pipe], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def play(self, path, macros, changes=()):
        """Opens a workbook, sets cells by address and runs macros. Gives the CPU seconds spent in the macros."""
        copy = Path(tempfile.mkdtemp(dir=self.home)) / path.name  # LibreOffice leaves a lock file beside it
        self.open(shutil.copyfile(path, copy).as_uri())
        if self.is_automatic():
            self.calculate()  # or what reads a loaded array formula can stay stale for one change
        for address, value in dict(changes).items():
            self.type(Area.parse(address).sheet, address.rpartition("!")[2], value)
        start = self._cpu_seconds()
        for macro in macros:
            self.run(macro)
        return self._cpu_seconds() - start

    def values(self):
        return {Cell(*place): value for *place, value in self.filled()}

    def _cpu_seconds(self):
        launcher = psutil.Process(self._office.pid)
        return sum(sum(process.cpu_times()[:2]) for process in (launcher, *launcher.children(recursive=True)))


def stored(path, only=lambda sheet: True):
    """The values in a file, as openpyxl reads them, so that a fault shared by our reader and writer cannot hide."""
    book = openpyxl.load_workbook(path, read_only=True, data_only=True)
    cells = ((sheet.title, cell) for sheet in book.worksheets if only(sheet.title) for row in sheet for cell in row)
    found = {Cell(sheet, cell.row, cell.column): cell.value for sheet, cell in cells if cell.value not in (None, "")}
    book.close()
    return found


def differences(ours, theirs):
    """A line for each cell that differs by more than 1e-9 of its size (and 1e-13), or by 1e-9 from zero.

    LibreOffice makes zero of any subtraction that nearly cancels, and Excel only of a formula's last operation.
    """

    def same(one, other):
        if isinstance(one, int | float) and isinstance(other, int | float):
            return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-13 if other else 1e-9)
        return one == other

    cells = (cell for cell in sorted(ours.keys() | theirs.keys()) if not same(ours.get(cell), theirs.get(cell)))
    return [f"{cell}: {ours.get(cell)!r}, but {theirs.get(cell)!r} in LibreOffice" for cell in cells]
