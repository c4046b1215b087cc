"""A whole `assa-xl run`, beside a Python process that only loads and saves the same workbook with openpyxl."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROUNDS = 5
PEER = "import sys, openpyxl; openpyxl.load_workbook(sys.argv[1]).save(sys.argv[2])"


def measure(*arguments: object) -> tuple[float, float]:
    """Seconds, and peak megabytes. Needs Linux."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(process.communicate()[1].decode())
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def report(title: str, ours: list[tuple[float, float]], peer: list[tuple[float, float]]) -> None:
    seconds, peer_seconds = (statistics.median(run[0] for run in runs) for runs in (ours, peer))
    peak = max(run[1] for run in ours)
    print(f"{title}: {seconds:.2f} s, {peak:.0f} MB; openpyxl {peer_seconds:.2f} s; ratio {seconds / peer_seconds:.2f}")


def compare(folder: Path, *options: str) -> None:
    """Each run starts from a new workbook, so that every result has to be written."""
    new, book = folder / "new.xlsx", folder / "book.xlsx"
    new.unlink(missing_ok=True)
    measure("-m", "assa_xl", "new", new, *options)
    ours, peer = [], []
    for _ in range(ROUNDS):
        shutil.copy(new, book)
        ours.append(measure("-m", "assa_xl", "run", book))
        peer.append(measure("-c", PEER, book, folder / "peer.xlsx"))
    report(f"run, {' '.join(options)}", ours, peer)


def growth(folder: Path) -> None:
    new, book = folder / "short.xlsx", folder / "long.xlsx"
    measure("-m", "assa_xl", "new", new)
    short, long = (
        statistics.median(measure("-m", "assa_xl", "run", new, "--years", years, "-o", book)[0] for _ in range(ROUNDS))
        for years in (40, 400)
    )
    print(f"run of 400 years: {long:.2f} s, which is {long / short:.1f} times that of 40")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        compare(Path(temporary), "--model", "assa2002")
        compare(Path(temporary), "--model", "assa2008")
        compare(Path(temporary), "--model", "sa2025")
        compare(Path(temporary), "--model", "assa2008", "--variant", "full")
        growth(Path(temporary))
