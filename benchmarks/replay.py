"""A whole `assa-xl replay` of 40 years, beside the CPU time that LibreOffice spends in the same macros.

Then the same workbook with each sheet ten times over. It needs Linux, and the reference data at ../shared.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

ORIGINAL = ROOT.parent / "shared" / "data" / "formula-workbooks" / "formula-lite.xlsm"
LAST_YEAR = 2025
ROUNDS = 3
LIMIT = 1 / 3
GROWTH_LIMIT = 11  # "about ten", with a tenth for the noise in a single run
MEMORY_LIMIT = 2000  # megabytes

office = import_module("tests.legacy.replay.office")
standin = import_module("tests.legacy.replay.standins.tenfold")


def replay(book: Path, out: Path) -> tuple[float, float]:
    """CPU seconds from starting Python to having written the workbook, and peak megabytes."""
    out.unlink(missing_ok=True)
    arguments = ["replay", book, "--set", f"SpecYear={LAST_YEAR}", "--to", LAST_YEAR, "-o", out]
    with tempfile.TemporaryFile() as said:
        process = subprocess.Popen([sys.executable, "-m", "assa_xl", *map(str, arguments)], stdout=said, stderr=said)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            said.seek(0)
            sys.exit(said.read().decode())
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def check(out: Path, sheet: str, theirs: dict) -> None:
    """A wrong answer has no speed."""
    ours = {cell._replace(sheet="Results"): value for cell, value in office.stored(out, sheet.__eq__).items()}
    if wrong := office.differences(ours, theirs):
        sys.exit(f"{len(wrong)} cells of {sheet} differ. The first is {wrong[0]}.")


def compare(folder: Path) -> list[str]:
    """The limits that were missed."""
    with office.Oracle(shutil.which("soffice"), folder) as oracle:
        macros = ["ResetProj", *["Project10"] * 4]
        peer_seconds = oracle.play(ORIGINAL, macros, {"Assumptions!C39": LAST_YEAR})
        theirs = {cell: value for cell, value in oracle.values().items() if cell.sheet == "Results"}

    out = folder / "out.xlsm"
    runs = [replay(ORIGINAL, out) for _ in range(ROUNDS)]
    check(out, "Results", theirs)
    seconds, peak = statistics.median(run[0] for run in runs), max(run[1] for run in runs)
    ratio = seconds / peer_seconds
    print(
        f"replay, 40 years: {seconds:.1f} s of CPU, {peak:.0f} MB; LibreOffice {peer_seconds:.1f} s; ratio {ratio:.2f}"
    )

    large_seconds, large_peak = replay(standin.tenfold(ORIGINAL, folder / "tenfold.xlsm"), out)
    check(out, f"Results{standin.COPIES[-1]}", theirs)
    growth = large_seconds / seconds
    print(f"ten times the formulas: {large_seconds:.1f} s, {large_peak:.0f} MB; {growth:.1f} times as long")

    limits = {
        f"The ratio is above {LIMIT:.2f}.": ratio > LIMIT,
        f"Ten times the formulas take more than {GROWTH_LIMIT} times as long.": growth > GROWTH_LIMIT,
        f"Ten times the formulas take more than {MEMORY_LIMIT} MB.": large_peak > MEMORY_LIMIT,
    }
    return [miss for miss, missed in limits.items() if missed]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        sys.exit("\n".join(compare(Path(temporary))) or 0)
