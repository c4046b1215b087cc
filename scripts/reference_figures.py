"""Write the figures that the engine's fast form must reproduce: `python scripts/reference_figures.py`.

They come from numba's documented form, so they owe nothing to what they check. Their inputs are stored with them,
so a refit does not call for new ones, nor does a new input that has no effect at 0 or at its value in `arrays.NEUTRAL`.
"""

import os
from typing import Any

import numpy as np

from assa_xl.inputs.changes import changed
from assa_xl.inputs.defaults import default_inputs
from assa_xl.model import running

YEARS = 40  # long enough to reach the epidemic and its treatment
TABLE_YEARS = 5  # the trends take over after these, which keeps the file small
# Processes that the templates leave idle are brought into play.
CASES: dict[str, list[tuple[str, Any]]] = {
    "assa2008": [("ArtStageShare", 0.3), ("MortalityImprovement", 0.9), ("FertilityImprovement", 0.9)],
    "assa2002": [("ChildrenReachAdulthood", True), ("VctSexReduction[At risk]", 0.1)],
    "assa600": [],
    "sa2025": [
        *((f"{name}[2019:]", None) for name in ("PeopleOnArt", "ChildrenOnArt", "AdultTests", "Circumcisions")),
        ("DiagnosedTarget[2021]", 0.95),
        ("TreatedTarget[2021]", 0.85),
        ("InjectablePrepStarts[2020]", 100_000),
        ("StartMultiple[2023:]", 0.7),
    ],
}


def main() -> None:
    stored: dict[str, Any] = {"years": YEARS, "cases": list(CASES)}
    for model, changes in CASES.items():
        a, tables = changed(default_inputs(model), changes).for_model("")
        stored |= {f"{model}.in.{name}": a[name][0] for name in a.dtype.names or ()}
        stored |= {f"{model}.in.{name}": table[:TABLE_YEARS] for name, table in tables._asdict().items()}
    engine = running._engine(a.dtype)
    for model in CASES:
        stored |= running.figures(a.dtype, engine, stored, model)
    np.savez_compressed(running.REFERENCE, **stored)


if __name__ == "__main__":
    os.environ["ASSA_XL_FALLBACK"] = "1"
    main()
