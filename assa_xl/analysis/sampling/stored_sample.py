"""A posterior sample, as a workbook's hidden sheet or templates/posterior keeps it."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from assa_xl.analysis.digest import digest
from assa_xl.analysis.posterior import Posterior
from assa_xl.analysis.sampling.diagnostics import Diagnostics
from assa_xl.compiling.kernels import Array
from assa_xl.resources import TEMPLATES
from assa_xl.sheets.design import Design

KEY = "Sample"
SHIPPED = TEMPLATES / "posterior"

_CHECKED = 3  # draws whose log density is kept
_SAME, _UNTOUCHED = 1e-3, 1e-5  # differences in log density


@dataclass(frozen=True, eq=False)
class Sample:
    """`draws` has a row for each. `densities` show what the digest cannot: another model, or another formula.

    `observed` is the digest of the blue cells and the Fit sheet alone. Older samples have none.
    """

    digest: str
    seed: int
    parameters: list[str]
    diagnostics: Diagnostics
    densities: list[float]
    draws: Array
    observed: str = ""

    @classmethod
    def of(cls, posterior: Posterior, draws: Array, seed: int, diagnostics: Diagnostics) -> "Sample":
        """Each parameter is rounded to a thousandth of its standard deviation, or finer."""
        spreads = np.maximum(draws.std(0), 1e-6 * (posterior.high - posterior.low))
        decimals = [3 - math.floor(math.log10(spread)) for spread in spreads]
        rounded = [[round(*each) for each in zip(row, decimals, strict=True)] for row in draws.tolist()]
        draws = np.clip(rounded, posterior.low, posterior.high)
        densities = [round(posterior(row), 6) for row in draws[:_CHECKED]]
        keys = [parameter.key for parameter in posterior.parameters]
        observed = digest(posterior.inputs, fitted=True, projected=False)
        return cls(digest(posterior.inputs, fitted=True), seed, keys, diagnostics, densities, draws, observed)

    @classmethod
    def decode(cls, content: Any) -> "Sample":
        """Damage is a ValueError."""
        try:
            keys, draws = [str(key) for key in content["parameters"]], np.array(content["draws"], float)
            r_hat, effective, densities = ([*map(float, content[key])] for key in ("r_hat", "effective", "densities"))
            diagnostics = Diagnostics(r_hat, effective, float(content["acceptance"]))
            observed = str(content.get("observed", ""))
            sample = cls(str(content["digest"]), int(content["seed"]), keys, diagnostics, densities, draws, observed)
        except (KeyError, TypeError, OverflowError):
            raise ValueError(KEY) from None
        whole = draws.ndim == 2 and draws.shape[1] == len(keys) == len(r_hat) == len(effective)
        if not whole or len(densities) != len(draws[:_CHECKED]) or not np.isfinite(draws).all():
            raise ValueError(KEY)
        return sample

    def encode(self) -> dict[str, Any]:
        head = {"digest": self.digest, "observed": self.observed, "seed": self.seed, "parameters": self.parameters}
        return head | self.diagnostics._asdict() | {"densities": self.densities, "draws": self.draws.tolist()}

    def text(self) -> str:
        """JSON with a line for each draw."""
        content = self.encode()
        draws = ",\n".join(json.dumps(row, separators=(",", ":")) for row in content.pop("draws"))
        head = "".join(f'"{key}": {json.dumps(value)},\n' for key, value in content.items())
        return f'{{\n{head}"draws": [\n{draws}\n]}}\n'

    def matches(self, posterior: Posterior) -> bool:
        """Other assumptions may have changed, if the densities show that they act only after the last observation."""
        unchanged = self.digest == digest(posterior.inputs, fitted=True)
        slack = _SAME if unchanged else _UNTOUCHED
        return (
            (unchanged or self.observed == digest(posterior.inputs, fitted=True, projected=False))
            and len(self.parameters) == len(posterior.parameters)
            and all(abs(posterior(row) - kept) < slack for row, kept in zip(self.draws, self.densities, strict=False))
        )

    def pick(self, count: int, seed: int) -> Array:
        """So many of the draws, at random."""
        order = np.random.RandomState(np.random.MT19937(seed)).permutation(len(self.draws))
        return self.draws[np.sort(order[:count])]


def shipped_path(layout: Design) -> Path:
    return SHIPPED / f"{layout.model}-{layout.variant}.json"


def _read(path: Path) -> Sample:
    return Sample.decode(json.loads(path.read_text(encoding="utf-8")))


def shipped(layout: Design) -> Sample | None:
    path = shipped_path(layout)
    return _read(path) if path.exists() else None


def reusable(stored: Callable[[], Any], posterior: Posterior, count: int) -> tuple[Sample | None, str, str]:
    """A workbook's own sample or else the shipped one, if it matches and is large enough.

    Then where it is from, and what is wrong with the workbook's. `stored` gives that one, encoded, or None.
    """
    try:
        own, fault = None if (content := stored()) is None else Sample.decode(content), ""
    except ValueError:
        own, fault = None, "is damaged"
    if own and not own.matches(posterior):
        fault = "no longer matches the assumptions, observations or model"
    elif own and len(own.draws) < count:
        fault = f"has only {len(own.draws):,} draws"
    elif own:
        return own, "stored in the workbook", ""
    # Subfolders keep those of earlier defaults, so that a workbook made with them keeps its intervals.
    ours = map(_read, sorted(SHIPPED.rglob(shipped_path(posterior.inputs.design).name)))
    usable = (each for each in ours if len(each.draws) >= count and each.matches(posterior))
    return next(usable, None), "shipped with assa-xl", fault
