"""A click on Project 40 Years in a headless LibreOffice, beside openpyxl's load and save of the same workbook.

The click is timed from the press to the end of the macro: snapshot, Python, writing and recalculation.
With --traffic, it counts what Project One Year asks of the imitation of Excel instead.
"""

import shutil
import statistics
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import openpyxl

sys.path.insert(0, str(Path(__file__).parents[1]))

from assa_xl.excel.xlsx import Package
from benchmarks.command import PEER, ROUNDS, measure

LIMIT = 4


def compare(folder: Path, *options: str) -> float:
    """Each click follows a reset, so that every result has to be written."""
    book, projected = folder / "book.xlsm", folder / "projected.xlsm"
    measure("-m", "assa_xl", "new", book, *options)
    measure("-m", "assa_xl", "run", book, "--years", 40, "-o", projected)
    ours, peer = [], []
    with import_module("tests.buttons.office").Office(shutil.which("soffice"), folder) as office:
        office.set_up()
        office.open(book.as_uri())
        for _ in range(ROUNDS):
            status, seconds = office.click("Project 40 Years")
            if not status.startswith("Projected"):
                sys.exit(status)
            ours.append(seconds)
            peer.append(measure("-c", PEER, projected, folder / "peer.xlsx")[0])
            office.click("Reset Projection to Zero")
    seconds, peer_seconds = statistics.median(ours), statistics.median(peer)
    ratio = seconds / peer_seconds
    print(f"click, {' '.join(options)}: {seconds:.2f} s; openpyxl {peer_seconds:.2f} s; ratio {ratio:.2f}")
    return ratio


def count_traffic(folder: Path, variant: str) -> None:
    """The imitation is given every cell's format, since mixed formats cost calls."""
    path = folder / f"{variant}.xlsm"
    measure("-m", "assa_xl", "new", path, "--variant", variant)
    formats = {
        sheet.title: {(cell.row, cell.column): cell.number_format for row in sheet.iter_rows() for cell in row}
        for sheet in openpyxl.load_workbook(path)
    }
    for gathers in (True, False):
        workbook = import_module("tests.buttons.fake_excel").Workbook(Package.open(path))
        workbook.gathers = gathers
        for sheet in workbook.Worksheets:
            sheet.formats = dict(formats[sheet.Name])
        traffic = import_module("tests.buttons.traffic").traffic_of(workbook, "project-1")
        print(f"{variant}, {'present' if gathers else 'first'} macros: {traffic} {workbook.status}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        if "--traffic" in sys.argv:
            for variant in ("lite", "full"):
                count_traffic(Path(temporary), variant)
        elif compare(Path(temporary), "--model", "assa2002") > LIMIT:
            sys.exit(f"The ratio is above {LIMIT}.")
