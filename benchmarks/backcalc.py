"""The back-calculation: how long its commands take, and the other figures of docs/backcalc.md.

    python benchmarks/backcalc.py [--simulations N]

The exit status is 1 if `uncertainty` takes over five seconds.
"""

import argparse
import statistics
import sys
import tempfile
from functools import partial
from importlib import import_module
from pathlib import Path

import numpy as np
from calibration import command, seconds
from engine import ROOT

from assa_xl.companions.backcalc.bounds import CANDIDATES, bounds
from assa_xl.inputs.changes import changed
from assa_xl.workbook.reports.fit import own_estimates

MOST_SECONDS, ROUNDS = 5, 3
cases = import_module("tests.companions.backcalc_cases")


def is_quick() -> bool:
    taken = {}
    with tempfile.TemporaryDirectory() as folder:
        book = str(Path(folder) / "book.xlsx")
        command("new", book, "--model", "backcalc", "--example", "zimbabwe")
        for verb, *options in (("run",), ("calibrate",), ("uncertainty", "--csv", f"{book}.csv")):
            job = partial(command, verb, book, "-o", f"{book}.{verb}.xlsx", *options)
            taken[verb] = statistics.median(seconds(job) for _ in range(ROUNDS))
            print(f"{verb}: {taken[verb]:.1f} s")
    return taken["uncertainty"] < MOST_SECONDS


def table_2() -> None:
    for country, paper in cases.TABLE_2.items():
        found = bounds(cases.fit_of(cases.example(country)), CANDIDATES, 0, 1999)
        print(f"{country}: {found.summary}")
        for indicator, printed in zip(cases.INDICATORS, paper, strict=True):
            ours = found.intervals.lines[indicator, "all", "both", "all"][:, -1] / 1000
            print(f"  {indicator}: {ours.round(1)}, paper {printed}")
        shares = np.array(paper[0]) / paper[1][0]
        print(f"  paper, per infected person: deaths {paper[2][0] / paper[1][0]:.4f}, infections {shares.round(3)}")
        for year in (1975, 1980, 1984):
            fit = cases.fit_of(changed(cases.example(country), [("StartYear", year)]))
            infections, infected, deaths = cases.in_1999(fit.posterior.with_values(fit.values))
            excess = deaths / infected * paper[1][0] / paper[2][0] - 1
            print(
                f"  from {year}: deaths {deaths / infected:.4f} ({excess:+.1%}), infections {infections / infected:.3f}"
            )


def recovery(count: int) -> None:
    truth, deviation = np.array(list(cases.TRUTH.values())), 0.02
    true = cases.in_1999(cases.start(cases.TRUTH))
    errors, scores, held, kept = [], [], [], []
    for seed in range(count):
        fit = cases.fit_of(cases.simulated(cases.TRUTH, deviation, seed))
        _, value, error = own_estimates(fit)[0]
        misses = np.append(fit.values - truth, value - deviation)
        errors.append(misses / np.append(truth, deviation))
        scores.append(misses / np.append(fit.errors, error))
        found = bounds(fit, CANDIDATES, seed, 1999)
        limits = [found.intervals.lines[name, "all", "both", "all"][1:, -1] for name in cases.INDICATORS]
        held.append([low <= each <= high for each, (low, high) in zip(true, limits, strict=True)])
        kept.append(len(found.kept) - 1)
    print(f"Over {count} simulations: mean error, root mean square error, and share within 1.96 standard errors")
    for key, own, score in zip([*cases.TRUTH, "Deviation"], np.transpose(errors), np.transpose(scores), strict=True):
        print(f"  {key:22} {own.mean():+6.1%} {np.sqrt(np.mean(own**2)):6.1%} {np.mean(np.abs(score) < 1.96):5.0%}")
    print(f"  Bounds that hold the truth in 1999: {np.mean(held, axis=0)}; median kept {np.median(kept):.0f}")


def real_sites(shared: Path) -> None:
    fit = cases.fit_of(cases.real_botswana(shared))
    nation = cases.series(fit.posterior.with_values(fit.values), 2011)["all"]
    peaks = (
        f"{name} {nation(name).max():.1%} in {1980 + nation(name).argmax()}" for name in ("prevalence", "incidence")
    )
    print(f"Botswana's real sites: deviation {own_estimates(fit)[0][1]:.1%}; peaks: {', '.join(peaks)}")
    print(f"  {bounds(fit, CANDIDATES, 0, 2011).summary}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--simulations", type=int, default=100, help="0 leaves out the study of recovery")
    count, quick = parser.parse_args().simulations, is_quick()
    table_2()
    if (shared := ROOT.parent / "shared" / "data").is_dir():
        real_sites(shared)
    if count:
        recovery(count)
    return int(not quick)


if __name__ == "__main__":
    sys.exit(main())
