"""How long the default calibration takes, and how well calibration recovers known parameters.

    python benchmarks/calibration.py [--simulations N] [--peers FOLDER]

The time is also given in runs of leapfrog-py, which is set up as for engine.py. The exit status is 1 if a
calibration misses its target, or if intervals miss the truth more often than chance would explain.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path

import numpy as np
from engine import ROOT, leapfrog
from scipy import stats

MOST_SECONDS = {"assa2008": 60, "sa2025": 120}
PEER_RUNS = 10  # before the calibration, and again after it


def seconds(job: Callable[[], object], count: int = 1) -> float:
    start = time.perf_counter()
    for _ in range(count):
        job()
    return (time.perf_counter() - start) / count


def command(*arguments: str) -> None:
    subprocess.run([sys.executable, "-m", "assa_xl", *arguments], cwd=ROOT, check=True, capture_output=True)


def is_quick(peers: Path, model: str) -> bool:
    """The whole command, from a start away from the fitted values too."""
    peer, taken = leapfrog(peers), []
    with tempfile.TemporaryDirectory() as folder:
        book = str(Path(folder) / "book.xlsx")
        command("new", book, "--model", model)
        for title, setting in (("as shipped", ()), ("from 100 imported infections", ("--set=ImportedInfections=100",))):
            command("run", book, *setting)
            before = seconds(peer[0], PEER_RUNS) if peer else 0.0
            taken.append(seconds(partial(command, "calibrate", book)))
            ratio = (
                f", or {2 * taken[-1] / (before + seconds(peer[0], PEER_RUNS)):.0f} runs of leapfrog-py" if peer else ""
            )
            print(f"{model} calibration, {title}: {taken[-1]:.1f} s{ratio} (the target is {MOST_SECONDS[model]} s)")
    return max(taken) < MOST_SECONDS[model]


def is_honest(count: int) -> bool:
    simulation = import_module("tests.analysis.simulation")
    least, honest = stats.binom.ppf(0.001, count, 0.95), True
    print(f"Over {count} simulations: mean error, root mean square error, and 95% intervals that hold the truth")
    for sources in (*((each,) for each in simulation.SOURCES), simulation.SOURCES):
        relative, scores = simulation.study(sources, range(count))
        covered = (np.abs(scores) < stats.norm.ppf(0.975)).sum(0)
        for key, errors, hits in zip(simulation.free_in(sources), relative.T, covered, strict=True):
            title, size = sources[0] if len(sources) == 1 else "All four", np.sqrt(np.mean(errors**2))
            print(f"  {title:21} {key:20} {errors.mean():+6.1%} {size:6.1%} {hits / count:6.0%}", flush=True)
        honest &= bool(covered.min() >= least)
    return honest


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--simulations", type=int, default=200, help="0 leaves out the study of recovery")
    parser.add_argument("--peers", type=Path, default=ROOT.parent / "shared" / "peers")
    options = parser.parse_args()
    quick = [is_quick(options.peers, model) for model in MOST_SECONDS]
    return int(not all([*quick, not options.simulations or is_honest(options.simulations)]))


if __name__ == "__main__":
    sys.exit(main())
