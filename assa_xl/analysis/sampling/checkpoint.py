"""A sampler's progress in the user's cache folder, as plain arrays."""

import hashlib
import io
import os
import zipfile
from contextlib import suppress
from dataclasses import fields
from typing import Any

import numpy as np

from assa_xl.analysis.sampling.chains import Progress
from assa_xl.compiling import cache

_FORMAT = 2  # changes with the sampler
_KEPT = 20  # unfinished runs


class Checkpoint:
    """`key` is everything that the run depends on. A checkpoint that cannot be read or written is done without."""

    def __init__(self, *key: object) -> None:
        name = hashlib.sha256(repr((_FORMAT, cache.fingerprint(), key)).encode()).hexdigest()[:24]
        self.path = cache.folders()[-1] / "checkpoints" / f"{name}.npz"

    def read(self) -> Progress | None:
        try:
            with np.load(io.BytesIO(self.path.read_bytes()), allow_pickle=False) as file:
                arrays = {field.name: file[field.name] for field in fields(Progress)}
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return None
        parts: dict[str, Any] = {name: array if array.ndim else array.item() for name, array in arrays.items()}
        parts["chain"] = tuple(parts["chain"])
        return Progress(**parts)

    def write(self, progress: Progress) -> bool:
        unfinished = self.path.with_suffix(f".{os.getpid()}.npz")
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            np.savez(unfinished, **{field.name: getattr(progress, field.name) for field in fields(Progress)})
            unfinished.replace(self.path)
        except OSError:
            return False
        with suppress(OSError):
            for old in sorted(self.path.parent.glob("*.npz"), key=lambda path: path.stat().st_mtime)[:-_KEPT]:
                old.unlink()
        return True

    def remove(self) -> None:
        with suppress(OSError):
            self.path.unlink()
