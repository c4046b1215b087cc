"""A whole `assa-xl compare --draws 200` of three scenarios, beside `uncertainty` with as many projections."""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

DRAWS = 200
LIMIT = 30  # seconds, on two cores
SCENARIOS = {
    "cut": 'set = "PhaseIn[ART men:ART children, 2025:]"\nmultiply = 0.5',
    "condoms": 'set = "CondomUse"\nmultiply = 0.6\nfrom = 2025',
}


def processor_time() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def measure(*arguments: object) -> tuple[float, float]:
    """Seconds on the clock, and of all processors. Needs Unix."""
    start, used = time.perf_counter(), processor_time()
    done = subprocess.run([sys.executable, "-m", "assa_xl", *map(str, arguments)], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return time.perf_counter() - start, processor_time() - used


def main(folder: Path) -> None:
    book, out = folder / "book.xlsx", folder / "out.xlsx"
    for name, change in SCENARIOS.items():
        (folder / f"{name}.toml").write_text(f"[[change]]\n{change}\n")
    cases = ["workbook", *(folder / f"{name}.toml" for name in SCENARIOS)]
    measure("new", book)
    _, peer = measure("uncertainty", book, "--draws", DRAWS * len(cases), "--to", 2035, "-o", out)
    for title, options in (("compare", ()), ("with --csv", ("--csv", folder / "out.csv"))):
        out.unlink()
        clock, used = measure("compare", book, *cases, "--draws", DRAWS, "-o", out, *options)
        print(f"{title}: {clock:.1f} s (limit {LIMIT}), {used:.1f} s of CPU, {used / peer:.2f} times uncertainty's")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
