"""The partnership model: its speed beside leapfrog-py's ChildModel, and the figures of docs/partnerships.md.

    python benchmarks/partnerships.py [--peers FOLDER] [--calibrate]

The exit status is 1 if a projected year takes longer than one of leapfrog-py's.
"""

import argparse
import os
import statistics
import sys
import time
from functools import partial
from importlib import import_module
from pathlib import Path

import numpy as np
from engine import ROOT, ROUNDS, YEARS, leapfrog, ours, per_year, theirs

import assa_xl
from assa_xl.analysis.calibration import calibrate
from assa_xl.analysis.posterior import Posterior
from assa_xl.inputs.defaults import default_inputs
from assa_xl.workbook.reports.fit import changes, estimates, quality

paper = import_module("tests.companions.partnerships_paper")
VARIED = ("Transmission", "RelativePartnerRate", "Mixing")
READINGS = {
    "As shipped": {},
    "Spouses followed": {"SpousesAlike": True},
    "Rates alone balanced": {"ExactBalance": False},
    "Non-spousal transmission 10% lower": {"Transmission[Non-spousal]": [0.9 * 0.0036, 0.9 * 0.0065]},
}


def is_quick(peers: Path) -> bool:
    """Each projection has assumptions of its own, and pays for its own settling years."""
    rng, base = np.random.default_rng(0), assa_xl.defaults("partnerships")
    sets = [base.replace({name: base[name] * rng.uniform(0.8, 1.2) for name in VARIED}) for _ in range(3 * ROUNDS)]
    contenders = {"Partnerships": partial(ours, sets, YEARS)}
    if peer := leapfrog(peers):
        contenders["leapfrog-py ChildModel"] = partial(theirs, *peer)
    for contender in contenders.values():
        contender(0)
    rounds = [[per_year(contender, turn) for contender in contenders.values()] for turn in range(ROUNDS)]
    costs = [statistics.median(each) for each in zip(*rounds, strict=True)]
    for name, cost in zip(contenders, costs, strict=True):
        print(f"{name}: {cost:.3f} ms of CPU time a projected year")
    if peer:
        print(f"{costs[1] / costs[0]:.2f} times as fast as leapfrog-py (the target is 1)")
    return costs[0] <= costs[-1]


def fitted() -> dict[str, float]:
    start = time.process_time()
    fit = calibrate(Posterior.of(default_inputs("partnerships"), []))
    print(f"Calibration took {time.process_time() - start:.0f} s of CPU time")
    for title, _, _, _, before, after, notes in quality(fit):
        print(f"  {title}: log-likelihood {before:.1f} to {after:.1f}. {notes}")
    for key, before, after, error, _, warning in estimates(fit):
        print(f"  {key}: {before:g} to {after:.3g} (s.e. {error:g}) {warning}")
    return dict(changes(fit))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--peers", type=Path, default=ROOT.parent / "shared" / "peers")
    parser.add_argument("--calibrate", action="store_true", help="also fit the surveys, and show those figures")
    options = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    quick = is_quick(options.peers)
    readings = READINGS | ({"Calibrated": fitted()} if options.calibrate else {})
    columns = [paper.figures(each) for each in readings.values()]
    print("Figure", "Paper", *readings, sep=" | ")
    for name in columns[0]:
        cells = [paper.PUBLISHED.get(name, np.nan), *(column[name] for column in columns)]
        print(name, *(f"{cell:,.{int(abs(cell) < 1000)}f}" for cell in cells), sep=" | ")
    return int(not quick)


if __name__ == "__main__":
    sys.exit(main())
