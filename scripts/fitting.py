"""What the scripts that write templates/fitted share: a calibration from unfitted values, and its template."""

import argparse
import json
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from assa_xl.analysis.calibration import Fit, calibrate
from assa_xl.analysis.observed.likelihood import Point
from assa_xl.analysis.posterior import Posterior
from assa_xl.errors import Problem, raise_any
from assa_xl.inputs.changes import Change
from assa_xl.inputs.input_set import InputSet
from assa_xl.resources import TEMPLATES
from assa_xl.workbook.reports.fit import changes, estimates, quality

_ROUNDS = 10
_SETTLED = 0.05  # standard errors


def fitted_values(fit: Fit) -> list[Change]:
    return [(key, float(f"{value:.6g}")) for key, value in changes(fit)]


def settled_fit(build: Callable[[list[Change]], InputSet], targets: Sequence[Point] = ()) -> Fit:
    """`build` gives the inputs with the fitted values so far, at first none, and with fertility converted afresh.

    The fertility of HIV-negative women depends on the epidemic, so fit and conversion alternate until neither moves.
    """
    found: list[Change] = []
    for _ in range(_ROUNDS):
        unused: list[Problem] = []
        posterior = Posterior.of(build(found), unused, targets)
        raise_any(unused)
        fit = calibrate(posterior)
        if found and fit.converged and np.all(np.abs(fit.values - posterior.present) < _SETTLED * fit.errors):
            return fit
        found = fitted_values(fit)
    raise RuntimeError(f"the fit has not settled after {_ROUNDS} conversions of fertility")


def fitted_template(fit: Fit, script: str, target: str, remarks: Mapping[str, str]) -> str:
    """Each table with a fitted cell gets the source "Fitted to `target`", and then its remark if it has one."""
    tables = dict.fromkeys(name for parameter in fit.posterior.parameters for name, _, _ in parameter.cells)
    sources = [(name, f"Fitted to {target}" + (f"; {remarks[name]}" if name in remarks else "")) for name in tables]
    lines = [f"# Written by scripts/{script}.", "#"]
    lines += [f"# {title}: {count:.0f} figures, mean error {error:.2%}" for title, count, _, error, *_ in quality(fit)]
    lines += ["#"]
    for key, _, value, error, _, warning in estimates(fit):
        lines.append(f"# {key} = {value:.5g}, standard error {error:.2g}" + (f": {warning}" if warning else ""))
    for heading, entries in (("values", fitted_values(fit)), ("sources", sources)):
        lines += ["", f"[{heading}]", *(f"{json.dumps(key)} = {json.dumps(value)}" for key, value in entries)]
    return "\n".join(lines) + "\n"


def write_fitted(name: str, make: Callable[[], str], description: str | None) -> None:
    """The command line of a script that writes one template."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--dry-run", action="store_true", help="print the fit and write nothing")
    options = parser.parse_args()
    text = make()
    print(text, end="")
    if not options.dry_run:
        (TEMPLATES / "fitted" / f"{name}.toml").write_text(text, encoding="utf-8", newline="\n")
