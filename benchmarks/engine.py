"""CPU time of `project_many` per projected year, beside leapfrog-py's ChildModel, in one process on one core.

    python benchmarks/engine.py [--peers FOLDER]

The comparison needs leapfrog-py 1.0.20, and a folder with its Botswana inputs and the `leapfrog_timing.py` that
reads them. The exit status is 1 if a target is missed.
"""

import argparse
import os
import runpy
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

import assa_xl  # noqa: E402

SETS = 200
YEARS = 40
VARIED = ("MaleToFemale", "FemaleToMale", "PartnersPerYear", "MaleStageMedian", "FemaleStageMedian", "ArtDeath")
ROUNDS = 20  # the contenders take turns, so that a busy spell slows them alike
LEAST_RATIO, LEAST_SA2025_RATIO = 8, 4
MOST_GROWTH = 12  # for ten times the years: longer projections hold more durations of infection


def assumption_sets(**changes: float) -> list[assa_xl.Assumptions]:
    """The optimistic scenario, which has ART, with transmission and survival each moved by up to a fifth."""
    rng = np.random.default_rng(0)
    base = assa_xl.defaults("assa2002").scenario("optimistic").replace(changes)
    return [base.replace({name: base[name] * rng.uniform(0.8, 1.2) for name in VARIED}) for _ in range(SETS)]


def sa2025_sets() -> list[assa_xl.Assumptions]:
    rng, base = np.random.default_rng(0), assa_xl.defaults("sa2025")
    return [base.scale({name: rng.uniform(0.8, 1.2) for name in (*VARIED[:-1], "ArtDeathRate")}) for _ in range(SETS)]


def ours(sets: Sequence[assa_xl.Assumptions], years: int, turn: int) -> int:
    """Project one round's share of the sets, and give the number of projected years."""
    return years * len(assa_xl.project_many(sets[turn::ROUNDS], to=int(sets[0]["StartYear"]) + years))


def singly(sets: Sequence[assa_xl.Assumptions], years: int, turn: int) -> int:
    """As `ours`, keeping no results, so that the cost of fresh memory is not taken for the engine's."""
    to = int(sets[0]["StartYear"]) + years
    return sum(len(assa_xl.project(each, to=to).years) - 1 for each in sets[turn::ROUNDS])


def theirs(job: Callable[[], object], years: int, turn: int) -> int:
    job()
    job()
    return 2 * years


def per_year(contender: Callable[[int], int], turn: int) -> float:
    """Milliseconds."""
    start = time.process_time()
    years = contender(turn)
    return 1000 * (time.process_time() - start) / years


def leapfrog(folder: Path) -> tuple[Callable[[], object], int] | None:
    """One projection, and the number of years that it moves on."""
    try:
        peer = runpy.run_path(str(folder / "leapfrog_timing.py"))
    except (ImportError, FileNotFoundError) as error:
        print(f"leapfrog-py is not timed: {error}")
        return None
    return partial(peer["lf"].run_model, peer["inputs"](), "ChildModel", peer["YEARS"]), len(peer["YEARS"]) - 1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--peers", type=Path, default=ROOT.parent / "shared" / "peers")
    peer = leapfrog(parser.parse_args().peers)
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    sets = assumption_sets()
    usual, today, other = f"{YEARS} years", "SA2025 to 2040", "leapfrog-py ChildModel"
    short, long = (f"{years} years, one at a time" for years in (YEARS, 10 * YEARS))
    cases = {
        usual: partial(ours, sets, YEARS),
        f"{YEARS} years, ART from stage 1": partial(ours, assumption_sets(ArtStageShare=0.5), YEARS),
        today: partial(ours, sa2025_sets(), 55),
        short: partial(singly, sets, YEARS),
        long: partial(singly, sets, 10 * YEARS),
    }
    contenders = cases | ({other: partial(theirs, *peer)} if peer else {})
    for contender in contenders.values():
        contender(0)
    rounds = [{name: per_year(contender, turn) for name, contender in contenders.items()} for turn in range(ROUNDS)]
    cost = {name: statistics.median(each[name] for each in rounds) for name in contenders}

    print(f"CPU time per projected year, over {SETS} sets of assumptions (median of {ROUNDS} rounds)")
    for name in cases:
        ratio = f", {cost[other] / cost[name]:.1f} times as fast as leapfrog-py" if peer else ""
        print(f"  {name}: {cost[name]:.3f} ms{ratio}")
    if peer:
        print(
            f"  {other}: {cost[other]:.3f} ms (the targets: {LEAST_RATIO} times as fast; SA2025 {LEAST_SA2025_RATIO})"
        )
    growth = 10 * cost[long] / cost[short]
    print(f"Ten times the years cost {growth:.1f} times as much (the target is at most {MOST_GROWTH})")
    slow = peer is not None and cost[other] < max(LEAST_RATIO * cost[usual], LEAST_SA2025_RATIO * cost[today])
    return int(growth > MOST_GROWTH or slow)


if __name__ == "__main__":
    sys.exit(main())
